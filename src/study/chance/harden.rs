//! The search among good plans for the one that does best in simulation.
//!
//! It gathers plans made for due dates brought forward at random, and then moves single operations
//! along the best plan's lists, or to another machine's. Every plan is judged on one set of draws.
//! The winner has been chosen for its luck on those too, so its gain is measured on others.

use std::collections::HashSet;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::effort::Effort;
use super::estimate::Estimate;
use super::risk::{Circumstances, Contender, Risk, risk};
use super::score::measures;
use crate::floor::{Floor, Halt, Policy, Procedure, Sampler, Simulator};
use crate::plan::{Lists, Plan, Sequences, check};
use crate::shop::{Constraint, Edit, MachineId, Objective, Problem, Shop, TaskId, Time, Value};
use crate::solve::{Options, solve};
use crate::study::SearchFor;
use crate::words;

/// The search's replications are numbered from here, far beyond those of any report.
const SEARCH_REPS_FROM: u64 = 1 << 62;

// The sizes below are judgements; none was tuned by measurement.

/// The search simulates about this many operations.
const OPERATIONS: usize = 40_000_000;
const MOST_ROUNDS: usize = 24;
/// The first round has the solver's.
const PLANS_A_ROUND: usize = 16;
/// The draws on which each plan is judged.
const FEWEST_REPS: u64 = 20;
const MOST_REPS: u64 = 1000;
/// How often a move is drawn again if it gives no good plan.
const MOVES_A_PLAN: usize = 16;
/// How many places along a list one move can take an operation.
const LONGEST_MOVE: usize = 3;
/// A plan is good if its value on expected times is within this percentage of the first plan's.
const TOLERANCE: i128 = 5;

#[derive(Clone, Debug, PartialEq)]
pub struct Hardened {
    /// The first plan again if nothing did better in the search.
    pub plan: Plan,
    /// How many other good plans were simulated, and on how many draws each.
    pub tried: usize,
    pub search_reps: u64,
    /// The first plan and then this one, and how they did on fresh draws.
    pub contenders: [Contender; 2],
    pub risk: Risk,
    /// This plan's measure less the first plan's on those draws, by the shop's objective.
    pub change: Estimate,
}

impl Hardened {
    /// Whether the fresh draws bear out a gain.
    pub fn is_better(&self) -> bool {
        self.change.is_clearly_negative()
    }

    /// What was found, in a sentence.
    pub fn summary(&self, objective: Objective) -> String {
        let tried = words::count(self.tried, "good plan");
        let what = objective.label();
        let fresh = format!("on {} fresh draws", self.risk.reps);
        let change = self.change;
        if self.is_better()
            && let [Ok(before), Ok(after)] = &self.risk.scores[..]
        {
            let before = before.measure(objective).mean;
            let after = after.measure(objective).mean;
            return format!(
                "The best of {tried} cuts mean {what} from {before:.2} to {after:.2} ({change:+}) {fresh}."
            );
        }
        if change.mean == 0.0 {
            return format!("None of {tried} does better than this one.");
        }
        format!("The best of {tried} shows no clear gain {fresh}: mean {what} {change:+}.")
    }
}

/// `first` holds the lists of `plan`. The search runs without reviews, and the fresh draws with
/// those of `first`.
pub fn harden(
    circumstances: Circumstances,
    first: &Contender,
    plan: &Plan,
    effort: &Effort,
) -> Result<Hardened, Halt> {
    let shop = circumstances.shop;
    let floor = Floor::new(shop);
    let affordable = (OPERATIONS / (MOST_ROUNDS * PLANS_A_ROUND * shop.ops().len().max(1))) as u64;
    let reps = affordable.min(effort.reps).clamp(FEWEST_REPS, MOST_REPS);
    // A shop too large for even the fewest draws gets fewer rounds.
    let rounds = (MOST_ROUNDS * affordable as usize / reps as usize).clamp(1, MOST_ROUNDS);
    let value = plan.value(shop).raw();
    let search = Hardening {
        shop,
        problem: Problem::new(shop),
        sampler: Sampler::new(shop, &floor, circumstances.times, shop.variability().arrivals),
        floor,
        procedure: first.procedure,
        seed: circumstances.seed,
        reps,
        limit: Value::from_raw(value + value * TOLERANCE / 100),
        effort,
    };
    let Winner { plan: best, tried } = search.run(plan, rounds);

    let lists = Lists::of(shop, &best);
    let hardened = Contender { plan: "the hardened plan".to_owned(), lists, ..first.clone() };
    let contenders = [first.clone(), hardened];
    let risk = risk(circumstances, &contenders, effort)?;
    let change = risk.scores[1].clone()?.difference(shop.objective);
    Ok(Hardened { plan: best, tried, search_reps: reps, contenders, risk, change })
}

/// Sums over the search's draws. Lower is better.
#[derive(Clone, Copy, Default, PartialEq, PartialOrd)]
struct Cost {
    objective: f64,
    /// It breaks ties.
    tardiness: f64,
}

struct Simulated {
    plan: Plan,
    cost: Cost,
}

struct Winner {
    plan: Plan,
    /// How many other plans were simulated.
    tried: usize,
}

struct Hardening<'a> {
    shop: &'a Shop,
    problem: Problem,
    floor: Floor,
    sampler: Sampler,
    procedure: Procedure,
    seed: u64,
    reps: u64,
    /// The highest value of a good plan.
    limit: Value,
    effort: &'a Effort,
}

impl Hardening<'_> {
    fn run(&self, first: &Plan, rounds: usize) -> Winner {
        let workers = self.effort.workers();
        let simulator = || Simulator::new(&self.floor, &self.sampler);
        let mut best = self.simulate(&mut simulator(), first.clone());
        let mut tried = 0;
        self.effort.meter.begin((rounds * PLANS_A_ROUND) as u64);
        for round in 0..rounds {
            let found = workers.map(PLANS_A_ROUND, simulator, |simulator, place| {
                let plan = self.candidate(&best.plan, round, place)?;
                Some(self.simulate(simulator, plan))
            });
            for candidate in found.into_iter().flatten() {
                tried += 1;
                if candidate.cost < best.cost {
                    best = candidate;
                }
            }
        }
        Winner { plan: best.plan, tried }
    }

    /// Each has dice of its own, so that threads change nothing.
    fn candidate(&self, best: &Plan, round: usize, place: usize) -> Option<Plan> {
        self.effort.meter.advance(1);
        if self.effort.stop.requested() {
            return None;
        }
        let mut dice = ChaCha8Rng::seed_from_u64(self.seed);
        dice.set_stream((round * PLANS_A_ROUND + place) as u64);
        if round == 0 {
            return self.planned_with_margins(best, &mut dice);
        }
        (0..MOVES_A_PLAN).find_map(|_| self.neighbour(best, &mut dice))
    }

    fn simulate(&self, simulator: &mut Simulator, plan: Plan) -> Simulated {
        let policy = Policy::new(&self.floor, self.procedure, &Lists::of(self.shop, &plan));
        let mut cost = Cost::default();
        for rep in 0..self.reps {
            simulator.draw(self.seed, SEARCH_REPS_FROM + rep);
            if simulator.run(&policy).is_err() {
                cost = Cost { objective: f64::INFINITY, tardiness: f64::INFINITY };
                break;
            }
            let values = measures(self.shop, simulator);
            cost.objective += values[self.shop.objective as usize];
            cost.tardiness += values[Objective::TotalTardiness as usize];
        }
        Simulated { plan, cost }
    }

    /// The solver's plan when each job is asked to be early by a random share of its work.
    fn planned_with_margins(&self, first: &Plan, dice: &mut ChaCha8Rng) -> Option<Plan> {
        let mut tighter = self.shop.clone();
        let constraints: HashSet<_> = self.shop.constraints().iter().collect();
        let grain = self.problem.grain;
        let largest_share = dice.random_range(0.05..0.6);
        for (id, job) in self.shop.jobs().iter_enumerated() {
            let work: Time = job.ops.clone().map(|op| first.expected(self.shop, op)).sum();
            let margin = Time::nearest(work.to_f64() * largest_share * dice.random_range(0.5..1.0));
            let margin = grain * (margin.ticks() / grain.ticks());
            if let Some(due) = job.due
                && !constraints.contains(&Constraint::Firm(id))
            {
                tighter.apply(&Edit::Due(id, Some(due - margin.min(due.abs())))).ok()?;
            }
        }
        let seed = dice.random();
        let start = if dice.random_bool(0.5) { Some(first.clone()) } else { None };
        let options = Options { seed, start, ..SearchFor::Hardening.options(self.shop) };
        let solution = solve(&tighter, &options, &self.effort.stop, &mut |_| ()).ok()?;
        self.if_good(&Sequences::of(&self.problem, &solution.plan).ok()?, first)
    }

    /// The plan with one operation moved a few places along its list, or along the list of
    /// another of its machines. All others keep their machines.
    fn neighbour(&self, plan: &Plan, dice: &mut ChaCha8Rng) -> Option<Plan> {
        let mut sequences = Sequences::of(&self.problem, plan).ok()?;
        let task = TaskId::new(dice.random_range(0..self.problem.tasks.len().max(1)));
        let slot = plan.slot(self.problem.tasks.get(task)?.op)?;
        let from = sequences.0[slot.machine].iter().position(|&other| other == task)?;
        sequences.0[slot.machine].remove(from);

        let machine = self.any_machine(task, dice);
        let list = &mut sequences.0[machine];
        let starts_sooner = |&other: &TaskId| {
            plan.slot(self.problem.tasks[other].op).is_some_and(|other| other.start < slot.start)
        };
        let near = if machine == slot.machine { from } else { list.partition_point(starts_sooner) };
        let to = dice.random_range(
            near.saturating_sub(LONGEST_MOVE)..list.len().min(near + LONGEST_MOVE) + 1,
        );
        list.insert(to, task);
        self.if_good(&sequences, plan)
    }

    /// Without a choice it draws nothing.
    fn any_machine(&self, task: TaskId, dice: &mut ChaCha8Rng) -> MachineId {
        match self.problem.options_of(task) {
            [only] => only.machine,
            options => options[dice.random_range(0..options.len())].machine,
        }
    }

    /// The plan of these sequences, if it is good and differs from `other`.
    fn if_good(&self, sequences: &Sequences, other: &Plan) -> Option<Plan> {
        let plan = sequences.plan(self.shop, &self.problem).ok()?;
        let is_good = plan.value(self.shop) <= self.limit && check(self.shop, &plan).is_ok();
        (is_good && plan != *other).then_some(plan)
    }
}
