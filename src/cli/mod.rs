//! The command line: headless commands, and the request to open the workbench.

mod calm;
mod cells;
mod convert;
mod examples;
mod exit;
mod experiment;
mod explain;
mod flags;
mod input;
mod limit;
mod load;
mod manual;
mod output;
mod practice;
mod progress;
mod quality;
mod replay;
mod risk;
mod simulation;
mod solve;
mod trace;
mod warnings;
mod workbench;

use std::process::ExitCode;

use clap::error::{ContextKind, ErrorKind};
use clap::{CommandFactory, Parser, Subcommand};
pub use exit::fail;
pub use workbench::{Theme, Workbench};

use crate::{files, words};

/// What is left to do once the command line has been dealt with.
pub enum Outcome {
    Exit(ExitCode),
    Workbench(Box<Workbench>),
}

const EXAMPLES: &str = "\
Examples:
  isp                                  Explore the paper's example
  isp learn                            Take the lessons
  isp practice                         Predict the next step of HSP or IP2
  isp orders.csv                       Open your own order book
  isp solve orders.csv -o report.html  Make a plan and a report, without the screen
  isp explain paper --edit 'due 6 30'  Ask why a plan is late

Exit codes: 0 done, late jobs or not; 1 bad input; 2 bad usage; 3 no plan meets the firm constraints";

/// A job-shop scheduling workbench. Without a command, opens SHOP on the screen.
#[derive(Parser)]
#[command(name = "isp", version, after_help = EXAMPLES, max_term_width = 100)]
#[command(args_conflicts_with_subcommands = true)]
struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    open: workbench::OpenArgs,
}

/// Each command's description and examples stand on its `Args`.
#[derive(Subcommand)]
enum Command {
    Solve(solve::Args),
    Replay(replay::Args),
    Risk(risk::Args),
    Experiment(experiment::Args),
    Explain(explain::Args),
    Load(load::Args),
    Convert(convert::Args),
    Learn(workbench::LearnArgs),
    Practice(practice::Args),
    Examples(examples::Args),
    Completions(manual::CompletionsArgs),
    Man(manual::ManArgs),
}

/// Reads this process's arguments, and runs the command if it needs no screen.
pub fn run() -> Outcome {
    let cli = match refuse_mistyped_command().and_then(|()| Cli::try_parse().map_err(reworded)) {
        Ok(cli) => cli,
        Err(error) => return Outcome::Exit(exit::after_parsing(&error)),
    };
    let done = match cli.command {
        None => return Outcome::Workbench(Box::new(cli.open.into())),
        Some(Command::Learn(args)) => return Outcome::Workbench(Box::new(args.into())),
        Some(Command::Practice(args)) => match practice::run(args) {
            Ok(outcome) => return outcome,
            Err(error) => Err(error),
        },
        Some(Command::Solve(args)) => solve::run(&args),
        Some(Command::Replay(args)) => replay::run(&args),
        Some(Command::Risk(args)) => risk::run(&args),
        Some(Command::Experiment(args)) => experiment::run(&args),
        Some(Command::Explain(args)) => explain::run(&args),
        Some(Command::Load(args)) => load::run(&args),
        Some(Command::Convert(args)) => convert::run(&args),
        Some(Command::Examples(args)) => examples::run(&args),
        Some(Command::Completions(args)) => manual::completions(&args),
        Some(Command::Man(args)) => manual::man(&args),
    };
    Outcome::Exit(done.map_or_else(|error| fail(&error), |()| ExitCode::SUCCESS))
}

/// The first word may be a shop, so clap would take `slove` for one and complain of the second.
fn refuse_mistyped_command() -> Result<(), clap::Error> {
    let first = std::env::args_os().nth(1).unwrap_or_default().to_string_lossy().into_owned();
    let is_shop = std::path::Path::new(&first).exists()
        || files::builtin_names().any(|name| name.eq_ignore_ascii_case(&first));
    if is_shop || first.is_empty() || first == "help" || !first.chars().all(char::is_alphabetic) {
        return Ok(());
    }
    let mut isp = Cli::command();
    let hint = words::suggestion(&first, isp.get_subcommands().map(clap::Command::get_name));
    if hint.is_empty() || isp.find_subcommand(&first).is_some() {
        return Ok(());
    }
    let why = format!("{first} is not a command, a file or a built-in scenario{hint}");
    Err(isp.error(ErrorKind::InvalidSubcommand, why))
}

/// clap calls any word after SHOP a subcommand.
fn reworded(error: clap::Error) -> clap::Error {
    match error.get(ContextKind::InvalidSubcommand) {
        Some(word) if error.kind() == ErrorKind::ArgumentConflict => {
            let word = words::printable(&word.to_string());
            let why = format!(
                "unexpected argument '{word}'; a command comes first, as in isp solve SHOP"
            );
            Cli::command().error(ErrorKind::UnknownArgument, why)
        }
        _ => error,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_flags_are_consistent_and_every_command_is_described() {
        Cli::command().debug_assert();
        for command in Cli::command().get_subcommands() {
            assert!(command.get_about().is_some(), "{command} needs a description");
            assert!(command.get_after_help().is_some(), "{command} needs examples");
        }
    }
}
