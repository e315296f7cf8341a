//! A choice of machines within the table of operations.

use super::workbooks::workbook;
use super::*;

const JOBS: [&str; 2] = ["P M1:3 or M2:5 M2:2", "Q M1:4"];

#[test]
fn the_layout_of_a_choice_does_not_matter() {
    let texts = [
        "job,step,machine,duration\nP,1,M1,3\nP,2,M2,2\nQ,1,M1,4\nP,1,M2,5",
        "job,operation,alternative,machine,duration\nP,10,1,M1,3\n,10,2,M2,5\n,20,1,M2,2\nQ,10,1,M1,4",
        "job,task,machine,duration,predecessor\nP,b,M2,2,a\nP,a,M1,3,\nP,a,M2,5,\nQ,c,M1,4,",
        "job,machine,duration\nP,M1|M2,3|5\nP,M2,2\nQ,M1,4",
        "job,machine,duration\nP,\"['M1', 'M2']\",\"[3, 5]\"\nP,['M2'],[2]\nQ,['M1'],[4]",
        "job,machine,duration,Alt. machine,Alt. hours\nP,M1,3,M2,5\nP,M2,2,,\nQ,M1,4,M1,",
        "Job,Op,Machine 1,Time 1,Machine 2,Time 2\nP,1,M1,3,M2,5\nP,2,M2,2,,\nQ,1,M1,4,,",
        "Job,Op,M1,M2,Cost\nP,1,3,5,9\nP,2,-,2,\nQ,1,4,x,7",
        "Job,Step,Time on M1 (h),M2 hours\nP,1,3,5\nP,2,0,2\nQ,1,4,0",
    ];
    for text in texts {
        let read = attempt(text, &[]).map(|it| lines(&it.shop)).map_err(|why| why.to_string());
        assert_eq!(read, Ok(JOBS.map(String::from).to_vec()), "{text}");
    }
}

#[test]
fn a_cell_lists_machines_with_any_usual_separator() {
    let table = |cell: &str| format!("job,machine,duration\nA,\"{cell}\",1\nB,Saw,1\nB,Laser,1");
    let first = |cell: &str| lines(&imported(table(cell), &[]).shop).swap_remove(0);
    for between in ["|", " | ", " or ", ", ", ";", "/"] {
        assert_eq!(first(&format!("Saw{between}laser")), "A Saw|Laser:1");
        assert_eq!(first(&format!("M1{between}M2")), "A M1|M2:1");
    }
    assert_eq!(first("[1 2]"), "A 1|2:1");
    assert_eq!(first("M1 M2"), "A M1|M2:1");
    assert_eq!(first("Saw, Jet or Laser"), "A Saw|Jet|Laser:1");
    reads("job,eligible machines,duration\nA,Saw;Jet,1", &[], &["A Saw|Jet:1"]);
    for name in ["Wash/Dry", "Saw, large", "Saw Laser", "(spare)"] {
        let shop = imported(table(name), &[]).shop;
        assert!(shop.machine_named(name).is_some(), "{name}");
    }
    notes(table("Saw, large"), &[], "\"Saw, large\" was taken as one machine");
}

#[test]
fn a_cell_of_separators_alone_is_no_list() {
    for cell in ["; or ;", ", or ;", "[ ]", "[,]", "|"] {
        let shop = imported(format!("job,machine,duration\nA,\"{cell}\",1"), &[]).shop;
        assert!(shop.machine_named(cell).is_some(), "{cell}");
    }
}

#[test]
fn a_listed_machine_wins_over_a_list() {
    let tasks = ("Tasks", "Job,Machine,Time\nP,A|B,2\nP,A|C,2");
    let shop = imported(workbook(&[tasks, ("Machines", "Machine\nA|B")]), &[]).shop;
    let names: Vec<_> = shop.machines().iter().map(|machine| &*machine.name).collect();
    assert_eq!(names, ["A|B", "A", "C"]);
}

#[test]
fn rows_of_one_step_that_are_no_choice_are_refused() {
    let side_by_side = "Job,Task,Sequence,Machine,Duration\n1,1,1,Fold,4\n1,2,1,Punch,3";
    refuses(side_by_side, &[], &["line 3", "side by side", "--column ignore=Sequence"]);
    reads(side_by_side, &["--column=ignore=Sequence"], &["1 Fold:4 Punch:3"]);
    reads(side_by_side, &["--column=ignore=Task"], &["1 Fold:4 or Punch:3"]);
    let head = "job,step,machine,duration,description\n";
    refuses(format!("{head}A,1,Saw,1,Cut\nA,1,Mill,1,Face"), &[], &["\"Face\" here but \"Cut\""]);
    refuses(format!("{head}A,1,Saw,1\nA,1,Mill,1\nA,1,saw,1"), &[], &["duplicate step 1"]);
    refuses(format!("{head}A,1.1,Saw,1\nA,1.10,Mill,1"), &[], &["duplicate step 1.10"]);
    let assemblies = "job,AssemblySeq,op,machine,hours\nA,1,10,Saw,1\nA,2,10,Mill,1";
    refuses(assemblies, &[], &["column 2", "side by side"]);
    let two_parts = "order,part,step,machine,hours\nS,Pin,1,Saw,1\nS,Cog,1,Mill,1";
    refuses(two_parts, &[], &["--column job=part"]);
}

#[test]
fn steps_that_have_only_names_are_a_question() {
    let text = "job,operation,machine,duration\nA,Turn,L1,3\nA,Turn,L2,5\nA,Face,Mill,1";
    refuses(text, &[], &["line 3", "--column task=operation", "--column ignore=operation"]);
    reads(text, &["--column=task=operation"], &["A L1:3 or L2:5 Mill:1"]);
    reads(text, &["--column=ignore=operation"], &["A L1:3 L2:5 Mill:1"]);
}

#[test]
fn a_column_that_may_hold_other_machines_is_a_question() {
    let text = "job,machine,duration,Machine 2\nA,Saw,1,Mill\n";
    refuses(text, &[], &["--column alternative=\"Machine 2\""]);
    reads(text, &["--column=alternative=Machine 2"], &["A Saw|Mill:1"]);
    refuses("job,machine,duration,Alternative routing\nA,Saw,1,2", &[], &["--column ignore="]);
}

#[test]
fn a_column_is_a_machines_only_if_its_name_or_its_gaps_say_so() {
    reads("Job,Op,Saw,Mill\nA,1,3,\nA,2,,2", &[], &["A Saw:3 Mill:2"]);
    reads(
        "Job,Op,Lathe C,Lathe D\nA,1,3,4\nA,2,2,2",
        &[],
        &["A \"Lathe C\":3 or \"Lathe D\":4 \"Lathe C\":2 or \"Lathe D\":2"],
    );
    reads("Job,Op,Hours,M1,M2\nA,1,3,x,x\nA,2,2,,x", &[], &["A M1|M2:3 M2:2"]);
    let odd = "Job,Op,M1,M2,Crew\nA,1,3,,2\nA,2,,2,";
    refuses(odd, &[], &["--column machine-time=Crew", "--column ignore=Crew"]);
    reads(odd, &["--column=ignore=Crew"], &["A M1:3 M2:2"]);
    let full = "Job,Op,Saw,Mill\nA,1,3,4\nA,2,1,2";
    refuses(full, &[], &["--column machine-time=HEADER"]);
    let flags = ["--column=machine-time=Saw", "--column=machine-time=Mill"];
    reads(full, &flags, &["A Saw:3 or Mill:4 Saw:1 or Mill:2"]);
    refuses("Job,Op,M1,M2\nA,1,3,4\nA,2,-,-", &[], &["line 3", "no machine can do this step"]);
    refuses("Job,Op,M1,M2\nA,1,3,4\nA,2,1,soon", &[], &["line 3, column 4", "not a time"]);
    // A row for each job is a flow shop.
    refuses("Job,Sequence,M1,M2\nA,1,3,4\nB,2,1,2", &[], &["no column was recognised"]);
}

#[test]
fn progress_is_on_the_machine_of_its_row_or_the_one_it_ran_on() {
    let table = |rows| format!("job,step,machine,duration,actual start,ran on\n{rows}");
    let ran = |rows| started(&imported(table(rows), &[]).shop);
    assert_eq!(ran("A,1,Saw,1,,\nA,1,Mill,2,0,"), ["A.1 Mill"]);
    assert_eq!(ran("A,1,Saw,1,0,mill\nA,1,Mill,2,0,mill"), ["A.1 Mill"]);
    assert_eq!(ran("A,1,Saw|Mill,1,0,Mill"), ["A.1 Mill"]);
    refuses(table("A,1,Saw|Mill,1,0,"), &[], &["line 2", "column \"ran on\""]);
    refuses(table("A,1,Saw,1,0,\nA,1,Mill,2,0,"), &[], &["line 3", "progress here and on line 2"]);
    refuses(table("A,1,Saw|Mill,1,0,Jet"), &[], &["column 6", "on Saw|Mill, not on \"Jet\""]);
}
