//! Routes whose steps run side by side. A job is one chain, so each branch becomes a job.

use std::collections::HashMap;

use super::route_cells::StepCells;
use crate::files::import::chains::{self, Link};
use crate::files::import::error::ImportError;
use crate::files::import::report::Report;
use crate::files::import::roles::step_number;
use crate::files::import::tables::{Cell, Row};
use crate::files::import::vocabulary::Role;

/// Each step of a stage follows each of the stage before, so the links grow as the square of this.
/// A judgement.
const WIDEST_STAGE: usize = 100;

/// Puts the steps in the order of their links, chain by chain. The first chain that ends the route
/// comes first and keeps the job's name. The error is the index of a link in a cycle.
pub fn arrange(steps: &mut Vec<StepCells>, links: &[Link]) -> Result<(), usize> {
    let mut cut = chains::cut(steps.len(), links)?;
    let mut has_successor = vec![false; steps.len()];
    for &[before, _] in links {
        has_successor[before] = true;
    }
    let ends_the_route =
        |chain: &Vec<usize>| chain.last().is_some_and(|&last| !has_successor[last]);
    if let Some(main) = cut.chains.iter().position(ends_the_route) {
        cut.chains[..=main].rotate_right(1);
    }
    let indexes = cut.places();
    for &[before, after] in &cut.joins {
        steps[after].follows.push(indexes[before]);
    }
    let mut unplaced: Vec<_> = steps.drain(..).map(Some).collect();
    for (number, chain) in (1..).zip(&cut.chains) {
        for mut step in chain.iter().filter_map(|&index| unplaced[index].take()) {
            if number > 1 {
                step.branch = Some(number.to_string());
            }
            steps.push(step);
        }
    }
    Ok(())
}

/// Steps of one stage run side by side, after all those of the stage before.
pub fn by_stage(steps: &mut Vec<StepCells>, owner: &str) -> Result<(), ImportError> {
    let mut numbers = Vec::new();
    for cell in steps.iter().filter_map(|step| step.row().cell(Role::Stage)) {
        let why = || cell.fault(format!("{owner}: {} is not the number of a stage", cell.shown()));
        numbers.push(step_number(cell).ok_or_else(why)?);
    }
    let mut in_order: Vec<_> = (0..numbers.len()).collect();
    in_order.sort_by(|&a, &b| numbers[a].total_cmp(&numbers[b]));
    let stages: Vec<_> = in_order.chunk_by(|&a, &b| numbers[a] == numbers[b]).collect();
    if let Some(stage) = stages.iter().find(|stage| stage.len() > WIDEST_STAGE) {
        let why = format!("{owner}: a stage has at most {WIDEST_STAGE} steps");
        return Err(steps[stage[0]].row().fault(why));
    }
    let mut links = Vec::new();
    for &[earlier, later] in stages.array_windows() {
        for &before in earlier {
            links.extend(later.iter().map(|&after| [before, after]));
        }
    }
    // Stages only lead onwards, so there is no cycle.
    _ = arrange(steps, &links);
    Ok(())
}

/// Each assembly is a branch, which its parent's first step needs. `order` puts one's steps in
/// order.
pub fn by_assembly<'a>(
    steps: &mut Vec<StepCells<'a>>,
    owner: &str,
    report: &mut Report,
    mut order: impl FnMut(&mut Vec<StepCells<'a>>, &mut Report),
) {
    let mut assemblies = Vec::<Vec<StepCells>>::new();
    let mut indexes = HashMap::new();
    // The job's own steps come first.
    steps.sort_by_cached_key(|step| !assembly_key(step.row().value(Role::Assembly)).is_empty());
    for step in steps.drain(..) {
        let key = assembly_key(step.row().value(Role::Assembly));
        let index = *indexes.entry(key).or_insert(assemblies.len());
        match assemblies.get_mut(index) {
            Some(assembly) => assembly.push(step),
            None => assemblies.push(vec![step]),
        }
    }
    let mut spans = Vec::new();
    for mut assembly in assemblies {
        order(&mut assembly, report);
        let first = steps.len();
        let name = assembly.first().and_then(|step| step.row().value(Role::Assembly));
        let branch = if first == 0 { None } else { name.map(|name| name.text.to_owned()) };
        steps.extend(assembly.into_iter().map(|step| StepCells { branch: branch.clone(), ..step }));
        spans.push(first..steps.len());
    }
    let first_component = if indexes.contains_key("") { 1 } else { 0 };
    for span in spans.iter().skip(first_component).filter(|span| !span.is_empty()) {
        let row = steps[span.start].row();
        if let Some(Some(parent)) = report.keep(parent_of(row, &indexes, owner)) {
            steps[spans[parent].start].follows.push(span.end - 1);
        }
    }
}

/// Empty for the job itself.
fn assembly_key(cell: Option<Cell>) -> String {
    cell.map(|cell| cell.key().trim_start_matches('0').to_owned()).unwrap_or_default()
}

/// The index of the assembly that the row's goes into. `None` where that is the job itself, and it
/// has no steps of its own.
fn parent_of(
    row: Row,
    indexes: &HashMap<String, usize>,
    owner: &str,
) -> Result<Option<usize>, ImportError> {
    let cell = row.value(Role::ParentAssembly);
    let key = assembly_key(cell);
    if let Some(cell) = cell
        && !key.is_empty()
        && !indexes.contains_key(&key)
    {
        return Err(cell.fault(format!("{owner} has no assembly {}", cell.shown())));
    }
    Ok(indexes.get(&key).copied())
}
