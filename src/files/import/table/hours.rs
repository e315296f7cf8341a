//! What a table can say of the shop itself: its shifts, its holidays and the present.

use super::layout::Layout;
use super::machines::Machines;
use super::{Cell, Notation, Role};
use crate::files::import::{ImportError, Report};
use crate::shop::{Edit, MachineId, Shop, Week};

pub fn add(
    layout: &Layout,
    notation: &Notation,
    machines: &Machines,
    shop: &mut Shop,
    report: &mut Report,
) {
    let tables = layout.tables();
    let cells =
        |role| tables.iter().flat_map(|table| table.rows()).filter_map(move |row| row.value(role));
    for cell in cells(Role::Shifts) {
        report.keep(set_shifts(cell, None, shop));
    }
    for cell in cells(Role::MachineShifts) {
        if let Some(machine) = cell.row.cell(Role::Machine).and_then(|name| machines.of(name)) {
            report.keep(set_shifts(cell, Some(machine), shop));
        }
    }
    for cell in cells(Role::Holidays) {
        report.keep(add_holidays(cell, notation, shop));
    }
    for cell in cells(Role::ShopStart) {
        report.keep(notation.moment(cell, Role::ShopStart));
    }
    for cell in cells(Role::Now) {
        let now = notation.moment(cell, Role::Now);
        report.keep(now.and_then(|now| shop.set_now(now).map_err(|why| cell.fault(why))));
    }
    if notation.begins > shop.now() {
        let place = layout.operations.sheet.place();
        report.keep(shop.set_now(notation.begins).map_err(|why| ImportError::new(place, why)));
    }
}

fn set_shifts(cell: Cell, machine: Option<MachineId>, shop: &mut Shop) -> Result<(), ImportError> {
    let week: Week = cell.text.parse().map_err(|why| cell.fault(why))?;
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

/// One date in any spelling, or several that have no spaces in them.
fn add_holidays(cell: Cell, notation: &Notation, shop: &mut Shop) -> Result<(), ImportError> {
    let texts = match notation.written(cell, cell.text)? {
        Some(_) => vec![cell.text],
        None => cell.text.split([' ', ',', ';']).filter(|text| !text.is_empty()).collect(),
    };
    for text in texts {
        let written = notation.written(cell, text)?;
        let written =
            written.ok_or_else(|| cell.fault(format!("{} is not a date", cell.shown())))?;
        shop.apply(&Edit::Holiday(written.date)).map_err(|why| cell.fault(why))?;
    }
    Ok(())
}
