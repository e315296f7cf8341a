//! The best few ways to place a job's tasks, as far as each task of its route.

use std::ops::Range;

use super::floats::PerGroup;
use crate::shop::{OptionId, Time};
use crate::solve::search::model::{NEVER, Ticks};

/// At the same number of moves, 2 did worse and 8 no better.
const WIDTH: usize = 4;

/// A way to place a job's tasks up to one of them.
#[derive(Clone, Copy)]
pub struct Label {
    pub option: OptionId,
    /// The task goes before the one that has this index in the graph's order.
    pub position: u32,
    /// The task's end, on its own clock.
    pub end: Ticks,
    /// How much later the other jobs end.
    pub delays: PerGroup,
    pub merit: Merit,
    /// The number of the label for the task before.
    pub parent: usize,
}

#[derive(Clone, Copy)]
pub struct Merit {
    /// The task's end, on the wall clock.
    pub end: Time,
    /// The cost of the delays to other jobs.
    pub harm: f32,
    /// The cost of the job's own tardiness, if it waits no more.
    pub tardiness: f32,
}

impl Merit {
    fn estimate(self) -> f32 {
        self.harm + self.tardiness
    }

    fn dominates(self, other: Self) -> bool {
        self.end <= other.end && self.harm <= other.harm
    }
}

#[derive(Default)]
pub struct Beam {
    /// Those that were kept, task by task. The first stands for the start of the route.
    labels: Vec<Label>,
    /// The numbers of those for the last task that is done.
    parents: Range<usize>,
    /// The best so far for the task in hand, lowest estimate first.
    kept: Vec<Label>,
}

impl Beam {
    /// Starts on a job.
    pub fn begin(&mut self) {
        self.labels.clear();
        self.labels.push(Label {
            option: OptionId::default(),
            position: 0,
            end: -NEVER,
            delays: PerGroup::ZERO,
            merit: Merit { end: -Time::NEVER, harm: 0.0, tardiness: 0.0 },
            parent: 0,
        });
        self.parents = 0..1;
    }

    pub fn parents(&self) -> Range<usize> {
        self.parents.clone()
    }

    pub fn label(&self, number: usize) -> &Label {
        &self.labels[number]
    }

    /// Whether a label would not be kept, and nor would any that is later or more harmful.
    #[inline(always)]
    pub fn rules_out(&self, merit: Merit) -> bool {
        self.kept.get(WIDTH - 1).is_some_and(|worst| merit.estimate() > worst.merit.estimate())
            || self.kept.iter().any(|other| other.merit.dominates(merit))
    }

    #[inline(always)]
    pub fn offer(&mut self, label: Label) {
        if self.rules_out(label.merit) {
            return;
        }
        self.kept.retain(|other| !label.merit.dominates(other.merit));
        let is_no_worse = |other: &&Label| other.merit.estimate() <= label.merit.estimate();
        self.kept.insert(self.kept.iter().take_while(is_no_worse).count(), label);
        self.kept.truncate(WIDTH);
    }

    /// Goes on to the next task. False if nothing was offered for this one.
    pub fn advance(&mut self) -> bool {
        self.parents = self.labels.len()..self.labels.len() + self.kept.len();
        self.labels.append(&mut self.kept);
        !self.parents.is_empty()
    }

    /// The labels of the best way so far, last task first.
    pub fn best_way(&self) -> impl Iterator<Item = &Label> {
        let numbers = std::iter::successors(Some(self.parents.start), |&number| {
            Some(self.labels[number].parent)
        });
        numbers.take_while(|&number| number > 0).map(|number| &self.labels[number])
    }
}
