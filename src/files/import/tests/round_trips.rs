//! Whatever is written as a table reads back.

use std::collections::BTreeMap;

use proptest::prelude::*;

use super::*;
use crate::files::export::Content;
use crate::plan::Scenario;
use crate::shop::{Detail, JobSpec, StepSpec};
use crate::testing::{Dice, Features, dated_shop, seeded, t};

/// Each operation's machines, and whether they have a queue.
fn options(shop: &Shop) -> Vec<Vec<(&str, bool)>> {
    let machine = |(id, _)| (&*shop.machine(id).name, shop.machine(id).is_unlimited);
    shop.ops().keys().map(|op| shop.options(op).map(machine).collect()).collect()
}

/// Each operation's details with its job's. A table does not say which of the two has them.
fn details(shop: &Shop) -> Vec<BTreeMap<&str, &str>> {
    let of_op = |op| shop.job_of(op).details.iter().chain(shop.op(op).details.iter()).collect();
    shop.ops().keys().map(of_op).collect()
}

/// A workbook may list the machines in another order.
fn sorted(mut lines: Vec<String>) -> Vec<String> {
    lines.sort();
    lines
}

fn assert_reads_back(shop: &Shop) {
    let folder = tempfile::tempdir().unwrap();
    let hours = |shop: &Shop| {
        let machines = shop.ops().keys().flat_map(|op| shop.options(op));
        let own: Vec<_> =
            machines.map(|(machine, _)| shop.machine(machine).shifts.clone()).collect();
        (shop.clock(), shop.now(), shop.shifts().cloned(), shop.holidays().clone(), own)
    };
    for name in ["shop.csv", "shop.tsv", "shop.xlsx"] {
        let path = folder.path().join(name);
        crate::files::export(&path, Content::Shop(&Scenario::from(shop.clone())), &[]).unwrap();
        let Imported { shop: back, warnings, .. } = imported(std::fs::read(&path).unwrap(), &[]);
        assert_eq!(warnings, [], "{name}");
        assert_eq!(details(&back), details(shop), "{name}");
        assert_eq!(lines(&back), lines(shop), "{name}");
        assert_eq!(routings(&back), routings(shop), "{name}");
        assert_eq!(needs(&back), needs(shop), "{name}");
        if name.ends_with("xlsx") {
            assert_eq!(sorted(rules(&back)), sorted(rules(shop)));
            assert_eq!(sorted(mounted(&back)), sorted(mounted(shop)));
        }
        assert_eq!(options(&back), options(shop), "{name}");
        assert_eq!(
            (back.ops().iter().map(|op| op.actual)).collect::<Vec<_>>(),
            shop.ops().iter().map(|op| op.actual).collect::<Vec<_>>(),
            "{name}"
        );
        assert_eq!(hours(&back), hours(shop), "{name}");
        let times =
            |shop: &Shop| shop.progress().values().map(|it| (it.start, it.end)).collect::<Vec<_>>();
        assert_eq!((started(&back), times(&back)), (started(shop), times(shop)), "{name}");
    }
}

#[test]
fn the_built_in_shops_read_back() {
    for name in ["week", "paper", "centres", "assembly"] {
        assert_reads_back(&crate::files::builtin(name).unwrap().shop);
    }
}

#[test]
fn formulas_midnights_and_thirds_read_back() {
    assert_reads_back(&dated_shop(&[
        "add \"=1+1\" \"+@Saw\":0:20 due 6 Jan release 5 Jan",
        "add \"'a, b\" \"+-x\":1.125 due 2 Jan",
        "add Total +Sum:1000.125 due 2027-01-05 16:30:07 weight 1.125",
    ]));
}

#[test]
fn options_centres_and_where_work_ran_read_back() {
    assert_reads_back(&dated_shop(&[
        "add A \"Turn, mill\":2 or Jet:3 Oven:9 Saw|Jet:1",
        "add B \"Turn, mill\":1 Oven:9",
        "centre \"Turn, mill\" 2",
        "centre Oven unlimited",
        "shifts \"Turn, mill\" mon-fri 6-22",
        "finished A.1 0 3 on Jet",
        "started B.1 1 on \"Turn, mill-2\"",
    ]));
}

#[test]
fn details_read_back_whatever_their_headers() {
    let details = |pairs: &[(&str, &str)]| {
        pairs.iter().map(|&(header, text)| Detail::new(header.into(), text.into())).collect()
    };
    let step = |number, hours| StepSpec {
        details: details(&[
            ("step", number),
            ("Setup (min)", hours),
            ("=x", "-1"),
            ("#2", "Total"),
        ]),
        ..StepSpec::on("Saw", t(2))
    };
    let mut shop = dated_shop(&["add plain Saw:1 Mill:1"]);
    let job = JobSpec {
        name: "A".into(),
        details: details(&[("due", "03/04/2027"), ("part_no", "007"), ("Status", "Cancelled")]),
        route: vec![step("10", "1,5"), step("20", "=1+1")],
        ..JobSpec::default()
    };
    shop.add_job(&job).unwrap();
    assert_reads_back(&shop);
}

proptest! {
    #![proptest_config(seeded(12))]
    #[test]
    fn edited_shops_with_awkward_names_read_back(seed: u64) {
        let dice = &mut Dice::new(seed);
        let mut shop = dice.awkwardly_named_shop();
        for _ in 0..30 {
            _ = shop.apply(&dice.edit(&shop));
        }
        assert_reads_back(&shop);
    }

    #[test]
    fn shops_with_everything_read_back(seed: u64) {
        assert_reads_back(&Dice::with_everything(seed).shop(5, 4, Features::Feasible));
    }
}
