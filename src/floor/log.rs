//! What a watched run keeps: each decision, and who was waiting at it.

use std::ops::RangeInclusive;

use typed_index_collections::ti_vec;

use super::Procedure;
use super::choice::{Case, Choice, MachineView};
use super::decision::Decision;
use super::model::Floor;
use crate::shop::{MachineId, OpId, PerMachine, PerTask};

/// An operation's time in one queue. A copy of the queue at each decision would grow with the
/// square of the shop.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Stay {
    pub op: OpId,
    /// The first and the last of the machine's decisions that saw it waiting.
    pub decisions: RangeInclusive<usize>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Log {
    pub decisions: Vec<Decision>,
    /// Empty under a dispatching rule.
    pub stays: PerMachine<Vec<Stay>>,
    /// Each machine's latest decision.
    latest: PerMachine<Option<usize>>,
    /// Each task's latest stay.
    staying: PerTask<Option<(MachineId, usize)>>,
    has_lists: bool,
}

impl Log {
    pub fn new(floor: &Floor, procedure: Procedure) -> Self {
        let machines = floor.problem.machines();
        Self {
            stays: ti_vec![Vec::new(); machines],
            latest: ti_vec![None; machines],
            has_lists: procedure.uses_lists(),
            ..Self::default()
        }
    }

    #[cold]
    pub fn record(&mut self, view: &MachineView, choice: Choice) {
        if self.has_lists && choice.case != Case::NoQueue {
            self.record_queue(view);
        }
        self.decisions.push(Decision::of(view, choice));
    }

    fn record_queue(&mut self, view: &MachineView) {
        let machine = view.machine;
        let this = self.decisions.len();
        let previous = self.latest[machine].replace(this);
        let stays = &mut self.stays[machine];
        self.staying.resize(view.replication.tasks.len(), None);
        for waiting in view.waiting() {
            match self.staying[waiting.task] {
                Some((at, stay))
                    if at == machine && Some(*stays[stay].decisions.end()) == previous =>
                {
                    stays[stay].decisions = *stays[stay].decisions.start()..=this;
                }
                _ => {
                    self.staying[waiting.task] = Some((machine, stays.len()));
                    stays.push(Stay { op: view.floor.op(waiting.task), decisions: this..=this });
                }
            }
        }
    }
}
