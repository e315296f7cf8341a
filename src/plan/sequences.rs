//! A plan reduced to the order of work on each machine, and the times that follow from that.

use typed_index_collections::ti_vec;

use super::timing::lowest_key_first;
use super::{Cycle, Plan, Schedule, Timing};
use crate::shop::{MachineId, OptionId, PerMachine, PerTask, Problem, Shop, Slot, TaskId, Time};

/// For each machine, its tasks in order. Every task stands once, on a machine that can do it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Sequences(pub PerMachine<Vec<TaskId>>);

impl Sequences {
    /// The sequences nearest to a plan that keep the problem's arcs. The plan may predate an edit:
    /// tasks that it lacks go last. Fails only if the arcs make a cycle.
    pub fn of(problem: &Problem, plan: &Plan) -> Result<Self, Cycle> {
        let slot = |task: TaskId| plan.slot(problem.tasks[task].op);
        let machines = machines_like(problem, |task| Some(slot(task)?.machine));
        Self::by_key(problem, &machines, |task| {
            slot(task).map_or((Time::NEVER, Time::NEVER, 0), Slot::order)
        })
    }

    pub fn of_schedule(problem: &Problem, schedule: &Schedule) -> Result<Self, Cycle> {
        let machines = schedule.iter().map(|slot| slot.machine).collect();
        Self::by_key(problem, &machines, |task| schedule[task].order())
    }

    /// Each task on the machine given for it, lowest key first, as far as the arcs allow.
    pub fn by_key<K: Ord>(
        problem: &Problem,
        machines: &PerTask<MachineId>,
        key: impl Fn(TaskId) -> K,
    ) -> Result<Self, Cycle> {
        if problem.has_open_orders() {
            return Self::by_key(&problem.confined(|task| Some(machines[task])), machines, key);
        }
        let mut sequences = ti_vec![Vec::new(); problem.machines()];
        for task in lowest_key_first(problem, key)? {
            sequences[machines[task]].push(task);
        }
        Ok(Self(sequences))
    }

    /// Every task's option, after all that the task waits for, keeping to one machine for as long
    /// as it can. The search breaks ties by this order, so the plan for a seed depends on it.
    /// Sequences that make a cycle lose the tasks that it holds up.
    pub fn interleaved(&self, problem: &Problem) -> Vec<OptionId> {
        let mut machine_of: PerTask<_> = ti_vec![MachineId::default(); problem.tasks.len()];
        for (machine, tasks) in self.0.iter_enumerated() {
            for &task in tasks {
                machine_of[task] = machine;
            }
        }
        let mut in_degrees: PerTask<_> =
            problem.tasks.keys().map(|task| problem.precedences.to(task).len()).collect();
        let mut queues: PerMachine<_> =
            self.0.iter().map(|tasks| tasks.iter().peekable()).collect();
        let mut woken: Vec<_> = self.0.keys().collect();
        let mut order = Vec::with_capacity(problem.tasks.len());
        while let Some(machine) = woken.pop() {
            while let Some(&task) = queues[machine].next_if(|&&task| in_degrees[task] == 0) {
                order.extend(problem.option_on(task, machine));
                for arc in problem.precedences.from(task) {
                    in_degrees[arc.after] -= 1;
                    woken.push(machine_of[arc.after]);
                }
            }
        }
        order
    }

    /// Everything as early as these sequences allow. Latest starts are not looked at.
    pub fn schedule(&self, problem: &Problem) -> Result<Schedule, Cycle> {
        Ok(Timing::of_sequences(problem, self)?.heads())
    }

    /// The plan of [`Sequences::schedule`].
    pub fn plan(&self, shop: &Shop, problem: &Problem) -> Result<Plan, Cycle> {
        Ok(Plan::of_schedule(shop, problem, &self.schedule(problem)?))
    }
}

/// A machine for each task: the one wanted if that can do it, and otherwise the option that it
/// leaves least loaded.
pub fn machines_like(
    problem: &Problem,
    wanted: impl Fn(TaskId) -> Option<MachineId>,
) -> PerTask<MachineId> {
    let kept = |task| Some(&problem.options[problem.option_on(task, wanted(task)?)?]);
    let mut loads = problem.free_from.clone();
    for option in problem.tasks.keys().filter_map(kept) {
        loads[option.machine] += option.duration;
    }
    let machine_of = |task| match kept(task) {
        Some(option) => option.machine,
        None => load_lightest(problem, task, &mut loads),
    };
    problem.tasks.keys().map(machine_of).collect()
}

/// Adds the task to the machine that it leaves least loaded, and returns that.
fn load_lightest(problem: &Problem, task: TaskId, loads: &mut PerMachine<Time>) -> MachineId {
    let options = problem.options_of(task);
    let lightest = options.iter().min_by_key(|option| {
        let is_unlimited = problem.is_unlimited[option.machine];
        option.duration + if is_unlimited { Time::ZERO } else { loads[option.machine] }
    });
    let lightest = lightest.unwrap_or(&options[0]);
    loads[lightest.machine] += lightest.duration;
    lightest.machine
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::plan::check;
    use crate::testing::{self, Dice, Features, shop};

    #[test]
    fn crossed_orders_are_named_as_a_cycle() {
        let shop = shop(&["add 1 A:1 B:1", "add 2 B:1 A:1", "order 2.2 1.1", "order 1.2 2.1"]);
        let cycle = Sequences::of(&Problem::new(&shop), &Plan::default()).unwrap_err();
        assert_eq!(cycle.describe(&shop), "1.1 → 1.2 → 2.1 → 2.2 → 1.1");
    }

    #[test]
    fn interleaving_runs_down_the_last_machine_that_was_woken() {
        let shop = shop(&["add 1 A:1 B:1 C:1", "add 2 A:1 C:1", "add 3 A:1"]);
        let problem = Problem::new(&shop);
        let order = Sequences::of(&problem, &Plan::default()).unwrap().interleaved(&problem);
        let name =
            |&option: &OptionId| shop.op_name(problem.tasks[problem.options[option].task].op);
        let names: Vec<_> = order.iter().map(name).collect();
        assert_eq!(names, ["1.1", "2.1", "3.1", "1.2", "1.3", "2.2"]);
    }

    proptest! {
        #![proptest_config(testing::seeded(500))]
        #[test]
        fn any_sequences_give_a_checked_plan_that_gives_them_back(seed: u64) {
            let mut dice = Dice::with_everything(seed);
            let shop = dice.shop(5, 3, Features::Feasible);
            let problem = Problem::new(&shop);
            let sequences = dice.sequences(&problem);
            let plan = sequences.plan(&shop, &problem).unwrap();
            prop_assert_eq!(check(&shop, &plan), Ok(()));
            prop_assert_eq!(plan.value(&shop), sequences.schedule(&problem).unwrap().value(&problem));
            let again = Sequences::of(&problem, &plan).unwrap().plan(&shop, &problem).unwrap();
            prop_assert!(again.value(&shop) <= plan.value(&shop));
        }
    }
}
