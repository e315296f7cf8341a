//! Taking from each table the roles that mean nothing in a table of its kind.

use super::contents::is_nothing;
use super::layout::{LINKS, Layout, OF_A_JOB, OF_THE_SHOP, PROGRESS};
use super::shifts;
use crate::files::import::tables::Table;
use crate::files::import::vocabulary::Role::{self, *};
use crate::files::import::vocabulary::headers;

/// What a list of machines can say, beside their hours.
const OF_A_MACHINE: [Role; 7] =
    [Machine, MachineName, MachineShifts, Centre, Members, Count, Mounted];
const HOURS: [Role; 5] = [Weekday, Shift, Days, Opens, Closes];

/// Afterwards, every column that has a role is read.
pub fn drop_unused_roles(layout: &mut Layout) {
    let has_quantities = layout.has_role(Quantity);
    let has_weights = layout.tables().iter().any(|table| table.has(Weight));
    for table in layout.job_tables_mut() {
        if !has_quantities {
            // The pieces that are left are then all that there is to plan.
            table.change_role(Left, Quantity);
            table.unassign(Completed);
        }
        if has_weights {
            table.unassign(Priority);
        }
    }
    layout.all_zero_roles = all_zero_roles(&layout.operations);
    prune_operations(&mut layout.operations);
    let mut orders = layout.orders.iter_mut();
    if layout.owner == Part {
        prune_routings(&mut layout.operations);
        if let Some(with_parts) = orders.next() {
            with_parts.retain_roles(|role| role == Part || is_of_orders(role));
        }
    } else if layout.operations.is_mapped(Part) {
        carry_part_as_detail(&mut layout.operations);
    } else {
        layout.operations.unassign(Part);
    }
    for table in orders {
        carry_part_as_detail(table);
        table.retain_roles(is_of_orders);
    }
    for list in &mut layout.machines {
        prune_machines(list, &layout.shifts);
    }
    for table in &mut layout.shifts {
        table.retain_roles(|role| HOURS.contains(&role));
    }
    for table in &mut layout.settings {
        table.retain_roles(|role| OF_THE_SHOP.contains(&role));
    }
}

fn is_all_nothing(table: &Table, column: usize) -> bool {
    table.texts(column).all(is_nothing)
}

fn all_zero_roles(operations: &Table) -> Vec<Role> {
    let columns =
        operations.own_columns.clone().filter(|&column| is_all_nothing(operations, column));
    let roles = columns.filter_map(|column| operations.headers[column].role());
    roles.filter(|role| matches!(role, Setup | Wait)).collect()
}

fn prune_operations(table: &mut Table) {
    if table.column(Setup).is_some_and(|column| is_all_nothing(table, column)) {
        table.unassign(Setup);
    }
    if !table.has(Assembly) {
        table.unassign(ParentAssembly);
    }
    let of_other_tables = [Centre, Mounted, From, To, Changeover, ExpectedArrival, Queue];
    table.retain_roles(|role| !of_other_tables.contains(&role) && !HOURS.contains(&role));
}

/// A part's routing serves several jobs, so it cannot say when one is due or how far it has come.
fn prune_routings(table: &mut Table) {
    let of_one_run = [Actual, ActualStart, ActualEnd, RanOn, Remaining];
    table.retain_roles(|role| {
        !of_one_run.contains(&role) && !PROGRESS.contains(&role) && !OF_A_JOB.contains(&role)
    });
}

/// For a part that joins nothing to a routing. If it is also the family, it is kept as that.
fn carry_part_as_detail(table: &mut Table) {
    let Some(part) = table.column(Part) else { return };
    if table.column(Family) == Some(part) {
        table.unassign(Part);
    } else {
        table.assign(Detail, part);
    }
}

fn is_of_orders(role: Role) -> bool {
    let roles: [&[Role]; 5] = [&[Job, Family, Detail], &PROGRESS, &LINKS, &OF_A_JOB, &OF_THE_SHOP];
    roles.iter().any(|roles| roles.contains(&role))
}

fn prune_machines(list: &mut Table, tables_of_shifts: &[Table]) {
    shifts::find_names(list, tables_of_shifts);
    list.change_role(Shifts, MachineShifts);
    list.retain_roles(|role| OF_A_MACHINE.contains(&role) || HOURS.contains(&role));
    // Beside its members' codes, a centre is known by its code too.
    if !list.has(Members) {
        list.assign_if_vacant(MachineName, list.free_column(headers::MACHINE_NAME));
    }
}
