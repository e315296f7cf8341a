//! Re-planning calmly: the best value, then the promises made, then the fewest changes.

use super::baseline::Baseline;
use super::best::Solver;
use super::budget::Budget;
use super::incumbent::Incumbent;
use super::polish::latest_end;
use super::proof::Conflict;
use super::rank::Ranker;
use super::search::{Calmer, Effort, Epoch, Model, Search};
use super::{NoPlan, exhaust, repair};
use crate::plan::Method;
use crate::plan::{Plan, Schedule, Sequences, check};
use crate::shop::{OpenJob, TaskId, Time, Value};
use crate::words::{count, list};

/// The changes allowed to the two walks of each round on the way out from the old lists.
const OUTWARD: [[usize; 2]; 5] = [[1, 3], [5, 8], [12, 18], [28, 42], [64, 96]];
/// The most moves that are made only to meet the constraints.
const MENDING: u64 = 2000;
/// The rounds in which walks go on from the best so far.
const ROUNDS: usize = 6;

/// The best that a search has found so far for each number of changes.
pub struct TradeOffs<'a> {
    calmer: &'a Calmer<'a>,
    ranker: &'a Ranker<'a>,
}

impl TradeOffs<'_> {
    /// Changes and values, fewest changes first. The values never rise.
    pub fn points(&self) -> impl Iterator<Item = (usize, Value)> {
        self.calmer.trade_offs()
    }

    /// The best plan with at most so many changes. It has passed the check.
    pub fn plan(&self, most: usize) -> Option<Plan> {
        let Ranker { shop, problem, .. } = *self.ranker;
        let schedule = at_old_times(self.ranker, self.calmer.schedule(most)?);
        let plan = Plan::of_schedule(shop, problem, &schedule);
        check(shop, &plan).is_ok().then_some(plan)
    }
}

/// Offers the repairs that take no search, and returns the sequences to search from.
pub fn first_plans(incumbent: &mut Incumbent, budget: &Budget) -> Result<Vec<Sequences>, NoPlan> {
    let ranker = incumbent.ranker;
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
        let Ok(unchanged) = repair::unchanged(problem, earlier) else { continue };
        let Ok(retimed) = unchanged.schedule(problem) else { continue };
        // New work stands last here, so the value without it is what the others could have.
        let end =
            |task: TaskId| if earlier[task].is_some() { retimed[task].end } else { Time::ZERO };
        let value = problem.value(end).to_time();
        let harmless = |job: &OpenJob| harmless_end(ranker, job, retimed.completion(job), value);
        let same_value = |job: &OpenJob| {
            latest_end(problem.objective, job, retimed.completion(job), value)
                .unwrap_or(Time::NEVER)
        };
        let stop = || budget.is_search_over();
        let repairs: [&dyn Fn() -> Option<Sequences>; 4] = [
            &|| Some(unchanged.clone()),
            &|| repair::inserted(problem, earlier, harmless, &stop),
            &|| repair::inserted(problem, earlier, same_value, &stop),
            &|| repair::adjusted(problem, earlier).ok(),
        ];
        for sequences in repairs.into_iter().filter_map(|repair| repair()) {
            if !origins.contains(&sequences)
                && let Ok(schedule) = sequences.schedule(problem)
            {
                incumbent.offer(at_old_times(ranker, schedule), None);
                origins.push(sequences);
            }
        }
    }
    Ok(origins)
}

fn refuse_if_forced(incumbent: &Incumbent, baseline: &Baseline) -> Result<(), NoPlan> {
    let names = baseline.evicted().map(|task| incumbent.problem.tasks[task].op);
    let names: Vec<_> = names.map(|op| incumbent.shop.op_name(op)).collect();
    if names.len() <= incumbent.max_changes {
        return Ok(());
    }
    let why = format!("{} must go to another machine", list(&names, 6));
    Err(too_few_changes(incumbent.max_changes, names.len(), &why))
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
    let problem = solver.incumbent.problem;
    let model = Model::new(problem);
    if solver.incumbent.leader().is_none() {
        let mended = meet_constraints(solver, &model, &origins);
        origins.extend(mended);
    }
    let mut calmer =
        Calmer::new(&model, baseline, &origins[0], solver.options.seed, solver.threads);
    origins[1..].iter().for_each(|sequences| calmer.consider(sequences));
    let most = solver.incumbent.max_changes;
    let mut replan = Replan { solver, baseline, calmer, most, on_found };
    replan.report();
    let repaired = replan.value();
    replan.go_outward();
    if replan.value() != repaired {
        replan.solver.budget.persist();
    }
    replan.exhaust(most)?;
    let nearest = replan.calmer.schedule(usize::MAX);
    origins.extend(nearest.and_then(|schedule| Sequences::of_schedule(problem, &schedule).ok()));
    replan.solver.improve(&origins)?;
    replan.go_inward();
    let changed = replan.solver.incumbent.best().map(|best| best.rank.upset.changed);
    changed.filter(|&changed| changed < most).map_or(Ok(()), |changed| replan.exhaust(changed))
}

/// Where no repair keeps a new pin or a firm goal, the tabu search soon does, and so there is a plan
/// to show while the walks look for a calmer one.
fn meet_constraints(
    solver: &mut Solver,
    model: &Model,
    origins: &[Sequences],
) -> Option<Sequences> {
    let (first, others) = origins.split_first()?;
    let mut search = Search::new(model, first, solver.options.seed, None);
    others.iter().for_each(|sequences| search.consider(sequences));
    let iterations = solver.options.iterations.map_or(MENDING, |given| given.min(MENDING));
    let epoch = Epoch { iterations, walkers: Some(1), stays_near: true, is_open_ended: false };
    let any_value = Value::from_raw(i128::MAX);
    search.run(epoch, any_value, &|| solver.budget.is_search_over(), &mut |_| ());
    let schedule = search.schedule()?;
    let sequences = Sequences::of_schedule(model.problem, &schedule).ok();
    solver.incumbent.offer(at_old_times(solver.incumbent.ranker, schedule), Some(Method::Tabu));
    sequences
}

struct Replan<'r, 'a, 'i, 'f> {
    solver: &'r mut Solver<'a, 'i>,
    baseline: &'r Baseline,
    calmer: Calmer<'r>,
    /// The most changes that a plan may have.
    most: usize,
    on_found: Option<&'r mut (dyn FnMut(&TradeOffs) + 'f)>,
}

impl Replan<'_, '_, '_, '_> {
    /// Runs a stretch of search that has this share of the trials and ends by this share of the time.
    /// Rounds that are still to come share the time that is left.
    fn spend(
        &mut self,
        trials: f64,
        ends: f64,
        rounds: usize,
        work: impl FnOnce(&mut Calmer, Effort),
    ) {
        let budget = &self.solver.budget;
        if budget.is_polish_over(1.0) {
            return;
        }
        let effort = Effort {
            trials: (budget.calm_trials() as f64 * trials) as u64,
            time: budget.time_left(ends).map(|time| time / rounds as u32),
            stop: &|| budget.is_polish_over(1.0),
        };
        work(&mut self.calmer, effort);
        self.report();
    }

    fn report(&mut self) {
        let incumbent = &mut self.solver.incumbent;
        let ranker = incumbent.ranker;
        if let Some(on_found) = &mut self.on_found {
            on_found(&TradeOffs { calmer: &self.calmer, ranker });
        }
        // Where none is within the limit, the calmest shows how far off that is.
        let fewest = self.calmer.trade_offs().next().map_or(0, |(changed, _)| changed);
        let most = self.most.max(fewest);
        let Some((changed, value)) = self.calmer.best(most) else { return };
        let is_incumbents_value = incumbent.value() == Some(value);
        let maker = if is_incumbents_value { incumbent.method() } else { None };
        let method = (changed > 0).then_some(maker.unwrap_or(Method::Tabu));
        if let Some(schedule) = self.calmer.schedule(most) {
            incumbent.offer(at_old_times(ranker, schedule), method);
        }
    }

    fn value(&self) -> Option<Value> {
        self.calmer.best(self.most).map(|(_, value)| value)
    }

    fn meets_bound(&self) -> bool {
        self.value().is_some_and(|value| value <= self.solver.incumbent.target())
    }

    /// Allows ever more changes, for as long as they pay.
    fn go_outward(&mut self) {
        let is_limited = self.most < self.baseline.places.len();
        let ends = if is_limited || self.on_found.is_some() { 0.35 } else { 0.15 };
        let bound = self.solver.incumbent.target();
        let mut idle_rounds = 0;
        for (round, changes) in OUTWARD.into_iter().enumerate() {
            if self.meets_bound() || idle_rounds == 2 && !is_limited {
                return;
            }
            let before = self.value();
            let changes = changes.map(|changes| changes.min(self.most));
            let share = ends / OUTWARD.len() as f64;
            self.spend(share, ends, OUTWARD.len() - round, |calmer, effort| {
                calmer.improve(changes, bound, effort);
            });
            idle_rounds = if self.value() == before { idle_rounds + 1 } else { 0 };
        }
    }

    fn go_inward(&mut self) {
        let problem = self.solver.incumbent.problem;
        let most = self.most;
        if let Some(leader) = self.solver.incumbent.leader()
            && let Ok(sequences) = Sequences::of_schedule(problem, &leader.schedule)
        {
            self.calmer.consider(&sequences);
        }
        self.spend(0.02, 0.7, 1, |calmer, effort| calmer.settle(usize::MAX, effort));
        let bound = self.solver.incumbent.target();
        let ends = if self.solver.options.tidy { 0.85 } else { 0.98 };
        for round in 0..ROUNDS {
            let best = self.calmer.best(most);
            let is_held_back = best != self.calmer.best(usize::MAX) || best.is_none();
            let is_calm =
                best.is_some_and(|(changed, _)| changed <= self.baseline.evicted().count());
            let wants_promises =
                round % 3 == 1 && self.on_found.is_none() && self.breaks_promises();
            self.spend(0.8 / ROUNDS as f64, ends, ROUNDS - round, |calmer, effort| {
                if wants_promises {
                    calmer.keep_promises(most, effort);
                } else if is_held_back && round + 1 < ROUNDS {
                    calmer.improve([most; 2], bound, effort);
                } else if !is_calm {
                    calmer.shed(most, effort);
                }
            });
        }
        self.spend(0.1, 1.0, 2, |calmer, effort| calmer.settle(most, effort));
    }

    fn breaks_promises(&self) -> bool {
        self.solver.incumbent.best().is_some_and(|best| best.rank.broken > 0)
    }

    /// Tries every plan with at most so many changes, if they are few enough.
    fn exhaust(&mut self, most: usize) -> Result<(), NoPlan> {
        let Solver { incumbent, options, budget, .. } = &mut *self.solver;
        let is_limit = options.max_changes == Some(most);
        let plans = budget.calm_trials() * if is_limit { 8 } else { 1 };
        let is_proof =
            exhaust::try_all(incumbent, self.baseline, most, plans, &|| budget.is_polish_over(1.0));
        if !is_proof || !is_limit {
            return Ok(());
        }
        let Some(value) = incumbent.best().map(|best| best.rank.value) else {
            incumbent.refute(&|| budget.is_cut_short())?;
            return Err(too_few_changes(
                most,
                most + 1,
                "the lists must be brought into line with the constraints",
            ));
        };
        incumbent.prove(value);
        Ok(())
    }
}
