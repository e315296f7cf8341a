//! Centres or machines by day or week: the time planned, the time open, and the work that is due.

use std::collections::HashMap;
use std::ops::Range;

use typed_index_collections::ti_vec;

use super::periods::buckets;
use super::{Bucket, Grain, Loads, Period};
use crate::plan::Plan;
use crate::shop::{JobId, MachineId, OpId, PerMachine, Resource, Shop, Time};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum LoadRows {
    /// A machine that is in no centre has a row of its own.
    #[default]
    #[value(alias = "center")]
    Centre,
    Machine,
}

impl LoadRows {
    fn resources(self, shop: &Shop) -> Vec<Resource> {
        match self {
            Self::Centre => shop.resources().collect(),
            Self::Machine => {
                shop.resources().flat_map(|it| shop.members(it)).map(Resource::Machine).collect()
            }
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LoadCell {
    /// The time planned and the time open.
    pub period: Period,
    /// The work that the row has left, whenever it is planned, of the jobs that are due in the
    /// period. The first period also has what is overdue.
    pub due: Time,
    pub due_jobs: usize,
}

/// Cells are worked out as they are asked for, each in logarithmic time.
#[derive(Clone, Debug)]
pub struct LoadTable {
    pub rows: Vec<Resource>,
    /// Never empty.
    pub columns: Vec<Bucket>,
    loads: Loads,
    /// For each row, by start.
    work: Vec<Vec<OpenOperation>>,
    /// By row and column.
    due: HashMap<(usize, usize), Due>,
}

/// An operation that is not finished.
#[derive(Clone, Debug)]
struct OpenOperation {
    op: OpId,
    machine: MachineId,
    /// From the start of its changeover.
    span: Range<Time>,
    due_column: Option<usize>,
}

#[derive(Clone, Copy, Debug, Default)]
struct Due {
    work: Time,
    jobs: usize,
    /// Operations come job by job, so this tells a new job from one that is counted.
    last_job: Option<JobId>,
}

impl LoadTable {
    pub fn of(shop: &Shop, plan: &Plan, rows: LoadRows, grain: Grain) -> Self {
        Self::of_jobs(shop, plan, rows, grain, |_| true)
    }

    /// Only the work of the jobs that count.
    pub fn of_jobs(
        shop: &Shop,
        plan: &Plan,
        rows: LoadRows,
        grain: Grain,
        counts: impl Fn(JobId) -> bool,
    ) -> Self {
        let rows = rows.resources(shop);
        let mut row_of: PerMachine<usize> = ti_vec![0; shop.machines().len()];
        for (row, &resource) in rows.iter().enumerate() {
            shop.members(resource).for_each(|machine| row_of[machine] = row);
        }
        let left = plan.slots().filter(|&(op, _)| !shop.is_finished(op) && counts(shop.op(op).job));
        let dues = left.clone().filter_map(|(op, _)| shop.job_of(op).due);
        let columns = buckets(shop, grain, plan.end(), dues);
        let loads = Loads::of_jobs(shop, plan, &counts);

        let changeovers = plan.changeovers(shop);
        let mut work = vec![Vec::new(); rows.len()];
        let mut due = HashMap::<_, Due>::new();
        for (op, slot) in left {
            let row = row_of[slot.machine];
            let calendar = loads.calendar(slot.machine);
            let start = calendar.latest_start(slot.start, changeovers[op]).max(shop.now());
            let span = start..slot.end.max(start);
            let due_column =
                shop.job_of(op).due.map(|due| columns.partition_point(|it| it.to < due));
            if let Some(column) = due_column {
                let time = calendar.working_between(span.start, span.end);
                due.entry((row, column)).or_default().add(shop.op(op).job, time);
            }
            work[row].push(OpenOperation { op, machine: slot.machine, span, due_column });
        }
        for row in &mut work {
            row.sort_by_key(|it| it.span.start);
        }
        Self { rows, columns, loads, work, due }
    }

    pub fn cell(&self, row: usize, column: usize) -> LoadCell {
        let Bucket { from, to, .. } = self.columns[column];
        let due = self.due.get(&(row, column)).copied().unwrap_or_default();
        LoadCell {
            period: self.loads.between(self.rows[row], from, to),
            due: due.work,
            due_jobs: due.jobs,
        }
    }

    /// The operations that take some of a cell's time, by start.
    pub fn planned_ops(&self, row: usize, column: usize) -> impl Iterator<Item = OpId> {
        let Bucket { from, to, .. } = self.columns[column];
        let is_in_cell = move |work: &&OpenOperation| {
            let Range { start, end } = work.span;
            let calendar = self.loads.calendar(work.machine);
            (from..to).contains(&start)
                || calendar.working_between(start.max(from), end.min(to)) > Time::ZERO
        };
        self.work[row].iter().filter(is_in_cell).map(|work| work.op)
    }

    /// Those that make up what is due in a cell, by start.
    pub fn due_ops(&self, row: usize, column: usize) -> impl Iterator<Item = OpId> {
        self.work[row]
            .iter()
            .filter(move |work| work.due_column == Some(column))
            .map(|work| work.op)
    }
}

impl Due {
    fn add(&mut self, job: JobId, time: Time) {
        self.work += time;
        if self.last_job.replace(job) != Some(job) {
            self.jobs += 1;
        }
    }
}
