//! Letting go of the constraints that events have made impossible to keep.
//!
//! Constraints that have never admitted a plan are the planner's to sort out, and stay.

use std::cell::Cell;
use std::collections::{BTreeMap, HashSet};

use super::constraints::ImposedAs;
use crate::plan::{Plan, Schedule, Sequences, Timing, check};
use crate::shop::{Constraint, OpId, Problem, Shop, Time};
use crate::solve::proof;

/// Search nodes times operations that the proofs may spend in all.
const EFFORT: usize = 10_000_000;
/// What setting up a proof costs, in nodes.
const NODES_A_PROOF: usize = 20;

/// Lifts them from the shop and returns them. `plan` is today's, in the shop's numbers.
pub fn lapse(old: &Shop, imposed_as: &ImposedAs, plan: &Plan, shop: &mut Shop) -> Vec<Constraint> {
    if shop.constraints().is_empty() {
        return Vec::new();
    }
    let mut search = Search {
        pasts: [old.clone(), rewound(old)],
        imposed_as,
        plan,
        left: shop.clone(),
        lapsed: HashSet::new(),
        nodes: Cell::new(EFFORT / shop.ops().len().max(1)),
    };
    search.drop_the_impossible();
    search.drop_conflicts();
    let lapsed =
        shop.constraints().iter().copied().filter(|it| search.lapsed.contains(it)).collect();
    shop.lift(|constraint| search.lapsed.contains(&constraint));
    lapsed
}

struct Search<'a> {
    /// The scenario's shop before the merge, and before anything had happened in it.
    pasts: [Shop; 2],
    imposed_as: &'a ImposedAs,
    plan: &'a Plan,
    /// The merged shop with the constraints that are still in question.
    left: Shop,
    lapsed: HashSet<Constraint>,
    nodes: Cell<usize>,
}

impl Search<'_> {
    /// Those that could not be kept even with every machine free. This takes one pass.
    fn drop_the_impossible(&mut self) {
        let impossible = impossible_alone(&self.left);
        if impossible.is_empty() {
            return;
        }
        let pasts = self.pasts.each_ref().map(impossible_alone);
        let never_was =
            |it: &Constraint| pasts.iter().all(|past| past.contains(&self.imposed_as[it]));
        self.lapsed.extend(impossible.iter().filter(|it| !never_was(it)));
        self.left.lift(|constraint| impossible.contains(&constraint));
    }

    /// One of each set that is proved to conflict.
    fn drop_conflicts(&mut self) {
        while !has_plan_like(&self.left, self.plan) {
            let conflict = self.conflict_in(&self.left);
            if self.nodes.get() == 0 {
                return self.drop_what_the_plan_breaks();
            }
            let Some(conflict) = conflict else { return };
            let Some(weakest) = conflict.iter().copied().min_by_key(|&it| standing(it)) else {
                return;
            };
            if !self.has_always_conflicted(&conflict) {
                self.lapsed.insert(weakest);
            }
            self.left.lift(|constraint| constraint == weakest);
        }
    }

    fn conflict_in(&self, shop: &Shop) -> Option<Vec<Constraint>> {
        let spend = |nodes| {
            self.nodes.set(self.nodes.get().saturating_sub(nodes));
            self.nodes.get() == 0
        };
        if spend(NODES_A_PROOF) {
            return None;
        }
        proof::conflict(shop, &|| spend(1)).map(|conflict| conflict.constraints)
    }

    fn has_always_conflicted(&self, conflict: &[Constraint]) -> bool {
        let conflict: HashSet<_> = conflict.iter().map(|it| self.imposed_as[it]).collect();
        self.pasts.iter().all(|past| {
            let mut past = past.clone();
            past.lift(|constraint| can_fail(constraint) && !conflict.contains(&constraint));
            self.conflict_in(&past).is_some()
        })
    }

    /// With no effort left for proofs, today's sequences show what can still be kept.
    fn drop_what_the_plan_breaks(&mut self) {
        if Sequences::of(&Problem::new(&self.left), self.plan).is_err() {
            let is_order = |it: Constraint| matches!(it, Constraint::Order(..));
            self.lapsed.extend(self.left.constraints().iter().filter(|&&it| is_order(it)));
            self.left.lift(is_order);
        }
        let problem = Problem::new(&self.left);
        if let Ok(schedule) =
            Sequences::of(&problem, self.plan).and_then(|it| it.schedule(&problem))
        {
            self.lapsed.extend(missed(&self.left, &problem, &schedule));
        }
    }
}

fn rewound(shop: &Shop) -> Shop {
    let mut rewound = shop.clone();
    let is_rewound =
        rewound.set_progress(BTreeMap::new()).is_ok() && rewound.set_now(Time::ZERO).is_ok();
    debug_assert!(is_rewound, "no record is left to refuse either");
    rewound
}

/// Whether waiting long enough may not be a way to keep it.
fn can_fail(constraint: Constraint) -> bool {
    standing(constraint).0 < Standing::Other
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Standing {
    /// A time that was meant for a day that has gone otherwise.
    Appointment,
    /// A job is then late, but can be made.
    Promise,
    /// It may have a technical reason.
    Sequence,
    Other,
    Fact,
}

/// Of a conflict, the lowest lapses.
fn standing(constraint: Constraint) -> (Standing, Time) {
    match constraint {
        Constraint::Pin(_, time) | Constraint::By(_, time) => (Standing::Appointment, time),
        Constraint::Firm(_) => (Standing::Promise, Time::ZERO),
        Constraint::Order(..) => (Standing::Sequence, Time::ZERO),
        Constraint::Down(..) => (Standing::Fact, Time::ZERO),
        _ => (Standing::Other, Time::ZERO),
    }
}

fn has_plan_like(shop: &Shop, plan: &Plan) -> bool {
    let problem = Problem::new(shop);
    let retimed = Sequences::of(&problem, plan).and_then(|it| it.plan(shop, &problem));
    retimed.is_ok_and(|plan| check(shop, &plan).is_ok())
}

fn impossible_alone(shop: &Shop) -> HashSet<Constraint> {
    let mut free = shop.clone();
    free.lift(can_fail);
    let problem = Problem::new(&free);
    let Ok(timing) = Timing::without_queues(&problem) else { return HashSet::new() };
    missed(shop, &problem, &timing.heads()).collect()
}

/// The shop's latest starts and firm goals for which the schedule is too late.
fn missed(shop: &Shop, problem: &Problem, schedule: &Schedule) -> impl Iterator<Item = Constraint> {
    let slot = |op: OpId| problem.task_of(op).map(|task| schedule[task]);
    shop.constraints().iter().copied().filter(move |&constraint| match constraint {
        Constraint::Pin(op, time) | Constraint::By(op, time) => {
            slot(op).is_some_and(|slot| slot.start > time)
        }
        Constraint::Firm(job) => slot(shop.job(job).last_op()).is_some_and(|last| {
            shop.job(job).tardiness(shop.completion(job, last.end)) > Time::ZERO
        }),
        _ => false,
    })
}
