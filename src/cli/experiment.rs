//! `isp experiment`.

use anyhow::Result;

use super::cells;
use super::exit::Usage;
use super::input::{Input, Loaded};
use super::output::{self, Output};
use super::simulation::{self, ListFlags, PROCEDURES};
use crate::files::export::{self, Cell, Format, Table, figures};
use crate::floor::Procedure;
use crate::plan::{Scenario, check};
use crate::shop::{Distribution, Shop, Time};
use crate::study::chance::chart::bar;
use crate::study::chance::{self, Design, Effort, Experiment, Statistic};

const EXAMPLES: &str = "\
Examples:
  isp experiment
  isp experiment --plan figure-1 --reps 5000 -o cells.csv -o figures.svg
  isp experiment --procedures ip1,ip2-idle,ip2-merge,ip2 --distributions binomial
  isp experiment orders.csv --new-jobs 0,10 --distributions lognormal:0.2,lognormal:0.6

-o writes the cells (.csv, .tsv, .xlsx, .json) or the four charts (.svg).";

/// The cells of a bar in a chart, when three stand side by side in 80 columns.
const BAR: usize = 13;

/// Run the paper's experiment: new jobs × distribution of times × procedure
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A file, or the name of a built-in scenario
    #[arg(default_value = "paper", value_hint = clap::ValueHint::FilePath)]
    shop: String,
    /// How many replications of each cell
    #[arg(long, value_name = "N", default_value_t = Design::REPS, value_parser = Effort::parse_reps)]
    reps: u64,
    /// How many new jobs are expected in the period [default: 0,3,7]
    #[arg(long, value_name = "N,…", value_delimiter = ',')]
    new_jobs: Vec<u32>,
    /// Any of expected, uniform, binomial, skewed, lognormal:CV [default: uniform,binomial,skewed]
    #[arg(long, visible_alias = "times", value_name = "NAME,…", value_delimiter = ',')]
    distributions: Vec<Distribution>,
    #[arg(long, visible_alias = "procedure", value_name = "NAME,…", value_delimiter = ',')]
    #[arg(help = format!("Any of {PROCEDURES} [default: slack,ip1,ip2, and atcs where there are families]"))]
    procedures: Vec<Procedure>,
    /// The review period, whose arrivals are counted [default: up to the last due date]
    #[arg(long, value_name = "TIME")]
    period: Option<Time>,
    /// Follow this saved plan [default: the current plan, the first saved one, or one made now]
    #[arg(long, value_name = "NAME")]
    plan: Option<String>,
    #[command(flatten)]
    lists: ListFlags,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    input: Input,
}

pub fn run(args: &Args) -> Result<()> {
    let loaded = args.lists.load(&args.input, &args.shop, args.plan.as_deref())?;
    for path in &args.output.files {
        figures::format_of(path).map_err(Usage::new)?;
        export::check_target(path, &loaded.inputs)?;
    }
    let shop = loaded.shop();
    let seed = args.lists.run.seed;
    let design = design(args, shop)?;
    let given = args.lists.given(&loaded, plan_name(args, &loaded))?;
    let study = |effort: &_| chance::experiment(shop, &given.lists, design, seed, effort);
    let result = simulation::with_progress(args.lists.run, args.reps, study)?;

    let title = result.title(shop, &given.name);
    for path in &args.output.files {
        let what = match figures::format_of(path)? {
            Format::Json => output::write_json(path, &loaded, &result)?,
            _ => figures::export(path, &title, &result, &loaded.inputs)?,
        };
        output::note_written(what, path);
    }
    if args.output.json {
        return output::print(&output::json(&loaded, &result)?);
    }
    let mut parts = vec![format!("{title}\n")];
    if args.output.files.is_empty() {
        parts.push(table(&result).text());
        parts.extend(Statistic::ALL.map(|statistic| chart(&result, statistic)));
    }
    parts.extend(result.verdict().map(|verdict| verdict + "\n"));
    output::print(&parts.join("\n"))
}

/// Where nothing else says what to follow, it is the first kept plan that fits. In `paper`, that is
/// the plan of the paper's own experiment.
fn plan_name<'a>(args: &'a Args, loaded: &'a Loaded) -> Option<&'a str> {
    let Scenario { shop, current, plans, .. } = &loaded.scenario;
    if args.plan.is_some() || args.lists.method.is_some() || current.is_some() {
        return args.plan.as_deref();
    }
    let fitting = plans.iter().find(|kept| check(shop, &kept.plan(shop)).is_ok())?;
    Some(&fitting.name)
}

fn design(args: &Args, shop: &Shop) -> Result<Design> {
    let usual = Design::new(shop);
    let design = Design {
        new_jobs: levels(&args.new_jobs, usual.new_jobs),
        distributions: levels(&args.distributions, usual.distributions),
        procedures: levels(&args.procedures, usual.procedures),
        period: args.period.unwrap_or(usual.period),
    };
    design.check(shop).map_err(Usage::new)?;
    Ok(design)
}

fn levels<T: Clone>(given: &[T], usual: Vec<T>) -> Vec<T> {
    if given.is_empty() { usual } else { given.to_vec() }
}

/// Each mean with its 95% interval.
fn table(result: &Experiment) -> Table {
    let headers = ["new", "times", "procedure", "% tardy", "mean", "variance", "max"];
    let mut table = Table::new("Cells", headers);
    for cell in &result.cells {
        let names = [cell.distribution.to_string(), cell.procedure.to_string()].map(Cell::from);
        let figures = Statistic::ALL.map(|statistic| cells::estimate(cell.get(statistic)));
        table.row([f64::from(cell.new_jobs).into()].into_iter().chain(names).chain(figures));
    }
    table
}

/// A column for each distribution, and a group of bars for each number of new jobs.
fn chart(result: &Experiment, statistic: Statistic) -> String {
    let Design { new_jobs, distributions, procedures, .. } = &result.design;
    let columns = distributions.iter().flat_map(|name| [String::new(), name.to_string()]);
    let mut table = Table::new("Chart", ["new".into(), String::new()].into_iter().chain(columns));
    let highest = result.highest(statistic);
    for (level, &jobs) in new_jobs.iter().enumerate() {
        for (place, procedure) in procedures.iter().enumerate() {
            let bars = (0..distributions.len()).flat_map(|column| {
                let estimate = result.cell(level, column, place).get(statistic);
                [Cell::Figure(estimate.short()), bar(estimate.mean, highest, BAR).into()]
            });
            let group = if place == 0 { f64::from(jobs).into() } else { Cell::Empty };
            let lead = [group, procedure.to_string().into()];
            table.row(lead.into_iter().chain(bars));
        }
    }
    format!("{}\n{}", statistic.heading(), table.text())
}
