//! One shop, saved in the ways that people save it.

use super::*;
use crate::shop::{JobId, Objective, Time};
use crate::testing::in_job_order;

fn open(name: &str, flags: &[&str]) -> Imported {
    let path = sample(name);
    read(&path, &std::fs::read(&path).unwrap(), &options(flags)).unwrap_or_else(|e| panic!("{e}"))
}

const JOBS: [&str; 4] = [
    "WO-101 Saw:1.5 Mill:3 Paint:0.5 due 8",
    "WO-102 Saw:1 Lathe:4.25 Mill:1 Lathe:0.75 due 9 weight 2",
    "WO-103 Mill:2.5 Mill:1 Paint:1 due 6",
    "WO-104 Saw:1.5 Mill:3 Paint:0.5 due 10 release 2 weight 3",
];

#[test]
fn every_layout_gives_the_same_shop() {
    let routings = sample("routings.csv");
    let files: [(&str, &[&str]); 5] = [
        ("flat.csv", &[]),
        ("typed-by-hand.tsv", &[]),
        ("orders.csv", &["--routings", routings.to_str().unwrap()]),
        ("linked-sheets.xlsx", &[]),
        ("matrices.xlsx", &[]),
    ];
    for (name, flags) in files {
        let shop = open(name, flags).shop;
        let mut jobs = lines(&shop);
        jobs.sort();
        assert_eq!(jobs, JOBS, "{name}");
        assert_eq!(shop.machines().len(), 4, "{name}");
    }
}

#[test]
fn a_german_export_needs_no_flags_and_says_how_it_was_taken() {
    let Imported { shop, notes, .. } = open("erp-export.csv", &[]);
    let names = [("Säge", "Saw"), ("Fräse", "Mill"), ("Lack", "Paint"), ("Drehbank", "Lathe")];
    let english = |line: &String| names.iter().fold(line.clone(), |l, (de, en)| l.replace(de, en));
    let mut jobs: Vec<_> = lines(&shop).iter().map(english).collect();
    jobs.sort();
    assert_eq!(jobs, JOBS);
    for part in ["windows-1252", "Vorgang as step", "Termin as due", "Details: Bemerkung"] {
        assert!(notes.concat().contains(part), "{part}: {notes:#?}");
    }
}

#[test]
fn either_of_lekins_files_opens_the_pair() {
    let shop = open("quarter-hours.job", &[]).shop;
    assert_eq!(lines(&shop)[3], "WO-104 Saw:6 Mill:12 Paint:2 due 40 release 8 weight 3");
    assert_eq!(open("quarter-hours.mch", &[]).shop, shop);
}

#[test]
fn without_due_dates_the_objective_is_makespan() {
    let Imported { shop, notes, .. } = open("no-due-dates.csv", &[]);
    assert_eq!(shop.objective, Objective::Makespan);
    assert!(notes.concat().contains("no due dates"));
    assert_eq!(open("flat.csv", &[]).shop.objective, Objective::MaxTardiness);
}

#[test]
fn a_dated_shop_works_its_shifts_from_any_kind_of_file() {
    for name in ["dated.csv", "dated.xls", "dated.ods"] {
        let flags = [START[0], START[1], "--shifts", "mon-fri 08:00-12:00,12:30-16:30"];
        let shop = open(name, &flags).shop;
        let plan = in_job_order(&shop);
        let done = |job| shop.moment(plan.completion(&shop, job).unwrap());
        assert_eq!(
            [done(JobId::new(0)), done(JobId::new(1))],
            ["Wed 6 Jan 09:00", "Mon 4 Jan 09:30"],
            "{name}"
        );
        assert_eq!(plan.tardiness(&shop, JobId::new(0)), "16.5".parse::<Time>().unwrap());
        assert_eq!(shop.moment(shop.job(JobId::new(1)).due.unwrap()), "Thu 7 Jan 00:00");
    }
}

#[test]
fn orders_alone_ask_for_their_routings() {
    refuses(std::fs::read(sample("orders.csv")).unwrap(), &[], &["--routings"]);
}
