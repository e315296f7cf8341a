//! A command: what it is called, when it applies, and what it does.

use std::any::Any;

use super::action::Action;
use super::desk::Desk;
use super::keys::Binding;

pub struct Command<Owner: ?Sized> {
    pub binding: Binding,
    pub run: fn(&mut Owner, &Desk) -> Action,
    /// Whether it applies now. If not, its keys are free for a later command.
    pub when: fn(&Owner, &Desk) -> bool,
}

impl<Owner: ?Sized> Command<Owner> {
    pub const fn new(
        name: &'static str,
        keys: &'static str,
        help: &'static str,
        run: fn(&mut Owner, &Desk) -> Action,
    ) -> Self {
        Self { binding: Binding { name, keys, help, hint: "" }, run, when: |_, _| true }
    }

    /// Shows it in the footer, in table order, as far as there is room.
    pub const fn hint(self, hint: &'static str) -> Self {
        Self { binding: Binding { hint, ..self.binding }, ..self }
    }

    pub const fn when(self, when: fn(&Owner, &Desk) -> bool) -> Self {
        Self { when, ..self }
    }
}

/// Those of a table's commands that apply now.
pub fn available<Owner: ?Sized>(
    table: &'static [Command<Owner>],
    owner: &Owner,
    desk: &Desk,
) -> Vec<&'static Binding> {
    let applying = table.iter().filter(|command| (command.when)(owner, desk));
    applying.map(|command| &command.binding).collect()
}

/// None if the table has no such command.
pub fn run<Owner: ?Sized>(
    table: &[Command<Owner>],
    name: &str,
    owner: &mut Owner,
    desk: &Desk,
) -> Option<Action> {
    let command = table.iter().find(|command| command.binding.name == name)?;
    Some((command.run)(owner, desk))
}

/// What holds a section of the command table.
pub trait HasCommands: Any + Sized {
    const COMMANDS: &'static [Command<Self>];
}

/// The same, whatever its type.
pub trait Commanded: Any {
    fn available(&self, desk: &Desk) -> Vec<&'static Binding>;

    fn run_command(&mut self, name: &str, desk: &Desk) -> Option<Action>;
}

impl<Owner: HasCommands> Commanded for Owner {
    fn available(&self, desk: &Desk) -> Vec<&'static Binding> {
        available(Self::COMMANDS, self, desk)
    }

    fn run_command(&mut self, name: &str, desk: &Desk) -> Option<Action> {
        run(Self::COMMANDS, name, self, desk)
    }
}
