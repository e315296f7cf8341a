//! How a file writes its values. Some cells settle what others leave open, so all are surveyed
//! before any is read.

mod dates;
mod lengths;
mod numbers;

use dates::Dates;
use jiff::civil::DateTime;
pub use lengths::which_unit;
use lengths::{TimeKind, TimeUnits};
use numbers::Numbers;

use crate::files::import::error::ImportError;
use crate::files::import::options::Options;
use crate::files::import::question::Answer;
use crate::files::import::report::Report;
use crate::files::import::source::Source;
use crate::files::import::tables::{Cell, Table};
use crate::files::import::vocabulary::{Role, Unit};
use crate::shop::dates::Written;
use crate::shop::{Shop, Time};

pub struct Notation {
    numbers: Numbers,
    dates: Dates,
    units: TimeUnits,
}

impl Notation {
    pub fn survey(
        source: Source,
        tables: &[&Table],
        report: &mut Report,
    ) -> Result<Self, ImportError> {
        let numbers = Numbers::survey(source.options, tables);
        let mut dates = Dates::survey(source.options, numbers, tables, report);
        dates.set_clock(source, tables, report)?;
        let units = TimeUnits::survey(source.options, numbers, &dates, tables, report);
        if let Some(mark) = numbers.decimal {
            report.settle(Answer::Decimal(mark));
        }
        if let Some(order) = dates.proved_order() {
            report.settle(Answer::DateOrder(order));
        }
        Ok(Self { numbers, dates, units })
    }

    /// For a table about a shop which exists already.
    pub fn in_shop(shop: &Shop, tables: &[&Table], report: &mut Report) -> Self {
        let options = Options::default();
        let numbers = Numbers::survey(&options, tables);
        let dates = Dates::survey(&options, numbers, tables, report).with_clock(shop.clock());
        Self { numbers, dates, units: TimeUnits::hours(numbers) }
    }

    /// When a dated shop's clock starts.
    pub fn start(&self) -> Option<DateTime> {
        self.dates.clock().map(|clock| clock.start())
    }

    /// When planning begins, which is after the clock's start if work started before it.
    pub fn planning_begins(&self) -> Time {
        self.dates.planning_begins()
    }

    /// The unit of the durations, if due dates that are plain numbers may have borrowed it.
    pub fn borrowed_unit(&self) -> Option<Unit> {
        if self.dates.are_present() { None } else { self.units.borrowed() }
    }

    /// Whether the durations are taken as hours only because nothing gives their unit.
    pub fn assumes_hours(&self) -> bool {
        self.units.assumes_hours()
    }

    /// A plain number, such as a weight.
    pub fn number(&self, cell: Cell) -> Result<f64, ImportError> {
        self.numbers.read(cell)
    }

    /// A length of time in the shop's unit, not yet rounded.
    pub fn length(&self, cell: Cell) -> Result<f64, ImportError> {
        self.amount(cell, TimeKind::Work)
    }

    /// The same for time that passes by the clock, of which a day has 24 hours.
    pub fn elapsed(&self, cell: Cell) -> Result<f64, ImportError> {
        self.amount(cell, TimeKind::Elapsed)
    }

    /// A length of work that is given in this unit, in the shop's.
    pub fn in_unit(&self, cell: Cell, number: f64, unit: Unit) -> Result<f64, ImportError> {
        self.units.convert(cell, number, unit, TimeKind::Work)
    }

    /// When a title says that the report was made.
    pub fn printed(&self, table: &Table) -> Option<DateTime> {
        self.dates.printed(table)
    }

    fn amount(&self, cell: Cell, measure: TimeKind) -> Result<f64, ImportError> {
        self.units.amount(cell, measure)?.ok_or_else(|| {
            cell.fault(format!("{} is not a time; write it like 1.5, 1:30 or 90 min", cell.shown()))
        })
    }

    /// A point in time. A date alone is the start of that day or, for a due date, its end.
    pub fn moment(&self, cell: Cell, role: Role) -> Result<Time, ImportError> {
        let refuse = |why: &str| Err(cell.fault(format!("{} {why}", cell.shown())));
        if let Some(clock) = self.dates.clock() {
            let is_arrival = matches!(role, Role::Release | Role::Known);
            if let Some(written) = self.written(cell, with_time_of_day(cell).trim())? {
                let time =
                    if role == Role::Due { clock.closing(written) } else { clock.opening(written) };
                // What arrived before the start is simply there at the start.
                return Ok(if is_arrival { time.max(Time::ZERO) } else { time });
            }
            let arrives_at_once = is_arrival && cell.text == "0";
            if (self.dates.are_present() && !arrives_at_once) || cell.text.contains(':') {
                return refuse("is not a date; write it like 2027-01-05 16:30");
            }
        }
        match self.units.amount(cell, TimeKind::Elapsed)? {
            Some(units) => Time::from_f64(units).map_err(|why| cell.fault(why)),
            None => refuse("is not a number or a date"),
        }
    }

    /// `None` means that the text, which is the cell's or a part of it, is not shaped like a date.
    pub fn written(&self, cell: Cell, text: &str) -> Result<Option<Written>, ImportError> {
        self.dates.written(cell, text)
    }
}

/// The cell's text, and then the time of day if that has a column of its own.
fn with_time_of_day(date: Cell) -> String {
    let column = date.row.table.times_of_day.of(date.column);
    let time = column.map_or("", |column| date.row.at(column).text);
    format!("{} {time}", date.text)
}
