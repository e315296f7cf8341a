//! A shop of many orders: colours, labels, the window, the filter and the chart of jobs.

use std::collections::HashSet;

use crossterm::event::{MouseButton, MouseEventKind};
use ratatui::style::Color;

use crate::shop::{JobId, Standing};
use crate::tui::harness::Harness;
use crate::tui::theme::Tint;

/// The lines of the chart that hold bars.
fn chart_lines(screen: &Harness) -> Vec<String> {
    let layout = screen.chart();
    let text = screen.screen();
    let lines = text.lines().skip(usize::from(layout.area.y) + 1);
    let bars = lines.take(usize::from(layout.area.height) - 2);
    bars.map(|line| line.chars().skip(layout.scale.x.into()).collect()).collect()
}

fn fills(screen: &Harness) -> HashSet<Color> {
    let buffer = screen.buffer();
    screen.chart().area.positions().map(|position| buffer[position].bg).collect()
}

fn window(screen: &Harness) -> [String; 2] {
    let scale = screen.chart().scale;
    let day = |x| screen.app.desk.shop().moment(scale.time_at(x))[..9].trim().to_owned();
    [day(scale.x), day(scale.x + scale.width - 1)]
}

#[test]
fn it_opens_on_the_next_days_with_the_latest_job_selected() {
    let mut screen = Harness::machine_shop();
    assert_eq!(window(&screen), ["Mon 1 Feb", "Wed 3 Feb"]);
    let desk = &screen.app.desk;
    let slack = |job: JobId| desk.derived().slacks()[job].unwrap().working;
    assert_eq!(desk.shop().jobs().keys().map(slack).min(), desk.selected_job().map(slack));
    insta::assert_snapshot!("real_shop_80", screen.screen());
    insta::assert_snapshot!("real_shop_140", screen.resize(140, 40).screen());
}

#[test]
fn keys_show_today_this_week_and_all_and_the_strip_goes_anywhere() {
    let mut screen = Harness::machine_shop();
    screen.keys("A").line(":now 2027-02-06 12:00");
    assert_eq!(window(screen.keys(".")), ["Mon 8 Feb", "Mon 8 Feb"]);
    assert_eq!(window(screen.keys(",")), ["Mon 8 Feb", "Fri 12 Fe"]);
    screen.keys("u");
    assert_eq!(window(screen.keys("0"))[0], "Mon 1 Feb");
    screen.keys(".").mouse(MouseEventKind::Down(MouseButton::Left), 78, 1);
    assert_eq!(window(&screen)[1], "Mon 22 Fe");
}

#[test]
fn every_label_is_one_job_and_touches_no_other() {
    let mut screen = Harness::machine_shop();
    let mut seen = 0;
    for (width, keys) in [(80, "."), (80, ","), (140, "0"), (140, ","), (140, ". >"), (200, "+ +")]
    {
        for line in chart_lines(screen.resize(width, 40).keys(keys)) {
            let line = line.replace("the late jobs queue longest here", "");
            let words = line.split(|c: char| !c.is_ascii_graphic()).filter(|word| !word.is_empty());
            for word in words {
                let number = word.trim_start_matches("WO-24").split('.').next().unwrap();
                let name = format!("WO-24{number}");
                assert!(screen.app.desk.shop().job_named(&name).is_some(), "{word} in {line}");
                seen += 1;
            }
        }
    }
    assert!(seen > 100, "{seen}");
}

#[test]
fn colour_shows_how_jobs_stand_until_another_question_is_chosen() {
    let mut screen = Harness::machine_shop();
    let theme = screen.app.desk.theme();
    let lit = |tint| theme.fill(tint, 0.0).bg.unwrap();
    let slacks = screen.app.desk.derived().slacks();
    let late = slacks.iter().filter(|&&slack| Standing::of(slack) == Standing::Late).count();
    screen.keys("0").shows(&format!("■ {late} late, queuing at CNC MILL"));
    assert!(fills(&screen).contains(&lit(Tint::Late)));

    screen.keys("V 1").shows("■ Borg Pump Co.");
    let series = (0..8).filter(|&n| fills(&screen).contains(&lit(Tint::Series(n)))).count();
    assert_eq!(series, 1, "only the selected route is at full strength");
    assert!(!fills(&screen).contains(&lit(Tint::Late)));
    screen.keys("V c").shows("■ as before the edit");
    screen.keys("A").line("/WO-24102").keys("K").shows("■ 1 reordered");
}

#[test]
fn a_filter_lists_where_its_jobs_are_and_steps_through_them() {
    let mut screen = Harness::machine_shop();
    let shop = screen.app.desk.shop().clone();
    let is_borg = |job| shop.job(job).details.iter().any(|(_, text)| text == "Borg Pump Co.");
    let wanted: HashSet<_> = shop.jobs().keys().filter(|&job| is_borg(job)).collect();
    screen.line("/borg").shows(&format!("\"borg\": {} of 70 jobs", wanted.len()));
    insta::assert_snapshot!("filtered", screen.screen());
    let visited: HashSet<_> =
        wanted.iter().map(|_| screen.keys("n").app.desk.selected_job().unwrap()).collect();
    assert_eq!(visited, wanted);
    screen.keys("esc").shows("of 70 late").line("/acne").shows("no job matches \"acne\"");
}

#[test]
fn a_number_finds_its_order_in_any_prompt() {
    let mut screen = Harness::machine_shop();
    screen.line("/24117.2").shows("WO-24117.2 on").shows("of 70 late");
    screen.keys("A").line(":due 24118 +24");
    assert!(screen.app.desk.workspace.label().starts_with("due WO-24118 "));
}

#[test]
fn the_chart_of_jobs_has_a_row_and_a_due_date_for_each() {
    let mut screen = Harness::machine_shop();
    insta::assert_snapshot!("job_chart", screen.keys("space").screen());
    assert!(chart_lines(&screen).iter().all(|line| line.contains('┃')));
    let second = screen.keys("down").app.desk.selected_job();
    screen.keys("up").mouse(MouseEventKind::Down(MouseButton::Left), 40, 4);
    assert_eq!(screen.app.desk.selected_job(), second);
}

#[test]
fn what_a_small_screen_cuts_can_be_read_in_full() {
    let mut screen = Harness::open("paper");
    let name = "a plan with a name far too long for the table that it must stand in, by far";
    screen.keys("y").line(name).line(":down E 3 15").keys("5 down");
    screen.shows("…").resize(100, 24).keys("i").shows(name).shows("method");
}

#[test]
fn a_number_that_other_details_hold_too_selects_its_own_order_among_the_hits() {
    let mut screen = Harness::machine_shop();
    screen.line("/161").shows("2 of 70 jobs");
    let desk = &screen.app.desk;
    assert_eq!(desk.selected_job(), desk.shop().job_named("WO-24161"));
    screen.keys("esc s").line("/161");
    let desk = &screen.app.desk;
    assert_eq!(desk.selected_job(), desk.shop().job_named("WO-24161"));
}
