//! The lines above the chart: what its colours mean, and where its window lies in the whole plan.

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::text::Line;

use super::colouring::legend_entry;
use super::{PlanView, gantt};
use crate::tui::chart::{Scale, Strip, days};
use crate::tui::desk::Desk;
use crate::tui::widgets::{self, cells};

const NARROWEST_STRIP: u16 = 16;
const WIDEST_STRIP: u16 = 70;

/// The legend's lines. The strip goes on the last, which may hold nothing else.
pub fn lines(view: &PlanView, desk: &Desk) -> Vec<Line<'static>> {
    if view.colouring.is_self_evident() && !days::is_long(desk.shop(), desk.derived().end()) {
        return Vec::new();
    }
    let width = usize::from(desk.body.width);
    let mut lines = Vec::new();
    let mut line = Line::default();
    for meaning in &view.colouring.legend {
        let entry = widgets::fitted(legend_entry(desk.theme(), meaning), width);
        if line.width() + entry.width() > width {
            lines.push(std::mem::take(&mut line));
        }
        line.extend(entry.spans);
    }
    if line.width() + usize::from(NARROWEST_STRIP) > width {
        lines.push(std::mem::take(&mut line));
    }
    lines.push(line);
    lines
}

fn strip<'a>(view: &PlanView, desk: &Desk, scale: &'a Scale, area: Rect) -> Option<Strip<'a>> {
    let lines = lines(view, desk);
    let row = widgets::row(area, lines.len().checked_sub(1)?);
    let width = row.width.saturating_sub(cells(lines.last()?.width())).min(WIDEST_STRIP);
    let place = Rect { x: row.right() - width, width, ..row };
    Some(Strip::new(desk.shop(), scale, gantt::end(view, desk), place))
}

pub fn draw(view: &PlanView, desk: &Desk, scale: &Scale, area: Rect, buffer: &mut Buffer) {
    for (offset, line) in lines(view, desk).into_iter().enumerate() {
        widgets::line(buffer, area, offset, line);
    }
    let shop = desk.shop();
    let late = shop.jobs().keys().filter(|&job| desk.workspace.plan().is_late(shop, job));
    if let Some(strip) = strip(view, desk, scale, area) {
        strip.draw(desk.theme(), late.filter_map(|job| shop.job(job).due), buffer);
    }
}

/// A click on the strip takes the window there.
pub fn click(view: &mut PlanView, desk: &Desk, area: Rect, position: Position) {
    let scale = gantt::layout(view, desk).scale;
    if let Some(share) = strip(view, desk, &scale, area).and_then(|it| it.share_at(position)) {
        view.viewport_mut().centre_on(&scale, share);
    }
}
