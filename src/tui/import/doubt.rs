//! A refusal's question and a reading's warning, which the screen treats alike.

use crate::files::import::{Answer, Choice, Mapping, Question, Role, Warning};

#[derive(Clone, Debug, PartialEq)]
pub struct Doubt {
    pub title: String,
    /// With its place in the file.
    pub why: String,
    pub choices: Vec<Choice>,
    pub as_read: Option<usize>,
    /// Whether the file cannot be read without an answer.
    pub is_blocking: bool,
}

impl Doubt {
    pub fn of_warning(warning: &Warning) -> Self {
        let Warning { place, why, prompt, choices, as_read } = warning.clone();
        let title = prompt.unwrap_or_else(|| why.clone());
        Self { why: format!("{place}: {why}."), title, choices, as_read, is_blocking: false }
    }

    /// The start and the columns have rows of their own.
    pub fn of_question(question: &Question) -> Option<Self> {
        let Question::Choose { prompt, why, choices } = question.clone() else { return None };
        Some(Self { title: prompt, why, choices, as_read: None, is_blocking: true })
    }

    /// Its wording may change from one reading to the next, as rows are counted.
    pub fn is_like(&self, other: &Self) -> bool {
        if self.choices.is_empty() {
            return self.why == other.why;
        }
        self.answers().eq(other.answers())
    }

    pub fn answers(&self) -> impl Iterator<Item = &Answer> {
        self.choices.iter().map(|choice| &choice.answer)
    }

    /// The first of the other ways to read it.
    pub fn likeliest(&self) -> Option<&Choice> {
        if self.as_read == Some(0) { None } else { self.choices.first() }
    }

    pub fn answer_as_read(&self) -> Option<&Answer> {
        Some(&self.choices.get(self.as_read?)?.answer)
    }

    /// The column that stays unread until this is settled.
    pub fn column(&self) -> Option<&str> {
        match self.answer_as_read()? {
            Answer::Column(Mapping { role: Some(Role::Detail) | None, header, .. }) => Some(header),
            _ => None,
        }
    }
}
