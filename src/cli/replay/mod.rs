//! `isp replay`.

pub mod setup;

use anyhow::Result;
use serde::Serialize;
use setup::{Handout, PROCEDURES, Planning, TIMES};

use super::input::Input;
use super::output::{self, Output};
use crate::files::export::Made;
use crate::files::export::{
    Cell, Content, ContentKind, ScheduleExport, ScheduleJson, Shown, Table, iso, tables,
};
use crate::floor::{
    Conditions, Decision, Halt, Keep, Procedure, Replay, Review, Times, replay_keeping,
};
use crate::plan::Scenario;
use crate::shop::{Objective, Shop, Time};
use crate::stop::Stop;
use crate::study::chance::planner;
use crate::words;

const EXAMPLES: &str = "\
Examples:
  isp replay paper --plan figure-1
  isp replay paper --plan figure-1 --procedure ip1 --why
  isp replay paper --times binomial --seed 3 --review 10
  isp replay orders.csv --lists lists.csv --json

-o writes what happened in any of the formats of `isp solve`.";

/// Run a plan on the floor once
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A file, or the name of a built-in scenario
    #[arg(value_hint = clap::ValueHint::FilePath)]
    shop: String,
    #[arg(long, default_value = "ip2", help = format!("How machines decide: {PROCEDURES}"))]
    procedure: Procedure,
    #[arg(long, help = format!("Actual times: {TIMES} [default: recorded, if the shop has any]"))]
    times: Option<Times>,
    /// When to make new lists: never, arrival, a period such as 10, or times such as 10,25
    #[arg(long, value_name = "WHEN", default_value = "never")]
    review: String,
    /// Which replication of `isp risk` to run, counted from 0
    #[arg(long, value_name = "N", default_value_t = 0)]
    replication: u64,
    /// Give the reason for each decision
    #[arg(long)]
    why: bool,
    /// Follow this saved plan [default: the scenario's current plan, or one made now]
    #[arg(long, value_name = "NAME")]
    plan: Option<String>,
    #[command(flatten)]
    planning: Planning,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    input: Input,
}

#[derive(Serialize)]
struct Answer<'a> {
    procedure: Procedure,
    times: String,
    seed: u64,
    #[serde(flatten)]
    schedule: ScheduleJson<'a>,
    decisions: Vec<DecisionJson<'a>>,
    reviews: Vec<Time>,
}

#[derive(Serialize)]
struct DecisionJson<'a> {
    time: Time,
    machine: &'a str,
    job: &'a str,
    step: usize,
    case: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    time_at: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    why: Option<String>,
}

pub fn run(args: &Args) -> Result<()> {
    let mut loaded = args.input.load(&args.shop)?;
    loaded.inputs.extend(args.planning.lists.clone());
    args.output.check(&loaded, ContentKind::Schedule)?;
    let shop = loaded.shop();
    let conditions = Conditions {
        times: args.times.unwrap_or_else(|| Times::usual(shop)),
        review: setup::review(&args.review, shop)?,
        seed: args.planning.run.seed,
    };
    if conditions.times == Times::Recorded && Times::usual(shop) != Times::Recorded {
        output::note("The shop has no recorded times, so each operation takes its expected time.");
    }
    if conditions.review != Review::Never && !args.procedure.uses_lists() {
        output::note(&format!("{} follows no lists, so it has no reviews.", args.procedure));
    }
    let has_lists =
        args.procedure.uses_lists() || args.plan.is_some() || args.planning.lists.is_some();
    let handout = match has_lists {
        true => args.planning.handout(&loaded, args.plan.as_deref())?,
        false => Handout::default(),
    };
    let planner = planner(args.planning.method(), Stop::default());
    let under = |procedure| {
        let lists = &handout.lists;
        replay_keeping(Keep::Times, shop, procedure, lists, &conditions, args.replication, &planner)
    };
    let run = under(args.procedure)?;

    let answer = Answer {
        procedure: run.procedure,
        times: conditions.times.to_string(),
        seed: conditions.seed,
        schedule: ScheduleJson::of_replay(&run),
        decisions: run.decisions.iter().map(|made| decision_json(&run, made, args.why)).collect(),
        reviews: run.review_times.clone(),
    };
    let scenario = Scenario { shop: run.shop.clone(), ..loaded.scenario.clone() };
    let made = Made::Replayed { procedure: run.procedure, worked: &run.worked };
    let schedule = ScheduleExport {
        seed: conditions.seed,
        ..ScheduleExport::new(&scenario, &run.outcome, made)
    };
    args.output.deliver(&loaded, &answer, Content::Schedule(schedule), || {
        let mut parts = vec![heading(&run, &handout, &conditions)];
        if args.output.files.is_empty() {
            let rivals = Procedure::usual(&run.shop)
                .into_iter()
                .filter(|&p| has_lists && p != run.procedure);
            parts.push(scoreboard(&run, rivals.map(|rival| (rival, under(rival)))).text());
            parts
                .push(tables::jobs_in_words(&Shown::all(&run.shop, &run.counted_outcome())).text());
            parts.push(decisions(&run, args.why).text());
        }
        parts.join("\n")
    })
}

fn decision_json<'a>(run: &'a Replay, decision: &Decision, with_reason: bool) -> DecisionJson<'a> {
    let shop = &run.shop;
    let op = decision.chosen.op;
    DecisionJson {
        time: decision.time,
        machine: &shop.machine(decision.machine).name,
        job: &shop.job_of(op).name,
        step: shop.step(op),
        case: decision.case.name(),
        time_at: iso(shop, decision.time),
        why: with_reason.then(|| decision.reason(shop, run.procedure)),
    }
}

fn heading(run: &Replay, handout: &Handout, conditions: &Conditions) -> String {
    let shop = &run.shop;
    let measures = run.measures();
    let mut how = vec![conditions.times.describe(shop)];
    if conditions.times.is_random() || shop.variability().arrivals.is_some() {
        how.push(format!("seed {}", conditions.seed));
    }
    let following = match run.procedure.uses_lists() {
        true => format!(" on {}", words::printable(&handout.name)),
        false => String::new(),
    };
    how.extend(
        (!run.review_times.is_empty()).then(|| words::count(run.review_times.len(), "review")),
    );
    format!(
        "{}: {}{following}, {}: {} of {} late, max tardiness {}\n",
        shop.name,
        run.procedure,
        how.join(", "),
        measures.late,
        words::count(measures.jobs, "job"),
        measures.get(Objective::MaxTardiness)
    )
}

/// The run beside its rivals on the same times, in the order of the paper's Table 1.
fn scoreboard(
    run: &Replay,
    rivals: impl Iterator<Item = (Procedure, Result<Replay, Halt>)>,
) -> Table {
    let rivals = rivals.map(|(procedure, rival)| (procedure, rival.map(|rival| rival.measures())));
    let mut rows: Vec<_> = rivals.chain([(run.procedure, Ok(run.measures()))]).collect();
    rows.sort_by_key(|&(procedure, _)| Procedure::all().position(|other| other == procedure));
    let headers = ["procedure".to_owned()].into_iter().chain(Objective::ALL.map(Objective::label));
    let changeover = run.shop.has_families().then(|| tables::CHANGEOVER_TIME.to_owned());
    let mut table = Table::new("Procedures", headers.chain(changeover));
    for (procedure, measures) in rows {
        let cells = match measures {
            Ok(measures) => {
                let values = Objective::ALL.map(|objective| Cell::from(measures.get(objective)));
                values.into_iter().chain(measures.changeover.map(Cell::from)).collect()
            }
            Err(_) => vec![Cell::from("halts")],
        };
        table.row([procedure.to_string().into()].into_iter().chain(cells));
    }
    table
}

/// In the order in which they were made, with each review in its place.
fn decisions(run: &Replay, with_reasons: bool) -> Table {
    let shop: &Shop = &run.shop;
    let headers = ["time", "machine", "operation", "changeover", "end", "case"];
    let mut table =
        Table::new("Decisions", headers.into_iter().chain(with_reasons.then_some("why")));
    let changeovers = run.outcome.changeovers(shop);
    let mut reviews = run.review_times.iter().copied().peekable();
    for decision in &run.decisions {
        while let Some(time) = reviews.next_if(|&time| time <= decision.time) {
            table.row([
                Cell::moment(shop, time),
                Cell::Empty,
                Cell::Empty,
                Cell::Empty,
                Cell::Empty,
                "review".into(),
            ]);
        }
        let slot = decision.starts().and_then(|op| run.outcome.slot(op));
        let changeover = decision.starts().map(|op| changeovers[op]);
        table.row([
            Cell::moment(shop, decision.time),
            Cell::from(&*shop.machine(decision.machine).name),
            shop.op_name(decision.chosen.op).into(),
            changeover.filter(|&time| time > Time::ZERO).into(),
            slot.map(|slot| Cell::moment(shop, slot.end)).into(),
            decision.case.name().into(),
            with_reasons.then(|| decision.reason(shop, run.procedure)).into(),
        ]);
    }
    table.without_empty(|header| header == "changeover")
}
