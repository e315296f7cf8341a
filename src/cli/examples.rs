//! `isp examples`.

use anyhow::Result;
use serde::Serialize;

use super::output;
use crate::files::{self, export};
use crate::plan::Scenario;
use crate::words::count;

const EXAMPLES: &str = "\
Examples:
  isp examples
  isp convert paper -o mine.ron    Take a copy of one to change";

/// List the built-in scenarios
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Print the list as JSON
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct Example {
    name: &'static str,
    jobs: usize,
    machines: usize,
    about: String,
}

pub fn run(args: &Args) -> Result<()> {
    let example = |name| {
        let Scenario { shop, about, .. } = files::builtin(name)?;
        Some(Example { name, jobs: shop.jobs().len(), machines: shop.machines().len(), about })
    };
    let mut examples: Vec<_> = files::builtin_names().filter_map(example).collect();
    // The lessons' shops come last and, since each says "Lesson N", in order.
    examples.sort_by_key(|example| example.about.strip_prefix("Lesson").map(str::to_owned));
    if args.json {
        return output::print(&export::json(&examples)?);
    }
    let entries: Vec<_> = examples.iter().map(entry).collect();
    output::print(&format!("{}\nOpen one with: isp NAME\n", entries.join("\n")))
}

fn entry(Example { name, jobs, machines, about }: &Example) -> String {
    let about = textwrap::indent(&textwrap::fill(about, 76), "    ");
    format!("{name} ({}, {})\n{about}\n", count(*jobs, "job"), count(*machines, "machine"))
}
