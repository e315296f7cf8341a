//! The details of jobs and steps, as further columns of a table.

use std::collections::{HashMap, HashSet};

use super::table::title_case;
use super::{Cell, Table};
use crate::files::import::is_list_header;
use crate::shop::{Details, Job, OpId, Shop};

/// Those of a row's job, and of its step if it has one.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct RowDetails {
    job: Details,
    step: Details,
}

/// Which headers say that their column is a detail.
#[derive(Clone, Copy, PartialEq)]
pub enum Marked {
    /// In a table that is read as a shop, where any word might be taken for a role.
    All,
    /// In a table for people: only those that would pass for one of its own.
    Misleading,
}

impl RowDetails {
    pub fn of_job(job: &Job) -> Self {
        Self { job: job.details.clone(), step: Details::default() }
    }

    pub fn of_step(shop: &Shop, op: OpId) -> Self {
        Self { job: shop.job_of(op).details.clone(), step: shop.op(op).details.clone() }
    }

    /// Each header with its text, the job's first.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &str)> {
        self.job.iter().chain(self.step.iter())
    }
}

/// The table with a column for each detail after its own.
pub fn spread(mut table: Table, marked: Marked) -> Table {
    let details: Vec<_> = table.rows.iter().map(|row| row.details.clone()).collect();
    let columns = DetailColumns::of(&details);
    let headings = columns.headers.iter().map(|header| heading(header, &table, marked));
    let headings: Vec<_> = headings.collect();
    let first = table.headers.len();
    table.detail_columns = headings.len();
    table.headers.extend(headings);
    for (row, details) in table.rows.iter_mut().zip(&details) {
        row.cells.resize(table.headers.len(), Cell::Empty);
        for (header, text) in details.job.iter() {
            row.cells[first + columns.of_jobs[header]] = text.into();
        }
        for (header, text) in details.step.iter() {
            row.cells[first + columns.of_steps[header]] = text.into();
        }
    }
    table
}

fn heading(header: &str, table: &Table, marked: Marked) -> String {
    let is_own = |own: &String| title_case(own).eq_ignore_ascii_case(&title_case(header));
    if marked == Marked::All || is_list_header(header) || table.headers.iter().any(is_own) {
        format!("detail: {header}")
    } else {
        header.to_owned()
    }
}

/// Where each header stands among the columns of details.
#[derive(Default)]
struct DetailColumns<'a> {
    headers: Vec<String>,
    of_jobs: HashMap<&'a str, usize>,
    of_steps: HashMap<&'a str, usize>,
}

impl<'a> DetailColumns<'a> {
    /// Jobs and steps share a header's column, unless some row needs it for both.
    fn of(rows: &'a [RowDetails]) -> Self {
        let mut columns = Self::default();
        for (header, _) in rows.iter().flat_map(|row| row.job.iter()) {
            if !columns.of_jobs.contains_key(header) {
                let column = columns.add(header.to_owned());
                columns.of_jobs.insert(header, column);
            }
        }
        let contested: HashSet<_> = rows.iter().flat_map(shared_headers).collect();
        for (header, _) in rows.iter().flat_map(|row| row.step.iter()) {
            if columns.of_steps.contains_key(header) {
                continue;
            }
            let column = match columns.of_jobs.get(header) {
                Some(_) if contested.contains(header) => columns.add(format!("{header} (step)")),
                Some(&column) => column,
                None => columns.add(header.to_owned()),
            };
            columns.of_steps.insert(header, column);
        }
        columns
    }

    fn add(&mut self, header: String) -> usize {
        self.headers.push(header);
        self.headers.len() - 1
    }
}

fn shared_headers(row: &RowDetails) -> impl Iterator<Item = &str> {
    let of_step = row.step.iter().map(|(header, _)| header);
    of_step.filter(|&header| row.job.iter().any(|(other, _)| other == header))
}
