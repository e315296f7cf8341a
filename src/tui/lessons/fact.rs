//! What a lesson can ask the live workbench, to check the learner against it.

use serde::Deserialize;

use crate::shop::{Constraint, IdRange, TaskId, Time};
use crate::solve::hsp::{Run, relaxed_due};
use crate::tui::desk::Desk;
use crate::tui::hsp::HspView;
use crate::tui::replay::ReplayView;
use crate::tui::view::View;

/// What facts are read from.
pub struct Workbench<'a> {
    pub desk: &'a Desk,
    pub hsp: &'a HspView,
    pub replay: &'a ReplayView,
}

/// Jobs and operations are named as in edit lines.
#[derive(Clone, Debug, Deserialize)]
pub enum Fact {
    SelectedJob,
    /// In the trial plan while the HSP view is on show, and otherwise in the current plan.
    Start(String),

    Value,
    Tardiness(String),
    /// The job's slack as the operation starts.
    Slack(String),
    Overtime,
    Overlap,

    /// The kind of HSP's latest step, and the operation that it is about.
    Step,
    Operation,
    Mode,
    Bound(String, Rigidity, End),
    Violation,
    Best,
    LowerBound,
    RelaxedDue(String),
    Changes,

    Procedure,
    /// Of the decision on show: its time, its case, the job chosen, and S_N.
    Clock,
    Case,
    Chosen,
    NewSlack,
}

#[derive(Clone, Copy, Debug, Deserialize)]
pub enum Rigidity {
    Firm,
    Pseudo,
    Soft,
}

#[derive(Clone, Copy, Debug, Deserialize)]
pub enum End {
    Earliest,
    Latest,
}

impl Fact {
    /// None while the workbench has no value for it.
    pub fn read(&self, Workbench { desk, hsp, replay }: &Workbench) -> Option<String> {
        let shop = desk.shop();
        let plan = desk.workspace.good_plan().filter(|_| !desk.is_searching());
        let (run, decision) = (hsp.run(), replay.decision());
        let imposed = |amount: fn(&Constraint) -> Option<Time>| {
            shop.constraints().iter().filter_map(amount).sum::<Time>().short()
        };
        Some(match self {
            Self::SelectedJob => shop.job(desk.selected_job()?).name.to_string(),
            Self::Start(op) if desk.view == View::Hsp => {
                run?.hsp().trial.starts()[task(run?, op)?].short()
            }
            Self::Start(op) => plan?.slot(shop.find_op(op).ok()?)?.start.short(),

            Self::Value => plan?.value(shop).to_string(),
            Self::Tardiness(job) => plan?.tardiness(shop, shop.job_named(job)?).short(),
            Self::Slack(op) => {
                let op = shop.find_op(op).ok()?;
                let steps_left = IdRange { start: op, end: shop.job_of(op).ops.end };
                let plan = plan?;
                let left = steps_left.map(|op| plan.expected(shop, op)).sum();
                (shop.job_of(op).due? - plan.slot(op)?.start - left).short()
            }
            Self::Overtime => {
                imposed(|c| if let Constraint::Overtime(_, t) = c { Some(*t) } else { None })
            }
            Self::Overlap => {
                imposed(|c| if let Constraint::Overlap(_, t) = c { Some(*t) } else { None })
            }

            Self::Step => run?.step().kind().to_owned(),
            Self::Operation => run?.shop().op_name(run?.problem().tasks[run?.step().task()?].op),
            Self::Mode => run?.hsp().visit.as_ref()?.mode.name().to_owned(),
            Self::Bound(op, rigidity, end) => bound(run?, op, *rigidity, *end)?.short(),
            Self::Violation => run?.hsp().trial.total_violation(run?.problem()).short(),
            Self::Best => run?.hsp().tightening.value()?.short(),
            Self::LowerBound => run?.hsp().tightening.bound.short(),
            Self::RelaxedDue(job) => {
                let (problem, id) = (run?.problem(), run?.shop().job_named(job)?);
                let job = problem.jobs.iter().find(|job| job.id == id)?;
                relaxed_due(problem, job, run?.hsp().tightening.target()?).short()
            }
            Self::Changes => run?.changes().to_string(),

            Self::Procedure => replay.procedure().name().to_owned(),
            Self::Clock => decision?.time.short(),
            Self::Case => decision?.case.name().to_owned(),
            Self::Chosen => replay.replay()?.shop.job_of(decision?.chosen.op).name.to_string(),
            Self::NewSlack => decision?.first_new?.slack?.short(),
        })
    }
}

fn task(run: &Run, op: &str) -> Option<TaskId> {
    run.problem().task_of(run.shop().find_op(op).ok()?)
}

fn bound(run: &Run, op: &str, rigidity: Rigidity, end: End) -> Option<Time> {
    let bounds = run.hsp().trial.bounds(run.problem(), task(run, op)?);
    let window = match rigidity {
        Rigidity::Firm => bounds.firm,
        Rigidity::Pseudo => bounds.pseudo,
        Rigidity::Soft => bounds.soft,
    };
    Some(match end {
        End::Earliest => window.from,
        End::Latest => window.to,
    })
}

/// Whether a typed answer says the same as the workbench's: "Job 5" for "5", or "7.0" for "7".
pub fn agrees(typed: &str, answer: &str) -> bool {
    let last = typed.split_whitespace().next_back().unwrap_or_default().trim_end_matches('.');
    last.eq_ignore_ascii_case(answer) || last.strip_suffix(".0") == Some(answer)
}
