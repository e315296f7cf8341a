//! What `replay`, `risk` and `experiment` share: getting lists, and following a long study.

use std::path::PathBuf;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use anyhow::Result;

use crate::cli::exit::Usage;
use crate::cli::flags::{Run, one_of};
use crate::cli::input::Loaded;
use crate::cli::{output, progress};
use crate::files::{self, import};
use crate::floor::Review;
use crate::plan::Method;
use crate::plan::Origin;
use crate::plan::{Lists, Plan, check};
use crate::shop::Shop;
use crate::solve::{self};
use crate::stop::Stop;
use crate::study::chance::Effort;

pub const PROCEDURES: &str =
    "ip2, ip1, slack, ip2-idle, ip2-merge, strict, fifo, spt, edd, cr, atc, atcs";
pub const TIMES: &str = "recorded, expected, shop, uniform, binomial, skewed, lognormal:CV";

/// Where the priority lists come from, when not from `--plan`.
#[derive(Clone, Debug, clap::Args)]
#[command(about = None, long_about = None)]
pub struct Planning {
    /// Follow the priority lists in this table: machine, job, step, expected_arrival
    #[arg(long, value_name = "CSV", conflicts_with = "plan")]
    pub lists: Option<PathBuf>,
    /// How to make a plan, at reviews and when none is given [default: best]
    #[arg(long, ignore_case = true, value_parser = one_of::<Method>(Method::all().map(Method::name)))]
    pub method: Option<Method>,
    #[command(flatten)]
    pub run: Run,
}

/// What the floor is given: priority lists, with the plan behind them unless they were read from a table.
#[derive(Clone, Default)]
pub struct Handout {
    pub name: String,
    pub lists: Lists,
    pub plan: Option<(Plan, Origin)>,
}

impl Planning {
    pub fn method(&self) -> Method {
        self.method.unwrap_or_default()
    }

    /// From `--lists`, the named plan, the scenario's current plan, or a plan made now.
    pub fn handout(&self, loaded: &Loaded, name: Option<&str>) -> Result<Handout> {
        let shop = loaded.shop();
        if let Some(path) = &self.lists {
            let bytes = files::read_bytes(path)?;
            let (lists, warnings) = import::read_lists(path, &bytes, shop, &loaded.removed)?;
            loaded.warnings.give(&warnings);
            let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
            return Ok(Handout { name, lists, plan: None });
        }
        let plans_afresh = name.is_none() && self.method.is_some();
        let saved = if plans_afresh { None } else { loaded.plan(name)? };
        let (name, plan, origin) = match saved {
            Some(saved) => (saved.name.clone(), saved.plan(shop), saved.origin.clone()),
            None => {
                let (plan, method) = self.make_plan(shop)?;
                (format!("a plan by {method}"), plan, Origin::Method(method))
            }
        };
        if let Err(fault) = check(shop, &plan) {
            output::note(&format!(
                "The plan {name} no longer fits the shop: {fault}. The floor follows its lists as \
                 they are, and takes whatever they lack as new."
            ));
        }
        Ok(Handout { name, lists: Lists::of(shop, &plan), plan: Some((plan, origin)) })
    }

    /// Limited in moves and not in time, so that the seed fixes the plan.
    fn make_plan(&self, shop: &Shop) -> Result<(Plan, Method)> {
        let iterations = (20_000_000 / shop.ops().len().max(1)).clamp(100, 20_000) as u64;
        let options = solve::Options {
            method: self.method(),
            seed: self.run.seed,
            threads: self.run.threads,
            iterations: Some(iterations),
            ..solve::Options::default()
        };
        let _spinner = progress::spinner("Making a plan");
        let solution = solve::solve(shop, &options, &Stop::default(), &mut |_| ())?;
        Ok((solution.plan, solution.method.unwrap_or(options.method)))
    }

    /// Runs a study with a progress bar. Ctrl-C ends it with the replications that it has.
    pub fn follow<T>(&self, reps: u64, study: impl FnOnce(&Effort) -> T) -> T {
        let threads = self.run.threads;
        let stop = progress::stop_on_ctrl_c();
        let effort = Effort { threads, stop, ..Effort::new(reps) };
        let bar = progress::bar("Simulating", reps);
        let meter = &effort.meter;
        let (running, ended) = mpsc::channel::<()>();
        let result = std::thread::scope(|scope| {
            scope.spawn(move || {
                while ended.recv_timeout(Duration::from_millis(50))
                    == Err(RecvTimeoutError::Timeout)
                {
                    let (done, steps) = meter.read();
                    bar.set_length(steps);
                    bar.set_position(done);
                }
            });
            let _running = running;
            study(&effort)
        });
        if effort.stop.requested() {
            output::note("Stopped early; these are the results so far.");
        }
        result
    }
}

pub fn review(text: &str, shop: &Shop) -> Result<Review, Usage> {
    Review::parse(text, shop).map_err(|why| Usage(format!("--review {text}: {why}")))
}
