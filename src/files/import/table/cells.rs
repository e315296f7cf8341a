//! A table's rows and cells, which know where they are.

use std::fmt::Display;

use super::headers::Header;
use super::{Role, Table};
use crate::files::import::ImportError;
use crate::files::import::sheet::Line;
use crate::files::import::text;

/// What people and programs put in a cell to say that it is empty.
const BLANKS: [&str; 9] = ["-", "–", "—", "--", "n/a", "null", "none", "00.00.0000", "0000-00-00"];
const LONGEST_SHOWN: usize = 40;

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

    /// The cell with this role, even if it is empty.
    pub fn cell(self, role: Role) -> Option<Cell<'a>> {
        self.table.column(role).map(|column| self.at(column))
    }

    /// The cell with this role, if it holds a value.
    pub fn value(self, role: Role) -> Option<Cell<'a>> {
        self.cell(role).filter(|cell| !cell.is_blank())
    }

    pub fn fault(self, why: impl Display) -> ImportError {
        ImportError::new(self.table.sheet.place_of(self.line.number()), why)
    }

    /// How a fault in `here` refers to this row: `line 4`, or its whole place in another sheet.
    pub fn seen_from(self, here: Self) -> String {
        let (sheet, number) = (self.table.sheet, self.line.number());
        match std::ptr::eq(sheet, here.table.sheet) {
            true => format!("{} {number}", sheet.row_word()),
            false => sheet.place_of(number),
        }
    }
}

impl<'a> Cell<'a> {
    pub fn is_blank(self) -> bool {
        self.text.is_empty() || BLANKS.iter().any(|blank| blank.eq_ignore_ascii_case(self.text))
    }

    pub(super) fn header(self) -> Option<&'a Header> {
        self.row.table.headers.get(self.column)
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
        let table = self.row.table;
        format!("{}, {}", table.sheet.place_of(self.row.line.number()), table.label(self.column))
    }

    pub fn fault(self, why: impl Display) -> ImportError {
        ImportError::new(self.place(), why)
    }

    /// The text as the name of a job, a machine or a part.
    pub fn name(self, kind: &str) -> Result<&'a str, ImportError> {
        let text = self.text;
        let is_error = text.starts_with('#') && (text.ends_with(['!', '?']) || text == "#N/A");
        let why = match text {
            "" | "-" | "–" => format!("the {kind} is missing"),
            _ if is_error => format!("the {kind} is a formula's error, {text}"),
            _ if text.contains("E+") && text.replace(',', ".").parse::<f64>().is_ok() => {
                format!("a spreadsheet has rounded the {kind} to {text}; format the column as text")
            }
            _ if text.contains(char::is_control) => format!("the {kind} holds a control character"),
            _ => return Ok(text),
        };
        Err(self.fault(why))
    }
}
