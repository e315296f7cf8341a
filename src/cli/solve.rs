//! `isp solve`.

use anyhow::{Result, bail};
use serde::Serialize;

use super::calm::{self, ChangeFlags, RungJson};
use super::exit::Usage;
use super::flags::{ExcerptFlags, SolveFlags};
use super::input::{Input, Loaded};
use super::output::{self, Output};
use super::progress;
use super::quality::Quality;
use super::trace::{self, TraceJson};
use crate::files::export::{
    Content, ContentKind, Made, ScheduleExport, ScheduleJson, Shown, tables,
};
use crate::plan::{ChangeCounts, Method, Origin, Revision, check};
use crate::shop::{Objective, Shop, Value};
use crate::solve::{self, Options, Solution};
use crate::stop::Stop;
use crate::study::{Ladder, Rung};
use crate::words::{count, printable};

const EXAMPLES: &str = "\
Examples:
  isp solve paper
  isp solve paper --method hsp --trace
  isp solve paper --edit 'down E 10 20' --json
  isp solve week.ron --edit 'down Mill Tue 08:00 +6' --max-changes 5
  isp solve orders.csv --time-limit 10 -o report.html -o lists.xlsx -o week.ron
  isp solve week --filter 'part:shaft late'
  isp solve week --days 2 --on Saw -o lists.html

-o writes the schedule (.csv, .tsv, .xlsx, .json), a Gantt chart (.svg), a report (.html) or the \
scenario with this plan (.ron). A .txt file, or a table or page whose name ends in \"lists\", gets \
the dispatch lists. A scenario written with them has that plan as issued, and later changes are \
counted against it.";

/// Make a plan
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A file, or the name of a built-in scenario
    #[arg(value_hint = clap::ValueHint::FilePath)]
    shop: String,
    #[command(flatten)]
    solve: SolveFlags,
    #[command(flatten)]
    changes: ChangeFlags,
    #[command(flatten)]
    excerpt: ExcerptFlags,
    /// Show each step that HSP takes
    #[arg(long)]
    trace: bool,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    input: Input,
}

#[derive(Serialize)]
struct SolveJson<'a> {
    method: &'a str,
    /// Which of the methods behind `best` made the plan.
    found_by: &'a str,
    #[serde(flatten)]
    quality: Quality,
    seconds: f64,
    /// Against the issued lists, or else the saved plan.
    #[serde(skip_serializing_if = "Option::is_none")]
    changes: Option<ChangeCounts>,
    #[serde(skip_serializing_if = "Option::is_none")]
    ladder: Option<Vec<RungJson<'a>>>,
    #[serde(flatten)]
    schedule: ScheduleJson<'a>,
    improvements: &'a [Improvement],
    #[serde(flatten)]
    trace: Option<&'a TraceJson>,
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

/// A plan, with what was seen on the way to it.
struct Solved {
    solution: Solution,
    improvements: Vec<Improvement>,
    rungs: Option<Vec<Rung>>,
    trace: Option<TraceJson>,
}

impl From<Solution> for Solved {
    fn from(solution: Solution) -> Self {
        Self { improvements: vec![(&solution).into()], solution, rungs: None, trace: None }
    }
}

pub fn run(args: &Args) -> Result<()> {
    if args.trace && args.solve.method.is_some_and(|method| method != Method::Hsp) {
        bail!(Usage::new("--trace shows the steps of HSP, so it needs --method hsp"));
    }
    let loaded = args.solve.load(&args.input, &args.shop)?;
    args.output.check(&loaded, ContentKind::Schedule)?;
    if args.excerpt.cuts_lists() && !args.output.has_lists() {
        bail!(Usage::new(
            "--on and --days cut the dispatch lists, which are not among the answers here; \
             add -o lists.html"
        ));
    }
    let shop = loaded.shop();
    let excerpt = args.excerpt.of(shop)?;
    let options = options(args, &loaded)?;
    // A fresh search is not held to the saved plan, but its changes are still counted.
    let ignored = if args.solve.fresh { loaded.reference(None)? } else { None };
    let reference = options.reference.as_ref().or(ignored.as_ref());
    args.changes.check(&loaded, reference)?;
    note_ignored_weights(args, shop);

    let solved = solve(args, shop, &options)?;
    let plan = &solved.solution.plan;
    if let Some(reference) = reference {
        args.changes.write_change_lists(&loaded, reference, plan)?;
    }
    let changes = reference.map(|reference| Revision::of(shop, reference, plan).counts());
    let origin = origin(args, &loaded, &solved.solution, options.method)?;
    let schedule = ScheduleExport {
        bound: Some(solved.solution.bound),
        seed: options.seed,
        deadline: args.solve.limit(shop, &args.output).map(|limit| limit.deadline),
        excerpt: &excerpt,
        ..ScheduleExport::new(&loaded.scenario, plan, Made::Planned(&origin))
    };
    let shown = schedule.shown();
    if args.output.json {
        output::note_filter(&shown);
    }
    let json = SolveJson::new(&solved, &shown, options.method, &origin, changes);
    args.output.deliver(&loaded, &json, Content::Schedule(schedule), || {
        let mut headline = printable(&schedule.summary()) + "\n";
        headline.extend(
            changes.map(|changes| changes_line(args, &loaded, changes, options.max_changes)),
        );
        text(args, headline, &solved, &shown)
    })
}

fn options(args: &Args, loaded: &Loaded) -> Result<Options> {
    let mut options = args.solve.options(loaded, &args.output)?;
    note_saved_misfit(&args.input, loaded.shop(), &options);
    if args.trace {
        options.method = Method::Hsp;
    }
    args.changes.apply(&mut options)?;
    Ok(options)
}

/// An edit is expected to break the saved plan. Somebody who only opens it may not know that it is
/// broken.
fn note_saved_misfit(input: &Input, shop: &Shop, options: &Options) {
    let is_as_saved = input.edits.is_empty() && input.merge.is_none();
    if is_as_saved
        && let Some(start) = &options.start
        && let Err(fault) = check(shop, start)
    {
        output::note(&format!("The saved plan no longer fits: {fault}."));
    }
}

fn note_ignored_weights(args: &Args, shop: &Shop) {
    if args.solve.objective.is_none() && shop.ignores_weights() {
        output::note(&format!(
            "Jobs have weights, which {} ignores; --objective {} counts them.",
            shop.objective.label(),
            Objective::WeightedTardiness.name()
        ));
    }
}

fn solve(args: &Args, shop: &Shop, options: &Options) -> Result<Solved> {
    let stop = progress::stop_on_ctrl_c();
    let solved = if let Some(Ladder { rungs, best }) = args.changes.ladder(shop, options, &stop)? {
        Solved { rungs: Some(rungs), ..best.into() }
    } else if args.trace && args.output.json {
        let mut trace = TraceJson::default();
        let solution = trace::solve(shop, options, &stop, &mut trace)?;
        Solved { trace: Some(trace), ..solution.into() }
    } else if args.trace {
        trace::solve(shop, options, &stop, &mut trace::Printer::default())?.into()
    } else {
        search(shop, options, &stop)?
    };
    if stop.requested() {
        output::note("Stopped early; this is the best plan so far.");
    }
    Ok(solved)
}

fn search(shop: &Shop, options: &Options, stop: &Stop) -> Result<Solved> {
    let spinner = progress::spinner("Making a plan");
    let mut improvements = Vec::new();
    let solution = solve::solve(shop, options, stop, &mut |better| {
        improvements.push(better.into());
        let quality = Quality::new(shop.objective, better.value, better.bound);
        spinner.set_message(format!("{quality}; Ctrl-C takes this plan"));
    })?;
    Ok(Solved { improvements, ..solution.into() })
}

/// A saved plan that was kept, or only repaired, keeps its origin.
fn origin(args: &Args, loaded: &Loaded, solution: &Solution, asked: Method) -> Result<Origin> {
    if let Some(method) = solution.method {
        return Ok(Origin::Method(method));
    }
    let saved = loaded.plan(args.solve.plan())?;
    Ok(saved.map_or(Origin::Method(asked), |saved| saved.origin.clone()))
}

impl<'a> SolveJson<'a> {
    fn new(
        solved: &'a Solved,
        shown: &Shown<'a>,
        method: Method,
        origin: &'a Origin,
        changes: Option<ChangeCounts>,
    ) -> Self {
        let shop = shown.shop;
        let Solution { value, bound, seconds, .. } = solved.solution;
        let ladder =
            |rungs: &Vec<Rung>| rungs.iter().map(|rung| RungJson::new(shop, rung)).collect();
        Self {
            method: method.name(),
            found_by: origin.name(),
            quality: Quality::new(shop.objective, value, bound),
            seconds,
            changes,
            ladder: solved.rungs.as_ref().map(ladder),
            schedule: ScheduleJson::of_shown(shown),
            improvements: &solved.improvements,
            trace: solved.trace.as_ref(),
        }
    }
}

fn text(args: &Args, mut headline: String, solved: &Solved, shown: &Shown) -> String {
    headline.extend(shown.filter_note().map(|note| printable(&note) + "\n"));
    let mut parts = vec![headline];
    if let Some(rungs) = &solved.rungs {
        parts.push(calm::ladder_text(shown.shop, rungs));
    } else if args.output.files.is_empty() && shown.slots().next().is_some() {
        if !shown.is_filtered() {
            parts.push(tables::measures(shown.shop, shown.plan).text());
        }
        parts.extend([tables::jobs_in_words(shown).text(), tables::starts(shown).text()]);
    }
    parts.join("\n")
}

fn changes_line(
    args: &Args,
    loaded: &Loaded,
    changes: ChangeCounts,
    most: Option<usize>,
) -> String {
    let is_issued = loaded.issued(args.solve.plan()).is_some();
    let against = if is_issued { "issued lists" } else { "saved plan" };
    let mut text = format!("Against the {against}: {}.", changes.phrase());
    if let Some(most) = most {
        text += &format!(" The bound is for plans with at most {}.", count(most, "change"));
    }
    text + "\n"
}
