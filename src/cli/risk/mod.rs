//! `isp risk`.

mod json;
mod text;

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};

use super::exit::Usage;
use super::flags::Filter;
use super::input::{Input, Loaded};
use super::output::{self, Output};
use super::replay::setup::{self, Handout, PROCEDURES, Planning, TIMES};
use crate::files;
use crate::files::export::Made;
use crate::files::export::{self, Content, ContentKind, Excerpt, Format, ScheduleExport};
use crate::floor::{Procedure, Review, Times};
use crate::plan::Origin;
use crate::plan::{Plan, check};
use crate::shop::{Shop, Time};
use crate::study::chance::{self, Advice, Contender, Effort, Hardened, Risk, Trial};
use crate::words;

const EXAMPLES: &str = "\
Examples:
  isp risk paper --plan figure-1
  isp risk paper --procedure ip2,ip1,slack --times binomial --reps 10000
  isp risk paper --sweep --reps 200
  isp risk orders.csv --edit 'vary Mill lognormal:0.5' --harden -o hardened.ron

The first plan under the first procedure is the subject; the others are compared with it on the \
same draws. -o writes the jobs' table (.csv, .tsv, .xlsx), the answer (.json), a report \
(.html), or the scenario with the plan, hardened or not (.ron).";

const BINS: usize = 10;

/// Run a plan on the floor many times, for the chance that each job is on time
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A file, or the name of a built-in scenario
    #[arg(value_hint = clap::ValueHint::FilePath)]
    shop: String,
    /// How many replications [default: 2000; fewer with reviews or in a large shop]
    #[arg(long, value_name = "N", value_parser = Effort::parse_reps)]
    reps: Option<u64>,
    #[arg(long, value_delimiter = ',')]
    #[arg(help = format!(
        "How machines decide (one or more): {PROCEDURES} [default: ip2, with advice on its rivals]"
    ))]
    procedure: Vec<Procedure>,
    #[arg(long, default_value = "shop", help = format!("Actual times: {TIMES}"))]
    times: Times,
    /// When to make new lists: never, arrival, a period such as 10, or times such as 10,25
    #[arg(long, value_name = "WHEN", default_value = "never")]
    review: String,
    /// Chart tardiness against the review period, for these periods or for round ones
    #[arg(long, value_name = "PERIODS", num_args = 0..=1, value_delimiter = ',')]
    #[arg(conflicts_with_all = ["review", "harden"])]
    sweep: Option<Vec<Time>>,
    /// Search among good plans for the one that does best in simulation
    #[arg(long, conflicts_with = "lists")]
    harden: bool,
    /// Follow this saved plan (repeatable) [default: the current plan, or one made now]
    #[arg(long, value_name = "NAME")]
    plan: Vec<String>,
    #[command(flatten)]
    filter: Filter,
    #[command(flatten)]
    planning: Planning,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    input: Input,
}

impl Args {
    fn procedures(&self) -> &[Procedure] {
        if self.procedure.is_empty() { &[Procedure::Ip2] } else { &self.procedure }
    }
}

/// A finished study.
struct Report<'a> {
    trial: Trial<'a>,
    /// The first contender's plan.
    plan: Option<(Plan, Origin)>,
    /// Those that were asked for. The risk goes on with the scores of any that only gave advice.
    contenders: Vec<Contender>,
    risk: Risk,
    advice: Option<Advice>,
    hardened: Option<Hardened>,
}

impl Report<'_> {
    /// The scores stay those of the whole shop.
    fn keep_jobs_of(&mut self, excerpt: &Excerpt) -> Result<()> {
        if self.plan.is_none() && excerpt.filter.needs_plan() {
            bail!("--filter asks how jobs stand in a plan, and this run followed none");
        }
        let unplanned = Plan::default();
        let plan = self.plan.as_ref().map_or(&unplanned, |(plan, _)| plan);
        let shown = excerpt.of(self.trial.shop, plan);
        output::note(&shown.filter_note().unwrap_or_default());
        self.risk.jobs.retain(|risk| shown.has_job(risk.job));
        Ok(())
    }
}

pub fn run(args: &Args) -> Result<()> {
    let mut loaded = args.input.load(&args.shop)?;
    loaded.inputs.extend(args.planning.lists.clone());
    let (with_plan, output) = sort_files(&args.output, &loaded)?;
    let shop = loaded.shop();
    let seed = args.planning.run.seed;
    let method = args.planning.method();
    let mut report = study(args, &loaded, Trial { shop, times: args.times, seed, method })?;
    let excerpt = args.filter.excerpt();
    report.keep_jobs_of(&excerpt)?;
    for path in &with_plan {
        write_plan(path, &loaded, &report, &excerpt)?;
    }
    let jobs = text::jobs(shop, &report.risk, |chance| chance.into());
    output.deliver(&loaded, &json::Answer::new(&report), Content::Table(&jobs), || {
        text::text(&report, args.sweep.is_some())
    })
}

/// The files that hold the plan, and the rest of the output.
fn sort_files(output: &Output, loaded: &Loaded) -> Result<(Vec<PathBuf>, Output)> {
    let offered =
        [ContentKind::Table.formats(), &[Format::Json, Format::Html, Format::Ron]].concat();
    let mut with_plan = Vec::new();
    let mut files = Vec::new();
    for path in &output.files {
        match Format::of(path, &offered).map_err(|error| Usage(error.to_string()))? {
            Format::Html | Format::Ron => with_plan.push(path.clone()),
            _ => files.push(path.clone()),
        }
        export::check_target(path, &loaded.inputs)?;
    }
    Ok((with_plan, Output { files, ..*output }))
}

fn write_plan(path: &Path, loaded: &Loaded, report: &Report, excerpt: &Excerpt) -> Result<()> {
    let Report { trial, contenders, risk, .. } = report;
    let how = format!("{}, {}", contenders[0].label(), trial.times.describe(trial.shop));
    let (plan, origin, risk) = match (&report.hardened, &report.plan) {
        (Some(hardened), _) => (&hardened.plan, &Origin::Hardened, None),
        (None, Some((plan, origin))) => (plan, origin, Some((risk, how.as_str()))),
        (None, None) => bail!("{} would hold a plan, and this run followed none", path.display()),
    };
    let schedule = ScheduleExport {
        risk,
        seed: trial.seed,
        excerpt,
        ..ScheduleExport::new(&loaded.scenario, plan, Made::Planned(origin))
    };
    let what = files::export(path, Content::Schedule(schedule), &loaded.inputs)?;
    output::note(&format!("Wrote {what} to {}", path.display()));
    Ok(())
}

fn study<'a>(args: &Args, loaded: &Loaded, trial: Trial<'a>) -> Result<Report<'a>> {
    let shop = trial.shop;
    let handouts = handouts(args, loaded)?;
    let mut contenders = contenders(args, &handouts, &setup::review(&args.review, shop)?);
    let is_single = matches!(&contenders[..], [only] if only.procedure.uses_lists());
    if (args.harden || args.sweep.is_some()) && !is_single {
        let why = "--harden and --sweep need one plan, and one procedure that follows lists";
        return Err(Usage(why.into()).into());
    }
    if let Some(periods) = &args.sweep {
        if periods.iter().any(|&period| period <= Time::ZERO) {
            return Err(Usage("a period of --sweep must be more than 0".into()).into());
        }
        contenders = chance::sweep(shop, &contenders[0], periods);
    }
    let reps = args.reps.unwrap_or_else(|| chance::usual_reps(shop, &contenders));
    let plan = handouts[0].plan.clone();
    let to_harden = if args.harden { plan.as_ref() } else { None };
    let Some((first, _)) = to_harden else {
        let all = [contenders.clone(), unasked_rivals(args, shop, &contenders[0])].concat();
        let risk = args.planning.follow(reps, |effort| chance::risk(trial, &all, effort))?;
        let advice = Advice::of(shop, &all, &risk);
        return Ok(Report { trial, plan, contenders, risk, advice, hardened: None });
    };
    let hardened = harden(args, trial, (&contenders[0], first), reps)?;
    let contenders = hardened.contenders.to_vec();
    let risk = hardened.risk.clone();
    Ok(Report { trial, plan, contenders, risk, advice: None, hardened: Some(hardened) })
}

/// The procedures that run only for advice, where the command leaves the choice open.
fn unasked_rivals(args: &Args, shop: &Shop, first: &Contender) -> Vec<Contender> {
    if !args.procedure.is_empty() || args.sweep.is_some() {
        return Vec::new();
    }
    let candidates = chance::candidates(shop, &first.lists).into_iter();
    let rivals = candidates.filter(|&procedure| procedure != first.procedure);
    rivals.map(|procedure| Contender { procedure, ..first.clone() }).collect()
}

fn harden(
    args: &Args,
    trial: Trial,
    (first, plan): (&Contender, &Plan),
    reps: u64,
) -> Result<Hardened> {
    if check(trial.shop, plan).is_err() {
        bail!(
            "only a plan that fits the shop can be hardened; leave out --plan, and add --method best"
        );
    }
    Ok(args.planning.follow(reps, |effort| chance::harden(trial, first, plan, effort))?)
}

/// At least one, though its lists are empty if no procedure follows any.
fn handouts(args: &Args, loaded: &Loaded) -> Result<Vec<Handout>> {
    match &args.plan[..] {
        [] if !args.procedures().iter().any(|p| p.uses_lists()) => Ok(vec![Handout::default()]),
        [] => Ok(vec![args.planning.handout(loaded, None)?]),
        names => names.iter().map(|name| args.planning.handout(loaded, Some(name))).collect(),
    }
}

/// Each plan under each procedure. A dispatching rule follows none, so it runs once.
fn contenders(args: &Args, handouts: &[Handout], review: &Review) -> Vec<Contender> {
    let mut contenders = Vec::new();
    for &procedure in args.procedures() {
        let plans = if procedure.uses_lists() { handouts } else { &handouts[..1] };
        contenders.extend(plans.iter().map(|handout| Contender {
            plan: words::printable(&handout.name),
            lists: handout.lists.clone(),
            procedure,
            review: review.clone(),
        }));
    }
    contenders
}
