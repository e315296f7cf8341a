//! The faults, doubts and notes that every stage adds to, so that all are shown at once.

use super::error::ImportError;
use super::question::{Answer, Choice};
use super::usage::ColumnUse;
use super::warning::Warning;

const MOST_CASES: usize = 5;

/// What a reader has to say so far.
#[derive(Clone, Default)]
pub struct Report {
    error: ImportError,
    pub notes: Vec<String>,
    warnings: Vec<Warning>,
    cases: Vec<(&'static str, Warning)>,
    pub columns: Vec<ColumnUse>,
    /// What this file's own cells settled, and another's might not.
    pub settled: Vec<Answer>,
}

impl Report {
    pub fn note(&mut self, note: impl Into<String>) {
        let note = note.into();
        if !self.notes.contains(&note) {
            self.notes.push(note);
        }
    }

    pub fn warn(&mut self, warning: Warning) {
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }

    /// Warns of the first few cases of a kind, of which an export may have thousands.
    pub fn warn_of_case(&mut self, kind: &'static str, warning: Warning) {
        self.cases.push((kind, warning));
    }

    /// Takes in what another report has on a part of the file.
    pub fn absorb(&mut self, other: Self) {
        self.error.absorb(other.error);
        other.notes.into_iter().for_each(|note| self.note(note));
        other.warnings.into_iter().for_each(|warning| self.warn(warning));
        self.cases.extend(other.cases);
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
        self.cases.sort_by_key(|&(kind, _)| kind);
        for cases in self.cases.chunk_by(|a, b| a.0 == b.0) {
            warnings.extend(cases.iter().take(MOST_CASES).map(|(_, warning)| warning.clone()));
            if let Some(last) = warnings.last_mut()
                && cases.len() > MOST_CASES
            {
                last.why += &format!(" (and {} like it)", cases.len() - MOST_CASES);
            }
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
