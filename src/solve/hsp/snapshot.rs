//! A watched run as it is after one step, and the few such states that are kept for going back.

use super::assigned::Assigned;
use super::engine::Hsp;
use super::run::{Stride, Until};
use super::settings::Intervention;
use super::step::Step;
use crate::shop::Invalid;

// These are judgements, of which no tuning is on record.
/// The checkpoints together hold about this many tasks' worth of state, within these counts.
const CHECKPOINT_TASKS: usize = 500_000;
const FEWEST_CHECKPOINTS: usize = 8;
const MOST_CHECKPOINTS: usize = 48;
/// Steps that replay in a moment on any shop.
pub(super) const SHORT_REPLAY: usize = 64;
/// Copying the state of so many tasks costs less than a step.
const TASKS_A_STEP: usize = 64;

#[derive(Clone, Debug)]
pub(super) struct Snapshot {
    pub hsp: Hsp,
    pub step: Step,
    pub number: usize,
    /// For each size, the number of the last earlier step that ended a stride.
    stride_ends: [usize; 4],
}

impl Snapshot {
    /// Before the first step.
    pub fn first(hsp: Hsp) -> Self {
        let step = Step::Began { value: hsp.tightening.slack };
        Self { hsp, step, number: 0, stride_ends: [0; 4] }
    }

    /// The number of the last earlier step that ended a stride of this size.
    pub fn stride_end(&self, size: Stride) -> usize {
        self.stride_ends[size as usize]
    }

    /// The largest stride that this step ends.
    fn ends(&self) -> Stride {
        match self.step {
            Step::Began { .. } | Step::Met { .. } | Step::GaveUp(_) | Step::Finished(_) => {
                Stride::Iteration
            }
            // Going back must not skip a person's own change, as that would undo it unseen.
            Step::Changed(_) | Step::Placed { by_hand: true, .. } => Stride::Iteration,
            Step::Passed { .. } => Stride::Pass,
            _ => {
                if self.hsp.has_done_machine() {
                    Stride::Machine
                } else {
                    Stride::Step
                }
            }
        }
    }

    pub fn reaches(&self, until: Until) -> bool {
        if self.hsp.is_finished() {
            return true;
        }
        match until {
            Until::EndOf(size) => self.ends() >= size,
            Until::Backtrack => matches!(self.step, Step::Backtracked { .. }),
            Until::ModeChange => matches!(self.step, Step::Failed { .. }),
            Until::Force => matches!(self.step, Step::Forced(_)),
            Until::End => false,
        }
    }

    pub fn advance(&mut self, problem: &Assigned) {
        let ended = self.ends();
        self.step = self.hsp.step(problem);
        self.count_step(ended);
    }

    /// The change counts as a step, unless it is refused.
    pub fn intervene(&mut self, problem: &Assigned, change: Intervention) -> Result<(), Invalid> {
        let ended = self.ends();
        self.step = self.hsp.intervene(problem, &self.step, change)?;
        self.count_step(ended);
        Ok(())
    }

    /// `ended` is the stride that the step before ended.
    fn count_step(&mut self, ended: Stride) {
        self.stride_ends[..=ended as usize].fill(self.number);
        self.number += 1;
    }
}

#[derive(Clone, Debug)]
pub(super) struct Checkpoints {
    /// By number. They thin out with distance, but the first always stays.
    kept: Vec<Snapshot>,
    most: usize,
    /// The steps between two, before they are thinned.
    spacing: usize,
}

impl Checkpoints {
    pub fn new(first: Snapshot, problem: &Assigned) -> Self {
        let tasks = problem.tasks.len().max(1);
        Self {
            kept: vec![first],
            most: (CHECKPOINT_TASKS / tasks).clamp(FEWEST_CHECKPOINTS, MOST_CHECKPOINTS),
            spacing: (tasks / TASKS_A_STEP).max(SHORT_REPLAY),
        }
    }

    pub fn all(&self) -> &[Snapshot] {
        &self.kept
    }

    pub fn all_mut(&mut self) -> &mut [Snapshot] {
        &mut self.kept
    }

    pub fn forget_after(&mut self, number: usize) {
        self.kept.retain(|snapshot| snapshot.number <= number);
    }

    /// Keeps one now and then: seldom enough that copying costs less than stepping.
    pub fn offer(&mut self, snapshot: &Snapshot) {
        if snapshot.number.is_multiple_of(self.spacing) {
            self.keep(snapshot);
        }
    }

    /// Once there are too many, drops the one whose loss leaves the smallest gap for its distance
    /// from this one.
    pub fn keep(&mut self, snapshot: &Snapshot) {
        let kept = &mut self.kept;
        let Err(place) = kept.binary_search_by_key(&snapshot.number, |kept| kept.number) else {
            return;
        };
        kept.insert(place, snapshot.clone());
        if kept.len() <= self.most {
            return;
        }
        let loss = |&index: &usize| {
            let gap = kept[index + 1].number - kept[index - 1].number;
            let distance = kept[index].number.abs_diff(snapshot.number);
            gap as f64 / (distance + 1) as f64
        };
        let least = (1..kept.len() - 1).min_by(|a, b| loss(a).total_cmp(&loss(b)));
        kept.remove(least.unwrap_or(place));
    }
}
