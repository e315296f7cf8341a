//! The mapping screen's rows: the questions, and then each table's columns.

use super::doubt::Doubt;
use super::draft::{Draft, Topic};
use super::source::Purpose;
use crate::files::import::{Answer, ColumnUse, Role, Taken};
use crate::shop::{Clock, Time};
use crate::words::{capitalised, printable};

pub const IGNORED: &str = "ignore";
pub const ABOUT_IGNORED: &str = "neither read nor kept";

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum State {
    /// The file cannot be read without an answer.
    Needed,
    InDoubt,
    /// A warning that only a change to the file would settle.
    Warned,
    Suggested,
    Answered,
    Read,
    /// It has no effect on the plan.
    Idle,
}

impl State {
    pub fn wants_attention(self) -> bool {
        matches!(self, Self::Needed | Self::InDoubt | Self::Warned | Self::Suggested)
    }
}

pub struct Row {
    pub topic: Topic,
    pub state: State,
    pub label: String,
    pub value: String,
    /// A column's first values.
    pub samples: String,
    /// What to say while the cursor is on it.
    pub about: String,
}

impl Row {
    fn new(topic: Topic, state: State, label: &str, value: &str, about: &str) -> Self {
        Self {
            topic,
            state,
            label: printable(label),
            value: printable(value),
            samples: String::new(),
            about: printable(about),
        }
    }

    /// None for a question.
    pub fn table(&self) -> Option<&str> {
        match &self.topic {
            Topic::Column(table, _) => Some(table),
            _ => None,
        }
    }
}

pub fn of(draft: &Draft) -> Vec<Row> {
    let mut rows: Vec<_> =
        [start(draft), hours(draft), routings(draft)].into_iter().flatten().collect();
    let has_column = |doubt: &Doubt| draft.columns.iter().any(|it| is_about(doubt, it));
    let doubts = draft.doubts.iter().filter(|doubt| !has_column(doubt));
    rows.extend(doubts.map(|doubt| question(draft, doubt)));
    let columns: Vec<_> = draft.columns.iter().map(|it| column(draft, it)).collect();
    let is_shown = |answer| rows.iter().chain(&columns).any(|row| row.topic.covers(answer));
    let flags: Vec<_> = draft.answers.iter().filter(|answer| !is_shown(answer)).map(flag).collect();
    rows.into_iter().chain(flags).chain(columns).collect()
}

pub fn is_about(doubt: &Doubt, column: &ColumnUse) -> bool {
    doubt.column() == Some(&column.flag_name)
}

/// An answer as a prompt would take it.
pub fn typed(answer: &Answer) -> String {
    match answer {
        Answer::Start(start) => Clock::new(*start).exact(Time::ZERO),
        Answer::Shifts(week) => week.to_string(),
        Answer::Routings(path) => path.display().to_string(),
        other => other.to_string(),
    }
}

/// The row, unless it has been answered.
fn setting(draft: &Draft, row: Row) -> Row {
    let Some(answer) = draft.answer_to(&row.topic) else { return row };
    let is_suggested = draft.suggested.contains(answer);
    let state = if is_suggested { State::Suggested } else { State::Answered };
    let advice = if is_suggested { " This is a guess: type over it if it is wrong." } else { "" };
    Row { state, value: printable(&typed(answer)), about: row.about + advice, ..row }
}

fn start(draft: &Draft) -> Option<Row> {
    if draft.purpose == Purpose::Merge && draft.is_dated && !draft.needs_start {
        let about = "Work in process starts, and finished work ends, at this time.";
        let row = Row::new(Topic::Start, State::Read, "It is now", "as the export has it", about);
        return Some(setting(draft, row));
    }
    let about = "The file has dates, so the plan needs a start.";
    let row =
        setting(draft, Row::new(Topic::Start, State::Needed, "The plan starts on", "", about));
    // Once it is known how to read the dates, they may suggest a start.
    let can_wait = draft.doubts.iter().any(|doubt| doubt.is_blocking && draft.is_open(doubt));
    ((draft.needs_start && !can_wait) || row.state != State::Needed).then_some(row)
}

fn hours(draft: &Draft) -> Option<Row> {
    let value = if draft.has_hours { "as in the file" } else { "round the clock" };
    let about = "The weekly hours of machines that have none of their own.";
    let row = setting(draft, Row::new(Topic::Hours, State::Read, "Working hours", value, about));
    let is_open = draft.is_dated && draft.purpose == Purpose::Open;
    (is_open || row.state != State::Read).then_some(row)
}

fn routings(draft: &Draft) -> Option<Row> {
    let about = "If these are orders, name a table with a row for each step of each part.";
    let row =
        setting(draft, Row::new(Topic::Routings, State::Idle, "Routings file", "none", about));
    (draft.may_be_orders || row.state != State::Idle).then_some(row)
}

fn question(draft: &Draft, doubt: &Doubt) -> Row {
    let as_read = doubt.as_read.and_then(|place| doubt.choices.get(place));
    let (state, choice) = match draft.answers.among(&doubt.choices) {
        Some(chosen) => (State::Answered, Some(chosen)),
        None if doubt.is_blocking => (State::Needed, None),
        None if doubt.choices.is_empty() => (State::Warned, None),
        None => (State::InDoubt, as_read),
    };
    let value = choice.map_or("", |choice| &choice.meaning);
    Row::new(Topic::Doubt(doubt.clone()), state, &capitalised(&doubt.title), value, &doubt.why)
}

fn flag(answer: &Answer) -> Row {
    let about = "This flag was given. Backspace takes it back.";
    Row::new(Topic::Flag(answer.clone()), State::Answered, &answer.to_string(), "", about)
}

fn column(draft: &Draft, column: &ColumnUse) -> Row {
    let mapping = draft.answers.mapping_of(&column.flag_name);
    let taken = mapping.map_or(column.taken, |it| it.role.map_or(Taken::Ignored, Taken::Role));
    let (state, value, about) = match taken {
        Taken::Role(role @ Role::Detail) => (State::Idle, role.name(), meaning(role)),
        Taken::Role(role) => (State::Read, role.name(), meaning(role)),
        Taken::Aid(aid) => (State::Read, aid, format!("Read with another column, as {aid}.")),
        Taken::InDoubt => (State::InDoubt, "in doubt", why_in_doubt(draft, column)),
        Taken::Ignored => (State::Idle, IGNORED, format!("{IGNORED}: {ABOUT_IGNORED}.")),
    };
    let state = if mapping.is_some() { State::Answered } else { state };
    let topic = Topic::Column(column.table.clone(), column.flag_name.clone());
    let samples = printable(&column.samples.join(" · "));
    Row { samples, ..Row::new(topic, state, &column.header, value, &about) }
}

fn meaning(role: Role) -> String {
    match role.about() {
        "" => "Known, but no part of a plan.".to_owned(),
        about => format!("{}: {about}.", role.name()),
    }
}

fn why_in_doubt(draft: &Draft, column: &ColumnUse) -> String {
    let doubt = draft.doubts.iter().find(|doubt| is_about(doubt, column));
    let why = doubt.map_or("it is not read, though it could change the plan", |it| &it.title);
    let advice = match doubt.and_then(Doubt::likeliest) {
        Some(choice) => format!("Perhaps: {}. Space lists the roles.", choice.meaning),
        None => "No role is likely. Enter keeps it out of the plan.".to_owned(),
    };
    format!("{}. {advice}", capitalised(why))
}
