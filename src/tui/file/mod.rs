//! The document's life: new, open, merge, save, export, recover and quit.

mod export;
mod journal;
mod merge;
mod open;
mod recover;
mod save;
#[cfg(test)]
mod tests;

pub use export::{export_change_list, export_experiment};
pub use open::{Request, open};

use super::action::Action;
use super::command::{Command, HasCommands};
use super::desk::Desk;
use super::import;
use crate::workspace::disk::Home;

/// The name of a shop that was built from nothing, until it is saved.
pub const UNTITLED: &str = "untitled";

#[derive(Default)]
pub struct File {
    pub home: Home,
    /// None if the system has no folder for it.
    journal: Option<journal::JournalWriter>,
    recorded: recover::Recorded,
    /// How the shop was read.
    notes: Vec<String>,
    /// How many saves and exports are under way.
    writing: usize,
    /// What waits for them to end.
    deferred: Vec<Action>,
}

impl File {
    /// Writes off the drawing thread, and then reports.
    fn write_in_background<Outcome: Send + 'static>(
        &mut self,
        desk: &Desk,
        write: impl FnOnce() -> Outcome + Send + 'static,
        report: impl FnOnce(&mut Self, &Desk, Outcome) -> Action + Send + 'static,
    ) {
        self.writing += 1;
        desk.workers.detach(move |link| {
            let outcome = write();
            link.update(move |file: &mut Self, desk| {
                file.writing -= 1;
                // A failure drops what waited, so that quitting does not hide it.
                let deferred = std::mem::take(&mut file.deferred).into_iter().map(once_written);
                report(file, desk, outcome).then(Action::InTurn(deferred.collect()))
            });
        });
    }
}

/// Puts an action off until no file is being written.
fn once_written(action: Action) -> Action {
    Action::update(|file: &mut File, _| {
        if file.writing == 0 {
            return action;
        }
        file.deferred.push(action);
        Action::say("Waiting for a file to be written…")
    })
}

impl HasCommands for File {
    const COMMANDS: &'static [Command<Self>] = COMMANDS;
}

#[rustfmt::skip]
const COMMANDS: &[Command<File>] = &[
    Command::new("save", "ctrl-s", "Save the shop with its constraints, goals and plans", |_, _| save::save()),
    Command::new("save-as", "", "Save under another name", |_, _| save::save_as()),
    Command::new("export", "ctrl-e", "Export dispatch lists, a report, a chart or the schedule", |_, desk| export::choose(desk)),
    Command::new("open", "ctrl-o", "Open a file or a built-in scenario", |_, _| save::settle(open::choose)),
    Command::new("new", "ctrl-n", "Start a new shop", |_, _| save::settle(open::new)),
    Command::new("update", "ctrl-u", "Update the shop from a newer export, keeping pins, goals and plans", |_, _| merge::choose()),
    Command::new("warnings", "ctrl-w", "The table's warnings and, until the shop is edited, its mapping screen", |_, _| Action::update(import::review)),
    Command::new("about", "I", "About this shop, and how its file was read", open::about),
];

pub fn quit() -> Action {
    save::settle(|| Action::update(recover::forget).then(Action::Quit))
}
