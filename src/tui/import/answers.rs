//! What the user has said about a file, in a form that can be taken back.

use std::mem::{discriminant, take};

use crate::files::import::{Answer, Choice, Mapping, Options};

#[derive(Clone, Default)]
pub struct Answers {
    /// The flags that the screen has no rows for.
    fixed: Options,
    given: Vec<Answer>,
}

impl Answers {
    /// Flags count as answers, so that a mistaken one can be put right on the screen.
    pub fn of(mut options: Options) -> Self {
        let mut given: Vec<_> =
            take(&mut options.columns).into_iter().map(Answer::Column).collect();
        given.extend(take(&mut options.words).into_iter().map(Answer::Word));
        given.extend(take(&mut options.skipped_sheets).into_iter().map(Answer::SkipSheet));
        let sheets = take(&mut options.sheets);
        if !sheets.is_empty() {
            given.push(Answer::Sheets(sheets));
        }
        given.extend(options.routings.take().map(Answer::Routings));
        given.extend(options.machines.take().map(Answer::Machines));
        given.extend(options.start.take().map(Answer::Start));
        given.extend(options.shifts.take().map(Answer::Shifts));
        Self { fixed: options, given }
    }

    pub fn options(&self) -> Options {
        let mut options = self.fixed.clone();
        self.given.iter().for_each(|answer| options.accept(answer.clone()));
        options
    }

    pub fn iter(&self) -> impl Iterator<Item = &Answer> {
        self.given.iter()
    }

    pub fn flags(&self) -> String {
        self.iter().map(ToString::to_string).collect::<Vec<_>>().join(" ")
    }

    /// The one of these that was chosen.
    pub fn among<'a>(&self, choices: &'a [Choice]) -> Option<&'a Choice> {
        choices.iter().find(|choice| self.given.contains(&choice.answer))
    }

    pub fn mapping_of(&self, column: &str) -> Option<&Mapping> {
        self.iter().find_map(|answer| match answer {
            Answer::Column(mapping) if names(mapping, column) => Some(mapping),
            _ => None,
        })
    }

    /// In place of any other on its topic.
    pub fn give(&mut self, answer: Answer) {
        self.retract(|older| is_on_same_subject(older, &answer));
        self.given.push(answer);
    }

    pub fn retract(&mut self, matches: impl Fn(&Answer) -> bool) {
        self.given.retain(|answer| !matches(answer));
    }
}

/// `column` is its name in flags.
pub fn names(mapping: &Mapping, column: &str) -> bool {
    mapping.header == column
}

fn is_on_same_subject(one: &Answer, other: &Answer) -> bool {
    match (one, other) {
        (Answer::Column(one), Answer::Column(other)) => names(one, &other.header),
        (Answer::Word(one), Answer::Word(other)) => one.word == other.word,
        (Answer::SkipSheet(one), Answer::SkipSheet(other)) => one == other,
        _ => discriminant(one) == discriminant(other),
    }
}
