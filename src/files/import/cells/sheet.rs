//! A grid of cells, before any meaning is given to it.

use std::ops::Range;

use crate::files::import::error::ImportError;
use crate::files::import::source::{MAX_BYTES, Source};
use crate::files::import::text;
use crate::shop::MAX_OPERATIONS;

/// Leaves room for titles, headers and totals around the most operations.
const MOST_ROWS: usize = MAX_OPERATIONS + 10_000;
/// Excel's own limit.
const MOST_COLUMNS: usize = 16_384;
/// A judgement: fifty columns beside the most operations.
const MOST_CELLS: usize = 50_000_000;

/// How a file stores a cell.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum CellType {
    Text,
    Number,
    /// A formula whose value the file does not hold.
    Formula,
}

/// Holds only the rows and cells that have something in them, all in one string.
#[derive(Default)]
pub struct Sheet {
    pub file: String,
    /// In a workbook.
    pub name: Option<String>,
    /// In a text file.
    pub separator: Option<u8>,
    /// Whether a workbook counts its days from 1904.
    pub is_from_1904: bool,
    /// Up to the last that has something in it.
    columns: usize,
    text: String,
    cells: Vec<StoredCell>,
    rows: Vec<StoredRow>,
}

struct StoredCell {
    text: Range<u32>,
    column: u16,
    stored: CellType,
}

struct StoredRow {
    number: usize,
    width: usize,
    cells: Range<usize>,
}

impl Sheet {
    pub(super) fn new(source: Source) -> Self {
        Self { file: source.path.display().to_string(), ..Self::default() }
    }

    /// Adds a cell to the row with this number. They come row by row, from the left.
    pub(super) fn push(
        &mut self,
        number: usize,
        column: usize,
        text: &str,
        stored: CellType,
    ) -> Result<(), ImportError> {
        let text = text::tidy(text);
        if text.is_empty() {
            return Ok(());
        }
        self.columns = self.columns.max(column + 1);
        if let Some(why) = self.excess(column, &text) {
            return Err(ImportError::new(self.place_of(number), why));
        }
        let start = self.text.len();
        self.text.push_str(&text);
        let text = start as u32..self.text.len() as u32;
        let at = self.cells.len();
        self.cells.push(StoredCell { text, column: column as u16, stored });
        match self.rows.last_mut().filter(|row| row.number == number) {
            Some(row) => {
                row.cells.end = at + 1;
                row.width = column + 1;
            }
            None => self.rows.push(StoredRow { number, width: column + 1, cells: at..at + 1 }),
        }
        Ok(())
    }

    /// The limit that one more cell would break.
    fn excess(&self, column: usize, text: &str) -> Option<String> {
        if self.rows.len() > MOST_ROWS {
            Some(format!("a shop holds at most {MAX_OPERATIONS} operations"))
        } else if column >= MOST_COLUMNS {
            Some(format!("a table has at most {MOST_COLUMNS} columns"))
        } else if self.rows.len() * self.columns > MOST_CELLS {
            Some(format!("a table has at most {MOST_CELLS} cells, empty or not"))
        } else if (self.text.len() + text.len()) as u64 > MAX_BYTES {
            Some(format!("a table holds at most {} MB of text", MAX_BYTES >> 20))
        } else {
            None
        }
    }

    /// Counts the empty fields at the end of the row that was just added, unless it was all empty.
    pub(super) fn set_width(&mut self, number: usize, width: usize) {
        if let Some(row) = self.rows.last_mut().filter(|row| row.number == number) {
            row.width = width;
        }
    }

    pub fn column_count(&self) -> usize {
        self.columns
    }

    pub fn row(&self, index: usize) -> Line<'_> {
        Line { sheet: self, row: &self.rows[index] }
    }

    pub fn rows(&self) -> impl ExactSizeIterator<Item = Line<'_>> + Clone {
        self.rows.iter().map(|row| Line { sheet: self, row })
    }

    /// `orders.xlsx, sheet "Jobs"`.
    pub fn place(&self) -> String {
        let name = self.name.as_ref().map(|name| format!(", sheet \"{name}\""));
        format!("{}{}", self.file, name.unwrap_or_default())
    }

    pub fn place_of(&self, number: usize) -> String {
        format!("{}, {} {number}", self.place(), self.row_word())
    }

    pub fn row_word(&self) -> &'static str {
        if self.name.is_some() { "row" } else { "line" }
    }
}

/// A row of a sheet, which is never empty.
#[derive(Clone, Copy)]
pub struct Line<'a> {
    sheet: &'a Sheet,
    row: &'a StoredRow,
}

impl<'a> Line<'a> {
    /// As an editor or a spreadsheet shows it.
    pub fn number(self) -> usize {
        self.row.number
    }

    /// Whether only empty rows lie between the two.
    pub fn is_just_above(self, other: Self) -> bool {
        self.row.cells.end == other.row.cells.start
    }

    /// In a text file, this counts empty fields at the end too.
    pub fn width(self) -> usize {
        self.row.width
    }

    /// The cells that are not empty, with their columns.
    pub fn cells(self) -> impl ExactSizeIterator<Item = (usize, &'a str)> + Clone {
        self.entries().iter().map(move |entry| (entry.column.into(), self.text_of(entry)))
    }

    pub fn text(self, column: usize) -> &'a str {
        self.entry(column).map_or("", |entry| self.text_of(entry))
    }

    pub fn has_cells_in(self, columns: &Range<usize>) -> bool {
        let entries = self.entries();
        let first = entries.partition_point(|entry| usize::from(entry.column) < columns.start);
        entries.get(first).is_some_and(|entry| usize::from(entry.column) < columns.end)
    }

    /// The columns of its formulas that have no stored value.
    pub fn bare_formulas(self) -> impl Iterator<Item = usize> {
        let formulas = self.entries().iter().filter(|entry| entry.stored == CellType::Formula);
        formulas.map(|entry| entry.column.into())
    }

    /// Whether a workbook stores the cell as a number, so that its decimal mark is a point.
    pub fn is_number(self, column: usize) -> bool {
        self.entry(column).is_some_and(|entry| entry.stored == CellType::Number)
    }

    fn entries(self) -> &'a [StoredCell] {
        &self.sheet.cells[self.row.cells.clone()]
    }

    fn entry(self, column: usize) -> Option<&'a StoredCell> {
        let entries = self.entries();
        // In a row without gaps, a cell's index is its column.
        if let Some(entry) = entries.get(column)
            && usize::from(entry.column) == column
        {
            return Some(entry);
        }
        let index = entries.binary_search_by_key(&column, |entry| entry.column.into()).ok()?;
        Some(&entries[index])
    }

    fn text_of(self, entry: &StoredCell) -> &'a str {
        &self.sheet.text[entry.text.start as usize..entry.text.end as usize]
    }
}
