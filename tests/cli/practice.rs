//! `isp practice` and `isp learn`, without a terminal.

use crate::Desk;

#[test]
fn a_seed_fixes_the_sheet() {
    let desk = Desk::default();
    let sheet = |flags: &str| {
        desk.ok(&format!("practice {flags} --topic force,ip2 --questions 4 -o sheet.html"));
        desk.read("sheet.html")
    };
    for shop in ["", "paper"] {
        let first = sheet(&format!("{shop} --seed 1"));
        assert_eq!(first.matches("<article>").count(), 8, "four questions and their answers");
        assert_eq!(first, sheet(&format!("{shop} --seed 1")));
        assert_ne!(first.replace("sheet 1", "sheet 2"), sheet(&format!("{shop} --seed 2")));
    }
}

#[test]
fn a_request_that_makes_no_sense_is_refused() {
    let desk = Desk::default();
    desk.write("one.csv", "job,machine,duration,due\n1,A,2,5\n");
    desk.write("bad.ron", "(title: \"\",\nshop: \"nowhere\", pages: [])");
    for (line, code, why) in [
        ("practice", 1, "practice needs a terminal"),
        ("practice -o sheet.pdf", 2, "here they are .html"),
        ("practice -o none/sheet.html", 1, "there is no folder none"),
        ("practice --topic clas", 2, "class"),
        ("practice --questions 3", 2, "--output"),
        ("practice --edit 'due 1 2' -o sheet.html", 2, "need a SHOP"),
        ("practice one.csv --topic force -o sheet.html", 1, "one gives no question on force"),
        ("learn bad.ron", 1, "bad.ron: line 2: nowhere: there is no such file"),
    ] {
        desk.fails(line, code, why);
    }
    assert!(!desk.path("sheet.html").exists());
}
