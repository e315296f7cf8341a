//! Whatever is written as a table reads back.

use proptest::prelude::*;

use super::*;
use crate::files::export::Content;
use crate::plan::Scenario;
use crate::testing::{Dice, dated_shop, seeded};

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
        let back = imported(std::fs::read(&path).unwrap(), &[]).shop;
        assert_eq!(lines(&back), lines(shop), "{name}");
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
fn the_week_and_the_paper_read_back() {
    for name in ["week", "paper"] {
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
}
