//! When and where a step has run.

use super::route::{OptionCells, Step};
use crate::files::import::error::ImportError;
use crate::files::import::notation::Notation;
use crate::files::import::question::Answer;
use crate::files::import::tables::{Cell, Row};
use crate::files::import::vocabulary::Role;
use crate::shop::Time;

pub struct ProgressRecord<'a> {
    pub row: Row<'a>,
    /// A machine or, where the table does not say which of its machines, a centre.
    pub machine: Cell<'a>,
    pub start: Time,
    pub end: Option<Time>,
}

/// Of a step's rows, the one that carries the progress is where it ran, unless a cell says where.
pub fn read<'a>(
    step: &Step<'a>,
    notation: &Notation,
) -> Result<Option<ProgressRecord<'a>>, ImportError> {
    let ran_on = step.rows().find_map(|row| row.value(Role::RanOn));
    let mut found: Option<ProgressRecord> = None;
    for options in step.by_row() {
        let row = options[0].machine.row;
        let Some((start, end)) = times(row, notation)? else { continue };
        let machine = match (row.value(Role::RanOn).or(ran_on), options) {
            (Some(machine), _) | (None, &[OptionCells { machine, .. }]) => machine,
            _ => return Err(row.fault("this step has started; say where in a column \"ran on\"")),
        };
        let record = ProgressRecord { row, machine, start, end };
        match &found {
            None => found = Some(record),
            Some(first) => check_agreement(first, &record)?,
        }
    }
    Ok(found)
}

fn times(row: Row, notation: &Notation) -> Result<Option<(Time, Option<Time>)>, ImportError> {
    let moment = |role| row.value(role).map(|cell| notation.moment(cell, role)).transpose();
    let start = moment(Role::ActualStart)?;
    let end = moment(Role::ActualEnd)?;
    if start.is_none()
        && let Some(cell) = row.value(Role::ActualEnd)
    {
        let ignore = Answer::column(None, &row.table.flag_name(cell.column));
        let why = format!("this end has no actual start; fill that in, or add {ignore}");
        return Err(cell.fault(why));
    }
    Ok(start.map(|start| (start, end)))
}

fn check_agreement(first: &ProgressRecord, other: &ProgressRecord) -> Result<(), ImportError> {
    let is_same_time = first.start == other.start && first.end == other.end;
    if is_same_time && first.machine.key() == other.machine.key() {
        return Ok(());
    }
    let place = first.row.seen_from(other.row);
    Err(other.row.fault(format!(
        "this step has progress here and on {place}; leave it on the row of the machine that ran it"
    )))
}
