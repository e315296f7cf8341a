//! A mapping in the making: the answers so far, and what the reader still wants to know.

use super::answers::{self, Answers};
use super::doubt::Doubt;
use super::source::{Outcome, Purpose};
use crate::files::OpenError;
use crate::files::import::{Answer, ColumnUse, Options, Question, Role};
use crate::shop::Shop;

pub const USUAL_SHIFTS: &str = "mon-fri 08:00-16:00";

/// What a row of the screen is about.
#[derive(Clone, Debug, PartialEq)]
pub enum Topic {
    Start,
    Hours,
    Routings,
    Doubt(Doubt),
    /// By its table, and its name in flags.
    Column(String, String),
    /// An answer that no other row shows.
    Flag(Answer),
}

impl Topic {
    pub fn covers(&self, answer: &Answer) -> bool {
        match (self, answer) {
            (Self::Start, Answer::Start(_))
            | (Self::Hours, Answer::Shifts(_))
            | (Self::Routings, Answer::Routings(_)) => true,
            (Self::Doubt(doubt), _) => doubt.answers().any(|own| own == answer),
            (Self::Column(_, name), Answer::Column(mapping)) => answers::names(mapping, name),
            (Self::Flag(own), _) => own == answer,
            _ => false,
        }
    }
}

#[derive(Clone)]
pub struct Draft {
    pub purpose: Purpose,
    pub answers: Answers,
    /// The answers that the screen made up, for the user to check.
    pub suggested: Vec<Answer>,
    /// The open ones and the answered ones, in the order in which they were raised.
    pub doubts: Vec<Doubt>,
    pub columns: Vec<ColumnUse>,
    /// The roles that no column has, though one must.
    pub lacking: Vec<Role>,
    pub may_be_orders: bool,
    pub needs_start: bool,
    pub is_dated: bool,
    /// Whether the file gives working hours.
    pub has_hours: bool,
    /// Whoever is asked for the start is offered hours too, once.
    is_owed_hours: bool,
}

/// What a reading brought that the user has not seen.
#[derive(Clone, Copy, PartialEq)]
pub enum News {
    Nothing,
    Doubts,
    /// The file must be read again with it.
    Suggestion,
}

impl Draft {
    pub fn new(purpose: Purpose, options: Options) -> Self {
        Self {
            purpose,
            answers: Answers::of(options),
            suggested: Vec::new(),
            doubts: Vec::new(),
            columns: Vec::new(),
            lacking: Vec::new(),
            may_be_orders: false,
            needs_start: false,
            is_dated: false,
            has_hours: false,
            is_owed_hours: false,
        }
    }

    pub fn answer_to(&self, topic: &Topic) -> Option<&Answer> {
        self.answers.iter().find(|answer| topic.covers(answer))
    }

    /// With no answer, the topic is left to the reader again.
    pub fn answer(&mut self, topic: &Topic, answer: Option<Answer>) {
        self.answers.retract(|older| topic.covers(older));
        self.suggested.retain(|older| !topic.covers(older));
        if *topic == Topic::Hours {
            self.is_owed_hours = false;
        }
        if let Some(answer) = answer {
            self.take_role_from_others(&answer);
            self.answers.give(answer);
        }
    }

    /// Most roles are for one column of a table.
    fn take_role_from_others(&mut self, answer: &Answer) {
        let Answer::Column(new) = answer else { return };
        if new.role.is_none_or(Role::is_repeatable) {
            return;
        }
        let table_of = |mapping| {
            let named = self.columns.iter().find(|it| answers::names(mapping, &it.flag_name));
            named.map(|column| &column.table)
        };
        let rivals = self.answers.iter().filter(|older| match older {
            Answer::Column(older) => older.role == new.role && table_of(older) == table_of(new),
            _ => false,
        });
        let rivals: Vec<_> = rivals.cloned().collect();
        self.answers.retract(|older| rivals.contains(older));
    }

    pub fn is_open(&self, doubt: &Doubt) -> bool {
        let is_mapped = doubt.column().is_some_and(|name| self.answers.mapping_of(name).is_some());
        !is_mapped && self.answers.among(&doubt.choices).is_none()
    }

    /// The answers that say to go on as the reader did.
    pub fn answers_as_read(&self) -> Vec<Answer> {
        let open = self.doubts.iter().filter(|doubt| self.is_open(doubt));
        open.filter_map(Doubt::answer_as_read).cloned().collect()
    }

    /// Takes in a reading that was made with these answers.
    pub fn learn(&mut self, outcome: &Outcome) -> News {
        let (columns, warnings, questions) = match outcome {
            Ok(reading) => (&reading.columns[..], &reading.warnings[..], &[][..]),
            Err(OpenError::Import(error)) => match error.so_far() {
                Some(so_far) => (&so_far.columns[..], &so_far.warnings[..], error.questions()),
                None => (&[][..], &[][..], error.questions()),
            },
            Err(OpenError::Refused(_)) => return News::Nothing,
        };
        // A reader that gave up early saw none, and the user needs them to put that right.
        if !columns.is_empty() {
            self.columns = columns.to_vec();
        }
        let raised = questions.iter().filter_map(Doubt::of_question);
        let are_new = self.renew_doubts(raised.chain(warnings.iter().map(Doubt::of_warning)));
        let suggestions = self.suggested.len();
        self.learn_needs(questions);
        if let Ok(reading) = outcome {
            self.learn_calendar(&reading.shop);
        }
        if self.suggested.len() > suggestions {
            News::Suggestion
        } else if are_new {
            News::Doubts
        } else {
            News::Nothing
        }
    }

    /// Returns whether any that the user could settle is new.
    fn renew_doubts(&mut self, raised: impl Iterator<Item = Doubt>) -> bool {
        let mut raised: Vec<_> = raised.collect();
        let mut kept = Vec::new();
        for old in &self.doubts {
            match raised.iter().position(|new| new.is_like(old)) {
                Some(place) => kept.push(raised.remove(place)),
                None if !self.is_open(old) => kept.push(old.clone()),
                None => {}
            }
        }
        let are_new = raised.iter().any(|doubt| !doubt.choices.is_empty());
        self.doubts = [kept, raised].concat();
        are_new
    }

    fn learn_needs(&mut self, questions: &[Question]) {
        self.lacking.clear();
        self.may_be_orders = false;
        self.needs_start = false;
        for question in questions {
            match question {
                Question::Columns(preview) => {
                    self.lacking.clone_from(&preview.needed);
                    self.may_be_orders = preview.may_be_orders;
                }
                Question::Start(likely) => self.ask_for_start(likely.map(Answer::Start)),
                Question::Choose { .. } => {}
            }
        }
    }

    fn ask_for_start(&mut self, likely: Option<Answer>) {
        self.needs_start = true;
        if !self.is_dated && self.purpose == Purpose::Open {
            self.is_owed_hours = true;
        }
        self.is_dated = true;
        if self.answer_to(&Topic::Start).is_none()
            && let Some(start) = likely
        {
            self.suggest(start);
        }
    }

    fn learn_calendar(&mut self, shop: &Shop) {
        self.is_dated = shop.clock().is_some();
        if self.answer_to(&Topic::Hours).is_some() {
            return;
        }
        self.has_hours = shop.machines().keys().any(|machine| shop.shifts_of(machine).is_some());
        if self.is_owed_hours
            && !self.has_hours
            && let Ok(week) = USUAL_SHIFTS.parse()
        {
            self.suggest(Answer::Shifts(week));
        }
        self.is_owed_hours = false;
    }

    fn suggest(&mut self, answer: Answer) {
        self.answers.give(answer.clone());
        self.suggested.push(answer);
    }
}
