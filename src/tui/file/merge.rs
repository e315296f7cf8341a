//! Updating the open shop from a newer export of its orders.

use std::path::{Path, PathBuf};

use anyhow::Context;

use super::paths;
use crate::files;
use crate::files::import::{Merged, Options};
use crate::plan::Scenario;
use crate::tui::app::App;
use crate::tui::dialog::{Notice, Prompt};
use crate::tui::import::{self, Purpose, Reading, Source};
use crate::tui::{editing, lessons, planner};

pub fn choose(app: &mut App) {
    lessons::leave(app);
    let prompt = Prompt::new("Update from ", |app, typed| {
        let source = source(app.workspace.scenario(), paths::expand(typed), Vec::new());
        import::begin(app, source);
        Ok(())
    });
    let hint = "A newer export of the same orders; pins, goals and plans are kept · tab completes";
    app.ask(prompt.hint(hint).completer(paths::complete));
}

/// Merges the command line's export, and then applies the edits that waited for it.
pub fn merge(
    app: &mut App,
    path: PathBuf,
    options: Options,
    edits: Vec<String>,
) -> anyhow::Result<()> {
    let source = source(app.workspace.scenario(), path, edits);
    let outcome = source.read(&options);
    import::receive(app, source, options, outcome)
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
            adopt: Box::new(move |app| {
                adopt(app, merged, &path);
                apply_edits(app, &edits)
            }),
        })
    })
}

/// It is one step of undo.
fn adopt(app: &mut App, merged: Merged, path: &Path) {
    let Merged { scenario, notes, inputs, .. } = merged;
    app.workspace.replace(&format!("update from {}", path.display()), scenario);
    inputs.into_iter().for_each(|input| app.file.home.protect(input));
    app.follow_selection();
    planner::after_edit(app);
    let mut notice = Notice::new("Updated").text(&notes.join("\n"));
    if !app.shop().progress().is_empty() {
        let key = app.key_of("edit-now");
        notice =
            notice.text(&format!("If it is later by now, {key} in the Plan view sets the time."));
    }
    app.ask(notice);
    app.file.notes = notes;
}

/// The command line's `--edit` lines.
pub fn apply_edits(app: &mut App, lines: &[String]) -> anyhow::Result<()> {
    lines
        .iter()
        .try_for_each(|line| editing::apply(app, line).with_context(|| format!("--edit '{line}'")))
}
