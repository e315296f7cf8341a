//! The formats in which researchers and teachers pass shops around.

mod bundle;
mod flexible;
mod fragment;
mod graph;
mod json;
mod lekin;
mod lekin_centres;
mod lekin_jobs;
mod lekin_lines;
mod numbered;
mod standard;

use crate::files::import::error::ImportError;
use crate::files::import::report::Report;
use crate::files::import::source::Source;
use crate::shop::Shop;

/// `None` means that the text is in none of these formats, or that flags call it a table.
pub fn read(source: Source, text: &str, report: &mut Report) -> Option<Result<Shop, ImportError>> {
    if !source.options.columns.is_empty() || source.options.routings.is_some() {
        return None;
    }
    let read = if json::recognises(text) {
        json::read
    } else if lekin::recognises(text) {
        lekin::read
    } else if standard::recognises(text) {
        standard::read
    } else {
        return None;
    };
    if source.options.changeovers.is_some() {
        return Some(Err(source.fault("this is not a table, so --changeovers does not apply")));
    }
    Some(read(source, text, report))
}
