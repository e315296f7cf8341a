//! `isp solve`.

use anyhow::Result;
use serde::Serialize;

use super::exit::Usage;
use super::flags::Search;
use super::input::Input;
use super::output::{self, Output};
use super::{progress, trace};
use crate::files::export::{Content, Schedule, ScheduleJson, Subject, tables};
use crate::plan::check;
use crate::shop::{Shop, Value};
use crate::solve::{self, Method, Solution};
use crate::stop::Stop;
use crate::words::printable;

const EXAMPLES: &str = "\
Examples:
  isp solve paper
  isp solve paper --method hsp --trace
  isp solve paper --edit 'down E 10 20' --json
  isp solve orders.csv --time-limit 10 -o report.html -o lists.xlsx -o week.ron

-o writes the schedule (.csv, .tsv, .xlsx, .json), a Gantt chart (.svg), a report (.html) or the \
scenario with this plan (.ron). A .txt file, or a table or page whose name ends in \"lists\", gets \
the dispatch lists.";

/// Make a plan
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A file, or the name of a built-in scenario
    #[arg(value_hint = clap::ValueHint::FilePath)]
    shop: String,
    #[command(flatten)]
    search: Search,
    /// Show each step that HSP takes
    #[arg(long)]
    trace: bool,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    input: Input,
}

#[derive(Serialize)]
struct Answer<'a> {
    method: &'a str,
    /// Which of the methods behind `best` made the plan.
    found_by: &'a str,
    objective: &'a str,
    value: Value,
    bound: Value,
    optimal: bool,
    seconds: f64,
    #[serde(flatten)]
    schedule: ScheduleJson<'a>,
    improvements: Vec<Improvement>,
    #[serde(flatten)]
    steps: Option<trace::Trace>,
}

#[derive(Serialize)]
struct Improvement {
    seconds: f64,
    value: Value,
}

impl From<&Solution> for Improvement {
    fn from(solution: &Solution) -> Self {
        Self { seconds: solution.seconds, value: solution.value }
    }
}

pub fn run(args: &Args) -> Result<()> {
    if args.trace && args.search.method.is_some_and(|method| method != Method::Hsp) {
        return Err(Usage("--trace shows the steps of HSP, so it needs --method hsp".into()).into());
    }
    let mut loaded = args.input.load(&args.shop)?;
    args.output.check(&loaded, Subject::Schedule)?;
    let mut options = args.search.prepare(&mut loaded)?;
    note_saved_misfit(&args.input, loaded.shop(), &options);
    let (shop, stop) = (loaded.shop(), progress::stop_on_ctrl_c());
    let mut steps = None;
    let (solution, improvements) = if args.trace {
        options.method = Method::Hsp;
        let (solution, trace) = trace::follow(shop, &options, &stop, args.output.json)?;
        steps = trace;
        let improvements = vec![(&solution).into()];
        (solution, improvements)
    } else {
        search(shop, &options, &stop)?
    };
    if stop.requested() {
        output::note("Stopped early; this is the best plan so far.");
    }

    let saved = loaded.plan(args.search.plan.as_deref())?.map(|plan| plan.method.as_str());
    let found_by = solution.method.map(Method::name).or(saved).unwrap_or(options.method.name());
    let Solution { ref plan, value, bound, optimal, seconds, .. } = solution;
    let answer = Answer {
        method: options.method.name(),
        found_by,
        objective: shop.objective.name(),
        value,
        bound,
        optimal,
        seconds,
        schedule: ScheduleJson::new(shop, plan),
        improvements,
        steps,
    };
    let schedule = Schedule::new(&loaded.scenario, plan, found_by);
    let schedule = Schedule { bound: Some(bound), seed: options.seed, ..schedule };
    args.output.deliver(&loaded, &answer, Content::Schedule(schedule), || {
        text(schedule, args.output.files.is_empty())
    })
}

/// Whoever changes the shop expects to break its plan. Whoever only opens it may not know.
fn note_saved_misfit(input: &Input, shop: &Shop, options: &solve::Options) {
    let is_as_saved = input.edits.is_empty() && input.merge.is_none();
    if is_as_saved
        && let Some(start) = &options.start
        && let Err(fault) = check(shop, start)
    {
        output::note(&format!("The saved plan no longer fits: {fault}."));
    }
}

fn search(
    shop: &Shop,
    options: &solve::Options,
    stop: &Stop,
) -> Result<(Solution, Vec<Improvement>)> {
    let spinner = progress::spinner("Making a plan");
    let mut improvements = Vec::new();
    let solution = solve::solve(shop, options, stop, &mut |better| {
        improvements.push(better.into());
        let (objective, Solution { value, bound, .. }) = (shop.objective.label(), better);
        spinner.set_message(format!("{objective} {value}, bound {bound}; Ctrl-C takes this plan"));
    })?;
    Ok((solution, improvements))
}

/// The tables are left out when the plan has gone to a file.
fn text(schedule: Schedule, with_tables: bool) -> String {
    let (shop, plan) = (&schedule.scenario.shop, schedule.plan);
    let mut parts = vec![format!("{}\n", printable(&schedule.summary()))];
    if with_tables && plan.slots().next().is_some() {
        let tables = [tables::measures, tables::jobs, tables::starts];
        parts.extend(tables.map(|table| table(shop, plan).text()));
    }
    parts.join("\n")
}
