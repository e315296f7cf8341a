//! A schedule between two others that differ in their machines as well as their sequences.

use std::ops::Range;

use rand::RngExt;

use super::Random;
use super::model::Model;
use super::pool::Elite;
use crate::shop::{OptionId, TaskId};

/// How far the child lies towards its second parent, in hundredths. A judgement.
const SHARE: Range<u32> = 33..67;

/// Each job takes all its machines from one parent, and tasks go in a weighted mean of the
/// parents' orders. Both of those keep the arcs, so the mean does too.
pub fn crossover(model: &Model, from: &Elite, to: &Elite, random: &mut Random) -> Vec<OptionId> {
    let share = random.random_range(SHARE);
    let mut order = Vec::with_capacity(model.tasks());
    for job in &model.problem.jobs {
        let parent = if random.random_ratio(share, 100) { to } else { from };
        order.extend(job.tasks.clone().map(|task| parent.ranks.option(task)));
    }
    let mean_rank = |task: TaskId| {
        u64::from(from.ranks.overall[task]) * u64::from(100 - share)
            + u64::from(to.ranks.overall[task]) * u64::from(share)
    };
    order.sort_by_key(|&option| mean_rank(model.task(option)));
    order
}
