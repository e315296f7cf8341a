use super::*;
use crate::study::practice::Question;
use crate::testing::{Dice, Features, shop};
use crate::tui::harness::Harness;

fn alone(practice: Practice) -> Harness {
    let mut harness = Harness::empty();
    harness.app.practice.begin_alone(practice);
    harness
}

fn question(harness: &Harness) -> Option<Question> {
    let State::Open(quiz) = &harness.app.practice.state else { return None };
    quiz.attempt.as_ref().map(|attempt| attempt.question.clone())
}

fn answer_rightly(harness: &mut Harness) {
    for part in question(harness).unwrap().parts {
        harness.line(&part.answer.to_string());
    }
}

fn squeezed(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

#[test]
fn a_wrong_answer_gets_a_hint_and_then_the_arithmetic() {
    let mut harness = alone(Practice::drawn(&[Topic::Mode], 2));
    let right = question(&harness).unwrap().parts[0].answer.to_string();
    let wrong = if right == "override" { "pull" } else { "override" };
    harness.line("quit").shows("\"quit\" is not one of free, push");
    insta::assert_snapshot!("hint", harness.line(wrong).screen());
    insta::assert_snapshot!("arithmetic", harness.line(wrong).screen());
    harness.keys("enter ?").shows("The window for a start has four levels").keys("esc");
    answer_rightly(&mut harness);
    assert!(harness.shows("mode 1/2").keys("esc").app.is_done);
    assert_eq!(harness.app.practice.summary().unwrap(), "1 of 2 right at the first try: mode 1/2");
}

/// The tests of the questions themselves show that each answer follows from these figures.
#[test]
fn all_the_figures_of_a_question_stay_on_the_screen_while_it_is_open() {
    let mut asked = 0;
    for seed in 0..24 {
        let shop = Dice::with_everything(seed).shop(7, 3, Features::Feasible);
        let bank = Bank::of_shop(&shop, None, &Topic::ALL, &Stop::default());
        let mut harness = alone(Practice::on("test", bank, seed));
        for _ in 0..4 {
            let Some(question) = question(&harness) else { break };
            for part in &question.parts {
                let screen = squeezed(&harness.keys("enter").screen());
                let rows =
                    question.figures.iter().flat_map(|table| &table.rows).map(|row| row.join(" "));
                for text in rows.chain([&question.given, &part.ask, &part.hint].map(String::clone))
                {
                    assert!(screen.contains(&squeezed(&text)), "{text}:\n{}", harness.screen());
                }
                harness.line(&part.answer.to_string());
            }
            harness.keys("enter");
            asked += 1;
        }
    }
    assert!(asked > 40, "only {asked} questions");
}

#[test]
fn what_does_not_fit_can_be_scrolled_to_at_any_size() {
    let mut harness = alone(Practice::drawn(&[Topic::Class], 1));
    harness.resize(60, 9).keys("enter enter").shows("↑↓ scroll").keys("home").shows("is in mode");
    for size in 0..20 {
        harness
            .resize(size * 7, size % 9)
            .keys("tab pageup")
            .line("a long answer that wraps")
            .screen();
    }
}

#[test]
fn the_hsp_view_asks_about_its_next_step_and_follows_the_answers() {
    let mut harness = Harness::open("paper");
    harness.keys("2 C space space space y").shows("in mode push, and these are left to go 3rd");
    answer_rightly(&mut harness);
    harness.keys("esc").shows("1 of 1 right at the first try").shows("5.5 goes 3rd");
    harness.keys("b").shows("7.1 goes 2nd").keys("e y").shows("No step after this one");
}

#[test]
fn the_replay_view_asks_about_ip2_until_its_decisions_run_out() {
    let mut harness = Harness::open("idle");
    harness.keys("3 p y").shows("The questions are about IP2").keys("p p y");
    harness
        .shows("Machine A is free at t = 0")
        .line("idle")
        .keys("esc")
        .shows("IP2 case 1: hold idle");
    harness.keys("y");
    while question(&harness).is_some() {
        answer_rightly(&mut harness);
        harness.keys("enter");
    }
    harness.shows("The shop has no more questions. 4 of 4 right").keys("enter").shows("3 Replay");
}

#[test]
fn practice_follows_the_lessons_and_leaves_the_shop_alone() {
    let mut harness = Harness::of_shop(shop(&["add mine A:1 due 5"]));
    harness.keys("L 1 L p").shows("on small shops").keys("esc").shows("mine");
}
