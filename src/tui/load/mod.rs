//! The Load view: each centre or machine by day or week, with the hours planned, open and due.

mod draw;
#[cfg(test)]
mod tests;

use crossterm::event::MouseEvent;
use ratatui::buffer::Buffer;

use super::action::Action;
use super::command::{Command, HasCommands};
use super::desk::Desk;
use super::pane::Pane;
use super::plan::PlanView;
use super::view::View;
use super::widgets::stepped;
use crate::shop::{OpId, Resource, Time};
use crate::study::load::{Bucket, Grain, LoadRows, LoadTable};
use crate::tui::widgets;

#[derive(Default)]
pub struct LoadView {
    rows: LoadRows,
    grain: Grain,
    sheet: Option<Sheet>,
    /// The cursor, kept as a time so that it stays there when days become weeks.
    time: Time,
    row: usize,
}

struct Sheet {
    revision: u64,
    rows: LoadRows,
    grain: Grain,
    table: LoadTable,
    /// The table's columns that are on show: not the days when nothing is open or due.
    columns: Vec<usize>,
}

impl Sheet {
    fn new(desk: &Desk, rows: LoadRows, grain: Grain) -> Self {
        let table = LoadTable::of(desk.shop(), desk.workspace.plan(), rows, grain);
        let matters = |row, column| {
            let cell = table.cell(row, column);
            cell.period.capacity > Some(Time::ZERO) || cell.due_jobs > 0
        };
        let all = 0..table.columns.len();
        let mut columns: Vec<_> =
            all.clone().filter(|&it| (0..table.rows.len()).any(|row| matters(row, it))).collect();
        if columns.is_empty() {
            columns = all.collect();
        }
        Self { revision: desk.workspace.revision(), rows, grain, table, columns }
    }

    fn bucket(&self, index: usize) -> Bucket {
        self.table.columns[self.columns[index]]
    }

    /// The index of the column on show that holds a time, or is next after it.
    fn index_at(&self, time: Time) -> usize {
        let passed = self.columns.partition_point(|&column| self.table.columns[column].to <= time);
        passed.min(self.columns.len() - 1)
    }
}

impl LoadView {
    /// None in a shop without machines.
    fn sheet(&self) -> Option<&Sheet> {
        self.sheet.as_ref().filter(|sheet| !sheet.table.rows.is_empty())
    }

    /// The work planned in the cursor's cell or, if there is none, what is due in it.
    fn work(&self, sheet: &Sheet) -> Vec<OpId> {
        let column = sheet.columns[sheet.index_at(self.time)];
        let planned: Vec<_> = sheet.table.planned_ops(self.row, column).collect();
        if planned.is_empty() { sheet.table.due_ops(self.row, column).collect() } else { planned }
    }

    fn step(&mut self, down: isize, right: isize) -> Action {
        let Some(sheet) = self.sheet() else { return Action::None };
        let row = stepped(self.row, down, sheet.table.rows.len());
        let index = stepped(sheet.index_at(self.time), right, sheet.columns.len());
        if right != 0 {
            self.time = sheet.bucket(index).from;
        }
        self.row = row;
        Action::None
    }

    fn toggle_grain(&mut self, _: &Desk) -> Action {
        self.grain = if self.grain == Grain::Day { Grain::Week } else { Grain::Day };
        Action::None
    }

    fn toggle_rows(&mut self, _: &Desk) -> Action {
        self.rows =
            if self.rows == LoadRows::Centre { LoadRows::Machine } else { LoadRows::Centre };
        Action::None
    }

    fn go_to_work(&mut self, _: &Desk) -> Action {
        let Some(sheet) = self.sheet() else { return Action::None };
        let Some(&first) = self.work(sheet).first() else {
            return Action::say("Nothing is planned or due there");
        };
        let Bucket { from, to, .. } = sheet.bucket(sheet.index_at(self.time));
        Action::set(move |plan: &mut PlanView| plan.look_at(from..to))
            .then(Action::select(first))
            .then(Action::Show(View::Plan))
    }
}

impl HasCommands for LoadView {
    #[rustfmt::skip]
    const COMMANDS: &'static [Command<Self>] = &[
        Command::new("load-left", "left h", "The period before", |view: &mut Self, _| view.step(0, -1)).hint("select"),
        Command::new("load-right", "right l", "The next period", |view: &mut Self, _| view.step(0, 1)).hint("select"),
        Command::new("load-up", "up k", "The row above", |view: &mut Self, _| view.step(-1, 0)).hint("select"),
        Command::new("load-down", "down j", "The row below", |view: &mut Self, _| view.step(1, 0)).hint("select"),
        Command::new("load-work", "enter", "Go to this work in the Plan view", Self::go_to_work).hint("go to the work"),
        Command::new("load-grain", "tab", "By day or by week; without dates, shorter or longer spans", Self::toggle_grain).hint("days/weeks"),
        Command::new("load-rows", "M m", "By centre or by machine", Self::toggle_rows).hint("machines"),
        Command::new("load-page-up", "pageup", "Ten rows up", |view: &mut Self, _| view.step(-10, 0)),
        Command::new("load-page-down", "pagedown", "Ten rows down", |view: &mut Self, _| view.step(10, 0)),
        Command::new("load-first", "home", "The first period", |view: &mut Self, _| view.step(0, isize::MIN)),
        Command::new("load-last", "end", "The last period", |view: &mut Self, _| view.step(0, isize::MAX)),
        Command::new("load-back", "esc", "Go back to the Plan view", |_, _| Action::Show(View::Plan))
            .hint("back").when(|_, desk| !desk.is_searching()),
    ];
}

impl Pane for LoadView {
    fn draw(&self, desk: &Desk, buffer: &mut Buffer) {
        draw::draw(self, desk, buffer);
    }

    fn refresh(&mut self, desk: &Desk) -> Action {
        let revision = desk.workspace.revision();
        let is_current = |sheet: &Sheet| {
            sheet.revision == revision && sheet.rows == self.rows && sheet.grain == self.grain
        };
        if self.sheet.as_ref().is_some_and(is_current) {
            return Action::None;
        }
        let sheet = Sheet::new(desk, self.rows, self.grain);
        // Between centres and machines, the cursor stays on the same centre.
        if let Some(old) = self.sheet().filter(|old| old.revision == revision) {
            let first = desk.shop().members(old.table.rows[self.row]).next();
            let holds = |&row: &Resource| desk.shop().members(row).any(|it| Some(it) == first);
            self.row = sheet.table.rows.iter().position(holds).unwrap_or(0);
        }
        self.row = stepped(self.row, 0, sheet.table.rows.len());
        self.sheet = Some(sheet);
        Action::None
    }

    /// A click on the selected cell goes to its work.
    fn mouse(&mut self, desk: &Desk, event: MouseEvent) -> Action {
        if let Some(by) = widgets::wheel_step(event) {
            return self.step(by, 0);
        }
        if !widgets::is_click(event) {
            return Action::None;
        }
        match draw::steps_to(self, desk, widgets::pointed_at(event)) {
            Some((0, 0)) => self.go_to_work(desk),
            Some((down, right)) => self.step(down, right),
            None => Action::None,
        }
    }
}
