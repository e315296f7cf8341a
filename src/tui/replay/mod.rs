//! The Replay view: one run of the floor, decision by decision.

mod decision;
mod draw;
mod keys;
mod playback;
mod queues;
pub mod setup;
#[cfg(test)]
mod tests;

use std::sync::Arc;
use std::time::Duration;

use crossterm::event::{MouseButton, MouseEvent, MouseEventKind};
use playback::{Moment, Playback};
use ratatui::buffer::Buffer;
use setup::{ChosenPlan, HasSetup, Setup};

use super::action::Action;
use super::chart::{Layout, Viewport};
use super::command::{Command, HasCommands};
use super::desk::Desk;
use super::pane::{FRAME, Headline, Pane};
use super::worker::Worker;
use crate::floor::{Conditions, Decision, Procedure, Replay, Times};
use crate::plan::Slot;
use crate::shop::{MachineId, Objective, Shop, Time};
use crate::study::chance::planner;
use crate::tui::widgets;

/// At the usual speed, a whole run plays in this many seconds.
const SECONDS_A_RUN: f64 = 30.0;

#[derive(Default)]
pub struct ReplayView {
    setup: Setup,
    /// Until some are chosen, the shop's usual ones.
    times: Option<Times>,
    replication: u64,
    /// What `playback` shows, or will when the worker is done.
    request: Option<Request>,
    worker: Option<Worker>,
    playback: Option<Arc<Playback>>,
    /// Why there is no playback.
    why_not: String,
    moment: Moment,
    /// Where the next playback opens.
    cue: Cue,
    is_playing: bool,
    /// The speed is 2 to this power.
    doublings: i32,
    viewport: Viewport,
    machine: MachineId,
    /// Whether planned bars have lanes of their own. Until that is chosen, they do if they fit.
    has_two_lanes: Option<bool>,
}

#[derive(PartialEq)]
struct Request {
    revision: u64,
    setup: Setup,
    times: Times,
    replication: u64,
}

#[derive(Clone, Copy, Default)]
enum Cue {
    /// At the time on the clock, so that two runs can be compared there.
    #[default]
    SameTime,
    After(usize),
    /// At the decision that follows so many, before it is made.
    Ahead(usize),
    End,
}

impl ReplayView {
    pub fn replay(&self) -> Option<&Replay> {
        self.playback.as_ref().map(|playback| &playback.replay)
    }

    /// The decision on the screen: the last that has been made, or the one that is about to be.
    pub fn decision(&self) -> Option<&Decision> {
        self.replay()?.decisions.get(self.moment.decision()?)
    }

    /// Shows the start of a run on a kept plan, or on the current one.
    pub fn show(&mut self, procedure: Procedure, times: Times, plan: Option<&str>) {
        let setup = Setup { procedure, plan: plan.map(str::to_owned), ..Setup::default() };
        *self = Self { setup, times: Some(times), ..Self::default() };
    }

    /// Shows the end of one replication of a study.
    pub fn show_replication(&mut self, setup: Setup, replication: u64) {
        let times = Some(Times::Shop);
        *self = Self { setup, times, replication, cue: Cue::End, ..Self::default() };
    }

    /// Has the run open after so many decisions.
    pub fn open_after(&mut self, made: usize) {
        self.cue = Cue::After(made);
    }

    /// The same, with the clock at the next one.
    pub fn open_ahead(&mut self, made: usize) {
        self.cue = Cue::Ahead(made);
    }

    fn times(&self, desk: &Desk) -> Times {
        self.times.unwrap_or_else(|| Times::usual(desk.shop()))
    }

    /// Whether the playback is of the workspace as it is now.
    fn is_fresh(&self, desk: &Desk) -> bool {
        let revision = self.request.as_ref().map(|request| request.revision);
        self.worker.is_none() && revision == Some(desk.workspace.revision())
    }

    /// Runs the floor in the background, unless that has been asked for already.
    fn request_playback(&mut self, desk: &Desk, source: ChosenPlan) {
        let setup = self.setup.clone();
        let times = self.times(desk);
        let replication = self.replication;
        let revision = desk.workspace.revision();
        let request = Request { revision, setup: setup.clone(), times, replication };
        if self.request.as_ref() == Some(&request) {
            return;
        }
        let conditions = Conditions { times, review: setup.review.clone(), seed: setup.seed(desk) };
        let shop = desk.shop().clone();
        let method = desk.planner.method;
        self.worker = Some(desk.workers.spawn(move |link| {
            let planner = planner(method, link.stop.clone());
            let playback = Playback::record(
                &shop,
                &source,
                setup.procedure,
                &conditions,
                replication,
                &planner,
            );
            link.set(move |view: &mut Self| {
                view.worker = None;
                match playback {
                    Ok(playback) => view.open(playback),
                    Err(halt) => {
                        view.playback = None;
                        view.why_not = format!("Under {}, {halt}.", setup.procedure);
                    }
                }
            });
        }));
        self.request = Some(request);
        self.why_not = "Running the floor…".to_owned();
    }

    fn open(&mut self, playback: Playback) {
        self.moment = match std::mem::take(&mut self.cue) {
            Cue::SameTime if self.moment.made == 0 => playback.after(0),
            Cue::SameTime if self.is_over() => playback.at(Time::NEVER),
            Cue::SameTime => playback.at(self.moment.clock),
            Cue::After(made) => playback.after(made),
            Cue::Ahead(made) => playback.ahead(made),
            Cue::End => playback.at(Time::NEVER),
        };
        self.machine = self.same_machine_in(&playback.replay.shop).unwrap_or_default();
        if self.moment.is_ahead {
            self.machine = playback.replay.decisions[self.moment.made].machine;
        }
        self.playback = Some(Arc::new(playback));
    }

    /// The machine in hand, under the numbers of an edited shop.
    fn same_machine_in(&self, shop: &Shop) -> Option<MachineId> {
        let name = &self.replay()?.shop.machines().get(self.machine)?.name;
        shop.members(shop.resource_named(name)?).next()
    }

    fn is_over(&self) -> bool {
        self.playback.as_ref().is_some_and(|playback| self.moment == playback.at(Time::NEVER))
    }
}

/// Moves to a moment, selects its decision's operation, and keeps the clock on show.
fn go_to(view: &mut ReplayView, desk: &Desk, moment: impl FnOnce(&Playback) -> Moment) -> Action {
    let Some(playback) = &view.playback else { return Action::None };
    view.moment = moment(playback);
    let mut selection = Action::None;
    // While it plays, following each decision would shake a chart that scrolls.
    if !view.is_playing
        && let Some(&Decision { machine, chosen, .. }) = view.decision()
    {
        view.machine = machine;
        let is_own = view.is_fresh(desk) && chosen.op < desk.shop().ops().next_key();
        selection = Action::Select((is_own && !view.moment.is_ahead).then_some(chosen.op));
    }
    reveal(view, desk);
    selection
}

fn reveal(view: &mut ReplayView, desk: &Desk) {
    if let Some(layout) = draw::layout(view, desk) {
        let machine = view.machine;
        let clock = view.moment.clock;
        view.viewport.reveal(&layout, Slot::new(machine, clock, clock));
    }
}

impl HasSetup for ReplayView {
    fn setup(&mut self) -> &mut Setup {
        &mut self.setup
    }
}

impl HasCommands for ReplayView {
    const COMMANDS: &'static [Command<Self>] = keys::COMMANDS;
}

impl Pane for ReplayView {
    fn draw(&self, desk: &Desk, buffer: &mut Buffer) {
        draw::view(self, desk, desk.body, buffer);
    }

    fn refresh(&mut self, desk: &Desk) -> Action {
        match self.setup.source(desk) {
            Ok(source) => self.request_playback(desk, source),
            Err(why_not) => {
                self.playback = None;
                self.request = None;
                self.worker = None;
                self.why_not = why_not;
            }
        }
        Action::None
    }

    /// The view's chart and its sentences are about the run, and so is this.
    fn headline(&self, _: &Desk) -> Option<Headline> {
        let playback = self.playback.as_ref()?;
        let Replay { procedure, shop, .. } = &playback.replay;
        let measures = playback.scores.iter().find(|(scored, _)| scored == procedure)?.1?;
        let most = shop.length(measures.get(Objective::MaxTardiness).to_time());
        let forms = [
            if measures.late == 0 {
                format!("{procedure} ends on time")
            } else {
                format!("{procedure} ends {most} late")
            },
            format!("{procedure} ends with max tardiness {most}"),
            format!(
                "{procedure} ends with max tardiness {most} · {} of {} late",
                measures.late, measures.jobs
            ),
        ];
        Some(Headline { forms, is_late: measures.late > 0 })
    }

    fn leave(&mut self, desk: &Desk) -> Action {
        let paused = keys::pause(self, desk);
        if self.worker.take().is_some() {
            self.request = None;
        }
        paused
    }

    fn next_frame(&self) -> Option<Duration> {
        let is_moving = self.is_playing && self.playback.is_some();
        is_moving.then_some(FRAME)
    }

    fn animate(&mut self, desk: &Desk, elapsed: Duration) -> Action {
        let clock = self.moment.clock;
        let share = elapsed.as_secs_f64() / SECONDS_A_RUN * 2_f64.powi(self.doublings);
        let moved = go_to(self, desk, |playback| {
            let step = Time::nearest((playback.end - playback.replay.shop.now()).to_f64() * share);
            playback.at(clock + step.max(Time::TICK))
        });
        self.is_playing = !self.is_over();
        moved
    }

    fn chart(&self, desk: &Desk) -> Option<Layout> {
        draw::layout(self, desk)
    }

    fn viewport(&mut self) -> Option<&mut Viewport> {
        Some(&mut self.viewport)
    }

    fn machine(&self, _: &Desk) -> Option<MachineId> {
        Some(self.machine)
    }

    /// A click goes to the decision that started the nearest bar, or on the axis to that time.
    fn mouse(&mut self, desk: &Desk, event: MouseEvent) -> Action {
        let Some(layout) = draw::layout(self, desk) else { return Action::None };
        let position = widgets::pointed_at(event);
        let is_click = matches!(
            event.kind,
            MouseEventKind::Down(MouseButton::Left) | MouseEventKind::Drag(MouseButton::Left)
        );
        if !is_click {
            self.viewport.wheel(&layout, event);
        }
        if !is_click || !layout.area.contains(position) {
            return Action::None;
        }
        self.is_playing = false;
        go_to(self, desk, |playback| {
            match layout.op_at(&playback.replay.shop, &playback.replay.outcome, position) {
                Some(op) => playback.after_start_of(op),
                None => playback.rounded(playback.at(layout.scale.time_at(event.column))),
            }
        })
    }
}
