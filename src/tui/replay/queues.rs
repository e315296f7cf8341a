//! What waits where, at one moment of a replay.

use typed_index_collections::ti_vec;

use super::playback::{Moment, Playback};
use crate::floor::Replay;
use crate::plan::Lists;
use crate::shop::{MachineId, OpId, PerOp, Resource, Shop};
use crate::tui::chart::Rows;

/// What waits at one row of the chart.
#[derive(Clone, Default)]
pub struct Queue {
    /// The heads of its priority lists that have not come.
    pub awaited: Vec<OpId>,
    /// In list order; under a dispatching rule, all that waits, in order of arrival.
    pub listed: Vec<OpId>,
    /// Least slack first.
    pub new: Vec<OpId>,
    /// What its machines are changing over to.
    pub changing_to: Vec<OpId>,
    /// Work that has left it, and whose wait has not ended.
    pub waiting_after: Vec<OpId>,
}

pub struct Queues {
    /// One for each row.
    pub by_row: Vec<Queue>,
    /// For each operation, whether it stands in several of them.
    pub is_in_several: PerOp<bool>,
}

impl Queues {
    pub fn at(playback: &Playback, moment: Moment, rows: &Rows) -> Self {
        let Replay { queued, procedure, .. } = &playback.replay;
        let waits = |op: OpId| queued[op] <= moment.clock && !playback.has_started(op, moment);
        let is_waiting = queued.keys().map(waits).collect();
        let mut queues = Self {
            by_row: vec![Queue::default(); rows.all.len()],
            is_in_several: ti_vec![false; queued.len()],
        };
        if procedure.uses_lists() {
            queues.fill_by_lists(playback, moment, rows, is_waiting);
        } else {
            queues.fill_by_arrival(&playback.replay, rows, &is_waiting);
        }
        if playback.has_routing {
            queues.fill_between_operations(playback, moment, rows);
        }
        queues
    }

    fn fill_between_operations(&mut self, playback: &Playback, moment: Moment, rows: &Rows) {
        for (op, slot) in playback.replay.outcome.slots() {
            let Some(row) = rows.index_of(slot.machine) else { continue };
            if playback.is_changing_to(op, moment) {
                self.by_row[row].changing_to.push(op);
            } else if playback.is_waiting_after(op, moment) {
                self.by_row[row].waiting_after.push(op);
            }
        }
    }

    /// Listed work waits at its planned machine, and new work at the one that it joined.
    fn fill_by_lists(
        &mut self,
        playback: &Playback,
        moment: Moment,
        rows: &Rows,
        is_waiting: PerOp<bool>,
    ) {
        let Replay { shop, outcome, lpst, .. } = &playback.replay;
        let Lists(lists) = playback.replay.lists_at(moment.clock);
        let mut is_unplaced = is_waiting;
        for (machine, list) in lists.iter_enumerated() {
            let Some(row) = rows.index_of(machine) else { continue };
            let queue = &mut self.by_row[row];
            let ops = list.iter().map(|entry| entry.op);
            let left = ops.filter(|&op| !playback.has_started(op, moment));
            if !shop.machine(machine).is_unlimited {
                queue.awaited.extend(left.clone().next().filter(|&head| !is_unplaced[head]));
            }
            for op in left {
                if is_unplaced[op] {
                    is_unplaced[op] = false;
                    queue.listed.push(op);
                }
            }
        }
        let mut new: Vec<_> = is_unplaced.keys().filter(|&op| is_unplaced[op]).collect();
        new.sort_by_key(|&op| lpst[op]);
        for op in new {
            if let Some(row) = rows.index_of(outcome.machine(shop, op)) {
                self.by_row[row].new.push(op);
            }
        }
    }

    /// Under a dispatching rule, work waits for whichever of its machines takes it first.
    fn fill_by_arrival(&mut self, replay: &Replay, rows: &Rows, is_waiting: &PerOp<bool>) {
        let shop = &replay.shop;
        let restrictions = shop.restrictions();
        let mut waiting: Vec<_> = is_waiting.keys().filter(|&op| is_waiting[op]).collect();
        waiting.sort_by_key(|&op| replay.queued[op]);
        for op in waiting {
            let machines = shop.options(op).map(|(machine, _)| machine);
            let allowed = machines.filter(|&machine| restrictions.allow(op, machine)).collect();
            let places = rows_for(shop, rows, allowed);
            self.is_in_several[op] = places.len() > 1;
            for row in places {
                self.by_row[row].listed.push(op);
            }
        }
    }
}

/// The rows of these machines, with a centre's own row in place of all its machines.
fn rows_for(shop: &Shop, rows: &Rows, mut machines: Vec<MachineId>) -> Vec<usize> {
    machines.sort_by_key(|&machine| shop.resource_of(machine));
    let mut places = Vec::new();
    for fellows in machines.chunk_by(|&a, &b| shop.resource_of(a) == shop.resource_of(b)) {
        match shop.resource_of(fellows[0]) {
            Resource::Centre(centre) if shop.centre(centre).members.len() == fellows.len() => {
                places.extend(rows.index_of_centre(shop.centre(centre)));
            }
            _ => places.extend(fellows.iter().filter_map(|&machine| rows.index_of(machine))),
        }
    }
    places.dedup();
    places
}
