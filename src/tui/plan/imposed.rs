//! The table of the constraints and goals that are imposed.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::Line;

use super::{Focus, PlanView};
use crate::shop::Edit;
use crate::tui::desk::Desk;
use crate::tui::widgets::{self, Column, Table};
use crate::workspace::Trouble;

/// The constraints have no header, so the table's header row lies on the panel's rule.
pub fn table(view: &PlanView, desk: &Desk, area: Rect) -> (Table, Rect) {
    let cursor = (view.focus == Focus::Imposed).then_some(view.imposed);
    let content = Rect { y: area.y, height: area.height, ..widgets::panel_content(area) };
    (Table { length: desk.shop().constraints().len(), cursor }, content)
}

pub fn draw(view: &PlanView, desk: &Desk, area: Rect, buffer: &mut Buffer) {
    let shop = desk.shop();
    let theme = desk.theme();
    let conflicting = match desk.workspace.trouble() {
        Some(Trouble::Conflict(constraints, _)) => &constraints[..],
        _ => &[],
    };
    let (table, content) = table(view, desk, area);
    table.draw(buffer, content, theme, &[Column::left("")], |place| {
        let constraint = shop.constraints()[place];
        let line = Edit::Impose(constraint).line(shop);
        let conflicts = conflicting.contains(&constraint);
        vec![if conflicts { Line::styled(format!("✗ {line}"), theme.bad()) } else { line.into() }]
    });
    let is_focused = view.focus == Focus::Imposed;
    let (key, verb) = if is_focused { ("unimpose", "lifts") } else { ("imposed", "to lift") };
    let title = format!("Imposed: {} · {} {verb}", table.length, desk.key_of(key));
    view.panel(Focus::Imposed, &title, theme, area, buffer);
}
