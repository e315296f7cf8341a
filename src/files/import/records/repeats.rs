//! Operations that a report repeats, as one does that is joined to their materials.

use std::collections::{HashMap, HashSet};

use super::route::{Route, Step};
use crate::files::import::error::doubt;
use crate::files::import::options::Repeats;
use crate::files::import::question::Answer;
use crate::files::import::report::Report;
use crate::files::import::roles::OF_A_JOB;
use crate::files::import::tables::{Row, Table};
use crate::files::import::vocabulary::{Role, headers};
use crate::files::import::warning::Warning;
use crate::words::count;

/// Drops the repeats if the user says so, and else asks. A route may well visit a machine twice.
pub fn settle(routes: &mut [Route], table: &Table, how: Option<Repeats>, report: &mut Report) {
    if how == Some(Repeats::Each) || !table.pairs.is_empty() || table.is_flow {
        return;
    }
    let columns = Columns::of(table);
    let mut all = Vec::new();
    for route in routes {
        let repeats = columns.repeats(&route.steps);
        all.extend(
            repeats
                .iter()
                .map(|&(place, first)| (route.steps[place].row(), first, route.name.clone())),
        );
        if how == Some(Repeats::Once) {
            let mut places = (0..).map(|place| repeats.binary_search_by_key(&place, |it| it.0));
            route.steps.retain(|_| places.next().is_some_and(|found| found.is_err()));
        }
    }
    let Some((row, first, owner)) = all.first() else { return };
    let rows = count(all.len(), "row");
    if how.is_some() {
        return report.note(format!("Left out {rows} that repeat an operation."));
    }
    let once = Answer::RepeatedRows(Repeats::Once).meaning("they are one operation");
    let first = first.seen_from(*row);
    if let Some(step) = row.value(Role::Step).or(row.value(Role::Task)) {
        let owner = format!("{} {owner}", if table.has(Role::Job) { "job" } else { "part" });
        let why = format!("{owner} has a duplicate step {}, here and on {first}", step.text);
        return report.fault(doubt(
            step.place(),
            why,
            "Are rows that repeat a step one operation?",
            vec![once],
        ));
    }
    let place = table.sheet.place_of(row.line.number());
    let why = format!("this repeats the work of {first}, and was planned again ({rows} in all)");
    let each = Answer::RepeatedRows(Repeats::Each).meaning("each is work of its own");
    report.warn(Warning::new(place, why).offering([once]).or_as_read(each));
}

struct Columns {
    /// Rows that agree in these say the same of the same work.
    work: Vec<usize>,
    materials: Vec<usize>,
    has_steps: bool,
}

impl Columns {
    fn of(table: &Table) -> Self {
        let is_material = |column: &usize| table.headers[*column].matches(headers::MATERIAL);
        let tells_work = |&column: &usize| match table.role_at(column) {
            None | Some(Role::Detail) => {
                table.work_labels.contains(&column) && !is_material(&column)
            }
            Some(role) => !OF_A_JOB.contains(&role) && !matches!(role, Role::Job | Role::Part),
        };
        Self {
            work: table.span.clone().filter(tells_work).collect(),
            materials: table.span.clone().filter(is_material).collect(),
            has_steps: table.has(Role::Step) || table.has(Role::Task),
        }
    }

    /// The place of each step that repeats an earlier one, in order, with that one's row.
    fn repeats<'a>(&self, steps: &[Step<'a>]) -> Vec<(usize, Row<'a>)> {
        if !may_repeat(steps) {
            return Vec::new();
        }
        let mut originals = HashMap::<_, Original>::new();
        let mut repeats = Vec::new();
        for (place, row) in steps.iter().map(Step::row).enumerate() {
            let texts =
                |columns: &[usize]| columns.iter().map(|&it| row.at(it).text).collect::<Vec<_>>();
            let work = texts(&self.work);
            let material = texts(&self.materials);
            if let Some(original) = originals.get_mut(&work) {
                let is_next = original.last + 1 == place;
                let has_new_material = original.materials.insert(material.clone());
                if self.has_steps || is_next || has_new_material {
                    original.last = place;
                    repeats.push((place, original.row));
                    continue;
                }
            }
            originals
                .insert(work, Original { row, last: place, materials: HashSet::from([material]) });
        }
        repeats
    }
}

/// The first row of an operation, and what has been seen of it since.
struct Original<'a> {
    row: Row<'a>,
    last: usize,
    materials: HashSet<Vec<&'a str>>,
}

/// A quick test that most routes fail.
fn may_repeat(steps: &[Step]) -> bool {
    let firsts = steps.iter().map(|step| &step.options[0]);
    let mut work: Vec<_> = firsts.map(|option| (option.machine.text, option.time.text)).collect();
    work.sort_unstable();
    work.array_windows().any(|[a, b]| a == b)
}
