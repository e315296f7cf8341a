//! The faults, doubts and notes that every stage adds to, so that all are shown at once.

use std::collections::{BTreeMap, BTreeSet};

use super::error::ImportError;
use super::question::{Answer, Choice};
use super::usage::ColumnUse;
use super::warning::Warning;
use crate::words;

/// How many warnings of one kind are shown. A judgement: enough to see a pattern.
const MOST_CASES: usize = 5;

/// What a reader has to say so far.
#[derive(Clone, Default)]
pub struct Report {
    error: ImportError,
    notes: Vec<String>,
    /// The same notes, to find a repeat without reading them all.
    noted: BTreeSet<String>,
    warnings: Vec<Warning>,
    /// By their kind.
    cases: BTreeMap<&'static str, Vec<Warning>>,
    columns: Vec<ColumnUse>,
    settled: Vec<Answer>,
}

/// What is left of a report when the reading ends.
pub struct Findings {
    pub notes: Vec<String>,
    pub warnings: Vec<Warning>,
    pub columns: Vec<ColumnUse>,
    pub settled: Vec<Answer>,
}

impl Report {
    /// A note that was made before is not repeated.
    pub fn note(&mut self, note: impl Into<String>) {
        let note = note.into();
        if !self.noted.contains(&note) {
            self.noted.insert(note.clone());
            self.notes.push(note);
        }
    }

    pub fn set_columns(&mut self, columns: Vec<ColumnUse>) {
        self.columns = columns;
    }

    /// Records an answer that this file's own cells give, and tomorrow's might not.
    pub fn settle(&mut self, answer: Answer) {
        self.settled.push(answer);
    }

    pub fn into_findings(mut self) -> Findings {
        let warnings = self.take_warnings();
        Findings { notes: self.notes, warnings, columns: self.columns, settled: self.settled }
    }

    /// A "did you mean" for the next fault. It reads every known name, so there is none for a fault
    /// that will only be counted.
    pub fn suggestion<'a>(&self, typed: &str, known: impl IntoIterator<Item = &'a str>) -> String {
        if self.error.has_room() { words::suggestion(typed, known) } else { String::new() }
    }

    pub fn warn(&mut self, warning: Warning) {
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }

    /// Warns of the first few cases of a kind, of which an export may have thousands.
    pub fn warn_of_case(&mut self, kind: &'static str, warning: Warning) {
        self.cases.entry(kind).or_default().push(warning);
    }

    /// Takes in what another report has on a part of the file.
    pub fn absorb(&mut self, other: Self) {
        self.error.absorb(other.error);
        for note in other.notes {
            self.note(note);
        }
        for warning in other.warnings {
            self.warn(warning);
        }
        for (kind, cases) in other.cases {
            self.cases.entry(kind).or_default().extend(cases);
        }
    }

    /// Whether an answer would remove one of the faults.
    pub fn has_questions(&self) -> bool {
        self.error.question().is_some()
    }

    /// Offers to go on without what is at fault.
    pub fn offer_way_out(&mut self, choice: Choice) {
        self.error.set_way_out(choice);
    }

    pub fn take_warnings(&mut self) -> Vec<Warning> {
        let mut warnings = std::mem::take(&mut self.warnings);
        for mut cases in std::mem::take(&mut self.cases).into_values() {
            if cases.len() > MOST_CASES {
                let unlisted = cases.len() - MOST_CASES;
                cases.truncate(MOST_CASES);
                cases[MOST_CASES - 1].why += &format!(" (and {unlisted} like it)");
            }
            warnings.extend(cases);
        }
        warnings
    }

    pub fn fault(&mut self, fault: ImportError) {
        self.error.absorb(fault);
    }

    /// The value, or `None` with the fault on record.
    pub fn keep<T>(&mut self, result: Result<T, ImportError>) -> Option<T> {
        result.map_err(|fault| self.fault(fault)).ok()
    }

    pub fn has_faults(&self) -> bool {
        self.error.has_faults()
    }

    /// Fails with every fault so far.
    pub fn check(&mut self) -> Result<(), ImportError> {
        if self.has_faults() { Err(std::mem::take(&mut self.error)) } else { Ok(()) }
    }
}
