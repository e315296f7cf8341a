//! The sets of machines that work is confined to. Each is reasoned about as one fast machine,
//! whose clock adds up the working time of them all.

use std::cmp::Reverse;
use std::collections::HashMap;

use typed_index_collections::ti_vec;

use super::windows::Windows;
use crate::shop::{MachineId, PerMachine, Problem, TaskId, Time};
use crate::solve::preemptive::Demand;

/// Options times groups that are looked at, since each group costs a pass over the options. This and
/// its limits are judgements.
const EFFORT: usize = 1_000_000;
const FEWEST_GROUPS: usize = 4;
const MOST_GROUPS: usize = 64;
/// The clocks of more machines than this could overflow when they are added up.
const MOST_MACHINES: usize = 256;

#[derive(Clone, Debug)]
pub struct MachineSet {
    /// Sorted. None is an unlimited centre.
    pub machines: Vec<MachineId>,
    /// Those that can run nowhere else, in the problem's order.
    pub tasks: Vec<TaskId>,
}

impl MachineSet {
    /// Each machine on its own, and then the groups.
    pub fn all(problem: &Problem) -> Vec<Self> {
        let mut sets = Self::singles(problem);
        sets.extend(Self::groups(problem));
        sets
    }

    pub fn singles(problem: &Problem) -> Vec<Self> {
        let mut confined = ti_vec![Vec::new(); problem.machines()];
        for task in problem.tasks.keys() {
            if let [option] = problem.options_of(task) {
                confined[option.machine].push(task);
            }
        }
        let sets =
            confined.into_iter_enumerated().filter(|&(machine, _)| !problem.is_unlimited[machine]);
        sets.map(|(machine, tasks)| Self { machines: vec![machine], tasks }).collect()
    }

    /// The machines among which some task has its choice, and the unions of such sets that overlap.
    /// The most loaded come first.
    pub fn groups(problem: &Problem) -> Vec<Self> {
        let mut loads: HashMap<Vec<MachineId>, Time> = HashMap::new();
        for task in problem.tasks.keys().filter(|&task| problem.options_of(task).len() > 1) {
            let mut machines: Vec<_> = problem.options_of(task).iter().map(|o| o.machine).collect();
            if machines.iter().all(|&machine| !problem.is_unlimited[machine]) {
                machines.sort_unstable();
                *loads.entry(machines).or_default() += problem.quickest(task).duration;
            }
        }
        let mut own: Vec<_> = loads.keys().collect();
        own.sort_by_key(|&machines| {
            (Reverse(loads[machines].ticks() / machines.len() as i64), machines)
        });
        let joined = joined(problem, &own);
        let most = (EFFORT / problem.options.len().max(1)).clamp(FEWEST_GROUPS, MOST_GROUPS);
        let own = own.into_iter().filter(|&machines| !joined.contains(machines)).take(most);
        let candidates =
            joined.iter().take(most).chain(own).filter(|set| set.len() <= MOST_MACHINES);
        let mut groups: Vec<_> = candidates.map(|machines| Self::of(problem, machines)).collect();
        groups.sort_by_cached_key(|group| Reverse(group.work(problem).ticks() / group.size()));
        groups
    }

    fn of(problem: &Problem, machines: &[MachineId]) -> Self {
        let is_inside = |&task: &TaskId| {
            let mut options = problem.options_of(task).iter();
            options.all(|option| machines.binary_search(&option.machine).is_ok())
        };
        Self {
            machines: machines.to_vec(),
            tasks: problem.tasks.keys().filter(is_inside).collect(),
        }
    }

    fn work(&self, problem: &Problem) -> Time {
        self.tasks.iter().map(|&task| problem.quickest(task).duration).sum()
    }

    pub fn size(&self) -> i64 {
        self.machines.len() as i64
    }

    /// What the set's clock reads at a moment. A machine adds nothing until it falls free.
    pub fn worked(&self, problem: &Problem, time: Time) -> Time {
        if let [machine] = self.machines[..] {
            return problem.calendars[machine].worked(time);
        }
        if time.is_never() {
            return time;
        }
        let worked = |&machine: &MachineId| {
            problem.calendars[machine].worked(time.max(problem.free_from[machine]))
        };
        self.machines.iter().map(worked).sum()
    }

    /// What the clock reads when the first of the machines falls free.
    pub fn falls_free(&self, problem: &Problem) -> Time {
        let free_from = self.machines.iter().map(|&machine| problem.free_from[machine]);
        self.worked(problem, free_from.min().unwrap_or_default())
    }

    /// The first moment by which the clock reads `worked`, given one that is no later.
    pub fn reaches_at(&self, problem: &Problem, worked: Time, mut low: Time) -> Time {
        if let [machine] = self.machines[..] {
            return problem.calendars[machine].reaches_at(worked);
        }
        // The clock gains at most its size in a unit of time, so no step goes too far.
        loop {
            let missing = worked - self.worked(problem, low);
            if missing <= Time::ZERO {
                return low;
            }
            let opens = |&machine: &MachineId| {
                problem.calendars[machine].next_open(low.max(problem.free_from[machine]))
            };
            let opens = self.machines.iter().map(opens).fold(Time::NEVER, Time::min);
            low = opens + problem.round_up(share(missing, self.size()));
        }
    }

    /// What a task that is confined to the set asks of it, on its clock.
    pub fn demand(&self, windows: &Windows, task: TaskId) -> Demand {
        if let [machine] = self.machines[..] {
            return windows.demand(task, machine);
        }
        Demand {
            from: self.worked(windows.problem, windows.earliest(task)),
            to: self.worked(windows.problem, windows.latest_end(task)),
            work: windows.duration(task),
        }
    }
}

/// One machine's part of work that is shared out evenly, rounded up.
pub fn share(work: Time, machines: i64) -> Time {
    Time::from_ticks((work.ticks() + machines - 1) / machines)
}

/// The unions of sets that have machines in common.
fn joined(problem: &Problem, sets: &[&Vec<MachineId>]) -> Vec<Vec<MachineId>> {
    let mut leaders: PerMachine<_> = problem.calendars.keys().collect();
    for &[one, other] in sets.iter().flat_map(|machines| machines.array_windows()) {
        let follower = leader(&mut leaders, other);
        leaders[follower] = leader(&mut leaders, one);
    }
    let mut unions = ti_vec![Vec::new(); problem.machines()];
    for machine in problem.calendars.keys() {
        unions[leader(&mut leaders, machine)].push(machine);
    }
    unions.into_iter().filter(|union| union.len() > 1).collect()
}

/// The machine that stands for this one's union. The path to it is halved on the way.
fn leader(leaders: &mut PerMachine<MachineId>, mut machine: MachineId) -> MachineId {
    while leaders[machine] != machine {
        leaders[machine] = leaders[leaders[machine]];
        machine = leaders[machine];
    }
    machine
}
