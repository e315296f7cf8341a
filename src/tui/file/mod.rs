//! The document's life: new, open, merge, save, export, recover and quit.

mod export;
mod merge;
mod open;
mod recover;
mod save;
#[cfg(test)]
mod tests;

pub use export::export_change_list;
pub use open::{Request, open};

use std::path::PathBuf;

use super::action::Action;
use super::command::{Command, HasCommands};
use super::desk::Desk;
use super::import;
use crate::workspace::disk::{Home, Recovery};

/// The name of a shop that was built from nothing, until it is saved.
pub const UNTITLED: &str = "untitled";

#[derive(Default)]
pub struct File {
    pub home: Home,
    /// None if the system has no folder for it.
    recovery: Option<(PathBuf, Recovery)>,
    /// The revision that recovery last heard of, and the step that it was part of.
    recorded: (u64, usize),
    /// How the shop was read.
    notes: Vec<String>,
    /// How many exports are under way.
    writing: usize,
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

pub fn quit(file: &mut File, _: &Desk) -> Action {
    if file.writing > 0 {
        return Action::say("A file is still being written; try again in a moment");
    }
    save::settle(|| Action::update(recover::forget).then(Action::Quit))
}
