//! The prover beside the search, between its epochs, and after it.

use super::*;

const AMPLE: Duration = Duration::from_secs(600);

/// Its optimum is above the quick bound, and above what a rule gives.
fn hard_enough() -> Shop {
    dense(6, 5, Objective::WeightedTardiness)
}

#[test]
fn under_a_time_limit_a_proof_ends_the_search_on_any_number_of_threads() {
    let shop = hard_enough();
    for threads in [1, 2] {
        let options = Options { threads, time_limit: Some(AMPLE), ..by(Method::Best) };
        let solution = run(&shop, &options).unwrap();
        assert!(solution.optimal);
        assert!(solution.bound > proof::lower_bound(&Problem::new(&shop)));
    }
}

#[test]
fn with_iterations_the_plan_and_the_bound_are_the_same_at_any_thread_count() {
    for objective in [Objective::Makespan, Objective::WeightedTardiness] {
        let shop = dense(9, 7, objective);
        let solved = |threads| {
            let solution = run(&shop, &Options { threads, ..briefly(Method::Best, 6000) }).unwrap();
            (solution.plan, solution.bound)
        };
        assert_eq!(solved(1), solved(3));
    }
}

#[test]
fn proving_afterwards_reports_rising_bounds_and_better_plans_until_they_meet() {
    let shop = hard_enough();
    let start = run(&shop, &by(Method::Rule(Rule::Slack))).unwrap();
    let mut bounds = vec![start.bound];
    let mut values = vec![start.value];
    let mut note = |progress| match progress {
        ProofNews::Bound(bound) => bounds.push(bound),
        ProofNews::Plan(better) => {
            assert_eq!(check(&shop, &better.plan), Ok(()));
            values.push(better.plan.value(&shop));
        }
    };
    prove(&shop, &start.plan, Some(start.bound), AMPLE, &Stop::default(), &mut note);
    assert!(bounds.len() > 1 && bounds.is_sorted_by(|low, high| low < high));
    assert!(values.len() > 1 && values.is_sorted_by(|high, low| high > low));
    assert_eq!(bounds.last(), values.last());
}

#[test]
fn proving_that_is_stopped_has_nothing_to_report() {
    let shop = hard_enough();
    let start = run(&shop, &by(Method::Rule(Rule::Slack))).unwrap();
    let stop = Stop::default();
    stop.request();
    prove(&shop, &start.plan, Some(start.bound), AMPLE, &stop, &mut |news| panic!("{news:?}"));
}

#[test]
fn a_timed_proof_goes_on_to_the_plans_that_are_finer_than_the_data() {
    let shop = crate::testing::shop(&[
        "add 1 +A:7 or +B:6 A:4 or B:9 B:5 or A:8 A:3 or B:5 due 27",
        "add 2 B:6 or A:4 B:8 A:6 or B:7 release 2 due 24",
        "add 3 A:9 or B:7 B:3 or A:5 A:8 or B:9 release 5 due 29",
        "overlap 1.4 3",
        "down B 9 13",
        "objective total-tardiness",
    ]);
    let problem = Problem::new(&shop);
    assert!(problem.finest().is_some());
    let complete = proof::exact(&problem, None, 1_000_000, &|| false);
    let timed = run(&shop, &Options { time_limit: Some(AMPLE), ..Options::default() }).unwrap();
    assert_eq!(Some(timed.bound), complete.bound);
}
