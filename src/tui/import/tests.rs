use std::fs;
use std::path::{Path, PathBuf};

use crossterm::event::{Event, KeyCode, MouseButton, MouseEventKind};
use tempfile::TempDir;

use super::draft::USUAL_SHIFTS;
use crate::shop::JobId;
use crate::testing::{Dice, t};
use crate::tui::harness::Harness;

const CLEAN: &str = "job,machine,duration\nA,Saw,2\nB,Mill,3\n";
const DATED: &str = "job,machine,duration,due\nA,Saw,2,2027-01-05\n";
const ODD: &str = "Ticket,Post,Hours,Wanted\nT-1,Saw,2,03/04/2027\nT-2,Mill,3,05/04/2027\n";
const DOUBTFUL: &str =
    "Job,Machine,Hours,Prep hrs,Customer\nA,Saw,2,0.5,Acme\nA,Mill,4,1,Acme\nB,Mill,3,0.5,Bolt\n";

fn file(text: &str) -> (TempDir, PathBuf) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("orders.csv");
    fs::write(&path, text).unwrap();
    (folder, path)
}

fn opening(text: &str) -> (Harness, TempDir) {
    let (folder, path) = file(text);
    let mut harness = Harness::empty();
    harness.line(":open").line(path.to_str().unwrap());
    (harness, folder)
}

fn is_mapping(harness: &Harness) -> bool {
    harness.app.import.screen.is_some()
}

fn work_of_first_job(harness: &Harness) -> f64 {
    harness.app.desk.shop().work(JobId::new(0)).to_f64()
}

fn click_on(harness: &mut Harness, text: &str) {
    let screen = harness.screen();
    let place = |(row, line): (usize, &str)| Some((line[..line.find(text)?].chars().count(), row));
    let (column, row) = screen.lines().enumerate().find_map(place).expect(&screen);
    harness.mouse(MouseEventKind::Down(MouseButton::Left), column as u16, row as u16);
}

#[test]
fn a_clean_file_opens_at_once() {
    let (mut h, _folder) = opening(CLEAN);
    assert!(!is_mapping(h.shows("Read 2 jobs")));
}

#[test]
fn a_file_that_lacks_only_its_start_is_offered_one_with_hours() {
    let (mut h, _folder) = opening(DATED);
    h.shows("2027-01-04 08:00")
        .shows(USUAL_SHIFTS)
        .shows("1 job · 1 operation · 1 machine · open work: 2 h");
    h.line("soon").shows("is not a date").keys("ctrl-u").line("2027-01-04 07:00").keys("enter");
    assert_eq!(h.app.desk.shop().moment(t(0)), "Mon 4 Jan 07:00");
    assert_eq!(h.app.desk.shop().shifts().unwrap().to_string(), USUAL_SHIFTS);
}

#[test]
fn suggested_hours_can_be_refused_and_give_way_to_the_file_s() {
    let (mut h, _folder) = opening(DATED);
    h.keys("down backspace").shows("round the clock").keys("enter");
    assert_eq!((h.app.desk.shop().jobs().len(), h.app.desk.shop().shifts()), (1, None));

    let (mut h, _folder) = opening("job,machine,duration,due,shifts\nA,Saw,2,2027-01-05,mon 6-9\n");
    h.shows("as in the file").keys("enter");
    assert_eq!(h.app.desk.shop().shifts().unwrap().to_string(), "mon 6-9");
}

#[test]
fn a_refused_file_is_mapped_and_its_questions_answered_on_one_screen() {
    let (mut h, _folder) = opening(ODD);
    h.shows("T-1 · T-2").shows("Still needed: job and machine");
    h.line("job").shows("Still needed: machine").keys("down").line("mach");
    h.keys("down down").line("due").shows("Which date is meant?").shows("1 question to answer");
    h.keys("enter").shows("--date-order dmy").keys("enter").shows("2 jobs · 2 operations");
    h.shows("--column job=Ticket --column machine=Post --column due=Wanted");
    // The question's own row would show the temporary folder.
    insta::assert_snapshot!(h.keys("end").screen());
    let shop = h.keys("enter").shows("Read 2 jobs").app.desk.shop();
    assert_eq!(shop.moment(shop.job(JobId::new(0)).due.unwrap()), "Sun 4 Apr 00:00");
}

#[test]
fn the_result_follows_a_role_and_its_taking_back() {
    let (mut h, _folder) = opening(DOUBTFUL);
    h.shows("1 in doubt").shows("open work: 9");
    h.line("setup").shows("open work: 11").shows("ready").shows("--column setup=\"Prep hrs\"");
    h.keys("backspace").shows("1 in doubt").shows("open work: 9");
    h.keys("space").shows("What does Prep hrs hold?").line("setup").keys("enter");
    assert_eq!(work_of_first_job(&h), 7.5);
}

#[test]
fn a_warning_is_asked_in_words_that_fit_a_narrow_screen() {
    let (mut h, _folder) =
        opening("Job,Machine,Run time,Qty,Priority\nA,Saw,2,10,AOG\nB,Saw,3,5,Low\n");
    h.shows("Is Run time for one piece or for all?").shows("tab next doubt").shows("esc cancel");
    h.shows("What does the priority \"AOG\" mean?");
    h.keys("space enter").shows("open work: 35");
}

#[test]
fn a_role_moves_from_one_column_to_another() {
    let (mut h, _folder) = opening(DOUBTFUL);
    h.line("duration").keys("up").line("duration");
    assert!(!h.shows("--column duration=Hours").screen().contains("duration=\"Prep"));
}

#[test]
fn accepting_settles_the_doubts_as_read() {
    let (mut h, _folder) = opening(DOUBTFUL);
    h.keys("enter");
    assert_eq!((work_of_first_job(&h), h.app.import.warnings(&h.app.desk).len()), (6.0, 0));
    h.keys("i").shows("Customer").shows("Acme").keys("esc");
    h.keys("ctrl-w").shows("--column detail=\"Prep hrs\"");
}

#[test]
fn doubts_that_are_left_open_show_on_the_top_line() {
    let (mut h, _folder) = opening(DOUBTFUL);
    h.keys("ctrl-o");
    assert!(h.screen().lines().next().unwrap().contains("1 warning"));
    h.line(":due A 9").keys("ctrl-w").shows("Prep hrs").shows("has been edited").keys("esc u");
    click_on(&mut h, "1 warning");
    h.shows("1 in doubt").line("setup").keys("enter");
    assert_eq!(work_of_first_job(&h), 7.5);
    assert!(!h.screen().contains("warning"));
}

#[test]
fn a_merge_has_the_same_screen_and_is_one_step() {
    let (mut h, _today) = opening(CLEAN);
    let (_folder, tomorrow) = file(DOUBTFUL);
    h.line(":pin B.1 4").keys("ctrl-u").line(tomorrow.to_str().unwrap());
    h.shows("Update from  orders.csv").shows("Merged 2 jobs").keys("esc");
    assert_eq!(work_of_first_job(&h), 2.0);
    h.keys("ctrl-u").line(tomorrow.to_str().unwrap()).line("setup").keys("enter");
    h.shows("Updated").keys("esc").shows("pin B.1 4");
    assert_eq!(work_of_first_job(&h), 7.5);
    assert_eq!(work_of_first_job(h.keys("u")), 2.0);
}

#[test]
fn a_merge_that_asked_nothing_can_yet_be_told_the_time() {
    let (mut h, _today) = opening(DATED);
    let (_folder, tomorrow) = file(&DATED.replace(",2,", ",3,"));
    h.keys("enter ctrl-u").line(tomorrow.to_str().unwrap()).shows("Updated").keys("esc ctrl-w");
    h.shows("It is now").keys("home").line("2027-01-05 09:00").keys("enter");
    assert_eq!(h.app.desk.shop().moment(h.app.desk.shop().now()), "Tue 5 Jan 09:00");
}

#[test]
fn an_early_enter_waits_for_the_reading_unless_that_brings_news() {
    let answer_and_enter = |harness: &mut Harness, role: &str| {
        let keys = role.chars().map(KeyCode::Char).chain([KeyCode::Enter; 2]);
        keys.for_each(|key| harness.app.handle(Event::Key(key.into())));
        harness.shows("reading…").settle();
    };
    let (mut h, _folder) = opening(DOUBTFUL);
    answer_and_enter(&mut h, "setup");
    assert_eq!(work_of_first_job(&h), 7.5);

    let (mut h, _folder) = opening("job,machine,duration,Prep hrs\nA,Saw,2,2027-01-05\n");
    answer_and_enter(&mut h, "due");
    assert!(is_mapping(h.shows("The plan starts on")));
}

#[test]
fn the_mouse_chooses_a_role_and_accepts() {
    let (mut h, _folder) = opening(DOUBTFUL);
    for text in
        ["Customer", "Prep hrs", "Prep hrs", "the time to set the machine up", "enter accept"]
    {
        click_on(&mut h, text);
    }
    assert_eq!(work_of_first_job(&h), 7.5);
}

#[test]
fn a_bundle_offers_its_instances() {
    let (mut h, _folder) = opening("instance a\n1 1\n0 5\ninstance b\n2 1\n0 5\n0 6\n");
    h.keys("enter").shows("--instance b").keys("down enter").shows("2 jobs · 2 op").keys("enter");
    assert_eq!((&*h.app.desk.shop().name, h.app.desk.shop().jobs().len()), ("b", 2));
}

#[test]
fn orders_are_offered_their_routings() {
    let samples = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data/import");
    let (mut h, _folder) = opening(&fs::read_to_string(samples.join("orders.csv")).unwrap());
    h.keys("home").shows("Routings file").line(samples.join("routings.csv").to_str().unwrap());
    assert_eq!(h.keys("enter").app.desk.shop().ops().len(), 13);
}

#[test]
fn faults_can_be_read_in_full() {
    let rows: String = (0..15).map(|job| format!("J{job},Saw,x\n")).collect();
    let (mut h, _folder) = opening(&format!("job,machine,duration\nA,Saw,1\n{rows}"));
    h.shows("Cannot read the file").shows("line 3").shows("? more");
    assert!(!h.screen().contains("line 17"));
    h.keys("? end").shows("line 17");
}

#[test]
fn a_wide_screen_has_the_panels_beside_the_rows() {
    let (mut h, _folder) = opening(DOUBTFUL);
    insta::assert_snapshot!(h.resize(140, 20).screen());
}

#[test]
fn random_input_at_any_size_does_no_harm() {
    let keys = ["up", "down", "end", "tab", "space", "backspace", "d", "s", "?", "enter", "right"];
    for seed in 0..6 {
        let dice = &mut Dice::new(seed);
        let (mut h, _folder) = opening(dice.pick(&[ODD, DOUBTFUL, DATED]));
        for _ in 0..80 {
            let [width, height] = [150, 30].map(|most| dice.below(most) as u16);
            if !is_mapping(&h) {
                h.keys("ctrl-w");
            }
            match dice.below(4) {
                0 => h.resize(width, height),
                1 => h.mouse(MouseEventKind::Down(MouseButton::Left), width, height),
                _ => h.keys(dice.pick(&keys)),
            };
            h.screen();
        }
        assert!(!h.keys("esc esc").app.is_asking(), "seed {seed}");
    }
}
