//! The search among good plans for the one that does best in simulation.
//!
//! It gathers plans made for due dates brought forward at random, and then moves single operations
//! along the best plan's lists, or to another machine's. Every plan is judged on one set of draws.
//! The winner has been chosen for its luck on those too, so its gain is measured on others.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::effort::{Crew, Effort};
use super::estimate::Estimate;
use super::risk::{Contender, Risk, Trial, measures, risk};
use crate::floor::{Floor, Halt, Policy, Procedure, Sampler, Simulator};
use crate::plan::{Lists, Plan, Sequences, check};
use crate::shop::{Constraint, Edit, MachineId, Objective, Problem, Shop, TaskId, Time, Value};
use crate::solve::{Options, solve};
use crate::words;

/// The search's replications are numbered from here, far beyond those of any report.
const SEARCH_REPS_FROM: u64 = 1 << 62;
/// The search simulates about this many operations.
const OPERATIONS: usize = 40_000_000;
const ROUNDS: usize = 24;
/// Plans tried in a round. The first round has the solver's.
const ROUND: usize = 16;
const SOLVER_ITERATIONS: u64 = 1000;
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
        self.change.mean < 0.0 && self.change.is_clear()
    }

    /// What was found, in a sentence.
    pub fn summary(&self, objective: Objective) -> String {
        let tried = words::count(self.tried, "good plan");
        let what = objective.label();
        let fresh = format!("on {} fresh draws", self.risk.reps);
        match &self.risk.scores[..] {
            [Ok(before), Ok(after)] if self.is_better() => format!(
                "The best of {tried} cuts mean {what} from {:.2} to {:.2} ({:+}) {fresh}.",
                before.measure(objective).mean,
                after.measure(objective).mean,
                self.change
            ),
            _ if self.change.mean == 0.0 => format!("None of {tried} does better than this one."),
            _ => format!(
                "The best of {tried} shows no clear gain {fresh}: mean {what} {:+}.",
                self.change
            ),
        }
    }
}

/// `first` holds the lists of `plan`. The search has no reviews; the fresh draws have its own.
pub fn harden(
    trial: Trial,
    first: &Contender,
    plan: &Plan,
    effort: &Effort,
) -> Result<Hardened, Halt> {
    let shop = trial.shop;
    let floor = Floor::new(trial.shop);
    let affordable = OPERATIONS / (ROUNDS * ROUND * shop.ops().len().max(1));
    let value = plan.value(shop).raw();
    let search = Hardening {
        shop,
        problem: Problem::new(shop),
        sampler: Sampler::new(shop, &floor, trial.times, shop.variability().arrivals),
        floor,
        procedure: first.procedure,
        seed: trial.seed,
        reps: affordable.clamp(20, effort.reps.clamp(20, 1000) as usize) as u64,
        limit: Value::from_raw(value + value * TOLERANCE / 100),
        effort,
    };
    let rounds = (ROUNDS * affordable / search.reps as usize).clamp(1, ROUNDS);
    let (best, tried) = search.run(plan, rounds, &effort.crew());

    let lists = Lists::of(shop, &best);
    let hardened = Contender { plan: "the hardened plan".to_owned(), lists, ..first.clone() };
    let contenders = [first.clone(), hardened];
    let risk = risk(trial, &contenders, effort)?;
    let change = risk.scores[1].clone()?.difference(shop.objective);
    Ok(Hardened { plan: best, tried, search_reps: search.reps, contenders, risk, change })
}

/// The sums of the shop's objective and, to break ties, of total tardiness.
type Cost = (f64, f64);

struct Hardening<'a> {
    shop: &'a Shop,
    problem: Problem,
    floor: Floor,
    sampler: Sampler,
    procedure: Procedure,
    seed: u64,
    reps: u64,
    limit: Value,
    effort: &'a Effort,
}

impl Hardening<'_> {
    fn run(&self, first: &Plan, rounds: usize, crew: &Crew) -> (Plan, usize) {
        let simulator = || Simulator::new(&self.floor, &self.sampler);
        let mut best = (self.cost(&mut simulator(), first), first.clone());
        let mut tried = 0;
        self.effort.meter.begin((rounds * ROUND) as u64);
        for round in 0..rounds {
            let found = crew.map(ROUND, simulator, |simulator, place| {
                self.effort.meter.advance(1);
                let mut dice = ChaCha8Rng::seed_from_u64(self.seed);
                dice.set_stream((round * ROUND + place) as u64);
                let plan = match round {
                    _ if self.effort.stop.requested() => None,
                    0 => self.planned_with_margins(first, &mut dice),
                    _ => (0..ROUND).find_map(|_| self.neighbour(&best.1, &mut dice)),
                }?;
                Some((self.cost(simulator, &plan), plan))
            });
            for candidate in found.into_iter().flatten() {
                tried += 1;
                if candidate.0 < best.0 {
                    best = candidate;
                }
            }
        }
        (best.1, tried)
    }

    fn cost(&self, simulator: &mut Simulator, plan: &Plan) -> Cost {
        let policy = Policy::new(&self.floor, self.procedure, &Lists::of(self.shop, plan));
        let mut cost = (0.0, 0.0);
        for rep in 0..self.reps {
            simulator.draw(self.seed, SEARCH_REPS_FROM + rep);
            if simulator.run(&policy).is_err() {
                return (f64::INFINITY, f64::INFINITY);
            }
            let values = measures(self.shop, simulator);
            cost.0 += values[self.shop.objective as usize];
            cost.1 += values[Objective::TotalTardiness as usize];
        }
        cost
    }

    /// The solver's plan when each job is asked to be early by a random share of its work.
    fn planned_with_margins(&self, first: &Plan, dice: &mut ChaCha8Rng) -> Option<Plan> {
        let mut tighter = self.shop.clone();
        let most = dice.random_range(0.05..0.6);
        for (id, job) in self.shop.jobs().iter_enumerated() {
            let work: Time = job.ops.clone().map(|op| first.expected(self.shop, op)).sum();
            let margin = work.to_f64() * most * dice.random_range(0.5..1.0);
            let grains = Time::nearest(margin).ticks() / self.problem.grain.ticks();
            let due = job.due.map(|due| due - (self.problem.grain * grains).min(due.abs()));
            let is_firm = || self.shop.constraints().contains(&Constraint::Firm(id));
            if due.is_some() && !is_firm() {
                tighter.apply(&Edit::Due(id, due)).ok()?;
            }
        }
        let options = Options {
            seed: dice.random(),
            threads: 1,
            iterations: Some(SOLVER_ITERATIONS),
            start: dice.random_bool(0.5).then(|| first.clone()),
            ..Options::default()
        };
        let solution = solve(&tighter, &options, &self.effort.stop, &mut |_| ()).ok()?;
        self.if_good(&Sequences::of(&self.problem, &solution.plan).ok()?, first)
    }

    /// The plan with one operation moved up to three places along its list, or along the list of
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
        let to = dice.random_range(near.saturating_sub(3)..(list.len() + 1).min(near + 4));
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

    fn if_good(&self, sequences: &Sequences, other: &Plan) -> Option<Plan> {
        let plan = sequences.plan(self.shop, &self.problem).ok()?;
        let is_good = plan.value(self.shop) <= self.limit && check(self.shop, &plan).is_ok();
        (is_good && plan != *other).then_some(plan)
    }
}
