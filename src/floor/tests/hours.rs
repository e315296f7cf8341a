//! Working hours stretch the clock, and change no choice of a procedure that follows lists.

use proptest::prelude::*;

use super::hold::Held;
use super::*;
use crate::plan::Slot;
use crate::shop::{Distribution, MachineId, Time};
use crate::testing::{self, Dice, dated_shop, edited, in_job_order, shop, t};

const HOURS: [&str; 2] = ["shifts all mon-fri 08:00-12:00,12:30-16:30", "holiday 2027-01-06"];

/// Jobs on two machines and a centre, most of whose steps need a changeover.
fn shop_that_never_closes(dice: &mut Dice) -> Shop {
    let mut shop = dated_shop(&["add first A:1 B:1 C:1", "centre C 2"]);
    for job in 0..8 {
        let route =
            [(); 4].map(|()| format!("{}:{}", dice.pick(&["A", "B", "C"]), 1 + dice.below(4)));
        let family = dice.pick(&["", "family red", "family white"]);
        shop.edit(&format!("add J{job} {} {family}", route.join(" "))).unwrap();
    }
    edited(shop, &["changeover all * red 1", "changeover all * white 0.5"])
}

proptest! {
    #![proptest_config(testing::seeded(200))]
    #[test]
    fn a_run_with_working_hours_is_the_run_without_them_in_working_time(seed: u64) {
        let mut dice = Dice::new(seed);
        let open = shop_that_never_closes(&mut dice);
        let closing = edited(open.clone(), &HOURS);
        let sequences = dice.sequences(&Problem::new(&open));
        let procedure = dice.pick(&[Procedure::Ip1, Procedure::Ip2, Procedure::Strict]);
        let conditions = Conditions { seed, ..Conditions::new(Times::From(Distribution::Uniform)) };
        let in_working_time = |shop: &Shop| {
            let problem = Problem::new(shop);
            let calendar = &problem.calendars[MachineId::new(0)];
            let plan = sequences.plan(shop, &problem).unwrap();
            let run = checked(shop, procedure, &plan, &conditions);
            let worked = |slot: Slot| [slot.start, slot.end].map(|time| calendar.worked(time));
            run.outcome.slots().map(|(_, slot)| worked(slot)).collect::<Vec<_>>()
        };
        prop_assert_eq!(in_working_time(&closing), in_working_time(&open));
    }
}

/// B's head is expected at 3 and comes at 6, while job 2, which takes 4, waits there from 0.
fn held(shop: Shop, procedure: Procedure) -> Held {
    let shop = edited(shop, &["add 1 A:3 B:1", "add 2 B:4"]).with_actual(0.into(), t(6));
    let floor = Floor::new(&shop);
    let sampler = Sampler::new(&shop, &floor, Times::Recorded, None);
    let mut simulator = Simulator::new(&floor, &sampler);
    let lists = Lists::of(&shop, &in_job_order(&shop));
    simulator.run(&Policy::new(&floor, procedure, &lists)).unwrap();
    simulator.held()
}

#[test]
fn ip2_holds_a_machine_however_late_the_head_is_and_only_working_time_counts() {
    let expected = Held { total: t(6), overdue: t(3) };
    assert_eq!(held(shop(&[]), Procedure::Ip2), expected);
    assert_eq!(held(dated_shop(&HOURS), Procedure::Ip2), expected);
    assert_eq!(held(shop(&[]), Procedure::Ip1).total, Time::ZERO);
}
