//! Rows and columns, built once and written as plain text, CSV, a workbook or a page.

use unicode_width::UnicodeWidthStr;

use super::cell::{Cell, guarded};
use super::details::RowDetails;

#[derive(Clone, Debug, PartialEq)]
pub struct Table {
    /// Names its sheet in a workbook, or heads it on a page.
    pub(super) name: String,
    pub(super) headers: Vec<String>,
    pub(super) rows: Vec<TableRow>,
    /// For a table that is meant for paper.
    pub(super) handout: Option<PrintLayout>,
    /// How many of the last columns hold the rows' details, once they are spread.
    pub(super) detail_columns: usize,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct PrintLayout {
    pub title: String,
    pub caption: String,
    /// How many are printed. The rest are for programs, and for reading on a screen.
    pub columns: usize,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct TableRow {
    /// One for each header.
    pub cells: Vec<Cell>,
    /// Stands out where there is colour.
    pub is_late: bool,
    /// Stands out in bold.
    pub is_running: bool,
    /// Each format makes its own room for them, or none.
    pub details: RowDetails,
}

impl Table {
    pub fn new(name: &str, headers: impl IntoIterator<Item = impl Into<String>>) -> Self {
        let headers = headers.into_iter().map(Into::into).collect();
        Self { name: name.to_owned(), headers, rows: Vec::new(), handout: None, detail_columns: 0 }
    }

    pub fn row(&mut self, cells: impl IntoIterator<Item = Cell>) {
        self.detailed_row(cells, RowDetails::default());
    }

    /// The cells are cut or padded to the headers.
    pub(super) fn detailed_row(
        &mut self,
        cells: impl IntoIterator<Item = Cell>,
        details: RowDetails,
    ) -> &mut TableRow {
        let cells = cells.into_iter().chain(std::iter::repeat(Cell::Empty));
        let cells = cells.take(self.headers.len()).collect();
        self.rows.push_mut(TableRow { cells, is_late: false, is_running: false, details })
    }

    /// With its headers as headings.
    pub(super) fn title_cased(self) -> Self {
        Self { headers: self.headers.iter().map(|header| title_case(header)).collect(), ..self }
    }

    /// Drops those of the `optional` columns in which no row has anything.
    pub fn without_empty(self, optional: impl Fn(&str) -> bool) -> Self {
        let is_empty = |column| self.column(column).all(|cell| *cell == Cell::Empty);
        let headers = self.headers.iter().enumerate();
        let empty = headers.filter(|&(column, header)| optional(header) && is_empty(column));
        let empty: Vec<_> = empty.map(|(_, header)| header.clone()).collect();
        self.without(|header| empty.iter().any(|it| it == header))
    }

    pub(super) fn without(mut self, is_dropped: impl Fn(&str) -> bool) -> Self {
        for column in (0..self.headers.len()).rev() {
            if is_dropped(&self.headers[column]) {
                self.headers.remove(column);
                self.rows.iter_mut().for_each(|row| _ = row.cells.remove(column));
            }
        }
        self
    }

    pub(super) fn column(&self, column: usize) -> impl Iterator<Item = &Cell> {
        self.rows.iter().map(move |row| &row.cells[column])
    }

    /// For each column, whether it holds numbers, which line up on the right.
    pub(super) fn numeric_columns(&self) -> Vec<bool> {
        (0..self.headers.len()).map(|column| self.column(column).any(Cell::is_numeric)).collect()
    }

    /// The headers and then each row, as text padded to the width of its column.
    pub(super) fn aligned(&self, text: fn(&Cell) -> String) -> Vec<Vec<String>> {
        let rows = self.rows.iter().map(|row| row.cells.iter().map(text).collect());
        let mut lines: Vec<Vec<String>> = [self.headers.clone()].into_iter().chain(rows).collect();
        for (column, is_numeric) in self.numeric_columns().into_iter().enumerate() {
            let width = lines.iter().map(|line| line[column].width()).max().unwrap_or_default();
            for text in lines.iter_mut().map(|line| &mut line[column]) {
                let padding = " ".repeat(width - text.width());
                text.insert_str(if is_numeric { 0 } else { text.len() }, &padding);
            }
        }
        lines
    }

    /// For a terminal. Every line ends with a newline.
    pub fn text(&self) -> String {
        self.aligned(Cell::shown)
            .iter()
            .map(|line| format!("{}\n", line.join("  ").trim_end()))
            .collect()
    }

    pub(super) fn delimited(&self, delimiter: u8) -> csv::Result<Vec<u8>> {
        let mut writer = csv::WriterBuilder::new().delimiter(delimiter).from_writer(Vec::new());
        writer.write_record(self.headers.iter().map(|header| guarded(header)))?;
        for row in &self.rows {
            writer.write_record(row.cells.iter().map(Cell::field))?;
        }
        let mut bytes = writer.into_inner().map_err(|failed| failed.into_error())?;
        // Without a byte-order mark, Excel takes UTF-8 for the local code page.
        if !bytes.is_ascii() {
            bytes.splice(..0, "\u{feff}".bytes());
        }
        Ok(bytes)
    }
}

/// `expected_arrival` as a heading: "Expected arrival".
pub(super) fn title_case(header: &str) -> String {
    let mut heading = header.replace('_', " ");
    heading.get_mut(..1).map(str::make_ascii_uppercase);
    heading
}
