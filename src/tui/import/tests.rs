use std::path::Path;

use tempfile::TempDir;

use crate::shop::JobId;
use crate::tui::harness::Harness;

fn opening(text: &str) -> (Harness, TempDir) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("orders.csv");
    std::fs::write(&path, text).unwrap();
    let mut harness = Harness::empty();
    harness.line(":open").line(path.to_str().unwrap());
    (harness, folder)
}

const ODD: &str = "Ticket,Cell,Hours,Wanted\nT-1,Saw,2,03/04/2027\nT-2,Mill,3,05/04/2027\n";

#[test]
fn one_question_follows_another_until_the_file_is_read() {
    let (mut h, _folder) = opening(ODD);
    h.shows("T-1 · T-2").keys("enter").shows("Still needed: job and machine.");
    h.keys("right down right down down right right").shows("due: when the job is promised");
    h.shows("Ready: --column job=Ticket --column machine=Cell --column due=Wanted").keys("enter");
    h.shows("Which date is meant?").shows("3 April 2027   --date-order dmy").keys("enter");
    assert!(!h.screen().contains("This shop has no jobs"));
    h.shows("The plan starts on 2027-03-29 08:00").line("soon").shows("is not a date");
    h.keys("ctrl-u").line("1 April 2027 07:00").shows("Working hours").keys("enter");
    let shop = h.app.shop();
    assert_eq!(shop.moment(shop.job(JobId::new(0)).due.unwrap()), "Sun 4 Apr 00:00");
    assert_eq!(shop.shifts().unwrap().to_string(), super::USUAL_SHIFTS);
    h.shows("Read 2 jobs");
}

#[test]
fn a_bundle_offers_its_instances() {
    let (mut h, _folder) = opening("instance a\n1 1\n0 5\ninstance b\n2 1\n0 5\n0 6\n");
    h.shows("2 jobs, 1 machine   --instance b").keys("down enter");
    assert_eq!((&*h.app.shop().name, h.app.shop().jobs().len()), ("b", 2));
}

#[test]
fn orders_are_offered_their_routings() {
    let samples = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data/import");
    let (mut h, _folder) = opening(&std::fs::read_to_string(samples.join("orders.csv")).unwrap());
    h.shows("r adds routings").keys("r").line(samples.join("routings.csv").to_str().unwrap());
    assert_eq!(h.app.shop().ops().len(), 13);
}

#[test]
fn faults_that_no_answer_removes_are_listed() {
    let (mut h, _folder) = opening("job,machine,duration\nA,Saw,x\nB,,1\n");
    h.shows("Cannot read the file").shows("line 2").shows("line 3");
}

#[test]
fn the_columns_can_be_drawn_at_any_size_and_cancelled() {
    let (mut h, _folder) = opening(ODD);
    for (width, height) in (0..30).flat_map(|width| (0..12).map(move |height| (width * 3, height)))
    {
        h.resize(width, height).keys("down left").screen();
    }
    assert!(h.keys("esc").app.dialogs.is_empty() && h.app.shop().jobs().is_empty());
}
