//! Weights from a column of priorities, which may run either way.

use crate::files::import::error::{ImportError, doubt};
use crate::files::import::notation::Notation;
use crate::files::import::options::Priority;
use crate::files::import::question::Answer;
use crate::files::import::report::Report;
use crate::files::import::tables::Cell;
use crate::files::import::vocabulary::values::{NORMAL_PRIORITY, PRIORITIES};
use crate::shop::Weight;
use crate::words::list;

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
    PRIORITIES.iter().find(|(words, _)| words.contains(&&*key)).map(|&(_, weight)| weight)
}

fn of_words(cells: &[Option<Cell>], report: &mut Report) -> Vec<f64> {
    report.note("Priorities became weights: urgent 8, high 4, normal 2 and low 1.");
    let known = list(PRIORITIES.iter().map(|(words, _)| words[0]), PRIORITIES.len());
    let weight = |cell: Cell| {
        word(cell).ok_or_else(|| cell.fault(format!("{} is not among {known}", cell.shown())))
    };
    cells
        .iter()
        .map(|cell| cell.and_then(|cell| report.keep(weight(cell))).unwrap_or(NORMAL_PRIORITY))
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
    }
    if direction.is_none() {
        let choices = vec![
            Answer::Priority(Priority::LowFirst).meaning(format!("{low} matters most")),
            Answer::Priority(Priority::HighFirst).meaning(format!("{high} matters most")),
            ignore,
        ];
        let prompt = "Which way do the priorities run?";
        return Err(doubt(first.place(), "a priority may run either way", prompt, choices));
    }
    let of_low = weight(low);
    let of_high = weight(high);
    report.note(format!("Priorities {low} to {high} became weights {of_low} to {of_high}."));
    Ok(ranks.iter().map(|rank| rank.map_or(1.0, weight)).collect())
}
