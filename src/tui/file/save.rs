//! Saving, and asking before anything would be lost.

use std::path::PathBuf;

use super::{File, UNTITLED, recover};
use crate::tui::action::Action;
use crate::tui::desk::{Change, Desk};
use crate::tui::dialog::{Menu, Prompt};
use crate::tui::{lessons, paths};
use crate::words::printable;
use crate::workspace::disk::Consent;

/// What was waiting for the save, such as quitting.
type Then = fn() -> Action;

pub fn save() -> Action {
    lessons::leave().then(save_then(Action::default))
}

pub fn save_as() -> Action {
    lessons::leave().then(ask_name(Action::default))
}

/// Goes on once the work is saved, or the user has given it up.
pub fn settle(then: Then) -> Action {
    lessons::leave().then(Action::update(move |_: &mut File, desk| {
        if !desk.workspace.is_modified() {
            return then();
        }
        let menu = Menu::new("Unsaved work")
            .text(&format!("{} has changes that are not saved.", desk.shop().name))
            .item('s', "Save them", save_then(then))
            .item('d', "Discard them", then())
            .item('c', "Cancel", Action::None);
        Action::ask(menu)
    }))
}

fn save_then(then: Then) -> Action {
    Action::update(move |file: &mut File, desk| match file.home.path() {
        Some(path) => attempt(desk, path.into(), Consent::Ask, then),
        None => ask_name(then),
    })
}

fn ask_name(then: Then) -> Action {
    Action::update(move |file: &mut File, desk| {
        let suggested = file.home.suggested_path(desk.shop());
        let prompt = Prompt::new("Save as ", move |_, typed| {
            Ok(write(paths::expand(typed), Consent::Ask, then))
        });
        let hint = "One file holds the shop, its constraints, its goals and its plans";
        Action::ask(
            prompt.value(&suggested.to_string_lossy()).hint(hint).completer(paths::complete),
        )
    })
}

fn attempt(desk: &Desk, path: PathBuf, consent: Consent, then: Then) -> Action {
    let key = desk.key_of("save-as");
    write(path, consent, then).or_else(move |why| {
        Action::Refuse(format!("{why}. Nothing is lost; {key} saves elsewhere"))
    })
}

fn write(path: PathBuf, consent: Consent, then: Then) -> Action {
    Action::update(move |file: &mut File, desk| {
        let mut scenario = desk.workspace.scenario();
        if scenario.shop.name == UNTITLED
            && let Some(stem) = path.file_stem()
        {
            scenario.shop.name = printable(&stem.to_string_lossy());
        }
        match file.home.save_as(&path, &scenario, consent) {
            Ok(path) => Action::from(Change::Saved(scenario.shop.name))
                .then(Action::update(recover::forget))
                .then(Action::say(format!("Saved {}{}", path.display(), caveat(desk))))
                .then(then()),
            Err(error) if error.is_question() => Action::ask(
                Menu::new("Save")
                    .text(&format!("{error}."))
                    .item('a', "Save under another name", ask_name(then))
                    .item('r', "Replace it", attempt(desk, path, Consent::Given, then))
                    .item('c', "Cancel", Action::None),
            ),
            Err(error) => Action::refuse(error),
        }
    })
}

/// What sets the saved plan apart from a finished one.
fn caveat(desk: &Desk) -> &'static str {
    let workspace = &desk.workspace;
    if workspace.has_plan() && workspace.trouble().is_some() {
        " with the last good plan, which no longer fits"
    } else if desk.is_searching() {
        "; the search goes on"
    } else {
        ""
    }
}
