//! How far a step has come and, where the table says so, when and where it ran.

use super::route_cells::StepCells;
use crate::files::import::error::ImportError;
use crate::files::import::notation::Notation;
use crate::files::import::tables::{Cell, Row};
use crate::files::import::vocabulary::Role;
use crate::shop::Time;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum StepState {
    #[default]
    NotStarted,
    /// Some of its work is done, but nothing says that it is on a machine.
    PartlyDone,
    Running,
    Finished,
}

#[derive(Clone, Copy)]
pub struct ProgressRecord<'a> {
    pub row: Row<'a>,
    pub state: StepState,
    /// A machine or, where the table does not say which of its machines, a centre.
    /// `None` for any of the step's.
    pub machine: Option<Cell<'a>>,
    pub start: Option<Time>,
    pub end: Option<Time>,
}

impl<'a> ProgressRecord<'a> {
    pub fn none(row: Row<'a>) -> Self {
        Self { row, state: StepState::NotStarted, machine: None, start: None, end: None }
    }
}

/// What the step's clock times say. Of its rows, the one that carries them is where it ran, unless
/// a cell says where.
pub fn read<'a>(
    step: &StepCells<'a>,
    notation: &Notation,
) -> Result<ProgressRecord<'a>, ImportError> {
    let ran_on = step.rows().find_map(|row| row.value(Role::RanOn));
    let mut found = ProgressRecord { machine: ran_on, ..ProgressRecord::none(step.row()) };
    for options in step.by_row() {
        let row = options[0].machine.row;
        let moment = |role| row.value(role).map(|cell| notation.moment(cell, role)).transpose();
        let start = moment(Role::ActualStart)?;
        let end = moment(Role::ActualEnd)?;
        let state = match (start, end) {
            (None, None) => continue,
            (Some(_), None) => StepState::Running,
            (_, Some(_)) => StepState::Finished,
        };
        let machine = row.value(Role::RanOn).or(ran_on);
        if machine.is_none() && options.len() > 1 {
            return Err(row.fault("this step has started; say where in a column \"ran on\""));
        }
        let machine = machine.or(Some(options[0].machine));
        let record = ProgressRecord { row, state, machine, start, end };
        if found.state == StepState::NotStarted {
            found = record;
        } else {
            check_agreement(&found, &record)?;
        }
    }
    Ok(found)
}

fn check_agreement(first: &ProgressRecord, other: &ProgressRecord) -> Result<(), ImportError> {
    let is_same_time = first.start == other.start && first.end == other.end;
    if is_same_time && first.machine.map(Cell::key) == other.machine.map(Cell::key) {
        return Ok(());
    }
    let place = first.row.seen_from(other.row);
    Err(other.row.fault(format!(
        "this step has progress here and on {place}; leave it on the row of the machine that ran it"
    )))
}
