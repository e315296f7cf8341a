//! What a scheduler asks: where a customer's orders are, how full a machine is, and when a repeat
//! order could be done.

use crate::Desk;

const ORDERS: &str = "\
Work Order,Customer,Part No,Order Qty,Due Date,Op Seq,Work Center,Setup Hrs,Run Min/Pc
WO-24117,Acme,P-1,60,2027-01-08,10,Saw,1,9
WO-24117,Acme,P-1,60,2027-01-08,20,Mill,0,1
WO-24118,Borg,P-2,30,2027-01-29,10,Mill,0,4
";

/// On Friday morning, with a plan in `shop.ron`.
fn desk() -> Desk {
    let desk = Desk::default();
    desk.write("orders.csv", ORDERS);
    let hours = "--start '2027-01-08 08:00' --shifts 'mon-fri 08:00-16:00'";
    desk.ok(&format!("solve orders.csv {hours} --method edd -o shop.ron"));
    desk
}

#[test]
fn a_filter_shows_where_its_jobs_are() {
    let desk = desk();
    let text = desk.ok("solve shop.ron --filter acme --edit 'started 24117.1 0'");
    assert!(text.contains("1 of 2 jobs matches \"acme\".") && !text.contains("WO-24118"), "{text}");
    assert!(text.contains("1 working day late  running on Saw  Mill, 11 Jan 10:00"), "{text}");

    let answer = desk.json("solve shop.ron --filter late");
    assert_eq!(answer["jobs"].as_array().unwrap().len(), 1);
    assert_eq!(answer["jobs"][0]["now"], "waiting for Saw");
    assert_eq!(answer["jobs"][0]["next"]["machine"], "Saw");
    assert_eq!(answer["jobs"][0]["tardiness"], 59);
    assert_eq!(desk.json("solve shop.ron")["jobs"][0].get("now"), None);
    assert_eq!(desk.json("risk shop.ron --reps 5 --filter borg")["jobs"][0]["job"], "WO-24118");
    desk.fails("risk shop.ron --reps 5 --procedure edd --filter late", 1, "followed none");
    assert!(desk.ok("solve shop.ron --filter acne").contains("No job matches \"acne\"."));
}

#[test]
fn a_part_of_a_name_is_spelt_out_and_a_file_may_not_use_one() {
    let desk = desk();
    let run = desk.run("solve shop.ron --edit 'firm 24118'");
    assert!(run.stderr.contains("Read as: firm WO-24118"), "{run:?}");
    desk.fails("solve shop.ron --edit 'remove wo'", 1, "wo matches 2 jobs: WO-24117 and WO-24118");
    desk.write(
        "edited.ron",
        desk.read("shop.ron").replacen("jobs: [", "edits: [\"firm 24118\"], jobs: [", 1),
    );
    desk.fails("solve edited.ron", 1, "there is no job 24118");
}

#[test]
fn load_is_planned_against_open_with_what_is_due() {
    let desk = desk();
    desk.ok("load shop.ron --on Saw --days 1 -o load.csv -o load.html -o load.xlsx");
    let rows = "name,period,from,to,planned,changeovers,open,percent,due,due_jobs\n\
                Saw,Fri 8 Jan,2027-01-08 08:00,2027-01-09 00:00,8,0,8,100,10,1\n";
    assert_eq!(desk.read("load.csv"), rows);
    assert!(desk.read("load.html").contains("8 of 8"));
    let text = desk.ok("load shop.ron");
    assert!(text.contains("8/8 █") && !text.contains("Sat 9"), "{text}");
    let weeks = &desk.json("load shop.ron --by week --filter acme")["load"][1]["periods"];
    assert_eq!([&weeks[0]["load"], &weeks[1]["load"], &weeks[1]["capacity"]], [0, 1, 40]);
    desk.fails("load paper --days 2", 1, "--days needs a shop with dates");
    desk.fails("load shop.ron --on Sew", 1, "there is no machine Sew");
}

#[test]
fn only_lists_for_every_machine_are_issued() {
    let desk = desk();
    desk.ok("solve shop.ron --on Saw -o lists.txt -o shop.ron");
    assert!(!desk.read("shop.ron").contains("\"issued\""));
    desk.ok("solve shop.ron --days 1 -o lists.txt -o shop.ron");
    assert!(desk.read("shop.ron").contains("\"issued\""));
    assert!(desk.read("lists.txt").contains("to the end of Fri 8 Jan"));
    desk.fails("solve shop.ron --days 1 -o plan.csv", 2, "cut the dispatch lists");
}

#[test]
fn a_repeat_order_is_quoted_and_its_line_adds_it() {
    let desk = desk();
    let quote = &desk.json("explain shop.ron --quote 'P-2 45'")["quote"];
    assert!(quote["basis"].as_str().unwrap().contains("from 30 pieces to 45"));
    let line = "add quote like WO-24118 due 2027-01-08 11:00 quantity 45";
    assert_eq!(quote["harmless"]["edits"][0], line);
    let added = desk.json(&format!("solve shop.ron --edit '{line}' --filter job:quote"));
    assert_eq!(added["jobs"][0]["details"]["Part No"], "P-2");
    desk.fails("explain shop.ron --quote P-2", 1, "P-2 is a part; add a quantity");
    desk.fails("explain shop.ron --quote 'gear blank 50'", 1, "give a part's number");
    assert!(desk.ok("explain shop.ron 24117").contains("1 working day late"));
}
