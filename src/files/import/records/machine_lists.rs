//! Cells that list machines: `A|B`, `Saw or Laser`, `M1, M2`, `[1 2]`.
//!
//! A comma or a slash may as well be part of a name, so the whole file is surveyed first.

use std::collections::{HashMap, HashSet};

use super::route_cells::{OptionCells, RouteCells, StepCells};
use crate::files::import::report::Report;
use crate::files::import::tables::{Cell, Row};
use crate::files::import::text::{self, split};
use crate::files::import::vocabulary::Role;
use crate::files::import::vocabulary::values::{BETWEEN_MEMBERS, BOTH, EITHER, LIST_MARKS};

const BRACKETS: [(char, char); 3] = [('[', ']'), ('{', '}'), ('(', ')')];

pub struct MachineLists {
    /// The keys of the names that the file declares. None of these is a list, whatever it holds.
    declared: HashSet<String>,
    /// The keys of what the steps name.
    named: HashSet<String>,
    /// The marks that some cell shows to be between machines.
    proved: HashSet<&'static str>,
}

impl MachineLists {
    pub fn survey(declared: HashSet<String>, routes: &[RouteCells]) -> Self {
        let texts: HashSet<_> = named_in(routes).map(|cell| cell.text).collect();
        let mut named = HashSet::new();
        for text in &texts {
            named.insert(text::key(text));
            named.extend(certain_parts(text).into_iter().flatten().map(text::key));
        }
        let mut lists = Self { declared, named, proved: HashSet::new() };
        for mark in LIST_MARKS.iter().copied().chain(["/"]) {
            if texts.iter().any(|text| lists.are_machines(&split(text, &[mark]))) {
                lists.proved.insert(mark);
            }
        }
        lists
    }

    /// Gives every machine of a list an option of its own.
    pub fn spell_out(&self, routes: &mut [RouteCells], report: &mut Report) {
        // Most files have a few texts in very many cells.
        let mut lists = HashMap::new();
        for step in routes.iter_mut().flat_map(|route| &mut route.steps) {
            for option in std::mem::take(&mut step.options) {
                let cell = option.machine;
                let names = lists.entry(cell.text).or_insert_with(|| self.of_step(cell, report));
                add_options(step, option, names);
            }
            if step.options.len() > 1 {
                // A row's alternatives often repeat its first choice.
                let mut seen = HashSet::new();
                step.options.retain(|option| seen.insert(option.machine.key()));
            }
        }
    }

    /// The names in a cell that can only be a list, though it may be a list of one.
    pub fn members<'a>(&self, cell: Cell<'a>) -> Vec<Cell<'a>> {
        let names = self.list(cell.text).unwrap_or_else(|| split(cell.text, BETWEEN_MEMBERS));
        names.into_iter().map(|name| cell.part(name)).collect()
    }

    pub fn is_named_by_a_step(&self, machine: Cell) -> bool {
        self.named.contains(&machine.key())
    }

    fn of_step<'a>(&self, cell: Cell<'a>, report: &mut Report) -> Vec<&'a str> {
        if let Some(names) = self.list(cell.text) {
            return names;
        }
        let parts = split(cell.text, LIST_MARKS);
        if parts.len() > 1 && cell.header().is_some_and(|header| header.is_plural()) {
            return parts;
        }
        if self.are_machines(&split(cell.text, BOTH)) {
            let why =
                "needs several machines at once, which is not supported; write a choice like A|B";
            report.fault(cell.fault(format!("{} {why}", cell.shown())));
        } else if parts.len() > 1 || self.has_machine(&split(cell.text, &["/"])) {
            let name = cell.shown();
            report.note(format!("{name} was taken as one machine; write a choice like A|B."));
        }
        vec![cell.text]
    }

    /// `None` unless the text is surely a list.
    fn list<'a>(&self, text: &'a str) -> Option<Vec<&'a str>> {
        if self.declared.contains(&text::key(text)) {
            return Some(vec![text]);
        }
        if let Some(parts) = certain_parts(text) {
            return Some(parts);
        }
        for mark in LIST_MARKS {
            let parts = split(text, &[mark]);
            if parts.len() > 1 && (self.proved.contains(mark) || self.are_machines(&parts)) {
                return Some(parts);
            }
        }
        // `Wash/Dry` is one machine even beside `M1/M2`.
        let parts = split(text, &["/"]);
        if self.are_machines(&parts) || (self.proved.contains("/") && self.has_machine(&parts)) {
            return Some(parts);
        }
        let words = split(text, &[" "]);
        let has_letters = text.starts_with(char::is_alphabetic);
        let is_list = are_siblings(&words) && (has_letters || self.are_known(&words));
        if is_list { Some(words) } else { None }
    }

    fn are_machines(&self, parts: &[&str]) -> bool {
        are_siblings(parts) || self.are_known(parts)
    }

    fn are_known(&self, parts: &[&str]) -> bool {
        parts.len() > 1 && parts.iter().all(|part| self.is_known(part))
    }

    fn has_machine(&self, parts: &[&str]) -> bool {
        parts.len() > 1 && parts.iter().any(|part| self.is_known(part))
    }

    fn is_known(&self, name: &str) -> bool {
        let key = text::key(name);
        self.declared.contains(&key) || self.named.contains(&key)
    }
}

/// The cells that may name what a row in a list of machines is about, the most specific first.
pub fn machine_names(row: Row<'_>) -> impl Iterator<Item = Cell<'_>> {
    [Role::Members, Role::Machine, Role::Centre].into_iter().filter_map(move |role| row.value(role))
}

/// Every cell, or part of one, in which a step names a machine.
pub fn named_in<'a>(routes: &[RouteCells<'a>]) -> impl Iterator<Item = Cell<'a>> {
    let steps = routes.iter().flat_map(|route| &route.steps);
    steps.flat_map(|step| &step.options).map(|option| option.machine)
}

/// The times may be a list too, in the order of the machines.
fn add_options<'a>(step: &mut StepCells<'a>, option: OptionCells<'a>, names: &[&'a str]) {
    let OptionCells { machine, time } = option;
    let is_list = names != [machine.text];
    let times = if is_list { times(time.text) } else { Vec::new() };
    for (index, &name) in names.iter().enumerate() {
        let time = if times.len() == names.len() { time.part(times[index]) } else { time };
        step.options.push(OptionCells { machine: machine.part(name), time });
    }
}

/// A comma that no space follows may be a decimal mark.
fn times(text: &str) -> Vec<&str> {
    certain_parts(text).unwrap_or_else(|| split(text, &[";", "/", ", "]))
}

/// The parts of a text that is a list whatever the file's names are: it has brackets around it,
/// a bar or an `or`. There is at least one.
fn certain_parts(text: &str) -> Option<Vec<&str>> {
    let parts = match inside_brackets(text) {
        Some(inner) => bracketed_parts(inner),
        None => parts_of_choice(text)?,
    };
    let is_remark = text.starts_with('(') && parts.len() == 1 && inside_brackets(text).is_some();
    if is_remark || parts.is_empty() { None } else { Some(parts) }
}

fn inside_brackets(text: &str) -> Option<&str> {
    BRACKETS.iter().find_map(|&(open, close)| {
        let inner = text.strip_prefix(open)?.strip_suffix(close)?;
        if inner.contains([open, close]) { None } else { Some(inner) }
    })
}

/// `'A', 'B'` or `1 2`, but not `Big saw`.
fn bracketed_parts(inner: &str) -> Vec<&str> {
    let mut parts = split(inner, &[EITHER, LIST_MARKS].concat());
    let words = split(inner, &[" "]);
    if parts.len() == 1 && (are_siblings(&words) || words.iter().all(|word| word.len() == 1)) {
        parts = words;
    }
    parts.into_iter().map(|part| part.trim_matches(['\'', '"'])).collect()
}

/// `A|B`, or `A, B or C`. Between bars, a comma is part of a name.
fn parts_of_choice(text: &str) -> Option<Vec<&str>> {
    let choices = split(text, EITHER);
    if choices.len() < 2 {
        return None;
    }
    let marks = if text.contains('|') { &[] } else { LIST_MARKS };
    Some(choices.into_iter().flat_map(|choice| split(choice, marks)).collect())
}

/// Whether there are several names that differ only in a last number or letter, as `M1` and `M2`
/// do.
fn are_siblings(parts: &[&str]) -> bool {
    let stem = |part: &str| text::stem(part).map(str::to_lowercase);
    let [first, _, ..] = parts else { return false };
    stem(first).is_some() && parts.iter().all(|part| stem(part) == stem(first))
}
