//! What differs between two plans, said the way a scheduler would ask.

use super::{Measures, Plan, Slot, Symmetry};
use crate::shop::{MachineId, OpId, PerMachine, Problem, Shop};
use crate::words::{count, named};

const MOST_NAMES: usize = 4;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Changes {
    /// Operations of the later shop whose start or machine differs, in order. Like machines that
    /// have traded their work wholesale make no difference.
    pub moved: Vec<OpId>,
    /// "max tardiness 0 → 6; jobs 1 and 3 now late; 9 operations moved".
    pub summary: String,
}

impl Changes {
    /// Each plan comes with its own shop; jobs are matched by name.
    pub fn between((old_shop, old): (&Shop, &Plan), (shop, new): (&Shop, &Plan)) -> Self {
        let shifts = shifts((old_shop, old), (shop, new));
        let reassigned = reassigned(shop, &shifts);
        let moved = shifts
            .iter()
            .filter(|shift| shift.has_new_start || reassigned.binary_search(&shift.op).is_ok());
        let moved: Vec<OpId> = moved.map(|shift| shift.op).collect();

        let (label, value, was) = (shop.objective.label(), new.value(shop), old.value(old_shop));
        let mut parts = vec![match old_shop.objective == shop.objective {
            false => format!("{label} {value}"),
            true if was == value => format!("{label} stays {value}"),
            true => format!("{label} {was} → {value}"),
        }];
        let was_late =
            |name| old_shop.job_named(name).is_some_and(|job| old.is_late(old_shop, job));
        for (is_late, state) in [(true, "now late"), (false, "now on time")] {
            let jobs = shop.jobs().iter_enumerated().filter(|&(id, job)| {
                new.is_late(shop, id) == is_late && was_late(&job.name) != is_late
            });
            let names: Vec<_> = jobs.map(|(_, job)| &job.name).collect();
            if !names.is_empty() {
                parts.push(format!("{} {state}", named("job", names, MOST_NAMES)));
            }
        }
        parts.extend(changeovers((old_shop, old), (shop, new)));
        parts.push(match (moved.len(), reassigned.len()) {
            (0, _) => "nothing moved".to_owned(),
            (all, 0) => format!("{} moved", count(all, "operation")),
            (all, some) if all == some => {
                format!("{} moved to another machine", count(all, "operation"))
            }
            (all, some) => format!("{} moved, {some} to another machine", count(all, "operation")),
        });
        Self { moved, summary: parts.join("; ") }
    }
}

/// "changeovers 6 → 4", if their total has changed.
fn changeovers((old_shop, old): (&Shop, &Plan), (shop, new): (&Shop, &Plan)) -> Option<String> {
    let total = |shop, plan| Measures::of(shop, plan).changeover.unwrap_or_default();
    let (was, is) = (total(old_shop, old), total(shop, new));
    (was != is).then(|| format!("changeovers {} → {}", was.short(), shop.length(is)))
}

/// What became of an operation that both plans have.
struct Shift {
    op: OpId,
    has_new_start: bool,
    /// None if that machine is gone.
    from: Option<MachineId>,
    to: MachineId,
}

fn shifts((old_shop, old): (&Shop, &Plan), (shop, new): (&Shop, &Plan)) -> Vec<Shift> {
    let successors: PerMachine<_> =
        old_shop.machines().keys().map(|machine| successor(old_shop, machine, shop)).collect();
    let shift = |(op, slot): (OpId, Slot)| {
        let was = old.slot(old_shop.counterpart(shop, op)?)?;
        let has_new_start = was.start != slot.start;
        Some(Shift { op, has_new_start, from: successors[was.machine], to: slot.machine })
    };
    new.slots().filter_map(shift).collect()
}

/// A machine lives on under its name, as the first of the centre that it became, or in the
/// unlimited centre that its own became.
fn successor(old_shop: &Shop, machine: MachineId, shop: &Shop) -> Option<MachineId> {
    match shop.resource_named(&old_shop.machine(machine).name) {
        Some(resource) => shop.members(resource).min(),
        None => shop.machine_named(old_shop.resource_name(old_shop.resource_of(machine))),
    }
}

/// The operations that are on another machine, however like machines are numbered.
fn reassigned(shop: &Shop, shifts: &[Shift]) -> Vec<OpId> {
    if shifts.iter().all(|shift| shift.from == Some(shift.to)) {
        return Vec::new();
    }
    let is_open = |shift: &Shift| !shop.progress().contains_key(&shift.op);
    let open = shifts.iter().filter(|shift| is_open(shift));
    let pairs = open.filter_map(|shift| Some((shift.to, shift.from?)));
    let labels = Symmetry::of(&Problem::new(shop)).relabelling(pairs);
    let is_reassigned = |shift: &&Shift| match &labels {
        Some(labels) if is_open(shift) => shift.from != Some(labels[shift.to]),
        _ => shift.from != Some(shift.to),
    };
    shifts.iter().filter(is_reassigned).map(|shift| shift.op).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{edited, in_job_order, shop, t};

    #[test]
    fn jobs_are_matched_by_name() {
        let old = shop(&["add 0 +B:1 due 0", "add 1 +A:4 due 4", "add 2 A:2 due 6", "add 3 A:1"]);
        let new = edited(old.clone(), &["remove 0", "time 1.1 7"]);
        let changes = Changes::between((&old, &in_job_order(&old)), (&new, &in_job_order(&new)));
        assert_eq!(
            changes.summary,
            "max tardiness 1 → 3; jobs 1 and 2 now late; 2 operations moved"
        );
        assert_eq!(changes.moved, [1, 2].map(OpId::new));
    }

    /// Each job's one operation, from 0 on the machine named.
    fn plan_on(shop: &Shop, machines: &[&str]) -> Plan {
        let mut plan = Plan::empty(shop);
        for (op, name) in shop.ops().keys().zip(machines) {
            let machine = shop.machine_named(name).unwrap();
            plan.set(op, Slot::new(machine, t(0), shop.op(op).expected()));
        }
        plan
    }

    /// What moved, from two jobs on to these machines after these edits.
    fn moves(lines: &[&str], machines: &[&str]) -> String {
        let old = shop(&["add 1 A:4", "add 2 A:2", "centre A 2"]);
        let new = edited(old.clone(), lines);
        let before = plan_on(&old, &["A-1", "A-2"]);
        let changes = Changes::between((&old, &before), (&new, &plan_on(&new, machines)));
        changes.summary.replace("max tardiness stays 0; ", "")
    }

    #[test]
    fn trading_all_work_is_a_change_only_between_unlike_machines() {
        assert_eq!(moves(&[], &["A-2", "A-1"]), "nothing moved");
        for unlike in ["down A-1 8 9", "option 2.1 A-1 3", "assign 1.1 A-2"] {
            assert_eq!(moves(&[unlike], &["A-2", "A-1"]), "2 operations moved to another machine");
        }
    }

    #[test]
    fn machines_are_followed_through_a_change_of_centre() {
        assert_eq!(moves(&["centre A unlimited"], &["A", "A"]), "nothing moved");
        let moved = moves(&["centre A A-2 New"], &["New", "A-2"]);
        assert_eq!(moved, "1 operation moved to another machine");
    }
}
