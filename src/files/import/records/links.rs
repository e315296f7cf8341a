//! Links from one job's work to another's: needs, predecessors, successors and parents.

use std::collections::{HashMap, HashSet};

use super::orders::JobCells;
use super::route_cells::StepCells;
use crate::files::import::error::ImportError;
use crate::files::import::report::Report;
use crate::files::import::roles::{LINKS, Layout, linked_names};
use crate::files::import::tables::{Cell, Row};
use crate::files::import::text;
use crate::files::import::vocabulary::Role;
use crate::files::import::vocabulary::values::{BEFORE_STEP, NO_LINK, is_among};
use crate::words::suggestion;

/// A step, by its order's index among the orders and its own in the route.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct StepIndex {
    pub order: usize,
    pub step: usize,
}

pub struct NeedRecord<'a> {
    pub step: StepIndex,
    pub needed: StepIndex,
    /// The row that says so.
    pub row: Row<'a>,
}

/// What a link leads from or to: a whole job, or one step.
#[derive(Clone, Copy, PartialEq)]
struct LinkEnd {
    first: StepIndex,
    last: StepIndex,
}

impl LinkEnd {
    fn step(order: usize, step: usize) -> Self {
        let index = StepIndex { order, step };
        Self { first: index, last: index }
    }

    /// A job's branches stand after the route that bears its name.
    fn job(order: usize, steps: &[StepCells]) -> Self {
        let own_steps = steps.iter().take_while(|step| step.branch.is_none()).count();
        let last = StepIndex { order, step: own_steps.saturating_sub(1) };
        Self { first: StepIndex { order, step: 0 }, last }
    }
}

pub fn needs<'a>(
    layout: &Layout,
    orders: &'a [JobCells<'a>],
    report: &mut Report,
) -> Vec<NeedRecord<'a>> {
    let mut needs = between_branches(orders);
    if !layout.has_any_role(&LINKS) {
        return needs;
    }
    let link_names = LinkNames::of(orders);
    for (index, order) in orders.iter().enumerate() {
        let job = LinkEnd::job(index, order.steps);
        for row in order.rows_without_steps() {
            needs.extend(link_names.needs_in(row, job, job, report));
        }
        for (step, cells) in order.steps.iter().enumerate() {
            for row in cells.rows() {
                needs.extend(link_names.needs_in(row, LinkEnd::step(index, step), job, report));
            }
        }
    }
    needs
}

fn between_branches<'a>(orders: &[JobCells<'a>]) -> Vec<NeedRecord<'a>> {
    let mut needs = Vec::new();
    for (order, steps) in orders.iter().map(|order| order.steps).enumerate() {
        for (step, cells) in steps.iter().enumerate() {
            needs.extend(cells.follows.iter().map(|&needed| NeedRecord {
                step: StepIndex { order, step },
                needed: StepIndex { order, step: needed },
                row: cells.row(),
            }));
        }
    }
    needs
}

/// What the names in links may mean, by their keys.
struct LinkNames<'a> {
    orders: &'a [JobCells<'a>],
    jobs: HashMap<String, LinkEnd>,
    /// By the order, and by the file's number or code for the step.
    steps: HashMap<(usize, String), LinkEnd>,
    /// By the step's code alone.
    tasks: HashMap<String, LinkEnd>,
    /// The codes of each order's tasks, where links between them have put its route in order.
    in_routes: HashSet<(usize, String)>,
    /// The codes that several operations have.
    shared: HashSet<String>,
}

impl<'a> LinkNames<'a> {
    fn of(orders: &'a [JobCells<'a>]) -> Self {
        let mut link_names = Self {
            orders,
            jobs: HashMap::new(),
            steps: HashMap::new(),
            tasks: HashMap::new(),
            in_routes: HashSet::new(),
            shared: HashSet::new(),
        };
        for (index, order) in orders.iter().enumerate() {
            link_names.jobs.insert(text::key(order.name), LinkEnd::job(index, order.steps));
            for (step, row) in order.steps.iter().map(StepCells::row).enumerate() {
                link_names.add_step(row, index, step);
            }
        }
        // Where numbers start again in each job, one that happens to be unique names no task.
        if !link_names.shared.is_empty() {
            link_names.tasks.retain(|code, _| code.parse::<f64>().is_err());
        }
        link_names
    }

    fn add_step(&mut self, row: Row, order: usize, step: usize) {
        let end = LinkEnd::step(order, step);
        let mut codes = row.table.step_code_columns.iter().map(|&column| row.at(column));
        for code in codes.clone().filter(|code| !code.is_blank()) {
            self.steps.entry((order, step_key(code.text))).or_insert(end);
        }
        let Some(code) = codes.next() else { return };
        if row.table.is_ordered_by_links {
            self.in_routes.insert((order, code.key()));
        }
        if !code.is_blank() && self.tasks.insert(code.key(), end).is_some() {
            self.shared.insert(code.key());
        }
    }

    /// The needs that a row states. The row is about `own`, which is the `job` or one of its steps.
    fn needs_in(
        &self,
        row: Row<'a>,
        own: LinkEnd,
        job: LinkEnd,
        report: &mut Report,
    ) -> Vec<NeedRecord<'a>> {
        let need = |before: LinkEnd, after: LinkEnd| NeedRecord {
            step: after.first,
            needed: before.last,
            row,
        };
        let mut needs = Vec::new();
        for role in LINKS {
            let Some(cell) = row.value(role) else { continue };
            for other in self.named_in(cell, role, job.first.order, report) {
                needs.push(match role {
                    Role::Parent => need(job, other),
                    Role::Successor => need(own, other),
                    _ => need(other, own),
                });
            }
        }
        needs
    }

    /// What a cell of this order names, but for the tasks that have put its own route in order.
    fn named_in(&self, cell: Cell, role: Role, order: usize, report: &mut Report) -> Vec<LinkEnd> {
        let orders_route = matches!(role, Role::Predecessor | Role::Successor)
            && cell.row.table.is_ordered_by_links;
        let is_in_route =
            |name: Cell| orders_route && self.in_routes.contains(&(order, name.key()));
        let names = linked_names(cell, |name| is_in_route(name) || self.find(name, role).is_some());
        let mut found = Vec::new();
        for name in names.into_iter().filter(|&name| !is_in_route(name)) {
            if let Some(end) = self.find(name, role) {
                found.push(end);
            } else if !is_among(NO_LINK, name.text) {
                report.fault(self.unknown(name, report));
            }
        }
        if role == Role::Parent {
            // Some systems make an order at the top its own parent.
            found.retain(|end| end.first.order != order);
        }
        found
    }

    /// Where a name could be a task or a job, the role of its column decides.
    fn find(&self, name: Cell, role: Role) -> Option<LinkEnd> {
        if matches!(role, Role::Predecessor | Role::Successor) {
            return self.task(name).or_else(|| self.job_or_step(name));
        }
        // As in an edit line, `7.2` is a step even where it is a job too.
        if role == Role::Needs
            && name.text.contains('.')
            && let Some(step) = self.step(name)
        {
            return Some(step);
        }
        self.job_or_step(name).or_else(|| self.task(name))
    }

    fn task(&self, name: Cell) -> Option<LinkEnd> {
        let key = name.key();
        if self.shared.contains(&key) { None } else { self.tasks.get(&key).copied() }
    }

    fn job_or_step(&self, name: Cell) -> Option<LinkEnd> {
        self.jobs.get(&name.key()).copied().or_else(|| self.step(name))
    }

    /// `JOB.STEP`, with the file's number for the step or else its place in the route.
    fn step(&self, name: Cell) -> Option<LinkEnd> {
        let (job, step) = name.text.rsplit_once(BEFORE_STEP)?;
        let last = self.jobs.get(&text::key(job))?.last;
        if let Some(&numbered) = self.steps.get(&(last.order, step_key(step))) {
            return Some(numbered);
        }
        let index = step.parse::<usize>().ok()?.checked_sub(1)?;
        // `WO7-2` may as well be an order that the file lacks.
        let has_point = name.text[job.len()..].starts_with('.');
        if has_point && index <= last.step { Some(LinkEnd::step(last.order, index)) } else { None }
    }

    fn unknown(&self, name: Cell, report: &Report) -> ImportError {
        if self.shared.contains(&name.key()) {
            return name
                .fault(format!("several jobs have a step {}; write JOB.STEP", name.shown()));
        }
        // A suggestion reads every name, so only the first fault has one.
        let names = self.orders.iter().map(|order| order.name);
        let close = if report.has_faults() { String::new() } else { suggestion(name.text, names) };
        let why = format!("{} is no job, JOB.STEP or task of this file{close}", name.shown());
        name.row.table.fault_unless_ignored(name.column, name.place(), why)
    }
}

/// `0010` is step 10.
fn step_key(text: &str) -> String {
    text::key(text).trim_start_matches('0').to_owned()
}
