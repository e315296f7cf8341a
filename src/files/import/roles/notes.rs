//! Notes on how the columns were taken.

use std::collections::{HashMap, HashSet};

use super::changeovers::looks_like_family;
use super::layout::Layout;
use super::{contents, matrices, offers};
use crate::files::import::report::Report;
use crate::files::import::tables::Table;
use crate::files::import::usage::{ColumnUse, Taken};
use crate::files::import::vocabulary::Role;
use crate::words::{count, list, printable};

/// How many different values the mapping screen is given for a column. A judgement.
const SHOWN_VALUES: usize = 12;

fn taken(table: &Table, column: usize) -> Taken {
    if table.in_doubt.contains(&column) {
        return Taken::InDoubt;
    }
    match table.role_at(column) {
        Some(Role::Duration) if table.durations_include_setups => Taken::Role(Role::Total),
        Some(role) => Taken::Role(role),
        None => table.supporting_use(column).map_or(Taken::Ignored, Taken::Aid),
    }
}

/// The columns that have a header or a value.
pub fn uses(table: &Table) -> Vec<ColumnUse> {
    let of_column = |column: usize| {
        let mut seen = HashSet::new();
        let values = contents::sample(table, column).filter(|&text| seen.insert(text));
        let samples: Vec<_> = values.take(SHOWN_VALUES).map(printable).collect();
        if samples.is_empty() && table.headers[column].text.is_empty() {
            return None;
        }
        let taken = match taken(table, column) {
            // Such a role is recognised, but no part of a shop.
            Taken::Role(role) if role.about().is_empty() => Taken::Ignored,
            taken => taken,
        };
        Some(ColumnUse {
            table: printable(&matrices::title(table.sheet)),
            header: printable(&table.title(column)),
            flag_name: table.flag_name(column),
            samples,
            taken,
            fitting: offers::fitting(table, column),
        })
    };
    table.own_columns.clone().take(offers::MOST_COLUMNS).filter_map(of_column).collect()
}

/// How each column was taken, and which were not.
pub fn columns(layout: &Layout, table: &Table, report: &mut Report) {
    let mut in_roles = Vec::new();
    let mut details = Vec::new();
    let mut in_doubt = Vec::new();
    let mut ignored = Vec::new();
    let is_matrix_of_changeovers = table.has(Role::Changeover) && !table.has(Role::To);
    if is_matrix_of_changeovers {
        in_roles.push("changeovers from the row's family to the column's".to_owned());
    }
    for column in table.own_columns.clone() {
        let name = table.title(column);
        match taken(table, column) {
            Taken::Role(_) if is_matrix_of_changeovers => {}
            Taken::Role(Role::Detail) => details.push(name),
            Taken::Role(role) => in_roles.push(in_role(table, column, role)),
            Taken::Aid(_) if is_in_grid(table, column) => {}
            Taken::Aid(aid) => in_roles.push(format!("{name} as {aid}")),
            Taken::InDoubt => in_doubt.push(name),
            Taken::Ignored if table.is_filled(column) => ignored.push(name),
            Taken::Ignored => {}
        }
    }
    in_roles.extend(grids(table));
    let of = if let Some(name) = &table.sheet.name {
        format!(" of sheet {name}")
    } else if layout.has_second_file || table.has(Role::Changeover) {
        format!(" of {}", table.sheet.file)
    } else {
        String::new()
    };
    let mut note = format!("Columns{of}: {}.", in_roles.join(", "));
    for (title, names) in [("Details", details), ("In doubt", in_doubt), ("Ignored", ignored)] {
        if !names.is_empty() {
            note += &format!(" {title}: {}.", list(names, 12));
        }
    }
    report.note(note);
}

fn in_role(table: &Table, column: usize, role: Role) -> String {
    let name = table.title(column);
    if table.column(Role::Family) == Some(column) && role != Role::Family {
        format!("{name} as {} and family", role.name())
    } else if name.eq_ignore_ascii_case(role.name()) {
        name
    } else {
        format!("{name} as {}", role.name())
    }
}

/// Whether it is one of many columns that hold a job's steps side by side.
fn is_in_grid(table: &Table, column: usize) -> bool {
    table.step_machine_columns().chain(table.step_time_columns()).any(|it| it == column)
}

fn grids(table: &Table) -> Vec<String> {
    let mut grids = Vec::new();
    if !table.step_pairs.is_empty() {
        grids.push(format!("{} of machine and duration", count(table.step_pairs.len(), "pair")));
    }
    for (columns, what) in
        [(&table.matrix_steps, "machines in route order"), (&table.matrix_times, "their times")]
    {
        if let Some((&first, &last)) = columns.first().zip(columns.last()) {
            grids.push(format!("{} to {} as {what}", table.title(first), table.title(last)));
        }
    }
    grids
}

/// Notes a job with several parts: the lines of a sales order would be chained into one route.
pub fn parts(layout: &Layout, report: &mut Report) {
    let mut first_parts = HashMap::new();
    for row in layout.operations.rows() {
        let Some(job) = row.value(Role::Job) else { continue };
        let Some(part) = row.value(Role::Part) else { continue };
        if *first_parts.entry(job.text).or_insert(part.text) != part.text {
            let job = job.text;
            report.note(format!(
                "Job {job} names several parts, but its rows were taken as one route."
            ));
            return;
        }
    }
}

/// How setups, families and queue times were taken, where a user may have meant otherwise.
pub fn setups(layout: &Layout, report: &mut Report) {
    let operations = &layout.operations;
    if operations.durations_include_setups {
        report.note("The durations are totals, so each run time is the duration less the setup.");
    }
    for (column, header) in operations.headers.iter().enumerate() {
        if header.role() == Some(Role::Queue) && is_unread(operations, column) {
            let label = operations.label(column);
            report.note(format!("The queue time in {label} was not read: the plan works it out."));
        }
    }
    if !operations.has(Role::Setup) {
        return;
    }
    if layout.has_role(Role::Family) {
        report.note("A step that follows one of its family needs no setup.");
    } else {
        for table in layout.job_tables() {
            suggest_family(table, report);
        }
    }
}

fn suggest_family(table: &Table, report: &mut Report) {
    let may_be = |&it: &usize| looks_like_family(&table.headers[it]) && is_unread(table, it);
    if let Some(column) = (0..table.headers.len()).find(may_be) {
        let label = table.label(column);
        let flag = table.answer_assigning(Role::Family, column);
        report.note(format!(
            "Every step does its setup. If those alike in {label} share one, add {flag}."
        ));
    }
}

fn is_unread(table: &Table, column: usize) -> bool {
    table.is_unassigned(column) && table.is_filled(column)
}
