//! Reading the values of each step.

use std::sync::Arc;

use super::agreement::{Stated, family, shared};
use super::details::DetailReader;
use super::lots::JobPieces;
use super::progress::{self, ProgressRecord, StepState};
use super::route_cells::{OptionCells, StepCells};
use super::statuses::Statuses;
use super::work::{OptionWork, SetupAndRun, StepPieces, WorkReader};
use crate::files::import::error::ImportError;
use crate::files::import::report::Report;
use crate::files::import::roles::Layout;
use crate::files::import::tables::Cell;
use crate::files::import::vocabulary::{Role, Status};
use crate::shop::{Details, Time};

pub struct StepRecord<'a> {
    pub options: Vec<OptionRecord<'a>>,
    pub actual: Option<Time>,
    pub family: Option<Cell<'a>>,
    pub wait: Time,
    pub number: Option<Arc<str>>,
    pub details: Details,
    pub branch: Option<String>,
    /// Whether a step of another branch comes after it.
    pub has_successor_branch: bool,
    pub progress: ProgressRecord<'a>,
    pub is_cancelled: bool,
    /// Whether it had work, of which a column of remaining times leaves none.
    pub is_used_up: bool,
}

pub struct OptionRecord<'a> {
    pub machine: Cell<'a>,
    /// `None` if it could not be read.
    pub load: Option<OptionWork>,
}

impl StepRecord<'_> {
    /// What to plan of an option. Finished work keeps the time that it was expected to take.
    pub fn work(&self, load: OptionWork) -> SetupAndRun {
        if self.is_cancelled {
            return SetupAndRun::default();
        }
        if self.progress.state == StepState::Finished { load.whole } else { load.left }
    }

    /// The setup that is left out of its plan, since pieces have been made.
    pub fn setup_done(&self) -> Time {
        let load = self.options.first().and_then(|option| option.load).unwrap_or_default();
        let is_left_out = self.share_done().is_some() && load.left.setup == Time::ZERO;
        if is_left_out { load.whole.setup } else { Time::ZERO }
    }

    /// The share of its run that is behind it, if it is partly done.
    pub fn share_done(&self) -> Option<f64> {
        let OptionWork { whole, left } = self.options.first()?.load?;
        if left.run >= whole.run || self.progress.state == StepState::Finished {
            return None;
        }
        Some(1.0 - left.run.to_f64() / whole.run.to_f64())
    }
}

/// What a job's own cells mean for each of its steps.
pub struct JobContext<'a, 'l> {
    pub name: &'a str,
    pub lots: &'l JobPieces<'a>,
    pub status: Status,
}

pub struct StepReader<'a> {
    pub(super) layout: &'a Layout<'a>,
    pub(super) statuses: &'a Statuses<'a>,
    pub(super) work: WorkReader<'a>,
    pub(super) details: DetailReader<'a>,
}

impl<'a> StepReader<'a> {
    pub fn new(layout: &'a Layout, statuses: &'a Statuses, work: WorkReader<'a>) -> Self {
        Self { layout, statuses, work, details: DetailReader::new(layout) }
    }

    /// `position` is the step's in its chain, from 1.
    pub fn read(
        &self,
        step: &StepCells<'a>,
        position: usize,
        job: &JobContext,
        report: &mut Report,
    ) -> StepRecord<'a> {
        let mut faults = JobFaults { job: job.name, report };
        let lot = faults.keep(job.lots.of_step(step)).unwrap_or(StepPieces::WHOLE);
        let status = self.status(step, job, lot);
        let option = |&cells| self.option(cells, lot, status, &mut faults);
        let options: Vec<_> = step.options.iter().map(option).collect();
        let load = options[0].load.unwrap_or_default();
        let actual = faults.keep(shared(step, "actual time", |option| self.actual(option)));
        let wait = faults.keep(shared(step, "wait", |option| self.work.wait(option)));
        let family = faults.keep(family(step));
        let clocked = faults.keep(progress::read(step, self.work.notation));
        let mut progress = clocked.unwrap_or(ProgressRecord::none(step.row()));
        progress.state = progress.state.max(state_without_clock(status, lot, load));
        // What is left counts from now, whenever the work began.
        if progress.state == StepState::Running && load.left != load.whole {
            progress.start = None;
        }
        let has_nothing_left =
            load.left == SetupAndRun::default() && load.whole != SetupAndRun::default();
        StepRecord {
            options,
            actual: actual.flatten(),
            family: family.flatten(),
            wait: wait.flatten().unwrap_or_default(),
            number: self.details.number(step.row(), position),
            details: self.details.of_step(|| step.rows()),
            branch: step.branch.clone(),
            has_successor_branch: false,
            progress,
            is_cancelled: status == Status::Cancelled,
            is_used_up: has_nothing_left && status == Status::Open,
        }
    }

    /// The most advanced of what the job, the step's rows and its count of pieces say.
    fn status(&self, step: &StepCells, job: &JobContext, lot: StepPieces) -> Status {
        let stated =
            step.rows().map(|row| self.statuses.of_step(row)).fold(job.status, Status::max);
        if lot.left == 0.0 { stated.max(Status::Complete) } else { stated }
    }

    fn option(
        &self,
        cells: OptionCells<'a>,
        lot: StepPieces,
        status: Status,
        faults: &mut JobFaults,
    ) -> OptionRecord<'a> {
        let OptionCells { machine, time } = cells;
        if machine.text.is_empty() {
            faults.report(missing(machine));
        }
        let mut load = self.work.load(cells, lot);
        let needs_no_time = status >= Status::Complete && time.is_blank();
        if needs_no_time {
            load = Ok(load.unwrap_or_default());
        }
        OptionRecord { machine, load: faults.keep(load) }
    }

    fn actual(&self, option: OptionCells<'a>) -> Result<Option<Stated<'a, Time>>, ImportError> {
        let Some(cell) = option.machine.row.value(Role::Actual) else { return Ok(None) };
        Ok(Some(Stated { cell, value: self.work.length(cell, "the actual time")? }))
    }
}

fn state_without_clock(status: Status, lot: StepPieces, load: OptionWork) -> StepState {
    // A count for the whole job shortens a step without showing that it has begun.
    let is_shortened_by_job = lot.left < 1.0 && !lot.is_begun;
    let is_begun = load.left.run < load.whole.run && !is_shortened_by_job;
    match status {
        Status::Complete => StepState::Finished,
        Status::InProcess => StepState::Running,
        Status::Open if is_begun => StepState::PartlyDone,
        Status::Open | Status::Cancelled => StepState::NotStarted,
    }
}

/// Some exports fill in the machine only once it is chosen, beside a work centre that is always
/// there. The fault then offers that other column.
fn missing(machine: Cell) -> ImportError {
    let table = machine.row.table;
    let names_one =
        |&(column, _): &(usize, &str)| table.headers[column].role() == Some(Role::Machine);
    let Some((column, _)) = machine.row.cells().find(names_one) else {
        return machine.fault("the machine is missing");
    };
    let flag = table.answer_assigning(Role::Machine, column);
    machine.fault(format!("the machine is missing; fill it in, or add {flag}"))
}

/// Reports faults under the name of their job.
struct JobFaults<'a> {
    job: &'a str,
    report: &'a mut Report,
}

impl JobFaults<'_> {
    fn report(&mut self, fault: ImportError) {
        self.report.fault(fault.about(self.job));
    }

    fn keep<T>(&mut self, result: Result<T, ImportError>) -> Option<T> {
        result.map_err(|fault| self.report(fault)).ok()
    }
}
