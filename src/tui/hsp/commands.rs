//! The HSP view's keys.

use super::scene::{Panel, Scene};
use super::{SPEEDS, reveal, step_in};
use crate::plan::Plan;
use crate::shop::{Edit, Shop, TaskId};
use crate::solve::Method;
use crate::solve::hsp::{Run, Size, Until};
use crate::tui::app::App;
use crate::tui::commands::Command;
use crate::tui::dialog::Notice;
use crate::tui::editing;
use crate::tui::pane::View;
use crate::tui::widgets::stepped;
use crate::words;

#[rustfmt::skip]
pub const COMMANDS: &[Command] = &[
    Command::new("hsp-halt", "enter esc", "Pause", halt).hint("pause")
        .when(|app| app.hsp.playing.is_some() || app.hsp.is_busy()),
    Command::new("hsp-step", "space", "One step: a placement, a force, a change of mode", |app| forward(app, Until::EndOf(Size::Step))).hint("step"),
    Command::new("hsp-back", "b backspace", "Back one step, which undoes stepping in too", |app| back(app, Size::Step)).hint("back"),
    Command::new("hsp-machine", "m", "On until a machine has been rescheduled", |app| forward(app, Until::EndOf(Size::Machine))).hint("machine"),
    Command::new("hsp-pass", "p", "On to the end of the pass", |app| forward(app, Until::EndOf(Size::Pass))).hint("pass"),
    Command::new("hsp-iteration", "i", "On to the end of the iteration", |app| forward(app, Until::EndOf(Size::Iteration))).hint("iteration"),
    Command::new("hsp-play", "enter", "Run with animation", play).hint("run"),
    Command::new("hsp-back-machine", "M", "Back one machine", |app| back(app, Size::Machine)),
    Command::new("hsp-back-pass", "P", "Back one pass", |app| back(app, Size::Pass)),
    Command::new("hsp-back-iteration", "I", "Back one iteration", |app| back(app, Size::Iteration)),
    Command::new("hsp-next-backtrack", "B", "On to the next backtrack", |app| forward(app, Until::Backtrack)),
    Command::new("hsp-next-mode", "C", "On to the next change of mode", |app| forward(app, Until::ModeChange)),
    Command::new("hsp-next-force", "F", "On to the next force", |app| forward(app, Until::Force)),
    Command::new("hsp-end", "e end", "On to the end of the run", |app| forward(app, Until::End)),
    Command::new("hsp-restart", "r home", "Back to the SLACK plan", |app| go(app, |run| run.back_to(0))),
    Command::new("hsp-slower", "[", "Run slower", |app| change_speed(app, -1)),
    Command::new("hsp-faster", "]", "Run faster", |app| change_speed(app, 1)),
    Command::new("hsp-step-in", "s", "Step in: the mode cap, backtracks, priority rule, target and more", step_in::menu).hint("step in"),
    Command::new("hsp-take", "t", "Take the best plan so far into the Plan view", take_best).hint("take plan"),
    Command::new("hsp-take-near-miss", "o", "Take the plan that just missed, with the overlaps that it needs", take_near_miss),
    Command::new("hsp-force", "f", "Set a pseudo constraint on the selected operation", step_in::force).hint("force"),
    Command::new("hsp-lift", "x", "Lift the selected operation's pseudo constraints", step_in::lift),
    Command::new("hsp-choose", "c", "Give the place to the selected candidate", step_in::choose).hint("choose"),
    Command::new("hsp-visit", "v", "Choose the next machine", step_in::visit),
    Command::new("hsp-up", "up k", "Select the row above", |app| select_row(app, -1)).hint("select"),
    Command::new("hsp-down", "down j", "Select the row below", |app| select_row(app, 1)).hint("select"),
    Command::new("hsp-left", "left h", "Select the job's previous operation", |app| select(app, |scene| scene.problem.previous(scene.focus?))),
    Command::new("hsp-right", "right l", "Select the job's next operation", |app| select(app, |scene| scene.problem.next(scene.focus?))),
    Command::new("hsp-panel", "tab", "Switch between the machine's windows and the jobs' due dates", switch_panel),
    Command::new("hsp-about", "a", "How to read this view; what is the paper's and what is ours", about).hint("about"),
];

fn go(app: &mut App, set_out: impl FnOnce(&mut Run)) {
    app.hsp.playing = None;
    app.hsp.run_mut().map(set_out);
    app.hsp.work();
    reveal(app);
}

fn has_ended(app: &mut App) -> bool {
    let has_ended = app.hsp.run().is_some_and(|run| run.hsp().is_finished());
    if has_ended {
        let [take, restart, step_in] =
            ["hsp-take", "hsp-restart", "hsp-step-in"].map(|name| app.key_of(name));
        app.say(format!(
            "The run is over: {take} takes its plan, {restart} restarts, {step_in} steps in"
        ));
    }
    has_ended
}

fn forward(app: &mut App, until: Until) {
    if !has_ended(app) {
        go(app, |run| run.forward(until));
    }
}

fn back(app: &mut App, size: Size) {
    go(app, |run| run.back(size));
}

fn play(app: &mut App) {
    if app.hsp.run().is_some() && !has_ended(app) {
        // The first step is paid for, so that the key has an effect at once.
        app.hsp.playing = Some(1.0);
    }
}

pub(super) fn halt(app: &mut App) {
    app.hsp.playing = None;
    if app.hsp.is_busy() {
        app.hsp.run_mut().map(Run::halt);
    }
}

fn change_speed(app: &mut App, by: isize) {
    app.hsp.speed = stepped(app.hsp.speed, by, SPEEDS.len());
    app.say(format!("{} a second", words::count(SPEEDS[app.hsp.speed] as usize, "step")));
}

fn select(app: &mut App, choose: impl FnOnce(&Scene) -> Option<TaskId>) {
    let Some(scene) = Scene::of(app, app.body()) else { return };
    if let Some(task) = choose(&scene).or(scene.focus) {
        app.selected = Some(scene.problem.tasks[task].op);
        app.hsp.has_picked = true;
        reveal(app);
    }
}

fn select_row(app: &mut App, by: isize) {
    select(app, |scene| {
        let table = scene.table(scene.panel);
        let row = table.cursor.map_or(0, |row| stepped(row, by, table.length));
        scene.task_in_row(scene.panel, row)
    });
}

fn switch_panel(app: &mut App) {
    let Some(scene) = Scene::of(app, app.body()) else { return };
    let other = if scene.panel == Panel::Jobs { Panel::Machine } else { Panel::Jobs };
    app.hsp.panel = (other != Panel::suiting(scene.run)).then_some(other);
}

fn take(app: &mut App, lines: &[String], plan: Plan) {
    match editing::apply_with_plan(app, lines, plan, Method::Hsp.name()) {
        Ok(()) => app.show(View::Plan),
        Err(why) => app.complain(why),
    }
}

fn take_best(app: &mut App) {
    match app.hsp.run().and_then(Run::best) {
        Some(plan) => take(app, &[], plan),
        None => app.complain("HSP has no plan yet that keeps the constraints"),
    }
}

fn take_near_miss(app: &mut App) {
    let Some((run, miss)) =
        app.hsp.run().and_then(|run| Some((run, run.hsp().near_miss.as_ref()?)))
    else {
        return app.complain("There is no near miss: HSP has not given up with violations left");
    };
    let Some(overlaps) = miss.overlaps(run.problem()) else {
        return app.complain("No overlap can mend this plan: an operation starts or ends before its job's previous one");
    };
    let shop: &Shop = run.shop();
    let lines: Vec<_> = overlaps.into_iter().map(|o| Edit::Impose(o).line(shop)).collect();
    let plan = run.plan_of(&miss.starts);
    take(app, &lines, plan);
}

#[rustfmt::skip]
const LEGEND: [(&str, &str); 9] = [
    ("[ ]", "The firm window, from EPST to LPST plus the operation's time"),
    ("( )", "The pseudo window, where it is narrower than the firm one"),
    ("━━━", "The soft window, from EST to LST plus the operation's time"),
    ("───", "How much further the mode lets it go"),
    ("class", "For the place in question. \"not yet\": the rest would not fit after it"),
    ("bar", "Solid once placed; faint at its old time until then"),
    ("×××", "A violation: work that starts before its job's previous operation ends"),
    ("╱╱╱", "Work past its job's relaxed due date"),
    ("» «", "An operation that is pushed later, or pulled earlier"),
];

fn about(app: &mut App) {
    let mut notice = Notice::new("About HSP");
    if app.workspace.has_choice() {
        notice = notice.heading("A choice of machines").text(
            "HSP sequences; it does not choose machines. Each operation stays on the machine that \
             the current plan gives it, in the SLACK plan too, and HSP's proofs speak only of \
             those machines. When the plan's machines change, the run starts again.",
        );
    }
    let notice = notice
        .heading("The paper's")
        .text(
            "Nelson, Holloway and Wong (1977) outline HSP: it keeps due dates and machine capacity \
             while it removes precedence violations, with firm, pseudo and soft bounds, forces, \
             classes, modes and backtracking. It starts from SLACK and tightens relaxed due dates.",
        )
        .heading("Our reconstruction")
        .text(
            "The full description was not to be had. Ours are the four levels and their windows, \
             the test that the rest still fit, the priority rule, when a pseudo constraint ends, \
             the limits, the order of machines, the sizes of the steps, and the proofs.",
        )
        .heading("On the screen");
    app.ask(LEGEND.iter().fold(notice, |notice, (mark, meaning)| notice.entry(mark, meaning)));
}
