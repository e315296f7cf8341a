//! Reading what the steps say has happened on the floor.

use std::collections::BTreeMap;

use super::{Result, ScenarioReader};
use crate::files::scenario::layout::{RawScenario, RawStep};
use crate::shop::{Clock, Invalid, MachineId, OpId, PerOp, Progress, Resource, Shop};

impl ScenarioReader<'_> {
    /// The shop has the file's jobs, and no others.
    pub fn progress(&self, file: &RawScenario, shop: &mut Shop) -> Result<()> {
        let steps: PerOp<_> = file.jobs.iter().flat_map(|job| &job.route).collect();
        let mut all = BTreeMap::new();
        for (op, step) in steps.iter_enumerated() {
            if let Some(record) = self.record(shop, op, step)? {
                all.insert(op, record);
            }
        }
        shop.set_progress(all).map_err(|(op, why)| {
            let job = &file.jobs[shop.op(op).job.index()];
            self.error(steps[op].anchor().unwrap_or(job.name), why)
        })
    }

    fn record(&self, shop: &Shop, op: OpId, step: &RawStep) -> Result<Option<Progress>> {
        let place = format_args!("job {}, step {}", shop.job_of(op).name, shop.step(op));
        let fault = |at, why| self.error(at, format!("{place}: {why}"));
        let Some(started) = step.started else {
            return match (step.finished, step.on) {
                (Some(finished), _) => Err(fault(finished, "\"finished\" needs \"started\"")),
                (None, Some(on)) => Err(fault(on, "\"on\" needs \"started\"")),
                (None, None) => Ok(None),
            };
        };
        let opening = |text: &str| self.moment(text, Clock::opening);
        let closing = |text: &str| self.moment(text, Clock::closing);
        let start = self.take(&format_args!("{place}, started"), started, opening)?;
        let end = self.optional(&format_args!("{place}, finished"), step.finished, closing)?;
        let on =
            self.optional(&format_args!("{place}, on"), step.on, |name| machine(shop, name))?;
        let Some(machine) = on.or_else(|| shop.sole_machine(op)) else {
            return Err(fault(started, "it has a choice of machines, so \"started\" needs \"on\""));
        };
        Ok(Some(Progress { machine, start, end }))
    }
}

fn machine(shop: &Shop, name: &str) -> Result<MachineId, Invalid> {
    match shop.find_resource(name)? {
        Resource::Machine(machine) => Ok(machine),
        Resource::Centre(_) => {
            Err(Invalid::new(format!("{name} is a centre; name one of its machines")))
        }
    }
}
