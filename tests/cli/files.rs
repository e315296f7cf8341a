//! Reading and writing files from the command line.

use std::fs::File;

use crate::Desk;

#[test]
fn a_shop_survives_each_format() {
    let desk = Desk::default();
    let dated = "--start '2027-01-04 08:00' --shifts 'mon-fri 08:00-16:00' \
                 --edit 'shifts E daily 06:00-22:00' --edit 'holiday 2027-01-06' --edit 'weight 3 2.5' --edit 'due 4 2027-01-08' \
                 --edit 'add =Fräse A:1:20' --edit 'finished 1.1 0 7' --edit 'started 1.2 7' --edit 'now 7.5'";
    for flags in ["", dated] {
        desk.ok(&format!("convert paper {flags} -o first.csv -o a.tsv -o a.xlsx -o a.ron"));
        for name in ["first.csv", "a.tsv", "a.xlsx", "a.ron"] {
            desk.ok(&format!("convert {name} -o again.csv"));
            // A table's machines stand in the order of their first use, so tables are compared.
            assert_eq!(desk.read("again.csv"), desk.read("first.csv"), "{name} {flags}");
        }
    }
}

#[test]
fn convert_says_what_a_table_cannot_hold() {
    let run = Desk::default().run("convert paper --edit 'firm 3' -o paper.csv");
    assert!(run.stderr.contains("no place for the constraints, the variability and the plans"));
}

#[test]
fn dispatch_lists_read_back() {
    let desk = Desk::default();
    let awkward = "--start '2027-01-04 08:00' --edit 'add =a|b +#1:1:20 E:1 due 90'";
    for flags in ["", awkward] {
        desk.ok(&format!("solve paper {flags} -o s.ron -o s.txt -o lists.csv -o lists.xlsx"));
        let planned = desk.json("replay s.ron --plan current --times recorded");
        for lists in ["s.txt", "lists.csv", "lists.xlsx"] {
            let listed = desk.json(&format!("replay s.ron --lists {lists} --times recorded"));
            assert_eq!(listed["decisions"], planned["decisions"], "{lists} {flags}");
        }
    }
}

#[test]
fn output_never_replaces_an_import_or_comments() {
    const TABLE: &str = "job,machine,duration\n1,A,3\n";
    const BY_HAND: &str = "// Monday\n(version: 1)";
    let desk = Desk::default();
    desk.write("orders.csv", TABLE);
    desk.write("mine.ron", BY_HAND);
    desk.fails("solve orders.csv -o ./orders.csv", 1, "the shop was read from it");
    desk.fails("convert orders.csv -o orders.csv", 1, "the shop was read from it");
    desk.fails("solve paper --merge orders.csv -o orders.csv", 1, "the shop was read from it");
    desk.fails("solve mine.ron -o mine.ron", 1, "comments would be lost");
    desk.fails("solve paper -o missing/plan.csv", 1, "there is no folder missing");
    assert_eq!((desk.read("orders.csv"), desk.read("mine.ron")), (TABLE.into(), BY_HAND.into()));
}

#[test]
fn a_bad_file_is_refused_by_name_and_line() {
    let desk = Desk::default();
    desk.write("typo.ron", "(\nversion: 1,\njbos: [])");
    desk.write("newer.ron", "(version: 3, robots: [])");
    desk.write("empty.ron", "");
    desk.write("noise.csv", [0, 159, 146, 150, 255, 0, 1]);
    File::create(desk.path("huge.csv")).unwrap().set_len(257 << 20).unwrap();
    desk.fails("solve typo.ron", 1, "typo.ron: line 3: a scenario has no field \"jbos\"");
    desk.fails("solve newer.ron", 1, "newer.ron: it has format version 3");
    desk.fails("solve empty.ron", 1, "empty.ron: line 1: the file is empty");
    desk.fails("solve noise.csv", 1, "noise.csv");
    desk.fails("solve huge.csv", 1, "huge.csv: it is over the limit of 256 MB");
}

#[test]
fn a_scenario_is_known_by_content_and_a_file_wins_over_a_built_in() {
    let desk = Desk::default();
    desk.write(
        "paper",
        r#"(version: 1, jobs: [(name: "mine", route: [(machine: "A", duration: 2)])])"#,
    );
    assert_eq!(desk.json("solve paper")["jobs"][0]["job"], "mine");
}

#[test]
fn a_saved_plan_that_no_longer_fits_is_told_of_and_replanned_from() {
    let desk = Desk::default();
    let plan = desk.json("solve paper --plan figure-1 -o shop.ron")["operations"].take();
    desk.ok("convert shop.ron --edit 'by 3.2 1' -o shop.ron");
    desk.fails("solve shop.ron", 3, "The saved plan no longer fits: 3.2");
    desk.fails("solve shop.ron", 3, "no plan exists");
    assert_eq!(desk.json("solve shop.ron --edit 'free 3.2'")["operations"], plan);
}
