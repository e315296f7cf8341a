//! All of the workbench's state, and where each event goes.

use std::mem;
use std::sync::Arc;
use std::sync::mpsc::Sender;
use std::time::Duration;

use crossterm::event::{Event, KeyEventKind, MouseButton, MouseEvent, MouseEventKind};
use ratatui::layout::{Position, Rect};

use super::chart::navigation;
use super::dialog::{Dialog, Flow};
use super::keys::{Key, Keymap};
use super::pane::View;
use super::planner::Planner;
use super::theme::Theme;
use super::worker::{Message, Workers};
use super::{
    changes, commands, compare, file, frame, hsp, import, lessons, plan, planner, prover, replay,
    risk, why,
};
use crate::files::{Opened, Origin};
use crate::plan::Scenario;
use crate::shop::{JobId, MachineId, OpId, Shop};
use crate::solve::Method;
use crate::words::printable;
use crate::workspace::Workspace;
use crate::workspace::disk::Home;

/// What stays the same for a whole run.
#[derive(Clone, Debug)]
pub struct Settings {
    pub theme: Theme,
    pub ascii: bool,
    pub keymap: Keymap,
    pub seed: u64,
    /// 0 is one for each core.
    pub threads: usize,
    /// How long proving goes on after a plan has settled.
    pub proof_time: Duration,
}

/// The line above the footer. It lasts until the next key.
#[derive(Clone, Debug, PartialEq)]
pub struct Status {
    pub text: String,
    pub is_error: bool,
}

pub struct App {
    pub settings: Settings,
    pub workspace: Workspace,
    pub file: file::File,
    pub import: import::Import,
    pub workers: Workers,
    pub planner: Planner,
    pub prover: prover::Prover,
    pub view: View,
    /// Shared by all views. Always an operation of the workspace's shop.
    pub selected: Option<OpId>,
    /// The shop whose numbers `selected` is in.
    selected_in: Arc<Shop>,
    pub plan: plan::PlanView,
    pub hsp: hsp::HspView,
    pub replay: replay::ReplayView,
    pub risk: risk::RiskView,
    pub compare: compare::CompareView,
    pub changes: changes::ChangesView,
    pub why: why::WhyView,
    pub lessons: lessons::Lessons,
    /// The last is on top and gets the keys.
    pub dialogs: Vec<Box<dyn Dialog>>,
    /// Lines typed after `:`, oldest first.
    pub history: Vec<String>,
    pub status: Option<Status>,
    pub screen: Rect,
    pub wants_suspend: bool,
    pub is_done: bool,
}

impl App {
    /// Starts on an empty shop.
    pub fn new(settings: Settings, screen: Rect, messages: Sender<Message>) -> Self {
        let workspace = Workspace::new(Scenario::default());
        Self {
            settings,
            selected_in: workspace.shop().clone(),
            workspace,
            file: file::File::default(),
            import: Default::default(),
            workers: Workers::new(messages),
            planner: Planner::default(),
            prover: Default::default(),
            view: View::default(),
            selected: None,
            plan: Default::default(),
            hsp: Default::default(),
            replay: Default::default(),
            risk: Default::default(),
            compare: Default::default(),
            changes: Default::default(),
            why: Default::default(),
            lessons: Default::default(),
            dialogs: Vec::new(),
            history: Vec::new(),
            status: None,
            screen,
            wants_suspend: false,
            is_done: false,
        }
    }

    pub fn shop(&self) -> &Arc<Shop> {
        self.workspace.shop()
    }

    pub fn theme(&self) -> Theme {
        self.settings.theme
    }

    /// The area of the view on show.
    pub fn body(&self) -> Rect {
        frame::Areas::of(self).body
    }

    pub fn selected_job(&self) -> Option<JobId> {
        self.selected.map(|op| self.shop().op(op).job)
    }

    /// Where the plan has the selected operation.
    pub fn selected_machine(&self) -> Option<MachineId> {
        self.selected.map(|op| self.workspace.plan().machine(self.shop(), op))
    }

    /// The first key of a command, for sentences that name it.
    pub fn key_of(&self, name: &str) -> String {
        let command = commands::all().find(|command| command.name == name);
        let key = command.and_then(|command| self.settings.keymap.keys(command).first().copied());
        key.map_or_else(|| format!(":{name}"), |key| key.to_string())
    }

    pub fn say(&mut self, text: impl ToString) {
        self.status = Some(Status { text: printable(&text.to_string()), is_error: false });
    }

    pub fn complain(&mut self, text: impl ToString) {
        self.status = Some(Status { text: printable(&text.to_string()), is_error: true });
    }

    pub fn show(&mut self, view: View) {
        if view != self.view {
            self.view.pane().leave(self);
            self.view = view;
        }
    }

    pub fn ask(&mut self, dialog: impl Dialog + 'static) {
        self.dialogs.push(Box::new(dialog));
    }

    /// Makes a shop the open document, and plans it.
    pub fn open(&mut self, opened: Opened) {
        self.file.home = Home::of(&opened);
        self.swap_workspace(Workspace::new(opened.scenario));
        // The paper's example is there to show the paper's method.
        let is_paper = opened.origin == Origin::BuiltIn("paper".to_owned());
        planner::open(self, if is_paper { Method::Hsp } else { Method::Best });
    }

    /// Shows another workspace in fresh views, without planning it, and returns the one before.
    pub fn swap_workspace(&mut self, workspace: Workspace) -> Workspace {
        self.planner.cancel();
        (self.plan, self.hsp, self.replay, self.risk, self.compare, self.why) = Default::default();
        self.changes = Default::default();
        (self.selected, self.selected_in) = (None, workspace.shop().clone());
        mem::replace(&mut self.workspace, workspace)
    }

    pub fn handle(&mut self, event: Event) {
        match event {
            Event::Resize(width, height) => self.screen = Rect::new(0, 0, width, height),
            // Windows reports releases too.
            Event::Key(key) if key.kind == KeyEventKind::Release => {}
            Event::Key(key) if self.is_asking() => {
                self.pass_to_dialog(&Event::Key(Key::from(key).into()));
            }
            _ if self.is_asking() => self.pass_to_dialog(&event),
            Event::Key(key) if lessons::begins_answer(self, key.into()) => {
                lessons::ask(self);
                self.pass_to_dialog(&event);
            }
            Event::Key(key) => {
                self.status = None;
                let command = self.settings.keymap.find(commands::available(self), key.into());
                if let Some(command) = command {
                    (command.run)(self);
                }
            }
            Event::Mouse(mouse) => self.handle_mouse(mouse),
            _ => {}
        }
        self.refresh();
    }

    fn handle_mouse(&mut self, mouse: MouseEvent) {
        if mouse.kind == MouseEventKind::Down(MouseButton::Left) {
            let position = Position::new(mouse.column, mouse.row);
            if let Some(view) = frame::tab_at(self, position) {
                return self.show(view);
            }
            if frame::are_warnings_at(self, position) {
                return import::review(self);
            }
            if navigation::click_centre(self, position) {
                return;
            }
        }
        self.view.pane().mouse(self, mouse);
    }

    /// Whether a dialog or the mapping screen has the keys.
    pub fn is_asking(&self) -> bool {
        !self.dialogs.is_empty() || self.import.screen.is_some()
    }

    /// Any dialog that this one opens goes on top of it. The mapping screen lies under them all.
    fn pass_to_dialog(&mut self, event: &Event) {
        let Some(mut dialog) = self.dialogs.pop() else { return import::handle(self, event) };
        let place = self.dialogs.len();
        if dialog.handle(self, event) == Flow::Stay {
            self.dialogs.insert(place.min(self.dialogs.len()), dialog);
        }
    }

    pub fn is_animating(&self) -> bool {
        !self.is_asking() && self.view.pane().is_animating(self)
    }

    pub fn animate(&mut self, elapsed: Duration) {
        self.view.pane().animate(self, elapsed);
    }

    /// Brings everything that follows from the workspace up to date.
    pub fn refresh(&mut self) {
        self.follow_selection();
        planner::drop_outdated(self);
        prover::drop_outdated(self);
        let shown = (self.view, self.workspace.revision());
        self.view.pane().refresh(self);
        lessons::refresh(self);
        file::safeguard(self);
        if shown != (self.view, self.workspace.revision()) {
            self.refresh();
        }
    }

    /// Keeps the selection on the same operation when the shop's numbers change.
    pub fn follow_selection(&mut self) {
        let (shop, old) = (self.shop().clone(), &self.selected_in);
        if !Arc::ptr_eq(&shop, old) {
            self.selected = self.selected.and_then(|op| shop.counterpart(old, op));
            self.selected_in = shop;
        }
    }
}
