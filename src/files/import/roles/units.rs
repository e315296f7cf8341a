//! Columns that give each row's unit.

use crate::files::import::tables::{Table, unit_in};
use crate::files::import::vocabulary::values::{PLAIN_UNITS, is_among};
use crate::files::import::vocabulary::{Role, Unit, headers};

/// Finds a column of units for each column of lengths whose header has no unit.
pub fn take_unit_columns(table: &mut Table) {
    let units: Vec<_> =
        (0..table.headers.len()).filter(|&column| holds_units(table, column)).collect();
    let mut lengths: Vec<_> = table.length_columns().collect();
    lengths.extend(table.alternative_times.columns());
    lengths.extend(table.columns_with(Role::MachineTime));
    for length in lengths {
        if table.headers[length].unit.is_some() {
            continue;
        }
        let Some(column) = units_of(table, length, &units) else { continue };
        // A column that mixes units counts as one in hours.
        let shared = |a: Unit, b: Unit| if a == b { a } else { Unit::Hours };
        table.headers[length].unit = table.texts(column).filter_map(unit_in).reduce(shared);
        table.unit_columns.add(length, column);
    }
}

/// The column of units that is named after the column of lengths, or else the next, or else the
/// last.
fn units_of(table: &Table, length: usize, units: &[usize]) -> Option<usize> {
    let name = &table.headers[length].key;
    let named = units.iter().find(|&&it| !name.is_empty() && table.headers[it].key.contains(name));
    let next = units.iter().find(|&&column| column > length);
    named.or(next).or(units.last()).copied()
}

fn holds_units(table: &Table, column: usize) -> bool {
    if !table.is_unassigned(column) {
        return false;
    }
    let mut texts = table.texts(column);
    if table.headers[column].matches(headers::UNIT_COLUMN) {
        // Alone, these are as likely to be a quantity's metres or units.
        return texts.any(|text| unit_in(text).is_some() && !is_among(&["m", "u"], text));
    }
    // Under any other header only plain words count: `Std` may be a grade, and `Day` a shift.
    table.is_filled(column) && texts.all(|text| is_among(PLAIN_UNITS, text))
}
