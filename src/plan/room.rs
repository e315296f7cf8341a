//! How far each operation could slip.

use typed_index_collections::ti_vec;

use super::Plan;
use crate::shop::{PerOp, Shop, Time};

/// For each operation, how much later it could start, with every machine's order kept, before a
/// job misses its due date or a late one gets later. [`Time::NEVER`] if no due date depends on it.
pub fn room(shop: &Shop, plan: &Plan) -> PerOp<Time> {
    let (calendars, durations) = (shop.calendars(), shop.durations());
    let mut slots: Vec<_> = plan.slots().collect();
    slots.sort_by_key(|(_, slot)| (slot.start, slot.end));
    let mut room = ti_vec![Time::NEVER; shop.ops().len()];
    let mut needed_from = ti_vec![Time::NEVER; shop.machines().len()];
    for &(op, slot) in slots.iter().rev() {
        let for_job = match shop.next(op).and_then(|next| Some((next, plan.slot(next)?))) {
            // An overlap in use is kept.
            Some((next, later)) => later.start.max(slot.end) + room[next],
            None => shop.job_of(op).due.unwrap_or(Time::NEVER),
        };
        let end = for_job.min(needed_from[slot.machine]).max(slot.end);
        if !end.is_never() {
            let start = calendars[slot.machine].latest_start(end, durations[op]).max(slot.start);
            (room[op], needed_from[slot.machine]) = (start - slot.start, start);
        }
    }
    room
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{in_job_order, shop, t};

    #[test]
    fn room_is_limited_by_the_route_and_by_the_machine() {
        let shop = shop(&["add 1 A:4 B:2 due 16", "add 2 A:3 due 9", "add 3 B:1"]);
        assert_eq!(room(&shop, &in_job_order(&shop)).raw, [t(2), t(10), t(2), Time::NEVER]);
    }
}
