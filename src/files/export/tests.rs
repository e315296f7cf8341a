mod floor;

use std::fs;
use std::io::Cursor;

use calamine::{Data, Reader, Xlsx};
use proptest::prelude::*;
use tempfile::tempdir;

use super::*;
use crate::files::builtin;
use crate::plan::{self, Origin};
use crate::shop::{Detail, Details, JobSpec, Shop, StepSpec};
use crate::testing::{self, Dice, Features, dated_shop, edited, in_job_order, shop};

fn written(name: &str, content: Content) -> Result<Vec<u8>, ExportError> {
    let folder = tempdir().unwrap();
    let path = folder.path().join(name);
    export(&path, content, &[]).map(|_| fs::read(path).unwrap())
}

fn bytes(name: &str, shop: &Shop) -> Vec<u8> {
    let scenario = shop.clone().into();
    let plan = in_job_order(shop);
    written(
        name,
        Content::Schedule(ScheduleExport::new(&scenario, &plan, Made::Planned(&Origin::Hand))),
    )
    .unwrap()
}

fn text(name: &str, shop: &Shop) -> String {
    String::from_utf8(bytes(name, shop)).unwrap()
}

fn workbook(name: &str, shop: &Shop) -> Xlsx<Cursor<Vec<u8>>> {
    Xlsx::new(Cursor::new(bytes(name, shop))).unwrap()
}

fn line(row: &[Data]) -> String {
    row.iter().map(Data::to_string).collect::<Vec<_>>().join(",")
}

const EVERY_KIND: [&str; 11] = [
    "a.csv",
    "a.tsv",
    "a.json",
    "a.ron",
    "a.svg",
    "a.html",
    "a.txt",
    "a.xlsx",
    "lists.csv",
    "lists.html",
    "lists.xlsx",
];

#[test]
fn a_schedule_is_one_row_an_operation() {
    let shop = dated_shop(&["add 1 Saw:1:20 Mill:2 due 3"]);
    let rows = "job,step,machine,start,end,due,tardiness\n\
                1,1,Saw,2027-01-04 08:00,2027-01-04 09:20,2027-01-04 11:00,0.333333\n\
                1,2,Mill,2027-01-04 09:20,2027-01-04 11:20,2027-01-04 11:00,0.333333\n";
    assert_eq!(text("plan.csv", &shop), rows);
    let json: serde_json::Value = serde_json::from_slice(&bytes("plan.json", &shop)).unwrap();
    assert_eq!(json["operations"][1]["start_at"], "2027-01-04T09:20:00");
    assert_eq!(json["jobs"][0]["completion_at"], "2027-01-04T11:20:00");

    let mut workbook = workbook("plan.xlsx", &shop);
    assert_eq!(workbook.sheet_names(), ["Schedule", "Jobs", "Measures", "Load"]);
    let Data::DateTime(start) = workbook.worksheet_range("Schedule").unwrap()[(1, 3)] else {
        panic!("a start should be a date that Excel knows as one");
    };
    assert_eq!(start.to_ymd_hms_milli(), (2027, 1, 4, 8, 0, 0, 0));
}

#[test]
fn the_lists_of_figure_1_have_its_expected_arrivals() {
    let paper = builtin("paper").unwrap();
    let plan = paper.plans[0].plan(&paper.shop);
    let csv = written(
        "monday-lists.csv",
        Content::Schedule(ScheduleExport::new(&paper, &plan, Made::Planned(&Origin::Hand))),
    );
    let csv = String::from_utf8(csv.unwrap()).unwrap();
    let of_e: Vec<_> =
        csv.lines().filter(|line| line.starts_with('E')).map(|line| &line[2..7]).collect();
    assert_eq!(of_e, ["5,1,0", "7,1,0", "3,3,7", "5,5,1", "1,4,1", "6,1,0"]);
}

#[test]
fn a_plan_that_fails_the_check_is_written_in_no_format() {
    let before = shop(&["add 1 A:4", "add 2 A:3"]);
    let plan = in_job_order(&before);
    let scenario = edited(before, &["pin 2.1 9"]).into();
    for name in EVERY_KIND {
        let error = written(
            name,
            Content::Schedule(ScheduleExport::new(&scenario, &plan, Made::Planned(&Origin::Hand))),
        );
        assert!(error.unwrap_err().to_string().contains("2.1 is pinned at 9"), "{name}");
    }
}

#[test]
fn names_stay_text() {
    let shop = shop(&["add '=1+1' '<script>&':400 'a/b':1 'A/B':1 due 1", "down '<script>&' 5 9"]);
    assert!(text("plan.csv", &shop).contains("\n'=1+1,1,"));
    for name in ["plan.svg", "plan.html", "lists.html"] {
        let page = text(name, &shop);
        assert!(page.contains("&lt;script&gt;&amp;") && !page.contains("<script"), "{name}");
    }
    let mut workbook = workbook("lists.xlsx", &shop);
    assert_eq!(workbook.sheet_names(), ["<script>&", "a_b", "A_B 2"]);
    assert_eq!(workbook.worksheet_range("a_b").unwrap()[(1, 0)], Data::String("=1+1".into()));
    assert!(workbook.worksheet_formula("a_b").unwrap().is_empty());
}

#[test]
fn the_report_has_every_part_and_needs_no_other_file() {
    let page = text("report.html", &builtin("paper").unwrap().shop);
    for part in ["<svg", "Late jobs", "<tr class=\"late\">", "Chance on time", "Dispatch lists"] {
        assert!(page.contains(part), "{part}");
    }
    assert!(!["src=", "href=", "url(", "@import"].iter().any(|link| page.contains(link)));
}

#[test]
fn a_chart_has_a_style_for_each_job_colour() {
    let svg = text("plan.svg", &shop(&["add 1 A:1"]));
    assert!(svg.contains(".gantt .c0 { fill: #e69f00 }"), "{svg}");
    assert!(svg.contains(".gantt .c7 { fill: #5e42a6 }"), "{svg}");
}

#[test]
fn an_empty_shop_is_written_in_every_format() {
    for name in EVERY_KIND {
        assert_eq!(bytes(name, &shop(&[])).is_empty(), name == "a.txt", "{name}");
    }
}

/// Mill-2 is the shop's last machine, and job 1 is on neither of its first options.
fn shop_with_choice() -> Shop {
    shop(&[
        "add 1 Saw:1 or Drill:2 Mill:3 Plating:8",
        "add 2 Mill:5 Plating:8",
        "centre Mill 2",
        "centre Plating unlimited",
        "assign 1.1 Drill",
        "assign 1.2 Mill-2",
        "assign 2.1 Mill-1",
    ])
}

fn converted(name: &str, shop: &Shop) -> Vec<u8> {
    written(name, Content::Shop(&shop.clone().into())).unwrap()
}

#[test]
fn lists_have_the_planned_machine_and_its_time() {
    let rows = "machine,job,step,expected_arrival,start,end,duration,due,next\n\
                Drill,1,1,0,0,2,2,,Mill-2\n\
                Mill-1,2,1,0,0,5,5,,Plating\n\
                Mill-2,1,2,2,2,5,3,,Plating\n\
                Plating,1,3,5,5,13,8,,\n\
                Plating,2,2,5,5,13,8,,\n";
    assert_eq!(text("lists.csv", &shop_with_choice()), rows);
    assert!(text("lists.txt", &shop_with_choice()).contains("test. There is no queue"));
    assert!(text("report.html", &shop_with_choice()).contains("<h3>Mill: Mill-2<"));
}

#[test]
fn a_chart_has_a_centres_machines_under_its_name() {
    let shop = shop_with_choice();
    let rows = rows::rows(&shop, &in_job_order(&shop), rows::GanttBy::Machines);
    let names: Vec<_> = rows.iter().map(|row| row.name).collect();
    assert_eq!(names, ["Saw", "Drill", "Mill", "Mill-1", "Mill-2", "Plating", "no queue"]);
    assert!(text("plan.svg", &shop).contains("<title>1.2 on Mill-2\n2 to 5"));
}

#[test]
fn an_unlimited_centre_has_as_many_lanes_as_it_has_work_at_once() {
    let lanes = |shop: &Shop| {
        let rows = rows::rows(shop, &in_job_order(shop), rows::GanttBy::Machines);
        let names = |ops: &Vec<_>| ops.iter().map(|&op| shop.op_name(op)).collect::<Vec<_>>();
        rows[1].lanes.iter().map(|ops| names(ops).join(" ")).collect::<Vec<_>>()
    };
    let mut shop = shop(&["add 1 V:4 V:1", "add 2 V:5 release 1", "add 3 V:2 release 7"]);
    shop.edit("centre V unlimited").unwrap();
    assert_eq!(lanes(&shop), ["1.1 1.2 3.1", "2.1"]);

    (4..100).for_each(|job| shop.edit(&format!("add {job} V:9")).unwrap());
    assert_eq!(lanes(&shop).len(), rows::MOST_LANES);
    assert_eq!(text("plan.svg", &shop).matches("class=\"bar ").count(), shop.ops().len());
}

#[test]
fn the_plain_table_has_a_row_for_each_option() {
    let shop = edited(shop_with_choice(), &["started 1.1 0 on Drill"]);
    let rows = "job,step,machine,duration,actual_start,ran on,members\n\
                1,1,Saw,1,0,Drill,\n\
                1,1,Drill,2,0,Drill,\n\
                1,2,Mill,3,,,Mill-1|Mill-2\n\
                1,3,Plating,8,,,unlimited\n\
                2,1,Mill,5,,,Mill-1|Mill-2\n\
                2,2,Plating,8,,,unlimited\n";
    assert_eq!(String::from_utf8(converted("shop.csv", &shop)).unwrap(), rows);
}

#[test]
fn a_workbook_holds_what_a_text_table_says_it_loses_of_centres() {
    let shop = dated_shop(&[
        "add 1 Mill:1 Plating:2 Okuma:1 due 9",
        "centre Mill 2",
        "centre Plating unlimited",
        "centre Lathes Okuma",
        "shifts Mill-2 daily 06:00-22:00",
    ]);
    let mut workbook = Xlsx::new(Cursor::new(converted("shop.xlsx", &shop))).unwrap();
    let sheet = workbook.worksheet_range("machines").unwrap();
    let rows = [
        "Machine,Centre,Shifts,Count",
        "Mill-1,Mill,,",
        "Mill-2,Mill,daily 06:00-22:00,",
        "Plating,,,unlimited",
        "Okuma,Lathes,,",
    ];
    assert_eq!(sheet.rows().map(line).collect::<Vec<_>>(), rows);

    let scenario = shop.into();
    assert_eq!(plain::losses(&scenario, Format::Xlsx), [""; 0]);
    let lost = ["the centre Lathes", "each machine's own hours in Mill"];
    assert_eq!(plain::losses(&scenario, Format::Csv), lost);
}

#[test]
fn a_machine_that_is_named_like_a_choice_reads_back_as_one() {
    let folder = tempdir().unwrap();
    for name in ["A|B", "M1/M2", "A or B", "A, B", "A; B", "M1 M2", "A+B", "[A B]"] {
        let shop = shop(&[&format!("add 1 '{name}':1 A:2 B:3 A:4 or M1:5 due 9")]);
        for file in ["shop.csv", "shop.xlsx"] {
            let path = folder.path().join(file);
            fs::write(&path, converted(file, &shop)).unwrap();
            let opened = crate::files::open(path.to_str().unwrap(), &Default::default()).unwrap();
            assert_eq!(opened.scenario.shop.ops(), shop.ops(), "{name} in {file}");
        }
    }
    let ordinary = converted("shop.csv", &shop(&["add 1 'Drill press':1 'Lathe 2':1"]));
    assert!(ordinary.starts_with(b"job,step,machine,duration\n"));
}

fn paint_shop() -> Shop {
    dated_shop(&[
        "add 1 Saw:1 setup 1.5 Booth:1 family white wait 4 quantity 20",
        "add 2 Booth:2 family white Saw:1",
        "needs 2.1 1.1",
        "needs 2.2 1",
        "changeover Booth red white 0:40",
        "changeover all none * 2",
        "mounted Booth red",
    ])
}

#[test]
fn json_has_setups_and_changeovers_where_they_are_not_zero() {
    let json: serde_json::Value = serde_json::from_slice(&bytes("a.json", &paint_shop())).unwrap();
    let column = |field| [0, 1, 2, 3].map(|op| json["operations"][op].get(field).cloned());
    assert_eq!(column("setup"), [Some(1.5.into()), None, None, None]);
    assert_eq!(column("family"), [None, Some("white".into()), Some("white".into()), None]);
    assert_eq!(column("wait").map(|wait| wait?.as_f64()), [None, Some(4.0), None, None]);
    let minutes = |hours: &serde_json::Value| Some((hours.as_f64()? * 60.0).round());
    assert_eq!(column("changeover").map(|time| minutes(&time?)), [None, Some(40.0), None, None]);
    assert_eq!(minutes(&json["measures"]["changeover"]), Some(40.0));
    assert_eq!(json["jobs"][0]["completion"], 7.5);
    assert!(!text("a.json", &shop(&["add 1 A:1 setup 1"])).contains("changeover"));
}

#[test]
fn lists_say_what_to_do_first() {
    for name in ["lists.csv", "lists.tsv", "lists.txt", "lists.html", "report.html", "plan.csv"] {
        let lists = text(name, &paint_shop());
        assert!(lists.contains("change to white, 40 min"), "{name}");
        assert!(lists.contains("set up, 1 h 30 min"), "{name}");
    }
    let booth = workbook("lists.xlsx", &paint_shop()).worksheet_range("Booth").unwrap();
    assert_eq!(booth[(1, 7)], Data::String("change to white, 40 min".into()));
    assert_eq!(booth[(2, 7)], Data::Empty);
    assert!(text("lists.txt", &shop(&["add 1 A:1 setup 2 family red"])).contains("to red, 2\n"));
}

#[test]
fn a_changeover_is_drawn_before_its_run_and_a_setup_within_it() {
    let shop = shop(&["add 1 A:1 setup 2", "add 2 A:1 setup 3 family red wait 1", "down A 4 6"]);
    let svg = text("plan.svg", &shop);
    let left = 37.0;
    let unit = (1260.0 - left) / 10.0;
    let span = |class: &str, from: f64, to: f64| {
        let start = format!("<rect class=\"{class}\" x=\"{:.1}\"", left + from * unit);
        let width = format!(" width=\"{:.1}\"", (to - from) * unit);
        let drawn = svg.split_once(&start).and_then(|(_, rest)| rest.split_once(">"));
        drawn.is_some_and(|(rest, _)| rest.contains(&width))
    };
    assert!(span("setup", 0.0, 2.0), "{svg}");
    assert!(span("changeover", 3.0, 4.0) && span("changeover", 6.0, 8.0), "{svg}");
    let report = text("report.html", &shop);
    assert!(report.contains("<dt>Changeover time</dt><dd>3<") && report.contains("class=\"wait\""));
}

#[test]
fn a_workbook_holds_the_changeovers_that_a_text_table_says_it_loses() {
    let shop = paint_shop();
    let rows = "job,step,machine,duration,setup,family,wait,needs,quantity,shop_start\n\
                1,1,Saw,1,1.5,,,,20,2027-01-04 08:00\n\
                1,2,Booth,1,,white,4,,20,\n\
                2,1,Booth,2,,white,,1.1,,\n\
                2,2,Saw,1,,,,1,,\n";
    assert_eq!(String::from_utf8(converted("shop.csv", &shop)).unwrap(), rows);

    let mut shop = edited(shop, &["changeover Booth red white 1", "objective makespan"]);
    let mut workbook = Xlsx::new(Cursor::new(converted("shop.xlsx", &shop))).unwrap();
    let mut sheet =
        |name| workbook.worksheet_range(name).unwrap().rows().map(line).collect::<Vec<_>>();
    assert_eq!(sheet("changeovers"), ["Machine,From,To,Time", ",none,*,2", "Booth,red,white,1"]);
    let machines = ["Machine,Centre,Shifts,Count,Mounted", "Saw,,,,", "Booth,,,,red"];
    assert_eq!(sheet("machines"), machines);
    let lost = |shop: &Shop, format| plain::losses(&shop.clone().into(), format);
    assert_eq!(lost(&shop, Format::Xlsx), [""; 0]);
    assert_eq!(lost(&shop, Format::Csv), ["the changeovers", "what is mounted"]);

    shop = edited(shop, &["add a|b Saw:1", "needs 1.1 a|b"]);
    assert_eq!(lost(&shop, Format::Xlsx), ["the fact that 1.1 needs job a|b"]);
}

proptest! {
    #![proptest_config(testing::seeded(150))]
    #[test]
    fn a_chart_has_a_bar_for_each_operation_and_stays_on_its_paper(seed: u64) {
        let mut dice = Dice::with_everything(seed);
        let shop = match dice.awkwardly_named_shop() {
            dated if dated.clock().is_some() => {
                edited(dated, &[dice.pick(&["shifts all mon-fri 08:00-12:00,13:00-16:00", "shifts all sun 22:00-23:00"])])
            }
            _ => dice.shop(6, 4, Features::Feasible),
        };
        let plan = in_job_order(&shop);
        let scenario = Scenario::from(shop);
        for rows in [rows::GanttBy::Machines, rows::GanttBy::Jobs] {
            let svg = gantt::Gantt::new(&Shown::all(&scenario.shop, &plan), rows).markup().into_string();
            prop_assert_eq!(svg.matches("class=\"bar ").count(), plan.slots().count());
            for rest in svg.split(" x=\"").skip(1).chain(svg.split(" width=\"").skip(1)) {
                let pixels: f64 = rest.split('"').next().unwrap().parse().unwrap();
                prop_assert!((0.0..=1280.0).contains(&pixels), "{}", pixels);
            }
        }
    }
}

fn details(pairs: &[(&str, &str)]) -> Details {
    pairs.iter().map(|&(header, text)| Detail::new(header.into(), text.into())).collect()
}

/// Job 1 has details, two of them under headers that mean something else. Job 2 has none.
fn shop_with_details() -> Shop {
    let mut shop = shop(&["add 2 Saw:1"]);
    let step = StepSpec {
        details: details(&[("Step", "10"), ("=note", "=1+1"), ("part_no", "blank")]),
        ..StepSpec::on("Saw", testing::t(2))
    };
    let job = JobSpec {
        name: "1".into(),
        due: Some(testing::t(1)),
        details: details(&[("Customer", "A & B"), ("part_no", "P-7")]),
        route: vec![step],
        ..JobSpec::default()
    };
    shop.add_job(&job).unwrap();
    shop
}

#[test]
fn details_follow_a_table_s_own_columns_and_stay_text() {
    let shop = shop_with_details();
    for name in ["plan.csv", "lists.csv"] {
        let table = text(name, &shop);
        assert!(
            table.contains(",Customer,part_no,detail: Step,'=note,part_no (step)\n"),
            "{table}"
        );
        assert!(table.ends_with(",A & B,P-7,10,'=1+1,blank\n"), "{table}");
    }
    let list = workbook("lists.xlsx", &shop).worksheet_range("Saw").unwrap();
    let rows: Vec<_> = list.rows().map(line).collect();
    assert!(
        rows[0].ends_with("Machine,Duration,Customer,part_no,detail: Step,=note,part_no (step)")
    );
    assert!(rows[2].ends_with(",A & B,P-7,10,=1+1,blank"));
    let plain = String::from_utf8(converted("shop.csv", &shop)).unwrap();
    assert!(plain.contains(",due,detail: Customer,detail: part_no,detail: Step,"), "{plain}");
    assert!(!text("lists.txt", &shop).contains("Customer"));
}

#[test]
fn pages_and_json_have_the_details() {
    let shop = shop_with_details();
    assert!(text("report.html", &shop).contains("<small>Customer</small> A &amp; B"));
    assert!(text("lists.html", &shop).contains(">P-7<"));
    let json: serde_json::Value = serde_json::from_slice(&bytes("plan.json", &shop)).unwrap();
    assert_eq!(json["jobs"][1]["details"]["Customer"], "A & B");
    assert_eq!(json["operations"][1]["details"]["Step"], "10");
    assert_eq!(json["jobs"][0].get("details"), None);
}

#[test]
fn printed_lists_have_names_as_they_are() {
    let printed = text("lists.txt", &shop(&["add -A +=Saw:2"]));
    assert!(printed.contains("\n =Saw    | -A  |"), "{printed}");
}
