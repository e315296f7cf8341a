//! How a file writes its values. Some cells settle what others leave open, so all are surveyed
//! before any is read.

mod amounts;
mod moments;

use amounts::decimal_mark;

use super::{Cell, Decimal, Role, Table, Unit};
use crate::files::import::{ImportError, Options, Report, Source};
use crate::shop::dates::DateOrder;
use crate::shop::{Clock, Shop, Time};

pub struct Notation {
    decimal: Option<Decimal>,
    /// The orders that every date so far allows.
    orders: Vec<DateOrder>,
    stated_order: Option<DateOrder>,
    has_dates: bool,
    clock: Option<Clock>,
    /// When planning begins, which is after the clock's start if work started before it.
    pub(super) begins: Time,
    /// The unit of a number that has none, and of the shop.
    bare_unit: Unit,
    shop_unit: Unit,
    /// Whether a column without a unit has borrowed that of the durations.
    borrows_unit: bool,
}

fn cells<'a>(tables: &[&'a Table], roles: &'a [Role]) -> impl Iterator<Item = Cell<'a>> {
    tables
        .iter()
        .flat_map(move |table| {
            let columns: Vec<usize> = roles.iter().filter_map(|&role| table.column(role)).collect();
            columns.into_iter().flat_map(|column| table.rows().map(move |row| row.at(column)))
        })
        .filter(|cell| !cell.is_blank())
}

impl Notation {
    /// For a table that speaks of a shop which exists already.
    pub fn in_shop(shop: &Shop, tables: &[&Table], report: &mut Report) -> Self {
        let mut this = Self::of_numbers_and_dates(&Options::default(), tables, report);
        this.clock = shop.clock();
        this
    }

    pub(super) fn survey(
        source: Source,
        tables: &[&Table],
        report: &mut Report,
    ) -> Result<Self, ImportError> {
        let mut this = Self::of_numbers_and_dates(source.options, tables, report);
        this.set_clock(source, tables, report)?;
        this.set_units(source.options, tables, report);
        Ok(this)
    }

    fn of_numbers_and_dates(options: &Options, tables: &[&Table], report: &mut Report) -> Self {
        let mut this = Self {
            decimal: options.decimal.or_else(|| decimal_mark(tables)),
            orders: vec![DateOrder::Dmy, DateOrder::Mdy, DateOrder::Ymd],
            stated_order: options.date_order,
            has_dates: false,
            clock: None,
            begins: Time::ZERO,
            bare_unit: Unit::Hours,
            shop_unit: Unit::Hours,
            borrows_unit: false,
        };
        this.survey_dates(tables, report);
        this
    }

    pub(super) fn clock(&self) -> Option<Clock> {
        self.clock
    }
}
