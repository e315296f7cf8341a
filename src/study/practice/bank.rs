//! The questions that one shop gives.

use super::{Question, Topic, hsp, ip2};
use crate::floor::{Conditions, Procedure, Replay, Times, replay};
use crate::plan::{Lists, Plan};
use crate::shop::Shop;
use crate::solve::hsp::Run;
use crate::stop::Stop;

/// Of each variety. More than anybody would answer on one shop.
const MOST_OF_A_KIND: usize = 12;
/// Two passes over a shop of 10,000 operations.
const MOST_STEPS: usize = 20_000;

/// In the order of the run.
#[derive(Clone, Debug, Default)]
pub struct Bank {
    pub(super) questions: Vec<Question>,
}

impl Bank {
    /// From a run of HSP, and from IP2 on the plan. Without a plan, IP2 follows HSP's.
    pub fn of_shop(shop: &Shop, plan: Option<&Plan>, topics: &[Topic], stop: &Stop) -> Self {
        let mut bank = Self::default();
        let Ok(mut run) = Run::on_machines_of(shop, plan.unwrap_or(&Plan::default())) else {
            return bank;
        };
        bank.add_steps(&mut run, topics, MOST_STEPS, stop);
        if topics.contains(&Topic::Ip2)
            && let Some(plan) = plan.cloned().or_else(|| run.best())
        {
            let lists = Lists::of(shop, &plan);
            let conditions = Conditions::new(Times::usual(shop));
            if let Ok(replay) = replay(shop, Procedure::Ip2, &lists, &conditions, 0, &|_| None) {
                bank.add_decisions(&replay, 0);
            }
        }
        bank
    }

    /// From the steps that a run has still to take.
    pub fn of_run(mut run: Run, stop: &Stop) -> Self {
        let mut bank = Self::default();
        bank.add_steps(&mut run, &Topic::ALL, MOST_STEPS, stop);
        bank
    }

    /// From the decisions after so many.
    pub fn of_replay(replay: &Replay, made: usize) -> Self {
        let mut bank = Self::default();
        bank.add_decisions(replay, made);
        bank
    }

    pub fn is_empty(&self) -> bool {
        self.questions.is_empty()
    }

    pub(super) fn add_steps(&mut self, run: &mut Run, topics: &[Topic], most: usize, stop: &Stop) {
        for _ in 0..most {
            if run.hsp().is_finished() || stop.requested() {
                return;
            }
            run.advance();
            for &topic in topics {
                self.add(hsp::question(run, topic));
            }
        }
    }

    fn add_decisions(&mut self, replay: &Replay, made: usize) {
        for index in (made..replay.decisions.len()).take(MOST_STEPS) {
            self.add(ip2::question(replay, index));
        }
    }

    fn add(&mut self, question: Option<Question>) {
        let Some(question) = question else { return };
        let is_alike = |kept: &&Question| kept.is(question.topic, question.variety);
        if self.questions.iter().filter(is_alike).count() < MOST_OF_A_KIND
            && !self.questions.iter().any(|kept| kept.repeats(&question))
        {
            self.questions.push(question);
        }
    }
}
