//! `isp explain`.

mod json;
mod text;

use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail};

use self::json::ExplainJson;
use super::exit::Usage;
use super::flags::SolveFlags;
use super::input::Input;
use super::output::{self, Output};
use super::progress;
use crate::files::export::{Content, ContentKind};
use crate::shop::{JobId, Naming, Shop};
use crate::solve::{self, Solution};
use crate::study::explain::{self, Customer, Diagnosis, Finding, Proposal, Quote, WhatIfSolver};
use crate::words;

/// How long the search for remedies may take when no flag limits it. It is a judgement.
const USUAL_LIMIT: Duration = Duration::from_secs(10);
/// A search that is out of time still checks and words what it has. It is left this many times
/// as long as the first plan took, which keeps the shops of `benches/limits.py` within their limits.
const WIND_DOWN: u32 = 3;

const EXAMPLES: &str = "\
Examples:
  isp explain paper --edit 'due 6 30'
  isp explain paper 6 --edit 'due 6 30' --json
  isp explain paper --quote 7
  isp explain paper --quote 'rush A:3 E:2'
  isp explain orders.xlsx --quote '192-7955 60'

Up to half of --time-limit goes to making the plan, and the rest to the search for remedies, which \
otherwise ends after 10 seconds at most. -o writes the answer (.json) or the table of remedies (.csv, .tsv, \
.xlsx).";

/// Say why a plan is late and what would help, or quote a date
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A file, or the name of a built-in scenario
    #[arg(value_hint = clap::ValueHint::FilePath)]
    shop: String,
    /// Explain this job rather than the whole plan
    job: Option<String>,
    /// Quote a date in place of remedies: for JOB, another job, 'PART QUANTITY', or a rush job like 'rush A:3 E:2'
    #[arg(long, value_name = "JOB|RUSH")]
    quote: Option<Option<String>>,
    #[command(flatten)]
    solve: SolveFlags,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    input: Input,
}

/// Everything that was found out about one plan.
struct Explanation<'a> {
    shop: &'a Shop,
    solution: Solution,
    diagnosis: Diagnosis,
    remedies: Vec<Proposal>,
    /// For each remedy in the order found, the seconds since the plan was made.
    found_after: Vec<f64>,
    quote: Option<Quote>,
    /// Whether the searches ran to their end.
    complete: bool,
}

pub fn run(args: &Args) -> Result<()> {
    let loaded = args.solve.load(&args.input, &args.shop)?;
    args.output.check(&loaded, ContentKind::Table)?;
    let mut options = args.solve.options(&loaded, &args.output)?;
    options.time_limit = options.time_limit.map(|left| left / 2);
    let shop = loaded.shop();
    let stop = progress::stop_on_ctrl_c();
    let job = args.job.as_deref().map(|name| shop.pick_job(name, Naming::Typed)).transpose()?;
    let customer = customer(args, shop, job)?;

    let spinner = progress::spinner("Making a plan");
    let mut first_plan = None;
    let solution = solve::solve(shop, &options, &stop, &mut |better| {
        first_plan.get_or_insert(Duration::from_secs_f64(better.seconds));
    })?;
    let mut found = Explanation::new(shop, solution, job)?;
    let time_limit = time_for_remedies(args, shop, &options, first_plan.unwrap_or_default());
    let solver = WhatIfSolver::new(options.seed, time_limit, &stop);
    if let Some(customer) = &customer {
        spinner.set_message("Finding a date");
        found.quote = Some(explain::quote(shop, &found.solution.plan, customer, &solver)?);
    } else {
        spinner.set_message("Looking for remedies");
        found.investigate(job, &solver, |count| {
            let so_far = words::count(count, "way");
            spinner.set_message(format!("{so_far} to help so far; Ctrl-C takes these"));
        });
    }
    found.complete = !solver.is_over();
    drop(spinner);
    if !found.complete {
        output::note("The search ended early; with a longer --time-limit it may find more.");
    }
    let text = if customer.is_some() { text::quote_only } else { text::explanation };
    let table = text::table(&found);
    args.output.deliver(&loaded, &ExplainJson::new(&found), Content::Table(&table), || text(&found))
}

/// `None` under `--iterations` alone, so that the seed fixes the answer.
fn time_for_remedies(
    args: &Args,
    shop: &Shop,
    options: &solve::Options,
    first_plan: Duration,
) -> Option<Duration> {
    if let Some(limit) = args.solve.limit(shop, &args.output) {
        return Some(limit.left().saturating_sub(first_plan * WIND_DOWN));
    }
    if options.iterations.is_some() { None } else { Some(USUAL_LIMIT) }
}

fn customer(args: &Args, shop: &Shop, job: Option<JobId>) -> Result<Option<Customer>> {
    let Some(named) = &args.quote else { return Ok(None) };
    Ok(Some(match (named, job) {
        (None, Some(job)) => Customer::Job(job),
        (Some(text), None) => Customer::parse(text, shop).context("--quote")?,
        (None, None) => bail!(Usage::new("--quote needs a job, or a rush job like 'rush A:3 E:2'")),
        (Some(_), Some(_)) => {
            bail!(Usage::new("name the job either after the shop or after --quote"))
        }
    }))
}

impl<'a> Explanation<'a> {
    fn new(shop: &'a Shop, solution: Solution, job: Option<JobId>) -> Result<Self> {
        let Solution { ref plan, bound, .. } = solution;
        let diagnosis = match job {
            Some(job) => Diagnosis::of_job(shop, plan, job)?,
            None => Diagnosis::of_plan(shop, plan, bound),
        };
        Ok(Self {
            shop,
            solution,
            diagnosis,
            remedies: Vec::new(),
            found_after: Vec::new(),
            quote: None,
            complete: true,
        })
    }

    fn investigate(
        &mut self,
        job: Option<JobId>,
        solver: &WhatIfSolver,
        on_remedy: impl Fn(usize),
    ) {
        let shop = self.shop;
        let plan = &self.solution.plan;
        let began = Instant::now();
        explain::investigate(shop, plan, job, solver, &mut |finding| match finding {
            Finding::Quoted(quote, on_time) => {
                self.diagnosis.weigh(shop, plan, &quote, on_time.as_deref());
                self.quote = Some(*quote);
            }
            Finding::Unfrozen(unfrozen) => self.diagnosis.blame_freeze(shop, &unfrozen),
            Finding::Remedy(remedy) => {
                self.found_after.push(began.elapsed().as_secs_f64());
                explain::rank(&mut self.remedies, *remedy);
                on_remedy(self.remedies.len());
            }
        });
    }
}
