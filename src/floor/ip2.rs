//! IP2, case by case. `docs/floor.md` has the same cases as a table.

use std::cmp::Reverse;

use super::choice::{Case, Choice, MachineView};
use super::queue::Waiting;
use crate::shop::{TaskId, Time};

impl MachineView<'_> {
    /// `None` if nothing waits.
    pub fn ip2(&self) -> Option<Choice> {
        self.case_2().or_else(|| self.case_1())
    }

    /// The first new job goes if S_N < S_p, or if the list is done.
    pub fn case_2(&self) -> Option<Choice> {
        let first_new = self.new.best()?;
        // Both slacks are an LPST less now.
        if self.head.is_some_and(|head| self.replication.tasks[head.task].lpst <= first_new.lpst) {
            return None;
        }
        Some(Choice { task: first_new.task, case: Case::Urgent })
    }

    /// The head of the list goes if it is here. Otherwise the machine works towards its arrival.
    pub fn case_1(&self) -> Option<Choice> {
        let head = self.head?;
        if self.is_head_here(head) {
            return Some(Choice { task: head.task, case: Case::Head });
        }
        if let Some(longest) = self.longest_that_fits(self.gap(head.t_e), head.task) {
            return Some(Choice { task: longest, case: Case::Fill });
        }
        if let Some(shortest) = self.shortest(self.new.iter()) {
            return Some(Choice { task: shortest, case: Case::Shortest });
        }
        Some(Choice { task: head.task, case: Case::Idle })
    }

    /// Of all that waits, listed or new.
    fn longest_that_fits(&self, gap: Time, head: TaskId) -> Option<TaskId> {
        let fitting = self.waiting().filter(|waiting| self.round_trip(waiting, head) <= gap);
        let longest = fitting.min_by_key(|w| (Reverse(self.expected(w)), w.lpst, w.task))?;
        Some(longest.task)
    }

    /// The time that it takes to do this first, with the changeovers to it and on to the head.
    fn round_trip(&self, waiting: &Waiting, head: TaskId) -> Time {
        let option = &self.replication.options[waiting.option];
        if !self.floor.problem.has_changeovers() {
            return option.duration;
        }
        self.changeover(option) + option.duration + self.changeover_between(option, head)
    }
}
