//! The Replay view's commands.

use super::{Cue, draw, go_to, reveal, setup};
use crate::floor::{Decision, Times};
use crate::plan::Scenario;
use crate::shop::{Distribution, Time};
use crate::tui::app::App;
use crate::tui::chart::Rows;
use crate::tui::commands::Command;
use crate::tui::pane::View;
use crate::tui::planner;

#[rustfmt::skip]
pub const COMMANDS: &[Command] = &[
    Command::new("replay-play", "space", "Play or pause", play).hint("play"),
    Command::new("replay-back", "left h", "The decision before", |app| step(app, -1)).hint("step"),
    Command::new("replay-next", "right l", "The next decision", |app| step(app, 1)).hint("step"),
    Command::new("replay-procedure", "p", "Switch between SLACK, IP1 and IP2", setup::next_procedure).hint("procedure"),
    Command::new("replay-plan", "c", "Switch between the current plan and the kept ones", setup::next_plan).hint("plan"),
    Command::new("replay-times", "t", "Switch the source of actual times", next_times).hint("times"),
    Command::new("replay-draw", "d", "Draw new times", draw_again).hint("draw"),
    Command::new("replay-review", "r", "Set when the lists are reviewed", setup::ask_review).hint("review"),
    Command::new("replay-take", "enter", "Take this moment to the Plan view, to edit and resume", take).hint("take over"),
    Command::new("replay-slower", "[", "Play more slowly", |app| shift_gear(app, -1)).hint("speed"),
    Command::new("replay-faster", "]", "Play faster", |app| shift_gear(app, 1)).hint("speed"),
    Command::new("replay-idle", "i", "The next time that a machine is held idle", next_idle).hint("next idle"),
    Command::new("replay-procedures", "P", "Choose among all procedures", setup::choose_procedure),
    Command::new("replay-start", "home", "Back to the start", |app| step(app, isize::MIN)),
    Command::new("replay-end", "end", "On to the end", |app| step(app, isize::MAX)),
    Command::new("replay-up", "up k", "The machine above", |app| move_machine(app, -1)),
    Command::new("replay-down", "down j", "The machine below", |app| move_machine(app, 1)),
    Command::new("replay-machine", "n", "This machine's next decision", next_on_machine),
    Command::new("replay-lanes", "b", "Planned bars above the actual ones, or behind them", switch_lanes),
];

fn play(app: &mut App) {
    if app.replay.is_playing {
        return pause(app);
    }
    if app.replay.is_over() {
        go_to(app, |film| film.after(0));
    }
    app.replay.is_playing = true;
}

pub fn pause(app: &mut App) {
    if std::mem::take(&mut app.replay.is_playing) {
        let moment = app.replay.moment;
        go_to(app, |film| film.rounded(moment));
    }
}

/// Past the last decision comes the end of the run.
fn step(app: &mut App, by: isize) {
    let moment = app.replay.moment;
    app.replay.is_playing = false;
    go_to(app, |film| match moment.made.saturating_add_signed(by) {
        _ if by == -1 && moment != film.after(moment.made) => film.after(moment.made),
        made if made > film.replay.decisions.len() => film.at(Time::NEVER),
        made => film.after(made),
    });
}

fn skip_to(app: &mut App, is_wanted: impl Fn(&Decision) -> bool, otherwise: &str) {
    let Some(replay) = app.replay.replay() else { return };
    match replay.decisions.iter().skip(app.replay.moment.made).position(is_wanted) {
        Some(skipped) => step(app, skipped.cast_signed() + 1),
        None => app.say(otherwise),
    }
}

fn next_idle(app: &mut App) {
    skip_to(app, |decision| decision.starts().is_none(), "No machine is held idle after this.");
}

fn rows(app: &App) -> Option<Rows> {
    Some(app.replay.viewport.rows(&app.replay.replay()?.shop))
}

/// On a folded centre, any of its machines'.
fn next_on_machine(app: &mut App) {
    let Some(rows) = rows(app) else { return };
    let row = rows.index_of(app.replay.machine);
    let is_here = |decision: &Decision| rows.index_of(decision.machine) == row;
    skip_to(app, is_here, "This machine decides nothing more.");
}

fn move_machine(app: &mut App, by: isize) {
    let Some(rows) = rows(app) else { return };
    if let Some(row) = rows.step(app.replay.machine, by, |_| true) {
        app.replay.machine = row.machines[0];
    }
    reveal(app);
}

fn shift_gear(app: &mut App, by: i32) {
    app.replay.gear = (app.replay.gear + by).clamp(-6, 4);
}

fn next_times(app: &mut App) {
    use Distribution::{Binomial, Expected, Skewed, Uniform};
    let mut sources = [Expected, Uniform, Binomial, Skewed].map(Times::From).to_vec();
    let own = Times::Shop.describe(app.shop());
    if !sources.iter().any(|times| times.describe(app.shop()) == own) {
        sources.push(Times::Shop);
    }
    if Times::usual(app.shop()) == Times::Recorded {
        sources.insert(0, Times::Recorded);
    }
    let place = sources.iter().position(|&times| times == app.replay.times(app));
    app.replay.times = Some(sources[place.map_or(0, |place| place + 1) % sources.len()]);
}

fn draw_again(app: &mut App) {
    if app.replay.times(app).is_random() {
        app.replay.replication += 1;
    } else {
        app.replay.times = Some(Times::Shop);
    }
}

/// Draws belong to the operation, so the run goes on from the new now with the same times.
fn take(app: &mut App) {
    pause(app);
    let (view, moment) = (&app.replay, app.replay.moment);
    let Some(film) = view.film.as_ref().filter(|_| view.is_fresh(app)) else { return };
    let shop = match film.replay.state(film.own_jobs, moment.clock, moment.made) {
        Ok(shop) => shop,
        Err(why) => return app.complain(why),
    };
    let (now, plans) = (shop.moment(moment.clock), app.workspace.plans().to_vec());
    let label = format!("take over the replay at {now}");
    app.workspace.replace(&label, Scenario { plans, ..shop.into() });
    (app.replay.setup.plan, app.replay.cue) = (None, Cue::After(0));
    app.follow_selection();
    app.show(View::Plan);
    planner::after_edit(app);
    let (resume, undo) = (app.key_of("show-replay"), app.key_of("undo"));
    app.say(format!(
        "The shop as it stood at {now}. {resume} resumes from here; {undo} goes back."
    ));
}

fn switch_lanes(app: &mut App) {
    app.replay.has_two_lanes = draw::layout(app).map(|layout| layout.lanes == 1);
}
