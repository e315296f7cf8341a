//! What a column is called: in a flag, in a note, and as the place of a fault.

use std::fmt::Display;

use super::table::Table;
use crate::files::import::error::{ImportError, ambiguity};
use crate::files::import::question::Answer;
use crate::files::import::text;
use crate::files::import::vocabulary::Role;

impl Table<'_> {
    /// The column that `--column` would mean by this.
    pub fn column_called(&self, name: &str) -> Option<usize> {
        let on_this_sheet = || {
            let rest = name.strip_prefix(self.sheet.name.as_deref()?)?;
            self.column_named(rest.strip_prefix('!')?)
        };
        self.column_named(name).or_else(on_this_sheet)
    }

    fn column_named(&self, name: &str) -> Option<usize> {
        let exact = self.headers.iter().position(|header| header.text == name);
        let alike = || self.headers.iter().position(|header| is_called(&header.text, name));
        exact.or_else(|| self.column_numbered(name)).or_else(alike)
    }

    /// `#3` is the third.
    fn column_numbered(&self, name: &str) -> Option<usize> {
        let column = name.strip_prefix('#')?.parse::<usize>().ok()?.checked_sub(1)?;
        if column < self.headers.len() { Some(column) } else { None }
    }

    /// `--column ROLE=HEADER`.
    pub fn answer_assigning(&self, role: Role, column: usize) -> Answer {
        Answer::column(Some(role), &self.flag_name(column))
    }

    /// `--column ignore=HEADER`.
    pub fn answer_ignoring(&self, column: usize) -> Answer {
        Answer::column(None, &self.flag_name(column))
    }

    /// A fault at `place` that only leaving the column out would remove.
    pub fn fault_unless_ignored(
        &self,
        column: usize,
        place: String,
        why: impl Display,
    ) -> ImportError {
        let prompt = format!("What should become of the column {}?", self.flag_name(column));
        ambiguity(place, why, prompt, vec![self.answer_ignoring(column).meaning("plan without it")])
    }

    /// What to call a column in `--column`.
    pub fn flag_name(&self, column: usize) -> String {
        let text = &self.headers[column].text;
        let is_own = self.headers.iter().filter(|header| header.text == *text).count() == 1;
        let is_numbered = !is_own || text.is_empty();
        let name = if is_numbered { format!("#{}", column + 1) } else { text.clone() };
        let is_shared =
            self.shared_headers.contains(&column) || (is_numbered && self.is_one_of_several);
        match &self.sheet.name {
            Some(sheet) if is_shared => format!("{sheet}!{name}"),
            _ => name,
        }
    }

    /// Its header, or `#3` for a third column that has none.
    pub fn title(&self, column: usize) -> String {
        match &*self.headers[column].text {
            "" => format!("#{}", column + 1),
            text => text.to_owned(),
        }
    }

    /// `orders.csv, column 4 "Due"`.
    pub fn place_of_column(&self, column: usize) -> String {
        format!("{}, {}", self.sheet.place(), self.label(column))
    }

    /// `column 4 "Due"`, or `column D "Due"` in a workbook.
    pub fn label(&self, column: usize) -> String {
        let place =
            if self.sheet.name.is_some() { letters(column) } else { (column + 1).to_string() };
        match self.headers.get(column).filter(|header| !header.text.is_empty()) {
            Some(header) => format!("column {place} \"{}\"", header.text),
            None => format!("column {place}"),
        }
    }

    pub fn header_place(&self) -> String {
        let of_row = |row| self.sheet.place_of(self.sheet.row(row).number());
        self.header_row.map_or_else(|| self.sheet.place(), of_row)
    }
}

pub(super) fn is_called(header: &str, name: &str) -> bool {
    !header.is_empty() && text::key(header) == text::key(&text::tidy(name))
}

/// A, B, ... Z, AA.
pub fn letters(column: usize) -> String {
    let last = char::from(b'A' + (column % 26) as u8);
    if column < 26 { last.into() } else { format!("{}{last}", letters(column / 26 - 1)) }
}
