//! The roles that a column could have, going by its cells first and its header second.

use std::cmp::Reverse;

use super::contents::{self, ContentType, RowOwners, SAMPLE, approximate_number};
use crate::files::import::header::Header;
use crate::files::import::tables::{Row, Table};
use crate::files::import::vocabulary::Role::{self, *};
use crate::files::import::vocabulary::{headers, hints};

/// How many columns are offered or shown. A judgement: a wider table is a matrix, which nobody
/// maps by hand.
pub const MOST_COLUMNS: usize = 256;
/// How many roles a warning offers. A judgement: more would not be read.
const MOST_LIKELY: usize = 3;

const FOR_DATES: &[Role] = &[Due, Release, ActualStart, ActualEnd, Known, Holidays];
#[rustfmt::skip]
const FOR_NUMBERS: &[Role] = &[
    Duration, PieceTime, Total, Setup, Wait, Remaining, Lead, Rate, Quantity, Completed, Left, Base,
    Percent, Due, Release, Weight, Priority, Actual, MachineTime,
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
        ContentType::Empty => Vec::new(),
        ContentType::Dates => FOR_DATES.to_vec(),
        ContentType::Numbers if contents::are_whole(table, column) => {
            [FOR_NUMBERS, FOR_WHOLE_NUMBERS].concat()
        }
        ContentType::Numbers => FOR_NUMBERS.to_vec(),
        ContentType::Text => FOR_TEXT.to_vec(),
    };
    let hinted = hinted(table, column);
    roles.sort_by_key(|role| hinted.iter().position(|it| it == role).unwrap_or(usize::MAX));
    roles
}

/// The roles that the header points to.
fn hinted(table: &Table, column: usize) -> Vec<Role> {
    let header = &table.headers[column];
    let like = hints::LIKE.iter().filter(|(_, patterns)| header.matches(patterns));
    header.role().into_iter().chain(like.map(|&(role, _)| role)).collect()
}

fn is_called_time(header: &Header) -> bool {
    header.unit.is_some() || header.matches(hints::TIME)
}

/// What the tables have already, which bears on what an unread column can be.
pub struct OfferContext<'a> {
    pub owners: &'a RowOwners,
    /// The roles that some table of operations or orders has.
    pub taken: &'a [Role],
    pub has_dates: bool,
    /// Whether the table's rows are steps, and not orders.
    pub is_of_steps: bool,
}

/// The few roles that an unread column of dates or numbers most likely has.
pub fn likely(table: &Table, column: usize, context: &OfferContext) -> Vec<Role> {
    let is_possible = |&role: &Role| is_possible(role, table, column, context);
    let mut roles: Vec<_> = fitting(table, column).into_iter().filter(is_possible).collect();
    let hinted = hinted(table, column);
    if roles.iter().any(|role| hinted.contains(role)) {
        roles.retain(|role| hinted.contains(role));
    } else {
        let guesses = guesses(&table.headers[column]);
        roles = guesses.into_iter().filter(|role| roles.contains(role)).collect();
    }
    roles.truncate(MOST_LIKELY);
    roles
}

/// For a header that points to no role, only those that many shops have are worth offering.
fn guesses(header: &Header) -> Vec<Role> {
    let mut roles = vec![Step, Due, Release, Quantity, Setup];
    if is_called_time(header) {
        roles.push(Wait);
    }
    if header.matches(hints::COUNT) {
        roles.push(Completed);
    }
    roles
}

/// Whether the role would agree with the column's header and with the other columns.
fn is_possible(role: Role, table: &Table, column: usize, context: &OfferContext) -> bool {
    let header = &table.headers[column];
    // Waits add up. Any other role that is taken goes only to a column whose header claims it too.
    if role != Wait && context.taken.contains(&role) && header.role() != Some(role) {
        return false;
    }
    let holds_dates = contents::kind(table, column) == ContentType::Dates;
    let is_time = is_called_time(header);
    let is_count = header.matches(hints::COUNT);
    let is_factor = header.matches(hints::FACTORS);
    let is_no_amount = is_factor || header.matches(hints::NO_LOT);
    // What is left of a setup, or was spent on it, is not the step's time.
    let is_about_setup = header.matches(headers::SETUP) && header.role() != Some(Setup);
    let has_quantities = context.taken.contains(&Quantity);

    let may_be_pieces = !is_time && !is_no_amount;
    let may_be_length = !is_count && !is_no_amount;
    let may_be_undated_moment =
        !context.has_dates && may_be_length && !header.matches(hints::NO_EXTRA_TIME);
    let may_time_step = context.is_of_steps && may_be_length && !is_about_setup;
    let may_add_time =
        may_time_step && header.role() != Some(Duration) && !restates_work(table, column);
    let is_one_for_each_job = || context.owners.agree(table, column);
    match role {
        Due | Release => (holds_dates || may_be_undated_moment) && is_one_for_each_job(),
        ActualStart | ActualEnd => holds_dates && context.is_of_steps,
        Wait => may_add_time && !header.matches(hints::ON_THE_MACHINE),
        Setup | Lead => may_add_time,
        Duration | Remaining | Actual => may_time_step,
        PieceTime | Rate => may_time_step && has_quantities,
        Base => context.is_of_steps && has_quantities && (may_be_pieces || is_factor),
        Percent => !is_about_setup && !is_count && !is_time,
        Completed | Left => has_quantities && may_be_pieces,
        Quantity => may_be_pieces && contents::are_whole(table, column) && is_one_for_each_job(),
        Weight | Priority => may_be_pieces && is_one_for_each_job(),
        Count => context.is_of_steps && header.matches(headers::OF_MACHINES) && !is_time,
        Step => may_time_step && !is_time && numbers_steps(table, column, context.owners),
        _ => false,
    }
}

/// Whether the header, or its size beside the durations, says that a time is the work itself.
fn restates_work(table: &Table, column: usize) -> bool {
    let header = &table.headers[column];
    if header.matches(hints::NO_EXTRA_TIME) || matches!(header.role(), Some(PieceTime | Rate)) {
        return true;
    }
    let Some(durations) = table.column(Duration) else { return false };
    let is_at_least =
        |row: Row| approximate_number(row.at(column)) >= approximate_number(row.at(durations));
    let is_comparable = header.unit == table.headers[durations].unit || header.unit.is_none();
    hinted(table, column).is_empty() && is_comparable && table.rows().take(SAMPLE).all(is_at_least)
}

/// Step numbers differ within a job and recur between jobs, so that at most two thirds are new.
fn numbers_steps(table: &Table, column: usize, owners: &RowOwners) -> bool {
    let rows = table.body.len().min(SAMPLE);
    let is_reused = contents::distinct(table, column) * 3 <= rows * 2;
    let is_hinted = hinted(table, column).contains(&Step);
    owners.have_several_rows() && owners.differ(table, column) && (is_reused || is_hinted)
}

/// The columns that could have a role which the table cannot do without, the likeliest first.
pub fn candidates(table: &Table, role: Role) -> Vec<usize> {
    let is_available = |&column: &usize| {
        let is_label = matches!(table.role_at(column), Some(Task | Step | Part));
        table.is_unassigned(column) || (is_label && !table.is_mapped_column(column))
    };
    let available = table.own_columns.clone().take(MOST_COLUMNS).filter(is_available);
    let mut scored: Vec<_> =
        available.filter_map(|it| Some((it, score(table, it, role)?))).collect();
    scored.sort_by_key(|&(_, score)| Reverse(score));
    scored.into_iter().map(|(column, _)| column).collect()
}

/// How many signs of the role the column shows. `None` if its cells do not fit the role at all.
fn score(table: &Table, column: usize, role: Role) -> Option<usize> {
    let kind = contents::kind(table, column);
    let header = &table.headers[column];
    let is_time = is_called_time(header);
    let is_count = header.matches(hints::COUNT);
    let is_whole = kind == ContentType::Numbers && contents::are_whole(table, column);
    let texts: Vec<_> = contents::sample(table, column).collect();
    let distinct = contents::distinct(table, column);
    let is_in_runs = texts.chunk_by(|a, b| a == b).count() == distinct;
    let repeats = distinct < texts.len();
    // `OP` is an operation, but in Spanish and Portuguese an order, whose rows stand together.
    let numbers_steps = is_whole && table.role_at(column).is_some() && !(is_in_runs && repeats);
    let may_be_names =
        (kind == ContentType::Text || is_whole && !is_time && !is_count) && !numbers_steps;
    let is_measure = header.is_measure_or_name() && !header.matches(hints::MAYBE_NO_MEASURE);
    let may_be_times = kind == ContentType::Numbers && !header.is_code && !is_measure && !is_count;
    let signs: &[bool] = match role {
        Job | Part if may_be_names => &[is_in_runs, repeats, kind == ContentType::Text],
        Machine if may_be_names => &[repeats, !is_in_runs, kind == ContentType::Text],
        Duration if may_be_times && table.is_unassigned(column) => {
            &[is_time, !is_whole, !counts_up(&texts)]
        }
        Due if matches!(kind, ContentType::Dates | ContentType::Numbers) => {
            &[kind == ContentType::Dates]
        }
        _ => return None,
    };
    Some(signs.iter().filter(|&&is_shown| is_shown).count())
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
