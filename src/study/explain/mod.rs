//! Why a plan is late, what would help, and what date can be promised.
//!
//! A [`Diagnosis`] reads a plan and is immediate. [`investigate`] and [`quote()`] solve changed
//! shops, so they belong in the background; whatever they offer is a [`Proposal`], with a plan that
//! has passed the check.

mod action;
mod assembly;
mod bottleneck;
mod candidates;
mod cause;
mod chain;
mod diagnosis;
mod expediting;
mod lever;
mod lots;
mod observation;
mod proposal;
mod quote;
mod remedies;
mod solver;
mod spent;
#[cfg(test)]
mod tests;
mod thaw;
mod verdict;
mod what_if;
mod wording;

pub use cause::Cause;
pub use chain::{ChainLink, HeldBy};
pub use diagnosis::Diagnosis;
pub use proposal::{Loss, Proposal, ProposalKind, rank};
pub use quote::{Customer, Offer, Quote, quote};
pub use remedies::{Finding, investigate};
pub use solver::WhatIfSolver;
pub use verdict::Verdict;
pub use wording::amount;

pub use super::load::{Loads, Period};
