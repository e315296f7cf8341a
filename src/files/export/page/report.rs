//! The report: a plan's measures, charts, load, late jobs, risk, constraints and lists.

use maud::{Markup, html};

use super::table::table;
use super::{load, page, rest, without_needless_details};
use crate::files::export::details::RowDetails;
use crate::files::export::dispatch::Dispatch;
use crate::files::export::gantt::Gantt;
use crate::files::export::rows::GanttBy;
use crate::files::export::table::title_case;
use crate::files::export::wording::machine_heading;
use crate::files::export::{Cell, ScheduleExport, Shown, ShownLoad, Table, tables};
use crate::floor::Times;
use crate::plan::Measures;
use crate::shop::{JobId, Objective, Shop, Slack, Time};
use crate::stop::Stop;
use crate::study::chance::{self, Risk};
use crate::words::count;

/// The report is for reading, so its long tables are cut. The other formats hold everything.
const MOST_JOBS: usize = 25;
const MOST_LISTED: usize = 100;
const MOST_JOBS_CHARTED: usize = 80;

pub fn report(schedule: ScheduleExport) -> String {
    let shown = &schedule.shown();
    let shop = shown.shop;
    let about = &schedule.scenario.about;
    let is_plan = schedule.is_plan();
    let body = html! {
        h1 { (shop.name) }
        @if !about.is_empty() { p { (about) } }
        p { (schedule.summary()) }
        (measures(shown))
        @if let Some(note) = shown.filter_note() {
            section {
                h2 { "Chosen jobs" }
                p { (note) " The measures and the load are those of the whole shop." }
                (table(&tables::jobs_in_words(shown), MOST_LISTED))
            }
        }
        h2 { "Machines" }
        figure { (Gantt::new(shown, GanttBy::Machines).markup()) }
        @if is_plan && shown.plan.end() > shop.now() {
            section { h2 { "Load" } (load::grid(&ShownLoad::overview(shown), MOST_LISTED)) }
        }
        @if shop.jobs().iter().any(|job| job.due.is_some()) {
            (columns(shop, html! {
                section { h2 { "Late jobs" } (late_jobs(shown)) }
                @if is_plan { section { h2 { "Risk" } (risk(schedule, shown)) } }
            }))
        }
        @if shown.completions().count() <= MOST_JOBS_CHARTED {
            h2 { "Jobs" }
            figure { (Gantt::new(shown, GanttBy::Jobs).markup()) }
        }
        @if !shop.constraints().is_empty() {
            section { h2 { "Constraints and goals" } (constraints(shop)) }
        }
        @if is_plan { section { h2 { "Dispatch lists" } (lists_in_brief(shown)) } }
    };
    page(&shop.name, body)
}

/// A block whose tables stand side by side, unless dates make them too wide for that.
fn columns(shop: &Shop, tables: Markup) -> Markup {
    html! { div.columns.dated[shop.clock().is_some()] { (tables) } }
}

fn measures(&Shown { shop, plan, .. }: &Shown) -> Markup {
    let measures = Measures::of(shop, plan);
    let hours = html! { @if shop.clock().is_some() { small { "hours" } } };
    html! {
        dl {
            @for objective in Objective::ALL {
                div class=[(objective == shop.objective).then_some("objective")] {
                    dt { (title_case(&objective.label())) }
                    dd {
                        (measures.get(objective))
                        @if objective == Objective::TardyJobs { small { "of " (measures.jobs) } }
                        @else { (hours) }
                    }
                }
            }
            @if let Some(total) = measures.changeover {
                div { dt { (title_case(tables::CHANGEOVER_TIME)) } dd { (total.short()) (hours) } }
            }
        }
    }
}

struct LateJob {
    job: JobId,
    completion: Time,
    slack: Slack,
}

fn late_jobs(shown: &Shown) -> Markup {
    let shop = shown.shop;
    let slacks = shown.plan.slacks(shop);
    let mut late = Vec::new();
    for (job, completion) in shown.completions() {
        if let Some(slack) = slacks[job].filter(|slack| slack.is_late()) {
            late.push(LateJob { job, completion, slack });
        }
    }
    if late.is_empty() {
        return html! { p { "None: every job is done by its due date." } };
    }
    late.sort_by_key(|late| late.slack.by_the_clock);
    let mut rows = Table::new("", ["job", "due", "completion", "late by"]);
    for LateJob { job, completion, slack } in late {
        let job = shop.job(job);
        let cells = [
            Cell::from(&*job.name),
            Cell::due(shop, job.due),
            Cell::moment(shop, completion),
            Cell::Figure(slack.length()),
        ];
        rows.detailed_row(cells, RowDetails::of_job(job)).is_late = true;
    }
    table(&rows, MOST_JOBS)
}

fn risk(schedule: ScheduleExport, shown: &Shown) -> Markup {
    let ScheduleExport { plan, seed, deadline, risk, .. } = schedule;
    let shop = shown.shop;
    if let Some((risk, conditions)) = risk {
        return chances(shown, risk, conditions);
    }
    match chance::job_risks(shop, plan, seed, deadline.map(Stop::at).unwrap_or_default()) {
        Ok(risk) => chances(shown, &risk, &format!("IP2, {}", Times::Shop.describe(shop))),
        Err(halt) => html! { p { "The plan could not be simulated: " (halt) "." } },
    }
}

fn chances(shown: &Shown, risk: &Risk, conditions: &str) -> Markup {
    let shop = shown.shop;
    let mut rows = Table::new("", ["job", "due", "chance on time", "50% sure by", "90% sure by"]);
    for chance in &risk.jobs {
        let job = shop.job(chance.job);
        if job.due.is_some() && shown.has_job(chance.job) {
            rows.row([
                Cell::from(&*job.name),
                Cell::due(shop, job.due),
                Cell::Chance(chance.on_time),
                Cell::moment(shop, chance.p50),
                Cell::moment(shop, chance.p90),
            ]);
        }
    }
    html! {
        p { "From " (count(risk.reps as usize, "simulated run")) " (" (conditions) "), riskiest first." }
        (table(&rows, MOST_JOBS))
    }
}

fn constraints(shop: &Shop) -> Markup {
    html! {
        ul { @for constraint in shop.constraints().iter().take(MOST_LISTED) {
            li { (constraint.describe(shop)) }
        } }
        (rest(shop.constraints().len(), MOST_LISTED))
    }
}

fn lists_in_brief(shown: &Shown) -> Markup {
    let shop = shown.shop;
    let dispatch = Dispatch::of(shown);
    html! {
        p { "Highest priority first. The rows of late jobs are marked in red." }
        (columns(shop, html! {
            @for (machine, list) in dispatch.handouts() {
                div {
                    h3 {
                        (machine_heading(shop, machine))
                        small {
                            (count(list.rows.len(), "operation"))
                            @if shop.machine(machine).is_unlimited { ", with no queue" }
                        }
                    }
                    (table(&without_needless_details(list, &dispatch), MOST_LISTED))
                }
            }
        }))
    }
}
