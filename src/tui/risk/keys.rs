//! The Risk view's commands.

use std::fmt::Display;
use std::str::FromStr;

use super::study::{Running, Study};
use super::{Page, Task, advice, experiment, jobs, sweep};
use crate::plan::check;
use crate::shop::{Arrivals, Edit, Scope};
use crate::study::chance::{self, Effort, Risk, Statistic};
use crate::tui::app::App;
use crate::tui::commands::Command;
use crate::tui::dialog::{Menu, Prompt};
use crate::tui::editing;
use crate::tui::pane::View;
use crate::tui::replay::setup;

const ON_JOBS: fn(&App) -> bool = |app| app.risk.page == Page::Jobs;
const ON_SWEEP: fn(&App) -> bool = |app| app.risk.page == Page::Sweep;
const ON_EXPERIMENT: fn(&App) -> bool = |app| app.risk.page == Page::Experiment;
const OFF_EXPERIMENT: fn(&App) -> bool = |app| app.risk.page != Page::Experiment;

#[rustfmt::skip]
pub const COMMANDS: &[Command] = &[
    Command::new("risk-page", "tab", "The next page: jobs, review period, experiment", |app| turn(app, 1)).hint("page"),
    Command::new("risk-page-back", "backtab", "The page before", |app| turn(app, Page::ALL.len() - 1)),
    Command::new("risk-stop", "esc", "Stop, and show the runs so far", stop).when(|app| app.risk.progress().is_some()),
    Command::new("risk-worst", "enter", "Open the worst run in the Replay view", |app| open(app, |risk| risk.worst)).hint("worst run").when(ON_JOBS),
    Command::new("risk-harden", "H", "Search for a good plan that does better in simulation", harden).hint("harden").when(ON_JOBS),
    Command::new("risk-advice", "i", "Which procedure suits this shop, and why", advice::explain).when(ON_JOBS),
    Command::new("risk-periods", "r", "Set the review periods to compare", sweep::ask_periods).hint("periods").when(ON_SWEEP),
    Command::new("risk-chart-back", "left h", "The experiment's chart before", |app| next_chart(app, Statistic::ALL.len() - 1)).hint("chart").when(ON_EXPERIMENT),
    Command::new("risk-chart", "right l", "The experiment's next chart", |app| next_chart(app, 1)).hint("chart").when(ON_EXPERIMENT),
    Command::new("risk-factors", "f", "Set the experiment's levels", experiment::choose_factor).hint("factors").when(ON_EXPERIMENT),
    Command::new("risk-export", "x", "Write the experiment to a file", experiment::export).hint("write").when(|app| ON_EXPERIMENT(app) && app.risk.experiment.answer.is_some()),
    Command::new("risk-vary", "v", "Set how actual times vary", choose_scope).hint("vary").when(OFF_EXPERIMENT),
    Command::new("risk-arrivals", "a", "Set the stream of new jobs", ask_arrivals).hint("new jobs").when(OFF_EXPERIMENT),
    Command::new("risk-runs", "n", "Set the number of runs", ask_reps).hint("runs"),
    Command::new("risk-procedure", "p", "Switch between SLACK, IP1 and IP2", setup::next_procedure).hint("procedure").when(OFF_EXPERIMENT),
    Command::new("risk-plan", "c", "Switch between the current plan and the kept ones", setup::next_plan).hint("plan"),
    Command::new("risk-review", "r", "Set when the lists are reviewed", setup::ask_review).hint("review").when(ON_JOBS),
    Command::new("risk-median", "m", "Open the median run in the Replay view", |app| open(app, |risk| risk.median)).hint("median run").when(ON_JOBS),
    Command::new("risk-procedures", "P", "Choose among all procedures", setup::choose_procedure).when(OFF_EXPERIMENT),
    Command::new("risk-rivals", "e", "Compare every procedure, or only the usual few", |app| app.risk.has_all_rivals ^= true).when(ON_JOBS),
    Command::new("risk-draw", "d", "Use new draws", |app| app.risk.setup.reseeds += 1),
    Command::new("risk-up", "up k", "The job above", |app| jobs::step(app, -1)).when(ON_JOBS),
    Command::new("risk-down", "down j", "The job below", |app| jobs::step(app, 1)).when(ON_JOBS),
    Command::new("risk-page-up", "pageup", "Ten jobs up", |app| jobs::step(app, -10)).when(ON_JOBS),
    Command::new("risk-page-down", "pagedown", "Ten jobs down", |app| jobs::step(app, 10)).when(ON_JOBS),
];

fn turn(app: &mut App, by: usize) {
    app.risk.studies().into_iter().for_each(Running::abandon);
    app.risk.page = Page::ALL[(app.risk.page as usize + by) % Page::ALL.len()];
}

fn next_chart(app: &mut App, by: usize) {
    app.risk.statistic = (app.risk.statistic + by) % Statistic::ALL.len();
}

/// A search that is cut short has no fresh draws behind it, so it is dropped.
fn stop(app: &mut App) {
    app.risk.hardening.abandon();
    app.risk.studies().into_iter().for_each(|study| study.finish());
}

fn open(app: &mut App, replication: fn(&Risk) -> u64) {
    let Some(findings) = &app.risk.jobs.answer else { return };
    app.replay.show_replication(findings.setup.clone(), replication(&findings.risk));
    app.show(View::Replay);
}

fn harden(app: &mut App) {
    let task = match Task::new(app) {
        Ok(task) if task.question.setup.procedure.uses_lists() => task,
        Ok(task) => {
            let procedure = task.question.setup.procedure;
            return app
                .complain(format!("{procedure} follows no plan, so there is none to harden."));
        }
        Err(excuse) => return app.complain(excuse),
    };
    let plan = task.source.plan(&task.shop);
    if let Err(fault) = check(&task.shop, &plan) {
        return app.complain(format!("{} no longer fits the shop: {fault}", task.source.name()));
    }
    app.risk.hardening = Study::default();
    Study::ask(
        app,
        |app| &mut app.risk.hardening,
        task.question.clone(),
        move |effort| {
            let first = [task.contender(&task.source)];
            task.run(&first, effort, |trial, effort| {
                chance::harden(trial, &first[0], &plan, effort)
            })
        },
    );
}

/// Once a search has ended: says what it found, and offers a plan that did better.
pub fn offer_hardened(app: &mut App) {
    let revision = app.risk.hardening.question().map(|question| question.revision);
    let is_outdated = revision != Some(app.workspace.revision());
    if app.risk.hardening.progress().is_some() && !is_outdated {
        return;
    }
    let Study { answer, excuse, .. } = std::mem::take(&mut app.risk.hardening);
    match answer {
        _ if is_outdated => {}
        None => app.complain(excuse),
        Some(hardened) if !hardened.is_better() => app.say(hardened.summary(app.shop().objective)),
        Some(hardened) => {
            let (objective, value) = (app.shop().objective, hardened.plan.value(app.shop()));
            let summary = hardened.summary(objective);
            let text = format!("{summary} On expected times its {} is {value}.", objective.label());
            let take = |app: &mut App| {
                app.risk.setup.plan = None;
                if let Err(why) = editing::apply_with_plan(app, &[], hardened.plan, "hardened") {
                    app.complain(why);
                }
            };
            let menu = Menu::new("Harden").text(&text).item('t', "Take this plan", take);
            app.ask(menu.item('l', "Leave it", |_| ()));
        }
    }
}

/// Offers the whole shop, each machine, the selected job's operations, and whatever has a distribution of its own.
fn choose_scope(app: &mut App) {
    let (shop, variability) = (app.shop(), app.shop().variability());
    let mut scopes = vec![Scope::All];
    scopes.extend(shop.machines().keys().map(Scope::Machine));
    scopes.extend(
        app.selected_job().into_iter().flat_map(|job| shop.job(job).ops.clone()).map(Scope::Op),
    );
    scopes.extend(variability.distributions.keys());
    scopes.sort_unstable();
    scopes.dedup();
    let menu = scopes.into_iter().fold(Menu::new("How actual times vary"), |menu, scope| {
        let (name, distribution) = match scope {
            Scope::All => ("Everywhere".to_owned(), variability.usual()),
            Scope::Machine(m) => {
                (format!("Machine {}", shop.machine(m).name), variability.on_machine(m))
            }
            Scope::Op(op) => (
                format!("Operation {}", shop.op_name(op)),
                variability.of(op, app.workspace.plan().machine(shop, op)),
            ),
        };
        let is_own = scope == Scope::All || variability.distributions.contains_key(&scope);
        let label = if is_own { format!("{name}: {distribution}") } else { name };
        let line = Edit::Vary(scope, None).line(shop);
        let start = line.trim_end_matches("none").trim_end().to_owned();
        menu.item(None, &label, move |app| {
            let hint = "uniform, binomial, skewed, lognormal:CV or expected; none lifts it";
            editing::prompt(app, start, distribution.to_string(), hint);
        })
    });
    app.ask(menu);
}

fn ask_arrivals(app: &mut App) {
    let usual = || Arrivals { jobs: 3.0, period: chance::Design::new(app.shop()).period };
    let Arrivals { jobs, period } = app.shop().variability().arrivals.unwrap_or_else(usual);
    let hint = "How many new jobs to expect, and in how long a period; or none";
    editing::prompt(app, "arrivals".to_owned(), format!("{jobs} {period}"), hint);
}

fn ask_reps(app: &mut App) {
    let submit = |app: &mut App, text: &str| {
        let reps = Some(text.trim()).filter(|text| !text.is_empty()).map(Effort::parse_reps);
        app.risk.reps[app.risk.page as usize] = reps.transpose().map_err(|why| why.to_string())?;
        Ok(())
    };
    let value = app.risk.reps[app.risk.page as usize].map(|reps| reps.to_string());
    let prompt = Prompt::new("Runs ", submit).value(&value.unwrap_or_default());
    app.ask(prompt.hint("How many replications; leave it empty for the usual number"));
}

/// Values with commas or spaces between them.
pub fn levels<T: FromStr<Err: Display>>(text: &str) -> Result<Vec<T>, String> {
    let words = text.split([',', ' ']).filter(|word| !word.is_empty());
    words.map(|word| word.parse().map_err(|why| format!("{word}: {why}"))).collect()
}

pub fn joined(levels: &[impl Display]) -> String {
    levels.iter().map(ToString::to_string).collect::<Vec<_>>().join(",")
}
