//! What a view, a dialog or a worker asks the main loop to do.

use std::any::{Any, TypeId};

use super::desk::{Change, Desk};
use super::dialog::Dialog;
use super::view::View;
use crate::plan::{Method, Origin, Plan};
use crate::shop::OpId;
use crate::workspace::Workspace;

#[must_use = "nothing happens until the main loop is given the action"]
#[derive(Default)]
pub enum Action {
    #[default]
    None,
    Say(String),
    ClearStatus,
    /// Fails, for a reason that is shown in the prompt that asked, or else on the status line.
    Refuse(String),
    Select(Option<OpId>),
    Show(View),
    Ask(Box<dyn Dialog>),
    /// Asks only if nothing else is being asked, and no lesson is running.
    Offer(Box<dyn Dialog>),
    /// A change to the document or to how it is planned. It may be refused.
    Change(Change),
    /// Makes this the document, in fresh views, and plans it by the method if it has no plan.
    Open(Box<Workspace>, Method),
    /// Shows this in fresh views, and sets the user's own document aside.
    Lend(Box<Workspace>),
    /// Brings that document back.
    EndLoan,
    /// Opens the `:` line.
    AskForLine,
    /// An edit line, or the name of a command.
    RunLine(String),
    Update(Update),
    /// Each of them, until one fails.
    InTurn(Vec<Action>),
    /// What to do about it if the action fails.
    OrElse(Box<Action>, Box<dyn FnOnce(String) -> Action>),
    Suspend,
    Quit,
}

/// A way back to a view's own state, for a dialog or a worker that answers later.
pub struct Update {
    pub owner: TypeId,
    pub change: Box<ChangeOfState>,
}

type ChangeOfState = dyn FnOnce(&mut dyn Any, &Desk) -> Action;

impl Action {
    pub fn say(text: impl ToString) -> Self {
        Self::Say(text.to_string())
    }

    pub fn refuse(why: impl ToString) -> Self {
        Self::Refuse(why.to_string())
    }

    pub fn select(op: OpId) -> Self {
        Self::Select(Some(op))
    }

    /// Leaves the selection alone if there is no operation.
    pub fn select_if_any(op: Option<OpId>) -> Self {
        op.map_or(Self::None, Self::select)
    }

    pub fn ask(dialog: impl Dialog + 'static) -> Self {
        Self::Ask(Box::new(dialog))
    }

    /// Applies an edit line, and re-plans if that is switched on.
    pub fn edit(line: impl Into<String>) -> Self {
        Change::Edit(line.into()).into()
    }

    /// Applies edit lines, if any, with exactly this plan of the edited shop, as one step of undo.
    pub fn take_plan(lines: Vec<String>, plan: Plan, origin: Origin) -> Self {
        Change::TakePlan { lines, plan, origin }.into()
    }

    /// Runs with the state of its owner, and with the desk as earlier actions have left it.
    pub fn update<Owner: Any>(change: impl FnOnce(&mut Owner, &Desk) -> Self + 'static) -> Self {
        let change = |state: &mut dyn Any, desk: &Desk| match state.downcast_mut() {
            Some(state) => change(state, desk),
            None => Self::None,
        };
        Self::Update(Update { owner: TypeId::of::<Owner>(), change: Box::new(change) })
    }

    /// An update that asks for nothing more.
    pub fn set<Owner: Any>(change: impl FnOnce(&mut Owner) + 'static) -> Self {
        Self::update(|state, _| {
            change(state);
            Self::None
        })
    }

    pub fn then(self, next: impl Into<Self>) -> Self {
        Self::InTurn(vec![self, next.into()])
    }

    pub fn or_else(self, recover: impl FnOnce(String) -> Self + 'static) -> Self {
        Self::OrElse(Box::new(self), Box::new(recover))
    }
}

impl From<Change> for Action {
    fn from(change: Change) -> Self {
        Self::Change(change)
    }
}
