//! What a scheduler and the floor are given: lists, excerpts, load and standings.

use super::*;
use crate::plan::{JobFilter, Origin};
use crate::testing::orders;

fn excerpted(name: &str, shop: &Shop, excerpt: &Excerpt) -> String {
    let scenario = shop.clone().into();
    let plan = in_job_order(shop);
    let schedule = ScheduleExport {
        excerpt,
        ..ScheduleExport::new(&scenario, &plan, Made::Planned(&Origin::Hand))
    };
    String::from_utf8(written(name, Content::Schedule(schedule)).unwrap()).unwrap()
}

fn running() -> Shop {
    edited(orders(), &["started WO-102.1 0", "now 1"])
}

#[test]
fn a_list_starts_with_the_running_job_and_says_what_the_work_is() {
    let saw = workbook("lists.xlsx", &running()).worksheet_range("Saw").unwrap();
    let rows: Vec<_> = saw.rows().map(|row| line(&row[..11])).collect();
    assert_eq!(
        rows,
        [
            "Job,Op,Part,Description,Qty,Expected arrival,Start,End,First,Due,Next",
            "WO-102,10,P-1,Shaft: Cut,40,0,0,5,running,10,Vendor",
            "WO-101,10,P-1,Shaft: Cut,20,0,5,8,set up, 1,100,Vendor",
        ]
    );
    assert!(
        text("lists.txt", &running()).contains("op 10 - P-1 - qty 40 - Shaft: Cut - running\n")
    );
    assert!(
        text("lists.html", &running())
            .contains("<tr class=\"late running\"><td class=\"code\">WO-102")
    );
    let released = "machine,job,step,expected_arrival,start,end,duration,due,next,";
    assert!(text("lists.csv", &running()).starts_with(&format!("{released}first,op,qty,Customer")));
}

#[test]
fn lists_with_running_work_and_step_numbers_read_back() {
    let shop = running();
    for name in ["lists.txt", "lists.csv", "lists.xlsx"] {
        let removed = &Default::default();
        let back =
            crate::files::import::read_lists(name.as_ref(), &bytes(name, &shop), &shop, removed);
        assert_eq!(
            back.unwrap(),
            (plan::Lists::of(&shop, &in_job_order(&shop)), Vec::new()),
            "{name}"
        );
    }
}

#[test]
fn lists_are_cut_to_working_days_and_machines() {
    let shop = dated_shop(&[
        "add 1 A:8 +B:1",
        "add 2 A:8",
        "add 3 A:8",
        "shifts all mon-fri 08:00-16:00",
        "now 8 Jan 08:00",
    ]);
    let listed = |days, machines: &[&str]| {
        let machines = machines.iter().map(|name| shop.find_resource(name).unwrap()).collect();
        let lists =
            excerpted("lists.csv", &shop, &Excerpt { machines, days, ..Excerpt::default() });
        lists.lines().skip(1).map(|line| &line[..3]).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(listed(Some(1), &[]), "A,1");
    assert_eq!(listed(Some(2), &[]), "A,1 A,2 B,1", "Monday follows Friday");
    assert_eq!(listed(Some(u32::MAX), &["A"]), "A,1 A,2 A,3");
    assert_eq!(listed(None, &["B"]), "B,1");
}

#[test]
fn no_format_of_a_filtered_schedule_names_another_job() {
    let excerpt = Excerpt { filter: JobFilter::new("customer:acme"), ..Excerpt::default() };
    for name in EVERY_KIND.into_iter().filter(|name| !name.ends_with("xlsx") && *name != "a.ron") {
        let text = excerpted(name, &running(), &excerpt);
        assert!(text.contains("WO-101") && !text.contains("WO-102"), "{name}");
    }
    assert!(excerpted("a.ron", &running(), &excerpt).contains("WO-102"));
    assert!(excerpted("a.csv", &running(), &excerpt).contains(",waiting for Saw,\"Saw, 5\",36.5,"));
}

#[test]
fn with_more_jobs_than_colours_a_chart_shows_their_standing() {
    let mut shop = shop(&["add late A:10 due 5", "add tight A:10 due 21", "add open A:1"]);
    assert!(text("a.svg", &shop).contains("bar j1 c1"));
    (0..6).for_each(|job| shop.edit(&format!("add {job} A:1 due 99")).unwrap());
    let svg = text("a.svg", &shop);
    for part in
        ["j0 is-late", "j1 is-tight", "j2 is-undated", "j3 is-comfortable", "comfortable: 6 jobs"]
    {
        assert!(svg.contains(part), "{part}");
    }
}

#[test]
fn no_name_turns_a_page_round() {
    let shop = shop(&["add 'a\u{202e}b' 'c\u{2067}d':9 due 1"]);
    for name in ["a.svg", "a.html", "lists.html"] {
        let page = text(name, &shop);
        assert!(page.contains("ab") && !page.contains(['\u{202e}', '\u{2067}']), "{name}");
    }
}

#[test]
fn the_report_and_the_workbook_have_the_load() {
    let shop = dated_shop(&["add 1 A:12 due 4 Jan", "shifts all mon-fri 08:00-16:00"]);
    let load = workbook("a.xlsx", &shop).worksheet_range("Load").unwrap();
    let rows = [
        "Machine,Figure,Mon 4 Jan,Tue 5 Jan",
        "A,planned,8,4",
        "A,open,8,8",
        "A,due,12,",
        "A,jobs due,1,",
    ];
    assert_eq!(load.rows().map(line).collect::<Vec<_>>(), rows);
    let report = text("a.html", &shop);
    assert!(report.contains("<b>50%</b><span>4 of 8</span>") && report.contains(">1 working day<"));
}
