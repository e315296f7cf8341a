//! What takes a look at the whole shop to work out. It is done when it changes, and not for each
//! key or frame.

use unicode_width::UnicodeWidthStr;

use crate::plan::Plan;
use crate::shop::{PerTask, Time};
use crate::solve::hsp::{Run, Table, Violation, relaxed_due};
use crate::tui::chart::Bar;

pub struct Cache {
    pub extent: Extent,
    pub trial: TrialPlan,
    pub step: StepReport,
}

/// What stays the same through a run, so that the layout does too.
pub struct Extent {
    /// The end of the time axis.
    pub horizon: Time,
    pub widest_name: usize,
    /// The most operations on one machine.
    pub longest_sequence: usize,
    /// Whether there are changeovers, waits or needs.
    pub has_routing: bool,
}

pub struct TrialPlan {
    starts: PerTask<Time>,
    pub plan: Plan,
    pub bars: Vec<Bar>,
    pub violations: Vec<Violation>,
    pub end: Time,
}

pub struct StepReport {
    number: usize,
    pub sentence: String,
    pub remark: Option<String>,
    /// Of the machine in hand.
    pub table: Option<Table>,
}

impl Cache {
    pub fn of(run: &Run) -> Self {
        Self { extent: Extent::of(run), trial: TrialPlan::of(run), step: StepReport::of(run) }
    }

    pub fn follow(&mut self, run: &Run) {
        if self.step.number == run.number() {
            return;
        }
        self.step = StepReport::of(run);
        if self.trial.starts != *run.hsp().trial.starts() {
            self.trial = TrialPlan::of(run);
        }
    }
}

impl Extent {
    fn of(run: &Run) -> Self {
        let shop = run.shop();
        let problem = run.problem();
        let loads = problem.calendars.keys().map(|machine| run.hsp().trial.sequence(machine).len());
        let has_waits = problem.tasks.iter().any(|task| task.wait > Time::ZERO);
        Self {
            horizon: horizon(run),
            widest_name: shop.jobs().iter().map(|job| job.name.width() + 3).max().unwrap_or(0),
            longest_sequence: loads.max().unwrap_or(0),
            has_routing: problem.has_changeovers() || has_waits || !shop.needs().is_empty(),
        }
    }
}

/// Far enough for the SLACK plan, and for the due dates unless they are far beyond it.
fn horizon(run: &Run) -> Time {
    let problem = run.problem();
    let starts = run.first_starts();
    let ends = starts
        .iter_enumerated()
        .map(|(task, &start)| problem.end(task, start) + problem.tasks[task].wait);
    let end = ends.max().unwrap_or_default();
    let late = run.hsp().tightening.slack.unwrap_or_default();
    let dues = problem.jobs.iter().map(|job| relaxed_due(problem, job, late));
    dues.filter(|&due| due * 2 <= end * 3).fold(end, Time::max)
}

impl TrialPlan {
    fn of(run: &Run) -> Self {
        let problem = run.problem();
        let trial = &run.hsp().trial;
        let starts = trial.starts().clone();
        let mut plan = Plan::empty(run.shop());
        for (id, task) in problem.tasks.iter_enumerated() {
            plan.set(task.op, problem.slot(id, starts[id]));
        }
        for &(op, slot) in &problem.started {
            plan.set(op, slot);
        }
        let completions =
            problem.jobs.iter().map(|job| job.completion(|t| problem.end(t, starts[t])));
        Self {
            bars: Bar::all(run.shop(), &plan).collect(),
            violations: trial.violations(problem).collect(),
            end: completions.max().unwrap_or_default(),
            starts,
            plan,
        }
    }
}

impl StepReport {
    fn of(run: &Run) -> Self {
        Self {
            number: run.number(),
            sentence: run.sentence(),
            remark: run.remark(),
            table: run.machine().map(|machine| Table::of(run, machine)),
        }
    }
}
