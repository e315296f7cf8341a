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

/// Where the steps go.
pub trait Recorder {
    fn record(&mut self, run: &Run) -> Result<()>;

    fn finish(&mut self) -> Result<()> {
        Ok(())
    }
}

/// Prints a line for each step.
#[derive(Default)]
pub struct Printer {
    unprinted: String,
}

impl Recorder for Printer {
    fn record(&mut self, run: &Run) -> Result<()> {
        writeln!(self.unprinted, "{:indent$}{}", "", sentence(run), indent = indent(run.step()))?;
        if self.unprinted.len() > PIECE {
            output::print(&std::mem::take(&mut self.unprinted))?;
        }
        Ok(())
    }

    fn finish(&mut self) -> Result<()> {
        output::print(&(std::mem::take(&mut self.unprinted) + "\n"))
    }
}

#[derive(Default, Serialize)]
pub struct TraceJson {
    trace: Vec<StepJson>,
    trace_omitted: usize,
}

impl Recorder for TraceJson {
    fn record(&mut self, run: &Run) -> Result<()> {
        if self.trace.len() < MOST_KEPT {
            self.trace.push(StepJson::of(run));
        } else {
            self.trace_omitted += 1;
        }
        Ok(())
    }
}

#[derive(Serialize)]
struct StepJson {
    number: usize,
    kind: &'static str,
    iteration: usize,
    pass: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    machine: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    mode: Option<&'static str>,
    #[serde(flatten)]
    operation: Option<OperationJson>,
    #[serde(skip_serializing_if = "Option::is_none")]
    class: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    value: Option<Time>,
    text: String,
}

#[derive(Serialize)]
struct OperationJson {
    job: String,
    step: usize,
}

impl StepJson {
    fn of(run: &Run) -> Self {
        let shop = run.shop();
        let hsp = run.hsp();
        let step = run.step();
        let operation = step.task().map(|task| {
            let op = run.problem().tasks[task].op;
            OperationJson { job: shop.job_of(op).name.to_string(), step: shop.step(op) }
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

/// Solves by HSP, and records each step.
pub fn solve(
    shop: &Shop,
    options: &Options,
    stop: &Stop,
    recorder: &mut impl Recorder,
) -> Result<Solution> {
    let began = Instant::now();
    // The solver takes the same steps again, and needs the other half of the time for that.
    let is_half_gone = |limit: Duration| began.elapsed() >= limit / 2;
    let must_end = || stop.requested() || options.time_limit.is_some_and(is_half_gone);
    // Orders that make a cycle leave no steps to show, and the solver names the cycle.
    let mut run = Run::on_machines_of(shop, &options.start.clone().unwrap_or_default()).ok();
    if let Some(run) = &mut run {
        recorder.record(run)?;
        while !run.hsp().is_finished() && !must_end() {
            run.advance();
            recorder.record(run)?;
        }
    }
    recorder.finish()?;

    let time_limit = options.time_limit.map(|limit| limit.saturating_sub(began.elapsed()));
    let mut options = Options { time_limit, ..options.clone() };
    if let Some(unfinished) = run.filter(|run| !run.hsp().is_finished()) {
        if stop.requested() {
            // A search that is stopped before it begins hands back the plan that it is given.
            options =
                Options { method: Method::Tabu, start: unfinished.best(), ..Options::default() };
        } else {
            output::note("The trace ends early, at half of --time-limit; HSP goes on without it.");
        }
    }
    // HSP is deterministic, so the solver comes to the same plan, and checks and bounds it.
    Ok(solve::solve(shop, &options, stop, &mut |_| {})?)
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
