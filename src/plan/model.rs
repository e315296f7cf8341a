//! Where and when each operation runs.

use typed_index_collections::ti_vec;

use super::Schedule;
use crate::shop::{
    Family, JobId, MachineId, OpId, PerJob, PerMachine, PerOp, Problem, Shop, Slack, Slot, Time,
    Value, WorkingHours,
};

/// A slot for each operation of one shop; none for the jobs that the plan does not cover.
/// A replay's outcome is a plan too.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Plan {
    slots: PerOp<Option<Slot>>,
}

impl Plan {
    pub fn empty(shop: &Shop) -> Self {
        Self { slots: ti_vec![None; shop.ops().len()] }
    }

    /// The schedule together with the work that has already started.
    pub fn of_schedule(shop: &Shop, problem: &Problem, schedule: &Schedule) -> Self {
        let mut plan = Self::empty(shop);
        for &(op, slot) in &problem.started {
            plan.set(op, slot);
        }
        for (task, &slot) in problem.tasks.iter().zip(schedule.iter()) {
            plan.set(task.op, slot);
        }
        plan
    }

    /// The memory that it takes.
    pub fn bytes(&self) -> usize {
        self.slots.len() * size_of::<Option<Slot>>()
    }

    pub fn set(&mut self, op: OpId, slot: Slot) {
        self.slots[op] = Some(slot);
    }

    pub fn slot(&self, op: OpId) -> Option<Slot> {
        self.slots.get(op).copied().flatten()
    }

    /// The planned operations, in the shop's order.
    pub fn slots(&self) -> impl Iterator<Item = (OpId, Slot)> + Clone {
        self.slots.iter_enumerated().filter_map(|(op, slot)| Some((op, (*slot)?)))
    }

    /// Where the plan has an operation or, failing that, the first machine that could do it.
    pub fn machine(&self, shop: &Shop, op: OpId) -> MachineId {
        self.slot(op).map_or_else(|| shop.first_machine(op), |slot| slot.machine)
    }

    /// The operation's expected time on [`Plan::machine`].
    pub fn expected(&self, shop: &Shop, op: OpId) -> Time {
        shop.expected_on(op, self.machine(shop, op)).unwrap_or_else(|| shop.op(op).expected())
    }

    /// For each operation, that time less overtime.
    pub fn durations(&self, shop: &Shop) -> PerOp<Time> {
        let duration = |(op, overtime)| Time::max(self.expected(shop, op) - overtime, Time::ZERO);
        shop.overtimes().into_iter_enumerated().map(duration).collect()
    }

    /// For each operation that has not started, the changeover before it.
    pub fn changeovers(&self, shop: &Shop) -> PerOp<Time> {
        let mut changeovers = ti_vec![Time::ZERO; shop.ops().len()];
        if !shop.has_families() {
            return changeovers;
        }
        let mounted = shop.mounted();
        for (machine, ops) in self.by_machine(shop).into_iter_enumerated() {
            let mut family = mounted[machine].as_ref();
            for op in ops.into_iter().filter(|op| !shop.progress().contains_key(op)) {
                changeovers[op] = shop.changeover(machine, family, op);
                family = shop.op(op).family.as_ref();
            }
        }
        changeovers
    }

    /// The end of the job's last step, and of the wait after it.
    pub fn completion(&self, shop: &Shop, job: JobId) -> Option<Time> {
        self.slot(shop.job(job).last_op()).map(|slot| shop.completion(job, slot.end))
    }

    /// The planned jobs with their completions.
    pub fn completions(&self, shop: &Shop) -> impl Iterator<Item = (JobId, Time)> + Clone {
        shop.jobs().keys().filter_map(|job| Some((job, self.completion(shop, job)?)))
    }

    /// Zero for a job that is not planned.
    pub fn tardiness(&self, shop: &Shop, job: JobId) -> Time {
        self.completion(shop, job).map_or(Time::ZERO, |done| shop.job(job).tardiness(done))
    }

    pub fn is_late(&self, shop: &Shop, job: JobId) -> bool {
        self.tardiness(shop, job) > Time::ZERO
    }

    /// Each job's room or lateness. `None` without a due date, and for a job that is not planned.
    pub fn slacks(&self, shop: &Shop) -> PerJob<Option<Slack>> {
        let hours = WorkingHours::of(shop);
        shop.jobs().keys().map(|job| hours.slack(job, self.completion(shop, job)?)).collect()
    }

    /// The same for one job alone.
    pub fn slack(&self, shop: &Shop, job: JobId) -> Option<Slack> {
        shop.slack(job, self.completion(shop, job)?)
    }

    /// That of the job that is latest in working time, where that differs from the clock's.
    pub fn worst_delay(&self, shop: &Shop) -> Option<Slack> {
        let slacks = self.slacks(shop).into_iter().flatten();
        let late = slacks.filter(|slack| slack.is_late() && slack.is_in_shifts());
        late.max_by_key(|slack| slack.delay_rank())
    }

    pub fn end(&self) -> Time {
        self.slots().map(|(_, slot)| slot.end).max().unwrap_or_default()
    }

    /// When the last job is complete, which a wait can put after [`Plan::end`].
    pub fn last_completion(&self, shop: &Shop) -> Time {
        self.completions(shop).map(|(_, done)| done).fold(self.end(), Time::max)
    }

    /// What an operation's machine is set up for when its turn comes.
    pub fn family_before(&self, shop: &Shop, op: OpId) -> Option<Family> {
        let own = self.slot(op)?;
        let turns = self.slots().filter(|(other, slot)| {
            slot.machine == own.machine && !shop.progress().contains_key(other)
        });
        let turns = turns.map(|(other, slot)| (slot.order(), other));
        match turns.filter(|&turn| turn < (own.order(), op)).max() {
            Some((_, ahead)) => shop.op(ahead).family.clone(),
            None => shop.mounted().swap_remove(own.machine),
        }
    }

    /// The shop's objective against its goals. [`Measures`](super::Measures) are against promises.
    pub fn value(&self, shop: &Shop) -> Value {
        let goals = shop.goals();
        let cost = |(job, done)| shop.objective.cost(done, goals[job], shop.job(job).weight);
        shop.objective.combine(self.completions(shop).map(cost))
    }

    /// Each machine's operations by start.
    pub fn by_machine(&self, shop: &Shop) -> PerMachine<Vec<OpId>> {
        let mut machines = ti_vec![Vec::new(); shop.machines().len()];
        self.slots().for_each(|(op, slot)| machines[slot.machine].push(op));
        for ops in &mut machines {
            ops.sort_by_key(|&op| self.slot(op).map(Slot::order));
        }
        machines
    }

    /// The same times under another shop's numbers, matched by names and steps. The result need
    /// not fit that shop.
    pub fn carried(&self, from: &Shop, to: &Shop) -> Self {
        let mut plan = Self::empty(to);
        for job in to.jobs() {
            let Some(old_job) = from.job_named(&job.name) else { continue };
            for (op, old_op) in job.ops.clone().zip(from.job(old_job).ops.clone()) {
                let Some(slot) = self.slot(old_op) else { continue };
                let same = to.machine_for(op, &from.machine(slot.machine).name);
                plan.set(
                    op,
                    Slot { machine: same.unwrap_or_else(|| to.first_machine(op)), ..slot },
                );
            }
        }
        plan
    }
}
