use proptest::prelude::*;

use super::*;
use crate::plan::{Sequences, Timing};
use crate::testing::{self, Dice, Features};

pub fn sequences_of(graph: &Graph) -> Sequences {
    let mut machines = ti_vec![Vec::new(); graph.model.problem.machines()];
    graph.order().iter().for_each(|&task| machines[graph.machine(task)].push(task));
    Sequences(machines)
}

fn move_at_random(graph: &mut Graph, dice: &mut Dice) -> bool {
    let task = dice.pick(graph.order());
    let option = dice.pick(&graph.model.problem.tasks[task].options.clone().collect::<Vec<_>>());
    if option != graph.option(task) {
        let time = dice.time(30);
        return graph.transfer(graph.transfer_after(option, |other| graph.start(other) < time));
    }
    let side = dice.pick(&[BEFORE, AFTER]);
    let next =
        |&task: &TaskId| Some(graph.links(side, task).machine).filter(|&t| t != graph.model.none());
    let past = std::iter::successors(next(&task), next).take(1 + dice.below(3)).last();
    let length = if graph.links(1 - side, task).machine == graph.model.none() {
        1
    } else {
        1 + dice.below(2)
    };
    past.is_some_and(|past| graph.make_run(RunMove { step: Move { task, past, side }, length }))
}

proptest! {
    #![proptest_config(testing::seeded(400))]

    #[test]
    fn heads_and_tails_after_any_moves_are_those_of_the_timing_module(seed: u64) {
        let mut dice = Dice::with_everything(seed);
        let problem = Problem::new(&dice.shop(6, 3, Features::Feasible));
        prop_assume!(!problem.tasks.is_empty());
        let model = Model::new(&problem);
        let mut graph = Graph::new(&model);
        graph.load(&dice.sequences(&problem).interleaved(&problem));
        let deadline = Time::units(1000);
        graph.set_targets(|_| deadline);
        for _ in 0..20 {
            if move_at_random(&mut graph, &mut dice) {
                graph.update_ends();
                graph.update_tails();
                graph.keep();
            }
            let timing = Timing::of_sequences(&problem, &sequences_of(&graph)).unwrap();
            prop_assert_eq!(graph.schedule(), timing.heads());
            for (task, tail) in timing.tails(|_| deadline).iter_enumerated() {
                let latest_start = Time::from_ticks(-graph.path_length(AFTER, task));
                let expected = Time::from_ticks(model.reading(graph.option(task), tail.start));
                prop_assert_eq!(problem.round_down(latest_start), expected);
            }
        }
    }
}
