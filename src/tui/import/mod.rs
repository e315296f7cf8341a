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
use draft::{Draft, News, Topic};
pub use draw::draw;
use screen::{Doubts, Intent, Screen};
pub use source::{Outcome, Purpose, Reading, Source};

use super::action::Action;
use super::desk::Desk;
use super::dialog::Notice;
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

    /// Those that the last table left open.
    pub fn warnings(&self, desk: &Desk) -> &[Warning] {
        self.last_on(desk).map_or(&[], |last| &last.warnings)
    }

    /// A lesson has a shop of its own.
    fn last_on(&self, desk: &Desk) -> Option<&Adopted> {
        if desk.is_lent() { None } else { self.last.as_ref() }
    }
}

/// Reads a file off the drawing thread, and then goes on as [`receive`] does.
pub fn begin(source: Source) -> Action {
    Action::update(|import: &mut Import, desk| {
        let reading = Action::say(format!("Reading {}…", source.name));
        let steps = desk.workspace.steps();
        import.worker = Some(desk.workers.spawn(move |link| {
            let outcome = source.read(&Options::default());
            link.update(move |_: &mut Import, desk| {
                if desk.workspace.steps() != steps {
                    let name = source.name;
                    return Action::refuse(format!(
                        "{name} was not read: this shop was edited meanwhile"
                    ));
                }
                Action::ClearStatus.then(receive(source, Options::default(), outcome))
            });
        }));
        reading
    })
}

/// Adopts a first reading, or opens the mapping screen on it.
pub fn receive(source: Source, options: Options, outcome: Outcome) -> Action {
    let draft = Draft::new(source.purpose, options);
    Action::update(|import: &mut Import, desk| match outcome {
        Ok(reading) if !reading.has_doubts() => adopt(import, source, draft, reading),
        Err(error @ OpenError::Refused(_)) => Action::refuse(format!("{error:#}")),
        outcome => {
            import.screen = Some(Screen::new(source, draft));
            show(import, desk, outcome)
        }
    })
}

fn adopt(import: &mut Import, source: Source, draft: Draft, reading: Reading) -> Action {
    let Reading { warnings, columns, adopt, .. } = reading;
    let is_table = !columns.is_empty() || !warnings.is_empty();
    let adopted = Adopted { source, draft, warnings, shop: Arc::default(), plans: Vec::new() };
    import.last = is_table.then_some(adopted);
    // It may go on to edits, or to a merge, which is then the last reading.
    adopt()
        .or_else(|why| Action::update(note_outcome).then(Action::Refuse(why)))
        .then(Action::update(note_outcome))
}

fn note_outcome(import: &mut Import, desk: &Desk) -> Action {
    if let Some(last) = &mut import.last {
        last.shop = desk.shop().clone();
        last.plans = desk.workspace.plans().to_vec();
    }
    Action::None
}

pub fn handle(import: &mut Import, desk: &Desk, event: &Event) -> Action {
    let Some(screen) = &mut import.screen else { return Action::None };
    match screen.handle(event, desk.screen) {
        Some(Intent::Change(letter)) => {
            change(screen, &letter.map(String::from).unwrap_or_default())
        }
        Some(Intent::Reset) => {
            screen.row().map_or(Action::None, |row| answer(row.topic.clone(), None))
        }
        Some(Intent::NextDoubt) => {
            screen.go_to_next_doubt();
            Action::None
        }
        Some(Intent::Proceed(doubts)) => proceed(import, desk, doubts),
        Some(Intent::ShowResult) => show_result(screen),
        Some(Intent::Cancel) => {
            import.screen = None;
            import.worker = None;
            Action::None
        }
        None => Action::None,
    }
}

fn change(screen: &Screen, typed: &str) -> Action {
    let dialog = screen.row().and_then(|row| change::dialog(&screen.draft, row, typed));
    dialog.map_or(Action::None, Action::Ask)
}

fn answer(topic: Topic, answer: Option<Answer>) -> Action {
    Action::update(move |import: &mut Import, desk| {
        if let Some(screen) = &mut import.screen {
            screen.answer(&topic, answer);
        }
        read_again(import, desk)
    })
}

fn read_again(import: &mut Import, desk: &Desk) -> Action {
    let Some(screen) = &mut import.screen else { return Action::None };
    screen.is_reading = true;
    let source = screen.source.clone();
    let options = screen.draft.answers.options();
    import.worker = Some(desk.workers.spawn(move |link| {
        let outcome = source.read(&options);
        link.update(move |import, desk| show(import, desk, outcome));
    }));
    Action::None
}

/// An Enter that came early counts only if the reading brings nothing that the user has not seen.
fn show(import: &mut Import, desk: &Desk, outcome: Outcome) -> Action {
    let Some(screen) = &mut import.screen else { return Action::None };
    let waiting = screen.waiting.take();
    match (screen.receive(outcome), waiting) {
        (News::Suggestion, _) => read_again(import, desk),
        (News::Nothing, Some(doubts)) => proceed(import, desk, doubts),
        _ => Action::None,
    }
}

fn proceed(import: &mut Import, desk: &Desk, doubts: Doubts) -> Action {
    let Some(screen) = &mut import.screen else { return Action::None };
    if screen.is_reading {
        screen.waiting = Some(doubts);
        Action::None
    } else if !screen.is_readable() {
        if screen.go_to_obstacle() { change(screen, "") } else { show_result(screen) }
    } else if doubts == Doubts::Settle && screen.settle_doubts() {
        screen.waiting = Some(Doubts::Leave);
        read_again(import, desk)
    } else {
        finish(import)
    }
}

fn finish(import: &mut Import) -> Action {
    let Some(mut screen) = import.screen.take() else { return Action::None };
    let Some(reading) = screen.take_reading() else { return Action::None };
    screen.draft.suggested.clear();
    adopt(import, screen.source, screen.draft, reading)
}

fn show_result(screen: &Screen) -> Action {
    let Some(summary) = &screen.summary else { return Action::None };
    Action::ask(summary.in_full(&screen.draft.answers.flags()))
}

/// Opens the mapping of the last table again or, where that would lose work, lists its warnings.
pub fn review(import: &mut Import, desk: &Desk) -> Action {
    let Some(last) = import.last_on(desk) else {
        return Action::say("This shop was not read from a table");
    };
    if last.shop == *desk.shop() && last.plans == desk.workspace.plans() {
        import.screen = Some(Screen::new(last.source.clone(), last.draft.clone()));
        return read_again(import, desk);
    }
    let name = &last.source.name;
    let mut notice = Notice::new(&format!("Warnings of {name}"));
    for warning in &last.warnings {
        notice = notice.text(&format!("{warning}\n"));
    }
    if last.warnings.is_empty() {
        notice = notice.text("There are none.\n");
    }
    let [undo, update] = ["undo", "update"].map(|name| desk.key_of(name));
    Action::ask(notice.text(&format!(
        "The shop has been edited since. To map the file again, take the edits back with {undo}, \
         or merge it with {update}."
    )))
}
