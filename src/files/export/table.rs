//! Rows and columns, built once and written as plain text, CSV, a workbook or a page.

use jiff::civil::{Date, DateTime};
use unicode_width::UnicodeWidthStr;

use super::details::RowDetails;
use crate::shop::{Clock, Shop, Time, Value};
use crate::study::chance::chart::percent;
use crate::words::printable;

#[derive(Clone, Debug, PartialEq)]
pub enum Cell {
    Empty,
    Text(String),
    Number(f64),
    /// A number that is already worded, such as `93%` or `1.2 ± 0.1`.
    Figure(String),
    /// From 0 to 1.
    Chance(f64),
    /// A time, and the share of the open time that it takes, by which it is shaded.
    Load(f64, Option<f64>),
    Date(DateTime),
    /// The end of this day.
    Day(Date),
}

impl Cell {
    /// A number, or a date in a dated shop.
    pub fn moment(shop: &Shop, time: Time) -> Self {
        shop.clock().map_or(time.into(), |clock| Self::Date(clock.at(time)))
    }

    /// An order that is due by the end of Tuesday shows as Tuesday, not as Wednesday 00:00.
    pub fn due(shop: &Shop, due: Option<Time>) -> Self {
        match due.map(|due| Self::moment(shop, due)) {
            Some(Self::Date(at)) if at == at.start_of_day() => {
                at.date().yesterday().map_or(Self::Date(at), Self::Day)
            }
            cell => cell.into(),
        }
    }

    pub(super) fn is_numeric(&self) -> bool {
        matches!(self, Self::Number(_) | Self::Figure(_) | Self::Load(..))
    }

    /// For reading, and so rounded.
    pub(super) fn shown(&self) -> String {
        match self {
            Self::Empty => String::new(),
            Self::Text(text) | Self::Figure(text) => printable(text),
            Self::Number(number) | Self::Load(number, _) => Time::nearest(*number).short(),
            Self::Chance(chance) => percent(*chance),
            Self::Date(at) => Clock::new(*at).short(Time::ZERO),
            Self::Day(date) => date.strftime("%a %-d %b").to_string(),
        }
    }

    /// The same where room is short: `5 Jan 16:30`.
    pub(super) fn brief(&self) -> String {
        match self {
            Self::Date(at) => Clock::new(*at).brief(Time::ZERO),
            _ => self.shown(),
        }
    }

    /// For a program.
    pub(super) fn exact(&self) -> String {
        match self {
            Self::Number(number) | Self::Chance(number) | Self::Load(number, _) => {
                ((number * 1e6).round() / 1e6).to_string()
            }
            Self::Date(at) => Clock::new(*at).exact(Time::ZERO),
            Self::Day(date) => date.to_string(),
            _ => self.shown(),
        }
    }

    /// For a text file that a spreadsheet may open.
    fn field(&self) -> String {
        match self {
            Self::Text(text) => guarded(text),
            _ => self.exact(),
        }
    }
}

/// An apostrophe keeps text from being run as a formula. Spaces before it would hide it from the
/// reader that takes it off again.
fn guarded(text: &str) -> String {
    let text = printable(text.trim_start());
    if text.starts_with(['=', '+', '-', '@', '\'']) { format!("'{text}") } else { text }
}

impl From<&str> for Cell {
    fn from(text: &str) -> Self {
        Self::Text(text.to_owned())
    }
}

impl From<String> for Cell {
    fn from(text: String) -> Self {
        Self::Text(text)
    }
}

impl From<f64> for Cell {
    fn from(number: f64) -> Self {
        Self::Number(number)
    }
}

impl From<usize> for Cell {
    fn from(number: usize) -> Self {
        Self::Number(number as f64)
    }
}

impl From<Time> for Cell {
    fn from(length: Time) -> Self {
        Self::Number(length.to_f64())
    }
}

impl From<Value> for Cell {
    fn from(value: Value) -> Self {
        Self::Number(value.to_f64())
    }
}

impl<T: Into<Cell>> From<Option<T>> for Cell {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Empty, Into::into)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Table {
    /// Names its sheet in a workbook, or heads it on a page.
    pub(super) name: String,
    pub(super) headers: Vec<String>,
    pub(super) rows: Vec<Row>,
    /// For a table that is meant for paper.
    pub(super) handout: Option<Handout>,
    /// How many of the last columns hold the rows' details, once they are spread.
    pub(super) detail_columns: usize,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Handout {
    pub title: String,
    pub caption: String,
    /// How many are printed. The rest are for programs, and for reading on a screen.
    pub columns: usize,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Row {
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

    pub(super) fn detailed_row(
        &mut self,
        cells: impl IntoIterator<Item = Cell>,
        details: RowDetails,
    ) -> &mut Row {
        let cells = cells.into_iter().chain(std::iter::repeat(Cell::Empty));
        let cells = cells.take(self.headers.len()).collect();
        self.rows.push_mut(Row { cells, is_late: false, is_running: false, details })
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
