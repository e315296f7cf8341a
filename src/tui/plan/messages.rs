//! What the Plan view says of an empty shop, and of a plan that does not fit.

use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Rect};
use ratatui::text::{Line, Span};

use crate::tui::desk::Desk;
use crate::tui::widgets;
use crate::words::capitalised;
use crate::workspace::Trouble;

pub fn draw_welcome(desk: &Desk, area: Rect, buffer: &mut Buffer) {
    let offers = [
        ("add-job", "add a job, such as: Saw:2 Mill:3 due 8"),
        ("open", "open a spreadsheet, a saved shop or an example"),
        ("lessons", "take the lessons"),
    ];
    let offers = offers.map(|(name, what)| {
        let key = Span::styled(format!("{:>8}  ", desk.key_of(name)), desk.theme().accent());
        Line::from(vec![key, what.into()])
    });
    let mut lines =
        vec![Line::styled("This shop has no jobs yet.", desk.theme().strong()), Line::default()];
    lines.extend(offers);
    widgets::paragraph(buffer, area.centered(Constraint::Length(58), Constraint::Length(6)), lines);
}

/// Why the chart is not a plan for the shop as it now is, and what to do. Nothing if it is.
pub fn banner(desk: &Desk) -> Vec<Line<'static>> {
    if desk.is_searching() {
        return Vec::new();
    }
    let Some(trouble) = desk.workspace.trouble() else {
        return Vec::new();
    };
    // A shop that was saved in trouble has no step to take back.
    let undo = match desk.workspace.steps() {
        0 => String::new(),
        _ => format!("{} undoes; ", desk.key_of("undo")),
    };
    let replan = desk.key_of("replan");
    let imposed = desk.key_of("imposed");
    let advice = match trouble {
        Trouble::Outdated(_) => format!("{replan} re-plans."),
        Trouble::NotFound(_) => format!("One may exist: {undo}{replan} searches again."),
        Trouble::Conflict(..) => {
            format!("{undo}{imposed} goes to the constraints, to lift one.")
        }
    };
    let shown = if desk.workspace.has_plan() { "This is the last good plan. " } else { "" };
    let width = desk.screen.width.saturating_sub(2);
    let theme = desk.theme();
    let why = format!("{}: {}.", capitalised(trouble.headline()), trouble.why());
    let why = widgets::wrap(&why, width).into_iter().map(|line| Line::styled(line, theme.bad()));
    why.chain(widgets::wrap(&format!("{shown}{advice}"), width).into_iter().map(Line::from))
        .collect()
}
