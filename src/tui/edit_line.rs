//! Prompts for edit lines: the `:` line, and lines that are begun for the user.

use super::action::Action;
use super::desk::Desk;
use super::dialog::Prompt;
use crate::shop::edit::{SYNTAX, Syntax, completions};

pub const MOST_COMPLETIONS: usize = 200;

/// Asks for the rest of an edit line that starts with `start`. Typing replaces `value`.
pub fn ask(start: String, value: String, hint: &str) -> Action {
    Action::ask(prompt(start).value(&value).hint(hint))
}

/// The same, but typing goes on after `text`.
pub fn ask_after(start: String, text: &str, hint: &str) -> Action {
    Action::ask(prompt(start).text(text).hint(hint))
}

fn prompt(start: String) -> Prompt {
    let label = format!("{start} ");
    let typed = label.clone();
    let complete = move |desk: &Desk, rest: &str| {
        let found = completions(&format!("{typed}{rest}"), desk.shop(), MOST_COMPLETIONS);
        (found.start.saturating_sub(typed.len()), found.words)
    };
    Prompt::new(&label, move |_, rest| Ok(Action::edit(format!("{start} {rest}"))))
        .completer(complete)
}

/// Takes any edit line, or one of these commands.
pub fn command_line(history: Vec<String>, commands: Vec<&'static str>) -> Prompt {
    let complete = move |desk: &Desk, line: &str| {
        let found = completions(line, desk.shop(), MOST_COMPLETIONS);
        let at = found.start;
        let mut words = found.words;
        if at == 0 {
            let begun = commands.iter().filter(|name| name.starts_with(line));
            words.extend(begun.map(ToString::to_string));
        }
        (at, words)
    };
    let hint = |line: &str| match syntax_of(line) {
        Some(syntax) => format!("{} · {}", syntax.usage, syntax.meaning),
        None => "An edit such as \"due 3 30\", or a command · tab completes · ↑ recalls".to_owned(),
    };
    Prompt::new(":", |_, line| Ok(Action::RunLine(line.trim().to_owned())))
        .history(history)
        .completer(complete)
        .hinter(hint)
}

fn syntax_of(line: &str) -> Option<&'static Syntax> {
    let verb = line.split_whitespace().next()?.replace("center", "centre");
    SYNTAX.iter().find(|syntax| syntax.verb() == verb)
}
