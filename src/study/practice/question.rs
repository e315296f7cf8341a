//! A question, with everything that is needed to ask, mark and explain it.

use super::Topic;
use super::answer::RightAnswer;
use crate::figures::Figures;

/// The most rows that a person is asked to work through. So many also fit a screen of 24 lines.
pub(super) const MOST_ROWS: usize = 7;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Question {
    pub topic: Topic,
    /// One of the topic's varieties.
    pub(super) variety: &'static str,
    pub answered_by: AnsweredBy,
    /// The situation, in a few sentences.
    pub given: String,
    pub figures: Vec<Figures>,
    /// No part's wording gives away another's answer.
    pub parts: Vec<QuestionPart>,
}

/// The step of HSP, or the decision on the floor, that answers a question.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum AnsweredBy {
    Step(usize),
    Decision(usize),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct QuestionPart {
    pub ask: String,
    pub answer: RightAnswer,
    /// Where to look. It does not hold the answer.
    pub hint: String,
    pub arithmetic: Vec<String>,
}

impl Question {
    pub(super) fn is(&self, topic: Topic, variety: &str) -> bool {
        self.topic == topic && self.variety == variety
    }

    /// HSP often comes round to the same figures again.
    pub(super) fn repeats(&self, other: &Self) -> bool {
        self.topic == other.topic && self.figures == other.figures
    }
}
