//! A table, and the role of each of its columns. Their choice is left to `roles`.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::files::import::cells::Sheet;
use crate::files::import::header::Header;
use crate::files::import::hours::DayNames;
use crate::files::import::vocabulary::{MEANINGS, Role};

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
    /// The language of its days of the week.
    pub day_names: DayNames,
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
            day_names: DayNames::ENGLISH,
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

    pub fn is_free(&self, column: usize) -> bool {
        self.span.contains(&column)
            && !self.mapped.contains(&column)
            && self.role_at(column).is_none()
    }

    pub fn free_column(&self, keys: &[&str]) -> Option<usize> {
        (0..self.headers.len()).find(|&c| keys.contains(&&*self.headers[c].key) && self.is_free(c))
    }
}
