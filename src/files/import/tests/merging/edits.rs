//! The planner's edits against the export's changes.

use super::*;

const MONDAY: &str = "job,machine,duration,due\nA,Saw,1,9\nA,Mill,2,9\nB,Saw,3,9";

fn after(edits: &[&str], tuesday: &str) -> Merged {
    merged(&opened(MONDAY, &[], edits), tuesday)
}

#[test]
fn what_the_export_did_not_change_keeps_my_edit() {
    let edits = ["due A 20", "release A 4", "weight A 3", "time A.1 5", "option A.2 Saw 7"];
    let merged = after(&edits, &MONDAY.replace("Mill,2", "Mill,6"));
    let expected = opened(MONDAY, &[], &[&edits[..], &["option A.2 Mill 6"]].concat());
    assert_eq!(merged.scenario.shop, expected.shop);
    says(&merged, "Changed: A (times).");
    says(&merged, "Your edits and splits stay in: A.");
}

#[test]
fn where_both_changed_the_export_stands_and_both_values_are_told() {
    let tuesday = "job,machine,duration,due\nA,Saw,4,12\nA,Lathe,2,12\nB,Saw,3,15";
    let merged = after(&["due A 20", "time A.1 5", "option A.2 Saw 7", "due B 15"], tuesday);
    assert_eq!(lines(&merged.scenario.shop), ["A Saw:4 Lathe:2 due 12", "B Saw:3 due 15"]);
    says(
        &merged,
        "The export stands over your edits: A due is 12 (you had 20), A.1 time is 4 (you had 5) \
         and A.2 machine is Lathe (you had Mill|Saw).",
    );
}

#[test]
fn a_column_that_the_export_lacks_changes_nothing_and_an_empty_cell_does() {
    let without = after(&["due A 20"], "job,machine,duration\nA,Saw,1\nA,Mill,2\nB,Saw,3");
    let as_edited = ["A Saw:1 Mill:2 due 20", "B Saw:3 due 9"];
    assert_eq!(lines(&without.scenario.shop), as_edited);
    assert_eq!(
        lines(&merged(&without.scenario, MONDAY).scenario.shop),
        as_edited,
        "once it is back"
    );
    let emptied = merged(&without.scenario, MONDAY.replace("3,9", "3,"));
    assert_eq!(lines(&emptied.scenario.shop)[1], "B Saw:3");
}

#[test]
fn a_column_of_zeros_takes_setups_and_waits_away() {
    let export =
        |time| format!("job,machine,duration,setup,wait\nA,Saw,2,{time},{time}\nA,Mill,1,,");
    let shop = merged(&opened(export(1), &[], &[]), export(0)).scenario.shop;
    let first = shop.op(shop.find_op("A.1").unwrap());
    assert_eq!((first.expected().to_f64(), first.wait.to_f64()), (2.0, 0.0));
}

#[test]
fn my_time_goes_with_a_step_whose_machine_is_renamed() {
    let merged = after(&["time A.2 5", "setup A.2 1"], &MONDAY.replace("Mill", "VF2"));
    assert_eq!(routings(&merged.scenario.shop)[1], "A.2 VF2:1+5");
}

#[test]
fn a_job_that_i_added_stays_until_the_export_has_its_name() {
    let kept = after(&["add C Saw:7 due 30"], "job,machine,duration,due\nB,Saw,3,9");
    assert_eq!(lines(&kept.scenario.shop), ["B Saw:3 due 9", "C Saw:7 due 30"]);
    says(&kept, "Vanished, and removed: A.");
    says(&kept, "Jobs that you added stay: C.");
    let entered = merged(&edited(kept.scenario, &["pin C.1 5"]), "job,machine,duration\nC,Saw,8");
    assert_eq!(lines(&entered.scenario.shop), ["C Saw:8 due 30"]);
    assert_eq!(imposed(&entered.scenario.shop), ["pin C.1 5"]);
}

#[test]
fn a_job_that_i_removed_stays_out_until_the_export_changes_it() {
    let out = after(&["remove B"], MONDAY);
    assert_eq!(lines(&out.scenario.shop), ["A Saw:1 Mill:2 due 9"]);
    says(&out, "Jobs that you removed stay out: B.");
    let back = merged(&out.scenario, MONDAY.replace("3,9", "3,5"));
    assert_eq!(lines(&back.scenario.shop)[1], "B Saw:3 due 5");
    says(&back, "You had removed these, but the export has changed them: B (due 5).");
}

#[test]
fn a_route_that_i_entered_afresh_stays_and_takes_the_exports_changes() {
    let edits = ["remove A", "add A Saw:1 +Wash:1 Mill:2 due 9"];
    let merged = after(&edits, &MONDAY.replace("Mill,2", "Mill,6"));
    assert_eq!(lines(&merged.scenario.shop)[0], "A Saw:1 Wash:1 Mill:6 due 9");
}

#[test]
fn a_later_start_does_not_make_an_old_release_look_changed() {
    let text = "job,machine,duration,release\nA,Saw,1,2027-01-04 12:00";
    let today = opened(text, &START, &["release A 2027-01-07 08:00"]);
    let merged = merged_with(&today, text, &["--start", "2027-01-05 08:00"]);
    assert_eq!(merged.scenario.shop.job(JobId::new(0)).release, t(72));
}

#[test]
fn needs_are_added_and_withdrawn_one_by_one() {
    let text = |needs: [&str; 2]| {
        format!(
            "job,machine,duration,needs\nA,Saw,1,\nB,Saw,1,{}\nC,Saw,1,{}\nD,Saw,1,",
            needs[0], needs[1]
        )
    };
    let today = opened(text(["A", ""]), &[], &["needs D.1 A"]);
    let after = merged(&today, text(["", "A"]));
    assert_eq!(needs(&after.scenario.shop), ["C.1 needs job A", "D.1 needs job A"]);
    let dropped = edited(after.scenario, &["needs C.1 none", "needs A.1 B"]);
    let after = merged(&dropped, text(["A", "A"]));
    assert_eq!(needs(&after.scenario.shop), ["B.1 needs job A", "D.1 needs job A"]);
    says(&after, "no longer apply: A.1 needs job B.");
}

fn plant(machines: &str, changeovers: &str) -> Vec<u8> {
    workbooks::workbook(&[
        ("Jobs", "job,machine,duration,family\nA,Mill,4,red\nB,Mill,4,blue"),
        ("Machines", &format!("machine,members,machine shifts\n{machines}")),
        ("Changeovers", &format!("from,to,time\n{changeovers}")),
    ])
}

#[test]
fn centres_hours_and_rules_have_three_sides_too() {
    let monday = plant("Mill,M1|M2,mon-fri 08:00-16:00", "red,blue,1\nblue,red,2");
    let edits =
        ["centre Mill M1 M2 M3", "shifts M1 daily 06:00-22:00", "changeover all red blue 5"];
    let today = opened(&monday, &START, &edits);
    assert_eq!(merged(&today, monday).scenario.shop, today.shop);

    let today = edited(today, &["finished A.1 0 4 on M2"]);
    let after = merged(&today, plant("Mill,M1|M4,mon-fri 08:00-18:00", "red,blue,1"));
    let shop = &after.scenario.shop;
    assert_eq!(centres(shop), ["Mill: M1 M4"]);
    assert_eq!(started(shop), ["A.1 M2"]);
    assert_eq!(
        shop.shifts_of(shop.machine_named("M1").unwrap()),
        "mon-fri 08:00-18:00".parse().ok().as_ref()
    );
    assert_eq!(rules(shop), ["all red blue 5"]);
    says(&after, "the centre Mill is M1 and M4 (you had M1, M2 and M3)");
    says(&after, "the working week of M1 is \"mon-fri 08:00-18:00\" (you had");
}

#[test]
fn a_count_of_machines_follows_the_export_unless_i_have_raised_it() {
    let text = |count| {
        let machines = format!("machine,count\nMill,{count}");
        workbooks::workbook(&[("Jobs", "job,machine,duration\nA,Mill,1"), ("Machines", &machines)])
    };
    let fewer = merged(&opened(text(3), &[], &[]), text(2)).scenario;
    assert_eq!(centres(&fewer.shop), ["Mill: Mill-1 Mill-2"]);
    assert_eq!(centres(&merged(&fewer, text(1)).scenario.shop), ["Mill: Mill-1"]);
    let raised = merged(&edited(fewer, &["centre Mill 3"]), text(2)).scenario;
    assert_eq!(centres(&merged(&raised, text(2)).scenario.shop), ["Mill: Mill-1 Mill-2 Mill-3"]);
}

#[test]
fn holidays_that_i_added_or_worked_stay_so() {
    let text = |days: &str| format!("job,machine,duration,holidays\nA,Saw,1,{days}");
    let today = opened(text("2027-01-06 2027-01-07"), &START, &["workday 6 Jan", "holiday 8 Jan"]);
    let shop = merged(&today, text("2027-01-06 2027-01-11")).scenario.shop;
    assert_eq!(shop.holidays().iter().map(|date| date.day()).collect::<Vec<_>>(), [8, 11]);
}

#[test]
fn the_plan_follows_a_route_that_changes_in_the_middle() {
    let today = with_plan(opened("job,machine,duration\nA,Saw,1\nA,Mill,2\nA,Pack,3", &[], &[]));
    let after =
        merged(&today, "job,machine,duration\nA,Saw,1\nA,Wash,9\nA,Mill,2\nA,Box,3").scenario;
    let plan = after.current.unwrap().plan(&after.shop);
    let slots = plan
        .slots()
        .map(|(_, slot)| format!("{} {}", after.shop.machine(slot.machine).name, slot.start));
    assert_eq!(slots.collect::<Vec<_>>(), ["Saw 0", "Wash 1", "Mill 1", "Box 3"]);
}

#[test]
fn the_file_holds_only_what_differs_from_the_shop() {
    let text = scenario::write(&opened(MONDAY, &["--unit", "hours"], &["due B 5"]));
    let last_export = r#"
    last_export: (
        flags: [
            "--unit hours",
        ],
        jobs: [
            "A", "B",
        ],
        differing: [
            (name: "B", due: 9),
        ],
    ),
)
"#;
    assert!(text.ends_with(last_export), "{text}");
}

fn mills_and_lathes(mills: &str, lathes: &str) -> String {
    format!("job,machine,duration,members\nA,Mill,4,{mills}\nB,Lathe,4,{lathes}")
}

#[test]
fn machines_that_change_centres_keep_their_hours() {
    let edits = ["down X 2027-01-04 09:00 2027-01-04 17:00", "shifts Y daily 06:00-22:00"];
    let today = opened(mills_and_lathes("M|X", "L|Y"), &START, &edits);
    let shop = merged(&today, mills_and_lathes("M|Y", "L|X")).scenario.shop;
    assert_eq!(centres(&shop), ["Mill: M Y", "Lathe: L X"]);
    assert_eq!(imposed(&shop), edits[..1]);
    let hours = shop.shifts_of(shop.machine_named("Y").unwrap());
    assert_eq!(hours.unwrap().to_string(), "daily 06:00-22:00");
}

#[test]
fn the_constraints_that_go_with_a_machine_are_told() {
    let edits = ["down X 0 9", "assign A.1 X", "forbid B.1 Y", "down M 1 2"];
    let today = opened(mills_and_lathes("M|X", "L|Y"), &[], &edits);
    let after = merged(&today, mills_and_lathes("M", "L"));
    assert_eq!(imposed(&after.scenario.shop), ["down M 1 2"]);
    says(&after, "no longer apply: down X 0 9, assign A.1 X and forbid B.1 Y.");
}
