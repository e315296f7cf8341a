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

use std::process::ExitCode;

/// Runs the `isp` program on this process's arguments.
#[doc(hidden)]
pub fn main() -> ExitCode {
    match cli::run() {
        cli::Outcome::Exit(code) => code,
        cli::Outcome::Workbench(request) => tui::run(launch(*request))
            .map_or_else(|error| cli::fail(&error), |()| ExitCode::SUCCESS),
    }
}

/// The two front ends know nothing of each other, so the request is handed over here.
fn launch(request: cli::Workbench) -> tui::Launch {
    let cli::Workbench {
        shop, import, edits, merge, seed, threads, ascii, no_mouse, learn, ..
    } = request;
    let theme = request.theme.map(|theme| match theme {
        cli::Theme::Auto => tui::ThemeName::Auto,
        cli::Theme::Dark => tui::ThemeName::Dark,
        cli::Theme::Light => tui::ThemeName::Light,
        cli::Theme::Mono => tui::ThemeName::Mono,
    });
    tui::Launch { shop, import, edits, merge, seed, threads, theme, ascii, no_mouse, learn }
}
