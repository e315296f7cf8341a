//! Re-planning calmly: the best value, then the promises made, then the fewest changes.

use super::baseline::Baseline;
use super::best::Solver;
use super::budget::Budget;
use super::incumbent::Incumbent;
use super::job_cost::latest_end;
use super::proof::Conflict;
use super::rank::Ranker;
use super::repair::EarlierSlots;
use super::search::{CalmSearch, Epoch, LocalSearch, Model, WalkBudget};
use super::{NoPlan, exhaust, repair};
use crate::plan::{Method, Plan, Schedule, Sequences, check};
use crate::shop::{OpenJob, TaskId, Time, Value};
use crate::words::{count, list};

// These are judgements, of which no tuning is on record.
/// The changes allowed to the two walks of each round on the way out from the old lists.
const OUTWARD: [[usize; 2]; 5] = [[1, 3], [5, 8], [12, 18], [28, 42], [64, 96]];
/// The share of the trials, and of the time, that the way out has. It has more where plans with few
/// changes are asked for.
const OUTWARD_SHARE: f64 = 0.15;
const OUTWARD_SHARE_IF_ASKED: f64 = 0.35;
/// Without a limit on changes, the way out ends after so many rounds in a row that gain nothing.
const IDLE_ROUNDS: usize = 2;
/// Taking back needless changes, before the way in and after it.
const FIRST_SETTLING: Allotment = Allotment { trials: 0.02, ends: 0.7, rounds_left: 1 };
const LAST_SETTLING: Allotment = Allotment { trials: 0.1, ends: 1.0, rounds_left: 2 };
/// The rounds of the way in, and their share of the trials.
const INWARD_ROUNDS: usize = 6;
const INWARD_TRIALS: f64 = 0.8;
/// The share of the time by which they end. Tidying needs some of it.
const INWARD_ENDS: f64 = 0.98;
const INWARD_ENDS_IF_TIDY: f64 = 0.85;
/// The most moves that are made only to meet the constraints.
const MENDING: u64 = 2000;
/// Trying every plan within the user's own limit can prove a bound, so it may try this many times more.
const PROVING_FACTOR: u64 = 8;

/// What one round of the search for few changes may spend.
#[derive(Clone, Copy)]
struct Allotment {
    /// Its share of the trials.
    trials: f64,
    /// It shares the time until this part of the whole has gone with the other rounds that are left.
    ends: f64,
    rounds_left: usize,
}

/// The best that a search has found so far for each number of changes.
pub struct TradeOffs<'a> {
    calm: &'a CalmSearch<'a>,
    ranker: &'a Ranker<'a>,
}

impl TradeOffs<'_> {
    /// Changes and values, fewest changes first. The values never rise.
    pub fn points(&self) -> impl Iterator<Item = (usize, Value)> {
        self.calm.trade_offs().map(|point| (point.changed, point.value))
    }

    /// The best plan with at most so many changes. It has passed the check.
    pub fn plan(&self, most: usize) -> Option<Plan> {
        let Ranker { shop, problem, .. } = *self.ranker;
        let schedule = at_old_times(self.ranker, self.calm.schedule(most)?);
        let plan = Plan::of_schedule(shop, problem, &schedule);
        check(shop, &plan).is_ok().then_some(plan)
    }
}

/// Offers the repairs that take no search, and returns the sequences to search from.
pub fn first_plans(incumbent: &mut Incumbent, budget: &Budget) -> Result<Vec<Sequences>, NoPlan> {
    let ranker = incumbent.ranker();
    let problem = ranker.problem;
    let mut starts = Vec::from_iter(ranker.earlier.clone());
    if let Some(baseline) = &ranker.baseline {
        refuse_if_forced(incumbent, baseline)?;
        starts.insert(0, baseline.slots());
        starts.dedup();
    }
    let mut origins = Vec::new();
    for earlier in &starts {
        if let Some(schedule) = repair::as_it_was(problem, earlier) {
            incumbent.offer(schedule, None);
        }
        offer_repairs(incumbent, earlier, &mut origins, &|| budget.is_search_over());
    }
    Ok(origins)
}

/// Offers each repair of one earlier plan as soon as it is made, and adds it to the origins.
fn offer_repairs(
    incumbent: &mut Incumbent,
    earlier: &EarlierSlots,
    origins: &mut Vec<Sequences>,
    stop: &dyn Fn() -> bool,
) {
    let ranker = incumbent.ranker();
    let problem = ranker.problem;
    let Ok(unchanged) = repair::unchanged(problem, earlier) else { return };
    let Ok(retimed) = unchanged.schedule(problem) else { return };
    // New work stands last here, so the value without it is what the others could have.
    let end = |task: TaskId| if earlier[task].is_some() { retimed[task].end } else { Time::ZERO };
    let value = problem.value(end).to_time();
    let harmless = |job: &OpenJob| harmless_end(ranker, job, retimed.completion(job), value);
    let same_value = |job: &OpenJob| {
        latest_end(problem.objective, job, retimed.completion(job), value).unwrap_or(Time::NEVER)
    };
    let mut offer = |repaired: Option<Sequences>| {
        if let Some(sequences) = repaired
            && !origins.contains(&sequences)
            && let Ok(schedule) = sequences.schedule(problem)
        {
            incumbent.offer(at_old_times(ranker, schedule), None);
            origins.push(sequences);
        }
    };
    offer(Some(unchanged));
    offer(repair::inserted(problem, earlier, harmless, stop));
    offer(repair::inserted(problem, earlier, same_value, stop));
    offer(repair::adjusted(problem, earlier).ok());
}

fn refuse_if_forced(incumbent: &Incumbent, baseline: &Baseline) -> Result<(), NoPlan> {
    let names = baseline.evicted().map(|task| incumbent.problem().tasks[task].op);
    let names: Vec<_> = names.map(|op| incumbent.shop().op_name(op)).collect();
    if names.len() <= incumbent.max_changes() {
        return Ok(());
    }
    let why = format!("{} must go to another machine", list(&names, 6));
    Err(too_few_changes(incumbent.max_changes(), names.len(), &why))
}

fn too_few_changes(allowed: usize, needed: usize, why: &str) -> NoPlan {
    let needed = count(needed, "change");
    let why = format!("{why}, which takes at least {needed}, and the limit is {allowed}");
    NoPlan::Conflict(Conflict { constraints: Vec::new(), why })
}

/// Work that has no reason to go sooner keeps its old start.
pub fn at_old_times(ranker: &Ranker, schedule: Schedule) -> Schedule {
    let Some(earlier) = &ranker.earlier else { return schedule };
    let value = schedule.value(ranker.problem).to_time();
    let deadline = |job: &OpenJob| harmless_end(ranker, job, schedule.completion(job), value);
    repair::held_back(ranker.problem, earlier, &schedule, deadline).unwrap_or(schedule)
}

/// How late a job that is `done` now may end, and neither raise the value nor be any more tardy.
fn harmless_end(ranker: &Ranker, job: &OpenJob, done: Time, value: Time) -> Time {
    let due = ranker.shop.job(job.id).due.into_iter().chain(job.goal);
    let limits = due.chain(latest_end(ranker.problem.objective, job, done, value));
    limits.fold(Time::NEVER, Time::min).max(done)
}

/// Searches outward from the old lists, then for the best value at any price, and then inward.
pub fn replan(
    solver: &mut Solver,
    baseline: &Baseline,
    mut origins: Vec<Sequences>,
    on_found: Option<&mut dyn FnMut(&TradeOffs)>,
) -> Result<(), NoPlan> {
    let problem = solver.incumbent.problem();
    let model = Model::new(problem);
    if solver.incumbent.leader().is_none() {
        let mended = meet_constraints(solver, &model, &origins);
        origins.extend(mended);
    }
    let mut calm =
        CalmSearch::new(&model, baseline, &origins[0], solver.options.seed, solver.threads);
    origins[1..].iter().for_each(|sequences| calm.consider(sequences));
    let most = solver.incumbent.max_changes();
    let mut replan = Replan { solver, baseline, calm, most, on_found };
    replan.report();
    let repaired = replan.value();
    replan.go_outward();
    if replan.value() != repaired {
        replan.solver.budget.persist();
    }
    replan.exhaust(most)?;
    let nearest = replan.calm.schedule(usize::MAX);
    origins.extend(nearest.and_then(|schedule| Sequences::of_schedule(problem, &schedule).ok()));
    replan.solver.improve(&origins)?;
    replan.go_inward();
    match replan.solver.incumbent.best().map(|best| best.rank.disruption.changed) {
        Some(changed) if changed < most => replan.exhaust(changed),
        _ => Ok(()),
    }
}

/// Where no repair keeps a new pin or a firm goal, the tabu search soon does, and so there is a plan
/// to show while the walks look for a calmer one.
fn meet_constraints(
    solver: &mut Solver,
    model: &Model,
    origins: &[Sequences],
) -> Option<Sequences> {
    let (first, others) = origins.split_first()?;
    let mut search = LocalSearch::new(model, first, solver.options.seed, None);
    for sequences in others {
        search.consider(sequences);
    }
    let iterations = solver.options.iterations.map_or(MENDING, |given| given.min(MENDING));
    let epoch = Epoch { iterations, walkers: Some(1), stays_near: true, is_open_ended: false };
    let any_value = Value::from_raw(i128::MAX);
    search.run(epoch, any_value, &|| solver.budget.is_search_over(), &mut |_| ());
    let schedule = search.schedule()?;
    let sequences = Sequences::of_schedule(model.problem, &schedule).ok();
    solver.incumbent.offer(at_old_times(solver.incumbent.ranker(), schedule), Some(Method::Tabu));
    sequences
}

struct Replan<'r, 'a, 'i, 'f> {
    solver: &'r mut Solver<'a, 'i>,
    baseline: &'r Baseline,
    calm: CalmSearch<'r>,
    /// The most changes that a plan may have.
    most: usize,
    on_found: Option<&'r mut (dyn FnMut(&TradeOffs) + 'f)>,
}

impl Replan<'_, '_, '_, '_> {
    /// Runs one round, and reports what it found.
    fn spend(&mut self, allotment: Allotment, work: impl FnOnce(&mut CalmSearch, WalkBudget)) {
        let budget = &self.solver.budget;
        if budget.is_over() {
            return;
        }
        let effort = WalkBudget {
            trials: (budget.calm_trials() as f64 * allotment.trials) as u64,
            time: budget.time_left(allotment.ends).map(|time| time / allotment.rounds_left as u32),
            stop: &|| budget.is_over(),
        };
        work(&mut self.calm, effort);
        self.report();
    }

    fn report(&mut self) {
        let incumbent = &mut self.solver.incumbent;
        let ranker = incumbent.ranker();
        if let Some(on_found) = &mut self.on_found {
            on_found(&TradeOffs { calm: &self.calm, ranker });
        }
        // Where none is within the limit, the calmest shows how far off that is.
        let Some(calmest) = self.calm.trade_offs().next() else { return };
        let most = self.most.max(calmest.changed);
        let Some(best) = self.calm.best(most) else { return };
        let method = if best.changed == 0 {
            None
        } else if incumbent.value() == Some(best.value) {
            // Whatever found the value keeps the credit for it.
            incumbent.method().or(Some(Method::Tabu))
        } else {
            Some(Method::Tabu)
        };
        if let Some(schedule) = self.calm.schedule(most) {
            incumbent.offer(at_old_times(ranker, schedule), method);
        }
    }

    fn value(&self) -> Option<Value> {
        self.calm.best(self.most).map(|best| best.value)
    }

    fn meets_bound(&self) -> bool {
        self.value().is_some_and(|value| value <= self.solver.incumbent.target())
    }

    /// Allows ever more changes, for as long as they pay.
    fn go_outward(&mut self) {
        let is_limited = self.most < self.baseline.places.len();
        let is_asked_for = is_limited || self.on_found.is_some();
        let share = if is_asked_for { OUTWARD_SHARE_IF_ASKED } else { OUTWARD_SHARE };
        let bound = self.solver.incumbent.target();
        let mut idle_rounds = 0;
        for (round, changes) in OUTWARD.into_iter().enumerate() {
            if self.meets_bound() || idle_rounds == IDLE_ROUNDS && !is_limited {
                return;
            }
            let before = self.value();
            let changes = changes.map(|changes| changes.min(self.most));
            let allotment = Allotment {
                trials: share / OUTWARD.len() as f64,
                ends: share,
                rounds_left: OUTWARD.len() - round,
            };
            self.spend(allotment, |calm, effort| calm.improve(changes, bound, effort));
            idle_rounds = if self.value() == before { idle_rounds + 1 } else { 0 };
        }
    }

    /// Goes from the best schedule at any price towards the old lists.
    fn go_inward(&mut self) {
        let problem = self.solver.incumbent.problem();
        let most = self.most;
        if let Some(leader) = self.solver.incumbent.leader()
            && let Ok(sequences) = Sequences::of_schedule(problem, &leader.schedule)
        {
            self.calm.consider(&sequences);
        }
        self.spend(FIRST_SETTLING, |calm, effort| calm.settle(usize::MAX, effort));
        for round in 0..INWARD_ROUNDS {
            self.inward_round(round);
        }
        self.spend(LAST_SETTLING, |calm, effort| calm.settle(most, effort));
    }

    /// Every third round goes to broken promises. The others seek a better value while the limit on
    /// changes holds that back, and otherwise fewer changes.
    fn inward_round(&mut self, round: usize) {
        let most = self.most;
        let bound = self.solver.incumbent.target();
        let allotment = Allotment {
            trials: INWARD_TRIALS / INWARD_ROUNDS as f64,
            ends: if self.solver.options.tidy { INWARD_ENDS_IF_TIDY } else { INWARD_ENDS },
            rounds_left: INWARD_ROUNDS - round,
        };
        let best = self.calm.best(most);
        let is_held_back = best.is_none() || best != self.calm.best(usize::MAX);
        let is_calmest = best.is_some_and(|best| best.changed <= self.baseline.evicted().count());
        let wants_promises = round % 3 == 1 && self.on_found.is_none() && self.breaks_promises();
        self.spend(allotment, |calm, effort| {
            if wants_promises {
                calm.keep_promises(most, effort);
            } else if is_held_back && allotment.rounds_left > 1 {
                calm.improve([most; 2], bound, effort);
            } else if !is_calmest {
                calm.shed(most, effort);
            }
        });
    }

    fn breaks_promises(&self) -> bool {
        self.solver.incumbent.best().is_some_and(|best| best.rank.broken > 0)
    }

    /// Tries every plan with at most so many changes, if they are few enough.
    fn exhaust(&mut self, most: usize) -> Result<(), NoPlan> {
        let Solver { incumbent, options, budget, .. } = &mut *self.solver;
        let is_limit = options.max_changes == Some(most);
        let plans = budget.calm_trials() * if is_limit { PROVING_FACTOR } else { 1 };
        let is_proof =
            exhaust::try_all(incumbent, self.baseline, most, plans, &|| budget.is_over());
        if !is_proof || !is_limit {
            return Ok(());
        }
        let Some(value) = incumbent.best().map(|best| best.rank.value) else {
            incumbent.refute(&|| budget.is_cut_short())?;
            let why = "the lists must be brought into line with the constraints";
            return Err(too_few_changes(most, most + 1, why));
        };
        incumbent.prove(value);
        Ok(())
    }
}
