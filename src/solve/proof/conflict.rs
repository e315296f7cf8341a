//! A small set of constraints that no plan can keep together.
//!
//! A set from which nothing can be spared may still be far larger than another. So the few jobs that
//! look most likely to conflict are tried on their own, before constraints are dropped one by one.

use std::collections::HashSet;

use super::leads::leads;
use super::reason;
use super::refutation::{core, is_impossible, is_plainly_impossible};
use crate::shop::{Constraint, JobId, Problem, Shop};

// Both are judgements, of which no tuning is on record.
/// The solver's conflicts times operations that a proof may take: about a second.
const EFFORT: u64 = 500_000;
/// A set this small is worth a search for each member that might be spared.
const FEW: usize = 12;

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{why}")]
pub struct Conflict {
    /// In the order in which they were imposed. No plan keeps them all.
    pub constraints: Vec<Constraint>,
    /// In the shop's terms: "6.1 pinned at 0 holds E until 22; 7.1 is pinned at 10".
    pub why: String,
}

/// Finds constraints that are proved to conflict. `None` does not prove that a plan exists.
pub fn conflict(shop: &Shop, stop: &dyn Fn() -> bool) -> Option<Conflict> {
    let search = ConflictSearch::new(shop, stop);
    let suspects = search.suspects();
    if !search.clash(&suspects, search.effort) {
        return None;
    }
    Some(search.narrow(suspects))
}

/// The same for a shop that is already proved to have no plan.
pub fn known_conflict(shop: &Shop, stop: &dyn Fn() -> bool) -> Conflict {
    let search = ConflictSearch::new(shop, stop);
    search.narrow(search.suspects())
}

struct ConflictSearch<'a> {
    shop: &'a Shop,
    /// The solver's conflicts for one whole proof.
    effort: u64,
    stop: &'a dyn Fn() -> bool,
}

impl<'a> ConflictSearch<'a> {
    fn new(shop: &'a Shop, stop: &'a dyn Fn() -> bool) -> Self {
        Self { shop, effort: EFFORT / shop.ops().len().max(1) as u64, stop }
    }

    fn suspects(&self) -> Vec<Constraint> {
        self.shop.constraints().iter().copied().filter(restricts).collect()
    }

    fn problem(&self, kept: &[Constraint]) -> Problem {
        Problem::new(&keeping(self.shop, kept))
    }

    fn clash(&self, kept: &[Constraint], effort: u64) -> bool {
        kept.iter().any(can_fail) && is_impossible(&self.problem(kept), effort, self.stop)
    }

    fn clash_plainly(&self, kept: &[Constraint]) -> bool {
        kept.iter().any(can_fail) && is_plainly_impossible(&self.problem(kept))
    }

    /// The suspects conflict. Once stopped, it names those that are left by then.
    fn narrow(&self, mut suspects: Vec<Constraint>) -> Conflict {
        self.follow_leads(&mut suspects);
        let is_plain = self.clash_plainly(&suspects);
        if is_plain {
            self.whittle(&mut suspects, |kept| self.clash_plainly(kept));
        }
        // A search would take long over an overload of many jobs, and leave a worse explanation.
        if !is_plain || suspects.len() <= FEW {
            self.narrow_by_search(&mut suspects);
        }
        let why = reason::why(&keeping(self.shop, &suspects), &suspects);
        Conflict { constraints: suspects, why }
    }

    /// Drops the deadlines of all but the first few jobs that are found to conflict on their own.
    fn follow_leads(&self, suspects: &mut Vec<Constraint>) {
        let limited: HashSet<_> = suspects.iter().filter_map(|it| self.limited_job(it)).collect();
        if limited.len() <= 2 || (self.stop)() {
            return;
        }
        for jobs in leads(&self.problem(suspects), &limited) {
            let is_kept =
                |it: &Constraint| self.limited_job(it).is_none_or(|job| jobs.contains(&job));
            let kept: Vec<_> = suspects.iter().copied().filter(is_kept).collect();
            if (self.stop)() {
                return;
            }
            if self.clash(&kept, self.effort / FEW as u64) {
                *suspects = kept;
                return;
            }
        }
    }

    /// The job to which a constraint gives a deadline.
    fn limited_job(&self, constraint: &Constraint) -> Option<JobId> {
        match *constraint {
            Constraint::Firm(job) => Some(job),
            Constraint::Pin(op, _) | Constraint::By(op, _) => Some(self.shop.op(op).job),
            _ => None,
        }
    }

    /// Drops the deadlines that the solver's proof does without, and then tries without the rest.
    fn narrow_by_search(&self, suspects: &mut Vec<Constraint>) {
        // A pin also holds work back, so it stays even if its deadline has no part.
        let deadline_of = |constraint: &Constraint| match *constraint {
            Constraint::Firm(job) => Some(self.shop.job(job).last_op()),
            Constraint::By(op, _) => Some(op),
            _ => None,
        };
        if suspects.iter().filter_map(deadline_of).count() > 2 && !(self.stop)() {
            let problem = self.problem(suspects);
            if let Some(tasks) = core(&problem, self.effort, self.stop) {
                let used: Vec<_> = tasks.into_iter().map(|task| problem.tasks[task].op).collect();
                suspects.retain(|it| deadline_of(it).is_none_or(|op| used.contains(&op)));
            }
        }
        // Halving makes about two attempts for each suspect.
        let each = self.effort / (2 * suspects.len().clamp(1, FEW)) as u64;
        self.whittle(suspects, |kept| self.clash(kept, each));
    }

    /// Drops ever shorter runs of suspects for as long as the rest still clash. The oldest go first,
    /// so the edit that brought the conflict about is among those that stay.
    fn whittle(&self, suspects: &mut Vec<Constraint>, clash: impl Fn(&[Constraint]) -> bool) {
        let mut run = suspects.len();
        while run > 1 {
            run = run.div_ceil(2);
            let mut at = 0;
            while at < suspects.len() && !(self.stop)() {
                let rest = [&suspects[..at], &suspects[suspects.len().min(at + run)..]].concat();
                if clash(&rest) {
                    *suspects = rest;
                } else {
                    at += run;
                }
            }
        }
    }
}

/// Whether it can have a part in a conflict.
fn restricts(constraint: &Constraint) -> bool {
    can_fail(constraint)
        || matches!(
            constraint,
            Constraint::After(..)
                | Constraint::Down(..)
                | Constraint::Assign(..)
                | Constraint::Forbid(..)
        )
}

/// Whether a plan can break it however long its work waits. Without one of these, a plan exists.
fn can_fail(constraint: &Constraint) -> bool {
    use Constraint::{By, Firm, Freeze, Order, Pin};
    matches!(constraint, Pin(..) | By(..) | Order(..) | Firm(_) | Freeze(_))
}

/// The shop without its other restrictions. Overtime, overlaps and extra shifts stay.
pub(super) fn keeping(shop: &Shop, kept: &[Constraint]) -> Shop {
    let kept: HashSet<_> = kept.iter().collect();
    let mut shop = shop.clone();
    shop.lift(|constraint| restricts(&constraint) && !kept.contains(&constraint));
    shop
}
