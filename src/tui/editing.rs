//! Making edits from any view: the `:` line, pre-filled prompts, undo and redo.

use super::app::App;
use super::dialog::Prompt;
use super::{commands, planner};
use crate::plan::Plan;
use crate::shop::Invalid;
use crate::shop::edit::{SYNTAX, Syntax, completions};

const MOST_COMPLETIONS: usize = 200;

/// Applies an edit line, and re-plans if that is switched on.
pub fn apply(app: &mut App, line: &str) -> Result<(), Invalid> {
    let next_job = app.shop().jobs().next_key();
    app.workspace.edit(&[line])?;
    app.follow_selection();
    if let Some(added) = app.shop().jobs().get(next_job) {
        app.selected = Some(added.ops.start);
    }
    planner::after_edit(app);
    Ok(())
}

/// Applies an edit line, and shows a refusal on the status line.
pub fn apply_or_complain(app: &mut App, line: &str) {
    if let Err(why) = apply(app, line) {
        app.complain(why);
    }
}

/// Applies edit lines, if any, with exactly this plan of the edited shop, as one step of undo.
pub fn apply_with_plan(
    app: &mut App,
    lines: &[String],
    plan: Plan,
    method: &str,
) -> Result<(), Invalid> {
    app.workspace.edit_with_plan(lines, plan, method)?;
    app.follow_selection();
    planner::report(app);
    Ok(())
}

fn syntax_of(line: &str) -> Option<&'static Syntax> {
    let verb = line.split_whitespace().next()?.replace("center", "centre");
    SYNTAX.iter().find(|syntax| syntax.verb() == verb)
}

/// Asks for the rest of an edit line that starts with `start`. Typing replaces `value`.
pub fn prompt(app: &mut App, start: String, value: String, hint: &str) {
    app.ask(line_prompt(start).value(&value).hint(hint));
}

/// The same, but typing goes on after `text`.
pub fn prompt_after(app: &mut App, start: String, text: &str, hint: &str) {
    app.ask(line_prompt(start).text(text).hint(hint));
}

fn line_prompt(start: String) -> Prompt {
    let (label, completed) = (format!("{start} "), format!("{start} "));
    let submit = move |app: &mut App, rest: &str| {
        apply(app, &format!("{start} {rest}")).map_err(|why| why.to_string())
    };
    let complete = move |app: &App, rest: &str| {
        let (at, words) = completions(&format!("{completed}{rest}"), app.shop(), MOST_COMPLETIONS);
        (at.saturating_sub(completed.len()), words)
    };
    Prompt::new(&label, submit).completer(complete)
}

pub fn command_line(app: &mut App) {
    let prompt = Prompt::new(":", run_line).history(app.history.clone()).completer(complete_line);
    app.ask(prompt.hinter(|line| match syntax_of(line) {
        Some(syntax) => format!("{} · {}", syntax.usage, syntax.meaning),
        None => "An edit such as \"due 3 30\", or a command · tab completes · ↑ recalls".to_owned(),
    }));
}

fn complete_line(app: &App, line: &str) -> (usize, Vec<String>) {
    let (at, mut words) = completions(line, app.shop(), MOST_COMPLETIONS);
    if at == 0 {
        let names = commands::available(app).map(|command| command.name);
        words.extend(names.filter(|name| name.starts_with(line)).map(str::to_owned));
    }
    (at, words)
}

fn run_line(app: &mut App, line: &str) -> Result<(), String> {
    let line = line.trim();
    let name = match line {
        "" => return Ok(()),
        "q" => "quit",
        "w" => "save",
        name => name,
    };
    app.history.retain(|earlier| earlier != line);
    app.history.push(line.to_owned());
    let command = commands::available(app).find(|command| command.name == name);
    match command {
        Some(command) => (command.run)(app),
        None => apply(app, line).map_err(|why| why.to_string())?,
    }
    Ok(())
}

pub fn undo(app: &mut App) {
    app.planner.cancel();
    let label = app.workspace.undo();
    app.say(label.map_or_else(|| "Nothing to undo".to_owned(), |label| format!("Undid: {label}")));
}

pub fn redo(app: &mut App) {
    app.planner.cancel();
    let label = app.workspace.redo();
    app.say(label.map_or_else(|| "Nothing to redo".to_owned(), |label| format!("Redid: {label}")));
}
