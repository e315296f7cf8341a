//! Asking, once each, about statuses and priorities that the vocabulary lacks.

use std::collections::HashMap;

use crate::files::import::options::Definition;
use crate::files::import::question::Answer;
use crate::files::import::report::Report;
use crate::files::import::tables::Cell;
use crate::files::import::vocabulary::{Role, Sense};
use crate::files::import::warning::Warning;
use crate::words::count;

/// A column with more unknown words than this holds something else, and has one warning. A
/// judgement.
const MOST_WORDS: usize = 8;

/// `cells` are all that hold an unknown word, and each was `taken` in that sense.
pub fn warn_of_unknown(cells: &[Cell], taken: Sense, report: &mut Report) {
    let mut uses = HashMap::<_, usize>::new();
    let mut firsts = Vec::new();
    for &cell in cells {
        let uses = uses.entry(cell.key()).or_default();
        if *uses == 0 {
            firsts.push(cell);
        }
        *uses += 1;
    }
    if firsts.len() > MOST_WORDS {
        report.warn(of_whole_column(firsts[0], firsts.len(), taken));
        return;
    }
    for cell in firsts {
        report.warn(of_one_word(cell, uses[&cell.key()], taken));
    }
}

fn kind_of(sense: Sense) -> &'static str {
    match sense {
        Sense::Status(_) => "status",
        Sense::Urgency(_) => "priority",
    }
}

fn of_whole_column(example: Cell, words: usize, taken: Sense) -> Warning {
    let why = format!(
        "{}, such as {}, are no known {}, and were taken as {}",
        count(words, "word"),
        example.shown(),
        kind_of(taken),
        taken.name()
    );
    let table = example.row.table;
    let as_detail = table.answer_assigning(Role::Detail, example.column);
    Warning::new(table.place_of_column(example.column), why)
        .offering([as_detail.meaning("plan without the column")])
}

fn of_one_word(cell: Cell, uses: usize, taken: Sense) -> Warning {
    let kind = kind_of(taken);
    let word = cell.shown();
    let times = if uses == 1 { "once".to_owned() } else { count(uses, "time") };
    let why = format!("{word} is no known {kind}, and was taken as {} {times}", taken.name());
    let choice = |sense: Sense| {
        Answer::Word(Definition { word: cell.text.to_owned(), sense }).meaning(sense.about())
    };
    let others = Sense::all().filter(|&sense| sense != taken && kind_of(sense) == kind);
    Warning::new(cell.place(), why)
        .asking(format!("What does the {kind} {word} mean?"))
        .offering(others.map(choice))
        .or_as_read(choice(taken))
}
