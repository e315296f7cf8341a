//! What the sheets are to each other: operations, orders, machines, or nothing to do with the shop.

use super::centres::Used;
use super::contents::{self, Kind};
use super::missing::{self, is_operations};
use super::setups::is_nil;
use super::{centres, changeovers, machine_columns, matrices, shifts, unsupported};
use crate::files::import::error::{ImportError, doubt};
use crate::files::import::question::Answer;
use crate::files::import::report::Report;
use crate::files::import::tables::Table;
use crate::files::import::vocabulary::Role::{self, *};
use crate::files::import::vocabulary::headers;
use crate::words::{count, named};

/// What is said of a whole job, on any of its rows.
pub const OF_A_JOB: [Role; 6] = [Release, Due, Weight, Priority, Known, Quantity];
/// What ties a job to others.
const LINKS: [Role; 4] = [Needs, Parent, Predecessor, Successor];
/// What a list of machines can say.
const OF_A_MACHINE: [Role; 7] =
    [Machine, MachineName, MachineShifts, Centre, Members, Count, Mounted];
const HOURS: [Role; 5] = [Weekday, Shift, Days, Opens, Closes];
/// How far a job or a step has come, without clock times.
const PROGRESS: [Role; 4] = [Status, Completed, Left, Percent];
/// What is said of the whole shop, in any table.
const OF_THE_SHOP: [Role; 4] = [ShopStart, Now, Shifts, Holidays];

pub struct Layout<'a> {
    pub operations: Table<'a>,
    /// The durations, where the operations are a matrix of machines.
    pub times: Option<Table<'a>>,
    /// What a route belongs to: a job, or a part that jobs name.
    pub owner: Role,
    /// Tables with a row for each job. With routes for parts, the first one names the parts.
    pub orders: Vec<Table<'a>>,
    /// Lists of machines and of work centres.
    pub machines: Vec<Table<'a>>,
    /// Tables that speak only of the shop, such as its holidays.
    pub settings: Vec<Table<'a>>,
    /// Lists and matrices of changeovers.
    pub changeovers: Vec<Table<'a>>,
    /// Named shifts, or the shop's hours day by day.
    pub shifts: Vec<Table<'a>>,
    /// The roles of columns that are not read, as they say that no step has any.
    pub nil_roles: Vec<Role>,
    pub(super) unused: Vec<Table<'a>>,
    /// Whether the routings came in a file of their own.
    has_routings_file: bool,
    pub(super) has_second_file: bool,
}

impl<'a> Layout<'a> {
    /// The tables from `first_routing` on are those of a second file, and hold the operations.
    pub(super) fn of(
        mut tables: Vec<Table<'a>>,
        first_routing: Option<usize>,
        report: &mut Report,
    ) -> Result<Self, ImportError> {
        let first_candidate = first_routing.unwrap_or(0);
        let (operations, times) = match take_operations(&mut tables, first_candidate)? {
            Some(operations) => (operations, None),
            None => match matrices::take(&mut tables)? {
                Some((machines, times)) => (machines, Some(times)),
                None => return Err(no_operations(&tables[first_candidate..])),
            },
        };
        let file = operations.sheet.file.clone();
        let mut layout = Self {
            operations,
            times,
            owner: Job,
            orders: Vec::new(),
            machines: Vec::new(),
            settings: Vec::new(),
            changeovers: Vec::new(),
            shifts: Vec::new(),
            nil_roles: Vec::new(),
            unused: Vec::new(),
            has_routings_file: first_routing.is_some(),
            has_second_file: tables.iter().any(|table| table.sheet.file != file),
        };
        let unused = layout.place(tables, report);
        layout.choose_owner(&unused)?;
        layout.unused = unused;
        Ok(layout)
    }

    pub fn tables(&self) -> Vec<&Table<'a>> {
        let others =
            self.times.iter().chain(&self.orders).chain(&self.machines).chain(&self.settings);
        [&self.operations]
            .into_iter()
            .chain(others)
            .chain(&self.shifts)
            .chain(&self.changeovers)
            .collect()
    }

    pub(super) fn tables_mut(&mut self) -> impl Iterator<Item = &mut Table<'a>> {
        let others = self.times.iter_mut().chain(&mut self.orders).chain(&mut self.machines);
        [&mut self.operations]
            .into_iter()
            .chain(others)
            .chain(&mut self.settings)
            .chain(&mut self.shifts)
            .chain(&mut self.changeovers)
    }

    /// The tables that may speak of a job as a whole.
    pub fn job_tables(&self) -> impl Iterator<Item = &Table<'a>> {
        self.orders.iter().chain([&self.operations])
    }

    /// Whether a column of details or of progress speaks of a whole job rather than of a step.
    pub fn speaks_of_jobs(&self, table: &Table, column: usize) -> bool {
        !std::ptr::eq(table.sheet, self.operations.sheet) || table.of_jobs.contains(&column)
    }

    pub(super) fn job_tables_mut(&mut self) -> impl Iterator<Item = &mut Table<'a>> {
        self.orders.iter_mut().chain([&mut self.operations])
    }

    /// Whether due dates or actual starts are given as dates.
    pub(super) fn has_dates(&self) -> bool {
        self.job_tables().any(|table| {
            let mut columns =
                [Due, ActualStart, ShopStart].into_iter().filter_map(|it| table.column(it));
            columns.any(|column| contents::kind(table, column) == Kind::Dates)
        })
    }

    /// Finds a use for each table beside the operations, and returns those that have none.
    fn place(&mut self, tables: Vec<Table<'a>>, report: &mut Report) -> Vec<Table<'a>> {
        let mut unused = Vec::new();
        let used = if tables.is_empty() { Used::new() } else { centres::used_by(&self.operations) };
        for mut table in tables {
            let links_jobs = table.has(Job) && LINKS.iter().any(|&role| table.has(role));
            if !links_jobs {
                unsupported::refuse_sheet(&table, report);
            }
            shifts::take_weekdays(&mut table);
            if !table.has(Job) && !table.has(Part) {
                // Beside machines, a family is a kind of machine.
                table.set(Family, None);
                shifts::take(&mut table);
                centres::take_from_list(&mut table, &used);
            }
            let has_any = |roles: &[Role]| roles.iter().any(|&role| table.has(role));
            let describes_jobs = table.has(Job)
                && (has_any(&OF_A_JOB)
                    || has_any(&[Part, Family])
                    || has_any(&PROGRESS)
                    || links_jobs);
            let has_hours = shifts::has_hours(&table);
            let lists_machines = table.has(Machine)
                && !has_any(&[Job, Part])
                && (!table.has(Duration) || centres::has_centres(&table) || has_hours);
            let adds_to_list = centres::has_centres(&table)
                || has_hours
                || has_any(&[Mounted, Shifts, MachineShifts]);
            if describes_jobs && !is_operations(&table) {
                self.orders.push(table);
            } else if lists_machines && (self.machines.is_empty() || adds_to_list) {
                self.machines.push(table);
            } else if has_hours && !has_any(&[Job, Part, Machine]) {
                self.shifts.push(table);
            } else if has_any(&OF_THE_SHOP) && !has_any(&[Job, Machine]) {
                self.settings.push(table);
            } else {
                unused.push(table);
            }
        }
        self.orders.sort_by_key(|table| !table.has(Part));
        unused
    }

    fn choose_owner(&mut self, unused: &[Table]) -> Result<(), ImportError> {
        let names_jobs = self.operations.has(Job);
        let orders_name_parts = self.orders.first().is_some_and(|orders| orders.has(Part));
        if !names_jobs && orders_name_parts {
            self.owner = Part;
        } else if !names_jobs && self.operations.has(Part) {
            // Routings alone are a shop that makes one of each part, unless orders were meant.
            let may_be_orders = |table: &&Table| {
                self.has_routings_file || table.has(Job) || (table.has(Part) && table.has(Due))
            };
            if let Some(orders) = self.orders.iter().chain(unused).find(may_be_orders) {
                return Err(missing::columns(orders, &[Job, Part]));
            }
            self.operations.recast(Part, Job);
        } else if self.has_routings_file
            && self.orders.is_empty()
            && let Some(orders) = unused.first()
        {
            return Err(missing::columns(orders, &[Job, Due]));
        }
        Ok(())
    }

    pub(super) fn find_families(&mut self) {
        if !self.changeovers.is_empty() && !self.job_tables().any(|table| table.has(Family)) {
            let tables = [&mut self.operations].into_iter().chain(&mut self.orders);
            changeovers::find_families(tables, &self.changeovers);
        }
    }

    /// Afterwards, every column that has a role is read.
    pub(super) fn drop_unused_columns(&mut self) {
        let has_quantities = self.job_tables().any(|table| table.has(Quantity));
        if !has_quantities {
            for table in self.job_tables_mut() {
                // What is left is all that there is to plan.
                table.recast(Left, Quantity);
                table.set(Completed, None);
            }
        }
        let weighted = self.tables().iter().any(|table| table.has(Weight));
        let by_part = self.owner == Part;
        let is_used = |column| !self.operations.texts(column).all(is_nil);
        let has_setups = self.operations.column(Setup).is_some_and(is_used);
        let idle = self.operations.span.clone().filter(|&column| !is_used(column));
        let roles = idle.filter_map(|column| self.operations.headers[column].role());
        self.nil_roles = roles.filter(|role| matches!(role, Setup | Wait)).collect();
        let has_assemblies = self.operations.has(Assembly);
        let wanted = |role| match role {
            Priority => !weighted,
            ExpectedArrival | Queue => false,
            _ => true,
        };
        if let Some(part) = self.operations.column(Part)
            && !by_part
            && self.operations.column(Family) != Some(part)
            && self.operations.is_mapped(Part)
        {
            self.operations.give(Detail, part);
        }
        self.operations.retain(|role| match role {
            Part => by_part,
            Setup => has_setups,
            ParentAssembly => has_assemblies,
            Actual | ActualStart | ActualEnd | RanOn => !by_part,
            Status | Completed | Left | Percent | Remaining => !by_part,
            Weekday | Shift | Days | Opens | Closes => false,
            Centre | Mounted | From | To | Changeover => false,
            _ => wanted(role) && !(by_part && OF_A_JOB.contains(&role)),
        });
        let of_orders = |role| {
            matches!(role, Job | Family | Detail)
                || PROGRESS.contains(&role)
                || LINKS.contains(&role)
                || OF_A_JOB.contains(&role)
                || OF_THE_SHOP.contains(&role)
        };
        for (place, orders) in self.orders.iter_mut().enumerate() {
            let names_parts = by_part && place == 0;
            if let Some(part) = orders.column(Part)
                && !names_parts
                && orders.column(Family) != Some(part)
            {
                orders.give(Detail, part);
            }
            orders.retain(|role| match role {
                Part => names_parts,
                _ => wanted(role) && of_orders(role),
            });
        }
        for machines in &mut self.machines {
            shifts::find_names(machines, &self.shifts);
            machines.recast(Shifts, MachineShifts);
            machines.retain(|role| OF_A_MACHINE.contains(&role) || HOURS.contains(&role));
            // Beside its members' codes, a centre is known by its code too.
            if !machines.has(Members) {
                machines.offer(MachineName, machines.free_column(headers::MACHINE_NAME));
            }
        }
        for shifts in &mut self.shifts {
            shifts.retain(|role| HOURS.contains(&role));
        }
        for settings in &mut self.settings {
            settings.retain(|role| OF_THE_SHOP.contains(&role));
        }
    }
}

/// Whether a table beside the operations must have every job. One of links or of progress has
/// only some.
pub fn lists_every_job(table: &Table) -> bool {
    let has_any = |roles: &[Role]| roles.iter().any(|&role| table.has(role));
    has_any(&OF_A_JOB) || !(has_any(&LINKS) || has_any(&PROGRESS))
}

fn no_operations(tables: &[Table]) -> ImportError {
    tables
        .iter()
        .find_map(machine_columns::ask_by_job)
        .unwrap_or_else(|| missing::no_operations(tables))
}

fn take_operations<'a>(
    tables: &mut Vec<Table<'a>>,
    from: usize,
) -> Result<Option<Table<'a>>, ImportError> {
    let mut found: Vec<usize> =
        (from..tables.len()).filter(|&t| is_operations(&tables[t])).collect();
    if found.iter().any(|&table| !tables[table].body.is_empty()) {
        found.retain(|&table| !tables[table].body.is_empty());
    }
    if found.len() < 2 {
        return Ok(found.first().map(|&table| tables.remove(table)));
    }
    let name = |table: usize| tables[table].sheet.name.clone();
    let others: Vec<_> =
        (0..tables.len()).filter(|t| !found.contains(t)).filter_map(name).collect();
    let choice = |&table: &usize| {
        let sheets = name(table).into_iter().chain(others.iter().cloned()).collect();
        Answer::Sheets(sheets).meaning(count(tables[table].body.len(), "row"))
    };
    let why = format!(
        "the {} all list operations",
        named("sheet", found.iter().filter_map(|&t| name(t)), 6)
    );
    let choices = found.iter().map(choice).collect();
    Err(doubt(&tables[found[0]].sheet.file, why, "Which sheet holds the operations?", choices))
}
