//! The record of each decision in a watched run, and the reason for it in words.

use super::Procedure;
use super::choice::{Case, Choice, Outlook};
use crate::plan::Rule;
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
    /// The shortest operation that was waiting.
    pub shortest: Option<Candidate>,
    pub waiting: usize,
}

impl Decision {
    pub(super) fn of(outlook: &Outlook, (task, case): Choice) -> Self {
        let candidate = |task: TaskId| {
            let step = &outlook.work.steps[task];
            let option = outlook.option(task);
            let head = outlook.head.filter(|&(head, _)| head != task);
            Candidate {
                op: outlook.floor.op(task),
                expected: option.duration,
                changeover: outlook.changeover(option),
                changeover_back: head
                    .map_or(Time::ZERO, |(head, _)| outlook.changeover_between(option, head)),
                remaining: step.remaining,
                slack: (!step.lpst.is_never()).then(|| step.lpst - outlook.now),
            }
        };
        let t_e = outlook.head.map_or(outlook.now, |(_, t_e)| t_e);
        let shortest = (case == Case::Idle).then(|| outlook.shortest(outlook.waiting()));
        Self {
            time: outlook.now,
            machine: outlook.machine,
            case,
            chosen: candidate(task),
            head: outlook.head.map(|(task, _)| candidate(task)),
            t_e,
            gap: outlook.gap(t_e),
            first_new: outlook.new.best().map(|waiting| candidate(waiting.task)),
            shortest: shortest.flatten().map(candidate),
            waiting: outlook.listed.len() + outlook.new.len(),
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

    /// Why the machine did it, with the numbers.
    pub fn reason(&self, shop: &Shop, procedure: Procedure) -> String {
        let reason = self.reason_for_choice(shop, procedure);
        match &shop.op(self.chosen.op).family {
            Some(family) if self.starts().is_some() && self.chosen.changeover > Time::ZERO => {
                format!(
                    "{reason} The change to {family} takes {}.",
                    shop.short_length(self.chosen.changeover)
                )
            }
            _ => reason,
        }
    }

    fn reason_for_choice(&self, shop: &Shop, procedure: Procedure) -> String {
        let words = Words { shop, decision: self };
        let job = words.job(self.chosen);
        let takes = shop.length(self.chosen.expected);
        match (self.case, self.head, procedure) {
            (Case::Instant, ..) => format!("Job {job} needs no time here, so a closure is no bar."),
            (Case::NoQueue, ..) => format!(
                "Job {job} starts at once, as {} has no queue.",
                shop.machine(self.machine).name
            ),
            (_, _, Procedure::Rule(rule)) => words.by_rule(rule),
            (_, None, _) => format!(
                "The list is done, and job {job} has the least slack of the new jobs (S_N = {}).",
                words.slack(self.chosen)
            ),
            (Case::Urgent, Some(head), _) => format!(
                "New job {job} has less slack than job {}, which heads the list \
                 (S_N = {} < S_p = {}).",
                words.job(head),
                words.slack(self.chosen),
                words.slack(head)
            ),
            (Case::New, ..) => format!(
                "No listed job is waiting, and job {job} has the least slack of the new jobs \
                 (S_N = {}).",
                words.slack(self.chosen)
            ),
            (_, Some(head), _) if head.op == self.chosen.op && self.case != Case::Idle => {
                format!("Job {job} heads the list and is here{}.", words.rival(head, procedure))
            }
            (Case::Fill, Some(head), _) => format!(
                "{} Job {job} is the longest that fits: {} ≤ t_e − t = {}.",
                words.awaited(head, procedure),
                words.round_trip(self.chosen),
                shop.length(self.gap)
            ),
            (Case::Shortest, Some(head), _) => format!(
                "{} Nothing fits t_e − t = {}, so the shortest new job goes: job {job}, {takes}.",
                words.awaited(head, procedure),
                shop.length(self.gap)
            ),
            (Case::Idle, Some(head), _) => {
                format!("{} {}", words.awaited(head, procedure), words.left_waiting(procedure))
            }
            (_, Some(head), _) => format!(
                "Job {} heads the list but is not here, and {procedure} never waits: job {job} is \
                 the highest that is.",
                words.job(head)
            ),
        }
    }
}

struct Words<'a> {
    shop: &'a Shop,
    decision: &'a Decision,
}

impl Words<'_> {
    fn job(&self, candidate: Candidate) -> &str {
        &self.shop.job_of(candidate.op).name
    }

    fn slack(&self, candidate: Candidate) -> String {
        candidate.slack.map_or_else(|| Time::NEVER.short(), |slack| self.shop.length(slack))
    }

    /// What IP2 holds against the gap: "3", or "3 + changeovers of 1 there and 2 back".
    fn round_trip(&self, candidate: Candidate) -> String {
        let takes = self.shop.length(candidate.expected);
        if candidate.changeover + candidate.changeover_back == Time::ZERO {
            return takes;
        }
        let there = self.shop.length(candidate.changeover);
        let back = self.shop.length(candidate.changeover_back);
        format!("{takes} + changeovers of {there} there and {back} back")
    }

    /// How the first new job compared with the head of the list, if there was one.
    fn rival(&self, head: Candidate, procedure: Procedure) -> String {
        match (self.decision.first_new, procedure) {
            (None, _) => String::new(),
            (Some(new), Procedure::Ip2 | Procedure::Ip2Merge) => format!(
                " (S_p = {} ≤ S_N = {} of new job {})",
                self.slack(head),
                self.slack(new),
                self.job(new)
            ),
            (Some(new), _) => format!(", ahead of new job {} whatever its slack", self.job(new)),
        }
    }

    fn awaited(&self, head: Candidate, procedure: Procedure) -> String {
        let Decision { time, t_e, .. } = *self.decision;
        format!(
            "Job {} heads the list and {} expected at {}{}.",
            self.job(head),
            if t_e < time { "was" } else { "is" },
            self.shop.moment(t_e),
            self.rival(head, procedure)
        )
    }

    fn left_waiting(&self, procedure: Procedure) -> String {
        let Decision { shortest, waiting, gap, .. } = *self.decision;
        let Some(shortest) = shortest else { return String::new() };
        let who = match waiting {
            1 => format!("Job {} is waiting", self.job(shortest)),
            _ => format!("Job {} is the shortest of {waiting} waiting", self.job(shortest)),
        };
        let takes = self.round_trip(shortest);
        let gap = self.shop.length(gap);
        match procedure {
            Procedure::Strict => format!("{who}, but the list's order is kept."),
            _ => format!("{who}, but its {takes} does not fit the gap, t_e − t = {gap}."),
        }
    }

    fn by_rule(&self, rule: Rule) -> String {
        let Decision { chosen, waiting, .. } = *self.decision;
        let job = self.job(chosen);
        let slack = self.slack(chosen);
        let takes = self.shop.length(chosen.expected);
        let record = self.shop.job_of(chosen.op);
        let merit = match (rule, chosen.slack) {
            _ if waiting == 1 => return format!("Job {job} is alone in the queue; slack {slack}."),
            (Rule::Fifo, _) => "has been here longest".to_owned(),
            (Rule::Spt, _) => format!("is the shortest, at {takes}"),
            (Rule::Atcs, _) => format!(
                "has the highest apparent tardiness cost with setups: weight {}, time {takes}, slack {slack}, changeover {}",
                record.weight,
                self.shop.length(chosen.changeover)
            ),
            (_, None) => "comes first, as none has a due date".to_owned(),
            (Rule::Slack, _) => format!("has the least slack, {slack}"),
            (Rule::Edd, Some(_)) => {
                format!("is due first, at {}", self.shop.due_moment(record.due.unwrap_or_default()))
            }
            (Rule::CriticalRatio, Some(slack)) => format!(
                "has the lowest ratio of time left to work left, {} to {}",
                self.shop.length(slack + chosen.remaining),
                self.shop.length(chosen.remaining)
            ),
            (Rule::Atc, Some(_)) => format!(
                "has the highest apparent tardiness cost: weight {}, time {takes}, slack {slack}",
                record.weight
            ),
        };
        format!("Of {waiting} waiting, job {job} {merit}.")
    }
}
