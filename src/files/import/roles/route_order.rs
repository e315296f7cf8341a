//! The columns that put a route in order.

use std::collections::HashSet;

use super::contents::is_nothing;
use super::links;
use crate::files::import::error::ambiguity;
use crate::files::import::report::Report;
use crate::files::import::tables::{Cell, Table};
use crate::files::import::vocabulary::{Role, headers};
use crate::files::import::{numeral, text};

/// How many cells are examined to judge whether a column holds step numbers. A judgement.
const SAMPLE: usize = 100;

/// Decides what orders a route: links, or step numbers, or else the order of the rows. A column of
/// tasks without links only names the steps.
pub fn choose(table: &mut Table, report: &mut Report) {
    // Where one row is a whole job, its columns are in order already.
    if !table.step_pairs.is_empty() {
        for role in [Role::Step, Role::Task, Role::Assembly, Role::Stage] {
            table.unassign(role);
        }
        return;
    }
    for link in [Role::Predecessor, Role::Successor] {
        table.set(link, table.column(link).filter(|&column| table.is_filled(column)));
    }
    let has_links = table.has(Role::Predecessor) || table.has(Role::Successor);
    table.is_ordered_by_links = has_links && links::order_routes(table);
    table.step_code_columns =
        [Role::Task, Role::Step].iter().filter_map(|&it| table.column(it)).collect();
    links::check_assemblies(table);
    if table.is_ordered_by_links {
        // The links say all that these could.
        table.unassign(Role::Assembly);
        table.unassign(Role::Stage);
        table.change_role(Role::Step, Role::Task);
        table.unassign(Role::Step);
    } else {
        choose_numbers(table, report);
    }
    table.work_descriptions =
        (0..table.headers.len()).filter(|&c| names_the_work(table, c)).collect();
}

fn choose_numbers(table: &mut Table, report: &mut Report) {
    let names = step_column(table);
    if is_unused_sequence(table) {
        table.unassign(Role::Step);
    }
    for role in [Role::Step, Role::Task] {
        if !table.is_mapped(role) && !holds_step_numbers(table, role) {
            table.unassign(role);
        }
    }
    if table.has(Role::Step) || holds_step_numbers(table, Role::Task) {
        table.change_role(Role::Task, Role::Step);
        table.unassign(Role::Task);
    } else if let Some(names) = names
        && !table.has(Role::Task)
    {
        ask_about_names(table, names, report);
    }
}

/// SAP gives every operation the `Sequence` 0, beside its own number.
fn is_unused_sequence(table: &Table) -> bool {
    !table.is_mapped(Role::Step)
        && table.column(Role::Step).is_some_and(|it| table.texts(it).all(is_nothing))
        && holds_step_numbers(table, Role::Task)
}

/// `Turn` on one lathe and then `Turn` on another may be two steps, or a choice.
fn ask_about_names(table: &Table, names: usize, report: &mut Report) {
    let Some(machines) = table.column(Role::Machine) else { return };
    let neighbours = table.rows_with_owner().zip(table.rows_with_owner().skip(1));
    for ((owner, row), (next_owner, next_row)) in neighbours {
        let name = row.at(names);
        let next_name = next_row.at(names);
        let is_same_step = owner == next_owner && name.text == next_name.text && !name.is_blank();
        if is_same_step && row.at(machines).key() != next_row.at(machines).key() {
            let choices = vec![
                table.answer_assigning(Role::Task, names).meaning("either machine can do it"),
                table.answer_ignoring(names).meaning("each row is a step"),
            ];
            let why = format!("{} is also the row above, on another machine", name.shown());
            let prompt = "Are rows of one name a choice of machines?";
            report.fault(ambiguity(next_name.place(), why, prompt, choices));
            return;
        }
    }
}

fn names_the_work(table: &Table, column: usize) -> bool {
    let header = &table.headers[column];
    let is_key =
        matches!(table.role_at(column), Some(Role::Job | Role::Step | Role::Task | Role::Assembly));
    let is_label = matches!(header.role(), Some(Role::Task | Role::Step | Role::Part | Role::Job))
        || header.matches(headers::NAMES_THE_WORK);
    is_label && !is_key && !table.is_mapped_column(column)
}

fn step_column(table: &Table) -> Option<usize> {
    table.column(Role::Step).or(table.column(Role::Task))
}

/// Whether steps have a column and some job has several, so that a row is not a whole job.
pub fn has_row_for_each_step(table: &Table) -> bool {
    let mut seen = HashSet::new();
    step_column(table).is_some() && table.rows_with_owner().any(|(owner, _)| !seen.insert(owner))
}

/// Whether some step of some job has several rows.
pub fn repeats_a_step(table: &Table) -> bool {
    let Some(steps) = step_column(table) else { return false };
    let mut seen = HashSet::new();
    table.rows_with_owner().any(|(owner, row)| !seen.insert((owner, row.at(steps).text)))
}

/// `Operation` and `Step` may hold numbers or descriptions. They are numbers if most have one
/// prefix, such as `OP-` or none. Under `Step` it is enough that the first number is bare.
fn holds_step_numbers(table: &Table, role: Role) -> bool {
    let cells: Vec<_> = table.rows().filter_map(|row| row.value(role)).take(SAMPLE).collect();
    let codes = cells.iter().filter_map(|&cell| StepCode::of(cell));
    let mut prefixes: Vec<_> = codes.map(|code| code.prefix).collect();
    if role == Role::Step && prefixes.first() == Some(&"") {
        return true;
    }
    prefixes.sort_unstable();
    prefixes.chunk_by(|a, b| a == b).any(|alike| alike.len() * 2 > cells.len())
}

/// The 20 of `20`, `0020`, `OP-20`, `20 Deburr` or `WO7-20`.
pub fn step_number(cell: Cell) -> Option<f64> {
    Some(StepCode::of(cell)?.number)
}

struct StepCode<'a> {
    /// What stands before the number, such as `OP-`.
    prefix: &'a str,
    number: f64,
}

impl<'a> StepCode<'a> {
    fn of(cell: Cell<'a>) -> Option<Self> {
        let text = without_job(cell).unwrap_or(cell.text);
        let (prefix, rest) = text.split_at(text.find(char::is_numeric)?);
        if prefix == "-" {
            return None;
        }
        let digits = if prefix.is_empty() { rest.split(' ').next()? } else { rest };
        Some(Self { prefix, number: numeral::approximate(&text::plain(digits))? })
    }
}

/// The `20` of `WO7-20`, in a row of the job WO7.
fn without_job(cell: Cell<'_>) -> Option<&str> {
    let job = cell.row.cell(Role::Job)?.text;
    if job.is_empty() {
        return None;
    }
    // After a job that is a number, a point may be a decimal point.
    let joints: &[char] =
        if job.contains(char::is_alphabetic) { &['-', '_', '/', '.'] } else { &['-', '_', '/'] };
    cell.text.strip_prefix(job)?.strip_prefix(joints)
}
