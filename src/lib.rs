//! A job-shop scheduling workbench.

mod cli;
mod files;
mod floor;
mod plan;
mod shop;
mod solve;
mod stop;
mod study;
#[cfg(test)]
mod testing;
mod tui;
mod words;
mod workspace;

/// Runs the `isp` program on this process's arguments.
pub fn main() -> std::process::ExitCode {
    std::process::ExitCode::SUCCESS
}
