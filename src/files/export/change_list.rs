//! The change list, as a table and as text.

use super::details::RowDetails;
use super::wording::as_of;
use super::{Cell, Table};
use crate::plan::ChangeList;
use crate::shop::Shop;

pub const NO_CHANGES: &str = "Every list is as it was.";

pub fn caption(shop: &Shop) -> String {
    format!("Changes to the dispatch lists of {}{}.", shop.name, as_of(shop))
}

/// One row for each instruction.
pub fn table(shop: &Shop, list: &ChangeList) -> Table {
    let mut table = Table::new("Changes", ["machine", "change", "job", "step", "instruction"]);
    for (machine, instruction) in list.instructions() {
        let op = instruction.op;
        let cells = [
            Cell::from(&*shop.machine(machine).name),
            instruction.action.name().into(),
            op.map(|op| &*shop.job_of(op).name).into(),
            op.map(|op| shop.step(op)).into(),
            instruction.text.as_str().into(),
        ];
        table.detailed_row(cells, op.map(|op| RowDetails::of_step(shop, op)).unwrap_or_default());
    }
    table
}

/// A paragraph for each machine.
pub fn text(shop: &Shop, ChangeList(machines): &ChangeList) -> String {
    let mut text = caption(shop) + "\n";
    for (machine, instructions) in machines {
        text += &format!("\n{}\n", shop.machine(*machine).name);
        for instruction in instructions {
            text += &format!("  {}.\n", instruction.text);
        }
    }
    if machines.is_empty() {
        text += &format!("{NO_CHANGES}\n");
    }
    text
}
