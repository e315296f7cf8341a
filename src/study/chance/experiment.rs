//! The paper's factorial experiment: new jobs × distribution × procedure.

use std::ops::Range;

use serde::ser::{Serialize, SerializeMap, Serializer};

use super::effort::Effort;
use super::estimate::{Estimate, Moments};
use crate::floor::{Floor, Halt, Policy, Procedure, Review, Sampler, Simulator, Times};
use crate::plan::Lists;
use crate::shop::{Arrivals, Distribution, Invalid, Shop, Time};
use crate::words;

const STATISTICS: usize = Statistic::ALL.len();

/// What the paper's Figures 2 to 5 show. Each is computed within a replication, then averaged.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Statistic {
    PercentTardy,
    MeanTardiness,
    TardinessVariance,
    MaxTardiness,
}

impl Statistic {
    pub const ALL: [Self; 4] =
        [Self::PercentTardy, Self::MeanTardiness, Self::TardinessVariance, Self::MaxTardiness];

    /// As in CSV and JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::PercentTardy => "percent_tardy",
            Self::MeanTardiness => "mean_tardiness",
            Self::TardinessVariance => "tardiness_variance",
            Self::MaxTardiness => "max_tardiness",
        }
    }

    fn label(self) -> &'static str {
        match self {
            Self::PercentTardy => "Percentage of jobs tardy",
            Self::MeanTardiness => "Mean tardiness",
            Self::TardinessVariance => "Variance of tardiness",
            Self::MaxTardiness => "Maximum tardiness",
        }
    }

    /// Its label, and which of the paper's figures shows it.
    pub fn heading(self) -> String {
        format!("{} (as Figure {})", self.label(), self as usize + 2)
    }
}

/// The levels of the three factors.
#[derive(Clone, Debug, PartialEq)]
pub struct Design {
    /// How many new jobs are expected in the period.
    pub new_jobs: Vec<u32>,
    pub distributions: Vec<Distribution>,
    pub procedures: Vec<Procedure>,
    /// Jobs that arrive within this are counted. Later ones only keep the shop loaded.
    pub period: Time,
}

impl Design {
    pub const REPS: u64 = 50;
    const MOST_NEW_JOBS: u32 = 10_000;

    /// The paper's levels, and ATCS in a shop with changeovers. The period runs to the last due
    /// date of the jobs known now, or without one is as long as the longest of them, with its waits.
    pub fn new(shop: &Shop) -> Self {
        let known = shop.jobs().keys().filter(|&job| shop.is_known(job));
        let due_in = known.clone().filter_map(|job| Some(shop.job(job).due? - shop.now())).max();
        let waits = |job| shop.job(job).ops.clone().map(|op| shop.op(op).wait).sum();
        let lengths = known.map(|job| shop.work(job) + waits(job));
        let period = match due_in {
            Some(due_in) if due_in > Time::ZERO => due_in,
            _ => lengths.fold(Time::units(1), Time::max),
        };
        Self {
            new_jobs: vec![0, 3, 7],
            distributions: vec![
                Distribution::Uniform,
                Distribution::Binomial,
                Distribution::Skewed,
            ],
            procedures: Procedure::usual(shop),
            period,
        }
    }

    /// Refuses levels that cannot be run.
    pub fn check(&self, shop: &Shop) -> Result<(), Invalid> {
        fn repeats<T: PartialEq>(levels: &[T]) -> bool {
            (0..levels.len()).any(|place| levels[..place].contains(&levels[place]))
        }
        if self.conditions().next().is_none() || self.procedures.is_empty() {
            return Err(Invalid::new("each factor needs a level"));
        }
        if repeats(&self.new_jobs) || repeats(&self.distributions) || repeats(&self.procedures) {
            return Err(Invalid::new("a level is given twice"));
        }
        let most = Self::MOST_NEW_JOBS;
        if self.new_jobs.iter().any(|&jobs| jobs > most) {
            return Err(Invalid::new(format!("at most {most} new jobs can be expected")));
        }
        if self.period <= Time::ZERO {
            return Err(Invalid::new("the period must be more than 0"));
        }
        shop.check_time("the period", self.period)
    }

    fn conditions(&self) -> impl Iterator<Item = Condition> {
        self.new_jobs.iter().flat_map(|&new_jobs| {
            self.distributions.iter().map(move |&distribution| Condition { new_jobs, distribution })
        })
    }

    /// `sums` are in the order of the cells.
    fn cells(&self, sums: Vec<CellSums>) -> Vec<DesignCell> {
        let mut cells = Vec::new();
        for (condition, sums) in self.conditions().zip(sums.chunks(self.procedures.len())) {
            let Condition { new_jobs, distribution } = condition;
            for (&procedure, sums) in self.procedures.iter().zip(sums) {
                let statistics = sums.map(Moments::estimate);
                cells.push(DesignCell { new_jobs, distribution, procedure, statistics });
            }
        }
        cells
    }
}

/// A pair of levels that all the procedures meet.
#[derive(Clone, Copy)]
struct Condition {
    new_jobs: u32,
    distribution: Distribution,
}

/// A cell's statistics over the replications so far.
type CellSums = [Moments; STATISTICS];

/// The best of the other procedures in one condition, where it did as well as IP2 or better.
struct Upset<'a> {
    cell: &'a DesignCell,
    statistic: Statistic,
}

#[derive(Clone, Debug, PartialEq)]
pub struct DesignCell {
    pub new_jobs: u32,
    pub distribution: Distribution,
    pub procedure: Procedure,
    statistics: [Estimate; STATISTICS],
}

impl DesignCell {
    pub fn get(&self, statistic: Statistic) -> Estimate {
        self.statistics[statistic as usize]
    }
}

impl Serialize for DesignCell {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("new_jobs", &self.new_jobs)?;
        map.serialize_entry("distribution", &self.distribution.to_string())?;
        map.serialize_entry("procedure", &self.procedure)?;
        Statistic::ALL.iter().try_for_each(|&s| map.serialize_entry(s.name(), &self.get(s)))?;
        map.end()
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Experiment {
    pub design: Design,
    /// Fewer than were asked for if the run was stopped.
    pub reps: u64,
    pub seed: u64,
    /// By new jobs, then distribution, then procedure.
    pub cells: Vec<DesignCell>,
}

impl Serialize for Experiment {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("reps", &self.reps)?;
        map.serialize_entry("seed", &self.seed)?;
        map.serialize_entry("period", &self.design.period)?;
        map.serialize_entry("ip2_best", &self.upsets().map(|upsets| upsets.is_empty()))?;
        map.serialize_entry("cells", &self.cells)?;
        map.end()
    }
}

impl Experiment {
    /// What was run, given the name of the plan behind the lists.
    pub fn title(&self, shop: &Shop, plan: &str) -> String {
        let period = shop.length(self.design.period);
        let plan = words::printable(plan);
        let reps = words::count(self.reps as usize, "replication");
        format!("{}: {plan}, period {period}, {reps}, seed {}", shop.name, self.seed)
    }

    /// The cell at these places among the design's levels.
    pub fn cell(&self, new_jobs: usize, distribution: usize, procedure: usize) -> &DesignCell {
        let condition = new_jobs * self.design.distributions.len() + distribution;
        &self.cells[condition * self.design.procedures.len() + procedure]
    }

    /// The top of the highest interval, for the scale of a chart.
    pub fn highest(&self, statistic: Statistic) -> f64 {
        self.cells.iter().map(|cell| cell.get(statistic).high()).fold(0.0, f64::max)
    }

    /// `None` if the design does not set IP2 against another.
    fn upsets(&self) -> Option<Vec<Upset<'_>>> {
        let procedures = &self.design.procedures;
        let ip2 = procedures.iter().position(|&procedure| procedure == Procedure::Ip2)?;
        let mut upsets = Vec::new();
        for cells in self.cells.chunks(procedures.len()) {
            for statistic in Statistic::ALL {
                let mean = |cell: &DesignCell| cell.get(statistic).mean;
                let others = cells.iter().filter(|cell| cell.procedure != Procedure::Ip2);
                let best = others.min_by(|a, b| mean(a).total_cmp(&mean(b)))?;
                if mean(best) <= mean(&cells[ip2]) {
                    upsets.push(Upset { cell: best, statistic });
                }
            }
        }
        Some(upsets)
    }

    /// Whether IP2 came out best in this run, in a sentence.
    pub fn verdict(&self) -> Option<String> {
        let upsets = self.upsets()?;
        let conditions = self.design.conditions().count();
        let Some(Upset { cell, statistic }) = upsets.first() else {
            let conditions = words::count(conditions, "condition");
            return Some(format!(
                "IP2 has the lowest mean on all four statistics in {conditions}."
            ));
        };
        Some(format!(
            "IP2 has the lowest mean in {} of {} comparisons. {} matches or beats it on {} with {} \
             and {} times.",
            conditions * STATISTICS - upsets.len(),
            conditions * STATISTICS,
            cell.procedure,
            statistic.name().replace('_', " "),
            words::count(cell.new_jobs as usize, "new job"),
            cell.distribution,
        ))
    }
}

/// Runs one review period of the jobs known now. The design's new jobs take the place of the
/// shop's own later ones, and all procedures meet the same arrivals and times.
pub fn experiment(
    shop: &Shop,
    lists: &Lists,
    design: Design,
    seed: u64,
    effort: &Effort,
) -> Result<Experiment, Halt> {
    let floor = Floor::of_jobs(shop, |job| shop.is_known(job));
    let sampler = |Condition { new_jobs, distribution }| {
        let arrivals = Arrivals { jobs: new_jobs.into(), period: design.period };
        Sampler::new(shop, &floor, Times::From(distribution), Some(arrivals))
    };
    let samplers: Vec<_> = design.conditions().map(sampler).collect();
    let policy = |&procedure: &Procedure| Policy::new(&floor, procedure, lists);
    let policies: Vec<_> = design.procedures.iter().map(policy).collect();
    let replications = Replications { shop, floor: &floor, policies, seed };

    let cells = samplers.len() * design.procedures.len();
    let mut total = vec![CellSums::default(); cells];
    let mut first_halt = None;
    let reps = effort.replicate(
        shop.ops().len() * cells,
        || Vec::from_iter(samplers.iter().map(|sampler| Simulator::new(&floor, sampler))),
        |simulators, reps| Some(replications.run(simulators, reps)),
        |batch| match batch {
            Ok(batch) => Moments::merge_each(total.as_flattened_mut(), batch.as_flattened()),
            Err(halt) => _ = first_halt.get_or_insert(halt),
        },
    );
    match first_halt {
        Some(halt) => Err(halt),
        None => Ok(Experiment { cells: design.cells(total), design, reps, seed }),
    }
}

struct Replications<'a> {
    shop: &'a Shop,
    floor: &'a Floor,
    /// One for each procedure.
    policies: Vec<Policy>,
    seed: u64,
}

impl Replications<'_> {
    /// Takes a simulator for each condition, and returns the sums of each cell.
    fn run(&self, simulators: &mut [Simulator], reps: Range<u64>) -> Result<Vec<CellSums>, Halt> {
        let Self { shop, floor, seed, .. } = *self;
        let mut all = Vec::new();
        for simulator in simulators {
            let mut cells = vec![CellSums::default(); self.policies.len()];
            for rep in reps.clone() {
                simulator.draw(seed, rep);
                for (policy, sums) in self.policies.iter().zip(&mut cells) {
                    simulator.run_reviewed(shop, policy, &Review::Never, &|_| None, |_| Ok(()))?;
                    Moments::add_each(sums, statistics(shop, floor, simulator));
                }
            }
            all.extend(cells);
        }
        Ok(all)
    }
}

/// Over the counted jobs of the run that has just ended. The variance divides by their number.
fn statistics(shop: &Shop, floor: &Floor, simulator: &Simulator) -> [f64; STATISTICS] {
    let own =
        floor.jobs().zip(simulator.completions()).map(|(j, done)| shop.job(j).tardiness(done));
    let new = simulator.new_completions().map(|job| (job.done - job.due).max(Time::ZERO));
    let mut jobs = 0.0;
    let mut tardy = 0.0;
    let mut sum = 0.0;
    let mut squares = 0.0;
    let mut most = 0.0;
    for tardiness in own.chain(new).map(Time::to_f64) {
        jobs += 1.0;
        tardy += f64::from(tardiness > 0.0);
        sum += tardiness;
        squares += tardiness * tardiness;
        most = tardiness.max(most);
    }
    let jobs = f64::max(jobs, 1.0);
    let mean = sum / jobs;
    [100.0 * tardy / jobs, mean, (squares / jobs - mean * mean).max(0.0), most]
}
