//! Putting a route's steps in order, by their numbers or by the links between them.

use std::collections::{HashMap, HashSet};

use super::route::Step;
use crate::files::import::error::ImportError;
use crate::files::import::header::Header;
use crate::files::import::question::Answer;
use crate::files::import::report::Report;
use crate::files::import::roles::step_number;
use crate::files::import::tables::Cell;
use crate::files::import::vocabulary::Role;
use crate::files::import::vocabulary::values::NO_LINK;

/// Leaves the steps as they are unless each has a number.
pub fn sort(steps: &mut Vec<Step>, owner: &str, report: &mut Report) {
    let mut numbered = Vec::with_capacity(steps.len());
    for &step in steps.iter() {
        let Some(cell) = step.row().cell(Role::Step) else { return };
        match step_number(cell) {
            Some((_, number)) => numbered.push((number, cell, step)),
            None if cell.text.is_empty() => {
                report.fault(cell.fault(format!("{owner}: the step is missing")))
            }
            None => {
                report.fault(cell.fault(format!("{owner}: {} is not a step number", cell.shown())))
            }
        }
    }
    numbered.sort_by(|a, b| a.0.total_cmp(&b.0));
    for [(a, _, first), (b, cell, second)] in numbered.array_windows() {
        if a == b {
            report.fault(duplicate(*cell, owner, *first, *second));
        }
    }
    if numbered.len() == steps.len() {
        *steps = numbered.into_iter().map(|(.., step)| step).collect();
    }
}

fn duplicate(cell: Cell, owner: &str, first: Step, second: Step) -> ImportError {
    let other = first.row().seen_from(second.row());
    let mut why = format!("{owner} has a duplicate step {}, here and on {other}", cell.text);
    if first.machine.key() != second.machine.key() {
        why += "; if these are alternative machines, that is not supported";
    }
    if cell.header().and_then(Header::role) == Some(Role::Task) {
        let ignore = Answer::column(None, &cell.row.table.flag_name(cell.column));
        why += &format!("; {ignore} takes the rows in their order");
    }
    cell.fault(why)
}

/// Follows the links between a route's tasks, which must make one line.
pub fn chain<'a>(
    steps: &[Step<'a>],
    owner: &str,
    all: &HashSet<String>,
) -> Result<Vec<Step<'a>>, ImportError> {
    let mut places = HashMap::new();
    for (place, &step) in steps.iter().enumerate() {
        let Some(task) = step.row().cell(Role::Task) else { continue };
        task.name("task")?;
        if let Some(other) = places.insert(task.key(), place) {
            return Err(duplicate(task, owner, steps[other], step));
        }
    }
    let mut next = vec![None; steps.len()];
    let mut previous = vec![None; steps.len()];
    for (place, step) in steps.iter().enumerate() {
        for role in [Role::Predecessor, Role::Successor] {
            let Some(cell) = step.row().value(role) else { continue };
            let Some(other) = linked(cell, owner, &places, all)? else { continue };
            let (from, to) =
                if role == Role::Predecessor { (other, place) } else { (place, other) };
            let splits = next[from].replace(to).is_some_and(|earlier| earlier != to);
            let merges = previous[to].replace(from).is_some_and(|earlier| earlier != from);
            if splits || merges {
                let why = format!(
                    "{owner} branches here; assemblies and parallel steps are not supported"
                );
                return Err(cell.fault(why));
            }
        }
    }
    let mut firsts = (0..steps.len()).filter(|&place| previous[place].is_none());
    let line: Vec<Step> =
        std::iter::successors(firsts.next(), |&place| next[place]).map(|p| steps[p]).collect();
    match firsts.next() {
        Some(second) => {
            let other = line[0].row().seen_from(steps[second].row());
            let why = format!(
                "{owner} begins both here and on {other}; parallel steps are not supported"
            );
            Err(steps[second].row().fault(why))
        }
        None if line.len() < steps.len() => {
            Err(steps[0].row().fault(format!("the links of {owner} run in a circle")))
        }
        None => Ok(line),
    }
}

/// The place in its own route of the task that a link names.
fn linked(
    cell: Cell,
    owner: &str,
    own: &HashMap<String, usize>,
    all: &HashSet<String>,
) -> Result<Option<usize>, ImportError> {
    let key = cell.key();
    if let Some(&place) = own.get(&key) {
        return Ok(Some(place));
    }
    if NO_LINK.contains(&key.as_str()) {
        return Ok(None);
    }
    let why = if all.contains(&key) {
        "is a task of another job; assemblies are not supported"
    } else if key.contains([',', ';', ' ', '|']) {
        "names several tasks; assemblies are not supported"
    } else {
        "is not a task"
    };
    Err(cell.fault(format!("{owner}: {} {why}", cell.shown())))
}
