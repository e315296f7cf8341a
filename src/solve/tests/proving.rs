//! The prover beside the search, between its eras, and after it.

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
        Progress::Bound(bound) => bounds.push(bound),
        Progress::Plan(better) => {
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
