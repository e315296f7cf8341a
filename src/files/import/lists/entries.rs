//! What one row of a list says: an operation, its machine and its expected arrival.

use std::collections::HashSet;
use std::sync::Arc;

use super::names::{self, LooseNames};
use crate::files::import::cells::Line;
use crate::files::import::error::ImportError;
use crate::files::import::notation::Notation;
use crate::files::import::report::Report;
use crate::files::import::tables::{Cell, Row, Table};
use crate::files::import::text;
use crate::files::import::vocabulary::Role;
use crate::plan::Entry;
use crate::shop::{JobId, MachineId, OpId, Resource, Shop, Time};
use crate::words::{count, list};

pub struct EntryReader<'a> {
    shop: &'a Shop,
    jobs: LooseNames<'a, JobId>,
    resources: LooseNames<'a, Resource>,
    /// The jobs that the shop has lost since the lists were made, as a cell would name them.
    removed: HashSet<String>,
}

pub struct TitledRow<'t> {
    pub row: Row<'t>,
    /// The machine that the last title above it, or else its sheet, names.
    pub title: Option<MachineId>,
}

impl<'a> EntryReader<'a> {
    pub fn new(shop: &'a Shop, removed: &HashSet<Arc<str>>) -> Self {
        Self {
            shop,
            jobs: names::of_jobs(shop),
            resources: names::of_resources(shop),
            removed: removed.iter().map(|job| text::tidy(job).into_owned()).collect(),
        }
    }

    /// Leaves only the rows of data. One that names a job and a step is data, whatever it looks
    /// like: a job may be called Total, and a machine `# 5`.
    pub fn sift(&self, table: &mut Table, report: &mut Report) {
        let rows = table.body.iter().copied().zip(table.rows());
        let (entries, others): (Vec<_>, Vec<_>) = rows.partition(|&(_, row)| self.is_entry(row));
        let places = |rows: Vec<(usize, Row)>| rows.iter().map(|&(place, _)| place).collect();
        let entries: Vec<_> = places(entries);
        table.body = places(others);
        table.sift(report);
        table.body.extend(entries);
        table.body.sort_unstable();
    }

    fn is_entry(&self, row: Row) -> bool {
        let is_number = |step: Cell| step.text.parse::<usize>().is_ok();
        let header = row.table.header().map(|header| header.line.width());
        let is_shifted = header.is_some_and(|width| row.line.width() > width);
        self.names_job(row) && row.cell(Role::Step).is_some_and(is_number) && !is_shifted
    }

    fn names_job(&self, row: Row) -> bool {
        row.cell(Role::Job).is_some_and(|job| self.jobs.has(job.text))
    }

    /// The title of the next machine's list.
    pub fn is_heading(&self, row: Row) -> bool {
        row.line.cells().len() == 1 && !self.names_job(row)
    }

    pub fn is_of_removed_job(&self, row: Row) -> bool {
        row.cell(Role::Job).is_some_and(|job| self.removed.contains(job.text))
    }

    pub fn titled_rows<'t>(&self, table: &'t Table) -> Vec<TitledRow<'t>> {
        let machine = |name: &str| self.resources.get(name)?.machine();
        let title = |line: Line| {
            if line.cells().len() > 1 {
                return None;
            }
            let (_, text) = line.cells().next()?;
            let named = machine(text).or_else(|| machine(text.strip_prefix("# ")?))?;
            Some((line.number(), named))
        };
        let titles: Vec<_> = table.sheet.rows().filter_map(title).collect();
        let of_sheet = table.sheet.name.as_deref().and_then(machine);
        let titled = |row: Row<'t>| {
            let above = titles.partition_point(|&(number, _)| number < row.line.number());
            let title = titles[..above].last().map(|&(_, machine)| machine);
            TitledRow { row, title: title.or(of_sheet) }
        };
        table.rows().map(titled).collect()
    }

    pub fn machine(
        &self,
        row: Row,
        title: Option<MachineId>,
        op: OpId,
    ) -> Result<MachineId, ImportError> {
        let shop = self.shop;
        let can_do_it = |machine: &MachineId| shop.expected_on(op, *machine).is_some();
        // A machine may be called `none`.
        let is_name = |cell: &Cell| !cell.is_blank() || self.resources.has(cell.text);
        let Some(cell) = row.cell(Role::Machine).filter(is_name) else {
            return shop.sole_machine(op).or(title.filter(can_do_it)).ok_or_else(|| {
                let name = shop.op_name(op);
                let able = shop.options_name(op);
                let advice = "name its machine in a column \"machine\"";
                row.fault(format!("{name} can run on {able}; {advice}"))
            });
        };
        let resource = self.resources.find(cell.text).map_err(|why| cell.fault(why))?;
        let able: Vec<_> = shop.members(resource).filter(can_do_it).collect();
        let why = match able[..] {
            [machine] => return Ok(machine),
            [] => {
                format!("{} is on {}, not {}", shop.op_name(op), shop.options_name(op), cell.text)
            }
            _ => {
                let members = list(able.iter().map(|&machine| &shop.machine(machine).name), 6);
                format!("{} is a centre; name one of its machines: {members}", cell.text)
            }
        };
        Err(cell.fault(why))
    }

    pub fn entry(&self, row: Row, notation: &Notation) -> Result<Entry, ImportError> {
        let op = self.operation(row, notation)?;
        if !row.table.has(Role::ExpectedArrival) {
            return Ok(Entry { op, expected_arrival: Time::ZERO });
        }
        let cell = needed(row, Role::ExpectedArrival)?;
        let expected_arrival = moment(cell, notation)?;
        let checked = self.shop.check_time("the expected arrival", expected_arrival);
        checked.map_err(|why| cell.fault(why))?;
        Ok(Entry { op, expected_arrival })
    }

    fn operation(&self, row: Row, notation: &Notation) -> Result<OpId, ImportError> {
        let name = needed(row, Role::Job)?;
        let step = needed(row, Role::Step)?;
        let job = self.jobs.find(name.text).map_err(|why| name.fault(why))?;
        let number = notation.number(step)?;
        if number.fract() != 0.0 {
            return Err(step.fault(format!("{} is not a step", step.shown())));
        }
        self.shop.op_at(job, number as usize).ok_or_else(|| {
            let steps = count(self.shop.job(job).ops.len(), "step");
            let has = format!("job {} has {steps}, counted from 1", name.text);
            step.fault(format!("{has}; there is no step {number}"))
        })
    }
}

fn needed(row: Row<'_>, role: Role) -> Result<Cell<'_>, ImportError> {
    let cell = row.cell(role).filter(|cell| !cell.text.is_empty());
    cell.ok_or_else(|| row.fault(format!("the {} is missing", role.name().replace('-', " "))))
}

/// `None` if the table has no column of starts.
pub fn start(row: Row, notation: &Notation) -> Result<Option<Time>, ImportError> {
    let cell = row.table.free_column(&["start"]).map(|column| row.at(column));
    cell.map(|cell| moment(cell, notation)).transpose()
}

fn moment(cell: Cell, notation: &Notation) -> Result<Time, ImportError> {
    notation.moment(cell, Role::ExpectedArrival).map_err(|fault| {
        // The flags that would settle it are the shop's, and do not reach the lists.
        let why = "can be read in two ways; write it like 2027-01-05 16:30 or 1.25";
        if fault.question().is_some() {
            cell.fault(format!("{} {why}", cell.shown()))
        } else {
            fault
        }
    })
}
