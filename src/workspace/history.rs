//! How much undo remembers.

use std::sync::Arc;

use super::state::State;

/// A quarter of a 2 GB machine. It holds about 30 changes of a time at 100,000 operations.
pub(super) const MOST_BYTES: usize = 512 << 20;
/// Every step weighs all the earlier ones, and this many take less than a millisecond.
const MOST_STEPS: usize = 10_000;

/// How many of the oldest states must go for the rest to fit. The newest always stays.
pub(super) fn excess(past: &[State], present: &State, most_bytes: usize) -> usize {
    let mut later = present;
    let mut bytes = 0;
    let mut kept = 0;
    for state in past.iter().rev().take(MOST_STEPS) {
        bytes += bytes_apart(state, later);
        if bytes > most_bytes && kept > 0 {
            break;
        }
        kept += 1;
        later = state;
    }
    past.len() - kept
}

/// An estimate of what a state holds that the one after it does not share.
fn bytes_apart(state: &State, later: &State) -> usize {
    let plan = state.plan.bytes();
    let dropped_plans = state.plans.len().saturating_sub(later.plans.len());
    let pairs = state.plans.iter().zip(&later.plans);
    let replaced_plans = pairs.filter(|(old, new)| !Arc::ptr_eq(&old.jobs, &new.jobs)).count();
    // The plan always counts, since the re-plan that will replace it may be still to come.
    state.shop.bytes_apart_from(&later.shop) + plan * (1 + dropped_plans + replaced_plans)
}
