//! The reason for a decision, in words.

use super::decision::Candidate;
use super::{Case, Decision, Procedure};
use crate::plan::Rule;
use crate::shop::{Shop, Time};

impl Decision {
    /// Why the machine did it, with the numbers.
    pub fn reason(&self, shop: &Shop, procedure: Procedure) -> String {
        let mut reason = Explainer { shop, decision: self, procedure }.choice();
        if let Some(family) = &shop.op(self.chosen.op).family
            && self.starts().is_some()
            && self.chosen.changeover > Time::ZERO
        {
            let takes = shop.short_length(self.chosen.changeover);
            reason += &format!(" The change to {family} takes {takes}.");
        }
        reason
    }
}

struct Explainer<'a> {
    shop: &'a Shop,
    decision: &'a Decision,
    procedure: Procedure,
}

impl Explainer<'_> {
    fn choice(&self) -> String {
        let Decision { case, chosen, head, machine, .. } = *self.decision;
        let job = self.job(chosen);
        if case == Case::Instant {
            return format!("Job {job} needs no time here, so a closure is no bar.");
        }
        if case == Case::NoQueue {
            let centre = &self.shop.machine(machine).name;
            return format!("Job {job} starts at once, as {centre} has no queue.");
        }
        if let Procedure::Rule(rule) = self.procedure {
            return self.by_rule(rule);
        }
        match head {
            Some(head) => self.by_list(head),
            None => format!(
                "The list is done, and job {job} has the least slack of the new jobs (S_N = {}).",
                self.slack(chosen)
            ),
        }
    }

    fn by_list(&self, head: Candidate) -> String {
        let Decision { case, chosen, gap, .. } = *self.decision;
        let job = self.job(chosen);
        let slack = self.slack(chosen);
        let gap = self.shop.length(gap);
        if head.op == chosen.op && case != Case::Idle {
            return format!("Job {job} heads the list and is here{}.", self.rival(head));
        }
        match case {
            Case::Urgent => format!(
                "New job {job} has less slack than job {}, which heads the list \
                 (S_N = {slack} < S_p = {}).",
                self.job(head),
                self.slack(head)
            ),
            Case::New => format!(
                "No listed job is waiting, and job {job} has the least slack of the new jobs \
                 (S_N = {slack})."
            ),
            Case::Fill => format!(
                "{} Job {job} is the longest that fits: {} ≤ t_e − t = {gap}.",
                self.awaited(head),
                self.round_trip(chosen)
            ),
            Case::Shortest => format!(
                "{} Nothing fits t_e − t = {gap}, so the shortest new job goes: job {job}, {}.",
                self.awaited(head),
                self.shop.length(chosen.expected)
            ),
            Case::Idle => format!("{} {}", self.awaited(head), self.left_waiting()),
            _ => format!(
                "Job {} heads the list but is not here, and {} never waits: job {job} is the \
                 highest that is.",
                self.job(head),
                self.procedure
            ),
        }
    }

    fn by_rule(&self, rule: Rule) -> String {
        let Decision { chosen, waiting, .. } = *self.decision;
        let job = self.job(chosen);
        if waiting == 1 {
            return format!("Job {job} is alone in the queue; slack {}.", self.slack(chosen));
        }
        format!("Of {waiting} waiting, job {job} {}.", self.merit(rule))
    }

    /// What the rule preferred in the chosen operation, as a predicate.
    fn merit(&self, rule: Rule) -> String {
        let shop = self.shop;
        let chosen = self.decision.chosen;
        let job = shop.job_of(chosen.op);
        let slack = self.slack(chosen);
        let takes = shop.length(chosen.expected);
        let atc_terms = format!("weight {}, time {takes}, slack {slack}", job.weight);
        match (rule, chosen.slack) {
            (Rule::Fifo, _) => "has been here longest".to_owned(),
            (Rule::Spt, _) => format!("is the shortest, at {takes}"),
            (Rule::Atcs, _) => format!(
                "has the highest apparent tardiness cost with setups: {atc_terms}, changeover {}",
                shop.length(chosen.changeover)
            ),
            (_, None) => "comes first, as none has a due date".to_owned(),
            (Rule::Slack, Some(_)) => format!("has the least slack, {slack}"),
            (Rule::Edd, Some(_)) => match job.due {
                Some(due) => format!("is due first, at {}", shop.due_moment(due)),
                // Its slack comes from a job that needs it.
                None => format!("has the least slack, {slack}, and none has a due date"),
            },
            (Rule::CriticalRatio, Some(slack)) => format!(
                "has the lowest ratio of time left to work left, {} to {}",
                shop.length(slack + chosen.remaining),
                shop.length(chosen.remaining)
            ),
            (Rule::Atc, Some(_)) => format!("has the highest apparent tardiness cost: {atc_terms}"),
        }
    }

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
    fn rival(&self, head: Candidate) -> String {
        let Some(new) = self.decision.first_new else { return String::new() };
        let job = self.job(new);
        match self.procedure {
            Procedure::Ip2 | Procedure::Ip2Merge => {
                format!(
                    " (S_p = {} ≤ S_N = {} of new job {job})",
                    self.slack(head),
                    self.slack(new)
                )
            }
            _ => format!(", ahead of new job {job} whatever its slack"),
        }
    }

    fn awaited(&self, head: Candidate) -> String {
        let Decision { time, t_e, .. } = *self.decision;
        format!(
            "Job {} heads the list and {} expected at {}{}.",
            self.job(head),
            if t_e < time { "was" } else { "is" },
            self.shop.moment(t_e),
            self.rival(head)
        )
    }

    fn left_waiting(&self) -> String {
        let Decision { shortest, waiting, gap, .. } = *self.decision;
        let Some(shortest) = shortest else { return String::new() };
        let who = match waiting {
            1 => format!("Job {} is waiting", self.job(shortest)),
            _ => format!("Job {} is the shortest of {waiting} waiting", self.job(shortest)),
        };
        if self.procedure == Procedure::Strict {
            return format!("{who}, but the list's order is kept.");
        }
        let takes = self.round_trip(shortest);
        let gap = self.shop.length(gap);
        format!("{who}, but its {takes} does not fit the gap, t_e − t = {gap}.")
    }
}
