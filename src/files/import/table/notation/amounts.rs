//! Numbers and lengths of time in cells, with their decimal marks and units.

use super::{Notation, cells};
use crate::files::import::question::doubt;
use crate::files::import::table::numbers::{Figure, amounts};
use crate::files::import::table::{Cell, Decimal, Role, Table, Unit};
use crate::files::import::{Answer, ImportError, Options, Report, Source, text};
use crate::shop::{Shop, Time};

impl Notation {
    pub(super) fn set_units(&mut self, options: &Options, tables: &[&Table], report: &mut Report) {
        let unit = |table: &Table, column: usize| table.headers[column].unit;
        let of_durations =
            tables.iter().find_map(|t| time_columns(t).iter().find_map(|&c| unit(t, c)));
        let roles =
            Role::LENGTHS.iter().chain(if self.has_dates { &[][..] } else { &Role::MOMENTS });
        let others = tables
            .iter()
            .flat_map(|&t| roles.clone().filter_map(move |&r| Some((t, t.column(r)?))));
        let odd = others
            .clone()
            .find_map(|(t, c)| Some((t, c, unit(t, c).filter(|&u| u != Unit::Hours)?)));
        if let (None, None, Some((table, column, odd))) = (options.unit, of_durations, odd) {
            let why = format!(
                "{} is in {}, but the durations have no unit",
                table.label(column),
                odd.name()
            );
            report.fault(which_unit(table.header_place(), why, odd, "the durations"));
        }
        let bare = options.unit.or(of_durations).unwrap_or(Unit::Hours);
        let agree = others.clone().all(|(t, c)| unit(t, c).is_none_or(|unit| unit == bare));
        let is_kept = self.clock.is_none() && (agree || options.unit.is_some());
        (self.bare_unit, self.shop_unit) = (bare, if is_kept { bare } else { Unit::Hours });
        let has_bare = others.clone().any(|(t, c)| unit(t, c).is_none());
        self.borrows_unit = options.unit.is_none() && bare != Unit::Hours && has_bare;

        if self.clock.is_some() && !self.has_dates && cells(tables, &[Role::Due]).next().is_some() {
            report.note("Due dates are numbers: they count from the start, unless they spell a date near it.");
        }
        let has_units = self.clock.is_some() || of_durations.is_some() || options.unit.is_some();
        let in_cells =
            || cells(tables, &Role::LENGTHS).any(|c| c.text.ends_with(char::is_alphabetic));
        if has_bare && options.unit.is_none() && (has_units || in_cells()) {
            report.note(format!(
                "Numbers without a unit were taken as {}; --unit changes that.",
                bare.name()
            ));
        } else if has_units {
            report.note(format!("Times are shown in {}.", self.shop_unit.name()));
        }
    }

    /// Where no job could ever be on time, the due dates cannot be in the unit of the durations.
    pub fn check_units(&self, source: Source, shop: &Shop) -> Result<(), ImportError> {
        let mut dues =
            shop.jobs().iter_enumerated().filter_map(|(id, job)| Some((id, job.due?))).peekable();
        if self.borrows_unit
            && !self.has_dates
            && dues.peek().is_some()
            && dues.all(|(job, due)| due < shop.work(job))
        {
            let why = format!(
                "the durations are in {}, but the due dates seem not to be",
                self.bare_unit.name()
            );
            return Err(which_unit(source.path.display(), why, self.bare_unit, "the due dates"));
        }
        Ok(())
    }

    /// A plain number, such as a weight.
    pub fn number(&self, cell: Cell) -> Result<f64, ImportError> {
        let number = self.figure(cell, &text::plain(cell.text))?;
        number.ok_or_else(|| cell.fault(format!("{} is not a finite number", cell.shown())))
    }

    pub(super) fn figure(&self, cell: Cell, text: &str) -> Result<Option<f64>, ImportError> {
        let (point, comma) = match Figure::of(text) {
            None => return Ok(None),
            Some(Figure::Clear(number, _)) => return Ok(Some(number)),
            Some(Figure::Either { point, comma }) => (point, comma),
        };
        // A point is a decimal point unless something suggests otherwise, as semicolons do.
        let is_usual = text.contains('.') && cell.row.table.sheet.separator != Some(b';');
        match self.decimal {
            _ if cell.row.line.is_number(cell.column) => Ok(Some(point)),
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

    /// A length of time in the shop's unit, not yet rounded.
    pub fn length(&self, cell: Cell) -> Result<f64, ImportError> {
        self.amount(cell, false)?.ok_or_else(|| {
            cell.fault(format!("{} is not a time; write it like 1.5, 1:30 or 90 min", cell.shown()))
        })
    }

    pub(super) fn amount(&self, cell: Cell, is_moment: bool) -> Result<Option<f64>, ImportError> {
        let column_unit = cell.header().and_then(|header| header.unit).unwrap_or(self.bare_unit);
        let convert = |number: f64, unit: Unit| match unit {
            _ if unit == self.shop_unit => Ok(number),
            _ if !is_moment && [unit, self.shop_unit].contains(&Unit::Days) => {
                Err(cell.fault("a day of work may be 8 hours or 24; give this time in hours"))
            }
            _ => Ok(number * unit.seconds() / self.shop_unit.seconds()),
        };
        let text = text::plain(cell.text);
        if let Some(number) = self.figure(cell, &text)? {
            let beside = if number == 0.0 { None } else { cell.unit_beside()? };
            return convert(number, beside.unwrap_or(column_unit)).map(Some);
        }
        let lower = text.to_lowercase();
        if let Ok(hours) = lower.trim_end_matches([' ', 'h']).parse::<Time>()
            && lower.contains(':')
        {
            if column_unit.seconds() < 3600.0
                && lower.matches(':').count() == 1
                && !lower.ends_with('h')
            {
                return Err(cell
                    .fault(format!("{} may be h:mm or mm:ss; write it as h:mm:ss", cell.shown())));
            }
            return convert(hours.to_f64(), Unit::Hours).map(Some);
        }
        let Some(parts) = amounts(&lower) else { return Ok(None) };
        let part = |(text, unit)| self.figure(cell, text)?.map(|n| convert(n, unit)).transpose();
        parts.into_iter().map(part).sum()
    }
}

/// The columns of durations. In a matrix of times, that is all of them.
fn time_columns(table: &Table) -> Vec<usize> {
    let single = [Role::Duration, Role::PieceTime].map(|role| table.column(role));
    let paired = table.pairs.iter().map(|pair| pair.1);
    single.into_iter().flatten().chain(paired).chain(table.matrix_times.iter().copied()).collect()
}

/// The mark that the file's numbers prove, unless they prove both.
pub(super) fn decimal_mark(tables: &[&Table]) -> Option<Decimal> {
    let mut proved = [false; 2];
    for table in tables {
        let roles =
            Role::MOMENTS.iter().chain(&[Role::Setup, Role::Actual, Role::Weight, Role::Quantity]);
        let mut columns = time_columns(table);
        columns.extend(roles.filter_map(|&role| table.column(role)));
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

fn which_unit(place: impl std::fmt::Display, why: String, other: Unit, what: &str) -> ImportError {
    let choice = |unit: Unit| Answer::Unit(unit).meaning(format!("{what} are in {}", unit.name()));
    doubt(place, why, format!("What unit are {what} in?"), vec![choice(Unit::Hours), choice(other)])
}
