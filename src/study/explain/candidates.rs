//! Which changes are worth trying: those that bear on the critical chains and the worst overload.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashSet};
use std::hash::Hash;
use std::ops::Range;

use super::assembly::needed_jobs;
use super::chain::{Chains, LinksByPlace};
use super::diagnosis::{costliest, overloads};
use super::lever::{Adjustment, Lever, overlap_of};
use super::lots::LotUnit;
use super::{ChainLink, HeldBy};
use crate::plan::Plan;
use crate::shop::{
    Constraint, JobId, MachineId, Objective, OpId, PerOp, Problem, Resource, Shop, Time,
};

// These limits keep the search short. They are judgements; none was tuned by measurement.

/// How many of the costliest jobs have their chains followed.
const CHAINS: usize = 4;
/// How many changes of one sort are tried.
const EACH: usize = 5;
/// How many operations of one centre or machine are tried with overtime.
const OVERTIMES_A_PLACE: usize = 2;
/// How many machines are tried with extra shifts.
const SHIFT_MACHINES: usize = 3;
/// How many constraints are tried without.
const LIFTS: usize = 10;
/// How many centres are tried with another machine.
const CENTRES: usize = 2;
/// How many lots are tried in two parts.
const LOTS: usize = 3;
/// The longest extra shift after a working day, and on a day off.
const EVENING: Time = Time::units(4);
const DAY_OFF: Time = Time::units(8);

/// Each at its full amount, with the likeliest of every sort first.
pub fn candidates(shop: &Shop, plan: &Plan, job: Option<JobId>) -> Vec<Adjustment> {
    let problem = Problem::new(shop);
    let mut jobs = job.map_or_else(|| costliest(shop, plan), |job| vec![job]);
    jobs.truncate(CHAINS);
    let chains = Chains::new(shop, &problem, plan);
    let links: Vec<_> = jobs.iter().flat_map(|&job| chains.of(job)).collect();
    let durations = plan.durations(shop);
    let mut stakes = BTreeMap::new();
    let overloaded = overloads(&problem).into_iter().take(1).flat_map(|overload| overload.tasks);
    for task in links.iter().filter_map(|link| problem.task_of(link.op)).chain(overloaded) {
        let op = problem.tasks[task].op;
        *stakes.entry(op).or_default() += durations[op];
    }
    let situation = Situation { shop, problem: &problem, plan, durations, jobs, links, stakes };

    let sorts = [
        situation.lifts(),
        situation.shifts(),
        situation.overtime(),
        situation.machines(),
        situation.later_dates(),
        situation.overlaps(),
        situation.releases(),
        situation.waits(),
        situation.splits(),
        situation.drops(job),
    ];
    let ranks = 0..sorts.iter().map(Vec::len).max().unwrap_or_default();
    let in_turn = ranks.flat_map(|rank| sorts.iter().filter_map(move |sort| sort.get(rank)));
    in_turn.copied().filter(Adjustment::has_effect).collect()
}

/// What is late in a plan, and the work that bears on it.
struct Situation<'a> {
    shop: &'a Shop,
    problem: &'a Problem,
    plan: &'a Plan,
    /// On the planned machines.
    durations: PerOp<Time>,
    /// The jobs to be helped, the costliest first, and the links of their chains.
    jobs: Vec<JobId>,
    links: Vec<ChainLink>,
    /// An operation's time, once for each chain or overload that it is in.
    stakes: BTreeMap<OpId, Time>,
}

/// The keys by their summed stakes, the highest first.
fn by_stake<K: Ord + Copy>(stakes: impl IntoIterator<Item = (K, Time)>) -> Vec<K> {
    let mut sums: BTreeMap<K, Time> = BTreeMap::new();
    for (key, stake) in stakes {
        *sums.entry(key).or_default() += stake;
    }
    let mut keys: Vec<_> = sums.keys().copied().collect();
    keys.sort_by_key(|key| Reverse(sums[key]));
    keys
}

impl Situation<'_> {
    /// Nothing for work that has started.
    fn duration(&self, op: OpId) -> Time {
        self.problem.task_of(op).map_or(Time::ZERO, |_| self.durations[op])
    }

    /// The part of an operation's time that a smaller lot would shorten.
    fn run_time(&self, op: OpId, machine: MachineId) -> Time {
        let given = self.shop.given_options(op).find(|&(other, _)| other == machine);
        given.map_or(Time::ZERO, |(_, option)| option.expected)
    }

    fn resource(&self, op: OpId) -> Resource {
        self.shop.resource_of(self.plan.machine(self.shop, op))
    }

    /// A vendor's time is not the shop's to shorten. Overtime and overlap follow an operation to
    /// any machine, so one that could go to a vendor gets neither.
    fn stays_in_house(&self, op: OpId) -> bool {
        self.shop.options(op).all(|(machine, _)| !self.problem.is_unlimited[machine])
    }

    /// Operations in one queue are much alike, so no centre or machine gets all the trials.
    fn overtime(&self) -> Vec<Adjustment> {
        let mut tried: BTreeMap<Resource, usize> = BTreeMap::new();
        let ops = by_stake(self.stakes.clone()).into_iter().filter(|&op| self.stays_in_house(op));
        let ops = ops.filter(|&op| {
            let count = tried.entry(self.resource(op)).or_default();
            *count += 1;
            *count <= OVERTIMES_A_PLACE
        });
        ops.take(EACH).map(|op| Lever::Overtime(op).by(self.duration(op))).collect()
    }

    /// Where most is at stake. A shop that has no choice of machines is not offered one.
    fn machines(&self) -> Vec<Adjustment> {
        if self.shop.centres().is_empty() && !self.shop.has_choice() {
            return Vec::new();
        }
        let has_queue = |op| !self.problem.is_unlimited[self.plan.machine(self.shop, op)];
        let stakes = self.stakes.iter().filter(|&(&op, _)| has_queue(op));
        let changing = self.links.iter().filter(|link| link.changeover > Time::ZERO);
        let changeovers = changing.map(|link| (self.resource(link.op), link.changeover));
        let work = stakes.map(|(&op, &stake)| (self.resource(op), stake));
        let resources = by_stake(work.chain(changeovers));
        let first = resources.first().copied();
        let is_tried =
            |&resource: &Resource| resource.machine().is_none() || Some(resource) == first;
        let tried = resources.into_iter().filter(is_tried).take(CENTRES);
        tried.map(|resource| Lever::AddMachine(resource).by(Time::TICK)).collect()
    }

    fn overlaps(&self) -> Vec<Adjustment> {
        let Self { shop, plan, .. } = *self;
        let stakes = self.links.iter().filter_map(|link| {
            let HeldBy::Route(previous) = link.hold else { return None };
            if !self.stays_in_house(previous) || !self.stays_in_house(link.op) {
                return None;
            }
            Some((link.op, self.duration(link.op).min(plan.expected(shop, previous))))
        });
        let change = |op: OpId| {
            let previous = shop.previous(op)?;
            let before = plan.slot(previous)?;
            // No piece is ready to go on during the setup.
            let most = self.run_time(previous, before.machine).min(before.end - before.start);
            Some(Lever::Overlap(op).by(most - overlap_of(shop, op)))
        };
        by_stake(stakes).into_iter().filter_map(change).take(EACH).collect()
    }

    /// Those on the chains, and then those that leave the jobs at stake less time for their work.
    fn waits(&self) -> Vec<Adjustment> {
        let Self { shop, plan, .. } = *self;
        let mut on_chains = Vec::new();
        for link in &self.links {
            on_chains.extend(link.hold.awaited().map(|before| (before, link.wait)));
            on_chains.push((link.op, link.last_wait));
        }
        on_chains.retain(|&(_, wait)| wait > Time::ZERO);
        let steps = self.culprits().into_iter().flat_map(|job| shop.job(job).ops.clone());
        let others = steps.map(|op| (op, shop.op(op).wait));
        let change = |op| {
            let wait = shop.op(op).wait;
            let still_to_come = wait.min(plan.slot(op)?.end + wait - shop.now());
            Some(Lever::Wait(op).by(still_to_come)).filter(Adjustment::has_effect)
        };
        let ops = distinct([by_stake(on_chains), by_stake(others)].concat());
        ops.into_iter().filter_map(change).take(EACH).collect()
    }

    /// The lots with most at stake in a step that another machine could share. Each is tried in
    /// the proportion that ends both parts together, and in half that for a machine that is busy.
    fn splits(&self) -> Vec<Adjustment> {
        let mut tried = HashSet::new();
        let mut even = Vec::new();
        let mut uneven = Vec::new();
        for op in by_stake(self.stakes.clone()) {
            let Some(share) = self.even_share(op) else { continue };
            let job = self.shop.op(op).job;
            let unit = LotUnit::of(self.shop, job);
            if unit.count(share) == 0 || !tried.insert(job) {
                continue;
            }
            let change = |share| Lever::Split(job, unit).by(Time::units(unit.count(share)));
            even.push(change(share));
            uneven.push(change(share / 2.0));
            if tried.len() == LOTS {
                break;
            }
        }
        distinct([even, uneven].concat())
    }

    /// The smaller share of a run, if its machine and the quickest other are to take equally long.
    /// A vendor takes as long for part of a lot, so it has no share.
    fn even_share(&self, op: OpId) -> Option<f64> {
        let planned = self.plan.machine(self.shop, op);
        let own = self.run_time(op, planned);
        if own == Time::ZERO || self.problem.is_unlimited[planned] {
            return None;
        }
        let options = self.problem.options_of(self.problem.task_of(op)?);
        let machines = options.iter().map(|option| option.machine);
        let others =
            machines.filter(|&other| other != planned && !self.problem.is_unlimited[other]);
        let other = others.map(|machine| self.run_time(op, machine)).min()?;
        Some(own.min(other).to_f64() / (own + other).to_f64())
    }

    /// Never the job to be helped, nor one that another needs: that need would vanish with it.
    fn drops(&self, helped: Option<JobId>) -> Vec<Adjustment> {
        let mut jobs = self.culprits();
        let needed = needed_jobs(self.shop);
        jobs.retain(|job| Some(*job) != helped && !needed.contains(job));
        jobs.into_iter().map(|job| Lever::Drop(job).by(Time::TICK)).collect()
    }

    fn releases(&self) -> Vec<Adjustment> {
        let shop = self.shop;
        let held = self.links.iter().filter(|link| link.hold == HeldBy::Release);
        let mut jobs: Vec<_> = held.map(|link| shop.op(link.op).job).collect();
        jobs.extend(self.culprits());
        let change = |job| Lever::Release(job).by(shop.job(job).release - shop.now());
        distinct(jobs).into_iter().map(change).filter(Adjustment::has_effect).take(EACH).collect()
    }

    /// Those that hold up a chain first, then the newest.
    fn lifts(&self) -> Vec<Adjustment> {
        let shop = self.shop;
        let now = self.shop.now();
        let change = |constraint| match constraint {
            Constraint::Down(machine, from, to) if to > now => {
                Some(Lever::Reopen(machine, from, to).by(to - from.max(now)))
            }
            Constraint::Pin(..)
            | Constraint::After(..)
            | Constraint::By(..)
            | Constraint::Order(..)
            | Constraint::Assign(..)
            | Constraint::Forbid(..)
            | Constraint::Firm(_) => Some(Lever::Lift(constraint).by(Time::TICK)),
            _ => None,
        };
        let mut constraints: Vec<_> = shop.constraints().iter().rev().copied().collect();
        let links = LinksByPlace::new(shop, &self.links);
        constraints.sort_by_cached_key(|&constraint| !links.are_held_by(constraint));
        constraints.into_iter().filter_map(change).take(LIFTS).collect()
    }

    /// On the machines whose closures cost the chains most: the first evening and first day off
    /// that a chain has to wait through. Then the same on the whole of their centres.
    fn shifts(&self) -> Vec<Adjustment> {
        if self.shop.clock().is_none() {
            return Vec::new();
        }
        let mut closures: BTreeMap<MachineId, Vec<Range<Time>>> = BTreeMap::new();
        for link in self.links.iter().filter(|link| !self.problem.is_unlimited[link.machine]) {
            let within = link.ready.max(self.shop.now())..link.end;
            for closure in self.problem.calendars[link.machine].closures(within) {
                closures.entry(link.machine).or_default().push(closure);
            }
        }
        let lost = closures.iter().map(|(&machine, own)| (machine, own.iter().map(length).sum()));
        let mut changes = Vec::new();
        for machine in by_stake(lost).into_iter().take(SHIFT_MACHINES) {
            changes.extend(extra_shifts(machine, closures.remove(&machine).unwrap_or_default()));
        }
        let on_centres = changes.iter().filter_map(|&change| self.on_whole_centre(change));
        let on_centres = distinct(on_centres.collect());
        [changes, on_centres].concat()
    }

    /// The same extra shift for all the machines of a centre that has several.
    fn on_whole_centre(&self, change: Adjustment) -> Option<Adjustment> {
        let Lever::Shift(Resource::Machine(machine), from) = change.lever else { return None };
        let centre = self.shop.resource_of(machine);
        if self.shop.members(centre).count() == 1 {
            return None;
        }
        Some(Lever::Shift(centre, from).by(change.amount))
    }

    /// The costliest jobs, and those with most work in their way.
    fn culprits(&self) -> Vec<JobId> {
        let in_the_way =
            by_stake(self.stakes.iter().map(|(&op, &stake)| (self.shop.op(op).job, stake)));
        let (worst, others) = self.jobs.split_at(self.jobs.len().min(2));
        let mut jobs = distinct([worst, &in_the_way, others].concat());
        jobs.truncate(EACH);
        jobs
    }

    /// Each far enough for the job to go last.
    fn later_dates(&self) -> Vec<Adjustment> {
        let shop = self.shop;
        if shop.objective == Objective::Makespan {
            return Vec::new();
        }
        let change = |job: JobId| {
            Some(Lever::Due(job).by(self.completion_if_last(job) - shop.job(job).due?))
        };
        self.culprits().into_iter().filter_map(change).collect()
    }

    /// Late enough for all the rest to be done first, whatever the machines are then set up for.
    fn completion_if_last(&self, job: JobId) -> Time {
        let Self { shop, plan, .. } = *self;
        let families = shop.families();
        let mut ready = plan.completions(shop).map(|(_, done)| done).fold(plan.end(), Time::max);
        for op in shop.job(job).ops.clone() {
            let machine = plan.machine(shop, op);
            let froms = families.iter().copied().map(Some).chain([None]);
            let longest = froms.map(|from| shop.changeover(machine, from, op)).max();
            let time = longest.unwrap_or_default() + self.duration(op);
            ready = self.problem.calendars[machine].earliest_end(ready, time) + shop.op(op).wait;
        }
        ready
    }
}

/// One on the first day off among a machine's closures, and one on the first evening.
fn extra_shifts(machine: MachineId, mut closures: Vec<Range<Time>>) -> Vec<Adjustment> {
    closures.sort_by_key(|closure| closure.start);
    let from = |start| Lever::Shift(Resource::Machine(machine), start);
    let mut shifts = Vec::new();
    if let Some(closure) = closures.iter().find(|closure| length(closure) > Time::DAY) {
        // At the hour at which the machine usually opens.
        let days = length(closure).ticks() / Time::DAY.ticks();
        shifts.push(from(closure.end - Time::DAY * days).by(DAY_OFF));
    }
    let evening = closures.iter().find(|closure| length(closure) >= EVENING);
    if let Some(closure) = evening.or(closures.first()) {
        shifts.push(from(closure.start).by(EVENING.min(length(closure))));
    }
    shifts
}

fn length(span: &Range<Time>) -> Time {
    span.end - span.start
}

/// The first of each, in their order.
pub fn distinct<T: Copy + Eq + Hash>(items: Vec<T>) -> Vec<T> {
    let mut seen = HashSet::new();
    items.into_iter().filter(|&item| seen.insert(item)).collect()
}
