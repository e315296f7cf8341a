//! Asking for a row's answer: with a prompt, or with a list.

use super::draft::{Draft, Topic};
use super::picker::Picker;
use super::rows::{self, Row};
use super::{answer, offers};
use crate::files::import::Answer;
use crate::shop::dates;
use crate::tui::dialog::{Dialog, Prompt};
use crate::tui::paths;

/// `typed` is what the user began with. None if the row has nothing to choose.
pub fn dialog(draft: &Draft, row: &Row, typed: &str) -> Option<Box<dyn Dialog>> {
    let topic = row.topic.clone();
    let choose = move |chosen| answer(topic.clone(), Some(chosen));
    let prompt = match &row.topic {
        Topic::Start => prompt(row, start).hint("A date and a time, like 2027-01-04 08:00"),
        Topic::Hours => prompt(row, hours)
            .hint("Like mon-fri 08:00-12:00,12:30-16:30; sat 08:00-12:00 · empty is none"),
        Topic::Routings => prompt(row, routings)
            .hint("A row for each step of each part · tab completes")
            .completer(paths::complete),
        Topic::Doubt(doubt) if !doubt.choices.is_empty() => {
            let picker = Picker::new(&row.label, &row.about, offers::for_doubt(doubt), choose);
            return Some(Box::new(picker.typed(typed)));
        }
        Topic::Column(table, name) => {
            let column =
                draft.columns.iter().find(|it| it.table == *table && it.flag_name == *name)?;
            let title = format!("What does {} hold?", row.label);
            let picker =
                Picker::new(&title, &row.samples, offers::for_column(draft, column), choose);
            return Some(Box::new(picker.typed(typed)));
        }
        Topic::Doubt(_) | Topic::Flag(_) => return None,
    };
    let present = draft.answer_to(&row.topic).map(rows::typed).unwrap_or_default();
    Some(Box::new(if typed.is_empty() { prompt.value(&present) } else { prompt.text(typed) }))
}

/// An empty line takes the answer back.
fn prompt(row: &Row, parse: fn(&str) -> Result<Answer, String>) -> Prompt {
    let topic = row.topic.clone();
    Prompt::new(&format!("{} ", row.label), move |_, typed| {
        let typed = typed.trim();
        let given = if typed.is_empty() { None } else { Some(parse(typed)?) };
        Ok(answer(topic.clone(), given))
    })
}

fn start(typed: &str) -> Result<Answer, String> {
    dates::flag(typed).map(Answer::Start).map_err(|why| why.to_string())
}

fn hours(typed: &str) -> Result<Answer, String> {
    typed.parse().map(Answer::Shifts).map_err(|why| why.to_string())
}

fn routings(typed: &str) -> Result<Answer, String> {
    let path = paths::expand(typed);
    if !path.is_file() {
        return Err(format!("there is no file {}", path.display()));
    }
    Ok(Answer::Routings(path))
}
