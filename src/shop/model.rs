//! The shop: its data, and the changes that keep that data valid.

use std::collections::BTreeSet;
use std::sync::Arc;

use jiff::civil::Date;

use super::changeover::{FamilyUses, RuleBook, Rules, check_family};
use super::freeze::Freeze;
use super::imposed::Imposed;
use super::indexed::{Indexed, Tally};
use super::job_index::JobIndex;
use super::names::Names;
use super::needs::Needs;
use super::options::check_option_count;
use super::progress::Records;
use super::{
    Calendar, Centre, CentreId, Clock, Family, IdRange, Job, JobId, JobSpec, MachineId, Objective,
    OpId, Operation, OptionSpec, PerCentre, PerJob, PerMachine, PerOp, Resource, StepOption,
    StepSpec, Time, Variability, Week,
};
use crate::words;

pub const MAX_OPERATIONS: usize = 1_000_000;
/// About 114 years. Calendars hold every shift up to their last exception.
const DATED_LIMIT: Time = Time::units(1_000_000);
/// All work together may be this many times the limit on one time, so that no sum overflows.
const WORK_LIMITS: i64 = 10;

/// Why a value or a change was refused. The caller adds where it came from.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Invalid(String);

impl Invalid {
    pub fn new(why: impl AsRef<str>) -> Self {
        Self(words::printable(why.as_ref()))
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Machine {
    pub name: Arc<str>,
    /// Its own hours, in place of the shop's.
    pub shifts: Option<Week>,
    pub centre: Option<CentreId>,
    /// Whether it is an unlimited centre: a vendor or a drying floor, with hours but no queue.
    pub is_unlimited: bool,
    /// What a `mounted` line said, which may be no family. See [`Shop::mounted`].
    pub mounted: Option<Option<Family>>,
}

/// Always valid. The large parts are shared between clones, so undo can keep whole states.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Shop {
    pub name: String,
    pub objective: Objective,
    pub(super) machines: Arc<PerMachine<Machine>>,
    pub(super) jobs: Arc<PerJob<Job>>,
    pub(super) ops: Arc<PerOp<Operation>>,
    pub(super) centres: Arc<PerCentre<Centre>>,
    pub(super) resource_ids: Arc<Names<Resource>>,
    pub(super) job_ids: Arc<Names<JobId>>,
    pub(super) job_index: Arc<Indexed<(), JobIndex>>,
    pub(super) total_work: Time,
    pub(super) changeover_rules: Arc<RuleBook>,
    pub(super) changeover_times: Arc<Tally<Time>>,
    pub(super) families: Arc<FamilyUses>,
    pub(super) needs: Arc<Needs>,
    pub(super) imposed: Arc<Imposed>,
    pub(super) freeze: Arc<Freeze>,
    pub(super) variability: Variability,
    clock: Option<Clock>,
    pub(super) shifts: Option<Week>,
    pub(super) holidays: BTreeSet<Date>,
    pub(super) now: Time,
    pub(super) progress: Arc<Records>,
}

impl Shop {
    /// An empty shop; with a clock, a dated one.
    pub fn new(name: &str, clock: Option<Clock>) -> Self {
        Self { name: words::printable(name), clock, ..Self::default() }
    }

    pub fn machines(&self) -> &PerMachine<Machine> {
        &self.machines
    }

    pub fn jobs(&self) -> &PerJob<Job> {
        &self.jobs
    }

    pub fn ops(&self) -> &PerOp<Operation> {
        &self.ops
    }

    pub fn machine(&self, machine: MachineId) -> &Machine {
        &self.machines[machine]
    }

    pub fn job(&self, job: JobId) -> &Job {
        &self.jobs[job]
    }

    pub fn op(&self, op: OpId) -> &Operation {
        &self.ops[op]
    }

    pub(super) fn machine_mut(&mut self, machine: MachineId) -> &mut Machine {
        &mut Arc::make_mut(&mut self.machines)[machine]
    }

    pub(super) fn job_mut(&mut self, job: JobId) -> &mut Job {
        &mut Arc::make_mut(&mut self.jobs)[job]
    }

    pub fn job_of(&self, op: OpId) -> &Job {
        self.job(self.op(op).job)
    }

    /// The operation's place in its route, counted from 1.
    pub fn step(&self, op: OpId) -> usize {
        op.index() - self.job_of(op).ops.start.index() + 1
    }

    /// The job's operation at a step counted from 1.
    pub fn op_at(&self, job: JobId, step: usize) -> Option<OpId> {
        self.job(job).ops.clone().nth(step.checked_sub(1)?)
    }

    pub fn previous(&self, op: OpId) -> Option<OpId> {
        self.job_of(op).ops.before(op)
    }

    pub fn next(&self, op: OpId) -> Option<OpId> {
        self.job_of(op).ops.after(op)
    }

    /// When a job is complete whose last step ends then.
    pub fn completion(&self, job: JobId, last_end: Time) -> Time {
        last_end + self.op(self.job(job).last_op()).wait
    }

    /// The job's expected time in all, with each step where it is quickest.
    pub fn work(&self, job: JobId) -> Time {
        self.ops[self.job(job).ops.span()].iter().map(Operation::expected).sum()
    }

    pub fn job_named(&self, name: &str) -> Option<JobId> {
        self.job_ids.exact(name)
    }

    pub fn machine_named(&self, name: &str) -> Option<MachineId> {
        self.resource_named(name)?.machine()
    }

    /// The operation of this shop with the job name and step that `op` has in `other`.
    pub fn counterpart(&self, other: &Self, op: OpId) -> Option<OpId> {
        self.op_at(self.job_named(&other.job_of(op).name)?, other.step(op))
    }

    /// Whether a plan made now covers the job.
    pub fn is_known(&self, job: JobId) -> bool {
        self.job(job).known <= self.now
    }

    pub fn variability(&self) -> &Variability {
        &self.variability
    }

    pub fn clock(&self) -> Option<Clock> {
        self.clock
    }

    /// The hours of every machine that has none of its own.
    pub fn shifts(&self) -> Option<&Week> {
        self.shifts.as_ref()
    }

    pub fn shifts_of(&self, machine: MachineId) -> Option<&Week> {
        self.machine(machine).shifts.as_ref().or(self.shifts())
    }

    pub fn holidays(&self) -> &BTreeSet<Date> {
        &self.holidays
    }

    /// Built on each call: keep it across a loop.
    pub fn calendar(&self, machine: MachineId) -> Calendar {
        Calendar::of(self, machine)
    }

    pub fn calendars(&self) -> PerMachine<Calendar> {
        self.machines.keys().map(|machine| self.calendar(machine)).collect()
    }

    /// The job as [`Shop::add_job`] would take it.
    pub fn spec(&self, job: JobId) -> JobSpec {
        let Job { name, release, due, weight, known, quantity, lot, details, ops } =
            self.job(job).clone();
        let option = |option: &StepOption| OptionSpec {
            machine: self.resource_name(option.resource).to_string(),
            expected: option.expected,
            setup: option.setup,
        };
        let route = self.ops[ops.span()].iter().map(|op| StepSpec {
            options: op.options.iter().map(option).collect(),
            actual: op.actual,
            family: op.family.clone(),
            wait: op.wait,
            number: op.number.clone(),
            done: op.done,
            details: op.details.clone(),
        });
        JobSpec {
            name: name.to_string(),
            release,
            due,
            weight,
            known,
            quantity,
            lot,
            details,
            route: route.collect(),
        }
    }

    #[cfg(test)]
    pub fn with_actual(&self, op: OpId, actual: Time) -> Self {
        let mut shop = self.clone();
        Arc::make_mut(&mut shop.ops)[op].actual = Some(actual);
        shop
    }

    /// Finds the machine of that name, or adds it.
    pub fn add_machine(&mut self, name: &str) -> Result<MachineId, Invalid> {
        if let Some(machine) = self.machine_named(name) {
            return Ok(machine);
        }
        check_name("machine", name)?;
        if self.resource_named(name).is_some() {
            return Err(Invalid::new(format!("{name} is a centre")));
        }
        let name: Arc<str> = name.into();
        let id = self.machines.next_key();
        Arc::make_mut(&mut self.resource_ids).insert(name.clone(), Resource::Machine(id));
        Arc::make_mut(&mut self.machines).push(Machine {
            name,
            shifts: None,
            centre: None,
            is_unlimited: false,
            mounted: None,
        });
        Ok(id)
    }

    /// Adds a job and any machines that it is the first to use. A refusal changes nothing.
    pub fn add_job(&mut self, spec: &JobSpec) -> Result<JobId, Invalid> {
        check_name("job", &spec.name)?;
        if self.job_named(&spec.name).is_some() {
            return Err(Invalid::new(format!("there is already a job {}", spec.name)));
        }
        self.total_work = self
            .check_job(spec)
            .map_err(|why| Invalid::new(format!("job {}: {why}", spec.name)))?;
        let id = self.jobs.next_key();
        let first = self.ops.len();
        for step in &spec.route {
            self.add_step(id, step)?;
        }
        let JobSpec { release, due, weight, known, quantity, .. } = *spec;
        let name: Arc<str> = spec.name.as_str().into();
        let ops = IdRange::new(first..self.ops.len());
        Arc::make_mut(&mut self.job_ids).insert(name.clone(), id);
        Arc::make_mut(&mut self.jobs).push(Job {
            name,
            release,
            due,
            weight,
            known,
            quantity,
            lot: spec.lot.clone(),
            details: spec.details.clone(),
            ops,
        });
        self.index_job(id);
        Ok(id)
    }

    fn add_step(&mut self, job: JobId, step: &StepSpec) -> Result<(), Invalid> {
        let options = step.options.iter().map(|option| self.add_option(option));
        let options = options.collect::<Result<_, _>>()?;
        self.note_family(step.family.as_ref());
        Arc::make_mut(&mut self.ops).push(Operation {
            job,
            options,
            actual: step.actual,
            family: step.family.clone(),
            wait: step.wait,
            number: step.number.clone(),
            done: step.done,
            details: step.details.clone(),
        });
        Ok(())
    }

    fn add_option(&mut self, spec: &OptionSpec) -> Result<StepOption, Invalid> {
        let resource = match self.resource_named(&spec.machine) {
            Some(resource) => resource,
            None => Resource::Machine(self.add_machine(&spec.machine)?),
        };
        Ok(StepOption { resource, expected: spec.expected, setup: spec.setup })
    }

    /// Returns the shop's total work with the job in it.
    fn check_job(&self, spec: &JobSpec) -> Result<Time, Invalid> {
        if spec.route.is_empty() {
            return Err(Invalid::new("it has no operations"));
        }
        if self.ops.len() + spec.route.len() > MAX_OPERATIONS {
            return Err(Invalid::new(format!("a shop holds at most {MAX_OPERATIONS} operations")));
        }
        self.check_time("the release", spec.release)?;
        self.check_time("the time at which it is known", spec.known)?;
        self.check_due(spec.due)?;
        spec.lot.as_ref().map_or(Ok(()), |lot| check_name("lot", &lot.name))?;
        self.check_changeover_total(self.longest_changeover(), spec.route.len())?;
        let add = |total, step| self.check_work(total + self.check_step(step)?);
        spec.route.iter().try_fold(self.total_work, add)
    }

    /// Returns the most that the step could take.
    fn check_step(&self, step: &StepSpec) -> Result<Time, Invalid> {
        check_option_count(step.options.len())?;
        let mut longest = step.actual.unwrap_or_default();
        for (index, option) in step.options.iter().enumerate() {
            check_name("machine", &option.machine)?;
            self.check_time("a duration", option.expected)?;
            self.check_time("a setup", option.setup)?;
            if step.options[..index].iter().any(|earlier| earlier.machine == option.machine) {
                return Err(Invalid::new(format!("a step names {} twice", option.machine)));
            }
            longest = longest.max(option.setup + option.expected);
        }
        self.check_time("an actual time", step.actual.unwrap_or_default())?;
        self.check_time("a wait", step.wait)?;
        self.check_time("the time spent", step.done.spent)?;
        self.check_time("a setup", step.done.setup)?;
        step.family.as_deref().map_or(Ok(()), check_family)?;
        step.number.as_deref().map_or(Ok(()), |number| check_name("step", number))?;
        Ok(longest + step.wait)
    }

    /// About how many bytes it holds in large parts that `other` does not share.
    pub fn bytes_apart_from(&self, other: &Self) -> usize {
        fn apart<T>(own: &Arc<T>, other: &Arc<T>, bytes: usize) -> usize {
            if Arc::ptr_eq(own, other) { 0 } else { bytes }
        }
        /// An estimate for an entry of a map or a set, with its share of an index.
        const ENTRY: usize = 96;
        let rules: usize = self.changeover_rules.values().map(Rules::count).sum();
        apart(&self.ops, &other.ops, self.ops.len() * size_of::<Operation>())
            + apart(&self.jobs, &other.jobs, self.jobs.len() * size_of::<Job>())
            + apart(&self.machines, &other.machines, self.machines.len() * size_of::<Machine>())
            + apart(&self.centres, &other.centres, self.centres.len() * ENTRY)
            + apart(&self.job_ids, &other.job_ids, self.jobs.len() * ENTRY)
            + apart(&self.job_index, &other.job_index, self.jobs.len() * ENTRY)
            + apart(&self.resource_ids, &other.resource_ids, self.machines.len() * ENTRY)
            + apart(&self.changeover_rules, &other.changeover_rules, rules * ENTRY)
            + apart(&self.families, &other.families, self.families.values().len() * ENTRY)
            + apart(&self.needs, &other.needs, self.needs.len() * ENTRY)
            + apart(&self.progress, &other.progress, self.progress.len() * ENTRY)
            + apart(&self.imposed, &other.imposed, self.imposed.bytes())
            + apart(&self.freeze, &other.freeze, self.freeze.count() * ENTRY)
            + self.variability.distributions.len() * ENTRY
    }

    fn limit(&self) -> Time {
        if self.clock.is_some() { DATED_LIMIT } else { Time::LIMIT }
    }

    /// Refuses a negative time, and one so large that sums could overflow.
    pub fn check_time(&self, what: &str, time: Time) -> Result<(), Invalid> {
        if time > self.limit() {
            let limit = self.length(self.limit());
            return Err(Invalid::new(format!("{what} is over the limit of {limit}")));
        }
        if time >= Time::ZERO {
            return Ok(());
        }
        let Some(clock) = self.clock else {
            return Err(Invalid::new(format!("{what} is negative ({time})")));
        };
        let start = clock.exact(Time::ZERO);
        Err(Invalid::new(format!("{what} is negative, or before the shop's start ({start})")))
    }

    /// An order can be overdue when a dated shop starts.
    pub(super) fn check_due(&self, due: Option<Time>) -> Result<(), Invalid> {
        let due = due.unwrap_or_default();
        self.check_time("the due date", if self.clock.is_some() { due.abs() } else { due })
    }

    /// Refuses a changeover that would be too much work if every operation needed it, with `added`
    /// more operations.
    pub(super) fn check_changeover_total(&self, time: Time, added: usize) -> Result<Time, Invalid> {
        let total = time.ticks().saturating_mul((self.ops.len() + added) as i64);
        self.check_work(Time::from_ticks(total))
    }

    pub(super) fn check_work(&self, total: Time) -> Result<Time, Invalid> {
        let most = self.limit() * WORK_LIMITS;
        if total > most {
            let most = self.length(most);
            return Err(Invalid::new(format!("the shop's work adds up to more than {most}")));
        }
        Ok(total)
    }
}

/// Names reach terminals, so none may hold an escape sequence.
pub(super) fn check_name(kind: &str, name: &str) -> Result<(), Invalid> {
    if name.trim().is_empty() {
        return Err(Invalid::new(format!("a {kind} needs a name")));
    }
    if name.chars().any(char::is_control) {
        return Err(Invalid::new(format!("the {kind} name {name:?} holds a control character")));
    }
    Ok(())
}
