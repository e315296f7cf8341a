//! Links between jobs, and routes that branch.

use super::workbooks::workbook;
use super::*;

#[test]
fn assemblies_may_be_numbered_as_a_script_writes_numbers() {
    let table =
        |top, part| format!("Job,Asm,Op,Machine,Hours\nA,{top},10,Bench,1\nA,{part},10,Saw,2");
    let plain = imported(table("0", "1"), &[]).shop;
    assert_eq!(plain.needs().len(), 1);
    assert_eq!(imported(table("0.0", "1.0"), &[]).shop.needs(), plain.needs());
}

#[track_caller]
fn links(bytes: impl AsRef<[u8]>, flags: &[&str], expected: &[&str]) {
    assert_eq!(needs(&imported(bytes, flags).shop), expected);
}

#[test]
fn a_need_names_a_job_a_step_or_a_task() {
    let table = |header, cell| {
        format!(
            "job,step,Task ID,machine,time,{header}\nA,10,cut,Saw,1,\nA,20,face,Mill,1,\n\
             B 2,10,turn,Lathe,1,\nC,10,weld,Bay,1,\nC,20,fit,Bench,1,\"{cell}\""
        )
    };
    for header in ["needs", "Predecessors"] {
        for cell in ["A.1|B 2", "a.10; B 2", "A/0010, turn", "cut turn"] {
            links(table(header, cell), &[], &["C.2 needs A.1", "C.2 needs job B 2"]);
        }
    }
    let alike = "job,machine,time,needs\n7,Saw,1,\n7,Jet,1,\n7.1,Saw,1,\nC,Bay,1,7.1|7.1.1";
    links(alike, &[], &["C.1 needs 7.1", "C.1 needs job 7.1"]);
    refuses(table("needs", "A.3"), &[], &["line 6, column 6", "\"A.3\" is no job"]);
}

#[test]
fn links_order_a_route_and_reach_other_jobs() {
    let text = "task,job,time,machine,predecessor\n4,1,3,Bench,1;3\n3,2,1,Sand,2\n2,2,2,Lathe,\n1,3,4,Jet,";
    reads(text, &[], &["1 Bench:3", "2 Lathe:2 Sand:1", "3 Jet:4"]);
    links(text, &[], &["1.1 needs job 2", "1.1 needs job 3"]);
    let loose = "job,task,machine,time,predecessor\nA,a,Saw,1,\nA,b,Saw,1,a\nA,c,Saw,1,";
    refuses(loose, &[], &["line 4", "no link"]);
}

#[test]
fn a_parent_needs_its_components() {
    let text =
        "job,machine,time,Parent order\nA,Saw,1,T\nA,Mill,1,T\nB,Saw,1,T.2\nT,Bay,1,T\nT,Bench,1,";
    links(text, &[], &["T.1 needs job A", "T.2 needs job B"]);
    let operations = ("Ops", "job,machine,time\nA,Saw,1\nT,Bay,1");
    links(workbook(&[operations, ("Assemblies", "job,parent\nA,T")]), &[], &["T.1 needs job A"]);
    links("job,machine,time,parent\nA,,,T\n,Saw,1,\nT,Bay,1,", &[], &["T.1 needs job A"]);
    refuses("job,machine,time,parent\nA,Saw,1,B", &[], &["line 2", "--column ignore=parent"]);
}

#[test]
fn a_cycle_names_its_row() {
    refuses("job,machine,time,needs\nA,Saw,1,B\nB,Saw,1,A", &[], &["line 3", "cycle"]);
    let own = "job,task,machine,time,predecessor\nA,a,Saw,1,b\nA,b,Saw,1,a";
    refuses(own, &[], &["line 3", "cycle"]);
}

#[test]
fn each_branch_of_a_route_is_a_job() {
    let text = "job,task,machine,time,predecessor,due\nA,a,Saw,1,,9\nA,b,Jet,2,,\nA,c,Bay,3,a;b,";
    reads(text, &[], &["A Saw:1 Bay:3 due 9", "A/2 Jet:2"]);
    links(text, &[], &["A.2 needs job A/2"]);
    let staged = "job,task,seq,machine,time\nA,1,1,Saw,1\nA,2,2,Jet,2\nA,3,2,Mill,3\nA,4,3,Bay,4";
    reads(staged, &["--column=stage=seq"], &["A Saw:1 Jet:2 Bay:4", "A/2 Mill:3"]);
    links(staged, &["--column=stage=seq"], &["A.3 needs job A/2", "A/2.1 needs A.1"]);
}

#[test]
fn assemblies_go_into_their_parents() {
    let text = "job,Asm,op,machine,time,Parent asm\nA,1,10,Saw,1,\nA,0,20,Bay,2,\nA,0,10,Weld,3,\nA,2,10,Jet,4,1";
    reads(text, &[], &["A Weld:3 Bay:2", "A/1 Saw:1", "A/2 Jet:4"]);
    links(text, &[], &["A.1 needs job A/1", "A/1.1 needs job A/2"]);
    refuses(text.replace("4,1", "4,7"), &[], &["line 5", "no assembly \"7\""]);
    refuses(text.replace("Saw,1,", "Saw,1,2"), &[], &["cycle"]);
}
