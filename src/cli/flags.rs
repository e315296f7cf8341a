//! Flags that several commands share.

use std::str::FromStr;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail};
use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::input::{Input, Loaded};
use super::limit::TimeLimit;
use super::output::Output;
use crate::files::export::Excerpt;
use crate::plan::{JobFilter, Method};
use crate::shop::{Invalid, Objective, Shop};
use crate::solve;

/// Parses a value that has one of these names, which help, completion and suggestions then offer.
pub fn one_of<T>(names: impl IntoIterator<Item = &'static str>) -> impl TypedValueParser<Value = T>
where
    T: FromStr<Err = Invalid> + Clone + Send + Sync + 'static,
{
    PossibleValuesParser::new(names).try_map(|name| name.parse::<T>())
}

pub fn method() -> impl TypedValueParser<Value = Method> {
    one_of(Method::all().map(Method::name))
}

#[derive(Clone, Copy, Debug, Default, clap::Args)]
#[command(about = None, long_about = None)]
pub struct RunFlags {
    /// Fixes every random choice
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub seed: u64,
    /// How many threads to use; 0 is one for each core
    #[arg(long, value_name = "N", default_value_t = 0, value_parser = threads)]
    pub threads: usize,
}

fn threads(text: &str) -> Result<usize, String> {
    const MOST: usize = 1024;
    text.parse().ok().filter(|&n| n <= MOST).ok_or(format!("give a whole number up to {MOST}"))
}

/// How `solve`, `explain` and `load` make their plan.
#[derive(Clone, Debug, clap::Args)]
#[command(about = None, long_about = None)]
pub struct SolveFlags {
    /// How to make the plan [default: best]
    #[arg(long, ignore_case = true, value_parser = method())]
    pub method: Option<Method>,
    /// What to minimise [default: the shop's own, usually max-tardiness]
    #[arg(long, ignore_case = true, value_parser = one_of::<Objective>(Objective::ALL.map(Objective::name)))]
    pub objective: Option<Objective>,
    /// Take at most this long, reading and writing included
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    time_limit: Option<Duration>,
    #[arg(skip = Instant::now())]
    began: Instant,
    /// Search for at most this many moves; with --seed, the plan is then the same on every run
    #[arg(long, value_name = "N")]
    iterations: Option<u64>,
    /// Start from this saved plan [default: the scenario's current plan, if it has one]
    #[arg(long, value_name = "NAME")]
    plan: Option<String>,
    /// Start from nothing, even if the scenario has a current plan
    #[arg(long, conflicts_with = "plan")]
    pub fresh: bool,
    #[command(flatten)]
    run: RunFlags,
}

impl SolveFlags {
    /// Whether a flag says how to search, as against where to start.
    pub fn is_asked_for(&self) -> bool {
        self.method.is_some() || self.objective.is_some() || self.iterations.is_some()
    }

    pub fn limit(&self, shop: &Shop, output: &Output) -> Option<TimeLimit> {
        self.time_limit.map(|whole| TimeLimit::new(self.began, whole, shop, output))
    }

    /// The shop with its objective, and with its edits made on the plan to start from.
    pub fn load(&self, input: &Input, shop: &str) -> Result<Loaded> {
        let mut loaded = input.load(shop, self.plan())?;
        if let Some(objective) = self.objective {
            loaded.scenario.shop.objective = objective;
        }
        Ok(loaded)
    }

    pub fn plan(&self) -> Option<&str> {
        self.plan.as_deref()
    }

    /// With all the time that is left.
    pub fn options(&self, loaded: &Loaded, output: &Output) -> Result<solve::Options> {
        let mut options = solve::Options {
            method: self.method.unwrap_or_default(),
            seed: self.run.seed,
            threads: self.run.threads,
            iterations: self.iterations,
            ..solve::Options::default()
        };
        if !self.fresh {
            let name = self.plan();
            options.start = loaded.plan(name)?.map(|start| start.plan(loaded.shop()));
            options.reference = loaded.reference(name)?;
        }
        options.time_limit = self.limit(loaded.shop(), output).map(TimeLimit::left);
        Ok(options)
    }
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    const A_YEAR: f64 = 365.0 * 86_400.0;
    let seconds = text.parse().ok().filter(|seconds| (0.0..=A_YEAR).contains(seconds));
    seconds.map(Duration::from_secs_f64).ok_or("give a number of seconds, such as 10 or 0.5")
}

#[derive(Clone, Debug, Default, clap::Args)]
#[command(about = None, long_about = None)]
pub struct FilterFlag {
    /// Show only the jobs with these words in their name or details: acme, customer:acme, late
    #[arg(long, value_name = "TEXT")]
    filter: Option<String>,
}

impl FilterFlag {
    pub fn excerpt(&self) -> Excerpt {
        let filter = JobFilter::new(self.filter.as_deref().unwrap_or_default());
        Excerpt { filter, ..Excerpt::default() }
    }
}

/// What part of the dispatch lists or the load table is wanted.
#[derive(Clone, Debug, Default, clap::Args)]
#[command(about = None, long_about = None)]
pub struct ExcerptFlags {
    #[command(flatten)]
    filter: FilterFlag,
    /// List only the work of this machine or centre (repeatable)
    #[arg(long, value_name = "MACHINE")]
    on: Vec<String>,
    /// List only the work of this many working days, from today
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    days: Option<u32>,
}

impl ExcerptFlags {
    pub fn cuts_lists(&self) -> bool {
        !self.on.is_empty() || self.days.is_some()
    }

    pub fn of(&self, shop: &Shop) -> Result<Excerpt> {
        if self.days.is_some() && shop.clock().is_none() {
            bail!("--days needs a shop with dates; open it with --start");
        }
        let machines = self.on.iter().map(|name| shop.find_resource(name).context("--on"));
        Ok(Excerpt {
            machines: machines.collect::<Result<_>>()?,
            days: self.days,
            ..self.filter.excerpt()
        })
    }
}
