//! Columns that give each row's unit.

use crate::files::import::tables::{Table, unit_in};
use crate::files::import::vocabulary::values::{PLAIN_UNITS, is_among};
use crate::files::import::vocabulary::{Role, Unit, any_fits, headers};

/// A column of lengths whose header has no unit takes the column of units that is named after it,
/// or else the next, or else the last.
pub fn take_unit_columns(table: &mut Table) {
    let units: Vec<_> =
        (0..table.headers.len()).filter(|&column| holds_units(table, column)).collect();
    let mut lengths: Vec<_> = table.length_columns().collect();
    lengths.extend(table.alternative_times.iter().map(|&(_, time)| time));
    lengths.extend(table.columns_with(Role::MachineTime));
    for length in lengths {
        if table.headers[length].unit.is_some() {
            continue;
        }
        let name = &table.headers[length].key;
        let is_its = |&&it: &&usize| !name.is_empty() && table.headers[it].key.contains(name);
        let next = units.iter().find(|&&column| column > length);
        let Some(&column) = units.iter().find(is_its).or(next).or(units.last()) else { continue };
        let shared = |a: Unit, b: Unit| if a == b { a } else { Unit::Hours };
        table.headers[length].unit = table.texts(column).filter_map(unit_in).reduce(shared);
        table.unit_columns.push((length, column));
    }
}

fn holds_units(table: &Table, column: usize) -> bool {
    if !table.is_free(column) {
        return false;
    }
    let mut texts = table.texts(column);
    if any_fits(headers::UNIT_COLUMN, &table.headers[column].key) {
        // Alone, these are as likely to be a quantity's metres or units.
        return texts.any(|text| unit_in(text).is_some() && !is_among(&["m", "u"], text));
    }
    // Under any other header only plain words count: `Std` may be a grade, and `Day` a shift.
    table.is_filled(column) && texts.all(|text| is_among(PLAIN_UNITS, text))
}
