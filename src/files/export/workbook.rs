//! Tables as an Excel workbook, formatted for reading and for printing.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};

use jiff::civil::DateTime;
use rust_xlsxwriter::{ExcelDateTime, Format, FormatAlign, Workbook, Worksheet, XlsxError};
use unicode_width::UnicodeWidthStr;

use super::load::Shade;
use super::table::{PrintLayout, TableRow};
use super::{Cell, Table};
use crate::words::wrap;

const INK: u32 = 0x1f_29_33;
const LATE: u32 = 0xfd_e8_e8;
/// In inches.
const MARGIN: f64 = 0.4;
/// In points, for the workbook's font of 11.
const LINE_HEIGHT: f64 = 14.5;
/// Widths count digits, and letters are narrower: so many fit in the widest column on paper.
const LETTERS_A_LINE: usize = 41;
const MOST_LINES: usize = 6;
/// In characters. A sheet on its side holds about 135, so this prints at 8.5 pt or more.
const WIDEST_TO_SHRINK: usize = 170;
/// Excel allows a header 255 characters in all, and each `&` counts twice.
const LONGEST_TITLE: usize = 40;
/// A larger sheet goes through a temporary file, row by row. Up to here, keeping it in memory takes
/// less than 100 MB.
const MOST_CELLS_IN_MEMORY: usize = 200_000;

/// How a column looks.
#[derive(Clone, Copy)]
struct ColumnStyle {
    /// Excel's number formats for a date with its time, and without.
    moment: &'static str,
    day: &'static str,
    text: fn(&Cell) -> String,
    /// In characters. On paper, longer text goes on in a second line.
    widest: usize,
    padding: usize,
    is_printed: bool,
}

/// Its padding is for a year, a wide font, and the button of the filter.
const FOR_SCREEN: ColumnStyle = ColumnStyle {
    moment: "ddd yyyy-mm-dd hh:mm",
    day: "ddd yyyy-mm-dd",
    text: Cell::shown,
    widest: 60,
    padding: 6,
    is_printed: false,
};
/// With these, a dispatch list that has every column is about as wide as a sheet on its side.
const FOR_PAPER: ColumnStyle = ColumnStyle {
    moment: "d mmm hh:mm",
    day: "ddd d mmm",
    text: Cell::brief,
    widest: 36,
    padding: 1,
    is_printed: true,
};

/// A sheet for each table.
pub fn workbook(tables: &[Table]) -> Result<Vec<u8>, XlsxError> {
    let mut workbook = Workbook::new();
    let mut names = SheetNames::default();
    for table in tables {
        let sheet = if table.rows.len() * table.headers.len() > MOST_CELLS_IN_MEMORY {
            workbook.add_worksheet_with_constant_memory()?
        } else {
            workbook.add_worksheet()
        };
        sheet.set_name(names.like(&table.name))?;
        let widths = fill(sheet, table)?;
        sheet.set_freeze_panes(1, 1)?.set_repeat_rows(0, 0)?.set_print_gridlines(true);
        sheet.set_landscape().set_margins(MARGIN, MARGIN, 2.0 * MARGIN, 1.5 * MARGIN, MARGIN, 0.3);
        match &table.handout {
            Some(handout) => set_for_handing_out(sheet, table, handout)?,
            None => set_for_filtering(sheet, table, &widths)?,
        }
    }
    workbook.save_to_buffer()
}

fn set_for_handing_out(
    sheet: &mut Worksheet,
    table: &Table,
    handout: &PrintLayout,
) -> Result<(), XlsxError> {
    let literal = |text: &str, most| text.chars().take(most).collect::<String>().replace('&', "&&");
    // The space keeps a name that begins with a digit from becoming part of the font's size.
    sheet.set_header(format!("&L&B&16 {}&RPage &P of &N", literal(&handout.title, LONGEST_TITLE)));
    sheet.set_footer(format!("&L{}", literal(&handout.caption, 4 * LONGEST_TITLE)));
    sheet.set_print_area(0, 0, table.rows.len() as u32, handout.columns as u16 - 1)?;
    sheet.set_print_fit_to_pages(1, 0);
    Ok(())
}

/// Details are not printed. A table that is still too wide to shrink goes on over further pages.
fn set_for_filtering(
    sheet: &mut Worksheet,
    table: &Table,
    widths: &[usize],
) -> Result<(), XlsxError> {
    let printed = widths.len() - table.detail_columns;
    sheet.set_print_area(0, 0, table.rows.len() as u32, printed as u16 - 1)?;
    if widths[..printed].iter().sum::<usize>() <= WIDEST_TO_SHRINK {
        sheet.set_print_fit_to_pages(1, 0);
    }
    sheet.autofilter(0, 0, table.rows.len() as u32, table.headers.len() as u16 - 1)?;
    sheet.set_repeat_columns(0, 0)?;
    sheet.set_header("&L&B&14&A&R&D").set_footer("&CPage &P of &N");
    Ok(())
}

/// Excel wants at most 31 characters, none of a few, and no two names alike in any case.
#[derive(Default)]
struct SheetNames {
    taken: HashSet<String>,
    /// For each beginning of a name, the last number that followed it.
    numbers: HashMap<String, usize>,
}

impl SheetNames {
    fn like(&mut self, wanted: &str) -> String {
        const ROOM: usize = 24;
        let mut length = 0;
        let fits = |c: &char| {
            length += c.len_utf16();
            length <= ROOM
        };
        let base: String =
            wanted.replace(|c| "*?:[]\\/'".contains(c), "_").chars().take_while(fits).collect();
        let number = self.numbers.entry(base.to_lowercase()).or_insert(1);
        let mut name = base.clone();
        while name.is_empty()
            || name.eq_ignore_ascii_case("history")
            || !self.taken.insert(name.to_lowercase())
        {
            *number += 1;
            name = format!("{base} {number}");
        }
        name
    }
}

/// Writes from the top down, since a large sheet cannot go back. Returns the columns' widths.
fn fill(sheet: &mut Worksheet, table: &Table) -> Result<Vec<usize>, XlsxError> {
    let printed = table.handout.as_ref().map_or(0, |handout| handout.columns);
    let style = |place| if place < printed { FOR_PAPER } else { FOR_SCREEN };
    let mut columns: Vec<_> = (0..table.headers.len())
        .map(|place| SheetColumn::new(table, place, style(place)))
        .collect();
    let is_handout = table.handout.is_some();
    sheet.set_row_height(0, if is_handout { height_of(2) } else { 20.0 })?;
    for (column, header) in columns.iter().zip(&table.headers) {
        sheet.write_string_with_format(0, column.place, header, &column.heading)?;
    }
    for (row, at) in table.rows.iter().zip(1..) {
        // Not every spreadsheet makes room for a second line by itself.
        if is_handout {
            let lines = |cell: &Cell| wrap(&cell.brief(), LETTERS_A_LINE).len();
            let lines = row.cells[..printed].iter().map(lines).max().unwrap_or(1);
            sheet.set_row_height(at, height_of(lines.min(MOST_LINES)))?;
        }
        columns.iter_mut().try_for_each(|column| column.write(sheet, row, at))?;
    }
    for column in &columns {
        sheet.set_column_width(column.place, column.width() as f64)?;
    }
    Ok(columns.iter().map(SheetColumn::width).collect())
}

fn height_of(lines: usize) -> f64 {
    LINE_HEIGHT * lines as f64 + 2.0
}

struct SheetColumn {
    place: u16,
    style: ColumnStyle,
    heading: Format,
    plain: Format,
    /// In characters, of what has been written.
    longest: usize,
}

impl SheetColumn {
    fn new(table: &Table, place: usize, style: ColumnStyle) -> Self {
        let has = |test: fn(&Cell) -> bool| table.column(place).any(test);
        let pattern = if has(|cell| matches!(cell, Cell::Date(_))) {
            style.moment
        } else if has(is_fractional) {
            "0.00"
        } else {
            "General"
        };
        let align = if !has(Cell::is_numeric) {
            FormatAlign::Left
        } else if style.is_printed {
            // With so little padding, it would touch the text to its right.
            FormatAlign::Center
        } else {
            FormatAlign::Right
        };
        let mut plain = Format::new().set_align(align);
        if style.is_printed {
            plain = plain.set_text_wrap().set_align(FormatAlign::VerticalCenter);
        }
        let heading = plain.clone().set_bold().set_font_color(0xff_ff_ff).set_background_color(INK);
        // On paper a header may take two lines.
        let header = &table.headers[place];
        let longest_word = header.split(' ').map(str::width).max().unwrap_or_default();
        Self {
            place: place as u16,
            style,
            heading: heading.set_align(FormatAlign::VerticalCenter),
            plain: plain.set_num_format(pattern),
            longest: if style.is_printed { longest_word } else { header.width() },
        }
    }

    fn write(&mut self, sheet: &mut Worksheet, row: &TableRow, at: u32) -> Result<(), XlsxError> {
        let column = self.place;
        let cell = &row.cells[usize::from(column)];
        let format = marked(&self.plain, row, cell, self.style);
        let shown = (self.style.text)(cell);
        self.longest = self.longest.max(shown.width());
        // Text is always written as a string, so none can become a formula.
        match *cell {
            Cell::Empty => sheet.write_blank(at, column, &format),
            Cell::Number(n) | Cell::Chance(n) | Cell::Load { time: n, .. } => {
                sheet.write_number_with_format(at, column, n, &format)
            }
            Cell::Date(moment) => {
                sheet.write_datetime_with_format(at, column, excel(moment)?, &format)
            }
            Cell::Day(date) => {
                sheet.write_datetime_with_format(at, column, excel(date.into())?, &format)
            }
            Cell::Text(_) | Cell::Figure(_) => {
                sheet.write_string_with_format(at, column, shown, &format)
            }
        }?;
        Ok(())
    }

    fn width(&self) -> usize {
        self.longest.min(self.style.widest) + self.style.padding
    }
}

fn is_fractional(cell: &Cell) -> bool {
    matches!(cell, Cell::Number(n) | Cell::Load { time: n, .. } if n.fract() != 0.0)
}

/// The column's format, with whatever sets this cell apart.
fn marked<'f>(
    plain: &'f Format,
    row: &TableRow,
    cell: &Cell,
    style: ColumnStyle,
) -> Cow<'f, Format> {
    let mut format = Cow::Borrowed(plain);
    match *cell {
        Cell::Day(_) => format = Cow::Owned(format.into_owned().set_num_format(style.day)),
        Cell::Load { share, .. } => {
            let shade = Shade::of(share).colour();
            format = Cow::Owned(format.into_owned().set_bold().set_background_color(shade));
        }
        _ => {}
    }
    if row.is_late {
        format = Cow::Owned(format.into_owned().set_background_color(LATE));
    }
    if row.is_running {
        format = Cow::Owned(format.into_owned().set_bold());
    }
    format
}

fn excel(at: DateTime) -> Result<ExcelDateTime, XlsxError> {
    let date = ExcelDateTime::from_ymd(at.year() as u16, at.month() as u8, at.day() as u8)?;
    date.and_hms_milli(
        at.hour() as u16,
        at.minute() as u8,
        at.second() as u8,
        at.millisecond() as u16,
    )
}

#[cfg(test)]
mod tests {
    use calamine::{Data, Reader, Xlsx};

    use super::*;

    #[test]
    fn a_sheet_too_large_for_memory_has_every_cell() {
        let mut table = Table::new("Large", ["name", "number"]);
        let rows = MOST_CELLS_IN_MEMORY / 2 + 1;
        (0..rows).for_each(|n| table.row([Cell::Text(format!("={n}")), Cell::Number(n as f64)]));
        let bytes = std::io::Cursor::new(workbook(&[table]).unwrap());
        let sheet = Xlsx::new(bytes).unwrap().worksheet_range("Large").unwrap();
        assert_eq!(sheet.used_cells().count(), 2 * (rows + 1));
        assert_eq!(sheet[rows], [Data::String("=100000".into()), Data::Float(100_000.0)]);
    }

    #[test]
    fn sheets_whose_names_begin_alike_are_numbered() {
        let mut names = SheetNames::default();
        let given = ["Saw", "saw 3", "SAW", "saw", "History"].map(|name| names.like(name));
        assert_eq!(given, ["Saw", "saw 3", "SAW 2", "saw 4", "History 2"]);
    }
}
