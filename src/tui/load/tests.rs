use crossterm::event::{MouseButton, MouseEventKind};

use crate::tui::harness::Harness;
use crate::tui::view::View;

#[test]
fn a_week_of_days_fits_a_small_screen() {
    let mut screen = Harness::machine_shop();
    insta::assert_snapshot!(screen.keys("7").screen());
    screen.keys("right right right right right").shows("SAW, Mon 8 Feb");
}

#[test]
fn the_cursor_keeps_its_place_between_days_and_weeks_and_between_centres_and_machines() {
    let mut screen = Harness::machine_shop();
    screen.keys("7 down down right right right right right right").shows("CNC MILL, Tue 9 Feb");
    screen.keys("tab").shows("CNC MILL, Week of 8 Feb").keys("m").shows("VF2-A, Week of 8 Feb");
    screen.keys("down tab").shows("VF2-B, Tue 9 Feb").shows("0 h planned of 0 h open");
}

#[test]
fn enter_goes_to_the_work_of_the_cell() {
    let mut screen = Harness::machine_shop();
    screen.keys("7 down right right right enter");
    let desk = &screen.app.desk;
    let slot = desk.workspace.plan().slot(desk.selected.unwrap()).unwrap();
    assert_eq!(desk.view, View::Plan);
    assert!(desk.shop().machine(slot.machine).name.starts_with("ST-"));
    let scale = screen.chart().scale;
    let [first, last] = [scale.x, scale.x + scale.width - 1].map(|x| scale.time_at(x));
    for time in [first, last] {
        assert!(desk.shop().moment(time).starts_with("Thu 4 Feb"));
    }
    assert!(slot.start < last && first < slot.end);
}

#[test]
fn a_click_selects_a_cell_and_another_goes_to_its_work() {
    let mut screen = Harness::machine_shop();
    let click = MouseEventKind::Down(MouseButton::Left);
    screen.keys("7").mouse(click, 30, 5).shows("LATHE, Tue 2 Feb").mouse(click, 30, 5);
    assert_eq!(screen.app.desk.view, View::Plan);
}

#[test]
fn work_that_is_due_and_planned_to_be_late_is_marked() {
    let mut screen = Harness::open("paper");
    assert!(!screen.keys("7 tab").screen().contains("! due"));
    screen.line(":due 6 10").shows("! due");
}
