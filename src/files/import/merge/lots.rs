//! Orders that were split in the scenario, and that the export has whole.

use std::cmp::Reverse;
use std::collections::HashMap;

use super::draft::{News, State};
use super::fields::Shares;
use crate::plan::Plan;
use crate::shop::{JobId, JobSpec, Lot, OpId, Progress, Quantity, Share, Shop, Time};

/// Shares closer than this differ only by rounding.
const HAIR: f64 = 1e-9;
/// The same for the share that is done, which a reader works out from rounded times.
const DONE_ROUNDING: f64 = 2e-5;

/// The scenario's jobs that make up one order: usually one.
#[derive(Default)]
pub struct Order {
    pub jobs: Vec<JobId>,
    /// The share of its parts that the export now has as orders of their own.
    ceded: f64,
}

/// By the names that an export has for them.
pub fn orders<'a>(old: &'a Shop, export: &Shop) -> HashMap<&'a str, Order> {
    let mut orders = HashMap::<_, Order>::new();
    for (id, job) in old.jobs().iter_enumerated() {
        let mut name = &*job.name;
        if let Some(lot) = job.lot.as_ref().filter(|lot| lot.name != job.name) {
            if export.job_named(name).is_some() {
                orders.entry(&*lot.name).or_default().ceded += lot.share.to_f64();
            } else {
                name = &lot.name;
            }
        }
        orders.entry(name).or_default().jobs.push(id);
    }
    orders.retain(|_, order| !order.jobs.is_empty());
    orders
}

/// One of an order's jobs. Its route is the end of the order's.
pub struct Part {
    pub job: JobId,
    /// With the lot that it is to have.
    pub spec: JobSpec,
    pub shares: Shares,
}

impl Order {
    /// In the order in which the floor is taken to work on them. `last` is the last export's job.
    pub fn parts(
        &self,
        old: &Shop,
        plan: &Plan,
        last: Option<&JobSpec>,
        new: &JobSpec,
    ) -> Vec<Part> {
        let part = |&job: &JobId| {
            let mut spec = old.spec(job);
            spec.lot = spec.lot.filter(|lot| *lot.name == new.name);
            let share = spec.lot.as_ref().map_or(1.0, |lot| lot.share.to_f64());
            Part { job, spec, shares: Shares { before: share, after: share } }
        };
        let mut parts: Vec<_> = self.jobs.iter().map(part).collect();
        if let Some(first) = parts.first()
            && parts.iter().all(|part| part.spec.lot.is_some())
        {
            let own_pieces = || Some(first.spec.quantity?.to_f64() / first.shares.before);
            let pieces = last.map_or_else(own_pieces, |last| last.quantity.map(Quantity::to_f64));
            self.share_anew(&mut parts, pieces, new);
        }
        parts.sort_by_cached_key(|part| {
            let mut open =
                old.job(part.job).ops.clone().filter(|op| !old.progress().contains_key(op));
            let next = open.next().and_then(|op| plan.slot(op));
            (open.count(), next.map_or(Time::NEVER, |slot| slot.start))
        });
        parts
    }

    /// The parts that were split off keep their pieces, and the rest of the lot takes up any change.
    /// Where that would leave it nothing, all keep their proportions.
    fn share_anew(&self, parts: &mut [Part], pieces_before: Option<f64>, new: &JobSpec) {
        let ratio =
            pieces_before.zip(new.quantity).map_or(1.0, |(before, new)| before / new.to_f64());
        let held: f64 = parts.iter().map(|part| part.shares.before).sum();
        if (ratio - 1.0).abs() < HAIR && self.ceded == 0.0 || held == 0.0 {
            return;
        }
        let total = held + self.ceded;
        let is_rest = |part: &Part| part.spec.name == new.name;
        let split_off = parts.iter().filter(|part| !is_rest(part));
        let rest = total - split_off.map(|part| part.shares.before * ratio).sum::<f64>();
        let has_rest = rest > HAIR && parts.iter().any(is_rest);
        for part in parts {
            let share = Share::nearest(match has_rest {
                true if is_rest(part) => rest,
                true => part.shares.before * ratio,
                false => part.shares.before * total / held,
            });
            part.shares.after = share.to_f64();
            let is_whole = share.to_f64() > 1.0 - HAIR && is_rest(part);
            part.spec.lot = (!is_whole).then(|| Lot { name: new.name.as_str().into(), share });
        }
    }
}

/// One part's work on one of the order's steps.
pub struct Portion {
    /// Its place among the parts.
    pub part: usize,
    pub op: Option<OpId>,
    pub shares: Shares,
    pub record: Option<Progress>,
    /// The share of its own pieces that it has behind it.
    pub done: Share,
    pub news: News,
}

impl Portion {
    pub fn was_finished(&self) -> bool {
        self.record.is_some_and(|record| record.end.is_some())
    }

    pub fn is_finished(&self) -> bool {
        self.was_finished() || self.news.state.end().is_some()
    }

    fn pieces_done(&self) -> f64 {
        self.shares.after * if self.was_finished() { 1.0 } else { self.done.to_f64() }
    }
}

/// Shares out what the export says of the whole step, of which the share `done` is behind it.
pub fn share_out(portions: &mut [Portion], news: &News, done: Share, now: Time) {
    portions.sort_by_key(|it| Reverse((it.done > Share::NONE, it.record.is_some())));
    let has_records = portions.iter().any(|portion| portion.record.is_some());
    // Times of the whole cannot be those of one part, once the parts have their own.
    let untimed = match news.state {
        State::Timed(_, end) => end.map_or(State::Running, State::FinishedBy),
        state => state,
    };
    let mut first = if has_records && portions.len() > 1 { untimed } else { news.state };
    let tell = |portion: &mut Portion, state| portion.news = News { state, ..news.clone() };
    if news.state.end().is_some() {
        portions.iter_mut().for_each(|it| tell(it, std::mem::replace(&mut first, untimed)));
        return;
    }
    // A stale export, or one without the column, takes no pieces back.
    let is_counted = done > Share::NONE;
    if let [only] = portions {
        tell(only, first);
        only.done = if is_counted { done } else { only.done };
        return;
    }
    if is_counted {
        share_pieces(portions, done, now);
    }
    let is_running = |portion: &Portion| portion.record.is_some() && !portion.is_finished();
    let is_accounted_for = has_records || portions.iter().any(Portion::is_finished);
    let may_start = |portion: &Portion| portion.done > Share::NONE || !is_accounted_for;
    let in_hand = portions.iter().position(is_running);
    let in_hand =
        in_hand.or_else(|| portions.iter().position(|it| !it.is_finished() && may_start(it)));
    for (place, portion) in portions.iter_mut().enumerate() {
        if Some(place) == in_hand {
            tell(portion, first);
        } else if is_running(portion) && first != State::Silent {
            tell(portion, State::UnderWay);
        }
    }
}

/// New pieces go to the first parts, one after the other. A lower count comes off the last.
fn share_pieces(portions: &mut [Portion], done: Share, now: Time) {
    let mut more = done.to_f64() - portions.iter().map(Portion::pieces_done).sum::<f64>();
    let mut open: Vec<_> = portions.iter_mut().filter(|portion| !portion.was_finished()).collect();
    if more < 0.0 {
        open.reverse();
    }
    for portion in open {
        if more.abs() < DONE_ROUNDING {
            break;
        }
        let before = portion.pieces_done();
        portion.done = Share::nearest(portion.done.to_f64() + more / portion.shares.after);
        more -= portion.pieces_done() - before;
        if (1.0 - portion.done.to_f64()) * portion.shares.after < DONE_ROUNDING {
            portion.news = News::of(State::FinishedBy(now));
        }
    }
}
