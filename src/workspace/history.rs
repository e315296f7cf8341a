//! The states that undo and redo lead to, within a limit on their memory.

use std::sync::Arc;

use super::state::DocumentState;

/// A quarter of a 2 GB machine. It holds about 30 changes of a time at 100,000 operations.
const MOST_BYTES: usize = 512 << 20;
/// Every step weighs all the earlier ones, and this many take less than a millisecond.
const MOST_STEPS: usize = 10_000;

pub(super) struct History {
    /// Oldest first.
    past: Vec<DocumentState>,
    /// The states that undo has left, the nearest last.
    future: Vec<DocumentState>,
    /// How many steps came before the past, and had to be forgotten.
    forgotten: usize,
    most_bytes: usize,
}

impl Default for History {
    fn default() -> Self {
        Self { past: Vec::new(), future: Vec::new(), forgotten: 0, most_bytes: MOST_BYTES }
    }
}

impl History {
    #[cfg(test)]
    pub fn limit_to(&mut self, most_bytes: usize) {
        self.most_bytes = most_bytes;
    }

    pub fn past(&self) -> &[DocumentState] {
        &self.past
    }

    pub fn forgotten(&self) -> usize {
        self.forgotten
    }

    pub fn steps(&self) -> usize {
        self.forgotten + self.past.len()
    }

    /// Notes a step from one state to the next, after which there is nothing to redo.
    pub fn record(&mut self, before: DocumentState, present: &DocumentState) {
        self.past.push(before);
        self.future.clear();
        let excess = self.excess(present);
        self.past.drain(..excess);
        self.forgotten += excess;
    }

    /// Returns the state to go back to.
    pub fn undo(&mut self, present: &DocumentState) -> Option<DocumentState> {
        let earlier = self.past.pop()?;
        self.future.push(present.clone());
        Some(earlier)
    }

    /// Returns the state to go on to.
    pub fn redo(&mut self, present: &DocumentState) -> Option<DocumentState> {
        let later = self.future.pop()?;
        self.past.push(present.clone());
        Some(later)
    }

    /// How many of the oldest states must go for the rest to fit. The newest always stays.
    fn excess(&self, present: &DocumentState) -> usize {
        let mut later = present;
        let mut bytes = 0;
        let mut kept = 0;
        for state in self.past.iter().rev().take(MOST_STEPS) {
            bytes += bytes_apart(state, later);
            if bytes > self.most_bytes && kept > 0 {
                break;
            }
            kept += 1;
            later = state;
        }
        self.past.len() - kept
    }
}

/// An estimate of what a state holds that the one after it does not share.
fn bytes_apart(state: &DocumentState, later: &DocumentState) -> usize {
    let plan = state.plan.bytes();
    let dropped_plans = state.plans.len().saturating_sub(later.plans.len());
    let pairs = state.plans.iter().zip(&later.plans);
    let replaced_plans = pairs.filter(|(old, new)| !Arc::ptr_eq(&old.jobs, &new.jobs)).count();
    // The plan always counts, since the re-plan that will replace it may be still to come.
    state.shop.bytes_apart_from(&later.shop) + plan * (1 + dropped_plans + replaced_plans)
}
