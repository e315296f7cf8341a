//! Trying changes on a shop, and cutting them down to the smallest amounts that still work.

use super::action::{action_of, cost_of};
use super::expediting::Expediting;
use super::lever::{Adjustment, Lever, edits_of, kind_of};
use super::lots::Lots;
use super::proposal::BaseCase;
use super::solver::retimed;
use super::{Proposal, WhatIfSolver};
use crate::plan::Plan;
use crate::shop::{JobId, Problem, Shop, Slack, Time, Value};
use crate::solve::proof;

/// Changes, the shop that they make, and a checked plan for it.
#[derive(Clone)]
pub struct WhatIf {
    pub changes: Vec<Adjustment>,
    pub shop: Shop,
    pub lots: Lots,
    pub plan: Plan,
    /// What remedies set out to lower: the value, or the one job's lateness against its goal.
    /// The value counts both parts of a split lot, so a gain in it is a gain however they count.
    pub outcome: Value,
    /// All the jobs' lateness against their goals, which shows progress that the outcome hides.
    pub lateness: Value,
}

impl WhatIf {
    /// A key to sort by, the best first.
    pub fn score(&self) -> impl Ord + use<> {
        (self.outcome, self.lateness)
    }
}

/// What a plan asks of customers and of the floor. Less is better.
#[derive(Default, PartialEq, Eq, PartialOrd, Ord)]
struct Disruption {
    worse_off: usize,
    changed: usize,
}

/// Makes what-ifs from one base case.
pub struct WhatIfs<'a> {
    base: BaseCase<'a>,
    /// The job to be helped, without harm to others; without one, the whole plan.
    job: Option<JobId>,
    solver: &'a WhatIfSolver<'a>,
    /// Amounts of time are multiples of this.
    grain: Time,
}

impl<'a> WhatIfs<'a> {
    pub fn new(base: BaseCase<'a>, job: Option<JobId>, solver: &'a WhatIfSolver) -> Self {
        Self { base, job, solver, grain: Problem::new(base.shop).grain }
    }

    /// The job to be helped, in the numbers of a shop that may have lost another.
    pub fn job_in(&self, shop: &Shop) -> Option<JobId> {
        shop.job_named(&self.base.shop.job(self.job?).name)
    }

    fn lots(&self, changes: &[Adjustment], shop: &Shop) -> Lots {
        Lots::of(self.base.shop, &edits_of(self.base.shop, changes), shop)
    }

    /// A what-if's plan under the numbers of the shop that other changes make.
    fn carried(&self, from: &WhatIf, changes: &[Adjustment], shop: &Shop) -> Plan {
        let mut plan = from.plan.carried(&from.shop, shop);
        self.lots(changes, shop).place_parts(shop, &mut plan);
        plan
    }

    fn changed(&self, changes: &[Adjustment]) -> Option<Shop> {
        let mut shop = self.base.shop.clone();
        for edit in edits_of(self.base.shop, changes) {
            shop.apply(&edit).ok()?;
        }
        // `centre` takes in any machine that already has the new one's name, and so adds none.
        let is_addition = |change: &&Adjustment| {
            matches!(change.lever, Lever::AddMachine(_)) && change.has_effect()
        };
        let added = changes.iter().filter(is_addition).count();
        (shop.machines().len() == self.base.shop.machines().len() + added).then_some(shop)
    }

    /// `None` if the plan helps the one job at another's cost.
    pub fn judge(&self, changes: &[Adjustment], shop: Shop, plan: Plan) -> Option<WhatIf> {
        let goals = shop.goals();
        let lots = self.lots(changes, &shop);
        let late_by = |(job, done): (JobId, Time)| {
            Value::from(goals[job].map_or(Time::ZERO, |goal| (done - goal).max(Time::ZERO)))
        };
        let outcome = match self.job_in(&shop) {
            None => plan.value(&shop),
            Some(job) => {
                let allowances = self.base.allowances(&shop);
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
        Some(WhatIf { changes: changes.to_vec(), shop, lots, plan, outcome, lateness })
    }

    /// Keeps the order of work of an earlier what-if.
    pub fn retime(&self, changes: &[Adjustment], like: &WhatIf) -> Option<WhatIf> {
        let shop = self.changed(changes)?;
        let plan = retimed(&shop, &self.carried(like, changes, &shop))?;
        self.judge(changes, shop, plan)
    }

    /// Searches from an earlier what-if for an outcome of at most `wanted`.
    pub fn solve(&self, changes: &[Adjustment], from: &WhatIf, wanted: Value) -> Option<WhatIf> {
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
                let allowances = self.base.allowances(&shop);
                let allowance = |other| allowances[lots.lot_of(other)];
                let expediting = Expediting::new(&shop, &parts, shop.goals()[job]?, allowance)?;
                if proof::lower_bound(&Problem::new(&expediting.shop)) > wanted {
                    return None;
                }
                expediting.solve(&start, self.solver)?.plan
            }
        };
        self.judge(changes, shop, plan).filter(|what_if| what_if.outcome <= wanted)
    }

    /// Lowers each amount in turn as far as the outcome allows, and drops those that reach zero.
    pub fn shrink(&self, mut what_if: WhatIf) -> WhatIf {
        for place in (0..what_if.changes.len()).rev() {
            what_if = self.shrink_one(what_if, place);
        }
        what_if.changes.retain(Adjustment::has_effect);
        what_if
    }

    /// Retiming is cheap, so it goes first. A search then tries one step less, and only if another
    /// order of work makes that enough does it look further.
    fn shrink_one(&self, mut what_if: WhatIf, place: usize) -> WhatIf {
        let retime = |changes: &[Adjustment], from: &WhatIf| self.retime(changes, from);
        let search =
            |changes: &[Adjustment], from: &WhatIf| self.solve(changes, from, from.outcome);
        loop {
            what_if = self.bisect(what_if, place, retime);
            let steps = self.steps(&what_if, place);
            if steps <= 0 {
                return what_if;
            }
            match search(&self.with_steps(&what_if, place, steps - 1), &what_if) {
                Some(smaller) => what_if = self.bisect(smaller, place, search),
                None => return what_if,
            }
        }
    }

    fn disruption(&self, WhatIf { shop, lots, plan, .. }: &WhatIf) -> Disruption {
        Disruption {
            worse_off: self.base.losses(shop, lots, plan).len(),
            changed: self.base.changes(shop, plan).changed,
        }
    }

    /// Shrinking wanders far from the baseline. This is the what-if with whichever plan of its outcome
    /// harms the fewest jobs and then changes least: its own, or one made afresh from the baseline.
    pub fn gentlest(&self, what_if: WhatIf, baseline: &WhatIf) -> WhatIf {
        let disruption = self.disruption(&what_if);
        if disruption == Disruption::default() {
            return what_if;
        }
        let retimed = self.retime(&what_if.changes, baseline);
        let retimed = retimed.filter(|same| same.outcome <= what_if.outcome);
        let nearby = retimed.or_else(|| self.solve(&what_if.changes, baseline, what_if.outcome));
        nearby.filter(|nearby| self.disruption(nearby) < disruption).unwrap_or(what_if)
    }

    /// Halves its way to the least amount at which `attempt` keeps the outcome.
    fn bisect(
        &self,
        mut what_if: WhatIf,
        place: usize,
        attempt: impl Fn(&[Adjustment], &WhatIf) -> Option<WhatIf>,
    ) -> WhatIf {
        let mut low = 0;
        let mut high = self.steps(&what_if, place);
        while low < high && !self.solver.is_over() {
            let middle = low.midpoint(high);
            match attempt(&self.with_steps(&what_if, place, middle), &what_if) {
                Some(smaller) if smaller.outcome <= what_if.outcome => {
                    what_if = smaller;
                    high = middle;
                }
                _ => low = middle + 1,
            }
        }
        what_if
    }

    /// A change's amount in its lever's steps, rounded up.
    fn steps(&self, what_if: &WhatIf, place: usize) -> i64 {
        let Adjustment { lever, amount } = what_if.changes[place];
        let step = lever.step(self.grain);
        (amount + step - Time::TICK).ticks() / step.ticks()
    }

    fn with_steps(&self, what_if: &WhatIf, place: usize, steps: i64) -> Vec<Adjustment> {
        let mut changes = what_if.changes.clone();
        changes[place].amount = changes[place].lever.step(self.grain) * steps;
        changes
    }

    /// How far the job that was asked about misses its goal, in working time.
    fn delay(&self, what_if: &WhatIf) -> Option<Slack> {
        let shop = &what_if.shop;
        let job = self.job_in(shop)?;
        let goal = shop.goals()[job]?;
        Some(shop.slack_against(job, goal, goal + what_if.outcome.to_time()))
            .filter(|it| it.is_late())
    }

    pub fn proposal(&self, what_if: &WhatIf) -> Option<Proposal> {
        let shop = self.base.shop;
        let changes = &what_if.changes;
        let edits = edits_of(shop, changes);
        let size = |change: &Adjustment| match change.lever {
            Lever::Drop(job) | Lever::Split(job, _) => shop.work(job),
            // As if it worked for as long as the plan runs.
            Lever::AddMachine(_) => self.base.plan.end() - shop.now(),
            _ => change.total(shop),
        };
        Some(Proposal {
            action: action_of(shop, changes),
            cost: cost_of(shop, changes),
            job_late_by: self.job.and(Some(what_if.outcome.to_time())),
            job_delay: self.delay(what_if),
            size: changes.iter().map(size).sum(),
            ..self.base.propose(kind_of(changes), edits, what_if.plan.clone())?
        })
    }
}
