//! A learner's way through one question: an answer, a hint and another try, then the arithmetic.

use super::{Question, QuestionPart};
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
    pub fn open_part(&self) -> Option<&QuestionPart> {
        self.question.parts.get(self.marks.len())
    }

    /// Nothing typed counts as a wrong answer, and so asks for the hint and then to be told.
    pub fn answer(&mut self, typed: &str) -> Result<(), Invalid> {
        let Some(part) = self.open_part() else { return Ok(()) };
        let typed = typed.trim();
        let is_right = !typed.is_empty() && part.answer.is(typed)?;
        if !is_right && !self.has_hint {
            self.has_hint = true;
            self.wrong = Some(typed.to_owned()).filter(|typed| !typed.is_empty());
            return Ok(());
        }
        let mark_if_right = if self.has_hint { Mark::Hinted } else { Mark::Right };
        self.marks.push(if is_right { mark_if_right } else { Mark::Missed });
        self.has_hint = false;
        self.wrong = None;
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
