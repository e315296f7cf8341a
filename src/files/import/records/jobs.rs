//! Reading the values of each job.

use super::agreement::{agreed, agreed_name, disagreement, family_of_order, stated};
use super::lots::JobPieces;
use super::orders::JobCells;
use super::priorities;
use super::progress::StepState;
use super::steps::{JobContext, StepReader, StepRecord};
use crate::files::import::error::{ImportError, ambiguity};
use crate::files::import::options::{Options, WhichDue};
use crate::files::import::question::Answer;
use crate::files::import::report::Report;
use crate::files::import::tables::{Cell, Row};
use crate::files::import::vocabulary::{Role, Status};
use crate::shop::{Details, Quantity, Time, Weight};

/// A value that could not be read has been reported, and has its default here.
pub struct JobRecord<'a> {
    pub name: &'a str,
    /// The first that is about it.
    pub row: Row<'a>,
    pub release: Time,
    pub due: Option<Time>,
    pub known: Time,
    pub weight: Weight,
    pub quantity: Option<Quantity>,
    pub details: Details,
    pub steps: Vec<StepRecord<'a>>,
}

impl JobRecord<'_> {
    /// Whether it is to be left out: nothing of it remains to plan, and some step lacks clock
    /// times. A job that has them all is history worth showing.
    pub fn is_closed(&self) -> bool {
        let records = || self.steps.iter().map(|step| &step.progress);
        let is_over =
            self.steps.iter().all(|it| it.is_cancelled || it.progress.state == StepState::Finished);
        is_over && records().any(|record| record.start.is_none() || record.end.is_none())
    }
}

/// Reads a job at a time, so that each job's faults are listed together.
pub struct JobReader<'a> {
    orders: &'a [JobCells<'a>],
    options: &'a Options,
    steps: StepReader<'a>,
    /// For each order, or none without priorities.
    priority_weights: Vec<Weight>,
}

impl<'a> JobReader<'a> {
    /// Reads the priorities at once, since a rank has a weight only beside the others.
    pub fn new(
        options: &'a Options,
        orders: &'a [JobCells],
        steps: StepReader<'a>,
        report: &mut Report,
    ) -> Self {
        let priority = |order| agreed_name(order, Role::Priority, "priorities", report);
        let cells: Vec<_> = orders.iter().map(priority).collect();
        let priority_weights = priorities::weights(&cells, options, steps.work.notation, report);
        Self { orders, options, steps, priority_weights }
    }

    pub fn job_count(&self) -> usize {
        self.orders.len()
    }

    /// The job at this index among the orders.
    pub fn read(&self, index: usize, report: &mut Report) -> JobRecord<'a> {
        let order = &self.orders[index];
        let due = self.due(order, report);
        let mut moment = |role, plural, what| {
            let read = |cell| self.moment(cell, role, what);
            agreed(order, role, plural, read, report).map_or(Time::ZERO, |stated| stated.value)
        };
        let release = moment(Role::Release, "releases", "the release");
        let known = moment(Role::Known, "times at which it is known", "the time");
        let stated_weight = self.weight(order, report);
        let weight = self.priority_weights.get(index).copied().unwrap_or(stated_weight);
        let lots = JobPieces::of(order, self.steps.layout, self.steps.work.notation, report);
        let quantity = lots.of_job().and_then(|pieces| Quantity::from_f64(pieces).ok());
        let steps = self.route(order, &lots, report);
        let details = self.steps.details.of_job(&order.rows);
        let row = order.rows[0];
        JobRecord { name: order.name, row, release, due, known, weight, quantity, details, steps }
    }

    fn route(
        &self,
        order: &JobCells<'a>,
        lots: &JobPieces<'a>,
        report: &mut Report,
    ) -> Vec<StepRecord<'a>> {
        let status = match self.steps.statuses.of_job(&order.rows) {
            // Said of a whole order, this does not tell which step is on a machine.
            Status::InProcess if order.steps.len() > 1 => Status::Open,
            status => status,
        };
        let job = JobContext { name: order.name, lots, status };
        let mut steps = Vec::with_capacity(order.steps.len());
        for chain in order.steps.chunk_by(|a, b| a.branch == b.branch) {
            let mut follows_finished = true;
            for (step, index) in chain.iter().zip(1..) {
                let mut record = self.steps.read(step, index, &job, report);
                // No time left means finished only once the work has got there.
                if record.is_used_up && follows_finished {
                    record.progress.state = StepState::Finished;
                }
                follows_finished = record.progress.state == StepState::Finished;
                steps.push(record);
            }
        }
        if let Some(family) = family_of_order(order, report) {
            for step in &mut steps {
                step.family.get_or_insert(family);
            }
        }
        for &index in order.steps.iter().flat_map(|step| &step.follows) {
            steps[index].has_successor_branch = true;
        }
        steps
    }

    fn due(&self, order: &JobCells, report: &mut Report) -> Option<Time> {
        let read = |cell| self.moment(cell, Role::Due, "the due date");
        let dues = stated(order, Role::Due, read, report);
        let times = dues.iter().map(|due| due.value);
        if let [first, other, ..] = dues[..]
            && self.options.due_dates.is_none()
        {
            let choices = vec![
                Answer::DueDates(WhichDue::Earliest).meaning("the first promise counts"),
                Answer::DueDates(WhichDue::Latest).meaning("the last does"),
            ];
            let why = disagreement(order, "due dates", first.cell, other.cell);
            report.fault(ambiguity(
                other.cell.place(),
                why,
                "Which of a job's due dates counts?",
                choices,
            ));
        }
        if self.options.due_dates == Some(WhichDue::Latest) { times.max() } else { times.min() }
    }

    fn moment(&self, cell: Cell, role: Role, what: &str) -> Result<Time, ImportError> {
        let limits = &self.steps.work.limits;
        let time = self.steps.work.notation.moment(cell, role)?;
        let may_be_past = role == Role::Due && limits.clock().is_some();
        let distance = if may_be_past { time.abs() } else { time };
        limits.check_time(what, distance).map_err(|why| cell.fault(why))?;
        Ok(time)
    }

    fn weight(&self, order: &JobCells, report: &mut Report) -> Weight {
        let read = |cell: Cell| {
            Weight::from_f64(self.steps.work.notation.number(cell)?).map_err(|why| cell.fault(why))
        };
        let found = agreed(order, Role::Weight, "weights", read, report);
        found.map(|stated| stated.value).unwrap_or_default()
    }
}
