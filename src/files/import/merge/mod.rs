//! Merging tomorrow's export into today's scenario.
//!
//! The export says which jobs there are, and what they are. The scenario keeps what no export
//! knows: constraints, goals, centres, hours, earlier progress and plans.

mod lots;
mod machines;
mod routes;
mod routings;

use std::collections::{BTreeMap, HashSet};

use machines::Counterparts;
use routings::{Kinds, Side};
use typed_index_collections::ti_vec;

use super::bookings::{self, Unplaced};
use super::usage::ColumnUse;
use super::warning::Warning;
use crate::plan::{NamedPlan, Plan, PlannedJob, Scenario};
use crate::shop::{
    Edit, Invalid, JobId, JobSpec, MachineId, OpId, OptionSpec, PerOp, Progress, Scope, Shop,
    StepSpec, Time,
};
use crate::words::{count, list};

const MOST_NAMED: usize = 12;

#[derive(Clone, Debug)]
pub struct Merged {
    pub scenario: Scenario,
    /// A line of counts, and then the new, changed and vanished jobs and whatever was lost.
    pub notes: Vec<String>,
    /// Those of the export.
    pub warnings: Vec<Warning>,
    pub columns: Vec<ColumnUse>,
}

/// `unplaced` is the export's started work of which it does not say where it ran.
pub fn merge(today: &Scenario, export: &Shop, unplaced: &Unplaced) -> Result<Merged, Invalid> {
    let offset = offset(&today.shop, export)?;
    let (old, disputed) = &machines::with_new_centres(&today.shop, export)?;
    let mut shop = machines::copy(old)?;
    shop.objective = old.objective;
    let counterparts = Counterparts::find(export, &mut shop)?;
    machines::add_hours(old, export, &counterparts, &mut shop)?;
    let mut merger = Merger {
        old,
        export,
        offset,
        counterparts,
        shop,
        carried: ti_vec![None; old.ops().len()],
        exported: ti_vec![None; export.ops().len()],
        kinds: Kinds::of(export),
        parts: lots::parts(old, export),
        started: BTreeMap::new(),
        new: Vec::new(),
        changed: Vec::new(),
    };
    for job in export.jobs().keys() {
        merger.add_job(job)?;
    }
    let plan = today.current.as_ref().map(|plan| plan.plan(old)).unwrap_or_default();
    merger.set_progress(unplaced, &plan)?;
    let mut lifted = merger.copy_constraints();
    lifted.extend(merger.add_needs()?);
    let rules = merger.add_changeovers()?;
    merger.copy_variability()?;
    let mut notes = merger.notes(&today.shop, &lifted, disputed);
    if rules > 0 {
        notes.push(format!("New or changed: {}.", count(rules, "changeover rule")));
    }
    notes.extend(merger.kinds.note_kept(Kinds::of(old)));
    let current = today.current.as_ref().map(|plan| merger.plan(plan));
    let plans = today.plans.iter().map(|plan| merger.plan(plan)).collect();
    let scenario = Scenario { shop: merger.shop, about: today.about.clone(), current, plans };
    Ok(Merged { scenario, notes, warnings: Vec::new(), columns: Vec::new() })
}

/// What to add to a time of the export's to have it on the shop's clock.
fn offset(old: &Shop, export: &Shop) -> Result<Time, Invalid> {
    match (old.clock(), export.clock()) {
        (Some(old), Some(export)) => Ok(old.time_of(export.start())),
        (None, Some(_)) => {
            Err(Invalid::new("the export has dates, but this shop has no start date"))
        }
        (_, None) => Ok(Time::ZERO),
    }
}

struct Merger<'a> {
    old: &'a Shop,
    export: &'a Shop,
    offset: Time,
    counterparts: Counterparts,
    shop: Shop,
    /// For each of the old operations, the merged one that it has become.
    carried: PerOp<Option<OpId>>,
    /// The same for the export's.
    exported: PerOp<Option<OpId>>,
    /// What the export knows of.
    kinds: Kinds,
    /// The parts of the lots that were split.
    parts: BTreeMap<JobId, Vec<JobId>>,
    /// For each merged operation that the export has as started, the export's operation.
    started: BTreeMap<OpId, OpId>,
    new: Vec<String>,
    changed: Vec<String>,
}

impl Merger<'_> {
    fn add_job(&mut self, job: JobId) -> Result<(), Invalid> {
        let mut spec = self.export.spec(job);
        // Time 0 means "from the start", on either clock.
        let moved = |time: Time| {
            if time == Time::ZERO { time } else { (time + self.offset).max(Time::ZERO) }
        };
        (spec.release, spec.known) = (moved(spec.release), moved(spec.known));
        spec.due = spec.due.map(|due| due + self.offset);
        spec.route = self.export.job(job).ops.clone().map(|op| self.step(op)).collect();

        let first = self.shop.ops().len();
        let mut restored = 0;
        if let Some(old) = self.old.job_named(&spec.name) {
            let parts = self.parts.get(&old).map_or(&[][..], Vec::as_slice);
            let before = lots::with_whole_quantity(self.old, old, parts);
            self.kinds.complete_job(&before, &mut spec);
            restored = self.dropped_steps(old, &before, &spec);
            spec.route.splice(..0, before.route[..restored].iter().cloned());
            for (old_step, step) in routes::matching_steps(&self.shop, &before, &spec) {
                let old_op = OpId::new(self.old.job(old).ops.start.index() + old_step);
                self.carried[old_op] = Some(OpId::new(first + step));
                spec.route[step].actual = spec.route[step].actual.or(before.route[old_step].actual);
                if step >= restored {
                    self.kinds.complete_step(
                        &self.shop,
                        &before.route[old_step],
                        &mut spec.route[step],
                    );
                }
                self.keep_where_it_ran(old_op, &mut spec.route[step]);
            }
            self.changed.extend(routes::differences(self.old, &before, &spec));
        } else {
            self.new.push(spec.name.clone());
        }
        self.shop.add_job(&spec)?;
        let ops = self.export.job(job).ops.clone();
        for (op, merged) in ops.clone().zip(first + restored..) {
            self.exported[op] = Some(OpId::new(merged));
        }
        for (&op, _) in self.export.progress().range(ops.span()) {
            self.started.insert(OpId::new(first + restored + self.export.step(op) - 1), op);
        }
        Ok(())
    }

    /// The export's operation, on the merged shop's machines.
    fn step(&self, op: OpId) -> StepSpec {
        let op = self.export.op(op);
        let mut options = Vec::new();
        let mut seen = HashSet::new();
        for option in op.options.iter() {
            for &resource in self.counterparts.of(option.resource) {
                if seen.insert(resource) {
                    let machine = self.shop.resource_name(resource).to_string();
                    options.push(OptionSpec {
                        machine,
                        expected: option.expected,
                        setup: option.setup,
                    });
                }
            }
        }
        StepSpec {
            options,
            actual: op.actual,
            family: op.family.clone(),
            wait: op.wait,
            number: op.number.clone(),
            details: op.details.clone(),
        }
    }

    /// Work may have started on an option that the export never had, or has no longer.
    fn keep_where_it_ran(&self, old: OpId, step: &mut StepSpec) {
        let Some(&Progress { machine, .. }) = self.old.progress().get(&old) else { return };
        if routes::machines(&self.shop, step).all(|able| able != machine)
            && let Some(expected) = self.old.expected_on(old, machine)
        {
            let setup = self.old.setup_on(old, machine);
            let holds_setup = self.old.op(old).family.is_none();
            let expected = if holds_setup { expected - setup } else { expected };
            let machine = self.old.machine(machine).name.to_string();
            step.options.push(OptionSpec { machine, expected, setup });
        }
    }

    /// Many systems stop exporting a step once it is finished. It stays, so steps keep their numbers.
    fn dropped_steps(&self, old: JobId, before: &JobSpec, after: &JobSpec) -> usize {
        let dropped = before.route.len().saturating_sub(after.route.len());
        let is_finished =
            |op| self.old.progress().get(&op).is_some_and(|record| record.end.is_some());
        let rest = &before.route[dropped..];
        let same_rest = rest.len() == after.route.len()
            && rest.iter().zip(&after.route).all(|(a, b)| routes::is_same_step(&self.shop, a, b));
        if same_rest && self.old.job(old).ops.clone().take(dropped).all(is_finished) {
            dropped
        } else {
            0
        }
    }

    /// The export's record stands, unless it is only the start of what is known to be finished.
    /// Where it names no machine, that is the one on record, or else the one in today's `plan`.
    fn set_progress(&mut self, unplaced: &Unplaced, plan: &Plan) -> Result<(), Invalid> {
        let mut all = BTreeMap::new();
        let mut open = Unplaced::new();
        for (&op, &exported) in &self.started {
            let record = self.export.progress()[&exported];
            let machines =
                self.started_on(op, unplaced.get(&exported).unwrap_or(&vec![record.machine]));
            let start = record.start + self.offset;
            let end = record.end.map(|end| end + self.offset);
            all.insert(op, Progress { machine: machines[0], start, end });
            if machines.len() > 1 {
                open.insert(op, machines);
            }
        }
        for (old, op) in self.carried.iter_enumerated().filter_map(|(old, &op)| Some((old, op?))) {
            let may_be = |machine: &MachineId| open.get(&op).is_some_and(|it| it.contains(machine));
            let Some(&record) = self.old.progress().get(&old) else {
                if let Some(planned) = plan.slot(old).map(|slot| slot.machine).filter(may_be) {
                    all.entry(op).and_modify(|newer| newer.machine = planned);
                }
                continue;
            };
            let newer = all.entry(op).or_insert(record);
            if newer.start == record.start {
                newer.end = newer.end.or(record.end);
            }
            if may_be(&record.machine) {
                newer.machine = record.machine;
                open.remove(&op);
            }
        }
        bookings::place(&self.shop, &mut all, &open);
        self.shop.set_progress(all).map_err(|(_, why)| why)?;
        self.shop.set_now(self.shop.now().max(self.old.now()).max(self.export.now() + self.offset))
    }

    /// Those of the operation's machines that some of the export's mean, or else all of them.
    fn started_on(&self, op: OpId, exported: &[MachineId]) -> Vec<MachineId> {
        let meant = exported.iter().flat_map(|&it| self.counterparts.machines(it, &self.shop));
        let meant: HashSet<_> = meant.collect();
        let able = self.shop.options(op).map(|(machine, _)| machine);
        let (named, others): (Vec<_>, Vec<_>) = able.partition(|machine| meant.contains(machine));
        if named.is_empty() { others } else { named }
    }

    /// Returns the lines of those that no longer apply.
    fn copy_constraints(&mut self) -> Vec<String> {
        let mut lifted = Vec::new();
        for &constraint in self.old.constraints() {
            let job = |job| self.shop.job_named(&self.old.job(job).name);
            let carried = constraint.renumbered(|op| self.carried[op], job, Some);
            if carried.is_none_or(|carried| self.shop.impose(carried).is_err()) {
                lifted.push(Edit::Impose(constraint).line(self.old));
            }
        }
        lifted
    }

    /// Tells of those that no longer apply. One on a part of a lot is now one on the whole.
    fn add_needs(&mut self) -> Result<Vec<String>, Invalid> {
        let old = Side { shop: self.old, carried: &self.carried };
        let export = Side { shop: self.export, carried: &self.exported };
        let mut gone = routings::add_needs(&old, &export, &mut self.shop)?;
        let parts: HashSet<_> = self.parts.values().flatten().collect();
        gone.retain(|need| !parts.contains(&self.old.op(need.needed).job));
        Ok(gone.into_iter().map(|need| need.describe(self.old)).collect())
    }

    /// Returns how many rules are new or changed.
    fn add_changeovers(&mut self) -> Result<usize, Invalid> {
        let old = Side { shop: self.old, carried: &self.carried };
        routings::mount(&old, self.export, &self.counterparts, &mut self.shop)?;
        routings::add_rules(self.old, self.export, &self.counterparts, &mut self.shop)
    }

    fn copy_variability(&mut self) -> Result<(), Invalid> {
        let variability = self.old.variability();
        for (&scope, &distribution) in &variability.distributions {
            let scope = match scope {
                Scope::Op(op) => self.carried[op].map(Scope::Op),
                other => Some(other),
            };
            scope
                .map_or(Ok(()), |scope| self.shop.apply(&Edit::Vary(scope, Some(distribution))))?;
        }
        self.shop.apply(&Edit::Arrivals(variability.arrivals))
    }

    /// A plan holds steps by their place, so it must follow a route that has lost some.
    fn plan(&self, plan: &NamedPlan) -> NamedPlan {
        let follow = |planned: &PlannedJob| {
            let old = self.old.job(self.old.job_named(&planned.name)?).ops.clone();
            let new = self.shop.job(self.shop.job_named(&planned.name)?).ops.clone();
            let kept =
                old.zip(&planned.steps).filter_map(|(op, step)| Some((self.carried[op]?, step)));
            let steps = new.zip(kept).take_while(|(place, (op, _))| place == op);
            Some(PlannedJob {
                name: planned.name.clone(),
                steps: steps.map(|(_, (_, s))| s.clone()).collect(),
            })
        };
        let jobs = plan.jobs.iter().filter_map(follow).filter(|job| !job.steps.is_empty());
        NamedPlan { jobs: jobs.collect(), ..plan.clone() }
    }

    fn notes(&self, today: &Shop, lifted: &[String], disputed: &[String]) -> Vec<String> {
        let parts: HashSet<_> = self.parts.values().flatten().collect();
        let wholes = self.old.jobs().keys().filter(|job| !parts.contains(job));
        let names = wholes.map(|job| self.old.job(job).name.to_string());
        let lots = self.parts.iter().map(|(&lot, parts)| lots::describe(self.old, lot, parts));
        let lots: Vec<_> = lots.collect();
        let vanished: Vec<_> = names.filter(|name| self.shop.job_named(name).is_none()).collect();
        let (new, changed) = (self.new.len(), self.changed.len());
        let mut notes = vec![format!(
            "Merged {}: {new} new, {changed} changed and {} vanished.",
            count(self.shop.jobs().len(), "job"),
            vanished.len()
        )];
        let machines = self.shop.machines().iter().map(|machine| machine.name.to_string());
        let machines: Vec<_> =
            machines.filter(|name| today.machine_named(name).is_none()).collect();
        let groups = [
            ("New", &self.new[..]),
            ("Changed", &self.changed),
            ("Vanished, and removed", &vanished),
            ("Split lots, whole again as the export has them", &lots),
            ("New machines", &machines),
            ("Work centres that the export has otherwise, kept as they were", disputed),
            ("Lifted, as they no longer apply", lifted),
        ];
        let groups = groups.into_iter().filter(|(_, items)| !items.is_empty());
        notes.extend(groups.map(|(title, items)| format!("{title}: {}.", list(items, MOST_NAMED))));
        if self.shop.now() > self.old.now() {
            notes.push(format!("Now is {}.", self.shop.moment(self.shop.now())));
        }
        notes
    }
}
