mod calm;
mod choice;
mod freeze;
mod polish;
mod proving;
mod routings;

use proptest::prelude::*;

use super::proof::oracle::{optimum, optimum_at, tiny_shop};
use super::*;
use crate::files::builtin;
use crate::plan::{Measures, Rule, check};
use crate::shop::{Constraint, JobSpec, MachineId, Objective, OpId, StepSpec, Time};
use crate::testing::{self, Dice, Features, edited, shop, t};

fn run(shop: &Shop, options: &Options) -> Result<Solution, NoPlan> {
    solve(shop, options, &Stop::default(), &mut |_| ())
}

fn by(method: Method) -> Options {
    Options { method, threads: 1, ..Options::default() }
}

fn briefly(method: Method, iterations: u64) -> Options {
    Options { iterations: Some(iterations), ..by(method) }
}

fn from(start: &Plan) -> Options {
    Options { start: Some(start.clone()), ..by(Method::Best) }
}

fn paper(lines: &[&str]) -> Shop {
    edited(builtin("paper").unwrap().shop, lines)
}

fn figure_1() -> Plan {
    let scenario = builtin("paper").unwrap();
    scenario.plans[0].plan(&scenario.shop)
}

/// Every job visits every machine, and is due at 1.3 times its work.
fn dense(jobs: usize, machines: usize, objective: Objective) -> Shop {
    let mut shop = shop(&[]);
    let mut dice = Dice::new(1);
    shop.objective = objective;
    for job in 0..jobs {
        let mut left: Vec<usize> = (0..machines).collect();
        let step = |_| {
            let machine = format!("M{}", left.swap_remove(dice.below(left.len())));
            StepSpec::on(machine, (dice.time(9) + t(1)) * 10)
        };
        let route: Vec<_> = (0..machines).map(step).collect();
        let work: Time = route.iter().map(|step| step.options[0].expected).sum();
        let due = Some(Time::from_ticks(work.ticks() * 13 / 10));
        shop.add_job(&JobSpec { name: job.to_string(), due, route, ..JobSpec::default() }).unwrap();
    }
    shop
}

fn moved(before: &Plan, after: &Plan) -> usize {
    before.slots().filter(|&(op, slot)| after.slot(op).unwrap().start != slot.start).count()
}

#[test]
fn hsp_is_the_first_to_have_the_papers_example_on_time() {
    let mut streamed = Vec::new();
    solve(&paper(&[]), &Options::default(), &Stop::default(), &mut |s| streamed.push(s.clone()))
        .unwrap();
    let first = streamed.into_iter().find(|solution| solution.optimal).unwrap();
    assert_eq!((first.value, first.method), (Value::ZERO, Some(Method::Hsp)));
    assert_eq!(first.plan, run(&paper(&[]), &by(Method::Hsp)).unwrap().plan);
}

#[test]
fn edits_of_the_papers_example_have_their_proved_optima() {
    for (lines, value) in [
        (&["pin 6.1 0"][..], 10),
        (&["due 6 30"], 6),
        (&["due 6 30", "relax 6 10"], 4),
        (&["order 6.1 7.1"], 6),
        (&["down E 10 20"], 4),
        (&["down E 10 20", "overtime 6.1 4"], 3),
    ] {
        let shop = paper(lines);
        for options in [Options::default(), from(&figure_1())] {
            let solution = run(&shop, &options).unwrap();
            assert_eq!((solution.value, solution.optimal), (t(value).into(), true), "{lines:?}");
        }
        assert_eq!(run(&shop, &briefly(Method::Tabu, 2000)).unwrap().value, t(value).into());
        assert_eq!(check(&shop, &run(&shop, &by(Method::Hsp)).unwrap().plan), Ok(()));
    }
}

#[test]
fn every_method_names_a_conflict() {
    for method in Method::all() {
        let conflict = |lines| match run(&paper(lines), &by(method)) {
            Err(NoPlan::Conflict(conflict)) => conflict,
            other => panic!("{method}: {other:?}"),
        };
        let pins = conflict(&["pin 6.1 0", "pin 7.1 10"]);
        assert!(matches!(pins.constraints[..], [Constraint::Pin(..), Constraint::Pin(..)]));
        assert!(conflict(&["due 6 20", "firm 6"]).why.contains("25"));
    }
}

#[test]
fn a_rule_that_misses_a_constraint_does_not_claim_that_no_plan_exists() {
    let mut shop = dense(6, 5, Objective::Makespan);
    let due = run(&shop, &by(Method::Best)).unwrap().value;
    for job in 0..6 {
        shop = edited(shop, &[&format!("due {job} {due}"), &format!("firm {job}")]);
    }
    assert!(run(&shop, &by(Method::Best)).is_ok());
    let failures = Rule::ALL.map(|rule| run(&shop, &by(Method::Rule(rule))).err());
    assert!(failures.iter().any(Option::is_some));
    for failure in failures.into_iter().flatten() {
        assert!(matches!(&failure, NoPlan::NotFound(why) if why.contains("must be on time")));
    }
}

#[test]
fn an_edit_that_the_plan_satisfies_moves_nothing() {
    let plan = figure_1();
    for line in ["due 1 40", "pin 3.3 7", "down F 30 40", "firm 2", "relax all 3", "time 6.1 20"] {
        let solution = run(&paper(&[line]), &from(&plan)).unwrap();
        assert_eq!((moved(&plan, &solution.plan), solution.method), (0, None), "{line}");
    }
}

#[test]
fn an_edit_moves_only_what_it_must() {
    let before =
        shop(&["add 1 A:2 due 9", "add 2 A:2 due 9", "add 3 A:2 due 9", "add 4 +B:1 due 9"]);
    let mut start = testing::in_job_order(&before);
    start.set(OpId::new(3), crate::plan::Slot::new(MachineId::new(1), t(5), t(6)));
    let solution = run(&edited(before, &["after 1.1 6"]), &from(&start)).unwrap();
    assert_eq!((solution.value, moved(&start, &solution.plan)), (Value::ZERO, 1));
}

#[test]
fn a_start_plan_that_no_longer_fits_is_repaired_first() {
    let before = dense(8, 6, Objective::MaxTardiness);
    let start = run(&before, &briefly(Method::Tabu, 200)).unwrap().plan;
    for line in ["time 3.2 200", "down M1 50 150", "add rush M0:30 M1:30 due 100", "pin 4.1 35"] {
        let after = edited(before.clone(), &[line]);
        let options = Options { iterations: Some(100), ..from(&start.carried(&before, &after)) };
        let mut streamed = Vec::new();
        let last = solve(&after, &options, &Stop::default(), &mut |s| streamed.push(s.clone()));
        assert_eq!(streamed[0].method, None, "{line}");
        assert!(streamed.iter().all(|solution| check(&after, &solution.plan).is_ok()));
        assert!(streamed.is_sorted_by(|a, b| a.value >= b.value));
        assert_eq!(streamed.last().unwrap().plan, last.unwrap().plan);
    }
}

#[test]
fn the_seed_and_the_iterations_fix_the_plan_at_any_thread_count() {
    for objective in [Objective::Makespan, Objective::WeightedTardiness] {
        let shop = dense(7, 7, objective);
        let plan = |threads| {
            run(&shop, &Options { threads, ..briefly(Method::Tabu, 12_000) }).unwrap().plan
        };
        assert_eq!(plan(1), plan(3));
    }
}

#[test]
fn a_shop_beyond_brute_force_with_constraints_improves_on_slack_under_every_objective() {
    let lines = ["down M1 100 300", "overlap 3.2 10", "time 5.3 0", "pin 7.1 90", "firm 9"];
    for objective in Objective::ALL {
        let shop = edited(dense(15, 10, objective), &lines);
        let searched = run(&shop, &briefly(Method::Tabu, 300)).unwrap();
        let slack = run(&shop, &by(Method::Rule(Rule::Slack))).unwrap();
        assert!(searched.value < slack.value, "{objective:?}: {} is no better", searched.value);
    }
}

#[test]
fn a_stopped_search_returns_the_best_plan_so_far() {
    let shop = dense(15, 10, Objective::MaxTardiness);
    let stop = Stop::default();
    let mut values = Vec::new();
    let solution = solve(&shop, &briefly(Method::Best, u64::MAX), &stop, &mut |better| {
        values.push(better.value);
        if values.len() == 2 {
            stop.request();
        }
    });
    assert_eq!(solution.unwrap().value, values[values.len() - 1]);
}

#[test]
fn an_empty_shop_or_no_time_still_gives_a_plan() {
    for method in Method::all() {
        assert_eq!(run(&shop(&[]), &by(method)).unwrap().plan.slots().count(), 0);
        assert!(
            run(&paper(&[]), &Options { time_limit: Some(Duration::ZERO), ..by(method) }).is_ok()
        );
        assert!(run(&paper(&[]), &briefly(method, 0)).is_ok());
    }
}

#[test]
fn the_longest_time_limit_is_as_good_as_none() {
    let shop = paper(&["due 6 30"]);
    for options in [by(Method::Best), from(&figure_1())] {
        let solution = run(&shop, &Options { time_limit: Some(Duration::MAX), ..options }).unwrap();
        assert_eq!((solution.value, solution.optimal), (t(6).into(), true));
    }
}

#[test]
fn an_instant_cannot_go_before_work_that_has_started() {
    let lines = ["add 1 A:10", "add 2 A:0 due 0"];
    let saved = run(&shop(&lines), &by(Method::Best)).unwrap().plan;
    let under_way = edited(shop(&lines), &["started 1.1 0"]);
    assert!(check(&under_way, &saved).is_err());
    for options in [by(Method::Best), from(&saved)] {
        let solution = run(&under_way, &options).unwrap();
        assert_eq!((solution.value, solution.bound), (t(10).into(), t(10).into()));
    }
    let firm = edited(under_way, &["firm 2"]);
    assert!(matches!(run(&firm, &from(&saved)), Err(NoPlan::Conflict(_))));
    assert_eq!(optimum(&firm), None);
}

#[test]
fn a_plan_that_a_finer_one_would_beat_is_not_called_optimal() {
    let lines = ["add 1 A:10 B:4 due 12", "overlap 1.2 8", "down B 8 20"];
    let ahead = ["started 1.1 0"];
    for shop in [shop(&lines), edited(shop(&lines), &ahead)] {
        for method in [Method::Best, Method::Hsp] {
            let solution = run(&shop, &by(method)).unwrap();
            assert_eq!((solution.value, solution.bound), (t(9).into(), t(8).into()));
            assert!(!solution.optimal);
        }
    }
    let pinned = run(&edited(shop(&lines), &["pin 1.2 4.01"]), &by(Method::Best)).unwrap();
    assert_eq!((pinned.value.to_string(), pinned.optimal), ("8.01".into(), true));
}

#[test]
fn methods_are_found_by_name() {
    assert!(Method::all().all(|method| method.name().parse() == Ok(method)));
    assert!("taboo".parse::<Method>().unwrap_err().to_string().contains("tabu"));
}

proptest! {
    #![proptest_config(testing::seeded(400))]

    #[test]
    fn the_search_finds_the_optimum_that_brute_force_finds(seed: u64) {
        let shop = tiny_shop(&mut Dice::with_everything(seed), Features::All);
        let finest = optimum(&shop);
        let optimum = optimum_at(&shop, Problem::new(&shop).grain);
        for options in [by(Method::Best), briefly(Method::Tabu, 1500)] {
            match run(&shop, &options) {
                Ok(solution) => {
                    prop_assert_eq!(Some(solution.plan.value(&shop)), optimum);
                    prop_assert_eq!(Some(solution.value), optimum);
                    prop_assert!(Some(solution.bound) <= finest);
                    prop_assert!(solution.optimal || options.method == Method::Tabu || finest < optimum);
                }
                Err(NoPlan::Conflict(_)) => prop_assert_eq!(finest, None),
                Err(failure) => prop_assert!(false, "{failure}"),
            }
        }
    }

    #[test]
    fn a_plan_from_before_any_edit_leads_to_the_optimum_and_then_stays(seed: u64) {
        let mut dice = Dice::with_everything(seed);
        let before = tiny_shop(&mut dice, Features::Feasible);
        let mut after = before.clone();
        _ = after.apply(&dice.edit(&before));
        let start = testing::in_job_order(&before).carried(&before, &after);
        let value = |result: &Result<Solution, NoPlan>| result.as_ref().ok().map(|s| s.value);
        let solution = run(&after, &from(&start));
        prop_assert_eq!(value(&solution), value(&run(&after, &by(Method::Best))));
        if let Ok(solution) = solution {
            prop_assert_eq!(run(&after, &from(&solution.plan)).unwrap().plan, solution.plan);
        }
    }
}
