use std::cell::Cell;

use proptest::prelude::*;

use super::forest::MachinePool;
use super::*;
use crate::plan::{Plan, Sequences};
use crate::shop::Shop;
use crate::solve::proof::oracle::{optimum, optimum_at};
use crate::solve::proof::samples::late_shop;
use crate::solve::{Options, solve};
use crate::stop::Stop;
use crate::testing::{Dice, Features, dated_shop, edited, seeded, shop, t};

const NEVER_STOP: &dyn Fn() -> bool = &|| false;
const SUMS: [Objective; 3] =
    [Objective::TotalTardiness, Objective::WeightedTardiness, Objective::TardyJobs];

/// It need not keep the latest starts. `None` if the orders make a cycle.
fn in_job_order(problem: &Problem) -> Option<Schedule> {
    Sequences::of(problem, &Plan::default()).ok()?.schedule(problem).ok()
}

fn final_bound(shop: &Shop) -> Value {
    let problem = Problem::new(shop);
    let mut search = Lagrangian::new(&problem, &in_job_order(&problem).unwrap()).unwrap();
    search.advance(u64::MAX, NEVER_STOP)
}

fn total_tardiness(shop: Shop) -> Value {
    final_bound(&edited(shop, &["objective total-tardiness"]))
}

impl Lagrangian<'_> {
    /// Starts again, and keeps to one width.
    fn keep_to(&mut self, width: i64) {
        self.width = width;
        self.least_width = width;
        self.grid = None;
        self.ascent.rounds = 0;
        self.tariffs = self.forest.pools.iter().map(|pool| Tariff::new(pool, width)).collect();
    }

    fn try_rounds(&mut self, rounds: usize) -> Value {
        for _ in 0..=rounds {
            self.step(NEVER_STOP).unwrap();
        }
        self.bound
    }
}

#[test]
fn no_grid_bounds_any_shop_above_its_optimum() {
    let mut raised = 0;
    let mut met = 0;
    for seed in 0..1500 {
        let mut dice = Dice::with_everything(seed);
        let mut shop = late_shop(&mut dice);
        shop.objective = dice.pick(&SUMS);
        let problem = Problem::new(&shop);
        let Some(optimum) = optimum(&shop) else { continue };
        let schedule = in_job_order(&problem).unwrap();
        let Some(mut search) = Lagrangian::new(&problem, &schedule) else { continue };

        let at_first = search.bound;
        // The finest of these is the data's own resolution.
        let resolution = problem.grain.ticks() / search.problem.grain.ticks();
        let fine = (search.forest.longest_pool() / resolution / 64).max(1);
        for width in [fine + 1 + dice.below(6) as i64, fine] {
            search.keep_to(width * resolution);
            let bound = search.try_rounds(60);
            assert!(bound <= optimum, "seed {seed}, width {width}: {bound} > {optimum}");
        }
        if search.bound > at_first {
            raised += 1;
            met += usize::from(Some(search.bound) == optimum_at(&shop, problem.grain));
        }
    }
    // So the relaxation is often tight here, and a bound that is too high would show.
    assert!(raised > 300 && met > 100, "{raised} raised, {met} to the optimum");
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn a_cell_is_charged_the_least_of_its_starts(
        prices in prop::collection::vec(0..50_i64, 0..8),
        width in 1..6_i64,
        from in 0..20_i64,
        length in 1..50_i64,
    ) {
        let pool = MachinePool { free_from: vec![0], priced: 0..prices.len() as i64 * width };
        let mut tariff = Tariff::new(&pool, width);
        for (bucket, &price) in tariff.after_round().zip(&prices) {
            bucket.price.trial = price as f64;
        }
        tariff.post();
        let mut charged = [0; 12];
        tariff.charge(from, length, &mut charged);

        let price = |time: i64| prices.get((time / width) as usize).copied().unwrap_or_default();
        let bill = |start: i64| (start..start + length).map(price).sum::<i64>();
        for (cell, charge) in (0..).zip(charged) {
            let first = from + cell * width;
            prop_assert_eq!(Some(charge), (first..first + width).map(bill).min());
        }
    }
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn larger_shops_are_bounded_below_any_plan_as_the_grids_get_finer(seed: u64) {
        let mut dice = Dice::with_everything(seed);
        let mut shop = dice.shop(12, 4, Features::Feasible);
        shop.objective = dice.pick(&SUMS);
        let problem = Problem::new(&shop);
        let options = Options { iterations: Some(500), threads: 1, ..Default::default() };
        let solved = solve(&shop, &options, &Stop::default(), &mut |_| ()).unwrap();
        if let Some(mut search) = Lagrangian::new(&problem, &in_job_order(&problem).unwrap()) {
            prop_assert!(search.advance(1_500_000, NEVER_STOP) <= solved.value);
        }
    }
}

#[test]
fn queues_at_two_machines_add_up() {
    let shop = shop(&["add 1 A:4 due 4", "add 2 A:4 due 4", "add 3 +B:3 due 3", "add 4 B:3 due 3"]);
    assert_eq!(total_tardiness(shop), t(7).into());
}

#[test]
fn like_machines_share_their_queue() {
    let jobs = ["add 1 A:4 due 4", "add 2 A:4 due 4", "add 3 A:4 due 4", "centre A 2"];
    assert_eq!(total_tardiness(shop(&jobs)), t(4).into());
}

#[test]
fn parts_without_a_due_date_queue_for_their_assemblies() {
    let jobs = ["add 1 A:4", "add 2 A:4", "add 3 +B:1 due 5", "add 4 +C:1 due 5"];
    let shop = edited(shop(&jobs), &["needs 3.1 1", "needs 4.1 2"]);
    assert_eq!(total_tardiness(shop), t(4).into());
}

#[test]
fn a_queue_that_runs_into_the_night_costs_the_night() {
    let jobs = ["add 1 M:8 due 8", "add 2 M:8 due 8", "shifts all daily 08:00-16:00"];
    assert_eq!(total_tardiness(dated_shop(&jobs)), t(24).into());
}

#[test]
fn a_changeover_that_no_order_avoids_takes_machine_time() {
    let jobs = ["add 1 A:2 due 2", "add 2 A:2 due 2", "family 1 red", "family 2 blue"];
    let shop = edited(shop(&jobs), &["changeover A * * 3"]);
    assert_eq!(total_tardiness(shop), t(11).into());
}

#[test]
fn the_longest_times_and_the_heaviest_weights_do_not_overflow() {
    let shop = shop(&[
        "add 1 A:400000000 due 0.0001 weight 1000000",
        "add 2 A:400000000 due 0 weight 1000000",
        "add 3 A:0.0001 due 0 weight 0.0001",
        "objective weighted-tardiness",
    ]);
    let problem = Problem::new(&shop);
    let mut search = Lagrangian::new(&problem, &in_job_order(&problem).unwrap()).unwrap();
    let bound = search.advance(500_000, NEVER_STOP);
    assert!(search.units.alone < bound && Some(bound) <= optimum(&shop));
}

#[test]
fn a_stop_changes_nothing_but_when_the_bound_comes() {
    let paper = crate::files::builtin("paper").unwrap().shop;
    let shop = edited(paper, &["due 6 25", "due 7 15", "due 3 20", "objective total-tardiness"]);
    let problem = Problem::new(&shop);
    let mut search = Lagrangian::new(&problem, &in_job_order(&problem).unwrap()).unwrap();
    let alone = search.advance(u64::MAX, &|| true);

    let looks = Cell::new(0);
    while !search.is_finished() {
        search.advance(10_000, &|| looks.replace(looks.get() + 1) % 100 == 99);
    }
    assert!(search.bound > alone);
    assert_eq!(search.bound, final_bound(&shop));
}
