//! The exact search's reasoning about changeovers.
//!
//! A changeover is owed only between neighbours, and a task in between may shorten it. So the order
//! of two tasks gives only a least gap, and a plan is complete only once each machine that changes
//! over has its whole sequence, which is fixed from the front.

use std::collections::{BTreeMap, BTreeSet};

use typed_index_collections::ti_vec;

use super::windows::{Rank, Windows};
use crate::shop::{
    FamilyId, MachineId, MachineOption, OptionId, PerMachine, PerOption, PerTask, Problem, TaskId,
    Time,
};

/// With more families than this on a machine, a way round is only known to take a task's time.
const MOST_FAMILIES: usize = 200;
/// How many of the next tasks by earliest start each task is held against.
const NEIGHBOURS: usize = 24;

/// What a machine's sequence needs next.
pub enum Next {
    Candidate(TaskId),
    Only(TaskId),
    /// Every task that could come next has been ruled out.
    Nobody,
}

pub struct Ranking {
    /// For each option, the least that another task and the changeover from that one can take.
    detours: PerOption<Time>,
    /// For each option, the least that its machine must work before it can start.
    openings: PerOption<Time>,
    /// The machines on which some changeover takes time.
    machines: BTreeSet<MachineId>,
}

impl Ranking {
    pub fn new(problem: &Problem) -> Self {
        let mut shortest: PerMachine<BTreeMap<FamilyId, Time>> =
            ti_vec![BTreeMap::new(); problem.machines()];
        for option in &problem.options {
            let least = shortest[option.machine].entry(option.family).or_insert(option.duration);
            *least = option.duration.min(*least);
        }
        let briefest: PerMachine<Time> = shortest
            .iter()
            .map(|families| families.values().copied().min().unwrap_or_default())
            .collect();
        let detour = |option: &MachineOption| {
            let families = &shortest[option.machine];
            if families.len() > MOST_FAMILIES {
                return briefest[option.machine];
            }
            let ways = families
                .iter()
                .map(|(&family, &duration)| duration + problem.changeover(family, option));
            ways.fold(Time::NEVER, Time::min)
        };
        let may_change_over = |option: &&MachineOption| {
            let mounted = problem.mounted(option.machine);
            let mut froms = shortest[option.machine].keys().chain([&mounted]);
            froms.any(|&from| problem.changeover(from, option) > Time::ZERO)
        };
        let machines =
            problem.options.iter().filter(may_change_over).map(|option| option.machine).collect();
        Self {
            detours: problem.options.iter().map(detour).collect(),
            openings: openings(problem, &shortest),
            machines,
        }
    }

    /// The least working time from the end of one task to the start of a later one on its machine.
    fn gap(&self, windows: &Windows, first: TaskId, second: TaskId) -> Time {
        let problem = windows.problem;
        let direct = |option| problem.changeover(family(windows, first), &problem.options[option]);
        let gaps =
            windows.option_ids(second).map(|option| direct(option).min(self.detours[option]));
        gaps.min().unwrap_or_default()
    }

    /// Keeps the tasks that are sure to queue at a machine the least gaps apart. Sorts them.
    pub fn narrow(&self, windows: &mut Windows, machine: MachineId, tasks: &mut [TaskId]) {
        let problem = windows.problem;
        tasks.sort_by_key(|&task| windows.earliest[task]);
        for (index, &task) in tasks.iter().enumerate() {
            let gap = windows
                .option_ids(task)
                .map(|option| self.openings[option])
                .min()
                .unwrap_or_default();
            windows.not_before(task, windows.after_gap(task, problem.free_from[machine], gap));
            for &other in tasks[index + 1..].iter().take(NEIGHBOURS) {
                self.narrow_pair(windows, task, other);
                self.narrow_pair(windows, other, task);
            }
        }
    }

    /// If the second cannot go first, the first does.
    fn narrow_pair(&self, windows: &mut Windows, first: TaskId, second: TaskId) {
        let ready = |windows: &Windows, first, second| {
            windows.after_gap(first, windows.earliest_end(first), self.gap(windows, first, second))
        };
        if windows.emptied.is_none() && ready(windows, second, first) > windows.latest[first] {
            windows.not_before(second, ready(windows, first, second));
            let gap = self.gap(windows, first, second);
            windows.end_by(first, windows.before_gap(first, windows.latest[second], gap));
        }
    }

    /// The soonest task that could be next on the machine whose open tasks have failed most, unless
    /// all sequences are complete. `tasks` are those that each machine might do.
    pub fn next(
        &self,
        windows: &Windows,
        tasks: &PerMachine<Vec<TaskId>>,
        failures: &PerTask<u32>,
    ) -> Option<Next> {
        let open = |machine| unranked(windows, machine, &tasks[machine]);
        let trouble = |machine| open(machine).map(|task| failures[task]).max();
        let troubles =
            self.machines.iter().filter_map(|&machine| Some((trouble(machine)?, machine)));
        let (_, machine) = troubles.max()?;

        let follows = following(windows, open(machine).collect());
        let ruled_out = Rank::NotAt(windows.ranked(machine).len());
        let candidates: Vec<_> = open(machine)
            .filter(|&task| !follows[task] && windows.rank(task) != ruled_out)
            .collect();
        let soonest =
            candidates.iter().min_by_key(|&&task| (windows.earliest[task], windows.latest[task]));
        Some(match soonest {
            None => Next::Nobody,
            Some(&task) if candidates.len() == 1 => Next::Only(task),
            Some(&task) => Next::Candidate(task),
        })
    }

    /// Makes the task the next on its machine, with the very changeover that this takes.
    pub fn put_next(&self, windows: &mut Windows, task: TaskId, tasks: &PerMachine<Vec<TaskId>>) {
        let problem = windows.problem;
        let Some(option) = windows.sole_option(task) else { return };
        let machine = option.machine;
        match windows.ranked(machine).last() {
            Some(&last) => {
                windows.order(last, task, problem.changeover(family(windows, last), option))
            }
            None => windows.not_before(
                task,
                problem.changed_over(problem.free_from[machine], problem.mounted(machine), option),
            ),
        }
        windows.set_rank(task, Rank::Fixed);
        for later in unranked(windows, machine, &tasks[machine]).collect::<Vec<_>>() {
            windows.order(task, later, self.gap(windows, task, later));
        }
    }

    pub fn pass_over(&self, windows: &mut Windows, task: TaskId) {
        if let Some(machine) = windows.queues_at(task) {
            windows.set_rank(task, Rank::NotAt(windows.ranked(machine).len()));
        }
    }
}

/// Shortest paths from what each machine is set up for, through the families that it can run.
fn openings(problem: &Problem, families: &PerMachine<BTreeMap<FamilyId, Time>>) -> PerOption<Time> {
    let mut openings = ti_vec![Time::ZERO; problem.options.len()];
    let mut offered = ti_vec![Vec::new(); problem.machines()];
    problem.options.iter_enumerated().for_each(|(id, option)| offered[option.machine].push(id));
    for (machine, offered) in
        offered.iter_enumerated().filter(|&(machine, _)| families[machine].len() <= MOST_FAMILIES)
    {
        let changeover =
            |from, option: OptionId| problem.changeover(from, &problem.options[option]);
        offered
            .iter()
            .for_each(|&option| openings[option] = changeover(problem.mounted(machine), option));
        let mut unreached = offered.clone();
        let end = |openings: &PerOption<Time>, option: OptionId| {
            (openings[option] + problem.options[option].duration, problem.options[option].family)
        };
        while let Some((done, family)) =
            unreached.iter().map(|&option| end(&openings, option)).min()
        {
            unreached.retain(|&option| problem.options[option].family != family);
            for &option in offered {
                openings[option] = openings[option].min(done + changeover(family, option));
            }
        }
    }
    openings
}

fn family(windows: &Windows, task: TaskId) -> FamilyId {
    windows.sole_option(task).map_or(FamilyId::NONE, |option| option.family)
}

fn unranked(
    windows: &Windows,
    machine: MachineId,
    tasks: &[TaskId],
) -> impl Iterator<Item = TaskId> {
    let is_open = move |&task: &TaskId| {
        windows.queues_at(task) == Some(machine) && windows.rank(task) != Rank::Fixed
    };
    tasks.iter().copied().filter(is_open)
}

/// Whether each task must follow one of these.
fn following(windows: &Windows, mut pending: Vec<TaskId>) -> PerTask<bool> {
    let mut follows = ti_vec![false; windows.problem.tasks.len()];
    while let Some(task) = pending.pop() {
        pending.extend(
            windows.successors(task).filter(|&after| !std::mem::replace(&mut follows[after], true)),
        );
    }
    follows
}
