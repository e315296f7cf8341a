//! A finished replay, made ready to be shown at any moment.

use std::ops::Range;
use std::sync::Arc;

use typed_index_collections::ti_vec;

use super::setup::{Setup, Source};
use crate::floor::{Conditions, Halt, Planner, Procedure, Replay, replay};
use crate::plan::{Lists, Measures, Plan};
use crate::shop::{Calendar, MachineId, OpId, PerMachine, PerOp, Shop, Time};

/// A moment of a replay. Several decisions can share a time, so the time alone is not enough.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Moment {
    pub clock: Time,
    /// How many decisions have been made.
    pub made: usize,
}

/// Enforced idle time, from the decision at this place.
pub struct Hold {
    pub decision: usize,
    pub machine: MachineId,
    pub span: Range<Time>,
}

pub struct Film {
    pub replay: Replay,
    pub plan_name: String,
    /// The shop's own jobs come before the generated ones.
    pub own_jobs: usize,
    /// The paper's three procedures, this one and, with families, ATCS, on the same times. One that
    /// halts has no measures.
    pub scores: Vec<(Procedure, Option<Measures>)>,
    pub holds: Vec<Hold>,
    pub end: Time,
    pub calendars: PerMachine<Calendar>,
    plan: Arc<Plan>,
    lists: Lists,
    /// For each operation, how many decisions have been made once it has started.
    started_by: PerOp<usize>,
    durations: PerOp<Time>,
}

impl Film {
    pub fn shoot(
        shop: &Shop,
        (source, setup): (&Source, &Setup),
        (conditions, replication): (&Conditions, u64),
        planner: Planner,
    ) -> Result<Self, Halt> {
        let plan = source.plan(shop);
        let lists = Lists::of(shop, &plan);
        let under = |procedure| replay(shop, (procedure, &lists), conditions, replication, planner);
        let replay = under(setup.procedure)?;
        let score = |procedure| match procedure == setup.procedure {
            true => (procedure, Some(replay.measures())),
            false => (procedure, under(procedure).ok().map(|rival| rival.measures())),
        };
        let mut scored = Procedure::usual(shop);
        scored.push(setup.procedure);
        let last_completion = replay.outcome.last_completion(&replay.shop);
        let mut started_by = ti_vec![0; replay.shop.ops().len()];
        for (place, decision) in replay.decisions.iter().enumerate() {
            decision.starts().into_iter().for_each(|op| started_by[op] = place + 1);
        }
        Ok(Self {
            plan_name: source.name().to_owned(),
            own_jobs: shop.jobs().len(),
            scores: Procedure::all()
                .filter(|procedure| scored.contains(procedure))
                .map(score)
                .collect(),
            holds: holds(&replay),
            end: last_completion.max(plan.last_completion(shop)).max(shop.now()),
            durations: replay.outcome.durations(&replay.shop),
            calendars: shop.calendars(),
            plan,
            lists,
            started_by,
            replay,
        })
    }

    /// Just after so many decisions.
    pub fn after(&self, made: usize) -> Moment {
        let made = made.min(self.replay.decisions.len());
        let last = self.replay.decisions[..made].last();
        Moment { clock: last.map_or(self.replay.shop.now(), |decision| decision.time), made }
    }

    /// At a time, with its decisions made.
    pub fn at(&self, clock: Time) -> Moment {
        let clock = clock.clamp(self.replay.shop.now(), self.end);
        Moment { clock, made: self.replay.decisions.partition_point(|made| made.time <= clock) }
    }

    /// Back to a whole time, or to the last decision if that is later.
    pub fn rounded(&self, moment: Moment) -> Moment {
        let whole = Time::units(moment.clock.ticks() / Time::TICKS);
        let clock = whole.max(self.after(moment.made).clock);
        Moment { clock: if moment.clock < self.end { clock } else { self.end }, ..moment }
    }

    pub fn after_start_of(&self, op: OpId) -> Moment {
        self.after(self.started_by[op])
    }

    pub fn has_started(&self, op: OpId, moment: Moment) -> bool {
        self.started_by[op] <= moment.made
    }

    /// Whether its machine has chosen the operation, and is still changing over to it.
    pub fn is_changing_to(&self, op: OpId, moment: Moment) -> bool {
        let is_ahead = self.replay.outcome.slot(op).is_some_and(|slot| moment.clock < slot.start);
        is_ahead && self.has_started(op, moment) && self.replay.shop.op(op).family.is_some()
    }

    /// Whether the operation has ended, and the wait after it has not.
    pub fn is_waiting_after(&self, op: OpId, moment: Moment) -> bool {
        let Some(slot) = self.replay.outcome.slot(op) else { return false };
        let wait = slot.end..slot.end + self.replay.shop.op(op).wait;
        wait.contains(&moment.clock) && self.has_started(op, moment)
    }

    /// When an operation that started then was expected to end.
    pub fn expected_end(&self, op: OpId, start: Time) -> Time {
        let machine = self.replay.outcome.machine(&self.replay.shop, op);
        self.calendars[machine].earliest_end(start, self.durations[op])
    }

    /// The open hours for which machines are held idle.
    pub fn held(&self) -> Time {
        let open = |Hold { machine, span, .. }: &Hold| {
            self.calendars[*machine].working_between(span.start, span.end)
        };
        self.holds.iter().map(open).sum()
    }

    /// The plan and the lists of the last review, or the first ones.
    pub fn in_force(&self, clock: Time) -> (&Plan, &Lists) {
        let review = self.replay.reviews.iter().rfind(|review| review.time <= clock);
        review.map_or((&self.plan, &self.lists), |review| (&review.plan, &review.lists))
    }
}

/// A machine is held from a decision to stay idle until its next decision.
fn holds(replay: &Replay) -> Vec<Hold> {
    let mut next = ti_vec![Time::ZERO; replay.shop.machines().len()];
    let mut holds = Vec::new();
    for (place, decision) in replay.decisions.iter().enumerate().rev() {
        let until = std::mem::replace(&mut next[decision.machine], decision.time);
        if decision.starts().is_none() {
            let span = decision.time..until;
            holds.push(Hold { decision: place, machine: decision.machine, span });
        }
    }
    holds.reverse();
    holds
}
