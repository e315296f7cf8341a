//! The one feasibility check. It reads the shop itself, and shares no logic with the solvers.

use std::collections::HashMap;

use super::{Plan, Slot};
use crate::shop::{
    Calendar, Constraint, Need, OpId, PerMachine, PerOp, Progress, Resource, Shop, Time,
};

/// The first rule that a plan was found to break.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{why}")]
pub struct Fault {
    pub op: OpId,
    pub why: String,
}

/// Checks that a plan covers the known jobs and keeps every rule and constraint of the shop.
pub fn check(shop: &Shop, plan: &Plan) -> Result<(), Fault> {
    Checker::new(shop, plan, &plan.durations(shop), Checked::Plan).run()
}

/// Checks what happened in a replay in which each operation needed `worked` of machine time.
///
/// The floor cannot promise a latest start, and it starts an overlap by expected times, so the
/// overlapping operation may have to wait on its machine for its predecessor to end.
pub fn check_replay(shop: &Shop, outcome: &Plan, worked: &PerOp<Time>) -> Result<(), Fault> {
    Checker::new(shop, outcome, worked, Checked::Replay).run()
}

/// What the slots are.
#[derive(Clone, Copy, PartialEq)]
enum Checked {
    Plan,
    Replay,
}

struct Checker<'a> {
    shop: &'a Shop,
    plan: &'a Plan,
    /// The machine time that each operation needs; in a replay, that it turned out to need.
    durations: &'a PerOp<Time>,
    expected: PerOp<Time>,
    checked: Checked,
    calendars: PerMachine<Calendar>,
    overlaps: HashMap<OpId, Time>,
}

impl<'a> Checker<'a> {
    fn new(shop: &'a Shop, plan: &'a Plan, durations: &'a PerOp<Time>, checked: Checked) -> Self {
        let overlaps = shop.constraints().iter().filter_map(|constraint| match *constraint {
            Constraint::Overlap(op, time) => Some((op, time)),
            _ => None,
        });
        Self {
            shop,
            plan,
            durations,
            expected: plan.durations(shop),
            checked,
            calendars: shop.calendars(),
            overlaps: overlaps.collect(),
        }
    }

    fn is_replay(&self) -> bool {
        self.checked == Checked::Replay
    }

    fn has_started(&self, op: OpId) -> bool {
        self.shop.progress().contains_key(&op)
    }

    fn run(&self) -> Result<(), Fault> {
        for op in self.shop.ops().keys() {
            let is_wanted = self.is_replay() || self.shop.is_known(self.shop.op(op).job);
            match self.plan.slot(op) {
                Some(_) if !is_wanted => return self.fault(op, "is planned before it is known"),
                Some(slot) => self.operation(op, slot)?,
                None if is_wanted => return self.fault(op, "is not in the plan"),
                None => {}
            }
        }
        self.machines()?;
        self.changeovers()?;
        self.needs()?;
        self.freeze()?;
        self.shop.constraints().iter().try_for_each(|&constraint| self.constraint(constraint))
    }

    fn fault(&self, op: OpId, why: &str) -> Result<(), Fault> {
        Err(Fault { op, why: format!("{} {why}", self.shop.op_name(op)) })
    }

    fn operation(&self, op: OpId, slot: Slot) -> Result<(), Fault> {
        if self.shop.expected_on(op, slot.machine).is_none() {
            return self.fault(op, "is on the wrong machine");
        }
        match self.shop.progress().get(&op) {
            Some(&record) => self.started_operation(op, slot, record),
            None => self.coming_operation(op, slot),
        }
    }

    fn started_operation(&self, op: OpId, slot: Slot, record: Progress) -> Result<(), Fault> {
        let earliest_end = self.shop.now().max(self.previous_end(op));
        let ends_right = match record.end {
            Some(end) => slot.end == end,
            None if self.is_replay() => slot.end >= earliest_end,
            None => self.has_its_time(op, slot, earliest_end),
        };
        if slot.machine != record.machine || slot.start != record.start || !ends_right {
            return self.fault(op, "differs from what happened on the floor");
        }
        Ok(())
    }

    fn coming_operation(&self, op: OpId, slot: Slot) -> Result<(), Fault> {
        let shop = self.shop;
        let too_soon = |limit: &str| {
            self.fault(op, &format!("starts at {}, before {limit}", shop.moment(slot.start)))
        };
        if slot.start < shop.job_of(op).arrival() {
            return too_soon("its job is released");
        }
        if slot.start < shop.now() {
            return too_soon("now");
        }
        if self.expected[op] > Time::ZERO && !self.calendars[slot.machine].is_open(slot.start) {
            let machine = &shop.machine(slot.machine).name;
            return self.fault(op, &format!("starts while {machine} is closed"));
        }
        let may_be_held = self.is_replay() && self.overlaps.contains_key(&op);
        let held_until = if may_be_held { self.previous_end(op) } else { slot.start };
        if !self.has_its_time(op, slot, held_until) {
            let needs = shop.length(self.durations[op]);
            return self.fault(op, &format!("does not get the {needs} that it needs"));
        }
        if !self.follows_its_route(op, slot) {
            return too_soon(&format!("{} allows", shop.previous_name(op)));
        }
        Ok(())
    }

    /// When the step before ends, or 0 if there is none.
    fn previous_end(&self, op: OpId) -> Time {
        let previous = self.shop.previous(op).and_then(|previous| self.plan.slot(previous));
        previous.map_or(Time::ZERO, |previous| previous.end)
    }

    /// Whether the slot ends just as its work is done, or at `held_until` if that is later.
    fn has_its_time(&self, op: OpId, slot: Slot, held_until: Time) -> bool {
        let calendar = &self.calendars[slot.machine];
        let needs = self.durations[op];
        let worked = calendar.working_between(slot.start, slot.end);
        let is_instant = slot.end == slot.start;
        let works_to_its_end = needs > Time::ZERO && calendar.is_open(slot.end - Time::TICK);
        let ends_with_its_work = worked == needs && (is_instant || works_to_its_end);
        let ends_with_its_hold = slot.end == held_until && worked >= needs;
        slot.end >= held_until.max(slot.start) && (ends_with_its_work || ends_with_its_hold)
    }

    fn follows_its_route(&self, op: OpId, slot: Slot) -> bool {
        let Some(previous_op) = self.shop.previous(op) else { return true };
        let Some(previous) = self.plan.slot(previous_op) else { return true };
        if slot.start < previous.start || slot.end < previous.end {
            return false;
        }
        let ready = previous.end + self.shop.op(previous_op).wait;
        match self.overlaps.get(&op) {
            Some(&overlap) => self.is_replay() || slot.start >= ready - overlap,
            None => slot.start >= ready,
        }
    }

    fn machines(&self) -> Result<(), Fault> {
        let queued =
            self.plan.slots().filter(|(_, slot)| !self.shop.machine(slot.machine).is_unlimited);
        let mut slots: Vec<_> = queued.collect();
        slots.retain(|(op, _)| !self.shop.progress().get(op).is_some_and(|it| it.is_instant()));
        // Work that has started has taken its turn, so not even an instant can go before it.
        slots
            .sort_by_key(|&(op, slot)| (slot.machine, !self.has_started(op), slot.start, slot.end));
        for &[(first, earlier), (second, later)] in slots.array_windows() {
            if earlier.machine == later.machine && later.start < earlier.end {
                let other = self.shop.op_name(first);
                let machine = &self.shop.machine(later.machine).name;
                return self.fault(second, &format!("and {other} are on {machine} at once"));
            }
        }
        Ok(())
    }

    /// Each machine has the open time for a changeover between its operations, and after now.
    fn changeovers(&self) -> Result<(), Fault> {
        let shop = self.shop;
        if !shop.has_families() {
            return Ok(());
        }
        let mut free_from: PerMachine<Time> = shop.machines().iter().map(|_| shop.now()).collect();
        let mut mounted = shop.mounted();
        let (started, mut to_come): (Vec<_>, Vec<_>) =
            self.plan.slots().partition(|&(op, _)| self.has_started(op));
        for (_, slot) in started {
            free_from[slot.machine] = free_from[slot.machine].max(slot.end);
        }
        to_come.sort_by_key(|&(_, slot)| (slot.start, slot.end, slot.turn));
        for (op, Slot { machine, start, end, .. }) in to_come {
            let needs = shop.changeover(machine, mounted[machine].as_ref(), op);
            if needs > Time::ZERO
                && self.calendars[machine].working_between(free_from[machine], start) < needs
            {
                let needs = shop.length(needs);
                let machine = &shop.machine(machine).name;
                return self
                    .fault(op, &format!("leaves {machine} no time for its changeover of {needs}"));
            }
            free_from[machine] = end;
            mounted[machine].clone_from(&shop.op(op).family);
        }
        Ok(())
    }

    /// The floor does not ask first, so work that has started needs nothing more.
    fn needs(&self) -> Result<(), Fault> {
        let shop = self.shop;
        for &Need { op, needed } in shop.needs() {
            let Some(slot) = self.coming_slot(op) else { continue };
            let done = self.plan.slot(needed).map(|it| it.end + shop.op(needed).wait);
            if done.is_none_or(|done| slot.start < done) {
                let needed = shop.op_name(needed);
                return self.fault(op, &format!("starts before {needed}, which it needs, is done"));
            }
        }
        Ok(())
    }

    /// The operation's slot, unless it has started.
    fn coming_slot(&self, op: OpId) -> Option<Slot> {
        if self.has_started(op) { None } else { self.plan.slot(op) }
    }

    /// A freeze binds planners. On the floor, generated jobs and work with a choice of machines may
    /// fill a gap in it.
    fn freeze(&self) -> Result<(), Fault> {
        let shop = self.shop;
        if self.is_replay() {
            return Ok(());
        }
        let Some(frozen) = shop.frozen_lists() else { return Ok(()) };
        let mut lasts: PerMachine<Option<(OpId, Slot)>> = PerMachine::new();
        for (machine, ops) in frozen.lists.iter_enumerated() {
            let mut last = None;
            for (op, slot) in ops.iter().filter_map(|&op| Some((op, self.plan.slot(op)?))) {
                if slot.machine != machine {
                    return self.fault(op, &format!("is frozen on {}", shop.machine(machine).name));
                }
                self.behind_frozen(op, slot, last)?;
                last = Some((op, slot));
            }
            lasts.push(last);
        }
        let is_behind = |&(op, _): &_| frozen.goes_behind[op] && !self.has_started(op);
        let mut others = self.plan.slots().filter(is_behind);
        others.try_for_each(|(op, slot)| self.behind_frozen(op, slot, lasts[slot.machine]))
    }

    fn behind_frozen(
        &self,
        op: OpId,
        slot: Slot,
        ahead: Option<(OpId, Slot)>,
    ) -> Result<(), Fault> {
        let Some((frozen, ahead)) = ahead else { return Ok(()) };
        if self.shop.machine(slot.machine).is_unlimited || ahead.order() <= slot.order() {
            return Ok(());
        }
        self.fault(op, &format!("goes ahead of {}, which is frozen", self.shop.op_name(frozen)))
    }

    /// Constraints do not reach back into what has started.
    fn constraint(&self, constraint: Constraint) -> Result<(), Fault> {
        let Some(op) = self.bound_by(constraint) else { return Ok(()) };
        if self.coming_slot(op).is_none_or(|slot| self.keeps(constraint, slot)) {
            return Ok(());
        }
        self.fault(op, &format!("breaks the constraint that {}", constraint.describe(self.shop)))
    }

    /// The operation whose slot a constraint is about. Of an order's two, it is the second.
    fn bound_by(&self, constraint: Constraint) -> Option<OpId> {
        match constraint {
            Constraint::Firm(job) => Some(self.shop.job(job).last_op()),
            _ => constraint.ops().last(),
        }
    }

    fn keeps(&self, constraint: Constraint, slot: Slot) -> bool {
        let shop = self.shop;
        let is_on = |named| {
            named == Resource::Machine(slot.machine) || named == shop.resource_of(slot.machine)
        };
        match constraint {
            // The floor cannot promise a latest start.
            Constraint::Pin(_, time) if self.is_replay() => slot.start >= time,
            Constraint::By(..) | Constraint::Firm(_) if self.is_replay() => true,
            Constraint::Pin(_, time) => slot.start == time,
            Constraint::After(_, time) => slot.start >= time,
            Constraint::By(_, time) => slot.start <= time,
            Constraint::Order(first, _) => {
                // Nobody on the floor waits for a job that they have not heard of.
                let is_known = shop.job_of(first).known <= slot.start;
                !is_known || self.plan.slot(first).is_none_or(|first| first.end <= slot.start)
            }
            Constraint::Assign(_, named) => is_on(named),
            Constraint::Forbid(_, named) => !is_on(named),
            Constraint::Firm(id) => {
                let job = shop.job(id);
                job.tardiness(slot.end + shop.op(job.last_op()).wait) == Time::ZERO
            }
            // The rest change times and hours, which are checked with them, or are only wishes.
            _ => true,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{edited, in_job_order, shop, t};

    /// 1.1 on A 0–4, 1.2 on B 4–6, 2.1 on A 4–7.
    const JOBS: [&str; 2] = ["add 1 A:4 B:2 due 5", "add 2 A:3"];

    #[test]
    fn each_edit_that_a_plan_breaks_is_caught() {
        let plan = in_job_order(&shop(&JOBS));
        assert_eq!(check(&shop(&JOBS), &plan), Ok(()));
        for (line, why) in [
            ("release 2 5", "2.1 starts at 4, before its job is released"),
            ("now 1", "1.1 starts at 0, before now"),
            ("time 1.2 3", "1.2 does not get the 3 that it needs"),
            ("overtime 1.2 1", "1.2 does not get the 1 that it needs"),
            ("down A 4 5", "2.1 starts while A is closed"),
            ("down A 1 2", "1.1 does not get the 4 that it needs"),
            ("pin 2.1 5", "2.1 is pinned at 5"),
            ("after 2.1 5", "no earlier than 5"),
            ("by 2.1 3", "no later than 3"),
            ("order 2.1 1.1", "2.1 precedes 1.1 on A"),
            ("firm 1", "job 1 must be on time"),
            ("wait 1.1 1", "1.2 starts at 4, before 1.1 allows"),
            ("setup 2.1 1", "2.1 does not get the 4 that it needs"),
            ("needs 2.1 1", "2.1 starts before 1.2, which it needs, is done"),
            ("add 3 A:1", "3.1 is not in the plan"),
            ("finished 1.1 0 3", "1.1 differs from what happened"),
        ] {
            let fault = check(&shop(&[JOBS[0], JOBS[1], line]), &plan).unwrap_err();
            assert!(fault.why.contains(why), "{line}: {fault}");
        }
    }

    #[test]
    fn a_changeover_needs_the_machines_open_time() {
        let lines = [JOBS[0], JOBS[1], "family 2 red", "changeover A none red 2"];
        let plan = in_job_order(&shop(&lines));
        let verdict =
            |line| check(&edited(shop(&lines), &[line]), &plan).map_err(|fault| fault.why);
        assert_eq!(
            verdict("family 1.1 red"),
            Err("1.1 leaves A no time for its changeover of 2".into())
        );
        assert_eq!(
            verdict("down A 5 6"),
            Err("2.1 leaves A no time for its changeover of 2".into())
        );
        assert_eq!(verdict("family 1.1 white"), Ok(()));
    }

    #[test]
    fn routes_machines_and_overlaps_are_kept() {
        let moved = |lines: &[&str], op, start| {
            let shop = shop(&[&JOBS, lines].concat());
            let mut plan = in_job_order(&shop);
            let machine = shop.first_machine(op);
            let end = t(start) + shop.op(op).expected();
            plan.set(op, Slot::new(machine, t(start), end));
            check(&shop, &plan).map_err(|fault| fault.why)
        };
        assert_eq!(moved(&[], OpId::new(2), 3), Err("2.1 and 1.1 are on A at once".into()));
        assert_eq!(moved(&[], OpId::new(1), 3), Err("1.2 starts at 3, before 1.1 allows".into()));
        assert_eq!(moved(&["overlap 1.2 1"], OpId::new(1), 3), Ok(()));
        assert!(moved(&["overlap 1.2 1"], OpId::new(1), 2).is_err());
        assert!(moved(&["overlap 1.2 4"], OpId::new(1), 1).is_err(), "it would end first");
    }

    /// Each case is a shop, each operation's machine, start and end, and the fault if there is one.
    #[test]
    fn waits_running_work_closures_and_machines_that_are_settled_count() {
        type Case<'a> = (&'a [&'a str], &'a [(&'a str, i64, i64)], Option<&'a str>);
        let running: &[&str] =
            &["add 2 A:3", "family 2 red", "changeover A none red 2", "started 1.1 0"];
        let needing: &[&str] = &["add 2 B:1", "wait 1.1 2", "needs 2.1 1"];
        let frozen: &[&str] = &["option 1.1 B 4", "frozen before 5", "frozen 1.1 A 0"];
        let cases: [Case; 11] = [
            (running, &[("A", 0, 4), ("A", 5, 8)], Some("no time for its changeover")),
            (running, &[("A", 0, 4), ("A", 6, 9)], None),
            (needing, &[("A", 0, 4), ("B", 5, 6)], Some("which it needs")),
            (needing, &[("A", 0, 4), ("B", 6, 7)], None),
            (frozen, &[("B", 0, 4)], Some("is frozen on A")),
            (frozen, &[("A", 1, 5)], None),
            (&["due 1 5", "wait 1.1 2", "firm 1"], &[("A", 0, 4)], Some("must be on time")),
            (&["due 1 6", "wait 1.1 2", "firm 1"], &[("A", 0, 4)], None),
            (&["down A 4 6"], &[("A", 0, 6)], Some("does not get the 4")),
            (&["down A 3 5"], &[("A", 0, 6)], None),
            (&["option 1.1 B 4", "finished 1.1 0 4 on A"], &[("B", 0, 4)], Some("differs")),
        ];
        for (lines, slots, why) in cases {
            let shop = edited(shop(&["add 1 A:4", "machine B"]), lines);
            let mut plan = Plan::empty(&shop);
            for (op, &(machine, start, end)) in shop.ops().keys().zip(slots) {
                plan.set(op, Slot::new(shop.find_machine(machine).unwrap(), t(start), t(end)));
            }
            match (check(&shop, &plan), why) {
                (Err(fault), Some(why)) => assert!(fault.why.contains(why), "{lines:?}: {fault}"),
                (verdict, _) => {
                    assert_eq!(verdict.is_ok(), why.is_none(), "{lines:?}: {verdict:?}");
                }
            }
        }
    }
}
