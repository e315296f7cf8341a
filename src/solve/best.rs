//! The methods that search: `tabu`, and `best`, which adds HSP and the exact search to it.

use std::time::Instant;

use rayon::{ThreadPool, ThreadPoolBuilder};

use super::budget::Budget;
use super::incumbent::Incumbent;
use super::proof::Lagrangian;
use super::search::{Model, Search};
use super::{Method, NoPlan, Options, Solution, TradeOffs, hsp, polish, proof, replan};
use crate::floor::{self, Rule};
use crate::plan::{Circle, Schedule, Sequences};
use crate::shop::{Objective, Problem};

/// Up to this many tasks HSP is quick, and its plan is as good as any.
const HSP_TASKS: usize = 40;
/// Beyond this many tasks the exact search is not tried.
const EXACT_TASKS: usize = 1000;
/// With fewer cells than this for each task, the Lagrangian bound does not get through its first grid.
const FEWEST_CELLS: u64 = 3000;

pub fn solve(
    mut incumbent: Incumbent,
    options: &Options,
    budget: Budget,
    on_found: Option<&mut dyn FnMut(&TradeOffs)>,
) -> Result<Solution, NoPlan> {
    let problem = incumbent.problem;
    let origins = if options.is_replan() {
        replan::first_plans(&mut incumbent, &budget)?
    } else {
        first_plans(&mut incumbent, options, &budget)
    };
    if origins.is_empty() || problem.tasks.is_empty() {
        incumbent.refute(&|| budget.is_cut_short())?;
        return incumbent.finish(options.method);
    }

    // Without threads the lanes take turns, and the plan is the same.
    let count = budget.threads();
    let threads = (count > 1).then(|| ThreadPoolBuilder::new().num_threads(count).build().ok());
    let threads = threads.flatten();
    let mut solver = Solver { incumbent, options, budget, threads: threads.as_ref() };
    match &solver.incumbent.ranker.baseline {
        Some(baseline) => replan::replan(&mut solver, baseline, origins, on_found)?,
        None => solver.improve(&origins)?,
    }
    if !solver.incumbent.ranker.is_calm() {
        polish::polish(&mut solver);
    }
    solver.incumbent.finish(options.method)
}

/// Offers the fresh plans that take no search, and returns the sequences to search from.
fn first_plans(incumbent: &mut Incumbent, options: &Options, budget: &Budget) -> Vec<Sequences> {
    let problem = incumbent.problem;
    let mut origins = Vec::new();
    if let Ok(schedule) = by_rule(problem, Rule::Slack) {
        origins.extend(Sequences::of_schedule(problem, &schedule));
        incumbent.offer(schedule, Some(Method::Rule(Rule::Slack)));
    }
    let suits_hsp =
        problem.objective == Objective::MaxTardiness && problem.tasks.len() <= HSP_TASKS;
    if options.method == Method::Best
        && suits_hsp
        && !incumbent.is_final()
        && let Some(schedule) = hsp::tighten(problem, &|| budget.is_search_over())
    {
        origins.extend(Sequences::of_schedule(problem, &schedule));
        incumbent.offer(schedule, Some(Method::Hsp));
    }
    origins
}

/// A rule's schedule. The floor lets work with a choice of machines fill a gap in the frozen work,
/// so that is put behind it.
pub fn dispatch(problem: &Problem, rule: Rule) -> Result<Schedule, Circle> {
    let schedule = floor::dispatch(problem, rule)?;
    if !problem.has_open_orders() {
        return Ok(schedule);
    }
    Sequences::of_schedule(problem, &schedule)?.schedule(problem)
}

/// A rule changes over only once the job has come. A plan knows what is next, and need not wait.
fn by_rule(problem: &Problem, rule: Rule) -> Result<Schedule, Circle> {
    let schedule = dispatch(problem, rule)?;
    if !problem.has_changeovers() {
        return Ok(schedule);
    }
    Sequences::of_schedule(problem, &schedule)?.schedule(problem)
}

pub struct Solver<'a, 'i> {
    pub incumbent: Incumbent<'i>,
    pub options: &'a Options,
    pub budget: Budget<'a>,
    pub threads: Option<&'a ThreadPool>,
}

impl<'i> Solver<'_, 'i> {
    /// Searches for a better value in ever longer eras, with a turn for the exact search after each.
    pub fn improve(&mut self, origins: &[Sequences]) -> Result<(), NoPlan> {
        let Some((first, others)) = origins.split_first() else { return Ok(()) };
        if self.incumbent.is_final() {
            return Ok(());
        }
        let model = Model::new(self.incumbent.problem);
        let mut search = Search::new(&model, first, self.options.seed, self.threads);
        others.iter().for_each(|sequences| search.consider(sequences));
        // The neighbourhood of a start plan gets the first era to itself.
        if self.options.is_replan() {
            self.search_an_era(&mut search, true);
            self.try_rules(&mut search);
        } else {
            self.try_rules(&mut search);
            self.search_an_era(&mut search, true);
        }
        self.incumbent.refute(&|| self.budget.is_cut_short())?;
        let mut has_improved = true;
        let mut lagrangian = None;
        loop {
            self.raise_bound(&mut lagrangian);
            self.try_exact(&mut search, has_improved)?;
            match self.search_an_era(&mut search, has_improved) {
                Some(result) => has_improved = result,
                None => return Ok(()),
            }
        }
    }

    /// Whether the next era found a better value, if there is a next era.
    fn search_an_era(&mut self, search: &mut Search, has_improved: bool) -> Option<bool> {
        if self.incumbent.is_final() {
            return None;
        }
        let era = self.budget.next_era(has_improved)?;
        let before = self.incumbent.value();
        let bound = self.incumbent.target();
        let began = Instant::now();
        let spent = search.run(era, bound, &|| self.budget.is_search_over(), &mut |schedule| {
            self.incumbent.offer(schedule, Some(Method::Tabu));
        });
        self.budget.spend(spent, began.elapsed());
        Some(self.incumbent.value() != before)
    }

    fn try_rules(&mut self, search: &mut Search) {
        let problem = self.incumbent.problem;
        let stop = || self.budget.is_search_over();
        // Some plan is owed even when there is no time.
        if self.incumbent.is_final() || stop() && self.incumbent.leader().is_some() {
            return;
        }
        let rule = match (problem.has_changeovers(), problem.objective.is_max()) {
            (true, _) => Rule::Atcs,
            (false, true) => Rule::Slack,
            (false, false) => Rule::Atc,
        };
        let is_new = rule != Rule::Slack || self.options.is_replan();
        if is_new && let Ok(schedule) = by_rule(problem, rule) {
            search.consider_schedule(&schedule);
            self.incumbent.offer(schedule, Some(Method::Rule(rule)));
        }
        search.consider_rules(&stop);
        if let Some(schedule) = search.schedule() {
            self.incumbent.offer(schedule, Some(Method::Tabu));
        }
    }

    /// Gives the bound on a sum a cell for each task and each move of the last era, which is about
    /// a tenth of what the next era takes.
    fn raise_bound(&mut self, lagrangian: &mut Option<Lagrangian<'i>>) {
        let problem = self.incumbent.problem;
        let is_suited = self.options.method == Method::Best && self.budget.last_era >= FEWEST_CELLS;
        if !is_suited || self.incumbent.is_final() || self.budget.is_search_over() {
            return;
        }
        if lagrangian.is_none() {
            let leader = self.incumbent.leader();
            *lagrangian = leader.and_then(|leader| Lagrangian::new(problem, &leader.schedule));
        }
        if let Some(lagrangian) = lagrangian {
            let cells = self.budget.last_era.saturating_mul(problem.tasks.len() as u64);
            self.incumbent.prove(lagrangian.advance(cells, &|| self.budget.is_search_over()));
        }
    }

    /// Gives the exact search a share of the era's effort: more once the value has settled, and
    /// less as the shop outgrows what can be proved.
    fn try_exact(&mut self, search: &mut Search, has_improved: bool) -> Result<(), NoPlan> {
        let (problem, value) = (self.incumbent.problem, self.incumbent.value());
        let stop = || self.budget.is_search_over();
        let is_suited = self.options.method == Method::Best && problem.tasks.len() <= EXACT_TASKS;
        if !is_suited || self.incumbent.is_final() || stop() {
            return Ok(());
        }
        let provable = if problem.objective.is_max() || value.is_none() { 120.0 } else { 50.0 };
        let promise = (provable / problem.tasks.len() as f64).min(1.0).powi(3);
        let share = if has_improved { 0.004 } else { 0.02 };
        // It takes a node a task to fix the sequences, and their bounds are weak.
        let fewest = if problem.has_changeovers() { (2000.0 * promise) as u64 + 30 } else { 30 };
        let nodes = fewest + (self.budget.last_era as f64 * share * promise) as u64;
        let exact = proof::exact(problem, value, nodes, &stop);
        let is_complete = exact.complete;
        if let Some(schedule) = &exact.schedule {
            search.consider_schedule(schedule);
        }
        self.incumbent.learn(exact, value);
        if is_complete {
            self.incumbent.refute(&stop)?;
        }
        Ok(())
    }
}
