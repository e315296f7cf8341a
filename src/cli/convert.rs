//! `isp convert`.

use std::path::PathBuf;

use anyhow::Result;

use super::exit::Usage;
use super::input::Input;
use super::output;
use crate::files::export::{Content, Format, Subject};
use crate::plan::Scenario;
use crate::shop::{Objective, Variability};
use crate::{files, words};

const EXAMPLES: &str = "\
Examples:
  isp convert paper -o paper.csv
  isp convert orders.xlsx --start '2027-01-04 08:00' --shifts 'mon-fri 08:00-16:30' -o week.ron
  isp convert week.ron --merge tuesday.csv -o week.ron";

/// Write a shop in another format
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A file, or the name of a built-in scenario
    #[arg(value_hint = clap::ValueHint::FilePath)]
    shop: String,
    /// A scenario (.ron), a table (.csv, .tsv) or a workbook (.xlsx) (repeatable)
    #[arg(short = 'o', long = "output", value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    #[command(flatten)]
    input: Input,
}

pub fn run(args: &Args) -> Result<()> {
    let formats = args.files.iter().map(|path| Format::of(path, Subject::Shop.formats()));
    let formats = formats.collect::<Result<Vec<_>, _>>().map_err(|why| Usage(why.to_string()))?;
    let loaded = args.input.load(&args.shop)?;
    for path in &args.files {
        let what = files::export(path, Content::Shop(&loaded.scenario), &loaded.inputs)?;
        output::note(&format!("Wrote {what} to {}", path.display()));
    }
    let lost = beyond_a_table(&loaded.scenario);
    if !lost.is_empty() && formats.iter().any(|&format| format != Format::Ron) {
        let lost = words::list(lost, usize::MAX);
        output::note(&format!("A table has no place for {lost}; a .ron file keeps everything."));
    }
    Ok(())
}

fn beyond_a_table(Scenario { shop, current, plans, .. }: &Scenario) -> Vec<&'static str> {
    let has_dues = shop.jobs().iter().any(|job| job.due.is_some());
    let implied = if has_dues { Objective::default() } else { Objective::Makespan };
    let parts = [
        ("the objective", shop.objective != implied),
        ("the constraints", !shop.constraints().is_empty()),
        ("the variability", *shop.variability() != Variability::default()),
        ("the plans", current.is_some() || !plans.is_empty()),
    ];
    parts.into_iter().filter_map(|(part, is_there)| is_there.then_some(part)).collect()
}
