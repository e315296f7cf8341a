//! HSP, the multi-pass heuristic of Holloway and Nelson, and the loop that tightens due dates.
//!
//! HSP keeps due dates and machine capacity, and violates precedence until it has removed the
//! violations. The paper only outlines it; `docs/method.md` says what is our reconstruction.

mod assigned;
mod bounds;
mod engine;
mod fit;
mod remark;
mod run;
mod sentence;
mod settings;
mod snapshot;
mod step;
#[cfg(test)]
mod tests;
mod tightening;
mod trial;
mod visit;
mod working;

pub use assigned::Assigned;
pub use bounds::{Bounds, Level, Side, Window};
pub use engine::Hsp;
pub use run::{Run, Stride, Until};
pub use settings::{Intervention, Priority};
pub use step::{Defeat, Failure, Step};
pub use tightening::{Outcome, relaxed_due};
pub use trial::{Force, Violation};
pub use visit::{Candidacy, Contender, Visit};
pub use working::{Column, Table, Working};

use crate::plan::Schedule;
use crate::shop::Problem;

/// The best plan that HSP finds before it ends or is stopped.
pub fn tighten(problem: &Problem, stop: &dyn Fn() -> bool) -> Option<Schedule> {
    let (problem, mut hsp) = Hsp::new(problem).ok()?;
    while !hsp.is_finished() && !stop() {
        hsp.step(&problem);
    }
    hsp.tightening.best(&problem)
}
