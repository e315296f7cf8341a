//! The parts from which a move's longest path is estimated, without making the move.

use crate::shop::TaskId;
use crate::solve::search::graph::{Demands, Graph};
use crate::solve::search::model::{AFTER, BEFORE, NEVER, Ticks};

/// A task on the path, with what is demanded of it from each side, on its machine's clock.
#[derive(Clone, Copy)]
pub struct CriticalTask {
    pub task: TaskId,
    pub duration: Ticks,
    pub route: [Ticks; 2],
    /// The route's demand or the task's own limit, whichever is greater.
    pub job: [Ticks; 2],
    pub machine: [Ticks; 2],
}

impl CriticalTask {
    /// `IS_PLAIN` promises that [`Model::is_plain`](crate::solve::search::model::Model::is_plain).
    #[inline(always)]
    pub fn new<const IS_PLAIN: bool>(graph: &Graph, task: TaskId) -> Self {
        let mut critical = Self {
            task,
            duration: graph.links(BEFORE, task).duration,
            route: [0; 2],
            job: [0; 2],
            machine: [0; 2],
        };
        critical.read::<BEFORE, IS_PLAIN>(graph);
        critical.read::<AFTER, IS_PLAIN>(graph);
        critical
    }

    #[inline(always)]
    fn read<const SIDE: usize, const IS_PLAIN: bool>(&mut self, graph: &Graph) {
        let task = self.task;
        let Demands { arcs, machine } = graph.demands_in::<SIDE, IS_PLAIN>(task);
        self.route[SIDE] = arcs;
        self.job[SIDE] = arcs.max(graph.links(SIDE, task).floor);
        self.machine[SIDE] = machine;
        if !IS_PLAIN && !graph.model.is_additive {
            for demand in [&mut self.route, &mut self.job, &mut self.machine] {
                demand[SIDE] = graph.model.on_machine::<SIDE>(graph.option(task), demand[SIDE]);
            }
        }
    }

    pub fn path_length(&self, side: usize) -> Ticks {
        self.job[side].max(self.machine[side]) + self.duration
    }
}

/// The longest paths through tasks in a row, by whether they come in and go out along the
/// machine or along a job.
#[derive(Clone, Copy)]
pub struct Stretch {
    machine_to_machine: Ticks,
    machine_to_job: Ticks,
    job_to_machine: Ticks,
    job_to_job: Ticks,
}

impl Stretch {
    pub const EMPTY: Self = Self {
        machine_to_machine: 0,
        machine_to_job: -NEVER,
        job_to_machine: -NEVER,
        job_to_job: -NEVER,
    };

    /// The stretch with one more task at its far end, a changeover away.
    pub fn with<const NEAR: usize>(self, changeover: Ticks, next: &CriticalTask) -> Self {
        let machine_to_machine = self.machine_to_machine + changeover + next.duration;
        let job_to_machine = (self.job_to_machine + changeover).max(next.job[NEAR]) + next.duration;
        Self {
            machine_to_machine,
            job_to_machine,
            machine_to_job: self.machine_to_job.max(machine_to_machine + next.job[1 - NEAR]),
            job_to_job: self.job_to_job.max(job_to_machine + next.job[1 - NEAR]),
        }
    }

    /// The longest of them, given what the machine demands at each end.
    pub fn longest(self, free: Ticks, onward: Ticks) -> Ticks {
        let along_machine = (free + self.machine_to_machine).max(self.job_to_machine) + onward;
        along_machine.max(free + self.machine_to_job).max(self.job_to_job)
    }
}
