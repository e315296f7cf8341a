//! Which of two schedules a person would rather have.

use std::cmp::Reverse;

use super::Options;
use super::baseline::{Baseline, Disruption};
use super::margin::Margins;
use super::repair::EarlierSlots;
use crate::plan::{Reference, Schedule};
use crate::shop::{Problem, Shop, TaskId, Time, Value};

/// Lower is better.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Rank {
    pub value: Value,
    /// Jobs that were on time and no longer are.
    pub broken: usize,
    /// The changes, where they count for more than the lesser measures.
    calm: Disruption,
    /// The total against due dates, of the jobs with work left.
    pub tardiness: Value,
    /// The least first. Empty unless nobody is late.
    margins: Reverse<Vec<Time>>,
    pub changeover: Time,
    pub disruption: Disruption,
    /// Tasks that run at another time or place than in the start plan.
    moved: usize,
}

/// What a solve ranks schedules against. It does not change once it is made.
pub struct Ranker<'a> {
    pub shop: &'a Shop,
    pub problem: &'a Problem,
    /// The lists to keep, in a re-plan.
    pub baseline: Option<Baseline>,
    /// Each task's slot in the plan that a re-plan starts from.
    pub earlier: Option<EarlierSlots>,
    /// `None` in a calm re-plan, which does not change lists for a lesser measure.
    pub margins: Option<Margins<'a>>,
}

impl<'a> Ranker<'a> {
    pub fn new(shop: &'a Shop, problem: &'a Problem, options: &Options) -> Self {
        let baseline = match (&options.reference, &options.start) {
            (Some(reference), _) => Some(Baseline::new(shop, problem, reference)),
            (None, Some(start)) => Some(Baseline::new(shop, problem, &Reference::of(shop, start))),
            (None, None) => None,
        };
        let earlier = match &options.start {
            Some(start) => Some(problem.tasks.iter().map(|task| start.slot(task.op)).collect()),
            None => baseline.as_ref().map(Baseline::slots),
        };
        let is_calm = baseline.is_some() && !options.tidy;
        let margins = if is_calm { None } else { Some(Margins::new(shop, problem)) };
        Self { shop, problem, baseline, earlier, margins }
    }

    pub fn is_calm(&self) -> bool {
        self.margins.is_none()
    }

    pub fn rank(&self, schedule: &Schedule) -> Rank {
        let problem = self.problem;
        let tardiness = problem.jobs.iter().fold(Value::ZERO, |total, job| {
            total + self.shop.job(job.id).tardiness(schedule.completion(job)).into()
        });
        let baseline = self.baseline.as_ref();
        let disruption = baseline.map(|baseline| baseline.disruption(schedule)).unwrap_or_default();
        let margins = match &self.margins {
            Some(margins) if tardiness == Value::ZERO => margins.of(schedule),
            _ => Vec::new(),
        };
        Rank {
            value: schedule.value(problem),
            broken: baseline.map_or(0, |it| it.broken(problem, |task| schedule[task].end)),
            calm: if self.is_calm() { disruption } else { Disruption::default() },
            tardiness,
            margins: Reverse(margins),
            changeover: schedule.changeover_time(problem),
            disruption,
            moved: self.moved(schedule),
        }
    }

    fn moved(&self, schedule: &Schedule) -> usize {
        let Some(earlier) = &self.earlier else { return 0 };
        let has_moved = |&task: &TaskId| {
            let now = schedule[task];
            earlier[task].is_some_and(|was| was.machine != now.machine || was.start != now.start)
        };
        schedule.keys().filter(has_moved).count()
    }
}
