//! Numbers in cells, and the file's decimal mark.

use crate::files::import::error::{ImportError, doubt};
use crate::files::import::figure::{Decimal, Figure};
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
        let number = self.figure(cell, &text::plain(cell.text))?;
        number.ok_or_else(|| cell.fault(format!("{} is not a finite number", cell.shown())))
    }

    /// `None` means that the text, which is the cell's or a part of it, is not a number.
    pub fn figure(self, cell: Cell, text: &str) -> Result<Option<f64>, ImportError> {
        let (point, comma) = match Figure::of(text) {
            None => return Ok(None),
            Some(Figure::Clear(number, _)) => return Ok(Some(number)),
            Some(Figure::Either { point, comma }) => (point, comma),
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
            None => Err(doubt(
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
    let mut proved = [false; 2];
    for table in tables {
        let roles = Role::MOMENTS.iter().chain(&[
            Role::Weight,
            Role::Quantity,
            Role::Completed,
            Role::Left,
            Role::Percent,
            Role::Base,
        ]);
        let mut columns = table.time_columns();
        columns.extend(roles.filter_map(|&role| table.column(role)));
        columns.extend(table.length_columns());
        columns.sort_unstable();
        for row in table.rows() {
            let typed = row.line.cells().filter(|&(column, text)| {
                text.contains(['.', ','])
                    && columns.binary_search(&column).is_ok()
                    && !row.line.is_number(column)
            });
            for (_, text) in typed {
                let figure = text.trim_end_matches(|c: char| c.is_alphabetic() || c == ' ');
                if let Some(Figure::Clear(_, Some(mark))) = Figure::of(figure) {
                    proved[mark as usize] = true;
                }
            }
        }
    }
    match proved {
        [true, false] => Some(Decimal::Point),
        [false, true] => Some(Decimal::Comma),
        _ => None,
    }
}
