//! The time that machines must spend changing over, in whatever order they work.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use typed_index_collections::ti_vec;

use super::machine_set::{MachineSet, share};
use super::windows::Windows;
use crate::shop::{
    FamilyId, MachineId, MachineOption, OptionId, PerMachine, PerOption, Problem, TaskId, Time,
};

/// The shortest changeovers that the work on each machine allows.
pub struct LeastChangeovers {
    /// Before each option, after anything. Empty in a shop without families.
    before: PerOption<Time>,
    /// Into each family that a machine may run, from any other.
    into: PerMachine<BTreeMap<FamilyId, Time>>,
}

impl LeastChangeovers {
    pub fn new(problem: &Problem) -> Self {
        let into = ti_vec![BTreeMap::new(); problem.machines()];
        let mut this = Self { before: PerOption::new(), into };
        if !problem.has_changeovers() {
            return this;
        }
        this.before = ti_vec![Time::ZERO; problem.options.len()];
        let mut options: PerMachine<Vec<OptionId>> = ti_vec![Vec::new(); problem.machines()];
        for (id, option) in problem.options.iter_enumerated() {
            options[option.machine].push(id);
        }
        for (machine, options) in options.iter_enumerated() {
            this.add_machine(problem, machine, options);
        }
        this
    }

    fn add_machine(&mut self, problem: &Problem, machine: MachineId, options: &[OptionId]) {
        let mut counts = BTreeMap::from([(problem.mounted(machine), 1)]);
        for &id in options {
            *counts.entry(problem.options[id].family).or_default() += 1;
        }
        // Families that no rule names are all alike, so two of them stand for the rest.
        let (mut sources, unnamed): (Vec<_>, Vec<_>) =
            counts.keys().partition(|&&family| problem.has_rule_for(machine, family));
        sources.extend(unnamed.into_iter().take(2));
        let from_another = |option: &MachineOption| {
            let others = sources.iter().filter(|&&family| family != option.family);
            others.map(|&family| problem.changeover(family, option)).min().unwrap_or_default()
        };

        let mut known = HashMap::new();
        for &id in options {
            let option = &problem.options[id];
            let key = (option.family, option.setup);
            let entry = *known.entry(key).or_insert_with(|| from_another(option));
            let into = self.into[machine].entry(option.family).or_insert(entry);
            *into = entry.min(*into);
            self.before[id] = match counts[&option.family] {
                1 => entry,
                _ => entry.min(problem.changeover(option.family, option)),
            };
        }
    }

    pub fn before(&self, option: OptionId) -> Time {
        self.before.get(option).copied().unwrap_or_default()
    }

    /// What it takes to bring the task's family onto any of the set's machines.
    pub fn entry(&self, problem: &Problem, set: &MachineSet, task: TaskId) -> ChangeoverInto {
        let family = problem.quickest(task).family;
        let times = set.machines.iter().filter_map(|&machine| self.into[machine].get(&family));
        ChangeoverInto {
            family,
            time: times.min().copied().unwrap_or_default(),
            is_mounted: set.machines.iter().any(|&machine| problem.mounted(machine) == family),
        }
    }

    /// How much later some deadline must be for the set to do its work and also change to each
    /// family once, if there is no room for that.
    pub fn delay(&self, windows: &Windows, set: &MachineSet) -> Option<Time> {
        let problem = windows.problem;
        if !problem.has_changeovers() {
            return None;
        }
        let tasks = set.tasks.iter().copied().filter(|&task| windows.has_deadline(task));
        let mut demands: Vec<_> = tasks.map(|task| (set.demand(windows, task), task)).collect();
        demands.sort_unstable_by_key(|&(demand, task)| (demand.to, task));

        let mut seen = BTreeSet::new();
        let mut load = FamilyLoad::default();
        let free = set.falls_free(problem);
        let mut first_start = Time::NEVER;
        let mut excess = Time::ZERO;
        for (demand, task) in demands {
            load.work += demand.work;
            if seen.insert(problem.quickest(task).family) {
                load.add(self.entry(problem, set, task));
            }
            first_start = first_start.min(demand.from);
            // A machine can change over while it waits for its first task.
            let between_tasks = (load.entries - load.longest_entry * set.size()).max(Time::ZERO);
            let end = (free + load.unmounted).max(first_start + between_tasks) + load.work;
            excess = excess.max(end - demand.to);
        }
        (excess > Time::ZERO).then(|| share(excess, set.size()))
    }
}

/// The least changeover into a family.
#[derive(Clone, Copy)]
pub struct ChangeoverInto {
    pub family: FamilyId,
    pub time: Time,
    /// Whether some machine is set up for it already.
    pub is_mounted: bool,
}

/// Some tasks' work, and one changeover into each of their families.
#[derive(Default)]
struct FamilyLoad {
    work: Time,
    entries: Time,
    longest_entry: Time,
    /// The part of `entries` for families that no machine is set up for.
    unmounted: Time,
}

impl FamilyLoad {
    fn add(&mut self, entry: ChangeoverInto) {
        self.entries += entry.time;
        self.longest_entry = self.longest_entry.max(entry.time);
        if !entry.is_mounted {
            self.unmounted += entry.time;
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use crate::shop::{Edit, Family, Objective, Problem, Shop};
    use crate::solve::proof::lower_bound;
    use crate::solve::proof::oracle::optimum;
    use crate::solve::proof::samples::late_shop;
    use crate::testing::{Dice, edited, seeded, shop};

    /// Three jobs of 2, each of a family that takes 3 to change to.
    fn three_colours(lines: &[&str]) -> Shop {
        let jobs = ["add 1 A:2 due 5", "add 2 A:2 due 5", "add 3 A:2 due 5"];
        let colours = ["family 1 red", "family 2 blue", "family 3 white", "changeover all * * 3"];
        edited(shop(&jobs), &[&colours, lines].concat())
    }

    fn bound(mut shop: Shop, objective: Objective) -> f64 {
        shop.objective = objective;
        lower_bound(&Problem::new(&shop)).to_f64()
    }

    #[test]
    fn every_objective_counts_a_changeover_to_each_family() {
        let bounds = Objective::ALL.map(|objective| bound(three_colours(&[]), objective));
        assert_eq!(bounds, [10.0, 15.0, 15.0, 2.0, 15.0]);
    }

    #[test]
    fn changeovers_that_a_plan_can_avoid_or_hide_are_not_counted() {
        for (lines, makespan) in [
            (&["mounted A red"][..], 12.0),
            (&["family 3 red"], 12.0),
            (&["changeover A red blue 1"], 13.0),
            (&["release 1 10", "release 2 10", "release 3 10"], 22.0),
            (&["centre A 3"], 5.0),
        ] {
            assert_eq!(bound(three_colours(lines), Objective::Makespan), makespan, "{lines:?}");
        }
    }

    proptest! {
        #![proptest_config(seeded(1500))]

        #[test]
        fn no_plan_changes_over_in_less_time_than_the_bound_counts(seed: u64) {
            let mut dice = Dice::with_everything(seed);
            let mut shop = late_shop(&mut dice);
            for op in shop.ops().keys() {
                let family = dice.pick(&["red", "red", "blue", "green", "grey"]);
                if !dice.one_in(5) {
                    shop.apply(&Edit::Family(op, Some(Family::from(family)))).unwrap();
                    _ = shop.apply(&Edit::Setup(op, dice.time(6)));
                }
            }
            if dice.one_in(2) {
                shop.edit(&format!("changeover all * * {}", dice.time(6))).unwrap();
            }
            let bound = lower_bound(&Problem::new(&shop));
            prop_assert!(optimum(&shop).is_none_or(|optimum| bound <= optimum));
        }
    }
}
