//! What all views share: the document, the selection, the planning behind them, and the screen.
//!
//! A view only reads the desk. It asks for a [`Change`] by an action.

mod change;
mod planner;
mod prover;

use std::mem;
use std::sync::Arc;
use std::sync::mpsc::Sender;
use std::time::Duration;

pub use change::Change;
use planner::Planner;
use prover::Prover;
use ratatui::layout::Rect;

use super::keys::Keymap;
use super::theme::Theme;
use super::view::View;
use super::worker::{Message, Worker, Workers};
use crate::plan::{Method, Scenario};
use crate::shop::{JobId, MachineId, OpId, Shop};
use crate::words::printable;
use crate::workspace::{Derived, Workspace};

/// Up to this many operations, the lists and float take about two milliseconds.
const QUICK_TO_DERIVE: usize = 2_000;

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

pub struct Desk {
    pub settings: Settings,
    pub workspace: Workspace,
    pub workers: Workers,
    pub planner: Planner,
    pub prover: Prover,
    pub view: View,
    /// Always an operation of the workspace's shop.
    pub selected: Option<OpId>,
    /// The shop whose numbers `selected` is in.
    selected_in: Arc<Shop>,
    /// The user's own document and view, while a lesson's are on show.
    set_aside: Option<(Workspace, View)>,
    /// The revision that what follows from the plan is being worked out for.
    deriving: Option<(u64, Worker)>,
    pub status: Option<Status>,
    pub screen: Rect,
    /// The area of the view on show.
    pub body: Rect,
}

impl Desk {
    /// Starts on an empty shop.
    pub fn new(settings: Settings, screen: Rect, messages: Sender<Message>) -> Self {
        let workspace = Workspace::new(Scenario::default());
        Self {
            settings,
            selected_in: workspace.shop().clone(),
            workspace,
            workers: Workers::new(messages),
            planner: Planner::default(),
            prover: Prover::default(),
            view: View::default(),
            selected: None,
            set_aside: None,
            deriving: None,
            status: None,
            screen,
            body: screen,
        }
    }

    pub fn shop(&self) -> &Arc<Shop> {
        self.workspace.shop()
    }

    pub fn derived(&self) -> &Derived {
        self.workspace.derived()
    }

    pub fn theme(&self) -> Theme {
        self.settings.theme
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
        self.settings.keymap.key_names(name).swap_remove(0)
    }

    /// Whether the document on show is a lesson's.
    pub fn is_lent(&self) -> bool {
        self.set_aside.is_some()
    }

    pub fn say(&mut self, text: impl ToString) {
        self.status = Some(Status { text: printable(&text.to_string()), is_error: false });
    }

    pub fn complain(&mut self, text: impl ToString) {
        self.status = Some(Status { text: printable(&text.to_string()), is_error: true });
    }

    pub fn open(&mut self, workspace: Workspace, method: Method) {
        self.swap_workspace(workspace);
        self.plan_opened(method);
    }

    pub fn lend(&mut self, workspace: Workspace) {
        let before = self.swap_workspace(workspace);
        self.set_aside.get_or_insert((before, self.view));
    }

    /// Returns the view that the user's document was in, if it had been set aside.
    pub fn end_loan(&mut self) -> Option<View> {
        let (workspace, view) = self.set_aside.take()?;
        self.swap_workspace(workspace);
        // The loan may have begun before the shop had its plan.
        if self.workspace.good_plan().is_none() {
            self.plan_opened(self.planner.method);
        }
        Some(view)
    }

    fn swap_workspace(&mut self, workspace: Workspace) -> Workspace {
        self.planner.cancel();
        self.selected = None;
        self.selected_in = workspace.shop().clone();
        mem::replace(&mut self.workspace, workspace)
    }

    /// Drops what the workspace has moved on from, and starts on what follows from it.
    pub fn catch_up(&mut self) {
        self.follow_selection();
        self.drop_outdated_search();
        self.drop_outdated_proof();
        self.derive();
    }

    /// Whether drawing can ask for the lists and for float without holding up a frame.
    pub fn is_derived(&self) -> bool {
        self.shop().ops().len() <= QUICK_TO_DERIVE || self.derived().has_float()
    }

    /// After an edit or an undo, no search has brought what follows from the plan.
    fn derive(&mut self) {
        let revision = self.workspace.revision();
        let is_asked_for = self.deriving.as_ref().is_some_and(|(asked, _)| *asked == revision);
        if self.is_derived() || is_asked_for {
            return;
        }
        let shop = self.shop().clone();
        let plan = self.workspace.plan().clone();
        let worker = self.workers.spawn(|link| {
            let derived = Derived::in_advance(shop, plan);
            link.change_desk(|desk| desk.workspace.adopt(derived));
        });
        self.deriving = Some((revision, worker));
    }

    /// Keeps the selection on the same operation when the shop's numbers change.
    fn follow_selection(&mut self) {
        let shop = self.shop().clone();
        if !Arc::ptr_eq(&shop, &self.selected_in) {
            self.selected = self.selected.and_then(|op| shop.counterpart(&self.selected_in, op));
            self.selected_in = shop;
        }
    }
}
