//! `isp replay`.

mod json;
mod text;

use anyhow::Result;

use self::json::ReplayJson;
use super::flags::FilterFlag;
use super::input::Input;
use super::output::{self, Output};
use super::simulation::{GivenLists, ListFlags, PROCEDURES, ReviewFlag, TIMES};
use crate::files::export::{Content, ContentKind, Made, ScheduleExport, Shown};
use crate::floor::{Conditions, Decision, Keep, Procedure, Replay, Review, Times, replay_keeping};
use crate::plan::Scenario;
use crate::shop::Shop;
use crate::stop::Stop;
use crate::study::chance::planner;

const EXAMPLES: &str = "\
Examples:
  isp replay paper --plan figure-1
  isp replay paper --plan figure-1 --procedure ip1 --why
  isp replay paper --times binomial --seed 3 --review 10
  isp replay orders.csv --lists lists.csv --json
  isp replay week --times shop --filter late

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
    #[command(flatten)]
    review: ReviewFlag,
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
    filter: FilterFlag,
    #[command(flatten)]
    lists: ListFlags,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    input: Input,
}

impl Args {
    /// A dispatching rule gets lists only if they are named, and then for its rivals.
    fn has_lists(&self) -> bool {
        self.procedure.uses_lists() || self.plan.is_some() || self.lists.table.is_some()
    }

    /// Also says which of them will have no effect.
    fn conditions(&self, shop: &Shop) -> Result<Conditions> {
        let times = self.times.unwrap_or_else(|| Times::usual(shop));
        let review = self.review.of(shop)?;
        if times == Times::Recorded && Times::usual(shop) != Times::Recorded {
            output::note(
                "The shop has no recorded times, so each operation takes its expected time.",
            );
        }
        if review != Review::Never && !self.procedure.uses_lists() {
            output::note(&format!("{} follows no lists, so it has no reviews.", self.procedure));
        }
        Ok(Conditions { times, review, seed: self.lists.run.seed })
    }
}

/// A finished run, and what is to be told of it.
struct Replayed<'a> {
    run: &'a Replay,
    conditions: &'a Conditions,
    /// The name of the plan or the table that the lists came from.
    lists_name: &'a str,
    /// Its counted jobs, as far as the filter lets them through.
    shown: Shown<'a>,
    has_reasons: bool,
}

impl Replayed<'_> {
    /// Those that start or await a job that is shown.
    fn decisions(&self) -> impl Iterator<Item = &Decision> {
        let job = |decision: &Decision| self.run.shop.op(decision.chosen.op).job;
        self.run.decisions.iter().filter(move |decision| self.shown.has_job(job(decision)))
    }

    /// `None` unless reasons were asked for.
    fn reason(&self, decision: &Decision) -> Option<String> {
        if !self.has_reasons {
            return None;
        }
        Some(decision.reason(&self.run.shop, self.run.procedure))
    }
}

pub fn run(args: &Args) -> Result<()> {
    let loaded = args.lists.load(&args.input, &args.shop, args.plan.as_deref())?;
    args.output.check(&loaded, ContentKind::Schedule)?;
    let shop = loaded.shop();
    let conditions = &args.conditions(shop)?;
    let given = if args.has_lists() {
        args.lists.given(&loaded, args.plan.as_deref())?
    } else {
        GivenLists::default()
    };
    let planner = planner(args.lists.method(), Stop::default());
    let under = |procedure| {
        let lists = &given.lists;
        replay_keeping(Keep::Times, shop, procedure, lists, conditions, args.replication, &planner)
    };
    let run = &under(args.procedure)?;

    let excerpt = &args.filter.excerpt();
    let counted = run.counted_outcome();
    let shown = excerpt.of(&run.shop, &counted);
    if args.output.json {
        output::note_filter(&shown);
    }
    let replayed =
        Replayed { run, conditions, lists_name: &given.name, shown, has_reasons: args.why };
    let scenario = Scenario { shop: run.shop.clone(), ..loaded.scenario.clone() };
    let made = Made::Replayed { procedure: run.procedure, worked: &run.worked };
    let schedule = ScheduleExport {
        seed: conditions.seed,
        excerpt,
        ..ScheduleExport::new(&scenario, &run.outcome, made)
    };
    args.output.deliver(&loaded, &ReplayJson::new(&replayed), Content::Schedule(schedule), || {
        if !args.output.files.is_empty() {
            return text::heading(&replayed);
        }
        let rivals = if args.has_lists() { Procedure::usual(&run.shop) } else { Vec::new() };
        text::whole(&replayed, &rivals, |rival| Ok(under(rival)?.measures()))
    })
}
