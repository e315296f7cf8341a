//! Giving the shop its shifts, its holidays and the present.

use jiff::civil::Date;

use super::machines::MachineIds;
use crate::files::import::error::ImportError;
use crate::files::import::records::{CalendarRecord, Reading};
use crate::files::import::report::Report;
use crate::files::import::vocabulary::Role;
use crate::shop::{Edit, MachineId, Shop, Week};

/// `place` is for a fault that is in no cell.
pub fn add(
    calendar: CalendarRecord,
    place: &str,
    machine_ids: &MachineIds,
    shop: &mut Shop,
    report: &mut Report,
) {
    for shifts in calendar.shifts {
        report.keep(set_shifts(shifts, None, shop));
    }
    for shifts in calendar.machine_shifts {
        let name = shifts.cell.row.cell(Role::Machine);
        if let Some(machine) = name.and_then(|name| machine_ids.of(name)) {
            report.keep(set_shifts(shifts, Some(machine), shop));
        }
    }
    for holidays in calendar.holidays {
        report.keep(add_holidays(holidays, shop));
    }
    for start in calendar.starts {
        report.keep(start.value);
    }
    for Reading { cell, value } in calendar.nows {
        report.keep(value.and_then(|now| shop.set_now(now).map_err(|why| cell.fault(why))));
    }
    if calendar.planning_begins > shop.now() {
        report.keep(
            shop.set_now(calendar.planning_begins).map_err(|why| ImportError::new(place, why)),
        );
    }
}

fn set_shifts(
    shifts: Reading<Week>,
    machine: Option<MachineId>,
    shop: &mut Shop,
) -> Result<(), ImportError> {
    let cell = shifts.cell;
    let week = shifts.value?;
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

fn add_holidays(holidays: Reading<Vec<Date>>, shop: &mut Shop) -> Result<(), ImportError> {
    for date in holidays.value? {
        shop.apply(&Edit::Holiday(date)).map_err(|why| holidays.cell.fault(why))?;
    }
    Ok(())
}
