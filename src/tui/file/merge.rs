//! Updating the open shop from a newer export of its orders.

use std::path::PathBuf;

use anyhow::Context;

use super::paths;
use crate::files::import::{Merged, Options};
use crate::files::{self, OpenError};
use crate::tui::app::App;
use crate::tui::dialog::{Notice, Prompt};
use crate::tui::{editing, import, lessons, planner};

pub fn choose(app: &mut App) {
    lessons::leave(app);
    let prompt = Prompt::new("Update from ", |app, typed| {
        merge(app, paths::expand(typed), Options::default(), Vec::new())
            .map_err(|why| format!("{why:#}"))
    });
    let hint = "A newer export of the same orders; pins, goals and plans are kept · tab completes";
    app.ask(prompt.hint(hint).completer(paths::complete));
}

/// Merges as one step of undo, and then applies the edits that waited for it.
pub fn merge(
    app: &mut App,
    path: PathBuf,
    options: Options,
    edits: Vec<String>,
) -> anyhow::Result<()> {
    let Merged { scenario, notes, .. } =
        match files::merge_file(&app.workspace.scenario(), &path, &options) {
            Err(OpenError::Import(error)) => {
                import::ask(app, error, options, |app, options| {
                    if let Err(why) = merge(app, path, options, edits) {
                        app.complain(format!("{why:#}"));
                    }
                });
                return Ok(());
            }
            outcome => outcome?,
        };
    app.workspace.replace(&format!("update from {}", path.display()), scenario);
    [path].into_iter().chain(options.files()).for_each(|input| app.file.home.protect(input));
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
    apply_edits(app, &edits)
}

/// The command line's `--edit` lines.
pub fn apply_edits(app: &mut App, lines: &[String]) -> anyhow::Result<()> {
    lines
        .iter()
        .try_for_each(|line| editing::apply(app, line).with_context(|| format!("--edit '{line}'")))
}
