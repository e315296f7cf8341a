//! Saving changeover time among schedules that are otherwise as good.

use rand::RngExt;
use rand_distr::Exp1;

use super::Random;
use super::exchange::transfer_at_random;
use super::gather::gather_at_random;
use super::graph::Graph;
use super::model::{BEFORE, Ticks};
use crate::plan::Schedule;
use crate::shop::TaskId;

// These are judgements, of which no tuning is on record.
/// The first temperature, in mean changeovers. It falls evenly to nothing.
const HOT: f64 = 0.15;
/// Where there is a choice of machines: the chance that a trial is a transfer.
const TRANSFER: f64 = 0.3;

/// Anneals the total of changeover time. The graph keeps its latest starts, and so does the result.
pub fn save_changeovers(
    graph: &mut Graph,
    trials: u64,
    random: &mut Random,
    stop: &dyn Fn() -> bool,
) -> Schedule {
    let changeovers = graph.order().iter().filter(|&&task| changeover(graph, task) > 0).count();
    let mut present = total(graph);
    let hot = HOT * present as f64 / changeovers.max(1) as f64;
    let mut ends = graph.ends().clone();
    let mut least = present;
    let mut best: Vec<_> = graph.options_in_order().collect();
    for trials_left in (0..trials).rev() {
        if least == 0 || stop() {
            break;
        }
        if !propose(graph, random) {
            continue;
        }
        let temperature = hot * trials_left as f64 / trials as f64;
        let proposed = total(graph);
        let is_cheap = (proposed - present) as f64 <= temperature * random.sample::<f64, _>(Exp1);
        if is_cheap {
            graph.update_ends();
        }
        if !is_cheap || graph.violation() > 0 {
            graph.undo(&ends);
            continue;
        }
        graph.keep();
        ends.copy_from_slice(graph.ends());
        present = proposed;
        if present < least {
            least = present;
            best = graph.options_in_order().collect();
        }
    }
    graph.load(&best);
    graph.schedule()
}

fn propose(graph: &mut Graph, random: &mut Random) -> bool {
    let task = TaskId::new(random.random_range(0..graph.model.tasks()));
    if graph.model.problem.has_choice() && random.random_bool(TRANSFER) {
        return transfer_at_random(graph, task, random);
    }
    gather_at_random(graph, task, random)
}

fn total(graph: &Graph) -> Ticks {
    graph.order().iter().map(|&task| changeover(graph, task)).sum()
}

fn changeover(graph: &Graph, task: TaskId) -> Ticks {
    let model = graph.model;
    if graph.links(BEFORE, task).machine != model.none() {
        return graph.changeover(BEFORE, task);
    }
    model.changeover(model.problem.mounted(graph.machine(task)), graph.option(task))
}
