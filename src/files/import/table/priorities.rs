//! Weights from a column of priorities, which may run either way.

use super::{Cell, Notation};
use crate::files::import::options::Priority;
use crate::files::import::question::doubt;
use crate::files::import::{Answer, ImportError, Report};
use crate::shop::Weight;
use crate::words::list;

/// Words say which way they run.
const WORDS: [(&[&str], f64); 4] = [
    (&["urgent", "rush", "critical", "dringend", "eilig"], 8.0),
    (&["high", "hoch"], 4.0),
    (&["normal", "medium", "standard", "mittel"], 2.0),
    (&["low", "niedrig"], 1.0),
];

/// A weight for each job's cell. A job without a priority is normal, or else among the last.
pub fn weights(
    cells: &[Option<Cell>],
    direction: Option<Priority>,
    notation: &Notation,
    report: &mut Report,
) -> Vec<Weight> {
    let Some(&first) = cells.iter().flatten().next() else { return Vec::new() };
    let weights = if word(first).is_some() {
        of_words(cells, report)
    } else {
        let rank = |cell: &Option<Cell>| report.keep(notation.number((*cell)?));
        let ranks: Vec<_> = cells.iter().map(rank).collect();
        let weights = of_ranks(first, &ranks, direction, report);
        report.keep(weights).unwrap_or_default()
    };
    let weight = |weight| report.keep(Weight::from_f64(weight).map_err(|why| first.fault(why)));
    weights.into_iter().filter_map(weight).collect()
}

fn word(cell: Cell) -> Option<f64> {
    let key = cell.key();
    WORDS.iter().find(|(words, _)| words.contains(&&*key)).map(|&(_, weight)| weight)
}

fn of_words(cells: &[Option<Cell>], report: &mut Report) -> Vec<f64> {
    report.note("Priorities became weights: urgent 8, high 4, normal 2 and low 1.");
    let known = list(WORDS.map(|(words, _)| words[0]), 4);
    let weight = |cell: Cell| {
        word(cell).ok_or_else(|| cell.fault(format!("{} is not among {known}", cell.shown())))
    };
    cells
        .iter()
        .map(|cell| cell.and_then(|cell| report.keep(weight(cell))).unwrap_or(2.0))
        .collect()
}

fn of_ranks(
    first: Cell,
    ranks: &[Option<f64>],
    direction: Option<Priority>,
    report: &mut Report,
) -> Result<Vec<f64>, ImportError> {
    let all = ranks.iter().flatten().copied();
    let header = first.row.table.flag_name(first.column);
    let ignore = Answer::column(None, &header).meaning("all jobs count the same");
    let Some((low, high)) = all.clone().reduce(f64::min).zip(all.reduce(f64::max)) else {
        let why = "these priorities are neither numbers nor words such as high and low";
        return Err(doubt(
            first.place(),
            why,
            "What should become of the priorities?",
            vec![ignore],
        ));
    };
    let weight = |rank: f64| match direction {
        Some(Priority::LowFirst) => high - rank + 1.0,
        _ => rank + (1.0 - low).max(0.0),
    };
    if low == high && !ranks.contains(&None) {
        return Ok(Vec::new());
    } else if direction.is_none() {
        let choices = vec![
            Answer::Priority(Priority::LowFirst).meaning(format!("{low} matters most")),
            Answer::Priority(Priority::HighFirst).meaning(format!("{high} matters most")),
            ignore,
        ];
        let prompt = "Which way do the priorities run?";
        return Err(doubt(first.place(), "a priority may run either way", prompt, choices));
    }
    let (of_low, of_high) = (weight(low), weight(high));
    report.note(format!("Priorities {low} to {high} became weights {of_low} to {of_high}."));
    Ok(ranks.iter().map(|rank| rank.map_or(1.0, weight)).collect())
}
