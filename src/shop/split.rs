//! Splitting a lot in two.

use std::collections::BTreeSet;
use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use super::imposed::ConstraintKey;
use super::needs::check_need_count;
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
        if open.is_empty() {
            let name = &self.job(job).name;
            return Err(Invalid::new(format!("every step of job {name} has started")));
        }
        let spec = self.spec_of_part(job, &open, share)?;
        let pieces_left = self.pieces_in(job, 1.0 - share)?;
        let needs = self.needs_of_part(&open);
        check_need_count(self.needs().len() + needs.len())?;

        let part = self.change_route(job, |shop| {
            open.iter().try_for_each(|&op| shop.scale(op, 1.0 - share))?;
            shop.add_job(&spec)
        })?;
        let lot_left = self.part_of_lot(job, 1.0 - share);
        let kept = self.job_mut(job);
        kept.quantity = pieces_left;
        kept.lot = Some(lot_left);
        // They mirror needs that make no cycle.
        for need in needs {
            self.insert_need(need);
        }
        self.inherit(&open, part);
        Ok(part)
    }

    /// The new job: this share of the job's `open` steps, which are its last.
    fn spec_of_part(&self, job: JobId, open: &[OpId], share: f64) -> Result<JobSpec, Invalid> {
        let mut spec = JobSpec {
            name: self.part_name(job),
            quantity: self.pieces_in(job, share)?,
            lot: Some(self.part_of_lot(job, share)),
            ..self.spec(job)
        };
        spec.route.drain(..spec.route.len() - open.len());
        for (&op, step) in open.iter().zip(&mut spec.route) {
            for (part, option) in step.options.iter_mut().zip(self.op(op).options.iter()) {
                part.expected = self.run_time(option, share);
            }
            step.actual = self.actual_time(op, share);
        }
        Ok(spec)
    }

    fn pieces_in(&self, job: JobId, share: f64) -> Result<Option<Quantity>, Invalid> {
        let Some(whole) = self.job(job).quantity else { return Ok(None) };
        Quantity::from_f64(whole.to_f64() * share).map(Some)
    }

    fn scale(&mut self, op: OpId, share: f64) -> Result<(), Invalid> {
        let scaled =
            |option: &StepOption| StepOption { expected: self.run_time(option, share), ..*option };
        let options = self.op(op).options.iter().map(scaled).collect();
        let actual = self.actual_time(op, share);
        self.change_op(op, |operation| {
            operation.options = options;
            operation.actual = actual;
        })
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

    /// Those of a part that is about to be made of these steps.
    fn needs_of_part(&self, open: &[OpId]) -> BTreeSet<Need> {
        let start = self.ops().next_key();
        let in_part = |op| copy_in_part(open, start, op);
        let mut needs = BTreeSet::new();
        for &op in open {
            let own = self.needed_by(op).map(|needed| Need { op, needed });
            let of_others = self.needing(op).map(|other| Need { op: other, needed: op });
            let copy = |need: Need| Need { op: in_part(need.op), needed: in_part(need.needed) };
            needs.extend(own.chain(of_others).map(copy));
        }
        needs.extend(self.previous(open[0]).map(|needed| Need { op: start, needed }));
        needs
    }

    /// Gives the new part the constraints and variability of the steps that it came from.
    fn inherit(&mut self, open: &[OpId], part: JobId) {
        let start = self.job(part).ops.start;
        let in_part = |op| copy_in_part(open, start, op);
        let goal = ConstraintKey::Job(self.op(open[0]).job);
        for constraint in
            self.imposed.on_any(open.iter().copied().map(ConstraintKey::Op).chain([goal]))
        {
            let is_shared = match constraint {
                // Two parts cannot both start at one pin, and overtime was granted once.
                Constraint::Pin(..) | Constraint::Overtime(..) => false,
                Constraint::Overlap(op, _) => op != open[0],
                _ => true,
            };
            let copy = constraint.renumbered(|op| Some(in_part(op)), |_| Some(part), Some);
            if is_shared && let Some(copy) = copy {
                Arc::make_mut(&mut self.imposed).push(copy);
            }
        }
        for &op in open {
            if let Some(&law) = self.variability.distributions.get(&Scope::Op(op)) {
                self.variability.distributions.insert(Scope::Op(in_part(op)), law);
            }
        }
    }
}

/// What an open step becomes in a part whose route begins at `start`. Any other stays as it is.
fn copy_in_part(open: &[OpId], start: OpId, op: OpId) -> OpId {
    open.binary_search(&op).map_or(op, |step| OpId::new(start.index() + step))
}
