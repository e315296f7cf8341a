//! How a plan revises the lists of an earlier one, operation by operation.
//!
//! The changed operations are the fewest that must be taken out of both, so that the rest keep
//! their machines and their order. Machines go by name, however alike they are: each has its own
//! list, and its own operator.

use serde::Serialize;

use super::{Gone, Listing, Plan, Reference, Slot};
use crate::shop::{Machine, MachineId, OpId, Shop};
use crate::words::count;

/// What has become of an operation that has not started.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Revised {
    /// A change: it was on this other machine or, with `None`, on one that is gone.
    Reassigned(Option<MachineId>),
    /// A change: it has another place in the same list.
    Reordered,
    /// No change: only its start differs.
    Shifted,
    /// No change: the earlier plan did not have it.
    New,
}

impl Revised {
    pub fn is_change(self) -> bool {
        matches!(self, Self::Reassigned(_) | Self::Reordered)
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Revision {
    /// In the shop's order. Those that are just as they were are left out.
    pub ops: Vec<(OpId, Revised)>,
    pub gone: Vec<Gone>,
}

/// As in JSON.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
pub struct ChangeCounts {
    pub changed: usize,
    /// Those of the changed that are on another machine.
    pub reassigned: usize,
    /// Not changed, but starting at another time.
    pub shifted: usize,
}

impl Revision {
    /// Takes O(n log n) time.
    pub fn of(shop: &Shop, reference: &Reference, plan: &Plan) -> Self {
        let mut ops = Vec::new();
        for (machine, list) in plan.by_machine(shop).into_iter_enumerated() {
            let mut stayed = Vec::new();
            for op in list.into_iter().filter(|op| !shop.progress().contains_key(op)) {
                match (reference.listing(op), plan.slot(op)) {
                    (Some(was), Some(is)) if was.machine == Some(machine) => {
                        stayed.push(Stayed { op, was, is });
                    }
                    (Some(was), _) => ops.push((op, Revised::Reassigned(was.machine))),
                    (None, _) => ops.push((op, Revised::New)),
                }
            }
            ops.extend(revised_in_place(shop.machine(machine), stayed));
        }
        ops.sort_unstable_by_key(|&(op, _)| op);
        Self { ops, gone: reference.gone().to_vec() }
    }

    pub fn counts(&self) -> ChangeCounts {
        let count = |is_meant: fn(Revised) -> bool| {
            self.ops.iter().filter(|&&(_, revised)| is_meant(revised)).count()
        };
        ChangeCounts {
            changed: count(Revised::is_change),
            reassigned: count(|revised| matches!(revised, Revised::Reassigned(_))),
            shifted: count(|revised| revised == Revised::Shifted),
        }
    }
}

/// An operation that is on the machine where it was.
struct Stayed {
    op: OpId,
    was: Listing,
    is: Slot,
}

/// Those of one machine's that are reordered or shifted.
fn revised_in_place(machine: &Machine, mut stayed: Vec<Stayed>) -> Vec<(OpId, Revised)> {
    // Work that shares an instant has no order, so it is taken to have the old one.
    stayed.sort_by_key(|it| (it.is.order(), it.was.order()));
    let old_places: Vec<_> = stayed.iter().map(|it| it.was.order()).collect();
    let reordered = if machine.is_unlimited { Vec::new() } else { out_of_order(&old_places) };
    let mut revised = Vec::new();
    for (index, Stayed { op, was, is }) in stayed.into_iter().enumerate() {
        if reordered.binary_search(&index).is_ok() {
            revised.push((op, Revised::Reordered));
        } else if was.start != is.start {
            revised.push((op, Revised::Shifted));
        }
    }
    revised
}

impl ChangeCounts {
    /// "3 changes, 1 of machine, 9 shifted".
    pub fn phrase(self) -> String {
        let mut changes = count(self.changed, "change");
        match self.reassigned {
            0 => {}
            all if all == self.changed => changes += " of machine",
            some => changes += &format!(", {some} of machine"),
        }
        match (self.changed, self.shifted) {
            (0, 0) => "nothing moved".to_owned(),
            (_, 0) => changes,
            (0, shifted) => format!("no changes, {shifted} shifted"),
            (_, shifted) => format!("{changes}, {shifted} shifted"),
        }
    }
}

/// The indices, in order, of the fewest keys without which the rest never fall. Of two that have
/// traded places, it is the one that has come forward.
pub fn out_of_order<K: Ord>(keys: &[K]) -> Vec<usize> {
    if keys.is_sorted() {
        return Vec::new();
    }
    // The rest are a longest subsequence that never falls, found by patience sorting.
    // For each length, the lowest key that ends such a subsequence.
    let mut ends: Vec<&K> = Vec::with_capacity(keys.len());
    // For each key, the length of the longest that it can extend.
    let mut lengths = Vec::with_capacity(keys.len());
    for key in keys {
        if ends.last().is_none_or(|&last| last <= key) {
            lengths.push(ends.len());
            ends.push(key);
        } else {
            let length = ends.partition_point(|&end| end <= key);
            lengths.push(length);
            ends[length] = key;
        }
    }
    let mut wanted = ends.len();
    let mut left_out = Vec::with_capacity(keys.len() - wanted);
    for (index, length) in lengths.into_iter().enumerate().rev() {
        if length + 1 == wanted {
            wanted = length;
        } else {
            left_out.push(index);
        }
    }
    left_out.reverse();
    left_out
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::plan::{NamedPlan, Origin};
    use crate::testing::{self, edited, in_job_order, shop, t};

    /// Each job's one operation on the machine and from the time given.
    fn plan(shop: &Shop, places: &[(&str, i64)]) -> Plan {
        let mut plan = Plan::empty(shop);
        for (op, &(name, start)) in shop.ops().keys().zip(places) {
            let machine = shop.machine_named(name).unwrap();
            plan.set(op, Slot::new(machine, t(start), t(start) + shop.op(op).expected()));
        }
        plan
    }

    /// From jobs 1, 2 and 3 in turn on A-1, to these places after these edits.
    fn revision(lines: &[&str], places: &[(&str, i64)]) -> Vec<(usize, Revised)> {
        let old = shop(&["add 1 A:1", "add 2 A:1", "add 3 A:1", "centre A 2"]);
        let new = edited(old.clone(), lines);
        let before = plan(&old, &[("A-1", 0), ("A-1", 1), ("A-1", 2)]);
        let reference = Reference::of(&old, &before).carried(&old, &new);
        let ops = Revision::of(&new, &reference, &plan(&new, places)).ops;
        ops.into_iter().map(|(op, revised)| (op.index() + 1, revised)).collect()
    }

    #[test]
    fn one_operation_that_jumps_the_queue_is_one_change() {
        use Revised::{Reordered, Shifted};
        let jumped = revision(&[], &[("A-1", 1), ("A-1", 2), ("A-1", 0)]);
        assert_eq!(jumped, [(1, Shifted), (2, Shifted), (3, Reordered)]);
    }

    #[test]
    fn like_machines_keep_their_names() {
        let traded = revision(&[], &[("A-2", 0), ("A-2", 1), ("A-2", 2)]);
        let from = Revised::Reassigned(Some(MachineId::new(0)));
        assert_eq!(traded, [(1, from), (2, from), (3, from)]);
    }

    #[test]
    fn new_work_started_work_and_unlimited_centres_change_no_list() {
        let is_calm = |lines, places| !revision(lines, places).iter().any(|op| op.1.is_change());
        assert!(is_calm(&["add 4 A:1"], &[("A-1", 1), ("A-1", 2), ("A-1", 3), ("A-1", 0)]));
        assert!(is_calm(&["started 3.1 0 on A-1"], &[("A-1", 1), ("A-1", 2), ("A-1", 0)]));
        assert!(is_calm(&["centre A unlimited"], &[("A", 2), ("A", 1), ("A", 0)]));
    }

    #[test]
    fn work_whose_machine_has_gone_is_reassigned() {
        let moved = revision(&["centre A A-2", "remove 2"], &[("A-2", 0), ("A-2", 1)]);
        assert_eq!(moved, [(1, Revised::Reassigned(None)), (2, Revised::Reassigned(None))]);
    }

    #[test]
    fn cancelled_work_is_remembered_by_name() {
        let old = shop(&["add 1 A:1 B:1", "add 2 A:1"]);
        let new = edited(old.clone(), &["remove 1"]);
        let kept = NamedPlan::new("issued", Origin::Hand, &old, &in_job_order(&old));
        let reference = Reference::of_kept(&new, &kept);
        let gone: Vec<_> = reference.gone().iter().map(|gone| &*gone.name).collect();
        assert_eq!(gone, ["1.1", "1.2"]);
        assert_eq!(reference, Reference::of_kept(&old, &kept).carried(&old, &new));
    }

    proptest! {
        #![proptest_config(testing::seeded(300))]
        #[test]
        fn no_fewer_keys_would_do(keys in prop::collection::vec(0..6, 0..9)) {
            let is_sorted_without = |is_out: &dyn Fn(usize) -> bool| {
                (0..keys.len()).filter(|&index| !is_out(index)).map(|index| keys[index]).is_sorted()
            };
            let out = out_of_order(&keys);
            prop_assert!(is_sorted_without(&|index| out.contains(&index)));
            let sets = (0_u32..1 << keys.len()).filter(|set| is_sorted_without(&|i| set >> i & 1 == 1));
            prop_assert_eq!(sets.map(u32::count_ones).min(), Some(out.len() as u32));
        }
    }
}
