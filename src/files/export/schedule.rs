//! A plan or a replay, with all that an export says of it.

use std::sync::LazyLock;
use std::time::Instant;

use super::{Excerpt, Shown};
use crate::floor::Procedure;
use crate::plan::{self, Fault, Measures, Origin, Plan, Scenario};
use crate::shop::{PerOp, Time, Value};
use crate::solve::Optimality;
use crate::study::chance::Risk;
use crate::words::count;

/// A plan, or what happened in a replay.
#[derive(Clone, Copy)]
pub struct ScheduleExport<'a> {
    pub scenario: &'a Scenario,
    pub plan: &'a Plan,
    pub made: Made<'a>,
    /// No plan has a lower value.
    pub bound: Option<Value>,
    /// For the report's simulation of risk.
    pub seed: u64,
    /// When that simulation must end, however few runs it has made.
    pub deadline: Option<Instant>,
    /// A study of risk and its conditions, for the report to show in place of its own.
    pub risk: Option<(&'a Risk, &'a str)>,
    /// A scenario is written whole, whatever this says.
    pub excerpt: &'a Excerpt,
}

#[derive(Clone, Copy)]
pub enum Made<'a> {
    Planned(&'a Origin),
    Replayed {
        procedure: Procedure,
        /// The machine time that each operation turned out to need.
        worked: &'a PerOp<Time>,
    },
}

impl<'a> ScheduleExport<'a> {
    pub fn new(scenario: &'a Scenario, plan: &'a Plan, made: Made<'a>) -> Self {
        static WHOLE: LazyLock<Excerpt> = LazyLock::new(Excerpt::default);
        Self {
            scenario,
            plan,
            made,
            bound: None,
            seed: 0,
            deadline: None,
            risk: None,
            excerpt: &WHOLE,
        }
    }

    pub fn is_plan(&self) -> bool {
        matches!(self.made, Made::Planned(_))
    }

    pub fn shown(&self) -> Shown<'a> {
        self.excerpt.of(&self.scenario.shop, self.plan)
    }

    /// "Planned by hsp: max tardiness 4, optimal; 2 of 7 jobs late."
    pub fn summary(&self) -> String {
        let shop = &self.scenario.shop;
        let measures = Measures::of(shop, self.plan);
        let how = match self.made {
            Made::Planned(origin) => format!("Planned by {origin}"),
            Made::Replayed { procedure, .. } => format!("Replayed under {}", procedure.name()),
        };
        let against_due_dates = measures.get(shop.objective);
        let value = if self.is_plan() { self.plan.value(shop) } else { against_due_dates };
        let goals = if value == against_due_dates { "" } else { " against relaxed goals" };
        let proof = match self.bound {
            Some(bound) => format!(", {}", Optimality { value, bound }.in_full()),
            None => String::new(),
        };
        let objective = shop.objective.label();
        let late = measures.late;
        let jobs = count(measures.jobs, "job");
        let worst = match self.plan.worst_delay(shop) {
            Some(delay) => format!(", by up to {}", delay.length()),
            None => String::new(),
        };
        format!("{how}: {objective} {value}{goals}{proof}; {late} of {jobs} late{worst}.")
    }

    pub(super) fn check(&self) -> Result<(), Fault> {
        match self.made {
            Made::Replayed { worked, .. } => {
                plan::check_replay(&self.scenario.shop, self.plan, worked)
            }
            Made::Planned(_) => plan::check(&self.scenario.shop, self.plan),
        }
    }
}
