//! `isp convert`.

use std::path::PathBuf;

use anyhow::Result;

use super::exit::Usage;
use super::input::Input;
use super::output;
use crate::files::export::{Content, ContentKind, Format, plain};
use crate::words;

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
    let formats = args.files.iter().map(|path| Format::of(path, ContentKind::Shop.formats()));
    let formats = formats.collect::<Result<Vec<_>, _>>().map_err(Usage::new)?;
    let loaded = args.input.load(&args.shop, None)?;
    for path in &args.files {
        output::export(path, &loaded, Content::Shop(&loaded.scenario))?;
    }
    let tables = formats.into_iter().filter(|&format| format != Format::Ron);
    // The format that holds least speaks for them all.
    let lost = tables.map(|format| plain::losses(&loaded.scenario, format)).max_by_key(Vec::len);
    if let Some(lost) = lost.filter(|lost| !lost.is_empty()) {
        let lost = words::list(lost, usize::MAX);
        output::note(&format!("A table has no place for {lost}; a .ron file keeps everything."));
    }
    Ok(())
}
