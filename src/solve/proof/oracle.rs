//! The optimum of a tiny shop by trying every machine and every order, for tests to compare with.
//!
//! It reads the shop alone, and shares only the calendars with what it tests. It finds its own
//! times, and the checker and the plan itself say what is feasible and what it is worth.

use crate::plan::{Plan, Slot, check};
use crate::shop::{
    Calendar, Constraint, Family, MachineId, Objective, OpId, PerMachine, Shop, Time, Value,
};
use crate::testing::{Dice, Features};

/// Keeps one call to [`optimum`] within a few milliseconds.
const MOST_SEQUENCES: usize = 150;

type OpSequences = PerMachine<Vec<OpId>>;

/// The least value of any plan, or `None` if no plan keeps the constraints.
pub fn optimum(shop: &Shop) -> Option<Value> {
    optimum_at(shop, Time::TICK)
}

/// The same among the plans whose times are multiples of a resolution, as the shop's own are.
pub fn optimum_at(shop: &Shop, resolution: Time) -> Option<Value> {
    all_plans(shop, resolution).iter().map(|plan| plan.value(shop)).min()
}

/// Every plan that passes the check and has everything as early as its order of work allows.
pub fn all_plans(shop: &Shop, resolution: Time) -> Vec<Plan> {
    let timer = Timer { shop, calendars: shop.calendars(), mounted: shop.mounted(), resolution };
    let all = all_sequences(shop, usize::MAX).unwrap_or_default();
    let plans = all.iter().filter_map(|sequences| timer.plan(sequences));
    plans.filter(|plan| check(shop, plan).is_ok()).collect()
}

/// A random shop with a random objective, small enough for [`optimum`] and not trivial.
pub fn tiny_shop(dice: &mut Dice, features: Features) -> Shop {
    loop {
        let mut shop = dice.shop(4, 3, features);
        shop.objective = dice.pick(&Objective::ALL);
        if all_sequences(&shop, MOST_SEQUENCES).is_some_and(|all| all.len() > 1) {
            return shop;
        }
    }
}

/// Every way to put the work that is left on machines that can do it, with each job's visits to a
/// machine in route order. `None` if there are more than `most`.
fn all_sequences(shop: &Shop, most: usize) -> Option<Vec<OpSequences>> {
    let is_left = |op: &OpId| shop.is_known(shop.op(*op).job) && !shop.progress().contains_key(op);
    let mut all: Vec<OpSequences> = vec![shop.machines().iter().map(|_| Vec::new()).collect()];
    for op in shop.ops().keys().filter(is_left) {
        let mut longer = Vec::new();
        for sequences in &all {
            for (machine, _) in shop.options(op) {
                let queue = &sequences[machine];
                let visit = queue.iter().rposition(|&other| shop.op(other).job == shop.op(op).job);
                let first = if shop.machine(machine).is_unlimited {
                    queue.len()
                } else {
                    visit.map_or(0, |index| index + 1)
                };
                for index in first..=queue.len() {
                    let mut sequences = sequences.clone();
                    sequences[machine].insert(index, op);
                    longer.push(sequences);
                }
            }
            if longer.len() > most {
                return None;
            }
        }
        all = longer;
    }
    Some(all)
}

struct Timer<'a> {
    shop: &'a Shop,
    calendars: PerMachine<Calendar>,
    mounted: PerMachine<Option<Family>>,
    resolution: Time,
}

impl Timer<'_> {
    /// Everything as early as the sequences allow, unless they make a cycle.
    fn plan(&self, sequences: &OpSequences) -> Option<Plan> {
        let mut plan = self.past();
        let mut waiting: Vec<_> = (sequences.iter_enumerated())
            .flat_map(|(machine, ops)| (0..ops.len()).map(move |index| (machine, &ops[..=index])))
            .collect();
        while !waiting.is_empty() {
            let before = waiting.len();
            waiting.retain(|&(machine, queue)| {
                let slot = self.earliest(&plan, machine, queue);
                slot.inspect(|&slot| plan.set(queue[queue.len() - 1], slot)).is_none()
            });
            if waiting.len() == before {
                return None;
            }
        }
        Some(plan)
    }

    fn past(&self) -> Plan {
        let mut plan = Plan::empty(self.shop);
        for (&op, record) in self.shop.progress() {
            let previous = self.shop.previous(op).and_then(|previous| plan.slot(previous));
            let expected = self.end(op, record.machine, record.start).max(self.shop.now());
            let end = record.end.unwrap_or(expected.max(previous.unwrap_or_default().end));
            plan.set(op, Slot::new(record.machine, record.start, end));
        }
        plan
    }

    fn duration(&self, op: OpId, machine: MachineId) -> Time {
        (self.shop.expected_on(op, machine).unwrap() - self.shop.overtime(op)).max(Time::ZERO)
    }

    fn end(&self, op: OpId, machine: MachineId, start: Time) -> Time {
        self.calendars[machine].earliest_end(start, self.duration(op, machine))
    }

    /// The first slot for the last operation of a queue, once all that it waits for has one.
    fn earliest(&self, plan: &Plan, machine: MachineId, queue: &[OpId]) -> Option<Slot> {
        let shop = self.shop;
        let (&op, ahead) = queue.split_last()?;
        let mut ready = shop.now().max(shop.job_of(op).arrival());
        if !shop.machine(machine).is_unlimited {
            let mut free = shop.now();
            let started = shop.progress().iter().filter(|(_, record)| record.machine == machine);
            for &other in started.map(|(other, _)| other).chain(ahead) {
                free = free.max(plan.slot(other)?.end);
            }
            let from = ahead.last().map_or(&self.mounted[machine], |&last| &shop.op(last).family);
            let changeover = shop.changeover(machine, from.as_ref(), op);
            ready = ready.max(self.calendars[machine].earliest_end(free, changeover));
        }
        for needed in shop.needed_by(op) {
            ready = ready.max(plan.slot(needed)?.end + shop.op(needed).wait);
        }
        let mut overlap = Time::ZERO;
        for &constraint in shop.constraints() {
            match constraint {
                Constraint::Pin(named, time) | Constraint::After(named, time) if named == op => {
                    ready = ready.max(time);
                }
                Constraint::Order(first, second)
                    if second == op && shop.is_known(shop.op(first).job) =>
                {
                    ready = ready.max(plan.slot(first)?.end);
                }
                Constraint::Overlap(named, amount) if named == op => overlap = amount,
                _ => {}
            }
        }
        if let Some(previous) = shop.previous(op) {
            let wait = shop.op(previous).wait;
            let previous = plan.slot(previous)?;
            ready = ready.max(previous.start).max(previous.end + wait - overlap);
            ready = self.first_to_outlast(op, machine, ready, previous.end);
        }
        let start = self.calendars[machine].earliest_start(ready, self.duration(op, machine));
        let end = self.end(op, machine, start);
        Some(Slot { machine, start, end, turn: ahead.len() as u32 })
    }

    /// The first start from `ready` that does not end the operation before `end`, by bisection.
    fn first_to_outlast(&self, op: OpId, machine: MachineId, ready: Time, end: Time) -> Time {
        let mut low = 0;
        let mut high = (end - ready).ticks() / self.resolution.ticks();
        while low < high {
            let middle = low.midpoint(high);
            if self.end(op, machine, ready + self.resolution * middle) >= end {
                high = middle;
            } else {
                low = middle + 1;
            }
        }
        ready + self.resolution * low
    }
}
