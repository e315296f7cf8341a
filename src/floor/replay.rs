//! One run of the floor, watched: what happened and why.

use typed_index_collections::ti_vec;

use super::Procedure;
use super::choice::Policy;
use super::decision::Decision;
use super::log::{Log, Stay};
use super::model::{Floor, Priorities};
use super::review::{Halt, Planner, Review, Reviewed};
use super::sampler::{Sampler, Times};
use super::simulator::Simulator;
use crate::plan::{Lists, Measures, Plan, Slot};
use crate::shop::{Invalid, OpId, PerMachine, PerOp, Progress, Shop, Time};

/// What a plan meets on the floor.
#[derive(Clone, Debug, PartialEq)]
pub struct Conditions {
    pub times: Times,
    pub review: Review,
    pub seed: u64,
}

impl Conditions {
    /// These times, with no review.
    pub fn new(times: Times) -> Self {
        Self { times, review: Review::Never, seed: 0 }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Replay {
    pub procedure: Procedure,
    /// The shop with any generated jobs after its own.
    pub shop: Shop,
    /// How many of its jobs the measures count. The rest came after the period of arrivals.
    pub counted: usize,
    pub outcome: Plan,
    /// For each operation, the machine time that it needed.
    pub worked: PerOp<Time>,
    /// For each operation, when it reached its machine.
    pub queued: PerOp<Time>,
    /// For each operation, the time at which its slack is zero. It ranks the new job lists.
    pub lpst: PerOp<Time>,
    pub decisions: Vec<Decision>,
    /// When new lists came into force.
    pub review_times: Vec<Time>,
    /// Empty under [`Keep::Times`].
    pub reviews: Vec<Reviewed>,
    /// For each operation, how many decisions have been made once it has started.
    pub started_by: PerOp<usize>,
    /// The first lists and those of each review, with each t_e as the floor took it.
    lists: Vec<Lists>,
    pub(super) stays: PerMachine<Vec<Stay>>,
}

/// What a replay keeps besides its outcome and its decisions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Keep {
    /// The times of the reviews. That is too little for [`Replay::lists_at`] and a decision's
    /// working.
    Times,
    /// Also each decision's queue, and the plans and lists of reviews up to so many bytes.
    Plans(usize),
}

/// Runs one replication. It is the same run as that replication of any study with this seed.
pub fn replay(
    shop: &Shop,
    procedure: Procedure,
    lists: &Lists,
    conditions: &Conditions,
    replication: u64,
    planner: Planner,
) -> Result<Replay, Halt> {
    /// A quarter of a 2 GB machine. The workbench holds two replays while it compares procedures.
    const MOST_BYTES: usize = 512 << 20;
    replay_keeping(
        Keep::Plans(MOST_BYTES),
        shop,
        procedure,
        lists,
        conditions,
        replication,
        planner,
    )
}

/// The same for a caller that says what it needs.
pub fn replay_keeping(
    keep: Keep,
    shop: &Shop,
    procedure: Procedure,
    lists: &Lists,
    conditions: &Conditions,
    replication: u64,
    planner: Planner,
) -> Result<Replay, Halt> {
    let floor = Floor::new(shop);
    let sampler = Sampler::new(shop, &floor, conditions.times, shop.variability().arrivals);
    let mut simulator = Simulator::new(&floor, &sampler);
    simulator.draw(conditions.seed, replication);
    simulator.log = Some(match keep {
        Keep::Times => Log::default(),
        Keep::Plans(_) => Log::new(&floor, procedure),
    });

    let policy = Policy::new(&floor, procedure, lists);
    let mut history = ReviewHistory { keep, times: Vec::new(), kept: Vec::new(), bytes: 0 };
    let record = |review| history.record(review);
    let policy = simulator.run_reviewed(shop, &policy, &conditions.review, planner, record)?;
    simulator.drain(&policy).map_err(|cycle| simulator.halt(shop, &cycle))?;
    Replay::of_run(simulator, shop, procedure, lists, history)
}

/// The reviews of a run, as far as they are kept.
struct ReviewHistory {
    keep: Keep,
    times: Vec<Time>,
    kept: Vec<Reviewed>,
    bytes: usize,
}

impl ReviewHistory {
    fn record(&mut self, review: Reviewed) -> Result<(), Halt> {
        self.times.push(review.time);
        let Keep::Plans(most_bytes) = self.keep else { return Ok(()) };
        self.bytes += review.bytes();
        if self.bytes > most_bytes {
            return Err(Halt::TooManyPlans(self.kept.len()));
        }
        self.kept.push(review);
        Ok(())
    }
}

impl Replay {
    /// From a simulator that has finished a run of this shop, which began with these lists.
    fn of_run(
        mut simulator: Simulator,
        shop: &Shop,
        procedure: Procedure,
        lists: &Lists,
        history: ReviewHistory,
    ) -> Result<Self, Halt> {
        let counted = shop.jobs().len() + simulator.replication.counted;
        let shop = simulator.with_new_jobs(shop)?;
        let mut outcome = Plan::empty(&shop);
        for (op, slot) in shop.ops().keys().zip(simulator.slots()) {
            outcome.set(op, slot);
        }
        let Log { decisions, stays, .. } = simulator.log.take().unwrap_or_default();
        let mut started_by = ti_vec![0; shop.ops().len()];
        for (made, decision) in (1..).zip(&decisions) {
            if let Some(op) = decision.starts() {
                started_by[op] = made;
            }
        }
        let floor = simulator.floor;
        let handed_out = [lists].into_iter().chain(history.kept.iter().map(|review| &review.lists));
        let lists = handed_out.map(|lists| Priorities::new(floor, lists).lists(floor)).collect();
        let statuses = &simulator.statuses[..simulator.arrived_tasks()];
        Ok(Self {
            procedure,
            shop,
            counted,
            outcome,
            worked: statuses
                .iter()
                .map(|status| simulator.replication.worked[status.option])
                .collect(),
            queued: statuses.iter().map(|status| status.queued).collect(),
            lpst: statuses.keys().map(|task| simulator.replication.tasks[task].lpst).collect(),
            decisions,
            review_times: history.times,
            reviews: history.kept,
            started_by,
            lists,
            stays,
        })
    }

    /// Whether the operation has started once so many decisions are made.
    pub fn has_started(&self, op: OpId, decisions: usize) -> bool {
        self.started_by[op] <= decisions
    }

    /// The lists in force at a time.
    pub fn lists_at(&self, time: Time) -> &Lists {
        &self.lists[self.reviews.partition_point(|review| review.time <= time)]
    }

    /// The plan that a review made, with the work that had finished by then.
    pub fn plan_of(&self, review: &Reviewed) -> Plan {
        let mut plan = Plan::empty(&self.shop);
        let finished = self.outcome.slots().filter(|(_, slot)| slot.end <= review.time);
        for (op, slot) in finished.chain(review.slots.iter().copied()) {
            plan.set(op, slot);
        }
        plan
    }

    /// The outcome for the counted jobs alone.
    pub fn counted_outcome(&self) -> Plan {
        let mut plan = Plan::empty(&self.shop);
        let counted =
            self.outcome.slots().filter(|&(op, _)| self.shop.op(op).job.index() < self.counted);
        counted.for_each(|(op, slot)| plan.set(op, slot));
        plan
    }

    pub fn measures(&self) -> Measures {
        let mut measures = Measures::of(&self.shop, &self.counted_outcome());
        // Jobs that are not counted still caused changeovers.
        if let Some(total) = &mut measures.changeover {
            *total = self.outcome.changeovers(&self.shop).into_iter().sum();
        }
        measures
    }

    /// The shop as it stood at `time`, when so many decisions had been made: work as progress, and
    /// of the generated jobs only those that had arrived.
    pub fn state(&self, own_jobs: usize, time: Time, decisions: usize) -> Result<Shop, Invalid> {
        let mut shop = self.shop.clone();
        let generated = self.shop.jobs().keys().skip(own_jobs);
        shop.remove_jobs(&generated.filter(|&job| self.shop.job(job).known > time).collect());
        let made = self.decisions.iter().take(decisions).filter_map(Decision::starts);
        let started = shop.progress().keys().copied().chain(made.clone());
        let records = started.filter_map(|op| {
            // A machine may still be changing over to what it has chosen.
            let Slot { machine, start, end, .. } =
                self.outcome.slot(op).filter(|slot| slot.start <= time)?;
            Some((op, Progress { machine, start, end: (end <= time).then_some(end) }))
        });
        shop.set_progress(records.collect()).map_err(|(_, why)| why)?;
        shop.set_now(time)?;
        // Records do not tell the order of work that took no time.
        let mut last_run = shop.mounted();
        for op in made {
            if let Some(record) = shop.progress().get(&op) {
                last_run[record.machine].clone_from(&shop.op(op).family);
            }
        }
        shop.keep_mounted(last_run);
        Ok(shop)
    }
}
