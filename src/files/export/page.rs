//! Self-contained HTML: the report, and the dispatch lists laid out for printing.

use std::cmp::Reverse;
use std::fmt::{self, Display, Formatter};

use super::details::RowDetails;
use super::gantt::Gantt;
use super::markup::escaped;
use super::rows::Rows;
use super::table::{Row, title_case};
use super::{Cell, Schedule, Table, change_list, tables};
use crate::floor::Times;
use crate::plan::{ChangeList, Measures};
use crate::shop::{JobId, MachineId, Objective, Shop, Time};
use crate::stop::Stop;
use crate::study::chance::{self, Risk};
use crate::words::count;

const STYLE: &str = include_str!("page.css");
/// The report is for reading, so its long tables are cut. The other formats hold everything.
const MOST_JOBS: usize = 25;
const MOST_LISTED: usize = 100;
const MOST_JOBS_CHARTED: usize = 80;

pub fn report(schedule: Schedule) -> String {
    let (shop, is_replay) = (&schedule.scenario.shop, schedule.worked.is_some());
    page(&shop.name, |f| {
        writeln!(f, "<h1>{}</h1>", escaped(&shop.name))?;
        paragraph(f, &schedule.scenario.about)?;
        paragraph(f, &schedule.summary())?;
        measures(f, schedule)?;
        writeln!(
            f,
            "<h2>Machines</h2>\n<figure>{}</figure>",
            Gantt::new(schedule, Rows::Machines)
        )?;
        if shop.jobs().iter().any(|job| job.due.is_some()) {
            columns(f, shop)?;
            section(f, "Late jobs", |f| late_jobs(f, schedule))?;
            if !is_replay {
                section(f, "Risk", |f| risk(f, schedule))?;
            }
            writeln!(f, "</div>")?;
        }
        if shop.jobs().len() <= MOST_JOBS_CHARTED {
            writeln!(f, "<h2>Jobs</h2>\n<figure>{}</figure>", Gantt::new(schedule, Rows::Jobs))?;
        }
        if !shop.constraints().is_empty() {
            section(f, "Constraints and goals", |f| constraints(f, shop))?;
        }
        if is_replay {
            Ok(())
        } else {
            section(f, "Dispatch lists", |f| lists_in_brief(f, schedule))
        }
    })
}

/// Each machine's list prints on a sheet of its own.
pub fn lists(schedule: Schedule) -> String {
    let shop = &schedule.scenario.shop;
    page(&format!("{}: dispatch lists", shop.name), |f| {
        for (machine, list) in tables::lists(shop, schedule.plan) {
            writeln!(
                f,
                "<section class=\"sheet\">\n<h1>{}</h1>",
                escaped(&list_heading(shop, machine))
            )?;
            paragraph(f, &tables::list_caption(shop, machine))?;
            table(f, &list, usize::MAX)?;
            writeln!(f, "</section>")?;
        }
        Ok(())
    })
}

pub fn changes(shop: &Shop, ChangeList(machines): &ChangeList) -> String {
    page(&format!("{}: changes", shop.name), |f| {
        writeln!(f, "<h1>Changes</h1>")?;
        paragraph(f, &change_list::caption(shop))?;
        for (machine, instructions) in machines {
            writeln!(f, "<h2>{}</h2>\n<ol>", escaped(&list_heading(shop, *machine)))?;
            for instruction in instructions {
                writeln!(f, "<li>{}.</li>", escaped(&instruction.text))?;
            }
            writeln!(f, "</ol>")?;
        }
        if machines.is_empty() { paragraph(f, change_list::NO_CHANGES) } else { Ok(()) }
    })
}

fn page(title: &str, body: impl Fn(&mut Formatter) -> fmt::Result) -> String {
    format!(
        "<!doctype html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\">\n\
         <title>{}</title>\n<style>\n{STYLE}</style>\n</head>\n<body>\n{}\
         <footer>Made with isp {}</footer>\n</body>\n</html>\n",
        escaped(title),
        fmt::from_fn(body),
        env!("CARGO_PKG_VERSION"),
    )
}

fn section(
    f: &mut Formatter,
    title: &str,
    body: impl Fn(&mut Formatter) -> fmt::Result,
) -> fmt::Result {
    writeln!(f, "<section>\n<h2>{title}</h2>\n{}</section>", fmt::from_fn(body))
}

/// Opens a block whose tables stand side by side, unless dates make them too wide for that.
fn columns(f: &mut Formatter, shop: &Shop) -> fmt::Result {
    writeln!(f, "<div class=\"columns{}\">", if shop.clock().is_some() { " dated" } else { "" })
}

fn paragraph(f: &mut Formatter, text: &str) -> fmt::Result {
    if text.is_empty() { Ok(()) } else { writeln!(f, "<p>{}</p>", escaped(text)) }
}

fn measures(f: &mut Formatter, Schedule { scenario, plan, .. }: Schedule) -> fmt::Result {
    let (shop, measures) = (&scenario.shop, Measures::of(&scenario.shop, plan));
    let hours = if shop.clock().is_some() { "<small>hours</small>" } else { "" };
    writeln!(f, "<dl>")?;
    for objective in Objective::ALL {
        let class = if objective == shop.objective { " class=\"objective\"" } else { "" };
        let unit = match objective {
            Objective::TardyJobs => format!("<small>of {}</small>", measures.jobs),
            _ => hours.to_owned(),
        };
        let (label, value) = (title_case(&objective.label()), measures.get(objective));
        writeln!(f, "<div{class}><dt>{label}</dt><dd>{value}{unit}</dd></div>")?;
    }
    if let Some(total) = measures.changeover {
        let label = title_case(tables::CHANGEOVER_TIME);
        writeln!(f, "<div><dt>{label}</dt><dd>{}{hours}</dd></div>", total.short())?;
    }
    writeln!(f, "</dl>")
}

fn late_jobs(f: &mut Formatter, Schedule { scenario, plan, .. }: Schedule) -> fmt::Result {
    let shop = &scenario.shop;
    let tardiness = |&(job, _): &(JobId, Time)| plan.tardiness(shop, job);
    let mut late: Vec<_> =
        plan.completions(shop).filter(|job| tardiness(job) > Time::ZERO).collect();
    if late.is_empty() {
        return paragraph(f, "None: every job is done by its due date.");
    }
    late.sort_by_key(|job| Reverse(tardiness(job)));
    let mut rows = Table::new("", ["job", "due", "completion", "late by"]);
    for (job, done) in late {
        let job = shop.job(job);
        let late = job.tardiness(done);
        let cells = [
            Cell::from(&*job.name),
            Cell::due(shop, job.due),
            Cell::moment(shop, done),
            Cell::Figure(shop.length(late)),
        ];
        rows.detailed_row(cells, RowDetails::of_job(job)).is_late = true;
    }
    table(f, &rows, MOST_JOBS)
}

fn risk(f: &mut Formatter, schedule: Schedule) -> fmt::Result {
    let Schedule { scenario, plan, seed, deadline, risk, .. } = schedule;
    let shop = &scenario.shop;
    if let Some((risk, conditions)) = risk {
        return chances(f, shop, risk, conditions);
    }
    match chance::job_risks(shop, plan, seed, deadline.map(Stop::at).unwrap_or_default()) {
        Ok(risk) => chances(f, shop, &risk, &format!("IP2, {}", Times::Shop.describe(shop))),
        Err(halt) => paragraph(f, &format!("The plan could not be simulated: {halt}.")),
    }
}

fn chances(f: &mut Formatter, shop: &Shop, risk: &Risk, conditions: &str) -> fmt::Result {
    let runs = count(risk.reps as usize, "simulated run");
    paragraph(f, &format!("From {runs} ({conditions}), riskiest first."))?;
    let mut rows = Table::new("", ["job", "due", "chance on time", "50% sure by", "90% sure by"]);
    for chance in &risk.jobs {
        let (job, at) = (shop.job(chance.job), |time| Cell::moment(shop, time));
        if job.due.is_some() {
            rows.row([
                Cell::from(&*job.name),
                Cell::due(shop, job.due),
                Cell::Chance(chance.on_time),
                at(chance.p50),
                at(chance.p90),
            ]);
        }
    }
    table(f, &rows, MOST_JOBS)
}

fn constraints(f: &mut Formatter, shop: &Shop) -> fmt::Result {
    writeln!(f, "<ul>")?;
    for constraint in shop.constraints().iter().take(MOST_LISTED) {
        writeln!(f, "<li>{}</li>", escaped(&constraint.describe(shop)))?;
    }
    writeln!(f, "</ul>")?;
    rest(f, shop.constraints().len(), MOST_LISTED)
}

fn lists_in_brief(f: &mut Formatter, Schedule { scenario, plan, .. }: Schedule) -> fmt::Result {
    let shop = &scenario.shop;
    paragraph(f, "Highest priority first. The rows of late jobs are marked in red.")?;
    columns(f, shop)?;
    for (machine, list) in tables::lists(shop, plan) {
        let heading = list_heading(shop, machine);
        let size = count(list.rows.len(), "operation");
        let queue = if shop.machine(machine).is_unlimited { ", with no queue" } else { "" };
        writeln!(f, "<div>\n<h3>{}<small>{size}{queue}</small></h3>", escaped(&heading))?;
        table(f, &list, MOST_LISTED)?;
        writeln!(f, "</div>")?;
    }
    writeln!(f, "</div>")
}

/// `Saw`, or `Mills: VF2-A` for a machine of a centre.
fn list_heading(shop: &Shop, machine: MachineId) -> String {
    let machine = shop.machine(machine);
    match machine.centre {
        Some(centre) => format!("{}: {}", shop.centre(centre).name, machine.name),
        None => machine.name.to_string(),
    }
}

/// A dispatch list's machine is its heading, so that column is left out.
fn table(f: &mut Formatter, table: &Table, most: usize) -> fmt::Result {
    let skipped = usize::from(table.headers[0] == "machine");
    let class = |is_numeric: bool| if is_numeric { " class=\"number\"" } else { "" };
    write!(f, "<table>\n<thead><tr>")?;
    for (header, is_numeric) in table.headers.iter().zip(table.numeric_columns()).skip(skipped) {
        write!(f, "<th{}>{}</th>", class(is_numeric), escaped(&title_case(header)))?;
    }
    writeln!(f, "</tr></thead>\n<tbody>")?;
    for row in table.rows.iter().take(most) {
        f.write_str(if row.is_late { "<tr class=\"late\">" } else { "<tr>" })?;
        row.cells[skipped..].iter().try_for_each(|one| cell(one).fmt(f))?;
        writeln!(f, "</tr>")?;
        details(f, row, row.cells.len() - skipped)?;
    }
    writeln!(f, "</tbody>\n</table>")?;
    rest(f, table.rows.len(), most)
}

/// They get a line under their row, since there may be more of them than a page has room for.
fn details(f: &mut Formatter, row: &Row, columns: usize) -> fmt::Result {
    if row.details.iter().next().is_none() {
        return Ok(());
    }
    let late = if row.is_late { " late" } else { "" };
    write!(f, "<tr class=\"details{late}\"><td colspan=\"{columns}\">")?;
    for (header, text) in row.details.iter() {
        write!(f, "<span><small>{}</small> {}</span> ", escaped(header), escaped(text))?;
    }
    writeln!(f, "</td></tr>")
}

fn cell(cell: &Cell) -> String {
    let shown = cell.shown();
    let text = escaped(&shown);
    match cell {
        Cell::Chance(chance) => format!(
            "<td class=\"date\"><span class=\"chance\"><i style=\"width:{:.0}%\"></i></span>{text}</td>",
            chance * 100.0
        ),
        Cell::Number(_) | Cell::Figure(_) => format!("<td class=\"number\">{text}</td>"),
        Cell::Date(_) | Cell::Day(_) => format!("<td class=\"date\">{text}</td>"),
        Cell::Empty | Cell::Text(_) => format!("<td>{text}</td>"),
    }
}

fn rest(f: &mut Formatter, all: usize, shown: usize) -> fmt::Result {
    if all > shown { paragraph(f, &format!("And {} more.", all - shown)) } else { Ok(()) }
}
