//! Saving, and asking before anything would be lost.

use std::path::PathBuf;

use super::{UNTITLED, paths, recover};
use crate::tui::app::App;
use crate::tui::dialog::{Menu, Prompt};
use crate::tui::{lessons, planner};
use crate::words::printable;
use crate::workspace::disk::{Consent, SaveError};

/// What was waiting for the save, such as quitting.
type Then = fn(&mut App);

pub fn save(app: &mut App) {
    lessons::leave(app);
    save_then(app, |_| {});
}

pub fn save_as(app: &mut App) {
    lessons::leave(app);
    ask_name(app, |_| {});
}

/// Goes on once the work is saved, or the user has given it up.
pub fn settle(app: &mut App, then: Then) {
    lessons::leave(app);
    if !app.workspace.is_modified() {
        return then(app);
    }
    let menu = Menu::new("Unsaved work")
        .text(&format!("{} has changes that are not saved.", app.shop().name))
        .item('s', "Save them", move |app| save_then(app, then))
        .item('d', "Discard them", then)
        .item('c', "Cancel", |_| {});
    app.ask(menu);
}

fn save_then(app: &mut App, then: Then) {
    match app.file.home.path().map(PathBuf::from) {
        Some(path) => attempt(app, path, Consent::Ask, then),
        None => ask_name(app, then),
    }
}

fn ask_name(app: &mut App, then: Then) {
    let suggested = app.file.home.suggested_path(app.shop());
    let prompt = Prompt::new("Save as ", move |app, typed| {
        write(app, paths::expand(typed), Consent::Ask, then).map_err(|error| error.to_string())
    });
    let hint = "One file holds the shop, its constraints, its goals and its plans";
    app.ask(prompt.value(&suggested.to_string_lossy()).hint(hint).completer(paths::complete));
}

fn attempt(app: &mut App, path: PathBuf, consent: Consent, then: Then) {
    if let Err(error) = write(app, path, consent, then) {
        app.complain(format!(
            "{error}. Nothing is lost; {} saves elsewhere",
            app.key_of("save-as")
        ));
    }
}

fn write(app: &mut App, path: PathBuf, consent: Consent, then: Then) -> Result<(), SaveError> {
    let mut scenario = app.workspace.scenario();
    if let Some(stem) = path.file_stem().filter(|_| scenario.shop.name == UNTITLED) {
        scenario.shop.name = printable(&stem.to_string_lossy());
    }
    match app.file.home.save_as(&path, &scenario, consent) {
        Ok(path) => {
            app.workspace.rename(&scenario.shop.name);
            app.workspace.mark_saved();
            recover::forget(app);
            planner::after_save(app);
            app.say(format!("Saved {}{}", path.display(), caveat(app)));
            then(app);
        }
        Err(error) if error.is_question() => app.ask(
            Menu::new("Save")
                .text(&format!("{error}."))
                .item('a', "Save under another name", move |app| ask_name(app, then))
                .item('r', "Replace it", move |app| attempt(app, path, Consent::Given, then))
                .item('c', "Cancel", |_| {}),
        ),
        Err(error) => return Err(error),
    }
    Ok(())
}

/// What sets the saved plan apart from a finished one.
fn caveat(app: &App) -> &'static str {
    let workspace = &app.workspace;
    if workspace.has_plan() && workspace.trouble().is_some() {
        " with the last good plan, which no longer fits"
    } else if app.planner.is_searching() {
        "; the search goes on"
    } else {
        ""
    }
}
