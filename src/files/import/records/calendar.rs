//! What a table can say of the shop itself: its shifts, its holidays and the present.

use jiff::civil::Date;

use crate::files::import::error::ImportError;
use crate::files::import::notation::Notation;
use crate::files::import::roles::Layout;
use crate::files::import::tables::{Cell, values};
use crate::files::import::vocabulary::Role;
use crate::shop::{Time, Week};

/// A cell's value, or its fault. That is not yet reported, so that it is listed in its turn among
/// those which the shop finds.
pub struct Reading<'a, T> {
    pub cell: Cell<'a>,
    pub value: Result<T, ImportError>,
}

pub struct CalendarRecord<'a> {
    pub shifts: Vec<Reading<'a, Week>>,
    /// For the machine of the cell's row.
    pub machine_shifts: Vec<Reading<'a, Week>>,
    pub holidays: Vec<Reading<'a, Vec<Date>>>,
    /// These have set the clock already.
    pub starts: Vec<Reading<'a, Time>>,
    pub nows: Vec<Reading<'a, Time>>,
    pub planning_begins: Time,
}

impl<'a> CalendarRecord<'a> {
    pub fn read(layout: &'a Layout, notation: &Notation) -> Self {
        let week = |cell: Cell| cell.text.parse().map_err(|why| cell.fault(why));
        Self {
            shifts: readings(layout, &[Role::Shifts], week),
            machine_shifts: readings(layout, &[Role::MachineShifts], week),
            holidays: readings(layout, &[Role::Holidays], |cell| holidays(cell, notation)),
            starts: readings(layout, &[Role::ShopStart], |cell| {
                notation.moment(cell, Role::ShopStart)
            }),
            nows: readings(layout, &[Role::Now], |cell| notation.moment(cell, Role::Now)),
            planning_begins: notation.planning_begins(),
        }
    }
}

fn readings<'a, T>(
    layout: &'a Layout,
    roles: &'a [Role],
    read: impl Fn(Cell) -> Result<T, ImportError>,
) -> Vec<Reading<'a, T>> {
    values(&layout.tables(), roles).map(|cell| Reading { cell, value: read(cell) }).collect()
}

/// One date in any spelling, or several that have no spaces in them.
fn holidays(cell: Cell, notation: &Notation) -> Result<Vec<Date>, ImportError> {
    if let Some(written) = notation.written(cell, cell.text)? {
        return Ok(vec![written.date]);
    }
    let date = |text| match notation.written(cell, text)? {
        Some(written) => Ok(written.date),
        None => Err(cell.fault(format!("{} is not a date", cell.shown()))),
    };
    cell.text.split([' ', ',', ';']).filter(|text| !text.is_empty()).map(date).collect()
}
