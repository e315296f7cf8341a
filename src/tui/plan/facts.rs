//! Lines that share a panel too small for them. What matters least gives way first.

use ratatui::layout::Rect;
use ratatui::text::Line;

use crate::tui::widgets;

#[derive(Clone, Copy, PartialEq)]
pub enum Rank {
    Essential,
    Useful,
    Spare,
}

pub struct Fact {
    pub rank: Rank,
    pub line: Line<'static>,
}

#[derive(Clone, Copy)]
enum Cut {
    ToOneLine,
    Out,
}

/// In the order in which they are made, each from the foot of the panel up.
const CUTS: [(Rank, Cut); 5] = [
    (Rank::Spare, Cut::ToOneLine),
    (Rank::Spare, Cut::Out),
    (Rank::Useful, Cut::ToOneLine),
    (Rank::Useful, Cut::Out),
    (Rank::Essential, Cut::ToOneLine),
];

impl Rank {
    pub fn fact(self, line: impl Into<Line<'static>>) -> Fact {
        Fact { rank: self, line: line.into() }
    }
}

/// The lines that the facts take at a width.
pub fn height(facts: &[Fact], width: u16) -> usize {
    facts.iter().map(|fact| widgets::wrap(&fact.line.to_string(), width).len()).sum()
}

/// Cuts as little as makes the facts fit.
pub fn fit(facts: &mut Vec<Fact>, area: Rect) {
    for (rank, cut) in CUTS {
        for index in (0..facts.len()).rev() {
            if height(facts, area.width) <= area.height.into() {
                return;
            }
            if facts[index].rank != rank {
                continue;
            }
            match cut {
                Cut::Out => _ = facts.remove(index),
                Cut::ToOneLine => {
                    let line = &mut facts[index].line;
                    *line = widgets::fitted(std::mem::take(line), area.width.into());
                }
            }
        }
    }
}
