//! Re-plans: few changes, and limits on them.

use super::*;
use crate::plan::{Revision, Sequences};
use crate::solve::proof::oracle::all_plans;
use crate::testing::in_job_order;

fn changed(shop: &Shop, before: &Plan, after: &Plan) -> usize {
    Revision::of(shop, &Reference::of(shop, before), after).counts().changed
}

/// The jobs by the start of their first steps.
fn order(shop: &Shop, plan: &Plan) -> String {
    let mut jobs: Vec<_> = shop.jobs().iter().collect();
    jobs.sort_by_key(|job| plan.slot(job.ops.start).unwrap().start);
    jobs.iter().map(|job| &*job.name).collect()
}

/// From the jobs in the shop's order, after these edits.
fn replanned(jobs: &[&str], lines: &[&str], options: Options) -> Result<String, NoPlan> {
    let before = shop(jobs);
    let after = edited(before.clone(), lines);
    let reference = Reference::of(&before, &in_job_order(&before)).carried(&before, &after);
    let solution = run(&after, &Options { reference: Some(reference), ..options })?;
    Ok(order(&after, &solution.plan))
}

fn at_most(changes: usize) -> Options {
    Options { max_changes: Some(changes), ..by(Method::Best) }
}

/// Job x sets the value, whatever the others do.
const HOPELESS: &str = "add x +X:90 due 0 release 50";

#[test]
fn lists_are_not_changed_for_a_lesser_measure_unless_that_is_asked_for() {
    let jobs = ["add a A:9 due 10", "add b A:1 due 1", HOPELESS];
    assert_eq!(replanned(&jobs, &[], by(Method::Best)).unwrap(), "abx");
    assert_eq!(replanned(&jobs, &[], Options { tidy: true, ..by(Method::Best) }).unwrap(), "bax");
}

#[test]
fn a_job_that_was_on_time_is_worth_a_change() {
    let jobs = ["add a A:4 due 20", "add b A:2 due 6", HOPELESS];
    for line in ["time a.1 6", "due b 3"] {
        assert_eq!(replanned(&jobs, &[line], by(Method::Best)).unwrap(), "bax", "{line}");
    }
}

#[test]
fn of_two_changes_that_would_do_the_later_is_made() {
    let jobs = ["add a A:1 due 9", "add b A:1 due 2", "add c A:1 due 9", "add d A:1 due 9"];
    assert_eq!(replanned(&jobs, &["due d 3"], by(Method::Best)).unwrap(), "abdc");
}

#[test]
fn a_rush_job_goes_where_it_hurts_least() {
    let jobs = ["add a A:2 due 2", "add b A:2 due 9", "add c A:2 due 9", HOPELESS];
    for options in [by(Method::Best), at_most(0)] {
        assert_eq!(replanned(&jobs, &["add r A:2 due 4"], options).unwrap(), "arbcx");
    }
}

#[test]
fn changes_are_counted_against_the_reference_and_not_the_start() {
    let shop = shop(&["add a A:1 due 9", "add b A:1 due 9"]);
    let drifted = in_job_order(&edited(shop.clone(), &["order b.1 a.1"]));
    let reference = Some(Reference::of(&shop, &in_job_order(&shop)));
    assert_eq!(order(&shop, &run(&shop, &from(&drifted)).unwrap().plan), "ba");
    assert_eq!(
        order(&shop, &run(&shop, &Options { reference, ..from(&drifted) }).unwrap().plan),
        "ab"
    );
}

#[test]
fn an_edit_that_forces_more_changes_than_are_allowed_says_so() {
    let jobs = ["add a A:1", "add b A:1", "centre A 2", "assign a.1 A-1", "assign b.1 A-1"];
    for (line, why) in [
        ("assign b.1 A-2", "b.1 must go to another machine, which takes at least 1 change"),
        ("order b.1 a.1", "takes at least 1 change, and the limit is 0"),
    ] {
        let refusal = replanned(&jobs, &[line], at_most(0)).unwrap_err();
        assert!(matches!(&refusal, NoPlan::Conflict(it) if it.why.contains(why)), "{refusal}");
        assert!(replanned(&jobs, &[line], at_most(1)).is_ok());
    }
}

#[test]
fn hsp_keeps_the_machines_of_the_plan_that_it_starts_from() {
    let shop = shop(&["add a A:1 due 1", "add b A:1 due 1", "centre A 2"]);
    let start = in_job_order(&edited(shop.clone(), &["assign a.1 A-2", "assign b.1 A-2"]));
    let solution = run(&shop, &Options { method: Method::Hsp, ..from(&start) }).unwrap();
    assert!(solution.plan.slots().all(|(_, slot)| slot.machine == MachineId::new(1)));
}

#[test]
fn no_change_is_left_that_could_be_taken_back_at_no_cost() {
    let before = dense(8, 6, Objective::Makespan);
    let start = run(&before, &briefly(Method::Tabu, 300)).unwrap().plan;
    let shop = edited(before, &["down M1 50 250"]);
    let options = Options { start: Some(start.clone()), ..briefly(Method::Tabu, 1000) };
    let solution = run(&shop, &options).unwrap();
    assert_eq!(run(&shop, &Options { threads: 3, ..options }).unwrap().plan, solution.plan);

    let problem = Problem::new(&shop);
    let broken = |plan: &Plan| {
        shop.jobs()
            .keys()
            .filter(|&job| plan.is_late(&shop, job) && !start.is_late(&shop, job))
            .count()
    };
    let rank = |plan: &Plan| (plan.value(&shop), broken(plan), changed(&shop, &start, plan));
    assert!(rank(&solution.plan).2 > 0);
    let lists = Sequences::of(&problem, &solution.plan).unwrap();
    let revision = Revision::of(&shop, &Reference::of(&shop, &start), &solution.plan);
    for (op, _) in revision.ops.into_iter().filter(|(_, revised)| revised.is_change()) {
        let task = problem.task_of(op).unwrap();
        let machine = solution.plan.machine(&shop, op);
        for place in 0..lists.0[machine].len() {
            let mut other = lists.clone();
            other.0[machine].retain(|&it| it != task);
            other.0[machine].insert(place, task);
            let Ok(plan) = other.plan(&shop, &problem) else { continue };
            assert!(rank(&plan).2 >= rank(&solution.plan).2 || rank(&plan) > rank(&solution.plan));
        }
    }
}

proptest! {
    #![proptest_config(testing::seeded(250))]

    #[test]
    fn a_replan_within_a_limit_ranks_as_well_as_any_that_brute_force_finds(seed: u64) {
        let mut dice = Dice::with_everything(seed);
        let before = tiny_shop(&mut dice, Features::Feasible);
        let problem = Problem::new(&before);
        let old = dice.sequences(&problem).plan(&before, &problem).unwrap();
        let mut shop = before.clone();
        _ = shop.apply(&dice.edit(&before));
        let reference = Reference::of(&before, &old).carried(&before, &shop);
        let rank = |plan: &Plan| {
            let is_broken = |&job: &_| reference.was_on_time(job) && plan.is_late(&shop, job);
            let broken = shop.jobs().keys().filter(is_broken).count();
            (plan.value(&shop), broken, Revision::of(&shop, &reference, plan).counts().changed)
        };
        let ranks: Vec<_> = all_plans(&shop, Problem::new(&shop).grain).iter().map(rank).collect();
        for max_changes in [Some(0), Some(1), Some(2), None] {
            let best = ranks.iter().filter(|it| max_changes.is_none_or(|most| it.2 <= most)).min();
            let options = Options { reference: Some(reference.clone()), max_changes, ..by(Method::Best) };
            match run(&shop, &options) {
                Ok(solution) => {
                    prop_assert_eq!(Some(&rank(&solution.plan)), best, "{:?}", max_changes);
                    prop_assert!(solution.bound <= solution.value);
                }
                Err(_) => prop_assert_eq!(best, None),
            }
        }
    }
}
