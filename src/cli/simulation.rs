//! What `replay`, `risk` and `experiment` share: getting lists, and following a long study.

use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use anyhow::Result;

use super::exit::Usage;
use super::flags::{self, RunFlags};
use super::input::{Input, Loaded};
use super::{output, progress};
use crate::files::{self, import};
use crate::floor::Review;
use crate::plan::{Lists, Method, Origin, Plan, check};
use crate::shop::Shop;
use crate::solve::{self, Options};
use crate::stop::Stop;
use crate::study::SearchFor;
use crate::study::chance::Effort;

/// How often the progress bar is brought up to date.
const TICK: Duration = Duration::from_millis(50);

pub const PROCEDURES: &str =
    "ip2, ip1, slack, ip2-idle, ip2-merge, strict, fifo, spt, edd, cr, atc, atcs";
pub const TIMES: &str = "recorded, expected, shop, uniform, binomial, skewed, lognormal:CV";

/// Where the priority lists come from, when not from `--plan`.
#[derive(Clone, Debug, clap::Args)]
#[command(about = None, long_about = None)]
pub struct ListFlags {
    /// Follow the priority lists in this table: machine, job, step, expected_arrival
    #[arg(id = "lists", long = "lists", value_name = "CSV", conflicts_with = "plan")]
    pub table: Option<PathBuf>,
    /// How to make a plan, at reviews and when none is given [default: best]
    #[arg(long, ignore_case = true, value_parser = flags::method())]
    pub method: Option<Method>,
    #[command(flatten)]
    pub run: RunFlags,
}

/// What the floor is given: priority lists, with the plan behind them unless they were read from a table.
#[derive(Clone, Default)]
pub struct GivenLists {
    pub name: String,
    pub lists: Lists,
    pub plan: Option<FollowedPlan>,
}

#[derive(Clone)]
pub struct FollowedPlan {
    pub plan: Plan,
    pub origin: Origin,
}

impl ListFlags {
    pub fn method(&self) -> Method {
        self.method.unwrap_or_default()
    }

    /// The shop, with its edits made on the plan of that name. `-o` may not replace the lists either.
    pub fn load(&self, input: &Input, shop: &str, plan: Option<&str>) -> Result<Loaded> {
        let mut loaded = input.load(shop, plan)?;
        loaded.inputs.extend(self.table.clone());
        Ok(loaded)
    }

    /// From `--lists`, the named plan, the scenario's current plan, or a plan made now.
    pub fn given(&self, loaded: &Loaded, name: Option<&str>) -> Result<GivenLists> {
        let shop = loaded.shop();
        if let Some(path) = &self.table {
            return GivenLists::read(path, loaded);
        }
        if name.is_none() && self.method.is_some() {
            return self.make_plan(shop);
        }
        let Some(saved) = loaded.plan(name)? else { return self.make_plan(shop) };
        let plan = saved.plan(shop);
        if let Err(fault) = check(shop, &plan) {
            output::note(&format!(
                "The plan {} no longer fits the shop: {fault}. The floor follows its lists as \
                 they are, and takes whatever they lack as new.",
                saved.name
            ));
        }
        Ok(GivenLists::of_plan(saved.name.clone(), shop, plan, saved.origin.clone()))
    }

    fn make_plan(&self, shop: &Shop) -> Result<GivenLists> {
        let RunFlags { seed, threads } = self.run;
        let options =
            Options { method: self.method(), seed, threads, ..SearchFor::FirstPlan.options(shop) };
        let _spinner = progress::spinner("Making a plan");
        let solution = solve::solve(shop, &options, &Stop::default(), &mut |_| ())?;
        let method = solution.method.unwrap_or(options.method);
        let name = format!("a plan by {method}");
        Ok(GivenLists::of_plan(name, shop, solution.plan, Origin::Method(method)))
    }
}

impl GivenLists {
    fn of_plan(name: String, shop: &Shop, plan: Plan, origin: Origin) -> Self {
        Self { name, lists: Lists::of(shop, &plan), plan: Some(FollowedPlan { plan, origin }) }
    }

    fn read(path: &Path, loaded: &Loaded) -> Result<Self> {
        let bytes = files::read_bytes(path)?;
        let (lists, warnings) = import::read_lists(path, &bytes, loaded.shop(), &loaded.removed)?;
        loaded.warnings.give(&warnings);
        let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        Ok(Self { name, lists, plan: None })
    }
}

#[derive(Clone, Debug, clap::Args)]
#[command(about = None, long_about = None)]
pub struct ReviewFlag {
    /// When to make new lists: never, arrival, a period such as 10, or times such as 10,25
    #[arg(long, value_name = "WHEN", default_value = "never")]
    review: String,
}

impl ReviewFlag {
    pub fn of(&self, shop: &Shop) -> Result<Review, Usage> {
        let text = &self.review;
        Review::parse(text, shop).map_err(|why| Usage::new(format!("--review {text}: {why}")))
    }
}

/// Runs a study with a progress bar. Ctrl-C ends it with the replications that it has.
pub fn with_progress<T>(run: RunFlags, reps: u64, study: impl FnOnce(&Effort) -> T) -> T {
    let stop = progress::stop_on_ctrl_c();
    let effort = Effort { threads: run.threads, stop, ..Effort::new(reps) };
    let bar = progress::bar("Simulating", reps);
    let meter = &effort.meter;
    let (running, ended) = mpsc::channel::<()>();
    let result = std::thread::scope(|scope| {
        scope.spawn(move || {
            while ended.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
                bar.set_length(meter.total());
                bar.set_position(meter.done());
            }
        });
        // Dropping it ends that thread, also in a panic.
        let _running = running;
        study(&effort)
    });
    if effort.stop.requested() {
        output::note("Stopped early; these are the results so far.");
    }
    result
}
