//! `isp risk`.

use anyhow::{Result, bail};

use super::flags::Run;
use super::input::Input;
use super::output::Output;

const EXAMPLES: &str = "\
Examples:
  isp risk paper";

/// Run a plan on the floor many times
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A file, or the name of a built-in scenario
    #[arg(value_hint = clap::ValueHint::FilePath)]
    shop: String,
    #[command(flatten)]
    run: Run,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    input: Input,
}

pub fn run(args: &Args) -> Result<()> {
    args.input.load(&args.shop)?;
    bail!("this command is not built yet")
}
