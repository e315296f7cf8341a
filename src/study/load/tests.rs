use proptest::prelude::*;

use super::*;
use crate::plan::Plan;
use crate::shop::{Shop, Time};
use crate::testing::{Dice, Features, dated_shop, in_job_order, seeded, shop};

/// Each cell of the first row as "label planned/open due(jobs) operations".
fn first_row(shop: &Shop, rows: LoadRows, grain: Grain) -> Vec<String> {
    let table = LoadTable::of(shop, &in_job_order(shop), rows, grain);
    let told = |(column, bucket): (usize, &Bucket)| {
        let LoadCell { period, due, due_jobs } = table.cell(0, column);
        let ops: Vec<_> = table.planned_ops(0, column).map(|op| shop.op_name(op)).collect();
        let open = period.capacity.unwrap();
        format!("{} {}/{open} {due}({due_jobs}) {}", bucket.label(), period.load, ops.join(" "))
    };
    table.columns.iter().enumerate().map(told).collect()
}

#[test]
fn work_is_split_over_days_and_closures() {
    let shop = dated_shop(&[
        "add 1 A:10 family red due 7 Jan",
        "add 2 A:2 family blue A:1 family blue due 8 Jan",
        "add 3 A:1 family blue due 1 Mar",
        "shifts all mon-fri 08:00-16:00",
        "changeover A red blue 1",
        "started 1.1 8 Jan 10:00",
        "now 8 Jan 12:00",
    ]);
    assert_eq!(
        first_row(&shop, LoadRows::Centre, Grain::Day),
        [
            "Fri 8 Jan 4/4 12(2) 1.1",
            "Sat 9 Jan 0/0 0(0) ",
            "Sun 10 Jan 0/0 0(0) ",
            "Mon 11 Jan 8/8 0(0) 1.1 2.1 2.2",
            "Tue 12 Jan 1/8 0(0) 3.1",
            "Mon 1 Mar 0/8 1(1) ",
        ]
    );
    assert_eq!(
        first_row(&shop, LoadRows::Centre, Grain::Week)[..2],
        ["Week of 4 Jan 4/4 12(2) 1.1", "Week of 11 Jan 9/40 0(0) 1.1 2.1 2.2 3.1"]
    );
}

#[test]
fn a_centre_adds_up_its_machines_in_round_spans() {
    let shop = shop(&["add 1 A:18 due 5", "centre A 2"]);
    assert_eq!(first_row(&shop, LoadRows::Centre, Grain::Week)[0], "0–5 5/10 18(1) 1.1");
    assert_eq!(first_row(&shop, LoadRows::Machine, Grain::Week)[3], "15–20 3/5 0(0) 1.1");
}

#[test]
fn a_shop_with_no_plan_has_one_empty_column() {
    let shop = shop(&["add 1 A:1"]);
    let table = LoadTable::of(&shop, &Plan::empty(&shop), LoadRows::Centre, Grain::Day);
    assert_eq!((table.columns.len(), table.cell(0, 0).period.load), (1, Time::ZERO));
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn the_cells_add_up_to_the_work_that_is_left(seed: u64) {
        let shop = Dice::with_everything(seed).shop(6, 3, Features::Feasible);
        let plan = in_job_order(&shop);
        let table = LoadTable::of(&shop, &plan, LoadRows::Machine, Grain::Day);
        let loads = Loads::of_plan(&shop, &plan);
        for (row, &resource) in table.rows.iter().enumerate() {
            let cells: Vec<_> = (0..table.columns.len()).map(|it| table.cell(row, it)).collect();
            let planned: Time = cells.iter().map(|cell| cell.period.load).sum();
            let due: Time = cells.iter().map(|cell| cell.due).sum();
            prop_assert_eq!(planned, loads.whole(resource).load);
            if shop.jobs().iter().all(|job| job.due.is_some()) {
                prop_assert_eq!(due, planned);
            }
            for (column, cell) in cells.iter().enumerate() {
                prop_assert_eq!(cell.due_jobs > 0, table.due_ops(row, column).next().is_some());
            }
        }
    }
}
