//! Stepping in: the prompts and menus that change a run as it goes.

use super::reveal;
use super::scene::Scene;
use crate::shop::edit::exact_moment;
use crate::shop::{Invalid, TaskId, Time};
use crate::solve::hsp::{Intervention, Level, Priority, Side};
use crate::tui::app::App;
use crate::tui::dialog::{Menu, Prompt};

const MOST_BACKTRACKS: usize = 1_000_000;

fn intervene(app: &mut App, change: Intervention) -> Result<(), Invalid> {
    app.hsp.playing = None;
    let had_picked = app.hsp.has_picked;
    let done = app.hsp.run_mut().map_or(Ok(()), |run| run.intervene(change));
    app.hsp.has_picked = had_picked && done.is_err();
    reveal(app);
    done
}

fn intervene_or_complain(app: &mut App, change: Intervention) {
    if let Err(why) = intervene(app, change) {
        app.complain(why);
    }
}

fn prompt(
    label: &str,
    read: impl Fn(&App, &str) -> Result<Intervention, Invalid> + 'static,
) -> Prompt {
    Prompt::new(label, move |app, text| {
        let change = read(app, text.trim());
        change.and_then(|change| intervene(app, change)).map_err(|why| why.to_string())
    })
}

fn focus(app: &mut App) -> Option<TaskId> {
    let focus = Scene::of(app, app.body())?.focus;
    if focus.is_none() {
        app.complain("Select an operation first");
    }
    focus
}

pub(super) fn menu(app: &mut App) {
    let Some(run) = app.hsp.run() else { return };
    let settings = run.hsp().settings;
    let menu = Menu::new("Step in")
        .text("HSP goes on from here with your change. Stepping back undoes it.")
        .item('f', "Set a pseudo constraint on the selected operation", force)
        .item('x', "Lift the selected operation's pseudo constraints", lift)
        .item('c', "Give the place to the selected candidate", choose)
        .item('v', "Choose the next machine", visit)
        .item('m', &format!("Cap the mode (now {})", settings.cap.name()), cap)
        .item('b', &format!("Change the backtrack limit (now {})", settings.backtracks), backtracks)
        .item('p', &format!("Change the priority rule (now {})", settings.priority.formula()), rule)
        .item('t', "Set the next iteration's target", target);
    app.ask(menu);
}

pub(super) fn force(app: &mut App) {
    let Some((task, run)) = focus(app).zip(app.hsp.run()) else { return };
    let name = run.shop().op_name(run.problem().tasks[task].op);
    let offer = format!("after {}", exact_moment(run.shop(), run.hsp().trial.starts()[task]));
    let prompt = prompt(&format!("force {name} "), move |app, text| {
        let (side, time) = match text.split_once(' ') {
            Some(("after", time)) => (Side::Earliest, time),
            Some(("by", time)) => (Side::Latest, time),
            _ => return Err(Invalid::new("write \"after\" or \"by\", and then a time")),
        };
        let time = app.shop().parse_moment(time)?;
        app.shop().check_time("the time", time)?;
        Ok(Intervention::Force(task, side, time))
    });
    app.ask(
        prompt.value(&offer).hint("\"after TIME\" sets its EPST-P; \"by TIME\" sets its LPST-P"),
    );
}

pub(super) fn lift(app: &mut App) {
    if let Some(task) = focus(app) {
        intervene_or_complain(app, Intervention::Lift(task));
    }
}

pub(super) fn choose(app: &mut App) {
    if let Some(task) = focus(app) {
        intervene_or_complain(app, Intervention::Choose(task));
    }
}

pub(super) fn visit(app: &mut App) {
    let Some(scene) = Scene::of(app, app.body()) else { return };
    let offer = scene.shop.machine(scene.machine).name.to_string();
    let names = |app: &App, typed: &str| {
        let names = app.shop().machines().iter().map(|machine| machine.name.to_string());
        (0, names.filter(|name| name.starts_with(typed)).collect())
    };
    let prompt =
        prompt("next machine ", |app, name| app.shop().find_machine(name).map(Intervention::Visit));
    app.ask(
        prompt
            .value(&offer)
            .hint("It is sequenced afresh once the one in hand is done")
            .completer(names),
    );
}

fn cap(app: &mut App) {
    let Some(now) = app.hsp.run().map(|run| run.hsp().settings.cap) else { return };
    let menu =
        Menu::new("Highest mode").text("A machine that needs more makes the iteration fail.");
    let menu = Level::ALL.into_iter().zip('0'..).fold(menu, |menu, (level, key)| {
        menu.item(key, level.name(), move |app| {
            intervene_or_complain(app, Intervention::Cap(level))
        })
    });
    app.ask(menu.cursor(now as usize));
}

fn rule(app: &mut App) {
    let Some(now) = app.hsp.run().map(|run| run.hsp().settings.priority) else { return };
    let menu = Menu::new("Priority rule").text("Within a class, the least of this wins.");
    let menu = Priority::ALL.into_iter().zip('1'..).fold(menu, |menu, (rule, key)| {
        menu.item(key, rule.formula(), move |app| {
            intervene_or_complain(app, Intervention::Priority(rule))
        })
    });
    app.ask(menu.cursor(now as usize));
}

fn backtracks(app: &mut App) {
    let Some(now) = app.hsp.run().map(|run| run.hsp().settings.backtracks) else { return };
    let prompt = prompt("backtrack limit ", |_, text| {
        let limit = text.parse().ok().filter(|&limit| limit <= MOST_BACKTRACKS);
        let refusal = || Invalid::new(format!("write a whole number from 0 to {MOST_BACKTRACKS}"));
        limit.map(Intervention::Backtracks).ok_or_else(refusal)
    });
    app.ask(prompt.value(&now.to_string()).hint("How often a mode may take a placement back"));
}

fn target(app: &mut App) {
    let Some(bound) = app.hsp.run().map(|run| run.hsp().tightening.bound) else { return };
    let prompt = prompt("next target ", |app, text| {
        let target: Time = text.parse()?;
        app.shop().check_time("the target", target).map(|()| Intervention::Target(target))
    });
    let offer = if bound.is_never() { String::new() } else { bound.to_string() };
    app.ask(prompt.value(&offer).hint("The value that the next iteration must reach"));
}
