//! A table, its rows and its cells. It keeps each column's role, but leaves their choice to `roles`.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::ops::Range;

use crate::files::import::cells::{Line, Sheet};
use crate::files::import::error::ImportError;
use crate::files::import::header::Header;
use crate::files::import::text;
use crate::files::import::vocabulary::values::{BLANKS, is_among};
use crate::files::import::vocabulary::{MEANINGS, Role};

const LONGEST_SHOWN: usize = 40;
/// The roles that can give a step its time, the most direct first.
const WORK: [Role; 4] = [Role::Duration, Role::PieceTime, Role::Rate, Role::Remaining];

pub struct Table<'a> {
    pub sheet: &'a Sheet,
    /// A place among the sheet's rows. A table can do without.
    pub header_row: Option<usize>,
    pub headers: Vec<Header>,
    /// The places of the rows that hold data.
    pub body: Vec<usize>,
    /// Its own columns. Anything in the others stands beside it, such as a legend.
    pub span: Range<usize>,
    columns: [Option<usize>; MEANINGS.len()],
    /// The columns with a role that several can have.
    repeated: BTreeMap<usize, Role>,
    /// The columns that the user has spoken for.
    pub mapped: Vec<usize>,
    /// Columns with as good a claim to a role as the one that has it.
    pub rivals: Vec<(Role, usize)>,
    /// A column of dates, and the column with their times of day.
    pub clock_columns: Vec<(usize, usize)>,
    /// A column of lengths, and the column with each row's unit.
    pub unit_columns: Vec<(usize, usize)>,
    /// Where one row is a whole job: each step's machine column and duration column.
    pub pairs: Vec<(usize, usize)>,
    /// A column of alternative machines, and the column with their own times.
    pub alternative_times: Vec<(usize, usize)>,
    /// A column of machines, and the column with their own setups.
    pub own_setups: Vec<(usize, usize)>,
    /// Columns that say what the work is. Rows that differ in one are not options of one step.
    pub work_labels: Vec<usize>,
    /// The columns by which a link may name a step.
    pub step_codes: Vec<usize>,
    /// Whether links between a job's tasks give its route's order.
    pub is_linked: bool,
    /// In a matrix of machines, the columns of its steps, in order.
    pub matrix_steps: Vec<usize>,
    /// In a matrix of times, the columns that hold them.
    pub matrix_times: Vec<usize>,
    /// Whether a job visits the machines that have columns, rather than choosing among them.
    pub is_flow: bool,
    /// Whether the durations are totals, of which the setups are a part.
    pub holds_setups: bool,
    /// Among the details and the columns of progress, those that speak of a whole job.
    pub of_jobs: Vec<usize>,
    /// The columns that are not read, though they could change the plan.
    pub doubted: Vec<usize>,
    /// Whether there are other tables, of which `#3` could be a column too.
    pub has_neighbours: bool,
    /// The columns whose header another sheet has too.
    pub namesakes: Vec<usize>,
}

impl<'a> Table<'a> {
    /// A table in which no column has a role yet.
    pub fn bare(sheet: &'a Sheet, header_row: Option<usize>) -> Self {
        let header = header_row.map(|row| sheet.row(row));
        let text = |column| header.map_or("", |line| line.text(column));
        Self {
            sheet,
            header_row,
            headers: (0..sheet.columns).map(|column| Header::of(text(column))).collect(),
            body: (header_row.map_or(0, |row| row + 1)..sheet.rows().len()).collect(),
            columns: [None; MEANINGS.len()],
            repeated: BTreeMap::new(),
            mapped: Vec::new(),
            rivals: Vec::new(),
            clock_columns: Vec::new(),
            unit_columns: Vec::new(),
            pairs: Vec::new(),
            alternative_times: Vec::new(),
            own_setups: Vec::new(),
            work_labels: Vec::new(),
            step_codes: Vec::new(),
            is_linked: false,
            matrix_steps: Vec::new(),
            matrix_times: Vec::new(),
            span: 0..sheet.columns,
            is_flow: false,
            holds_setups: false,
            of_jobs: Vec::new(),
            doubted: Vec::new(),
            has_neighbours: false,
            namesakes: Vec::new(),
        }
    }

    pub fn column(&self, role: Role) -> Option<usize> {
        self.columns[role as usize]
    }

    pub fn has(&self, role: Role) -> bool {
        self.column(role).is_some() || self.columns_with(role).next().is_some()
    }

    /// The columns with a repeatable role, from the left.
    pub fn columns_with(&self, role: Role) -> impl Iterator<Item = usize> + Clone {
        let all = role.is_repeatable().then_some(&self.repeated).into_iter().flatten();
        all.filter(move |(_, has)| **has == role).map(|(&column, _)| column)
    }

    /// Every column with the role, be it repeatable or not.
    pub fn all_columns(&self, role: Role) -> impl Iterator<Item = usize> {
        self.column(role).into_iter().chain(self.columns_with(role))
    }

    /// The columns of lengths of time, but for those of further machines.
    pub fn length_columns(&self) -> impl Iterator<Item = usize> {
        let with_roles = Role::LENGTHS.into_iter().flat_map(|role| self.all_columns(role));
        with_roles.chain(self.own_setups.iter().map(|&(_, setup)| setup))
    }

    /// Gives the column this role in place of any other.
    pub fn give(&mut self, role: Role, column: usize) {
        self.clear_column(column);
        if role.is_repeatable() {
            self.repeated.insert(column, role);
        } else {
            self.set(role, Some(column));
        }
    }

    pub fn set(&mut self, role: Role, column: Option<usize>) {
        self.columns[role as usize] = column;
    }

    /// Gives the role to this column, unless another has it.
    pub fn offer(&mut self, role: Role, column: Option<usize>) {
        self.set(role, self.column(role).or(column));
    }

    /// Takes away whatever role the column has.
    pub fn clear_column(&mut self, column: usize) {
        self.repeated.remove(&column);
        for taken in &mut self.columns {
            taken.take_if(|taken| *taken == column);
        }
    }

    pub fn role_at(&self, column: usize) -> Option<Role> {
        let single = self.columns.iter().position(|&c| c == Some(column));
        single.map(|at| MEANINGS[at].role).or_else(|| self.repeated.get(&column).copied())
    }

    /// How a column with no role of its own serves those that have one.
    pub fn aid(&self, column: usize) -> Option<&'static str> {
        let is_second = |pairs: &[(usize, usize)]| pairs.iter().any(|pair| pair.1 == column);
        let aids = [
            (is_second(&self.unit_columns), "the unit of time"),
            (is_second(&self.clock_columns), "a time of day"),
            (is_second(&self.alternative_times), "the alternative's time"),
            (is_second(&self.own_setups), "its machine's setup"),
            (self.pairs.iter().any(|pair| pair.0 == column), "a step's machine"),
            (is_second(&self.pairs), "a step's duration"),
            (self.matrix_steps.contains(&column), "a step's machine"),
            (self.matrix_times.contains(&column), "a step's duration"),
        ];
        aids.into_iter().find(|&(is_so, _)| is_so).map(|(_, aid)| aid)
    }

    pub fn is_mapped(&self, role: Role) -> bool {
        self.all_columns(role).any(|column| self.mapped.contains(&column))
    }

    /// Gives a column another role, unless the table has that one.
    pub fn recast(&mut self, from: Role, to: Role) {
        if !self.has(to) {
            self.columns.swap(from as usize, to as usize);
        }
    }

    pub fn retain(&mut self, keep: impl Fn(Role) -> bool) {
        MEANINGS.iter().filter(|m| !keep(m.role)).for_each(|m| self.set(m.role, None));
        self.repeated.retain(|_, role| keep(*role));
    }

    pub fn rows(&self) -> impl Iterator<Item = Row<'_>> + Clone {
        self.body.iter().map(|&row| Row { table: self, line: self.sheet.row(row) })
    }

    pub fn header(&self) -> Option<Row<'_>> {
        self.header_row.map(|row| Row { table: self, line: self.sheet.row(row) })
    }

    /// The texts in a column, without the blanks.
    pub fn texts(&self, column: usize) -> impl Iterator<Item = &str> + Clone {
        self.rows().map(move |row| row.at(column)).filter(|c| !c.is_blank()).map(|c| c.text)
    }

    /// The columns of durations. In a matrix of times, that is all of them.
    pub fn time_columns(&self) -> Vec<usize> {
        let single = WORK.map(|role| self.column(role));
        let paired = self.pairs.iter().chain(&self.alternative_times).map(|&(_, time)| time);
        single
            .into_iter()
            .flatten()
            .chain(paired)
            .chain(self.columns_with(Role::MachineTime))
            .chain(self.matrix_times.iter().copied())
            .collect()
    }

    /// The column that gives each step its time.
    pub fn time_column(&self) -> Option<usize> {
        WORK.into_iter().find_map(|role| self.column(role))
    }

    pub fn is_filled(&self, column: usize) -> bool {
        self.texts(column).next().is_some()
    }

    /// The column that `--column` would mean by this.
    pub fn column_called(&self, name: &str) -> Option<usize> {
        let on_this_sheet = || {
            let rest = name.strip_prefix(self.sheet.name.as_deref()?)?;
            self.column_named(rest.strip_prefix('!')?)
        };
        self.column_named(name).or_else(on_this_sheet)
    }

    fn column_named(&self, name: &str) -> Option<usize> {
        let exact = self.headers.iter().position(|header| header.text == name);
        let number = || name.strip_prefix('#')?.parse::<usize>().ok()?.checked_sub(1);
        let alike = || self.headers.iter().position(|header| is_called(&header.text, name));
        exact.or_else(|| number().filter(|&column| column < self.headers.len())).or_else(alike)
    }

    /// What to call a column in `--column`.
    pub fn flag_name(&self, column: usize) -> String {
        let text = &self.headers[column].text;
        let is_own = self.headers.iter().filter(|header| header.text == *text).count() == 1;
        let is_numbered = !is_own || text.is_empty();
        let name = if is_numbered { format!("#{}", column + 1) } else { text.clone() };
        let is_shared = self.namesakes.contains(&column) || (is_numbered && self.has_neighbours);
        match &self.sheet.name {
            Some(sheet) if is_shared => format!("{sheet}!{name}"),
            _ => name,
        }
    }

    /// Its header, or `#3` for a third column that has none.
    pub fn title(&self, column: usize) -> String {
        match &*self.headers[column].text {
            "" => format!("#{}", column + 1),
            text => text.to_owned(),
        }
    }

    /// `orders.csv, column 4 "Due"`.
    pub fn place_of_column(&self, column: usize) -> String {
        format!("{}, {}", self.sheet.place(), self.label(column))
    }

    /// Each row with its job or part, which an empty cell repeats.
    pub fn owned_rows(&self) -> impl Iterator<Item = (&str, Row<'_>)> {
        self.rows().scan("", |owner, row| {
            let cell = row.cell(Role::Job).or(row.cell(Role::Part))?;
            if !cell.text.is_empty() {
                *owner = cell.text;
            }
            Some((*owner, row))
        })
    }

    /// `column 4 "Due"`, or `column D "Due"` in a workbook.
    pub fn label(&self, column: usize) -> String {
        let place =
            if self.sheet.name.is_some() { letters(column) } else { (column + 1).to_string() };
        match self.headers.get(column).filter(|header| !header.text.is_empty()) {
            Some(header) => format!("column {place} \"{}\"", header.text),
            None => format!("column {place}"),
        }
    }

    pub fn header_place(&self) -> String {
        let of_row = |row| self.sheet.place_of(self.sheet.row(row).number());
        self.header_row.map_or_else(|| self.sheet.place(), of_row)
    }

    pub fn is_free(&self, column: usize) -> bool {
        self.span.contains(&column)
            && !self.mapped.contains(&column)
            && self.role_at(column).is_none()
    }

    pub fn free_column(&self, keys: &[&str]) -> Option<usize> {
        (0..self.headers.len()).find(|&c| keys.contains(&&*self.headers[c].key) && self.is_free(c))
    }
}

/// The cells with these roles that hold a value: table by table, and column by column.
pub fn values<'a>(tables: &[&'a Table], roles: &'a [Role]) -> impl Iterator<Item = Cell<'a>> {
    let of_table = move |&table: &&'a Table| {
        let columns = roles.iter().flat_map(|&role| table.all_columns(role));
        columns.flat_map(move |column| table.rows().map(move |row| row.at(column)))
    };
    tables.iter().flat_map(of_table).filter(|cell| !cell.is_blank())
}

pub(super) fn is_called(header: &str, name: &str) -> bool {
    !header.is_empty() && text::key(header) == text::key(&text::tidy(name))
}

/// A, B, ... Z, AA.
pub fn letters(column: usize) -> String {
    let last = char::from(b'A' + (column % 26) as u8);
    if column < 26 { last.into() } else { format!("{}{last}", letters(column / 26 - 1)) }
}

#[derive(Clone, Copy)]
pub struct Row<'a> {
    pub table: &'a Table<'a>,
    pub line: Line<'a>,
}

#[derive(Clone, Copy)]
pub struct Cell<'a> {
    pub row: Row<'a>,
    pub column: usize,
    pub text: &'a str,
}

impl<'a> Row<'a> {
    pub fn at(self, column: usize) -> Cell<'a> {
        Cell { row: self, column, text: self.line.text(column) }
    }

    /// Its cells that are not empty, with their columns.
    pub fn cells(self) -> impl Iterator<Item = (usize, &'a str)> + Clone {
        self.line.cells().filter(move |(column, _)| self.table.span.contains(column))
    }

    /// The cells with a repeatable role that hold a value.
    pub fn values(self, role: Role) -> impl Iterator<Item = Cell<'a>> {
        let cells = self.table.columns_with(role).map(move |column| self.at(column));
        cells.filter(|cell| !cell.is_blank())
    }

    /// The cell with this role, even if it is empty.
    pub fn cell(self, role: Role) -> Option<Cell<'a>> {
        self.table.column(role).map(|column| self.at(column))
    }

    /// The cell with this role, if it holds a value.
    pub fn value(self, role: Role) -> Option<Cell<'a>> {
        self.cell(role).filter(|cell| !cell.is_blank())
    }

    pub fn fault(self, why: impl Display) -> ImportError {
        ImportError::new(self.table.sheet.place_of(self.line.number()), why)
    }

    /// How a fault in `here` refers to this row: `line 4`, or its whole place in another sheet.
    pub fn seen_from(self, here: Self) -> String {
        let sheet = self.table.sheet;
        let number = self.line.number();
        if std::ptr::eq(sheet, here.table.sheet) {
            format!("{} {number}", sheet.row_word())
        } else {
            sheet.place_of(number)
        }
    }
}

impl<'a> Cell<'a> {
    pub fn is_blank(self) -> bool {
        self.text.is_empty() || is_among(BLANKS, self.text)
    }

    pub fn header(self) -> Option<&'a Header> {
        self.row.table.headers.get(self.column)
    }

    /// One of the things that the cell lists, in the cell's place.
    pub fn part(self, text: &'a str) -> Self {
        Self { text, ..self }
    }

    pub fn key(self) -> String {
        text::key(self.text)
    }

    /// In quotes, and cut short if it is long.
    pub fn shown(self) -> String {
        let cut = self.text.floor_char_boundary(LONGEST_SHOWN);
        format!("\"{}{}\"", &self.text[..cut], if cut < self.text.len() { "..." } else { "" })
    }

    pub fn place(self) -> String {
        let table = self.row.table;
        format!("{}, {}", table.sheet.place_of(self.row.line.number()), table.label(self.column))
    }

    pub fn fault(self, why: impl Display) -> ImportError {
        ImportError::new(self.place(), why)
    }

    /// The text as the name of a job, a machine or a part.
    pub fn name(self, kind: &str) -> Result<&'a str, ImportError> {
        let text = self.text;
        let is_error = text.starts_with('#') && (text.ends_with(['!', '?']) || text == "#N/A");
        let why = if matches!(text, "" | "-" | "–") {
            format!("the {kind} is missing")
        } else if is_error {
            format!("the {kind} is a formula's error, {text}")
        } else if text.contains("E+") && text.replace(',', ".").parse::<f64>().is_ok() {
            format!("a spreadsheet has rounded the {kind} to {text}; format the column as text")
        } else if text.contains(char::is_control) {
            format!("the {kind} holds a control character")
        } else {
            return Ok(text);
        };
        Err(self.fault(why))
    }
}
