//! Work that the floor has been promised: it keeps its machine and its order, ahead of all else.
//!
//! [`Constraint::Freeze`] stands for the whole freeze among the constraints, and lifting it
//! forgets the work that it held.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use typed_index_collections::ti_vec;

use super::imposed::ConstraintKey;
use super::{Constraint, Edit, Invalid, MachineId, OpId, PerMachine, PerOp, Resource, Shop, Time};

/// An operation as the plan had it when it was frozen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Frozen {
    pub op: OpId,
    pub machine: MachineId,
    /// Its planned start. It may move from there, but `thaw from` goes by this.
    pub start: Time,
}

/// What a `thaw` line lets go.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Thaw {
    /// It may then go anywhere, also among the frozen work.
    Op(OpId),
    /// What was planned from then on, as if the freeze had ended there.
    From(Time),
    All,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Freeze {
    /// By turn: a number that rises as work is frozen, so that each machine's is in its order.
    work: BTreeMap<usize, Frozen>,
    turns: BTreeMap<OpId, usize>,
    thawed: BTreeSet<OpId>,
}

/// Only the order of the turns counts, and not their numbers.
impl PartialEq for Freeze {
    fn eq(&self, other: &Self) -> bool {
        self.work.values().eq(other.work.values()) && self.thawed == other.thawed
    }
}

/// What a freeze asks of the work that is left.
pub struct FrozenLists {
    /// Each machine's frozen work, in order.
    pub lists: PerMachine<Vec<OpId>>,
    /// Whether each operation goes behind the frozen work of whichever machine does it. Thawed
    /// work does not, nor does anything that frozen or thawed work waits for.
    pub goes_behind: PerOp<bool>,
}

impl Shop {
    /// The time before which work was frozen.
    pub fn frozen_until(&self) -> Option<Time> {
        self.imposed.on(ConstraintKey::Shop).find_map(|constraint| match constraint {
            Constraint::Freeze(until) => Some(until),
            _ => None,
        })
    }

    /// Whether a freeze holds the operation. Takes logarithmic time.
    pub fn is_frozen(&self, op: OpId) -> bool {
        let is_able = |machine| self.expected_on(op, machine).is_some();
        self.freeze.machine_of(op).is_some_and(is_able) && !self.progress.contains_key(&op)
    }

    /// All that [`Shop::is_frozen`], each machine's in its order.
    pub fn frozen(&self) -> impl Iterator<Item = Frozen> {
        self.freeze.work.values().copied().filter(|frozen| self.is_frozen(frozen.op))
    }

    /// Built on each call. `None` if nothing is frozen.
    pub fn frozen_lists(&self) -> Option<FrozenLists> {
        self.frozen().next()?;
        let restrictions = self.restrictions();
        let mut lists = ti_vec![Vec::new(); self.machines.len()];
        for Frozen { op, machine, .. } in self.frozen() {
            if restrictions.allow(op, machine) && self.is_known(self.op(op).job) {
                lists[machine].push(op);
            }
        }
        let named = self.freeze.turns.keys().chain(&self.freeze.thawed);
        Some(FrozenLists { lists, goes_behind: self.not_awaited_by(named.copied().collect()) })
    }

    /// For each operation, whether it is neither among these nor waited for by one of them.
    fn not_awaited_by(&self, mut ops: Vec<OpId>) -> PerOp<bool> {
        let mut ordered_before: BTreeMap<OpId, Vec<OpId>> = BTreeMap::new();
        for &constraint in self.constraints() {
            if let Constraint::Order(first, second) = constraint {
                ordered_before.entry(second).or_default().push(first);
            }
        }
        let mut is_apart = ti_vec![true; self.ops.len()];
        while let Some(op) = ops.pop() {
            if !is_apart[op] {
                continue;
            }
            is_apart[op] = false;
            if !self.progress.contains_key(&op) {
                ops.extend(self.previous(op));
                ops.extend(self.needed_by(op));
                ops.extend(ordered_before.get(&op).into_iter().flatten());
            }
        }
        is_apart
    }

    /// The edits that give a shop with this [`Constraint::Freeze`] the work that it holds.
    pub fn freeze_edits(&self) -> impl Iterator<Item = Edit> {
        let is_able = |frozen: &&Frozen| self.expected_on(frozen.op, frozen.machine).is_some();
        let frozen = self.freeze.work.values().filter(is_able).copied().map(Edit::Frozen);
        frozen.chain(self.freeze.thawed.iter().map(|&op| Edit::Thaw(Thaw::Op(op))))
    }

    /// Takes over another shop's frozen work. `op` gives an operation's number here, if it has one;
    /// machines have the same numbers in both.
    pub fn carry_freeze(&mut self, from: &Shop, op: impl Fn(OpId) -> Option<OpId>) {
        self.freeze = Arc::new(from.freeze.renumbered(op, Some));
    }

    /// Lets these operations go anywhere, if they are frozen.
    pub fn thaw_if(&mut self, matches: impl Fn(Frozen) -> bool) {
        let matching = self.freeze.work.values().filter(|&&frozen| matches(frozen));
        for op in Vec::from_iter(matching.map(|frozen| frozen.op)) {
            Arc::make_mut(&mut self.freeze).thaw(op);
        }
    }

    pub(super) fn thaw_if_frozen(&mut self, op: OpId) {
        if self.freeze.machine_of(op).is_some() {
            Arc::make_mut(&mut self.freeze).thaw(op);
        }
    }

    /// Replaces any earlier freeze.
    pub(super) fn freeze(&mut self, until: Time, work: &[Frozen]) -> Result<(), Invalid> {
        self.impose(Constraint::Freeze(until))?;
        let freeze = Arc::make_mut(&mut self.freeze);
        for &frozen in work {
            freeze.push(frozen);
        }
        Ok(())
    }

    /// Puts an operation last among its machine's frozen work.
    pub(super) fn add_frozen(&mut self, frozen: Frozen) -> Result<(), Invalid> {
        self.require_freeze()?;
        self.check_able(frozen.op, Resource::Machine(frozen.machine))?;
        self.check_time("the time", frozen.start)?;
        Arc::make_mut(&mut self.freeze).push(frozen);
        Ok(())
    }

    pub(super) fn thaw(&mut self, thaw: Thaw) -> Result<(), Invalid> {
        match thaw {
            Thaw::All => _ = self.lift(|constraint| matches!(constraint, Constraint::Freeze(_))),
            Thaw::Op(op) => {
                self.require_freeze()?;
                Arc::make_mut(&mut self.freeze).thaw(op);
            }
            Thaw::From(time) => {
                let until = self.require_freeze()?;
                let mut kept = Freeze::clone(&self.freeze);
                kept.remove_if(|frozen| frozen.start >= time);
                self.impose(Constraint::Freeze(until.min(time)))?;
                self.freeze = Arc::new(kept);
            }
        }
        Ok(())
    }

    /// Saying where an operation runs, or in what order, overrules the freeze.
    pub(super) fn thaw_for(&mut self, constraint: Constraint) {
        for op in constraint.ops() {
            let is_overruled = match constraint {
                Constraint::Assign(..) | Constraint::Order(..) => true,
                Constraint::Forbid(_, resource) => {
                    self.members(resource).any(|it| Some(it) == self.freeze.machine_of(op))
                }
                _ => false,
            };
            if is_overruled {
                self.thaw_if_frozen(op);
            }
        }
    }

    fn require_freeze(&self) -> Result<Time, Invalid> {
        self.frozen_until().ok_or(Invalid::new("nothing is frozen; freeze TIME makes a freeze"))
    }
}

impl Freeze {
    pub fn is_empty(&self) -> bool {
        self.work.is_empty() && self.thawed.is_empty()
    }

    /// The same under other numbers. An operation whose machine is gone is thawed.
    pub fn renumbered(
        &self,
        op: impl Fn(OpId) -> Option<OpId>,
        machine: impl Fn(MachineId) -> Option<MachineId>,
    ) -> Self {
        let thawed = self.thawed.iter().filter_map(|&old| op(old)).collect();
        let mut renumbered = Self { thawed, ..Self::default() };
        for old in self.work.values() {
            match (op(old.op), machine(old.machine)) {
                (Some(op), Some(machine)) => renumbered.push(Frozen { op, machine, ..*old }),
                (Some(op), None) => _ = renumbered.thawed.insert(op),
                (None, _) => {}
            }
        }
        renumbered
    }

    /// How many operations it names.
    pub fn count(&self) -> usize {
        self.work.len() + self.thawed.len()
    }

    fn machine_of(&self, op: OpId) -> Option<MachineId> {
        Some(self.work.get(self.turns.get(&op)?)?.machine)
    }

    fn thaw(&mut self, op: OpId) {
        self.remove(op);
        self.thawed.insert(op);
    }

    fn push(&mut self, frozen: Frozen) {
        self.remove(frozen.op);
        self.thawed.remove(&frozen.op);
        let turn = self.work.last_key_value().map_or(0, |(last, _)| last + 1);
        self.turns.insert(frozen.op, turn);
        self.work.insert(turn, frozen);
    }

    fn remove(&mut self, op: OpId) {
        if let Some(turn) = self.turns.remove(&op) {
            self.work.remove(&turn);
        }
    }

    fn remove_if(&mut self, matches: impl Fn(Frozen) -> bool) {
        for (_, frozen) in self.work.extract_if(.., |_, frozen| matches(*frozen)) {
            self.turns.remove(&frozen.op);
        }
    }
}
