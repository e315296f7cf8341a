//! Reading saved plans.

use std::collections::HashSet;
use std::sync::Arc;

use super::{Result, ScenarioReader};
use crate::files::scenario::layout::{RawPlan, RawPlannedJob, RawPlannedStep};
use crate::plan::{NamedPlan, Origin, PlannedJob, PlannedStep};
use crate::shop::{Invalid, Time};
use crate::words::printable;

/// Plans run past the limit on any one time, since their operations add up.
const LATEST_PLANNED: f64 = 1e12;

impl ScenarioReader<'_> {
    pub fn plans(&self, plans: &[RawPlan]) -> Result<Vec<NamedPlan>> {
        let mut names = HashSet::new();
        let mut all = Vec::new();
        for written in plans {
            let plan = self.plan(written)?;
            if !names.insert(plan.name.clone()) {
                let why = format!("there is already a plan {}", plan.name);
                return Err(self.error(written.name, why));
            }
            all.push(plan);
        }
        Ok(all)
    }

    /// A plan may predate edits to the shop, so it is not held against the shop here.
    pub fn plan(&self, plan: &RawPlan) -> Result<NamedPlan> {
        let name = self.take(&"a plan's name", plan.name, label_of)?;
        let place = format!("plan {name}");
        let method = self.optional(&place, plan.method, label_of)?;
        Ok(NamedPlan {
            name: name.to_string(),
            origin: method.map_or(Origin::Hand, |name| Origin::named(&name)),
            overtime: self.optional(&place, plan.overtime, planned_time)?.unwrap_or_default(),
            overlap: self.optional(&place, plan.overlap, planned_time)?.unwrap_or_default(),
            jobs: self.planned_jobs(&place, &plan.jobs)?.into(),
        })
    }

    fn planned_jobs(&self, plan: &str, jobs: &[RawPlannedJob]) -> Result<Vec<PlannedJob>> {
        let mut seen = HashSet::new();
        let mut all = Vec::new();
        for job in jobs {
            let name = self.take(&plan, job.job, label_of)?;
            let place = format!("{plan}, job {name}");
            if !seen.insert(name.clone()) {
                return Err(self.error(job.job, format!("{place}: it is in the plan twice")));
            }
            let steps = job.steps.iter().map(|step| self.planned_step(&place, step));
            all.push(PlannedJob { name, steps: steps.collect::<Result<_>>()? });
        }
        Ok(all)
    }

    fn planned_step(&self, place: &str, step: &RawPlannedStep) -> Result<PlannedStep> {
        let &RawPlannedStep(machine, start, end, turn) = step;
        Ok(PlannedStep {
            machine: self.take(&place, machine, label_of)?,
            start: self.take(&place, start, planned_time)?,
            end: self.take(&place, end, planned_time)?,
            turn: self.optional(&place, turn, turn_of)?.unwrap_or_default(),
        })
    }
}

fn planned_time(text: &str) -> Result<Time, Invalid> {
    if let Ok(units @ 0.0..=LATEST_PLANNED) = text.parse() {
        return Ok(Time::nearest(units));
    }
    let time = text.parse()?;
    if time < Time::ZERO {
        return Err(Invalid::new(format!("{time} is negative")));
    }
    Ok(time)
}

fn turn_of(text: &str) -> Result<u32, Invalid> {
    text.parse().map_err(|_| Invalid::new(format!("a turn is a whole number from 0, not {text}")))
}

fn label_of(text: &str) -> Result<Arc<str>, Invalid> {
    Ok(printable(text).into())
}
