//! Every column is read, carried or in doubt, and each flag that is offered is right.

use rust_xlsxwriter::{ExcelDateTime, Format, Workbook};

use super::workbooks::workbook;
use super::*;
use crate::files::import::{Role, Taken};
use crate::shop::{Details, JobId, OpId};

fn with_column(header: &str, cells: [&str; 3]) -> String {
    let [a, b, c] = cells;
    format!("Job,Machine,Hours,{header}\nA,Saw,4,{a}\nA,Mill,5,{b}\nB,Saw,6,{c}")
}

fn texts(details: &Details) -> Vec<String> {
    details.iter().map(|(header, text)| format!("{header}={text}")).collect()
}

#[test]
fn what_could_change_the_plan_is_in_doubt_with_a_flag_that_reads_it() {
    for (header, cells, flag) in [
        ("Wanted", ["5.1.2027", "5.1.2027", "25.1.2027"], "--column due=Wanted"),
        ("Prep", ["1", "0.5", "1"], "--column setup=Prep"),
        ("Zzz", ["1", "0.5", "1"], "--column setup=Zzz"),
        ("Phase", ["Done", "Open", "Open"], "--column status=Phase"),
        ("Or on", ["Mill", "", "Mill"], "--column alternative=\"Or on\""),
        ("After", ["", "", "A"], "--column needs=After"),
        ("Class", ["Rush", "Rush", "Normal"], "--column priority=Class"),
        ("Tardiness cost", ["2", "2", "5"], "--column weight=\"Tardiness cost\""),
        ("Peso", ["2", "2", "5"], "--column weight=Peso"),
        ("S", ["C", "O", "O"], "--column status=S"),
        ("Amount", ["10", "10", "20"], "--column quantity=Amount"),
        ("Espera (h)", ["1", "0", "2"], "--column wait=\"Espera (h)\""),
    ] {
        let text = with_column(header, cells);
        warns(&text, &START, &[&format!("column 4 \"{header}\""), flag]);
        let first = imported(&text, &START);
        assert_eq!(first.columns[3].taken, Taken::InDoubt);
        let warning = &first.warnings[0];
        for (place, choice) in warning.choices.iter().enumerate() {
            let mut settled = options(&START);
            settled.accept(choice.answer.clone());
            let again = read(Path::new("in"), text.as_bytes(), &settled).unwrap();
            assert!(again.columns[3].taken != Taken::InDoubt, "{}", choice.answer);
            assert_eq!(
                again.shop == first.shop,
                warning.as_read == Some(place),
                "{}",
                choice.answer
            );
        }
    }
}

#[test]
fn what_could_not_is_a_detail() {
    for (header, cells) in [
        ("Customer", ["Borg", "Borg", "Acme"]),
        ("Customer PO", ["4711", "4711", "4712"]),
        ("Unit cost", ["1.5", "2", "3"]),
        ("State", ["CA", "CA", "TX"]),
        ("Scrap qty", ["0", "0", "0"]),
        ("Department", ["Cutting", "Milling", "Cutting"]),
        ("Load (min)", ["240", "300", "360"]),
        ("detail: Due", ["1", "2", "3"]),
        ("Crew size", ["1", "1", "1"]),
        ("Efficiency", ["100%", "100%", "100%"]),
        ("Active", ["Y", "Y", "Y"]),
        ("Peso (kg)", ["2.5", "2.5", "7"]),
        ("Cost/hr", ["80", "95", "80"]),
        ("N° client", ["17", "17", "23"]),
        ("Beleg", ["4500017", "4500017", "4500023"]),
    ] {
        let imported = imported(with_column(header, cells), &[]);
        assert_eq!(imported.warnings, [], "{header}");
        assert_eq!(imported.columns[3].taken, Taken::Role(Role::Detail), "{header}");
    }
}

#[test]
fn no_flag_is_offered_that_would_count_work_twice() {
    for header in ["Labor hours", "Total load", "Xyz"] {
        let warning = warnings(with_column(header, ["4.4", "5.5", "7"]), &[]).concat();
        assert!(warning.contains("--column detail="), "{warning}");
        assert!(!warning.contains("setup=") && !warning.contains("wait="), "{warning}");
    }
}

#[test]
fn what_no_role_can_read_is_in_doubt_with_no_flag_but_to_go_without() {
    for (header, cells) in [
        ("Delivery week", ["2027-W03", "2027-W03", "2027-W04"]),
        ("Qty made", ["2 pcs", "0 pcs", "1 pc"]),
        ("Crew size", ["1", "2", "1"]),
        ("Op type", ["Inside", "Outside", "Inside"]),
        ("Inside_Oper", ["True", "False", "True"]),
        ("Material ETA", ["1/6", "1/6", "1/7"]),
        ("Efficiency %", ["80", "80", "90"]),
        ("Send-Ahead Quantity", ["2", "0", "3"]),
        ("Rem. setup hrs", ["0", "0.5", "1"]),
    ] {
        let warnings = imported(with_column(header, cells), &START).warnings;
        let choices: Vec<_> = warnings.iter().map(|warning| warning.choices.len()).collect();
        assert_eq!(choices, [1], "{header}: {warnings:?}");
    }
}

#[test]
fn a_header_that_only_looks_harmless_is_in_doubt() {
    for header in ["Projected hours", "Piezas por turno", "Customer lead days", "Ore al giorno"] {
        warns(with_column(header, ["2", "3", "1"]), &START, &[header]);
    }
}

#[test]
fn a_mark_or_a_word_that_stops_work_is_in_doubt() {
    let active = with_column("Active", ["Y", "N", "Y"]);
    warns(&active, &[], &["--column status=Active"]);
    let flags = ["--column=status=Active", "--word=Y=open", "--word=N=cancelled"];
    plans(&active, &flags, &["A.1 Saw:0+4", "B.1 Saw:0+6"]);
    warns(with_column("Material", ["Short", "Short", "In stock"]), &[], &["statuses"]);
    assert_eq!(started(&imported(with_column("Started", ["Y", "N", "N"]), &[]).shop), ["A.1 Saw"]);
}

#[test]
fn a_machine_that_is_not_chosen_yet_is_offered_its_work_centre() {
    let text = "Job,Work Center,Machine,Hours\nA,Mills,,1\nB,Mills,VF2,2";
    refuses(text, &[], &["line 2", "add --column machine=\"Work Center\""]);
    reads(text, &["--column=machine=Work Center"], &["A Mills:1", "B Mills:2"]);
}

#[test]
fn priorities_are_words_in_any_language_or_marks() {
    for (header, cells) in [
        ("Priorité", ["Urgente", "Urgente", "Normale"]),
        ("Prioriteit", ["Spoed", "Spoed", "Normaal"]),
        ("Hot job", ["Y", "Y", "N"]),
        ("Rush", ["1", "1", "0"]),
    ] {
        let text = with_column(header, cells);
        reads(&text, &[], &["A Saw:4 Mill:5 weight 8", "B Saw:6 weight 2"]);
        assert_eq!(warnings(&text, &[]), [""; 0]);
    }
}

#[test]
fn details_belong_to_the_job_or_to_the_step() {
    let text = "Order,Part,Customer,Oper./Act.,Opr. short text,Work center,Duration
7,Pin,Borg,0020,Finish,Grind,4\n7,Pin,Borg,0010,Rough,Turn,1";
    let shop = imported(text, &[]).shop;
    assert_eq!(texts(&shop.job(JobId::new(0)).details), ["Part=Pin", "Customer=Borg"]);
    let first = shop.op(OpId::new(0));
    assert_eq!(texts(&first.details), ["Oper./Act.=0010", "Opr. short text=Rough"]);
    assert_eq!(first.number.as_deref(), Some("0010"));
    let plain = imported("job,step,machine,duration\nA,1,Saw,1\nA,2,Mill,1", &[]).shop;
    assert!(plain.ops().iter().all(|op| op.number.is_none() && op.details.is_empty()));
}

#[test]
fn an_unread_sheet_of_figures_is_in_doubt_and_one_of_words_is_not() {
    let steps = ("Steps", "Job,Machine,Hours\nA,Saw,1");
    let stops = workbook(&[steps, ("Stops", "What,When\nService,2027-01-05")]);
    warns(&stops, &[], &["sheet \"Stops\"", "dates", "--skip-sheet Stops"]);
    plans(&stops, &["--skip-sheet=stops"], &["A.1 Saw:0+1"]);
    plans(workbook(&[steps, ("Read me", "Ask,Who\nanything,Pat")]), &[], &["A.1 Saw:0+1"]);
}

#[test]
fn a_header_that_two_sheets_have_is_named_with_its_sheet() {
    let steps = ("Steps", "Job,Machine,Hours,Extra\nA,Saw,4,1\nA,Saw,3,1.5");
    let file = workbook(&[steps, ("Machines", "Machine,Extra\nSaw,spare")]);
    warns(&file, &[], &["--column setup='Steps!Extra'"]);
    plans(&file, &["--column=setup=Steps!Extra"], &["A.1 Saw:1+4", "A.2 Saw:1.5+3"]);
}

#[test]
fn only_columns_whose_cells_fit_are_offered_for_a_missing_role() {
    let text = "job_code,task_name,task_time_hours,spare_hours\n21,cut,2,1\n21,sew,3,2\n22,sew,1,1";
    let error = attempt(text, &[]).unwrap_err().to_string();
    assert!(error.ends_with("add --column machine=task_name"), "{error}");
}

#[test]
fn a_column_for_each_machine_is_a_route_or_a_choice() {
    let text = ",Machine 1,Machine 2\nJob 1,3,2\nJob 2,1,";
    refuses(text, &[], &["--machine-columns route", "--machine-columns choice"]);
    let route = ["Job 1.1 Machine 1:0+3", "Job 1.2 Machine 2:0+2", "Job 2.1 Machine 1:0+1"];
    plans(text, &["--machine-columns=route"], &route);
    let choice = ["Job 1.1 Machine 1:0+3 Machine 2:0+2", "Job 2.1 Machine 1:0+1"];
    plans(text, &["--machine-columns=choice"], &choice);
}

#[test]
fn an_operation_that_is_repeated_for_its_materials_counts_once_on_request() {
    let once = ["A.1 Saw:0+2", "A.2 Mill:0+5"];
    for rows in [
        "A,Saw,2,Bar\nA,Saw,2,Bush\nA,Mill,5,Bar\nA,Mill,5,Bush",
        "A,Saw,2,Bar\nA,Mill,5,Bar\nA,Saw,2,Bush\nA,Mill,5,Bush",
    ] {
        let text = format!("Job,Machine,Hours,Material\n{rows}");
        warns(&text, &[], &["2 rows in all", "--repeated-rows once"]);
        plans(&text, &["--repeated-rows=once"], &once);
        assert_eq!(imported(&text, &["--repeated-rows=each"]).shop.ops().len(), 4);
    }
    let numbered = "Job,Op,Machine,Hours,Material\nA,10,Saw,2,Bar\nA,10,Saw,2,Bush\nA,20,Mill,5,";
    refuses(numbered, &[], &["duplicate step 10", "--repeated-rows once"]);
    plans(numbered, &["--repeated-rows=once"], &once);
    assert_eq!(warnings("Job,Machine,Hours\nA,Saw,2\nA,Mill,5\nA,Saw,2", &[]), [""; 0]);
}

#[test]
fn two_due_dates_are_refused_with_the_flag_that_settles_them() {
    let text = with_column("Due", ["20", "9", "7"]);
    refuses(&text, &[], &["job A has two due dates", "--due-dates earliest", "--due-dates latest"]);
    reads(&text, &["--due-dates=earliest"], &["A Saw:4 Mill:5 due 9", "B Saw:6 due 7"]);
    reads(&text, &["--due-dates=latest"], &["A Saw:4 Mill:5 due 20", "B Saw:6 due 7"]);
}

#[test]
fn a_start_date_is_a_release_unless_it_is_another_plans() {
    let release = |text: &str| imported(text, &START).shop.job(JobId::new(1)).release;
    let own = with_column("start_date", ["2027-01-04", "2027-01-04", "2027-01-06"]);
    assert_eq!(release(&own), Time::units(40));
    let by_step = with_column("Start date", ["2027-01-04", "2027-01-05", "2027-01-06"]);
    assert_eq!(release(&by_step), Time::ZERO);
    warns(&by_step, &START, &["dates"]);
    warns(&own, &[], &["--column release=start_date"]);
}

#[test]
fn a_legend_beside_or_under_the_table_is_left_out_with_a_warning() {
    let beside = "Job,Machine,Hours,,,\nA,M1,2,,Code,Meaning\n,,,,M1,Saw\nB,M1,1,,,";
    let headed = "Job,Machine,Hours,,Machine,Name\nA,M1,2,,M1,Saw\nB,M1,1,,,";
    let under = "Job,Machine,Hours\nA,M1,2\nB,M1,1\n,,\nLegend,,\nM1,Band saw,";
    for text in [beside, headed, under] {
        for file in [text.into(), workbook(&[("Steps", text)])] {
            reads(&file, &[], &["A M1:2", "B M1:1"]);
            assert_eq!(warnings(&file, &[]).len(), 1, "{text}");
        }
    }
    reads("Job,Machine,Hours,,Due\nA,M1,2,,5\nB,M1,1,,", &[], &["A M1:2 due 5", "B M1:1"]);
}

#[test]
fn a_few_faulty_jobs_can_be_left_out() {
    let text = "Job,Machine,Hours\nA,Saw,1\nB,Saw,1\nB,Mill,tbd\nC,Saw,2";
    refuses(text, &[], &["line 4", "--faulty-jobs skip (plan without 1 job)"]);
    reads(text, &["--faulty-jobs=skip"], &["A Saw:1", "C Saw:2"]);
    warns(text, &["--faulty-jobs=skip"], &["line 4", "job B", "left out"]);
}

/// A workbook of one operation, with one more column that `write` fills.
fn with_cell(header: &str, write: impl FnOnce(&mut rust_xlsxwriter::Worksheet)) -> Vec<u8> {
    let mut workbook = Workbook::new();
    let sheet = workbook.add_worksheet();
    sheet.write_row(0, 0, ["job", "machine", "duration", header]).unwrap();
    sheet.write_row(1, 0, ["A", "Saw", "30"]).unwrap();
    write(sheet);
    workbook.save_to_buffer().unwrap()
}

#[test]
fn the_last_instant_of_a_day_is_not_the_next_day() {
    let file = with_cell("due", |sheet| {
        let at = ExcelDateTime::parse_from_str("2027-01-04 23:59:59.997").unwrap();
        let dated = Format::new().set_num_format("yyyy-mm-dd hh:mm");
        sheet.write_with_format(1, 3, at, &dated).unwrap();
    });
    assert_eq!(imported(file, &START).shop.job(JobId::new(0)).due, Some(Time::units(16)));
}

#[test]
fn formulas_that_were_never_worked_out_do_not_pass_for_values() {
    let zero = with_cell("release", |sheet| _ = sheet.write_formula(1, 3, "=1+2").unwrap());
    warns(zero, &[], &["every formula has the value 0"]);
    let bare = std::fs::read(sample("formula-release.xlsx")).unwrap();
    refuses(bare, &[], &["\"=D2-6\" in E2 has no stored value", "save it"]);
}

#[test]
fn a_workbook_may_count_its_days_from_1904() {
    let shop = imported(std::fs::read(sample("serial-1904.xlsx")).unwrap(), &START).shop;
    assert!(shop.jobs().iter().all(|job| job.due == Some(Time::nearest(32.5))));
}

#[test]
fn lekins_machines_may_be_in_a_file_of_another_name() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, text: &str| std::fs::write(folder.path().join(name), text).unwrap();
    write("plant.mch", "Flexible:\nWorkcenter: Mills\nMachine: A\nMachine: B\n");
    write("other.mch", "Ordinary:\nWorkcenter: Saws\n");
    let path = folder.path().join("jobs.job");
    let jobs = b"Shop: Job\nJob: Cog\n  Oper: Mills;4;A\n";
    let mut settled = options(&[]);
    let warning = read(&path, jobs, &settled).unwrap().warnings.remove(0);
    let [choice] = &warning.choices[..] else { panic!("{warning}") };
    settled.accept(choice.answer.clone());
    assert_eq!(read(&path, jobs, &settled).unwrap().shop.machines().len(), 2);
}
