//! Dispatch lists as plain text, to print and to read back with `--lists`.

use super::dispatch::{ALWAYS, Dispatch, DispatchLine, DispatchList, ListColumn, joined};
use super::{Cell, Shown};

const SEPARATOR: &str = "|";
/// A reader skips the lines that begin so.
const COMMENT: &str = "#";

/// A form feed starts each further machine on a new page.
pub fn lists(shown: &Shown) -> String {
    let dispatch = Dispatch::of(shown);
    let page = |list: &DispatchList| {
        let name = &shown.shop.machine(list.machine).name;
        let heading = comment(&format!("{name}. {}", dispatch.caption(list.machine)));
        heading + &rows(&dispatch, &list.lines)
    };
    dispatch.lists().iter().map(page).collect::<Vec<_>>().join("\u{c}\n")
}

/// What the work is stands on a line of its own, which keeps the rows within a page's width.
fn rows(dispatch: &Dispatch, lines: &[DispatchLine]) -> String {
    let mut table = dispatch.table("", &ALWAYS, lines);
    for row in &mut table.rows {
        // The expected arrival stays exact, or the list would not read back as the same.
        for (cell, column) in row.cells.iter_mut().zip(ALWAYS) {
            match (column, &*cell) {
                (ListColumn::Start | ListColumn::End, Cell::Date(_)) => *cell = cell.brief().into(),
                (ListColumn::Duration, _) => *cell = Cell::Figure(cell.shown()),
                _ => {}
            }
        }
    }
    // The header has no note.
    let notes = [None].into_iter().chain(lines.iter().map(|line| note(dispatch, line)));
    let mut text = String::new();
    for (cells, note) in table.aligned(Cell::exact).into_iter().zip(notes) {
        let fields: Vec<_> = cells.iter().map(|cell| field(cell)).collect();
        text += fields.join(SEPARATOR).trim_end();
        text.push('\n');
        if let Some(note) = note {
            text += &comment(&format!("    {note}"));
        }
    }
    text
}

/// "op 20 - 192-7955 - qty 40 - Housing: Turn OD - set up, 45 min".
fn note(dispatch: &Dispatch, line: &DispatchLine) -> Option<String> {
    let text = |column| Some(dispatch.cell(line, column).shown()).filter(|text| !text.is_empty());
    let parts = [
        text(ListColumn::Number).map(|number| format!("op {number}")),
        text(ListColumn::Part),
        text(ListColumn::Quantity).map(|quantity| format!("qty {quantity}")),
        text(ListColumn::Description),
        text(ListColumn::First),
    ];
    joined(parts, " - ")
}

fn comment(text: &str) -> String {
    format!("{COMMENT} {}\n", text.replace(SEPARATOR, "/"))
}

/// A name is printed as it is: the space before it keeps a spreadsheet from running it as a formula.
/// Quotes must touch the separators.
fn field(cell: &str) -> String {
    let quoted = |text: &str| format!("\"{}\"", text.replace('"', "\"\""));
    if cell.trim_start().starts_with('"') {
        quoted(cell.trim_start())
    } else if cell.contains(SEPARATOR) {
        quoted(&format!(" {cell}"))
    } else {
        format!(" {cell} ")
    }
}
