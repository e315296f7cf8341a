//! Keeping unsaved work on the disk, and offering it back after a crash.

use std::path::PathBuf;
use std::time::Duration;

use crate::solve::Method;
use crate::tui::app::App;
use crate::tui::dialog::Menu;
use crate::tui::{lessons, planner};
use crate::words::count;
use crate::workspace::Workspace;
use crate::workspace::disk::{Abandoned, Recovery, abandoned};

pub fn keep_in(app: &mut App, folder: PathBuf) {
    app.file.recovery = Some((folder.clone(), Recovery::new(folder)));
}

/// Records each step before it is drawn. A search's passing plans are left out until it ends, so
/// after a kill it starts again from the same plan.
pub fn safeguard(app: &mut App) {
    let workspace = &app.workspace;
    let (now, before) = ((workspace.revision(), workspace.steps()), app.file.recorded);
    if now == before || now.1 == before.1 && app.planner.is_searching() || lessons::is_running(app)
    {
        return;
    }
    app.file.recorded = now;
    let Some((_, recovery)) = &mut app.file.recovery else { return };
    if !workspace.is_modified() {
        recovery.clear();
    } else if let Err(error) =
        recovery.record(&workspace.scenario(), &app.file.home, workspace.label())
    {
        app.complain(format!("Cannot keep a copy for recovery: {error}. Save your work"));
    }
}

pub(super) fn forget(app: &mut App) {
    app.file.recorded = (app.workspace.revision(), app.workspace.steps());
    if let Some((_, recovery)) = &mut app.file.recovery {
        recovery.clear();
    }
}

/// Offers the work on the shop just opened or, if `any` will do, the newest.
pub fn offer(app: &mut App, any: bool) {
    if app.is_asking() {
        return;
    }
    let Some((folder, _)) = &app.file.recovery else { return };
    let mut found = abandoned(folder).into_iter();
    let Some(work) = found.find(|work| any || work.belongs_to(&app.file.home)) else { return };
    let text = format!(
        "isp ended {} ago with unsaved work on {}. The last change was: {}.",
        age(work.age()),
        work.name,
        work.last
    );
    let unwanted = work.clone();
    let menu = Menu::new("Unsaved work was found")
        .text(&text)
        .item('r', "Recover it", move |app| restore(app, &work))
        .item('l', "Leave it for later", |_| {})
        .item('d', "Delete it", move |app| confirm_delete(app, unwanted));
    app.ask(menu);
}

/// The offer comes unasked, so a key meant for something else must not destroy the work.
fn confirm_delete(app: &mut App, work: Abandoned) {
    let menu = Menu::new("Delete the unsaved work?").text("It cannot be brought back.");
    app.ask(menu.item('n', "No, leave it for later", |_| {}).item(
        'y',
        "Yes, delete it",
        move |_| work.discard(),
    ));
}

fn restore(app: &mut App, work: &Abandoned) {
    let Some((_, recovery)) = &mut app.file.recovery else { return };
    match work.restore(recovery) {
        Ok((scenario, home)) => {
            app.file.home = home;
            app.swap_workspace(Workspace::new(scenario));
            app.workspace.mark_modified();
            app.file.recorded = (app.workspace.revision(), 0);
            planner::open(app, Method::Best);
            app.say(format!("Recovered; {} saves it", app.key_of("save")));
        }
        Err(error) => app.complain(format!("{error:#}")),
    }
}

fn age(age: Duration) -> String {
    match age.as_secs() as usize / 60 {
        0 => "a moment".to_owned(),
        minutes @ ..120 => count(minutes, "minute"),
        minutes @ ..2880 => count(minutes / 60, "hour"),
        minutes => count(minutes / 1440, "day"),
    }
}
