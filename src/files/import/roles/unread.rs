//! What has no role in the end. It is a detail if it cannot change the plan, and else in doubt.

use super::contents::{self, Owners};
use super::layout::Layout;
use super::offers::{self, Context};
use super::setups::is_nil;
use super::suspects::{Holds, Named, are_among};
use super::{centres, marks, times};
use crate::files::import::glossary::Glossary;
use crate::files::import::question::{Answer, Choice};
use crate::files::import::report::Report;
use crate::files::import::tables::Table;
use crate::files::import::vocabulary::Role::{self, *};
use crate::files::import::vocabulary::{MEANINGS, any_fits, headers};
use crate::files::import::warning::Warning;
use crate::words::{list, named};

/// Why a column could change the plan, and the ways to read it.
struct Doubt {
    holds: Holds,
    choices: Vec<Choice>,
}

struct Judge<'a> {
    named: Named<'a>,
    /// The roles that some table of operations or orders has.
    taken: Vec<Role>,
    has_dates: bool,
}

pub fn sort_out(layout: &mut Layout, glossary: Glossary, report: &mut Report) {
    let has_unread = layout.tables().iter().any(|table| !unread(table).is_empty());
    if has_unread || !layout.unused.is_empty() {
        let judge = Judge::of(layout, glossary);
        for table in [&mut layout.operations].into_iter().chain(&mut layout.orders) {
            judge.sort_beside_work(table, report);
        }
        let others = layout.machines.iter_mut().chain(&mut layout.shifts);
        for table in others.chain(&mut layout.settings).chain(&mut layout.changeovers) {
            judge.sort_elsewhere(table, report);
        }
        judge.sort_sheets(&layout.unused, report);
    }
    find_details_of_jobs(&mut layout.operations);
}

/// The columns that hold something and serve nothing.
fn unread(table: &Table) -> Vec<usize> {
    let is_unread =
        |&it: &usize| table.is_free(it) && table.aid(it).is_none() && table.is_filled(it);
    table.span.clone().filter(is_unread).collect()
}

fn find_details_of_jobs(table: &mut Table) {
    if !table.has(Detail) || !table.has(Job) {
        return;
    }
    let owners = Owners::of(table);
    let is_of_jobs = |&column: &usize| {
        let header = &table.headers[column];
        let is_of_steps = any_fits(headers::OF_A_STEP, &header.key)
            || matches!(header.role(), Some(Task | Step | Machine | Vendor));
        // A remark on one step of each job agrees with the others' empty cells.
        let is_part = header.role() == Some(Part) && owners.agree(table, column);
        !is_of_steps && (is_part || owners.stands_with_names(table, column))
    };
    let columns: Vec<_> = table.columns_with(Detail).filter(is_of_jobs).collect();
    table.of_jobs.extend(columns);
}

impl<'a> Judge<'a> {
    fn of(layout: &Layout, glossary: Glossary<'a>) -> Self {
        let is_taken = |role: &Role| layout.job_tables().any(|table| table.has(*role));
        Self {
            named: Named::of(layout, glossary),
            taken: MEANINGS.iter().map(|meaning| meaning.role).filter(is_taken).collect(),
            has_dates: layout.has_dates(),
        }
    }

    /// In a table of operations or of orders, what is in doubt is carried along meanwhile.
    fn sort_beside_work(&self, table: &mut Table, report: &mut Report) {
        let columns = unread(table);
        if columns.is_empty() {
            return;
        }
        let context = Context {
            owners: &Owners::of(table),
            taken: &self.taken,
            has_dates: self.has_dates,
            is_of_steps: table.time_column().is_some() || table.has(MachineTime),
        };
        for column in columns {
            if let Some(holds) = self.named.suspect(table, column) {
                let roles = self.roles_for(holds, table, column, &context);
                let choices = fixed_time(table, column).into_iter();
                let choices = choices.chain(roles.into_iter().map(|it| choice(table, column, it)));
                warn(
                    table,
                    column,
                    Doubt { holds, choices: choices.collect() },
                    Some(Detail),
                    report,
                );
            }
            table.give(Detail, column);
        }
    }

    /// Machines and shifts carry no details.
    fn sort_elsewhere(&self, table: &mut Table, report: &mut Report) {
        for column in unread(table) {
            let Some(holds) =
                self.named.suspect(table, column).filter(|&holds| holds != Holds::Machines)
            else {
                continue;
            };
            let may_count = holds == Holds::Numbers
                && table.has(Machine)
                && !table.has(Changeover)
                && !centres::has_centres(table)
                && table.headers[column].unit.is_none()
                && contents::sample(table, column).all(|text| text.len() <= 2)
                && contents::are_whole(table, column);
            if may_count && table.texts(column).all(|text| text == "1") {
                continue;
            }
            let choices = if may_count { vec![choice(table, column, Count)] } else { Vec::new() };
            warn(table, column, Doubt { holds, choices }, None, report);
        }
    }

    fn sort_sheets(&self, tables: &[Table], report: &mut Report) {
        let mut harmless = Vec::new();
        for table in tables {
            let mut kinds: Vec<_> =
                table.span.clone().filter_map(|column| self.named.suspect(table, column)).collect();
            kinds.sort_unstable();
            kinds.dedup();
            if kinds.is_empty() {
                harmless.extend(&table.sheet.name);
                continue;
            }
            let why = format!(
                "this holds {}, but was not read",
                list(kinds.into_iter().map(Holds::name), 5)
            );
            let warning = Warning::new(table.sheet.place(), why).offering(self.ways_in(table));
            report.warn(match &table.sheet.name {
                Some(name) => {
                    warning.or_as_read(Answer::SkipSheet(name.clone()).meaning("plan without it"))
                }
                None => warning,
            });
        }
        if !harmless.is_empty() {
            report.note(format!("Ignored the {}.", named("sheet", harmless, 6)));
        }
    }

    /// A sheet is joined to the operations by a column that names their jobs or machines.
    fn ways_in(&self, table: &Table) -> Vec<Choice> {
        let mut choices = Vec::new();
        for (role, names) in [(Job, &self.named.jobs), (Machine, &self.named.machines)] {
            let names_them = |&it: &usize| table.is_free(it) && are_among(table, it, names);
            if let Some(column) = table.span.clone().find(names_them)
                && !table.has(role)
            {
                choices.push(choice(table, column, role));
            }
        }
        choices
    }

    fn roles_for(
        &self,
        holds: Holds,
        table: &Table,
        column: usize,
        context: &Context,
    ) -> Vec<Role> {
        let key = &table.headers[column].key;
        match holds {
            Holds::Statuses => {
                let is_readable = !contents::are_marks(table, column)
                    || marks::marked_status(&table.headers[column]).is_some()
                    || marks::is_called_open(&table.headers[column]);
                if is_readable { vec![Status] } else { Vec::new() }
            }
            Holds::Vendors => Vec::new(),
            Holds::Priorities if self.taken.contains(&Weight) => Vec::new(),
            Holds::Priorities => vec![Priority],
            Holds::Machines if !context.is_of_steps => Vec::new(),
            Holds::Machines => {
                let is_known = are_among(table, column, &self.named.machines);
                let is_full = table.texts(column).count() == table.body.len();
                match (is_known, is_full) {
                    (_, false) => vec![Alternative],
                    (true, true) => vec![Alternative, Machine],
                    (false, true) => vec![Machine],
                }
            }
            Holds::Links if !are_among(table, column, &self.named.jobs) => Vec::new(),
            Holds::Links if key.contains("parent") => vec![Parent],
            Holds::Links => vec![Needs, Parent],
            _ => offers::likely(table, column, context),
        }
    }
}

fn choice(table: &Table, column: usize, role: Role) -> Choice {
    Answer::column(Some(role), &table.flag_name(column)).meaning(role.about())
}

/// Beside a time for each piece that it falls short of, a duration is the step's fixed part.
fn fixed_time(table: &Table, column: usize) -> Option<Choice> {
    let duration = table.column(Duration)?;
    let is_fixed = table.headers[column].role() == Some(PieceTime)
        && !table.has(Setup)
        && times::falls_short(table, duration, column);
    let answer = Answer::column(Some(Setup), &table.flag_name(duration));
    is_fixed.then(|| answer.meaning("that is a fixed time, and this is for each piece"))
}

/// `meanwhile` is the role that the column has until the doubt is settled.
fn warn(
    table: &mut Table,
    column: usize,
    doubt: Doubt,
    meanwhile: Option<Role>,
    report: &mut Report,
) {
    let first =
        table.rows().map(|row| row.at(column)).find(|cell| !cell.is_blank() && !is_nil(cell.text));
    let example = first.map(|cell| format!(", such as {}", cell.shown())).unwrap_or_default();
    let why = format!("this may hold {}{example}, but was not read", doubt.holds.name());
    let as_read = Answer::column(meanwhile, &table.flag_name(column)).meaning("plan without it");
    report.warn(
        Warning::new(table.place_of_column(column), why)
            .offering(doubt.choices)
            .or_as_read(as_read),
    );
    table.doubted.push(column);
}
