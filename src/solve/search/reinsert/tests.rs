use proptest::prelude::*;
use rand::SeedableRng;

use super::*;
use crate::plan::{Plan, Sequences, Timing};
use crate::shop::{Objective, Problem, Time};
use crate::solve::search::graph::tests::sequences_of;
use crate::testing::{self, Dice, Features, shop, t};

/// When the last job ends once it has been taken out and put back, and the value then.
fn put_back_last_job(lines: &[&str]) -> (Time, f64) {
    let problem = Problem::new(&shop(
        &[&["machine A", "machine B", "objective weighted-tardiness"], lines].concat(),
    ));
    let model = Model::new(&problem);
    let energy = Energy::new(&model);
    let job = problem.jobs.last().unwrap();
    let mut order = Sequences::of(&problem, &Plan::default()).unwrap().interleaved(&problem);
    order.retain(|&option| model.task(option) < job.tasks.start);
    let mut graph = Graph::new(&model);
    graph.load_without(&order, job.tasks.clone());
    let mut inserter = Inserter::new(&model, &energy);
    for label in inserter.places(&graph, &energy, job, 1.0).unwrap() {
        order.insert(label.position as usize, label.option);
    }
    graph.load(&order);
    assert_eq!(graph.violation(), 0);
    (graph.end(job.last()), graph.score().value.to_f64())
}

#[test]
fn a_job_goes_ahead_of_others_only_if_it_weighs_more_than_all_that_it_delays() {
    let others = ["add 1 A:4 due 4 weight 2", "add 2 A:4 due 8 weight 2"];
    let with = |job| put_back_last_job(&[&others[..], &[job]].concat());
    assert_eq!(with("add 3 A:4 due 4 weight 3"), (t(4), 16.0));
    assert_eq!(with("add 3 A:4 due 4 weight 1"), (t(12), 8.0));
}

#[test]
fn a_light_job_uses_the_float_of_a_heavy_one() {
    let jobs = ["add 1 A:4 B:4 due 11 weight 9", "add 2 A:3 B:2 due 5"];
    assert_eq!(put_back_last_job(&jobs), (t(5), 0.0));
}

#[test]
fn a_heavy_job_waits_for_a_firm_one() {
    let jobs = ["add 1 A:4 due 4", "firm 1", "add 2 A:4 due 4 weight 9"];
    assert_eq!(put_back_last_job(&jobs), (t(8), 36.0));
}

#[test]
fn a_job_takes_a_slower_machine_that_is_free() {
    let jobs = ["add 1 A:4 due 4", "add 2 A:4 or B:5 due 4"];
    assert_eq!(put_back_last_job(&jobs), (t(5), 1.0));
}

proptest! {
    #![proptest_config(testing::seeded(300))]

    #[test]
    fn a_move_keeps_every_arc_and_can_be_taken_back(seed: u64) {
        let mut dice = Dice::with_everything(seed);
        let mut problem = Problem::new(&dice.shop(9, 3, Features::Feasible));
        problem.objective = dice.pick(&[Objective::WeightedTardiness, Objective::TardyJobs]);
        prop_assume!(!problem.tasks.is_empty() && !problem.has_open_orders());
        let model = Model::new(&problem);
        let energy = Energy::new(&model);
        let mut graph = Graph::new(&model);
        graph.load(&dice.sequences(&problem).interleaved(&problem));
        let mut reinserter = Reinserter::new(&model, &energy);
        let mut random = Random::seed_from_u64(seed);
        for _ in 0..10 {
            let before = graph.schedule();
            if !reinserter.make(&mut graph, &energy, &mut random) || dice.one_in(3) {
                reinserter.undo(&mut graph);
                prop_assert_eq!(graph.schedule(), before);
            }
            prop_assert_eq!(graph.order().len(), problem.tasks.len());
            let timing = Timing::of_sequences(&problem, &sequences_of(&graph)).unwrap();
            prop_assert_eq!(graph.schedule(), timing.heads());
            graph.sort();
        }
    }
}
