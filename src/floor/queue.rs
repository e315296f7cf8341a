//! The operations that wait at one machine, in order of priority.

use crate::shop::{OptionId, TaskId, Time};

/// Lowest first: ties go to the least slack, then to the job that stands first in the shop.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Waiting {
    /// Its rank in the priority list, or what [`Policy::key`](super::Policy::key) gives.
    pub key: i64,
    pub lpst: Time,
    pub task: TaskId,
    /// The task's option on this machine.
    pub option: OptionId,
}

/// A sorted array with the best last. Unlike a heap it gives up any member cheaply.
#[derive(Clone, Debug, Default)]
pub(super) struct Queue {
    waiting: Vec<Waiting>,
    /// How many are in order. The rest have joined since [`Queue::settle`].
    sorted: usize,
}

impl Queue {
    /// Up to this many newcomers are put in place one by one, and more by sorting. A judgement.
    const FEW: usize = 16;

    pub fn clear(&mut self) {
        self.waiting.clear();
        self.sorted = 0;
    }

    pub fn len(&self) -> usize {
        self.waiting.len()
    }

    pub fn push(&mut self, waiting: Waiting) {
        self.waiting.push(waiting);
    }

    /// Puts newcomers in their places. The methods below need that done.
    pub fn settle(&mut self) {
        if self.waiting.len() - self.sorted > Self::FEW {
            self.waiting.sort_by(|a, b| b.cmp(a));
        } else {
            for last in self.sorted.max(1)..self.waiting.len() {
                let newcomer = self.waiting[last];
                let place = self.waiting[..last].partition_point(|other| *other > newcomer);
                if place < last {
                    self.waiting.copy_within(place..last, place + 1);
                    self.waiting[place] = newcomer;
                }
            }
        }
        self.sorted = self.waiting.len();
    }

    pub fn best(&self) -> Option<Waiting> {
        self.waiting.last().copied()
    }

    /// Best first.
    pub fn iter(&self) -> impl Iterator<Item = Waiting> + Clone {
        self.waiting.iter().rev().copied()
    }

    /// The best of each key, best first. A rule that prefers less slack need ask no others.
    pub fn leaders(&self) -> impl Iterator<Item = Waiting> {
        let mut rest = &self.waiting[..];
        std::iter::from_fn(move || {
            let (&leader, others) = rest.split_last()?;
            rest = others;
            if rest.last().is_some_and(|next| next.key == leader.key) {
                rest = &rest[..rest.partition_point(|other| other.key > leader.key)];
            }
            Some(leader)
        })
    }

    /// Needs no settling, and keeps the rest as they are.
    pub fn remove(&mut self, task: TaskId) {
        if let Some(index) = self.waiting.iter().rposition(|waiting| waiting.task == task) {
            self.waiting.remove(index);
            if index < self.sorted {
                self.sorted -= 1;
            }
        }
    }
}
