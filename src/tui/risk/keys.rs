//! The Risk view's commands.

use std::fmt::Display;
use std::str::FromStr;

use super::simulation::{Running, Simulation};
use super::{Inputs, Page, RiskView, advice, experiment, jobs, sweep};
use crate::plan::{Origin, check};
use crate::shop::{Arrivals, Edit, Scope};
use crate::study::chance::{self, Effort, Risk, Statistic};
use crate::tui::action::Action;
use crate::tui::command::Command;
use crate::tui::desk::Desk;
use crate::tui::dialog::{Menu, Prompt};
use crate::tui::edit_line;
use crate::tui::replay::{ReplayView, setup};
use crate::tui::view::View;

const ON_JOBS: fn(&RiskView, &Desk) -> bool = |view, _| view.page == Page::Jobs;
const ON_SWEEP: fn(&RiskView, &Desk) -> bool = |view, _| view.page == Page::Sweep;
const ON_EXPERIMENT: fn(&RiskView, &Desk) -> bool = |view, _| view.page == Page::Experiment;
const OFF_EXPERIMENT: fn(&RiskView, &Desk) -> bool = |view, _| view.page != Page::Experiment;

#[rustfmt::skip]
pub const COMMANDS: &[Command<RiskView>] = &[
    Command::new("risk-page", "tab", "The next page: jobs, review period, experiment", |view, _| turn(view, 1)).hint("page"),
    Command::new("risk-page-back", "backtab", "The page before", |view, _| turn(view, Page::ALL.len() - 1)),
    Command::new("risk-stop", "esc", "Stop, and show the runs so far", stop).when(|view, _| view.progress().is_some()),
    Command::new("risk-worst", "enter", "Open the worst run in the Replay view", |view, _| open(view, |risk| risk.worst)).hint("worst run").when(ON_JOBS),
    Command::new("risk-harden", "H", "Search for a good plan that does better in simulation", harden).hint("harden").when(ON_JOBS),
    Command::new("risk-advice", "i", "Which procedure suits this shop, and why", advice::explain).when(ON_JOBS),
    Command::new("risk-periods", "r", "Set the review periods to compare", sweep::ask_periods).hint("periods").when(ON_SWEEP),
    Command::new("risk-chart-back", "left h", "The experiment's chart before", |view, _| next_chart(view, Statistic::ALL.len() - 1)).hint("chart").when(ON_EXPERIMENT),
    Command::new("risk-chart", "right l", "The experiment's next chart", |view, _| next_chart(view, 1)).hint("chart").when(ON_EXPERIMENT),
    Command::new("risk-factors", "f", "Set the experiment's levels", experiment::choose_factor).hint("factors").when(ON_EXPERIMENT),
    Command::new("risk-export", "x", "Write the experiment to a file", experiment::export).hint("write").when(|view, desk| ON_EXPERIMENT(view, desk) && view.experiment.answer.is_some()),
    Command::new("risk-vary", "v", "Set how actual times vary", choose_scope).hint("vary").when(OFF_EXPERIMENT),
    Command::new("risk-arrivals", "a", "Set the stream of new jobs", ask_arrivals).hint("new jobs").when(OFF_EXPERIMENT),
    Command::new("risk-runs", "n", "Set the number of runs", ask_reps).hint("runs"),
    Command::new("risk-procedure", "p", "Switch between SLACK, IP1 and IP2", setup::next_procedure).hint("procedure").when(OFF_EXPERIMENT),
    Command::new("risk-plan", "c", "Switch between the current plan and the kept ones", setup::next_plan).hint("plan"),
    Command::new("risk-review", "r", "Set when the lists are reviewed", setup::ask_review).hint("review").when(ON_JOBS),
    Command::new("risk-median", "m", "Open the median run in the Replay view", |view, _| open(view, |risk| risk.median)).hint("median run").when(ON_JOBS),
    Command::new("risk-procedures", "P", "Choose among all procedures", setup::choose_procedure).when(OFF_EXPERIMENT),
    Command::new("risk-rivals", "e", "Compare every procedure, or only the usual few", toggle_rivals).when(ON_JOBS),
    Command::new("risk-draw", "d", "Use new draws", draw_again),
    Command::new("risk-up", "up k", "The job above", |view, desk| jobs::step(view, desk, -1)).when(ON_JOBS),
    Command::new("risk-down", "down j", "The job below", |view, desk| jobs::step(view, desk, 1)).when(ON_JOBS),
    Command::new("risk-page-up", "pageup", "Ten jobs up", |view, desk| jobs::step(view, desk, -10)).when(ON_JOBS),
    Command::new("risk-page-down", "pagedown", "Ten jobs down", |view, desk| jobs::step(view, desk, 10)).when(ON_JOBS),
];

fn turn(view: &mut RiskView, by: usize) -> Action {
    view.studies().into_iter().for_each(Running::abandon);
    view.page = Page::ALL[(view.page as usize + by) % Page::ALL.len()];
    Action::None
}

fn next_chart(view: &mut RiskView, by: usize) -> Action {
    view.statistic = (view.statistic + by) % Statistic::ALL.len();
    Action::None
}

fn toggle_rivals(view: &mut RiskView, _: &Desk) -> Action {
    view.has_all_rivals = !view.has_all_rivals;
    Action::None
}

fn draw_again(view: &mut RiskView, _: &Desk) -> Action {
    view.setup.reseeds += 1;
    Action::None
}

/// A search that is cut short has no fresh draws behind it, so it is dropped.
fn stop(view: &mut RiskView, _: &Desk) -> Action {
    view.hardening.abandon();
    view.studies().into_iter().for_each(|study| study.finish());
    Action::None
}

fn open(view: &RiskView, replication: fn(&Risk) -> u64) -> Action {
    let Some(findings) = &view.jobs.answer else { return Action::None };
    let setup = findings.setup.clone();
    let replication = replication(&findings.risk);
    Action::set(move |replay: &mut ReplayView| replay.show_replication(setup, replication))
        .then(Action::Show(View::Replay))
}

fn harden(view: &mut RiskView, desk: &Desk) -> Action {
    let inputs = match Inputs::new(view, desk) {
        Ok(inputs) => inputs,
        Err(why_not) => return Action::Refuse(why_not),
    };
    let procedure = inputs.question.setup.procedure;
    if !procedure.uses_lists() {
        return Action::refuse(format!("{procedure} follows no plan, so there is none to harden."));
    }
    let plan = inputs.source.plan(&inputs.shop);
    if let Err(fault) = check(&inputs.shop, &plan) {
        return Action::refuse(format!(
            "{} no longer fits the shop: {fault}",
            inputs.source.name()
        ));
    }
    view.hardening = Simulation::default();
    let question = inputs.question.clone();
    let work = move |effort| {
        let first = [inputs.contender(&inputs.source)];
        inputs.run(&first, effort, |trial, effort| chance::harden(trial, &first[0], &plan, effort))
    };
    Simulation::ask(view, desk, |view| &mut view.hardening, question, work);
    Action::None
}

/// Once a search has ended: says what it found, and offers a plan that did better.
pub fn offer_hardened(view: &mut RiskView, desk: &Desk) -> Action {
    let revision = view.hardening.question().map(|question| question.revision);
    if revision != Some(desk.workspace.revision()) {
        view.hardening = Simulation::default();
        return Action::None;
    }
    if view.hardening.progress().is_some() {
        return Action::None;
    }
    let Simulation { answer, why_not, .. } = std::mem::take(&mut view.hardening);
    let Some(hardened) = answer else { return Action::Refuse(why_not) };
    let objective = desk.shop().objective;
    let summary = hardened.summary(objective);
    if !hardened.is_better() {
        return Action::Say(summary);
    }
    let value = hardened.plan.value(desk.shop());
    let text = format!("{summary} On expected times its {} is {value}.", objective.label());
    let take = Action::set(|view: &mut RiskView| view.setup.plan = None).then(Action::take_plan(
        Vec::new(),
        hardened.plan,
        Origin::Hardened,
    ));
    let menu = Menu::new("Harden").text(&text).item('t', "Take this plan", take);
    Action::ask(menu.item('l', "Leave it", Action::None))
}

/// Offers the whole shop, each machine, the selected job's operations, and whatever has a distribution of its own.
fn choose_scope(_: &mut RiskView, desk: &Desk) -> Action {
    let shop = desk.shop();
    let variability = desk.shop().variability();
    let mut scopes = vec![Scope::All];
    scopes.extend(shop.machines().keys().map(Scope::Machine));
    scopes.extend(
        desk.selected_job().into_iter().flat_map(|job| shop.job(job).ops.clone()).map(Scope::Op),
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
                variability.of(op, desk.workspace.plan().machine(shop, op)),
            ),
        };
        let is_own = scope == Scope::All || variability.distributions.contains_key(&scope);
        let label = if is_own { format!("{name}: {distribution}") } else { name };
        let line = Edit::Vary(scope, None).line(shop);
        let start = line.trim_end_matches("none").trim_end().to_owned();
        let hint = "uniform, binomial, skewed, lognormal:CV or expected; none lifts it";
        menu.item(None, &label, edit_line::ask(start, distribution.to_string(), hint))
    });
    Action::ask(menu)
}

fn ask_arrivals(_: &mut RiskView, desk: &Desk) -> Action {
    let usual = || Arrivals { jobs: 3.0, period: chance::Design::new(desk.shop()).period };
    let Arrivals { jobs, period } = desk.shop().variability().arrivals.unwrap_or_else(usual);
    let hint = "How many new jobs to expect, and in how long a period; or none";
    edit_line::ask("arrivals".to_owned(), format!("{jobs} {period}"), hint)
}

fn ask_reps(view: &mut RiskView, _: &Desk) -> Action {
    let submit = |_: &Desk, text: &str| {
        let reps = Some(text.trim()).filter(|text| !text.is_empty()).map(Effort::parse_reps);
        let reps = reps.transpose().map_err(|why| why.to_string())?;
        Ok(Action::set(move |view: &mut RiskView| view.reps[view.page as usize] = reps))
    };
    let value = view.reps[view.page as usize].map(|reps| reps.to_string());
    let prompt = Prompt::new("Runs ", submit).value(&value.unwrap_or_default());
    Action::ask(prompt.hint("How many replications; leave it empty for the usual number"))
}

/// Values with commas or spaces between them.
pub fn levels<T: FromStr<Err: Display>>(text: &str) -> Result<Vec<T>, String> {
    let words = text.split([',', ' ']).filter(|word| !word.is_empty());
    words.map(|word| word.parse().map_err(|why| format!("{word}: {why}"))).collect()
}

pub fn joined(levels: &[impl Display]) -> String {
    levels.iter().map(ToString::to_string).collect::<Vec<_>>().join(",")
}
