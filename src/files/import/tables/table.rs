//! A table, and the role of each of its columns. Their choice is left to `roles`.

use std::collections::BTreeMap;
use std::ops::Range;

use super::companions::Companions;
use crate::files::import::cells::Sheet;
use crate::files::import::header::Header;
use crate::files::import::hours::DayNames;
use crate::files::import::vocabulary::{ROLE_TABLE, Role};

/// The roles that can give a step its time, the most direct first.
const WORK: [Role; 4] = [Role::Duration, Role::PieceTime, Role::Rate, Role::Remaining];

/// `roles` fills in the public fields, and the later stages read them.
pub struct Table<'a> {
    // Where it stands.
    pub sheet: &'a Sheet,
    /// An index among the sheet's rows, if there is a header.
    pub header_row: Option<usize>,
    pub headers: Vec<Header>,
    /// The indexes of the rows that hold data.
    pub body: Vec<usize>,
    /// Anything in the sheet's other columns stands beside the table, such as a legend.
    pub own_columns: Range<usize>,
    /// Whether there are other tables, of which `#3` could be a column too.
    pub is_one_of_several: bool,
    /// The columns whose header another sheet has too.
    pub shared_headers: Vec<usize>,

    // The roles.
    /// By role, for those that only one column can have.
    columns: [Option<usize>; ROLE_TABLE.len()],
    /// The columns with a role that several can have.
    repeated: BTreeMap<usize, Role>,
    /// The columns that `--column` names.
    mapped: Vec<usize>,
    pub rivals: Vec<Rival>,
    /// The columns that are not read, though they could change the plan.
    pub in_doubt: Vec<usize>,
    /// Among the details and the columns of progress, those that are about a whole job.
    pub job_level_columns: Vec<usize>,

    // Columns that complete another.
    /// The times of day of a column of dates.
    pub times_of_day: Companions,
    /// The units of a column of lengths.
    pub unit_columns: Companions,
    /// The times on the machines in a column of alternatives.
    pub alternative_times: Companions,
    /// The setups on the machines in a column.
    pub own_setups: Companions,

    // How its rows make routes.
    /// Where one row is a whole job, the columns of each step.
    pub step_pairs: Vec<StepColumns>,
    /// In a matrix of machines, the columns of its steps, in order.
    pub matrix_steps: Vec<usize>,
    /// In a matrix of times, the columns that hold them.
    pub matrix_times: Vec<usize>,
    /// Whether a job visits the machines that have columns, rather than choosing among them.
    pub is_flow_shop: bool,
    /// Whether links between a job's tasks give its route's order.
    pub is_ordered_by_links: bool,
    /// The columns by which a link may name a step.
    pub step_code_columns: Vec<usize>,
    /// Columns that say what the work is. Rows that differ in one are not options of one step.
    pub work_descriptions: Vec<usize>,

    // How its values are meant.
    pub durations_include_setups: bool,
    /// The language of its days of the week.
    pub day_names: DayNames,
}

/// A column with as good a claim to a role as the one that has it.
#[derive(Clone, Copy)]
pub struct Rival {
    pub role: Role,
    pub column: usize,
}

/// `Machine 2` and `Time 2`.
#[derive(Clone, Copy)]
pub struct StepColumns {
    pub machine: usize,
    pub time: usize,
}

impl<'a> Table<'a> {
    /// A table in which no column has a role yet.
    pub fn without_roles(sheet: &'a Sheet, header_row: Option<usize>) -> Self {
        let header = header_row.map(|row| sheet.row(row));
        let text = |column| header.map_or("", |line| line.text(column));
        Self {
            sheet,
            header_row,
            headers: (0..sheet.column_count()).map(|column| Header::of(text(column))).collect(),
            body: (header_row.map_or(0, |row| row + 1)..sheet.rows().len()).collect(),
            columns: [None; ROLE_TABLE.len()],
            repeated: BTreeMap::new(),
            mapped: Vec::new(),
            rivals: Vec::new(),
            times_of_day: Companions::default(),
            unit_columns: Companions::default(),
            alternative_times: Companions::default(),
            own_setups: Companions::default(),
            step_pairs: Vec::new(),
            work_descriptions: Vec::new(),
            step_code_columns: Vec::new(),
            is_ordered_by_links: false,
            matrix_steps: Vec::new(),
            matrix_times: Vec::new(),
            own_columns: 0..sheet.column_count(),
            is_flow_shop: false,
            durations_include_setups: false,
            job_level_columns: Vec::new(),
            in_doubt: Vec::new(),
            day_names: DayNames::ENGLISH,
            is_one_of_several: false,
            shared_headers: Vec::new(),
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
        // Rows ask this of every role, so those that cannot be in the map do not search it.
        let repeated = if role.is_repeatable() { self.repeated.iter() } else { Default::default() };
        repeated.filter(move |(_, has)| **has == role).map(|(&column, _)| column)
    }

    pub fn has_any(&self, roles: &[Role]) -> bool {
        roles.iter().any(|&role| self.has(role))
    }

    pub fn is_on_sheet_of(&self, other: &Table) -> bool {
        std::ptr::eq(self.sheet, other.sheet)
    }

    /// Every column with the role, be it repeatable or not.
    pub fn all_columns(&self, role: Role) -> impl Iterator<Item = usize> {
        self.column(role).into_iter().chain(self.columns_with(role))
    }

    /// The columns of lengths of time, but for those of further machines.
    pub fn length_columns(&self) -> impl Iterator<Item = usize> {
        let with_roles = Role::LENGTHS.into_iter().flat_map(|role| self.all_columns(role));
        with_roles.chain(self.own_setups.columns())
    }

    /// Gives the column this role in place of any other.
    pub fn assign(&mut self, role: Role, column: usize) {
        self.clear_column(column);
        if role.is_repeatable() {
            self.repeated.insert(column, role);
        } else {
            self.set(role, Some(column));
        }
    }

    /// For a role that only one column can have. The column keeps any other role.
    pub fn set(&mut self, role: Role, column: Option<usize>) {
        self.columns[role as usize] = column;
    }

    /// Takes a role that only one column can have away from that column.
    pub fn unassign(&mut self, role: Role) {
        self.columns[role as usize] = None;
    }

    /// Gives the role to this column, unless another has it.
    pub fn assign_if_vacant(&mut self, role: Role, column: Option<usize>) {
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
        single.map(|at| ROLE_TABLE[at].role).or_else(|| self.repeated.get(&column).copied())
    }

    /// How a column with no role of its own serves those that have one.
    pub fn supporting_use(&self, column: usize) -> Option<&'static str> {
        if self.unit_columns.includes(column) {
            Some("the unit of time")
        } else if self.times_of_day.includes(column) {
            Some("a time of day")
        } else if self.alternative_times.includes(column) {
            Some("the alternative's time")
        } else if self.own_setups.includes(column) {
            Some("its machine's setup")
        } else if self.step_machine_columns().any(|it| it == column) {
            Some("a step's machine")
        } else if self.step_time_columns().any(|it| it == column) {
            Some("a step's duration")
        } else {
            None
        }
    }

    /// Where a job's steps stand side by side in one row, the columns of their machines.
    pub fn step_machine_columns(&self) -> impl Iterator<Item = usize> {
        self.step_pairs.iter().map(|pair| pair.machine).chain(self.matrix_steps.iter().copied())
    }

    /// The same for their times.
    pub fn step_time_columns(&self) -> impl Iterator<Item = usize> {
        self.step_pairs.iter().map(|pair| pair.time).chain(self.matrix_times.iter().copied())
    }

    /// Whether `--column` gave the role to some column.
    pub fn is_mapped(&self, role: Role) -> bool {
        self.all_columns(role).any(|column| self.is_mapped_column(column))
    }

    /// Whether `--column` gave the column a role, or said to ignore it.
    pub fn is_mapped_column(&self, column: usize) -> bool {
        self.mapped.contains(&column)
    }

    /// Follows `--column`, where no role means to ignore the column.
    pub fn map(&mut self, column: usize, role: Option<Role>) {
        self.mapped.push(column);
        match role {
            Some(role) => self.assign(role, column),
            None => self.clear_column(column),
        }
    }

    /// Moves the column that has the role `from` to the role `to`, unless the table has that one.
    pub fn change_role(&mut self, from: Role, to: Role) {
        if !self.has(to) {
            self.columns.swap(from as usize, to as usize);
        }
    }

    pub fn retain_roles(&mut self, keep: impl Fn(Role) -> bool) {
        for meaning in ROLE_TABLE.iter().filter(|meaning| !keep(meaning.role)) {
            self.unassign(meaning.role);
        }
        self.repeated.retain(|_, role| keep(*role));
    }

    /// Every column that gives some step or option its time.
    pub fn time_columns(&self) -> Vec<usize> {
        let mut columns: Vec<_> = WORK.into_iter().filter_map(|role| self.column(role)).collect();
        columns.extend(self.step_time_columns());
        columns.extend(self.alternative_times.columns());
        columns.extend(self.columns_with(Role::MachineTime));
        columns
    }

    /// The column that gives each step its time.
    pub fn time_column(&self) -> Option<usize> {
        WORK.into_iter().find_map(|role| self.column(role))
    }

    /// Whether it may yet be given a role: it has none, and the user has not said to ignore it.
    pub fn is_unassigned(&self, column: usize) -> bool {
        self.own_columns.contains(&column)
            && !self.mapped.contains(&column)
            && self.role_at(column).is_none()
    }

    /// The first unassigned column whose header has one of these keys.
    pub fn free_column(&self, keys: &[&str]) -> Option<usize> {
        let has_key = |column: usize| keys.contains(&self.headers[column].key.as_str());
        self.own_columns.clone().find(|&column| has_key(column) && self.is_unassigned(column))
    }
}
