//! Lines that share a panel too small for them. What matters least gives way first.

use ratatui::layout::Rect;
use ratatui::text::Line;

use crate::tui::widgets;

#[derive(Clone, Copy, PartialEq)]
pub enum Importance {
    Essential,
    Useful,
    Spare,
}

pub struct Fact {
    pub importance: Importance,
    pub line: Line<'static>,
}

#[derive(Clone, Copy)]
enum Cut {
    Shorter,
    Out,
}

/// In the order in which they are made, each from the foot of the panel up.
const CUTS: [(Importance, Cut); 5] = [
    (Importance::Spare, Cut::Shorter),
    (Importance::Spare, Cut::Out),
    (Importance::Useful, Cut::Shorter),
    (Importance::Useful, Cut::Out),
    (Importance::Essential, Cut::Shorter),
];

impl Importance {
    pub fn fact(self, line: impl Into<Line<'static>>) -> Fact {
        Fact { importance: self, line: line.into() }
    }
}

/// The lines that the facts take at a width.
pub fn height(facts: &[Fact], width: u16) -> usize {
    facts.iter().map(|fact| height_of(&fact.line, width)).sum()
}

fn height_of(line: &Line, width: u16) -> usize {
    widgets::wrap(&line.to_string(), width).len()
}

/// Cuts as little as makes the facts fit.
pub fn fit(facts: &mut Vec<Fact>, area: Rect) {
    for (importance, cut) in CUTS {
        for index in (0..facts.len()).rev() {
            let excess = height(facts, area.width).saturating_sub(area.height.into());
            if excess == 0 {
                return;
            }
            if facts[index].importance != importance {
                continue;
            }
            match cut {
                Cut::Out => _ = facts.remove(index),
                Cut::Shorter => shorten(&mut facts[index].line, excess, area.width),
            }
        }
    }
}

/// Takes up to so many lines off its end, and leaves at least one.
fn shorten(line: &mut Line<'static>, by: usize, width: u16) {
    let wanted = height_of(line, width).saturating_sub(by).max(1);
    let mut cuts =
        (0..=wanted * usize::from(width)).rev().map(|cells| widgets::fitted(line.clone(), cells));
    *line = cuts.find(|cut| height_of(cut, width) <= wanted).unwrap_or_default();
}
