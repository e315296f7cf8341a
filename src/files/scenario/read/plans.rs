//! Reading saved plans.

use std::collections::HashSet;
use std::sync::Arc;

use super::{Reader, Result};
use crate::files::scenario::layout;
use crate::plan::Origin;
use crate::plan::{NamedPlan, PlannedJob, PlannedStep};
use crate::shop::{Invalid, Time};
use crate::words::printable;

/// Plans run past the limit on any one time, since their operations add up.
const LATEST_PLANNED: f64 = 1e12;

impl Reader<'_> {
    pub fn plans(&self, plans: &[layout::Plan]) -> Result<Vec<NamedPlan>> {
        let mut names = HashSet::new();
        let read = |written| match self.plan(written)? {
            plan if names.insert(plan.name.clone()) => Ok(plan),
            plan => Err(self.error(written.name, format!("there is already a plan {}", plan.name))),
        };
        plans.iter().map(read).collect()
    }

    /// A plan may predate edits to the shop, so it is not held against the shop here.
    pub fn plan(&self, plan: &layout::Plan) -> Result<NamedPlan> {
        let name = self.take(&"a plan's name", plan.name, label_of)?;
        let place = format!("plan {name}");
        let mut seen = HashSet::new();
        let jobs = plan.jobs.iter().map(|job| {
            let name = self.take(&place, job.job, label_of)?;
            let place = format!("{place}, job {name}");
            if !seen.insert(name.clone()) {
                return Err(self.error(job.job, format!("{place}: it is in the plan twice")));
            }
            let steps = job.steps.iter().map(|&layout::PlannedStep(machine, start, end, turn)| {
                Ok(PlannedStep {
                    machine: self.take(&place, machine, label_of)?,
                    start: self.take(&place, start, planned_time)?,
                    end: self.take(&place, end, planned_time)?,
                    turn: self.optional(&place, turn, turn_of)?.unwrap_or_default(),
                })
            });
            Ok(PlannedJob { name, steps: steps.collect::<Result<_>>()? })
        });
        let method = self.optional(&place, plan.method, label_of)?;
        Ok(NamedPlan {
            name: name.to_string(),
            origin: method.map_or(Origin::Hand, |name| Origin::named(&name)),
            overtime: self.optional(&place, plan.overtime, planned_time)?.unwrap_or_default(),
            overlap: self.optional(&place, plan.overlap, planned_time)?.unwrap_or_default(),
            jobs: jobs.collect::<Result<_>>()?,
        })
    }
}

fn planned_time(text: &str) -> Result<Time, Invalid> {
    match text.parse::<f64>() {
        Ok(units) if (0.0..=LATEST_PLANNED).contains(&units) => Ok(Time::nearest(units)),
        _ => match text.parse()? {
            time if time < Time::ZERO => Err(Invalid::new(format!("{time} is negative"))),
            time => Ok(time),
        },
    }
}

fn turn_of(text: &str) -> Result<u32, Invalid> {
    text.parse().map_err(|_| Invalid::new(format!("a turn is a whole number from 0, not {text}")))
}

fn label_of(text: &str) -> Result<Arc<str>, Invalid> {
    Ok(printable(text).into())
}
