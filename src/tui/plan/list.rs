//! The priority list of the selected operation's machine.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::Line;
use unicode_width::UnicodeWidthStr;

use super::rows::Field;
use super::{Focus, PlanView};
use crate::plan::Entry;
use crate::shop::{Machine, OpId, Time};
use crate::tui::chart::FROZEN;
use crate::tui::desk::Desk;
use crate::tui::widgets::{Column, Table};

pub fn entries(desk: &Desk) -> (&[Entry], Table) {
    let entries =
        desk.selected_machine().map_or(&[][..], |machine| &desk.derived().lists().0[machine]);
    let cursor = entries.iter().position(|entry| Some(entry.op) == desk.selected);
    (entries, Table { length: entries.len(), cursor })
}

pub fn draw(view: &PlanView, desk: &Desk, area: Rect, buffer: &mut Buffer) {
    let shop = desk.shop();
    let theme = desk.theme();
    if area.is_empty() {
        return;
    }
    let Some(machine) = desk.selected_machine() else { return };
    let machine = shop.machine(machine);
    let title = list_title(machine, area.width);
    let content = view.panel(Focus::List, &title, theme, area, buffer);
    if !desk.is_derived() {
        return;
    }
    let (entries, table) = entries(desk);
    let mut columns = vec![
        Column::right("#"),
        Column::left("op"),
        Column::right("t_e").spare(),
        Column::right("start"),
    ];
    if entries.iter().any(|entry| shop.op(entry.op).family.is_some()) {
        columns.push(Column::right(Field::Changeover.title()).spare());
        columns.push(Column::left("family").spare());
    }
    // Where there is no order there are no ranks.
    let skipped = usize::from(machine.is_unlimited);
    table.draw(buffer, content, theme, &columns[skipped..], |place| {
        let Entry { op, expected_arrival } = entries[place];
        let start = desk.workspace.plan().slot(op).map(|slot| shop.brief_moment(slot.start));
        let arrival = shop.brief_moment(expected_arrival);
        let mut name = shop.op_name(op);
        if shop.is_frozen(op) {
            name.push(FROZEN);
        }
        [(place + 1).to_string(), name, arrival, start.unwrap_or_default()]
            .into_iter()
            .chain(changeover_cells(desk, op))
            .skip(skipped)
            .map(Line::from)
            .collect()
    });
}

fn changeover_cells(desk: &Desk, op: OpId) -> [String; 2] {
    let time = desk.derived().changeovers()[op];
    let family = desk.shop().op(op).family.as_deref().unwrap_or_default();
    [if time > Time::ZERO { time.short() } else { String::new() }, family.to_owned()]
}

fn list_title(machine: &Machine, width: u16) -> String {
    let name = &machine.name;
    if machine.is_unlimited {
        return format!("No queue: {name}");
    }
    // Machines often differ at the ends of their names, which must not be cut off.
    let full = format!("Priority list: {name}");
    let is_cut = full.width() + 2 > width.into();
    if is_cut { format!("List: {name}") } else { full }
}
