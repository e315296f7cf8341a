//! Asking how to read a file that cannot be read as it is.

mod columns;
#[cfg(test)]
mod tests;

use std::cell::RefCell;
use std::rc::Rc;

use jiff::civil::DateTime;

use super::app::App;
use super::dialog::{Menu, Notice, Prompt};
use crate::files::import::{Answer, Choice, ImportError, Options, Question};
use crate::shop::{Clock, Time, dates};

const USUAL_SHIFTS: &str = "mon-fri 08:00-16:00";

/// Shows why a file was not read. If an option would settle it, asks for that option and hands the
/// amended options to `retry`, which reads the file again and comes back here if it must.
pub fn ask(
    app: &mut App,
    error: ImportError,
    options: Options,
    retry: impl FnOnce(&mut App, Options) + 'static,
) {
    let has_shifts = options.shifts.is_some();
    let reply = Reply(Rc::new(RefCell::new(Some((options, Box::new(retry))))));
    match error.question().cloned() {
        Some(Question::Columns(preview)) => app.ask(columns::Columns::new(preview, reply)),
        Some(Question::Start(likely)) => app.ask(start(likely, has_shifts, reply)),
        Some(Question::Choose { prompt, why, choices }) => {
            app.ask(menu(&prompt, &why, choices, &reply));
        }
        None => app.ask(Notice::new("Cannot read the file").text(&error.to_string())),
    }
}

type Retry = Box<dyn FnOnce(&mut App, Options)>;

/// The way back to the reader. Every answer on offer holds it, and the first to be given uses it.
#[derive(Clone)]
struct Reply(Rc<RefCell<Option<(Options, Retry)>>>);

impl Reply {
    fn send(&self, app: &mut App, answers: impl IntoIterator<Item = Answer>) {
        if let Some((mut options, retry)) = self.0.take() {
            answers.into_iter().for_each(|answer| options.accept(answer));
            retry(app, options);
        }
    }
}

/// Each answer is shown with its flag, which saves the question next time.
fn menu(prompt: &str, why: &str, choices: Vec<Choice>, reply: &Reply) -> Menu {
    let width = choices.iter().map(|choice| choice.meaning.chars().count()).max().unwrap_or(0);
    choices.into_iter().fold(Menu::new(prompt).text(why), |menu, Choice { answer, meaning }| {
        let (label, reply) = (format!("{meaning:width$}   {answer}"), reply.clone());
        menu.item(None, &label, move |app| reply.send(app, [answer]))
    })
}

fn start(likely: Option<DateTime>, has_shifts: bool, reply: Reply) -> Prompt {
    let prompt = Prompt::new("The plan starts on ", move |app, typed| {
        let start = Answer::Start(dates::flag(typed.trim()).map_err(|why| why.to_string())?);
        match has_shifts {
            true => reply.send(app, [start]),
            false => app.ask(shifts(start, reply.clone())),
        }
        Ok(())
    });
    let offered = likely.map(|start| Clock::new(start).exact(Time::ZERO)).unwrap_or_default();
    prompt
        .value(&offered)
        .hint("The file has dates, so the plan needs a start · --start saves this question")
}

fn shifts(start: Answer, reply: Reply) -> Prompt {
    let prompt = Prompt::new("Working hours ", move |app, typed| {
        let week = (!typed.trim().is_empty()).then(|| typed.parse().map(Answer::Shifts));
        let week = week.transpose().map_err(|why| why.to_string())?;
        reply.send(app, [start.clone()].into_iter().chain(week));
        Ok(())
    });
    let hint = "Like mon-fri 08:00-12:00,12:30-16:30; sat 08:00-12:00 · empty is always open";
    prompt.value(USUAL_SHIFTS).hint(hint)
}
