//! The answer of `isp replay` as text.

use super::Replayed;
use crate::files::export::{Cell, Table, tables};
use crate::floor::{Halt, Procedure, Replay};
use crate::plan::Measures;
use crate::shop::{Objective, Time};
use crate::words;

/// `measure` runs a rival on the same times.
pub fn whole(
    replayed: &Replayed,
    rivals: &[Procedure],
    measure: impl Fn(Procedure) -> Result<Measures, Halt>,
) -> String {
    let mut parts = vec![heading(replayed), scoreboard(replayed.run, rivals, measure).text()];
    if !replayed.shown.is_filtered() || replayed.shown.slots().next().is_some() {
        parts.push(tables::jobs_in_words(&replayed.shown).text());
        parts.push(decisions(replayed).text());
    }
    parts.join("\n")
}

pub fn heading(Replayed { run, conditions, lists_name, shown, .. }: &Replayed) -> String {
    let shop = &run.shop;
    let mut who = run.procedure.to_string();
    if run.procedure.uses_lists() {
        who += &format!(" on {}", words::printable(lists_name));
    }
    let mut how = vec![who, conditions.times.describe(shop)];
    if conditions.times.is_random() || shop.variability().arrivals.is_some() {
        how.push(format!("seed {}", conditions.seed));
    }
    if !run.review_times.is_empty() {
        how.push(words::count(run.review_times.len(), "review"));
    }
    let measures = run.measures();
    let mut heading = format!(
        "{}: {}: {} of {} late, max tardiness {}\n",
        shop.name,
        how.join(", "),
        measures.late,
        words::count(measures.jobs, "job"),
        measures.get(Objective::MaxTardiness)
    );
    heading.extend(shown.filter_note().map(|note| words::printable(&note) + "\n"));
    heading
}

/// The run beside its rivals, in the order of the paper's Table 1.
fn scoreboard(
    run: &Replay,
    rivals: &[Procedure],
    measure: impl Fn(Procedure) -> Result<Measures, Halt>,
) -> Table {
    let mut headers = vec!["procedure".to_owned()];
    headers.extend(Objective::ALL.map(Objective::label));
    if run.shop.has_families() {
        headers.push(tables::CHANGEOVER_TIME.to_owned());
    }
    let mut table = Table::new("Procedures", headers);
    for procedure in Procedure::all().filter(|it| *it == run.procedure || rivals.contains(it)) {
        let measures =
            if procedure == run.procedure { Ok(run.measures()) } else { measure(procedure) };
        let mut cells = vec![Cell::from(procedure.to_string())];
        match measures {
            Ok(measures) => {
                cells.extend(Objective::ALL.map(|objective| Cell::from(measures.get(objective))));
                cells.extend(measures.changeover.map(Cell::from));
            }
            Err(_) => cells.push("halts".into()),
        }
        table.row(cells);
    }
    table
}

/// In the order in which they were made, with each review in its place.
fn decisions(replayed: &Replayed) -> Table {
    let run = replayed.run;
    let shop = &run.shop;
    let mut headers = vec!["time", "machine", "operation", "changeover", "end", "case"];
    if replayed.has_reasons {
        headers.push("why");
    }
    let mut table = Table::new("Decisions", headers);
    let changeovers = run.outcome.changeovers(shop);
    let mut reviews = run.review_times.iter().copied().peekable();
    for decision in replayed.decisions() {
        while let Some(time) = reviews.next_if(|&time| time <= decision.time) {
            let blanks = std::iter::repeat_n(Cell::Empty, 4);
            table
                .row([Cell::moment(shop, time)].into_iter().chain(blanks).chain(["review".into()]));
        }
        let slot = decision.starts().and_then(|op| run.outcome.slot(op));
        let changeover = decision.starts().map(|op| changeovers[op]);
        table.row([
            Cell::moment(shop, decision.time),
            Cell::from(&*shop.machine(decision.machine).name),
            shop.op_name(decision.chosen.op).into(),
            changeover.filter(|&time| time > Time::ZERO).into(),
            slot.map(|slot| Cell::moment(shop, slot.end)).into(),
            decision.case.name().into(),
            replayed.reason(decision).into(),
        ]);
    }
    table.without_empty(|header| header == "changeover")
}
