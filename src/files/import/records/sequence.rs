//! Putting a route's steps in order, by their numbers or by the links between them.

use std::collections::{HashMap, HashSet};

use super::branches;
use super::route_cells::StepCells;
use crate::files::import::error::{ImportError, ambiguity};
use crate::files::import::header::Header;
use crate::files::import::report::Report;
use crate::files::import::roles::{linked_names, step_number};
use crate::files::import::tables::{Cell, Row};
use crate::files::import::vocabulary::Role;
use crate::files::import::vocabulary::values::{NO_LINK, is_among};
use crate::shop::MOST_OPTIONS;

/// Sorts the steps by their numbers. Rows of one number become one step.
pub fn sort(steps: &mut Vec<StepCells>, owner: &str, report: &mut Report) {
    let mut numbered = Vec::with_capacity(steps.len());
    let mut unnumbered = Vec::new();
    for step in steps.drain(..) {
        let Some(cell) = step.row().cell(Role::Step) else { continue };
        if let Some(number) = step_number(cell) {
            numbered.push(NumberedStep { number, cell, step });
            continue;
        }
        report.fault(match cell.text {
            "" => cell.fault(format!("{owner}: the step is missing")),
            _ => cell.fault(format!("{owner}: {} is not a step number", cell.shown())),
        });
        unnumbered.push(step);
    }
    numbered.sort_by(|a, b| a.number.total_cmp(&b.number));
    let mut previous = None;
    for NumberedStep { number, cell, step } in numbered {
        match steps.last_mut() {
            Some(last) if previous == Some(number) => join(last, step, cell, owner, report),
            _ => steps.push(step),
        }
        previous = Some(number);
    }
    // They have been reported, and stay so that their other faults are too.
    steps.extend(unnumbered);
}

struct NumberedStep<'a> {
    number: f64,
    cell: Cell<'a>,
    step: StepCells<'a>,
}

/// Where steps have names and stand in their order, neighbours of one name become one step.
pub fn join_by_name(steps: &mut Vec<StepCells>, owner: &str, report: &mut Report) {
    for step in std::mem::take(steps) {
        if let Some(name) = step.row().value(Role::Task)
            && let Some(last) = steps.last_mut()
            && last.row().value(Role::Task).map(Cell::key) == Some(name.key())
        {
            join(last, step, name, owner, report);
        } else {
            steps.push(step);
        }
    }
}

/// Adds a further row of a step as a choice of machines. `cell` gives the row that step.
fn join<'a>(
    step: &mut StepCells<'a>,
    more: StepCells<'a>,
    cell: Cell,
    owner: &str,
    report: &mut Report,
) {
    report.keep(check_choice(step, &more, cell, owner));
    report.note("Rows with the same job and step were taken as a choice of machines.");
    // The shop refuses a step with too many, so the rest need not be compared.
    if step.options.len() <= MOST_OPTIONS {
        step.options.extend(more.options);
    }
}

/// Rows are a choice only if they put the same work on different machines.
fn check_choice(
    step: &StepCells,
    more: &StepCells,
    cell: Cell,
    owner: &str,
) -> Result<(), ImportError> {
    let first = step.row();
    // `1.1` and `1.10` are one number, and so are `20 Deburr` and `20 Wash`.
    let spelling = |cell: Cell| cell.key().trim_start_matches('0').to_owned();
    if spelling(first.at(cell.column)) != spelling(cell) {
        return Err(duplicate(cell, owner, first));
    }
    let machines: HashSet<_> = more.options.iter().map(|option| option.machine.key()).collect();
    if let Some(same) = step.options.iter().find(|it| machines.contains(&it.machine.key())) {
        return Err(duplicate(cell, owner, same.machine.row));
    }
    for &column in &first.table.work_descriptions {
        let there = first.at(column);
        let here = cell.row.at(column);
        if !there.is_blank() && !here.is_blank() && there.key() != here.key() {
            return Err(different_work(here, there, owner, cell));
        }
    }
    Ok(())
}

fn duplicate<'a>(cell: Cell<'a>, owner: &str, first: Row<'a>) -> ImportError {
    let other = first.seen_from(cell.row);
    let mut why = format!("{owner} has a duplicate step {}, here and on {other}", cell.text);
    let time = |row: Row<'a>| row.table.time_column().map(|column| row.at(column).text);
    // Rows that are alike in their times too may be one operation, which that would count twice.
    if cell.header().and_then(Header::role) == Some(Role::Task) && time(first) != time(cell.row) {
        let ignore = cell.row.table.answer_ignoring(cell.column);
        why += &format!("; {ignore} takes the rows in their order");
    }
    cell.fault(why)
}

fn different_work(here: Cell, there: Cell, owner: &str, step: Cell) -> ImportError {
    let table = here.row.table;
    let in_turn = if here.header().and_then(Header::role) == Some(Role::Part) {
        table.answer_assigning(Role::Job, here.column).meaning("each is a job")
    } else {
        table.answer_ignoring(step.column).meaning("all run, one after another")
    };
    let choice = table.answer_ignoring(here.column).meaning("they are a choice of machines");
    let stage = table.answer_assigning(Role::Stage, step.column);
    let side_by_side = stage.meaning("all run, side by side");
    let why = format!(
        "step {} of {owner} is {} here but {} on {}",
        step.text,
        here.shown(),
        there.shown(),
        there.row.seen_from(here.row)
    );
    let choices = vec![side_by_side, in_turn, choice];
    ambiguity(here.place(), why, "What are rows that share a step?", choices)
}

/// Follows the links between a route's tasks. Rows of one task become one step.
pub fn follow_links(steps: &mut Vec<StepCells>, owner: &str, report: &mut Report) {
    let mut indexes = HashMap::new();
    let mut are_named = true;
    for step in std::mem::take(steps) {
        let Some(task) = step.row().cell(Role::Task) else { continue };
        are_named &= report.keep(task.name("task")).is_some();
        let index = *indexes.entry(task.key()).or_insert(steps.len());
        match steps.get_mut(index) {
            Some(earlier) if are_named => join(earlier, step, task, owner, report),
            _ => steps.push(step),
        }
    }
    if are_named {
        report.keep(arrange(steps, owner, &indexes));
    }
}

/// `indexes` has each task's index by its key. Links to anything else are read once all the jobs
/// are known.
fn arrange(
    steps: &mut Vec<StepCells>,
    owner: &str,
    indexes: &HashMap<String, usize>,
) -> Result<(), ImportError> {
    let own = |name: Cell| indexes.get(&name.key()).copied();
    let mut links = Vec::new();
    let mut cells = Vec::new();
    let mut is_linked = vec![false; steps.len()];
    let rows =
        steps.iter().enumerate().flat_map(|(at, step)| step.rows().map(move |row| (at, row)));
    for (index, row) in rows {
        for role in [Role::Predecessor, Role::Successor] {
            let Some(cell) = row.value(role) else { continue };
            for name in linked_names(cell, |name| own(name).is_some()) {
                is_linked[index] |= !is_among(NO_LINK, name.text);
                let Some(other) = own(name) else { continue };
                is_linked[index] = true;
                is_linked[other] = true;
                links.push(if role == Role::Predecessor { [other, index] } else { [index, other] });
                cells.push(name);
            }
        }
    }
    // A forgotten link would let a step run at any time.
    if steps.len() > 1
        && let Some(loose) = is_linked.iter().rposition(|is_linked| !is_linked)
    {
        let why = format!("{owner}: no link leads to this step or from it");
        return Err(steps[loose].row().fault(why));
    }
    branches::arrange(steps, &links).map_err(|link| {
        let name = cells[link];
        name.fault(format!("{owner}: the link to {} closes a cycle", name.shown()))
    })
}
