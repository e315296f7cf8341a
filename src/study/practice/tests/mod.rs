mod by_hand;

use std::collections::BTreeSet;

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::answer::RightAnswer;
use super::*;
use crate::floor::{self, Case, Conditions, Procedure, Review, Times, Working};
use crate::plan::{Lists, Plan, Rule};
use crate::shop::{Problem, Shop, TaskId};
use crate::solve::hsp::{Candidacy, Run, Step, Table};
use crate::stop::Stop;
use crate::testing::{Dice, Features, t};

fn answers(question: &Question) -> Vec<String> {
    question.parts.iter().map(|part| part.answer.to_string()).collect()
}

/// Half are plain, and half have calendars, changeovers, waits, needs, constraints and progress.
fn any_shop(seed: u64) -> Shop {
    let features = if seed.is_multiple_of(2) { Features::Plain } else { Features::Feasible };
    Dice::with_everything(seed).shop(6, 4, features)
}

fn by_slack(shop: &Shop) -> Option<Plan> {
    let problem = Problem::new(shop);
    Some(Plan::of_schedule(shop, &problem, &floor::dispatch(&problem, Rule::Slack).ok()?))
}

/// What the engine does at a question's step, seen from the step before.
fn next_step(run: &mut Run, question: &Question) -> String {
    let before = run.machine().map(|machine| Table::of(run, machine));
    let visit = run.hsp().visit.clone();
    run.advance();
    let problem = run.problem();
    let name = |task: TaskId| run.shop().op_name(problem.tasks[task].op);
    let named = || {
        let ask = &question.parts[0].ask;
        problem
            .tasks
            .keys()
            .find(|&task| ask.replace('?', " ").contains(&format!(" {} ", name(task))))
            .unwrap()
    };
    let worked = |time| problem.calendars[run.machine().unwrap()].worked(time).exact();
    match (question.topic, run.step()) {
        (Topic::Bounds, Step::Opened { .. }) => {
            worked(run.hsp().trial.bounds(problem, named()).firm.to)
        }
        (Topic::Mode, Step::Entered { mode }) => mode.name().to_owned(),
        (Topic::Mode, Step::Failed { .. }) => "none".to_owned(),
        (Topic::Class, Step::Placed { .. }) => {
            let contenders = visit.unwrap().contenders(problem);
            match contenders.iter().find(|row| row.task == named()).unwrap().candidacy {
                Candidacy::Candidate(class) => class.name().to_owned(),
                _ => "none".to_owned(),
            }
        }
        (Topic::Operation, Step::Placed { task, .. }) => name(*task),
        (Topic::Timing, Step::Timed { .. }) => {
            assert!(before.unwrap().is_provisional);
            worked(run.hsp().trial.starts()[named()])
        }
        (Topic::Force, Step::Forced(force)) => {
            assert_eq!(answers(question)[1], worked(force.time));
            name(force.on)
        }
        (topic, step) => panic!("{topic:?} is asked of {step:?}"),
    }
}

#[test]
fn hsp_answers_follow_from_the_figures_and_are_the_engines_next_step() {
    let mut met = BTreeSet::new();
    for seed in 0..160 {
        let shop = any_shop(seed);
        let Ok(start) = Run::new(&shop) else { continue };
        let mut bank = Bank::default();
        bank.add_steps(&mut start.clone(), &Topic::ALL, 150, &Stop::default());
        let mut run = start;
        for question in &bank.questions {
            assert_eq!(by_hand::solve(question), answers(question), "seed {seed}: {question:#?}");
            let AnsweredBy::Step(number) = question.answered_by else { panic!("{question:?}") };
            while run.number() + 1 < number {
                run.advance();
            }
            assert_eq!(next_step(&mut run.clone(), question), answers(question)[0], "seed {seed}");
            met.insert((question.topic, question.given.contains("working")));
        }
    }
    assert_eq!(met.len(), 12, "each of six topics, with and without closures: {met:?}");
}

#[test]
fn ip2_answers_follow_from_the_figures_and_are_the_floors_decision() {
    let mut met = BTreeSet::new();
    for seed in 0..120 {
        let mut shop = any_shop(seed);
        let Some(plan) = by_slack(&shop) else { continue };
        shop.edit("arrivals 3 20").unwrap();
        let review = if seed % 3 == 0 { Review::At(vec![t(6), t(15)]) } else { Review::Never };
        let conditions = Conditions { review, seed, times: Times::Recorded };
        let lists = Lists::of(&shop, &plan);
        let replay = floor::replay(&shop, Procedure::Ip2, &lists, &conditions, 0, &|now| {
            by_slack(&now.shop)
        })
        .unwrap();
        for (index, decision) in replay.decisions.iter().enumerate().take(60) {
            let Some(working) = Working::of(&replay, index) else { continue };
            assert_eq!(working.waiting().count(), decision.waiting, "seed {seed}");
            let head = working.list.first().map(|head| (head.op, head.t_e));
            assert_eq!(
                head,
                decision.head.map(|head| (head.op, Some(decision.t_e))),
                "seed {seed}"
            );
            let Some(question) = ip2::question(&replay, index) else { continue };
            let by_hand = by_hand::solve(&question);
            assert_eq!(by_hand, answers(&question), "seed {seed}: {question:#?}");
            assert_eq!(by_hand[0].replace(['(', ')'], ""), decision.case.name());
            if decision.case != Case::Idle
                && let Some(op) = by_hand.get(1)
            {
                assert_eq!(*op, replay.shop.op_name(decision.chosen.op));
            }
            met.insert(question.variety);
        }
    }
    assert_eq!(met.len(), Topic::Ip2.varieties().len());
}

#[test]
fn drawn_shops_exercise_every_variety_of_every_topic() {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    for topic in Topic::ALL {
        for &variety in topic.varieties() {
            let question = drawn::question(topic, variety, &mut random).unwrap();
            assert!(question.is(topic, variety));
            assert_eq!(by_hand::solve(&question), answers(&question), "{question:#?}");
            for part in &question.parts {
                assert_eq!(part.answer.is(&part.answer.to_string()), Ok(true));
                assert!(!part.arithmetic.is_empty());
            }
        }
    }
}

#[test]
fn the_same_seed_gives_the_same_exercises() {
    let exercises = |seed| Practice::drawn(&Topic::ALL, seed).exercises(7);
    let first = exercises(5);
    assert_eq!(first.iter().map(|question| question.topic).collect::<Vec<_>>(), Topic::ALL);
    assert_eq!(first, exercises(5));
    assert_ne!(first, exercises(6));
}

#[test]
fn a_weak_topic_is_asked_more() {
    let mut practice = Practice::drawn(&[Topic::Bounds, Topic::Ip2], 3);
    for _ in 0..30 {
        let question = practice.ask().unwrap();
        let mark = if question.topic == Topic::Ip2 { Mark::Missed } else { Mark::Right };
        practice.score.record(&question, mark);
    }
    assert!(practice.score.marks(Topic::Ip2).count() >= 24, "{:?}", practice.score.summary());
}

#[test]
fn a_shops_questions_come_once_each_and_the_nearest_first() {
    let shop = crate::files::builtin("paper").unwrap().shop;
    let bank = Bank::of_shop(&shop, None, &Topic::ALL, &Stop::default());
    let mut practice = Practice::on("paper", bank.clone(), 0);
    assert_eq!(practice.topics(), Topic::ALL);
    let asked: Vec<Question> = std::iter::from_fn(|| practice.ask()).collect();
    assert_eq!(asked[0], bank.questions[0]);
    assert_eq!(asked.len(), bank.questions.len());
    assert!(bank.questions.iter().all(|question| asked.contains(question)));
}

#[test]
fn a_wrong_answer_gets_a_hint_and_another_try() {
    let question = Practice::drawn(&[Topic::Timing], 0).ask().unwrap();
    let right = &answers(&question)[0];
    let mark = |typed: &[&str]| {
        let mut attempt = Attempt::new(question.clone());
        for typed in typed {
            _ = attempt.answer(typed);
        }
        (attempt.mark(), attempt.has_hint)
    };
    assert_eq!(mark(&["soon", right]), (Some(Mark::Right), false));
    assert_eq!(mark(&["999"]), (None, true));
    assert_eq!(mark(&["999", right]), (Some(Mark::Hinted), false));
    assert_eq!(mark(&["", "999"]), (Some(Mark::Missed), false));
}

#[test]
fn answers_are_read_as_people_type_them() {
    let case = RightAnswer::among("1(i)", Topic::Ip2.varieties());
    for (typed, is_right) in [("1i", true), ("Case 1 (i).", true), ("1", false), ("1ii", false)] {
        assert_eq!(case.is(typed), Ok(is_right), "{typed}");
    }
    let mode = RightAnswer::among("override", Topic::Mode.varieties());
    assert_eq!([mode.is("Over"), mode.is("pull")], [Ok(true), Ok(false)]);
    assert!(mode.is("pu").unwrap_err().to_string().contains("free, push, pull"));
    let op = RightAnswer::among("3.2", ["3.2", "5.1", "5.5"]);
    assert_eq!(op.is("job 3"), Ok(true));
    assert!(op.is("5").is_err());
    let time = RightAnswer::Time("1:20".parse().unwrap());
    assert_eq!([time.is("1,33"), time.is("1:20"), time.is("1.3")], [Ok(true), Ok(true), Ok(false)]);
}
