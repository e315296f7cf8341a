//! What can be done in the Compare view.

use super::{CompareView, draw};
use crate::plan::{Method, NamedPlan, Origin};
use crate::solve::{self, Options};
use crate::tui::action::Action;
use crate::tui::command::Command;
use crate::tui::desk::{Change, Desk};
use crate::tui::dialog::Prompt;
use crate::words::count;

#[rustfmt::skip]
pub const COMMANDS: &[Command<CompareView>] = &[
    Command::new("compare-up", "up k", "The previous plan", |view, _| step(view, -1)).hint("plan"),
    Command::new("compare-down", "down j", "The next plan", |view, _| step(view, 1)).hint("plan"),
    Command::new("compare-restore", "enter", "Go back to this plan", restore).hint("go back to it"),
    Command::new("compare-rules", "a", "Add the plans of HSP and of every rule", fill).hint("all rules"),
    Command::new("compare-keep", "y", "Keep the current plan under a name", |_, desk| keep(desk)).hint("keep"),
    Command::new("compare-base", "space", "Overlay the other plans with this one", set_base).hint("overlay with it"),
    Command::new("compare-delete", "x delete", "Delete this plan", delete).hint("delete"),
    Command::new("compare-details", "i", "Show all of this plan's figures and how it differs", |view, desk| draw::in_full(view, desk)).hint("in full"),
];

fn step(view: &mut CompareView, by: isize) -> Action {
    view.pair.chosen = view.pair.chosen.saturating_add_signed(by);
    Action::None
}

fn set_base(view: &mut CompareView, _: &Desk) -> Action {
    view.pair.base = view.pair.chosen;
    Action::None
}

pub fn keep(desk: &Desk) -> Action {
    let is_taken =
        |desk: &Desk, name: &str| desk.workspace.plans().iter().any(|it| it.name == name);
    let name = (1..).map(|n| format!("plan-{n}")).find(|name| !is_taken(desk, name));
    let prompt = Prompt::new("Keep the plan as ", move |desk, name| {
        let name = name.trim();
        let done = if is_taken(desk, name) { "Replaced" } else { "Kept as" };
        let report = format!("{done} {name}; {} compares plans", desk.key_of("show-compare"));
        Ok(Action::from(Change::KeepCurrent(name.to_owned())).then(Action::Say(report)))
    });
    let hint = "Kept plans are saved with the shop, and outlive edits";
    Action::ask(prompt.value(&name.unwrap_or_default()).hint(hint))
}

fn restore(view: &mut CompareView, _: &Desk) -> Action {
    match view.pair.chosen.checked_sub(1) {
        Some(index) => Change::Restore(index).into(),
        None => Action::say("That is the current plan"),
    }
}

fn delete(view: &mut CompareView, desk: &Desk) -> Action {
    let Some(index) = view.pair.chosen.checked_sub(1) else {
        return Action::say("The current plan cannot be deleted");
    };
    let report = format!("Deleted; {} brings it back", desk.key_of("undo"));
    Action::from(Change::Forget(index)).then(Action::Say(report))
}

fn fill(view: &mut CompareView, desk: &Desk) -> Action {
    let shop = desk.shop().clone();
    let shop_revision = desk.workspace.shop_revision();
    view.filling = Some(desk.workers.spawn(move |link| {
        let mut plans = Vec::new();
        let mut failures = Vec::new();
        for method in Method::all().filter(|method| !matches!(method, Method::Best | Method::Tabu))
        {
            let options = Options { method, ..Options::default() };
            match solve::solve(&shop, &options, &link.stop, &mut |_| {}) {
                Ok(made) => plans.push(NamedPlan::new(
                    method.name(),
                    Origin::Method(method),
                    &shop,
                    &made.plan,
                )),
                Err(why) => failures.push(format!("{method}: {why}")),
            }
        }
        link.update(move |_: &mut CompareView, desk| {
            let is_outdated = desk.workspace.shop_revision() != shop_revision;
            if is_outdated { Action::None } else { add(plans, &failures) }
        });
    }));
    Action::say("Planning with HSP and every rule…")
}

fn add(plans: Vec<NamedPlan>, failures: &[String]) -> Action {
    let added = format!("Added {}", count(plans.len(), "plan"));
    let report = match failures.first() {
        None => Action::Say(added),
        Some(first) => Action::refuse(format!("{added}; {} failed. {first}", failures.len())),
    };
    if plans.is_empty() {
        return report;
    }
    Action::from(Change::Keep("add the plans of HSP and the rules", plans)).then(report)
}
