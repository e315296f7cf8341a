//! Workbooks of several sheets.

use std::io::{Cursor, Write};

use rust_xlsxwriter::{ExcelDateTime, Format, Workbook};

use super::*;
use crate::shop::MachineId;

/// Each sheet is a name and rows of cells between commas. A name in brackets is hidden.
pub fn workbook(sheets: &[(&str, &str)]) -> Vec<u8> {
    let mut workbook = Workbook::new();
    for (name, rows) in sheets {
        let sheet = workbook.add_worksheet().set_name(*name).unwrap();
        sheet.set_hidden(name.starts_with('('));
        for (row, line) in (0..).zip(rows.lines()) {
            for (column, text) in (0..).zip(line.split(',')) {
                let dated = Format::new().set_num_format("dd/mm/yyyy hh:mm");
                match (text.parse::<f64>(), ExcelDateTime::parse_from_str(text)) {
                    (Ok(number), _) => sheet.write(row, column, number),
                    // That parser drops a `PM`.
                    (_, Ok(at)) if !text.ends_with('M') => {
                        sheet.write_with_format(row, column, at, &dated)
                    }
                    _ => sheet.write(row, column, text),
                }
                .unwrap();
            }
        }
    }
    workbook.save_to_buffer().unwrap()
}

const ROUTINGS: (&str, &str) =
    ("Routings", "Part,Step,Machine,Hours\nPin,1,Saw,1.125\nCog,1,Mill,2");

#[test]
fn orders_are_joined_to_routings_with_hours_and_holidays() {
    let bytes = workbook(&[
        ("Read me", "Ask Bob"),
        ("Orders", "Order,Part,Due\nA,pin,2027-01-05\nB,Pin,2027-01-05 16:30"),
        ROUTINGS,
        ("Machines", "Machine,Shifts\nSaw,mon-fri 06:00-22:00"),
        ("Holidays", "Date,Name\n2027-01-06,Epiphany"),
        ("(old)", "Order,Part,Due\nA,Cog,1"),
    ]);
    reads(
        &bytes,
        &START,
        &["A Saw:1.125 due 2027-01-06 00:00", "B Saw:1.125 due 2027-01-05 16:30"],
    );
    let shop = imported(&bytes, &START).shop;
    assert_eq!(
        (shop.holidays().len(), shop.machine(MachineId::new(0)).shifts.is_some()),
        (1, true)
    );
    for note in ["sheet Read me", "hidden sheet (old)", "No order needs the part Cog"] {
        notes(&bytes, &START, note);
    }
}

#[test]
fn a_fault_names_sheet_row_and_column() {
    let bytes = workbook(&[("Orders", "Week 1\nOrder,Part\nA,Pun\nB,Pin\nB,Cog"), ROUTINGS]);
    let missing = "sheet \"Orders\", row 3, column B \"Part\": job A: there is no routing for Pun";
    refuses(bytes, &[], &[missing, "job B is also on row 4"]);
}

#[test]
fn jobs_and_their_operations_must_find_each_other() {
    let tasks = ("Tasks", "Job,Machine,Time\nA,1,2\nB,2,2");
    let bytes =
        workbook(&[("Jobs", "Job,Due\nA,5\nC,6"), tasks, ("Machines", "Machine,Name\n1,Saw")]);
    refuses(bytes, &[], &["job C has no operations", "job B is not in", "machine \"2\" is not in"]);
}

#[test]
fn two_sheets_of_operations_are_a_question() {
    let sheet =
        |name, job| (name, ["job,machine,duration\nA,Saw,1", "job,machine,duration\nB,Saw,1"][job]);
    let bytes = workbook(&[sheet("Week 1", 0), sheet("Week 2", 1)]);
    refuses(&bytes, &[], &["--sheet \"Week 1\"", "--sheet \"Week 2\""]);
    reads(&bytes, &["--sheet=week 2"], &["B Saw:1"]);
    refuses(&bytes, &["--sheet=Week 3"], &["no sheet", "Week 1 and Week 2"]);
}

#[test]
fn matrices_can_lack_labels_or_have_times_by_machine() {
    let matrices = |machines, times| workbook(&[("Machines", machines), ("Times", times)]);
    reads(matrices("1,2\n2,1", "5,6\n7,8"), &[], &["1 1:5 2:6", "2 2:7 1:8"]);
    reads(matrices("Job,Op 1,Op 2\nA,Mill,Saw", "Job,Saw,Mill\nA,1,2"), &[], &["A Mill:2 Saw:1"]);
    let shuffled = matrices("O2,O1,Note,Job,Due\nMill,Saw,x,A,9", "Job,T1,T2\nA,1,2");
    reads(shuffled, &[], &["A Saw:1 Mill:2 due 9"]);
    refuses(matrices("Job,Saw,Mill\nA,2,1", "Job,Saw,Mill\nA,1,2"), &[], &["numbered steps"]);
    refuses(
        matrices("Job,O1,O2\nA,Saw", "Job,O1,O2\nA,1,2"),
        &[],
        &["row 2, column C", "no machine"],
    );
    refuses(matrices("Job,O1,O2\nA,Saw,Mill", "Job,O1,O2\nA,1"), &[], &["duration is missing"]);
}

#[test]
fn changeovers_without_families_are_refused() {
    let tasks = ("Tasks", "Job,Machine,Time\nA,Saw,2");
    refuses(
        workbook(&[tasks, ("Setup times", ",X,Y\nX,0,2\nY,1,0")]),
        &[],
        &["--column family=HEADER"],
    );
}

#[test]
fn a_workbook_that_unpacks_to_too_much_is_refused() {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    zip.start_file("xl/workbook.xml", zip::write::SimpleFileOptions::default()).unwrap();
    zip.write_all(&[b' '; 100]).unwrap();
    let mut bytes = zip.finish().unwrap().into_inner();
    // The size that the archive's directory declares for it.
    let entry = bytes.windows(4).position(|mark| mark == b"PK\x01\x02").unwrap();
    bytes[entry + 24..][..4].copy_from_slice(&(300u32 << 20).to_le_bytes());
    refuses(&bytes, &[], &["256 MB"]);
    refuses(&bytes[..40], &[], &["damaged"]);
}

#[test]
fn an_xls_with_a_cell_in_its_far_corner_is_refused_before_it_is_laid_out() {
    let mut bytes = std::fs::read(sample("dated.xls")).unwrap();
    // A text cell's record, which goes on with its row and column.
    let cell = bytes.windows(4).rposition(|mark| mark == b"\xFD\x00\x0A\x00").unwrap();
    bytes[cell + 4..][..4].copy_from_slice(&[0xFF, 0xFF, 0xFF, 0]);
    refuses(&bytes, &START, &["at most 10000000 cells"]);
}

fn archive(parts: &[(&str, &[u8])]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in parts {
        zip.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(bytes).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

#[test]
fn an_ods_that_would_fill_the_memory_is_refused_before_it_is_laid_out() {
    let cell = |times: u32, text: &str| {
        let kind = if text.is_empty() { "" } else { r#"office:value-type="string""# };
        format!(
            r#"<table:table-cell table:number-columns-repeated="{times}" {kind}>{text}</table:table-cell>"#
        )
    };
    let row = |times: u32, cells: &str| {
        format!(
            r#"<table:table-row table:number-rows-repeated="{times}">{cells}</table:table-row>"#
        )
    };
    let ods = |rows: &str| {
        archive(&[("content.xml", format!("<table:table>{rows}</table:table>").as_bytes())])
    };
    let too_many = ["an ODS workbook has at most 10000000 cells"];

    let far_right = cell(9000, "") + &cell(1, "x");
    let corners = row(1, &cell(1, "job")) + &row(9000, &cell(1, "")) + &row(1, &far_right);
    refuses(ods(&corners), &[], &too_many);
    refuses(ods(&row(1, &(cell(16_000, "") + &cell(1, ""))).repeat(700)), &[], &too_many);
    refuses(ods(&row(1000, &cell(1000, &"x".repeat(300)))), &[], &["256 MB"]);

    // Spreadsheets end a sheet with empty rows and cells to its very edge.
    let padded = row(1, &(cell(1, "job") + &cell(16_383, ""))) + &row(1_048_575, &cell(16_384, ""));
    refuses(ods(&padded), &[], &["damaged"]);
}

#[test]
fn an_xlsb_with_a_cell_in_its_far_corner_is_read_cell_by_cell() {
    let record = |kind: u8, body: &[u8]| {
        let kind: &[u8] = if kind < 0x80 { &[kind] } else { &[kind, 1] };
        [kind, &[body.len() as u8], body].concat()
    };
    let text = |text: &str| {
        let letters = text.encode_utf16().flat_map(u16::to_le_bytes);
        Vec::from_iter((text.len() as u32).to_le_bytes().into_iter().chain(letters))
    };
    let row = |number: u32, first_column: u32, texts: &[&str]| {
        let cells = texts.iter().zip(first_column..).flat_map(|(it, column)| {
            record(0x06, &[&column.to_le_bytes()[..], &[0; 4], &text(it)].concat())
        });
        Vec::from_iter(record(0x00, &number.to_le_bytes()).into_iter().chain(cells))
    };
    let xlsb = |last_row: Vec<u8>| {
        let listed = record(0x9C, &[vec![0; 8], text("r"), text("Orders")].concat());
        let book = [listed, record(0x90, &[]), record(0x84, &[])].concat();
        let head = [record(0x94, &[0; 16]), record(0x91, &[])].concat();
        let rows = [row(0, 0, &["job", "machine", "duration"]), row(1, 0, &["A", "Saw", "2"])];
        let sheet = [head, rows.concat(), last_row, record(0x92, &[])].concat();
        archive(&[
            ("xl/_rels/workbook.bin.rels", br#"<Relationship Id="r" Target="worksheets/1.bin"/>"#),
            ("xl/workbook.bin", &book),
            ("xl/worksheets/1.bin", &sheet),
        ])
    };
    refuses(xlsb(row(1_000_000, 0, &["B", "Saw", "soon"])), &[], &["row 1000001", "soon"]);
    refuses(xlsb(row(1_000_000, 16_384, &["x"])), &[], &["at most 16384 columns"]);
}
