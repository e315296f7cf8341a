//! Periodic review: the run stops, a planner gets the shop as it stands, and the lists change.

use std::borrow::Cow;

use super::backlog::Backlog;
use super::choice::Policy;
use super::simulator::{Simulator, TaskState};
use crate::plan::{Cycle, Entry, Lists, Plan};
use crate::shop::{
    Constraint, Family, Invalid, JobSpec, OpId, PerMachine, Progress, Renumbering, Resource, Shop,
    Slot, StepSpec, Time,
};
use crate::words;

/// Ends a run whose period is far too short for its shop. A judgement.
const MOST_REVIEWS: usize = 10_000;

/// When the floor gets new lists.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Review {
    #[default]
    Never,
    /// Whenever a job becomes known.
    Arrival,
    /// Each time this long has passed, counted from now.
    Every(Time),
    /// In rising order.
    At(Vec<Time>),
}

impl Review {
    /// Reads `never`, `arrival`, a period, or times with commas between them. In a dated shop the
    /// times may be dates.
    pub fn parse(text: &str, shop: &Shop) -> Result<Self, Invalid> {
        let text = text.trim();
        if text.eq_ignore_ascii_case("never") {
            return Ok(Self::Never);
        }
        if text.eq_ignore_ascii_case("arrival") {
            return Ok(Self::Arrival);
        }
        if let Ok(period) = text.parse::<Time>() {
            if period <= Time::ZERO {
                return Err(Invalid::new("a review period must be more than 0"));
            }
            return Ok(Self::Every(period));
        }
        let parts = text.strip_suffix(',').unwrap_or(text).split(',');
        let mut times: Vec<_> =
            parts.map(|part| review_time(part.trim(), shop)).collect::<Result<_, _>>()?;
        times.sort_unstable();
        Ok(Self::At(times))
    }

    /// As [`Review::parse`] reads it.
    pub fn text(&self) -> String {
        match self {
            Self::Never => "never".to_owned(),
            Self::Arrival => "arrival".to_owned(),
            Self::Every(period) => period.to_string(),
            Self::At(times) if times.len() == 1 => format!("{},", times[0]),
            Self::At(times) => times.iter().map(Time::to_string).collect::<Vec<_>>().join(","),
        }
    }

    /// "review every 10".
    pub fn describe(&self, shop: &Shop) -> String {
        match self {
            Self::Never => "no review".to_owned(),
            Self::Arrival => "review on arrival".to_owned(),
            Self::Every(period) => format!("review every {}", shop.length(*period)),
            Self::At(times) => {
                format!("review at {}", words::list(times.iter().map(|&t| shop.moment(t)), 3))
            }
        }
    }
}

/// A number or, in a dated shop, a date.
fn review_time(text: &str, shop: &Shop) -> Result<Time, Invalid> {
    let as_date = || Some(shop.clock()?.time_of(text.parse().ok()?));
    let time = text.parse().ok().or_else(as_date).ok_or_else(|| {
        Invalid::new(format!(
            "\"{text}\" is not a review; write never, arrival, a period such as 10, or times such \
             as 10,25"
        ))
    })?;
    shop.check_time("a review time", time)?;
    Ok(time)
}

/// What a planner is given at a review.
pub struct ShopAtReview {
    /// The known jobs that are unfinished, and the few others that bear on them, with progress up
    /// to now. It has numbers of its own.
    pub shop: Shop,
    /// The lists in force, from which what has started has not been struck.
    pub lists: Lists,
}

/// Makes a plan at a review. With `None` the floor keeps the lists that it has.
pub type Planner<'a> = &'a (dyn Fn(&ShopAtReview) -> Option<Plan> + Sync);

/// The plan and the lists that came into force at a review.
#[derive(Clone, Debug, PartialEq)]
pub struct Reviewed {
    pub time: Time,
    /// Of the jobs that the planner was given. [`Replay::plan_of`](super::Replay::plan_of) has all.
    pub(super) slots: Vec<(OpId, Slot)>,
    pub lists: Lists,
}

impl Reviewed {
    /// About how much memory it takes in a replay, which has its lists in two forms.
    pub(super) fn bytes(&self) -> usize {
        let lists = self.lists.0.iter().map(|list| list.capacity() * size_of::<Entry>());
        size_of_val(&self.slots[..]) + 2 * lists.sum::<usize>()
    }
}

/// Why a run did not reach its end.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Halt {
    #[error("the floor comes to a halt, as each of these must start before the next: {0}")]
    Deadlock(String),
    #[error("the run needs more than {MOST_REVIEWS} reviews; choose a longer review period")]
    TooManyReviews,
    #[error(
        "there is memory to show only {0} of its reviews; choose a longer review period, or run isp replay"
    )]
    TooManyPlans(usize),
    #[error("it was stopped before the first run had ended")]
    Stopped,
    /// The generated jobs or the times reached broke one of the shop's limits.
    #[error("the run outgrew the shop's limits: {0}")]
    Outgrown(#[from] Invalid),
}

impl Simulator<'_> {
    /// [`Simulator::run`] with reviews, each of which is reported. Dispatching rules have none.
    pub fn run_reviewed<'p>(
        &mut self,
        shop: &Shop,
        policy: &'p Policy,
        review: &Review,
        planner: Planner,
        mut report: impl FnMut(Reviewed) -> Result<(), Halt>,
    ) -> Result<Cow<'p, Policy>, Halt> {
        let mut policy = Cow::Borrowed(policy);
        self.begin(&policy);
        if *review == Review::Never || !policy.procedure.uses_lists() {
            self.advance(&policy, Time::NEVER);
            return self.end_run(shop, policy);
        }
        let mounted = shop.mounted();
        let mut backlog = Backlog::new(shop);
        backlog.admit(self.now);
        for _ in 0..=MOST_REVIEWS {
            let next = self.next_review(&backlog, review);
            self.advance(&policy, next.unwrap_or(Time::NEVER));
            if next.is_some() && !self.is_done() {
                self.update(&mut backlog, shop)?;
                if let Some(reviewed) = self.review(&mut backlog, &mounted, &policy, planner)? {
                    policy.to_mut().priorities.replace(self.floor, &reviewed.lists);
                    self.relist(&policy);
                    report(reviewed)?;
                }
            }
            if next.is_none() || self.is_done() || self.is_stuck() {
                return self.end_run(shop, policy);
            }
        }
        Err(Halt::TooManyReviews)
    }

    fn end_run<'p>(
        &mut self,
        shop: &Shop,
        policy: Cow<'p, Policy>,
    ) -> Result<Cow<'p, Policy>, Halt> {
        self.check_deadlock(&policy).map_err(|cycle| self.halt(shop, &cycle))?;
        Ok(policy)
    }

    pub(super) fn halt(&self, shop: &Shop, cycle: &Cycle) -> Halt {
        match self.with_new_jobs(shop) {
            Ok(shop) => Halt::Deadlock(cycle.describe(&shop)),
            Err(why) => why.into(),
        }
    }

    fn next_review(&mut self, backlog: &Backlog, review: &Review) -> Option<Time> {
        let now = self.now;
        match review {
            Review::Never => None,
            Review::Every(period) => Some(now + *period),
            Review::At(times) => times.get(times.partition_point(|&time| time <= now)).copied(),
            Review::Arrival => {
                let known = backlog.next_known().into_iter().chain(self.next_arrival());
                known.filter(|&time| time > now).min()
            }
        }
    }

    /// The shop with the generated jobs that have arrived.
    pub(super) fn with_new_jobs(&self, shop: &Shop) -> Result<Shop, Invalid> {
        let mut grown = shop.clone();
        for spec in (0..self.arrived).filter_map(|place| self.generated_job(shop, place)) {
            grown.add_job(&spec)?;
        }
        Ok(grown)
    }

    fn generated_job(&self, shop: &Shop, place: usize) -> Option<JobSpec> {
        let name = self.sampler.stream.as_ref()?.name(place);
        let steps = &self.replication.tasks[self.replication.new_jobs[place].span()].raw;
        let route = steps.iter().map(|step| &self.replication.options[step.options.start]);
        let route = route.map(|option| {
            let resource = shop.resource_of(option.machine);
            StepSpec::on(&**shop.resource_name(resource), option.duration)
        });
        Some(JobSpec {
            name,
            release: steps[0].not_before,
            known: steps[0].not_before,
            due: Some(steps[0].goal),
            route: route.collect(),
            ..JobSpec::default()
        })
    }

    /// Adds the jobs that have become known or arrived since the last review.
    fn update(&self, backlog: &mut Backlog, shop: &Shop) -> Result<(), Invalid> {
        backlog.admit(self.now);
        let added = backlog.whole().jobs().len() - shop.jobs().len();
        for spec in (added..self.arrived).filter_map(|place| self.generated_job(shop, place)) {
            backlog.add_generated(&spec)?;
        }
        Ok(())
    }

    /// Asks the planner, and puts its answer into the whole shop's numbers. `mounted` is what the
    /// machines were set up for when the run began.
    fn review(
        &self,
        backlog: &mut Backlog,
        mounted: &PerMachine<Option<Family>>,
        policy: &Policy,
        planner: Planner,
    ) -> Result<Option<Reviewed>, Invalid> {
        let (mut shop, numbers) = backlog.take_stock(|op| self.progress(op))?;
        shop.set_now(self.now)?;
        shop.keep_mounted(mounted.clone());
        self.note_changeovers(&mut shop, backlog.whole(), &numbers)?;
        let lists = renumbered(policy.priorities.lists(self.floor), |op| numbers.to_subset(op));
        let at_review = ShopAtReview { shop, lists };
        let Some(plan) = planner(&at_review) else { return Ok(None) };
        Ok(Some(Reviewed {
            time: self.now,
            slots: plan.slots().map(|(op, slot)| (numbers.to_whole(op), slot)).collect(),
            lists: renumbered(Lists::of(&at_review.shop, &plan), |op| Some(numbers.to_whole(op))),
        }))
    }

    /// Running work has no end, so a planner takes its expected remainder.
    fn progress(&self, op: OpId) -> Option<Progress> {
        let status = &self.statuses[self.floor.task(op)?];
        if status.state != TaskState::Started || status.start > self.now {
            return None;
        }
        let machine = self.replication.options[status.option].machine;
        let end = Some(status.end).filter(|&end| end <= self.now);
        Some(Progress { machine, start: status.start, end })
    }

    /// Has each machine set up as this run has left it.
    fn note_changeovers(
        &self,
        subset: &mut Shop,
        whole: &Shop,
        numbers: &Renumbering,
    ) -> Result<(), Invalid> {
        for (machine, station) in self.stations.iter_enumerated() {
            let Some(last) = station.last else { continue };
            let op = self.floor.op(last);
            subset.mount(machine, whole.op(op).family.clone())?;
            // A changeover that is under way goes on, for the work that it was begun for.
            let start = self.statuses[last].start;
            if start > self.now
                && let Some(op) = numbers.to_subset(op)
            {
                subset.impose(Constraint::Down(machine, self.now, start))?;
                subset.impose(Constraint::Assign(op, Resource::Machine(machine)))?;
            }
        }
        Ok(())
    }
}

/// Leaves out the operations that get no number.
fn renumbered(Lists(lists): Lists, number: impl Fn(OpId) -> Option<OpId>) -> Lists {
    let entry = |entry: Entry| Some(Entry { op: number(entry.op)?, ..entry });
    Lists(lists.into_iter().map(|list| list.into_iter().filter_map(entry).collect()).collect())
}
