//! Simulated annealing for the objectives that add up over jobs.
//!
//! One move changes many jobs' completions, so no single path can estimate it. Moves are drawn
//! from the critical paths of the late jobs and timed exactly, from the first task they disturb.
//! They take turns with a far larger move, which reinserts whole jobs.

use rand::RngExt;
use rand_distr::Exp1;

use super::Random;
use super::delays::Delays;
use super::energy::{AnnealedCost, Energy};
use super::exchange::transfer_at_random;
use super::gather::gather_at_random;
use super::graph::{Graph, Move};
use super::job_shift::{JobShift, last_passed};
use super::model::{BEFORE, Model, Ticks};
use super::pool::ScoredOrder;
use super::reinsert::Reinserter;
use crate::shop::{PerTask, TaskId, Time};

// Those that name no comparison are judgements, of which no tuning is on record.
/// Trials in an iteration, which then takes about as long as one of the tabu search.
const TRIALS: u64 = 4;
/// Iterations between sortings of the graph's order.
const SORT_EVERY: u64 = 1024;
/// The chance that a move goes past one more task. 0.1 did worse, and 0.6 as well for the time.
const FURTHER: f64 = 0.35;
/// The chance that the rest of a task's job makes way for it. Never did far worse, and always
/// as well for the time.
const JOB_SHIFT: f64 = 0.6;
/// Where there is a choice of machines: the chance that a trial is a transfer.
const TRANSFER: f64 = 0.5;
/// The chance that such a trial takes any task, which may make room, and not one that holds up a
/// late job.
const BYSTANDER: f64 = 0.3;
/// Where there are changeovers: the chance that a trial moves work by its family.
const GATHER: f64 = 0.25;
/// When jobs are counted: the chance that a trial brings a late job on time in one leap.
const LEAP: f64 = 0.05;
/// The first temperature of a long run, in what it costs to delay a job by one task.
/// 1.5 and 4 did no better. With a choice of machines, small shops then ended too hot.
const HOT: f64 = 2.4;
const HOT_WITH_CHOICE: f64 = 1.2;
/// The last temperature of a run, over the first. From 0.15 to 0.4 did alike.
const COOLED: f64 = 0.2;
/// The iterations a task at which a run starts half as hot.
const SHORT_RUN: f64 = 20.0;
/// [`HOT`] for reinsertions, and the same when jobs are counted. 2.6 and 5.3 did no better than the
/// first, and 3 worse than the second.
const REINSERTION_HOT: f64 = 3.6;
const REINSERTION_HOT_IF_COUNTED: f64 = 1.2;
/// The share of the iterations that reinsertions take. Up to 1 did as well.
const REINSERTING: f64 = 0.8;
/// The same where there is a choice of machines or jobs are counted. On eight flexible shops, 0.2
/// and 0.5 both beat either kind of move alone in the mean.
const REINSERTING_LESS: f64 = 0.4;

/// Which moves an annealer makes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum MoveSet {
    OfTasks,
    OfTasksAndJobs,
}

/// The reinsertions' turns: one at the start of each period.
struct Reinsertions {
    reinserter: Reinserter,
    period: u64,
    /// The iterations of a period that it stands for.
    iterations: u64,
    hot: f64,
}

impl Reinsertions {
    fn new(model: &Model, energy: &Energy) -> Self {
        let is_counted = energy.counts_jobs();
        let share =
            if model.problem.has_choice() || is_counted { REINSERTING_LESS } else { REINSERTING };
        let iterations = Reinserter::iterations(model);
        Self {
            reinserter: Reinserter::new(model, energy),
            period: (iterations as f64 / share) as u64,
            iterations,
            hot: if is_counted { REINSERTION_HOT_IF_COUNTED } else { REINSERTION_HOT },
        }
    }
}

pub struct Annealer {
    energy: Energy,
    reinsertions: Option<Reinsertions>,
    /// The ends before the move on trial.
    ends: PerTask<Ticks>,
    cost: AnnealedCost,
    /// The lowest value of this cooling.
    lowest: f64,
    /// What lately held up the late jobs.
    delays: Delays,
    job_shift: JobShift,
    /// When they run out, the delays are found anew.
    trials_until_stale: usize,
    /// Each kind of move multiplies the temperature by its own heat. This is that of single tasks.
    hot: f64,
    temperature: f64,
    /// What the temperature is multiplied by in each iteration.
    cooling: f64,
    iterations: u64,
}

impl Annealer {
    pub fn new(model: &Model, moves: MoveSet) -> Self {
        let energy = Energy::new(model);
        Self {
            reinsertions: match moves {
                MoveSet::OfTasks => None,
                MoveSet::OfTasksAndJobs => Some(Reinsertions::new(model, &energy)),
            },
            energy,
            ends: PerTask::new(),
            cost: AnnealedCost::default(),
            lowest: 0.0,
            delays: Delays::new(model),
            job_shift: JobShift::default(),
            trials_until_stale: 0,
            hot: if model.problem.has_choice() { HOT_WITH_CHOICE } else { HOT },
            temperature: 0.0,
            cooling: 1.0,
            iterations: 0,
        }
    }

    /// Starts a cooling of this many iterations from the graph, which keeps its latest starts.
    pub fn begin(&mut self, graph: &Graph, iterations: u64) {
        self.ends.clone_from(graph.ends());
        self.cost = self.energy.cost(graph);
        self.lowest = self.cost.value;
        self.trials_until_stale = 0;
        // A short run has no time to mend what heat would break.
        let iterations_a_task = iterations as f64 / graph.model.tasks() as f64;
        self.temperature =
            self.energy.usual_delay * iterations_a_task / (iterations_a_task + SHORT_RUN);
        self.cooling = COOLED.powf(1.0 / iterations as f64);
    }

    /// Tries a few moves, and records a better schedule in `best`. False if there is none to try.
    pub fn step(&mut self, graph: &mut Graph, best: &mut ScoredOrder, random: &mut Random) -> bool {
        self.temperature *= self.cooling;
        self.iterations += 1;
        if self.iterations.is_multiple_of(SORT_EVERY) {
            graph.sort();
        }
        if let Some(reinsertions) = &self.reinsertions {
            let phase = self.iterations % reinsertions.period;
            if phase < reinsertions.iterations {
                if phase == 0 && self.reinsert(graph, random) {
                    self.record(graph, best);
                }
                return true;
            }
        }
        for _ in 0..TRIALS {
            if self.trials_until_stale == 0 {
                self.find_waiting(graph, random);
                if self.delays.is_empty() && !self.can_leap() {
                    return false;
                }
            }
            self.trials_until_stale -= 1;
            if self.propose(graph, random) && self.judge(graph, random) {
                self.record(graph, best);
            }
        }
        true
    }

    fn can_leap(&self) -> bool {
        self.energy.counts_jobs() && !self.energy.dues.is_empty()
    }

    fn record(&mut self, graph: &Graph, best: &mut ScoredOrder) {
        if self.cost.value <= self.lowest {
            self.lowest = self.cost.value;
            let score = graph.score();
            if score < best.score {
                best.copy(graph, score);
            }
        }
    }

    fn find_waiting(&mut self, graph: &Graph, random: &mut Random) {
        let lasts = self.energy.worth_hurrying(graph).map(|due| due.last);
        self.delays.find(graph, lasts, random);
        self.trials_until_stale =
            (self.delays.waiting().len() + self.delays.movable().len() / 2).max(1);
    }

    /// A late job's last task goes back to where it would be on time.
    fn leap(&self, graph: &Graph, random: &mut Random) -> Option<Move> {
        let due = &self.energy.dues[random.random_range(0..self.energy.dues.len())];
        let gain = Time::from_ticks(due.tardiness(graph) as Ticks);
        let task = due.last;
        let start = graph.start(task) - gain;
        let past = last_passed(graph, task, BEFORE, -start.ticks())?;
        Some(Move { task, past, side: BEFORE })
    }

    /// Makes a move at random, unless the one drawn cannot be made.
    fn propose(&mut self, graph: &mut Graph, random: &mut Random) -> bool {
        let waiting = self.delays.waiting();
        let movable = self.delays.movable();
        if !movable.is_empty() && (waiting.is_empty() || random.random_bool(TRANSFER)) {
            let task = mostly_among(movable, graph, random);
            return transfer_at_random(graph, task, random);
        }
        let may_gather = graph.model.problem.has_changeovers() && !waiting.is_empty();
        if may_gather && random.random_bool(GATHER) {
            let task = mostly_among(waiting, graph, random);
            return gather_at_random(graph, task, random);
        }
        let leaps = waiting.is_empty() || self.energy.counts_jobs() && random.random_bool(LEAP);
        let step =
            if leaps { self.leap(graph, random) } else { self.delays.draw(graph, FURTHER, random) };
        let shifts_job = leaps || random.random_bool(JOB_SHIFT);
        let Some(step) = step else { return false };
        if shifts_job { self.job_shift.make(graph, step) } else { graph.make(step) }
    }

    /// Times the move that has been made, and keeps it or takes it back.
    fn judge(&mut self, graph: &mut Graph, random: &mut Random) -> bool {
        graph.update_ends();
        let is_accepted = self.accept(graph, self.hot, random);
        if is_accepted {
            graph.keep();
        } else {
            graph.undo(&self.ends);
        }
        is_accepted
    }

    /// Reinserts a few jobs, and keeps that or takes it back.
    fn reinsert(&mut self, graph: &mut Graph, random: &mut Random) -> bool {
        let Some(mut reinsertions) = self.reinsertions.take() else { return false };
        let Reinsertions { reinserter, hot, .. } = &mut reinsertions;
        let is_accepted =
            reinserter.make(graph, &self.energy, random) && self.accept(graph, *hot, random);
        if is_accepted {
            graph.sort();
            self.trials_until_stale = 0;
        } else {
            reinserter.undo(graph);
        }
        self.reinsertions = Some(reinsertions);
        is_accepted
    }

    /// Goes on from the graph as it is timed, if it passes the Metropolis test and keeps its latest
    /// starts.
    fn accept(&mut self, graph: &Graph, hot: f64, random: &mut Random) -> bool {
        let cost = self.energy.cost(graph);
        let rise = cost.energy - self.cost.energy;
        let is_cheap = rise <= 0.0 || rise < hot * self.temperature * random.sample::<f64, _>(Exp1);
        let is_accepted = is_cheap && graph.violation() == 0;
        if is_accepted {
            self.cost = cost;
            self.ends.copy_from_slice(graph.ends());
        }
        is_accepted
    }
}

/// One of these tasks, of which there are some, or now and then any.
fn mostly_among(tasks: &[TaskId], graph: &Graph, random: &mut Random) -> TaskId {
    if random.random_bool(BYSTANDER) {
        return TaskId::new(random.random_range(0..graph.model.tasks()));
    }
    tasks[random.random_range(0..tasks.len())]
}
