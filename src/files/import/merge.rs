//! Merging tomorrow's export into today's scenario.
//!
//! The export says which jobs there are, and what they are. The scenario keeps what no export
//! knows: constraints, goals, hours, earlier progress and plans.

use std::collections::BTreeMap;

use typed_index_collections::ti_vec;

use crate::plan::{NamedPlan, PlannedJob, Scenario};
use crate::shop::{Edit, Invalid, JobId, JobSpec, OpId, PerOp, Progress, Scope, Shop, Time};
use crate::words::{count, list};

const MOST_NAMED: usize = 12;

#[derive(Clone, Debug)]
pub struct Merged {
    pub scenario: Scenario,
    /// A line of counts, and then the new, changed and vanished jobs and whatever was lost.
    pub notes: Vec<String>,
}

pub fn merge(today: &Scenario, export: &Shop) -> Result<Merged, Invalid> {
    let old = &today.shop;
    let mut merger = Merger {
        old,
        export,
        offset: offset(old, export)?,
        shop: Shop::new(&old.name, old.clock()),
        carried: ti_vec![None; old.ops().len()],
        progress: BTreeMap::new(),
        new: Vec::new(),
        changed: Vec::new(),
    };
    merger.copy_hours()?;
    for job in export.jobs().keys() {
        merger.add_job(job)?;
    }
    merger.set_progress()?;
    let lifted = merger.copy_constraints();
    merger.copy_variability()?;
    let notes = merger.notes(&lifted);
    let current = today.current.as_ref().map(|plan| merger.plan(plan));
    let plans = today.plans.iter().map(|plan| merger.plan(plan)).collect();
    let scenario = Scenario { shop: merger.shop, about: today.about.clone(), current, plans };
    Ok(Merged { scenario, notes })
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
    shop: Shop,
    /// For each of the old operations, the merged one that it has become.
    carried: PerOp<Option<OpId>>,
    progress: BTreeMap<OpId, Progress>,
    new: Vec<String>,
    changed: Vec<String>,
}

impl Merger<'_> {
    /// The old machines keep their numbers.
    fn copy_hours(&mut self) -> Result<(), Invalid> {
        self.shop.objective = self.old.objective;
        for machine in self.old.machines().iter().chain(self.export.machines()) {
            let known = self.machine_name(&machine.name);
            let id = self.shop.add_machine(&known)?;
            if machine.shifts.is_some() && self.shop.machine(id).shifts.is_none() {
                self.shop.apply(&Edit::Shifts(Some(id), machine.shifts.clone()))?;
            }
        }
        if let Some(week) = self.old.shifts().or(self.export.shifts()) {
            self.shop.apply(&Edit::Shifts(None, Some(week.clone())))?;
        }
        let mut holidays = self.old.holidays().iter().chain(self.export.holidays());
        holidays.try_for_each(|&date| self.shop.apply(&Edit::Holiday(date)))
    }

    /// Today's spelling of a name, where the export's differs only in letter case.
    fn machine_name(&self, name: &str) -> String {
        self.old.find_machine(name).map_or(name, |id| &self.old.machine(id).name).to_owned()
    }

    fn add_job(&mut self, job: JobId) -> Result<(), Invalid> {
        let mut spec = self.export.spec(job);
        // Time 0 means "from the start", on either clock.
        let moved = |time: Time| {
            if time == Time::ZERO { time } else { (time + self.offset).max(Time::ZERO) }
        };
        (spec.release, spec.known) = (moved(spec.release), moved(spec.known));
        spec.due = spec.due.map(|due| due + self.offset);
        for option in spec.route.iter_mut().flat_map(|step| &mut step.options) {
            option.machine = self.machine_name(&option.machine);
        }

        let first = self.shop.ops().len();
        let mut restored = 0;
        if let Some(old) = self.old.job_named(&spec.name) {
            let before = self.old.spec(old);
            restored = self.dropped_steps(old, &before, &spec);
            spec.route.splice(..0, before.route[..restored].iter().cloned());
            for (old_step, step) in matching_steps(&before, &spec) {
                let old_op = OpId::new(self.old.job(old).ops.start.index() + old_step);
                self.carried[old_op] = Some(OpId::new(first + step));
                spec.route[step].actual = spec.route[step].actual.or(before.route[old_step].actual);
            }
            self.changed.extend(differences(self.old, &before, &spec));
        } else {
            self.new.push(spec.name.clone());
        }
        self.shop.add_job(&spec)?;
        let ops = self.export.job(job).ops.clone();
        for (&op, record) in self.export.progress().range(ops.span()) {
            let (start, end) =
                (record.start + self.offset, record.end.map(|end| end + self.offset));
            let merged = OpId::new(first + restored + self.export.step(op) - 1);
            self.progress
                .insert(merged, Progress { machine: self.shop.first_machine(merged), start, end });
        }
        Ok(())
    }

    /// Many systems stop exporting a step once it is finished. It stays, so steps keep their numbers.
    fn dropped_steps(&self, old: JobId, before: &JobSpec, after: &JobSpec) -> usize {
        let dropped = before.route.len().saturating_sub(after.route.len());
        let is_finished =
            |op| self.old.progress().get(&op).is_some_and(|record| record.end.is_some());
        let same_rest = before.route[dropped..]
            .iter()
            .map(|s| &s.options[0].machine)
            .eq(after.route.iter().map(|s| &s.options[0].machine));
        if same_rest && self.old.job(old).ops.clone().take(dropped).all(is_finished) {
            dropped
        } else {
            0
        }
    }

    /// The export's record stands, unless it is only the start of what is known to be finished.
    fn set_progress(&mut self) -> Result<(), Invalid> {
        let mut all = self.progress.clone();
        for (&old, &record) in self.old.progress() {
            let Some(op) = self.carried[old] else { continue };
            let newer = all.entry(op).or_insert(record);
            if newer.start == record.start {
                newer.end = newer.end.or(record.end);
            }
        }
        self.shop.set_progress(all).map_err(|(_, why)| why)?;
        self.shop.set_now(self.shop.now().max(self.old.now()).max(self.export.now() + self.offset))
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

    fn notes(&self, lifted: &[String]) -> Vec<String> {
        let names = self.old.jobs().iter().map(|job| job.name.to_string());
        let vanished: Vec<_> = names.filter(|name| self.shop.job_named(name).is_none()).collect();
        let (new, changed) = (self.new.len(), self.changed.len());
        let mut notes = vec![format!(
            "Merged {}: {new} new, {changed} changed and {} vanished.",
            count(self.shop.jobs().len(), "job"),
            vanished.len()
        )];
        let machines = &self.shop.machines()[self.old.machines().next_key()..];
        let machines: Vec<_> = machines.iter().map(|machine| machine.name.to_string()).collect();
        let groups = [
            ("New", &self.new[..]),
            ("Changed", &self.changed),
            ("Vanished, and removed", &vanished),
            ("New machines", &machines),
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

/// The steps that two routes share: those on the same machines at their beginnings and their ends.
fn matching_steps(before: &JobSpec, after: &JobSpec) -> Vec<(usize, usize)> {
    let (old, new) = (0..before.route.len(), 0..after.route.len());
    let same = |&(a, b): &(usize, usize)| {
        before.route[a].options[0].machine == after.route[b].options[0].machine
    };
    if old.len() == new.len() {
        return old.zip(new).filter(same).collect();
    }
    let tail: Vec<_> = old.clone().rev().zip(new.clone().rev()).take_while(same).collect();
    let head = old.clone().zip(new.clone()).take(old.len().min(new.len()) - tail.len());
    head.take_while(same).chain(tail).collect()
}

/// `WO-7 (due Tue 5 Jan 16:30, times)`, if anything differs.
fn differences(shop: &Shop, before: &JobSpec, after: &JobSpec) -> Option<String> {
    let machines = |spec: &JobSpec| {
        spec.route.iter().map(|s| s.options[0].machine.clone()).collect::<Vec<_>>()
    };
    let times =
        |spec: &JobSpec| spec.route.iter().map(|step| step.options[0].expected).collect::<Vec<_>>();
    let due = after.due.map_or("no due date".into(), |due| format!("due {}", shop.due_moment(due)));
    let same_route = machines(before) == machines(after);
    let changes = [
        (before.due != after.due, due),
        (before.release != after.release, format!("release {}", shop.moment(after.release))),
        (before.known != after.known, format!("known {}", shop.moment(after.known))),
        (before.weight != after.weight, format!("weight {}", after.weight)),
        (!same_route, "route".into()),
        (same_route && times(before) != times(after), "times".into()),
    ];
    let changes: Vec<_> =
        changes.into_iter().filter_map(|(differs, what)| differs.then_some(what)).collect();
    (!changes.is_empty()).then(|| format!("{} ({})", after.name, changes.join(", ")))
}
