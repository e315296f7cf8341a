//! The fewest operations that a freeze must let go, to allow a given plan.

use std::collections::{BTreeSet, HashMap, HashSet};

use crate::plan::{Plan, out_of_order};
use crate::shop::{FrozenLists, OpId, Shop};

/// The plan is one of the shop without its freeze. `None` if it takes more than `most`.
///
/// On each machine, frozen work up to some point stays, as far as it is in order. Whatever else
/// comes before that point is thawed, and so is the frozen work that comes after it or has left.
pub fn to_allow(shop: &Shop, plan: &Plan, most: usize) -> Option<Vec<OpId>> {
    let Some(FrozenLists { lists, .. }) = shop.frozen_lists() else { return Some(Vec::new()) };
    let mut thawed = BTreeSet::new();
    for (machine, mut list) in plan.by_machine(shop).into_iter_enumerated() {
        list.retain(|op| !shop.progress().contains_key(op));
        let frozen = &lists[machine];
        if shop.machine(machine).is_unlimited {
            let stays: HashSet<_> = list.iter().collect();
            thawed.extend(frozen.iter().filter(|op| !stays.contains(op)));
        } else {
            thawed.extend(on_one_machine(&list, frozen, most)?);
        }
    }
    if thawed.len() > most {
        return None;
    }
    Some(thawed.into_iter().collect())
}

/// Tries only the points that leave at most `most` frozen operations behind.
fn on_one_machine(list: &[OpId], frozen: &[OpId], most: usize) -> Option<Vec<OpId>> {
    let is_frozen: HashSet<_> = frozen.iter().collect();
    let after_frozen = (1..=list.len()).filter(|&end| is_frozen.contains(&list[end - 1]));
    let points = std::iter::once(0).chain(after_frozen).skip(frozen.len().saturating_sub(most));
    points.map(|end| to_keep_up_to(&list[..end], frozen)).min_by_key(Vec::len)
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
