//! The search for what would help: single changes first, then combinations that clear the rest.

use super::candidates::{candidates, distinct};
use super::diagnosis::costliest;
use super::lever::{Change, Lever, kind_of};
use super::proposal::Present;
use super::trial::{Trial, Trials};
use super::{Customer, Kind, Proposal, Quote, Solver, quote, thaw};
use crate::plan::Plan;
use crate::shop::{Constraint, Edit, JobId, Objective, Shop, Time, Value};

/// A change is offered only while fewer than this many of its sort do as well.
const ALIKE: usize = 2;
/// The most changes to the shop, and the most promises, in one combination.
const MOST_CHANGES: usize = 5;
const MOST_PROMISES: usize = 12;
/// The most operations that a thaw names one by one.
const MOST_THAWED: usize = 12;
/// How many of the changes that look best get a search, at each step of a combination.
const SHORTLIST: usize = 3;

pub enum Finding {
    /// The job's quote, and a plan that has it on time if one was found: what
    /// [`Diagnosis::weigh`](super::Diagnosis::weigh) needs.
    Quoted(Box<Quote>, Option<Box<Proposal>>),
    /// The best that is found without the freeze, if that is better: what
    /// [`Diagnosis::blame_freeze`](super::Diagnosis::blame_freeze) needs.
    Unfrozen(Box<Proposal>),
    /// To be placed with [`rank`](super::rank).
    Remedy(Box<Proposal>),
}

/// Reports remedies for the whole plan or for one job as they are found. The plan must fit the shop.
pub fn investigate(
    shop: &Shop,
    plan: &Plan,
    job: Option<JobId>,
    solver: &Solver,
    report: &mut dyn FnMut(Finding),
) {
    let present = Present { shop, plan };
    let trials = Trials::new(present, job, solver);
    let Some(baseline) = trials.judge(&[], shop.clone(), plan.clone()) else { return };
    let mut search = Inquiry { shop, trials, solver, baseline, offered: Vec::new(), report };
    if let Some(job) = job {
        search.weigh(present, job);
    }
    if search.baseline.outcome == Value::ZERO {
        return;
    }
    search.replan();
    search.thaw();
    if !solver.is_over() {
        for change in candidates(shop, &search.baseline.plan, job) {
            search.single(change);
        }
    }
    if job.is_some() || shop.objective != Objective::Makespan {
        search.promises();
        search.combination();
    }
}

struct Inquiry<'a> {
    shop: &'a Shop,
    trials: Trials<'a>,
    solver: &'a Solver<'a>,
    /// The best that is known without any change. A remedy must beat it.
    baseline: Trial,
    offered: Vec<(Vec<Change>, Value)>,
    report: &'a mut dyn FnMut(Finding),
}

/// The highest outcome that beats this one.
fn below(outcome: Value) -> Value {
    outcome - Value::from_raw(1)
}

impl Inquiry<'_> {
    /// Finds out what it would cost others to have the job on time.
    fn weigh(&mut self, present: Present, job: JobId) {
        let Ok(quote) = quote(self.shop, present.plan, &Customer::Job(job), self.solver) else {
            return;
        };
        let harmless = quote.harmless.proposal.plan.clone();
        if let Some(trial) = self.trials.judge(&[], self.shop.clone(), harmless.clone()) {
            self.adopt(trial);
        }
        let on_time = if self.baseline.outcome == Value::ZERO {
            present.propose(Kind::Plan, Vec::new(), harmless)
        } else {
            self.favour(present, job, &quote.at_any_cost.proposal.plan)
        };
        let trade = on_time.clone().filter(|proposal| proposal.kind == Kind::Trade);
        (self.report)(Finding::Quoted(Box::new(quote), on_time.map(Box::new)));
        if let Some(trade) = trade {
            (self.report)(Finding::Remedy(Box::new(trade)));
        }
    }

    /// Makes the job firm, given a plan that has it as early as it can be.
    fn favour(&self, present: Present, job: JobId, soonest: &Plan) -> Option<Proposal> {
        let propose =
            |plan| present.propose(Kind::Trade, vec![Edit::Impose(Constraint::Firm(job))], plan);
        let firm = propose(soonest.clone())?;
        let solved = [present.plan, soonest].map(|start| self.solver.improve(&firm.shop, start));
        let proposals = solved.into_iter().flatten().filter_map(|solution| propose(solution.plan));
        let best = proposals
            .chain([firm])
            .min_by_key(|p| (p.value, p.worse_off.len(), p.changes.changed))?;
        Some(Proposal {
            action: format!("Make job {} firm", self.shop.job(job).name),
            cost: "other jobs' time".to_owned(),
            job_late_by: Some(Time::ZERO),
            ..best
        })
    }

    /// Searches without any change, so that no remedy takes the credit for what searching gives.
    fn replan(&mut self) {
        if let Some(trial) = self.trials.solve(&[], &self.baseline, below(self.baseline.outcome)) {
            self.adopt(trial);
        }
    }

    /// If the freeze costs something, says so, and offers the least of it to give up: a few
    /// operations or, failing that, its end.
    fn thaw(&mut self) -> Option<()> {
        let until = self.shop.frozen_until()?;
        let lift = Lever::Lift(Constraint::Freeze(until)).by(Time::TICK);
        let unfrozen = self.trials.solve(&[lift], &self.baseline, below(self.baseline.outcome))?;
        if let Some(frozen) = self.trials.retime(&[], &unfrozen) {
            self.adopt(frozen);
        }
        if unfrozen.outcome >= self.baseline.outcome {
            return None;
        }
        (self.report)(Finding::Unfrozen(Box::new(self.trials.proposal(&unfrozen)?)));

        let ops = thaw::to_allow(self.shop, &unfrozen.plan);
        let few: Vec<_> = ops.iter().map(|&op| Lever::Thaw(op).by(Time::TICK)).collect();
        let first = self.shop.frozen().map(|frozen| frozen.start).min()?;
        let end = vec![Lever::ThawFrom(until).by(until - first)];
        let choices = if few.len() <= MOST_THAWED { vec![few, end] } else { vec![end] };
        for changes in choices.into_iter().chain([vec![lift]]) {
            let trial = self.trials.retime(&changes, &unfrozen);
            if let Some(trial) = trial.filter(|trial| trial.outcome <= unfrozen.outcome) {
                self.offer(trial);
                break;
            }
        }
        Some(())
    }

    /// Takes a trial without changes as the baseline, if it is better.
    fn adopt(&mut self, trial: Trial) {
        if trial.outcome < self.baseline.outcome {
            self.announce(&trial);
            self.baseline = trial;
        }
    }

    fn announce(&mut self, trial: &Trial) {
        if let Some(proposal) = self.trials.proposal(trial) {
            self.offered.push((trial.changes.clone(), trial.outcome));
            (self.report)(Finding::Remedy(Box::new(proposal)));
        }
    }

    /// Offers the trial at its smallest, unless its order of work is as good without the changes.
    fn offer(&mut self, trial: Trial) {
        let trial = self.trials.shrink(trial);
        if self.solver.is_over() {
            // Cut short, its amounts may not be the smallest.
            return;
        }
        if let Some(unchanged) = self.trials.retime(&[], &trial) {
            self.adopt(unchanged);
        }
        let trial = self.trials.gentlest(trial, &self.baseline);
        let is_new = self.offered.iter().all(|(changes, _)| *changes != trial.changes);
        if trial.outcome < self.baseline.outcome && is_new {
            self.announce(&trial);
        }
    }

    fn single(&mut self, change: Change) {
        let wanted = below(self.to_beat(change.lever));
        if let Some(trial) = self.trials.solve(&[change], &self.baseline, wanted) {
            self.offer(trial);
        }
    }

    /// A lever on its own must beat the baseline, itself and any part of itself, and all but a few of its sort.
    fn to_beat(&self, lever: Lever) -> Value {
        let singles = self.offered.iter().filter_map(|(changes, outcome)| match changes[..] {
            [only] => Some((only.lever, *outcome)),
            _ => None,
        });
        let mut alike: Vec<_> = singles.filter(|(other, _)| other.is_like(lever)).collect();
        alike.sort_unstable_by_key(|&(_, outcome)| outcome);
        let parts =
            alike.iter().filter(|&&(other, _)| other == lever || lever.includes(other, self.shop));
        let rivals = parts.chain(alike.get(ALIKE - 1));
        rivals.map(|&(_, outcome)| outcome).fold(self.baseline.outcome, Value::min)
    }

    fn is_cleared_by(&self, kinds: &[Kind]) -> bool {
        let clearing = self.offered.iter().filter(|&&(_, outcome)| outcome == Value::ZERO);
        clearing
            .map(|(changes, _)| kind_of(changes))
            .any(|kind| kind == Kind::Plan || kinds.contains(&kind))
    }

    /// For each job that still counts as late in the trial, the promise that its plan keeps.
    fn later_dates(&self, trial: &Trial) -> Vec<Change> {
        let shop = &trial.shop;
        let goals = trial.shop.goals();
        let late =
            self.trials.job_in(shop).map_or_else(|| costliest(shop, &trial.plan), |job| vec![job]);
        let late = distinct(late.into_iter().map(|job| trial.lots.lot_of(job)).collect());
        let change = |lot| {
            let done = trial.lots.completion(shop, &trial.plan, lot)?;
            Some(Lever::Due(lot).by(done - goals[lot]?))
        };
        late.into_iter().filter_map(change).collect()
    }

    /// Clears the lateness with promises alone: a date for each late job, or one allowance for all.
    fn promises(&mut self) {
        if self.is_cleared_by(&[Kind::Promises]) {
            return;
        }
        let Trial { shop, plan, .. } = &self.baseline;
        let mut changes = self.later_dates(&self.baseline);
        if changes.len() > MOST_PROMISES {
            let worst = shop.jobs().keys().map(|job| plan.tardiness(shop, job)).max();
            changes = vec![Lever::RelaxAll.by(worst.unwrap_or_default())];
        }
        if let Some(trial) = self.trials.retime(&changes, &self.baseline) {
            // Every amount is the least for this plan, so there is something to offer even now.
            let smaller = self.trials.shrink(trial.clone());
            self.announce(if self.solver.is_over() { &trial } else { &smaller });
        }
    }

    /// Adds the most helpful change to the shop again and again. If that does not clear the
    /// lateness, it is offered as it is, and with new promises for the few jobs that are left.
    fn combination(&mut self) {
        if self.solver.is_over() || self.is_cleared_by(&[Kind::Constraints, Kind::Resources]) {
            return;
        }
        let mut trial = self.baseline.clone();
        while trial.outcome > Value::ZERO && trial.changes.len() < MOST_CHANGES {
            let Some(better) = self.extend(&trial) else { break };
            trial = better;
        }
        let dates = self.later_dates(&trial);
        let is_few =
            dates.len() <= MOST_CHANGES && dates.len() < self.later_dates(&self.baseline).len();
        let with_dates = (trial.outcome > Value::ZERO && is_few && !self.is_cleared_by_one())
            .then(|| self.trials.retime(&[&trial.changes[..], &dates].concat(), &trial));
        let changes_shop = |changes: &[Change]| kind_of(changes) <= Kind::Resources;
        if self
            .offered
            .iter()
            .all(|(changes, outcome)| !changes_shop(changes) || trial.outcome < *outcome)
        {
            self.offer(trial);
        }
        if let Some(trial) = with_dates.flatten() {
            self.offer(trial);
        }
    }

    fn is_cleared_by_one(&self) -> bool {
        let is_one =
            |changes: &[Change]| matches!(changes, [only] if matches!(only.lever, Lever::Due(_)));
        self.offered.iter().any(|(changes, outcome)| *outcome == Value::ZERO && is_one(changes))
    }

    /// The trial with the one further change that does most good.
    fn extend(&self, trial: &Trial) -> Option<Trial> {
        let is_new = |change: &Change| {
            change.lever.kind() <= Kind::Resources
                && change.lever.carries_over(&trial.shop, self.shop)
                && trial.changes.iter().all(|c| change.lever.can_follow(c.lever))
        };
        let further = candidates(&trial.shop, &trial.plan, self.trials.job_in(&trial.shop));
        let further = further.into_iter().filter(is_new).take_while(|_| !self.solver.is_over());
        let retime = |change| self.trials.retime(&[&trial.changes[..], &[change]].concat(), trial);
        let mut shortlist: Vec<_> = further.filter_map(retime).collect();
        shortlist.sort_by_key(Trial::score);
        // Retiming keeps every machine, so it cannot show what a wider choice is worth.
        let widens_choice =
            |trial: &Trial| trial.changes.last().is_some_and(|last| last.lever.widens_choice());
        let rest = shortlist.split_off(shortlist.len().min(SHORTLIST));
        shortlist.extend(rest.into_iter().filter(widens_choice).take(SHORTLIST));
        let solved = shortlist.into_iter().map(|retimed| {
            self.trials.solve(&retimed.changes, &retimed, retimed.outcome).unwrap_or(retimed)
        });
        solved.min_by_key(Trial::score).filter(|better| better.score() < trial.score())
    }
}
