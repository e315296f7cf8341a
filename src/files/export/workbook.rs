//! Tables as an Excel workbook, formatted for reading and for printing.

use std::borrow::Cow;
use std::collections::HashSet;

use jiff::civil::DateTime;
use rust_xlsxwriter::{ExcelDateTime, Format, FormatAlign, Workbook, Worksheet, XlsxError};
use unicode_width::UnicodeWidthStr;

use super::load::Shade;
use super::table::{Handout, Row};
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

/// How a column is set.
#[derive(Clone, Copy)]
struct Setting {
    moment: &'static str,
    day: &'static str,
    text: fn(&Cell) -> String,
    /// In characters. On paper, longer text goes on in a second line.
    widest: usize,
    padding: usize,
    is_printed: bool,
}

/// Its padding is for a year, a wide font, and the button of the filter.
const FOR_SCREEN: Setting = Setting {
    moment: "ddd yyyy-mm-dd hh:mm",
    day: "ddd yyyy-mm-dd",
    text: Cell::shown,
    widest: 60,
    padding: 6,
    is_printed: false,
};
/// With these, a dispatch list that has every column is about as wide as a sheet on its side.
const FOR_PAPER: Setting = Setting {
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
    let mut names = HashSet::new();
    for table in tables {
        let sheet = workbook.add_worksheet().set_name(sheet_name(&table.name, &mut names))?;
        let printed = table.handout.as_ref().map_or(0, |handout| handout.columns);
        let mut widths = Vec::new();
        for place in 0..table.headers.len() {
            let setting = if place < printed { FOR_PAPER } else { FOR_SCREEN };
            widths.push(column(sheet, table, place, setting)?);
        }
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
    handout: &Handout,
) -> Result<(), XlsxError> {
    let literal = |text: &str, most| text.chars().take(most).collect::<String>().replace('&', "&&");
    // The space keeps a name that begins with a digit from becoming part of the font's size.
    sheet.set_header(format!("&L&B&16 {}&RPage &P of &N", literal(&handout.title, LONGEST_TITLE)));
    sheet.set_footer(format!("&L{}", literal(&handout.caption, 4 * LONGEST_TITLE)));
    // Not every spreadsheet makes room for a second line by itself.
    sheet.set_row_height(0, 2.0 * LINE_HEIGHT + 2.0)?;
    for (row, at) in table.rows.iter().zip(1..) {
        let lines = |cell: &Cell| wrap(&cell.brief(), LETTERS_A_LINE).len();
        let lines = row.cells[..handout.columns].iter().map(lines).max().unwrap_or(1);
        sheet.set_row_height(at, LINE_HEIGHT * lines.min(MOST_LINES) as f64 + 2.0)?;
    }
    sheet
        .set_print_area(0, 0, table.rows.len() as u32, handout.columns as u16 - 1)?
        .set_print_fit_to_pages(1, 0);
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
    sheet.set_row_height(0, 20)?.set_repeat_columns(0, 0)?;
    sheet.set_header("&L&B&14&A&R&D").set_footer("&CPage &P of &N");
    Ok(())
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

/// Returns its width.
fn column(
    sheet: &mut Worksheet,
    table: &Table,
    place: usize,
    setting: Setting,
) -> Result<usize, XlsxError> {
    let header = &table.headers[place];
    let column = place as u16;
    let has = |test: fn(&Cell) -> bool| table.column(place).any(test);
    let pattern = if has(|cell| matches!(cell, Cell::Date(_))) {
        setting.moment
    } else if has(|cell| matches!(cell, Cell::Number(n) | Cell::Load(n, _) if n.fract() != 0.0)) {
        "0.00"
    } else {
        "General"
    };
    let align = match (has(Cell::is_numeric), setting.is_printed) {
        // With so little padding, it would touch the text to its right.
        (true, true) => FormatAlign::Center,
        (true, false) => FormatAlign::Right,
        (false, _) => FormatAlign::Left,
    };
    let mut plain = Format::new().set_align(align);
    if setting.is_printed {
        plain = plain.set_text_wrap().set_align(FormatAlign::VerticalCenter);
    }
    let heading = plain.clone().set_bold().set_font_color(0xff_ff_ff).set_background_color(INK);
    sheet.write_string_with_format(
        0,
        column,
        header,
        &heading.set_align(FormatAlign::VerticalCenter),
    )?;
    let plain = plain.set_num_format(pattern);

    // On paper a header may take two lines.
    let longest_word = header.split(' ').map(str::width).max().unwrap_or_default();
    let mut width = if setting.is_printed { longest_word } else { header.width() };
    for (row, at) in table.rows.iter().zip(1..) {
        let cell = &row.cells[place];
        let format = marked(&plain, row, cell, setting);
        let shown = (setting.text)(cell);
        width = width.max(shown.width());
        // Text is always written as a string, so none can become a formula.
        match *cell {
            Cell::Empty => sheet.write_blank(at, column, &format),
            Cell::Number(n) | Cell::Chance(n) | Cell::Load(n, _) => {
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
    }
    let width = width.min(setting.widest) + setting.padding;
    sheet.set_column_width(column, width as f64)?;
    Ok(width)
}

/// The column's format, with whatever sets this cell apart.
fn marked<'f>(plain: &'f Format, row: &Row, cell: &Cell, setting: Setting) -> Cow<'f, Format> {
    let mut format = Cow::Borrowed(plain);
    let mut change =
        |how: &dyn Fn(Format) -> Format| format = Cow::Owned(how(Format::clone(&format)));
    match *cell {
        Cell::Day(_) => change(&|it| it.set_num_format(setting.day)),
        Cell::Load(_, share) => {
            change(&|it| it.set_bold().set_background_color(Shade::of(share).colour()))
        }
        _ => {}
    }
    if row.is_late {
        change(&|it| it.set_background_color(LATE));
    }
    if row.is_running {
        change(&Format::set_bold);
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
