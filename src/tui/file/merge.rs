//! Updating the open shop from a newer export of its orders.

use std::path::{Path, PathBuf};

use super::File;
use crate::files;
use crate::files::import::{Merged, Options};
use crate::plan::Scenario;
use crate::tui::action::Action;
use crate::tui::desk::{Change, Desk};
use crate::tui::dialog::{Notice, Prompt};
use crate::tui::import::{self, Purpose, Reading, Source};
use crate::tui::{lessons, paths};

pub fn choose() -> Action {
    let prompt = Prompt::new("Update from ", |desk, typed| {
        Ok(import::begin(source(desk.workspace.scenario(), paths::expand(typed), Vec::new())))
    });
    let hint = "A newer export of the same orders; pins, goals and plans are kept · tab completes";
    lessons::leave().then(Action::ask(prompt.hint(hint).completer(paths::complete)))
}

/// Merges the command line's export, and then applies the edits that waited for it.
pub fn merge(path: PathBuf, options: Options, edits: Vec<String>) -> Action {
    Action::update(|_: &mut File, desk| {
        let source = source(desk.workspace.scenario(), path, edits);
        let outcome = source.read(&options);
        import::receive(source, options, outcome)
    })
}

fn source(into: Scenario, path: PathBuf, edits: Vec<String>) -> Source {
    Source::new(Purpose::Merge, &path.clone(), move |options| {
        let merged = files::merge_file(&into, &path, options)?;
        let path = path.clone();
        let edits = edits.clone();
        Ok(Reading {
            shop: merged.scenario.shop.clone(),
            notes: merged.notes.clone(),
            warnings: merged.warnings.clone(),
            columns: merged.columns.clone(),
            adopt: Box::new(move || adopt(merged, &path).then(apply_edits(edits))),
        })
    })
}

/// It is one step of undo.
fn adopt(merged: Merged, path: &Path) -> Action {
    let Merged { scenario, notes, inputs, .. } = merged;
    let replace = Change::Replace(format!("update from {}", path.display()), Box::new(scenario));
    Action::from(replace).then(Action::update(|file: &mut File, desk| {
        for input in inputs {
            file.home.protect(input);
        }
        file.notes = notes;
        Action::ask(summary(&file.notes, desk))
    }))
}

fn summary(notes: &[String], desk: &Desk) -> Notice {
    let notice = Notice::new("Updated").text(&notes.join("\n"));
    if desk.shop().progress().is_empty() {
        return notice;
    }
    let key = desk.key_of("edit-now");
    notice.text(&format!("If it is later by now, {key} in the Plan view sets the time."))
}

/// The command line's `--edit` lines.
pub fn apply_edits(lines: Vec<String>) -> Action {
    let apply = |line: String| {
        Action::edit(&line).or_else(move |why| Action::Refuse(format!("--edit '{line}': {why}")))
    };
    Action::InTurn(lines.into_iter().map(apply).collect())
}
