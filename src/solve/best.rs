//! The methods that search: `tabu`, and `best`, which adds HSP and the prover to it.

use std::cell::RefCell;
use std::time::Instant;

use rayon::{ThreadPool, ThreadPoolBuilder};

use super::budget::Budget;
use super::incumbent::Incumbent;
use super::parameters::PARAMETERS;
use super::proof::Lagrangian;
use super::proving::Proving;
use super::search::{Epoch, LocalSearch, Model};
use super::{NoPlan, Options, Solution, TradeOffs, hsp, polish, replan};
use crate::floor::{self};
use crate::plan::{Cycle, Method, Rule, Schedule, Sequences};
use crate::shop::{Objective, Problem};

pub fn solve(
    mut incumbent: Incumbent,
    options: &Options,
    budget: Budget,
    on_found: Option<&mut dyn FnMut(&TradeOffs)>,
) -> Result<Solution, NoPlan> {
    let problem = incumbent.problem();
    let origins = if options.is_replan() {
        replan::first_plans(&mut incumbent, &budget)?
    } else {
        first_plans(&mut incumbent, options, &budget)
    };
    if origins.is_empty() || problem.tasks.is_empty() {
        incumbent.refute(&|| budget.is_cut_short())?;
        return incumbent.finish(options.method);
    }

    let threads = thread_pool(budget.threads());
    let mut solver = Solver { incumbent, options, budget, threads: threads.as_ref() };
    match &solver.incumbent.ranker().baseline {
        Some(baseline) => replan::replan(&mut solver, baseline, origins, on_found)?,
        None => solver.improve(&origins)?,
    }
    if !solver.incumbent.ranker().is_calm() {
        polish::polish(&mut solver);
    }
    solver.incumbent.finish(options.method)
}

/// Without one the walkers take turns, and the plan is the same.
fn thread_pool(threads: usize) -> Option<ThreadPool> {
    if threads <= 1 {
        return None;
    }
    ThreadPoolBuilder::new().num_threads(threads).build().ok()
}

/// Offers the fresh plans that take no search, and returns the sequences to search from.
fn first_plans(incumbent: &mut Incumbent, options: &Options, budget: &Budget) -> Vec<Sequences> {
    let problem = incumbent.problem();
    let mut origins = Vec::new();
    if let Ok(schedule) = by_rule(problem, Rule::Slack) {
        origins.extend(Sequences::of_schedule(problem, &schedule));
        incumbent.offer(schedule, Some(Method::Rule(Rule::Slack)));
    }
    let suits_hsp =
        problem.objective == Objective::MaxTardiness && problem.tasks.len() <= PARAMETERS.hsp_tasks;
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
pub fn dispatch(problem: &Problem, rule: Rule) -> Result<Schedule, Cycle> {
    let schedule = floor::dispatch(problem, rule)?;
    if !problem.has_open_orders() {
        return Ok(schedule);
    }
    Sequences::of_schedule(problem, &schedule)?.schedule(problem)
}

/// A rule changes over only once the job has come. A plan knows what is next, and need not wait.
fn by_rule(problem: &Problem, rule: Rule) -> Result<Schedule, Cycle> {
    let schedule = dispatch(problem, rule)?;
    if !problem.has_changeovers() {
        return Ok(schedule);
    }
    Sequences::of_schedule(problem, &schedule)?.schedule(problem)
}

fn suitable_rule(problem: &Problem) -> Rule {
    if problem.has_changeovers() {
        Rule::Atcs
    } else if problem.objective.is_max() {
        Rule::Slack
    } else {
        Rule::Atc
    }
}

/// What the stages of a solve share.
pub struct Solver<'a, 'i> {
    pub incumbent: Incumbent<'i>,
    pub options: &'a Options,
    pub budget: Budget<'a>,
    pub threads: Option<&'a ThreadPool>,
}

impl<'i> Solver<'_, 'i> {
    /// Searches for a better value in ever longer epochs, while the prover raises the bound. It ends
    /// when the two meet, or the budget has no further epoch.
    pub fn improve(&mut self, origins: &[Sequences]) -> Result<(), NoPlan> {
        let Some((first, others)) = origins.split_first() else { return Ok(()) };
        if self.incumbent.is_final() {
            return Ok(());
        }
        let problem = self.incumbent.problem();
        let model = Model::new(problem);
        let mut search = LocalSearch::new(&model, first, self.options.seed, self.threads);
        for sequences in others {
            search.consider(sequences);
        }
        self.begin(&mut search);
        self.incumbent.refute(&|| self.budget.is_cut_short())?;

        let mut proving = match self.options.method {
            Method::Best => Proving::new(problem),
            _ => None,
        };
        let mut lagrangian = None;
        let mut has_stalled = false;
        loop {
            self.raise_bound(&mut lagrangian);
            self.prove_between_epochs(&mut search, proving.as_mut());
            if self.incumbent.is_final() || has_stalled && self.budget.is_out_of_patience() {
                break;
            }
            let Some(epoch) = self.budget.next_epoch() else { break };
            let value_before = self.incumbent.value();
            self.run_epoch(&mut search, epoch, proving.as_mut());
            has_stalled = self.incumbent.value() == value_before;
        }
        if let Some(proving) = &mut proving {
            proving.finish(&mut self.incumbent, &|| self.budget.is_search_over());
        }
        if self.incumbent.is_impossible() {
            self.incumbent.refute(&|| self.budget.is_cut_short())?;
        }
        Ok(())
    }

    /// The dispatching rules and the first epoch. A re-plan has that epoch to itself, so that it stays
    /// near the plan that it starts from.
    fn begin(&mut self, search: &mut LocalSearch) {
        if !self.options.is_replan() {
            self.try_rules(search);
        }
        if !self.incumbent.is_final()
            && let Some(epoch) = self.budget.next_epoch()
        {
            self.run_epoch(search, Epoch { stays_near: self.options.is_replan(), ..epoch }, None);
        }
        if self.options.is_replan() {
            self.try_rules(search);
        }
    }

    /// Runs an epoch. Under a time limit the prover works beside it.
    fn run_epoch(&mut self, search: &mut LocalSearch, epoch: Epoch, proving: Option<&mut Proving>) {
        let budget = &self.budget;
        let target = self.incumbent.target();
        let incumbent = RefCell::new(&mut self.incumbent);
        let mut run = |between_slices: &dyn Fn(&mut Incumbent)| {
            let stop = || {
                let mut incumbent = incumbent.borrow_mut();
                between_slices(&mut incumbent);
                incumbent.is_final() || budget.is_search_over()
            };
            let mut offer = |schedule| incumbent.borrow_mut().offer(schedule, Some(Method::Tabu));
            search.run(epoch, target, &stop, &mut offer)
        };
        let began = Instant::now();
        let spent = match proving {
            Some(proving) if budget.is_timed() => proving.beside(budget, self.threads, run),
            _ => run(&|_| ()),
        };
        self.budget.spend(spent, began.elapsed());
    }

    /// Gives the bound on a sum a cell for each task and each move of the last epoch, which is about
    /// a tenth of what the next epoch takes.
    fn raise_bound(&mut self, lagrangian: &mut Option<Lagrangian<'i>>) {
        let problem = self.incumbent.problem();
        let is_suited = self.options.method == Method::Best
            && self.budget.last_epoch() >= PARAMETERS.fewest_cells;
        if !is_suited || self.incumbent.is_final() || self.budget.is_search_over() {
            return;
        }
        if lagrangian.is_none() {
            let leader = self.incumbent.leader();
            *lagrangian = leader.and_then(|leader| Lagrangian::new(problem, &leader.schedule));
        }
        if let Some(lagrangian) = lagrangian {
            let cells = self.budget.last_epoch().saturating_mul(problem.tasks.len() as u64);
            self.incumbent.prove(lagrangian.advance(cells, &|| self.budget.is_search_over()));
        }
    }

    /// Without a time limit the prover has its turn here, so that threads cannot change the plan.
    fn prove_between_epochs(&mut self, search: &mut LocalSearch, proving: Option<&mut Proving>) {
        let Some(proving) = proving else { return };
        if self.budget.is_timed() {
            proving.exchange(&mut self.incumbent);
        } else {
            proving.take_counted_turn(&mut self.incumbent, &self.budget);
        }
        if let Some(schedule) = proving.schedule() {
            search.consider_schedule(&schedule);
        }
    }

    fn try_rules(&mut self, search: &mut LocalSearch) {
        let problem = self.incumbent.problem();
        let stop = || self.budget.is_search_over();
        // Some plan is owed even when there is no time.
        if self.incumbent.is_final() || stop() && self.incumbent.leader().is_some() {
            return;
        }
        let rule = suitable_rule(problem);
        // A fresh plan has begun from SLACK.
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
}
