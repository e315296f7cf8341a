//! `isp explain`.

use anyhow::{Result, bail};

use super::flags::Search;
use super::input::Input;
use super::output::Output;

const EXAMPLES: &str = "\
Examples:
  isp explain paper";

/// Say why a plan is late, and what would help
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A file, or the name of a built-in scenario
    #[arg(value_hint = clap::ValueHint::FilePath)]
    shop: String,
    #[command(flatten)]
    search: Search,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    input: Input,
}

pub fn run(args: &Args) -> Result<()> {
    args.input.load(&args.shop)?;
    bail!("this command is not built yet")
}
