//! Which procedure suits the shop: the verdict, and the reasons where they fit or on request.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::Line;

use super::{Findings, RiskView};
use crate::tui::action::Action;
use crate::tui::desk::Desk;
use crate::tui::dialog::Notice;
use crate::tui::widgets;

pub fn verdict(desk: &Desk, findings: &Findings, page: Rect) -> Vec<Line<'static>> {
    let Some(advice) = &findings.advice else { return Vec::new() };
    let text = format!("{} Press {} for why.", advice.verdict(), desk.key_of("risk-advice"));
    let lines = widgets::wrap(&text, page.width.saturating_sub(2)).into_iter();
    lines.map(|line| Line::raw(format!(" {line}"))).collect()
}

/// As many whole reasons as there is room for.
pub fn draw_reasons(findings: &Findings, area: Rect, buffer: &mut Buffer) {
    let Some(advice) = &findings.advice else { return };
    let mut lines = Vec::new();
    for reason in advice.reasons(&findings.shop) {
        let wrapped = widgets::wrap(&reason, area.width);
        if lines.len() + wrapped.len() > area.height.into() {
            break;
        }
        lines.extend(wrapped.into_iter().map(Line::raw));
    }
    widgets::paragraph(buffer, area, lines);
}

pub fn explain(view: &mut RiskView, _: &Desk) -> Action {
    let Some(Findings { shop, advice: Some(advice), .. }) = &view.jobs.answer else {
        return Action::None;
    };
    let mut notice = Notice::new("Which procedure").text(&advice.verdict()).heading("Why");
    for reason in advice.reasons(shop) {
        notice = notice.text(&reason);
    }
    notice = notice.heading("The procedures, best first");
    let rivals = advice.rivals.iter().map(|rival| rival.procedure);
    for procedure in [advice.best].into_iter().chain(rivals) {
        notice = notice.entry(&procedure.to_string(), procedure.meaning());
    }
    Action::ask(notice)
}
