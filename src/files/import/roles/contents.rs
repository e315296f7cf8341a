//! What a column's cells are, whatever its header says.

use std::collections::{HashMap, HashSet};

use crate::files::import::numeral::{self, amounts};
use crate::files::import::tables::{Cell, Table};
use crate::files::import::text;
use crate::files::import::vocabulary::Role;
use crate::files::import::vocabulary::values::{NO, YES, is_among};
use crate::shop::dates::Spelling;

/// How many cells are examined to judge what a column holds. A judgement.
pub const SAMPLE: usize = 200;
/// The same in a search for something rare, such as one order on hold. A judgement.
pub const LARGE_SAMPLE: usize = 2000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ContentType {
    Empty,
    Dates,
    /// Or lengths of time, or times of day.
    Numbers,
    Text,
}

/// What at least half of the column's cells are.
pub fn kind(table: &Table, column: usize) -> ContentType {
    let kinds: Vec<_> = sample(table, column).map(kind_of_cell).collect();
    if kinds.is_empty() {
        return ContentType::Empty;
    }
    let is_most =
        |kind: &ContentType| kinds.iter().filter(|&it| it == kind).count() * 2 >= kinds.len();
    [ContentType::Dates, ContentType::Numbers]
        .into_iter()
        .find(is_most)
        .unwrap_or(ContentType::Text)
}

fn kind_of_cell(text: &str) -> ContentType {
    let is_clock = text.contains(':') && !text.contains(char::is_alphabetic);
    let is_packed_date = text.len() == 8 && text.parse::<jiff::civil::Date>().is_ok();
    if !text::has_digit(text) {
        ContentType::Text
    } else if is_packed_date && text.starts_with("20") {
        ContentType::Dates
    } else if numeral::is_number(text.trim_end_matches(['%', ' '])) {
        ContentType::Numbers
    } else if Spelling::of(text).is_some() {
        ContentType::Dates
    } else if is_clock || is_amount(text) {
        ContentType::Numbers
    } else {
        ContentType::Text
    }
}

fn is_amount(text: &str) -> bool {
    let text = text.to_lowercase();
    amounts(&text).is_some_and(|parts| parts.iter().all(|part| numeral::is_number(part.number)))
}

pub fn sample<'a>(table: &'a Table, column: usize) -> impl Iterator<Item = &'a str> + Clone {
    table.texts(column).take(SAMPLE)
}

/// A cell's number, near enough to judge its column by.
pub fn approximate_number(cell: Cell) -> Option<f64> {
    numeral::approximate(cell.text)
}

/// The different texts in a large sample of the column.
pub fn distinct_texts<'a>(table: &'a Table, column: usize) -> HashSet<&'a str> {
    table.texts(column).take(LARGE_SAMPLE).collect()
}

/// Whether some name stands twice in the column.
pub fn repeats(table: &Table, column: usize) -> bool {
    let mut seen = HashSet::new();
    table.texts(column).any(|text| !seen.insert(text::key(text)))
}

/// Whether a cell says that there is none of something: `0`, `0:00`, `-` or nothing.
pub fn is_nothing(text: &str) -> bool {
    numeral::is_zero(text) || !text.contains(|c: char| c != '0' && c.is_alphanumeric())
}

pub fn are_whole(table: &Table, column: usize) -> bool {
    sample(table, column).all(|text| text.trim_end_matches(".0").parse::<u64>().is_ok())
}

/// Whether each cell says yes or no.
pub fn are_yes_or_no(table: &Table, column: usize) -> bool {
    table.texts(column).all(|text| is_among(YES, text) || is_among(NO, text))
}

pub fn distinct(table: &Table, column: usize) -> usize {
    sample(table, column).collect::<HashSet<_>>().len()
}

/// The job or part that each row of a table belongs to.
pub struct RowOwners {
    of_rows: Vec<usize>,
    count: usize,
}

impl RowOwners {
    pub fn of(table: &Table) -> Self {
        let mut indexes = HashMap::new();
        let mut of_rows = Vec::with_capacity(table.body.len());
        for (owner, _) in table.rows_with_owner() {
            let next = indexes.len();
            of_rows.push(*indexes.entry(owner).or_insert(next));
        }
        Self { of_rows, count: indexes.len() }
    }

    pub fn have_several_rows(&self) -> bool {
        self.count < self.of_rows.len()
    }

    /// Whether no job has two values in the column.
    pub fn agree(&self, table: &Table, column: usize) -> bool {
        let mut values = vec![None; self.count];
        let cells = table.cells_in(column).zip(&self.of_rows);
        let mut filled = cells.filter(|(cell, _)| !cell.is_blank());
        filled.all(|(cell, &owner)| *values[owner].get_or_insert(cell.text) == cell.text)
    }

    /// Whether the column is filled like that of the jobs: each job has one value, on just those
    /// rows that name the job.
    pub fn is_filled_like_names(&self, table: &Table, column: usize) -> bool {
        let mut values = vec![None; self.count];
        table.rows().zip(&self.of_rows).all(|(row, &owner)| {
            let text = row.at(column).text;
            let is_named = row.value(Role::Job).is_some();
            if is_named { *values[owner].get_or_insert(text) == text } else { text.is_empty() }
        })
    }

    /// Whether no job has a value twice in the column.
    pub fn differ(&self, table: &Table, column: usize) -> bool {
        let mut seen = HashSet::new();
        let mut cells = table.rows().zip(&self.of_rows).take(SAMPLE);
        cells.all(|(row, owner)| seen.insert((owner, row.at(column).text)))
    }
}
