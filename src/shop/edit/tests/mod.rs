mod centres;
mod indexes;
mod limits;
mod routings;

use proptest::prelude::*;

use super::*;
use crate::shop::{JobId, MachineId};
use crate::testing::{self, dated_shop, shop, t};

fn small() -> Shop {
    shop(&["add 3 C:4 F:3 E:10 due 34", "add 6 E:22 +A:3 due 50", "add 7 E:5 +D:7 due 50"])
}

fn refusal(line: &str) -> String {
    let mut shop = small();
    let why = shop.edit(line).unwrap_err().to_string();
    assert_eq!(shop, small(), "a refused edit changes nothing");
    why
}

#[test]
fn signed_values_are_relative() {
    let mut shop = small();
    for line in ["due 3 -4", "release 3 +2", "weight 3 +2", "time 3.2 -1", "down E 10 +5"] {
        shop.edit(line).unwrap();
    }
    assert_eq!(
        Edit::Add(shop.spec(JobId::new(0))).line(&shop),
        "add 3 C:4 F:2 E:10 due 30 release 2 weight 3"
    );
    assert_eq!(shop.constraints(), [Constraint::Down(MachineId::new(2), t(10), t(15))]);
}

#[test]
fn refusals_name_the_cause() {
    for (line, cause) in [
        ("pni 6.1 0", "\"pni\" is not an edit"),
        ("relx 6 1", "did you mean relax?"),
        ("due 9 1", "there is no job 9"),
        ("pin 6.3 0", "job 6 has 2 steps"),
        ("pin 6.1", "the time is missing; write pin OP TIME"),
        ("pin 6.1 0 1", "\"1\" is left over"),
        ("time 6.1 -30", "a duration is negative"),
        ("overtime 7.1 6", "7.1 takes 5"),
        ("overlap 7.1 1", "nothing to overlap"),
        ("down E 9 9", "must end after it starts"),
        ("add 9 Z:1", "there is no machine Z (+Z:1 adds it)"),
        ("add 9 +Z:1 E:-1", "job 9: a duration is negative"),
        ("add 3 E:1", "already a job 3"),
        ("due 3 2027-01-05", "start date"),
        ("started 6.2 4", "6.1 has not"),
        ("lift pin 6.1 0", "is not imposed"),
        ("add \"a\u{1b}[31m\" E:1", "control character"),
    ] {
        let why = refusal(line);
        assert!(why.contains(cause), "{line}: {why}");
    }
}

#[test]
fn the_last_word_on_a_subject_stands() {
    let mut shop = small();
    let lines = ["pin 6.1 0", "pin 6.1 3", "order 6.1 7.1", "order 7.1 6.1", "relax 6 9", "firm 6"];
    for line in &lines {
        shop.edit(line).unwrap();
    }
    shop.edit("relax all 5").unwrap();
    let left: Vec<_> = shop.constraints().iter().map(|&c| Edit::Impose(c).line(&shop)).collect();
    assert_eq!(left, ["pin 6.1 3", "order 7.1 6.1", "firm 6", "relax all 5"]);
    assert_eq!(shop.goals().raw, [Some(t(39)), Some(t(50)), Some(t(55))]);
}

#[test]
fn removing_a_job_keeps_what_is_imposed_on_the_others() {
    let mut shop = small();
    for line in ["pin 7.2 9", "order 3.3 7.1", "firm 7", "started 6.1 0", "remove 3"] {
        shop.edit(line).unwrap();
    }
    let left: Vec<_> = shop.constraints().iter().map(|c| c.describe(&shop)).collect();
    assert_eq!(left, ["7.2 is pinned at 9", "job 7 must be on time"]);
    assert_eq!(shop.progress().keys().map(|&op| shop.op_name(op)).collect::<Vec<_>>(), ["6.1"]);
}

#[test]
fn a_bare_due_date_is_the_end_of_that_day() {
    let mut shop = dated_shop(&["add 1 M:1 due 2027-01-05 release 2027-01-05"]);
    assert_eq!(
        (shop.job(JobId::new(0)).release, shop.job(JobId::new(0)).due),
        (t(16), Some(t(40)))
    );
    assert_eq!(shop.due_moment(t(40)), "Tue 5 Jan 24:00");
    assert!(shop.edit("due 1 16:30").unwrap_err().to_string().contains("not a date"));
}

#[test]
fn a_weekday_is_the_coming_one_unless_the_line_records_progress() {
    let shop =
        dated_shop(&["add 1 M:1 N:1", "now Tue 08:00", "started 1.1 Mon 09:00", "due 1 Mon"]);
    assert_eq!((shop.progress()[&0.into()].start, shop.now()), (t(1), t(24)));
    assert_eq!(
        shop.job(JobId::new(0)).due.map(|due| shop.due_moment(due)).unwrap(),
        "Mon 11 Jan 24:00"
    );
}

#[test]
fn every_example_parses() {
    let mut shop = dated_shop(&["add 2 C:20"]);
    (0..3).for_each(|job| _ = shop.add_job(&small().spec(JobId::new(job))).unwrap());
    for syntax in SYNTAX {
        let planned = Planned { work_before: &|_| Some(Vec::new()), ..Planned::NOTHING };
        let edit = Edit::parse_planned(syntax.example, &shop, planned).unwrap();
        assert_eq!(Edit::parse_planned(&edit.line(&shop), &shop, planned), Ok(edit));
    }
}

#[test]
fn completion_follows_the_usage() {
    let complete = |line| completions(line, &small(), 9);
    assert_eq!(complete("over").start, 0);
    assert_eq!(complete("over").words, ["overtime", "overlap"]);
    assert_eq!(complete("order 6.1  7").start, 11);
    assert_eq!(complete("order 6.1  7").words, ["7.1", "7.2"]);
    assert_eq!(complete("relax a").words, ["all"]);
    assert_eq!(complete("add x E:1 d").words, ["D:", "due"]);
}

proptest! {
    #![proptest_config(testing::seeded(200))]
    #[test]
    fn every_edit_prints_as_a_line_that_parses_back(seed: u64) {
        let mut dice = testing::Dice::with_everything(seed);
        let mut shop = dice.awkwardly_named_shop();
        for _ in 0..20 {
            let edit = dice.edit(&shop);
            let line = edit.line(&shop);
            let before = shop.clone();
            prop_assert_eq!(Edit::parse(&line, &before), Ok(edit.clone()), "{}", line);
            if shop.apply(&edit).is_err() {
                prop_assert_eq!(&shop, &before);
            }
        }
    }
}
