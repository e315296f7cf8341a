//! Cells that stand beside a table, past an empty column: a legend, a summary or stray notes.

use std::ops::Range;

use super::table::Table;
use crate::files::import::header::{Header, known_headers};
use crate::files::import::options::Mapping;

/// Narrows the table to its own columns and rows.
pub fn set_apart(table: &mut Table, mappings: &[Mapping]) {
    let Some(span) = own_span(table, mappings) else { return };
    for (column, header) in table.headers.iter_mut().enumerate() {
        if !span.contains(&column) {
            *header = Header::default();
        }
    }
    let sheet = table.sheet;
    table.body.retain(|&row| sheet.row(row).has_cells_in(&span));
    table.own_columns = span;
}

/// `None` if every block of columns belongs to the table.
fn own_span(table: &Table, mappings: &[Mapping]) -> Option<Range<usize>> {
    if table.header()?.line.cells().len() == table.headers.len() {
        return None;
    }
    let blocks = blocks(table);
    let known_in = |block: &&Range<usize>| {
        known_headers(table.headers[(*block).clone()].iter().map(|header| &*header.text))
    };
    // Of equals, the leftmost.
    let main = blocks.iter().rev().max_by_key(known_in)?;
    let mapped: Vec<_> = mappings.iter().filter_map(|it| table.column_called(&it.header)).collect();
    let belongs = |block: &&Range<usize>| {
        *block == main
            || mapped.iter().any(|it| block.contains(it))
            || continues(table, main, block)
    };
    let own: Vec<_> = blocks.iter().filter(belongs).collect();
    if own.len() == blocks.len() {
        return None;
    }
    Some(own.first()?.start..own.last()?.end)
}

/// The runs of columns that have something in them.
fn blocks(table: &Table) -> Vec<Range<usize>> {
    let mut is_filled = vec![false; table.headers.len()];
    for row in table.header().into_iter().chain(table.rows()) {
        for (column, _) in row.cells() {
            is_filled[column] = true;
        }
    }
    let filled: Vec<_> = (0..is_filled.len()).filter(|&column| is_filled[column]).collect();
    filled.chunk_by(|a, b| a + 1 == *b).map(|run| run[0]..run[run.len() - 1] + 1).collect()
}

/// Whether `block` is more of the table in `main`, so that the gap between them is only a spacer.
fn continues(table: &Table, main: &Range<usize>, block: &Range<usize>) -> bool {
    let roles = |block: &Range<usize>| table.headers[block.clone()].iter().filter_map(Header::role);
    let has_headers = table.headers[block.clone()].iter().any(|header| !header.text.is_empty());
    if !has_headers || roles(block).any(|role| roles(main).any(|own| own == role)) {
        return false;
    }
    let rows = || table.rows().filter(|row| row.line.has_cells_in(block));
    if !rows().all(|row| row.line.has_cells_in(main)) {
        return false;
    }
    roles(block).next().is_some() || rows().count() == table.body.len()
}
