//! `isp load`.

use anyhow::Result;

use super::flags::{ExcerptFlags, SolveFlags};
use super::input::{Input, Loaded};
use super::output::{self, Output};
use super::progress;
use crate::files::export::{Content, ContentKind, ShownLoad};
use crate::plan::{Plan, check};
use crate::solve;
use crate::study::load::{Grain, LoadRows};

const EXAMPLES: &str = "\
Examples:
  isp load week
  isp load week --by week --rows machine
  isp load week --on Saw --days 5 --json
  isp load week --filter shaft -o load.xlsx

A saved plan that fits the shop is taken as it is, unless a flag asks for a search. -o writes the \
table shaded (.html, .xlsx), or with a row for each of its cells (.csv, .tsv, .json).";

/// Show the time planned against the time open, and what is due, by day or week
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A file, or the name of a built-in scenario
    #[arg(value_hint = clap::ValueHint::FilePath)]
    shop: String,
    /// What a column is; a shop without dates has short or long spans in their place
    #[arg(long, value_enum, ignore_case = true, default_value_t)]
    by: Grain,
    /// What a row is
    #[arg(long, value_enum, ignore_case = true, default_value_t)]
    rows: LoadRows,
    #[command(flatten)]
    excerpt: ExcerptFlags,
    #[command(flatten)]
    solve: SolveFlags,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    input: Input,
}

pub fn run(args: &Args) -> Result<()> {
    let loaded = args.solve.load(&args.input, &args.shop)?;
    args.output.check(&loaded, ContentKind::Load)?;
    let excerpt = args.excerpt.of(loaded.shop())?;
    let plan = plan(args, &loaded)?;
    let shown = excerpt.of(loaded.shop(), &plan);
    if args.output.json {
        output::note_filter(&shown);
    }
    let load = ShownLoad::new(&shown, args.rows, args.by);
    args.output.deliver(&loaded, &load.json(), Content::Load(&load), || load.text())
}

fn plan(args: &Args, loaded: &Loaded) -> Result<Plan> {
    let options = args.solve.options(loaded, &args.output)?;
    let shop = loaded.shop();
    if let Some(saved) = &options.start {
        match check(shop, saved) {
            Ok(()) if !args.solve.is_asked_for() => return Ok(saved.clone()),
            Ok(()) => {}
            Err(fault) => output::note(&format!(
                "The saved plan no longer fits, so this is a new one: {fault}."
            )),
        }
    }
    let _spinner = progress::spinner("Making a plan");
    Ok(solve::solve(shop, &options, &progress::stop_on_ctrl_c(), &mut |_| ())?.plan)
}
