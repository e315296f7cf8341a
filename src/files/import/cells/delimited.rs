//! Text in which commas, semicolons, tabs, bars or spaces part the cells.

use std::collections::HashMap;

use csv::{Reader, ReaderBuilder, StringRecord};

use super::sheet::{CellType, Sheet};
use crate::files::import::error::ImportError;
use crate::files::import::header::known_headers;
use crate::files::import::source::Source;

/// In a tie the last wins: a comma may well be a decimal mark.
const SEPARATORS: [u8; 4] = *b",|;\t";
/// How much of the text is examined to choose the separator. Both are judgements.
const SAMPLE_ROWS: usize = 100;
const SAMPLE_BYTES: usize = 1 << 16;
/// Job, machine and duration: with fewer known headers, a line parted by spaces may be prose.
const FEWEST_SPACED_HEADERS: usize = 3;

pub fn of_text(source: Source, text: &str) -> Result<Sheet, ImportError> {
    let opening = text.trim_start().get(..5).unwrap_or_default().to_lowercase();
    if ["<html", "<?xml", "<!doc", "<tabl"].contains(&&*opening) {
        return Err(source
            .fault("this is HTML or XML; open it in a spreadsheet and save it as XLSX or CSV"));
    }
    let separator = declared(text).or_else(|| likeliest(text));
    let mut sheet = Sheet::new(source);
    sheet.separator = separator.or(Some(b' '));
    match separator {
        Some(separator) => split(text, separator, &mut sheet)?,
        None => split_at_spaces(text, &mut sheet)?,
    }
    Ok(sheet)
}

/// Excel's `sep=;` line.
fn declared(text: &str) -> Option<u8> {
    match text.lines().next()?.trim_matches('"').as_bytes() {
        [b's', b'e', b'p', b'=', separator] => Some(*separator),
        _ => None,
    }
}

/// What speaks for a separator. Known headers count first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Evidence {
    known_headers: usize,
    rows_of_one_width: usize,
}

/// `None` if the separator parts no line.
fn evidence_for(separator: u8, sample: &str) -> Option<Evidence> {
    let mut headers = 0;
    let mut rows_by_width = HashMap::new();
    for record in reader(sample, separator).into_records().flatten().take(SAMPLE_ROWS) {
        if record.len() > 1 {
            headers = headers.max(known_headers(record.iter()));
            *rows_by_width.entry(record.len()).or_insert(0) += 1;
        }
    }
    Some(Evidence { known_headers: headers, rows_of_one_width: rows_by_width.into_values().max()? })
}

/// The separator with the best evidence, or `None` for spaces.
fn likeliest(text: &str) -> Option<u8> {
    let sample = &text[..text.floor_char_boundary(SAMPLE_BYTES)];
    let with_evidence = |separator| Some((separator, evidence_for(separator, sample)?));
    let candidates = SEPARATORS.into_iter().filter_map(with_evidence);
    let (separator, evidence) = candidates.max_by_key(|&(_, evidence)| evidence)?;
    let is_header = |line: &str| known_headers(line.split_whitespace()) >= FEWEST_SPACED_HEADERS;
    if evidence.known_headers < 2 && sample.lines().take(SAMPLE_ROWS).any(is_header) {
        return None;
    }
    Some(separator)
}

fn reader(text: &str, separator: u8) -> Reader<&[u8]> {
    let mut builder = ReaderBuilder::new();
    builder.delimiter(separator).has_headers(false).flexible(true).from_reader(text.as_bytes())
}

fn split(text: &str, separator: u8, sheet: &mut Sheet) -> Result<(), ImportError> {
    let mut reader = reader(text, separator);
    let mut record = StringRecord::new();
    let mut line = 1;
    let mut read = 0;
    let mut widest = 0;
    let newline = |byte: &&u8| **byte == b'\n';
    while reader.read_record(&mut record).map_err(|e| ImportError::new(sheet.place_of(line), e))? {
        let raw = &text.as_bytes()[read..reader.position().byte() as usize];
        // The reader skips empty lines, and a record may span several.
        let number = line + raw.iter().take_while(newline).count();
        line += raw.iter().filter(newline).count();
        read += raw.len();
        widest = widest.max(record.len());
        for (column, field) in record.iter().enumerate() {
            if swallows_rows(field, separator, widest) {
                let why = "a quote is not closed, so the rows after it run into one cell";
                return Err(ImportError::new(sheet.place_of(number), why));
            }
            sheet.push(number, column, unwrapped(field), CellType::Text)?;
        }
        sheet.set_width(number, record.len());
    }
    Ok(())
}

/// A cell may hold line breaks, but not a line with as many separators as a row has.
fn swallows_rows(field: &str, separator: u8, width: usize) -> bool {
    let is_row = |line: &str| line.bytes().filter(|&b| b == separator).count() + 1 >= width.max(3);
    field.lines().skip(1).any(is_row)
}

/// Drops quotes that follow a space, and the marks that keep Excel from interpreting a cell.
fn unwrapped(field: &str) -> &str {
    // ` "text"`, or `="007"`.
    let after_mark = field.strip_prefix(' ').map(str::trim).or(field.strip_prefix('='));
    if let Some(text) = after_mark.and_then(|it| it.strip_prefix('"')?.strip_suffix('"')) {
        return text;
    }
    // `'=A1`, which is not to be taken for a formula.
    match field.strip_prefix('\'') {
        Some(text) if text.starts_with(['=', '+', '-', '@', '\'']) => text,
        _ => field,
    }
}

/// Columns that are lined up are parted by two spaces or more, so their names may hold one.
fn split_at_spaces(text: &str, sheet: &mut Sheet) -> Result<(), ImportError> {
    fn cells<'a>(line: &'a str, gap: &'a str) -> impl Iterator<Item = &'a str> {
        line.split(gap).filter(|cell| !cell.trim().is_empty())
    }
    let is_header = |line| known_headers(cells(line, "  ")) >= FEWEST_SPACED_HEADERS;
    let is_lined_up = text.lines().take(SAMPLE_ROWS).any(is_header);
    let gap = if is_lined_up { "  " } else { " " };
    for (number, line) in (1..).zip(text.lines()) {
        for (column, cell) in cells(line, gap).enumerate() {
            sheet.push(number, column, cell, CellType::Text)?;
        }
    }
    Ok(())
}
