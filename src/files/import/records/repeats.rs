//! Operations that a report repeats, as one does that is joined to their materials.

use std::collections::{HashMap, HashSet};

use super::route_cells::{RouteCells, StepCells};
use crate::files::import::error::ambiguity;
use crate::files::import::options::Repeats;
use crate::files::import::question::Answer;
use crate::files::import::report::Report;
use crate::files::import::roles::OF_A_JOB;
use crate::files::import::tables::Table;
use crate::files::import::vocabulary::{Role, headers};
use crate::files::import::warning::Warning;
use crate::words::count;

/// Drops the repeats if the user says so, and else asks. A route may well visit a machine twice.
pub fn settle(routes: &mut [RouteCells], table: &Table, how: Option<Repeats>, report: &mut Report) {
    if how == Some(Repeats::Each) || !table.step_pairs.is_empty() || table.is_flow_shop {
        return;
    }
    let columns = ComparedColumns::of(table);
    let repeats: Vec<_> = routes.iter().map(|route| columns.repeats(&route.steps)).collect();
    let Some(first) = repeats.iter().position(|of_route| !of_route.is_empty()) else { return };
    let rows = count(repeats.iter().map(Vec::len).sum(), "row");
    if how.is_none() {
        ask(&routes[first], &repeats[first][0], &rows, report);
        return;
    }
    for (route, repeats) in routes.iter_mut().zip(repeats) {
        let repeated: HashSet<_> = repeats.iter().map(|repeat| repeat.step).collect();
        let steps = std::mem::take(&mut route.steps).into_iter().enumerate();
        route.steps =
            steps.filter(|(at, _)| !repeated.contains(at)).map(|(_, step)| step).collect();
    }
    report.note(format!("Left out {rows} that repeat an operation."));
}

/// A repeat is a fault if its step has a number or a name, and otherwise only a warning.
fn ask(route: &RouteCells, repeat: &Repeat, rows_in_all: &str, report: &mut Report) {
    let row = route.steps[repeat.step].row();
    let original = route.steps[repeat.original].row().seen_from(row);
    let once = Answer::RepeatedRows(Repeats::Once).meaning("they are one operation");
    if let Some(step) = row.value(Role::Step).or(row.value(Role::Task)) {
        let kind = if row.table.has(Role::Job) { "job" } else { "part" };
        let owner = format!("{kind} {}", route.name);
        let why = format!("{owner} has a duplicate step {}, here and on {original}", step.text);
        let prompt = "Are rows that repeat a step one operation?";
        report.fault(ambiguity(step.place(), why, prompt, vec![once]));
        return;
    }
    let why = format!(
        "this repeats the work of {original}, and was planned again ({rows_in_all} in all)"
    );
    let each = Answer::RepeatedRows(Repeats::Each).meaning("each is work of its own");
    report.warn(Warning::new(row.place(), why).offering([once]).or_as_read(each));
}

/// Two indexes in a route.
struct Repeat {
    step: usize,
    original: usize,
}

struct ComparedColumns {
    /// Rows that agree in these say the same of the same work.
    work: Vec<usize>,
    materials: Vec<usize>,
    has_steps: bool,
}

impl ComparedColumns {
    fn of(table: &Table) -> Self {
        let is_material = |column: &usize| table.headers[*column].matches(headers::MATERIAL);
        let tells_work = |&column: &usize| match table.role_at(column) {
            None | Some(Role::Detail) => {
                table.work_descriptions.contains(&column) && !is_material(&column)
            }
            Some(role) => !OF_A_JOB.contains(&role) && !matches!(role, Role::Job | Role::Part),
        };
        Self {
            work: table.own_columns.clone().filter(tells_work).collect(),
            materials: table.own_columns.clone().filter(is_material).collect(),
            has_steps: table.has(Role::Step) || table.has(Role::Task),
        }
    }

    /// The steps that repeat an earlier one. Without step numbers, one that is like an earlier one
    /// is a repeat only if it follows it at once or names another material.
    fn repeats(&self, steps: &[StepCells]) -> Vec<Repeat> {
        if !may_repeat(steps) {
            return Vec::new();
        }
        let mut originals = HashMap::<_, Original>::new();
        let mut repeats = Vec::new();
        for (step, row) in steps.iter().map(StepCells::row).enumerate() {
            let texts =
                |columns: &[usize]| columns.iter().map(|&it| row.at(it).text).collect::<Vec<_>>();
            let work = texts(&self.work);
            let material = texts(&self.materials);
            if let Some(original) = originals.get_mut(&work) {
                let is_next = original.last_repeat + 1 == step;
                let has_new_material = original.materials.insert(material.clone());
                if self.has_steps || is_next || has_new_material {
                    original.last_repeat = step;
                    repeats.push(Repeat { step, original: original.step });
                    continue;
                }
            }
            let materials = HashSet::from([material]);
            originals.insert(work, Original { step, last_repeat: step, materials });
        }
        repeats
    }
}

/// The first row of an operation, and what has been seen of it since.
struct Original<'a> {
    step: usize,
    last_repeat: usize,
    materials: HashSet<Vec<&'a str>>,
}

/// Whether two steps have the same machine and time. Most routes need no closer look than this.
fn may_repeat(steps: &[StepCells]) -> bool {
    let firsts = steps.iter().map(|step| &step.options[0]);
    let mut work: Vec<_> = firsts.map(|option| (option.machine.text, option.time.text)).collect();
    work.sort_unstable();
    work.array_windows().any(|[a, b]| a == b)
}
