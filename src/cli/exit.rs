//! From a failure to its message and exit code.

use std::process::ExitCode;

use super::output;
use crate::solve::NoPlan;

const BAD_INPUT: u8 = 1;
const BAD_USAGE: u8 = 2;
const NO_PLAN: u8 = 3;

/// Flags that make no sense together, where clap cannot tell.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct Usage(String);

impl Usage {
    pub fn new(why: impl ToString) -> Self {
        Self(why.to_string())
    }
}

/// Whoever was reading the results has stopped, as `head` does.
#[derive(Debug, thiserror::Error)]
#[error("standard output is closed")]
pub struct ClosedPipe;

/// Reports an error. Whatever is not [`Usage`] or [`NoPlan`] counts as bad input.
pub fn fail(error: &anyhow::Error) -> ExitCode {
    if error.is::<ClosedPipe>() {
        return ExitCode::SUCCESS;
    }
    output::note(&format!("error: {error:#}"));
    if error.is::<Usage>() {
        return ExitCode::from(BAD_USAGE);
    }
    if error.is::<NoPlan>() {
        return ExitCode::from(NO_PLAN);
    }
    ExitCode::from(BAD_INPUT)
}

/// clap hands back `--help` and `--version` as errors too.
pub fn after_parsing(error: &clap::Error) -> ExitCode {
    _ = error.print();
    if error.use_stderr() { ExitCode::from(BAD_USAGE) } else { ExitCode::SUCCESS }
}
