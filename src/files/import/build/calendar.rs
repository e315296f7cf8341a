//! Giving the shop its shifts, its holidays and the present.

use std::collections::HashSet;

use jiff::civil::Date;

use super::machines::ResourceNames;
use crate::files::import::error::ImportError;
use crate::files::import::records::{CalendarRecord, CalendarValue};
use crate::files::import::report::Report;
use crate::files::import::tables::Cell;
use crate::shop::{Edit, MachineId, Resource, Shop, Week};

/// `place` is for a fault that is in no cell.
pub fn add(
    calendar: CalendarRecord,
    place: &str,
    names: &ResourceNames,
    shop: &mut Shop,
    report: &mut Report,
) {
    for shifts in calendar.shifts {
        report.keep(shifts.value.and_then(|week| set_shifts(shifts.cell, week, None, shop)));
    }
    add_machine_shifts(calendar.machine_shifts, names, shop, report);
    for holidays in calendar.holidays {
        report.keep(add_holidays(holidays, shop));
    }
    for start in calendar.starts {
        report.keep(start.value);
    }
    for CalendarValue { cell, value } in calendar.nows {
        let now = value.map(|now| now.max(calendar.planning_begins));
        report.keep(now.and_then(|now| shop.set_now(now).map_err(|why| cell.fault(why))));
    }
    if calendar.planning_begins > shop.now() {
        let moved = shop.set_now(calendar.planning_begins);
        report.keep(moved.map_err(|why| ImportError::new(place, why)));
    }
}

/// A vendor's days are the calendar's, whatever hours the shop has or is given later.
pub fn keep_open(vendors: &[Cell], names: &ResourceNames, shop: &mut Shop, report: &mut Report) {
    if shop.clock().is_none() {
        return;
    }
    let Ok(always) = "daily 00:00-24:00".parse::<Week>() else { return };
    for &vendor in vendors {
        for machine in names.machines(vendor, shop).unwrap_or_default() {
            let shifts = Edit::Shifts(Some(machine), Some(always.clone()));
            report.keep(shop.apply(&shifts).map_err(|why| vendor.fault(why)));
        }
    }
}

/// A centre's hours are those of each member that has none of its own.
fn add_machine_shifts(
    mut hours: Vec<CalendarValue<Week>>,
    names: &ResourceNames,
    shop: &mut Shop,
    report: &mut Report,
) {
    let subject = |cell: Cell| names.subject_of(cell.row);
    let is_for_one = |cell: Cell| matches!(subject(cell), Some([Resource::Machine(_)]));
    hours.sort_by_cached_key(|it| !is_for_one(it.cell));
    let mut with_own = HashSet::new();
    for CalendarValue { cell, value } in hours {
        let Some(resources) = subject(cell) else {
            // After a fault, the machine may be missing only because of that.
            if !report.has_faults() {
                report.fault(cell.fault("these hours need one machine or centre in their row"));
            }
            continue;
        };
        let Some(week) = report.keep(value) else { continue };
        let mut machines: Vec<_> = resources.iter().flat_map(|&it| shop.members(it)).collect();
        if is_for_one(cell) {
            with_own.extend(machines.iter().copied());
        } else {
            machines.retain(|machine| !with_own.contains(machine));
        }
        for machine in machines {
            report.keep(set_shifts(cell, week.clone(), Some(machine), shop));
        }
    }
}

fn set_shifts(
    cell: Cell,
    week: Week,
    machine: Option<MachineId>,
    shop: &mut Shop,
) -> Result<(), ImportError> {
    match machine.map_or(shop.shifts(), |machine| shop.machine(machine).shifts.as_ref()) {
        Some(earlier) if *earlier == week => Ok(()),
        Some(earlier) => {
            let hint = "; for each machine's own hours, add --column machine-shifts=HEADER";
            let hint = if machine.is_none() { hint } else { "" };
            Err(cell.fault(format!("an earlier row gives other shifts, \"{earlier}\"{hint}")))
        }
        None => shop.apply(&Edit::Shifts(machine, Some(week))).map_err(|why| cell.fault(why)),
    }
}

fn add_holidays(holidays: CalendarValue<Vec<Date>>, shop: &mut Shop) -> Result<(), ImportError> {
    for date in holidays.value? {
        shop.apply(&Edit::Holiday(date)).map_err(|why| holidays.cell.fault(why))?;
    }
    Ok(())
}
