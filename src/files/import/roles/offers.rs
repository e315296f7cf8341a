//! The roles that a column could have, going by its cells first and its header second.

use std::cmp::Reverse;
use std::collections::HashSet;

use super::contents::{self, Kind, Owners, SAMPLE, rough_number};
use crate::files::import::tables::{Row, Table};
use crate::files::import::vocabulary::Role::{self, *};
use crate::files::import::vocabulary::{any_fits, headers, hints};

const FOR_DATES: &[Role] = &[Due, Release, ActualStart, ActualEnd, Known, Holidays];
#[rustfmt::skip]
const FOR_NUMBERS: &[Role] = &[
    Duration, PieceTime, Total, Setup, Wait, Remaining, Lead, Rate, Quantity, Completed, Left, Base,
    Percent,    Due, Release, Weight, Priority, Actual, MachineTime,
];
const FOR_WHOLE_NUMBERS: &[Role] = &[Step, Job, Machine, Task, Stage, Count];
#[rustfmt::skip]
const FOR_TEXT: &[Role] = &[
    Job, Machine, Part, Status, Priority, Task, Family, Alternative, Vendor, Needs, Parent,
    Predecessor, Members, Centre, MachineShifts,
];

/// Every role that could read the column's cells. Those that its header points to come first.
pub fn fitting(table: &Table, column: usize) -> Vec<Role> {
    let mut roles = match contents::kind(table, column) {
        Kind::Empty => Vec::new(),
        Kind::Dates => FOR_DATES.to_vec(),
        Kind::Numbers if contents::are_whole(table, column) => {
            [FOR_NUMBERS, FOR_WHOLE_NUMBERS].concat()
        }
        Kind::Numbers => FOR_NUMBERS.to_vec(),
        Kind::Text => FOR_TEXT.to_vec(),
    };
    let hinted = hinted(table, column);
    roles.sort_by_key(|role| hinted.iter().position(|it| it == role).unwrap_or(usize::MAX));
    roles
}

/// The roles that the header points to.
fn hinted(table: &Table, column: usize) -> Vec<Role> {
    let header = &table.headers[column];
    let like = hints::LIKE.iter().filter(|(_, patterns)| any_fits(patterns, &header.key));
    header.role().into_iter().chain(like.map(|&(role, _)| role)).collect()
}

fn is_called_time(table: &Table, column: usize) -> bool {
    let header = &table.headers[column];
    header.unit.is_some() || any_fits(hints::TIME, &header.key)
}

/// What the tables have already, which bears on what an unread column can be.
pub struct Context<'a> {
    pub owners: &'a Owners,
    /// The roles that some table of operations or orders has.
    pub taken: &'a [Role],
    pub has_dates: bool,
    pub is_of_steps: bool,
}

/// The few roles that an unread column of dates or numbers most likely has.
pub fn likely(table: &Table, column: usize, context: &Context) -> Vec<Role> {
    const MOST: usize = 3;
    let is_possible = |&role: &Role| is_possible(role, table, column, context);
    let mut roles: Vec<_> = fitting(table, column).into_iter().filter(is_possible).collect();
    let hinted = hinted(table, column);
    if roles.iter().any(|role| hinted.contains(role)) {
        roles.retain(|role| hinted.contains(role));
    } else {
        // With nothing to go by, only what many shops have is worth a guess.
        let wait = is_called_time(table, column).then_some(Wait);
        let done = any_fits(hints::COUNT, &table.headers[column].key).then_some(Completed);
        let guesses = [Step, Due, Release, Quantity, Setup].into_iter().chain(wait).chain(done);
        roles = guesses.filter(|role| roles.contains(role)).collect();
    }
    roles.truncate(MOST);
    roles
}

fn is_possible(role: Role, table: &Table, column: usize, context: &Context) -> bool {
    let header = &table.headers[column];
    let is_dates = contents::kind(table, column) == Kind::Dates;
    let is_time = is_called_time(table, column);
    let is_count = any_fits(hints::COUNT, &header.key);
    let is_factor = any_fits(hints::FACTORS, &header.key);
    let is_no_amount = is_factor || any_fits(hints::NO_LOT, &header.key);
    let is_record = any_fits(hints::NO_EXTRA_TIME, &header.key);
    let is_lot = !is_time && !is_no_amount;
    // What is left of a setup, or was spent on it, is not the step's time.
    let is_about_setup = any_fits(headers::SETUP, &header.key) && header.role() != Some(Setup);
    let is_for_step = context.is_of_steps && !is_count && !is_no_amount && !is_about_setup;
    let is_extra = is_for_step && header.role() != Some(Duration) && !restates_work(table, column);
    let is_for_job = || context.owners.agree(table, column);
    let has_quantities = context.taken.contains(&Quantity);
    // A column with as good a header can take the role of another, and nothing counts twice.
    let is_vacant = !context.taken.contains(&role) || header.role() == Some(role);
    match role {
        Wait => is_extra && !any_fits(hints::ON_THE_MACHINE, &header.key),
        _ if !is_vacant => false,
        Due | Release => {
            (is_dates || !context.has_dates && !is_count && !is_no_amount && !is_record)
                && is_for_job()
        }
        ActualStart | ActualEnd => is_dates && context.is_of_steps,
        Setup | Lead => is_extra,
        Duration | Remaining | Actual => is_for_step,
        PieceTime | Rate => is_for_step && has_quantities,
        Base => context.is_of_steps && has_quantities && (is_lot || is_factor),
        Percent => !is_about_setup && !is_count && !is_time,
        Completed | Left => has_quantities && is_lot,
        Quantity => is_lot && contents::are_whole(table, column) && is_for_job(),
        Weight | Priority => is_lot && is_for_job(),
        Count => context.is_of_steps && any_fits(headers::OF_MACHINES, &header.key) && !is_time,
        Step => is_for_step && !is_time && numbers_steps(table, column, context.owners),
        _ => false,
    }
}

/// Whether the header, or its size beside the durations, says that a time is the work itself.
fn restates_work(table: &Table, column: usize) -> bool {
    let header = &table.headers[column];
    if any_fits(hints::NO_EXTRA_TIME, &header.key)
        || matches!(header.role(), Some(PieceTime | Rate))
    {
        return true;
    }
    let Some(durations) = table.column(Duration) else { return false };
    let is_at_least = |row: Row| rough_number(row.at(column)) >= rough_number(row.at(durations));
    let is_comparable = header.unit == table.headers[durations].unit || header.unit.is_none();
    hinted(table, column).is_empty() && is_comparable && table.rows().take(SAMPLE).all(is_at_least)
}

/// Step numbers differ within a job, and start alike in most.
fn numbers_steps(table: &Table, column: usize, owners: &Owners) -> bool {
    let rows = table.body.len().min(SAMPLE);
    let is_reused = contents::distinct(table, column) * 3 <= rows * 2;
    let is_hinted = hinted(table, column).contains(&Step);
    owners.have_several_rows() && owners.differ(table, column) && (is_reused || is_hinted)
}

/// The columns that could have a role which the table cannot do without, the likeliest first.
pub fn candidates(table: &Table, role: Role) -> Vec<usize> {
    let is_open = |&column: &usize| {
        let is_label = matches!(table.role_at(column), Some(Task | Step | Part));
        table.is_free(column) || (is_label && !table.mapped.contains(&column))
    };
    let merits = table.span.clone().take(256).filter(is_open);
    let mut merits: Vec<_> = merits.filter_map(|it| Some((merit(table, it, role)?, it))).collect();
    merits.sort_by_key(|&(merit, column)| (Reverse(merit), column));
    merits.into_iter().map(|(_, column)| column).collect()
}

/// `None` if the column's cells do not fit the role.
fn merit(table: &Table, column: usize, role: Role) -> Option<u32> {
    let kind = contents::kind(table, column);
    let header = &table.headers[column];
    let key = &header.key;
    let is_time = is_called_time(table, column);
    let is_whole = kind == Kind::Numbers && contents::are_whole(table, column);
    let is_name = kind == Kind::Text || (is_whole && !is_time && !any_fits(hints::COUNT, key));
    let texts: Vec<_> = contents::sample(table, column).collect();
    let distinct = texts.iter().collect::<HashSet<_>>().len();
    let is_in_runs = texts.chunk_by(|a, b| a == b).count() == distinct;
    let repeats = distinct < texts.len();
    // `OP` is an operation, but in Spanish and Portuguese an order, whose rows stand together.
    let is_numbering = is_whole && table.role_at(column).is_some() && !(is_in_runs && repeats);
    let marks = match role {
        Job | Part if is_name && !is_numbering => [is_in_runs, repeats, kind == Kind::Text],
        Machine if is_name && !is_numbering => [repeats, !is_in_runs, kind == Kind::Text],
        Duration if kind == Kind::Numbers && table.is_free(column) => {
            let is_harmless =
                header.is_called_harmless() && !any_fits(hints::MAYBE_NO_MEASURE, key);
            if header.is_code || is_harmless || any_fits(hints::COUNT, key) {
                return None;
            }
            [is_time, !is_whole, !counts_up(&texts)]
        }
        Due if kind == Kind::Dates || kind == Kind::Numbers => [kind == Kind::Dates, false, false],
        _ => return None,
    };
    Some(marks.into_iter().map(u32::from).sum())
}

/// As 10, 20, 30, 10, 20 do: each is the first again, or one stride more than the last.
fn counts_up(texts: &[&str]) -> bool {
    let numbers: Vec<i64> =
        texts.iter().filter_map(|text| text.parse::<i32>().ok()).map(i64::from).collect();
    let Some(stride) = numbers.array_windows().map(|[a, b]| b - a).find(|&it| it > 0) else {
        return false;
    };
    numbers.array_windows().all(|&[a, b]| b == numbers[0] || b == a + stride)
}
