//! Edits together with the checked plan that they allow.

use std::cmp::Reverse;
use std::fmt;
use std::sync::Arc;

use super::assembly::needed_jobs;
use super::lots::Lots;
use super::wording::amount;
use crate::plan::{ChangeCounts, Measures, Plan, Reference, Revision, check};
use crate::shop::{Edit, Job, JobId, PerJob, Shop, Slack, Time, Value};
use crate::words;
use crate::words::capitalised;

/// What a proposal asks for, in the order in which equal ones are ranked.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum ProposalKind {
    /// Nothing but another order of work, or other machines for it.
    Plan,
    /// Lifting something that was imposed.
    Constraints,
    /// Overtime, an overlap, an extra shift or machine, less downtime, an earlier release, a
    /// shorter wait or a split lot.
    Resources,
    /// Changes to the shop together with later promises.
    Mixed,
    /// Only due dates or goals move; the shop does no more than before.
    Promises,
    /// A job is cancelled.
    Drop,
    /// One job goes first, and others pay.
    Trade,
}

impl ProposalKind {
    /// Whether every job and every promise stays as it is.
    pub fn changes_only_shop(self) -> bool {
        self <= Self::Resources
    }

    /// As on the screen and in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Plan => "plan",
            Self::Constraints => "constraints",
            Self::Resources => "resources",
            Self::Mixed => "mixed",
            Self::Promises => "promises",
            Self::Drop => "drop",
            Self::Trade => "trade",
        }
    }
}

/// A job that ends after both its due date and its present completion.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
pub struct Loss {
    pub job: Arc<str>,
    /// Beyond the later of the two.
    pub later_by: Time,
    #[serde(skip)]
    completion: Time,
}

impl Loss {
    /// In working time, where the shop has shifts.
    pub fn length(&self, shop: &Shop) -> String {
        let before = self.completion - self.later_by;
        match shop.job_named(&self.job) {
            Some(job) => shop.slack_against(job, before, self.completion).length(),
            None => shop.length(self.later_by),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Proposal {
    pub kind: ProposalKind,
    /// What to do, as an instruction: "Add 6 of overtime to 6.1 on E".
    pub action: String,
    /// What it uses up: "6 of overtime".
    pub cost: String,
    /// To be applied in this order.
    pub edits: Vec<Edit>,
    pub lines: Vec<String>,
    /// The shop after the edits, and a plan for it that has passed the check.
    pub shop: Shop,
    pub plan: Plan,
    /// As the edited shop has it, where the parts of a split lot are two jobs.
    pub value: Value,
    /// If a lot is split, the value with it counted once.
    pub value_by_lot: Option<Value>,
    /// Here and in `worse_off`, a split lot is one job.
    pub late: usize,
    /// The greatest loss first.
    pub worse_off: Vec<Loss>,
    /// To the lists of the plan that it was made from.
    pub changes: ChangeCounts,
    /// How far the job that was asked about misses its goal.
    pub job_late_by: Option<Time>,
    /// The same in working time, if it does miss it.
    pub(super) job_delay: Option<Slack>,
    /// The time that the edits add up to, which ranks proposals that are otherwise equal.
    pub(super) size: Time,
}

/// A shop and its plan, against which proposals are measured.
#[derive(Clone, Copy)]
pub(super) struct BaseCase<'a> {
    pub shop: &'a Shop,
    pub plan: &'a Plan,
}

impl BaseCase<'_> {
    /// For each job of `edited`, the completion up to which it has lost nothing, going by its due
    /// date there. A part with no due date of its own has none: the job that needs it would lose.
    pub fn allowances(&self, edited: &Shop) -> PerJob<Option<Time>> {
        let parts = needed_jobs(edited);
        let allowance = |(id, job): (JobId, &Job)| {
            let now = self.plan.completion(self.shop, self.shop.job_named(&job.name)?)?;
            match job.due {
                Some(due) => Some(due.max(now)),
                None => (!parts.contains(&id)).then_some(now),
            }
        };
        edited.jobs().iter_enumerated().map(allowance).collect()
    }

    /// Who is worse off in a plan of an edited shop, going by the promises that stand now.
    pub fn losses(&self, edited: &Shop, lots: &Lots, plan: &Plan) -> Vec<Loss> {
        let allowances = self.allowances(self.shop);
        let loss = |(job, done): (JobId, Time)| {
            let job = edited.job(job).name.clone();
            let later_by = done - allowances[self.shop.job_named(&job)?]?;
            (later_by > Time::ZERO).then_some(Loss { job, later_by, completion: done })
        };
        let mut losses: Vec<_> = lots.completions(edited, plan).filter_map(loss).collect();
        losses.sort_by_key(|loss| Reverse(loss.later_by));
        losses
    }

    /// What a plan of an edited shop changes in the lists.
    pub fn changes(&self, edited: &Shop, plan: &Plan) -> ChangeCounts {
        let lists = Reference::of(self.shop, self.plan).carried(self.shop, edited);
        Revision::of(edited, &lists, plan).counts()
    }

    /// Applies the edits and checks the plan against the result. The words are left to the caller.
    pub fn propose(&self, kind: ProposalKind, edits: Vec<Edit>, plan: Plan) -> Option<Proposal> {
        let mut shop = self.shop.clone();
        let mut lines = Vec::new();
        for edit in &edits {
            lines.push(edit.line(&shop));
            shop.apply(edit).ok()?;
        }
        check(&shop, &plan).ok()?;
        let lots = Lots::of(self.shop, &edits, &shop);
        let worse_off = self.losses(&shop, &lots, &plan);
        let is_late = |&(lot, done): &(JobId, Time)| shop.job(lot).tardiness(done) > Time::ZERO;
        let late = lots.completions(&shop, &plan).filter(is_late).count();
        Some(Proposal {
            kind,
            action: String::new(),
            cost: String::new(),
            edits,
            lines,
            value: plan.value(&shop),
            value_by_lot: lots.has_split().then(|| lots.value(&shop, &plan)),
            late,
            changes: self.changes(&shop, &plan),
            shop,
            plan,
            worse_off,
            job_late_by: None,
            job_delay: None,
            size: Time::ZERO,
        })
    }
}

impl Proposal {
    /// Who is worse off, and how many changes the floor must be told of.
    pub fn side_effects(&self) -> String {
        let changes = match self.changes.changed {
            0 => "No list changes.".to_owned(),
            changed => format!("{} to the lists.", words::count(changed, "change")),
        };
        format!("{} {changes}", self.who_pays())
    }

    /// "Nobody is worse off." or "Worse off: jobs 1 (+3) and 3 (+2)."
    pub fn who_pays(&self) -> String {
        if self.worse_off.is_empty() {
            let who = if self.kind.changes_only_shop() { "Nobody" } else { "No other job" };
            return format!("{who} is worse off.");
        }
        // Only those that are named are worked out.
        let each = self.worse_off.iter().map(|loss| {
            fmt::from_fn(move |f| write!(f, "{} (+{})", loss.job, loss.length(&self.shop)))
        });
        format!("Worse off: {}.", words::named("job", each, 3))
    }

    /// "the job is 1 working day late", if a job was asked about.
    pub(super) fn fate_of_job(&self) -> Option<String> {
        let late_by = self.job_late_by?;
        if late_by == Time::ZERO {
            return Some("the job is on time".to_owned());
        }
        Some(match self.job_delay {
            Some(delay) => format!("the job is {delay}"),
            None => format!("the job is {} late", self.shop.length(late_by)),
        })
    }

    /// "Max tardiness 6 → 0; nothing is late.", against the shop and plan that it was made from.
    pub fn effect(&self, shop: &Shop, plan: &Plan) -> String {
        let change = |what: &str, before: String, after: String| {
            if before == after {
                format!("{what} stays {after}")
            } else {
                format!("{what} {before} → {after}")
            }
        };
        let before = amount(shop, plan.value(shop));
        let after = amount(shop, self.value);
        let mut value = change(&shop.objective.label(), before, after);
        if let Some(by_lot) = self.value_by_lot
            && by_lot != self.value
        {
            value += &format!(", or {} if a split lot counts once", amount(shop, by_lot));
        }
        let late_before = Measures::of(shop, plan).late;
        let late = if self.late == 0 {
            "nothing is late".to_owned()
        } else if self.late == late_before {
            format!("still {} late", words::count(self.late, "job"))
        } else {
            format!("late jobs {late_before} → {}", self.late)
        };
        let job = self.fate_of_job().map_or_else(String::new, |fate| fate + "; ");
        capitalised(&format!("{job}{value}; {late}."))
    }

    /// The action, its effect and its side effects.
    pub fn summary(&self, shop: &Shop, plan: &Plan) -> String {
        format!("{}. {} {}", self.action, self.effect(shop, plan), self.side_effects())
    }

    /// What it sets out to lower: the job's lateness if one was asked about, or else the value.
    pub(super) fn outcome(&self) -> Value {
        self.job_late_by.map_or(self.value, Value::from)
    }
}

/// Puts a remedy in its place in a ranked list: by outcome, then by how little it asks. Nothing is
/// kept that does no better than a mere change of plan.
pub fn rank(ranked: &mut Vec<Proposal>, remedy: Proposal) {
    ranked.push(remedy);
    ranked.sort_by_key(|remedy| {
        let asked = (remedy.kind, remedy.edits.len(), remedy.worse_off.len());
        (remedy.outcome(), asked, remedy.changes.changed, remedy.size)
    });
    if let Some(free) = ranked.iter().position(|remedy| remedy.kind == ProposalKind::Plan) {
        ranked.truncate(free + 1);
    }
}
