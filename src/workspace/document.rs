//! The shop, its plans and their history.

use std::cell::OnceCell;
use std::mem;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use super::Derived;
use super::history::History;
use super::state::{DocumentState, Trouble};
use crate::plan::{ChangeCounts, Measures, NamedPlan, Origin, Plan, Scenario};
use crate::shop::edit::Planned;
use crate::shop::{Edit, Invalid, Shop, Value};
use crate::solve::{NoPlan, Solution};
use crate::words::{count, printable};

/// Where a solver's plan goes in the history.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum UndoStep {
    /// A step of its own.
    New,
    /// Part of the last step, so that one undo takes back an edit and its re-plan.
    Same,
    /// Part of opening the shop, which leaves nothing to save.
    Opening,
}

/// What some edit lines would make of the shop.
pub(super) struct Edited {
    pub shop: Shop,
    label: String,
    /// Whether they might allow a better plan.
    may_help: bool,
    remarks: Vec<String>,
}

pub struct Workspace {
    identity: u64,
    about: String,
    pub(super) state: DocumentState,
    pub(super) history: History,
    derived: Derived,
    pub(super) changes_since_issue: OnceCell<Option<ChangeCounts>>,
    /// The serial of the state that the file holds.
    saved: u64,
    /// The serial of the last state that came from edits which allow nothing better.
    pub(super) harmless: u64,
    revision: u64,
    shop_revision: u64,
}

/// One state of the document, which is cheap to take and can go to another thread.
#[derive(Clone)]
pub struct Snapshot {
    about: String,
    state: DocumentState,
}

impl Snapshot {
    /// What a save writes. A plan that no longer fits is kept, as the next re-plan starts from it.
    pub fn scenario(&self) -> Scenario {
        let state = &self.state;
        Scenario {
            shop: Shop::clone(&state.shop),
            about: self.about.clone(),
            current: if state.has_plan() { Some(state.current()) } else { None },
            plans: state.plans.clone(),
            last_export: state.last_export.clone(),
        }
    }

    pub fn current(&self) -> NamedPlan {
        self.state.current()
    }
}

/// Never the same twice, also across workspaces, so a view cannot take one shop for another.
fn fresh_number() -> u64 {
    static NEXT: AtomicU64 = AtomicU64::new(1);
    NEXT.fetch_add(1, Ordering::Relaxed)
}

impl Workspace {
    pub fn new(Scenario { shop, about, current, plans, last_export }: Scenario) -> Self {
        let serial = fresh_number();
        let plan = current.as_ref().map_or_else(|| Plan::empty(&shop), |kept| kept.plan(&shop));
        let mut state = DocumentState {
            shop: Arc::new(shop),
            plan: Arc::default(),
            origin: current.map_or(Origin::Hand, |kept| kept.origin),
            bound: None,
            trouble: None,
            plans,
            last_export,
            label: String::new(),
            serial,
        };
        state.set_plan(plan);
        Self {
            identity: serial,
            about,
            derived: Derived::new(state.shop.clone(), state.plan.clone()),
            changes_since_issue: OnceCell::new(),
            state,
            history: History::default(),
            saved: serial,
            harmless: 0,
            revision: serial,
            shop_revision: serial,
        }
    }

    pub fn snapshot(&self) -> Snapshot {
        Snapshot { about: self.about.clone(), state: self.state.clone() }
    }

    pub fn scenario(&self) -> Scenario {
        self.snapshot().scenario()
    }

    /// The plan on show, as it would be kept.
    pub fn current(&self) -> NamedPlan {
        self.state.current()
    }

    pub fn about(&self) -> &str {
        &self.about
    }

    pub fn shop(&self) -> &Arc<Shop> {
        &self.state.shop
    }

    /// The plan on show, which may be empty or no longer fit: see [`Workspace::trouble`].
    pub fn plan(&self) -> &Arc<Plan> {
        &self.state.plan
    }

    /// The plan, if it passes the check.
    pub fn good_plan(&self) -> Option<&Arc<Plan>> {
        self.state.trouble.is_none().then_some(&self.state.plan)
    }

    pub fn has_plan(&self) -> bool {
        self.state.has_plan()
    }

    pub fn trouble(&self) -> Option<&Trouble> {
        self.state.trouble.as_ref()
    }

    pub fn origin(&self) -> &Origin {
        &self.state.origin
    }

    pub fn bound(&self) -> Option<Value> {
        self.state.bound
    }

    pub fn plans(&self) -> &[NamedPlan] {
        &self.state.plans
    }

    /// Tells this document from any other.
    pub fn identity(&self) -> u64 {
        self.identity
    }

    /// Changes with the shop, the plan or the named plans.
    pub fn revision(&self) -> u64 {
        self.revision
    }

    /// Changes with the shop alone.
    pub fn shop_revision(&self) -> u64 {
        self.shop_revision
    }

    /// What follows from the shop and the plan on show.
    pub fn derived(&self) -> &Derived {
        &self.derived
    }

    pub fn value(&self) -> Value {
        self.derived.value()
    }

    pub fn measures(&self) -> &Measures {
        self.derived.measures()
    }

    /// Takes what was worked out elsewhere, if it is of the shop and the plan on show.
    pub fn adopt(&mut self, derived: Derived) {
        if derived.is_of(self.shop(), self.plan()) {
            self.derived = derived;
        }
    }

    /// What the last step was.
    pub fn label(&self) -> &str {
        &self.state.label
    }

    /// How many steps have led here, also those that undo has forgotten.
    pub fn steps(&self) -> usize {
        self.history.steps()
    }

    pub fn is_modified(&self) -> bool {
        self.state.serial != self.saved
    }

    pub fn mark_saved(&mut self) {
        self.saved = self.state.serial;
    }

    /// Notes that the file holds this state under this name, whatever has happened since.
    pub fn mark_written(&mut self, written: &Snapshot, name: &str) {
        let is_current = self.state.serial == written.state.serial;
        self.rename(name);
        self.saved = if is_current { self.state.serial } else { written.state.serial };
    }

    /// For a document that holds work which its file does not.
    pub fn mark_modified(&mut self) {
        self.saved = fresh_number();
    }

    /// Applies edit lines as one step. If one is refused, none is applied. Returns what the user
    /// should know of how they were understood.
    pub fn edit<L: AsRef<str>>(&mut self, lines: &[L]) -> Result<Vec<String>, Invalid> {
        let Edited { shop, label, may_help, mut remarks } = self.edited(lines)?;
        let forgotten = self.history.forgotten();
        self.step(label, |state| state.set_shop(shop));
        if self.history.forgotten() > forgotten {
            let kept = count(self.history.past().len(), "step");
            remarks.push(format!("Undo is full, and keeps the last {kept}."));
        }
        if !may_help {
            self.harmless = self.state.serial;
        }
        Ok(remarks)
    }

    /// Applies edit lines, if any, and takes a plan made for the edited shop, as one step.
    /// A plan that fails the check is refused.
    pub fn edit_with_plan<L: AsRef<str>>(
        &mut self,
        lines: &[L],
        plan: Plan,
        origin: Origin,
    ) -> Result<(), Invalid> {
        let Edited { shop, label, .. } = self.edited(lines)?;
        let mut next = self.state.clone();
        if !lines.is_empty() {
            next.set_shop(shop);
        }
        next.set_plan(plan);
        if let Some(trouble) = next.trouble {
            return Err(Invalid::new(trouble.why()));
        }
        let label = if lines.is_empty() { format!("take the {origin} plan") } else { label };
        next.origin = origin;
        self.step(label, |state| *state = next);
        Ok(())
    }

    pub(super) fn edited<L: AsRef<str>>(&self, lines: &[L]) -> Result<Edited, Invalid> {
        let mut shop = Shop::clone(self.shop());
        let mut printed = Vec::new();
        let mut remarks = Vec::new();
        let mut may_help = false;
        for line in lines {
            // Earlier lines may have renumbered the shop, so the plan is consulted by name.
            let machine = |op| {
                let slot = self.plan().slot(self.shop().counterpart(&shop, op)?)?;
                shop.machine_for(op, &self.shop().machine(slot.machine).name)
            };
            let work_before =
                |until| self.plan().carried(self.shop(), &shop).work_before(&shop, until);
            let planned = Planned { machine: &machine, work_before: &work_before };
            let edit = Edit::parse_typed(line.as_ref(), &shop, planned)?;
            printed.push(edit.line(&shop));
            remarks.extend(edit.basis(&shop));
            may_help |= edit.may_help(&shop);
            shop.apply(&edit)?;
        }
        Ok(Edited { shop, label: printed.join("; "), may_help, remarks })
    }

    /// Not a step of its own.
    fn rename(&mut self, name: &str) {
        if self.shop().name != name {
            self.change(|state| name.clone_into(&mut Arc::make_mut(&mut state.shop).name));
        }
    }

    /// Takes another state of the scenario as one step. The plan on show and the last export are
    /// carried over, unless it has its own.
    pub fn replace(&mut self, label: &str, scenario: Scenario) {
        let Scenario { shop, current, plans, last_export, .. } = scenario;
        self.step(label.to_owned(), |state| {
            state.set_shop(shop);
            if let Some(current) = current {
                state.set_plan(current.plan(&state.shop));
            }
            state.plans = plans;
            state.last_export = last_export.or(state.last_export.take());
        });
    }

    /// Takes a solver's plan for the present shop. Says whether that changed the plan.
    pub fn accept(&mut self, solution: Solution, step: UndoStep) -> bool {
        self.prove(solution.bound);
        let origin = solution.method.map_or(self.origin().clone(), Origin::Method);
        if self.good_plan().is_some_and(|plan| **plan == solution.plan) {
            return false;
        }
        let take = |state: &mut DocumentState| {
            state.plan = Arc::new(solution.plan);
            state.origin = origin;
            state.trouble = None;
        };
        let was_saved = !self.is_modified();
        match step {
            UndoStep::New => self.step("re-plan".to_owned(), take),
            UndoStep::Same | UndoStep::Opening => _ = self.change(take),
        }
        if step == UndoStep::Opening && was_saved {
            self.mark_saved();
        }
        true
    }

    /// Notes a lower bound for the present shop.
    pub fn prove(&mut self, bound: Value) {
        self.state.bound = self.state.bound.max(Some(bound));
    }

    /// Notes that a solver came back with nothing. A plan that fits stays good.
    pub fn fail(&mut self, no_plan: NoPlan) {
        if self.state.trouble.is_some() {
            self.state.trouble = Some(no_plan.into());
        }
    }

    /// Keeps plans under their names, in place of any of the same name.
    pub fn keep(&mut self, label: &str, plans: Vec<NamedPlan>) {
        self.step(label.to_owned(), |state| {
            for plan in plans {
                plan.keep_in(&mut state.plans);
            }
        });
    }

    pub fn keep_current(&mut self, name: &str) -> Result<(), Invalid> {
        let name = printable(name.trim());
        if name.is_empty() || name == "current" {
            return Err(Invalid::new("a kept plan needs a name of its own"));
        }
        let plan = self.good_plan().ok_or(Invalid::new("the plan does not fit; re-plan first"))?;
        let kept = NamedPlan::new(&name, self.origin().clone(), self.shop(), plan);
        self.keep(&format!("keep {name}"), vec![kept]);
        Ok(())
    }

    /// Deletes the named plan at this place.
    pub fn forget(&mut self, place: usize) {
        let label = format!("delete the plan {}", self.plans()[place].name);
        self.step(label, |state| _ = state.plans.remove(place));
    }

    /// Makes a named plan the current one, whether or not it still fits.
    pub fn restore(&mut self, place: usize) {
        let kept = self.plans()[place].clone();
        self.step(format!("go back to {}", kept.name), |state| {
            state.set_plan(kept.plan(&state.shop));
            state.origin = kept.origin;
        });
    }

    /// Returns the label of the step that was taken back.
    pub fn undo(&mut self) -> Option<String> {
        let label = self.state.label.clone();
        let earlier = self.history.undo(&self.state)?;
        self.enter(earlier);
        Some(label)
    }

    pub fn redo(&mut self) -> Option<String> {
        let later = self.history.redo(&self.state)?;
        self.enter(later);
        Some(self.state.label.clone())
    }

    /// Makes a change that undo takes back.
    fn step(&mut self, label: String, change: impl FnOnce(&mut DocumentState)) {
        let before = self.change(change);
        self.state.label = label;
        self.history.record(before, &self.state);
    }

    /// Makes a change with no step of its own. Returns the state that was left.
    fn change(&mut self, change: impl FnOnce(&mut DocumentState)) -> DocumentState {
        let mut next = self.state.clone();
        change(&mut next);
        next.serial = fresh_number();
        self.enter(next)
    }

    fn enter(&mut self, state: DocumentState) -> DocumentState {
        self.revision = fresh_number();
        if !Arc::ptr_eq(&state.shop, &self.state.shop) {
            self.shop_revision = self.revision;
        }
        if !self.derived.is_of(&state.shop, &state.plan) {
            self.derived = Derived::new(state.shop.clone(), state.plan.clone());
        }
        self.changes_since_issue.take();
        mem::replace(&mut self.state, state)
    }
}
