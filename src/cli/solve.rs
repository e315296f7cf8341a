//! `isp solve`.

use anyhow::Result;
use serde::Serialize;

use super::calm::{self, Calm, RungJson};
use super::exit::Usage;
use super::flags::{Choice, Search};
use super::input::Input;
use super::output::{self, Output};
use super::{progress, trace};
use crate::files::export::Made;
use crate::files::export::{Content, ContentKind, ScheduleExport, ScheduleJson, tables};
use crate::plan::Method;
use crate::plan::Origin;
use crate::plan::{ChangeCounts, Revision, check};
use crate::shop::{Objective, Shop, Value};
use crate::solve::{self, Solution};
use crate::stop::Stop;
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
    search: Search,
    #[command(flatten)]
    calm: Calm,
    #[command(flatten)]
    choice: Choice,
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
    /// Against the issued lists, or else the saved plan.
    #[serde(skip_serializing_if = "Option::is_none")]
    changes: Option<ChangeCounts>,
    #[serde(skip_serializing_if = "Option::is_none")]
    ladder: Option<Vec<RungJson<'a>>>,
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
    let mut loaded = args.input.load_on(&args.shop, args.search.plan.as_deref())?;
    args.output.check(&loaded, ContentKind::Schedule)?;
    if args.choice.cuts_lists() && !args.output.has_lists() {
        let why = "--on and --days cut the dispatch lists, which are not among the answers here; add -o lists.html";
        return Err(Usage(why.into()).into());
    }
    let excerpt = &args.choice.excerpt(loaded.shop())?;
    let mut options = args.search.prepare(&mut loaded, &args.output)?;
    note_saved_misfit(&args.input, loaded.shop(), &options);
    if args.trace {
        options.method = Method::Hsp;
    }
    args.calm.apply(&mut options)?;
    let named = args.search.plan.as_deref();
    let reference = loaded.reference(named)?;
    args.calm.check(&loaded, reference.as_ref())?;
    let shop = loaded.shop();
    let stop = progress::stop_on_ctrl_c();
    if args.search.objective.is_none() && shop.ignores_weights() {
        output::note(&format!(
            "Jobs have weights, which {} ignores; --objective {} counts them.",
            shop.objective.label(),
            Objective::WeightedTardiness.name()
        ));
    }
    let ladder = args.calm.ladder(shop, &options, &stop)?;
    let mut steps = None;
    let (solution, improvements) = if let Some(ladder) = &ladder {
        (ladder.best.clone(), vec![(&ladder.best).into()])
    } else if args.trace {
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

    let saved = loaded.plan(named)?.map(|plan| plan.origin.clone());
    let origin =
        solution.method.map(Origin::Method).or(saved).unwrap_or(Origin::Method(options.method));
    let Solution { ref plan, value, bound, optimal, seconds, .. } = solution;
    let changes = reference.as_ref().map(|it| Revision::of(shop, it, plan).counts());
    if let Some(reference) = &reference {
        args.calm.write_change_lists(&loaded, reference, plan)?;
    }
    let rungs = ladder.map(|ladder| ladder.rungs);
    let shown = excerpt.of(shop, plan);
    if args.output.json {
        output::note(&shown.filter_note().unwrap_or_default());
    }
    let answer = Answer {
        method: options.method.name(),
        found_by: origin.name(),
        objective: shop.objective.name(),
        value,
        bound,
        optimal,
        seconds,
        changes,
        ladder: rungs
            .as_ref()
            .map(|all| all.iter().map(|rung| RungJson::new(shop, rung)).collect()),
        schedule: ScheduleJson::of_shown(&shown),
        improvements,
        steps,
    };
    let schedule = ScheduleExport::new(&loaded.scenario, plan, Made::Planned(&origin));
    let deadline = args.search.limit(shop, &args.output).map(|limit| limit.deadline);
    let schedule =
        ScheduleExport { bound: Some(bound), seed: options.seed, deadline, excerpt, ..schedule };
    args.output.deliver(&loaded, &answer, Content::Schedule(schedule), || {
        let mut headline = printable(&schedule.summary()) + "\n";
        if let Some(changes) = changes {
            let against = loaded.issued(named).map_or("saved plan", |_| "issued lists");
            headline += &changes_line(against, changes, options.max_changes);
        }
        headline.extend(shown.filter_note().map(|note| printable(&note) + "\n"));
        let mut parts = vec![headline];
        if let Some(rungs) = &rungs {
            parts.push(calm::ladder_text(shop, rungs));
        } else if args.output.files.is_empty() && shown.slots().next().is_some() {
            parts.extend((!shown.is_filtered()).then(|| tables::measures(shop, plan).text()));
            parts.extend([tables::jobs_in_words(&shown).text(), tables::starts(&shown).text()]);
        }
        parts.join("\n")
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
        let objective = shop.objective.label();
        let Solution { value, bound, .. } = better;
        spinner.set_message(format!("{objective} {value}, bound {bound}; Ctrl-C takes this plan"));
    })?;
    Ok((solution, improvements))
}

fn changes_line(against: &str, changes: ChangeCounts, most: Option<usize>) -> String {
    let mut text = format!("Against the {against}: {}.", changes.phrase());
    if let Some(most) = most {
        text += &format!(" The bound is for plans with at most {}.", count(most, "change"));
    }
    text + "\n"
}
