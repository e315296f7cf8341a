//! A learner's way through one question: an answer, a hint and another try, then the arithmetic.

use super::{Part, Question};
use crate::shop::Invalid;

/// How one part went.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Mark {
    Missed,
    Hinted,
    Right,
}

#[derive(Clone, Debug)]
pub struct Attempt {
    pub question: Question,
    /// For each part that is done.
    pub marks: Vec<Mark>,
    /// Whether the open part has had its hint.
    pub has_hint: bool,
    /// The answer that brought the hint, unless it was asked for.
    pub wrong: Option<String>,
}

impl Attempt {
    pub fn new(question: Question) -> Self {
        Self { question, marks: Vec::new(), has_hint: false, wrong: None }
    }

    /// `None` once every part is done.
    pub fn open_part(&self) -> Option<&Part> {
        self.question.parts.get(self.marks.len())
    }

    /// Nothing typed counts as a wrong answer, and so asks for the hint and then to be told.
    pub fn answer(&mut self, typed: &str) -> Result<(), Invalid> {
        let Some(part) = self.open_part() else { return Ok(()) };
        let typed = typed.trim();
        let is_right = !typed.is_empty() && part.answer.is(typed)?;
        let mark = match (is_right, self.has_hint) {
            (true, false) => Some(Mark::Right),
            (true, true) => Some(Mark::Hinted),
            (false, true) => Some(Mark::Missed),
            (false, false) => None,
        };
        self.has_hint = mark.is_none();
        self.wrong = (self.has_hint && !typed.is_empty()).then(|| typed.to_owned());
        self.marks.extend(mark);
        Ok(())
    }

    /// That of the worst part, once all are done.
    pub fn mark(&self) -> Option<Mark> {
        if self.open_part().is_some() {
            return None;
        }
        self.marks.iter().copied().min()
    }
}
