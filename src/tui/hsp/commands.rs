//! The HSP view's keys.

use super::scene::{PANELS, Scene, suiting};
use super::{HspView, SPEEDS, reveal, step_in, table};
use crate::plan::{Method, Plan};
use crate::shop::{Edit, Shop, TaskId};
use crate::solve::hsp::{Run, Stride, Until};
use crate::study::practice::{AnsweredBy, Bank};
use crate::tui::action::Action;
use crate::tui::command::Command;
use crate::tui::desk::Desk;
use crate::tui::dialog::Notice;
use crate::tui::practice;
use crate::tui::view::View;
use crate::tui::widgets::stepped;
use crate::words;

#[rustfmt::skip]
pub const COMMANDS: &[Command<HspView>] = &[
    Command::new("hsp-halt", "enter esc", "Pause", halt).hint("pause")
        .when(|view, _| view.playing.is_some() || view.is_busy()),
    Command::new("hsp-step", "space", "One step: a placement, a force, a change of mode", |view, desk| forward(view, desk, Until::EndOf(Stride::Step))).hint("step"),
    Command::new("hsp-back", "b backspace", "Back one step, which undoes stepping in too", |view, desk| back(view, desk, Stride::Step)).hint("back"),
    Command::new("hsp-machine", "m", "On until a machine has been rescheduled", |view, desk| forward(view, desk, Until::EndOf(Stride::Machine))).hint("machine"),
    Command::new("hsp-pass", "p", "On to the end of the pass", |view, desk| forward(view, desk, Until::EndOf(Stride::Pass))).hint("pass"),
    Command::new("hsp-iteration", "i", "On to the end of the iteration", |view, desk| forward(view, desk, Until::EndOf(Stride::Iteration))).hint("iteration"),
    Command::new("hsp-play", "enter", "Run with animation", play).hint("run"),
    Command::new("hsp-back-machine", "M", "Back one machine", |view, desk| back(view, desk, Stride::Machine)),
    Command::new("hsp-back-pass", "P", "Back one pass", |view, desk| back(view, desk, Stride::Pass)),
    Command::new("hsp-back-iteration", "I", "Back one iteration", |view, desk| back(view, desk, Stride::Iteration)),
    Command::new("hsp-next-backtrack", "B", "On to the next backtrack", |view, desk| forward(view, desk, Until::Backtrack)),
    Command::new("hsp-next-mode", "C", "On to the next change of mode", |view, desk| forward(view, desk, Until::ModeChange)),
    Command::new("hsp-next-force", "F", "On to the next force", |view, desk| forward(view, desk, Until::Force)),
    Command::new("hsp-end", "e end", "On to the end of the run", |view, desk| forward(view, desk, Until::End)),
    Command::new("hsp-restart", "r home", "Back to the SLACK plan", |view, desk| go(view, desk, |run| run.back_to(0))),
    Command::new("hsp-slower", "[", "Run slower", |view, _| change_speed(view, -1)),
    Command::new("hsp-faster", "]", "Run faster", |view, _| change_speed(view, 1)),
    Command::new("hsp-step-in", "s", "Step in: the mode cap, backtracks, priority rule, target and more", step_in::menu).hint("step in"),
    Command::new("hsp-take", "t", "Take the best plan so far into the Plan view", take_best).hint("take plan"),
    Command::new("hsp-take-near-miss", "o", "Take the plan that just missed, with the overlaps that it needs", take_near_miss),
    Command::new("hsp-force", "f", "Set a pseudo constraint on the selected operation", step_in::force).hint("force"),
    Command::new("hsp-lift", "x", "Lift the selected operation's pseudo constraints", step_in::lift),
    Command::new("hsp-choose", "c", "Give the place to the selected candidate", step_in::choose).hint("choose"),
    Command::new("hsp-visit", "v", "Choose the next machine", step_in::visit),
    Command::new("hsp-up", "up k", "Select the row above", |view, desk| select_row(view, desk, -1)).hint("select"),
    Command::new("hsp-down", "down j", "Select the row below", |view, desk| select_row(view, desk, 1)).hint("select"),
    Command::new("hsp-left", "left h", "Select the job's previous operation", |view, desk| select(view, desk, |scene| scene.problem.previous(scene.focus?))),
    Command::new("hsp-right", "right l", "Select the job's next operation", |view, desk| select(view, desk, |scene| scene.problem.next(scene.focus?))),
    Command::new("hsp-panel", "tab", "Switch between the machine's table, its windows and the jobs' due dates", switch_panel),
    Command::new("hsp-working", "W", "The working: the whole table, and the arithmetic for the selected operation", working).hint("working"),
    Command::new("hsp-practice", "y", "Your turn: predict the steps to come", practise).hint("practice"),
    Command::new("hsp-about", "a", "How to read this view; what is the paper's and what is ours", about).hint("about"),
];

fn go(view: &mut HspView, desk: &Desk, set_out: impl FnOnce(&mut Run)) -> Action {
    view.playing = None;
    if let Some(run) = view.run_mut() {
        set_out(run);
    }
    view.work();
    reveal(view, desk)
}

fn has_ended(view: &HspView) -> bool {
    view.run().is_some_and(|run| run.hsp().is_finished())
}

fn say_it_is_over(desk: &Desk) -> Action {
    let [take, restart, step_in] =
        ["hsp-take", "hsp-restart", "hsp-step-in"].map(|name| desk.key_of(name));
    Action::say(format!(
        "The run is over: {take} takes its plan, {restart} restarts, {step_in} steps in"
    ))
}

fn forward(view: &mut HspView, desk: &Desk, until: Until) -> Action {
    if has_ended(view) { say_it_is_over(desk) } else { go(view, desk, |run| run.forward(until)) }
}

fn back(view: &mut HspView, desk: &Desk, size: Stride) -> Action {
    go(view, desk, |run| run.back(size))
}

fn play(view: &mut HspView, desk: &Desk) -> Action {
    if has_ended(view) {
        return say_it_is_over(desk);
    }
    // The first step is paid for, so that the key has an effect at once.
    if view.run().is_some() {
        view.playing = Some(1.0);
    }
    Action::None
}

pub(super) fn halt(view: &mut HspView, _: &Desk) -> Action {
    view.playing = None;
    if view.is_busy()
        && let Some(run) = view.run_mut()
    {
        run.halt();
    }
    Action::None
}

fn change_speed(view: &mut HspView, by: isize) -> Action {
    view.speed = stepped(view.speed, by, SPEEDS.len());
    Action::say(format!("{} a second", words::count(SPEEDS[view.speed] as usize, "step")))
}

fn select(
    view: &mut HspView,
    desk: &Desk,
    choose: impl FnOnce(&Scene) -> Option<TaskId>,
) -> Action {
    let Some(scene) = Scene::of(view, desk) else { return Action::None };
    let Some(task) = choose(&scene).or(scene.focus) else { return Action::None };
    let op = scene.problem.tasks[task].op;
    view.has_picked = true;
    Action::select(op).then(Action::update(reveal))
}

fn select_row(view: &mut HspView, desk: &Desk, by: isize) -> Action {
    select(view, desk, |scene| {
        let table = scene.table(scene.panel);
        let row = table.cursor.map_or(0, |row| stepped(row, by, table.length));
        scene.task_in_row(scene.panel, row)
    })
}

fn switch_panel(view: &mut HspView, desk: &Desk) -> Action {
    let Some(scene) = Scene::of(view, desk) else { return Action::None };
    let next = PANELS[(scene.panel as usize + 1) % PANELS.len()];
    view.panel = (next != suiting(scene.run)).then_some(next);
    Action::None
}

/// Also has in full whatever the view had to cut.
fn working(view: &mut HspView, desk: &Desk) -> Action {
    let Some(scene) = Scene::of(view, desk) else { return Action::None };
    let working = scene.working();
    let step = &scene.cache.step;
    let mut notice = Notice::new(&format!("The working of step {}", scene.run.number()));
    for text in
        [&step.sentence].into_iter().chain(&step.remark).chain(&scene.run.near_miss(usize::MAX))
    {
        notice = notice.text(text);
    }
    let place = scene.table(PANELS[0]).cursor.unwrap_or_default();
    if place >= scene.rows().len() {
        return Action::ask(notice);
    }
    for section in working.explanation(place) {
        notice = notice.heading(&section.heading).text(&section.lines.join("\n"));
    }
    let scale = working.scale().map(|scale| format!(", in {scale}"));
    let heading = format!("On {}{}", working.machine_name(), scale.unwrap_or_default());
    let figures = working.figures(0..scene.rows().len(), &table::columns(&scene));
    Action::ask(notice.heading(&heading).figures(figures))
}

fn practise(view: &mut HspView, desk: &Desk) -> Action {
    let halted = halt(view, desk);
    let Some(run) = view.run().map(Run::fork) else { return halted };
    let show = |origin| match origin {
        AnsweredBy::Step(number) => {
            Action::update(move |view, desk| go(view, desk, |run| run.back_to(number)))
        }
        AnsweredBy::Decision(_) => Action::None,
    };
    halted.then(practice::on_shop(move |stop| Bank::of_run(run, stop), show))
}

fn take(lines: Vec<String>, plan: Plan) -> Action {
    Action::take_plan(lines, plan, crate::plan::Origin::Method(Method::Hsp))
        .then(Action::Show(View::Plan))
}

fn take_best(view: &mut HspView, _: &Desk) -> Action {
    match view.run().and_then(Run::best) {
        Some(plan) => take(Vec::new(), plan),
        None => Action::refuse("HSP has no plan yet that keeps the constraints"),
    }
}

fn take_near_miss(view: &mut HspView, _: &Desk) -> Action {
    let Some((run, miss)) = view.run().and_then(|run| Some((run, run.hsp().near_miss.as_ref()?)))
    else {
        return Action::refuse("There is no near miss: HSP has not given up with violations left");
    };
    let Some(overlaps) = miss.overlaps(run.problem()) else {
        return Action::refuse(
            "No overlap can mend this plan: an operation starts or ends before its job's previous one",
        );
    };
    let shop: &Shop = run.shop();
    let lines: Vec<_> = overlaps.into_iter().map(|o| Edit::Impose(o).line(shop)).collect();
    let plan = run.plan_of(&miss.starts);
    take(lines, plan)
}

#[rustfmt::skip]
const LEGEND: [(&str, &str); 10] = [
    ("≥", "A provisional start: the earliest in that place. The chart moves once the machine is timed"),
    ("[ ]", "The firm window, from EPST to LPST plus the operation's time"),
    ("( )", "The pseudo window, where it is narrower than the firm one"),
    ("━━━", "The soft window, from EST to LST plus the operation's time"),
    ("───", "How much further the mode lets it go"),
    ("class", "For the place in question. \"none\": the rest would not fit after it"),
    ("bar", "Solid once placed; faint at its old time until then"),
    ("×××", "A violation: work that starts before its job's previous operation ends"),
    ("╱╱╱", "Work past its job's relaxed due date"),
    ("» «", "An operation that is pushed later, or pulled earlier"),
];

fn about(_: &mut HspView, desk: &Desk) -> Action {
    let mut notice = Notice::new("About HSP");
    if desk.derived().has_choice() {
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
    Action::ask(LEGEND.iter().fold(notice, |notice, (mark, meaning)| notice.entry(mark, meaning)))
}
