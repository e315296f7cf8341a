//! What each machine must be told, so that its old list becomes its new one.

use std::collections::HashMap;

use typed_index_collections::ti_vec;

use super::{Listing, Lists, Plan, Reference, Revised, Revision};
use crate::shop::{MachineId, OpId, PerMachine, Shop, Time};
use crate::words::{capitalised, count};

/// The machines that have something to be told, with a centre's together.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct ChangeList(pub Vec<(MachineId, Vec<Instruction>)>);

/// Followed from the top, a machine's instructions name only work that is already in its place.
#[derive(Clone, Debug, PartialEq)]
pub struct Instruction {
    pub action: Action,
    /// `None` for a shift, and for work that the shop no longer has.
    pub op: Option<OpId>,
    pub text: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    /// It leaves this list.
    Strike,
    /// It comes from another list.
    Take,
    /// It is new work.
    Add,
    /// It has another place in this list.
    Move,
    /// The rest keeps its order, at other times.
    Shift,
}

impl Action {
    pub fn name(self) -> &'static str {
        match self {
            Self::Strike => "strike",
            Self::Take => "take",
            Self::Add => "add",
            Self::Move => "move",
            Self::Shift => "shift",
        }
    }
}

impl ChangeList {
    pub fn of(shop: &Shop, reference: &Reference, plan: &Plan) -> Self {
        let revision = Revision::of(shop, reference, plan);
        let revised = revision.ops.iter().copied().collect();
        let writer = InstructionWriter { shop, reference, plan, revised };
        let mut strikes = writer.strikes(&revision);
        let Lists(lists) = Lists::of(shop, plan);
        let mut machines = Vec::new();
        for machine in shop.resources().flat_map(|resource| shop.members(resource)) {
            let list: Vec<_> = lists[machine].iter().map(|entry| entry.op).collect();
            let mut instructions = std::mem::take(&mut strikes[machine]);
            instructions.extend((0..list.len()).filter_map(|place| writer.placing(&list, place)));
            instructions.extend(writer.shift(&list, &instructions));
            if !instructions.is_empty() {
                machines.push((machine, instructions));
            }
        }
        Self(machines)
    }

    /// Each with its machine.
    pub fn instructions(&self) -> impl Iterator<Item = (MachineId, &Instruction)> {
        self.0.iter().flat_map(|(machine, all)| all.iter().map(|one| (*machine, one)))
    }
}

struct InstructionWriter<'a> {
    shop: &'a Shop,
    reference: &'a Reference,
    plan: &'a Plan,
    revised: HashMap<OpId, Revised>,
}

impl InstructionWriter<'_> {
    fn strikes(&self, revision: &Revision) -> PerMachine<Vec<Instruction>> {
        let shop = self.shop;
        let mut strikes: PerMachine<_> = ti_vec![Vec::new(); shop.machines().len()];
        let mut strike = |was: Listing, op, text| {
            if let Some(machine) = was.machine {
                strikes[machine].push(Instruction { action: Action::Strike, op, text });
            }
        };
        // What was to be over by now has most likely been done, and not cancelled.
        for gone in revision.gone.iter().filter(|gone| gone.was.end > shop.now()) {
            strike(gone.was, None, format!("Strike {}: it is no longer to be done", gone.name));
        }
        for &(op, revised) in &revision.ops {
            let Some(was) = self.reference.listing(op) else { continue };
            let machine = &shop.machine(self.plan.machine(shop, op)).name;
            if let Revised::Reassigned(_) = revised {
                strike(was, Some(op), format!("Strike {}: it goes to {machine}", shop.op_name(op)));
            }
        }
        strikes
    }

    /// For the operation at this place in a new list, if it was not there in the old.
    fn placing(&self, list: &[OpId], place: usize) -> Option<Instruction> {
        let shop = self.shop;
        let op = list[place];
        let name = shop.op_name(op);
        let revised = *self.revised.get(&op)?;
        let action = match revised {
            Revised::Shifted => return None,
            Revised::Reordered => Action::Move,
            Revised::New => Action::Add,
            Revised::Reassigned(_) => Action::Take,
        };
        let mut what = format!("{} {name}", capitalised(action.name()));
        match revised {
            Revised::Reassigned(Some(from)) => {
                what += &format!(" from {}", shop.machine(from).name);
            }
            Revised::Reassigned(None) => what += " over",
            _ => {}
        }
        let slot = self.plan.slot(op)?;
        let start = shop.moment(slot.start);
        let text = if shop.machine(slot.machine).is_unlimited {
            format!("{what}: it starts at {start}")
        } else if let Some(&previous) = list[..place].last() {
            format!("{what}: right after {}, at {start}", shop.op_name(previous))
        } else {
            format!("{what}: first on the list, at {start}")
        };
        Some(Instruction { action, op: Some(op), text })
    }

    /// One line for all the work that only starts at another time.
    fn shift(&self, list: &[OpId], others: &[Instruction]) -> Option<Instruction> {
        let shifted = list.iter().filter(|op| self.revised.get(op) == Some(&Revised::Shifted));
        let delay = |&op| Some(self.plan.slot(op)?.start - self.reference.listing(op)?.start);
        let delays: Vec<_> = shifted.filter_map(delay).collect();
        let least = *delays.iter().min()?;
        let most = *delays.iter().max()?;
        let mut ways = Vec::new();
        if least < Time::ZERO {
            ways.push(format!("{} sooner", self.shop.length(-least)));
        }
        if most > Time::ZERO {
            ways.push(format!("{} later", self.shop.length(most)));
        }
        let order = if others.is_empty() { "Same order" } else { "The rest keep their order" };
        let starts = if delays.len() == 1 { "starts" } else { "start" };
        let up_to = if least == most { "" } else { "up to " };
        let operations = count(delays.len(), "operation");
        let text = format!("{order}; {operations} {starts} {up_to}{}", ways.join(" or "));
        Some(Instruction { action: Action::Shift, op: None, text })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::plan::Slot;
    use crate::testing::{edited, in_job_order, shop, t};

    fn texts(old: &Shop, new: &Shop, plan: &Plan) -> Vec<String> {
        let reference = Reference::of(old, &in_job_order(old)).carried(old, new);
        let list = ChangeList::of(new, &reference, plan);
        let text = |(machine, instruction): (_, &Instruction)| {
            format!("{}: {}", new.machine(machine).name, instruction.text)
        };
        list.instructions().map(text).collect()
    }

    #[test]
    fn each_machine_is_told_what_to_strike_and_where_to_put_the_rest() {
        let old = shop(&["add 1 +A:1", "add 2 A:1", "add 3 A:1", "add 4 A:1", "add 5 A:1"]);
        let new = edited(old.clone(), &["remove 5", "add 6 +B:1", "option 2.1 B 1"]);
        let mut plan = Plan::empty(&new);
        let places = [("A", 1), ("B", 1), ("A", 2), ("A", 0), ("B", 0)];
        for (op, (machine, start)) in new.ops().keys().zip(places) {
            plan.set(op, Slot::new(new.machine_named(machine).unwrap(), t(start), t(start + 1)));
        }
        assert_eq!(
            texts(&old, &new, &plan),
            [
                "A: Strike 5.1: it is no longer to be done",
                "A: Strike 2.1: it goes to B",
                "A: Move 4.1: first on the list, at 0",
                "A: The rest keep their order; 1 operation starts 1 later",
                "B: Add 6.1: first on the list, at 0",
                "B: Take 2.1 from A: right after 6.1, at 1",
            ]
        );
    }

    #[test]
    fn a_machine_whose_list_is_as_it_was_is_told_nothing() {
        let old = shop(&["add 1 +A:1", "add 2 A:1", "add 3 A:1", "add 4 +B:1"]);
        let new = edited(old.clone(), &["time 1.1 3", "time 2.1 2"]);
        let told = texts(&old, &new, &in_job_order(&new));
        assert_eq!(told, ["A: Same order; 2 operations start up to 3 later"]);
    }
}
