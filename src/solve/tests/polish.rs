//! Fresh plans that a person would make.

use super::*;
use crate::solve::proof::oracle::all_plans;
use crate::testing::dated_shop;

fn completions(shop: &Shop) -> Vec<Time> {
    run(shop, &by(Method::Best)).unwrap().plan.completions(shop).map(|(_, done)| done).collect()
}

#[test]
fn no_job_is_late_merely_because_another_is_later() {
    let shop =
        shop(&["add 1 A:50 due 10", "add 2 +B:9 due 10", "add 3 B:1 due 1", "add 4 B:5 due 15"]);
    for method in [Method::Best, Method::Tabu] {
        let options = Options { method, tidy: true, ..from(&testing::in_job_order(&shop)) };
        assert_eq!(Measures::of(&shop, &run(&shop, &options).unwrap().plan).late, 1);
    }
}

#[test]
fn when_nobody_is_late_the_tightest_job_gets_margin() {
    // Least slack first would leave job 2 none.
    assert_eq!(completions(&shop(&["add 1 A:10 due 14", "add 2 A:2 due 12"])), [t(12), t(2)]);
}

#[test]
fn a_buffer_counts_working_hours_back_from_the_due_date() {
    let lines = ["add 1 M:1 due Tue 10:00", "add 2 M:1 due 50", "shifts all mon-fri 08:00-16:00"];
    let goals = |more: &[&str]| edited(dated_shop(&lines), more).goals().raw;
    assert_eq!(goals(&["buffer 1 4"]), [Some(t(6)), Some(t(50))]);
    assert_eq!(goals(&["buffer all 1", "relax 2 3"]), [Some(t(25)), Some(t(53))]);
    assert_eq!(goals(&["buffer 1 4", "relax all 1"]), [Some(t(27)), Some(t(51))]);
    let shop = shop(&["add 1 A:4 due 6", "add 2 A:4 due 8", "buffer 2 4"]);
    assert_eq!(run(&shop, &by(Method::Best)).unwrap().value, t(2).into());
}

proptest! {
    #![proptest_config(testing::seeded(300))]

    #[test]
    fn no_late_job_could_be_on_time_at_no_cost_to_another(seed: u64) {
        let shop = tiny_shop(&mut Dice::with_everything(seed), Features::Feasible);
        let Solution { plan, value, .. } = run(&shop, &briefly(Method::Tabu, 400)).unwrap();
        for other in all_plans(&shop, Problem::new(&shop).grain) {
            let loses = |job| other.tardiness(&shop, job) > plan.tardiness(&shop, job)
                || shop.job(job).due.is_none() && other.completion(&shop, job) > plan.completion(&shop, job);
            let is_saved = |job| plan.is_late(&shop, job) && !other.is_late(&shop, job);
            let costs = other.value(&shop) > value || shop.jobs().keys().any(loses);
            prop_assert!(costs || !shop.jobs().keys().any(is_saved));
        }
    }
}
