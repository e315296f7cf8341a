//! Headers, rows and routes.

use super::*;
use crate::files::import::{Question, Role};

const CLEAN: &str = "job,machine,duration,due\nA,Säge,1.5,8\nA,Mill,3,8\nB,Mill,2,9\n";
const JOBS: [&str; 2] = ["A Säge:1.5 Mill:3 due 8", "B Mill:2 due 9"];

#[test]
fn the_way_a_file_is_saved_does_not_matter() {
    let rows = CLEAN.split_once('\n').unwrap().1;
    let texts = [
        CLEAN.replace('\n', "\r\n"),
        CLEAN.replace('\n', "\r"),
        CLEAN.replace('\n', ",\n\n"),
        CLEAN.replace(',', " , "),
        CLEAN.replace(',', "\t"),
        CLEAN.replace(',', " "),
        CLEAN.replace(',', ";").replace('.', ","),
        CLEAN.replace("Mill,2", " \"MILL\",2"),
        CLEAN.replace("A,Mill", "a\u{a0},Mill").replace('ä', "a\u{308}"),
        CLEAN.replace("B,", "job,machine,duration,due\nB,"),
        format!("sep=|\n{}", CLEAN.replace(',', "|")),
        format!("Open orders, week 1\n\nPrinted:,today\n{CLEAN}Total,,6.5,\n"),
        format!("# exported\nJOB,Work Center,Time,Deadline\n,,h,h\n{rows}# the end\n"),
        format!("|job|machine|duration|due|\n|--|:--|--:|--|\n|{}", rows.replace(',', "|").replace('\n', "|\n|")),
        "job,machine,duration,due\nA,,,8\n,Säge,1.5\n,Mill,3\nB,,,9\n,Mill,2\n".into(),
        "Job,Due,Machine 1,Time 1,Machine 2,Time 2\nA,8,Säge,1.5,Mill,3\nB,9,Mill,2,,\n".into(),
        "job,order,machine,duration,due\nA,2,Mill,3,8\nB,1,Mill,2,9\nA,1,Säge,1.5,8\n".into(),
        "job,op,machine,duration,due\nA,OP100,Mill,3,8\nB,OP20,Mill,2,9\nA,OP20,Säge,1.5,8\n".into(),
        "job,task,machine,duration,due\nA,A.10,Mill,3,8\nB,B.1,Mill,2,9\nA,A.2,Säge,1.5,8\n".into(),
"job,operation,machine,duration,due\nA,Cut 2,Säge,1.5,8\nA,Face 1,Mill,3,8\nB,Bore,Mill,2,9\n".into(),
    ];
    for text in texts {
        assert_eq!(
            attempt(&text, &[]).map(|i| lines(&i.shop)).map_err(|e| e.to_string()).unwrap(),
            JOBS,
            "{text}"
        );
    }
}

#[test]
fn one_odd_step_number_does_not_lose_the_order_wherever_it_stands() {
    let mut rows = ["A,about 20,Mill,2", "A,30,Pack,3", "A,10,Saw,1"];
    for header in ["operation", "step"] {
        for _ in 0..rows.len() {
            let text = format!("job,{header},machine,duration\n{}", rows.join("\n"));
            reads(text, &[], &["A Saw:1 Mill:2 Pack:3"]);
            rows.rotate_left(1);
        }
    }
}

#[test]
fn encodings_are_recognised_or_named() {
    let units = || CLEAN.encode_utf16();
    reads(units().flat_map(u16::to_le_bytes).collect::<Vec<_>>(), &[], &JOBS);
    reads(
        [0xFEFF].into_iter().chain(units()).flat_map(u16::to_be_bytes).collect::<Vec<_>>(),
        &[],
        &JOBS,
    );
    let polish = encoding_rs::WINDOWS_1250.encode("job,machine,duration\nA,Piła,1").0;
    reads(&polish, &["--encoding", "windows-1250"], &["A Piła:1"]);
    refuses([CLEAN.as_bytes(), b"C,M\xff,1,2"].concat(), &[], &["line 5", "--encoding"]);
    refuses(b"\x7fELF\x02\x01\0\0\x01", &[], &["not a text file"]);
    refuses("<html><table>", &[], &["HTML"]);
    refuses(" \n", &[], &["empty"]);
}

#[test]
fn unknown_headers_show_the_flag_and_a_preview() {
    let text = "Ticket,Cell,Hours,Wanted\nA,Saw,2,8\n";
    refuses(text, &[], &["line 1", "add --column job=Ticket --column machine=Cell"]);
    let error = attempt(text, &[]).unwrap_err();
    let Some(Question::Columns(preview)) = error.question() else { panic!("{error}") };
    let roles: Vec<_> = preview.columns.iter().map(|column| column.role).collect();
    assert_eq!(roles, [None, None, Some(Role::Duration), None]);
    let flags = ["--column=job=ticket", "--column=machine=Cell", "--column=due=#4"];
    reads(text, &flags, &["A Saw:2 due 8"]);
    refuses(text, &["--column=job=Tickt"], &["did you mean Ticket?"]);
}

#[test]
fn a_table_without_a_header_keeps_its_first_row() {
    let flags = ["--column=job=#1", "--column=machine=#2", "--column=duration=#3"];
    refuses("A,Saw,2\nB,Saw,3\n", &[], &["no header"]);
    reads("A,Saw,2\nB,Saw,3\n", &flags, &["A Saw:2", "B Saw:3"]);
}

#[test]
fn two_columns_with_one_claim_are_a_question() {
    let text = "job,machine,duration,Due date,Deadline\nA,Saw,2,8,9\n";
    refuses(text, &[], &["--column due=\"Due date\"", "--column due=Deadline"]);
    reads(text, &["--column=due=Deadline"], &["A Saw:2 due 9"]);
    refuses(
        "job,machine,duration,Customer due\nA,Saw,2,8",
        &[],
        &["--column due=\"Customer due\""],
    );
}

#[test]
fn all_faults_come_at_once_with_their_places() {
    let text = "job,step,machine,duration,due\r\n\r\nA,1,Saw,x,8\r\nA,1,Saw,1,9\r\nB,1,,-2,5\r\n,2,Saw,1,5\r\n";
    let faults = [
        "in, line 3, column 4 \"duration\": job A: \"x\" is not a time",
        "line 4, column 2 \"step\": job A has a duplicate step 1, here and on line 3",
        "line 4, column 5 \"due\": job A has two due dates: \"9\" here and \"8\" on line 3",
        "line 5, column 3 \"machine\": job B: the machine is missing",
        "line 5, column 4 \"duration\": job B: the duration is negative",
        "line 6, column 1 \"job\": the job is missing",
    ];
    refuses(text, &[], &faults);
    let many = format!("job,machine,duration\n{}", "A,Saw,x\n".repeat(50));
    refuses(&many, &[], &["line 21,", "and 30 more faults"]);
}

#[test]
fn no_row_is_lost_or_shifted() {
    let head = "job,machine,duration,note\n";
    refuses(format!("{head}A,Saw,1,\"12 inch\nB,Saw,2,\nC,Saw,3,\n"), &[], &["line 2", "quote"]);
    refuses(format!("{head}A,Saw,1,5,\nB,Saw,2,\n"), &[], &["line 2", "5 cells under 4"]);
    refuses(format!("{head}A,Saw,1,\nsee Bob\n"), &[], &["see Bob", "line 3"]);
    refuses(format!("{head}1.23E+11,Saw,1,\n"), &[], &["rounded"]);
    refuses(format!("{head}A,#N/A,1,\n"), &[], &["formula"]);
    refuses(head, &[], &["no rows"]);
    reads(
        format!("{head}Total,Saw,1,\"two\nlines\"\n#7,Saw,2,\n"),
        &[],
        &["Total Saw:1", "#7 Saw:2"],
    );
}

#[test]
fn a_priority_needs_a_direction_unless_it_is_a_word() {
    let text = "job,machine,duration,priority\nA,Saw,1,1\nB,Saw,1,3\n";
    refuses(text, &[], &["line 2", "--priority low-first", "--priority high-first"]);
    reads(text, &["--priority=low-first"], &["A Saw:1 weight 3", "B Saw:1"]);
    reads(text, &["--priority=high-first"], &["A Saw:1", "B Saw:1 weight 3"]);
    reads(text, &["--column=ignore=priority"], &["A Saw:1", "B Saw:1"]);
    reads(
        text.replace("1,1", "1,High").replace("1,3", "1,low"),
        &[],
        &["A Saw:1 weight 4", "B Saw:1"],
    );
}

#[test]
fn piece_times_are_multiplied_and_setups_are_not() {
    let text = "Order,Machine,Qty,Setup (h),Run (h/pc)\nA,Saw,10,0.5,0.25\n";
    assert_eq!(routings(&imported(text, &[]).shop), ["A.1 Saw:0.5+2.5"]);
    reads(text.replace("0.5", "0"), &[], &["A Saw:2.5 quantity 10"]);
    notes("job,machine,duration,qty\nA,Saw,2,10\n", &[], "for the whole quantity");
}

#[test]
fn a_step_on_several_machines_at_once_is_refused() {
    refuses("job,machine,duration\nA,M1+M2,1", &[], &["several machines at once"]);
}

#[test]
fn doubtful_things_that_can_be_read_are_remarked_on() {
    let head = "job,machine,duration,Wanted,Status\n";
    notes(format!("{head}A,Mill,1\nB,Mill,1\nA,Saw,1\n"), &[], "--column step=");
    notes("order,part,machine,hours\nS,Pin,Saw,1\nS,Cog,Mill,1", &[], "several parts");
    warns(format!("{head}A,Saw 1,1\nB,Saw1,1\nC,Saw1,1\n"), &[], &["line 3", "look alike"]);
    notes("job,machine,duration,due\nA,Saw,1,46392\n", &[], "--start");
}

#[test]
fn no_escape_sequence_reaches_a_message() {
    let error =
        attempt("job,machine,duration\nA\x1b[2J,Saw,\x1b[31m\nB,Saw,\x1b", &[]).unwrap_err();
    assert!(!error.to_string().contains('\x1b'));
    assert!(
        !imported("job,machine,duration,\x1b[2J\nA,Saw,1,x", &[]).notes.concat().contains('\x1b')
    );
}

#[test]
fn a_placeholder_is_not_a_machine() {
    for machine in ["n/a", "None", "TBD", "?"] {
        let table = format!("job,machine,duration\nA,Saw,1\nB,{machine},2");
        refuses(table, &[], &["line 3", &format!("\"{machine}\" is not a machine")]);
    }
}

#[test]
fn a_flag_for_another_format_is_remarked_on() {
    let table = "job,machine,duration\nA,Saw,1";
    notes(table, &["--instance=ft06"], "--instance was not needed");
    notes(table, &["--sheet=Orders"], "--sheet was not needed");
}
