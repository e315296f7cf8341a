//! What holds for every shop.

use proptest::prelude::*;

use super::*;
use crate::plan::{Rule, Sequences, check};
use crate::shop::{Distribution, Edit, JobId, Time};
use crate::testing::{self, Dice, Features, t};

/// Any plan in which every operation is as early as its order allows.
fn any_plan(shop: &Shop, dice: &mut Dice) -> Plan {
    let problem = Problem::new(shop);
    dice.sequences(&problem).plan(shop, &problem).unwrap()
}

fn any_procedure(dice: &mut Dice) -> Procedure {
    dice.pick(&Procedure::all().collect::<Vec<_>>())
}

fn any_review(dice: &mut Dice) -> Review {
    dice.pick(&[Review::Never, Review::Arrival, Review::Every(t(4)), Review::At(vec![t(3), t(9)])])
}

/// A shop with constraints and progress, and a job that nobody knows of yet.
fn any_shop(dice: &mut Dice) -> Shop {
    let mut shop = dice.shop(5, 3, Features::Feasible);
    let mut late = shop.spec(JobId::new(0));
    late.name = "late".into();
    late.known = t(10) + dice.time(10);
    shop.add_job(&late).unwrap();
    shop
}

proptest! {
    #![proptest_config(testing::seeded(600))]

    #[test]
    fn every_rule_plan_passes_the_check(seed: u64) {
        let mut dice = Dice::with_everything(seed);
        let shop = dice.shop(6, 4, Features::Feasible);
        let problem = Problem::new(&shop);
        let schedule = dispatch(&problem, dice.pick(&Rule::ALL)).unwrap();
        prop_assert_eq!(check(&shop, &Plan::of_schedule(&shop, &problem, &schedule)), Ok(()));
    }

    #[test]
    fn a_rule_plan_can_break_only_a_latest_start(seed: u64) {
        let mut dice = Dice::with_everything(seed);
        let shop = dice.shop(6, 4, Features::All);
        let problem = Problem::new(&shop);
        let schedule = dispatch(&problem, dice.pick(&Rule::ALL));
        prop_assert_eq!(schedule.is_ok(), Sequences::of(&problem, &Plan::default()).is_ok());
        if let Ok(schedule) = schedule {
            let is_kept = schedule.keeps_latest_starts(&problem);
            let verdict = check(&shop, &Plan::of_schedule(&shop, &problem, &schedule));
            prop_assert_eq!(verdict.is_ok(), is_kept, "{:?}", verdict);
        }
    }

    #[test]
    fn every_replay_passes_the_check_and_has_a_reason_for_each_decision(seed: u64) {
        let mut dice = Dice::with_everything(seed);
        let mut shop = any_shop(&mut dice);
        if dice.one_in(3) {
            shop.edit("arrivals 1 30").unwrap();
        }
        let times = dice.pick(&[Times::Recorded, Times::Shop, Times::From(Distribution::Skewed)]);
        let conditions = Conditions { times, review: any_review(&mut dice), seed };
        let procedure = any_procedure(&mut dice);
        let run = checked(&shop, procedure, &any_plan(&shop, &mut dice), &conditions);
        for decision in &run.decisions {
            let job = &run.shop.job_of(decision.chosen.op).name;
            prop_assert!(decision.reason(&run.shop, procedure).contains(&**job));
        }
    }

    #[test]
    fn the_working_has_the_queue_that_each_decision_saw(seed: u64) {
        let mut dice = Dice::with_everything(seed);
        let shop = any_shop(&mut dice);
        let conditions = Conditions { times: Times::Shop, review: any_review(&mut dice), seed };
        let run = checked(&shop, Procedure::Ip2, &any_plan(&shop, &mut dice), &conditions);
        for working in (0..run.decisions.len()).filter_map(|index| Working::of(&run, index)) {
            let Decision { waiting, first_new, .. } = working.decision;
            prop_assert_eq!(working.waiting().count(), waiting);
            prop_assert_eq!(working.new.first().map(|row| row.op), first_new.map(|new| new.op));
        }
    }

    #[test]
    fn ip2_on_expected_times_finishes_no_job_later_than_its_plan(seed: u64) {
        let mut dice = Dice::with_everything(seed);
        let features = dice.pick(&[Features::Plain, Features::Feasible]);
        let mut shop = dice.shop(6, 4, features);
        // Work that fills a gap leaves its place in the list, and that can lengthen a changeover.
        shop.jobs().keys().for_each(|job| _ = shop.apply(&Edit::JobFamily(job, None)));
        let plan = any_plan(&shop, &mut dice);
        let run = checked(&shop, Procedure::Ip2, &plan, &Conditions::new(Times::EXPECTED));
        for (job, planned) in plan.completions(&shop) {
            prop_assert!(run.outcome.completion(&shop, job).unwrap() <= planned);
        }
    }

    #[test]
    fn unfinished_work_never_changes_an_earlier_decision_or_review(seed: u64) {
        let mut dice = Dice::with_everything(seed);
        let shop = any_shop(&mut dice);
        let plan = any_plan(&shop, &mut dice);
        let procedure = any_procedure(&mut dice);
        let review = any_review(&mut dice);
        let conditions = Conditions { review, ..Conditions::new(Times::Recorded) };
        let op = dice.key(shop.ops());
        let runs = [shop.clone(), shop.with_actual(op, dice.time(20))]
            .map(|shop| checked(&shop, procedure, &plan, &conditions));
        let ends = runs.each_ref().map(|run| run.outcome.slot(op).unwrap().end);
        let [one, other] = runs.map(|Replay { mut decisions, mut reviews, .. }| {
            decisions.retain(|decision| decision.time < ends[0].min(ends[1]));
            reviews.retain(|review| review.time < ends[0].min(ends[1]));
            (decisions, reviews)
        });
        prop_assert_eq!(one, other);
    }

    #[test]
    fn a_paused_run_resumes_to_the_same_end(seed: u64) {
        let mut dice = Dice::with_everything(seed);
        let shop = any_shop(&mut dice);
        let conditions = Conditions { seed, ..Conditions::new(Times::Shop) };
        let run = checked(&shop, Procedure::SLACK, &Plan::empty(&shop), &conditions);
        let time = shop.now() + dice.time(20) + Time::MINUTE;
        let made = run.decisions.partition_point(|decision| decision.time <= time);
        // A pause forgets a changeover that is under way.
        let mut begun = run.decisions[..made].iter().filter_map(|decision| run.outcome.slot(decision.starts()?));
        prop_assume!(begun.all(|slot| slot.start <= time));
        let state = run.state(shop.jobs().len(), time, made).unwrap();
        let resumed = checked(&state, Procedure::SLACK, &Plan::empty(&shop), &conditions);
        prop_assert_eq!(placed(&shop, &resumed.outcome), placed(&shop, &run.outcome));
    }

    #[test]
    fn an_unrelated_edit_changes_no_draw(seed: u64) {
        let shop = any_shop(&mut Dice::with_everything(seed));
        let mut smaller = shop.clone();
        smaller.apply(&Edit::Remove(JobId::new(0))).unwrap();
        let conditions = Conditions { seed, ..Conditions::new(Times::Shop) };
        let [whole, part] = [&shop, &smaller].map(|shop| checked(shop, Procedure::SLACK, &Plan::empty(shop), &conditions));
        for op in smaller.ops().keys() {
            let same = shop.counterpart(&smaller, op).unwrap();
            if whole.outcome.machine(&shop, same) == part.outcome.machine(&smaller, op) {
                prop_assert_eq!(whole.worked[same], part.worked[op]);
            }
        }
    }
}
