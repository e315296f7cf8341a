//! Asking, once each, about statuses and priorities that the vocabulary lacks.

use std::collections::HashMap;
use std::mem::discriminant;

use crate::files::import::options::Gloss;
use crate::files::import::question::Answer;
use crate::files::import::report::Report;
use crate::files::import::tables::Cell;
use crate::files::import::vocabulary::{Role, Sense};
use crate::files::import::warning::Warning;
use crate::words::count;

/// A column with more unknown words than this is of another kind.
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
    let kind = if matches!(taken, Sense::Status(_)) { "status" } else { "priority" };
    if firsts.len() > MOST_WORDS {
        let Cell { row, column, .. } = firsts[0];
        let words = count(firsts.len(), "word");
        let why = format!(
            "{words}, such as {}, are no known {kind}, and were taken as {}",
            firsts[0].shown(),
            taken.name()
        );
        let detail = row.table.answer_assigning(Role::Detail, column);
        let warning = Warning::new(row.table.place_of_column(column), why);
        return report.warn(warning.offering([detail.meaning("plan without the column")]));
    }
    for cell in firsts {
        let choice = |sense: Sense| {
            Answer::Word(Gloss { word: cell.text.to_owned(), sense }).meaning(sense.about())
        };
        let is_other =
            |sense: &Sense| *sense != taken && discriminant(sense) == discriminant(&taken);
        let times = match uses[&cell.key()] {
            1 => "once".to_owned(),
            uses => count(uses, "time"),
        };
        let why = format!(
            "{} is no known {kind}, and was taken as {} {times}",
            cell.shown(),
            taken.name()
        );
        let others = Sense::all().filter(is_other).map(choice);
        let prompt = format!("What does the {kind} {} mean?", cell.shown());
        report.warn(
            Warning::new(cell.place(), why)
                .asking(prompt)
                .offering(others)
                .or_as_read(choice(taken)),
        );
    }
}
