//! An explanation as text, and its remedies as a table.

use super::Explanation;
use crate::files::export::{Cell, Table};
use crate::shop::{Shop, Value};
use crate::study::explain::{ChainLink, Offer, Proposal, Quote};
use crate::words;

const WIDTH: usize = 100;
/// The bars of a machine's load over time.
const PERIODS: usize = 32;
/// Longer tables are cut to the rows that matter most.
const MOST_ROWS: usize = 12;

pub fn explanation(found: &Explanation) -> String {
    let diagnosis = &found.diagnosis;
    let causes = diagnosis.causes.iter().map(|cause| wrapped("  - ", &cause.text));
    let parts = [
        wrapped("", &diagnosis.summary),
        section("Why", &causes.collect::<String>()),
        chain(found),
        load(found),
        remedies(found),
        quote_only(found),
    ];
    parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join("\n")
}

pub fn quote_only(found: &Explanation) -> String {
    found.quote.as_ref().map(quote).unwrap_or_default()
}

/// The remedies, and then the quote's offers.
pub fn table(found: &Explanation) -> Table {
    let mut table = Table::new(
        "Remedies",
        ["kind", "action", "value", "late", "cost", "worse_off", "edits", "changes"],
    );
    let offers = found.quote.iter().flat_map(Quote::offers).map(|offer| &offer.proposal);
    for proposal in found.remedies.iter().chain(offers) {
        let worse_off = words::list(proposal.worse_off.iter().map(|loss| &loss.job), usize::MAX);
        table.row([
            proposal.kind.name().into(),
            proposal.action.clone().into(),
            proposal.value.into(),
            proposal.late.into(),
            proposal.cost.clone().into(),
            worse_off.into(),
            proposal.lines.join("; ").into(),
            proposal.changes.changed.into(),
        ]);
    }
    table
}

fn section(title: &str, body: &str) -> String {
    if body.is_empty() { String::new() } else { format!("{title}\n{body}") }
}

/// Later lines hang under the text, not under its label.
fn wrapped(label: &str, text: &str) -> String {
    let hanging = " ".repeat(label.len());
    let lines = words::wrap(text, WIDTH - label.len());
    format!("{label}{}\n", lines.join(&format!("\n{hanging}")))
}

fn indented(table: &Table) -> String {
    textwrap::indent(&table.text(), "  ")
}

/// One row for each run of the chain on one machine.
fn chain(found: &Explanation) -> String {
    let shop = found.shop;
    let diagnosis = &found.diagnosis;
    let Some(job) = diagnosis.job else { return String::new() };
    let runs: Vec<_> = diagnosis.chain.chunk_by(|a, b| a.machine == b.machine).collect();
    let hidden = runs.len().saturating_sub(2 * MOST_ROWS);
    let mut table = Table::new("", ["machine", "from", "to", "operations"]);
    for run in &runs[hidden..] {
        table.row([
            Cell::from(&*shop.machine(run[0].machine).name),
            Cell::moment(shop, run[0].start),
            Cell::moment(shop, run[run.len() - 1].end),
            run_names(shop, run).into(),
        ]);
    }
    let opening = match diagnosis.chain.first() {
        Some(first) if hidden == 0 => first.sentence(shop, &found.solution.plan),
        _ => format!("after {} on other machines", words::count(hidden, "earlier run")),
    };
    let title = format!("Critical chain of job {} ({opening})", shop.job(job).name);
    section(&title, &(indented(&table) + &remarks(found)))
}

/// The changeovers, waits and needs that the chain's table does not show. Its title has the first link.
fn remarks(found: &Explanation) -> String {
    let links = found.diagnosis.chain.iter().skip(1);
    let links: Vec<_> = links.filter(|link| link.is_remarkable()).collect();
    let hidden = links.len().saturating_sub(MOST_ROWS);
    let mut text = String::new();
    if hidden > 0 {
        text += &format!("  - After {hidden} more with a changeover, a wait or a need:\n");
    }
    for link in &links[hidden..] {
        text += &wrapped("  - ", &(link.sentence(found.shop, &found.solution.plan) + "."));
    }
    text
}

fn run_names(shop: &Shop, run: &[ChainLink]) -> String {
    let names = |links: &[ChainLink]| {
        links.iter().map(|l| shop.op_name(l.op)).collect::<Vec<_>>().join(" → ")
    };
    let count = run.len();
    let fits = count <= MOST_ROWS && names(run).len() <= WIDTH * 2 / 3;
    if count <= 4 || fits {
        return names(run);
    }
    format!("{} → {} more → {}", names(&run[..2]), count - 3, names(&run[count - 1..]))
}

fn load(found: &Explanation) -> String {
    let shop = found.shop;
    let plan = &found.solution.plan;
    let diagnosis = &found.diagnosis;
    if plan.end() <= shop.now() {
        return String::new();
    }
    let loads = &diagnosis.loads;
    let mut table = Table::new("", ["machine", "load over time", "busy", ""]);
    let resources = diagnosis.resources_by_load(shop);
    for &resource in resources.iter().take(MOST_ROWS) {
        let bars = loads.periods(resource, PERIODS).map(|period| period.bar(0, 1));
        table.row([
            Cell::from(&**shop.resource_name(resource)),
            bars.collect::<String>().into(),
            Cell::Figure(loads.whole(resource).percent()),
            diagnosis.load_note(shop, resource).into(),
        ]);
    }
    let from = shop.moment(shop.now());
    let to = shop.moment(plan.end());
    let rows = if shop.centres().is_empty() { "machines" } else { "centres and machines" };
    let mut title = format!("Load against capacity from {from} to {to}");
    if resources.len() > MOST_ROWS {
        title += &format!(", on the {MOST_ROWS} busiest of {} {rows}", resources.len());
    }
    section(&title, &indented(&table))
}

fn remedies(found: &Explanation) -> String {
    let shop = found.shop;
    let plan = &found.solution.plan;
    let entry = |(place, remedy): (usize, &Proposal)| {
        let label = format!("{:>4}. ", place + 1);
        let action = format!("{} [{}]", remedy.action, remedy.kind.name());
        let effects = format!("{} {}", remedy.effect(shop, plan), remedy.side_effects());
        wrapped(&label, &action) + &wrapped("      ", &effects) + &flags(remedy)
    };
    let mut list: String = found.remedies.iter().enumerate().map(entry).collect();
    if list.is_empty() && found.diagnosis.verdict.is_late() && found.solution.value > Value::ZERO {
        list = "  Nothing was found.\n".to_owned();
    }
    section("What would help", &list)
}

/// The edits as they are typed in a shell, on one line so that they can be copied.
fn flags(proposal: &Proposal) -> String {
    let flag = |line: &String| format!("--edit '{}'", line.replace('\'', r"'\''"));
    let flags: Vec<_> = proposal.lines.iter().map(flag).collect();
    if flags.is_empty() { String::new() } else { format!("      {}\n", flags.join(" ")) }
}

fn quote(quote: &Quote) -> String {
    let entry = |offer: &Offer| wrapped("  - ", &offer.summary()) + &flags(&offer.proposal);
    let basis = quote.basis.iter().map(|basis| wrapped("  ", basis));
    let body: String = basis.chain(quote.offers().map(entry)).collect();
    section(&format!("Quote for job {}", quote.job), &body)
}
