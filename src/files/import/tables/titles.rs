//! What the lines above a table's header say.

use super::table::Table;
use crate::files::import::cells::Line;
use crate::files::import::vocabulary::values::PRINTED;

impl Table<'_> {
    /// The texts in its titles that may say when the report was made.
    pub fn print_dates(&self) -> impl Iterator<Item = String> {
        let titles = self.sheet.rows().take(self.header_row.unwrap_or(0));
        titles.filter_map(text_after_printed)
    }
}

/// What follows a word such as `Printed`: the rest of its cell, or else the next cell.
fn text_after_printed(title: Line) -> Option<String> {
    let mut texts = title.cells().map(|(_, text)| text.to_lowercase());
    while let Some(text) = texts.next() {
        if let Some((_, rest)) = PRINTED.iter().find_map(|word| text.split_once(word)) {
            let rest = rest.trim_matches([':', ' ']);
            return if rest.is_empty() { texts.next() } else { Some(rest.to_owned()) };
        }
    }
    None
}
