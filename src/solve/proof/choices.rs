//! The exact search's choice of machines: ruling options out, and picking one to branch on.

use super::Overload;
use super::machine_set::MachineSet;
use super::windows::Windows;
use crate::plan::{Schedule, Symmetry};
use crate::shop::{MachineId, MachineOption, OptionId, PerMachine, PerTask, TaskId};

/// Only the most loaded groups of machines are tested at each node.
const MOST_GROUPS: usize = 4;

pub struct Choices {
    /// The tasks of the search that have more than one option.
    tasks: Vec<TaskId>,
    groups: Vec<MachineSet>,
    symmetry: Symmetry,
}

impl Choices {
    pub fn new(windows: &Windows, is_searched: impl Fn(TaskId) -> bool) -> Self {
        let problem = windows.problem;
        let tasks = problem.tasks.keys().filter(|&task| problem.options_of(task).len() > 1);
        let mut groups = MachineSet::groups(problem);
        groups.truncate(MOST_GROUPS);
        Self {
            tasks: tasks.filter(|&task| is_searched(task)).collect(),
            groups,
            symmetry: Symmetry::of(problem),
        }
    }

    /// Closes the options that do not fit their task's window, or the work that is sure to queue
    /// at their machine. Says whether there were any.
    pub fn prune(&self, windows: &mut Windows, machines: &PerMachine<Vec<TaskId>>) -> bool {
        let mut has_closed = false;
        for &task in &self.tasks {
            for id in windows.problem.tasks[task].options.clone() {
                let option = &windows.problem.options[id];
                let is_undecided = windows.is_open(id) && windows.sole_option(task).is_none();
                if is_undecided && !fits(windows, option, &machines[option.machine]) {
                    windows.close(id);
                    has_closed = true;
                }
            }
        }
        has_closed
    }

    pub fn overload_a_group(&self, windows: &Windows) -> bool {
        self.groups.iter().any(|group| Overload::of(windows, group).is_some())
    }

    /// The most constrained task that still has a choice, on its most promising option.
    pub fn next(
        &self,
        windows: &Windows,
        failures: &PerTask<u32>,
        found: Option<&Schedule>,
    ) -> Option<OptionId> {
        let problem = windows.problem;
        let room = |&task: &TaskId| {
            let width = windows.latest[task] - windows.earliest[task];
            let weight =
                f64::from(failures[task]) * windows.duration(task).max(problem.grain).to_f64();
            if windows.has_deadline(task) { width.to_f64() / weight } else { f64::INFINITY }
        };
        let undecided = self.tasks.iter().filter(|&&task| windows.sole_option(task).is_none());
        let &task = undecided.min_by(|a, b| room(a).total_cmp(&room(b)))?;
        windows.option_ids(task).min_by_key(|&option| {
            let option = &problem.options[option];
            let was_used = found.is_some_and(|found| found[task].machine == option.machine);
            (!was_used, problem.earliest_slot(option, windows.earliest[task]).end)
        })
    }

    pub fn assign(&self, windows: &mut Windows, option: OptionId) {
        let others = windows
            .option_ids(windows.problem.options[option].task)
            .filter(|&other| other != option);
        others.collect::<Vec<_>>().into_iter().for_each(|other| windows.close(other));
    }

    /// Closes an option that has been ruled out, and the task's options on machines that nothing
    /// yet tells apart from that one: they would only give the same plans under other names.
    pub fn refute(&self, windows: &mut Windows, option: OptionId) {
        let problem = windows.problem;
        let MachineOption { task, machine, .. } = problem.options[option];
        let twins = windows
            .option_ids(task)
            .filter(|&id| self.are_twins(windows, machine, problem.options[id].machine));
        twins.collect::<Vec<_>>().into_iter().for_each(|twin| windows.close(twin));
    }

    fn are_twins(&self, windows: &Windows, one: MachineId, other: MachineId) -> bool {
        let may_use = |task, machine| windows.options(task).any(|option| option.machine == machine);
        self.symmetry.are_alike(one, other)
            && self.tasks.iter().all(|&task| may_use(task, one) == may_use(task, other))
    }
}

/// `rivals` are the tasks that the option's machine might do.
fn fits(windows: &Windows, option: &MachineOption, rivals: &[TaskId]) -> bool {
    let slot = windows.problem.earliest_slot(option, windows.earliest[option.task]);
    let latest = windows.latest_on(option);
    let clashes = |&other: &TaskId| {
        slot.end > windows.latest[other]
            && windows.queues_at(other) == Some(option.machine)
            && windows.earliest_end(other) > latest
    };
    slot.start <= latest && !rivals.iter().any(clashes)
}
