//! The fewest operations that a freeze must let go, to allow a given plan.

use std::collections::{HashMap, HashSet};

use crate::plan::{Plan, out_of_order};
use crate::shop::{FrozenLists, OpId, Shop};

/// The plan is one of the shop without its freeze. On each machine, frozen work up to some point
/// stays, as far as it is in order; whatever else comes before that point is thawed, and so is the
/// frozen work that comes after it or has left.
pub fn to_allow(shop: &Shop, plan: &Plan) -> Vec<OpId> {
    let Some(FrozenLists { lists, .. }) = shop.frozen_lists() else { return Vec::new() };
    let mut thawed = Vec::new();
    for (machine, mut list) in plan.by_machine(shop).into_iter_enumerated() {
        list.retain(|op| !shop.progress().contains_key(op));
        let frozen = &lists[machine];
        if shop.machine(machine).is_unlimited {
            thawed.extend(frozen.iter().filter(|op| !list.contains(op)));
            continue;
        }
        let points = (0..=list.len()).filter(|&end| end == 0 || frozen.contains(&list[end - 1]));
        let choices = points.map(|end| to_keep_up_to(&list[..end], frozen));
        thawed.extend(choices.min_by_key(Vec::len).unwrap_or_default());
    }
    thawed.sort_unstable();
    thawed.dedup();
    thawed
}

fn to_keep_up_to(head: &[OpId], frozen: &[OpId]) -> Vec<OpId> {
    let old_places: HashMap<_, usize> = frozen.iter().zip(0..).collect();
    let is_in_head: HashSet<_> = head.iter().collect();
    let place = |op: &OpId| old_places.get(op).copied();
    let places: Vec<_> = head.iter().filter_map(place).collect();
    let overtaking = out_of_order(&places).into_iter().map(|index| frozen[places[index]]);
    let newcomers = head.iter().copied().filter(|op| place(op).is_none());
    let left_behind = frozen.iter().copied().filter(|op| !is_in_head.contains(op));
    overtaking.chain(newcomers).chain(left_behind).collect()
}
