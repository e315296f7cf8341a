//! The one command table. Key dispatch, the footer, help, completion and the manual come from it.

use super::app::App;
use super::chart::navigation;
use super::pane::View;
use super::{editing, file, help, lessons, planner};

pub struct Command {
    /// Unique; the config file and the `:` line use it.
    pub name: &'static str,
    /// Separated by spaces. The first is the one shown.
    pub keys: &'static str,
    pub help: &'static str,
    /// A word for the footer. Neighbours with the same word share one entry.
    pub hint: &'static str,
    pub run: fn(&mut App),
    /// Whether it applies now. If not, its keys are free for a later command.
    pub when: fn(&App) -> bool,
}

impl Command {
    pub const fn new(
        name: &'static str,
        keys: &'static str,
        help: &'static str,
        run: fn(&mut App),
    ) -> Self {
        Self { name, keys, help, hint: "", run, when: |_| true }
    }

    /// Shows it in the footer, in table order, as far as there is room.
    pub const fn hint(self, hint: &'static str) -> Self {
        Self { hint, ..self }
    }

    pub const fn when(self, when: fn(&App) -> bool) -> Self {
        Self { when, ..self }
    }
}

#[rustfmt::skip]
const GLOBAL: &[Command] = &[
    Command::new("show-plan", "1", "The Plan view", |app| app.show(View::Plan)),
    Command::new("show-hsp", "2", "The HSP view: step through the algorithm", |app| app.show(View::Hsp)),
    Command::new("show-replay", "3", "The Replay view: run the plan on the floor", |app| app.show(View::Replay)),
    Command::new("show-risk", "4", "The Risk view: the chance that each promise is kept", |app| app.show(View::Risk)),
    Command::new("show-compare", "5", "The Compare view: plans side by side", |app| app.show(View::Compare)),
    Command::new("show-changes", "6", "The Changes view: what each machine must be told, and calmer plans", |app| app.show(View::Changes)),
    Command::new("show-why", "w", "Why is it late, and what would help?", |app| app.show(View::Why)),
    Command::new("stop", "esc", "Stop the search and keep its best plan", planner::finish)
        .when(|app| app.planner.is_searching()),
    Command::new("undo", "u", "Undo", editing::undo),
    Command::new("redo", "U ctrl-r", "Redo", editing::redo),
    Command::new("command", ":", "Type an edit line or a command's name", editing::command_line),
    Command::new("lessons", "L", "Lessons", lessons::choose),
    Command::new("glossary", "G", "Glossary", lessons::glossary),
    Command::new("help", "? f1", "Help", help::open),
    Command::new("suspend", "ctrl-z", "Back to the shell until fg", |app| app.wants_suspend = true)
        .when(|_| cfg!(unix)),
    Command::new("quit", "q ctrl-c", "Quit", file::quit),
];

/// The whole table, by section.
pub fn sections() -> impl Iterator<Item = (&'static str, &'static [Command])> {
    let views = View::ALL.map(|view| (view.pane().title(), view.pane().commands()));
    [("Everywhere", GLOBAL), ("Files", file::COMMANDS), ("Charts", navigation::COMMANDS)]
        .into_iter()
        .chain(views)
        .chain([("Lessons", lessons::COMMANDS)])
}

pub fn all() -> impl Iterator<Item = &'static Command> {
    sections().flat_map(|(_, commands)| commands)
}

/// The commands that apply now, those that win a key first.
pub fn available(app: &App) -> impl Iterator<Item = &'static Command> {
    let tables = [
        lessons::COMMANDS,
        app.view.pane().commands(),
        navigation::COMMANDS,
        GLOBAL,
        file::COMMANDS,
    ];
    tables.into_iter().flatten().filter(|command| (command.when)(app))
}
