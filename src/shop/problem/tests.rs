use super::*;
use crate::testing::{shop, t};

#[test]
fn running_work_holds_its_machine_and_its_job() {
    let shop = shop(&["add 1 A:10 B:2", "add 2 +C:1 A:1", "started 1.1 3", "now 5"]);
    let problem = Problem::new(&shop);
    let earliest: Vec<_> = problem.options.iter().map(|option| option.earliest).collect();
    assert_eq!(earliest, [t(13), t(5), t(13)]);
    let running = Slot::new(MachineId::new(0), t(3), t(13));
    assert_eq!(problem.started, [(OpId::new(0), running)]);
}

#[test]
fn an_overlap_never_lets_a_step_start_or_end_first() {
    let ready = |route: &str| {
        let problem = Problem::new(&shop(&[route, "overlap 1.2 5"]));
        let arc = problem.precedences.all()[0];
        let first = problem.slot(problem.quickest(arc.before), t(0));
        problem.ready_after(first, arc.lag, problem.quickest(arc.after))
    };
    assert_eq!(ready("add 1 A:10 B:10"), t(5));
    assert_eq!(ready("add 1 A:10 B:2"), t(8));
    assert_eq!(ready("add 1 A:3 B:10"), t(0));
}

#[test]
fn the_grain_divides_every_time() {
    assert_eq!(Problem::new(&shop(&["add 1 A:4 B:6"])).grain, t(1));
    let quarters = shop(&["add 1 A:1.5", "down A 2 2.25"]);
    assert_eq!(Problem::new(&quarters).grain.to_string(), "0.25");
}
