//! What can be done in the Compare view.

use crate::plan::NamedPlan;
use crate::solve::{self, Method, Options};
use crate::tui::app::App;
use crate::tui::commands::Command;
use crate::tui::dialog::Prompt;
use crate::tui::planner;
use crate::tui::widgets::stepped;
use crate::words::count;

#[rustfmt::skip]
pub const COMMANDS: &[Command] = &[
    Command::new("compare-up", "up k", "The previous plan", |app| step(app, -1)).hint("plan"),
    Command::new("compare-down", "down j", "The next plan", |app| step(app, 1)).hint("plan"),
    Command::new("compare-restore", "enter", "Go back to this plan", restore).hint("go back to it"),
    Command::new("compare-rules", "a", "Add the plans of HSP and of every rule", fill).hint("all rules"),
    Command::new("compare-keep", "y", "Keep the current plan under a name", keep).hint("keep"),
    Command::new("compare-base", "space", "Overlay the other plans with this one", |app| app.compare.base = app.compare.cursor).hint("overlay with it"),
    Command::new("compare-delete", "x delete", "Delete this plan", delete).hint("delete"),
];

fn step(app: &mut App, by: isize) {
    app.compare.cursor = stepped(app.compare.cursor, by, app.compare.rows.len());
}

pub fn keep(app: &mut App) {
    let is_free = |name: &String| app.workspace.plans().iter().all(|kept| kept.name != *name);
    let name = (1..).map(|n| format!("plan-{n}")).find(is_free).unwrap_or_default();
    let prompt = Prompt::new("Keep the plan as ", |app, name| {
        let plans = app.workspace.plans().len();
        app.workspace.keep_current(name).map_err(|why| why.to_string())?;
        let done = if app.workspace.plans().len() > plans { "Kept as" } else { "Replaced" };
        app.say(format!("{done} {}; {} compares plans", name.trim(), app.key_of("show-compare")));
        Ok(())
    });
    app.ask(prompt.value(&name).hint("Kept plans are saved with the shop, and outlive edits"));
}

fn restore(app: &mut App) {
    let Some(place) = app.compare.cursor.checked_sub(1) else {
        return app.say("That is the current plan");
    };
    app.workspace.restore(place);
    if app.workspace.trouble().is_some() { planner::after_edit(app) } else { planner::report(app) }
}

fn delete(app: &mut App) {
    let Some(place) = app.compare.cursor.checked_sub(1) else {
        return app.say("The current plan cannot be deleted");
    };
    app.workspace.forget(place);
    app.say(format!("Deleted; {} brings it back", app.key_of("undo")));
}

fn fill(app: &mut App) {
    let (shop, shop_revision) = (app.shop().clone(), app.workspace.shop_revision());
    app.say("Planning with HSP and every rule…");
    app.compare.filling = Some(app.workers.spawn(move |link| {
        let (mut plans, mut failed) = (Vec::new(), Vec::new());
        for method in Method::all().filter(|method| !matches!(method, Method::Best | Method::Tabu))
        {
            let options = Options { method, ..Options::default() };
            match solve::solve(&shop, &options, &link.stop, &mut |_| {}) {
                Ok(made) => {
                    plans.push(NamedPlan::new(method.name(), method.name(), &shop, &made.plan))
                }
                Err(why) => failed.push(format!("{method}: {why}")),
            }
        }
        link.send(move |app| {
            if app.workspace.shop_revision() != shop_revision {
                return;
            }
            let added = format!("Added {}", count(plans.len(), "plan"));
            if !plans.is_empty() {
                app.workspace.keep("add the plans of HSP and the rules", plans);
            }
            match failed.split_first() {
                None => app.say(added),
                Some((first, rest)) => {
                    app.complain(format!("{added}; {} failed. {first}", rest.len() + 1))
                }
            }
        });
    }));
}
