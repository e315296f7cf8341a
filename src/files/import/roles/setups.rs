//! The columns of what comes before and after a step's run: setups, families and waits.

use super::contents::is_nothing;
use crate::files::import::claim::NumberedRole;
use crate::files::import::tables::{Companions, Table};
use crate::files::import::text;
use crate::files::import::vocabulary::Role;

/// A step's wait is the sum of these, such as a time to cool and a time to move.
pub fn take_waits(table: &mut Table) {
    for column in 0..table.headers.len() {
        let is_time = |text: &str| !is_nothing(text) && text::has_digit(text);
        if table.headers[column].role() == Some(Role::Wait)
            && table.is_unassigned(column)
            && table.texts(column).any(is_time)
        {
            table.assign(Role::Wait, column);
        }
    }
}

/// `Setup 2` belongs to `Machine 2`, and `Alt. setup` to `Alt. machine`.
pub fn take_own_setups(table: &mut Table) {
    let columns = || 0..table.headers.len();
    let mut own = Companions::default();
    for setup in columns().filter(|&column| !table.is_mapped_column(column)) {
        let Some(NumberedRole { role: Role::Setup, number }) = table.headers[setup].numbered else {
            continue;
        };
        let its_machine = Some(NumberedRole { role: Role::Machine, number });
        if let Some(machine) = columns().find(|&it| table.headers[it].numbered == its_machine) {
            own.add(machine, setup);
        }
    }
    let headers = &table.headers;
    let of_alternatives =
        |role| columns().filter(move |&it| headers[it].of_alternative == Some(role));
    for (machine, setup) in of_alternatives(Role::Machine).zip(of_alternatives(Role::Setup)) {
        if !table.is_mapped_column(setup) {
            own.add(machine, setup);
        }
    }
    for setup in own.columns() {
        table.clear_column(setup);
    }
    table.own_setups = own;
}
