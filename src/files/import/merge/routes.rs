//! Comparing a job as it was with the job in the export.

use std::collections::{BTreeMap, HashSet};

use crate::shop::{JobSpec, MachineId, Shop, StepSpec, Time};

/// Steps with a machine in common are one step, though its other options may have changed.
pub fn is_same_step(shop: &Shop, before: &StepSpec, after: &StepSpec) -> bool {
    let earlier: HashSet<_> = machines(shop, before).collect();
    machines(shop, after).any(|machine| earlier.contains(&machine))
}

pub fn machines(shop: &Shop, step: &StepSpec) -> impl Iterator<Item = MachineId> {
    let resources = step.options.iter().filter_map(|option| shop.resource_named(&option.machine));
    resources.flat_map(|resource| shop.members(resource))
}

/// The steps that two routes share, at their beginnings and their ends.
pub fn matching_steps(shop: &Shop, before: &JobSpec, after: &JobSpec) -> Vec<(usize, usize)> {
    let (old, new) = (0..before.route.len(), 0..after.route.len());
    let same = |&(a, b): &(usize, usize)| is_same_step(shop, &before.route[a], &after.route[b]);
    if old.len() == new.len() {
        return old.zip(new).filter(same).collect();
    }
    let tail: Vec<_> = old.clone().rev().zip(new.clone().rev()).take_while(same).collect();
    let head = old.clone().zip(new.clone()).take(old.len().min(new.len()) - tail.len());
    head.take_while(same).chain(tail).collect()
}

/// `WO-7 (due Tue 5 Jan 16:30, times)`, if anything differs.
pub fn differences(shop: &Shop, before: &JobSpec, after: &JobSpec) -> Option<String> {
    let old: Vec<_> = before.route.iter().map(times).collect();
    let new: Vec<_> = after.route.iter().map(times).collect();
    let same_route =
        old.len() == new.len() && old.iter().zip(&new).all(|(a, b)| a.keys().eq(b.keys()));
    let differ = |test: fn(&StepSpec, &StepSpec) -> bool| {
        same_route && before.route.iter().zip(&after.route).any(|(a, b)| test(a, b))
    };
    let due = after.due.map_or("no due date".into(), |due| format!("due {}", shop.due_moment(due)));
    let changes = [
        (before.due != after.due, due),
        (before.release != after.release, format!("release {}", shop.moment(after.release))),
        (before.known != after.known, format!("known {}", shop.moment(after.known))),
        (before.weight != after.weight, format!("weight {}", after.weight)),
        (!same_route, "route".into()),
        (same_route && old != new, "times".into()),
        (differ(|a, b| setups(a) != setups(b)), "setups".into()),
        (differ(|a, b| a.family != b.family), "families".into()),
        (differ(|a, b| a.wait != b.wait), "waits".into()),
        // A scenario from a file without quantities has not changed by learning them.
        (before.quantity.is_some() && before.quantity != after.quantity, "quantity".into()),
    ];
    let changes: Vec<_> =
        changes.into_iter().filter_map(|(differs, what)| differs.then_some(what)).collect();
    (!changes.is_empty()).then(|| format!("{} ({})", after.name, changes.join(", ")))
}

/// The order of a step's options means nothing.
fn times(step: &StepSpec) -> BTreeMap<&str, Time> {
    step.options.iter().map(|option| (&*option.machine, option.expected)).collect()
}

fn setups(step: &StepSpec) -> BTreeMap<&str, Time> {
    step.options.iter().map(|option| (&*option.machine, option.setup)).collect()
}

/// The step's setup on a machine or a centre. On one that it never had, that of its first option.
pub fn setup_on(shop: &Shop, step: &StepSpec, name: &str) -> Time {
    let members =
        |name: &str| shop.resource_named(name).into_iter().flat_map(|it| shop.members(it));
    let same = step.options.iter().find(|option| option.machine == name);
    let overlapping = || {
        let wanted: HashSet<_> = members(name).collect();
        step.options.iter().find(|it| members(&it.machine).any(|machine| wanted.contains(&machine)))
    };
    same.or_else(overlapping).or(step.options.first()).map_or(Time::ZERO, |option| option.setup)
}
