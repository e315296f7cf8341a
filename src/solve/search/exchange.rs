//! The annealer's moves between machines, which are drawn and not estimated.

use rand::RngExt;

use super::Random;
use super::graph::{Graph, Transfer};
use super::model::{AFTER, BEFORE, Ticks};
use crate::shop::{OptionId, TaskId, Time};

// These are judgements, of which no tuning is on record.
/// The chance that a new neighbour takes the place which the task has left. When machines are
/// full, a transfer alone seldom pays.
const EXCHANGE: f64 = 0.35;
/// The chance that this is the neighbour after it, which it has displaced.
const DISPLACED: f64 = 0.7;
/// More would seldom try a slow machine, and fewer would waste most trials on them.
const DRAWS: usize = 3;

/// Puts a task on another machine, between when it is ready and when it runs now. False if
/// nothing could move.
pub fn transfer_at_random(graph: &mut Graph, task: TaskId, random: &mut Random) -> bool {
    let model = graph.model;
    let Some(option) = other_option(graph, task, random) else { return false };
    let transfer = place(graph, option, random);
    let left = graph.machine(task);
    let vacated = [BEFORE, AFTER].map(|side| graph.links(side, task).machine);
    if !graph.transfer(transfer) {
        return false;
    }
    let partner = transfer.neighbours[if random.random_bool(DISPLACED) { AFTER } else { BEFORE }];
    if partner != model.none()
        && random.random_bool(EXCHANGE)
        && let Some(option) = model.problem.option_on(partner, left)
    {
        graph.transfer(Transfer { option, neighbours: vacated });
    }
    true
}

/// The quickest of a few that are drawn.
fn other_option(graph: &Graph, task: TaskId, random: &mut Random) -> Option<OptionId> {
    let options = graph.model.problem.tasks[task].options.clone();
    let count = options.len() - 1;
    if count == 0 {
        return None;
    }
    let others = options.filter(|&option| option != graph.option(task));
    let drawn = (0..DRAWS).filter_map(|_| others.clone().nth(random.random_range(0..count)));
    drawn.min_by_key(|&option| graph.model.options[option].duration)
}

fn place(graph: &Graph, option: OptionId, random: &mut Random) -> Transfer {
    let model = graph.model;
    let clocked = model.options[option];
    let head = graph.by_arcs::<BEFORE>(option).max(clocked.earliest_start);
    let ready = model.start_moment(option, head + clocked.duration);
    let present = graph.start(model.task(option));
    let start = between(ready, present.max(ready), random.random());
    // Work that is under way then goes first if it has got this far.
    let share = random.random();
    graph.transfer_after(option, |other| {
        between(graph.start(other), graph.end(other), share) <= start
    })
}

fn between(from: Time, to: Time, share: f64) -> Time {
    from + Time::from_ticks(((to - from).ticks() as f64 * share) as Ticks)
}
