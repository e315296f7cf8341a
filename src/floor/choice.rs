//! What each procedure chooses. Nothing here can reach an actual time.

use super::Procedure;
use super::deadlines::Deadlines;
use super::model::{Floor, ListedTask, Priorities, TaskFacts};
use super::queue::{Queue, Waiting};
use super::replication::Replication;
use crate::plan::{Lists, Rule};
use crate::shop::{FamilyId, MachineId, MachineOption, TaskId, Time};

/// ATC discounts slack over this many mean operation times. A judgement: no other was measured.
const ATC_LOOK_AHEAD: f64 = 2.0;
/// ATCS discounts a changeover over this many mean changeovers. A judgement too.
const ATCS_LOOK_AHEAD: f64 = 0.5;
/// A queue's key is a whole number, so ATC's logarithm is kept in it to nine decimals.
const ATC_SCALE: f64 = 1e9;

/// A procedure with the lists that it follows.
#[derive(Clone, Debug)]
pub struct Policy {
    pub(super) procedure: Procedure,
    pub(super) priorities: Priorities,
    /// Only a planner has these: the real floor cannot promise a latest start.
    pub(super) deadlines: Option<Deadlines>,
}

impl Policy {
    pub fn new(floor: &Floor, procedure: Procedure, lists: &Lists) -> Self {
        let priorities = if procedure.uses_lists() {
            Priorities::new(floor, lists)
        } else {
            Priorities::default()
        };
        Self { procedure, priorities, deadlines: None }
    }

    /// What ranks an unlisted task that joined its queue at `since`, as far as that is fixed.
    pub(super) fn key(&self, task: &TaskFacts, expected: Time, since: Time) -> i64 {
        match self.procedure {
            Procedure::Rule(Rule::Fifo) => since.ticks(),
            Procedure::Rule(Rule::Spt) => expected.ticks(),
            Procedure::Rule(Rule::Edd) => task.goal.ticks(),
            Procedure::Rule(Rule::CriticalRatio) => task.remaining.max(Time::TICK).ticks(),
            Procedure::Rule(Rule::Atc | Rule::Atcs) => {
                let time_per_weight = expected.max(Time::TICK).to_f64() / f64::from(task.weight);
                (time_per_weight.ln() * ATC_SCALE) as i64
            }
            // Slack alone ranks these, and a queue breaks ties by it.
            _ => 0,
        }
    }
}

/// Why a machine did what it did.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Case {
    /// The best in the queue by a dispatching rule.
    Rule,
    /// The highest listed operation that is waiting.
    Listed,
    /// The first of the new job list, as no listed operation could be taken.
    New,
    /// IP2 case 1: the head of the list.
    Head,
    /// IP2 case 1(i): the longest operation that ends before the head is expected.
    Fill,
    /// IP2 case 1(ii): the shortest new operation, though it does not end by then.
    Shortest,
    /// IP2 case 2: the first of the new job list, which has less slack than the head.
    Urgent,
    /// The machine is held for an operation that it cannot start yet.
    Idle,
    /// An operation that is expected to take no time, while the machine is closed.
    Instant,
    /// An unlimited centre starts whatever reaches it.
    NoQueue,
}

impl Case {
    /// As in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Rule => "rule",
            Self::Listed => "listed",
            Self::New => "new",
            Self::Head => "1",
            Self::Fill => "1i",
            Self::Shortest => "1ii",
            Self::Urgent => "2",
            Self::Idle => "idle",
            Self::Instant => "instant",
            Self::NoQueue => "no-queue",
        }
    }
}

/// What a machine decides.
#[derive(Clone, Copy)]
pub(super) struct Choice {
    /// The task to start or, when idle, the one awaited.
    pub task: TaskId,
    pub case: Case,
}

/// What an idle machine sees.
pub(super) struct MachineView<'a> {
    pub floor: &'a Floor,
    pub replication: &'a Replication,
    pub now: Time,
    pub machine: MachineId,
    /// What the machine is set up for.
    pub mounted: FamilyId,
    /// The highest listed task that has not started.
    pub head: Option<ListedTask>,
    pub listed: &'a Queue,
    pub new: &'a Queue,
    /// The expected time of all that waits.
    pub load: Time,
}

impl MachineView<'_> {
    /// `None` if nothing waits.
    pub fn choose(&self, procedure: Procedure) -> Option<Choice> {
        match procedure {
            Procedure::Rule(rule) => Some(Choice { task: self.by_rule(rule)?, case: Case::Rule }),
            Procedure::Ip1 => self.ip1(),
            Procedure::Ip2 => self.ip2(),
            Procedure::Ip2Idle => self.case_1().or_else(|| self.case_2()),
            Procedure::Ip2Merge => self.case_2().or_else(|| self.ip1()),
            Procedure::Strict => self.strict(),
        }
    }

    fn ip1(&self) -> Option<Choice> {
        match self.listed.best() {
            Some(highest) => Some(Choice { task: highest.task, case: Case::Listed }),
            None => Some(Choice { task: self.new.best()?.task, case: Case::New }),
        }
    }

    fn strict(&self) -> Option<Choice> {
        let Some(head) = self.head else { return self.ip1() };
        let case = if self.is_head_here(head) { Case::Listed } else { Case::Idle };
        Some(Choice { task: head.task, case })
    }

    pub fn is_head_here(&self, head: ListedTask) -> bool {
        self.listed.best().is_some_and(|highest| highest.task == head.task)
    }

    /// The changeover that the machine would need now.
    pub fn changeover(&self, to: &MachineOption) -> Time {
        self.floor.problem.changeover(self.mounted, to)
    }

    pub fn changeover_between(&self, first: &MachineOption, second: TaskId) -> Time {
        self.floor.problem.changeover(first.family, self.option(second))
    }

    /// The working time until `t_e`.
    pub fn gap(&self, t_e: Time) -> Time {
        self.floor.working_between(self.machine, self.now, t_e)
    }

    pub fn waiting(&self) -> impl Iterator<Item = Waiting> {
        self.listed.iter().chain(self.new.iter())
    }

    pub fn shortest(&self, among: impl Iterator<Item = Waiting>) -> Option<TaskId> {
        among.min_by_key(|w| (self.expected(w), w.lpst, w.task)).map(|waiting| waiting.task)
    }

    /// The task's option on this machine.
    pub fn option(&self, task: TaskId) -> &MachineOption {
        &self.replication.options[self.replication.option_on(task, self.machine)]
    }

    pub fn expected(&self, waiting: &Waiting) -> Time {
        self.replication.options[waiting.option].duration
    }

    fn by_rule(&self, rule: Rule) -> Option<TaskId> {
        match rule {
            Rule::CriticalRatio => lowest(self.new.leaders(), |it| self.critical_ratio_index(it)),
            Rule::Atc => lowest(self.new.leaders(), |it| self.atc_index(it)),
            Rule::Atcs => self.by_atcs(),
            Rule::Slack | Rule::Fifo | Rule::Spt | Rule::Edd => Some(self.new.best()?.task),
        }
    }

    /// Slack over work left, which is one less than time left over work left.
    fn critical_ratio_index(&self, waiting: &Waiting) -> f64 {
        if waiting.lpst.is_never() {
            return f64::INFINITY;
        }
        (waiting.lpst - self.now).ticks() as f64 / waiting.key as f64
    }

    /// The logarithm of the apparent tardiness cost, negated.
    fn atc_index(&self, waiting: &Waiting) -> f64 {
        let mean = self.load.max(Time::TICK).ticks() as f64 / self.new.len() as f64;
        let slack = (waiting.lpst - self.now).max(Time::ZERO).ticks() as f64;
        waiting.key as f64 + slack * (ATC_SCALE / (ATC_LOOK_AHEAD * mean))
    }

    /// Lee, Bhaskaran and Pinedo's rule. Where nothing that waits has a due date, slack drops out.
    fn by_atcs(&self) -> Option<TaskId> {
        let changeover = |waiting: &Waiting| {
            self.changeover(&self.replication.options[waiting.option]).ticks() as f64
        };
        let total: f64 = self.new.iter().map(|waiting| changeover(&waiting)).sum();
        let mean = total / self.new.len() as f64;
        let discount = ATC_SCALE / (ATCS_LOOK_AHEAD * mean.max(1.0));
        let has_due_dates = self.new.iter().any(|waiting| !waiting.lpst.is_never());
        lowest(self.new.iter(), |waiting| {
            let index = if has_due_dates { self.atc_index(waiting) } else { waiting.key as f64 };
            index + changeover(waiting) * discount
        })
    }
}

/// For the rules whose ranking changes as time passes.
fn lowest(among: impl Iterator<Item = Waiting>, index: impl Fn(&Waiting) -> f64) -> Option<TaskId> {
    let ranked = among.map(|waiting| (index(&waiting), waiting.lpst, waiting.task));
    let (.., task) = ranked.reduce(|best, other| if other < best { other } else { best })?;
    Some(task)
}
