//! Measuring an ODS workbook before it is read. Its reader makes room for every empty cell, and
//! repeats rows and cells as often as the file says.

use std::io::BufRead;
use std::ops::Range;

use quick_xml::events::{BytesStart, Event};

/// What reading the workbook would lay out in memory.
#[derive(Default)]
pub struct Footprint {
    /// Empty or not.
    pub cells: u64,
    /// The text of the cells, each as often as it is repeated.
    pub bytes: u64,
}

/// One sheet, as far as it has been read.
#[derive(Default)]
struct SheetCursor {
    /// Those of the present row and cell, with their repeats.
    rows: Range<u64>,
    columns: Range<u64>,
    /// From the first to the last that have something in them.
    used_rows: Range<u64>,
    used_columns: Range<u64>,
    /// The cells up to the last of each row that is written, which are laid out first.
    written: u64,
    /// The last cell's repeats if it was empty. They count only if their row goes on.
    blanks: u64,
}

impl SheetCursor {
    fn enter_cell(&mut self, cell: &BytesStart) {
        self.written += std::mem::take(&mut self.blanks);
        self.columns = following(&self.columns, cell, "table:number-columns-repeated");
        let has = |name| matches!(cell.try_get_attribute(name), Ok(Some(_)));
        if ["office:value-type", "office:value", "table:formula"].into_iter().any(has) {
            self.used_rows = hull(&self.used_rows, &self.rows);
            self.used_columns = hull(&self.used_columns, &self.columns);
            self.written += count(&self.columns);
        } else {
            self.blanks = count(&self.columns);
        }
    }

    fn cells(&self) -> u64 {
        self.written.max(count(&self.used_rows).saturating_mul(count(&self.used_columns)))
    }

    fn repeated(&self, bytes: usize) -> u64 {
        count(&self.rows).saturating_mul(count(&self.columns)).saturating_mul(bytes as u64)
    }
}

/// Reads `content.xml`. What is wrong with it is the reader's to say.
pub fn extent(content: impl BufRead) -> Footprint {
    let mut reader = quick_xml::Reader::from_reader(content);
    reader.config_mut().check_end_names = false;
    let mut extent = Footprint::default();
    let mut sheet = SheetCursor::default();
    let mut buffer = Vec::new();
    loop {
        match reader.read_event_into(&mut buffer) {
            Ok(Event::Start(tag) | Event::Empty(tag)) => match tag.name().0 {
                "table:table" => {
                    extent.cells = extent.cells.saturating_add(std::mem::take(&mut sheet).cells());
                }
                "table:table-row" => {
                    sheet.rows = following(&sheet.rows, &tag, "table:number-rows-repeated");
                    sheet.columns = 0..0;
                    sheet.blanks = 0;
                }
                "table:table-cell" | "table:covered-table-cell" => sheet.enter_cell(&tag),
                _ => {}
            },
            Ok(Event::Text(text)) => {
                extent.bytes = extent.bytes.saturating_add(sheet.repeated(text.trim().len()));
            }
            Ok(Event::Eof) | Err(_) => break,
            Ok(_) => {}
        }
        buffer.clear();
    }
    Footprint { cells: extent.cells.saturating_add(sheet.cells()), ..extent }
}

fn following(previous: &Range<u64>, tag: &BytesStart, repeats: &str) -> Range<u64> {
    let stated = tag.try_get_attribute(repeats).ok().flatten();
    let repeats = stated.and_then(|it| it.value.parse().ok()).unwrap_or(1_u64);
    previous.end..previous.end + repeats.min(u32::MAX.into())
}

fn hull(used: &Range<u64>, more: &Range<u64>) -> Range<u64> {
    if used.is_empty() { more.clone() } else { used.start.min(more.start)..used.end.max(more.end) }
}

fn count(range: &Range<u64>) -> u64 {
    range.end - range.start
}
