//! The columns that put a route in order.

use std::collections::HashSet;

use super::links;
use super::setups::is_nil;
use crate::files::import::error::doubt;
use crate::files::import::figure::Figure;
use crate::files::import::question::Answer;
use crate::files::import::report::Report;
use crate::files::import::tables::{Cell, Table};
use crate::files::import::text;
use crate::files::import::vocabulary::{Role, any_fits, headers};

/// How many cells show whether a column holds step numbers.
const SAMPLE: usize = 100;

/// Leaves the columns that set the order of a route: links, or step numbers, or none. Tasks
/// without links are the names of steps that stand in their order.
pub fn choose(table: &mut Table, report: &mut Report) {
    // Where one row is a whole job, its columns are in order already.
    if !table.pairs.is_empty() {
        for role in [Role::Step, Role::Task, Role::Assembly, Role::Stage] {
            table.set(role, None);
        }
        return;
    }
    for link in [Role::Predecessor, Role::Successor] {
        table.set(link, table.column(link).filter(|&column| table.is_filled(column)));
    }
    let has_links = table.has(Role::Predecessor) || table.has(Role::Successor);
    table.is_linked =
        has_links && links::order_routes(table, &table.owned_rows().collect::<Vec<_>>());
    table.step_codes = [Role::Task, Role::Step].iter().filter_map(|&it| table.column(it)).collect();
    links::check_assemblies(table);
    if table.is_linked {
        // The links say all that these could.
        table.set(Role::Assembly, None);
        table.set(Role::Stage, None);
        table.recast(Role::Step, Role::Task);
        table.set(Role::Step, None);
    } else {
        choose_numbers(table, report);
    }
    table.work_labels = (0..table.headers.len()).filter(|&c| names_the_work(table, c)).collect();
}

fn choose_numbers(table: &mut Table, report: &mut Report) {
    let names = step_column(table);
    if is_unused_sequence(table) {
        table.set(Role::Step, None);
    }
    for role in [Role::Step, Role::Task] {
        if !table.is_mapped(role) && !holds_step_numbers(table, role) {
            table.set(role, None);
        }
    }
    if table.has(Role::Step) || holds_step_numbers(table, Role::Task) {
        table.recast(Role::Task, Role::Step);
        table.set(Role::Task, None);
    } else if let Some(names) = names
        && !table.has(Role::Task)
    {
        ask_about_names(table, names, report);
    }
}

/// SAP gives every operation the `Sequence` 0, beside its own number.
fn is_unused_sequence(table: &Table) -> bool {
    !table.is_mapped(Role::Step)
        && table.column(Role::Step).is_some_and(|it| table.texts(it).all(is_nil))
        && holds_step_numbers(table, Role::Task)
}

/// `Turn` on one lathe and then `Turn` on another may be two steps, or a choice.
fn ask_about_names(table: &Table, names: usize, report: &mut Report) {
    let Some(machines) = table.column(Role::Machine) else { return };
    let rows = || table.owned_rows().map(|(owner, row)| (owner, row.at(names), row.at(machines)));
    for ((owner, name, machine), next) in rows().zip(rows().skip(1)) {
        let (next_owner, next_name, next_machine) = next;
        let is_same_step = owner == next_owner && name.text == next_name.text && !name.is_blank();
        if is_same_step && machine.key() != next_machine.key() {
            let header = table.flag_name(names);
            let choices = vec![
                Answer::column(Some(Role::Task), &header).meaning("either machine can do it"),
                Answer::column(None, &header).meaning("each row is a step"),
            ];
            let why = format!("{} is also the row above, on another machine", name.shown());
            let prompt = "Are rows of one name a choice of machines?";
            report.fault(doubt(next_name.place(), why, prompt, choices));
            return;
        }
    }
}

fn names_the_work(table: &Table, column: usize) -> bool {
    let header = &table.headers[column];
    let is_key =
        matches!(table.role_at(column), Some(Role::Job | Role::Step | Role::Task | Role::Assembly));
    let is_label = matches!(header.role(), Some(Role::Task | Role::Step | Role::Part | Role::Job))
        || any_fits(headers::NAMES_THE_WORK, &header.key);
    is_label && !is_key && !table.mapped.contains(&column)
}

fn step_column(table: &Table) -> Option<usize> {
    table.column(Role::Step).or(table.column(Role::Task))
}

/// Whether steps have a column and some job has several, so that a row is not a whole job.
pub fn has_row_for_each_step(table: &Table) -> bool {
    let mut seen = HashSet::new();
    step_column(table).is_some() && table.owned_rows().any(|(owner, _)| !seen.insert(owner))
}

/// Whether some step of some job has several rows.
pub fn repeats_a_step(table: &Table) -> bool {
    let Some(steps) = step_column(table) else { return false };
    let mut seen = HashSet::new();
    table.owned_rows().any(|(owner, row)| !seen.insert((owner, row.at(steps).text)))
}

/// `Operation` and `Step` may hold numbers or descriptions.
fn holds_step_numbers(table: &Table, role: Role) -> bool {
    let cells = table.rows().filter_map(|row| row.value(role)).take(SAMPLE);
    let prefixes: Vec<_> = cells.map(|cell| step_number(cell).map(|(prefix, _)| prefix)).collect();
    let Some(&first) = prefixes.iter().flatten().next() else { return false };
    let alike = prefixes.iter().filter(|&&prefix| prefix == Some(first)).count();
    alike * 2 > prefixes.len() || (role == Role::Step && first.is_empty())
}

/// `20`, `0020`, `OP-20`, `20 Deburr` or `WO7-20`: what stands before the number, and the number.
pub fn step_number(cell: Cell<'_>) -> Option<(&str, f64)> {
    let text = without_job(cell).unwrap_or(cell.text);
    let (prefix, rest) = text.split_at(text.find(char::is_numeric)?);
    if prefix == "-" {
        return None;
    }
    let figure = if prefix.is_empty() { rest.split(' ').next()? } else { rest };
    match Figure::of(&text::plain(figure))? {
        Figure::Clear(number, _) | Figure::Either { point: number, .. } => Some((prefix, number)),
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
