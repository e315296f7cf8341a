//! `isp risk`.

mod json;
mod text;

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};

use self::json::RiskJson;
use super::exit::Usage;
use super::flags::FilterFlag;
use super::input::{Input, Loaded};
use super::output::{self, Output};
use super::simulation::{self, FollowedPlan, GivenLists, ListFlags, PROCEDURES, ReviewFlag, TIMES};
use crate::files::export::{
    self, Cell, Content, ContentKind, Excerpt, Format, Made, ScheduleExport,
};
use crate::floor::{Procedure, Times};
use crate::plan::{Origin, Plan, check};
use crate::shop::{Shop, Time};
use crate::study::chance::{self, Advice, Circumstances, Contender, Effort, Hardened, Risk};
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

/// The most bars of the histogram.
const BINS: usize = 10;
/// The files that hold the plan, and not the jobs' table.
const WITH_PLAN: [Format; 2] = [Format::Html, Format::Ron];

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
    #[command(flatten)]
    review: ReviewFlag,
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
    filter: FilterFlag,
    #[command(flatten)]
    lists: ListFlags,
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
struct RiskStudy<'a> {
    circumstances: Circumstances<'a>,
    /// The first contender's.
    plan: Option<FollowedPlan>,
    /// Those that were asked for. After theirs, the risk has the scores of any that ran for advice.
    contenders: Vec<Contender>,
    risk: Risk,
    focus: Focus,
}

/// What the study is about, besides each job's chance.
enum Focus {
    /// There is advice if several procedures ran.
    Procedures(Option<Advice>),
    ReviewPeriod,
    Hardening(Box<Hardened>),
}

impl RiskStudy<'_> {
    /// The scores stay those of the whole shop.
    fn keep_jobs_of(&mut self, excerpt: &Excerpt) -> Result<()> {
        if self.plan.is_none() && excerpt.filter.needs_plan() {
            bail!("--filter asks how jobs stand in a plan, and this run followed none");
        }
        let unplanned = Plan::default();
        let plan = self.plan.as_ref().map_or(&unplanned, |followed| &followed.plan);
        let shown = excerpt.of(self.circumstances.shop, plan);
        output::note_filter(&shown);
        self.risk.jobs.retain(|risk| shown.has_job(risk.job));
        Ok(())
    }

    fn write_plan(&self, path: &Path, loaded: &Loaded, excerpt: &Excerpt) -> Result<()> {
        let Self { circumstances, contenders, risk, .. } = self;
        let Some(FollowedPlan { plan, origin }) = &self.plan else {
            bail!("{} would hold a plan, and this run followed none", path.display());
        };
        let how = format!(
            "{}, {}",
            contenders[0].label(),
            circumstances.times.describe(circumstances.shop)
        );
        let scenario = &loaded.scenario;
        let schedule = match &self.focus {
            Focus::Hardening(hardened) => {
                ScheduleExport::new(scenario, &hardened.plan, Made::Planned(&Origin::Hardened))
            }
            _ => ScheduleExport {
                risk: Some((risk, &how)),
                ..ScheduleExport::new(scenario, plan, Made::Planned(origin))
            },
        };
        let schedule = ScheduleExport { seed: circumstances.seed, excerpt, ..schedule };
        output::export(path, loaded, Content::Schedule(schedule))
    }
}

pub fn run(args: &Args) -> Result<()> {
    let subject = args.plan.first().map(String::as_str);
    let loaded = args.lists.load(&args.input, &args.shop, subject)?;
    let offered = [ContentKind::Table.formats(), &[Format::Json], &WITH_PLAN].concat();
    for path in &args.output.files {
        Format::of(path, &offered).map_err(Usage::new)?;
        export::check_target(path, &loaded.inputs)?;
    }
    let mut study = study(args, &loaded)?;
    let excerpt = args.filter.excerpt();
    study.keep_jobs_of(&excerpt)?;

    let holds_plan = |path: &PathBuf| Format::of(path, &WITH_PLAN).is_ok();
    let (with_plan, files): (Vec<_>, _) = args.output.files.iter().cloned().partition(holds_plan);
    for path in &with_plan {
        study.write_plan(path, &loaded, &excerpt)?;
    }
    let jobs = text::jobs(loaded.shop(), &study.risk, Cell::Number);
    let output = Output { files, json: args.output.json };
    output.deliver(&loaded, &RiskJson::new(&study), Content::Table(&jobs), || text::text(&study))
}

fn study<'a>(args: &Args, loaded: &'a Loaded) -> Result<RiskStudy<'a>> {
    let shop = loaded.shop();
    let run = args.lists.run;
    let circumstances =
        Circumstances { shop, times: args.times, seed: run.seed, method: args.lists.method() };
    let given = given_lists(args, loaded)?;
    let contenders = contenders(args, shop, &given)?;
    let reps = args.reps.unwrap_or_else(|| chance::usual_reps(shop, &contenders));
    let plan = given[0].plan.clone();

    if args.harden {
        let Some(subject) = plan.as_ref().filter(|it| check(shop, &it.plan).is_ok()) else {
            bail!(
                "only a plan that fits the shop can be hardened; leave out --plan, and add --method best"
            );
        };
        let harden =
            |effort: &_| chance::harden(circumstances, &contenders[0], &subject.plan, effort);
        let hardened = simulation::with_progress(run, reps, harden)?;
        return Ok(RiskStudy {
            circumstances,
            plan,
            contenders: hardened.contenders.to_vec(),
            risk: hardened.risk.clone(),
            focus: Focus::Hardening(Box::new(hardened)),
        });
    }
    let all = [contenders.clone(), unasked_rivals(args, shop, &contenders[0])].concat();
    let risk =
        simulation::with_progress(run, reps, |effort| chance::risk(circumstances, &all, effort))?;
    let focus = match args.sweep {
        Some(_) => Focus::ReviewPeriod,
        None => Focus::Procedures(Advice::of(shop, &all, &risk)),
    };
    Ok(RiskStudy { circumstances, plan, contenders, risk, focus })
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

/// At least one, though its lists are empty if no procedure follows any.
fn given_lists(args: &Args, loaded: &Loaded) -> Result<Vec<GivenLists>> {
    if !args.plan.is_empty() {
        return args.plan.iter().map(|name| args.lists.given(loaded, Some(name))).collect();
    }
    if args.procedures().iter().any(|procedure| procedure.uses_lists()) {
        return Ok(vec![args.lists.given(loaded, None)?]);
    }
    Ok(vec![GivenLists::default()])
}

/// Each plan under each procedure, or under each period of a sweep. A dispatching rule follows no
/// plan, so it runs once.
fn contenders(args: &Args, shop: &Shop, given: &[GivenLists]) -> Result<Vec<Contender>> {
    let review = args.review.of(shop)?;
    let mut contenders = Vec::new();
    for &procedure in args.procedures() {
        let followed = if procedure.uses_lists() { given } else { &given[..1] };
        contenders.extend(followed.iter().map(|given| Contender {
            plan: words::printable(&given.name),
            lists: given.lists.clone(),
            procedure,
            review: review.clone(),
        }));
    }
    let is_single = matches!(&contenders[..], [only] if only.procedure.uses_lists());
    if (args.harden || args.sweep.is_some()) && !is_single {
        bail!(Usage::new(
            "--harden and --sweep need one plan, and one procedure that follows lists"
        ));
    }
    let Some(periods) = &args.sweep else { return Ok(contenders) };
    if periods.iter().any(|&period| period <= Time::ZERO) {
        bail!(Usage::new("a period of --sweep must be more than 0"));
    }
    Ok(chance::sweep(shop, &contenders[0], periods))
}
