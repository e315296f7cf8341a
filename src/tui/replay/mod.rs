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
use ratatui::layout::{Position, Rect};
use setup::Setup;

use super::app::App;
use super::chart::{Layout, Viewport};
use super::commands::Command;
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
    pub(super) setup: Setup,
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

    fn times(&self, app: &App) -> Times {
        self.times.unwrap_or_else(|| Times::usual(app.shop()))
    }

    /// Whether the film is of the workspace as it is now.
    fn is_fresh(&self, app: &App) -> bool {
        let revision = self.request.as_ref().map(|request| request.revision);
        self.worker.is_none() && revision == Some(app.workspace.revision())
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
fn go_to(app: &mut App, moment: impl FnOnce(&Film) -> Moment) {
    let Some(film) = &app.replay.film else { return };
    app.replay.moment = moment(film);
    if let Some(&Decision { machine, chosen, .. }) = app.replay.decision() {
        // While it plays, following each decision would shake a chart that scrolls.
        if !app.replay.is_playing {
            app.replay.machine = machine;
            let is_own = app.replay.is_fresh(app) && chosen.op < app.shop().ops().next_key();
            app.selected = is_own.then_some(chosen.op);
        }
    }
    reveal(app);
}

fn reveal(app: &mut App) {
    if let Some(layout) = draw::layout(app) {
        let view = &mut app.replay;
        let (machine, clock) = (view.machine, view.moment.clock);
        view.viewport.reveal(&layout, Slot::new(machine, clock, clock));
    }
}

pub struct ReplayPane;

impl Pane for ReplayPane {
    fn title(&self) -> &'static str {
        "Replay"
    }

    fn commands(&self) -> &'static [Command] {
        keys::COMMANDS
    }

    fn draw(&self, app: &App, area: Rect, buffer: &mut Buffer) {
        draw::view(app, area, buffer);
    }

    fn refresh(&self, app: &mut App) {
        let (setup, times) = (app.replay.setup.clone(), app.replay.times(app));
        let source = match setup.source(app) {
            Ok(source) => source,
            Err(excuse) => {
                let view = &mut app.replay;
                (view.film, view.request, view.worker, view.excuse) = (None, None, None, excuse);
                return;
            }
        };
        let (revision, replication) = (app.workspace.revision(), app.replay.replication);
        let request = Request { revision, setup: setup.clone(), times, replication };
        if app.replay.request.as_ref() == Some(&request) {
            return;
        }
        let conditions = Conditions { times, review: setup.review.clone(), seed: setup.seed(app) };
        let (shop, method) = (app.shop().clone(), app.planner.method);
        let worker = app.workers.spawn(move |link| {
            let planner = planner(method, link.stop.clone());
            let film = Film::shoot(&shop, (&source, &setup), (&conditions, replication), &planner);
            link.send(move |app| {
                let view = &mut app.replay;
                view.worker = None;
                match film {
                    Ok(film) => view.open(film),
                    Err(halt) => {
                        (view.film, view.excuse) =
                            (None, format!("Under {}, {halt}.", setup.procedure));
                    }
                }
            });
        });
        let view = &mut app.replay;
        (view.request, view.worker) = (Some(request), Some(worker));
        view.excuse = "Running the floor…".to_owned();
    }

    fn leave(&self, app: &mut App) {
        keys::pause(app);
        if app.replay.worker.take().is_some() {
            app.replay.request = None;
        }
    }

    fn is_animating(&self, app: &App) -> bool {
        app.replay.is_playing && app.replay.film.is_some()
    }

    fn animate(&self, app: &mut App, elapsed: Duration) {
        let ReplayView { moment, gear, .. } = app.replay;
        let share = elapsed.as_secs_f64() / SECONDS_A_RUN * 2_f64.powi(gear);
        go_to(app, |film| {
            let step = Time::nearest((film.end - film.replay.shop.now()).to_f64() * share);
            film.at(moment.clock + step.max(Time::TICK))
        });
        app.replay.is_playing = !app.replay.is_over();
    }

    fn chart(&self, app: &App) -> Option<Layout> {
        draw::layout(app)
    }

    fn viewport<'a>(&self, app: &'a mut App) -> Option<&'a mut Viewport> {
        Some(&mut app.replay.viewport)
    }

    fn machine(&self, app: &App) -> Option<MachineId> {
        Some(app.replay.machine)
    }

    /// A click goes to the decision that started the nearest bar, or on the axis to that time.
    fn mouse(&self, app: &mut App, event: MouseEvent) {
        let (Some(layout), Some(replay)) = (draw::layout(app), app.replay.replay()) else { return };
        let position = Position::new(event.column, event.row);
        let is_click = matches!(
            event.kind,
            MouseEventKind::Down(MouseButton::Left) | MouseEventKind::Drag(MouseButton::Left)
        );
        if !is_click {
            return app.replay.viewport.wheel(&layout, event);
        }
        let op = layout.op_at(&replay.shop, &replay.outcome, position);
        if layout.area.contains(position) {
            app.replay.is_playing = false;
            let time = layout.scale.time_at(event.column);
            go_to(app, |film| {
                op.map_or_else(|| film.rounded(film.at(time)), |op| film.after_start_of(op))
            });
        }
    }
}
