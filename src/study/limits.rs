//! How long each search that a study starts may run.
//!
//! The limits are in moves and not in time, so that a seed fixes every answer. Each is a judgement
//! of how long a person will wait; none was tuned by measurement.

use crate::shop::Shop;
use crate::solve::Options;

/// What a search is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SearchFor {
    /// The plan that a replay or a study follows when it is given none.
    FirstPlan,
    /// A page of a lesson.
    Lesson,
    /// One of the many changed shops behind remedies and quotes.
    WhatIf,
    /// One of the plans from which hardening starts.
    Hardening,
    /// New lists, at each review of each replication.
    Review,
}

impl SearchFor {
    /// The default options with its limit, on one thread.
    pub fn options(self, shop: &Shop) -> Options {
        Options { threads: 1, iterations: Some(self.moves(shop)), ..Options::default() }
    }

    fn moves(self, shop: &Shop) -> u64 {
        // A move takes time in proportion to the shop, so a large shop gets fewer.
        let operations = shop.ops().len().max(1) as u64;
        match self {
            Self::FirstPlan => (20_000_000 / operations).clamp(100, 20_000),
            Self::Lesson => 2_000,
            Self::WhatIf => (500_000 / operations).clamp(100, 2_000),
            Self::Hardening => 1_000,
            Self::Review => 500,
        }
    }
}
