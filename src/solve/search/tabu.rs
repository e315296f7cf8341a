//! Tabu search for the objectives that the worst job sets, and for meeting latest starts.
//!
//! Both are one problem. Each job gets the deadline that would beat the best value so far, beside
//! the latest starts, and the search shortens the path that overruns its deadline most.

use rand::RngExt;

use typed_index_collections::ti_vec;

use super::Random;
use super::graph::{Graph, Run, Transfer};
use super::model::{AFTER, BEFORE, Model, Score, Ticks};
use super::path::Path;
use super::pool::Candidate;
use super::transfer::{Queues, left_behind, waits_for_nobody};
use crate::shop::{Objective, OpenJob, PerOption, TaskId, Time};

/// Moves between sortings of the graph's order.
const SORT_EVERY: u64 = 512;
/// The fewest moves for which a pair may not change places again.
const TENURE: f64 = 4.0;
/// What each job a machine adds to that, since blocks grow with them.
const CROWDING: f64 = 1.0;
/// The longest tenure over the shortest.
const TENURE_SPREAD: f64 = 2.0;
/// [`TENURE`] where there is a choice of machines, whose transfers use up some of the moves.
const TENURE_WITH_CHOICE: f64 = 6.0;
/// The fewest moves for which a task may not go back to a machine, and what each task on the
/// critical path adds to that.
const EXILE: f64 = 2.0;
const EXILE_A_TASK: f64 = 0.2;
/// What a transfer is charged for each unit of work that it adds to the shop. Without a charge the
/// search drifts onto slow machines until every one is full.
const WASTE: f64 = 0.7;

/// A move along the task's machine, or across to another.
#[derive(Clone, Copy)]
enum Neighbour {
    Along(Run),
    Across(Transfer),
}

pub struct Tabu {
    /// The tasks that have a deadline.
    sinks: Vec<TaskId>,
    are_all_due_at_once: bool,
    path: Path,
    queues: Queues,
    memory: Memory,
    tenure: std::ops::Range<u64>,
    improved_at: u64,
}

impl Tabu {
    pub fn new(model: &Model) -> Self {
        let problem = model.problem;
        let lasts = problem.jobs.iter().map(|job| job.last());
        let mut sinks: Vec<TaskId> = lasts.chain(model.limited.iter().copied()).collect();
        sinks.sort_unstable();
        sinks.dedup();
        let crowding = (problem.jobs.len() / problem.machines()).min(10) as f64;
        let least = if problem.has_choice() { TENURE_WITH_CHOICE } else { TENURE };
        let shortest = (least + crowding * CROWDING) as u64;
        let tenure = shortest..(shortest as f64 * TENURE_SPREAD) as u64 + 1;
        Self {
            sinks,
            are_all_due_at_once: problem.objective == Objective::Makespan
                && model.limited.is_empty()
                && problem.jobs.iter().all(|job| job.wait == Time::ZERO),
            path: Path::default(),
            queues: Queues::new(model),
            memory: Memory::new(model),
            tenure,
            improved_at: 0,
        }
    }

    /// Starts afresh from the graph, which has this score.
    pub fn begin(&mut self, graph: &mut Graph, score: Score) {
        self.memory.now += self.tenure.end;
        self.aim(graph, score);
    }

    /// Moves since the best schedule was found.
    pub fn stalled_for(&self) -> u64 {
        self.memory.now - self.improved_at
    }

    /// Sets the deadlines that a schedule must meet to be better than `best`.
    fn aim(&mut self, graph: &mut Graph, best: Score) {
        let problem = graph.model.problem;
        let allowance = best.value.to_time() - Time::TICK;
        let target = |job: &OpenJob| match (best.violation, problem.objective) {
            (1.., _) => Time::NEVER,
            (_, Objective::Makespan) => allowance,
            _ => job.goal.map_or(Time::NEVER, |goal| goal + allowance),
        };
        graph.set_targets(target);
        self.improved_at = self.memory.now;
    }

    /// Makes one move, and records a better schedule in `best`. False if there is none to make.
    pub fn step(&mut self, graph: &mut Graph, best: &mut Candidate, random: &mut Random) -> bool {
        let (last, overrun) = self.worst(graph, random);
        if overrun <= 0 || overrun < best.score.violation {
            let score = graph.score();
            if score >= best.score {
                return false;
            }
            best.copy(graph, score);
            self.aim(graph, score);
            return true;
        }
        let Some(step) = self.choose(graph, last, best.score.violation, random) else {
            return false;
        };
        self.memory.now += 1;
        // A move that would close a cycle stays forbidden, so another is tried next.
        let is_made = match step {
            Neighbour::Along(run) => {
                let until = self.memory.now + random.random_range(self.tenure.clone());
                for task in graph.members(run) {
                    graph.passed(run.step).for_each(|other| self.memory.forbid(task, other, until));
                }
                graph.make_run(run)
            }
            Neighbour::Across(transfer) => {
                let left = graph.option(graph.model.task(transfer.option));
                let is_made = graph.transfer(transfer);
                let shortest = EXILE + EXILE_A_TASK * self.path.tasks.len() as f64;
                let exile = (shortest * random.random_range(1.0..TENURE_SPREAD)) as u64;
                let closed = if is_made { left } else { transfer.option };
                self.memory.closed_until[closed] = self.memory.now + exile;
                is_made
            }
        };
        if is_made {
            graph.update_ends();
            graph.update_tails();
            graph.keep();
        }
        if self.memory.now.is_multiple_of(SORT_EVERY) {
            graph.sort();
        }
        true
    }

    /// A task that overruns its deadline most, and by how much.
    fn worst(&self, graph: &Graph, random: &mut Random) -> (TaskId, Ticks) {
        let (ends, links) = (graph.ends(), &graph.sides[AFTER].links);
        // Ties go to the first from a random place.
        let (back, front) = self.sinks.split_at(random.random_range(0..self.sinks.len()));
        let mut worst = (TaskId::default(), Ticks::MIN);
        for &task in front.iter().chain(back) {
            let overrun = ends[task] + links[task].floor;
            worst = std::hint::select_unpredictable(overrun > worst.1, (task, overrun), worst);
        }
        worst
    }

    /// The best move that is allowed, or that promises a record; failing that, any.
    fn choose(
        &mut self,
        graph: &Graph,
        last: TaskId,
        record: Ticks,
        random: &mut Random,
    ) -> Option<Neighbour> {
        let model = graph.model;
        let lottery = random.random::<u32>() | 1;
        let mut choice = Choice {
            graph,
            memory: &self.memory,
            record: record.max(1),
            lottery,
            allowed: None,
            lowest: (Ticks::MAX, 0),
            forbidden: None,
            luckiest: u32::MAX,
        };
        let offer = |run, estimate| {
            if estimate <= choice.lowest.0 {
                choice.weigh(Neighbour::Along(run), estimate);
            }
        };
        if model.is_plain {
            self.path.moves::<true>(graph, last, self.are_all_due_at_once, random, offer);
        } else {
            self.path.moves::<false>(graph, last, self.are_all_due_at_once, random, offer);
        }
        if model.problem.has_choice() {
            self.queues.read(graph);
            self.path.tasks.iter().for_each(|&task| choice.weigh_transfers(task, &self.queues));
        }
        choice.allowed.or(choice.forbidden)
    }
}

/// The moves that lead so far. Each draws a lot, which breaks ties.
struct Choice<'a> {
    graph: &'a Graph<'a>,
    memory: &'a Memory,
    /// An estimate below this promises a record.
    record: Ticks,
    lottery: u32,
    allowed: Option<Neighbour>,
    lowest: (Ticks, u32),
    forbidden: Option<Neighbour>,
    luckiest: u32,
}

impl Choice<'_> {
    fn weigh_transfers(&mut self, task: TaskId, queues: &Queues) {
        let graph = self.graph;
        let present = graph.option(task);
        let options = graph.model.problem.tasks[task].options.clone();
        let left_behind = left_behind(graph, task);
        // Moves that leave the path as it is would always beat the worse move that leads on.
        let waits_for_nobody = waits_for_nobody(graph, task);
        for option in options.filter(|&option| option != present) {
            if waits_for_nobody && graph.model.is_no_better(option, present) {
                continue;
            }
            let added = graph.model.options[option].duration - graph.link(BEFORE, task).duration;
            let charge = (added.max(0) as f64 * WASTE) as Ticks;
            let limit = self.lowest.0.saturating_sub(charge);
            if let Some((transfer, estimate)) = queues.best_place(graph, option, limit) {
                self.weigh(Neighbour::Across(transfer), estimate.max(left_behind) + charge);
            }
        }
    }

    #[inline(never)]
    fn weigh(&mut self, step: Neighbour, estimate: Ticks) {
        self.lottery = self.lottery.wrapping_mul(0x915f_77f5);
        if (estimate, self.lottery) > self.lowest {
            return;
        }
        let is_allowed = match step {
            Neighbour::Along(run) if self.graph.breaks_an_order(run.step) => return,
            Neighbour::Along(run) => {
                let is_forbidden = |task| {
                    self.graph.passed(run.step).any(|other| self.memory.forbids(task, other))
                };
                estimate < self.record || !self.graph.members(run).any(is_forbidden)
            }
            Neighbour::Across(transfer) => {
                estimate < self.record
                    || self.memory.closed_until[transfer.option] <= self.memory.now
            }
        };
        if is_allowed {
            (self.allowed, self.lowest) = (Some(step), (estimate, self.lottery));
        } else if self.lottery <= self.luckiest {
            (self.forbidden, self.luckiest) = (Some(step), self.lottery);
        }
    }
}

/// Until when each pair of tasks may not change places again. Pairs share slots by a hash, which
/// keeps the table small; a collision only forbids a move that could have been allowed.
struct Memory {
    until: Vec<u64>,
    /// Until when a task may not go back to each option that it has left.
    closed_until: PerOption<u64>,
    shift: u32,
    now: u64,
}

impl Memory {
    fn new(model: &Model) -> Self {
        let slots = (model.tasks() * 4).next_power_of_two().clamp(1 << 10, 1 << 16);
        let closed_until = ti_vec![0; model.options.len()];
        Self { until: vec![0; slots], closed_until, shift: u64::BITS - slots.ilog2(), now: 0 }
    }

    fn slot(&self, a: TaskId, b: TaskId) -> usize {
        let pair = (a.min(b).index() as u64) << 32 | a.max(b).index() as u64;
        (pair.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> self.shift) as usize
    }

    fn forbid(&mut self, a: TaskId, b: TaskId, until: u64) {
        let slot = self.slot(a, b);
        self.until[slot] = until;
    }

    fn forbids(&self, a: TaskId, b: TaskId) -> bool {
        self.until[self.slot(a, b)] > self.now
    }
}
