//! The HSP view: the algorithm one step at a time, with room to step in.

mod cache;
mod commands;
mod draw;
mod jobs;
mod scene;
mod side;
mod step_in;
mod table;
#[cfg(test)]
mod tests;
mod windows;

use std::cell::Cell;
use std::sync::Arc;
use std::time::{Duration, Instant};

use cache::Cache;
use crossterm::event::MouseEvent;
use ratatui::buffer::Buffer;
use scene::Scene;

use super::action::Action;
use super::chart::{Layout, Viewport};
use super::command::{Command, HasCommands};
use super::desk::Desk;
use super::pane::{FRAME, Headline, Pane};
use super::widgets;
use super::worker::Worker;
use crate::plan::{Cycle, Plan};
use crate::shop::{MachineId, Objective, OpId, Shop, Time};
use crate::solve::hsp::{Column, Run};
use crate::study::lesson::Panel;

/// Steps a second while the run plays.
const SPEEDS: [u32; 8] = [1, 2, 4, 8, 16, 64, 512, 4096];
const USUAL_SPEED: usize = 2;
/// The most that stepping may delay a frame: half of the 16 ms in which a key is to be answered.
const SLICE: Duration = Duration::from_millis(8);
/// Steps times tasks that are done without a look at the clock, so that a small shop's strides
/// never take two frames.
const UNTIMED_WORK: usize = 20_000;
/// A shop with more operations than this gets its SLACK plan in the background.
const QUICK_TO_START: usize = 2_000;

#[derive(Default)]
enum State {
    #[default]
    Unseen,
    Starting {
        _worker: Worker,
    },
    Cycle(Cycle),
    Ready(Box<Run>, Box<Cache>),
}

/// Figures that a lesson is asking for, and that the view so leaves out.
pub struct Concealed {
    pub op: OpId,
    pub columns: Vec<Column>,
}

pub struct HspView {
    state: State,
    /// The shop that the state is for.
    shop_revision: u64,
    /// The plan whose machines the run keeps.
    plan: Arc<Plan>,
    viewport: Viewport,
    /// While the run plays, the part of a step that time has already paid for.
    playing: Option<f64>,
    speed: usize,
    /// Whether the user has selected an operation since the last step. If not, the step does.
    has_picked: bool,
    /// The panel that the user asked for, in place of the one that suits the step.
    panel: Option<Panel>,
    concealed: Option<Concealed>,
}

impl Default for HspView {
    fn default() -> Self {
        Self {
            state: State::Unseen,
            shop_revision: 0,
            plan: Arc::default(),
            viewport: Viewport::default(),
            playing: None,
            speed: USUAL_SPEED,
            has_picked: false,
            panel: None,
            concealed: None,
        }
    }
}

impl HspView {
    pub fn run(&self) -> Option<&Run> {
        if let State::Ready(run, _) = &self.state { Some(run) } else { None }
    }

    /// For changing the step, so the selection follows it again.
    fn run_mut(&mut self) -> Option<&mut Run> {
        self.has_picked = false;
        if let State::Ready(run, _) = &mut self.state { Some(run) } else { None }
    }

    fn is_busy(&self) -> bool {
        self.run().is_some_and(Run::is_busy)
    }

    fn receive(&mut self, run: Result<Run, Cycle>) {
        self.state = run.map_or_else(State::Cycle, |run| {
            let cache = Cache::of(&run);
            State::Ready(Box::new(run), Box::new(cache))
        });
    }

    /// Follows every change of step.
    fn catch_up(&mut self) {
        if let State::Ready(run, cache) = &mut self.state {
            cache.follow(run);
        }
    }

    /// Goes on with the run's errand for one slice of time.
    fn work(&mut self) {
        let Some(run) = self.run_mut() else { return };
        let is_over = slice(run);
        run.work(&is_over);
    }

    fn play(&mut self, elapsed: Duration) {
        let Some(paid) = self.playing else { return };
        let owed = paid + elapsed.as_secs_f64() * f64::from(SPEEDS[self.speed]);
        self.playing = Some(owed.fract());
        if owed < 1.0 {
            return;
        }
        let Some(run) = self.run_mut() else { return };
        let is_over = slice(run);
        for _ in 0..owed as usize {
            if is_over() {
                break;
            }
            run.advance();
        }
        if run.hsp().is_finished() {
            self.playing = None;
        }
    }
}

/// Says after each step whether this frame's time is up.
fn slice(run: &Run) -> impl Fn() -> bool + use<> {
    let began = Instant::now();
    let untimed = Cell::new(UNTIMED_WORK / run.problem().tasks.len().max(1));
    move || {
        let left = untimed.get();
        untimed.set(left.saturating_sub(1));
        left == 0 && began.elapsed() > SLICE
    }
}

/// Shows a run of the workspace's shop, and the selection if there is one.
pub fn show(run: Run, panel: Option<Panel>, concealed: Option<Concealed>) -> Action {
    Action::update(move |view: &mut HspView, desk| {
        *view = HspView {
            shop_revision: desk.workspace.shop_revision(),
            plan: desk.workspace.plan().clone(),
            has_picked: desk.selected.is_some(),
            panel,
            concealed,
            ..HspView::default()
        };
        view.receive(Ok(run));
        Action::None
    })
}

/// Whether the state is for the workspace's shop, and for the machines that its plan has chosen.
fn is_current(view: &HspView, desk: &Desk) -> bool {
    let shop = desk.shop();
    let plan = desk.workspace.plan();
    let is_kept = |op| plan.machine(shop, op) == view.plan.machine(shop, op);
    !matches!(view.state, State::Unseen)
        && view.shop_revision == desk.workspace.shop_revision()
        && (Arc::ptr_eq(plan, &view.plan) || shop.ops().keys().all(is_kept))
}

/// Starts a run, unless there is a current one.
fn prepare(view: &mut HspView, desk: &Desk) {
    let plan = desk.workspace.plan().clone();
    if is_current(view, desk) {
        view.plan = plan;
        return;
    }
    *view = HspView {
        shop_revision: desk.workspace.shop_revision(),
        plan: plan.clone(),
        speed: view.speed,
        viewport: view.viewport.renewed(),
        ..HspView::default()
    };
    let shop = Shop::clone(desk.shop());
    if shop.ops().len() <= QUICK_TO_START {
        return view.receive(Run::on_machines_of(&shop, &plan));
    }
    let worker = desk.workers.spawn(move |link| {
        let run = Run::on_machines_of(&shop, &plan);
        link.set(move |view: &mut HspView| view.receive(run));
    });
    view.state = State::Starting { _worker: worker };
}

/// Scrolls the chart to the operation in focus.
fn reveal(view: &mut HspView, desk: &Desk) -> Action {
    view.catch_up();
    if let Some(scene) = Scene::of(view, desk)
        && let Some(task) = scene.focus
    {
        let slot = scene.slot(task);
        let layout = scene.layout;
        view.viewport.reveal(&layout, slot);
    }
    Action::None
}

impl HasCommands for HspView {
    const COMMANDS: &'static [Command<Self>] = commands::COMMANDS;
}

impl Pane for HspView {
    fn draw(&self, desk: &Desk, buffer: &mut Buffer) {
        let why_not = match (Scene::of(self, desk), &self.state) {
            (Some(scene), _) => return draw::all(&scene, buffer),
            (None, State::Ready(..)) => "There is no work for HSP to schedule.".to_owned(),
            (None, State::Cycle(cycle)) => format!(
                "HSP cannot start, because the orders make a cycle: {}.",
                cycle.describe(desk.shop())
            ),
            (None, _) => "Making the SLACK plan that HSP starts from…".to_owned(),
        };
        widgets::paragraph(buffer, widgets::panel_content(desk.body), why_not);
    }

    fn refresh(&mut self, desk: &Desk) -> Action {
        prepare(self, desk);
        self.catch_up();
        Action::None
    }

    /// The view's chart and its sentences are about the run's plans, and so is this.
    fn headline(&self, _: &Desk) -> Option<Headline> {
        let run = self.run().filter(|run| !run.problem().tasks.is_empty())?;
        let tightening = &run.hsp().tightening;
        let Some(best) = tightening.value() else {
            let forms =
                ["no plan yet", "HSP: no plan yet", "HSP has no plan yet"].map(String::from);
            return Some(Headline { forms, is_late: true });
        };
        let is_makespan = run.problem().objective == Objective::Makespan;
        let measure = if is_makespan { "makespan" } else { "max tardiness" };
        let [value, bound] = [best, tightening.bound].map(|time| run.shop().length(time));
        let forms = [
            format!("HSP's best {value}"),
            format!("HSP's best: {measure} {value}"),
            format!("HSP's best: {measure} {value}, bound {bound}"),
        ];
        Some(Headline { forms, is_late: !is_makespan && best > Time::ZERO })
    }

    fn leave(&mut self, desk: &Desk) -> Action {
        commands::halt(self, desk)
    }

    fn next_frame(&self) -> Option<Duration> {
        if self.is_busy() {
            return Some(Duration::ZERO);
        }
        self.playing.and(Some(FRAME))
    }

    fn animate(&mut self, desk: &Desk, elapsed: Duration) -> Action {
        if self.is_busy() {
            self.work();
        } else {
            self.play(elapsed);
        }
        reveal(self, desk)
    }

    fn chart(&self, desk: &Desk) -> Option<Layout> {
        Scene::of(self, desk).map(|scene| scene.layout)
    }

    fn viewport(&mut self) -> Option<&mut Viewport> {
        Some(&mut self.viewport)
    }

    fn machine(&self, desk: &Desk) -> Option<MachineId> {
        Scene::of(self, desk).map(|scene| scene.machine)
    }

    fn mouse(&mut self, desk: &Desk, event: MouseEvent) -> Action {
        let Some(scene) = Scene::of(self, desk) else { return Action::None };
        if !widgets::is_click(event) {
            let layout = scene.layout;
            self.viewport.wheel(&layout, event);
            return Action::None;
        }
        let task = scene.task_at(widgets::pointed_at(event));
        let op = task.map(|task| scene.problem.tasks[task].op);
        self.has_picked |= op.is_some();
        Action::select_if_any(op)
    }
}
