//! Where the Plan view's parts go. Panels that have no room take turns, by focus.

use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Margin, Rect};
use unicode_width::UnicodeWidthStr;

use super::rows::Field;
use super::{ChartOf, Focus, PlanView, gantt, messages, overview};
use crate::shop::Objective;
use crate::tui::chart::{self, days};
use crate::tui::desk::Desk;
use crate::tui::widgets::cells;

const DETAILS_WIDTH: u16 = 28;
/// Enough to say how many jobs are late.
const TITLE_WIDTH: u16 = 22;
const MACHINES_WIDTH: u16 = 28;
const IMPOSED_WIDTH: u16 = 40;
const LONGEST_NAME: usize = 18;
const MOST_BANNER_LINES: usize = 4;

/// A part that is not on show has an empty area.
#[derive(Default)]
pub struct Areas {
    pub banner: Rect,
    pub overview: Rect,
    pub chart: Rect,
    pub table: Rect,
    pub list: Rect,
    pub details: Rect,
    pub imposed: Rect,
}

/// What the table and the priority list would take, with all their columns or with the least.
struct Widths {
    table: u16,
    list: u16,
}

impl Widths {
    fn full_and_least(view: &PlanView, desk: &Desk, room: u16) -> [Self; 2] {
        let shop = desk.shop();
        let name = shop.jobs().iter().map(|job| job.name.width()).max().unwrap_or(0);
        let name = cells(name.clamp(3, LONGEST_NAME));
        let latest = desk.workspace.measures().get(Objective::MaxTardiness).to_time().short();
        let (moment, amount) = match shop.clock() {
            Some(_) if days::has_shifts(shop) => ("10 Jan 08:00".len(), 3),
            Some(_) => ("10 Jan 08:00".len(), latest.len().max("10.25".len())),
            None => (desk.derived().end().short().len().max(4), latest.len().max(3)),
        };
        let moment = cells(moment);
        let slack = cells(amount + " late".len());
        let least = Self { table: (name + slack + 6).max(TITLE_WIDTH), list: name + moment + 9 };
        let spare = if room >= 120 { 8 } else { 0 };
        let mut full = Self {
            table: name + 2 * moment + slack + 7 + spare,
            list: name + 2 * moment + 10 + spare,
        };
        if desk.derived().has_families() {
            let changeover = cells(Field::Changeover.title().len() + 1);
            // The list has more use for the spare room: it names the families there.
            full.table -= spare;
            full.list += changeover;
            if view.rows.shows_machines {
                full.table = full.table.max(MACHINES_WIDTH + changeover);
            }
        }
        if view.rows.is_filtered() && !view.rows.shows_machines {
            let machine = shop.machines().iter().map(|it| it.name.width()).max().unwrap_or(0);
            full.table += 2 * cells(machine.min(LONGEST_NAME)) + moment + 16;
        }
        [full, least]
    }

    /// Where there is not room for everything, what the user is working in has its full width.
    fn of(view: &PlanView, desk: &Desk, room: u16) -> Self {
        let [full, least] = Self::full_and_least(view, desk, room);
        let fits = |table: u16, list: u16| table + list + DETAILS_WIDTH <= room;
        let is_in_table = view.focus == Focus::Table
            || view.focus == Focus::Chart && (view.rows.is_filtered() || view.rows.shows_machines);
        if fits(full.table, full.list) {
            full
        } else if view.focus == Focus::List {
            Self { table: least.table, ..full }
        } else if is_in_table || fits(full.table, least.list) {
            Self { list: least.list, ..full }
        } else {
            least
        }
    }
}

impl Areas {
    pub fn of(view: &PlanView, desk: &Desk) -> Self {
        let banner = cells(messages::banner(desk).len().min(MOST_BANNER_LINES));
        let overview = cells(overview::lines(view, desk).len()).min(desk.body.height / 5);
        let [banner, overview, rest] =
            Layout::vertical([Length(banner), Length(overview), Fill(1)]).areas(desk.body);
        let panels = (rest.height * 2 / 5).clamp(7, 14).min(rest.height / 2);
        let room = rest.height - panels.saturating_sub(overview.height.min(1));
        let chart = match view.chart {
            ChartOf::Machines => chart::Layout::height_for(&gantt::rows(view, desk), 1, room),
            ChartOf::Jobs => cells(view.rows.jobs.len() + 2).min(room),
        };
        let [chart, below] = Layout::vertical([Length(chart), Fill(1)]).areas(rest);
        let banner = banner.inner(Margin::new(1, 0));
        Self { banner, overview, chart, ..Self::panels(view, desk, below) }
    }

    fn panels(view: &PlanView, desk: &Desk, area: Rect) -> Self {
        let focus = view.focus;
        let widths = Widths::of(view, desk, area.width);
        let beside = area.width.saturating_sub(widths.table);
        if focus != Focus::List && focus != Focus::Imposed && beside < DETAILS_WIDTH {
            return Self { table: area, ..Self::default() };
        }
        let needed = if focus == Focus::Imposed { IMPOSED_WIDTH } else { DETAILS_WIDTH };
        let has_list = widths.list + needed <= beside;
        let list = if has_list { widths.list } else { 0 };
        let [table, list, rest] =
            Layout::horizontal([Length(widths.table), Length(list), Fill(1)]).areas(area);
        if !has_list && focus == Focus::List {
            return Self { table, list: rest, ..Self::default() };
        }

        let [details, imposed] = details_and_imposed(view, desk, rest).areas(rest);
        Self { table, list, details, imposed, ..Self::default() }
    }
}

/// How those two panels share an area.
fn details_and_imposed(view: &PlanView, desk: &Desk, area: Rect) -> Layout {
    let imposed = cells(desk.shop().constraints().len());
    if imposed == 0 {
        return Layout::vertical([Fill(1), Length(0)]);
    }
    if area.width >= 2 * IMPOSED_WIDTH {
        return Layout::horizontal([Fill(1), Fill(1)]);
    }
    if view.focus == Focus::Imposed {
        return Layout::vertical([Length(0), Fill(1)]);
    }
    // The details of a dated operation need the lines more.
    if area.height < 10 && desk.shop().clock().is_some() {
        return Layout::vertical([Fill(1), Length(1)]);
    }
    Layout::vertical([Fill(1), Length(imposed.saturating_add(1).min(area.height / 3))])
}
