//! Reading jobs, their steps, and what has happened to them.

use std::collections::BTreeMap;

use super::values::text_of;
use super::{Reader, Result};
use crate::files::scenario::layout::{self, File};
use crate::shop::{Clock, Invalid, JobSpec, OptionSpec, PerOp, Progress, Shop, StepSpec};
use crate::words::suggestion;

impl Reader<'_> {
    /// Where the machines are listed, a route may name no other: that would be a typing mistake.
    pub fn job(
        &self,
        job: &layout::Job,
        shop: &Shop,
        machines_are_listed: bool,
    ) -> Result<JobSpec> {
        let name = self.take(&"a job's name", job.name, text_of)?;
        let checked = |time| shop.check_time("it", time).map(|()| time);
        let opening = |text: &str| checked(self.moment(text, Clock::opening)?);
        let length = |text: &str| checked(text.parse()?);
        let machine = |machine: &str| {
            if machines_are_listed && shop.machine_named(machine).is_none() {
                let hint = suggestion(machine, shop.machines().iter().map(|m| &*m.name));
                return Err(Invalid::new(format!("{machine} is not among the machines{hint}")));
            }
            text_of(machine)
        };
        let route = job.route.iter().zip(1..).map(|(step, n)| {
            let place = format_args!("job {name}, step {n}");
            let machine = self.take(&place, step.machine, machine)?;
            let expected = self.take(&format_args!("{place}, duration"), step.duration, length)?;
            Ok(StepSpec {
                options: vec![OptionSpec { machine, expected }],
                actual: self.optional(&format_args!("{place}, actual"), step.actual, length)?,
            })
        });
        let place = |field| format!("job {name}, {field}");
        Ok(JobSpec {
            release: self.optional(&place("release"), job.release, opening)?.unwrap_or_default(),
            due: self.optional(&place("due"), job.due, |due| self.moment(due, Clock::closing))?,
            weight: self.optional(&place("weight"), job.weight, str::parse)?.unwrap_or_default(),
            known: self.optional(&place("known"), job.known, opening)?.unwrap_or_default(),
            route: route.collect::<Result<_>>()?,
            name,
        })
    }

    pub fn progress(&self, file: &File, shop: &mut Shop) -> Result<()> {
        let steps: PerOp<_> = file.jobs.iter().flat_map(|job| &job.route).collect();
        let mut all = BTreeMap::new();
        for (op, step) in steps.iter_enumerated() {
            let place = format_args!("job {}, step {}", shop.job_of(op).name, shop.step(op));
            let moment = |field, raw, edge| {
                self.optional(&format_args!("{place}, {field}"), raw, |t| self.moment(t, edge))
            };
            let end = moment("finished", step.finished, Clock::closing as fn(_, _) -> _)?;
            if let Some(start) = moment("started", step.started, Clock::opening)? {
                all.insert(op, Progress { machine: shop.first_machine(op), start, end });
            } else if let Some(finished) = step.finished {
                return Err(
                    self.error(finished, format!("{place}: \"finished\" needs \"started\""))
                );
            }
        }
        shop.set_progress(all).map_err(|(op, why)| self.error(steps[op].machine, why))
    }
}
