//! XLSX, XLS and ODS. Each cell becomes the text that a table would have for it.

use std::fmt::Display;
use std::io::{self, BufReader, Cursor, Read};

use calamine::{
    Data, ExcelDateTime, Reader, SheetType, SheetVisible, Sheets, Xls, XlsError, XlsOptions,
};

use super::ods;
use super::sheet::{CellType, Sheet};
use crate::files::import::error::ImportError;
use crate::files::import::report::Report;
use crate::files::import::source::{MAX_BYTES, Source};
use crate::files::import::text;
use crate::files::import::warning::Warning;
use crate::words::named;

const ZIP: &[u8] = b"PK\x03\x04";
const COMPOUND_FILE: &[u8] = b"\xD0\xCF\x11\xE0";
/// A cell formatted as a time that holds fewer days than this is a length, not a date.
/// A judgement: as a date it would be before 1903.
const FIRST_DATE: f64 = 1000.0;
/// XLS and ODS are read whole, with room for every empty cell between a sheet's first and last.
/// A judgement of what fits in memory.
const MOST_LAID_OUT: usize = 10_000_000;

type Workbook<'a> = Sheets<Cursor<&'a [u8]>>;

pub fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(ZIP) || bytes.starts_with(COMPOUND_FILE)
}

/// The sheets that `--sheet` names or else the visible ones, without those that are empty.
pub fn of_workbook(
    source: Source,
    bytes: &[u8],
    report: &mut Report,
) -> Result<Vec<Sheet>, ImportError> {
    check_size(source, bytes)?;
    let mut workbook = open(source, bytes)?;
    let mut sheets = Vec::new();
    for name in chosen(source, &workbook, report)? {
        if source.options.skipped_sheets.iter().any(|skipped| same(skipped, &name)) {
            report.note(format!("Left out the sheet {name}."));
            continue;
        }
        let mut sheet = Sheet::new(source);
        sheet.name = Some(name.clone());
        sheet.is_from_1904 = is_from_1904(&workbook);
        let formulas = fill(&mut sheet, &mut workbook, &name)?;
        if formulas.are_all_zero() {
            let why = "every formula has the value 0, as when a script wrote it; \
                       recalculate the workbook in a spreadsheet and save it";
            report.warn(Warning::new(sheet.place(), why));
        }
        if sheet.rows().len() > 0 {
            sheets.push(sheet);
        }
    }
    if sheets.is_empty() { Err(source.fault("the workbook is empty")) } else { Ok(sheets) }
}

fn open<'a>(source: Source, bytes: &'a [u8]) -> Result<Workbook<'a>, ImportError> {
    let bytes = Cursor::new(bytes);
    if !bytes.get_ref().starts_with(COMPOUND_FILE) {
        return calamine::open_workbook_auto_from_rs(bytes).map_err(|_| unreadable(source));
    }
    let mut options = XlsOptions::default();
    options.max_cells = MOST_LAID_OUT;
    Xls::new_with_options(bytes, options).map(Sheets::Xls).map_err(|why| match why {
        XlsError::CellLimitExceeded { .. } => too_many_cells(source, "XLS"),
        _ => unreadable(source),
    })
}

fn too_many_cells(source: Source, format: &str) -> ImportError {
    source.fault(format!(
        "an {format} workbook has at most {MOST_LAID_OUT} cells, empty or not; save it as XLSX"
    ))
}

fn is_from_1904(workbook: &Workbook) -> bool {
    match workbook {
        Sheets::Xlsx(workbook) => workbook.has_1904_epoch(),
        Sheets::Xlsb(workbook) => workbook.has_1904_epoch(),
        Sheets::Xls(workbook) => workbook.has_1904_epoch(),
        Sheets::Ods(_) => false,
    }
}

fn unreadable(source: Source) -> ImportError {
    source.fault("this is damaged, has a password, or is not an XLSX, XLS or ODS workbook")
}

/// Unpacks the archive to nowhere, since the sizes that it declares may be false.
fn check_size(source: Source, bytes: &[u8]) -> Result<(), ImportError> {
    if bytes.len() as u64 > MAX_BYTES {
        return Err(source.too_large());
    }
    if !bytes.starts_with(ZIP) {
        return Ok(());
    }
    let too_large =
        || source.fault(format!("it unpacks to more than the limit of {} MB", MAX_BYTES >> 20));
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(|_| unreadable(source))?;
    if archive.decompressed_size().is_some_and(|size| size > MAX_BYTES.into()) {
        return Err(too_large());
    }
    let mut left = MAX_BYTES;
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(|_| unreadable(source))?;
        let size = io::copy(&mut part.take(left + 1), &mut io::sink());
        left = left.checked_sub(size.map_err(|_| unreadable(source))?).ok_or_else(too_large)?;
    }
    if let Ok(content) = archive.by_name("content.xml") {
        let extent = ods::extent(BufReader::new(content));
        if extent.cells > MOST_LAID_OUT as u64 {
            return Err(too_many_cells(source, "ODS"));
        }
        if extent.bytes > MAX_BYTES {
            return Err(too_large());
        }
    }
    Ok(())
}

/// The names of the sheets to read. Sheets that an earlier export had need not be in this one.
fn chosen(
    source: Source,
    workbook: &Workbook,
    report: &mut Report,
) -> Result<Vec<String>, ImportError> {
    let all = workbook.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
    let names = |sheets: Vec<&calamine::Sheet>| sheets.iter().map(|s| s.name.clone()).collect();
    let wanted = &source.options.sheets;
    let missing = wanted.iter().find(|name| !all.clone().any(|s| same(&s.name, name)));
    let are_remembered = source.options.merging.as_ref().is_some_and(|it| it.remembers_sheets);
    if wanted.is_empty() || (missing.is_some() && are_remembered) {
        let (shown, hidden): (_, Vec<_>) = all.partition(|s| s.visible == SheetVisible::Visible);
        if !hidden.is_empty() {
            report.note(format!("Ignored the hidden {}.", named("sheet", names(hidden), 6)));
        }
        return Ok(names(shown));
    }
    if let Some(name) = missing {
        let known = named("sheet", names(all.collect()), 20);
        return Err(source.fault(format!("there is no sheet \"{name}\"; it has the {known}")));
    }
    Ok(names(all.filter(|sheet| wanted.iter().any(|name| same(&sheet.name, name))).collect()))
}

fn same(name: &str, other: &str) -> bool {
    text::key(name.trim()) == text::key(other.trim())
}

/// How many of a sheet's formulas have a value, and how many of those have 0.
#[derive(Default)]
struct Formulas {
    with_value: usize,
    with_zero: usize,
}

impl Formulas {
    fn are_all_zero(&self) -> bool {
        self.with_value > 0 && self.with_zero == self.with_value
    }
}

fn fill(sheet: &mut Sheet, workbook: &mut Workbook, name: &str) -> Result<Formulas, ImportError> {
    let place = sheet.place();
    let damaged = |why: &dyn Display| ImportError::new(&place, why);
    let mut filler = SheetFiller { sheet, last_position: None, formulas: Formulas::default() };
    // Cell by cell where that can be done: a range has room for every empty cell too.
    match workbook {
        Sheets::Xlsx(workbook) => {
            let mut cells = workbook.worksheet_cells_reader(name).map_err(|why| damaged(&why))?;
            while let Some(cell) = cells.next_cell_with_formula().map_err(|why| damaged(&why))? {
                let data = Data::from(cell.value);
                match cell.formula {
                    Some(formula) => filler.add_formula(cell.pos, &formula, &data)?,
                    None => filler.add_value(cell.pos, &data)?,
                }
            }
        }
        Sheets::Xlsb(workbook) => {
            let mut cells = workbook.worksheet_cells_reader(name).map_err(|why| damaged(&why))?;
            while let Some(cell) = cells.next_cell().map_err(|why| damaged(&why))? {
                filler.add_value(cell.get_position(), &cell.get_value().clone().into())?;
            }
        }
        Sheets::Xls(_) | Sheets::Ods(_) => {
            let range = workbook.worksheet_range(name).map_err(|why| damaged(&why))?;
            let (top, left) = range.start().unwrap_or_default();
            for (row, column, data) in range.used_cells() {
                filler.add_value((top + row as u32, left + column as u32), data)?;
            }
        }
    }
    Ok(filler.formulas)
}

/// A row and a column, each from 0, as calamine gives them.
type Position = (u32, u32);

struct SheetFiller<'a> {
    sheet: &'a mut Sheet,
    last_position: Option<Position>,
    formulas: Formulas,
}

impl SheetFiller<'_> {
    fn add_formula(
        &mut self,
        at: Position,
        formula: &str,
        value: &Data,
    ) -> Result<(), ImportError> {
        if *value == Data::Empty {
            return self.add(at, &format!("={formula}"), CellType::Formula);
        }
        self.formulas.with_value += 1;
        self.formulas.with_zero += usize::from(*value == Data::Float(0.0));
        self.add_value(at, value)
    }

    fn add_value(&mut self, at: Position, value: &Data) -> Result<(), ImportError> {
        let stored = match value {
            Data::Int(_) | Data::Float(_) => CellType::Number,
            _ => CellType::Text,
        };
        self.add(at, &shown(value), stored)
    }

    fn add(&mut self, at: Position, text: &str, stored: CellType) -> Result<(), ImportError> {
        if self.last_position >= Some(at) {
            let why = "its cells are out of order; save it again";
            return Err(ImportError::new(self.sheet.place(), why));
        }
        self.last_position = Some(at);
        let (row, column) = at;
        self.sheet.push(row as usize + 1, column as usize, text, stored)
    }
}

fn shown(data: &Data) -> String {
    match data {
        Data::DateTime(moment) => date_or_length(moment),
        Data::DateTimeIso(text) => text.strip_suffix("T00:00:00").unwrap_or(text).to_owned(),
        Data::DurationIso(text) => text
            .parse::<jiff::SignedDuration>()
            .map_or_else(|_| text.clone(), |length| hours(length.as_secs_f64())),
        other => other.to_string(),
    }
}

/// A workbook cannot tell a day from the midnight at its start. People mean the day.
fn date_or_length(moment: &ExcelDateTime) -> String {
    let days = moment.as_f64();
    if moment.is_duration() || days < FIRST_DATE {
        return hours(days * 86_400.0);
    }
    let (year, month, day, hour, minute, second, milli) = moment.to_ymd_hms_milli();
    let at = jiff::civil::Date::new(year as i16, month as i8, day as i8).and_then(|date| {
        let seconds = (i64::from(hour) * 60 + i64::from(minute)) * 60 + i64::from(second);
        let since = jiff::SignedDuration::from_secs(seconds + i64::from(milli >= 500));
        jiff::civil::DateTime::from(date).checked_add(since)
    });
    match at {
        // The last instant of a day rounds to the next, but does not mean all of that.
        Ok(at) if at.time() == jiff::civil::Time::midnight() && hour == 0 => at.date().to_string(),
        Ok(at) => at.strftime("%F %T").to_string(),
        Err(_) => "#NUM!".to_owned(),
    }
}

fn hours(seconds: f64) -> String {
    let sign = if seconds < 0.0 { "-" } else { "" };
    let whole = seconds.abs().round() as u64;
    format!("{sign}{}:{:02}:{:02}", whole / 3600, whole / 60 % 60, whole % 60)
}
