//! Values that may stand on one of several rows or on all, but must agree.

use super::orders::JobCells;
use super::route_cells::{OptionCells, StepCells};
use crate::files::import::error::ImportError;
use crate::files::import::report::Report;
use crate::files::import::tables::Cell;
use crate::files::import::vocabulary::Role;

/// A value, and the cell that gives it.
#[derive(Clone, Copy)]
pub struct Stated<'a, T> {
    pub cell: Cell<'a>,
    pub value: T,
}

/// A value that any of a step's rows may give, but on which they must agree. `read` is given the
/// first option of each row.
pub fn shared<'a, T: PartialEq>(
    step: &StepCells<'a>,
    what: &str,
    read: impl Fn(OptionCells<'a>) -> Result<Option<Stated<'a, T>>, ImportError>,
) -> Result<Option<T>, ImportError> {
    let mut shared = None;
    for options in step.by_row() {
        let Some(Stated { cell, value }) = read(options[0])? else { continue };
        if shared.as_ref().is_some_and(|earlier| *earlier != value) {
            return Err(cell.fault(format!("an earlier row gives this step another {what}")));
        }
        shared = Some(value);
    }
    Ok(shared)
}

pub fn family<'a>(step: &StepCells<'a>) -> Result<Option<Cell<'a>>, ImportError> {
    let key = |cell: Cell<'a>| Stated { cell, value: cell.key() };
    shared(step, "family", |option| Ok(option.machine.row.value(Role::Family).map(key)))?;
    Ok(step.rows().find_map(|row| row.value(Role::Family)))
}

/// The family that the job as a whole gives to every step that has none of its own.
pub fn family_of_order<'a>(order: &JobCells<'a>, report: &mut Report) -> Option<Cell<'a>> {
    if order.rows.iter().all(|row| row.value(Role::Family).is_none()) {
        return None;
    }
    let without_steps = JobCells { rows: order.rows_without_steps().collect(), ..*order };
    agreed_name(&without_steps, Role::Family, "families", report)
}

/// The first cell of a word on which a job's rows must agree, in any letter case.
pub fn agreed_name<'a>(
    order: &JobCells<'a>,
    role: Role,
    plural: &str,
    report: &mut Report,
) -> Option<Cell<'a>> {
    Some(agreed(order, role, plural, |cell| Ok(cell.key()), report)?.cell)
}

/// A value that any of a job's rows may give, but on which they must agree.
pub fn agreed<'a, T: PartialEq>(
    order: &JobCells<'a>,
    role: Role,
    plural: &str,
    read: impl Fn(Cell<'a>) -> Result<T, ImportError>,
    report: &mut Report,
) -> Option<Stated<'a, T>> {
    let mut values = stated(order, role, read, report).into_iter();
    let first = values.next()?;
    if let Some(other) = values.next() {
        report.fault(other.cell.fault(disagreement(order, plural, first.cell, other.cell)));
    }
    Some(first)
}

/// The first value that a job's rows give, and then those that differ from it.
pub fn stated<'a, T: PartialEq>(
    order: &JobCells<'a>,
    role: Role,
    read: impl Fn(Cell<'a>) -> Result<T, ImportError>,
    report: &mut Report,
) -> Vec<Stated<'a, T>> {
    let mut values = Vec::<Stated<T>>::new();
    let mut last = "";
    for cell in order.rows.iter().filter_map(|row| row.value(role)) {
        // Equal texts are equal values, unless another column holds their times of day.
        if cell.text == last && cell.row.table.times_of_day.is_empty() {
            continue;
        }
        last = cell.text;
        let Some(value) = report.keep(read(cell).map_err(|fault| fault.about(order.name))) else {
            break;
        };
        if values.first().is_none_or(|first| first.value != value) {
            values.push(Stated { cell, value });
        }
    }
    values
}

pub fn disagreement(order: &JobCells, plural: &str, first: Cell, other: Cell) -> String {
    let here = other.shown();
    let there = first.shown();
    let place = first.row.seen_from(other.row);
    format!("job {} has two {plural}: {here} here and {there} on {place}", order.name)
}
