//! Cells that stand beside a table, past an empty column: a legend, a summary or stray notes.

use std::ops::Range;

use super::table::Table;
use crate::files::import::header::{Header, known_headers};
use crate::files::import::options::Mapping;

/// Narrows the table to its own columns and rows.
pub fn set_apart(table: &mut Table, mappings: &[Mapping]) {
    let Some(header) = table.header() else { return };
    if header.line.cells().len() == table.headers.len() {
        return;
    }
    let blocks = blocks(table);
    let merit = |block: &&Range<usize>| {
        known_headers(table.headers[(*block).clone()].iter().map(|header| &*header.text))
    };
    let Some(main) = blocks.iter().rev().max_by_key(merit) else { return };
    let mapped: Vec<_> = mappings.iter().filter_map(|it| table.column_called(&it.header)).collect();
    let belongs = |block: &&Range<usize>| {
        *block == main
            || mapped.iter().any(|it| block.contains(it))
            || continues(table, main, block)
    };
    let own: Vec<_> = blocks.iter().filter(belongs).collect();
    if own.len() == blocks.len() {
        return;
    }
    let span = own[0].start..own[own.len() - 1].end;
    for (column, header) in table.headers.iter_mut().enumerate() {
        if !span.contains(&column) {
            *header = Header::default();
        }
    }
    let sheet = table.sheet;
    table.body.retain(|&row| sheet.row(row).cells().any(|(column, _)| span.contains(&column)));
    table.span = span;
}

/// The runs of columns that have something in them.
fn blocks(table: &Table) -> Vec<Range<usize>> {
    let mut is_filled = vec![false; table.headers.len()];
    for row in table.header().into_iter().chain(table.rows()) {
        row.cells().for_each(|(column, _)| is_filled[column] = true);
    }
    let filled: Vec<_> = (0..is_filled.len()).filter(|&column| is_filled[column]).collect();
    filled.chunk_by(|a, b| a + 1 == *b).map(|run| run[0]..run[run.len() - 1] + 1).collect()
}

/// Whether the empty column between them is only a spacer.
fn continues(table: &Table, main: &Range<usize>, block: &Range<usize>) -> bool {
    let roles = |block: &Range<usize>| table.headers[block.clone()].iter().filter_map(Header::role);
    let has_headers = table.headers[block.clone()].iter().any(|header| !header.text.is_empty());
    if !has_headers || roles(block).any(|role| roles(main).any(|own| own == role)) {
        return false;
    }
    let mut rows_in_block = 0;
    for row in table.rows() {
        let has_cells_in = |block: &Range<usize>| row.cells().any(|(at, _)| block.contains(&at));
        if has_cells_in(block) && !has_cells_in(main) {
            return false;
        }
        rows_in_block += usize::from(has_cells_in(block));
    }
    roles(block).next().is_some() || rows_in_block == table.body.len()
}
