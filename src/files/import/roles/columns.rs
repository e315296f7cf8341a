//! Giving each column of one table its role.

use std::collections::{HashMap, HashSet};

use super::contents::sample;
use super::units::take_unit_columns;
use super::{alternatives, setups};
use crate::files::import::cells::Sheet;
use crate::files::import::claim::ClaimRank;
use crate::files::import::header::Header;
use crate::files::import::options::Mapping;
use crate::files::import::phrase;
use crate::files::import::tables::{self, Rival, StepColumns, Table};
use crate::files::import::vocabulary::{ROLE_TABLE, Role, headers};
use crate::shop::dates::{self, Spelling};

/// How many columns are weighed for one role, since each may cost a pass over the rows. A
/// judgement.
const MOST_CANDIDATES: usize = 8;

impl<'a> Table<'a> {
    /// The sheet's table with its roles: first from `--column`, then from each header alone, and
    /// then from the headers' neighbours and cells.
    pub fn of(sheet: &'a Sheet, mappings: &[Mapping]) -> Self {
        let mut table = tables::find(sheet, mappings);
        for mapping in mappings {
            if let Some(column) = table.column_called(&mapping.header) {
                table.map(column, mapping.role);
            }
        }
        for meaning in ROLE_TABLE.iter().filter(|meaning| !meaning.role.is_repeatable()) {
            match_role(&mut table, meaning.role);
        }
        match_by_context(&mut table);
        take_unit_columns(&mut table);
        table
    }
}

/// A column whose header claims a role. The least is the best.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Claimant {
    /// An empty column gives way to one that is filled.
    is_empty: bool,
    rank: ClaimRank,
    column: usize,
}

fn candidates(table: &Table, role: Role) -> Vec<Claimant> {
    let candidate = |(column, header): (usize, &Header)| {
        let claim = header.claim?;
        if claim.role != role || !table.is_unassigned(column) {
            return None;
        }
        Some(Claimant { is_empty: !table.is_filled(column), rank: claim.rank, column })
    };
    let all = table.headers.iter().enumerate().filter_map(candidate);
    let mut candidates: Vec<_> = all.take(MOST_CANDIDATES).collect();
    let key = |candidate: &Claimant| &*table.headers[candidate.column].key;
    for &(stronger, weaker) in headers::OUTRANKS {
        if candidates.iter().any(|it| key(it) == stronger && !it.is_empty) {
            candidates.retain(|it| key(it) != weaker);
        }
    }
    candidates.sort_unstable();
    candidates
}

fn match_role(table: &mut Table, role: Role) {
    let mut candidates = candidates(table, role);
    if Role::MOMENTS.contains(&role) {
        take_time_of_day(table, &mut candidates);
    }
    if table.has(role) {
        return;
    }
    let Some((best, others)) = candidates.split_first() else { return };
    // `Due date` and `Deadline` are equals; `Job ID` and `Job name` are not.
    let is_equal = |other: &Claimant| other.is_empty == best.is_empty && other.rank == best.rank;
    let differs = |other: &Claimant| {
        table.rows().any(|row| row.at(other.column).text != row.at(best.column).text)
    };
    if let Some(rival) = others.iter().find(|other| is_equal(other) && differs(other)) {
        table.rivals.push(Rival { role, column: rival.column });
    }
    table.set(role, Some(best.column));
}

/// `Due date` and `Due time` may be two halves of one moment, and then are no rivals.
fn take_time_of_day(table: &mut Table, candidates: &mut Vec<Claimant>) {
    let is_date = |text: &str| Spelling::of(text).is_some();
    let date = candidates.iter().position(|it| begins_with(table, it.column, is_date));
    let time =
        candidates.iter().position(|it| begins_with(table, it.column, dates::is_time_of_day));
    if let (Some(date), Some(time)) = (date, time) {
        table.times_of_day.add(candidates[date].column, candidates[time].column);
        candidates.remove(time);
    }
}

/// Whether the column's first value passes the test.
fn begins_with(table: &Table, column: usize, test: fn(&str) -> bool) -> bool {
    table.texts(column).next().is_some_and(test)
}

/// Headers whose meaning depends on their neighbours or on what is under them.
fn match_by_context(table: &mut Table) {
    settle_machine_column(table);
    check_shifts(table);
    let sheet_name = Header::of(table.sheet.name.as_deref().unwrap_or_default());
    if sheet_name.role() == Some(Role::Holidays) {
        table.assign_if_vacant(Role::Holidays, table.free_column(headers::HOLIDAY_DATE));
    }
    table.assign_if_vacant(Role::Step, order_within_jobs(table));
    if !table.has(Role::Machine) {
        table.step_pairs = numbered_pairs(table);
    }
    if !table.has(Role::Job) {
        table.set(Role::Job, order_names(table));
    }
    take_marked_details(table);
    if let Some(total) = table.column(Role::Total) {
        table.durations_include_setups = true;
        table.assign(Role::Duration, total);
    }
    alternatives::take(table);
    setups::take_own_setups(table);
    setups::take_waits(table);
    take_times_after_dates(table);
}

fn settle_machine_column(table: &mut Table) {
    // With no column of machines beside it, any of these is that column.
    for role in [Role::MachineName, Role::Centre, Role::Members] {
        table.change_role(role, Role::Machine);
    }
    if let Some(column) = machines_beside_their_kind(table) {
        if let Some(centres) = table.column(Role::Machine) {
            table.assign(Role::Detail, centres);
        }
        table.assign(Role::Machine, column);
    }
}

/// `Shifts` holds the weekly hours only if its cells look like hours. It may count or name shifts.
fn check_shifts(table: &mut Table) {
    let is_hours = |text: &str| text.contains('-') && text.contains(char::is_numeric);
    if let Some(column) = table.column(Role::Shifts)
        && !table.is_mapped(Role::Shifts)
        && !begins_with(table, column, is_hours)
    {
        table.unassign(Role::Shifts);
    }
}

/// As in `detail: Customer`.
fn take_marked_details(table: &mut Table) {
    for column in 0..table.headers.len() {
        if table.headers[column].role() == Some(Role::Detail) && table.is_unassigned(column) {
            table.assign(Role::Detail, column);
        }
    }
}

/// A column `Time` just after a column of dates holds their times of day.
fn take_times_after_dates(table: &mut Table) {
    for role in Role::MOMENTS {
        if let Some(column) = table.column(role)
            && is_clock(table, column + 1)
        {
            table.times_of_day.add(column, column + 1);
        }
    }
}

/// Business Central has `Type`, which says `Machine Center`, and then a bare `No.`.
fn machines_beside_their_kind(table: &Table) -> Option<usize> {
    if table.is_mapped(Role::Machine) {
        return None;
    }
    let column = table.free_column(headers::ROW_NAME)?;
    let kinds = column.checked_sub(1)?;
    let is_kind = |text: &str| headers::KINDS_OF_MACHINE.contains(&&*phrase::key(text));
    let follows_kinds = table.is_filled(kinds) && sample(table, kinds).all(is_kind);
    if follows_kinds { Some(column) } else { None }
}

/// Beside a job, `Order` is a step if it changes within the job.
fn order_within_jobs(table: &Table) -> Option<usize> {
    let jobs = table.column(Role::Job)?;
    let column = table.free_column(headers::ORDER_IN_JOB)?;
    let mut seen = HashMap::new();
    for row in table.rows() {
        let job = row.at(jobs).text;
        let order = row.at(column).text;
        let is_step = !job.is_empty() && order.parse::<u32>().is_ok();
        if is_step && *seen.entry(job).or_insert(order) != order {
            return Some(column);
        }
    }
    None
}

/// Beside a part, a quantity and its steps, a bare `ID` names the order if steps share it.
fn order_names(table: &Table) -> Option<usize> {
    if !table.has(Role::Machine) || !table.has(Role::Part) || !table.has(Role::Quantity) {
        return None;
    }
    let column = table.free_column(headers::ROW_NAME)?;
    let names: HashSet<_> = table.texts(column).collect();
    let are_shared = !names.is_empty() && names.len() < table.body.len();
    if are_shared { Some(column) } else { None }
}

/// `Time`, with times of day under it and no other use.
fn is_clock(table: &Table, column: usize) -> bool {
    let Some(header) = table.headers.get(column) else { return false };
    headers::TIME_OF_DAY.contains(&header.key.as_str())
        && table.is_unassigned(column)
        && begins_with(table, column, dates::is_time_of_day)
}

/// Empty unless every `Machine N` has its `Time N`.
fn numbered_pairs(table: &Table) -> Vec<StepColumns> {
    let machines = numbered_columns(table, Role::Machine);
    let times = numbered_columns(table, Role::Duration);
    if !machines.iter().map(|it| it.number).eq(times.iter().map(|it| it.number)) {
        return Vec::new();
    }
    let pairs = machines.iter().zip(&times);
    pairs
        .map(|(machine, time)| StepColumns { machine: machine.column, time: time.column })
        .collect()
}

struct NumberedColumn {
    number: u32,
    column: usize,
}

/// The columns whose headers have this role and a number, in the order of the numbers.
fn numbered_columns(table: &Table, role: Role) -> Vec<NumberedColumn> {
    let mut found = Vec::new();
    for (column, header) in table.headers.iter().enumerate() {
        if let Some(numbered) = header.numbered
            && numbered.role == role
        {
            found.push(NumberedColumn { number: numbered.number, column });
        }
    }
    found.sort_by_key(|it| it.number);
    found
}
