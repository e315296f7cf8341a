//! Stepping in: the prompts and menus that change a run as it goes.

use super::scene::Scene;
use super::{HspView, reveal};
use crate::shop::edit::exact_moment;
use crate::shop::{Invalid, TaskId, Time};
use crate::solve::hsp::{Intervention, Level, Priority, Run, Side};
use crate::tui::action::Action;
use crate::tui::desk::Desk;
use crate::tui::dialog::{Menu, Prompt};

const MOST_BACKTRACKS: usize = 1_000_000;

fn intervene(change: Intervention) -> Action {
    Action::update(move |view: &mut HspView, desk| {
        view.playing = None;
        let had_picked = view.has_picked;
        let done = view.run_mut().map_or(Ok(()), |run| run.intervene(change));
        view.has_picked = had_picked && done.is_err();
        reveal(view, desk).then(done.map_or_else(Action::refuse, |()| Action::None))
    })
}

fn prompt(
    label: &str,
    read: impl Fn(&Desk, &str) -> Result<Intervention, Invalid> + 'static,
) -> Prompt {
    Prompt::new(label, move |desk, text| {
        read(desk, text.trim()).map(intervene).map_err(|why| why.to_string())
    })
}

fn with_focus(view: &HspView, desk: &Desk, act: impl FnOnce(&Run, TaskId) -> Action) -> Action {
    let Some(scene) = Scene::of(view, desk) else { return Action::None };
    match scene.focus {
        Some(task) => act(scene.run, task),
        None => Action::refuse("Select an operation first"),
    }
}

pub(super) fn menu(view: &mut HspView, _: &Desk) -> Action {
    let Some(run) = view.run() else { return Action::None };
    let settings = run.hsp().settings;
    let menu = Menu::new("Step in")
        .text("HSP goes on from here with your change. Stepping back undoes it.")
        .item('f', "Set a pseudo constraint on the selected operation", Action::update(force))
        .item('x', "Lift the selected operation's pseudo constraints", Action::update(lift))
        .item('c', "Give the place to the selected candidate", Action::update(choose))
        .item('v', "Choose the next machine", Action::update(visit))
        .item('m', &format!("Cap the mode (now {})", settings.cap.name()), ask_cap(settings.cap))
        .item(
            'b',
            &format!("Change the backtrack limit (now {})", settings.backtracks),
            ask_limit(settings.backtracks),
        )
        .item(
            'p',
            &format!("Change the priority rule (now {})", settings.priority.formula()),
            ask_rule(settings.priority),
        )
        .item('t', "Set the next iteration's target", ask_target(run.hsp().tightening.bound));
    Action::ask(menu)
}

pub(super) fn force(view: &mut HspView, desk: &Desk) -> Action {
    with_focus(view, desk, ask_force)
}

fn ask_force(run: &Run, task: TaskId) -> Action {
    let name = run.shop().op_name(run.problem().tasks[task].op);
    let offer = format!("after {}", exact_moment(run.shop(), run.hsp().trial.starts()[task]));
    let prompt = prompt(&format!("force {name} "), move |desk, text| {
        let (side, time) = match text.split_once(' ') {
            Some(("after", time)) => (Side::Earliest, time),
            Some(("by", time)) => (Side::Latest, time),
            _ => return Err(Invalid::new("write \"after\" or \"by\", and then a time")),
        };
        let time = desk.shop().parse_moment(time)?;
        desk.shop().check_time("the time", time)?;
        Ok(Intervention::Force(task, side, time))
    });
    let hint = "\"after TIME\" sets its EPST-P; \"by TIME\" sets its LPST-P";
    Action::ask(prompt.value(&offer).hint(hint))
}

pub(super) fn lift(view: &mut HspView, desk: &Desk) -> Action {
    with_focus(view, desk, |_, task| intervene(Intervention::Lift(task)))
}

pub(super) fn choose(view: &mut HspView, desk: &Desk) -> Action {
    with_focus(view, desk, |_, task| intervene(Intervention::Choose(task)))
}

pub(super) fn visit(view: &mut HspView, desk: &Desk) -> Action {
    let Some(scene) = Scene::of(view, desk) else { return Action::None };
    let offer = scene.shop.machine(scene.machine).name.to_string();
    let names = |desk: &Desk, typed: &str| {
        let names = desk.shop().machines().iter().map(|machine| machine.name.to_string());
        (0, names.filter(|name| name.starts_with(typed)).collect())
    };
    let read = |desk: &Desk, name: &str| desk.shop().find_machine(name).map(Intervention::Visit);
    let hint = "It is sequenced afresh once the one in hand is done";
    Action::ask(prompt("next machine ", read).value(&offer).hint(hint).completer(names))
}

fn ask_cap(now: Level) -> Action {
    let menu =
        Menu::new("Highest mode").text("A machine that needs more makes the iteration fail.");
    let menu = Level::ALL.into_iter().zip('0'..).fold(menu, |menu, (level, key)| {
        menu.item(key, level.name(), intervene(Intervention::Cap(level)))
    });
    Action::ask(menu.cursor(now as usize))
}

fn ask_rule(now: Priority) -> Action {
    let menu = Menu::new("Priority rule").text("Within a class, the least of this wins.");
    let menu = Priority::ALL.into_iter().zip('1'..).fold(menu, |menu, (rule, key)| {
        menu.item(key, rule.formula(), intervene(Intervention::Priority(rule)))
    });
    Action::ask(menu.cursor(now as usize))
}

fn ask_limit(now: usize) -> Action {
    let prompt = prompt("backtrack limit ", |_, text| {
        let limit = text.parse().ok().filter(|&limit| limit <= MOST_BACKTRACKS);
        let refusal = || Invalid::new(format!("write a whole number from 0 to {MOST_BACKTRACKS}"));
        limit.map(Intervention::Backtracks).ok_or_else(refusal)
    });
    Action::ask(prompt.value(&now.to_string()).hint("How often a mode may take a placement back"))
}

fn ask_target(bound: Time) -> Action {
    let prompt = prompt("next target ", |desk, text| {
        let target: Time = text.parse()?;
        desk.shop().check_time("the target", target).map(|()| Intervention::Target(target))
    });
    let offer = if bound.is_never() { String::new() } else { bound.to_string() };
    Action::ask(prompt.value(&offer).hint("The value that the next iteration must reach"))
}
