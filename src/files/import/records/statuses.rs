//! What the columns of statuses say of a step, and of a whole job.

use std::collections::HashMap;

use super::unknown_words::warn_of_unknown;
use crate::files::import::glossary::Glossary;
use crate::files::import::report::Report;
use crate::files::import::roles::{Layout, has_status_letters, marked_status};
use crate::files::import::tables::{Row, Table};
use crate::files::import::vocabulary::values::{NO, YES, is_among};
use crate::files::import::vocabulary::{Role, STATUS_LETTERS, Sense, Status};

pub struct Statuses<'a>(Vec<StatusColumn<'a>>);

struct StatusColumn<'a> {
    table: &'a Table<'a>,
    column: usize,
    is_of_jobs: bool,
    meanings: HashMap<&'a str, Option<Status>>,
}

impl<'a> Statuses<'a> {
    /// A word that is not known counts as open, so that no work is lost by it.
    pub fn survey(layout: &'a Layout, glossary: Glossary, report: &mut Report) -> Self {
        let mut columns = Vec::new();
        let mut unknown = Vec::new();
        for table in layout.job_tables() {
            for column in table.columns_with(Role::Status) {
                let meanings = meanings(table, column, glossary);
                let cells = table.cells_in(column);
                unknown.extend(cells.filter(|cell| meanings.get(cell.text) == Some(&None)));
                let is_of_jobs = layout.is_about_jobs(table, column);
                columns.push(StatusColumn { table, column, is_of_jobs, meanings });
            }
        }
        warn_of_unknown(&unknown, Sense::Status(Status::Open), report);
        Self(columns)
    }

    pub fn of_step(&self, row: Row) -> Status {
        furthest(self.0.iter().filter(|column| !column.is_of_jobs), row)
    }

    pub fn of_job(&self, rows: &[Row]) -> Status {
        let columns = self.0.iter().filter(|column| column.is_of_jobs);
        rows.iter().map(|&row| furthest(columns.clone(), row)).max().unwrap_or_default()
    }

    pub fn are_given(&self) -> bool {
        !self.0.is_empty()
    }
}

/// The most advanced status that these columns give the row.
fn furthest<'a>(columns: impl Iterator<Item = &'a StatusColumn<'a>>, row: Row) -> Status {
    let own = columns.filter(|it| it.table.is_on_sheet_of(row.table));
    own.filter_map(|it| *it.meanings.get(row.at(it.column).text)?).max().unwrap_or_default()
}

fn meanings<'a>(
    table: &'a Table,
    column: usize,
    glossary: Glossary,
) -> HashMap<&'a str, Option<Status>> {
    let marked = marked_status(&table.headers[column]);
    let letters = if has_status_letters(table, column) { STATUS_LETTERS } else { &[] };
    let meaning = |text: &str| {
        if marked.is_some() && is_among(YES, text) {
            return marked;
        }
        if marked.is_some() && is_among(NO, text) {
            return Some(Status::Open);
        }
        let letter = letters.iter().find(|(letter, _)| letter.eq_ignore_ascii_case(text));
        glossary.status(text).or(letter.map(|&(_, status)| status))
    };
    let mut meanings = HashMap::new();
    for text in table.texts(column) {
        meanings.entry(text).or_insert_with(|| meaning(text));
    }
    meanings
}
