//! The public face of the library: load, edit, solve, replay, results.
//!
//! Methods, procedures and times go by the names that the command line uses, so that new ones
//! need no new types. Times are numbers in the shop's unit; a dated shop counts hours.

use std::path::Path;
use std::time::Duration;

use crate::files::export::{self, Content};
use crate::files::{self, Opened};
use crate::floor::{self, Conditions};
use crate::plan::{self, Lists, Measures, Scenario};
use crate::shop::{self, Objective, Time};
use crate::solve::{self, NoPlan};
use crate::stop::Stop;

/// Why a call failed. Its message names the place and the cause.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file, an edit line or a name could not be used.
    #[error("{0}")]
    Input(String),
    /// The constraints are proved to admit no plan.
    #[error("{0}")]
    Conflict(String),
    /// The method found no plan, though one may exist.
    #[error("{0}")]
    NotFound(String),
}

fn bad_input(why: impl ToString) -> Error {
    Error::Input(why.to_string())
}

/// Jobs, machines, constraints and goals.
#[derive(Clone, Debug)]
pub struct Shop {
    scenario: Scenario,
    warnings: Vec<String>,
}

impl Shop {
    /// A shop with no jobs. Add them with [`Shop::edit`].
    pub fn new(name: &str) -> Self {
        Self { scenario: shop::Shop::new(name, None).into(), warnings: Vec::new() }
    }

    /// Opens a file in any format that `isp` reads, or a built-in scenario such as `paper`.
    pub fn open(name: impl AsRef<Path>) -> Result<Self, Error> {
        let opened = files::open(&name.as_ref().to_string_lossy(), &Default::default());
        let Opened { scenario, warnings, .. } = opened.map_err(bad_input)?;
        Ok(Self { scenario, warnings: warnings.iter().map(ToString::to_string).collect() })
    }

    /// What [`Shop::open`] was unsure of in a table, a line each: a column that it did not read,
    /// say, though it could change the plan.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Applies an edit line, such as `due 3 30`. A refused line changes nothing.
    ///
    /// `started` and `finished` without `on` take the machine from an opened scenario's current plan.
    pub fn edit(&mut self, line: &str) -> Result<(), Error> {
        self.scenario.edit(line).map_err(bad_input)
    }

    /// Makes a plan for the jobs that are known now.
    pub fn solve(&self, options: &SolveOptions) -> Result<Solution, Error> {
        let SolveOptions { seed, threads, time_limit, iterations, .. } = *options;
        let method = options.method.parse().map_err(bad_input)?;
        let options =
            solve::Options { method, seed, threads, time_limit, iterations, ..Default::default() };
        match solve::solve(&self.scenario.shop, &options, &Stop::default(), &mut |_| {}) {
            Ok(made) => Ok(Solution {
                value: made.value.to_f64(),
                bound: made.bound.to_f64(),
                optimal: made.optimal,
                plan: Plan { shop: self.scenario.shop.clone(), plan: made.plan },
            }),
            Err(why @ NoPlan::Conflict(_)) => Err(Error::Conflict(why.to_string())),
            Err(why @ NoPlan::NotFound(_)) => Err(Error::NotFound(why.to_string())),
        }
    }

    /// A plan saved in the shop under a name, if it still fits.
    pub fn plan(&self, name: &str) -> Result<Plan, Error> {
        let Scenario { shop, plans, current, .. } = &self.scenario;
        let kept = plans.iter().chain(current).find(|kept| kept.name == name);
        let kept = kept.ok_or_else(|| bad_input(format!("{} has no plan {name}", shop.name)))?;
        let plan = kept.plan(shop);
        plan::check(shop, &plan)
            .map_err(|why| bad_input(format!("{name} no longer fits: {why}")))?;
        Ok(Plan { shop: shop.clone(), plan })
    }

    /// Writes the shop in the format that the extension names, such as `.ron` or `.csv`.
    /// Only `.ron` keeps everything: a table has no place for constraints or plans.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        export::export(path.as_ref(), Content::Shop(&self.scenario), &[])
            .map(drop)
            .map_err(bad_input)
    }
}

/// How to make a plan. Start from the default, and set the fields that matter.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SolveOptions {
    /// As for `--method`: `best` by default, or `hsp`, `tabu`, `slack`, `atcs`…
    pub method: String,
    /// With `iterations`, fixes the plan at any number of threads.
    pub seed: u64,
    /// 0, the default, is one for each core.
    pub threads: usize,
    /// With neither this nor `iterations`, the search ends when it stops improving.
    pub time_limit: Option<Duration>,
    /// The most moves that the search makes.
    pub iterations: Option<u64>,
}

impl Default for SolveOptions {
    fn default() -> Self {
        let solve::Options { method, seed, threads, time_limit, iterations, .. } =
            Default::default();
        Self { method: method.to_string(), seed, threads, time_limit, iterations }
    }
}

/// A plan, and how good it is.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Solution {
    /// It keeps every constraint.
    pub plan: Plan,
    /// The shop's objective, against its goals.
    pub value: f64,
    /// No plan has a lower value.
    pub bound: f64,
    /// Whether the value is proved to be the lowest.
    pub optimal: bool,
}

/// Where and when each operation runs: as planned, or as it went in a replay.
#[derive(Clone, Debug)]
pub struct Plan {
    shop: shop::Shop,
    plan: plan::Plan,
}

/// One job of a [`Plan`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Job<'a> {
    /// As in the shop.
    pub name: &'a str,
    /// The promise, if the job has one.
    pub due: Option<f64>,
    /// The end of its last operation, and of any wait after that.
    pub completion: f64,
    /// How far that is past the due date, or 0.
    pub tardiness: f64,
}

/// One operation of a [`Plan`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Operation<'a> {
    /// Its job's name.
    pub job: &'a str,
    /// Its place in the route, counted from 1.
    pub step: usize,
    /// The machine that it runs on: of a work centre, one member; of several options, the one
    /// chosen. An unlimited centre stands under its own name.
    pub machine: &'a str,
    /// When it starts: with its setup, but after its changeover.
    pub start: f64,
    /// When it ends, after any pause over a closure.
    pub end: f64,
    /// For a step without a family, the expected length of the setup with which it begins.
    pub setup: f64,
    /// For a step with a family that has not started, the working time that its machine takes to
    /// change over before `start`.
    pub changeover: f64,
}

impl Plan {
    /// The jobs that it covers, in the shop's order.
    pub fn jobs(&self) -> impl Iterator<Item = Job<'_>> {
        self.plan.completions(&self.shop).map(|(job, completion)| {
            let job = self.shop.job(job);
            Job {
                name: &job.name,
                due: job.due.map(Time::to_f64),
                completion: completion.to_f64(),
                tardiness: job.tardiness(completion).to_f64(),
            }
        })
    }

    /// Its operations, by job and step.
    pub fn operations(&self) -> impl Iterator<Item = Operation<'_>> {
        let preparations = self.plan.preparations(&self.shop);
        self.plan.slots().map(move |(op, slot)| Operation {
            job: &self.shop.job_of(op).name,
            step: self.shop.step(op),
            machine: &self.shop.machine(slot.machine).name,
            start: slot.start.to_f64(),
            end: slot.end.to_f64(),
            setup: preparations[op].setup.to_f64(),
            changeover: preparations[op].changeover.to_f64(),
        })
    }

    /// A measure against the due dates, by an objective's name, such as `total-tardiness`; or
    /// `changeover`, the total time in changeovers.
    pub fn measure(&self, name: &str) -> Result<f64, Error> {
        let measures = Measures::of(&self.shop, &self.plan);
        if name == "changeover" {
            return Ok(measures.changeover.unwrap_or_default().to_f64());
        }
        let objective: Objective = name.parse().map_err(bad_input)?;
        Ok(measures.get(objective).to_f64())
    }

    /// Runs the plan's priority lists on the floor once, with jobs arriving that it did not know.
    /// `procedure` and `times` are as for `--procedure` and `--times`, such as `ip2` and `binomial`.
    pub fn replay(&self, procedure: &str, times: &str, seed: u64) -> Result<Self, Error> {
        let conditions = Conditions { seed, ..Conditions::new(times.parse().map_err(bad_input)?) };
        let procedure = procedure.parse().map_err(bad_input)?;
        let lists = Lists::of(&self.shop, &self.plan);
        let replay = floor::replay(&self.shop, procedure, &lists, &conditions, 0, &|_| None)
            .map_err(bad_input)?;
        Ok(Self { plan: replay.counted_outcome(), shop: replay.shop })
    }
}
