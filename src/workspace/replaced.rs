//! The plans that the one on show has replaced, and what it changes of them.

use std::sync::Arc;

use super::Workspace;
use super::state::DocumentState;
use crate::plan::{
    ChangeCounts, Changes, Measures, NamedPlan, Reference, Revision, issue, issued, superseded,
};
use crate::shop::{Objective, Value};

impl Workspace {
    /// What the last step did to the plan.
    pub fn changes(&self) -> Option<Changes> {
        let before = self.last_fitting(|_| true)?;
        Some(Changes::between(&before.shop, &before.plan, self.shop(), self.good_plan()?))
    }

    /// What a re-plan keeps to: the issued lists, or else those on show.
    pub fn lists_to_keep(&self) -> Reference {
        self.issued_or(Reference::of(self.shop(), self.plan()))
    }

    /// The same after an edit, which may have made jobs late that were on time.
    pub fn lists_to_keep_after_edit(&self) -> Reference {
        let before = self.last_fitting(|_| true).map(|state| self.reference_to(state));
        self.lists_to_keep().with_promises_of(&before.unwrap_or_default())
    }

    /// What the floor has: the issued lists, or else those from before the last edit to the shop.
    pub fn lists_on_the_floor(&self) -> Reference {
        let before = self.last_fitting(|state| !Arc::ptr_eq(&state.shop, self.shop()));
        self.issued_or(self.reference_to(before.unwrap_or(&self.state)))
    }

    /// What a change list goes from. That is the earlier issue if the plan has just been issued.
    pub fn superseded_lists(&self) -> Reference {
        match superseded(self.plans(), &self.current()) {
            Some(issued) => Reference::of_kept(self.shop(), issued),
            None => self.lists_on_the_floor(),
        }
    }

    /// `None` if no lists have been issued.
    pub fn changes_since_issue(&self) -> Option<ChangeCounts> {
        *self.changes_since_issue.get_or_init(|| {
            let issued = Reference::of_kept(self.shop(), issued(self.plans())?);
            Some(Revision::of(self.shop(), &issued, self.plan()).counts())
        })
    }

    /// Notes that the floor has been given this plan. That is a step, unless it had it already.
    pub fn issue(&mut self, plan: &NamedPlan) {
        let kept = issue(self.plans(), plan);
        if !kept.is_empty() {
            self.keep("issue the lists", kept);
        }
    }

    /// The value before the last step, if that was an edit which allows nothing better. A search
    /// for less would only shuffle work for gains that were there before.
    pub fn value_before_harmless_edit(&self) -> Option<Value> {
        let before = self.history.past().last().filter(|before| before.trouble.is_none())?;
        if self.harmless != self.state.serial {
            return None;
        }
        Some(before.plan.value(&before.shop))
    }

    /// Whether the last step was such an edit, and the plan satisfies it as it is and at no cost.
    pub fn is_undisturbed(&self) -> bool {
        let Some(before) = self.history.past().last() else { return false };
        let tardiness = Measures::of(&before.shop, &before.plan).get(Objective::TotalTardiness);
        self.good_plan().is_some()
            && self.value_before_harmless_edit() == Some(self.value())
            && self.measures().get(Objective::TotalTardiness) == tardiness
    }

    /// The last earlier state that `is_meant` and whose plan fitted its shop. Failing that, the
    /// oldest state, if it has a plan.
    fn last_fitting(&self, is_meant: impl Fn(&DocumentState) -> bool) -> Option<&DocumentState> {
        let fitted =
            self.history.past().iter().rev().find(|it| it.trouble.is_none() && is_meant(it));
        fitted.or(self.history.past().first().filter(|opened| opened.has_plan()))
    }

    /// The issued lists, or else `other`. Either way, the jobs that were on time in `other` count as promised.
    fn issued_or(&self, other: Reference) -> Reference {
        match issued(self.plans()) {
            Some(issued) => Reference::of_kept(self.shop(), issued).with_promises_of(&other),
            None => other,
        }
    }

    fn reference_to(&self, state: &DocumentState) -> Reference {
        Reference::of(&state.shop, &state.plan).carried(&state.shop, self.shop())
    }
}
