//! The columns of what comes before and after a step's run: setups, families and waits.

use crate::files::import::figure::Figure;
use crate::files::import::tables::Table;
use crate::files::import::vocabulary::Role;

/// Whether a cell says that there is none of something.
pub fn is_nil(text: &str) -> bool {
    matches!(Figure::of(text), Some(Figure::Clear(0.0, _)))
        || !text.contains(|c: char| c != '0' && c.is_alphanumeric())
}

/// A step's wait is the sum of these, such as a time to cool and a time to move.
pub fn take_waits(table: &mut Table) {
    for column in 0..table.headers.len() {
        let is_time = |text: &str| !is_nil(text) && text.contains(|c: char| c.is_ascii_digit());
        if table.headers[column].role() == Some(Role::Wait)
            && table.is_free(column)
            && table.texts(column).any(is_time)
        {
            table.give(Role::Wait, column);
        }
    }
}

/// `Setup 2` belongs to `Machine 2`, and `Alt. setup` to `Alt. machine`.
pub fn take_own_setups(table: &mut Table) {
    let headers = &table.headers;
    let columns = || 0..headers.len();
    let is_open = |&column: &usize| !table.mapped.contains(&column);
    let mut own = Vec::new();
    for setup in columns().filter(is_open) {
        let Some((Role::Setup, number)) = headers[setup].numbered else { continue };
        let is_its = |&it: &usize| headers[it].numbered == Some((Role::Machine, number));
        own.extend(columns().find(is_its).map(|machine| (machine, setup)));
    }
    let others = |role| columns().filter(move |&it| headers[it].of_alternative == Some(role));
    own.extend(others(Role::Machine).zip(others(Role::Setup)).filter(|(_, setup)| is_open(setup)));
    for &(_, setup) in &own {
        table.clear_column(setup);
    }
    table.own_setups = own;
}
