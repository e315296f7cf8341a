//! Finding things on the screen, and pointing at them.

use crossterm::event::{MouseButton, MouseEventKind};

use crate::testing::t;
use crate::tui::harness::Harness;

pub fn selected(screen: &Harness) -> String {
    screen.app.desk.shop().op_name(screen.app.desk.selected.unwrap())
}

/// The first line of the screen that has a text, and its number.
pub fn line_with(screen: &Harness, text: &str) -> (u16, String) {
    let whole = screen.screen();
    let found = (0..).zip(whole.lines()).find(|(_, line)| line.contains(text));
    let (number, line) = found.unwrap_or_else(|| panic!("no \"{text}\" in\n{whole}"));
    (number, line.to_owned())
}

/// The cell of the chart at a time, in the row with a label.
pub fn cell(screen: &Harness, label: &str, time: i64) -> (u16, u16) {
    let layout = screen.chart();
    (layout.scale.column(t(time)).unwrap(), line_with(screen, label).0)
}

pub fn drag(screen: &mut Harness, from: (u16, u16), to: (u16, u16)) -> &mut Harness {
    screen.mouse(MouseEventKind::Down(MouseButton::Left), from.0, from.1);
    if from != to {
        screen.mouse(MouseEventKind::Drag(MouseButton::Left), to.0, to.1);
    }
    screen.mouse(MouseEventKind::Up(MouseButton::Left), to.0, to.1)
}

pub fn click(screen: &mut Harness, at: (u16, u16)) -> &mut Harness {
    drag(screen, at, at)
}
