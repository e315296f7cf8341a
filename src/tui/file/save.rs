//! Saving, and asking before anything would be lost.

use std::path::PathBuf;

use super::{File, UNTITLED, once_written};
use crate::tui::action::Action;
use crate::tui::desk::{Change, Desk};
use crate::tui::dialog::{Dialog, Menu, Prompt};
use crate::tui::{lessons, paths};
use crate::words::printable;
use crate::workspace::disk::{Consent, SaveError};

/// What was waiting for the save, such as quitting.
type Then = fn() -> Action;

pub fn save() -> Action {
    lessons::leave().then(once_written(save_then(Action::default)))
}

pub fn save_as() -> Action {
    lessons::leave().then(once_written(ask_name(Action::default)))
}

/// Goes on once the work is saved, or the user has given it up.
pub fn settle(then: Then) -> Action {
    let ask = move |_: &mut File, desk: &Desk| {
        if !desk.workspace.is_modified() {
            return then();
        }
        let menu = Menu::new("Unsaved work")
            .text(&format!("{} has changes that are not saved.", desk.shop().name))
            .item('s', "Save them", save_then(then))
            .item('d', "Discard them", then())
            .item('c', "Cancel", Action::None);
        Action::ask(menu)
    };
    lessons::leave().then(once_written(Action::update(ask)))
}

#[derive(Clone)]
struct Request {
    path: PathBuf,
    consent: Consent,
    /// What the user typed for the path, to be put right if it is refused.
    typed: Option<String>,
    then: Then,
}

fn save_then(then: Then) -> Action {
    Action::update(move |file: &mut File, _| match file.home.path() {
        Some(path) => {
            write(Request { path: path.into(), consent: Consent::Ask, typed: None, then })
        }
        None => ask_name(then),
    })
}

fn ask_name(then: Then) -> Action {
    Action::update(move |file: &mut File, desk| {
        let suggested = file.home.suggested_path(desk.shop());
        Action::ask(name_prompt(then).value(&suggested.to_string_lossy()))
    })
}

fn name_prompt(then: Then) -> Prompt {
    let submit = move |_: &Desk, typed: &str| {
        let path = paths::expand(typed);
        Ok(write(Request { path, consent: Consent::Ask, typed: Some(typed.to_owned()), then }))
    };
    Prompt::new("Save as ", submit)
        .hint("One file holds the shop, its constraints, its goals and its plans")
        .completer(paths::complete)
}

fn write(request: Request) -> Action {
    Action::update(move |file: &mut File, desk| {
        let name = match request.path.file_stem() {
            Some(stem) if desk.shop().name == UNTITLED => printable(&stem.to_string_lossy()),
            _ => desk.shop().name.clone(),
        };
        let snapshot = desk.workspace.snapshot();
        let document = desk.workspace.identity();
        let steps = desk.workspace.steps();
        let mut home = file.home.clone();
        let Request { path, consent, .. } = request.clone();
        let write = move || {
            let mut scenario = snapshot.scenario();
            scenario.shop.name.clone_from(&name);
            let path = home.save_as(&path, &scenario, consent)?;
            Ok((path, home, Change::Saved(Box::new(snapshot), name)))
        };
        file.write_in_background(desk, write, move |file, desk, outcome| {
            let (path, home, saved) = match outcome {
                Ok(written) => written,
                Err(error) => return refused(desk, request, error),
            };
            let report = Action::say(format!("Saved {}{}", path.display(), caveat(desk)));
            if desk.workspace.identity() != document {
                return report;
            }
            file.home = home;
            file.recorded = Default::default();
            let has_more_to_save = desk.workspace.steps() != steps;
            let next = if has_more_to_save { Action::None } else { (request.then)() };
            Action::from(saved).then(report).then(next)
        });
        Action::say("Saving…")
    })
}

fn refused(desk: &Desk, request: Request, error: SaveError) -> Action {
    if error.is_question() {
        let menu = Menu::new("Save")
            .text(&format!("{error}."))
            .item('a', "Save under another name", ask_name(request.then))
            .item('r', "Replace it", write(Request { consent: Consent::Given, ..request }))
            .item('c', "Cancel", Action::None);
        return Action::ClearStatus.then(Action::ask(menu));
    }
    let Some(typed) = &request.typed else {
        let key = desk.key_of("save-as");
        return Action::refuse(format!("{error}. Nothing is lost; {key} saves elsewhere"));
    };
    let mut prompt = name_prompt(request.then).text(typed);
    prompt.refused(error.to_string());
    Action::ClearStatus.then(Action::ask(prompt))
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
