//! Reading the values of each job and of its steps.

use super::orders::Order;
use super::priorities;
use super::progress::{self, ProgressRecord};
use super::route::{OptionCells, Step};
use crate::files::import::error::ImportError;
use crate::files::import::notation::Notation;
use crate::files::import::report::Report;
use crate::files::import::roles::durations_hold_setups;
use crate::files::import::source::Source;
use crate::files::import::tables::{Cell, Row};
use crate::files::import::vocabulary::Role;
use crate::shop::{Quantity, Shop, Time, Weight};

/// A value that could not be read has been reported, and has its default here.
pub struct JobRecord<'a> {
    pub name: &'a str,
    /// The first that speaks of it.
    pub row: Row<'a>,
    pub release: Time,
    pub due: Option<Time>,
    pub known: Time,
    pub weight: Weight,
    pub quantity: Option<Quantity>,
    pub steps: Vec<StepRecord<'a>>,
}

pub struct StepRecord<'a> {
    pub options: Vec<OptionRecord<'a>>,
    pub actual: Option<Time>,
    pub family: Option<Cell<'a>>,
    pub wait: Time,
    pub branch: Option<String>,
    /// Whether a step of another branch comes after it.
    pub leads_on: bool,
    /// Its fault is not yet reported: it follows those of the job itself.
    pub progress: Result<Option<ProgressRecord<'a>>, ImportError>,
}

pub struct OptionRecord<'a> {
    pub machine: Cell<'a>,
    /// For the whole quantity, without the setup. `None` if it could not be read.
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
        let is_per_piece = order.steps.iter().any(|step| step.row().table.has(Role::PieceTime));
        let stated =
            if is_per_piece { self.pieces(order, report) } else { self.lot(order, report) };
        let pieces = if is_per_piece { stated.unwrap_or(1.0) } else { 1.0 };
        let quantity = stated.and_then(|pieces| Quantity::from_f64(pieces).ok());
        let mut steps: Vec<_> =
            order.steps.iter().map(|step| self.step(step, order.name, pieces, report)).collect();
        if let Some(family) = family_of_order(order, report) {
            steps.iter_mut().for_each(|step| _ = step.family.get_or_insert(family));
        }
        for &place in order.steps.iter().flat_map(|step| &step.follows) {
            steps[place].leads_on = true;
        }
        let row = order.rows[0];
        JobRecord { name: order.name, row, release, due, known, weight, quantity, steps }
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

    fn pieces(&self, order: &Order, report: &mut Report) -> Option<f64> {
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
        found.map(|(_, pieces)| pieces)
    }

    /// A quantity on which no time depends is worth keeping, but not worth refusing the file for.
    fn lot(&self, order: &Order, report: &mut Report) -> Option<f64> {
        order.rows.iter().find_map(|row| row.value(Role::Quantity))?;
        let mut faults = Report::default();
        let pieces = self.pieces(order, &mut faults);
        if faults.has_faults() {
            report.note("A job whose quantity is not one number on all its rows has none.");
            return None;
        }
        pieces
    }

    fn step(&self, step: &Step<'a>, job: &str, pieces: f64, report: &mut Report) -> StepRecord<'a> {
        let options = step.options.iter().map(|&it| self.option(it, job, pieces, report)).collect();
        let mut keep = |found: Result<_, ImportError>| {
            report.keep(found.map_err(|fault| fault.about(job))).flatten()
        };
        let actual = keep(shared(step, "actual time", |row| self.actual(row)));
        let wait = keep(shared(step, "wait", |row| self.wait(row))).unwrap_or_default();
        let family = report.keep(family(step).map_err(|fault| fault.about(job))).flatten();
        let progress = progress::read(step, self.notation).map_err(|fault| fault.about(job));
        StepRecord {
            options,
            actual,
            family,
            wait,
            branch: step.branch.clone(),
            leads_on: false,
            progress,
        }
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
        let setup =
            option.setup().and_then(|cell| length(cell, "the setup", 1.0)).unwrap_or_default();
        if !durations_hold_setups(time.row.table) {
            return OptionRecord { machine, run, setup };
        }
        if run.is_some_and(|total| total < setup) {
            report.fault(time.fault("the total is less than the setup in it").about(job));
            return OptionRecord { machine, run: None, setup };
        }
        OptionRecord { machine, run: run.map(|total| total - setup), setup }
    }

    fn actual(&self, row: Row<'a>) -> Found<'a, Time> {
        let Some(cell) = row.value(Role::Actual) else { return Ok(None) };
        Ok(Some((cell, self.length(cell, "the actual time", 1.0)?)))
    }

    fn wait(&self, row: Row<'a>) -> Found<'a, Time> {
        let cells = row.table.columns_with(Role::Wait).map(|column| row.at(column));
        let mut found = None;
        for cell in cells.filter(|cell| !cell.is_blank()) {
            let (_, sum) = found.get_or_insert((cell, Time::ZERO));
            *sum += self.checked(cell, "the wait", self.notation.elapsed(cell)?)?;
        }
        Ok(found)
    }

    /// The cell's length so many `times` over, rounded only then.
    fn length(&self, cell: Cell, what: &str, times: f64) -> Result<Time, ImportError> {
        if cell.text.is_empty() {
            return Err(cell.fault(format!("{what} is missing")));
        }
        self.checked(cell, what, self.notation.length(cell)? * times)
    }

    fn checked(&self, cell: Cell, what: &str, length: f64) -> Result<Time, ImportError> {
        let time = Time::from_f64(length).map_err(|why| cell.fault(why))?;
        self.limits.check_time(what, time).map_err(|why| cell.fault(why))?;
        Ok(time)
    }
}

/// A row's value with its cell, if it has one.
type Found<'a, T> = Result<Option<(Cell<'a>, T)>, ImportError>;

/// A value that may stand on one of a step's rows or on all.
fn shared<'a, T: PartialEq>(
    step: &Step<'a>,
    what: &str,
    read: impl Fn(Row<'a>) -> Found<'a, T>,
) -> Result<Option<T>, ImportError> {
    let mut shared = None;
    for row in step.rows() {
        let Some((cell, value)) = read(row)? else { continue };
        if shared.as_ref().is_some_and(|earlier| *earlier != value) {
            return Err(cell.fault(format!("an earlier row gives this step another {what}")));
        }
        shared = Some(value);
    }
    Ok(shared)
}

fn family<'a>(step: &Step<'a>) -> Result<Option<Cell<'a>>, ImportError> {
    shared(step, "family", |row| Ok(row.value(Role::Family).map(|cell| (cell, cell.key()))))?;
    Ok(step.rows().find_map(|row| row.value(Role::Family)))
}

/// The family that the job as a whole gives to every step that has none of its own.
fn family_of_order<'a>(order: &Order<'a>, report: &mut Report) -> Option<Cell<'a>> {
    order.rows.iter().find_map(|row| row.value(Role::Family))?;
    let listed = Order { rows: order.rows_without_steps().collect(), ..*order };
    agreed(&listed, Role::Family, "families", |cell| Ok(cell.key()), report).map(|(cell, _)| cell)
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
