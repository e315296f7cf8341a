//! Dispatch lists as plain text, to print and to read back with `--lists`.

use super::{Cell, Table, tables};
use crate::plan::Plan;
use crate::shop::{MachineId, Shop};

const SEPARATOR: &str = "|";

/// A form feed starts each further machine on a new page.
pub fn lists(shop: &Shop, plan: &Plan) -> String {
    let page = |(machine, list): &(MachineId, Table)| {
        let caption = tables::list_caption(shop, *machine);
        let title = format!("# {}. {caption}", list.name).replace(SEPARATOR, "/");
        format!("{title}\n{}", rows(list))
    };
    tables::lists(shop, plan).iter().map(page).collect::<Vec<_>>().join("\u{c}\n")
}

/// Rounded times would not read back as the same list.
fn rows(list: &Table) -> String {
    let line = |cells: Vec<String>| {
        let cells: Vec<_> = cells.iter().map(|cell| field(cell)).collect();
        format!("{}\n", cells.join(SEPARATOR).trim_end())
    };
    list.aligned(Cell::exact).into_iter().map(line).collect()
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
