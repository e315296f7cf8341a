//! Links from one job's work to another's: needs, predecessors, successors and parents.

use std::collections::{HashMap, HashSet};

use super::orders::Order;
use super::route::Step;
use crate::files::import::error::{ImportError, doubt};
use crate::files::import::question::Answer;
use crate::files::import::report::Report;
use crate::files::import::roles::{Layout, linked_names};
use crate::files::import::tables::{Cell, Row};
use crate::files::import::text;
use crate::files::import::vocabulary::Role;
use crate::files::import::vocabulary::values::{BEFORE_STEP, NO_LINK, is_among};
use crate::words::suggestion;

const ROLES: [Role; 4] = [Role::Needs, Role::Predecessor, Role::Successor, Role::Parent];

/// A step, by its order's place among the orders and its own in the route.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Place {
    pub order: usize,
    pub step: usize,
}

pub struct NeedRecord<'a> {
    pub step: Place,
    pub needed: Place,
    /// The row that says so.
    pub row: Row<'a>,
}

/// A whole job or one step: where it begins, and where it ends.
#[derive(Clone, Copy, PartialEq)]
struct Work {
    first: Place,
    last: Place,
}

impl Work {
    fn step(order: usize, step: usize) -> Self {
        let place = Place { order, step };
        Self { first: place, last: place }
    }

    /// A job's branches stand after the route that bears its name.
    fn job(order: usize, steps: &[Step]) -> Self {
        let trunk = steps.iter().take_while(|step| step.branch.is_none()).count();
        let last = Place { order, step: trunk.saturating_sub(1) };
        Self { first: Place { order, step: 0 }, last }
    }
}

pub fn needs<'a>(
    layout: &Layout,
    orders: &'a [Order<'a>],
    report: &mut Report,
) -> Vec<NeedRecord<'a>> {
    let mut needs = between_branches(orders);
    if !layout.job_tables().any(|table| ROLES.iter().any(|&role| table.has(role))) {
        return needs;
    }
    let index = Index::of(orders);
    for (place, order) in orders.iter().enumerate() {
        let job = Work::job(place, order.steps);
        let mut rows: Vec<_> = order.rows_without_steps().map(|row| (row, job)).collect();
        for (step, cells) in order.steps.iter().enumerate() {
            rows.extend(cells.rows().map(|row| (row, Work::step(place, step))));
        }
        for (row, work) in rows {
            for role in ROLES {
                let Some(cell) = row.value(role) else { continue };
                let subject = if role == Role::Parent { job } else { work };
                for other in index.named_in(cell, role, place, report) {
                    let (before, after) = match role {
                        Role::Needs | Role::Predecessor => (other, subject),
                        _ => (subject, other),
                    };
                    needs.push(NeedRecord { step: after.first, needed: before.last, row });
                }
            }
        }
    }
    needs
}

fn between_branches<'a>(orders: &[Order<'a>]) -> Vec<NeedRecord<'a>> {
    let mut needs = Vec::new();
    for (order, steps) in orders.iter().map(|order| order.steps).enumerate() {
        for (step, cells) in steps.iter().enumerate() {
            needs.extend(cells.follows.iter().map(|&needed| NeedRecord {
                step: Place { order, step },
                needed: Place { order, step: needed },
                row: cells.row(),
            }));
        }
    }
    needs
}

/// What the names in links may mean, by their keys.
struct Index<'a> {
    orders: &'a [Order<'a>],
    jobs: HashMap<String, Work>,
    /// By the order, and by the file's number or code for the step.
    steps: HashMap<(usize, String), Work>,
    tasks: HashMap<String, Work>,
    /// The codes of each order's tasks, where links between them have put its route in order.
    in_routes: HashSet<(usize, String)>,
    /// The codes that several operations have.
    shared: HashSet<String>,
}

impl<'a> Index<'a> {
    fn of(orders: &'a [Order<'a>]) -> Self {
        let mut index = Self {
            orders,
            jobs: HashMap::new(),
            steps: HashMap::new(),
            tasks: HashMap::new(),
            in_routes: HashSet::new(),
            shared: HashSet::new(),
        };
        for (place, order) in orders.iter().enumerate() {
            index.jobs.insert(text::key(order.name), Work::job(place, order.steps));
            for (step, row) in order.steps.iter().map(Step::row).enumerate() {
                let work = Work::step(place, step);
                let codes = row.table.step_codes.iter().map(|&column| row.at(column));
                for code in codes.filter(|code| !code.is_blank()) {
                    index.steps.entry((place, step_key(code.text))).or_insert(work);
                }
                let Some(code) = row.table.step_codes.first().map(|&it| row.at(it)) else {
                    continue;
                };
                if row.table.is_linked {
                    index.in_routes.insert((place, code.key()));
                }
                if !code.is_blank() && index.tasks.insert(code.key(), work).is_some() {
                    index.shared.insert(code.key());
                }
            }
        }
        // Where numbers start again in each job, one that happens to be unique names no task.
        if !index.shared.is_empty() {
            index.tasks.retain(|code, _| code.parse::<f64>().is_err());
        }
        index
    }

    /// The work that a cell of this order names, but for what its route has taken care of.
    fn named_in(&self, cell: Cell, role: Role, order: usize, report: &mut Report) -> Vec<Work> {
        let is_of_tasks = matches!(role, Role::Predecessor | Role::Successor);
        let is_in_route = |name: Cell| {
            is_of_tasks && cell.row.table.is_linked && self.in_routes.contains(&(order, name.key()))
        };
        let find = |name: Cell| match role {
            Role::Predecessor | Role::Successor => {
                self.task(name).or_else(|| self.job_or_step(name))
            }
            // As in an edit line, `7.2` is a step even where it is a job too.
            Role::Needs if name.text.contains('.') => {
                self.step(name).or_else(|| self.job_or_step(name)).or_else(|| self.task(name))
            }
            _ => self.job_or_step(name).or_else(|| self.task(name)),
        };
        let mut found = Vec::new();
        for name in linked_names(cell, |name| is_in_route(name) || find(name).is_some()) {
            match find(name) {
                _ if is_in_route(name) => {}
                // Some systems make an order at the top its own parent.
                Some(work) if role == Role::Parent && work.first.order == order => {}
                Some(work) => found.push(work),
                None if is_among(NO_LINK, name.text) => {}
                None => report.fault(self.unknown(name, report)),
            }
        }
        found
    }

    fn task(&self, name: Cell) -> Option<Work> {
        let key = name.key();
        if self.shared.contains(&key) { None } else { self.tasks.get(&key).copied() }
    }

    fn job_or_step(&self, name: Cell) -> Option<Work> {
        self.jobs.get(&name.key()).copied().or_else(|| self.step(name))
    }

    /// `JOB.STEP`, with the file's number for the step or else its place in the route.
    fn step(&self, name: Cell) -> Option<Work> {
        let (job, step) = name.text.rsplit_once(BEFORE_STEP)?;
        let Work { last, .. } = *self.jobs.get(&text::key(job))?;
        let by_place = || {
            let place = step.parse::<usize>().ok()?.checked_sub(1)?;
            // `WO7-2` may as well be an order that the file lacks.
            let is_step = name.text[job.len()..].starts_with('.') && place <= last.step;
            is_step.then(|| Work::step(last.order, place))
        };
        self.steps.get(&(last.order, step_key(step))).copied().or_else(by_place)
    }

    fn unknown(&self, name: Cell, report: &Report) -> ImportError {
        if self.shared.contains(&name.key()) {
            return name
                .fault(format!("several jobs have a step {}; write JOB.STEP", name.shown()));
        }
        // A suggestion reads every name, so only the first fault has one.
        let names = self.orders.iter().map(|order| order.name);
        let close = if report.has_faults() { String::new() } else { suggestion(name.text, names) };
        let header = name.row.table.flag_name(name.column);
        let why = format!("{} is no job, JOB.STEP or task of this file{close}", name.shown());
        let prompt = format!("What should become of the column {header}?");
        doubt(
            name.place(),
            why,
            prompt,
            vec![Answer::column(None, &header).meaning("plan without it")],
        )
    }
}

/// `0010` is step 10.
fn step_key(text: &str) -> String {
    text::key(text).trim_start_matches('0').to_owned()
}
