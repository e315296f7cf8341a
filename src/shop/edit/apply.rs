//! Carrying out an edit.

use jiff::civil::Date;

use super::{Edit, Subject};
use crate::shop::imposed::ConstraintKey;
use crate::shop::{
    Arrivals, CentreId, Clock, Constraint, Invalid, JobId, MachineId, Need, OpId, Shop, Time, Week,
};

/// Keeps a stream of new jobs small enough to simulate.
const MOST_ARRIVALS: f64 = 10_000.0;

impl Shop {
    /// Parses and applies one edit line.
    pub fn edit(&mut self, line: &str) -> Result<(), Invalid> {
        self.apply(&Edit::parse(line, self)?)
    }

    /// A refused edit changes nothing.
    pub fn apply(&mut self, edit: &Edit) -> Result<(), Invalid> {
        match *edit {
            Edit::Due(job, due) => self.set_due(job, due)?,
            Edit::Release(job, release) => self.set_release(job, release)?,
            Edit::Weight(job, weight) => self.job_mut(job).weight = weight,
            Edit::Time(op, time) => self.set_expected(op, time)?,
            Edit::Option(op, resource, time) => self.set_option(op, resource, time)?,
            Edit::Setup(op, setup) => self.set_setup(op, setup)?,
            Edit::Family(op, ref family) => self.set_family(op, family.clone())?,
            Edit::JobFamily(job, ref family) => self.set_job_family(job, family.as_ref())?,
            Edit::Changeover(ref rule, time) => self.set_changeover(rule, time)?,
            Edit::Mounted(machine, ref family) => self.mount(machine, family.clone())?,
            Edit::Wait(op, wait) => self.change_op(op, |operation| operation.wait = wait)?,
            Edit::Need(need) => self.add_needs(&[need]).map_err(|(_, why)| why)?,
            Edit::DropNeed(op, needed) => self.drop_need(op, needed)?,
            Edit::Quantity(job, quantity) => self.job_mut(job).quantity = quantity,
            Edit::Split(job, portion) => _ = self.split(job, portion)?,
            Edit::Centre(ref name, ref members) => self.set_centre(name, members)?,
            Edit::OnCentre(centre, ref edit) => self.apply_to_members(centre, edit)?,
            Edit::Add(ref spec) | Edit::Repeat(_, ref spec) => _ = self.add_job(spec)?,
            Edit::Remove(job) => self.remove_jobs(&[job].into()),
            Edit::Machine(ref name) => _ = self.add_machine(name)?,
            Edit::Objective(objective) => self.objective = objective,
            Edit::Impose(constraint) => {
                self.impose(constraint)?;
                self.thaw_for(constraint);
            }
            Edit::Lift(constraint) => self.lift_imposed(constraint)?,
            Edit::Free(subject) => self.free(subject),
            Edit::Freeze(until, ref work) => self.freeze(until, work)?,
            Edit::Frozen(frozen) => self.add_frozen(frozen)?,
            Edit::Thaw(thaw) => self.thaw(thaw)?,
            Edit::Now(now) => self.set_now(now)?,
            Edit::Progress(op, record) => self.set_record(op, record)?,
            Edit::Shifts(machine, ref week) => self.set_shifts(machine, week.clone())?,
            Edit::Holiday(date) => self.add_holiday(date)?,
            Edit::Workday(date) => self.remove_holiday(date)?,
            Edit::Vary(scope, Some(law)) => _ = self.variability.distributions.insert(scope, law),
            Edit::Vary(scope, None) => _ = self.variability.distributions.remove(&scope),
            Edit::Arrivals(arrivals) => self.set_arrivals(arrivals)?,
        }
        Ok(())
    }

    /// Members differ only in what there is to lift, so it is refused only if all refuse it.
    fn apply_to_members(&mut self, centre: CentreId, edit: &Edit) -> Result<(), Invalid> {
        let members = self.centre(centre).members.clone();
        let outcomes: Vec<_> =
            members.into_iter().map(|m| self.apply(&edit.on_machine(m))).collect();
        outcomes.into_iter().reduce(Result::or).unwrap_or(Ok(()))
    }

    /// A job that loses its due date loses its goal too.
    fn set_due(&mut self, job: JobId, due: Option<Time>) -> Result<(), Invalid> {
        self.check_due(due)?;
        self.job_mut(job).due = due;
        if due.is_none() {
            self.lift_all_on(ConstraintKey::Job(job));
        }
        Ok(())
    }

    fn set_release(&mut self, job: JobId, release: Time) -> Result<(), Invalid> {
        self.check_time("the release", release)?;
        self.job_mut(job).release = release;
        Ok(())
    }

    /// With `None`, all the operation's needs.
    fn drop_need(&mut self, op: OpId, needed: Option<OpId>) -> Result<(), Invalid> {
        let is_meant = |&it: &OpId| needed.is_none_or(|needed| it == needed);
        let dropped: Vec<_> = self.needed_by(op).filter(is_meant).collect();
        if dropped.is_empty() {
            return Err(Invalid::new(format!("{} has no such need", self.op_name(op))));
        }
        for needed in dropped {
            self.remove_need(Need { op, needed });
        }
        Ok(())
    }

    fn lift_imposed(&mut self, constraint: Constraint) -> Result<(), Invalid> {
        if !self.imposed.contains(constraint) {
            let line = Edit::Impose(constraint).line(self);
            return Err(Invalid::new(format!("\"{line}\" is not imposed")));
        }
        self.lift_these(&[constraint]);
        Ok(())
    }

    fn free(&mut self, subject: Subject) {
        match subject {
            Subject::All => _ = self.lift(|_| true),
            Subject::Op(op) => {
                self.lift_all_on(ConstraintKey::Op(op));
                self.thaw_if_frozen(op);
            }
            Subject::Job(job) => {
                self.lift_all_on(ConstraintKey::Job(job));
                for op in self.job(job).ops.clone() {
                    self.free(Subject::Op(op));
                }
            }
            Subject::Machine(machine) => {
                self.lift_all_on(ConstraintKey::Machine(machine));
                self.thaw_if(|frozen| frozen.machine == machine);
            }
        }
    }

    fn lift_all_on(&mut self, key: ConstraintKey) {
        self.lift_these(&self.imposed.on_any([key]));
    }

    /// With no machine, the shop's.
    fn set_shifts(
        &mut self,
        machine: Option<MachineId>,
        week: Option<Week>,
    ) -> Result<(), Invalid> {
        self.require_clock("shifts")?;
        match machine {
            Some(machine) => self.machine_mut(machine).shifts = week,
            None => self.shifts = week,
        }
        Ok(())
    }

    fn add_holiday(&mut self, date: Date) -> Result<(), Invalid> {
        let midnight = self.require_clock("holidays")?.midnight(date);
        self.check_time("the holiday", midnight.abs())?;
        self.holidays.insert(date);
        Ok(())
    }

    fn remove_holiday(&mut self, date: Date) -> Result<(), Invalid> {
        if !self.holidays.remove(&date) {
            return Err(Invalid::new(format!("{date} is not a holiday")));
        }
        Ok(())
    }

    fn set_arrivals(&mut self, arrivals: Option<Arrivals>) -> Result<(), Invalid> {
        if let Some(Arrivals { jobs, period }) = arrivals {
            self.check_time("the period", period)?;
            if period == Time::ZERO || !(0.0..=MOST_ARRIVALS).contains(&jobs) {
                return Err(Invalid::new(format!(
                    "arrivals need from 0 to {MOST_ARRIVALS} jobs, and a period above 0"
                )));
            }
        }
        self.variability.arrivals = arrivals;
        Ok(())
    }

    pub(super) fn require_clock(&self, what: &str) -> Result<Clock, Invalid> {
        self.clock().ok_or_else(|| {
            Invalid::new(format!("{what} need a shop with a start date; open it with --start"))
        })
    }
}
