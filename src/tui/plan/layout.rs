//! Where the Plan view's parts go. Panels that have no room take turns, by focus.

use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Margin, Rect};
use unicode_width::UnicodeWidthStr;

use super::PlanView;
use super::{Focus, gantt, messages, tables};
use crate::shop::Objective;
use crate::tui::chart;
use crate::tui::desk::Desk;
use crate::tui::widgets::cells;

const DETAILS_WIDTH: u16 = 28;
const MACHINES_WIDTH: u16 = 28;
const IMPOSED_WIDTH: u16 = 40;
const LONGEST_NAME: usize = 18;
const MOST_BANNER_LINES: usize = 4;

/// A part that is not on show has an empty area.
#[derive(Default)]
pub struct Areas {
    pub banner: Rect,
    pub chart: Rect,
    pub table: Rect,
    pub list: Rect,
    pub details: Rect,
    pub imposed: Rect,
}

impl Areas {
    pub fn of(view: &PlanView, desk: &Desk) -> Self {
        let body = desk.body;
        let banner = cells(messages::banner(desk).len().min(MOST_BANNER_LINES));
        let [banner, rest] = Layout::vertical([Length(banner), Fill(1)]).areas(body);
        let panels = (rest.height * 2 / 5).clamp(7, 14).min(rest.height / 2);
        let chart = chart::Layout::height_for(&gantt::rows(view, desk), 1, rest.height - panels);
        let [chart, below] = Layout::vertical([Length(chart), Fill(1)]).areas(rest);
        Self { banner: banner.inner(Margin::new(1, 0)), chart, ..Self::panels(view, desk, below) }
    }

    fn panels(view: &PlanView, desk: &Desk, area: Rect) -> Self {
        let (shop, focus) = (desk.shop(), view.focus);
        let name = shop.jobs().iter().map(|job| job.name.width()).max().unwrap_or(0);
        let name = cells(name.clamp(3, LONGEST_NAME));
        let (moment, amount) = match shop.clock() {
            Some(_) => ("10 Jan 08:00".len(), "10.25".len()),
            None => (desk.workspace.end().short().len().max(4), 3),
        };
        let latest = desk.workspace.measures().get(Objective::MaxTardiness).to_time().short();
        let (moment, slack) = (cells(moment), cells(latest.len().max(amount) + " late".len()));
        let spare = if area.width >= 120 { 8 } else { 0 };
        let mut table = name + 2 * moment + slack + 7 + spare;
        let mut list = name + 2 * moment + 10 + spare;
        if desk.workspace.has_families() {
            let changeover = cells(tables::CHANGEOVER_COLUMN.len() + 1);
            // The list has more use for the spare room: it names the families there.
            table -= spare;
            list += changeover;
            if view.rows.shows_machines {
                table = table.max(MACHINES_WIDTH + changeover);
            }
        }
        let has_list = table + list + DETAILS_WIDTH <= area.width;
        let widths = [
            Length(table.min(area.width * 3 / 5)),
            Length(if has_list { list } else { 0 }),
            Fill(1),
        ];
        let [table, list, rest] = Layout::horizontal(widths).areas(area);
        if !has_list && focus == Focus::List {
            return Self { table, list: rest, ..Self::default() };
        }

        let imposed = cells(shop.constraints().len());
        let split = match imposed {
            0 => Layout::vertical([Fill(1), Length(0)]),
            _ if rest.width >= 2 * IMPOSED_WIDTH => Layout::horizontal([Fill(1), Fill(1)]),
            _ if focus == Focus::Imposed => Layout::vertical([Length(0), Fill(1)]),
            _ => {
                Layout::vertical([Fill(1), Length(imposed.saturating_add(1).min(rest.height / 3))])
            }
        };
        let [details, imposed] = split.areas(rest);
        Self { table, list, details, imposed, ..Self::default() }
    }
}
