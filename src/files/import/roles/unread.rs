//! Columns and sheets that are left without a role. One that could change the plan gets a warning.

use std::collections::BTreeSet;

use super::contents::{self, RowOwners, is_nothing};
use super::layout::Layout;
use super::offers::{self, OfferContext};
use super::suspects::{Screening, Suspicion, are_among};
use super::{centres, marks, times};
use crate::files::import::glossary::Glossary;
use crate::files::import::question::{Answer, Choice};
use crate::files::import::report::Report;
use crate::files::import::tables::Table;
use crate::files::import::vocabulary::Role::{self, *};
use crate::files::import::vocabulary::{ROLE_TABLE, headers};
use crate::files::import::warning::Warning;
use crate::words::{list, named};

/// What is known of the shop when its unread columns are judged.
struct UnreadColumns<'a> {
    screening: Screening<'a>,
    /// The roles that some table of operations or orders has.
    taken: Vec<Role>,
    has_dates: bool,
}

pub fn judge(layout: &mut Layout, glossary: Glossary, report: &mut Report) {
    let has_unread = layout.tables().iter().any(|table| !unread(table).is_empty());
    if has_unread || !layout.unused.is_empty() {
        let unread_columns = UnreadColumns::of(layout, glossary);
        for table in [&mut layout.operations].into_iter().chain(&mut layout.orders) {
            unread_columns.judge_job_table(table, report);
        }
        let others = layout.machines.iter_mut().chain(&mut layout.shifts);
        for table in others.chain(&mut layout.settings).chain(&mut layout.changeovers) {
            unread_columns.judge_other_table(table, report);
        }
        unread_columns.judge_unused_tables(&layout.unused, report);
    }
    find_details_of_jobs(&mut layout.operations);
}

/// The columns that hold something and serve nothing.
fn unread(table: &Table) -> Vec<usize> {
    let is_unread = |&it: &usize| {
        table.is_unassigned(it) && table.supporting_use(it).is_none() && table.is_filled(it)
    };
    table.own_columns.clone().filter(is_unread).collect()
}

fn find_details_of_jobs(table: &mut Table) {
    if !table.has(Detail) || !table.has(Job) {
        return;
    }
    let owners = RowOwners::of(table);
    let is_of_jobs = |&column: &usize| {
        let header = &table.headers[column];
        let is_of_steps = header.matches(headers::OF_A_STEP)
            || matches!(header.role(), Some(Task | Step | Machine | Vendor));
        // A remark on one step of each job agrees with the others' empty cells.
        let is_part = header.role() == Some(Part) && owners.agree(table, column);
        !is_of_steps && (is_part || owners.is_filled_like_names(table, column))
    };
    let columns: Vec<_> = table.columns_with(Detail).filter(is_of_jobs).collect();
    table.job_level_columns.extend(columns);
}

impl<'a> UnreadColumns<'a> {
    fn of(layout: &Layout, glossary: Glossary<'a>) -> Self {
        let is_taken = |role: &Role| layout.has_role(*role);
        Self {
            screening: Screening::of(layout, glossary),
            taken: ROLE_TABLE.iter().map(|meaning| meaning.role).filter(is_taken).collect(),
            has_dates: layout.has_dates(),
        }
    }

    /// In a table of operations or of orders, every unread column becomes a detail, in doubt or
    /// not.
    fn judge_job_table(&self, table: &mut Table, report: &mut Report) {
        let columns = unread(table);
        if columns.is_empty() {
            return;
        }
        let context = OfferContext {
            owners: &RowOwners::of(table),
            taken: &self.taken,
            has_dates: self.has_dates,
            is_of_steps: table.time_column().is_some() || table.has(MachineTime),
        };
        for column in columns {
            if let Some(suspicion) = self.screening.suspect(table, column) {
                let roles = self.roles_for(suspicion, table, column, &context);
                let as_detail = table.answer_assigning(Detail, column);
                let warning = not_read(table, column, suspicion)
                    .offering(fixed_time(table, column))
                    .offering(roles.into_iter().map(|role| choice(table, column, role)))
                    .or_as_read(as_detail.meaning("plan without it"));
                report.warn(warning);
                table.in_doubt.push(column);
            }
            table.assign(Detail, column);
        }
    }

    /// Machines and shifts carry no details, so their unread columns are ignored.
    fn judge_other_table(&self, table: &mut Table, report: &mut Report) {
        for column in unread(table) {
            let Some(suspicion) = self.screening.suspect(table, column) else { continue };
            let may_count = suspicion == Suspicion::Numbers && may_count_machines(table, column);
            let is_one_each = may_count && table.texts(column).all(|text| text == "1");
            if suspicion == Suspicion::Machines || is_one_each {
                continue;
            }
            let mut warning = not_read(table, column, suspicion);
            if may_count {
                warning = warning.offering([choice(table, column, Count)]);
            }
            let ignore = table.answer_ignoring(column);
            report.warn(warning.or_as_read(ignore.meaning("plan without it")));
            table.in_doubt.push(column);
        }
    }

    fn judge_unused_tables(&self, tables: &[Table], report: &mut Report) {
        let mut harmless = Vec::new();
        for table in tables {
            match self.unused_table_warning(table) {
                Some(warning) => report.warn(warning),
                None => harmless.extend(&table.sheet.name),
            }
        }
        if !harmless.is_empty() {
            report.note(format!("Ignored the {}.", named("sheet", harmless, 6)));
        }
    }

    /// `None` if nothing in the table could change the plan.
    fn unused_table_warning(&self, table: &Table) -> Option<Warning> {
        let suspect = |column| self.screening.suspect(table, column);
        let suspicions: BTreeSet<_> = table.own_columns.clone().filter_map(suspect).collect();
        if suspicions.is_empty() {
            return None;
        }
        let contents = list(suspicions.into_iter().map(Suspicion::name), 5);
        let why = format!("this holds {contents}, but was not read");
        let warning = Warning::new(table.sheet.place(), why).offering(self.joining_choices(table));
        let Some(name) = &table.sheet.name else { return Some(warning) };
        Some(warning.or_as_read(Answer::SkipSheet(name.clone()).meaning("plan without it")))
    }

    /// A sheet is joined to the operations by a column that names their jobs or machines.
    fn joining_choices(&self, table: &Table) -> Vec<Choice> {
        let mut choices = Vec::new();
        for (role, names) in [(Job, &self.screening.jobs), (Machine, &self.screening.machines)] {
            let names_them = |&it: &usize| table.is_unassigned(it) && are_among(table, it, names);
            if let Some(column) = table.own_columns.clone().find(names_them)
                && !table.has(role)
            {
                choices.push(choice(table, column, role));
            }
        }
        choices
    }

    /// The roles to offer for a column in doubt.
    fn roles_for(
        &self,
        suspicion: Suspicion,
        table: &Table,
        column: usize,
        context: &OfferContext,
    ) -> Vec<Role> {
        match suspicion {
            Suspicion::Numbers | Suspicion::Dates => offers::likely(table, column, context),
            Suspicion::Statuses if can_be_read_as_status(table, column) => vec![Status],
            Suspicion::Priorities if !self.taken.contains(&Weight) => vec![Priority],
            Suspicion::Machines if context.is_of_steps => self.roles_for_machines(table, column),
            Suspicion::Links => self.roles_for_links(table, column),
            Suspicion::Statuses
            | Suspicion::Priorities
            | Suspicion::Machines
            | Suspicion::Vendors => Vec::new(),
        }
    }

    fn roles_for_machines(&self, table: &Table, column: usize) -> Vec<Role> {
        let has_gaps = table.texts(column).count() < table.body.len();
        if has_gaps {
            vec![Alternative]
        } else if are_among(table, column, &self.screening.machines) {
            vec![Alternative, Machine]
        } else {
            vec![Machine]
        }
    }

    fn roles_for_links(&self, table: &Table, column: usize) -> Vec<Role> {
        if !are_among(table, column, &self.screening.jobs) {
            Vec::new()
        } else if table.headers[column].key.contains("parent") {
            vec![Parent]
        } else {
            vec![Needs, Parent]
        }
    }
}

fn choice(table: &Table, column: usize, role: Role) -> Choice {
    table.answer_assigning(role, column).meaning(role.about())
}

/// Yes and no are statuses only under a header that says which.
fn can_be_read_as_status(table: &Table, column: usize) -> bool {
    let header = &table.headers[column];
    !contents::are_yes_or_no(table, column)
        || marks::marked_status(header).is_some()
        || marks::is_called_open(header)
}

/// Whole numbers under 100, in a list of machines that has no centres yet.
fn may_count_machines(table: &Table, column: usize) -> bool {
    table.has(Machine)
        && !table.has(Changeover)
        && !centres::has_centres(table)
        && table.headers[column].unit.is_none()
        && contents::sample(table, column).all(|text| text.len() <= 2)
        && contents::are_whole(table, column)
}

/// Offers the durations as setups, if `column` has piece times that add up to more than they do.
fn fixed_time(table: &Table, column: usize) -> Option<Choice> {
    let duration = table.column(Duration)?;
    let is_piece_time = table.headers[column].role() == Some(PieceTime);
    if !is_piece_time || table.has(Setup) || !times::falls_short(table, duration, column) {
        return None;
    }
    let answer = table.answer_assigning(Setup, duration);
    Some(answer.meaning("that is a fixed time, and this is for each piece"))
}

/// A warning with no choices yet.
fn not_read(table: &Table, column: usize, suspicion: Suspicion) -> Warning {
    let first = table.cells_in(column).find(|cell| !cell.is_blank() && !is_nothing(cell.text));
    let example = first.map(|cell| format!(", such as {}", cell.shown())).unwrap_or_default();
    let why = format!("this may hold {}{example}, but was not read", suspicion.name());
    Warning::new(table.place_of_column(column), why)
}
