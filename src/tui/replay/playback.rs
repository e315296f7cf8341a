//! A finished replay, made ready to be shown at any moment.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use typed_index_collections::ti_vec;
use unicode_width::UnicodeWidthStr;

use super::setup::ChosenPlan;
use crate::floor::{Conditions, Halt, Planner, Procedure, Replay, replay};
use crate::plan::{Lists, Measures, Plan};
use crate::shop::{Calendar, MachineId, OpId, PerMachine, PerOp, Shop, Time};
use crate::tui::chart::Bar;

/// A moment of a replay. Several decisions can share a time, so the time alone is not enough.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Moment {
    pub clock: Time,
    /// How many decisions have been made.
    pub made: usize,
    /// Whether the next is about to be, with its figures on show and not its outcome.
    pub is_ahead: bool,
}

impl Moment {
    /// The place of the decision on show.
    pub fn decision(self) -> Option<usize> {
        if self.is_ahead { Some(self.made) } else { self.made.checked_sub(1) }
    }
}

/// Enforced idle time, from the decision at this place.
pub struct Hold {
    pub decision: usize,
    pub machine: MachineId,
    pub span: Range<Time>,
}

pub struct Playback {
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
    /// The bars of what happened.
    pub bars: Vec<Bar>,
    pub widest_name: usize,
    /// Whether any operation has a changeover before it or a wait after it.
    pub has_routing: bool,
    /// Those of the first plan, and of each review's as it is first shown.
    planned_bars: Vec<OnceLock<Vec<Bar>>>,
    plan: Arc<Plan>,
    durations: PerOp<Time>,
}

impl Playback {
    pub fn record(
        shop: &Shop,
        source: &ChosenPlan,
        chosen: Procedure,
        conditions: &Conditions,
        replication: u64,
        planner: Planner,
    ) -> Result<Self, Halt> {
        let plan = source.plan(shop);
        let lists = Lists::of(shop, &plan);
        let under = |procedure| replay(shop, procedure, &lists, conditions, replication, planner);
        let replay = under(chosen)?;
        let score = |procedure| {
            if procedure == chosen {
                return (procedure, Some(replay.measures()));
            }
            (procedure, under(procedure).ok().map(|rival| rival.measures()))
        };
        let mut scored = Procedure::usual(shop);
        scored.push(chosen);
        let last_completion = replay.outcome.last_completion(&replay.shop);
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
            bars: Bar::all(&replay.shop, &replay.outcome).collect(),
            widest_name: replay.shop.jobs().iter().map(|job| job.name.width()).max().unwrap_or(0),
            has_routing: shop.ops().iter().any(|op| op.family.is_some() || op.wait > Time::ZERO),
            planned_bars: vec![OnceLock::new(); replay.reviews.len() + 1],
            plan,
            replay,
        })
    }

    /// Just after so many decisions.
    pub fn after(&self, made: usize) -> Moment {
        let made = made.min(self.replay.decisions.len());
        let last = self.replay.decisions[..made].last();
        let clock = last.map_or(self.replay.shop.now(), |decision| decision.time);
        Moment { clock, made, is_ahead: false }
    }

    /// Just before the decision that follows so many. After the last comes the end.
    pub fn ahead(&self, made: usize) -> Moment {
        match self.replay.decisions.get(made) {
            Some(next) => Moment { clock: next.time, made, is_ahead: true },
            None => self.at(Time::NEVER),
        }
    }

    /// At a time, with its decisions made.
    pub fn at(&self, clock: Time) -> Moment {
        let clock = clock.clamp(self.replay.shop.now(), self.end);
        let made = self.replay.decisions.partition_point(|made| made.time <= clock);
        Moment { clock, made, is_ahead: false }
    }

    /// Back to a whole time, or to the last decision if that is later.
    pub fn rounded(&self, moment: Moment) -> Moment {
        let whole = Time::units(moment.clock.ticks() / Time::TICKS);
        let clock = whole.max(self.after(moment.made).clock);
        Moment { clock: if moment.clock < self.end { clock } else { self.end }, ..moment }
    }

    pub fn after_start_of(&self, op: OpId) -> Moment {
        self.after(self.replay.started_by[op])
    }

    pub fn has_started(&self, op: OpId, moment: Moment) -> bool {
        self.replay.has_started(op, moment.made)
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

    /// Those of the last review's plan, or of the first plan.
    pub fn planned_bars(&self, clock: Time) -> &[Bar] {
        let reviews = self.replay.reviews.partition_point(|review| review.time <= clock);
        self.planned_bars[reviews].get_or_init(|| {
            let reviewed =
                self.replay.reviews[..reviews].last().map(|last| self.replay.plan_of(last));
            Bar::all(&self.replay.shop, reviewed.as_ref().unwrap_or(&self.plan)).collect()
        })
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
