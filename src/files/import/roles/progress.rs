//! Columns that say how far the work has come without saying when, and those that look like it.

use super::contents::{self, Kind, Owners};
use super::marks::marked_status;
use crate::files::import::glossary::Glossary;
use crate::files::import::tables::{Row, Table};
use crate::files::import::vocabulary::Role::*;
use crate::files::import::vocabulary::values::is_among;
use crate::files::import::vocabulary::{STATUS_LETTERS, Status as Stage, any_fits, headers};

/// Any number of columns can hold a status: the order's, the step's, or a mark under `Closed`.
pub fn take_statuses(table: &mut Table, glossary: Glossary) {
    for column in 0..table.headers.len() {
        let header = &table.headers[column];
        let is_open =
            table.is_free(column) || matches!(table.role_at(column), Some(ActualStart | ActualEnd));
        if !is_open || table.mapped.contains(&column) {
            continue;
        }
        if header.role() == Some(Status) {
            let has_words = contents::sample(table, column).any(|it| glossary.status(it).is_some());
            if has_words || has_letters(table, column) {
                table.give(Status, column);
            }
        } else if let Some(marked) = marked_status(header)
            && table.is_filled(column)
        {
            if contents::are_marks(table, column) {
                table.give(Status, column);
            } else if marked != Stage::InProcess && contents::kind(table, column) == Kind::Dates {
                table.offer(ActualEnd, Some(column));
            }
        }
    }
}

/// `Progress` may hold words. Where no figure is over 1, they are shares, as a spreadsheet keeps them.
pub fn check_percentages(table: &mut Table) {
    let Some(column) = table.column(Percent) else { return };
    if contents::kind(table, column) != Kind::Numbers && !table.is_mapped(Percent) {
        return table.set(Percent, None);
    }
    let is_share = |row: Row| {
        let cell = row.at(column);
        cell.is_blank() || contents::rough_number(cell).is_some_and(|number| number <= 1.0)
    };
    let whole = if table.rows().all(is_share) { 1.0 } else { 100.0 };
    table.headers[column].pieces = Some(whole);
}

pub fn has_letters(table: &Table, column: usize) -> bool {
    let is_letter = |text| STATUS_LETTERS.iter().any(|&(letter, _)| is_among(&[letter], text));
    table.is_filled(column) && table.texts(column).all(is_letter)
}

/// Finds the columns that speak of a whole job though they stand beside its steps.
pub fn find_those_of_jobs(table: &mut Table) {
    let roles = [Status, Completed, Left, Percent];
    let columns: Vec<_> = roles.iter().flat_map(|&role| table.all_columns(role)).collect();
    if columns.is_empty() {
        return;
    }
    let owners = Owners::of(table);
    for column in columns {
        let key = &table.headers[column].key;
        let is_of_steps = any_fits(headers::OF_A_STEP, key) && !key.starts_with("open");
        if owners.have_several_rows() && !is_of_steps && owners.stands_with_names(table, column) {
            table.of_jobs.push(column);
        }
    }
}

/// A start date is a release if it is the job's, the shop is dated, and no end stands beside it.
/// Otherwise it is more likely when somebody else's plan starts the work.
pub fn check_start_date(table: &mut Table, is_dated: bool) {
    let Some(column) = table.column(Release) else { return };
    if table.is_mapped(Release) || !any_fits(headers::START_DATE, &table.headers[column].key) {
        return;
    }
    let is_end = |other: usize| {
        let key = &table.headers[other].key;
        table.is_free(other) && any_fits(headers::END_DATE, key) && table.is_filled(other)
    };
    let is_planned = any_fits(headers::PLANNED, &table.headers[column].key)
        || (0..table.headers.len()).any(is_end);
    if !is_dated || is_planned || !Owners::of(table).agree(table, column) {
        table.set(Release, None);
    }
}
