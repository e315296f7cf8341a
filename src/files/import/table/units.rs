//! Units that stand apart from their numbers: in a row under the header, or in a column.

use super::{Cell, Role, Table, Unit};
use crate::files::import::ImportError;

/// How the header of a column of units ends.
const ENDINGS: [&str; 4] = ["unit", "uom", "unitofmeasure", "einheit"];

fn unit(text: &str) -> Option<Unit> {
    Unit::named(&text.trim_matches(['(', ')', '[', ']', '.']).to_lowercase())
}

impl Table<'_> {
    /// Some exports give the units a row of their own.
    pub(super) fn take_units_row(&mut self) {
        let Some(line) = self.header_row.and(self.body.first()).map(|&row| self.sheet.row(row))
        else {
            return;
        };
        let is_wordy = line.cells().all(|(_, text)| !text.contains(|c: char| c.is_ascii_digit()));
        let timed =
            |column: usize| self.headers[column].role.is_some_and(|r| Role::LENGTHS.contains(&r.0));
        if is_wordy && line.cells().any(|(column, text)| timed(column) && unit(text).is_some()) {
            for (column, text) in line.cells() {
                self.headers[column].unit = unit(text).or(self.headers[column].unit);
            }
            self.body.remove(0);
        }
    }

    /// A column of lengths whose header has no unit takes the next column of units, or the last.
    pub(super) fn take_unit_columns(&mut self) {
        let units: Vec<_> = (0..self.headers.len()).filter(|&c| self.holds_units(c)).collect();
        let lengths = Role::LENGTHS.map(|role| self.column(role));
        for length in lengths.into_iter().flatten() {
            let next = units.iter().find(|&&column| column > length).or(units.last());
            let Some(&column) = next.filter(|_| self.headers[length].unit.is_none()) else {
                continue;
            };
            let shared = |a: Unit, b: Unit| if a == b { a } else { Unit::Hours };
            self.headers[length].unit = self.texts(column).filter_map(unit).reduce(shared);
            self.unit_columns.push((length, column));
        }
    }

    fn holds_units(&self, column: usize) -> bool {
        // `M` alone is as likely to be a quantity's metres.
        let is_time = |text: &str| unit(text).is_some() && !text.eq_ignore_ascii_case("m");
        ENDINGS.iter().any(|ending| self.headers[column].key.ends_with(ending))
            && self.is_free(column)
            && self.texts(column).any(is_time)
    }
}

impl Cell<'_> {
    /// The unit that the cell's row gives it, if the table has a column for that.
    pub(super) fn unit_beside(self) -> Result<Option<Unit>, ImportError> {
        let pair = self.row.table.unit_columns.iter().find(|pair| pair.0 == self.column);
        let Some(cell) = pair.map(|pair| self.row.at(pair.1)) else { return Ok(None) };
        let why = || format!("{} is not a unit of time; write h, min or s", cell.shown());
        unit(cell.text).map(Some).ok_or_else(|| cell.fault(why()))
    }
}
