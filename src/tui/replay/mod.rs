//! The Replay view: one run of the floor, decision by decision.

mod draw;
mod film;
mod keys;
mod queues;
pub mod setup;
#[cfg(test)]
mod tests;

use std::time::Duration;

use crossterm::event::{MouseButton, MouseEvent, MouseEventKind};
use film::{Film, Moment};
use ratatui::buffer::Buffer;
use ratatui::layout::Position;
use setup::{HasSetup, Setup, Source};

use super::action::Action;
use super::chart::{Layout, Viewport};
use super::command::{Command, HasCommands};
use super::desk::Desk;
use super::pane::Pane;
use super::worker::Worker;
use crate::floor::{Conditions, Decision, Procedure, Replay, Times};
use crate::plan::Slot;
use crate::shop::{MachineId, Shop, Time};
use crate::study::chance::planner;

/// At the usual speed, a whole run plays in this many seconds.
const SECONDS_A_RUN: f64 = 30.0;

#[derive(Default)]
pub struct ReplayView {
    setup: Setup,
    /// Until some are chosen, the shop's usual ones.
    times: Option<Times>,
    replication: u64,
    /// What `film` shows, or will when the worker is done.
    request: Option<Request>,
    worker: Option<Worker>,
    film: Option<Film>,
    /// Why there is no film.
    excuse: String,
    moment: Moment,
    /// Where the next film opens.
    cue: Cue,
    is_playing: bool,
    /// The speed is 2 to this power.
    gear: i32,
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
    End,
}

impl ReplayView {
    pub fn procedure(&self) -> Procedure {
        self.setup.procedure
    }

    pub fn replay(&self) -> Option<&Replay> {
        self.film.as_ref().map(|film| &film.replay)
    }

    /// The decision on the screen: the last that has been made.
    pub fn decision(&self) -> Option<&Decision> {
        self.replay()?.decisions.get(self.moment.made.checked_sub(1)?)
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

    /// Goes to the decision at this place, now or as soon as the run is there.
    pub fn seek(&mut self, decision: usize) {
        match &self.film {
            Some(film) => (self.moment, self.is_playing) = (film.after(decision + 1), false),
            None => self.cue = Cue::After(decision + 1),
        }
    }

    fn times(&self, desk: &Desk) -> Times {
        self.times.unwrap_or_else(|| Times::usual(desk.shop()))
    }

    /// Whether the film is of the workspace as it is now.
    fn is_fresh(&self, desk: &Desk) -> bool {
        let revision = self.request.as_ref().map(|request| request.revision);
        self.worker.is_none() && revision == Some(desk.workspace.revision())
    }

    /// Runs the floor in the background, unless that has been asked for already.
    fn request_film(&mut self, desk: &Desk, source: Source) {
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
            let film = Film::shoot(&shop, (&source, &setup), (&conditions, replication), &planner);
            link.set(move |view: &mut Self| {
                view.worker = None;
                match film {
                    Ok(film) => view.open(film),
                    Err(halt) => {
                        view.film = None;
                        view.excuse = format!("Under {}, {halt}.", setup.procedure);
                    }
                }
            });
        }));
        self.request = Some(request);
        self.excuse = "Running the floor…".to_owned();
    }

    fn open(&mut self, film: Film) {
        self.moment = match std::mem::take(&mut self.cue) {
            Cue::SameTime if self.moment.made == 0 => film.after(0),
            Cue::SameTime if self.is_over() => film.at(Time::NEVER),
            Cue::SameTime => film.at(self.moment.clock),
            Cue::After(made) => film.after(made),
            Cue::End => film.at(Time::NEVER),
        };
        self.machine = self.same_machine_in(&film.replay.shop).unwrap_or_default();
        self.film = Some(film);
    }

    /// The machine in hand, under the numbers of an edited shop.
    fn same_machine_in(&self, shop: &Shop) -> Option<MachineId> {
        let name = &self.replay()?.shop.machines().get(self.machine)?.name;
        shop.members(shop.resource_named(name)?).next()
    }

    fn is_over(&self) -> bool {
        self.film.as_ref().is_some_and(|film| self.moment == film.at(Time::NEVER))
    }
}

/// Moves to a moment, selects its decision's operation, and keeps the clock on show.
fn go_to(view: &mut ReplayView, desk: &Desk, moment: impl FnOnce(&Film) -> Moment) -> Action {
    let Some(film) = &view.film else { return Action::None };
    view.moment = moment(film);
    let mut selection = Action::None;
    // While it plays, following each decision would shake a chart that scrolls.
    if !view.is_playing
        && let Some(&Decision { machine, chosen, .. }) = view.decision()
    {
        view.machine = machine;
        let is_own = view.is_fresh(desk) && chosen.op < desk.shop().ops().next_key();
        selection = Action::Select(is_own.then_some(chosen.op));
    }
    reveal(view, desk);
    selection
}

fn reveal(view: &mut ReplayView, desk: &Desk) {
    if let Some(layout) = draw::layout(view, desk) {
        let (machine, clock) = (view.machine, view.moment.clock);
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
            Ok(source) => self.request_film(desk, source),
            Err(excuse) => {
                self.film = None;
                self.request = None;
                self.worker = None;
                self.excuse = excuse;
            }
        }
        Action::None
    }

    fn leave(&mut self, desk: &Desk) -> Action {
        let paused = keys::pause(self, desk);
        if self.worker.take().is_some() {
            self.request = None;
        }
        paused
    }

    fn is_animating(&self) -> bool {
        self.is_playing && self.film.is_some()
    }

    fn animate(&mut self, desk: &Desk, elapsed: Duration) -> Action {
        let clock = self.moment.clock;
        let share = elapsed.as_secs_f64() / SECONDS_A_RUN * 2_f64.powi(self.gear);
        let moved = go_to(self, desk, |film| {
            let step = Time::nearest((film.end - film.replay.shop.now()).to_f64() * share);
            film.at(clock + step.max(Time::TICK))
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
        let position = Position::new(event.column, event.row);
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
        go_to(self, desk, |film| {
            match layout.op_at(&film.replay.shop, &film.replay.outcome, position) {
                Some(op) => film.after_start_of(op),
                None => film.rounded(film.at(layout.scale.time_at(event.column))),
            }
        })
    }
}
