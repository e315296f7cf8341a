//! Columns of working hours: one for each weekday, or days with a start and an end.

use std::collections::HashSet;

use super::contents::sample;
use crate::files::import::hours::{self, DayNames};
use crate::files::import::tables::Table;
use crate::files::import::vocabulary::Role::*;
use crate::files::import::vocabulary::hours::{AND, CLOSES, DAYS, OPENS, SHIFT, SHIFT_NAME};
use crate::files::import::{phrase, text};

/// With fewer headers that are named like days, `Mo` or `We` may be something else. A judgement.
const FEWEST_WEEKDAYS: usize = 3;

pub fn has_hours(table: &Table) -> bool {
    table.has(Weekday) || table.has(Opens)
}

/// Among the days of a week, `Mo` is no manufacturing order and `Wo` no work order.
pub fn take_weekdays(table: &mut Table) {
    let names = day_names(table);
    table.day_names = names;
    let is_day = |&column: &usize| {
        !table.is_mapped_column(column) && names.day_of(&table.headers[column]).is_some()
    };
    let weekdays: Vec<_> = table.own_columns.clone().filter(is_day).collect();
    if weekdays.len() >= FEWEST_WEEKDAYS {
        for column in weekdays {
            table.assign(Weekday, column);
        }
    }
}

/// Gives the other columns their roles, in a table that has neither jobs nor parts.
pub fn take(table: &mut Table) {
    let names = table.day_names;
    let is_clock = |text: &str| hours::minute_of_day(text).is_some();
    let is_range = |text: &str| hours::ranges(text).is_some();
    let days = called(table, DAYS, |text| names.days(text).is_some());
    // Bare numbers under `From` and `To` may be anything, unless the table has days or shifts.
    let is_about_hours = days.is_some() || table.has(Weekday) || table.free_column(SHIFT).is_some();
    let is_time = |text: &str| is_clock(text) && (is_about_hours || text.parse::<u32>().is_err());
    let ends = called(table, OPENS, is_time).zip(called(table, CLOSES, is_time));
    if !table.has(Opens) {
        if let Some((opens, closes)) = ends {
            table.assign(Opens, opens);
            table.assign(Closes, closes);
        } else if let Some(ranges) = called(table, OPENS, is_range) {
            table.assign(Opens, ranges);
        }
    }
    if table.has(Opens) {
        table.assign_if_vacant(Days, days);
    }
    if has_hours(table) {
        // Beside machines, `Name` and `ID` are theirs.
        let bare = if table.has(Machine) { None } else { table.free_column(SHIFT_NAME) };
        table.assign_if_vacant(Shift, table.free_column(SHIFT).or(bare));
    }
}

/// Days stand in one column, or else in the headers.
fn day_names(table: &Table) -> DayNames {
    let has_letters = |text: &str| text.contains(char::is_alphabetic);
    match table.column(Days).or_else(|| called(table, DAYS, has_letters)) {
        Some(column) => DayNames::fitting(sample(table, column)),
        None => DayNames::fitting(table.headers.iter().map(|header| &*header.text)),
    }
}

/// A column with one of these headers, most of whose cells pass the test.
fn called(table: &Table, keys: &[&str], test: impl Fn(&str) -> bool) -> Option<usize> {
    table.own_columns.clone().find(|&column| {
        let texts = || sample(table, column);
        let header = &table.headers[column];
        !table.is_mapped_column(column)
            && (keys.contains(&&*phrase::key(&header.text)) || keys.contains(&&*header.key))
            && texts().filter(|text| test(text)).count() * 2 > texts().count()
    })
}

/// In a list of machines, the column whose cells name the shifts gives their hours.
pub fn find_names(list: &mut Table, shifts: &[Table]) {
    if list.has(Shifts) {
        return;
    }
    let named = shifts.iter().flat_map(Table::rows).filter_map(|row| row.value(Shift));
    let names: HashSet<_> = named.map(|cell| cell.key()).collect();
    let column = list
        .own_columns
        .clone()
        .find(|&it| list.is_unassigned(it) && names_shifts(list, it, &names));
    list.assign_if_vacant(MachineShifts, column);
}

fn names_shifts(list: &Table, column: usize, names: &HashSet<String>) -> bool {
    let is_name = |part: &str| names.contains(&text::key(part));
    let is_called_shift = SHIFT.iter().any(|word| list.headers[column].key.contains(word));
    // Under any other header, a 1 or a 2 is the name of a shift only by chance.
    let telling = |text: &&str| is_called_shift || text.contains(char::is_alphabetic);
    let mut texts = sample(list, column).filter(telling);
    texts.any(|text| is_name(text) || text::split(text, AND).into_iter().any(is_name))
}
