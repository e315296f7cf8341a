//! Splitting a lot in two.

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use super::{
    Constraint, Invalid, JobId, JobSpec, Lot, Need, OpId, Quantity, Resource, Scope, Share, Shop,
    StepOption, Time,
};

/// The part of a lot that becomes a new job.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Portion {
    Pieces(Quantity),
    Percent(f64),
}

impl FromStr for Portion {
    type Err = Invalid;

    fn from_str(text: &str) -> Result<Self, Invalid> {
        let Some(share) = text.strip_suffix('%') else { return text.parse().map(Self::Pieces) };
        match share.parse() {
            Ok(percent) if percent > 0.0 && percent < 100.0 => Ok(Self::Percent(percent)),
            _ => Err(Invalid::new(format!("\"{text}\" is not a share between 0% and 100%"))),
        }
    }
}

impl fmt::Display for Portion {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Pieces(pieces) => pieces.fmt(f),
            Self::Percent(percent) => write!(f, "{percent}%"),
        }
    }
}

impl Shop {
    /// The name that the next part split off a job gets: `3-2`, then `3-3`.
    pub fn part_name(&self, job: JobId) -> String {
        let mut names = (2..).map(|number| format!("{}-{number}", self.job(job).name));
        names.find(|name| self.job_named(name).is_none()).unwrap_or_default()
    }

    /// Makes a new job of part of the steps that have not started. It follows those that have,
    /// which stay whole. A refusal changes nothing.
    pub fn split(&mut self, job: JobId, portion: Portion) -> Result<JobId, Invalid> {
        let share = self.share_of(job, portion)?;
        let open: Vec<_> =
            self.job(job).ops.clone().filter(|op| !self.progress().contains_key(op)).collect();
        let Some(&first) = open.first() else {
            return Err(Invalid::new(format!(
                "every step of job {} has started",
                self.job(job).name
            )));
        };
        let mut shop = self.clone();
        let mut spec = JobSpec { name: self.part_name(job), ..self.spec(job) };
        spec.route.drain(..self.step(first) - 1);
        for (&op, step) in open.iter().zip(&mut spec.route) {
            let whole = self.op(op);
            for (part, option) in step.options.iter_mut().zip(whole.options.iter()) {
                part.expected = self.run_time(option, share);
            }
            step.actual = self.actual_time(op, share);
            let rest = whole.options.iter().map(|option| StepOption {
                expected: self.run_time(option, 1.0 - share),
                ..*option
            });
            shop.change_op(op, |kept| {
                kept.options = rest.collect();
                kept.actual = self.actual_time(op, 1.0 - share);
            })?;
        }
        if let Some(whole) = spec.quantity {
            spec.quantity = Some(Quantity::from_f64(whole.to_f64() * share)?);
            Arc::make_mut(&mut shop.jobs)[job].quantity =
                Some(Quantity::from_f64(whole.to_f64() * (1.0 - share))?);
        }
        spec.lot = Some(self.part_of_lot(job, share));
        Arc::make_mut(&mut shop.jobs)[job].lot = Some(self.part_of_lot(job, 1.0 - share));
        let part = shop.add_job(&spec)?;
        shop.inherit(self, &open, part)?;
        *self = shop;
        Ok(part)
    }

    /// The job may itself be a part.
    fn part_of_lot(&self, job: JobId, share: f64) -> Lot {
        let job = self.job(job);
        let name = job.lot.as_ref().map_or(&job.name, |lot| &lot.name).clone();
        let whole = job.lot.as_ref().map_or(1.0, |lot| lot.share.to_f64());
        Lot { name, share: Share::nearest(whole * share) }
    }

    fn share_of(&self, job: JobId, portion: Portion) -> Result<f64, Invalid> {
        let name = &self.job(job).name;
        match (portion, self.job(job).quantity) {
            (Portion::Percent(percent), _) => Ok(percent / 100.0),
            (Portion::Pieces(pieces), Some(whole)) if pieces < whole => {
                Ok(pieces.to_f64() / whole.to_f64())
            }
            (Portion::Pieces(pieces), Some(whole)) => Err(Invalid::new(format!(
                "job {name} has only {whole} pieces; a part of {pieces} would leave none"
            ))),
            (Portion::Pieces(_), None) => Err(Invalid::new(format!(
                "job {name} has no quantity; give a share such as 50%, or set one with quantity JOB NUMBER"
            ))),
        }
    }

    /// A vendor or a drying floor takes as long for part of a lot as for all of it.
    pub fn is_lead_time(&self, resource: Resource) -> bool {
        resource.machine().is_some_and(|machine| self.machine(machine).is_unlimited)
    }

    fn run_time(&self, option: &StepOption, share: f64) -> Time {
        if self.is_lead_time(option.resource) {
            return option.expected;
        }
        Time::nearest(option.expected.to_f64() * share)
    }

    /// The recorded time holds the setup, which does not divide.
    fn actual_time(&self, op: OpId, share: f64) -> Option<Time> {
        let operation = self.op(op);
        let actual = operation.actual?;
        let usual = operation.options.first()?;
        let setup = (operation.time_on(usual) - usual.expected).min(actual);
        Some(setup + self.run_time(&StepOption { expected: actual - setup, ..*usual }, share))
    }

    /// Gives the new part the needs, constraints and variability of the steps that it came from.
    fn inherit(&mut self, before: &Self, open: &[OpId], part: JobId) -> Result<(), Invalid> {
        let job = before.op(open[0]).job;
        let parts = self.job(part).ops.clone();
        let twin =
            |op: OpId| open.binary_search(&op).ok().and_then(|index| parts.clone().nth(index));
        let or_twin = |op| twin(op).unwrap_or(op);

        let shared = before
            .needs()
            .iter()
            .map(|need| Need { op: or_twin(need.op), needed: or_twin(need.needed) });
        let done = before.previous(open[0]).map(|needed| Need { op: parts.start, needed });
        self.add_needs(&shared.chain(done).collect::<Vec<_>>()).map_err(|(_, why)| why)?;

        for &constraint in before.constraints() {
            let is_shared = match constraint {
                // Two parts cannot both start at one pin, and overtime was granted once.
                Constraint::Pin(..) | Constraint::Overtime(..) => false,
                Constraint::Overlap(op, _) if op == open[0] => false,
                _ => constraint.job() == Some(job) || constraint.ops().any(|op| twin(op).is_some()),
            };
            let copy = constraint.renumbered(|op| Some(or_twin(op)), |_| Some(part), Some);
            if is_shared && let Some(copy) = copy {
                self.impose(copy)?;
            }
        }
        for &op in open {
            if let Some(&law) = before.variability.distributions.get(&Scope::Op(op)) {
                self.variability.distributions.insert(Scope::Op(or_twin(op)), law);
            }
        }
        Ok(())
    }
}
