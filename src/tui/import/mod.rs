//! Reading a file for the workbench, by way of the mapping screen if it is refused or in doubt.
//!
//! The screen keeps a [`Draft`] of answers, and reads the file again after each. Nothing changes in
//! the workspace until a [`Reading`] is adopted.

mod answers;
mod change;
mod doubt;
mod draft;
mod draw;
mod layout;
mod offers;
mod picker;
mod result;
mod rows;
mod screen;
mod source;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use crossterm::event::Event;
use draft::{Draft, News, Subject};
pub use draw::draw;
use screen::{Action, Doubts, Screen};
pub use source::{Outcome, Purpose, Reading, Source};

use super::app::App;
use super::dialog::Notice;
use super::lessons;
use super::worker::Worker;
use crate::files::OpenError;
use crate::files::import::{Answer, Options, Warning};
use crate::plan::NamedPlan;
use crate::shop::Shop;

#[derive(Default)]
pub struct Import {
    /// While it is open, it takes the place of the whole workbench.
    pub screen: Option<Screen>,
    worker: Option<Worker>,
    last: Option<Adopted>,
}

/// The table that was last opened or merged.
struct Adopted {
    source: Source,
    draft: Draft,
    warnings: Vec<Warning>,
    /// The workspace as that left it. While it is so, to read the table again loses nothing.
    shop: Arc<Shop>,
    plans: Vec<NamedPlan>,
}

impl Import {
    /// For a shop that comes from elsewhere.
    pub fn forget(&mut self) {
        self.last = None;
    }
}

/// Reads a file off the drawing thread, and then goes on as [`receive`] does.
pub fn begin(app: &mut App, source: Source) {
    app.say(format!("Reading {}…", source.name));
    let steps = app.workspace.steps();
    app.import.worker = Some(app.workers.spawn(move |link| {
        let outcome = source.read(&Options::default());
        link.send(move |app| {
            app.status = None;
            if app.workspace.steps() != steps {
                let name = source.name;
                app.complain(format!("{name} was not read: this shop was edited meanwhile"));
            } else if let Err(error) = receive(app, source, Options::default(), outcome) {
                app.complain(format!("{error:#}"));
            }
        });
    }));
}

/// Adopts a first reading, or opens the mapping screen on it.
pub fn receive(
    app: &mut App,
    source: Source,
    options: Options,
    outcome: Outcome,
) -> anyhow::Result<()> {
    let draft = Draft::new(source.purpose, options);
    match outcome {
        Ok(reading) if !reading.has_doubts() => return adopt(app, source, draft, reading),
        Err(error @ OpenError::Refused(_)) => return Err(error.into()),
        _ => app.import.screen = Some(Screen::new(source, draft)),
    }
    show(app, outcome);
    Ok(())
}

fn adopt(app: &mut App, source: Source, draft: Draft, reading: Reading) -> anyhow::Result<()> {
    let Reading { warnings, columns, adopt, .. } = reading;
    let is_table = !columns.is_empty() || !warnings.is_empty();
    let adopted = Adopted { source, draft, warnings, shop: Arc::default(), plans: Vec::new() };
    app.import.last = is_table.then_some(adopted);
    // It may go on to edits, or to a merge, which is then the last reading.
    let done = adopt(app);
    if let Some(last) = &mut app.import.last {
        last.shop = app.workspace.shop().clone();
        last.plans = app.workspace.plans().to_vec();
    }
    done
}

pub fn handle(app: &mut App, event: &Event) {
    let Some(screen) = &mut app.import.screen else { return };
    match screen.handle(event, app.screen) {
        Some(Action::Change(letter)) => change(app, &letter.map(String::from).unwrap_or_default()),
        Some(Action::Reset) => {
            if let Some(subject) = screen.row().map(|row| row.subject.clone()) {
                answer(app, &subject, None);
            }
        }
        Some(Action::NextDoubt) => screen.go_to_next_doubt(),
        Some(Action::Proceed(doubts)) => proceed(app, doubts),
        Some(Action::ShowResult) => show_result(app),
        Some(Action::Cancel) => {
            app.import.screen = None;
            app.import.worker = None;
        }
        None => {}
    }
}

fn change(app: &mut App, typed: &str) {
    let Some(screen) = &app.import.screen else { return };
    app.dialogs.extend(screen.row().and_then(|row| change::dialog(&screen.draft, row, typed)));
}

fn answer(app: &mut App, subject: &Subject, answer: Option<Answer>) {
    let Some(screen) = &mut app.import.screen else { return };
    screen.answer(subject, answer);
    read_again(app);
}

fn read_again(app: &mut App) {
    let Some(screen) = &mut app.import.screen else { return };
    screen.is_reading = true;
    let source = screen.source.clone();
    let options = screen.draft.answers.options();
    app.import.worker = Some(app.workers.spawn(move |link| {
        let outcome = source.read(&options);
        link.send(move |app| show(app, outcome));
    }));
}

/// An Enter that came early counts only if the reading brings nothing that the user has not seen.
fn show(app: &mut App, outcome: Outcome) {
    let Some(screen) = &mut app.import.screen else { return };
    let waiting = screen.waiting.take();
    match (screen.receive(outcome), waiting) {
        (News::Suggestion, _) => read_again(app),
        (News::Nothing, Some(doubts)) => proceed(app, doubts),
        _ => {}
    }
}

fn proceed(app: &mut App, doubts: Doubts) {
    let Some(screen) = &mut app.import.screen else { return };
    if screen.is_reading {
        screen.waiting = Some(doubts);
    } else if !screen.is_readable() {
        if screen.go_to_obstacle() { change(app, "") } else { show_result(app) }
    } else if doubts == Doubts::Settle && screen.settle_doubts() {
        screen.waiting = Some(Doubts::Leave);
        read_again(app);
    } else {
        finish(app);
    }
}

fn finish(app: &mut App) {
    let Some(mut screen) = app.import.screen.take() else { return };
    let Some(reading) = screen.take_reading() else { return };
    screen.draft.suggested.clear();
    if let Err(error) = adopt(app, screen.source, screen.draft, reading) {
        app.complain(format!("{error:#}"));
    }
}

fn show_result(app: &mut App) {
    let Some(Screen { summary: Some(summary), draft, .. }) = &app.import.screen else { return };
    app.ask(summary.in_full(&draft.answers.flags()));
}

/// Those that the last table left open. A lesson has a shop of its own.
pub fn warnings(app: &App) -> &[Warning] {
    match &app.import.last {
        Some(last) if !lessons::is_running(app) => &last.warnings,
        _ => &[],
    }
}

/// Opens the mapping of the last table again or, where that would lose work, lists its warnings.
pub fn review(app: &mut App) {
    let last = if lessons::is_running(app) { None } else { app.import.last.as_ref() };
    let Some(last) = last else { return app.say("This shop was not read from a table") };
    if last.shop == *app.shop() && last.plans == app.workspace.plans() {
        app.import.screen = Some(Screen::new(last.source.clone(), last.draft.clone()));
        return read_again(app);
    }
    let name = &last.source.name;
    let mut notice = Notice::new(&format!("Warnings of {name}"));
    for warning in &last.warnings {
        notice = notice.text(&format!("{warning}\n"));
    }
    if last.warnings.is_empty() {
        notice = notice.text("There are none.\n");
    }
    let (undo, update) = (app.key_of("undo"), app.key_of("update"));
    app.ask(notice.text(&format!(
        "The shop has been edited since. To map the file again, take the edits back with {undo}, \
         or merge it with {update}."
    )));
}
