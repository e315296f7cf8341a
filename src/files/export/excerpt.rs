//! The part of a schedule that is written: some jobs, and for dispatch lists some machines and days.

use crate::plan::{JobFilter, Matches, Plan, Slot};
use crate::shop::{JobId, MachineId, OpId, Resource, Shop, Time};
use crate::words::{capitalised, count};

/// The default is the whole.
#[derive(Clone, Debug, Default)]
pub struct Excerpt {
    pub filter: JobFilter,
    /// The machines or centres whose lists are wanted. Empty means all.
    pub machines: Vec<Resource>,
    /// How many working days the lists cover, from today. A shop without dates has no days to count.
    pub days: Option<u32>,
}

impl Excerpt {
    /// Whether lists that are cut to it give every machine its next work, and so count as issued.
    pub fn issues_lists(&self) -> bool {
        self.filter.is_empty() && self.machines.is_empty()
    }

    pub fn of<'a>(&'a self, shop: &'a Shop, plan: &'a Plan) -> Shown<'a> {
        let chosen = ChosenJobs::by(&self.filter, shop, plan);
        let until = self.days.and_then(|days| end_of_days(shop, days, plan.end()));
        Shown { shop, plan, chosen, machines: &self.machines, until }
    }
}

/// A plan, and what is to be shown of it.
#[derive(Clone)]
pub struct Shown<'a> {
    pub shop: &'a Shop,
    /// All of it: changeovers and measures depend on the jobs that are not shown.
    pub plan: &'a Plan,
    /// The midnight at which the lists end, if the plan goes on after it.
    pub until: Option<Time>,
    chosen: Option<ChosenJobs<'a>>,
    machines: &'a [Resource],
}

#[derive(Clone)]
struct ChosenJobs<'a> {
    filter: &'a JobFilter,
    matches: Matches,
}

impl<'a> ChosenJobs<'a> {
    /// `None` if the filter is empty.
    fn by(filter: &'a JobFilter, shop: &Shop, plan: &Plan) -> Option<Self> {
        if filter.is_empty() {
            return None;
        }
        Some(Self { filter, matches: filter.matches(shop, plan) })
    }
}

impl<'a> Shown<'a> {
    pub fn all(shop: &'a Shop, plan: &'a Plan) -> Self {
        Self { shop, plan, until: None, chosen: None, machines: &[] }
    }

    pub fn is_filtered(&self) -> bool {
        self.chosen.is_some()
    }

    pub fn has_job(&self, job: JobId) -> bool {
        self.chosen.as_ref().is_none_or(|chosen| chosen.matches.contains(job))
    }

    pub fn has_machine(&self, machine: MachineId) -> bool {
        let is_named = |resource| self.machines.contains(&resource);
        self.machines.is_empty()
            || is_named(Resource::Machine(machine))
            || is_named(self.shop.resource_of(machine))
    }

    /// Whether a machine's list has the operation.
    pub fn is_listed(&self, op: OpId, machine: MachineId, start: Time) -> bool {
        self.has_job(self.shop.op(op).job)
            && self.has_machine(machine)
            && self.until.is_none_or(|until| start < until)
    }

    pub fn slots(&self) -> impl Iterator<Item = (OpId, Slot)> + Clone {
        self.plan.slots().filter(|&(op, _)| self.has_job(self.shop.op(op).job))
    }

    pub fn completions(&self) -> impl Iterator<Item = (JobId, Time)> + Clone {
        self.plan.completions(self.shop).filter(|&(job, _)| self.has_job(job))
    }

    /// `9 of 70 jobs match "acme".`, or that none does. `None` without a filter.
    pub fn filter_note(&self) -> Option<String> {
        let ChosenJobs { filter, matches } = self.chosen.as_ref()?;
        let found = matches.jobs().count();
        let all = count(self.shop.jobs().len(), "job");
        Some(match found {
            0 => capitalised(&filter.no_match(self.shop)) + ".",
            1 => format!("1 of {all} matches \"{}\".", filter.text()),
            _ => format!("{found} of {all} match \"{}\".", filter.text()),
        })
    }
}

/// The end of so many working days, unless the plan ends first. A working day is one on which some
/// machine with a queue is still to open.
fn end_of_days(shop: &Shop, days: u32, plan_end: Time) -> Option<Time> {
    let mut end = shop.now();
    for day in shop.working_days()?.take(days as usize) {
        end = day.end;
        if end > plan_end {
            return None;
        }
    }
    Some(end)
}
