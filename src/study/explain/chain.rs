//! The critical chain: the operations that, each waiting for the one before, set a job's completion.

use std::collections::HashMap;

use typed_index_collections::ti_vec;

use crate::plan::Plan;
use crate::shop::{Constraint, JobId, OpId, PerOp, Problem, Reason, Shop, Time};

/// What keeps an operation from starting sooner.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Hold {
    /// Its job's previous step.
    Route,
    /// The operation before it on its machine.
    Machine(OpId),
    /// A pin or an earliest start.
    Constraint(Constraint),
    Release,
    Now,
    /// It is a matter of record.
    Started,
    /// Nothing: the plan starts it later than it need.
    Nothing,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Link {
    pub op: OpId,
    pub hold: Hold,
    /// When the hold lets go. The operation starts then, or when its machine next opens.
    pub ready: Time,
    pub start: Time,
    pub end: Time,
}

impl Hold {
    /// As in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Route => "route",
            Self::Machine(_) => "machine",
            Self::Constraint(_) => "constraint",
            Self::Release => "release",
            Self::Now => "now",
            Self::Started => "started",
            Self::Nothing => "nothing",
        }
    }
}

impl Link {
    /// Why it starts when it does, with the operation as the unspoken subject.
    pub fn reason(&self, shop: &Shop) -> String {
        let machine = &shop.machine_of(self.op).name;
        let held = match self.hold {
            Hold::Route => {
                let previous = shop.previous(self.op).unwrap_or(self.op);
                format!("follows its job's step on {}", shop.machine_of(previous).name)
            }
            Hold::Machine(other) => format!("waits for {} to leave {machine}", shop.op_name(other)),
            Hold::Constraint(Constraint::Pin(..)) => "is pinned".to_owned(),
            Hold::Constraint(_) => format!("may not start before {}", shop.moment(self.ready)),
            Hold::Release if self.ready > Time::ZERO => "waits for its job's release".to_owned(),
            Hold::Release | Hold::Now if self.ready < self.start => {
                return format!("starts as soon as {machine} opens");
            }
            Hold::Release | Hold::Now => "starts at once".to_owned(),
            Hold::Started => "has already started".to_owned(),
            Hold::Nothing => return "is planned later than it could start".to_owned(),
        };
        if self.ready < self.start { format!("{held}, then for {machine} to open") } else { held }
    }
}

/// Finds the chains of one plan.
pub struct Chains<'a> {
    shop: &'a Shop,
    problem: &'a Problem,
    plan: &'a Plan,
    before_on_machine: PerOp<Option<OpId>>,
    /// Pins and earliest starts, by operation and time.
    limits: HashMap<(OpId, Time), Constraint>,
}

impl<'a> Chains<'a> {
    pub fn new(shop: &'a Shop, problem: &'a Problem, plan: &'a Plan) -> Self {
        let mut before_on_machine = ti_vec![None; shop.ops().len()];
        for &[before, op] in plan.by_machine(shop).iter().flat_map(|ops| ops.array_windows()) {
            before_on_machine[op] = Some(before);
        }
        let limits = shop.constraints().iter().filter_map(|&constraint| match constraint {
            Constraint::Pin(op, time) | Constraint::After(op, time) => {
                Some(((op, time), constraint))
            }
            _ => None,
        });
        Self { shop, problem, plan, before_on_machine, limits: limits.collect() }
    }

    /// From the first operation that nothing else holds up to the job's last.
    pub fn of(&self, job: JobId) -> Vec<Link> {
        let before = |link: &Link| match link.hold {
            Hold::Route => self.link(self.shop.previous(link.op)?),
            Hold::Machine(other) => self.link(other),
            _ => None,
        };
        let last = self.link(self.shop.job(job).last_op());
        let mut chain: Vec<_> = std::iter::successors(last, before).collect();
        chain.reverse();
        chain
    }

    fn link(&self, op: OpId) -> Option<Link> {
        let (shop, slot) = (self.shop, self.plan.slot(op)?);
        let link = |ready, hold| Some(Link { op, hold, ready, start: slot.start, end: slot.end });
        let Some(task) = self.problem.task_of(op) else { return link(slot.start, Hold::Started) };
        let option = &self.problem.options[self.problem.option_on(task, slot.machine)?];
        let own = option.earliest;
        let route = self.problem.links_to(task).find(|link| link.reason == Reason::Route);
        let by_route = route.and_then(|link| {
            Some(self.problem.ready_after(self.plan.slot(link.before)?, link.lag, option))
        });
        let before = self.before_on_machine[op];
        // Of holds that let go together, the last here is named.
        let holds = [
            Some((shop.job_of(op).arrival(), Hold::Release)),
            Some((shop.now(), Hold::Now)),
            before.and_then(|other| Some((self.plan.slot(other)?.end, Hold::Machine(other)))),
            by_route.map(|ready| (ready, Hold::Route)),
            self.limits.get(&(op, own)).map(|&constraint| (own, Hold::Constraint(constraint))),
        ];
        let (ready, hold) = holds.into_iter().flatten().max_by_key(|&(ready, _)| ready)?;
        let is_held = self.problem.earliest_start(option, ready) >= slot.start;
        link(ready, if is_held { hold } else { Hold::Nothing })
    }
}
