//! Columns that say how far the work has come without saying when, and those that look like it.

use super::contents::{self, ContentType, RowOwners};
use super::layout::{Layout, PROGRESS};
use super::marks::marked_status;
use crate::files::import::glossary::Glossary;
use crate::files::import::options::Options;
use crate::files::import::tables::{Row, Table};
use crate::files::import::vocabulary::Role::*;
use crate::files::import::vocabulary::values::is_among;
use crate::files::import::vocabulary::{self as vocabulary, STATUS_LETTERS, headers, matches_any};

/// Any number of columns can hold a status: the order's, the step's, or a mark under `Closed`.
pub fn take_statuses(table: &mut Table, glossary: Glossary) {
    for column in 0..table.headers.len() {
        let header = &table.headers[column];
        // `Started` and `Finished` may hold marks in place of dates.
        let is_available = table.is_unassigned(column)
            || matches!(table.role_at(column), Some(ActualStart | ActualEnd));
        if !is_available || table.is_mapped_column(column) {
            continue;
        }
        if header.role() == Some(Status) {
            let has_words = contents::sample(table, column).any(|it| glossary.status(it).is_some());
            if has_words || has_status_letters(table, column) {
                table.assign(Status, column);
            }
        } else if let Some(marked) = marked_status(header)
            && table.is_filled(column)
        {
            if contents::are_yes_or_no(table, column) {
                table.assign(Status, column);
            } else if marked != vocabulary::Status::InProcess
                && contents::kind(table, column) == ContentType::Dates
            {
                table.assign_if_vacant(ActualEnd, Some(column));
            }
        }
    }
}

/// `Progress` keeps its role only over numbers. If none is over 1, they are shares, as a
/// spreadsheet stores percentages.
pub fn check_percentages(table: &mut Table) {
    let Some(column) = table.column(Percent) else { return };
    if contents::kind(table, column) != ContentType::Numbers && !table.is_mapped(Percent) {
        table.unassign(Percent);
        return;
    }
    let is_share = |row: Row| {
        let cell = row.at(column);
        cell.is_blank() || contents::approximate_number(cell).is_some_and(|number| number <= 1.0)
    };
    let whole = if table.rows().all(is_share) { 1.0 } else { 100.0 };
    table.headers[column].percent_scale = Some(whole);
}

/// Whether the column gives statuses as the letters O, S and C.
pub fn has_status_letters(table: &Table, column: usize) -> bool {
    let is_letter = |text| STATUS_LETTERS.iter().any(|&(letter, _)| is_among(&[letter], text));
    table.is_filled(column) && table.texts(column).all(is_letter)
}

/// Finds the columns that are about a whole job though they stand beside its steps.
pub fn find_job_level_columns(table: &mut Table) {
    let columns: Vec<_> = PROGRESS.iter().flat_map(|&role| table.all_columns(role)).collect();
    if columns.is_empty() {
        return;
    }
    let owners = RowOwners::of(table);
    for column in columns {
        let key = &table.headers[column].key;
        // `Open qty` only begins like `Op`.
        let is_of_steps = matches_any(headers::OF_A_STEP, key) && !key.starts_with("open");
        if owners.have_several_rows() && !is_of_steps && owners.is_filled_like_names(table, column)
        {
            table.job_level_columns.push(column);
        }
    }
}

/// A start date is a release if it is the job's, the shop is dated, and no end stands beside it.
/// Otherwise it is more likely when somebody else's plan starts the work.
pub fn check_start_dates(layout: &mut Layout, options: &Options) {
    let is_dated = options.start.is_some() || layout.has_dates();
    for table in layout.job_tables_mut() {
        let Some(column) = table.column(Release) else { continue };
        if table.is_mapped(Release) || !table.headers[column].matches(headers::START_DATE) {
            continue;
        }
        if !is_dated || is_planned_start(table, column) {
            table.unassign(Release);
        }
    }
}

fn is_planned_start(table: &Table, column: usize) -> bool {
    let is_end_date = |it: usize| {
        table.is_unassigned(it)
            && table.headers[it].matches(headers::END_DATE)
            && table.is_filled(it)
    };
    table.headers[column].matches(headers::PLANNED)
        || (0..table.headers.len()).any(is_end_date)
        || !RowOwners::of(table).agree(table, column)
}
