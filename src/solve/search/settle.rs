//! Undoing the changes to an earlier plan that gained nothing.

use super::graph::Graph;
use super::model::{AFTER, BEFORE};
use super::pool::Ranks;
use crate::shop::{OpenJob, Time};
use crate::solve::repair::Earlier;

/// Swaps neighbours back into their earlier order wherever that costs nothing.
pub fn restore_sequences(
    graph: &mut Graph,
    earlier: &Ranks,
    mut trials: u64,
    stop: &dyn Fn() -> bool,
) {
    let (mut score, mut ends) = (graph.score(), graph.ends().clone());
    let mut is_settled = false;
    while !std::mem::replace(&mut is_settled, true) {
        for task in graph.order().to_vec() {
            while let Some(swap) = earlier.swap_towards(graph, task) {
                if trials == 0 || stop() {
                    return;
                } else if !graph.make(swap) {
                    break;
                }
                trials -= 1;
                graph.update_ends();
                let swapped = graph.score();
                if swapped > score {
                    graph.undo(&ends);
                    break;
                }
                graph.keep();
                ends.copy_from_slice(graph.ends());
                (score, is_settled) = (swapped, false);
            }
        }
    }
}

/// Holds back to its earlier start each task that can wait for it without making a job later
/// than its goal, or than it is already.
pub fn restore_starts(graph: &mut Graph, earlier: &Earlier) {
    let model = graph.model;
    let target = |job: &OpenJob| job.goal.unwrap_or(Time::NEVER).max(graph.end(job.last()));
    let targets: Vec<_> = model.problem.jobs.iter().map(|job| (job.last(), target(job))).collect();
    graph.set_targets(targets.into_iter());
    for task in graph.order().to_vec() {
        let (link, (route, machine)) = (*graph.link(BEFORE, task), graph.demands::<BEFORE>(task));
        let window = link.floor.max(route).max(machine)..=-graph.reach(AFTER, task);
        let held = earlier[task].map(|slot| model.reading(graph.option(task), slot.start));
        let start = held.filter(|start| window.contains(start)).unwrap_or(*window.start());
        graph.sides[BEFORE].reach[task] = start + link.duration;
    }
}
