//! `isp solve --trace`: the steps that the HSP view shows, as text or for the JSON answer.

use std::fmt::Write;
use std::time::{Duration, Instant};

use anyhow::Result;
use serde::Serialize;

use super::output;
use crate::plan::Method;
use crate::shop::{Shop, Time};
use crate::solve::hsp::{Run, Step};
use crate::solve::{self, Options, Solution};
use crate::stop::Stop;

/// JSON is built in memory, so it holds no more steps than this. Text has no limit.
const MOST_KEPT: usize = 100_000;
/// Text is printed in pieces of about this many bytes.
const PIECE: usize = 16 * 1024;

#[derive(Default, Serialize)]
pub struct Trace {
    trace: Vec<Entry>,
    trace_omitted: usize,
}

#[derive(Serialize)]
struct Entry {
    number: usize,
    kind: &'static str,
    iteration: usize,
    pass: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    machine: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    mode: Option<&'static str>,
    #[serde(flatten)]
    operation: Option<Operation>,
    #[serde(skip_serializing_if = "Option::is_none")]
    class: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    value: Option<Time>,
    text: String,
}

#[derive(Serialize)]
struct Operation {
    job: String,
    step: usize,
}

impl Entry {
    fn of(run: &Run) -> Self {
        let shop = run.shop();
        let hsp = run.hsp();
        let step = run.step();
        let operation = step.task().map(|task| {
            let op = run.problem().tasks[task].op;
            Operation { job: shop.job_of(op).name.to_string(), step: shop.step(op) }
        });
        let value = match *step {
            Step::Began { value } => value,
            Step::Aimed { target: value }
            | Step::Placed { start: value, .. }
            | Step::Passed { violation: value, .. }
            | Step::Met { value } => Some(value),
            Step::Forced(force) => Some(force.time),
            _ => None,
        };
        Self {
            number: run.number(),
            kind: step.kind(),
            iteration: hsp.tightening.iterations.len(),
            pass: hsp.pass,
            machine: run.machine().map(|machine| shop.machine(machine).name.to_string()),
            mode: hsp.visit.as_ref().map(|visit| visit.mode.name()),
            operation,
            class: if let Step::Placed { class, .. } = step { Some(class.name()) } else { None },
            value: value.filter(|value| !value.is_never()),
            text: sentence(run),
        }
    }
}

/// Solves by HSP. Prints each step, or with `for_json` returns them.
pub fn follow(
    shop: &Shop,
    options: &Options,
    stop: &Stop,
    for_json: bool,
) -> Result<(Solution, Option<Trace>)> {
    let began = Instant::now();
    // The solver takes the same steps again, and needs the other half of the time for that.
    let is_half_gone = |limit: Duration| began.elapsed() >= limit / 2;
    let mut trace = Trace::default();
    let mut text = String::new();
    let mut options = options.clone();
    let mut is_cut_short = false;
    // Orders that make a cycle leave no steps to show, and the solver names the cycle.
    if let Ok(mut run) = Run::on_machines_of(shop, &options.start.clone().unwrap_or_default()) {
        loop {
            if !for_json {
                writeln!(text, "{:indent$}{}", "", sentence(&run), indent = indent(run.step()))?;
            } else if trace.trace.len() < MOST_KEPT {
                trace.trace.push(Entry::of(&run));
            } else {
                trace.trace_omitted += 1;
            }
            if text.len() > PIECE {
                output::print(&std::mem::take(&mut text))?;
            }
            if run.hsp().is_finished()
                || stop.requested()
                || options.time_limit.is_some_and(is_half_gone)
            {
                break;
            }
            run.advance();
        }
        is_cut_short = !run.hsp().is_finished();
        if is_cut_short && stop.requested() {
            // A search that is stopped before it begins hands back the plan that it is given.
            options = Options { method: Method::Tabu, start: run.best(), ..Options::default() };
        }
    }
    if !for_json {
        output::print(&(text + "\n"))?;
    }
    if is_cut_short && !stop.requested() {
        output::note("The trace ends early, at half of --time-limit; HSP goes on without it.");
    }
    options.time_limit = options.time_limit.map(|limit| limit.saturating_sub(began.elapsed()));
    // HSP is deterministic, so the solver comes to the same plan, and checks and bounds it.
    Ok((solve::solve(shop, &options, stop, &mut |_| {})?, for_json.then_some(trace)))
}

/// With any remark. The first step's also says where the machines came from, if there was a choice.
fn sentence(run: &Run) -> String {
    let sentence = run.sentence();
    if let Some(remark) = run.remark() {
        return format!("{sentence} {remark}");
    }
    if run.number() > 0 || !run.problem().had_choice {
        return sentence;
    }
    format!("{sentence} HSP does not choose machines: it takes them from that plan.")
}

/// Iterations hold passes and machines, which hold modes, which hold placements.
fn indent(step: &Step) -> usize {
    match step {
        Step::Skipped { .. } | Step::Opened { .. } | Step::Passed { .. } => 2,
        Step::Entered { .. } | Step::Failed { .. } | Step::Timed { .. } | Step::Forced(_) => 4,
        Step::Placed { .. } | Step::Backtracked { .. } => 6,
        _ => 0,
    }
}
