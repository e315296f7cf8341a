//! Waits. They take no machine, so each trails from its bar over whatever follows in the row.

use ratatui::buffer::{Buffer, Cell};
use ratatui::layout::Rect;
use ratatui::style::{Color, Modifier, Style};

use super::brush::{solid_part, text_line};
use super::{Bar, Chart, DOWN, SETUP, WAIT};

/// What a wait may cover. Names, marks and hatching stay.
const BACKGROUND: [char; 9] = [' ', '·', '┊', '│', '─', '░', '▒', DOWN, SETUP];

pub(super) fn draw(chart: &Chart, bar: &Bar, buffer: &mut Buffer) {
    let Chart { shop, theme, layout, .. } = *chart;
    let lane = layout.lane_showing(bar.slot.machine, bar.lane);
    let operation = shop.op(bar.op);
    if lane.is_empty() || operation.wait.ticks() == 0 {
        return;
    }
    let line = text_line(solid_part(lane));
    let offset = |time| layout.scale.position(time).round().clamp(0.0, line.width.into()) as u16;
    let from = offset(bar.slot.end);
    let to = offset(bar.slot.end + operation.wait);
    let trail = Rect { x: line.x + from, width: to - from, ..line };
    for position in trail.positions() {
        let is_late = bar.hatched_from.is_some_and(|due| layout.scale.time_at(position.x) > due);
        let ink = if is_late { theme.bad() } else { theme.shape(bar.tint, 0.0).bold() };
        let cell = &mut buffer[position];
        let Some(symbol) = cell.symbol().chars().next() else { continue };
        // What is drawn in symbols shows through in every other column.
        let shows_through = matches!(symbol, '░' | '▒' | DOWN | SETUP) && position.x % 2 == 0;
        if BACKGROUND.contains(&symbol) && !shows_through {
            let style = if is_filled(cell) { Style::new() } else { ink };
            cell.set_char(WAIT).set_style(style);
        }
    }
}

fn is_filled(cell: &Cell) -> bool {
    cell.bg != Color::Reset || cell.modifier.contains(Modifier::REVERSED)
}
