//! A shop as the plain table, which reads back as that shop.

use std::collections::HashSet;

use super::details::RowDetails;
use super::tables::machines_by_centre;
use super::{Cell, Format, Table};
use crate::plan::Scenario;
use crate::shop::edit::exact_moment;
use crate::shop::{
    Job, Objective, OpId, Pattern, Resource, Shop, StepOption, Time, Variability, Week, Weight,
};
use crate::words;

const ALWAYS: [&str; 4] = ["job", "step", "machine", "duration"];
const OF_ROUTINGS: [&str; 5] = ["setup", "family", "wait", "needs", "quantity"];
const OF_STEPS: [&str; 8] =
    ["actual", "release", "due", "weight", "known", "actual_start", "actual_end", "ran on"];
const OF_MACHINES: [&str; 2] = ["members", "machine_shifts"];
const OF_THE_SHOP: [&str; 4] = ["shop_start", "now", "shifts", "holidays"];
const UNLIMITED: &str = "unlimited";
const BETWEEN_NAMES: &str = "|";
const MOST_NAMED: usize = 5;

/// The operations and, in a workbook of a shop that needs them, the machines and the changeovers.
pub(super) fn tables(shop: &Shop, format: Format) -> Vec<Table> {
    if !has_machines_sheet(shop, format) {
        return vec![operations(shop, |named| [members(shop, named), shared_shifts(shop, named)])];
    }
    let mut tables = vec![operations(shop, |_| [Cell::Empty, Cell::Empty]), machines(shop)];
    if !shop.changeover_rules().is_empty() {
        tables.push(changeovers(shop));
    }
    tables
}

/// What the tables of this format leave out of a scenario.
pub fn losses(Scenario { shop, current, plans, .. }: &Scenario, format: Format) -> Vec<String> {
    let has_dues = shop.jobs().iter().any(|job| job.due.is_some());
    let implied = if has_dues { Objective::default() } else { Objective::Makespan };
    let has_sheets = has_machines_sheet(shop, format);
    let parts = [
        ("the objective", shop.objective != implied),
        ("the constraints", !shop.constraints().is_empty()),
        ("the variability", *shop.variability() != Variability::default()),
        ("the plans", current.is_some() || !plans.is_empty()),
        ("the changeovers", !has_sheets && !shop.changeover_rules().is_empty()),
        ("what is mounted", !has_sheets && has_mounted(shop)),
    ];
    let lost = parts.into_iter().filter(|&(_, is_there)| is_there);
    let mut lost: Vec<_> = lost.map(|(part, _)| part.to_owned()).collect();
    if !has_sheets {
        lost.extend(losses_of_centres(shop));
    }
    lost.extend(loss_of_needs(shop));
    lost
}

fn loss_of_needs(shop: &Shop) -> Option<String> {
    let unlisted = shop.needs().iter().filter(|need| !is_listable(shop, need.needed));
    let steps: Vec<_> = unlisted.map(|need| need.describe(shop)).collect();
    if steps.is_empty() {
        return None;
    }
    Some(format!("the fact that {}", words::list(steps, MOST_NAMED)))
}

/// Whether a list of needs can name it.
fn is_listable(shop: &Shop, needed: OpId) -> bool {
    !shop.job_of(needed).name.contains(BETWEEN_NAMES)
}

/// Without a sheet of machines, all that is said of a centre stands on the rows that name it.
fn losses_of_centres(shop: &Shop) -> Vec<String> {
    let options = shop.ops().iter().flat_map(|op| op.options.iter());
    let named: HashSet<_> = options.map(|option| option.resource).collect();
    let (whole, left_out): (Vec<_>, Vec<_>) = centres(shop)
        .partition(|centre| named.contains(centre) && has_listable_members(shop, *centre));
    let varied = whole.into_iter().filter(|&centre| !has_like_hours(shop, centre));
    let name = |centre| shop.resource_name(centre);
    let varied: Vec<_> = varied.map(name).collect();

    let mut lost = Vec::new();
    if !left_out.is_empty() {
        lost.push(words::named("the centre", left_out.into_iter().map(name), MOST_NAMED));
    }
    if !varied.is_empty() {
        lost.push(format!("each machine's own hours in {}", words::list(varied, MOST_NAMED)));
    }
    lost
}

fn has_machines_sheet(shop: &Shop, format: Format) -> bool {
    let has_centres = centres(shop).next().is_some();
    let has_rules = !shop.changeover_rules().is_empty();
    format == Format::Xlsx && (has_centres || has_rules || has_mounted(shop))
}

fn has_mounted(shop: &Shop) -> bool {
    shop.machines().iter().any(|machine| machine.mounted.is_some())
}

/// The unlimited ones too.
fn centres(shop: &Shop) -> impl Iterator<Item = Resource> {
    shop.resources().filter(|named| named.machine().is_none_or(|m| shop.machine(m).is_unlimited))
}

/// One row an option, with only the columns that the shop needs. `describe` fills [`OF_MACHINES`].
fn operations(shop: &Shop, describe: impl Fn(Resource) -> [Cell; 2]) -> Table {
    let headers = [&ALWAYS[..], &OF_ROUTINGS, &OF_STEPS, &OF_MACHINES, &OF_THE_SHOP].concat();
    let mut table = Table::new("Operations", headers);
    let used = UsedColumns::of(shop);
    let mut first_row = Some(settings(shop));
    for (id, op) in shop.ops().iter_enumerated() {
        for &StepOption { resource, expected, setup } in op.options.iter() {
            let always = [
                Cell::from(&*shop.job_of(id).name),
                shop.step(id).into(),
                Cell::from(&**shop.resource_name(resource)),
                expected.into(),
            ];
            let cells = always.into_iter().chain(of_routing(shop, id, setup));
            let cells = cells.chain(used.of_step(shop, id)).chain(describe(resource));
            let cells = cells.chain(first_row.take().into_iter().flatten());
            table.detailed_row(cells, RowDetails::of_step(shop, id));
        }
    }
    table.without_empty(|header| !ALWAYS.contains(&header))
}

/// The cells of [`OF_ROUTINGS`], for an option with this setup.
fn of_routing(shop: &Shop, op: OpId, setup: Time) -> [Cell; 5] {
    let unless_zero = |time| Cell::from((time != Time::ZERO).then_some(time));
    let needed = shop.needed_by(op).filter(|&needed| is_listable(shop, needed));
    let needed: Vec<_> = needed.map(|needed| shop.needed_name(needed)).collect();
    [
        unless_zero(setup),
        shop.op(op).family.as_deref().into(),
        unless_zero(shop.op(op).wait),
        listed(&needed, BETWEEN_NAMES),
        shop.job_of(op).quantity.map(|quantity| quantity.to_f64()).into(),
    ]
}

fn listed(items: &[String], separator: &str) -> Cell {
    if items.is_empty() { Cell::Empty } else { items.join(separator).into() }
}

/// The columns in which some job differs from the default, so that every job fills them.
struct UsedColumns {
    release: bool,
    weight: bool,
    known: bool,
}

impl UsedColumns {
    fn of(shop: &Shop) -> Self {
        let any = |differs: fn(&Job) -> bool| shop.jobs().iter().any(differs);
        Self {
            release: any(|job| job.release != Time::ZERO),
            weight: any(|job| job.weight != Weight::ONE),
            known: any(|job| job.known != Time::ZERO),
        }
    }

    /// The cells of [`OF_STEPS`], which each of a step's rows repeats.
    fn of_step(&self, shop: &Shop, op: OpId) -> [Cell; 8] {
        // A workbook cannot tell midnight from a bare date, which may be read as the day's end.
        let at = |time| match Cell::moment(shop, time) {
            Cell::Date(at) if at == at.start_of_day() => exact_moment(shop, time).into(),
            cell => cell,
        };
        let job = shop.job_of(op);
        let progress = shop.progress().get(&op);
        let chosen = progress.filter(|record| shop.sole_machine(op) != Some(record.machine));
        [
            shop.op(op).actual.into(),
            self.release.then(|| at(job.release)).into(),
            Cell::due(shop, job.due),
            self.weight.then(|| job.weight.to_f64()).into(),
            self.known.then(|| at(job.known)).into(),
            progress.map(|record| at(record.start)).into(),
            progress.and_then(|record| record.end).map(at).into(),
            chosen.map(|record| &*shop.machine(record.machine).name).into(),
        ]
    }
}

/// The cell under `members`.
fn members(shop: &Shop, named: Resource) -> Cell {
    match named {
        Resource::Machine(machine) if shop.machine(machine).is_unlimited => UNLIMITED.into(),
        Resource::Centre(_) if has_listable_members(shop, named) => {
            let names = shop.members(named).map(|member| &*shop.machine(member).name);
            names.collect::<Vec<_>>().join(BETWEEN_NAMES).into()
        }
        _ => {
            // To be its own only member shows that it is one machine.
            let name = &**shop.resource_name(named);
            looks_like_a_list(name).then_some(name).into()
        }
    }
}

/// Whether a reader might take it for several machines, as it would `A|B`, `M1/M2`, `Saw or Laser`
/// and `M1 M2`.
fn looks_like_a_list(name: &str) -> bool {
    let is_numbered = |word: &str| word.ends_with(char::is_numeric) || word.contains(['-', '_']);
    offers_a_choice(name)
        || name.contains([',', ';', '/', '+', '&'])
        || name.starts_with(['(', '[', '{'])
        || (name.contains(' ') && name.split(' ').all(is_numbered))
}

/// Whether it would be taken apart even within a list.
fn offers_a_choice(name: &str) -> bool {
    [BETWEEN_NAMES, " or ", " oder "].iter().any(|mark| name.to_lowercase().contains(mark))
}

/// Whether a cell that lists its machines would read back as those machines.
fn has_listable_members(shop: &Shop, named: Resource) -> bool {
    let is_alone = shop.members(named).count() == 1;
    let misleads = |name: &str| {
        offers_a_choice(name)
            || name.eq_ignore_ascii_case(UNLIMITED)
            || (is_alone && looks_like_a_list(name))
    };
    named.machine().is_some() || !shop.members(named).any(|m| misleads(&shop.machine(m).name))
}

fn own_hours(shop: &Shop, named: Resource) -> impl Iterator<Item = Option<&Week>> {
    shop.members(named).map(|member| shop.machine(member).shifts.as_ref())
}

fn has_like_hours(shop: &Shop, named: Resource) -> bool {
    let first = own_hours(shop, named).next().flatten();
    own_hours(shop, named).all(|hours| hours == first)
}

/// A machine's own hours, or those that all of a centre's machines have.
fn shared_shifts(shop: &Shop, named: Resource) -> Cell {
    if !has_like_hours(shop, named) {
        return Cell::Empty;
    }
    own_hours(shop, named).next().flatten().map(ToString::to_string).into()
}

/// One row a machine.
fn machines(shop: &Shop) -> Table {
    let mut table = Table::new("machines", ["machine", "centre", "shifts", "count", "mounted"]);
    for machine in machines_by_centre(shop).map(|machine| shop.machine(machine)) {
        let mounted = machine.mounted.as_ref();
        table.row([
            Cell::from(&*machine.name),
            machine.centre.map(|centre| &*shop.centre(centre).name).into(),
            machine.shifts.as_ref().map(ToString::to_string).into(),
            machine.is_unlimited.then_some(UNLIMITED).into(),
            mounted.map(|family| family.as_deref().unwrap_or(Pattern::NoFamily.word())).into(),
        ]);
    }
    table.without_empty(|header| header == "mounted")
}

/// One row a rule. A rule of all machines names none.
fn changeovers(shop: &Shop) -> Table {
    let mut table = Table::new("changeovers", ["machine", "from", "to", "time"]);
    for (place, rules) in shop.changeover_rules() {
        let machine = place.map(|place| &**shop.resource_name(place));
        for (from, to, time) in rules.iter() {
            table.row([machine.into(), from.word().into(), to.word().into(), time.into()]);
        }
    }
    table
}

/// What holds for the whole shop, which the table's first row carries.
fn settings(shop: &Shop) -> [Cell; 4] {
    let holidays: Vec<_> = shop.holidays().iter().map(ToString::to_string).collect();
    [
        shop.clock().map(|clock| Cell::Date(clock.start())).into(),
        (shop.now() != Time::ZERO).then(|| Cell::moment(shop, shop.now())).into(),
        shop.shifts().map(ToString::to_string).into(),
        listed(&holidays, " "),
    ]
}
