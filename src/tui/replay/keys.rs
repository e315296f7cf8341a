//! The Replay view's commands.

use super::{Cue, ReplayView, decision, draw, go_to, reveal, setup};
use crate::floor::{Decision, Procedure, Times};
use crate::plan::Scenario;
use crate::shop::{Distribution, Time};
use crate::study::practice::{AnsweredBy, Bank};
use crate::tui::action::Action;
use crate::tui::chart::Rows;
use crate::tui::command::Command;
use crate::tui::desk::{Change, Desk};
use crate::tui::practice;
use crate::tui::view::View;

#[rustfmt::skip]
pub const COMMANDS: &[Command<ReplayView>] = &[
    Command::new("replay-play", "space", "Play or pause", play).hint("play"),
    Command::new("replay-back", "left h", "The decision before", |view, desk| step(view, desk, -1)).hint("step"),
    Command::new("replay-next", "right l", "The next decision", |view, desk| step(view, desk, 1)).hint("step"),
    Command::new("replay-ahead", "v", "Stop before the next decision, with all that it looks at; again to make it", look_ahead).hint("ahead"),
    Command::new("replay-procedure", "p", "Switch between SLACK, IP1 and IP2", setup::next_procedure).hint("procedure"),
    Command::new("replay-plan", "c", "Switch between the current plan and the kept ones", setup::next_plan).hint("plan"),
    Command::new("replay-times", "t", "Switch the source of actual times", next_times).hint("times"),
    Command::new("replay-draw", "d", "Draw new times", draw_again).hint("draw"),
    Command::new("replay-review", "r", "Set when the lists are reviewed", setup::ask_review).hint("review"),
    Command::new("replay-take", "enter", "Take this moment to the Plan view, to edit and resume", take).hint("take over"),
    Command::new("replay-slower", "[", "Play more slowly", |view, _| change_speed(view, -1)).hint("speed"),
    Command::new("replay-faster", "]", "Play faster", |view, _| change_speed(view, 1)).hint("speed"),
    Command::new("replay-idle", "i", "The next time that a machine is held idle", next_idle).hint("next idle"),
    Command::new("replay-working", "W", "The working: both lists in full, and the tests", decision::in_full).hint("working"),
    Command::new("replay-practice", "y", "Your turn: predict IP2's decisions to come", practise).hint("practice"),
    Command::new("replay-procedures", "P", "Choose among all procedures", setup::choose_procedure),
    Command::new("replay-start", "home", "Back to the start", |view, desk| step(view, desk, isize::MIN)),
    Command::new("replay-end", "end", "On to the end", |view, desk| step(view, desk, isize::MAX)),
    Command::new("replay-up", "up k", "The machine above", |view, desk| move_machine(view, desk, -1)),
    Command::new("replay-down", "down j", "The machine below", |view, desk| move_machine(view, desk, 1)),
    Command::new("replay-machine", "n", "This machine's next decision", next_on_machine),
    Command::new("replay-lanes", "b", "Planned bars above the actual ones, or behind them", switch_lanes),
];

fn play(view: &mut ReplayView, desk: &Desk) -> Action {
    if view.is_playing {
        return pause(view, desk);
    }
    let rewound =
        if view.is_over() { go_to(view, desk, |playback| playback.after(0)) } else { Action::None };
    view.is_playing = true;
    rewound
}

pub fn pause(view: &mut ReplayView, desk: &Desk) -> Action {
    if !std::mem::take(&mut view.is_playing) {
        return Action::None;
    }
    let moment = view.moment;
    go_to(view, desk, |playback| playback.rounded(moment))
}

/// Past the last decision comes the end of the run.
fn step(view: &mut ReplayView, desk: &Desk, by: isize) -> Action {
    let moment = view.moment;
    view.is_playing = false;
    go_to(view, desk, |playback| {
        let last = playback.after(moment.made);
        // From between two decisions, a step back goes to the one just made.
        if by == -1 && moment != last {
            return last;
        }
        let made = moment.made.saturating_add_signed(by);
        if made > playback.replay.decisions.len() {
            playback.at(Time::NEVER)
        } else {
            playback.after(made)
        }
    })
}

fn look_ahead(view: &mut ReplayView, desk: &Desk) -> Action {
    let moment = view.moment;
    if moment.is_ahead {
        return step(view, desk, 1);
    }
    view.is_playing = false;
    go_to(view, desk, |playback| playback.ahead(moment.made))
}

fn practise(view: &mut ReplayView, desk: &Desk) -> Action {
    let paused = pause(view, desk);
    let Some(playback) = view.playback.clone() else { return paused };
    if playback.replay.procedure != Procedure::Ip2 {
        let key = desk.key_of("replay-procedure");
        return paused
            .then(Action::refuse(format!("The questions are about IP2: {key} switches to it")));
    }
    let made = view.moment.made;
    let show = |origin| match origin {
        AnsweredBy::Decision(index) => Action::update(move |view, desk| {
            go_to(view, desk, |playback| playback.after(index + 1))
        }),
        AnsweredBy::Step(_) => Action::None,
    };
    paused.then(practice::on_shop(move |_| Bank::of_replay(&playback.replay, made), show))
}

fn skip_to(
    view: &mut ReplayView,
    desk: &Desk,
    is_wanted: impl Fn(&Decision) -> bool,
    otherwise: &str,
) -> Action {
    let Some(replay) = view.replay() else { return Action::None };
    match replay.decisions.iter().skip(view.moment.made).position(is_wanted) {
        Some(skipped) => step(view, desk, skipped.cast_signed() + 1),
        None => Action::say(otherwise),
    }
}

fn next_idle(view: &mut ReplayView, desk: &Desk) -> Action {
    let is_idle = |decision: &Decision| decision.starts().is_none();
    skip_to(view, desk, is_idle, "No machine is held idle after this.")
}

fn rows(view: &ReplayView) -> Option<Rows> {
    Some(view.viewport.rows(&view.replay()?.shop))
}

/// On a folded centre, any of its machines'.
fn next_on_machine(view: &mut ReplayView, desk: &Desk) -> Action {
    let Some(rows) = rows(view) else { return Action::None };
    let row = rows.index_of(view.machine);
    let is_here = |decision: &Decision| rows.index_of(decision.machine) == row;
    skip_to(view, desk, is_here, "This machine decides nothing more.")
}

fn move_machine(view: &mut ReplayView, desk: &Desk, by: isize) -> Action {
    let Some(rows) = rows(view) else { return Action::None };
    if let Some(row) = rows.step(view.machine, by, |_| true) {
        view.machine = row.machines[0];
    }
    reveal(view, desk);
    Action::None
}

fn change_speed(view: &mut ReplayView, by: i32) -> Action {
    view.doublings = (view.doublings + by).clamp(-6, 4);
    Action::None
}

fn next_times(view: &mut ReplayView, desk: &Desk) -> Action {
    use Distribution::{Binomial, Expected, Skewed, Uniform};
    let mut sources = [Expected, Uniform, Binomial, Skewed].map(Times::From).to_vec();
    let own = Times::Shop.describe(desk.shop());
    if !sources.iter().any(|times| times.describe(desk.shop()) == own) {
        sources.push(Times::Shop);
    }
    if Times::usual(desk.shop()) == Times::Recorded {
        sources.insert(0, Times::Recorded);
    }
    let place = sources.iter().position(|&times| times == view.times(desk));
    view.times = Some(sources[place.map_or(0, |place| place + 1) % sources.len()]);
    Action::None
}

fn draw_again(view: &mut ReplayView, desk: &Desk) -> Action {
    if view.times(desk).is_random() {
        view.replication += 1;
    } else {
        view.times = Some(Times::Shop);
    }
    Action::None
}

/// Draws belong to the operation, so the run goes on from the new now with the same times.
fn take(view: &mut ReplayView, desk: &Desk) -> Action {
    let paused = pause(view, desk);
    let moment = view.moment;
    if !view.is_fresh(desk) {
        return paused;
    }
    let Some(playback) = &view.playback else { return paused };
    let shop = match playback.replay.state(playback.own_jobs, moment.clock, moment.made) {
        Ok(shop) => shop,
        Err(why) => return paused.then(Action::refuse(why)),
    };
    let now = shop.moment(moment.clock);
    let scenario = Scenario { plans: desk.workspace.plans().to_vec(), ..shop.into() };
    view.setup.plan = None;
    view.cue = Cue::After(0);
    let [resume, undo] = ["show-replay", "undo"].map(|name| desk.key_of(name));
    paused
        .then(Action::Show(View::Plan))
        .then(Change::Replace(format!("take over the replay at {now}"), Box::new(scenario)))
        .then(Action::say(format!(
            "The shop as it stood at {now}. {resume} resumes from here; {undo} goes back."
        )))
}

fn switch_lanes(view: &mut ReplayView, desk: &Desk) -> Action {
    view.has_two_lanes = draw::layout(view, desk).map(|layout| layout.lanes == 1);
    Action::None
}
