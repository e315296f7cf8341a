//! The columns that are carried along, and the export's own numbers for its steps.

use std::cell::RefCell;
use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use crate::files::import::roles::Layout;
use crate::files::import::tables::{Row, Table};
use crate::files::import::vocabulary::{Role, headers};
use crate::shop::{Detail, Details};

pub struct DetailReader<'a> {
    of_jobs: Vec<DetailColumn<'a>>,
    of_steps: Vec<DetailColumn<'a>>,
    /// A customer stands on thousands of rows, and is kept once.
    texts: RefCell<HashMap<&'a str, Arc<str>>>,
}

struct DetailColumn<'a> {
    table: &'a Table<'a>,
    column: usize,
    header: Arc<str>,
}

impl<'a> DetailReader<'a> {
    pub fn new(layout: &'a Layout) -> Self {
        let mut reader =
            Self { of_jobs: Vec::new(), of_steps: Vec::new(), texts: RefCell::default() };
        let mut headers = HashSet::new();
        for table in layout.job_tables() {
            for column in table.own_columns.clone().filter(|&it| is_carried(layout, table, it)) {
                let is_of_jobs = layout.is_about_jobs(table, column);
                let title = table.title(column);
                let mut header =
                    title.strip_prefix(headers::DETAIL_MARK).unwrap_or(&title).trim().to_owned();
                // Two columns with one header stay two details.
                while !headers.insert((is_of_jobs, header.clone())) {
                    header = format!("{header} #{}", column + 1);
                }
                let columns = if is_of_jobs { &mut reader.of_jobs } else { &mut reader.of_steps };
                columns.push(DetailColumn { table, column, header: header.into() });
            }
        }
        reader
    }

    pub fn of_job(&self, rows: &[Row<'a>]) -> Details {
        self.read(&self.of_jobs, || rows.iter().copied())
    }

    pub fn of_step<R: Iterator<Item = Row<'a>>>(&self, rows: impl Fn() -> R) -> Details {
        self.read(&self.of_steps, rows)
    }

    fn read<R: Iterator<Item = Row<'a>>>(
        &self,
        columns: &[DetailColumn],
        rows: impl Fn() -> R,
    ) -> Details {
        let detail = |it: &DetailColumn| {
            let own = rows().filter(|row| row.table.is_on_sheet_of(it.table));
            let cell = own.map(|row| row.at(it.column)).find(|cell| !cell.text.is_empty())?;
            Some(Detail::new(it.header.clone(), self.shared(cell.text)))
        };
        columns.iter().filter_map(detail).collect()
    }

    /// What the export calls the step at this position in its route, unless it is just that number.
    pub fn number(&self, row: Row<'a>, position: usize) -> Option<Arc<str>> {
        let cell = row.value(numbering(row.table)?)?;
        if cell.text.parse() == Ok(position as f64) || cell.text.contains(char::is_control) {
            return None;
        }
        Some(self.shared(cell.text))
    }

    fn shared(&self, text: &'a str) -> Arc<str> {
        self.texts.borrow_mut().entry(text).or_insert_with(|| text.into()).clone()
    }
}

/// The role of the column by which the export knows a step.
fn numbering(table: &Table) -> Option<Role> {
    if table.is_ordered_by_links {
        Some(Role::Task)
    } else if table.has(Role::Step) {
        Some(Role::Step)
    } else {
        None
    }
}

fn is_carried(layout: &Layout, table: &Table, column: usize) -> bool {
    match table.role_at(column) {
        Some(Role::Detail | Role::Vendor) => true,
        Some(Role::Part) => layout.is_about_jobs(table, column),
        role => role.is_some() && role == numbering(table) && !counts_from_one(table, column),
    }
}

/// Numbers 1, 2, 3 say nothing that the route does not.
fn counts_from_one(table: &Table, column: usize) -> bool {
    let mut numbers = Vec::new();
    for text in table.texts(column).collect::<HashSet<_>>() {
        let Ok(number) = text.trim_end_matches(".0").parse::<usize>() else { return false };
        numbers.push(number);
    }
    numbers.sort_unstable();
    numbers.into_iter().zip(1..).all(|(number, position)| number == position)
}
