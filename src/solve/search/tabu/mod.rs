//! Tabu search for the objectives that the worst job sets, and for meeting latest starts.
//!
//! Both are one problem. Each job gets the deadline that would beat the best value so far, beside
//! the latest starts, and the search shortens the path that overruns its deadline most.

mod estimate;
mod list;
mod neighbourhood;
mod path;
mod regroup;
mod transfer;

use rand::RngExt;

use self::list::TabuList;
use self::neighbourhood::{Neighbour, Neighbourhood};
use super::Random;
use super::graph::Graph;
use super::model::{AFTER, Model, Score, Ticks};
use super::pool::ScoredOrder;
use crate::shop::{TaskId, Time};
use crate::solve::job_cost::counts_from;

/// Moves between sortings of the graph's order. A judgement.
const SORT_EVERY: u64 = 512;

/// By how much a task ends after its deadline.
#[derive(Clone, Copy)]
struct Overrun {
    task: TaskId,
    amount: Ticks,
}

pub struct Tabu {
    /// The tasks that have a deadline.
    sinks: Vec<TaskId>,
    neighbourhood: Neighbourhood,
    list: TabuList,
    /// The moves since the best schedule was found, and how many of those end a run.
    stalled_for: u64,
    patience: u64,
}

impl Tabu {
    pub fn new(model: &Model) -> Self {
        let lasts = model.problem.jobs.iter().map(|job| job.last());
        let mut sinks: Vec<TaskId> = lasts.chain(model.limited.iter().copied()).collect();
        sinks.sort_unstable();
        sinks.dedup();
        Self {
            sinks,
            neighbourhood: Neighbourhood::new(model),
            list: TabuList::new(model),
            stalled_for: 0,
            patience: 0,
        }
    }

    /// Starts a run from the graph, which has this score. So many moves without gain will end it.
    pub fn begin(&mut self, graph: &mut Graph, score: Score, patience: u64) {
        self.patience = patience;
        self.list.forget_pairs();
        self.set_deadlines(graph, score);
    }

    /// One turn of the loop, numbered as in the manual. False once the run is over.
    pub fn step(&mut self, graph: &mut Graph, best: &mut ScoredOrder, random: &mut Random) -> bool {
        // 1. Find the task that overruns its deadline most.
        let Overrun { task: last, amount: overrun } = self.worst_overrun(graph, random);

        // 2. If none does, or a constraint is missed by less than ever before, this is the best
        // schedule so far, and the deadlines tighten.
        if overrun <= 0 || overrun < best.score.violation {
            return self.record(graph, best);
        }

        // 3. Estimate each move on its critical path, and take the best that is not tabu.
        let record = best.score.violation;
        let Some(step) = self.neighbourhood.choose(graph, last, &self.list, record, random) else {
            return false;
        };

        // 4. Make it, forbid its reversal for a while, and find the heads and tails that it changes.
        let now = self.list.tick();
        if self.make_and_forbid(graph, step, random) {
            graph.update_ends();
            graph.update_tails();
            graph.keep();
        }
        if now.is_multiple_of(SORT_EVERY) {
            graph.sort();
        }

        // 5. Give up after too many moves without a better schedule.
        self.stalled_for += 1;
        self.stalled_for < self.patience
    }

    fn worst_overrun(&self, graph: &Graph, random: &mut Random) -> Overrun {
        let ends = graph.ends();
        // Ties go to the first from a random place.
        let (back, front) = self.sinks.split_at(random.random_range(0..self.sinks.len()));
        let mut worst = Overrun { task: TaskId::default(), amount: Ticks::MIN };
        for &task in front.iter().chain(back) {
            let overrun = Overrun { task, amount: ends[task] + graph.links(AFTER, task).floor };
            worst = std::hint::select_unpredictable(overrun.amount > worst.amount, overrun, worst);
        }
        worst
    }

    /// False if the graph is no better than `best`, and so nothing can be.
    fn record(&mut self, graph: &mut Graph, best: &mut ScoredOrder) -> bool {
        let score = graph.score();
        if score >= best.score {
            return false;
        }
        best.copy(graph, score);
        self.set_deadlines(graph, score);
        true
    }

    /// Sets the deadlines that a schedule must meet to be better than `best`.
    fn set_deadlines(&mut self, graph: &mut Graph, best: Score) {
        let problem = graph.model.problem;
        if best.violation > 0 {
            graph.set_targets(|_| Time::NEVER);
        } else {
            let allowance = best.value.to_time() - Time::TICK;
            graph.set_targets(|job| {
                counts_from(problem, job).map_or(Time::NEVER, |from| from + allowance)
            });
        }
        self.stalled_for = 0;
    }

    /// A move that would close a cycle is not made but forbidden, so another is tried next.
    fn make_and_forbid(&mut self, graph: &mut Graph, step: Neighbour, random: &mut Random) -> bool {
        match step {
            Neighbour::Along(run) => {
                self.list.forbid_reversal(graph, run, random);
                graph.make_run(run)
            }
            Neighbour::Across(transfer) => {
                let left = graph.option(graph.model.task(transfer.option));
                let is_made = graph.transfer(transfer);
                let forbidden = if is_made { left } else { transfer.option };
                self.list.forbid_option(forbidden, self.neighbourhood.path_tasks(), random);
                is_made
            }
        }
    }
}
