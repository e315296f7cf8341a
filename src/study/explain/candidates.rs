//! Which changes are worth a trial: those that bear on the critical chains and the worst overload.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::ops::Range;

use typed_index_collections::ti_vec;

use super::chain::Chains;
use super::diagnosis::{costliest, holds_up, overloads};
use super::lever::{Change, Lever, overlap_of};
use super::{Hold, Link};
use crate::plan::Plan;
use crate::shop::{Constraint, JobId, MachineId, Objective, OpId, Problem, Shop, Time};

/// How many of the costliest jobs have their chains followed.
const CHAINS: usize = 4;
/// How many changes of one sort are tried.
const EACH: usize = 5;
/// The longest extra shift after a working day, and on a day off.
const EVENING: Time = Time::units(4);
const DAY_OFF: Time = Time::units(8);

/// Each at its full amount, with the likeliest of every sort first.
pub fn candidates(shop: &Shop, plan: &Plan, job: Option<JobId>) -> Vec<Change> {
    let problem = Problem::new(shop);
    let mut jobs = job.map_or_else(|| costliest(shop, plan), |job| vec![job]);
    jobs.truncate(CHAINS);
    let chains = Chains::new(shop, &problem, plan);
    let links: Vec<_> = jobs.iter().flat_map(|&job| chains.of(job)).collect();
    let mut stakes = BTreeMap::new();
    let overloaded = overloads(&problem).into_iter().take(1).flat_map(|overload| overload.tasks);
    for task in links.iter().filter_map(|link| problem.task_of(link.op)).chain(overloaded) {
        *stakes.entry(problem.tasks[task].op).or_default() += problem.quickest(task).duration;
    }
    let scene = Scene { shop, problem: &problem, plan, jobs, links, stakes };

    let sorts = [
        scene.lifts(),
        scene.shifts(),
        scene.overtime(),
        scene.later_dates(),
        scene.overlaps(),
        scene.releases(),
        scene
            .culprits()
            .into_iter()
            .filter(|&j| Some(j) != job)
            .map(|j| Lever::Drop(j).by(Time::TICK))
            .collect(),
    ];
    let ranks = 0..sorts.iter().map(Vec::len).max().unwrap_or_default();
    let in_turn = ranks.flat_map(|rank| sorts.iter().filter_map(move |sort| sort.get(rank)));
    in_turn.copied().filter(|change| change.amount > Time::ZERO).collect()
}

struct Scene<'a> {
    shop: &'a Shop,
    problem: &'a Problem,
    plan: &'a Plan,
    /// The jobs to be helped, the costliest first, and the links of their chains.
    jobs: Vec<JobId>,
    links: Vec<Link>,
    /// An operation's time, once for each chain or overload that it is in.
    stakes: BTreeMap<OpId, Time>,
}

/// The keys by their summed stakes, the highest first.
fn by_stake<K: Ord + Copy>(stakes: impl IntoIterator<Item = (K, Time)>) -> Vec<K> {
    let mut sums: BTreeMap<K, Time> = BTreeMap::new();
    stakes.into_iter().for_each(|(key, stake)| *sums.entry(key).or_default() += stake);
    let mut keys: Vec<_> = sums.keys().copied().collect();
    keys.sort_by_key(|key| Reverse(sums[key]));
    keys
}

impl Scene<'_> {
    fn duration(&self, op: OpId) -> Time {
        self.problem.task_of(op).map_or(Time::ZERO, |task| self.problem.quickest(task).duration)
    }

    /// Operations in one queue are much alike, so no machine gets all the trials.
    fn overtime(&self) -> Vec<Change> {
        let mut tried = ti_vec![0; self.shop.machines().len()];
        let ops = by_stake(self.stakes.clone()).into_iter().filter(|&op| {
            tried[self.shop.first_machine(op)] += 1;
            tried[self.shop.first_machine(op)] <= EACH / 2
        });
        ops.take(EACH).map(|op| Lever::Overtime(op).by(self.duration(op))).collect()
    }

    fn overlaps(&self) -> Vec<Change> {
        let following = self.links.iter().filter(|link| matches!(link.hold, Hold::Route(_)));
        let stakes = following.filter_map(|link| {
            let previous = self.shop.op(self.shop.previous(link.op)?);
            Some((link.op, self.duration(link.op).min(previous.expected())))
        });
        let change = |op: OpId| {
            let previous = self.shop.previous(op)?;
            let before = self.plan.slot(previous)?;
            let most = self.shop.op(previous).expected().min(before.end - before.start);
            Some(Lever::Overlap(op).by(most - overlap_of(self.shop, op)))
        };
        by_stake(stakes).into_iter().filter_map(change).take(EACH).collect()
    }

    fn releases(&self) -> Vec<Change> {
        let shop = self.shop;
        let held = self.links.iter().filter(|link| link.hold == Hold::Release);
        let mut jobs: Vec<_> = held.map(|link| shop.op(link.op).job).collect();
        jobs.extend(self.culprits());
        let change = |job| Lever::Release(job).by(shop.job(job).release - shop.now());
        distinct(jobs)
            .into_iter()
            .map(change)
            .filter(|c| c.amount > Time::ZERO)
            .take(EACH)
            .collect()
    }

    /// Those that hold up a chain first, then the newest.
    fn lifts(&self) -> Vec<Change> {
        let (shop, now) = (self.shop, self.shop.now());
        let change = |constraint| match constraint {
            Constraint::Down(machine, from, to) if to > now => {
                Some(Lever::Reopen(machine, from, to).by(to - from.max(now)))
            }
            Constraint::Pin(..)
            | Constraint::After(..)
            | Constraint::By(..)
            | Constraint::Order(..)
            | Constraint::Firm(_) => Some(Lever::Lift(constraint).by(Time::TICK)),
            _ => None,
        };
        let mut constraints: Vec<_> = shop.constraints().iter().rev().copied().collect();
        constraints.sort_by_cached_key(|&constraint| !holds_up(shop, constraint, &self.links));
        constraints.into_iter().filter_map(change).take(2 * EACH).collect()
    }

    /// On the machines whose closures cost the chains most: the first evening and first day off
    /// that a chain has to wait through.
    fn shifts(&self) -> Vec<Change> {
        if self.shop.clock().is_none() {
            return Vec::new();
        }
        let mut closures: Vec<(MachineId, Range<Time>)> = Vec::new();
        for link in &self.links {
            let machine = self.shop.first_machine(link.op);
            let within = link.ready.max(self.shop.now())..link.end;
            closures.extend(self.problem.calendars[machine].closures(within).map(|c| (machine, c)));
        }
        closures.sort_by_key(|(_, closure)| closure.start);
        let machines = by_stake(closures.iter().map(|(machine, c)| (*machine, c.end - c.start)));
        let mut changes = Vec::new();
        for machine in machines.into_iter().take(EACH / 2 + 1) {
            let mut own =
                closures.iter().filter(|(m, _)| *m == machine).map(|(_, closure)| closure);
            if let Some(closure) = own.clone().find(|c| c.end - c.start > Time::DAY) {
                // At the hour at which the machine usually opens.
                let days = (closure.end - closure.start).ticks() / Time::DAY.ticks();
                changes.push(Lever::Shift(machine, closure.end - Time::DAY * days).by(DAY_OFF));
            }
            if let Some(closure) = own.clone().find(|c| c.end - c.start >= EVENING).or(own.next()) {
                let length = EVENING.min(closure.end - closure.start);
                changes.push(Lever::Shift(machine, closure.start).by(length));
            }
        }
        changes
    }

    /// The costliest jobs, and those with most work in their way, where that can still be changed.
    fn culprits(&self) -> Vec<JobId> {
        let in_the_way =
            by_stake(self.stakes.iter().map(|(&op, &stake)| (self.shop.op(op).job, stake)));
        let (worst, others) = self.jobs.split_at(self.jobs.len().min(2));
        let mut jobs = distinct([worst, &in_the_way, others].concat());
        jobs.truncate(EACH);
        jobs
    }

    /// Each far enough for the job to go last.
    fn later_dates(&self) -> Vec<Change> {
        let shop = self.shop;
        let change = |job: JobId| {
            let last = shop.job(job).ops.clone().fold(self.plan.end(), |ready, op| {
                self.problem.calendars[shop.first_machine(op)]
                    .earliest_end(ready, self.duration(op))
            });
            Some(Lever::Due(job).by(last - shop.job(job).due?))
        };
        let matters = |_: &JobId| shop.objective != Objective::Makespan;
        self.culprits().into_iter().filter(matters).filter_map(change).collect()
    }
}

fn distinct(jobs: Vec<JobId>) -> Vec<JobId> {
    let mut seen = std::collections::HashSet::new();
    jobs.into_iter().filter(|&job| seen.insert(job)).collect()
}
