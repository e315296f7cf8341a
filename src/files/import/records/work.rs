//! How long a step takes on a machine, and how much of that is still to do.

use super::agreement::Stated;
use super::route_cells::OptionCells;
use super::vendors::Vendors;
use crate::files::import::error::ImportError;
use crate::files::import::header::Header;
use crate::files::import::notation::Notation;
use crate::files::import::roles::is_nothing;
use crate::files::import::tables::{Cell, Row};
use crate::files::import::vocabulary::values::{TIME_BASES, is_among};
use crate::files::import::vocabulary::{Role, Unit, headers};
use crate::shop::{Shop, Time};

/// The pieces that go through a step.
#[derive(Clone, Copy)]
pub struct StepPieces {
    pub pieces: f64,
    /// The share of them that is still to be made, from 0 to 1.
    pub left: f64,
    /// Whether any were made at this very step, which is then set up.
    pub is_begun: bool,
}

impl StepPieces {
    /// For a job with no quantity.
    pub const WHOLE: Self = Self { pieces: 1.0, left: 1.0, is_begun: false };
}

#[derive(Clone, Copy, Default, PartialEq)]
pub struct SetupAndRun {
    pub setup: Time,
    /// For all the pieces, without the setup.
    pub run: Time,
}

/// A step's work in all, and the part of it that is to be planned.
#[derive(Clone, Copy, Default)]
pub struct OptionWork {
    pub whole: SetupAndRun,
    pub left: SetupAndRun,
}

pub struct WorkReader<'a> {
    pub notation: &'a Notation,
    pub vendors: &'a Vendors,
    /// An empty shop, which knows the times that one with this clock can hold.
    pub limits: Shop,
}

impl WorkReader<'_> {
    pub fn load(&self, option: OptionCells, lot: StepPieces) -> Result<OptionWork, ImportError> {
        let row = option.machine.row;
        if self.vendors.includes(option.machine)
            && let Some(lead) = lead(row)
        {
            // Part of a lot is away as long as all of it.
            let whole =
                SetupAndRun { setup: Time::ZERO, run: self.elapsed(lead, "the lead time")? };
            return Ok(OptionWork { whole, left: whole });
        }
        let whole = self.whole(option, lot.pieces)?;
        let left = match row.value(Role::Remaining) {
            Some(cell) if cell.column == option.time.column => whole,
            Some(cell) => self.remaining(cell, whole)?,
            None => SetupAndRun {
                setup: if lot.is_begun { Time::ZERO } else { whole.setup },
                run: scaled(whole.run, lot.left),
            },
        };
        Ok(OptionWork { whole, left })
    }

    fn whole(&self, option: OptionCells, pieces: f64) -> Result<SetupAndRun, ImportError> {
        let OptionCells { time, .. } = option;
        let table = time.row.table;
        let is_outside = time.is_blank() && lead(time.row).is_some();
        let run = if is_outside { Time::ZERO } else { self.run(time, pieces)? };
        let setup = option.setup().map(|cell| self.length(cell, "the setup")).transpose()?;
        let setup = setup.unwrap_or_default();
        if table.column(Role::Remaining) == Some(time.column) && !is_run_alone(time) {
            // The only time is what remains, and that includes whatever remains of the setup.
            let setup = setup.min(run);
            return Ok(SetupAndRun { setup, run: run - setup });
        }
        if !table.durations_include_setups {
            return Ok(SetupAndRun { setup, run });
        }
        if run < setup {
            return Err(time.fault("the total is less than the setup in it"));
        }
        Ok(SetupAndRun { setup, run: run - setup })
    }

    /// The time for all the pieces, rounded only then.
    fn run(&self, cell: Cell, pieces: f64) -> Result<Time, ImportError> {
        const WHAT: &str = "the duration";
        if cell.text.is_empty() {
            return Err(cell.fault(format!("{WHAT} is missing")));
        }
        let row = cell.row;
        let basis = row.value(Role::Basis).map(basis).transpose()?;
        // A basis such as `Min/Part` stands in for the header, for this row.
        let role = match &basis {
            Some(basis) => basis.role(),
            None => row.table.time_column().and_then(|column| row.table.role_at(column)),
        };
        let header = basis.as_ref().or(cell.header());
        let unit = header.and_then(|header| header.unit).unwrap_or(Unit::Hours);
        if role == Some(Role::Rate) {
            let each = self.notation.in_unit(cell, period(self.notation.number(cell)?), unit)?;
            return self.checked(cell, WHAT, each * pieces);
        }
        let mut length = match basis {
            Some(_) => self.notation.in_unit(cell, self.notation.number(cell)?, unit)?,
            None => self.notation.length(cell)?,
        };
        if role == Some(Role::PieceTime) {
            length *= pieces / self.base(row, header)?;
        }
        self.checked(cell, WHAT, length)
    }

    /// How many pieces a piece time is for. Exports write 0 where that is not set.
    fn base(&self, row: Row, header: Option<&Header>) -> Result<f64, ImportError> {
        match row.value(Role::Base).map(|cell| self.notation.number(cell)).transpose()? {
            Some(base) if base != 0.0 => Ok(base),
            _ => Ok(header.and_then(|header| header.pieces).unwrap_or(1.0)),
        }
    }

    /// Divides a remaining time into setup and run. Work that is done comes off the setup first.
    fn remaining(&self, cell: Cell, whole: SetupAndRun) -> Result<SetupAndRun, ImportError> {
        // An overrun shows as less than nothing.
        let amount = self.notation.length(cell)?.max(0.0);
        let left = self.checked(cell, "the remaining time", amount)?;
        if left < whole.run {
            return Ok(SetupAndRun { setup: Time::ZERO, run: left });
        }
        if is_run_alone(cell) || left == whole.run {
            return Ok(SetupAndRun { setup: whole.setup, run: left });
        }
        let setup = whole.setup.min(left - whole.run);
        Ok(SetupAndRun { setup, run: left - setup })
    }

    /// The sum of the row's waits, with a lead time that is no vendor's.
    pub fn wait<'c>(
        &self,
        option: OptionCells<'c>,
    ) -> Result<Option<Stated<'c, Time>>, ImportError> {
        let row = option.machine.row;
        let lead = if self.vendors.includes(option.machine) { None } else { lead(row) };
        let mut sum = None;
        for cell in row.values(Role::Wait).chain(lead) {
            let wait = self.elapsed(cell, "the wait")?;
            sum.get_or_insert(Stated { cell, value: Time::ZERO }).value += wait;
        }
        Ok(sum)
    }

    pub fn length(&self, cell: Cell, what: &str) -> Result<Time, ImportError> {
        self.checked(cell, what, self.notation.length(cell)?)
    }

    fn elapsed(&self, cell: Cell, what: &str) -> Result<Time, ImportError> {
        self.checked(cell, what, self.notation.elapsed(cell)?)
    }

    fn checked(&self, cell: Cell, what: &str, length: f64) -> Result<Time, ImportError> {
        let time = Time::from_f64(length).map_err(|why| cell.fault(why))?;
        self.limits.check_time(what, time).map_err(|why| cell.fault(why))?;
        Ok(time)
    }
}

fn lead(row: Row<'_>) -> Option<Cell<'_>> {
    row.value(Role::Lead).filter(|cell| !is_nothing(cell.text))
}

fn is_run_alone(cell: Cell) -> bool {
    cell.header().is_some_and(|header| header.matches(headers::RUN_ALONE))
}

fn scaled(time: Time, share: f64) -> Time {
    if share == 1.0 { time } else { Time::nearest(time.to_f64() * share) }
}

/// The time for one piece. A step that is all setup has the rate 0.
fn period(rate: f64) -> f64 {
    if rate == 0.0 { 0.0 } else { 1.0 / rate }
}

/// `Min/Part` or `PH`, as the header that it stands in for.
fn basis(cell: Cell) -> Result<Header, ImportError> {
    let spelt = TIME_BASES.iter().find(|(codes, _)| is_among(codes, cell.text));
    let header = Header::of(spelt.map_or(cell.text, |&(_, words)| words));
    let is_time = matches!(header.role(), Some(Role::Duration | Role::PieceTime | Role::Rate));
    if is_time && header.unit.is_some() {
        return Ok(header);
    }
    Err(cell.fault(format!(
        "{} does not say what a time is; write min/part, parts/hr or hours",
        cell.shown()
    )))
}
