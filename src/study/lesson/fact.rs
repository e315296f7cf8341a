//! What a lesson can ask the engines, to check the learner against them.

use serde::Deserialize;

use super::Fault;
use crate::floor::{Decision, Replay};
use crate::plan::Plan;
use crate::shop::{Constraint, IdRange, JobId, OpId, Shop, TaskId, Time};
use crate::solve::hsp::{Contender, Run, Table};
use crate::words;

/// Jobs and operations are named as in edit lines.
#[derive(Clone, Debug, Deserialize)]
pub enum Fact {
    /// The author's own answer.
    Is(String),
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
    Machine,
    Mode,
    Class(String),
    Priority(String),
    Bound(String, Rigidity, End),
    /// The operations whose pseudo constraints stand.
    Forced,
    Violation,
    Target,
    Best,
    LowerBound,
    RelaxedDue(String),
    Changes,

    Procedure,
    /// An operation's t_e.
    Arrival(String),
    /// Of the decision on show: its time, its case, the job chosen, S_p, S_N and t_e − t.
    Clock,
    Case,
    Chosen,
    HeadSlack,
    NewSlack,
    Gap,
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

/// What facts are read from: a scene as it was staged, or the workbench as the learner has left it.
#[derive(Clone, Copy)]
pub struct Witness<'a> {
    pub shop: &'a Shop,
    pub plan: Option<&'a Plan>,
    pub selected: Option<OpId>,
    /// While the HSP view is on show.
    pub run: Option<&'a Run>,
    pub replay: Option<&'a Replay>,
    pub decision: Option<&'a Decision>,
}

impl<'a> Witness<'a> {
    pub fn of(shop: &'a Shop) -> Self {
        Self { shop, plan: None, selected: None, run: None, replay: None, decision: None }
    }
}

impl Fact {
    /// `None` while it has no value.
    pub fn read(&self, witness: Witness) -> Option<String> {
        let Witness { shop, plan, selected, run, replay, decision } = witness;
        let op = self.operation().and_then(|op| shop.find_op(op).ok());
        let task = || run?.problem().task_of(op?);
        Some(match self {
            Self::Is(answer) => answer.clone(),
            Self::SelectedJob => shop.job_of(selected?).name.to_string(),
            Self::Start(_) => match run {
                Some(run) => run.hsp().trial.starts()[task()?].short(),
                None => plan?.slot(op?)?.start.short(),
            },

            Self::Value => plan?.value(shop).to_string(),
            Self::Tardiness(job) => plan?.tardiness(shop, shop.job_named(job)?).short(),
            Self::Slack(_) => slack(shop, plan?, op?)?.short(),
            Self::Overtime => shop.overtimes().into_iter().sum::<Time>().short(),
            Self::Overlap => total_overlap(shop).short(),

            Self::Step => run?.step().kind().to_owned(),
            Self::Operation => shop.op_name(run?.problem().tasks[run?.step().task()?].op),
            Self::Machine => shop.machine(run?.machine()?).name.to_string(),
            Self::Mode => run?.hsp().visit.as_ref()?.mode.name().to_owned(),
            Self::Class(_) => class(run?, task()?)?.to_owned(),
            Self::Priority(_) => row(run?, task()?)?.priority.short(),
            Self::Bound(_, rigidity, end) => bound(run?, task()?, *rigidity, *end).short(),
            Self::Forced => forced(run?),
            Self::Violation => run?.hsp().trial.total_violation(run?.problem()).short(),
            Self::Target => run?.hsp().tightening.target()?.short(),
            Self::Best => run?.hsp().tightening.value()?.short(),
            Self::LowerBound => run?.hsp().tightening.bound.short(),
            Self::RelaxedDue(job) => relaxed_due(run?, shop.job_named(job)?)?.short(),
            Self::Changes => run?.changes().to_string(),

            Self::Procedure => replay?.procedure.name().to_owned(),
            Self::Arrival(_) => expected_arrival(replay?, shop.now(), op?)?.short(),
            Self::Clock => decision?.time.short(),
            Self::Case => decision?.case.name().to_owned(),
            Self::Chosen => replay?.shop.job_of(decision?.chosen.op).name.to_string(),
            Self::HeadSlack => decision?.head?.slack?.short(),
            Self::NewSlack => decision?.first_new?.slack?.short(),
            Self::Gap => decision.filter(|decision| decision.head.is_some())?.gap.short(),
        })
    }

    /// The operation that it names.
    pub fn operation(&self) -> Option<&str> {
        match self {
            Self::Start(op)
            | Self::Slack(op)
            | Self::Class(op)
            | Self::Priority(op)
            | Self::Bound(op, ..)
            | Self::Arrival(op) => Some(op),
            _ => None,
        }
    }

    /// Refuses a job or an operation that the shop lacks.
    pub fn check(&self, shop: &Shop) -> Result<(), Fault> {
        if let Self::Tardiness(job) | Self::RelaxedDue(job) = self
            && shop.job_named(job).is_none()
        {
            return Err(Fault::at(job, format!("there is no job {job}")));
        }
        match self.operation() {
            Some(op) => shop.find_op(op).map(drop).map_err(|why| Fault::at(op, why)),
            None => Ok(()),
        }
    }

    /// Whether what was typed says the same as its value: "Job 5" for "5", "7.0" for "7", or
    /// "case 1(i)" for "1i".
    pub fn agrees(&self, typed: &str, value: &str) -> bool {
        let bare = |text: &str| {
            text.trim_end_matches('.').to_lowercase().replace(['(', ')'], "").replace('−', "-")
        };
        let typed = bare(typed.trim());
        let value = bare(value);
        let last = typed.split_whitespace().next_back().unwrap_or_default();
        // Operation 3.10 is not 3.1.
        let is_name = matches!(self, Self::Operation | Self::Forced);
        let is_same_number = last.parse::<Time>().is_ok_and(|time| time.short() == value);
        typed == value || last == value || (is_same_number && !is_name)
    }
}

fn slack(shop: &Shop, plan: &Plan, op: OpId) -> Option<Time> {
    let steps_left = IdRange { start: op, end: shop.job_of(op).ops.end };
    let work_left = steps_left.map(|op| plan.expected(shop, op)).sum();
    Some(shop.job_of(op).due? - plan.slot(op)?.start - work_left)
}

fn total_overlap(shop: &Shop) -> Time {
    let amounts = shop.constraints().iter().map(|constraint| match *constraint {
        Constraint::Overlap(_, amount) => amount,
        _ => Time::ZERO,
    });
    amounts.sum()
}

fn expected_arrival(replay: &Replay, now: Time, op: OpId) -> Option<Time> {
    let mut entries = replay.lists_at(now).0.iter().flatten();
    Some(entries.find(|entry| entry.op == op)?.expected_arrival)
}

fn relaxed_due(run: &Run, job: JobId) -> Option<Time> {
    run.relaxed_due(run.problem().jobs.position(|open| open.id == job)?)
}

fn class(run: &Run, task: TaskId) -> Option<&'static str> {
    Some(row(run, task)?.candidacy.name()).filter(|class| !class.is_empty())
}

fn row(run: &Run, task: TaskId) -> Option<Contender> {
    let table = Table::of(run, run.problem().machine(task));
    Some(table.rows[table.place_of(task)?])
}

fn bound(run: &Run, task: TaskId, rigidity: Rigidity, end: End) -> Time {
    let bounds = run.hsp().trial.bounds(run.problem(), task);
    let window = match rigidity {
        Rigidity::Firm => bounds.firm,
        Rigidity::Pseudo => bounds.pseudo,
        Rigidity::Soft => bounds.soft,
    };
    match end {
        End::Earliest => window.from,
        End::Latest => window.to,
    }
}

fn forced(run: &Run) -> String {
    let tasks = &run.problem().tasks;
    let forced = tasks.keys().filter(|&task| run.hsp().trial.forces_on(task).next().is_some());
    let names = words::list(forced.map(|task| run.shop().op_name(tasks[task].op)), usize::MAX);
    if names.is_empty() { "none".to_owned() } else { names }
}
