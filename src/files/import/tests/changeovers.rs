//! Setups, families, waits and changeovers.

use super::workbooks::workbook;
use super::*;

const JOBS: &str = "job,machine,duration,family\nA,Booth,2,red\nB,Booth,1,White\nC,Oven,1,RED";

fn with_sheet(rules: &str) -> Vec<u8> {
    workbook(&[("Jobs", JOBS), ("Changeovers", rules)])
}

#[test]
fn a_setup_is_kept_apart_under_any_of_its_names() {
    for header in ["Setup", "EstSetHours", "Set-up time (h)", "Rüstzeit", "Changeover"] {
        let text = format!("job,machine,hours,{header},Setup cost\nA,Saw,2,0.5,70");
        assert_eq!(routings(&imported(text, &[]).shop), ["A.1 Saw:0.5+2"], "{header}");
    }
    let mapped = imported("job,machine,hours,Prep\nA,Saw,2,30 min", &["--column=setup=Prep"]);
    assert_eq!(routings(&mapped.shop), ["A.1 Saw:0.5+2"]);
    refuses("job,machine,hours,setup\nA,Saw,2,-1", &[], &["line 2, column 4", "negative"]);
    let beside_orders = [("Ops", "job,machine,hours\nA,Saw,2"), ("Jobs", "job,due,setup\nA,4,1")];
    refuses(workbook(&beside_orders), &[], &["only beside their steps"]);
}

#[test]
fn each_option_may_have_its_own_setup() {
    for text in [
        "job,step,machine,duration,setup\nA,1,Saw,2,1\nA,1,Jet,3,4",
        "job,machine,duration,setup,Alt. machine,Alt. time,Alt. setup\nA,Saw,2,1,Jet,3,4",
    ] {
        assert_eq!(routings(&imported(text, &[]).shop), ["A.1 Saw:1+2 Jet:4+3"]);
    }
    let wide = "job,Machine 1,Setup 1,Time 1,Machine 2,Setup 2,Time 2\nA,Saw,1,2,Jet,4,3";
    assert_eq!(routings(&imported(wide, &[]).shop), ["A.1 Saw:1+2", "A.2 Jet:4+3"]);
}

#[test]
fn a_total_holds_its_setup_once() {
    let read = |header, flags: &[&str]| {
        routings(&imported(format!("job,machine,Setup,{header}\nA,Saw,1,3"), flags).shop)
    };
    assert_eq!(read("Total hours", &[]), ["A.1 Saw:1+2"]);
    assert_eq!(read("Total hours", &["--column=setup=Setup"]), ["A.1 Saw:1+2"]);
    assert_eq!(read("Time incl. setup", &[]), ["A.1 Saw:1+2"]);
    assert_eq!(read("Total run time", &[]), ["A.1 Saw:1+3"]);
    refuses("job,machine,Setup,Total hours\nA,Saw,4,3", &[], &["line 2", "less than the setup"]);
}

#[test]
fn a_quantity_is_kept_and_multiplies_only_piece_times() {
    let quantity = |text| {
        let shop = imported(text, &[]).shop;
        let quantity = shop.jobs().raw[0].quantity.map(|it| it.to_f64());
        (shop.work(0.into()).to_f64(), quantity)
    };
    assert_eq!(quantity("job,machine,duration,qty\nA,Saw,2,10"), (2.0, Some(10.0)));
    assert_eq!(quantity("job,machine,cycle time,qty\nA,Saw,2,10"), (20.0, Some(10.0)));
    assert_eq!(quantity("job,machine,duration,qty\nA,Saw,2,10\nA,Jet,1,9"), (3.0, None));
}

#[test]
fn waits_and_moves_add_up_and_a_queue_time_is_not_read() {
    let text = "job,machine,Run (h),Move (min),Cooling days,Queue hrs\nA,Saw,2,30,1,8";
    assert_eq!(routings(&imported(text, &[]).shop), ["A.1 Saw:0+2 wait 24.5"]);
    notes(text, &[], "The queue time in column 6 \"Queue hrs\" was not read");
    refuses("job,step,machine,time,wait\nA,1,Saw,2,1\nA,1,Jet,2,3", &[], &["another wait"]);
}

#[test]
fn a_colour_is_a_family_only_where_changeovers_name_it() {
    let text = "job,machine,duration,setup,Colour\nA,Booth,2,1,red";
    assert_eq!(routings(&imported(text, &[]).shop), ["A.1 Booth:1+2"]);
    notes(text, &[], "--column family=Colour");
    let ruled = workbook(&[("Jobs", text), ("Changeovers", "from,to,time\n*,red,3")]);
    assert_eq!(routings(&imported(ruled, &[]).shop), ["A.1 Booth:1+2 red"]);
    let of_orders = [("Ops", "job,machine,time\nA,Saw,2"), ("Jobs", "job,Setup group\nA,red")];
    assert_eq!(routings(&imported(workbook(&of_orders), &[]).shop), ["A.1 Saw:0+2 red"]);
}

#[test]
fn a_list_gives_rules_for_a_machine_or_for_all() {
    let list = "Machine,From family,To family,Minutes\nbooth,red,white,90\nall,none,*,30\n,*,red,6";
    let shop = imported(with_sheet(list), &["--unit=hours"]).shop;
    assert_eq!(rules(&shop), ["all * red 0.1", "all none * 0.5", "Booth red White 1.5"]);
    refuses(with_sheet(list), &[], &["is in minutes", "--unit"]);
}

#[test]
fn a_matrix_has_a_row_for_each_from() {
    let matrix = ",red,white,none\nred,-,2,0\nwhite,3,,0\nnone,1,1,";
    let expected = ["all none White 1", "all none red 1", "all White red 3", "all red White 2"];
    assert_eq!(rules(&imported(with_sheet(matrix), &[]).shop), expected);
    let of_one = workbook(&[("Jobs", JOBS), ("Setups Booth", ",red,white\nred,,2\nwhite,3,")]);
    assert_eq!(rules(&imported(of_one, &[]).shop), ["Booth White red 3", "Booth red White 2"]);
    let framed = ",To\nFrom,red,white,Remarks\nred,,2,rinse\nwhite,3,";
    assert_eq!(
        rules(&imported(with_sheet(framed), &[]).shop),
        ["all White red 3", "all red White 2"]
    );
    let standing = ",red,white,blue\nred,0,1,1\nwhite,1,0,1\nblue,1,1,0";
    notes(with_sheet(standing), &[], "but no step has: blue.");
    notes(with_sheet(",red,*\nred,0,1\n*,2,"), &[], "but no changeover names: White.");
}

#[test]
fn faults_in_changeovers_name_their_place() {
    let cases: [(&str, &[&str]); 9] = [
        (",red,white\nred,0\nwhite,1,0", &["row 2, column C", "from red to white is missing"]),
        (",red,white\nred,0,1,5\nwhite,1,0", &["row 2, column D", "no family stands above"]),
        (",red,white\nred,0,1\nwhte,1,0", &["row 3", "a row but no column", "a column but no row"]),
        (",red,whte\nred,0,1\nwhte,1,0", &["\"Jobs\", row 3", "\"White\" has no setup"]),
        (",red,white\nred,0,-1\nwhite,1,0", &["row 2, column C", "negative"]),
        ("machine,from,to,time\nBoth,red,white,1", &["row 2, column A", "no machine", "Booth"]),
        ("from,to,time\nred,white,1\nRed,white,2", &["row 3", "2 here but 1 on row 2"]),
        ("from,to,time\nred,none,1", &["row 2", "no changeover to none"]),
        ("part,machine,setup\nPin,Booth,1", &["from, to and time"]),
    ];
    for (rules, parts) in cases {
        refuses(with_sheet(rules), &[], parts);
    }
}

#[test]
fn unknown_machines_are_all_counted_and_those_shown_have_a_suggestion() {
    let rules: String = (0..30).map(|number| format!("\nBooth{number},red,white,1")).collect();
    let error = attempt(with_sheet(&format!("machine,from,to,time{rules}")), &[]).unwrap_err();
    let error = error.to_string();
    assert_eq!(error.matches("did you mean Booth?").count(), 20, "{error}");
    assert!(error.ends_with("and 10 more faults"), "{error}");
}

#[test]
fn from_and_to_alone_do_not_make_changeovers() {
    let downtime = ("Downtime", "Machine,From,To,Hours\nBooth,1,3,2");
    assert!(rules(&imported(workbook(&[("Jobs", JOBS), downtime]), &[]).shop).is_empty());
}

#[test]
fn the_sheet_of_machines_says_what_is_mounted() {
    let machines = ("Machines", "Machine,Count,Mounted\nBooth,2,white\nOven,1,none");
    let shop = imported(workbook(&[("Jobs", JOBS), machines]), &[]).shop;
    assert_eq!(mounted(&shop), ["Booth-1 White", "Booth-2 White", "Oven none"]);
}
