//! What the sheets are to each other: operations, orders, machines, or nothing to do with the shop.

use super::contents::{self, ContentType};
use super::missing::{self, is_operations};
use super::{centres, changeovers, machine_columns, matrices, shifts, unsupported};
use crate::files::import::error::{ImportError, ambiguity};
use crate::files::import::question::Answer;
use crate::files::import::report::Report;
use crate::files::import::tables::Table;
use crate::files::import::vocabulary::Role::{self, *};
use crate::words::{count, named};

/// What is said of a whole job, on any of its rows.
pub const OF_A_JOB: [Role; 6] = [Release, Due, Weight, Priority, Known, Quantity];
/// What ties a job to others.
pub const LINKS: [Role; 4] = [Needs, Predecessor, Successor, Parent];
/// How far a job or a step has come, without clock times.
pub(super) const PROGRESS: [Role; 4] = [Status, Completed, Left, Percent];
/// What is said of the whole shop, in any table.
pub(super) const OF_THE_SHOP: [Role; 4] = [ShopStart, Now, Shifts, Holidays];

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
    /// Tables that are only about the shop, such as its holidays.
    pub settings: Vec<Table<'a>>,
    /// Lists and matrices of changeovers.
    pub changeovers: Vec<Table<'a>>,
    /// Named shifts, or the shop's hours day by day.
    pub shifts: Vec<Table<'a>>,
    /// Setups or waits, if the file has a column of them that is all zeros and so is not read.
    pub all_zero_roles: Vec<Role>,
    /// Tables for which no use was found.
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
                Some(matrices) => (matrices.machines, Some(matrices.times)),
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
            all_zero_roles: Vec::new(),
            unused: Vec::new(),
            has_routings_file: first_routing.is_some(),
            has_second_file: tables.iter().any(|table| table.sheet.file != file),
        };
        layout.classify(tables, report);
        layout.choose_owner()?;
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

    /// The tables that may be about a job as a whole.
    pub fn job_tables(&self) -> impl Iterator<Item = &Table<'a>> {
        self.orders.iter().chain([&self.operations])
    }

    /// Whether some table of operations or of orders has the role.
    pub fn has_role(&self, role: Role) -> bool {
        self.job_tables().any(|table| table.has(role))
    }

    pub fn has_any_role(&self, roles: &[Role]) -> bool {
        self.job_tables().any(|table| table.has_any(roles))
    }

    /// Whether a column of details or of progress is about a whole job rather than a step.
    pub fn is_about_jobs(&self, table: &Table, column: usize) -> bool {
        !table.is_on_sheet_of(&self.operations) || table.job_level_columns.contains(&column)
    }

    pub(super) fn job_tables_mut(&mut self) -> impl Iterator<Item = &mut Table<'a>> {
        self.orders.iter_mut().chain([&mut self.operations])
    }

    /// Whether due dates or actual starts are given as dates.
    pub(super) fn has_dates(&self) -> bool {
        let holds_dates = |table: &Table, role| {
            table
                .column(role)
                .is_some_and(|column| contents::kind(table, column) == ContentType::Dates)
        };
        let roles = [Due, ActualStart, ShopStart];
        self.job_tables().any(|table| roles.iter().any(|&role| holds_dates(table, role)))
    }

    /// Finds a use for each table beside the operations.
    fn classify(&mut self, tables: Vec<Table<'a>>, report: &mut Report) {
        if tables.is_empty() {
            return;
        }
        let used = centres::used_by(&self.operations);
        for mut table in tables {
            let links_jobs = table.has(Job) && table.has_any(&LINKS);
            if !links_jobs {
                unsupported::refuse_sheet(&table, report);
            }
            shifts::take_weekdays(&mut table);
            if !table.has_any(&[Job, Part]) {
                // Beside machines, a family is a kind of machine.
                table.unassign(Family);
                shifts::take(&mut table);
                centres::take_from_list(&mut table, &used);
            }
            self.tables_like(&table).push(table);
        }
        self.orders.sort_by_key(|table| !table.has(Part));
    }

    /// The kind of tables that this one belongs among, going by its roles.
    fn tables_like(&mut self, table: &Table) -> &mut Vec<Table<'a>> {
        if lists_orders(table) {
            &mut self.orders
        } else if lists_machines(table) && (self.machines.is_empty() || describes_machines(table)) {
            &mut self.machines
        } else if shifts::has_hours(table) && !table.has_any(&[Job, Part, Machine]) {
            &mut self.shifts
        } else if table.has_any(&OF_THE_SHOP) && !table.has_any(&[Job, Machine]) {
            &mut self.settings
        } else {
            &mut self.unused
        }
    }

    /// Settles whether routes belong to jobs or to parts. Fails if a table that should be the
    /// orders lacks the columns to join them by.
    fn choose_owner(&mut self) -> Result<(), ImportError> {
        let names_jobs = self.operations.has(Job);
        let orders_name_parts = self.orders.first().is_some_and(|orders| orders.has(Part));
        if !names_jobs && orders_name_parts {
            self.owner = Part;
        } else if !names_jobs && self.operations.has(Part) {
            // Routings alone are a shop that makes one of each part, unless orders were meant.
            let may_be_orders = |table: &&Table| {
                self.has_routings_file || table.has(Job) || (table.has(Part) && table.has(Due))
            };
            if let Some(orders) = self.orders.iter().chain(&self.unused).find(may_be_orders) {
                return Err(missing::columns(orders, &[Job, Part]));
            }
            self.operations.change_role(Part, Job);
        } else if self.has_routings_file
            && self.orders.is_empty()
            && let Some(orders) = self.unused.first()
        {
            return Err(missing::columns(orders, &[Job, Due]));
        }
        Ok(())
    }

    pub(super) fn find_families(&mut self) {
        if !self.changeovers.is_empty() && !self.has_role(Family) {
            let tables = [&mut self.operations].into_iter().chain(&mut self.orders);
            changeovers::find_families(tables, &self.changeovers);
        }
    }
}

/// Whether a table beside the operations must have every job. One of links or of progress has
/// only some.
pub fn lists_every_job(table: &Table) -> bool {
    table.has_any(&OF_A_JOB) || !(table.has_any(&LINKS) || table.has_any(&PROGRESS))
}

fn lists_orders(table: &Table) -> bool {
    let of_jobs: [&[Role]; 4] = [&OF_A_JOB, &[Part, Family], &PROGRESS, &LINKS];
    table.has(Job) && of_jobs.iter().any(|roles| table.has_any(roles)) && !is_operations(table)
}

/// With durations, and without centres or hours, its machines are more likely those of some work.
fn lists_machines(table: &Table) -> bool {
    table.has(Machine)
        && !table.has_any(&[Job, Part])
        && (!table.has(Duration) || centres::has_centres(table) || shifts::has_hours(table))
}

/// Whether a list of machines says more than their names, so that a second one is worth reading.
fn describes_machines(table: &Table) -> bool {
    centres::has_centres(table)
        || shifts::has_hours(table)
        || table.has_any(&[Mounted, Shifts, MachineShifts])
}

fn no_operations(tables: &[Table]) -> ImportError {
    tables
        .iter()
        .find_map(machine_columns::ask_by_job)
        .unwrap_or_else(|| missing::no_operations(tables))
}

/// Takes out the one table of operations at or after the index `from`. One that is only a header
/// gives way to one with rows.
fn take_operations<'a>(
    tables: &mut Vec<Table<'a>>,
    from: usize,
) -> Result<Option<Table<'a>>, ImportError> {
    let mut found: Vec<_> = (from..tables.len()).filter(|&it| is_operations(&tables[it])).collect();
    let has_rows = |&table: &usize| !tables[table].body.is_empty();
    if found.iter().any(has_rows) {
        found.retain(has_rows);
    }
    match found[..] {
        [] => Ok(None),
        [only] => Ok(Some(tables.remove(only))),
        _ => Err(ask_which_sheet(tables, &found)),
    }
}

/// `candidates` are the indexes of the tables that list operations.
fn ask_which_sheet(tables: &[Table], candidates: &[usize]) -> ImportError {
    let name = |table: usize| tables[table].sheet.name.clone();
    let others = (0..tables.len()).filter(|table| !candidates.contains(table));
    let others: Vec<_> = others.filter_map(name).collect();
    let choice = |&table: &usize| {
        let sheets = name(table).into_iter().chain(others.iter().cloned()).collect();
        Answer::Sheets(sheets).meaning(count(tables[table].body.len(), "row"))
    };
    let sheets = named("sheet", candidates.iter().filter_map(|&table| name(table)), 6);
    let why = format!("the {sheets} all list operations");
    let choices = candidates.iter().map(choice).collect();
    ambiguity(&tables[candidates[0]].sheet.file, why, "Which sheet holds the operations?", choices)
}
