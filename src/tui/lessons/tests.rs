use super::draw::TEXT_ROWS;
use super::*;
use crate::tui::harness::Harness;

/// How the learner does a page.
enum Play {
    Answer(&'static str),
    Keys(&'static str),
}

use Play::{Answer, Keys};

fn course(harness: &Harness) -> &Course {
    harness.app.lessons.course.as_ref().unwrap()
}

/// Nothing of the page is cut off, and each of its keys is a real one.
fn assert_fits(harness: &Harness) {
    let screen = harness.screen();
    assert_eq!(
        usize::from(harness.app.lessons.height(&harness.app.desk)),
        TEXT_ROWS + 1,
        "{screen}"
    );
    assert!(
        !screen
            .lines()
            .rev()
            .take(TEXT_ROWS + 1)
            .any(|line| line.contains(" :") && !line.contains("help")),
        "{screen}"
    );
}

/// Plays a lesson by keys. Each page also names what the view must then show, so the test fails
/// if the shop stops showing the idea.
fn play(lesson: &str, pages: &[(Play, &str)]) {
    let mut harness = Harness::open("paper");
    harness.keys("L").keys(lesson);
    assert_eq!(course(&harness).lesson.pages.len(), pages.len());
    for (play, shown) in pages {
        assert_fits(&harness);
        assert!(!course(&harness).is_done(), "done unasked:\n{}", harness.screen());
        match play {
            Answer(answer) => harness.line(answer),
            Keys(keys) => harness.keys(keys),
        };
        let is_right =
            matches!(course(&harness).page_state, PageState::Done { is_right: true, .. });
        assert!(is_right, "{}", harness.screen());
        assert_fits(&harness);
        let screen = harness.screen();
        let view = screen.split(" Lesson ").next().unwrap();
        assert!(view.contains(shown), "\"{shown}\" is not in the view:\n{screen}");
        harness.keys("n");
    }
    harness.shows(&format!("That was lesson {lesson}")).shows(" ✓");
}

#[test]
fn lesson_1_slack() {
    play(
        "1",
        &[
            (Keys("right right right right right"), "job 7 due 50"),
            (Answer("7"), "max tardiness 9"),
            (Answer("17"), "1 to 23"),
            (Answer("-10"), "35 to 40"),
            (Keys("H"), "6.1    0     23"),
        ],
    );
}

#[test]
fn lesson_2_windows() {
    play(
        "2",
        &[
            (Answer("3"), "1.1 starts at 5, after its LST of 3"),
            (Answer("0"), "2.1                   5     0       0    0    0       2     2"),
            (Keys("space space space space space space"), "2.2 starts 2 too soon for 2.1"),
            (Answer("2"), "No precedence is violated"),
            (Keys("i"), "HSP's best 0"),
        ],
    );
}

#[test]
fn lesson_3_forces() {
    play(
        "3",
        &[
            (Answer("2.2"), "2.1 pushes 2.2"),
            (Keys("space space space"), "·(━"),
            (Answer("8"), "3.3 pulls 3.2"),
            (Answer("3.2"), "C is timed"),
            (Answer("46"), "an EST is kept inside the firm window"),
            (Keys("space space"), "Mode push begins"),
            (Keys("f b y space 0 enter m"), "1.1    1st"),
        ],
    );
}

#[test]
fn lesson_4_modes() {
    play(
        "4",
        &[
            (Keys("space space space"), "push ✗ needs 15 in 14"),
            (Answer("28"), "15               28"),
            (Answer("pull"), "pull        28"),
            (Keys("down c"), "4.2 goes 2nd, at 9 or later: you chose it"),
            (Answer("2.1"), "2.1 goes 2nd"),
            (Keys("B"), "1 of 20"),
            (Answer("override"), "pull ✗ dead ends"),
            (Keys("s m 2 i"), "no mode up to pull"),
        ],
    );
}

#[test]
fn lesson_5_tightening() {
    play(
        "5",
        &[
            (Answer("9"), "target 9"),
            (Answer("16"), "7      16"),
            (Keys("i i"), "maximum tardiness of 3"),
            (Answer("3"), "this proves it"),
            (Keys("i"), "could overlap"),
            (Keys("s t 0 enter i"), "The target is met"),
        ],
    );
}

#[test]
fn lesson_6_floor() {
    play(
        "6",
        &[
            (Answer("13"), "Thin lines are the plan"),
            (Answer("job 2"), "IP1     1/5      5    5"),
            (Keys("p"), "A · IP2 case 1: hold idle"),
            (Answer("2"), "S_p = 12 · S_N = 2"),
            (Answer("5"), "case 1(i): start 5.1"),
            (Answer("4"), "case 1(ii): start 4.1"),
            (Keys("i"), "t = 6 · E · IP2 case 1: hold idle"),
        ],
    );
}

#[test]
fn lesson_7_rescue() {
    play(
        "7",
        &[
            (Answer("−3"), "1 of 4 late"),
            (Keys("f"), "max tardiness 4"),
            (Keys("g 2 enter"), "4 late"),
            (Keys("o 1 enter"), "max tardiness 1"),
            (Keys("] O 1 enter"), "max tardiness 0"),
        ],
    );
}

#[test]
fn a_wrong_answer_is_corrected_and_the_page_can_be_tried_again() {
    let mut harness = Harness::open("paper");
    insta::assert_snapshot!("question", harness.keys("L 2").screen());
    harness.shows("LPST ?").line("5").shows("✗ Not 5. Both steps").shows("LPST ?");
    harness.line("4").shows("✗ It is 3, not 4.").shows("LPST 3");
    harness.keys("N").shows("1 of 5").keys("enter enter").shows("It is 3.");
    harness.keys("n").shows("2 of 5").keys("ctrl-p").shows("1 of 5");
}

#[test]
fn leaving_brings_back_the_users_own_work() {
    let mut harness = Harness::open("paper");
    let before = harness.line(":due 6 30").keys("5").app.desk.workspace.scenario();
    harness.keys("L 7 enter enter n f L 3").shows("Lesson 3").keys("ctrl-x");
    assert_eq!(
        (harness.app.desk.workspace.scenario(), harness.app.desk.view),
        (before, View::Compare)
    );
    assert!(harness.app.desk.workspace.is_modified());
}

#[test]
fn a_lesson_is_found_by_number_or_name() {
    let mut harness = Harness::open("paper");
    harness.app.perform(start(find("Forces").ok()));
    assert_eq!(course(&harness).number, Some(3));
    assert_eq!(find("6").unwrap().lesson.name, "floor");
    assert!(find("8").err().unwrap().contains("1 slack, 2 windows"));
    assert!(find("lesson.ron").err().unwrap().contains("no such file"));
    assert_eq!(list().unwrap().lines().count(), 7);
}

#[test]
fn a_lesson_file_runs_as_a_built_in_one_does() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/assets/lessons/2-windows.ron");
    let mut harness = Harness::open("paper");
    harness.app.perform(start(find(path).ok()));
    harness.settle().shows("Lesson: Firm and soft windows").line("3").shows("✓ Yes, 3.");
    harness.keys("n ctrl-n ctrl-n ctrl-n ctrl-n").shows("That was the last page.");
    assert!(answer_key(path).unwrap().contains("2  What is the LST of 2.1?  0\n"));
}

#[test]
fn the_lessons_name_only_real_commands() {
    for lesson in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/assets/lessons")).unwrap()
    {
        answer_key(lesson.unwrap().path().to_str().unwrap()).unwrap();
    }
}

#[test]
fn the_glossary_is_one_key_away_in_every_view() {
    let mut harness = Harness::open("paper");
    for view in ["1", "2", "3", "5"] {
        harness.keys(view).keys("G").shows("Earliest possible start time").keys("esc");
    }
    let sections = files::lesson::glossary().unwrap();
    let terms: Vec<&str> =
        sections.iter().flat_map(|(_, terms)| terms).map(|(term, _)| &**term).collect();
    for term in "EPST LPST EST LST EPST-P LPST-P t_e slack force class mode".split(' ') {
        assert!(terms.contains(&term), "{term}");
    }
}

#[test]
fn whatever_is_typed_at_a_question_is_its_answer_and_not_commands() {
    for typed in ["override", "pull", "None", "Quite", "3"] {
        let mut harness = Harness::open("modes");
        harness.keys("L 4 ctrl-n ctrl-n").shows("3 of 8").line(typed);
        harness.shows(&if typed == "pull" {
            "✓ Yes, pull.".into()
        } else {
            format!("✗ Not {typed}.")
        });
        assert_eq!(harness.app.desk.view, View::Hsp);
        assert!(harness.app.next_frame().is_none() && !harness.app.is_done);
    }
}
