use std::time::Duration;

use crossterm::event::{MouseButton, MouseEventKind};

use crate::plan::{Plan, check};
use crate::shop::Problem;
use crate::solve::hsp::{Step, tighten};
use crate::testing::{dated_shop, edited, shop};
use crate::tui::harness::Harness;
use crate::tui::view::View;

fn view(name: &str) -> Harness {
    let mut harness = Harness::open(name);
    harness.keys("2");
    harness
}

fn steps(harness: &Harness) -> usize {
    harness.app.views.hsp.run().unwrap().number()
}

/// Whether the screen has a text, wherever its lines break.
fn says(harness: &Harness, text: &str) -> bool {
    harness.screen().split_whitespace().collect::<Vec<_>>().join(" ").contains(text)
}

#[test]
fn the_start_a_contest_and_a_force() {
    let mut harness = view("paper");
    insta::assert_snapshot!("start", harness.screen());
    insta::assert_snapshot!("contest", harness.keys("C space space space").screen());
    insta::assert_snapshot!("force", harness.keys("F").screen());
    insta::assert_snapshot!("wide", harness.resize(132, 40).screen());
}

#[test]
fn a_dated_shop_shows_dates() {
    let mut harness = Harness::of_shop(dated_shop(&[
        "add WO-1001 Saw:2 +Mill:4 due 2027-01-05 09:00",
        "add WO-1002 Saw:5 Mill:2 due 2027-01-05 09:00",
        "shifts all mon-fri 08:00-16:00",
    ]));
    insta::assert_snapshot!("dated", harness.keys("2 F").screen());
}

#[test]
fn n_strides_forward_and_n_back_restore_the_screen() {
    for (on, back, n) in [("space", "b", 50), ("m", "M", 8), ("p", "P", 4), ("i", "I", 3)] {
        let mut harness = view("paper");
        let mut screens = Vec::new();
        for _ in 0..n {
            screens.push(harness.screen());
            harness.keys(on);
        }
        for screen in screens.into_iter().rev() {
            assert_ne!(harness.screen(), screen);
            assert_eq!(harness.keys(back).screen(), screen, "{back}");
        }
    }
}

#[test]
fn the_plan_taken_at_the_end_is_that_of_a_full_speed_run() {
    let mut harness = view("overload");
    harness.keys("i t");
    assert_eq!(
        (harness.app.desk.view, harness.app.desk.workspace.value().to_string()),
        (View::Plan, "6".into())
    );
    harness.keys("2 e").shows("HSP is done").keys("space").shows("The run is over").keys("t");
    let shop = harness.app.desk.shop();
    let problem = Problem::new(shop);
    let full_speed = Plan::of_schedule(shop, &problem, &tighten(&problem, &|| false).unwrap());
    assert_eq!(**harness.app.desk.workspace.plan(), full_speed);
}

#[test]
fn it_plays_at_the_chosen_speed_and_pauses() {
    let mut harness = view("paper");
    harness.keys("enter").wait(Duration::from_millis(1100)).shows("enter pause");
    assert_eq!(steps(&harness), 5);
    harness.keys("enter").wait(Duration::from_secs(1));
    assert_eq!(steps(&harness), 5);
    harness.keys("] ] ] enter").wait(Duration::from_secs(3)).shows("HSP is done");
    assert!(harness.app.next_frame().is_none());
}

#[test]
fn the_built_ins_reach_every_mode_a_backtrack_and_a_proof() {
    let mut screens = String::new();
    for name in ["modes", "overload"] {
        let mut harness = view(name);
        while !harness.app.views.hsp.run().unwrap().hsp().is_finished() {
            harness.keys("space");
            let sentence = harness.app.views.hsp.run().unwrap().sentence();
            assert!(says(&harness, &sentence), "cut off: {sentence}\n{}", harness.screen());
            screens += &harness.screen();
        }
    }
    let modes = ["free", "push", "pull", "override"].map(|mode| format!("Mode {mode} begins"));
    for text in modes.iter().map(String::as_str).chain(["Dead end", "this proves it"]) {
        assert!(screens.contains(text), "{text}");
    }
}

#[test]
fn each_way_of_stepping_in_takes_effect_and_is_undone_by_going_back() {
    for (before, change, after, effect) in [
        ("C space", "down c", "", "you chose it"),
        ("", "s m 0", "i i", "no mode up to free"),
        ("", "s p 2", "C space space", "has the least LST"),
        ("", "s t 3 enter", "space", "target 3"),
        ("", "v F enter", "space space", "Nothing on F has to move"),
        ("", "s b 7 enter", "space space space", "0 of 7"),
        ("F", "x", "", "EPST-P 22"),
        ("", "f b y space 4 enter", "", "LPST-P 4"),
    ] {
        let mut harness = view("paper");
        let screen = harness.keys(before).screen();
        let number = steps(&harness);
        harness.keys(change).keys(after);
        assert!(says(&harness, effect), "{change}:\n{}", harness.screen());
        while steps(&harness) > number {
            harness.keys("b");
        }
        assert_eq!(harness.app.views.hsp.run().unwrap().changes(), 0);
        assert!(change == "down c" || harness.screen() == screen, "{change}");
    }
}

#[test]
fn a_change_that_makes_no_sense_is_refused_in_place() {
    let mut harness = view("paper");
    harness.keys("c").shows("no place is being filled");
    harness.keys("x").shows("no pseudo constraint to lift");
    harness.keys("f").line("soon").shows("write \"after\" or \"by\"").keys("esc");
    harness.keys("v").line("Z").shows("no machine Z").keys("esc");
    harness.keys("s t").line("-1").shows("the target is negative").keys("esc");
    harness.keys("o").shows("There is no near miss");
    assert_eq!(steps(&harness), 0);
}

#[test]
fn a_near_miss_says_what_it_is_worth_and_can_be_taken() {
    let mut harness = view("circles");
    harness.keys("i").shows("This plan would work if 4.2 could overlap 4.1 by 1.");
    insta::assert_snapshot!("near-miss", harness.screen());
    harness.keys("o");
    assert_eq!(harness.app.desk.shop().constraints().len(), 1);
    assert_eq!(check(harness.app.desk.shop(), harness.app.desk.workspace.plan()), Ok(()));
}

#[test]
fn an_edit_starts_a_run_with_the_new_constraint() {
    let mut harness = view("paper");
    harness.keys("i").line(":firm 1").shows("step 0").shows("LPST 13");
    harness.keys("e").shows("maximum tardiness of 0");
}

#[test]
fn a_click_selects_on_the_chart_and_in_the_panel() {
    let mut harness = view("paper");
    let click = MouseEventKind::Down(MouseButton::Left);
    harness.mouse(click, 75, 3).shows("7.3  EPST 12");
    harness.mouse(click, 3, 14).shows("3.1  EPST 0").keys("right").shows("3.2  EPST 4");
    harness.keys("tab").shows("On F");
}

#[test]
fn a_shop_that_hsp_cannot_start_on_says_why() {
    let done = shop(&["add 1 A:1", "finished 1.1 0 1"]);
    Harness::of_shop(done).keys("2 space e b f").shows("no work for HSP");
    let crossed = shop(&["add 1 A:1 B:1", "add 2 B:1 A:1", "order 2.2 1.1", "order 1.2 2.1"]);
    Harness::of_shop(crossed).keys("2 space").shows("the orders make a cycle");
}

#[test]
fn every_step_draws_at_every_size() {
    let mut harness = view("modes");
    for size in (0..90).step_by(5) {
        harness.keys("space").resize(size, size % 31).screen();
        harness.resize(90 - size, size % 7).keys("down").screen();
    }
    assert_eq!(steps(&harness), 18);
}

/// The table's rows on the screen that have a class: each with its name, class, time, EST and LST.
fn contenders(screen: &str) -> Vec<(String, usize, [i64; 3])> {
    let table = screen.lines().skip_while(|line| !line.starts_with(" op ")).skip(1);
    let row = |line: &str| {
        let cells: Vec<&str> = line.trim_start_matches('▸').split_whitespace().collect();
        let [name, .., time, _, _, est, lst, _, _, class, _] = cells[..] else { return None };
        let class =
            ["free", "push", "pull", "override"].iter().position(|level| *level == class)?;
        Some((name.to_owned(), class, [time, est, lst].map(|cell| cell.parse().unwrap())))
    };
    table.filter_map(row).collect()
}

#[test]
fn the_table_the_top_line_and_the_sentence_agree_with_each_step() {
    for name in ["windows", "classes", "modes", "overload"] {
        let mut harness = view(name);
        while !harness.app.views.hsp.run().unwrap().hsp().is_finished() {
            let screen = harness.keys("space").screen();
            let run = harness.app.views.hsp.run().unwrap();
            let best = run.hsp().tightening.value().unwrap();
            assert!(
                screen.lines().next().unwrap().ends_with(&format!("HSP's best {best}")),
                "{screen}"
            );
            match *run.step() {
                Step::Placed { task, start, .. } => {
                    let earlier = run.hsp().visit.as_ref().unwrap().placed() - 1;
                    let rows = contenders(&screen).split_off(earlier);
                    let rank = |(name, class, figures): (String, usize, [i64; 3])| {
                        (class, figures.iter().sum::<i64>(), name)
                    };
                    let (.., winner) = rows.into_iter().map(rank).min().unwrap();
                    assert_eq!(winner, run.shop().op_name(run.problem().tasks[task].op));
                    assert!(screen.contains(&format!("≥{start} ")), "{screen}");
                }
                Step::Met { .. } | Step::Finished(_) => {
                    assert!(says(&harness, &format!("maximum tardiness of {best}")), "{screen}");
                }
                _ => {}
            }
        }
    }
}

#[test]
fn a_provisional_start_is_told_from_the_final_one() {
    let mut harness = view("circles");
    harness.keys("C C space space").shows("≥7").shows("4.2 goes 1st, at 7 or later");
    assert!(says(harness.keys("m b"), "(4.2 at 9, 2.3 at 16 and 1.2 at 21): 3 operations moved"));
    assert!(says(harness.keys("p m b"), "the trial plan already had these starts, 1 force"));
}

#[test]
fn an_est_that_looks_wrong_is_explained_where_it_happens() {
    let paper = crate::files::builtin("paper").unwrap().shop;
    let mut harness = Harness::of_shop(edited(paper, &["due 6 36", "due 1 20"]));
    harness.keys("2 m");
    assert!(says(
        &harness,
        "no force. 7.2 holds 7.3 until 47, but an EST is kept inside the firm window"
    ));
    assert!(says(&harness, "a violation of 1 stays, with no force, until D has its turn"));
    harness.keys("i F F space space");
    assert!(says(&harness, "The EST of 2.2, 45, is beyond its LST, 24"), "{}", harness.screen());
}

#[test]
fn the_working_has_the_arithmetic_and_the_whole_table() {
    let mut harness = view("paper");
    harness.keys("C space space space W").shows("LST 23: 7.2 starts at 28, and 28 − 5 = 23.");
    harness.shows("Push: 7.1 runs from 1 to 6, and the rest still fit.");
    harness.keys("end").shows("7.1: 0 + 23 + 5 = 28").shows("none       45");
}
