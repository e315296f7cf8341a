//! The working of a step: one machine's figures, and the arithmetic that leads from them to the
//! step. The HSP view, practice and the exercise sheet all show this.
//!
//! Figures count the machine's working hours, as HSP does when it sequences. So they add up by
//! hand even in a shop that closes at night.

mod bounds;
mod sequence;

use super::{Candidacy, Contender, Level, Run, Step, Visit, Window};
use crate::figures::Figures;
use crate::shop::{MachineId, TaskId, Time};
use crate::words::ordinal;

/// One machine's operations as a step found them, or as the trial plan has them.
#[derive(Clone, Debug)]
pub struct Table {
    pub machine: MachineId,
    /// Those with a place in sequence, and then the contenders for the next, best first.
    pub rows: Vec<Contender>,
    /// Whether the starts are only the earliest in their places, which timing may yet raise.
    pub is_provisional: bool,
    /// As it was before the step, if that was a placement.
    visit: Visit,
}

impl Table {
    pub fn of(run: &Run, machine: MachineId) -> Self {
        let hsp = run.hsp();
        let in_hand = hsp.visit.as_ref().is_some_and(|visit| visit.machine == machine);
        let contest = if in_hand { hsp.contest(run.step()) } else { None };
        let visit = contest.unwrap_or_else(|| {
            Visit::new(run.problem(), &hsp.trial, machine, hsp.settings.priority)
        });
        let is_provisional = in_hand && hsp.is_sequencing();
        let mut rows = visit.contenders(run.problem());
        for row in &mut rows {
            if let Step::Placed { task, class, .. } = *run.step()
                && task == row.task
            {
                row.candidacy = Candidacy::Placed(class);
            } else if !is_provisional {
                row.start = Some(hsp.trial.starts()[row.task]);
            } else if !matches!(row.candidacy, Candidacy::Placed(_)) {
                row.start = None;
            }
        }
        // A candidate chosen by hand moves up to its place. Before any mode, rows go by their starts.
        let old_start = |row: &Contender| match row.candidacy {
            Candidacy::Unranked => Some(hsp.trial.starts()[row.task]),
            _ => None,
        };
        rows.sort_by_key(|row| (row.start.is_none(), old_start(row)));
        Self { machine, rows, is_provisional, visit }
    }

    pub fn place_of(&self, task: TaskId) -> Option<usize> {
        self.rows.iter().position(|row| row.task == task)
    }

    /// The first row that contends for a place, or that the step has just given one.
    pub fn contested(&self) -> usize {
        self.visit.placed()
    }

    /// `None` until a mode has been tried.
    pub fn mode(&self) -> Option<Level> {
        self.visit.has_begun().then_some(self.visit.mode)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Column {
    Operation,
    Place,
    Start,
    Time,
    Changeover,
    Epst,
    EpstP,
    Est,
    Lst,
    LpstP,
    Lpst,
    Class,
    Priority,
}

impl Column {
    /// In the order in which they nest.
    pub const BOUNDS: [Self; 6] =
        [Self::Epst, Self::EpstP, Self::Est, Self::Lst, Self::LpstP, Self::Lpst];

    pub fn title(self) -> &'static str {
        match self {
            Self::Operation => "op",
            Self::Place => "place",
            Self::Start => "start",
            Self::Time => "time",
            Self::Changeover => "change",
            Self::Epst => "EPST",
            Self::EpstP => "EPST-P",
            Self::Est => "EST",
            Self::Lst => "LST",
            Self::LpstP => "LPST-P",
            Self::Lpst => "LPST",
            Self::Class => "class",
            Self::Priority => "priority",
        }
    }

    /// The row's bound in this column, by the clock.
    pub fn bound(self, row: &Contender) -> Option<Time> {
        let bounds = row.bounds;
        match self {
            Self::Epst => Some(bounds.firm.from),
            Self::EpstP => Some(bounds.pseudo.from),
            Self::Est => Some(bounds.soft.from),
            Self::Lst => Some(bounds.soft.to),
            Self::LpstP => Some(bounds.pseudo.to),
            Self::Lpst => Some(bounds.firm.to),
            _ => None,
        }
    }
}

/// A part of the arithmetic behind a row.
pub struct Section {
    pub heading: String,
    pub lines: Vec<String>,
}

/// A table with the run that it is of, which together can be put into words.
#[derive(Clone, Copy)]
pub struct Working<'a> {
    pub run: &'a Run,
    pub table: &'a Table,
}

impl Working<'_> {
    pub fn cell(&self, place: usize, column: Column) -> String {
        let row = &self.table.rows[place];
        match column {
            Column::Operation => self.name(row.task),
            Column::Place => row.start.map_or_else(String::new, |_| ordinal(place + 1)),
            Column::Start => row.start.map_or_else(String::new, |start| {
                let sign = if self.table.is_provisional { "≥" } else { "" };
                format!("{sign}{}", self.at(start))
            }),
            Column::Time => row.duration.exact(),
            Column::Changeover => self.changeover(place).exact(),
            Column::Class => row.candidacy.name().to_owned(),
            Column::Priority => row.priority.exact(),
            bound => bound.bound(row).map_or_else(String::new, |time| self.at(time)),
        }
    }

    /// All the arithmetic behind a row.
    pub fn explanation(&self, place: usize) -> Vec<Section> {
        let name = self.name(self.table.rows[place].task);
        let mut sections = Vec::new();
        let mut add = |heading, lines| sections.push(Section { heading, lines });
        let bounds = self.derivations(place).into_iter().map(|bound| bound.sentence);
        add(format!("The bounds of {name}"), bounds.collect());
        if self.table.mode().is_none() {
            return sections;
        }
        add(format!("The test of fit on {}", self.machine_name()), self.modes());
        if !self.table.is_provisional {
            if let Some(lines) = self.timing(place) {
                add(format!("The start of {name}"), lines);
            }
        } else if place >= self.table.contested() {
            let contested = ordinal(self.table.contested() + 1);
            add(format!("The class of {name}, to go {contested}"), self.classes(place));
            add(format!("Which goes {contested}"), self.contest());
        }
        if let Step::Forced(force) = *self.run.step()
            && let Some(lines) = self.forcing(force)
        {
            add("The force".to_owned(), lines.into());
        }
        sections
    }

    /// Some of the table, with the operations' names first.
    pub fn figures(&self, places: impl IntoIterator<Item = usize>, columns: &[Column]) -> Figures {
        let columns = [&[Column::Operation], columns].concat();
        let row = |place| columns.iter().map(|&column| self.cell(place, column)).collect();
        Figures {
            titles: columns.iter().map(|column| column.title()).collect(),
            rows: places.into_iter().map(row).collect(),
        }
    }

    /// What the figures count, where that is not the shop's own time.
    pub fn scale(&self) -> Option<String> {
        let machine = self.machine_name();
        let unit = if self.run.shop().clock().is_some() { "hours" } else { "time" };
        if self.has_closures() {
            return Some(format!("working {unit} of {machine}"));
        }
        self.run.shop().clock().map(|_| "hours from the start".to_owned())
    }

    pub fn has_closures(&self) -> bool {
        !self.run.problem().calendars[self.table.machine].is_always_open()
    }

    pub fn machine_name(&self) -> &str {
        &self.run.shop().machine(self.table.machine).name
    }

    pub fn name(&self, task: TaskId) -> String {
        self.run.shop().op_name(self.run.problem().tasks[task].op)
    }

    /// A moment as a figure of the table.
    pub fn worked(&self, time: Time) -> Time {
        if time.is_never() || !self.has_closures() {
            return time;
        }
        self.run.problem().calendars[self.table.machine].worked(time)
    }

    pub fn at(&self, time: Time) -> String {
        self.worked(time).exact()
    }

    fn window(&self, row: &Contender, level: Level) -> Window {
        let Window { from, to } = row.bounds.window(level);
        Window { from: self.worked(from), to: self.worked(to) }
    }

    /// The changeover to a row: from the one above it, or from the last that has a place.
    pub fn changeover(&self, place: usize) -> Time {
        let problem = self.run.problem();
        let rows = &self.table.rows;
        let above = if rows[place].start.is_some() { place } else { self.table.contested() };
        let last = above.checked_sub(1).map(|last| rows[last].task);
        let family = problem.family_after(self.table.machine, last);
        problem.changeover(family, problem.option(rows[place].task))
    }

    /// When the machine is free for the place that is contested.
    pub fn free(&self) -> Time {
        self.table.visit.free()
    }

    /// Whether an order on the machine makes a window narrower than the table says.
    pub fn is_narrowed(&self) -> bool {
        self.table.visit.is_narrowed(self.run.problem())
    }
}
