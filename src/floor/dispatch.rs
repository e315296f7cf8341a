//! A dispatching rule as a planner: it looks ahead to pins and latest starts.

use typed_index_collections::ti_vec;

use super::Procedure;
use super::choice::Policy;
use super::deadlines::{Deadlines, Urgency, latest_starts};
use super::model::{Floor, Priorities};
use super::sampler::Sampler;
use super::simulator::Simulator;
use crate::plan::{Cycle, Rule, Schedule, Timing};
use crate::shop::{MachineOption, Problem};

/// A replay of the rule on expected times. Fails only if the problem's arcs make a cycle.
///
/// It keeps machines free for pins and tries to keep latest starts. The caller checks that it did.
pub fn dispatch(problem: &Problem, rule: Rule) -> Result<Schedule, Cycle> {
    let floor = Floor::of_problem(with_reserved_machines(problem)?);
    let sampler = Sampler::expected(&floor);
    let mut simulator = Simulator::new(&floor, &sampler);
    let mut attempt = |urgency| {
        let policy = Policy {
            procedure: Procedure::Rule(rule),
            priorities: Priorities::default(),
            deadlines: Deadlines::of(&floor.problem, urgency)?,
        };
        simulator.run(&policy)?;
        Ok(simulator.slots().collect())
    };
    let schedule: Schedule = attempt(Urgency::WhenNeeded)?;
    if schedule.keeps_latest_starts(problem) { Ok(schedule) } else { attempt(Urgency::AtOnce) }
}

/// A machine can be kept free only for work that is sure to come to it. So each task with a
/// deadline gets one beforehand: the most urgent first, and each where it would end soonest.
fn with_reserved_machines(problem: &Problem) -> Result<Problem, Cycle> {
    if !problem.has_choice() {
        return Ok(problem.clone());
    }
    let Some(latest) = latest_starts(problem)? else { return Ok(problem.clone()) };
    let heads = Timing::without_queues(problem)?.heads();
    let mut urgent: Vec<_> = latest.keys().filter(|&task| !latest[task].is_never()).collect();
    urgent.sort_by_key(|&task| (latest[task], problem.options_of(task).len()));
    let mut reserved = ti_vec![None; problem.tasks.len()];
    let mut free_from = problem.free_from.clone();
    for task in urgent {
        let slot_on = |option: &MachineOption| {
            problem.earliest_slot(option, heads[task].start.max(free_from[option.machine]))
        };
        let best = problem.options_of(task).iter().min_by_key(|option| {
            let slot = slot_on(option);
            let is_late = slot.start > latest[task].min(option.latest);
            (is_late, slot.end)
        });
        let Some(slot) = best.map(slot_on) else { continue };
        reserved[task] = Some(slot.machine);
        if !problem.is_unlimited[slot.machine] {
            free_from[slot.machine] = slot.end;
        }
    }
    Ok(problem.confined(|task| reserved[task]))
}
