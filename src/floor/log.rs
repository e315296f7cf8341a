//! What a watched run keeps: each decision, and who was waiting at it.

use std::ops::Range;

use typed_index_collections::ti_vec;

use super::Procedure;
use super::choice::{Choice, MachineView};
use super::decision::Decision;
use super::model::Floor;
use crate::shop::{MachineId, OpId, PerMachine, PerTask, TaskId};

/// An operation's time in one queue. A copy of the queue at each decision would grow with the
/// square of the shop.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Stay {
    pub op: OpId,
    /// The indices of the run's decisions that were made while it waited.
    pub decisions: Range<usize>,
}

/// Where a stay that has not ended stands in [`Log::stays`].
#[derive(Clone, Copy, Debug)]
struct OpenStay {
    machine: MachineId,
    index: usize,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Log {
    pub decisions: Vec<Decision>,
    /// Empty under a dispatching rule.
    pub stays: PerMachine<Vec<Stay>>,
    /// Under priority lists a task waits at one machine at a time.
    open_stays: PerTask<Option<OpenStay>>,
    keeps_stays: bool,
}

impl Log {
    pub fn new(floor: &Floor, procedure: Procedure) -> Self {
        Self {
            stays: ti_vec![Vec::new(); floor.problem.machines()],
            keeps_stays: procedure.uses_lists(),
            ..Self::default()
        }
    }

    #[cold]
    pub fn record(&mut self, view: &MachineView, choice: Choice) {
        self.decisions.push(Decision::of(view, choice));
    }

    /// New lists put a waiting task in a queue again, which may be another machine's.
    #[cold]
    pub fn record_arrival(&mut self, floor: &Floor, task: TaskId, machine: MachineId) {
        if !self.keeps_stays {
            return;
        }
        self.open_stays.resize(self.open_stays.len().max(task.index() + 1), None);
        if self.open_stays[task].is_some_and(|open| open.machine == machine) {
            return;
        }
        self.record_departure(task);
        self.open_stays[task] = Some(OpenStay { machine, index: self.stays[machine].len() });
        let decisions = self.decisions.len()..usize::MAX;
        self.stays[machine].push(Stay { op: floor.op(task), decisions });
    }

    #[cold]
    pub fn record_departure(&mut self, task: TaskId) {
        if let Some(open) = self.open_stays.get_mut(task).and_then(Option::take) {
            self.stays[open.machine][open.index].decisions.end = self.decisions.len();
        }
    }
}
