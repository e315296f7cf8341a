//! Every way to change the document, or how it is planned.

use super::Desk;
use super::planner::Remarks;
use crate::plan::{Method, NamedPlan, Origin, Plan, Scenario};
use crate::shop::{Invalid, OpId, Value};
use crate::workspace::Snapshot;

pub enum Change {
    Edit(String),
    TakePlan {
        lines: Vec<String>,
        plan: Plan,
        origin: Origin,
    },
    /// Moves the first just past the second on their machine.
    MovePast(OpId, OpId),
    /// Another state of the scenario as one step, with what undo calls it.
    Replace(String, Box<Scenario>),
    Undo,
    Redo,

    KeepCurrent(String),
    /// What undo calls it, and the plans.
    Keep(&'static str, Vec<NamedPlan>),
    /// Of a kept plan, by its index.
    Restore(usize),
    Forget(usize),
    Issue(NamedPlan),
    Prove(Value),
    /// This state of the document has been written to its file, under this name.
    Saved(Box<Snapshot>, String),

    Replan(Method),
    /// Re-plans with it, now and from now on.
    ChooseMethod(Method),
    Tidy,
    StopSearch,
    ToggleAutomatic,
}

impl Desk {
    pub fn apply(&mut self, change: Change) -> Result<(), Invalid> {
        match change {
            Change::Edit(line) => self.edit(&line)?,
            Change::TakePlan { lines, plan, origin } => {
                self.workspace.edit_with_plan(&lines, plan, origin)?;
                self.report();
            }
            Change::MovePast(op, other) => {
                self.workspace.move_past(op, other)?;
                self.after_edit();
            }
            Change::Replace(label, scenario) => {
                self.workspace.replace(&label, *scenario);
                self.after_edit();
            }
            Change::Undo => self.undo(),
            Change::Redo => self.redo(),

            Change::KeepCurrent(name) => self.workspace.keep_current(&name)?,
            Change::Keep(label, plans) => self.workspace.keep(label, plans),
            Change::Restore(index) => self.restore(index),
            Change::Forget(index) => self.workspace.forget(index),
            Change::Issue(plan) => self.workspace.issue(&plan),
            Change::Prove(bound) => self.workspace.prove(bound),
            Change::Saved(written, name) => {
                self.workspace.mark_written(&written, &name);
                self.planner.after_save();
            }

            Change::Replan(method) => self.replan(method),
            Change::ChooseMethod(method) => {
                self.planner.method = method;
                self.replan(method);
            }
            Change::Tidy => self.tidy(),
            Change::StopSearch => self.planner.finish(),
            Change::ToggleAutomatic => self.toggle_automatic(),
        }
        self.follow_selection();
        Ok(())
    }

    /// A job that the line adds is selected.
    fn edit(&mut self, line: &str) -> Result<(), Invalid> {
        let next_job = self.shop().jobs().next_key();
        let texts = self.workspace.edit(&[line])?;
        self.planner.remarks = Remarks { texts, shop_revision: self.workspace.shop_revision() };
        self.follow_selection();
        if let Some(added) = self.shop().jobs().get(next_job) {
            self.selected = Some(added.ops.start);
        }
        self.after_edit();
        Ok(())
    }

    fn undo(&mut self) {
        self.planner.cancel();
        match self.workspace.undo() {
            Some(label) => self.say(format!("Undid: {label}")),
            None => self.say("Nothing to undo"),
        }
    }

    fn redo(&mut self) {
        self.planner.cancel();
        match self.workspace.redo() {
            Some(label) => self.say(format!("Redid: {label}")),
            None => self.say("Nothing to redo"),
        }
    }

    fn restore(&mut self, index: usize) {
        self.workspace.restore(index);
        if self.workspace.trouble().is_some() { self.after_edit() } else { self.report() }
    }

    fn toggle_automatic(&mut self) {
        self.planner.is_automatic = !self.planner.is_automatic;
        if self.planner.is_automatic {
            self.say("Each edit is now followed by a re-plan");
        } else {
            self.say(format!("Edits now leave the plan alone; {} re-plans", self.key_of("replan")));
        }
    }
}
