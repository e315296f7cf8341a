//! Reading the values of each job and of its steps.

use super::orders::Order;
use super::priorities;
use super::progress::{self, ProgressRecord};
use super::route::{OptionCells, Step};
use crate::files::import::error::ImportError;
use crate::files::import::notation::Notation;
use crate::files::import::report::Report;
use crate::files::import::source::Source;
use crate::files::import::tables::{Cell, Row};
use crate::files::import::vocabulary::Role;
use crate::shop::{Shop, Time, Weight};

/// A value that could not be read has been reported, and has its default here.
pub struct JobRecord<'a> {
    pub name: &'a str,
    /// The first that speaks of it.
    pub row: Row<'a>,
    pub release: Time,
    pub due: Option<Time>,
    pub known: Time,
    pub weight: Weight,
    pub steps: Vec<StepRecord<'a>>,
}

pub struct StepRecord<'a> {
    pub options: Vec<OptionRecord<'a>>,
    pub actual: Option<Time>,
    /// Its fault is not yet reported: it follows those of the job itself.
    pub progress: Result<Option<ProgressRecord<'a>>, ImportError>,
}

pub struct OptionRecord<'a> {
    pub machine: Cell<'a>,
    /// For the whole quantity. `None` if it could not be read.
    pub run: Option<Time>,
    pub setup: Time,
}

/// Reads a job at a time, so that each job's faults are listed together.
pub struct JobReader<'a> {
    orders: &'a [Order<'a>],
    notation: &'a Notation,
    /// For each order, or none without priorities.
    priority_weights: Vec<Weight>,
    /// An empty shop, which knows the times that one with this clock can hold.
    limits: Shop,
}

impl<'a> JobReader<'a> {
    /// Reads the priorities at once, since a rank has a weight only beside the others.
    pub fn new(
        source: Source,
        orders: &'a [Order],
        notation: &'a Notation,
        report: &mut Report,
    ) -> Self {
        let priority = |order| {
            let found = agreed(order, Role::Priority, "priorities", |cell| Ok(cell.key()), report);
            found.map(|(cell, _)| cell)
        };
        let cells: Vec<_> = orders.iter().map(priority).collect();
        let priority_weights =
            priorities::weights(&cells, source.options.priority, notation, report);
        Self { orders, notation, priority_weights, limits: source.empty_shop(notation.start()) }
    }

    /// The job at this place among the orders.
    pub fn read(&self, place: usize, report: &mut Report) -> JobRecord<'a> {
        let order = &self.orders[place];
        let mut moment = |role, plural, what| {
            let read = |cell| self.moment(cell, role, what);
            agreed(order, role, plural, read, report).map(|(_, time)| time)
        };
        let due = moment(Role::Due, "due dates", "the due date");
        let release = moment(Role::Release, "releases", "the release").unwrap_or_default();
        let known =
            moment(Role::Known, "times at which it is known", "the time").unwrap_or_default();
        let stated_weight = self.weight(order, report);
        let weight = self.priority_weights.get(place).copied().unwrap_or(stated_weight);
        let pieces = self.pieces(order, report);
        let steps =
            order.steps.iter().map(|step| self.step(step, order.name, pieces, report)).collect();
        JobRecord { name: order.name, row: order.rows[0], release, due, known, weight, steps }
    }

    fn moment(&self, cell: Cell, role: Role, what: &str) -> Result<Time, ImportError> {
        let time = self.notation.moment(cell, role)?;
        let may_be_past = role == Role::Due && self.limits.clock().is_some();
        let distance = if may_be_past { time.abs() } else { time };
        self.limits.check_time(what, distance).map_err(|why| cell.fault(why))?;
        Ok(time)
    }

    fn weight(&self, order: &Order, report: &mut Report) -> Weight {
        let read = |cell: Cell| {
            Weight::from_f64(self.notation.number(cell)?).map_err(|why| cell.fault(why))
        };
        let found = agreed(order, Role::Weight, "weights", read, report);
        found.map(|(_, weight)| weight).unwrap_or_default()
    }

    fn pieces(&self, order: &Order, report: &mut Report) -> f64 {
        let read = |cell: Cell| match self.notation.number(cell)? {
            ..0.0 => Err(cell.fault("the quantity is negative")),
            pieces => Ok(pieces),
        };
        let mut cells = order.rows.iter().filter_map(|row| row.cell(Role::Quantity));
        if let Some(first) = cells.clone().next()
            && cells.all(Cell::is_blank)
        {
            report.fault(first.fault("the quantity is missing").about(order.name));
        }
        let found = agreed(order, Role::Quantity, "quantities", read, report);
        found.map_or(1.0, |(_, pieces)| pieces)
    }

    fn step(&self, step: &Step<'a>, job: &str, pieces: f64, report: &mut Report) -> StepRecord<'a> {
        let options = step.options.iter().map(|&it| self.option(it, job, pieces, report)).collect();
        let actual = self.actual(step).map_err(|fault| fault.about(job));
        let progress = progress::read(step, self.notation).map_err(|fault| fault.about(job));
        StepRecord { options, actual: report.keep(actual).flatten(), progress }
    }

    fn option(
        &self,
        option: OptionCells<'a>,
        job: &str,
        pieces: f64,
        report: &mut Report,
    ) -> OptionRecord<'a> {
        let OptionCells { machine, time } = option;
        if machine.text.is_empty() {
            report.fault(machine.fault("the machine is missing").about(job));
        }
        let mut length = |cell, what, times| {
            report.keep(self.length(cell, what, times).map_err(|fault| fault.about(job)))
        };
        let run = length(time, "the duration", pieces);
        let setup = machine.row.value(Role::Setup).and_then(|cell| length(cell, "the setup", 1.0));
        OptionRecord { machine, run, setup: setup.unwrap_or_default() }
    }

    /// It may stand on one of the step's rows or on all.
    fn actual(&self, step: &Step) -> Result<Option<Time>, ImportError> {
        let mut actual = None;
        for cell in step.rows().filter_map(|row| row.value(Role::Actual)) {
            let time = self.length(cell, "the actual time", 1.0)?;
            if actual.replace(time).is_some_and(|earlier| earlier != time) {
                return Err(cell.fault("an earlier row gives this step another actual time"));
            }
        }
        Ok(actual)
    }

    /// The cell's length so many `times` over, rounded only then.
    fn length(&self, cell: Cell, what: &str, times: f64) -> Result<Time, ImportError> {
        if cell.text.is_empty() {
            return Err(cell.fault(format!("{what} is missing")));
        }
        let length = self.notation.length(cell)? * times;
        let time = Time::from_f64(length).map_err(|why| cell.fault(why))?;
        self.limits.check_time(what, time).map_err(|why| cell.fault(why))?;
        Ok(time)
    }
}

/// A value that any of a job's rows may give, but on which they must agree.
fn agreed<'a, T: PartialEq>(
    order: &Order<'a>,
    role: Role,
    plural: &str,
    read: impl Fn(Cell<'a>) -> Result<T, ImportError>,
    report: &mut Report,
) -> Option<(Cell<'a>, T)> {
    let mut cells = order.rows.iter().filter_map(|row| row.value(role));
    let mut read = |cell| report.keep(read(cell).map_err(|fault| fault.about(order.name)));
    let first = cells.next()?;
    let value = read(first)?;
    // Equal texts are equal values, unless another column holds their times of day.
    let is_split = !first.row.table.clock_columns.is_empty();
    let mut others = cells.filter(|cell| is_split || cell.text != first.text);
    if let Some(cell) = others.find(|&cell| read(cell).is_some_and(|other| other != value)) {
        let here = cell.shown();
        let there = first.shown();
        let place = first.row.seen_from(cell.row);
        let why =
            format!("job {} has two {plural}: {here} here and {there} on {place}", order.name);
        report.fault(cell.fault(why));
    }
    Some((first, value))
}
