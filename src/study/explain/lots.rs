//! Split lots. The shop holds the two parts as two jobs, but to the customer they are one.

use crate::plan::{Plan, Slot};
use crate::shop::{Edit, JobId, OpId, Portion, Quantity, Shop, Time, Value};

/// How a lot is measured out: in pieces if it has a quantity, or else in percent.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum LotUnit {
    /// The whole pieces in the lot.
    Pieces(i64),
    Percent,
}

impl LotUnit {
    pub fn of(shop: &Shop, job: JobId) -> Self {
        shop.job(job).quantity.map_or(Self::Percent, |whole| Self::Pieces(whole.to_f64() as i64))
    }

    /// The count nearest to a share of the lot, from one up to half of it. A single piece has no
    /// half, so that gives zero.
    pub fn count(self, share: f64) -> i64 {
        let whole = match self {
            Self::Pieces(pieces) => pieces,
            Self::Percent => 100,
        };
        ((whole as f64 * share).round() as i64).max(1).min(whole / 2)
    }

    pub fn portion(self, count: f64) -> Option<Portion> {
        match self {
            Self::Pieces(_) => Quantity::from_f64(count).ok().map(Portion::Pieces),
            Self::Percent => Some(Portion::Percent(count)),
        }
    }
}

/// The jobs that some edits have split. Edits that split a job remove none, so all keep their numbers.
#[derive(Clone, Debug, Default)]
pub struct Lots {
    splits: Vec<Split>,
}

#[derive(Clone, Copy, Debug)]
struct Split {
    lot: JobId,
    part: JobId,
}

impl Lots {
    pub fn of(before: &Shop, edits: &[Edit], after: &Shop) -> Self {
        let split = |edit: &Edit| match *edit {
            Edit::Split(lot, _) => {
                Some(Split { lot, part: after.job_named(&before.part_name(lot))? })
            }
            _ => None,
        };
        Self { splits: edits.iter().filter_map(split).collect() }
    }

    pub fn has_split(&self) -> bool {
        !self.splits.is_empty()
    }

    /// The job that a part was split from, or else the job itself.
    pub fn lot_of(&self, job: JobId) -> JobId {
        self.splits.iter().find(|split| split.part == job).map_or(job, |split| split.lot)
    }

    /// The job, and any part that was split from it.
    pub fn parts(&self, lot: JobId) -> impl Iterator<Item = JobId> {
        let own = self.splits.iter().filter(move |split| split.lot == lot);
        std::iter::once(lot).chain(own.map(|split| split.part))
    }

    /// A lot is complete with its later part.
    pub fn completion(&self, shop: &Shop, plan: &Plan, lot: JobId) -> Option<Time> {
        self.parts(lot).filter_map(|part| plan.completion(shop, part)).max()
    }

    pub fn completions(&self, shop: &Shop, plan: &Plan) -> impl Iterator<Item = (JobId, Time)> {
        let lots = shop.jobs().keys().filter(|&job| self.lot_of(job) == job);
        lots.filter_map(|lot| Some((lot, self.completion(shop, plan, lot)?)))
    }

    /// The plan's value with each lot counted once. It is never above [`Plan::value`].
    pub fn value(&self, shop: &Shop, plan: &Plan) -> Value {
        let goals = shop.goals();
        let cost = |(lot, done)| shop.objective.cost(done, goals[lot], shop.job(lot).weight);
        shop.objective.combine(self.completions(shop, plan).map(cost))
    }

    /// Gives a part that the plan lacks the times of the rest of its lot, on other machines where
    /// it has a choice. The result is a start for a search, and need not fit the shop.
    pub fn place_parts(&self, shop: &Shop, plan: &mut Plan) {
        for &Split { lot, part } in &self.splits {
            // A part lacks the steps that had started, so the routes line up at their ends.
            let backwards = |job: JobId| shop.job(job).ops.clone().rev();
            for (op, twin) in backwards(part).zip(backwards(lot)) {
                if plan.slot(op).is_none()
                    && let Some(slot) = plan.slot(twin)
                {
                    plan.set(op, beside(shop, plan, op, slot));
                }
            }
        }
    }
}

/// The slot on whichever of the operation's other machines has least to do during it.
fn beside(shop: &Shop, plan: &Plan, op: OpId, slot: Slot) -> Slot {
    let busy = |machine| -> Time {
        let there = plan.slots().filter(|(_, other)| other.machine == machine);
        let shared = |other: Slot| other.end.min(slot.end) - other.start.max(slot.start);
        there.map(|(_, other)| shared(other).max(Time::ZERO)).sum()
    };
    let others = shop.options(op).filter(|&(machine, _)| machine != slot.machine);
    let freest = others.min_by_key(|&(machine, time)| busy(machine) + time);
    Slot { machine: freest.map_or(slot.machine, |(machine, _)| machine), ..slot }
}
