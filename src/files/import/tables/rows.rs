//! A table's rows and cells, which know where they stand.

use std::fmt::Display;

use super::table::Table;
use crate::files::import::cells::Line;
use crate::files::import::error::ImportError;
use crate::files::import::header::Header;
use crate::files::import::text;
use crate::files::import::vocabulary::Role;
use crate::files::import::vocabulary::values::{BLANKS, is_among};

/// How many bytes of a cell a message quotes. A judgement: half a line.
const LONGEST_SHOWN: usize = 40;

impl Table<'_> {
    pub fn rows(&self) -> impl Iterator<Item = Row<'_>> + Clone {
        self.body.iter().map(|&row| Row { table: self, line: self.sheet.row(row) })
    }

    pub fn header(&self) -> Option<Row<'_>> {
        self.header_row.map(|row| Row { table: self, line: self.sheet.row(row) })
    }

    /// A cell for each row, even if it is empty.
    pub fn cells_in(&self, column: usize) -> impl Iterator<Item = Cell<'_>> + Clone {
        self.rows().map(move |row| row.at(column))
    }

    /// The texts in a column, without the blanks.
    pub fn texts(&self, column: usize) -> impl Iterator<Item = &str> + Clone {
        self.cells_in(column).filter(|cell| !cell.is_blank()).map(|cell| cell.text)
    }

    pub fn is_filled(&self, column: usize) -> bool {
        self.texts(column).next().is_some()
    }

    /// Each row with its job or part, which an empty cell repeats.
    pub fn rows_with_owner(&self) -> impl Iterator<Item = (&str, Row<'_>)> {
        self.rows().scan("", |owner, row| {
            let cell = row.cell(Role::Job).or(row.cell(Role::Part))?;
            if !cell.text.is_empty() {
                *owner = cell.text;
            }
            Some((*owner, row))
        })
    }
}

/// The cells with these roles that hold a value: table by table, and column by column.
pub fn values<'a>(tables: &[&'a Table], roles: &'a [Role]) -> impl Iterator<Item = Cell<'a>> {
    let of_table = move |&table: &&'a Table| {
        let columns = roles.iter().flat_map(|&role| table.all_columns(role));
        columns.flat_map(move |column| table.cells_in(column))
    };
    tables.iter().flat_map(of_table).filter(|cell| !cell.is_blank())
}

#[derive(Clone, Copy)]
pub struct Row<'a> {
    pub table: &'a Table<'a>,
    pub line: Line<'a>,
}

#[derive(Clone, Copy)]
pub struct Cell<'a> {
    pub row: Row<'a>,
    pub column: usize,
    pub text: &'a str,
}

impl<'a> Row<'a> {
    pub fn at(self, column: usize) -> Cell<'a> {
        Cell { row: self, column, text: self.line.text(column) }
    }

    /// Its cells that are not empty, with their columns.
    pub fn cells(self) -> impl Iterator<Item = (usize, &'a str)> + Clone {
        self.line.cells().filter(move |(column, _)| self.table.own_columns.contains(column))
    }

    /// The cells with a repeatable role that hold a value.
    pub fn values(self, role: Role) -> impl Iterator<Item = Cell<'a>> {
        let cells = self.table.columns_with(role).map(move |column| self.at(column));
        cells.filter(|cell| !cell.is_blank())
    }

    /// The cell with this role, even if it is empty.
    pub fn cell(self, role: Role) -> Option<Cell<'a>> {
        self.table.column(role).map(|column| self.at(column))
    }

    /// The cell with this role, if it holds a value.
    pub fn value(self, role: Role) -> Option<Cell<'a>> {
        self.cell(role).filter(|cell| !cell.is_blank())
    }

    pub fn place(self) -> String {
        self.table.sheet.place_of(self.line.number())
    }

    pub fn fault(self, why: impl Display) -> ImportError {
        ImportError::new(self.place(), why)
    }

    /// How a fault in `here` refers to this row: `line 4`, or its whole place in another sheet.
    pub fn seen_from(self, here: Self) -> String {
        if !self.table.is_on_sheet_of(here.table) {
            return self.place();
        }
        format!("{} {}", self.table.sheet.row_word(), self.line.number())
    }
}

impl<'a> Cell<'a> {
    pub fn is_blank(self) -> bool {
        self.text.is_empty() || is_among(BLANKS, self.text)
    }

    pub fn header(self) -> Option<&'a Header> {
        self.row.table.headers.get(self.column)
    }

    /// A piece of the cell's text, such as one name of a list, that is reported as the cell.
    pub fn part(self, text: &'a str) -> Self {
        Self { text, ..self }
    }

    pub fn key(self) -> String {
        text::key(self.text)
    }

    /// In quotes, and cut short if it is long.
    pub fn shown(self) -> String {
        let cut = self.text.floor_char_boundary(LONGEST_SHOWN);
        format!("\"{}{}\"", &self.text[..cut], if cut < self.text.len() { "..." } else { "" })
    }

    pub fn place(self) -> String {
        format!("{}, {}", self.row.place(), self.row.table.label(self.column))
    }

    pub fn fault(self, why: impl Display) -> ImportError {
        ImportError::new(self.place(), why)
    }

    /// The text as the name of a job, a machine or a part.
    pub fn name(self, kind: &str) -> Result<&'a str, ImportError> {
        let text = self.text;
        let is_error = text.starts_with('#') && (text.ends_with(['!', '?']) || text == "#N/A");
        let why = if matches!(text, "" | "-" | "–") {
            format!("the {kind} is missing")
        } else if is_error {
            format!("the {kind} is a formula's error, {text}")
        } else if text.contains("E+") && text.replace(',', ".").parse::<f64>().is_ok() {
            format!("a spreadsheet has rounded the {kind} to {text}; format the column as text")
        } else if text.contains(char::is_control) {
            format!("the {kind} holds a control character")
        } else {
            return Ok(text);
        };
        Err(self.fault(why))
    }
}
