//! The faults, doubts and notes that every stage adds to, so that all are shown at once.

use super::error::ImportError;
use super::question::Answer;
use super::usage::ColumnUse;
use super::warning::Warning;

/// What a reader has to say so far.
#[derive(Clone, Default)]
pub struct Report {
    error: ImportError,
    pub notes: Vec<String>,
    pub warnings: Vec<Warning>,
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
