//! Why a file was refused.

use std::fmt::{self, Display};

use super::question::{Choice, Question, flags};
use super::usage::ColumnUse;
use super::warning::Warning;
use crate::words::{count, printable};

/// A judgement: about a screenful.
const MOST_FAULTS: usize = 20;
/// In bytes. A fault quotes the file, whose cells may be of any length. A judgement.
const LONGEST_FAULT: usize = 1200;

/// Prints as one line for each fault, with the file and the place in it.
#[derive(Clone, Debug, Default, thiserror::Error)]
pub struct ImportError {
    faults: Vec<Fault>,
    unlisted: usize,
    questions: Vec<Question>,
    /// An answer that does not mend the faults, but leaves out what has them.
    way_out: Option<Box<Choice>>,
    so_far: Option<Box<SoFar>>,
}

/// What the reader had made of a file when it gave up.
#[derive(Clone, Debug, Default)]
pub struct SoFar {
    pub columns: Vec<ColumnUse>,
    pub warnings: Vec<Warning>,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Fault {
    pub place: String,
    pub why: String,
}

impl ImportError {
    pub(super) fn new(place: impl Display, why: impl Display) -> Self {
        let fault = Fault { place: place.to_string(), why: why.to_string() };
        Self { faults: vec![fault], ..Self::default() }
    }

    /// Names the job that the fault is in.
    pub(super) fn about(mut self, job: &str) -> Self {
        for fault in &mut self.faults {
            fault.why = format!("job {job}: {}", fault.why);
        }
        self
    }

    pub(super) fn asking(self, question: Question) -> Self {
        Self { questions: vec![question], ..self }
    }

    /// What to ask the user, where an answer would remove a fault.
    pub fn question(&self) -> Option<&Question> {
        self.questions.first()
    }

    /// All of them, in the order of the faults.
    pub fn questions(&self) -> &[Question] {
        &self.questions
    }

    pub fn so_far(&self) -> Option<&SoFar> {
        self.so_far.as_deref()
    }

    pub fn way_out(&self) -> Option<&Choice> {
        self.way_out.as_deref()
    }

    pub(super) fn set_way_out(&mut self, choice: Choice) {
        self.way_out = Some(Box::new(choice));
    }

    pub(super) fn into_first(self) -> Option<Fault> {
        self.faults.into_iter().next()
    }

    /// Whether a further fault would be listed, and not only counted.
    pub(super) fn has_room(&self) -> bool {
        self.faults.len() < MOST_FAULTS
    }

    pub(super) fn after(self, so_far: SoFar) -> Self {
        Self { so_far: Some(Box::new(so_far)), ..self }
    }

    pub(super) fn has_faults(&self) -> bool {
        !self.faults.is_empty()
    }

    /// Faults that one answer would remove are listed once.
    pub(super) fn absorb(&mut self, other: Self) {
        let is_asked = |new: &Question| self.questions.iter().any(|old| old.is_like(new));
        if other.question().is_some_and(is_asked) {
            return;
        }
        self.questions.extend(other.questions);
        self.unlisted += other.unlisted;
        for fault in other.faults {
            if self.lists(&fault) {
                continue;
            }
            if self.has_room() {
                self.faults.push(fault);
            } else {
                self.unlisted += 1;
            }
        }
    }

    /// Whether the fault is listed already. A cell is named once, since a routing's fault recurs in
    /// every order for its part.
    fn lists(&self, fault: &Fault) -> bool {
        let is_in_cell = fault.place.contains(", column");
        self.faults.iter().any(|old| old == fault || (is_in_cell && old.place == fault.place))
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
        if let Some(choice) = self.way_out() {
            write!(f, "\nmend the file, or add {}", flags(std::slice::from_ref(choice)))?;
        }
        Ok(())
    }
}

/// A fault that one of a few answers would remove. Its message ends with their flags.
pub(super) fn ambiguity(
    place: impl Display,
    why: impl Display,
    prompt: impl Into<String>,
    choices: Vec<Choice>,
) -> ImportError {
    let error = ImportError::new(&place, format_args!("{why}; add {}", flags(&choices)));
    error.asking(Question::Choose {
        prompt: prompt.into(),
        why: format!("{place}: {why}."),
        choices,
    })
}
