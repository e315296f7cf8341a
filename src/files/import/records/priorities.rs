//! Weights from a column of priorities, which may run either way.

use std::collections::HashMap;

use super::unknown_words::warn_of_unknown;
use crate::files::import::error::{ImportError, ambiguity};
use crate::files::import::glossary::Glossary;
use crate::files::import::notation::Notation;
use crate::files::import::numeral::Numeral;
use crate::files::import::options::{Options, PriorityOrder};
use crate::files::import::question::Answer;
use crate::files::import::report::Report;
use crate::files::import::roles::marks_urgent;
use crate::files::import::tables::Cell;
use crate::files::import::vocabulary::values::{NO, YES, is_among};
use crate::files::import::vocabulary::{Sense, Urgency};
use crate::shop::Weight;

/// A weight for each job's cell. A job without a priority is normal, or else among the last.
pub fn weights(
    cells: &[Option<Cell>],
    options: &Options,
    notation: &Notation,
    report: &mut Report,
) -> Vec<Weight> {
    let Some(&first) = cells.iter().flatten().next() else { return Vec::new() };
    let glossary = Glossary(&options.words);
    let are_words = glossary.urgency(first.text).is_some() || Numeral::of(first.text).is_none();
    let weights = if are_words || is_under_mark(first) {
        of_words(cells, glossary, report)
    } else {
        let rank = |cell: &Option<Cell>| report.keep(notation.number((*cell)?));
        let ranks: Vec<_> = cells.iter().map(rank).collect();
        let weights = of_ranks(first, &ranks, options.priority, report);
        report.keep(weights).unwrap_or_default()
    };
    let weight = |weight| report.keep(Weight::from_f64(weight).map_err(|why| first.fault(why)));
    weights.into_iter().filter_map(weight).collect()
}

fn of_words(cells: &[Option<Cell>], glossary: Glossary, report: &mut Report) -> Vec<f64> {
    report.note("Priorities became weights: urgent 8, high 4, normal 2 and low 1.");
    let mut meanings = HashMap::new();
    let mut unknown = Vec::new();
    let mut weights = Vec::new();
    for &cell in cells {
        let meaning = cell
            .and_then(|cell| *meanings.entry(cell.text).or_insert_with(|| urgency(cell, glossary)));
        if meaning.is_none() {
            unknown.extend(cell);
        }
        weights.push(meaning.unwrap_or_default().weight());
    }
    warn_of_unknown(&unknown, Sense::Urgency(Urgency::Normal), report);
    weights
}

fn urgency(cell: Cell, glossary: Glossary) -> Option<Urgency> {
    if is_under_mark(cell) && is_among(YES, cell.text) {
        Some(Urgency::Urgent)
    } else if is_under_mark(cell) && is_among(NO, cell.text) {
        Some(Urgency::Normal)
    } else {
        glossary.urgency(cell.text)
    }
}

/// Whether the header is one such as `Rush`, under which a yes means urgent.
fn is_under_mark(cell: Cell) -> bool {
    cell.header().is_some_and(marks_urgent)
}

/// Empty where the priorities tell no job from another.
fn of_ranks(
    first: Cell,
    ranks: &[Option<f64>],
    direction: Option<PriorityOrder>,
    report: &mut Report,
) -> Result<Vec<f64>, ImportError> {
    let given = ranks.iter().flatten().copied();
    let Some((low, high)) = given.clone().reduce(f64::min).zip(given.reduce(f64::max)) else {
        return Ok(Vec::new());
    };
    if low == high && !ranks.contains(&None) {
        return Ok(Vec::new());
    }
    let Some(direction) = direction else {
        let choices = vec![
            Answer::Priority(PriorityOrder::LowFirst).meaning(format!("{low} matters most")),
            Answer::Priority(PriorityOrder::HighFirst).meaning(format!("{high} matters most")),
            first.row.table.answer_ignoring(first.column).meaning("all jobs count the same"),
        ];
        let prompt = "Which way do the priorities run?";
        return Err(ambiguity(first.place(), "a priority may run either way", prompt, choices));
    };
    // Either way, the least weight is at least 1.
    let weight = |rank: f64| match direction {
        PriorityOrder::LowFirst => high - rank + 1.0,
        PriorityOrder::HighFirst => rank + (1.0 - low).max(0.0),
    };
    let of_low = weight(low);
    let of_high = weight(high);
    report.note(format!("Priorities {low} to {high} became weights {of_low} to {of_high}."));
    Ok(ranks.iter().map(|rank| rank.map_or(1.0, weight)).collect())
}
