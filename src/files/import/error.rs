//! Why a file was refused, and the gathering of faults so that all are shown at once.

use std::fmt::{self, Display};

use super::Question;
use crate::words::{count, printable};

/// A screenful.
const MOST_FAULTS: usize = 20;
/// A fault quotes the file, whose cells may be of any length.
const LONGEST_FAULT: usize = 1200;

/// Prints as one line for each fault, with the file and the place in it.
#[derive(Clone, Debug, Default, thiserror::Error)]
pub struct ImportError {
    faults: Vec<Fault>,
    unlisted: usize,
    questions: Vec<Question>,
}

#[derive(Clone, Debug, PartialEq)]
struct Fault {
    place: String,
    why: String,
}

impl ImportError {
    pub(super) fn new(place: impl Display, why: impl Display) -> Self {
        let fault = Fault { place: place.to_string(), why: why.to_string() };
        Self { faults: vec![fault], ..Self::default() }
    }

    /// Names the job that the fault is in.
    pub(super) fn about(mut self, job: &str) -> Self {
        self.faults.iter_mut().for_each(|fault| fault.why = format!("job {job}: {}", fault.why));
        self
    }

    pub(super) fn asking(self, question: Question) -> Self {
        Self { questions: vec![question], ..self }
    }

    /// What to ask the user, where an answer would remove a fault.
    pub fn question(&self) -> Option<&Question> {
        self.questions.first()
    }
}

impl Display for ImportError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let line = |Fault { place, why }: &Fault| {
            let line = format!("{place}: {why}");
            let cut = line.floor_char_boundary(LONGEST_FAULT);
            printable(&line[..cut]) + if cut < line.len() { "..." } else { "" }
        };
        f.write_str(&self.faults.iter().map(line).collect::<Vec<_>>().join("\n"))?;
        if self.unlisted > 0 {
            write!(f, "\nand {}", count(self.unlisted, "more fault"))?;
        }
        Ok(())
    }
}

/// What a reader has to say so far.
#[derive(Default)]
pub(super) struct Report {
    error: ImportError,
    notes: Vec<String>,
}

impl Report {
    pub fn note(&mut self, note: impl Into<String>) {
        let note = note.into();
        if !self.notes.contains(&note) {
            self.notes.push(note);
        }
    }

    /// Faults that one answer would remove are listed once.
    pub fn fault(&mut self, fault: ImportError) {
        let ImportError { faults, unlisted, questions } = &mut self.error;
        if fault.question().is_some_and(|new| questions.iter().any(|old| old.is_like(new))) {
            return;
        }
        questions.extend(fault.questions);
        *unlisted += fault.unlisted;
        for fault in fault.faults {
            match faults.len() {
                // A routing's fault recurs in every order for its part.
                _ if fault.place.contains(", column")
                    && faults.iter().any(|f| f.place == fault.place) => {}
                _ if faults.contains(&fault) => {}
                ..MOST_FAULTS => faults.push(fault),
                _ => *unlisted += 1,
            }
        }
    }

    /// The value, or `None` with the fault on record.
    pub fn keep<T>(&mut self, result: Result<T, ImportError>) -> Option<T> {
        result.map_err(|fault| self.fault(fault)).ok()
    }

    pub fn has_faults(&self) -> bool {
        !self.error.faults.is_empty()
    }

    /// Fails with every fault so far.
    pub fn check(&mut self) -> Result<(), ImportError> {
        if self.has_faults() { Err(std::mem::take(&mut self.error)) } else { Ok(()) }
    }

    pub fn into_notes(self) -> Vec<String> {
        self.notes
    }
}
