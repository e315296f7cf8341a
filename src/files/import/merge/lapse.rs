//! Letting go of the constraints that events have made impossible to keep.
//!
//! Constraints that have never admitted a plan are the planner's to sort out, and stay.

use std::cell::Cell;
use std::collections::{BTreeMap, HashSet};

use super::constraints::ImposedAs;
use crate::plan::{Plan, Schedule, Sequences, Timing, check};
use crate::shop::{Constraint, OpId, Problem, Shop, Time};
use crate::solve::proof;

/// Search nodes times operations that the proofs may spend in all. A judgement, not measured.
const EFFORT: usize = 10_000_000;
/// What setting up a proof costs, in nodes. A judgement too.
const NODES_A_PROOF: usize = 20;

/// Lifts those constraints from the shop and returns them. `plan` is today's, in the shop's numbers.
pub fn lapse(old: &Shop, imposed_as: &ImposedAs, plan: &Plan, shop: &mut Shop) -> Vec<Constraint> {
    if shop.constraints().is_empty() {
        return Vec::new();
    }
    let mut lapses = Lapses {
        pasts: [old.clone(), rewound(old)],
        imposed_as,
        plan,
        remaining: shop.clone(),
        lapsed: HashSet::new(),
        nodes: Cell::new(EFFORT / shop.ops().len().max(1)),
    };
    lapses.drop_the_impossible();
    lapses.drop_conflicts();
    let lapsed =
        shop.constraints().iter().copied().filter(|it| lapses.lapsed.contains(it)).collect();
    shop.lift(|constraint| lapses.lapsed.contains(&constraint));
    lapsed
}

/// Finds the constraints that lapse.
struct Lapses<'a> {
    /// The scenario's shop before the merge, and before anything had happened in it.
    pasts: [Shop; 2],
    imposed_as: &'a ImposedAs,
    plan: &'a Plan,
    /// The merged shop with the constraints that are still in question.
    remaining: Shop,
    lapsed: HashSet<Constraint>,
    /// What the proofs may still spend.
    nodes: Cell<usize>,
}

impl Lapses<'_> {
    /// Those that could not be kept even with every machine free. This takes one pass.
    fn drop_the_impossible(&mut self) {
        let impossible = impossible_alone(&self.remaining);
        if impossible.is_empty() {
            return;
        }
        let pasts = self.pasts.each_ref().map(impossible_alone);
        let never_was =
            |it: &Constraint| pasts.iter().all(|past| past.contains(&self.imposed_as[it]));
        self.lapsed.extend(impossible.iter().filter(|it| !never_was(it)));
        self.remaining.lift(|constraint| impossible.contains(&constraint));
    }

    /// One of each set that is proved to conflict.
    fn drop_conflicts(&mut self) {
        while !has_plan_like(&self.remaining, self.plan) {
            let conflict = self.conflict_in(&self.remaining);
            if self.nodes.get() == 0 {
                return self.drop_what_the_plan_breaks();
            }
            let Some(conflict) = conflict else { return };
            let Some(weakest) = weakest(&conflict) else { return };
            if !self.has_always_conflicted(&conflict) {
                self.lapsed.insert(weakest);
            }
            self.remaining.lift(|constraint| constraint == weakest);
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
        if Sequences::of(&Problem::new(&self.remaining), self.plan).is_err() {
            let is_order = |it: Constraint| matches!(it, Constraint::Order(..));
            self.lapsed.extend(self.remaining.constraints().iter().filter(|&&it| is_order(it)));
            self.remaining.lift(is_order);
        }
        let problem = Problem::new(&self.remaining);
        let retimed = Sequences::of(&problem, self.plan).and_then(|it| it.schedule(&problem));
        if let Ok(schedule) = retimed {
            self.lapsed.extend(missed(&self.remaining, &problem, &schedule));
        }
    }
}

/// The shop before anything had happened in it.
fn rewound(shop: &Shop) -> Shop {
    let mut rewound = shop.clone();
    let is_rewound =
        rewound.set_progress(BTreeMap::new()).is_ok() && rewound.set_now(Time::ZERO).is_ok();
    debug_assert!(is_rewound, "no record is left to refuse either");
    rewound
}

/// Whether it can conflict with others. The rest can always be kept, by starting work later.
fn can_fail(constraint: Constraint) -> bool {
    Firmness::of(constraint) < Firmness::Other
}

/// How much a constraint counts, from least to most.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Firmness {
    /// A pin or a `by`, which was set for a day that has since gone otherwise.
    Appointment,
    /// A firm job. Without the constraint it is late, but can still be made.
    Promise,
    /// An order between operations, which may have a technical reason.
    Sequence,
    Other,
    /// Downtime.
    Fact,
}

impl Firmness {
    fn of(constraint: Constraint) -> Self {
        match constraint {
            Constraint::Pin(..) | Constraint::By(..) => Self::Appointment,
            Constraint::Firm(_) => Self::Promise,
            Constraint::Order(..) => Self::Sequence,
            Constraint::Down(..) => Self::Fact,
            _ => Self::Other,
        }
    }
}

/// The one that lapses: the least firm, and of appointments the earliest.
fn weakest(conflict: &[Constraint]) -> Option<Constraint> {
    let appointed = |constraint| match constraint {
        Constraint::Pin(_, time) | Constraint::By(_, time) => Some(time),
        _ => None,
    };
    conflict.iter().copied().min_by_key(|&it| (Firmness::of(it), appointed(it)))
}

/// Whether the plan's sequences, with new times, satisfy the shop.
fn has_plan_like(shop: &Shop, plan: &Plan) -> bool {
    let problem = Problem::new(shop);
    let retimed = Sequences::of(&problem, plan).and_then(|it| it.plan(shop, &problem));
    retimed.is_ok_and(|plan| check(shop, &plan).is_ok())
}

/// The constraints that are missed even if no operation ever queues.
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
