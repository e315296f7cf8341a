//! The engine of `isp`, a job-shop scheduling workbench: load a shop, edit it, plan it, and replay
//! the plan on a floor where times vary and new jobs arrive.
//!
//! ```
//! use isp::{Shop, SolveOptions};
//!
//! let mut shop = Shop::open("paper")?;
//!
//! // The paper's Table 1: one plan, carried out in two ways.
//! let plan = shop.plan("figure-1")?;
//! assert_eq!(plan.replay("ip1", "recorded", 0)?.measure("max-tardiness")?, 18.0);
//! assert_eq!(plan.replay("ip2", "recorded", 0)?.measure("max-tardiness")?, 0.0);
//!
//! // What if job 6 were wanted sooner?
//! shop.edit("due 6 30")?;
//! let solution = shop.solve(&SolveOptions::default())?;
//! assert_eq!((solution.value, solution.optimal), (6.0, true));
//! for job in solution.plan.jobs().filter(|job| job.tardiness > 0.0) {
//!     println!("job {} is {} late", job.name, job.tardiness);
//! }
//! # Ok::<(), isp::Error>(())
//! ```

mod api;
mod cli;
mod figures;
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

pub use api::{Error, Job, Operation, Plan, Shop, Solution, SolveOptions};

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
    let theme = request.theme.map(|theme| match theme {
        cli::Theme::Auto => tui::ThemeName::Auto,
        cli::Theme::Dark => tui::ThemeName::Dark,
        cli::Theme::Light => tui::ThemeName::Light,
        cli::Theme::Mono => tui::ThemeName::Mono,
    });
    tui::Launch {
        shop: request.shop,
        import: request.import,
        edits: request.edits,
        merge: request.merge,
        seed: request.seed,
        threads: request.threads,
        theme,
        ascii: request.ascii,
        no_mouse: request.no_mouse,
        activity: request.activity,
    }
}
