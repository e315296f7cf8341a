//! Joining orders to routes, and adding the jobs and their progress to the shop.

use std::collections::{BTreeMap, HashMap};

use super::layout::Layout;
use super::machines::Machines;
use super::routes::{Route, Step};
use super::{Cell, Notation, Role, Row, priorities};
use crate::files::import::{Answer, ImportError, Options, Report, text};
use crate::shop::{JobSpec, MAX_OPERATIONS, OpId, Progress, Shop, StepSpec, Time, Weight};
use crate::words::named;

pub struct Job<'a> {
    name: &'a str,
    /// Every row that may give its due date and the like; never none.
    rows: Vec<Row<'a>>,
    steps: &'a [Step<'a>],
}

/// Every order must find a route, and every job's route an order.
pub fn join<'a>(layout: &'a Layout, routes: &'a [Route], report: &mut Report) -> Vec<Job<'a>> {
    let own =
        |route: &'a Route| Job { name: &route.name, rows: route.rows.clone(), steps: &route.steps };
    let (mut jobs, tables) = match layout.orders.split_first() {
        Some((orders, others)) if layout.owner == Role::Part => {
            (by_part(orders.rows(), routes, report), others)
        }
        _ => (routes.iter().map(own).collect(), &layout.orders[..]),
    };
    for table in tables {
        let places: HashMap<_, _> = jobs.iter().map(|job| text::key(job.name)).zip(0..).collect();
        let mut is_listed = vec![false; jobs.len()];
        for cell in table.rows().filter_map(|row| row.cell(Role::Job)) {
            let Some(name) = report.keep(cell.name("job")) else { continue };
            match places.get(&cell.key()) {
                Some(&place) => {
                    jobs[place].rows.push(cell.row);
                    is_listed[place] = true;
                }
                None => report.fault(cell.fault(format!("job {name} has no operations"))),
            }
        }
        for (job, _) in jobs.iter().zip(is_listed).filter(|(_, is_listed)| !is_listed) {
            let why = format!("job {} is not in {}", job.name, table.sheet.place());
            report.fault(job.rows[0].fault(why));
        }
    }
    let mut operations = 0;
    if let Some(job) = jobs.iter().find(|job| {
        operations += job.steps.len();
        operations > MAX_OPERATIONS
    }) {
        report
            .fault(job.rows[0].fault(format!("a shop holds at most {MAX_OPERATIONS} operations")));
        jobs.clear();
    }
    jobs
}

fn by_part<'a>(
    orders: impl Iterator<Item = Row<'a>>,
    routes: &'a [Route],
    report: &mut Report,
) -> Vec<Job<'a>> {
    let places: HashMap<_, usize> =
        routes.iter().map(|route| text::key(&route.name)).zip(0..).collect();
    let (mut jobs, mut seen, mut is_used) = (Vec::new(), HashMap::new(), vec![false; routes.len()]);
    for (job, part) in orders.filter_map(|row| row.cell(Role::Job).zip(row.cell(Role::Part))) {
        let names = (report.keep(job.name("job")), report.keep(part.name("part")));
        let (Some(name), Some(part_name)) = names else { continue };
        if let Some(other) = seen.insert(job.key(), job.row) {
            report.fault(job.fault(format!("job {name} is also on {}", other.seen_from(job.row))));
        } else if let Some(&route) = places.get(&part.key()) {
            is_used[route] = true;
            jobs.push(Job { name, rows: vec![job.row], steps: &routes[route].steps });
        } else {
            report.fault(part.fault(format!("job {name}: there is no routing for {part_name}")));
        }
    }
    let unused: Vec<_> = routes.iter().zip(is_used).filter(|(_, is_used)| !is_used).collect();
    if !unused.is_empty() {
        report.note(format!(
            "No order needs the {}.",
            named("part", unused.iter().map(|u| &u.0.name), 6)
        ));
    }
    jobs
}

pub struct Builder<'a> {
    pub options: &'a Options,
    pub notation: &'a Notation,
    pub machines: &'a Machines,
}

impl Builder<'_> {
    pub fn add(&self, jobs: &[Job], shop: &mut Shop, report: &mut Report) {
        let priority = |job| agreed(job, Role::Priority, "priorities", |c| Ok(c.key()), report);
        let priorities: Vec<_> =
            jobs.iter().map(priority).map(|p| p.map(|(cell, _)| cell)).collect();
        let weights =
            priorities::weights(&priorities, self.options.priority, self.notation, report);
        let (mut progress, mut places) = (BTreeMap::new(), HashMap::new());
        for (place, job) in jobs.iter().enumerate() {
            let mut spec = self.spec(job, shop, report);
            spec.weight = weights.get(place).copied().unwrap_or(spec.weight);
            let first = shop.ops().len();
            if spec.route.len() == job.steps.len() {
                report.keep(shop.add_job(&spec).map_err(|why| job.rows[0].fault(why)));
            }
            for (op, step) in (first..).map(OpId::new).zip(job.steps) {
                let record = self.progress(step.row()).map_err(|fault| fault.about(job.name));
                if let Some(record) = report.keep(record).flatten() {
                    progress.insert(op, record);
                    places.insert(op, step.row());
                }
            }
        }
        // Records that follow an unreadable one would only be refused for that.
        if !report.has_faults() {
            report.keep(shop.set_progress(progress).map_err(|(op, why)| places[&op].fault(why)));
        }
    }

    /// What cannot be read is reported and left out.
    fn spec(&self, job: &Job, shop: &Shop, report: &mut Report) -> JobSpec {
        let mut moment = |role, plural, what| {
            let read = |cell: Cell| {
                let time = self.notation.moment(cell, role)?;
                let may_be_past = role == Role::Due && shop.clock().is_some();
                let checked = shop.check_time(what, if may_be_past { time.abs() } else { time });
                checked.map(|()| time).map_err(|why| cell.fault(why))
            };
            agreed(job, role, plural, read, report).map(|(_, time)| time)
        };
        let due = moment(Role::Due, "due dates", "the due date");
        let release = moment(Role::Release, "releases", "the release").unwrap_or_default();
        let known =
            moment(Role::Known, "times at which it is known", "the time").unwrap_or_default();
        let weight = |cell: Cell| {
            Weight::from_f64(self.notation.number(cell)?).map_err(|why| cell.fault(why))
        };
        let weight =
            agreed(job, Role::Weight, "weights", weight, report).map(|w| w.1).unwrap_or_default();
        let pieces = self.pieces(job, report);
        let step = |step: &Step| self.step(*step, pieces, shop, report, job.name);
        let route = job.steps.iter().filter_map(step).collect();
        JobSpec { name: job.name.to_owned(), release, due, weight, known, route }
    }

    fn pieces(&self, job: &Job, report: &mut Report) -> f64 {
        let quantity = |cell: Cell| match self.notation.number(cell)? {
            ..0.0 => Err(cell.fault("the quantity is negative")),
            pieces => Ok(pieces),
        };
        let mut cells = job.rows.iter().filter_map(|row| row.cell(Role::Quantity));
        if let Some(first) = cells.clone().next().filter(|_| cells.all(Cell::is_blank)) {
            report.fault(first.fault("the quantity is missing").about(job.name));
        }
        agreed(job, Role::Quantity, "quantities", quantity, report)
            .map_or(1.0, |(_, pieces)| pieces)
    }

    fn step(
        &self,
        step: Step,
        pieces: f64,
        shop: &Shop,
        report: &mut Report,
        job: &str,
    ) -> Option<StepSpec> {
        let length = |cell: Cell, what: &str, times: f64| {
            if cell.text.is_empty() {
                return Err(cell.fault(format!("{what} is missing")));
            }
            let time = Time::from_f64(self.notation.length(cell)? * times);
            time.and_then(|time| shop.check_time(what, time).map(|()| time))
                .map_err(|why| cell.fault(why))
        };
        if step.machine.text.is_empty() {
            report.fault(step.machine.fault("the machine is missing").about(job));
        }
        let mut keep =
            |time: Result<Time, ImportError>| report.keep(time.map_err(|e| e.about(job)));
        let run = keep(length(step.time, "the duration", pieces));
        let setup = step.row().value(Role::Setup).and_then(|c| keep(length(c, "the setup", 1.0)));
        let actual =
            step.row().value(Role::Actual).and_then(|c| keep(length(c, "the actual time", 1.0)));
        let machine = shop.machine(self.machines.of(step.machine)?).name.to_string();
        Some(StepSpec { machine, expected: run? + setup.unwrap_or_default(), actual })
    }

    fn progress(&self, row: Row) -> Result<Option<Progress>, ImportError> {
        let moment =
            |role| row.value(role).map(|cell| self.notation.moment(cell, role)).transpose();
        let (start, end) = (moment(Role::ActualStart)?, moment(Role::ActualEnd)?);
        match row.value(Role::ActualEnd) {
            Some(cell) if start.is_none() => {
                let ignore = Answer::column(None, &row.table.flag_name(cell.column));
                Err(cell
                    .fault(format!("this end has no actual start; fill that in, or add {ignore}")))
            }
            _ => Ok(start.map(|start| Progress { start, end })),
        }
    }
}

/// A value that any of a job's rows may give, but on which they must agree.
fn agreed<'a, T: PartialEq>(
    job: &Job<'a>,
    role: Role,
    plural: &str,
    read: impl Fn(Cell<'a>) -> Result<T, ImportError>,
    report: &mut Report,
) -> Option<(Cell<'a>, T)> {
    let mut cells = job.rows.iter().filter_map(|row| row.value(role));
    let mut read = |cell| report.keep(read(cell).map_err(|fault| fault.about(job.name)));
    let first = cells.next()?;
    let value = read(first)?;
    let is_split = !first.row.table.clock_columns.is_empty();
    let mut others = cells.filter(|cell| is_split || cell.text != first.text);
    if let Some(cell) = others.find(|&cell| read(cell).is_some_and(|other| other != value)) {
        let (here, there, place) = (cell.shown(), first.shown(), first.row.seen_from(cell.row));
        report.fault(cell.fault(format!(
            "job {} has two {plural}: {here} here and {there} on {place}",
            job.name
        )));
    }
    Some((first, value))
}
