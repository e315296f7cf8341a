//! IP2, case by case. `docs/floor.md` has the same cases as a table.

use std::cmp::Reverse;

use super::choice::{Case, Choice, Outlook};
use super::queue::Waiting;
use crate::shop::{TaskId, Time};

impl Outlook<'_> {
    /// `None` if nothing waits.
    pub fn ip2(&self) -> Option<Choice> {
        self.case_2().or_else(|| self.case_1())
    }

    /// The first new job goes if S_N < S_p, or if the list is done.
    pub fn case_2(&self) -> Option<Choice> {
        let first_new = self.new.best()?;
        // Both slacks are an LPST less now.
        let is_urgent = |(head, _): (TaskId, Time)| first_new.lpst < self.work.steps[head].lpst;
        self.head.is_none_or(is_urgent).then_some((first_new.task, Case::Urgent))
    }

    /// The head of the list goes if it is here. Otherwise the machine works towards its arrival.
    pub fn case_1(&self) -> Option<Choice> {
        let (head, t_e) = self.head?;
        if self.listed.best().is_some_and(|highest| highest.task == head) {
            return Some((head, Case::Head));
        }
        if let Some(longest) = self.longest_that_fits(self.gap(t_e), head) {
            return Some((longest, Case::Fill));
        }
        if let Some(shortest) = self.shortest(self.new.iter()) {
            return Some((shortest, Case::Shortest));
        }
        Some((head, Case::Idle))
    }

    /// Of all that waits, listed or new.
    fn longest_that_fits(&self, gap: Time, head: TaskId) -> Option<TaskId> {
        let fitting = self.waiting().filter(|waiting| self.round_trip(waiting, head) <= gap);
        let longest = fitting.min_by_key(|w| (Reverse(self.expected(w)), w.lpst, w.task))?;
        Some(longest.task)
    }

    /// The time that it takes to do this first, with the changeovers to it and on to the head.
    fn round_trip(&self, waiting: &Waiting, head: TaskId) -> Time {
        let option = &self.work.options[waiting.option];
        if !self.floor.problem.has_changeovers() {
            return option.duration;
        }
        self.changeover(option) + option.duration + self.changeover_between(option, head)
    }
}
