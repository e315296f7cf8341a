//! Numbers in cells, and the file's decimal mark.

use std::collections::BTreeSet;

use crate::files::import::error::{ImportError, ambiguity};
use crate::files::import::numeral::{Decimal, Numeral};
use crate::files::import::options::Options;
use crate::files::import::question::Answer;
use crate::files::import::tables::{Cell, Table};
use crate::files::import::text;
use crate::files::import::vocabulary::Role;

#[derive(Clone, Copy)]
pub struct Numbers {
    pub decimal: Option<Decimal>,
}

impl Numbers {
    pub fn survey(options: &Options, tables: &[&Table]) -> Self {
        Self { decimal: options.decimal.or_else(|| decimal_mark(tables)) }
    }

    pub fn read(self, cell: Cell) -> Result<f64, ImportError> {
        let number = self.parse(cell, &text::plain(cell.text))?;
        number.ok_or_else(|| cell.fault(format!("{} is not a finite number", cell.shown())))
    }

    /// `None` means that the text, which is the cell's or a part of it, is not a number.
    pub fn parse(self, cell: Cell, text: &str) -> Result<Option<f64>, ImportError> {
        let (point, comma) = match Numeral::of(text) {
            None => return Ok(None),
            Some(Numeral::Clear { value, .. }) => return Ok(Some(value)),
            Some(Numeral::Either { point, comma }) => (point, comma),
        };
        if cell.row.line.is_number(cell.column) {
            return Ok(Some(point));
        }
        // A point is a decimal point unless something suggests otherwise, as semicolons do.
        let is_usual = text.contains('.') && cell.row.table.sheet.separator != Some(b';');
        match self.decimal {
            Some(Decimal::Comma) => Ok(Some(comma)),
            Some(Decimal::Point) => Ok(Some(point)),
            None if is_usual => Ok(Some(point)),
            None => Err(ambiguity(
                cell.place(),
                format!("{} can be read in two ways, and no other number settles it", cell.shown()),
                "Which is the decimal mark?",
                vec![
                    Answer::Decimal(Decimal::Point).meaning(point),
                    Answer::Decimal(Decimal::Comma).meaning(comma),
                ],
            )),
        }
    }
}

/// The mark that the file's numbers prove, unless they prove both.
fn decimal_mark(tables: &[&Table]) -> Option<Decimal> {
    let mut proved = None;
    for table in tables {
        let columns = numeric_columns(table);
        for row in table.rows() {
            for (column, text) in row.line.cells() {
                // A number that a workbook stores as one has a point, whatever its user types.
                let may_prove = text.contains(['.', ','])
                    && columns.contains(&column)
                    && !row.line.is_number(column);
                if may_prove && let Some(mark) = mark_proved_by(text) {
                    if proved.is_some_and(|earlier| earlier != mark) {
                        return None;
                    }
                    proved = Some(mark);
                }
            }
        }
    }
    proved
}

fn numeric_columns(table: &Table) -> BTreeSet<usize> {
    use Role::{Base, Completed, Left, Percent, Quantity, Weight};
    let roles = Role::MOMENTS.into_iter().chain([Weight, Quantity, Completed, Left, Percent, Base]);
    let others = roles.filter_map(|role| table.column(role));
    table.time_columns().into_iter().chain(table.length_columns()).chain(others).collect()
}

fn mark_proved_by(text: &str) -> Option<Decimal> {
    let without_unit = text.trim_end_matches(|c: char| c.is_alphabetic() || c == ' ');
    match Numeral::of(without_unit)? {
        Numeral::Clear { proves, .. } => proves,
        Numeral::Either { .. } => None,
    }
}
