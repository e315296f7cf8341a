//! Columns that give each row's unit.

use crate::files::import::tables::{Table, unit_in};
use crate::files::import::vocabulary::{Role, Unit, any_fits, headers};

/// A column of lengths whose header has no unit takes the next column of units, or the last.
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
        let next = units.iter().find(|&&column| column > length);
        let Some(&column) = next.or(units.last()) else { continue };
        let shared = |a: Unit, b: Unit| if a == b { a } else { Unit::Hours };
        table.headers[length].unit = table.texts(column).filter_map(unit_in).reduce(shared);
        table.unit_columns.push((length, column));
    }
}

fn holds_units(table: &Table, column: usize) -> bool {
    // `M` alone is as likely to be a quantity's metres.
    let is_time = |text: &str| unit_in(text).is_some() && !text.eq_ignore_ascii_case("m");
    any_fits(headers::UNIT_COLUMN, &table.headers[column].key)
        && table.is_free(column)
        && table.texts(column).any(is_time)
}
