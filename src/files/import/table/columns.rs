//! Finding a sheet's header and giving each column its role.

use std::cmp::Reverse;
use std::collections::HashMap;

use super::headers::{Header, Rank};
use super::numbers::Figure;
use super::roles::MEANINGS;
use super::{Role, Row, known_headers};
use crate::files::import::question::{PreviewColumn, doubt};
use crate::files::import::sheet::{Line, Sheet};
use crate::files::import::{Answer, Mapping, Report, text};
use crate::shop::dates::{self, Spelling};

/// How far down the header may be.
const TITLE_ROWS: usize = 50;
const PREVIEW_ROWS: usize = 12;

pub struct Table<'a> {
    pub sheet: &'a Sheet,
    /// A place among the sheet's rows. A table can do without.
    pub(super) header_row: Option<usize>,
    pub(super) headers: Vec<Header>,
    /// The places of the rows that hold data.
    pub(super) body: Vec<usize>,
    columns: [Option<usize>; MEANINGS.len()],
    /// The columns that the user has spoken for.
    pub(super) mapped: Vec<usize>,
    /// Columns with as good a claim to a role as the one that has it.
    rivals: Vec<(Role, usize)>,
    /// A column of dates, and the column with their times of day.
    pub(super) clock_columns: Vec<(usize, usize)>,
    /// A column of lengths, and the column with each row's unit.
    pub(super) unit_columns: Vec<(usize, usize)>,
    /// Where one row is a whole job: each step's machine column and duration column.
    pub(super) pairs: Vec<(usize, usize)>,
    /// In a matrix of machines, the columns of its steps, in order.
    pub(super) matrix_steps: Vec<usize>,
    /// In a matrix of times, the columns that hold them.
    pub(super) matrix_times: Vec<usize>,
}

impl<'a> Table<'a> {
    pub fn of(sheet: &'a Sheet, mappings: &[Mapping]) -> Self {
        let mut table = Self::bare(sheet, header_row(sheet, mappings));
        table.take_units_row();
        for mapping in mappings {
            if let Some(column) = table.column_called(&mapping.header) {
                table.mapped.push(column);
                table.columns.iter_mut().for_each(|taken| _ = taken.take_if(|c| *c == column));
                if let Some(role) = mapping.role {
                    table.set(role, Some(column));
                }
            }
        }
        for role in MEANINGS.iter().map(|meaning| meaning.role) {
            table.match_role(role);
        }
        table.match_by_context();
        table.take_unit_columns();
        table
    }

    /// A table in which no column has a role yet.
    pub(super) fn bare(sheet: &'a Sheet, header_row: Option<usize>) -> Self {
        let header = header_row.map(|row| sheet.row(row));

        let text = |column| header.map_or("", |line| line.text(column));
        Self {
            sheet,
            header_row,
            headers: (0..sheet.columns).map(|column| Header::of(text(column))).collect(),
            body: (header_row.map_or(0, |row| row + 1)..sheet.rows().len()).collect(),
            columns: [None; MEANINGS.len()],
            mapped: Vec::new(),
            rivals: Vec::new(),
            clock_columns: Vec::new(),
            unit_columns: Vec::new(),
            pairs: Vec::new(),
            matrix_steps: Vec::new(),
            matrix_times: Vec::new(),
        }
    }

    pub fn column(&self, role: Role) -> Option<usize> {
        self.columns[role as usize]
    }

    pub fn has(&self, role: Role) -> bool {
        self.column(role).is_some()
    }

    pub(super) fn set(&mut self, role: Role, column: Option<usize>) {
        self.columns[role as usize] = column;
    }

    pub(super) fn role_at(&self, column: usize) -> Option<Role> {
        self.columns.iter().position(|&c| c == Some(column)).map(|at| MEANINGS[at].role)
    }

    pub(super) fn is_mapped(&self, role: Role) -> bool {
        self.column(role).is_some_and(|column| self.mapped.contains(&column))
    }

    /// Gives a column another role, unless the table has that one.
    pub(super) fn recast(&mut self, from: Role, to: Role) {
        if !self.has(to) {
            self.columns.swap(from as usize, to as usize);
        }
    }

    pub(super) fn retain(&mut self, keep: impl Fn(Role) -> bool) {
        MEANINGS.iter().filter(|m| !keep(m.role)).for_each(|m| self.set(m.role, None));
    }

    pub fn rows(&self) -> impl Iterator<Item = Row<'_>> + Clone {
        self.body.iter().map(|&row| Row { table: self, line: self.sheet.row(row) })
    }

    /// The texts in a column, without the blanks.
    pub(super) fn texts(&self, column: usize) -> impl Iterator<Item = &str> + Clone {
        self.rows().map(move |row| row.at(column)).filter(|c| !c.is_blank()).map(|c| c.text)
    }

    /// The column that `--column` would mean by this.
    pub(super) fn column_called(&self, name: &str) -> Option<usize> {
        let exact = self.headers.iter().position(|header| header.text == name);
        let number = || name.strip_prefix('#')?.parse::<usize>().ok()?.checked_sub(1);
        let alike = || self.headers.iter().position(|header| is_called(&header.text, name));
        exact.or_else(|| number().filter(|&column| column < self.headers.len())).or_else(alike)
    }

    /// What to call a column in `--column`.
    pub(super) fn flag_name(&self, column: usize) -> String {
        let text = &self.headers[column].text;
        let is_own = self.headers.iter().filter(|header| header.text == *text).count() == 1;
        if is_own && !text.is_empty() { text.clone() } else { format!("#{}", column + 1) }
    }

    /// `column 4 "Due"`, or `column D "Due"` in a workbook.
    pub(super) fn label(&self, column: usize) -> String {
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

    /// The columns that have anything in them near the top.
    pub(super) fn preview(&self) -> Vec<PreviewColumn> {
        let column = |column: usize| PreviewColumn {
            header: self.flag_name(column),
            role: self.role_at(column).filter(|role| Role::offered().any(|r| r == *role)),
            cells: self.rows().take(PREVIEW_ROWS).map(|row| row.at(column).text.into()).collect(),
        };
        let is_filled = |c: &PreviewColumn| c.cells.iter().any(|cell| !cell.is_empty());
        let shown = (0..self.headers.len()).take(256).map(column);
        shown.filter(|column| !column.header.starts_with('#') || is_filled(column)).collect()
    }

    /// Reports each role that two columns could have.
    pub fn check_rivals(&self, report: &mut Report) {
        for &(role, rival) in &self.rivals {
            let Some(column) = self.column(role) else { continue };
            let choice = |column| {
                let first = self.texts(column).next().unwrap_or_default();
                Answer::column(Some(role), &self.flag_name(column)).meaning(format!("{first}, ..."))
            };
            let (name, [a, b]) = (role.name(), [column, rival].map(|c| self.label(c)));
            report.fault(doubt(
                self.header_place(),
                format!("both {a} and {b} could have the role {name}"),
                format!("Which column has the role {name}?"),
                vec![choice(column), choice(rival)],
            ));
        }
    }

    pub(super) fn is_free(&self, column: usize) -> bool {
        !self.mapped.contains(&column) && self.role_at(column).is_none()
    }

    fn match_role(&mut self, role: Role) {
        let claim = |(column, header): (usize, &Header)| match header.role {
            Some((claimed, rank)) if claimed == role && self.is_free(column) => {
                // An empty column gives way to one that is filled.
                Some(((self.texts(column).next().is_none(), rank), column))
            }
            _ => None,
        };
        let mut claims: Vec<((bool, Rank), usize)> =
            self.headers.iter().enumerate().filter_map(claim).take(8).collect();
        claims.sort_unstable();
        let first_is = |column, test: fn(&str) -> bool| self.texts(column).next().is_some_and(test);
        let is_date = |text: &str| Spelling::of(text).is_some();
        let dated = claims.iter().map(|claim| claim.1).find(|&column| first_is(column, is_date));
        let clock = claims.iter().position(|claim| first_is(claim.1, dates::is_time_of_day));
        if let Some((date, at)) = dated.zip(clock).filter(|_| Role::MOMENTS.contains(&role)) {
            self.clock_columns.push((date, claims.remove(at).1));
        }
        let Some((&(best, column), others)) = claims.split_first().filter(|_| !self.has(role))
        else {
            return;
        };
        // `Due date` and `Deadline` are equals; `Job ID` and `Job name` are not.
        let differs = |other| self.rows().any(|row| row.at(other).text != row.at(column).text);
        let rival = others.iter().find(|&&(rank, other)| rank == best && differs(other));
        self.rivals.extend(rival.map(|&(_, other)| (role, other)));
        self.set(role, Some(column));
    }

    /// Headers whose meaning depends on their neighbours or on what is under them.
    fn match_by_context(&mut self) {
        self.recast(Role::MachineName, Role::Machine);
        let is_hours = |text: &str| text.contains('-') && text.contains(char::is_numeric);
        let shifts = self.column(Role::Shifts).filter(|_| !self.is_mapped(Role::Shifts));
        if shifts.is_some_and(|column| !self.texts(column).next().is_some_and(is_hours)) {
            self.set(Role::Shifts, None);
        }
        let sheet = Header::of(self.sheet.name.as_deref().unwrap_or_default());
        if sheet.role.is_some_and(|role| role.0 == Role::Holidays) {
            self.offer(Role::Holidays, self.free_column(&["date", "datum"]));
        }
        self.offer(Role::Step, self.order_within_jobs());
        if self.has(Role::Machine) {
            let is_machine =
                |c: usize| matches!(self.headers[c].numbered, Some((Role::Machine, _)));
            let second = (0..self.headers.len()).find(|&c| is_machine(c) && self.is_free(c));
            self.offer(Role::Alternative, second);
        } else {
            self.pairs = self.numbered_pairs().unwrap_or_default();
        }
        let dated = Role::MOMENTS.iter().filter_map(|&role| self.column(role));
        let clocks: Vec<_> = dated.filter(|&c| self.is_clock(c + 1)).map(|c| (c, c + 1)).collect();
        self.clock_columns.extend(clocks);
    }

    fn offer(&mut self, role: Role, column: Option<usize>) {
        self.set(role, self.column(role).or(column));
    }

    /// Beside a job, `Order` is a step if it changes within the job.
    fn order_within_jobs(&self) -> Option<usize> {
        let (jobs, column) = (self.column(Role::Job)?, self.free_column(&["order"])?);
        let mut seen = HashMap::new();
        let changes = self.rows().any(|row| {
            let (job, order) = (row.at(jobs).text, row.at(column).text);
            let is_step = !job.is_empty() && order.parse::<u32>().is_ok();
            is_step && *seen.entry(job).or_insert(order) != order
        });
        changes.then_some(column)
    }

    /// `Time`, with times of day under it and no other use.
    fn is_clock(&self, column: usize) -> bool {
        self.headers.get(column).is_some_and(|h| ["time", "uhrzeit", "zeit"].contains(&&*h.key))
            && self.is_free(column)
            && self.texts(column).next().is_some_and(dates::is_time_of_day)
    }

    pub fn free_column(&self, keys: &[&str]) -> Option<usize> {
        (0..self.headers.len()).find(|&c| keys.contains(&&*self.headers[c].key) && self.is_free(c))
    }

    fn numbered_pairs(&self) -> Option<Vec<(usize, usize)>> {
        let [machines, times] = [Role::Machine, Role::Duration].map(|role| {
            let numbered = self.headers.iter().enumerate().filter_map(|(column, header)| {
                header.numbered.filter(|n| n.0 == role).map(|(_, number)| (number, column))
            });
            let mut numbered: Vec<(u32, usize)> = numbered.collect();
            numbered.sort_unstable();
            numbered
        });
        let paired = machines.iter().map(|m| m.0).eq(times.iter().map(|t| t.0));
        paired.then(|| machines.iter().zip(&times).map(|(m, t)| (m.1, t.1)).collect())
    }
}

fn is_called(header: &str, name: &str) -> bool {
    !header.is_empty() && text::key(header) == text::key(&text::tidy(name))
}

/// The first row with the most known headers or, without any, the first that is nearly full.
fn header_row(sheet: &Sheet, mappings: &[Mapping]) -> Option<usize> {
    let merit = |line: Line| {
        let texts = line.cells().map(|(_, text)| text);
        let is_mapped =
            |text: &&str| mappings.iter().any(|mapping| is_called(text, &mapping.header));
        known_headers(texts.clone().filter(|text| !is_mapped(text)))
            + texts.filter(is_mapped).count()
    };
    let top = sheet.rows().take(TITLE_ROWS).enumerate();
    let (merit, Reverse(best)) =
        top.clone().map(|(row, line)| (merit(line), Reverse(row))).max()?;
    if merit >= 2 {
        return Some(best);
    }
    let fullest = top.clone().map(|(_, line)| line.cells().len()).max()?;
    let (row, line) = top.clone().find(|(_, line)| line.cells().len() * 3 >= fullest * 2)?;
    line.cells().all(|(_, text)| Figure::of(text).is_none()).then_some(row)
}

/// A, B, ... Z, AA.
fn letters(column: usize) -> String {
    let last = char::from(b'A' + (column % 26) as u8);
    if column < 26 { last.into() } else { format!("{}{last}", letters(column / 26 - 1)) }
}
