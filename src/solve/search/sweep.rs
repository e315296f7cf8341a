//! Annealing in sweeps, for large shops in which the worst job sets the value.
//!
//! There, thousands of paths are nearly critical, and a tabu search times the whole shop to shorten
//! one of them. This counts them all. A path weighs exp(length / softness), so that the sum of the
//! weights is a soft maximum of the lengths. Such sums are found like heads and tails, with products
//! in place of sums and sums in place of maxima. A sweep finds them anew from one side, and on its
//! way tries to swap each task with the next on its machine. The sums from the other side still
//! hold for all that lies ahead, so a swap's effect on the total is exact and takes constant time.

use rand::RngExt;
use rand_distr::Exp1;
use typed_index_collections::ti_vec;

use super::Random;
use super::graph::{Graph, Links};
use super::model::{AFTER, BEFORE, Model, NEVER, Ticks};
use crate::shop::{OptionId, PerMachine, PerTask, TaskId};

/// The tabu moves that take as long as a sweep each way. No measurement is on record.
pub const MOVES_A_ROUND: u64 = 30;

// These were chosen on random shops of 900 to 10,000 tasks, in which every job visits every machine.
/// Below this many tasks, the tabu search did better.
const FEWEST_TASKS: usize = 1800;
/// The same above this share of the horizon on the busiest machine: that machine then decides.
const MOST_LOAD: f64 = 0.96;
/// From the first round to the last, in mean durations.
const SOFTNESS: [f64; 2] = [0.6, 0.15];
/// The same in shares of the total weight, times the number of tasks.
const TEMPERATURE: [f64; 2] = [400.0, 70.0];

/// The longest horizon over the softness, which keeps the weights within the range of a float.
const MOST_EXPONENT: f64 = 1100.0;
/// Rounds between changes of the softness, each of which costs about two. A judgement.
const STAGE: u64 = 24;

/// A task as seen from one side.
#[derive(Clone, Copy)]
struct Node {
    route: TaskId,
    machine: TaskId,
    /// The task's own limit, and the weight of a path that begins there.
    floor: Ticks,
    floor_weight: f64,
    /// The longest path from this side through the task, and the weight of all of them.
    path_length: Ticks,
    weight: f64,
}

pub struct Sweeper {
    /// Each has one more entry, for [`Model::none`].
    sides: [PerTask<Node>; 2],
    durations: PerTask<Ticks>,
    /// What each task multiplies the weight of a path by.
    factors: PerTask<f64>,
    /// The weight of all whole paths.
    total: f64,
    /// The most by which a path overruns its target.
    overrun: Ticks,
    /// The order for the next sweep, and the order of the last.
    agenda: Vec<TaskId>,
    swept: Vec<TaskId>,
    is_swept: PerTask<bool>,
    round: u64,
    rounds: u64,
    temperature: f64,
}

impl Sweeper {
    /// Whether sweeps can be used on the shop, and are likely to pay from this schedule.
    pub fn suits(graph: &Graph) -> bool {
        let model = graph.model;
        let problem = model.problem;
        let can_sweep = problem.objective.is_max()
            && model.is_plain
            && model.limited.is_empty()
            && !model.has_orders()
            && !problem.has_changeovers();
        if !can_sweep || model.tasks() < FEWEST_TASKS {
            return false;
        }
        let mut loads: PerMachine<Ticks> = ti_vec![0; problem.machines()];
        for &task in graph.order() {
            let machine = graph.machine(task);
            if !problem.is_unlimited[machine] {
                loads[machine] += graph.links(BEFORE, task).duration;
            }
        }
        let first = graph.order().iter().map(|&task| graph.links(BEFORE, task).floor).min();
        let last = graph.ends().iter().max();
        let horizon = (last.unwrap_or(&0) - first.unwrap_or(0)) as f64;
        let busiest = loads.iter().copied().max().unwrap_or(0) as f64;
        let mean = loads.iter().sum::<Ticks>() as f64 / model.tasks() as f64;
        busiest < MOST_LOAD * horizon && horizon / MOST_EXPONENT < SOFTNESS[0] * mean
    }

    /// A cooling of so many rounds from the graph, which has its targets and its tails.
    pub fn new(graph: &Graph, rounds: u64) -> Self {
        let model: &Model = graph.model;
        let tasks = || model.problem.tasks.keys().chain([model.none()]);
        let node = |side, task| {
            let Links { route, machine, floor, .. } = *graph.links(side, task);
            let path_length = graph.path_length(side, task);
            Node { route, machine, floor, floor_weight: 0.0, path_length, weight: 0.0 }
        };
        let mut sweeper = Self {
            sides: [BEFORE, AFTER].map(|side| tasks().map(|task| node(side, task)).collect()),
            durations: tasks().map(|task| graph.links(BEFORE, task).duration).collect(),
            factors: PerTask::new(),
            total: 0.0,
            overrun: 0,
            agenda: Vec::new(),
            swept: Vec::new(),
            is_swept: ti_vec![false; model.tasks() + 1],
            round: 0,
            rounds,
            temperature: 0.0,
        };
        sweeper.add_up::<BEFORE>();
        sweeper
    }

    pub fn is_cold(&self) -> bool {
        self.round >= self.rounds
    }

    pub fn overrun(&self) -> Ticks {
        self.overrun
    }

    /// What [`Graph::load`] would take to come to the schedule after a round. Each task keeps the
    /// option that it has in the graph.
    pub fn options_in_order(&self, graph: &Graph) -> Vec<OptionId> {
        self.swept.iter().map(|&task| graph.option(task)).collect()
    }

    /// Sweeps backward, and then forward.
    pub fn round(&mut self, random: &mut Random) {
        if self.round.is_multiple_of(STAGE) {
            self.cool();
        }
        self.round += 1;
        let temperature = self.temperature;
        let mut tolerance = || temperature * random.sample::<f64, _>(Exp1);
        self.sweep::<AFTER>(&mut tolerance);
        self.sweep::<BEFORE>(&mut tolerance);
    }

    fn tasks(&self) -> usize {
        self.durations.len() - 1
    }

    fn cool(&mut self) {
        let progress = ((self.round + STAGE) as f64 / self.rounds as f64).min(1.0);
        let between = |[first, last]: [f64; 2]| first * (last / first).powf(progress);
        let tasks = self.tasks();
        let heads = &self.sides[BEFORE].raw[..tasks];
        let first = heads.iter().map(|node| node.floor).min().unwrap_or(0);
        let last = heads.iter().map(|node| node.path_length).max().unwrap_or(0);
        let mean = self.durations.iter().sum::<Ticks>() as f64 / tasks as f64;
        let softness = (between(SOFTNESS) * mean).max((last - first) as f64 / MOST_EXPONENT);
        let weight = |length: Ticks| (length as f64 / softness).exp();

        // From either side a weight is 1 at the middle of the horizon, and the longest path's is 1.
        let middle = first.midpoint(last);
        for (side, offset) in [(BEFORE, -middle), (AFTER, middle - self.overrun)] {
            for node in &mut self.sides[side].raw[..tasks] {
                node.floor_weight = weight(node.floor + offset);
            }
        }
        self.factors = self.durations.iter().map(|&duration| weight(duration)).collect();
        self.temperature = between(TEMPERATURE) / tasks as f64;
        self.sweep::<BEFORE>(&mut || f64::NEG_INFINITY);
    }

    /// Each swap may raise the total by a share that `tolerance` draws.
    fn sweep<const SIDE: usize>(&mut self, tolerance: &mut impl FnMut() -> f64) {
        self.sort_agenda::<SIDE>();
        let none = TaskId::new(self.tasks());
        self.is_swept.fill(false);
        self.is_swept[none] = true;
        self.swept.clear();
        // The top of the agenda is last, and a task that is not ready gives way to what it awaits.
        while let Some(&task) = self.agenda.last() {
            let Node { route, machine, .. } = self.sides[SIDE][task];
            if self.is_swept[task] {
                self.agenda.pop();
            } else if !self.is_swept[route] {
                self.agenda.push(route);
            } else if !self.is_swept[machine] {
                self.agenda.push(machine);
            } else {
                while let Some(next) = self.overtaker::<SIDE>(task, tolerance) {
                    self.swap::<SIDE>(task, next);
                    self.time::<SIDE>(next);
                }
                self.time::<SIDE>(task);
                self.agenda.pop();
            }
        }
        self.add_up::<SIDE>();
    }

    /// A bucket sort by the path lengths of the last sweep from this side. The next task on a
    /// machine can only go first once its route allows, and in this order that is known soonest.
    fn sort_agenda<const SIDE: usize>(&mut self) {
        let tasks = self.tasks();
        let nodes = &self.sides[SIDE].raw[..tasks];
        // A task that no target hurries has no tail, and goes first.
        let lengths =
            nodes.iter().map(|node| node.path_length).filter(|&length| length > -NEVER / 2);
        let least = lengths.clone().min().unwrap_or(0);
        let most = lengths.max().unwrap_or(0);
        let scale = (tasks - 1) as f64 / (most - least).max(1) as f64;
        let bucket = |node: &Node| ((most - node.path_length.max(least)) as f64 * scale) as usize;
        let mut ends = vec![0_u32; tasks];
        for node in nodes {
            ends[bucket(node)] += 1;
        }
        for index in 1..tasks {
            ends[index] += ends[index - 1];
        }
        self.agenda.resize(tasks, TaskId::default());
        for (index, node) in nodes.iter().enumerate() {
            let end = &mut ends[bucket(node)];
            *end -= 1;
            self.agenda[*end as usize] = TaskId::new(index);
        }
    }

    /// The next task on the machine, if it is to go first.
    #[inline(always)]
    fn overtaker<const SIDE: usize>(
        &mut self,
        task: TaskId,
        tolerance: &mut impl FnMut() -> f64,
    ) -> Option<TaskId> {
        let near = &self.sides[SIDE];
        let far = &self.sides[1 - SIDE];
        let next = far[task].machine;
        if self.is_swept[next] || !self.is_swept[near[next].route] {
            return None;
        }
        let by_job = |side: &PerTask<Node>, task: TaskId| {
            side[side[task].route].weight + side[task].floor_weight
        };
        let coming = near[near[task].machine].weight;
        let going = far[far[next].machine].weight;
        let weight_through = |first: TaskId, second: TaskId| {
            let to_first = (coming + by_job(near, first)) * self.factors[first];
            let to_second = (to_first + by_job(near, second)) * self.factors[second];
            to_first * by_job(far, first) + to_second * (by_job(far, second) + going)
        };
        let swapped = weight_through(next, task);
        let rise = swapped - weight_through(task, next);
        // A weight that has overflowed compares as false.
        let is_tolerated = rise < self.total * tolerance();
        if !is_tolerated {
            return None;
        }
        // Rounding can lose the rest of the total beside one heavy path.
        self.total = (self.total + rise).max(swapped);
        Some(next)
    }

    #[inline(always)]
    fn swap<const SIDE: usize>(&mut self, task: TaskId, next: TaskId) {
        let before = self.sides[SIDE][task].machine;
        let after = self.sides[1 - SIDE][next].machine;
        for (first, second) in [(before, next), (next, task), (task, after)] {
            self.sides[1 - SIDE][first].machine = second;
            self.sides[SIDE][second].machine = first;
        }
    }

    #[inline(always)]
    fn time<const SIDE: usize>(&mut self, task: TaskId) {
        let side = &mut self.sides[SIDE];
        let Node { route, machine, floor, floor_weight, .. } = side[task];
        let ready = floor.max(side[route].path_length).max(side[machine].path_length);
        let weight = floor_weight + side[route].weight + side[machine].weight;
        side[task].path_length = ready + self.durations[task];
        side[task].weight = weight * self.factors[task];
        self.is_swept[task] = true;
        self.swept.push(task);
    }

    fn add_up<const SIDE: usize>(&mut self) {
        self.total = 0.0;
        self.overrun = Ticks::MIN;
        let pairs = self.sides[SIDE].iter().zip(&self.sides[1 - SIDE]);
        for (near, far) in pairs.take(self.durations.len() - 1) {
            self.total += near.weight * far.floor_weight;
            self.overrun = self.overrun.max(near.path_length + far.floor);
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;
    use rand::seq::SliceRandom;

    use super::*;
    use crate::plan::{Plan, Sequences};
    use crate::shop::{Problem, Time};
    use crate::testing::shop;

    /// Jobs that visit every machine, with releases, steps of no length and some due dates.
    fn square(size: usize, random: &mut Random) -> Problem {
        let mut lines = Vec::from_iter((0..size).map(|machine| format!("machine M{machine}")));
        for job in 0..size {
            let mut route = Vec::from_iter(0..size);
            route.shuffle(random);
            let step = |machine| format!("M{machine}:{}", random.random_range(0..20));
            let route: Vec<_> = route.into_iter().map(step).collect();
            let due = if job % 4 == 3 { String::new() } else { format!("due {}", 100 + job) };
            lines.push(format!("add {job} {} release {} {due}", route.join(" "), job % 3));
        }
        Problem::new(&shop(&lines.iter().map(String::as_str).collect::<Vec<_>>()))
    }

    /// With its targets and its tails.
    fn in_job_order<'a>(model: &'a Model<'a>) -> Graph<'a> {
        let problem = model.problem;
        let mut graph = Graph::new(model);
        graph.load(&Sequences::of(problem, &Plan::default()).unwrap().interleaved(problem));
        graph.set_targets(|job| job.goal.unwrap_or(Time::NEVER));
        graph
    }

    #[test]
    fn sweeps_time_their_schedule_as_the_graph_does_and_more_than_halve_a_poor_one() {
        let mut random = Random::seed_from_u64(1);
        let problem = square(12, &mut random);
        let model = Model::new(&problem);
        let mut graph = in_job_order(&model);
        let mut sweeper = Sweeper::new(&graph, 200);
        let first = sweeper.overrun();
        while !sweeper.is_cold() {
            sweeper.round(&mut random);
            graph.load(&sweeper.options_in_order(&graph));
            assert_eq!(graph.score().value.to_time().ticks(), sweeper.overrun());
        }
        assert!(2 * sweeper.overrun() < first, "{first} became {}", sweeper.overrun());
    }

    #[test]
    fn swaps_that_are_reckoned_to_gain_never_raise_the_total() {
        let mut random = Random::seed_from_u64(2);
        let problem = square(8, &mut random);
        let model = Model::new(&problem);
        let mut sweeper = Sweeper::new(&in_job_order(&model), 1000);
        (0..STAGE).for_each(|_| sweeper.round(&mut random));
        let mut totals = vec![sweeper.total];
        for _ in 0..5 {
            sweeper.sweep::<AFTER>(&mut || 0.0);
            totals.push(sweeper.total);
            sweeper.sweep::<BEFORE>(&mut || 0.0);
            totals.push(sweeper.total);
        }
        assert!(totals.array_windows().all(|[before, after]| *after <= before * (1.0 + 1e-9)));
        assert!(totals[10] < totals[0]);
    }
}
