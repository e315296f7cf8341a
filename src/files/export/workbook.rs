//! Tables as an Excel workbook, formatted for reading and for printing.

use std::collections::HashSet;

use jiff::civil::DateTime;
use rust_xlsxwriter::{ExcelDateTime, Format, FormatAlign, Workbook, Worksheet, XlsxError};
use unicode_width::UnicodeWidthStr;

use super::{Cell, Table};

const INK: u32 = 0x1f_29_33;
const LATE: u32 = 0xfd_e8_e8;
const MOMENT: &str = "ddd yyyy-mm-dd hh:mm";
const DAY: &str = "ddd yyyy-mm-dd";
const WIDEST_COLUMN: usize = 60;
/// For a year, a wide font, and the button of the filter.
const PADDING: usize = 6;

/// A sheet for each table.
pub fn workbook(tables: &[Table]) -> Result<Vec<u8>, XlsxError> {
    let (mut workbook, mut names) = (Workbook::new(), HashSet::new());
    for table in tables {
        let sheet = workbook.add_worksheet().set_name(sheet_name(&table.name, &mut names))?;
        (0..table.headers.len()).try_for_each(|place| column(sheet, table, place))?;
        sheet.autofilter(0, 0, table.rows.len() as u32, table.headers.len() as u16 - 1)?;
        sheet.set_freeze_panes(1, 0)?.set_repeat_rows(0, 0)?.set_row_height(0, 20)?;
        sheet.set_print_fit_to_pages(1, 0).set_print_gridlines(true);
        sheet.set_header("&L&B&14&A&R&D").set_footer("&CPage &P of &N");
    }
    workbook.save_to_buffer()
}

/// Excel wants at most 31 characters, none of a few, and no two names alike in any case.
fn sheet_name(wanted: &str, taken: &mut HashSet<String>) -> String {
    const ROOM: usize = 24;
    let mut length = 0;
    let fits = |c: &char| {
        length += c.len_utf16();
        length <= ROOM
    };
    let base: String =
        wanted.replace(|c| "*?:[]\\/'".contains(c), "_").chars().take_while(fits).collect();
    let mut name = base.clone();
    for n in 2.. {
        if !name.is_empty()
            && !name.eq_ignore_ascii_case("history")
            && taken.insert(name.to_lowercase())
        {
            break;
        }
        name = format!("{base} {n}");
    }
    name
}

fn column(sheet: &mut Worksheet, table: &Table, place: usize) -> Result<(), XlsxError> {
    let header = &table.headers[place];
    let column = place as u16;
    let has = |test: fn(&Cell) -> bool| table.column(place).any(test);
    let pattern = if has(|cell| matches!(cell, Cell::Date(_))) {
        MOMENT
    } else if has(|cell| matches!(cell, Cell::Number(n) if n.fract() != 0.0)) {
        "0.00"
    } else {
        "General"
    };
    let align = if has(Cell::is_numeric) { FormatAlign::Right } else { FormatAlign::Left };
    let plain = Format::new().set_align(align).set_num_format(pattern);
    let late = plain.clone().set_background_color(LATE);
    let heading = Format::new().set_bold().set_font_color(0xff_ff_ff).set_background_color(INK);
    let heading = heading.set_align(FormatAlign::VerticalCenter);
    sheet.write_string_with_format(0, column, header, &heading)?;

    let mut width = header.width();
    for (row, at) in table.rows.iter().zip(1..) {
        let (cell, format) = (&row.cells[place], if row.is_late { &late } else { &plain });
        let shown = cell.shown();
        width = width.max(shown.width());
        // Text is always written as a string, so none can become a formula.
        match *cell {
            Cell::Empty => sheet.write_blank(at, column, format),
            Cell::Number(n) | Cell::Chance(n) => {
                sheet.write_number_with_format(at, column, n, format)
            }
            Cell::Date(moment) => {
                sheet.write_datetime_with_format(at, column, excel(moment)?, format)
            }
            Cell::Day(date) => {
                let format = format.clone().set_num_format(DAY);
                sheet.write_datetime_with_format(at, column, excel(date.into())?, &format)
            }
            Cell::Text(_) | Cell::Figure(_) => {
                sheet.write_string_with_format(at, column, shown, format)
            }
        }?;
    }
    sheet.set_column_width(column, (width.min(WIDEST_COLUMN) + PADDING) as f64).map(drop)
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
