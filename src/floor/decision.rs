//! The record of each decision in a watched run.

use super::Procedure;
use super::choice::{Case, Choice, MachineView};
use crate::shop::{MachineId, OpId, Shop, TaskId, Time};

/// An operation as a procedure saw it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Candidate {
    pub op: OpId,
    pub expected: Time,
    /// The changeover to it from what the machine is set up for, and that from it to the head.
    pub changeover: Time,
    pub changeover_back: Time,
    /// The expected time of this and the job's later operations.
    pub remaining: Time,
    /// `None` for a job without a due date.
    pub slack: Option<Time>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Decision {
    pub time: Time,
    pub machine: MachineId,
    pub case: Case,
    /// The operation that starts or, when the machine is held idle, the one awaited.
    pub chosen: Candidate,
    /// The head of the priority list. Its slack is S_p.
    pub head: Option<Candidate>,
    /// When the head is expected, and the working time until then: t_e, and t_e − t.
    pub t_e: Time,
    pub gap: Time,
    /// The first of the new job list. Its slack is S_N.
    pub first_new: Option<Candidate>,
    /// The shortest operation that was waiting, if the machine is held idle.
    pub shortest: Option<Candidate>,
    pub waiting: usize,
}

impl Candidate {
    fn of(view: &MachineView, task: TaskId) -> Self {
        let facts = &view.replication.tasks[task];
        let option = view.option(task);
        let changeover_back = match view.head {
            Some(head) if head.task != task => view.changeover_between(option, head.task),
            _ => Time::ZERO,
        };
        Self {
            op: view.floor.op(task),
            expected: option.duration,
            changeover: view.changeover(option),
            changeover_back,
            remaining: facts.remaining,
            slack: (!facts.lpst.is_never()).then(|| facts.lpst - view.now),
        }
    }
}

impl Decision {
    pub(super) fn of(view: &MachineView, Choice { task, case }: Choice) -> Self {
        let candidate = |task| Candidate::of(view, task);
        let t_e = view.head.map_or(view.now, |head| head.t_e);
        let shortest = if case == Case::Idle { view.shortest(view.waiting()) } else { None };
        Self {
            time: view.now,
            machine: view.machine,
            case,
            chosen: candidate(task),
            head: view.head.map(|head| candidate(head.task)),
            t_e,
            gap: view.gap(t_e),
            first_new: view.new.best().map(|waiting| candidate(waiting.task)),
            shortest: shortest.map(candidate),
            waiting: view.listed.len() + view.new.len(),
        }
    }

    /// The operation that it starts, unless it holds the machine idle.
    pub fn starts(&self) -> Option<OpId> {
        (self.case != Case::Idle).then_some(self.chosen.op)
    }

    /// "t = 6 · E".
    pub fn occasion(&self, shop: &Shop) -> String {
        let sign = if shop.clock().is_some() { "" } else { "t = " };
        format!("{sign}{} · {}", shop.brief_moment(self.time), shop.machine(self.machine).name)
    }

    /// "IP2 case 1: hold idle".
    pub fn headline(&self, shop: &Shop, procedure: Procedure) -> String {
        let case = match self.case {
            Case::Idle if procedure == Procedure::Strict => "",
            Case::Head | Case::Idle => " case 1",
            Case::Fill => " case 1(i)",
            Case::Shortest => " case 1(ii)",
            Case::Urgent => " case 2",
            Case::Rule | Case::Listed | Case::New | Case::Instant | Case::NoQueue => "",
        };
        match self.case {
            Case::Idle => format!("{procedure}{case}: hold idle"),
            _ => format!("{procedure}{case}: start {}", shop.op_name(self.chosen.op)),
        }
    }
}
