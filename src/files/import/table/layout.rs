//! What the sheets are to each other: operations, orders, machines, or nothing to do with the shop.

use super::numbers::Figure;
use super::{Role, Table, matrices, routes, summary};
use crate::files::import::question::doubt;
use crate::files::import::sheet::Sheet;
use crate::files::import::{Answer, ImportError, Preview, Question, Report, Source};
use crate::words::{list, named, suggestion};

use Role::*;

/// What is said of a whole job, on any of its rows.
const OF_A_JOB: [Role; 6] = [Release, Due, Weight, Priority, Known, Quantity];
/// What is said of the whole shop, in any table.
const OF_THE_SHOP: [Role; 4] = [ShopStart, Now, Shifts, Holidays];

pub struct Layout<'a> {
    pub operations: Table<'a>,
    /// The durations, where the operations are a matrix of machines.
    pub times: Option<Table<'a>>,
    /// What a route belongs to: a job, or a part that jobs name.
    pub owner: Role,
    /// Tables with a row for each job. With routes for parts, the first one names the parts.
    pub orders: Vec<Table<'a>>,
    pub machines: Option<Table<'a>>,
    /// Tables that speak only of the shop, such as its holidays.
    pub settings: Vec<Table<'a>>,
}

impl<'a> Layout<'a> {
    pub fn of(
        source: Source,
        sheets: &'a [Sheet],
        routings: &'a [Sheet],
        report: &mut Report,
    ) -> Result<Self, ImportError> {
        let table = |sheet| Table::of(sheet, &source.options.columns);
        let mut tables: Vec<Table> = sheets.iter().chain(routings).map(table).collect();
        check_mappings(source, &tables)?;
        let first_candidate = if routings.is_empty() { 0 } else { sheets.len() };
        let (operations, times) = match take_operations(&mut tables, first_candidate)? {
            Some(operations) => (operations, None),
            None => match matrices::take(&mut tables)? {
                Some((machines, times)) => (machines, Some(times)),
                None => return Err(unmatched(&tables[first_candidate..])),
            },
        };
        let mut layout = Self {
            operations,
            times,
            owner: Job,
            orders: vec![],
            machines: None,
            settings: vec![],
        };
        layout.place(tables, !routings.is_empty(), report)?;
        layout.tables_mut().for_each(|table| table.sift(report));
        layout.tables().iter().for_each(|table| refuse_unsupported(table, report));
        layout.ask_about_due_dates(source, report);
        summary::parts(&layout, report);
        layout.drop_unused_columns(report);
        for table in layout.tables() {
            table.check_rivals(report);
            summary::columns(table, !routings.is_empty(), report);
        }
        Ok(layout)
    }

    pub fn tables(&self) -> Vec<&Table<'a>> {
        let others =
            self.times.iter().chain(&self.orders).chain(&self.machines).chain(&self.settings);
        [&self.operations].into_iter().chain(others).collect()
    }

    fn tables_mut(&mut self) -> impl Iterator<Item = &mut Table<'a>> {
        let others = self.times.iter_mut().chain(&mut self.orders).chain(&mut self.machines);
        [&mut self.operations].into_iter().chain(others).chain(&mut self.settings)
    }

    /// Finds a use for each table beside the operations.
    fn place(
        &mut self,
        tables: Vec<Table<'a>>,
        needs_orders: bool,
        report: &mut Report,
    ) -> Result<(), ImportError> {
        let mut unused = Vec::new();
        for table in tables {
            refuse_sheet(&table, report);
            let has_any = |roles: &[Role]| roles.iter().any(|&role| table.has(role));
            if table.has(Job) && (has_any(&OF_A_JOB) || table.has(Part)) && !is_operations(&table) {
                self.orders.push(table);
            } else if table.has(Machine)
                && !table.has(Job)
                && self.machines.is_none()
                && !has_any(&[Duration, Part])
            {
                self.machines = Some(table);
            } else if has_any(&OF_THE_SHOP) && !has_any(&[Job, Machine]) {
                self.settings.push(table);
            } else {
                unused.push(table);
            }
        }
        self.orders.sort_by_key(|table| !table.has(Part));
        let by_part = self.orders.first().is_some_and(|orders| orders.has(Part));
        if !self.operations.has(Job) && by_part {
            self.owner = Part;
        } else if self.operations.has(Part) && !self.operations.has(Job) {
            // Routings alone are a shop that makes one of each part, unless orders were meant.
            let mut others = self.orders.iter().chain(&unused);
            if let Some(orders) =
                others.find(|t| needs_orders || t.has(Job) || t.has(Part) && t.has(Due))
            {
                return Err(missing(orders, &[Job, Part]));
            }
            self.operations.recast(Part, Job);
        } else if let Some(orders) =
            unused.first().filter(|_| needs_orders && self.orders.is_empty())
        {
            return Err(missing(orders, &[Job, Due]));
        }
        let names: Vec<_> = unused.iter().filter_map(|table| table.sheet.name.as_ref()).collect();
        if !names.is_empty() {
            report.note(format!("Ignored the {}.", named("sheet", names, 6)));
        }
        Ok(())
    }

    /// Without due dates the objective changes, so a header that comes close is not just ignored.
    fn ask_about_due_dates(&self, source: Source, report: &mut Report) {
        let mut tables = self.orders.iter().chain([&self.operations]);
        if source.options.due_factor.is_some() || tables.clone().any(|table| table.has(Due)) {
            return;
        }
        let close = |table: &Table| {
            let is_close = |key: &str| {
                ["deadline", "fallig", "shipby"].iter().any(|word| key.contains(word))
                    || ["due", "termin"].iter().any(|word| key.ends_with(word))
                    || key.starts_with("due")
            };
            let mut free = (0..table.headers.len()).filter(|&column| table.is_free(column));
            free.find(|&c| is_close(&table.headers[c].key) && table.texts(c).next().is_some())
        };
        if let Some((table, column)) = tables.find_map(|table| Some((table, close(table)?))) {
            let header = table.flag_name(column);
            let choices = vec![
                Answer::column(Some(Due), &header).meaning("it does"),
                Answer::column(None, &header).meaning("there are none"),
            ];
            let why = format!("{} may hold the due dates", table.label(column));
            report.fault(doubt(table.header_place(), why, "Are these the due dates?", choices));
        }
    }

    /// Afterwards, every column that has a role is read.
    fn drop_unused_columns(&mut self, report: &mut Report) {
        let operations = &mut self.operations;
        if operations.has(Duration) && !operations.is_mapped(PieceTime) {
            operations.set(PieceTime, None);
        } else if operations.has(PieceTime) {
            operations.set(Duration, None);
        }
        routes::choose_order(operations);
        let per_piece = operations.has(PieceTime);
        let weighted = self.tables().iter().any(|table| table.has(Weight));
        summary::quantities(self, per_piece, report);

        let wanted = |role| match role {
            Quantity => per_piece,
            Priority => !weighted,
            ExpectedArrival | Status | Capacity | Alternative | Parent => false,
            _ => true,
        };
        let (by_part, adds_setups) = (self.owner == Part, self.operations.is_mapped(Setup));
        self.operations.retain(|role| match role {
            Part => by_part,
            Setup => adds_setups,
            Actual | ActualStart | ActualEnd => !by_part,
            _ => wanted(role) && !(by_part && OF_A_JOB.contains(&role)),
        });
        let of_orders =
            |role| role == Job || OF_A_JOB.contains(&role) || OF_THE_SHOP.contains(&role);
        for (place, orders) in self.orders.iter_mut().enumerate() {
            orders.retain(|r| (r == Part && by_part && place == 0) || (wanted(r) && of_orders(r)));
        }
        if let Some(machines) = &mut self.machines {
            machines.recast(Shifts, MachineShifts);
            machines.retain(|role| matches!(role, Machine | MachineName | MachineShifts));
            let name = machines.free_column(&["name", "description", "bezeichnung"]);
            machines.set(MachineName, machines.column(MachineName).or(name));
        }
        self.settings.iter_mut().for_each(|table| table.retain(|role| OF_THE_SHOP.contains(&role)));
    }
}

fn lacks(table: &Table, role: Role) -> bool {
    match role {
        Job if table.has(Machine) || !table.pairs.is_empty() => !table.has(Job) && !table.has(Part),
        Duration => !table.has(Duration) && !table.has(PieceTime) && table.pairs.is_empty(),
        Machine => !table.has(Machine) && table.pairs.is_empty(),
        _ => !table.has(role),
    }
}

fn is_operations(table: &Table) -> bool {
    ![Job, Machine, Duration].into_iter().any(|role| lacks(table, role))
}

fn take_operations<'a>(
    tables: &mut Vec<Table<'a>>,
    from: usize,
) -> Result<Option<Table<'a>>, ImportError> {
    let mut found: Vec<usize> =
        (from..tables.len()).filter(|&t| is_operations(&tables[t])).collect();
    if found.iter().any(|&table| !tables[table].body.is_empty()) {
        found.retain(|&table| !tables[table].body.is_empty());
    }
    if found.len() < 2 {
        return Ok(found.first().map(|&table| tables.remove(table)));
    }
    let name = |table: usize| tables[table].sheet.name.clone();
    let others: Vec<_> =
        (0..tables.len()).filter(|t| !found.contains(t)).filter_map(name).collect();
    let choice = |&table: &usize| {
        let sheets = name(table).into_iter().chain(others.iter().cloned()).collect();
        Answer::Sheets(sheets).meaning(crate::words::count(tables[table].body.len(), "row"))
    };
    let why = format!(
        "the {} all list operations",
        named("sheet", found.iter().filter_map(|&t| name(t)), 6)
    );
    let choices = found.iter().map(choice).collect();
    Err(doubt(&tables[found[0]].sheet.file, why, "Which sheet holds the operations?", choices))
}

fn check_mappings(source: Source, tables: &[Table]) -> Result<(), ImportError> {
    let mut report = Report::default();
    let headers = tables.iter().flat_map(|table| &table.headers).map(|header| &*header.text);
    let headers = headers.filter(|text| !text.is_empty());
    for mapping in &source.options.columns {
        let name = &mapping.header;
        if tables.iter().all(|table| table.column_called(name).is_none()) {
            let (all, close) =
                (list(headers.clone(), 20), suggestion(name, headers.clone().take(1000)));
            report.fault(
                source
                    .fault(format!("--column names \"{name}\", but the headers are {all}{close}")),
            );
        }
    }
    report.check()
}

/// Asks about the table that comes closest to being the operations.
fn unmatched(tables: &[Table]) -> ImportError {
    let needed = [Job, Machine, Duration];
    let distance = |table: &&Table| {
        (
            needed.iter().filter(|&&role| lacks(table, role)).count(),
            std::cmp::Reverse(table.body.len()),
        )
    };
    tables.iter().min_by_key(distance).map_or_else(ImportError::default, |t| missing(t, &needed))
}

fn missing(table: &Table, needed: &[Role]) -> ImportError {
    let absent: Vec<Role> = needed.iter().copied().filter(|&role| lacks(table, role)).collect();
    let preview = Preview {
        place: table.sheet.place(),
        needed: absent.clone(),
        may_be_orders: absent.ends_with(&[Machine, Duration]),
        columns: table.preview(),
    };
    let free: Vec<_> = preview.columns.iter().filter(|column| column.role.is_none()).collect();
    let flags: Vec<_> =
        absent.iter().map(|role| format!("--column {}=HEADER", role.name())).collect();
    let mut why =
        format!("no column was recognised as the {}", list(absent.iter().map(|r| r.name()), 3));
    if table.header_row.is_none() {
        why += &format!(
            ". There is no header, so add {}, with \"#1\" for the first column",
            flags.join(" ")
        );
    } else if !free.is_empty() {
        let free = list(free.iter().map(|column| format!("\"{}\"", column.header)), 20);
        why += &format!("; add {}, choosing from {free}", flags.join(" "));
    } else {
        why += &format!("; add one to the table, or add {}", flags.join(" "));
    }
    if table.has(Job) && preview.may_be_orders {
        why += ". If these are orders, give their routings with --routings FILE";
    }
    let error = ImportError::new(table.header_place(), why);
    if preview.columns.len() < 2 { error } else { error.asking(Question::Columns(preview)) }
}

/// What a shop cannot hold is refused, since leaving it out would make every plan wrong.
fn refuse_unsupported(table: &Table, report: &mut Report) {
    let lists_machines = table.has(Machine) && !table.has(Job) && !table.has(Part);
    let is_orders = table.has(Job) && lacks(table, Machine);
    let refusals = [
        (Setup, 0.0, "setups", !table.is_mapped(Setup)),
        (Alternative, 0.0, "alternative machines", true),
        (Parent, 0.0, "assemblies", true),
        (Predecessor, 0.0, "assemblies and other links between jobs", is_orders),
        (Capacity, 1.0, "work centres with several machines", lists_machines),
        (Quantity, 1.0, "work centres with several machines", lists_machines),
    ];
    for (role, harmless, feature, applies) in refusals {
        let is_harmless = |text: &str| {
            matches!(Figure::of(text), Some(Figure::Clear(n, _)) if n == harmless)
                || !text.contains(|c: char| c != '0' && c.is_alphanumeric())
        };
        let mut cells = table.rows().filter_map(|row| row.value(role)).filter(|_| applies);
        let Some(cell) = cells.find(|cell| !is_harmless(cell.text)) else { continue };
        let header = table.flag_name(cell.column);
        let add = Answer::column(Some(Setup), &header).meaning("add it to each duration");
        let ignore = Answer::column(None, &header).meaning("plan without it");
        let choices =
            (role == Setup && is_operations(table)).then_some(add).into_iter().chain([ignore]);
        let prompt = format!("What should become of the column {header}?");
        report.fault(doubt(
            cell.place(),
            format!("{feature} are not supported"),
            prompt,
            choices.collect(),
        ));
    }
}

fn refuse_sheet(table: &Table, report: &mut Report) {
    let name = table.sheet.name.as_deref().unwrap_or_default().to_lowercase();
    let within = |parts: &[&str]| parts.iter().any(|part| name.contains(part));
    let feature = match () {
        () if within(&["setup", "set-up", "changeover", "rüst"]) => "setups",
        () if name == "bom" || within(&["bill of material", "assembl", "stückliste"]) => {
            "assemblies"
        }
        () if within(&["alternat"]) => "alternative machines",
        () => return,
    };
    // A sheet called Setup may as well hold the workbook's own settings.
    if table.rows().any(|row| row.line.cells().len() >= 3) {
        let why = format!(
            "{feature} are not supported; to go without, name the other sheets with --sheet"
        );
        report.fault(ImportError::new(table.sheet.place(), why));
    }
}
