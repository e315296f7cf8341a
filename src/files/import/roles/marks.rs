//! Columns of yes and no, whose header says what a yes means.

use super::contents;
use crate::files::import::claim::without_prefix;
use crate::files::import::header::Header;
use crate::files::import::tables::Table;
use crate::files::import::vocabulary::Role::Priority;
use crate::files::import::vocabulary::{Sense, Status, Urgency, headers};

/// A column of marks under `Rush` or `Hot job` is the priority, where no other is.
pub fn take_urgent_marks(table: &mut Table) {
    let is_marked = |&column: &usize| {
        table.is_unassigned(column)
            && marks_urgent(&table.headers[column])
            && table.is_filled(column)
            && contents::are_yes_or_no(table, column)
    };
    table.assign_if_vacant(Priority, table.own_columns.clone().find(is_marked));
}

/// Whether a yes under the header means urgent, as under `Rush` or `Hot job`.
pub fn marks_urgent(header: &Header) -> bool {
    let keys = headers::AFTER_MARK.iter().filter_map(|it| header.key.strip_suffix(it));
    keys.flat_map(marked).any(|sense| sense == Sense::Urgency(Urgency::Urgent))
}

/// Whether a yes under the header means open, as under `Active` or `Released`.
pub fn is_called_open(header: &Header) -> bool {
    marked(&header.key).any(|sense| sense == Sense::Status(Status::Open))
}

/// The statuses and urgencies that a header's key may be the word for.
fn marked(key: &str) -> impl Iterator<Item = Sense> {
    let key = key.strip_prefix("is").unwrap_or(key);
    [key].into_iter().chain(without_prefix(key)).filter_map(Sense::of)
}

/// What a yes means under a header such as `Started`, `Op complete` or `Cancelled`.
pub fn marked_status(header: &Header) -> Option<Status> {
    marked(&header.key).filter_map(Sense::status).find(|&status| status > Status::Open)
}
