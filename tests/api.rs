//! The public API, used as another program would.

use isp::{Error, Shop, SolveOptions};

#[test]
fn a_shop_is_built_solved_saved_and_opened_again() {
    let mut shop = Shop::new("two jobs");
    shop.edit("add slow Saw:4 Mill:1 due 9").unwrap();
    shop.edit("add rush Saw:1.5 due 1").unwrap();
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("shop.ron");
    shop.save(&path).unwrap();

    let mut options = SolveOptions::default();
    options.method = "edd".into();
    let solution = Shop::open(&path).unwrap().solve(&options).unwrap();
    let operations: Vec<_> =
        solution.plan.operations().map(|o| (o.job, o.step, o.machine, o.start, o.end)).collect();
    assert_eq!(
        operations,
        [("slow", 1, "Saw", 1.5, 5.5), ("slow", 2, "Mill", 5.5, 6.5), ("rush", 1, "Saw", 0.0, 1.5)]
    );
    assert_eq!((solution.value, solution.bound), (0.5, 0.5));
}

#[test]
fn bad_input_and_conflicts_are_told_apart() {
    let mut shop = Shop::open("paper").unwrap();
    assert!(matches!(shop.edit("due 99 1"), Err(Error::Input(why)) if why.contains("no job 99")));
    shop.edit("due 6 20").unwrap();
    shop.edit("firm 6").unwrap();
    assert!(matches!(shop.solve(&SolveOptions::default()), Err(Error::Conflict(_))));
    assert!(
        matches!(shop.plan("figure-1"), Err(Error::Input(why)) if why.contains("no longer fits"))
    );
}

#[test]
fn a_plan_says_which_machine_it_chose() {
    let mut shop = Shop::new("a choice");
    for line in ["add 1 Mill:4", "add 2 Mill:4", "add 3 Mill:4 or +Drill:3", "centre Mill 2"] {
        shop.edit(line).unwrap();
    }
    shop.edit("forbid 1.1 Mill-1").unwrap();
    shop.edit("objective makespan").unwrap();
    let plan = shop.solve(&SolveOptions::default()).unwrap().plan;
    for plan in [plan.replay("ip2", "expected", 0).unwrap(), plan] {
        let places: Vec<_> = plan.operations().map(|op| (op.machine, op.end)).collect();
        assert_eq!(places, [("Mill-2", 4.0), ("Mill-1", 4.0), ("Drill", 3.0)]);
    }
}

#[test]
fn a_plan_tells_setups_and_changeovers() {
    let mut shop = Shop::new("paint");
    shop.edit("add 1 Saw:2 setup 0.5 Booth:1 family red wait 4").unwrap();
    shop.edit("changeover Booth * red 3").unwrap();
    shop.edit("objective makespan").unwrap();
    let plan = shop.solve(&SolveOptions::default()).unwrap().plan;
    let times: Vec<_> =
        plan.operations().map(|o| [o.setup, o.changeover, o.start, o.end]).collect();
    assert_eq!(times, [[0.5, 0.0, 0.0, 2.5], [0.0, 3.0, 3.0, 4.0]]);
    assert_eq!(plan.jobs().next().unwrap().completion, 8.0);
    assert_eq!(plan.measure("changeover"), Ok(3.0));
}

#[test]
fn a_table_s_warnings_can_be_asked_for() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("shop.csv");
    std::fs::write(&path, "job,machine,duration,Prep hrs\nA,Saw,2,0.5\n").unwrap();
    let shop = Shop::open(&path).unwrap();
    assert!(matches!(shop.warnings(), [only] if only.contains("Prep hrs")));
    assert!(Shop::open("paper").unwrap().warnings().is_empty());
}
