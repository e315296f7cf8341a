//! Which centre, or machine that is in none, holds the plan up most.

use std::cmp::Reverse;
use std::collections::HashMap;

use super::wording::shortage;
use super::{ChainLink, Diagnosis, HeldBy, Loads};
use crate::plan::Plan;
use crate::shop::{Objective, Resource, Shop, Time, Value};
use crate::solve::proof::Overload;
use crate::words;

/// Never an unlimited centre, which has no overload, no queue and no share of its capacity in use.
pub(super) fn bottleneck(
    shop: &Shop,
    plan: &Plan,
    overloads: &[Overload],
    chain: &[ChainLink],
    loads: &Loads,
) -> Option<Resource> {
    if let Some(worst) = overloads.first() {
        let overloaded = worst.machines.iter().map(|&machine| shop.resource_of(machine));
        return overloaded.max_by(|&a, &b| share(loads, a).total_cmp(&share(loads, b)));
    }
    if plan.value(shop) > Value::ZERO
        && let Some(resource) = longest_queue(shop, plan, chain)
    {
        return Some(resource);
    }
    let open = shop.resources().filter(|&resource| loads.whole(resource).share().is_some());
    open.max_by(|&a, &b| share(loads, a).total_cmp(&share(loads, b)))
}

/// Where the chain spends longest waiting behind other work and changeovers.
fn longest_queue(shop: &Shop, plan: &Plan, chain: &[ChainLink]) -> Option<Resource> {
    let mut queues: HashMap<Resource, Time> = HashMap::new();
    for link in chain {
        let queue = queues.entry(shop.resource_of(link.machine)).or_default();
        *queue += link.changeover;
        if let HeldBy::Machine(other) = link.hold {
            *queue += plan.expected(shop, other);
        }
    }
    queues.retain(|_, queue| *queue > Time::ZERO);
    shop.resources().filter(|resource| queues.contains_key(resource)).max_by_key(|r| queues[r])
}

fn share(loads: &Loads, resource: Resource) -> f64 {
    loads.whole(resource).share().unwrap_or_default()
}

impl Diagnosis {
    /// The bottleneck first, then the most overloaded, then the busiest.
    pub fn resources_by_load(&self, shop: &Shop) -> Vec<Resource> {
        let mut resources: Vec<_> = shop.resources().collect();
        resources.sort_by(|&a, &b| share(&self.loads, b).total_cmp(&share(&self.loads, a)));
        resources.sort_by_cached_key(|&resource| {
            let delay = self.overload(shop, resource).map(Overload::delay);
            Reverse((Some(resource) == self.bottleneck, delay))
        });
        resources
    }

    /// The worst overload in which any of its machines has a part.
    pub fn overload(&self, shop: &Shop, resource: Resource) -> Option<&Overload> {
        let has_part = |overload: &&Overload| {
            shop.members(resource).any(|machine| overload.machines.contains(&machine))
        };
        self.overloads.iter().find(has_part)
    }

    /// "3 machines, bottleneck, 6 short", or nothing for a machine that is none of these.
    pub fn load_note(&self, shop: &Shop, resource: Resource) -> String {
        let mut notes = Vec::new();
        match resource {
            Resource::Centre(_) => {
                notes.push(words::count(shop.members(resource).count(), "machine"));
            }
            Resource::Machine(machine) if shop.machine(machine).is_unlimited => {
                notes.push("no queue".to_owned());
            }
            Resource::Machine(_) => {}
        }
        if Some(resource) == self.bottleneck {
            notes.push("bottleneck".to_owned());
        }
        if shop.objective != Objective::Makespan
            && let Some(overload) = self.overload(shop, resource)
        {
            notes.push(if overload.resource(shop) == Some(resource) {
                format!("{} short", shop.length(overload.excess()))
            } else {
                shortage(shop, overload)
            });
        }
        let changeovers = self.loads.whole(resource).changeovers;
        if changeovers > Time::ZERO {
            notes.push(format!("includes {} of changeovers", shop.length(changeovers)));
        }
        notes.join(", ")
    }
}
