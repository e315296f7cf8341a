//! The rows of the Plan view's left table: jobs or machines, sorted and filtered.

use std::cmp::Reverse;

use crate::plan::{JobFilter, Matches, Usage, Whereabouts};
use crate::shop::{JobId, Resource, Time};
use crate::workspace::Workspace;

/// What one row of the left table is about.
#[derive(Clone, Copy, PartialEq)]
pub enum TableRow {
    Job(JobId),
    /// A machine, or the total of a centre.
    Resource(Resource),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Field {
    Job,
    Now,
    Next,
    Due,
    Done,
    Slack,
    Machine,
    Operations,
    Work,
    Busy,
    Changeover,
}

impl Field {
    pub fn title(self) -> &'static str {
        match self {
            Self::Job => "job",
            Self::Now => "now",
            Self::Next => "next",
            Self::Due => "due",
            Self::Done => "done",
            Self::Slack => "slack",
            Self::Machine => "machine",
            Self::Operations => "ops",
            Self::Work => "work",
            Self::Busy => "busy",
            Self::Changeover => "change",
        }
    }
}

#[derive(Default)]
pub struct TableRows {
    pub shows_machines: bool,
    pub filter: JobFilter,
    /// Without a field, the shop's own order.
    pub job_order: Option<Field>,
    machine_order: Option<Field>,
    pub ids: Vec<TableRow>,
    /// The jobs that match, in order, whichever table is on show.
    pub jobs: Vec<JobId>,
    pub matches: Matches,
    /// The workspace's revision that they are of, until anything here changes.
    made_for: Option<u64>,
}

impl TableRows {
    pub fn is_filtered(&self) -> bool {
        !self.filter.is_empty()
    }

    pub fn fields(&self, workspace: &Workspace) -> Vec<Field> {
        use Field::*;
        if self.shows_machines {
            let changeover = workspace.derived().has_families().then_some(Changeover);
            [Machine, Operations, Work, Busy].into_iter().chain(changeover).collect()
        } else if self.is_filtered() {
            vec![Job, Now, Next, Done, Due, Slack]
        } else {
            vec![Job, Due, Done, Slack]
        }
    }

    pub fn order(&self) -> Option<Field> {
        if self.shows_machines { self.machine_order } else { self.job_order }
    }

    pub fn sort_by(&mut self, field: Option<Field>) {
        if self.shows_machines {
            self.machine_order = field;
        } else {
            self.job_order = field;
        }
        self.made_for = None;
    }

    pub fn sort_by_next(&mut self, workspace: &Workspace) {
        let fields = self.fields(workspace);
        let present = fields.iter().position(|&field| Some(field) == self.order());
        self.sort_by(fields.get(present.map_or(0, |index| index + 1)).copied());
    }

    pub fn filter_by(&mut self, filter: JobFilter) {
        self.filter = filter;
        self.shows_machines = false;
        self.made_for = None;
    }

    pub fn toggle_machines(&mut self) {
        self.shows_machines = !self.shows_machines;
        // The busiest first: that is what one comes to the machines for.
        self.machine_order = Some(Field::Busy);
        self.made_for = None;
    }

    pub fn refresh(&mut self, workspace: &Workspace) {
        if self.made_for == Some(workspace.revision()) {
            return;
        }
        self.made_for = Some(workspace.revision());
        self.matches = self.filter.matches(workspace.shop(), workspace.plan());
        self.jobs = self.sorted_jobs(workspace);
        self.ids = if self.shows_machines {
            self.resources(workspace).into_iter().map(TableRow::Resource).collect()
        } else {
            self.jobs.iter().copied().map(TableRow::Job).collect()
        };
    }

    fn sorted_jobs(&self, workspace: &Workspace) -> Vec<JobId> {
        let shop = workspace.shop();
        let plan = workspace.plan();
        let slacks = workspace.derived().slacks();
        let or_last = |time: Option<Time>| time.unwrap_or(Time::NEVER);
        let whereabouts = |job| Whereabouts::of(shop, plan, job);
        let mut jobs: Vec<_> = self.matches.jobs().collect();
        match self.job_order {
            Some(Field::Job) => jobs.sort_by_key(|&job| by_name(&shop.job(job).name)),
            Some(Field::Now) => jobs.sort_by_cached_key(|&job| whereabouts(job).place.text(shop)),
            Some(Field::Next) => jobs.sort_by_cached_key(|&job| {
                or_last(whereabouts(job).next.map(|(_, slot)| slot.start))
            }),
            Some(Field::Due) => jobs.sort_by_key(|&job| or_last(shop.job(job).due)),
            Some(Field::Done) => jobs.sort_by_key(|&job| or_last(plan.completion(shop, job))),
            Some(Field::Slack) => jobs.sort_by_key(|&job| {
                slacks[job].map_or([Time::NEVER; 2], |slack| [slack.working, slack.by_the_clock])
            }),
            _ => {}
        }
        jobs
    }

    /// A centre's machines stay under it, whatever the order.
    fn resources(&self, workspace: &Workspace) -> Vec<Resource> {
        let shop = workspace.shop();
        let mut rows = Vec::new();
        for resource in self.sorted(workspace, shop.resources()) {
            rows.push(resource);
            if matches!(resource, Resource::Centre(_)) {
                rows.extend(self.sorted(workspace, shop.members(resource).map(Resource::Machine)));
            }
        }
        rows
    }

    fn sorted(
        &self,
        workspace: &Workspace,
        resources: impl Iterator<Item = Resource>,
    ) -> Vec<Resource> {
        let mut rows: Vec<_> =
            resources.map(|resource| (resource, usage_of(workspace, resource))).collect();
        let busy = |usage: Usage| usage.utilisation().unwrap_or(-1.0);
        match self.machine_order {
            Some(Field::Machine) => {
                rows.sort_by_key(|&(resource, _)| {
                    by_name(workspace.shop().resource_name(resource))
                });
            }
            Some(Field::Operations) => rows.sort_by_key(|(_, usage)| Reverse(usage.operations)),
            Some(Field::Work) => rows.sort_by_key(|(_, usage)| Reverse(usage.worked)),
            Some(Field::Busy) => rows.sort_by(|a, b| busy(b.1).total_cmp(&busy(a.1))),
            Some(Field::Changeover) => rows.sort_by_key(|(_, usage)| Reverse(usage.changeover)),
            _ => {}
        }
        rows.into_iter().map(|(resource, _)| resource).collect()
    }
}

pub fn usage_of(workspace: &Workspace, resource: Resource) -> Usage {
    Usage::total(
        workspace.shop().members(resource).map(|machine| workspace.derived().usage()[machine]),
    )
}

/// Puts `M2` before `M10`.
fn by_name(name: &str) -> (&str, usize, &str) {
    (name.trim_end_matches(|c: char| c.is_ascii_digit()), name.len(), name)
}
