//! Trying changes on a shop, and cutting them down to the smallest amounts that still work.

use super::insertion::Hurry;
use super::lever::{Change, Lever, action_of, cost_of, edits_of, kind_of};
use super::lots::Lots;
use super::proposal::Present;
use super::solver::retimed;
use super::{Proposal, Solver};
use crate::plan::Plan;
use crate::shop::{JobId, Problem, Shop, Slack, Time, Value};
use crate::solve::proof;

/// Changes, the shop that they make, and a checked plan for it.
#[derive(Clone)]
pub struct Trial {
    pub changes: Vec<Change>,
    pub shop: Shop,
    pub lots: Lots,
    pub plan: Plan,
    /// What remedies set out to lower: the value, or the one job's lateness against its goal.
    /// The value counts both parts of a split lot, so a gain in it is a gain however they count.
    pub outcome: Value,
    /// All the jobs' lateness against their goals, which shows progress that the outcome hides.
    pub lateness: Value,
}

impl Trial {
    pub fn score(&self) -> (Value, Value) {
        (self.outcome, self.lateness)
    }
}

pub struct Trials<'a> {
    present: Present<'a>,
    /// The job to be helped, without harm to others; without one, the whole plan.
    job: Option<JobId>,
    solver: &'a Solver<'a>,
    /// Amounts of time are multiples of this.
    grain: Time,
}

impl<'a> Trials<'a> {
    pub fn new(present: Present<'a>, job: Option<JobId>, solver: &'a Solver) -> Self {
        Self { present, job, solver, grain: Problem::new(present.shop).grain }
    }

    /// The job to be helped, in the numbers of a shop that may have lost another.
    pub fn job_in(&self, shop: &Shop) -> Option<JobId> {
        shop.job_named(&self.present.shop.job(self.job?).name)
    }

    fn lots(&self, changes: &[Change], shop: &Shop) -> Lots {
        Lots::of(self.present.shop, &edits_of(self.present.shop, changes), shop)
    }

    /// A trial's plan under the numbers of the shop that other changes make.
    fn carried(&self, from: &Trial, changes: &[Change], shop: &Shop) -> Plan {
        let mut plan = from.plan.carried(&from.shop, shop);
        self.lots(changes, shop).place_parts(shop, &mut plan);
        plan
    }

    fn changed(&self, changes: &[Change]) -> Option<Shop> {
        let mut shop = self.present.shop.clone();
        for edit in edits_of(self.present.shop, changes) {
            shop.apply(&edit).ok()?;
        }
        // `centre` takes in any machine that already has the new one's name, and so adds none.
        let is_addition = |change: &&Change| {
            matches!(change.lever, Lever::AddMachine(_)) && change.amount > Time::ZERO
        };
        let added = changes.iter().filter(is_addition).count();
        (shop.machines().len() == self.present.shop.machines().len() + added).then_some(shop)
    }

    /// `None` if the plan helps the one job at another's cost.
    pub fn judge(&self, changes: &[Change], shop: Shop, plan: Plan) -> Option<Trial> {
        let goals = shop.goals();
        let lots = self.lots(changes, &shop);
        let late_by = |(job, done): (JobId, Time)| {
            Value::from(goals[job].map_or(Time::ZERO, |goal| (done - goal).max(Time::ZERO)))
        };
        let outcome = match self.job_in(&shop) {
            None => plan.value(&shop),
            Some(job) => {
                let allowances = self.present.allowances(&shop);
                let harmed = |(other, done): (JobId, Time)| {
                    other != job && allowances[other].is_some_and(|allowance| done > allowance)
                };
                if lots.completions(&shop, &plan).any(harmed) {
                    return None;
                }
                late_by((job, lots.completion(&shop, &plan, job)?))
            }
        };
        let lateness =
            lots.completions(&shop, &plan).map(late_by).fold(Value::ZERO, |sum, late| sum + late);
        Some(Trial { changes: changes.to_vec(), shop, lots, plan, outcome, lateness })
    }

    /// Keeps the order of work of an earlier trial.
    pub fn retime(&self, changes: &[Change], like: &Trial) -> Option<Trial> {
        let shop = self.changed(changes)?;
        let plan = retimed(&shop, &self.carried(like, changes, &shop))?;
        self.judge(changes, shop, plan)
    }

    /// Searches from an earlier trial for an outcome of at most `wanted`.
    pub fn solve(&self, changes: &[Change], from: &Trial, wanted: Value) -> Option<Trial> {
        if self.solver.is_over() {
            return None;
        }
        let shop = self.changed(changes)?;
        let start = self.carried(from, changes, &shop);
        let plan = match self.job_in(&shop) {
            None => self.solver.reach(&shop, &start, wanted)?,
            Some(job) => {
                let lots = self.lots(changes, &shop);
                let parts: Vec<_> = lots.parts(job).collect();
                let allowances = self.present.allowances(&shop);
                let allowance = |other| allowances[lots.lot_of(other)];
                let hurry = Hurry::new(&shop, &parts, shop.goals()[job]?, allowance)?;
                let may_do = proof::lower_bound(&Problem::new(&hurry.shop)) <= wanted;
                may_do.then(|| hurry.solve(&start, self.solver))??.0
            }
        };
        self.judge(changes, shop, plan).filter(|trial| trial.outcome <= wanted)
    }

    /// Lowers each amount in turn as far as the outcome allows, and drops those that reach zero.
    pub fn shrink(&self, mut trial: Trial) -> Trial {
        for place in (0..trial.changes.len()).rev() {
            loop {
                trial = self.bisect(trial, place, |changes, from| self.retime(changes, from));
                // One step less settles it, unless another order of work makes that enough.
                let search =
                    |changes: &[Change], from: &Trial| self.solve(changes, from, from.outcome);
                let steps = self.steps(&trial, place);
                let less = (steps > 0).then(|| self.with_steps(&trial, place, steps - 1));
                let Some(smaller) = less.and_then(|changes| search(&changes, &trial)) else {
                    break;
                };
                trial = self.bisect(smaller, place, search);
            }
        }
        trial.changes.retain(|change| change.amount > Time::ZERO);
        trial
    }

    /// Shrinking wanders far from the baseline. This is the trial with whichever plan of its outcome
    /// harms the fewest jobs and then changes least: its own, or one made afresh from the baseline.
    pub fn gentlest(&self, trial: Trial, baseline: &Trial) -> Trial {
        let upset = |Trial { shop, lots, plan, .. }: &Trial| {
            (self.present.losses(shop, lots, plan).len(), self.present.changes(shop, plan).changed)
        };
        if upset(&trial) == (0, 0) {
            return trial;
        }
        let retimed = self.retime(&trial.changes, baseline);
        let retimed = retimed.filter(|same| same.outcome <= trial.outcome);
        let nearby = retimed.or_else(|| self.solve(&trial.changes, baseline, trial.outcome));
        nearby.filter(|nearby| upset(nearby) < upset(&trial)).unwrap_or(trial)
    }

    fn bisect(
        &self,
        mut trial: Trial,
        place: usize,
        attempt: impl Fn(&[Change], &Trial) -> Option<Trial>,
    ) -> Trial {
        let mut low = 0;
        let mut high = self.steps(&trial, place);
        while low < high && !self.solver.is_over() {
            let middle = low.midpoint(high);
            match attempt(&self.with_steps(&trial, place, middle), &trial) {
                Some(smaller) if smaller.outcome <= trial.outcome => {
                    (trial, high) = (smaller, middle)
                }
                _ => low = middle + 1,
            }
        }
        trial
    }

    /// A change's amount in its lever's steps, rounded up.
    fn steps(&self, trial: &Trial, place: usize) -> i64 {
        let Change { lever, amount } = trial.changes[place];
        let step = lever.step(self.grain);
        (amount + step - Time::TICK).ticks() / step.ticks()
    }

    fn with_steps(&self, trial: &Trial, place: usize, steps: i64) -> Vec<Change> {
        let mut changes = trial.changes.clone();
        changes[place].amount = changes[place].lever.step(self.grain) * steps;
        changes
    }

    /// How far the job that was asked about misses its goal, in working time.
    fn delay(&self, trial: &Trial) -> Option<Slack> {
        let shop = &trial.shop;
        let job = shop.job_named(&self.present.shop.job(self.job?).name)?;
        let goal = shop.goals()[job]?;
        Some(shop.slack_against(job, goal, goal + trial.outcome.to_time()))
            .filter(|it| it.is_late())
    }

    pub fn proposal(&self, trial: &Trial) -> Option<Proposal> {
        let shop = self.present.shop;
        let changes = &trial.changes;
        let edits = edits_of(shop, changes);
        let size = |change: &Change| match change.lever {
            Lever::Drop(job) | Lever::Split(job, _) => shop.work(job),
            // As if it worked for as long as the plan runs.
            Lever::AddMachine(_) => self.present.plan.end() - shop.now(),
            _ => change.total(shop),
        };
        Some(Proposal {
            action: action_of(shop, changes),
            cost: cost_of(shop, changes),
            job_late_by: self.job.map(|_| trial.outcome.to_time()),
            job_delay: self.delay(trial),
            size: changes.iter().map(size).sum(),
            ..self.present.propose(kind_of(changes), edits, trial.plan.clone())?
        })
    }
}
