//! What a table can say of the shop itself: its shifts, its holidays and the present.

use jiff::civil::Date;

use super::shifts::{HoursTables, WeeklyHours};
use crate::files::import::error::ImportError;
use crate::files::import::notation::Notation;
use crate::files::import::report::Report;
use crate::files::import::roles::Layout;
use crate::files::import::tables::{Cell, values};
use crate::files::import::vocabulary::Role;
use crate::files::import::warning::Warning;
use crate::shop::{Time, Week};

/// A cell's value, or its fault. That is not yet reported, so that it is listed in its turn among
/// those which the shop finds.
pub struct CalendarValue<'a, T> {
    pub cell: Cell<'a>,
    pub value: Result<T, ImportError>,
}

pub struct CalendarRecord<'a> {
    pub shifts: Vec<CalendarValue<'a, Week>>,
    /// For the machine of the cell's row.
    pub machine_shifts: Vec<CalendarValue<'a, Week>>,
    pub holidays: Vec<CalendarValue<'a, Vec<Date>>>,
    /// The clock has been set from these already. They are kept for their faults.
    pub starts: Vec<CalendarValue<'a, Time>>,
    pub nows: Vec<CalendarValue<'a, Time>>,
    pub planning_begins: Time,
}

impl<'a> CalendarRecord<'a> {
    pub fn read(layout: &'a Layout, notation: &Notation, report: &mut Report) -> Self {
        let start = notation.start().unwrap_or_default();
        let usual_start =
            u32::from(start.hour().unsigned_abs()) * 60 + u32::from(start.minute().unsigned_abs());
        let tables = HoursTables::read(layout, usual_start, report);
        let week = |cell: Cell| tables.week_in(cell);
        let mut calendar = Self {
            shifts: values_of(layout, &[Role::Shifts], week),
            machine_shifts: values_of(layout, &[Role::MachineShifts], week),
            holidays: values_of(layout, &[Role::Holidays], |cell| holidays(cell, notation)),
            starts: values_of(layout, &[Role::ShopStart], |cell| {
                notation.moment(cell, Role::ShopStart)
            }),
            nows: values_of(layout, &[Role::Now], |cell| notation.moment(cell, Role::Now)),
            planning_begins: notation.planning_begins(),
        };
        calendar.add_weekly_hours(&tables);
        if notation.start().is_none()
            && let Some(first) = tables.of_shop.iter().chain(&tables.of_machines).next()
        {
            let why =
                "these hours were not used, since the shop has no dates; --start gives it some";
            report.warn(Warning::new(first.cell.row.table.sheet.place(), why));
            calendar.shifts.clear();
            calendar.machine_shifts.clear();
        }
        calendar
    }

    /// Shifts that no machine names are the whole shop's.
    fn add_weekly_hours(&mut self, tables: &HoursTables<'a>) {
        let week =
            |hours: &WeeklyHours<'a>| CalendarValue { cell: hours.cell, value: hours.week() };
        if self.shifts.is_empty() && self.machine_shifts.is_empty() {
            self.shifts.extend(tables.of_shop.as_ref().map(week));
        }
        self.machine_shifts.extend(tables.of_machines.iter().map(week));
    }

    /// The present, as far as the flags and the cells say.
    pub fn now(&self) -> Time {
        let stated = self.nows.iter().filter_map(|now| now.value.as_ref().ok());
        stated.copied().fold(self.planning_begins, Time::max)
    }
}

fn values_of<'a, T>(
    layout: &'a Layout,
    roles: &'a [Role],
    read: impl Fn(Cell) -> Result<T, ImportError>,
) -> Vec<CalendarValue<'a, T>> {
    values(&layout.tables(), roles).map(|cell| CalendarValue { cell, value: read(cell) }).collect()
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
