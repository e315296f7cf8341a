//! Periodic review: the run stops, a planner gets the shop as it stands, and the lists change.

use std::borrow::Cow;

use super::choice::Policy;
use super::simulator::{Simulator, TaskState, TaskStatus};
use crate::plan::{Cycle, Entry, Lists, Plan};
use crate::shop::{Constraint, Invalid, JobSpec, Progress, Resource, Shop, StepSpec, Time};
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
    /// With progress up to now, and the generated jobs that have arrived.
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
    pub plan: Plan,
    pub lists: Lists,
}

impl Reviewed {
    /// About how much memory it takes in a replay, which has its lists in two forms.
    pub(super) fn bytes(&self) -> usize {
        let lists = self.lists.0.iter().map(|list| list.capacity() * size_of::<Entry>());
        self.plan.bytes() + 2 * lists.sum::<usize>()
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
        for _ in 0..=MOST_REVIEWS {
            let uses_lists = policy.procedure.uses_lists();
            let next = if uses_lists { self.next_review(shop, review) } else { None };
            self.advance(&policy, next.unwrap_or(Time::NEVER));
            if next.is_some() && !self.is_done() {
                let lists = policy.priorities.lists(self.floor);
                let at_review = ShopAtReview { shop: self.shop_now(shop)?, lists };
                if let Some(plan) = planner(&at_review) {
                    let lists = Lists::of(&at_review.shop, &plan);
                    policy = Cow::Owned(Policy::new(self.floor, policy.procedure, &lists));
                    self.relist(&policy);
                    report(Reviewed { time: self.now, plan, lists })?;
                }
            }
            if next.is_none() || self.is_done() || self.is_stuck() {
                self.check_deadlock(&policy).map_err(|cycle| self.halt(shop, &cycle))?;
                return Ok(policy);
            }
        }
        Err(Halt::TooManyReviews)
    }

    pub(super) fn halt(&self, shop: &Shop, cycle: &Cycle) -> Halt {
        match self.with_new_jobs(shop) {
            Ok(shop) => Halt::Deadlock(cycle.describe(&shop)),
            Err(why) => why.into(),
        }
    }

    fn next_review(&mut self, shop: &Shop, review: &Review) -> Option<Time> {
        let now = self.now;
        match review {
            Review::Never => None,
            Review::Every(period) => Some(now + *period),
            Review::At(times) => times.get(times.partition_point(|&time| time <= now)).copied(),
            Review::Arrival => {
                let known = self.floor.jobs().map(|job| shop.job(job).known);
                known.chain(self.next_arrival()).filter(|&time| time > now).min()
            }
        }
    }

    /// The shop with the generated jobs that have arrived.
    pub(super) fn with_new_jobs(&self, shop: &Shop) -> Result<Shop, Invalid> {
        let mut grown = shop.clone();
        let Some(stream) = &self.sampler.stream else { return Ok(grown) };
        for (place, tasks) in self.replication.new_jobs[..self.arrived].iter().enumerate() {
            let steps = &self.replication.tasks[tasks.span()].raw;
            let route = steps.iter().map(|step| &self.replication.options[step.options.start]);
            let route = route.map(|option| {
                let resource = shop.resource_of(option.machine);
                StepSpec::on(&**shop.resource_name(resource), option.duration)
            });
            grown.add_job(&JobSpec {
                name: stream.name(place),
                release: steps[0].not_before,
                known: steps[0].not_before,
                due: Some(steps[0].goal),
                route: route.collect(),
                ..JobSpec::default()
            })?;
        }
        Ok(grown)
    }

    /// The shop as it stands. Running work has no end, so a planner takes its expected remainder.
    fn shop_now(&self, shop: &Shop) -> Result<Shop, Invalid> {
        let has_started =
            |status: &TaskStatus| status.state == TaskState::Started && status.start <= self.now;
        let started = self.statuses.iter_enumerated().filter(|(_, status)| has_started(status));
        let records = started.map(|(task, status)| {
            let end = (status.end <= self.now).then_some(status.end);
            let machine = self.replication.options[status.option].machine;
            (self.floor.op(task), Progress { machine, start: status.start, end })
        });
        let mut state = self.with_new_jobs(shop)?;
        state.set_progress(records.collect()).map_err(|(_, why)| why)?;
        state.set_now(self.now)?;
        for (machine, station) in self.stations.iter_enumerated() {
            let Some(last) = station.last else { continue };
            let op = self.floor.op(last);
            state.mount(machine, state.op(op).family.clone())?;
            // A changeover that is under way goes on, for the work that it was begun for.
            let start = self.statuses[last].start;
            if start > self.now {
                state.impose(Constraint::Down(machine, self.now, start))?;
                state.impose(Constraint::Assign(op, Resource::Machine(machine)))?;
            }
        }
        Ok(state)
    }
}
