//! A bound on the sums, by Lagrangian relaxation of the machines' capacity.
//!
//! Machine time gets a price that changes from bucket to bucket, and queues are forgotten. Each job
//! then takes its cheapest path through the shop, paying for its lateness and for the time that it
//! uses. No plan uses more time than there is, so at any prices the jobs' bills, less the worth of
//! all the machine time, are at most the value of every plan.
//!
//! Prices and bills are whole numbers, and every rounding lowers a bill. Floating point only
//! chooses which prices to try.

mod ascent;
mod forest;
mod grid;
mod paths;
mod tariff;
#[cfg(test)]
mod tests;
mod units;

use std::borrow::Cow;

use self::ascent::Ascent;
use self::forest::Forest;
use self::grid::Grid;
use self::paths::Paths;
use self::tariff::Tariff;
use self::units::CostUnits;
use crate::plan::{Schedule, Timing};
use crate::shop::{Objective, OpenJob, Problem, Time, Value};

/// The first grid has at most this many buckets on a machine. Coarse grids settle the broad shape
/// of the prices for next to nothing. Tuned with the constants of the ascent, as is the next.
const FIRST_BUCKETS: i64 = 16;
const ROUNDS_PER_GRID: u32 = 50;
/// The search ends after this many rounds on the last grid without a rise. On classic shops the
/// bound is by then within a few thousandths of what far longer searches reach.
const PATIENCE: u32 = 300;
/// No grid is larger than this, which keeps its memory under 100 MB.
const MOST_CELLS: u64 = 6_000_000;

/// The search for a better bound. It can be left and taken up again.
pub struct Lagrangian<'a> {
    problem: Cow<'a, Problem>,
    forest: Forest,
    units: CostUnits,
    /// The value of a plan, which no bound can pass.
    to_beat: Value,
    bound: Value,
    /// On this grid, since the bound rose.
    idle_rounds: u32,
    /// For each pool.
    tariffs: Vec<Tariff>,
    ascent: Ascent,
    /// Of the buckets, in grains.
    width: i64,
    /// That of the last grid.
    least_width: i64,
    /// For this width, once it is laid out.
    grid: Option<Grid>,
    paths: Paths,
}

impl<'a> Lagrangian<'a> {
    /// Any schedule gives a sound bound, and a good one gives a strong bound sooner: it shows how
    /// far ahead machine time is scarce. `None` if the objective is no sum, if the schedule loses
    /// nothing by queueing, or if even the coarsest grid would be too large.
    pub fn new(problem: &'a Problem, schedule: &Schedule) -> Option<Self> {
        if problem.objective.is_max() {
            return None;
        }
        let resolution = problem.grain;
        let problem = problem.finest().map_or(Cow::Borrowed(problem), Cow::Owned);
        let timing = Timing::without_queues(&problem).ok()?;
        let heads = timing.heads();
        let to_beat = schedule.value(&problem);
        let alone = heads.value(&problem);
        if to_beat <= alone {
            return None;
        }
        let horizon = horizon(&problem, schedule)?;
        let beyond = timing.heads_from(|_| horizon);
        let forest = Forest::new(&problem, &heads, &beyond, horizon);
        let units =
            CostUnits::new(&problem, resolution, alone, beyond.value(&problem).max(to_beat));

        let longest = forest.longest_pool();
        let mut widths = (0..).map(|power| 1 << power).take_while(|&width| width <= longest);
        let least_width = widths.find(|&width| Grid::size(&forest, width) <= MOST_CELLS)?;
        let mut width = least_width;
        while longest / width > FIRST_BUCKETS {
            width *= 2;
        }
        Some(Self {
            tariffs: forest.pools.iter().map(|pool| Tariff::new(pool, width)).collect(),
            ascent: Ascent::new(typical_price(&problem, &units, to_beat)),
            bound: units.bound(0),
            idle_rounds: 0,
            grid: None,
            paths: Paths::default(),
            problem,
            forest,
            units,
            to_beat,
            width,
            least_width,
        })
    }

    /// Whether more effort would bring next to nothing.
    pub fn is_finished(&self) -> bool {
        self.bound >= self.to_beat || self.idle_rounds >= PATIENCE
    }

    /// Goes on for about this many cells, each two or three nanoseconds, and returns the best bound
    /// so far. Unless it is stopped, the same calls give the same bounds.
    pub fn advance(&mut self, cells: u64, stop: &dyn Fn() -> bool) -> Value {
        let mut spent = 0;
        while spent < cells && !self.is_finished() {
            if self.ascent.rounds >= ROUNDS_PER_GRID && self.width > self.least_width {
                self.refine();
            }
            let Some(effort) = self.step(stop) else { break };
            spent += effort;
        }
        self.bound
    }

    /// Lays out the grid, or tries one set of prices. Returns the effort, or `None` if stopped.
    fn step(&mut self, stop: &dyn Fn() -> bool) -> Option<u64> {
        let Some(grid) = &self.grid else {
            self.grid = Grid::new(&self.problem, &self.forest, &self.units, self.width, stop);
            return self.grid.as_ref().map(Grid::effort_of_layout);
        };
        self.tariffs.iter_mut().for_each(Tariff::post);
        let bills = self.paths.take_cheapest(&self.forest, grid, &mut self.tariffs, stop)?;
        let worth: i128 = self.tariffs.iter().map(Tariff::worth).sum();
        let bound = self.units.bound(bills - worth);
        self.idle_rounds = if bound > self.bound { 0 } else { self.idle_rounds + 1 };
        self.bound = self.bound.max(bound);
        self.ascent.step(self.tariffs.iter_mut().flat_map(Tariff::after_round));
        Some(grid.effort)
    }

    fn refine(&mut self) {
        self.width /= 2;
        self.grid = None;
        self.idle_rounds = 0;
        self.ascent = self.ascent.finer();
        for (tariff, pool) in self.tariffs.iter_mut().zip(&self.forest.pools) {
            *tariff = tariff.finer(pool);
        }
    }
}

/// A guess at the cost of a grain of busy machine time: what it costs to hold up one job for that
/// long, and a share of what the schedule loses by queueing.
fn typical_price(problem: &Problem, units: &CostUnits, to_beat: Value) -> f64 {
    let work: Time = problem.jobs.iter().map(|job| problem.work(job)).sum();
    let grains = (work.ticks() / problem.grain.ticks()).max(1) as f64;
    let late_by_a_grain = |job: &OpenJob| {
        units.cost(problem.objective.cost(problem.grain, Some(Time::ZERO), job.weight)) as f64
    };
    let all_late: f64 = problem.jobs.iter().map(late_by_a_grain).sum();
    if problem.objective == Objective::TardyJobs {
        return all_late / grains;
    }
    all_late / problem.jobs.len() as f64 + units.cost(to_beat - units.alone) as f64 / grains
}

/// When machine time becomes free of charge: once the schedule's late jobs are done or, if they
/// are only counted, once the last goal has passed.
fn horizon(problem: &Problem, schedule: &Schedule) -> Option<Time> {
    let end = schedule.iter().map(|slot| slot.end).max()?;
    if problem.objective == Objective::TardyJobs {
        return Some(end.min(problem.jobs.iter().filter_map(|job| job.goal).max()?));
    }
    let late = problem.jobs.iter().filter(|job| {
        let completion = schedule.completion(job);
        job.goal.is_some_and(|goal| completion > goal)
    });
    let last_late = late.map(|job| schedule[job.last()].end).max()?;
    // The jobs that follow are on time, but may be so only because they were given their turn.
    let start = schedule.iter().map(|slot| slot.start).min()?;
    Some(end.min(last_late + (last_late - start)))
}
