//! Proofs that no plan keeps a problem's latest starts, and which of them that takes.

use super::bound::overloaded;
use super::encoding::{AssumedStart, Encoding, LARGEST};
use super::engine::Satisfiability;
use super::machine_set::MachineSet;
use super::prover::exact;
use super::windows::Windows;
use crate::shop::{Objective, Problem, TaskId, Value};

/// Whether arcs and overloads alone rule out every plan. Takes near-linear time.
pub fn is_plainly_impossible(problem: &Problem) -> bool {
    let finest = problem.finest();
    let problem = finest.as_ref().unwrap_or(problem);
    let Ok(windows) = Windows::new(problem) else { return true };
    windows.has_empty_window() || !overloaded(&windows, &MachineSet::all(problem)).is_empty()
}

/// Whether it is proved, within so many conflicts, that there is no plan.
pub fn is_impossible(problem: &Problem, conflicts: u64, stop: &dyn Fn() -> bool) -> bool {
    if is_plainly_impossible(problem) {
        return true;
    }
    if stop() {
        return false;
    }
    let found = exact(&without_objective(problem), None, conflicts, stop);
    found.complete && found.schedule.is_none()
}

/// Few tasks whose latest starts are enough to leave no plan. `None` if that is not proved.
///
/// Each refutation names the latest starts that it used. Each of those is then tried without, and
/// what has been learnt makes the later proofs short.
pub fn core(problem: &Problem, conflicts: u64, stop: &dyn Fn() -> bool) -> Option<Vec<TaskId>> {
    let problem = &without_objective(problem);
    let mut encoding = Encoding::without_latest_starts(problem, LARGEST)?;
    let all = encoding.assume_latest_starts(problem);
    if !encoding.add_pairs(problem, conflicts, stop) {
        return None;
    }
    let mut kept = refute(&mut encoding, problem, &all, conflicts, stop)?;
    let each = conflicts / kept.len().max(1) as u64;
    for spared in kept.clone() {
        if kept.contains(&spared) && !stop() {
            let rest: Vec<_> = kept.iter().copied().filter(|&other| other != spared).collect();
            kept = refute(&mut encoding, problem, &rest, each, stop).unwrap_or(kept);
        }
    }
    Some(kept.into_iter().map(|assumed| assumed.task).collect())
}

/// Those of the latest starts that a refutation uses, if one is found within so many conflicts.
fn refute(
    encoding: &mut Encoding,
    problem: &Problem,
    assumed: &[AssumedStart],
    conflicts: u64,
    stop: &dyn Fn() -> bool,
) -> Option<Vec<AssumedStart>> {
    let until = encoding.effort() + conflicts;
    let literals: Vec<_> = assumed.iter().map(|assumed| assumed.literal).collect();
    loop {
        match encoding.solve(&literals, until, stop) {
            Satisfiability::Refuted => break,
            Satisfiability::Satisfied if encoding.is_whole() && encoding.refine(problem) => {}
            Satisfiability::Satisfied | Satisfiability::Unknown => return None,
        }
    }
    let core = encoding.core();
    Some(assumed.iter().copied().filter(|assumed| core.contains(&assumed.literal)).collect())
}

/// The problem at its finest, in which any plan is as good as another.
fn without_objective(problem: &Problem) -> Problem {
    let mut free = problem.finest().unwrap_or_else(|| problem.clone());
    free.objective = Objective::MaxTardiness;
    free.settled = Value::ZERO;
    free.jobs.iter_mut().for_each(|job| job.goal = None);
    free
}
