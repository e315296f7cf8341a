//! The chance that each promise is kept, and contenders side by side on the same draws.

use std::ops::Range;

use typed_index_collections::ti_vec;

use super::effort::Effort;
use super::planner::planner;
use super::score::{MEASURES, Score, ScoreSums, measures};
use crate::floor::{Floor, Halt, Planner, Policy, Procedure, Review, Sampler, Simulator, Times};
use crate::plan::{Lists, Method, Plan};
use crate::shop::{Arrivals, JobId, Objective, PerJob, Shop, Time};
use crate::stop::Stop;

/// Quantiles come from the first replications: at most so many, and so many values in all,
/// which then take 32 MB.
const KEPT_REPS: usize = 100_000;
const KEPT_VALUES: usize = 4_000_000;

/// One way of running the floor.
#[derive(Clone, Debug, PartialEq)]
pub struct Contender {
    /// The name of the plan that the lists come from.
    pub plan: String,
    pub lists: Lists,
    pub procedure: Procedure,
    pub review: Review,
}

impl Contender {
    /// With no review.
    pub fn new(name: &str, shop: &Shop, plan: &Plan, procedure: Procedure) -> Self {
        let lists = Lists::of(shop, plan);
        Self { plan: name.to_owned(), lists, procedure, review: Review::Never }
    }

    /// "IP2 on figure-1". A dispatching rule follows no plan.
    pub fn label(&self) -> String {
        if self.procedure.uses_lists() {
            format!("{} on {}", self.procedure, self.plan)
        } else {
            self.procedure.to_string()
        }
    }

    pub fn is_reviewed(&self) -> bool {
        self.review != Review::Never && self.procedure.uses_lists()
    }
}

/// What the contenders meet.
#[derive(Clone, Copy)]
pub struct Circumstances<'a> {
    pub shop: &'a Shop,
    pub times: Times,
    pub seed: u64,
    /// How reviews make their plans.
    pub method: Method,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct JobRisk {
    pub job: JobId,
    /// From 0 to 1.
    pub on_time: f64,
    /// Completions that 10%, 50% and 90% of the replications meet.
    pub p10: Time,
    pub p50: Time,
    pub p90: Time,
}

/// Everything but `scores` is about the first contender.
#[derive(Clone, Debug, PartialEq)]
pub struct Risk {
    /// Fewer than were asked for if the study was stopped.
    pub reps: u64,
    /// The shop's own jobs, riskiest first.
    pub jobs: Vec<JobRisk>,
    /// One for each contender. Only a later one can have halted.
    pub scores: Vec<Result<Score, Halt>>,
    /// The replications with the greatest and the median maximum tardiness.
    pub worst: u64,
    pub median: u64,
    /// Maximum tardiness in the replications that were kept, sorted.
    pub(super) maxima: Vec<Time>,
}

/// Replays each contender `effort.reps` times on the same draws. It needs at least one of both.
pub fn risk(
    circumstances: Circumstances,
    contenders: &[Contender],
    effort: &Effort,
) -> Result<Risk, Halt> {
    let shop = circumstances.shop;
    let floor = Floor::new(shop);
    let sampler = Sampler::new(shop, &floor, circumstances.times, shop.variability().arrivals);
    let policies =
        contenders.iter().map(|it| Policy::new(&floor, it.procedure, &it.lists)).collect();
    let kept = (KEPT_VALUES / shop.jobs().len().max(1)).clamp(100, KEPT_REPS) as u64;
    let planner = planner(circumstances.method, effort.stop.clone());
    let comparison = Comparison { circumstances, planner: &planner, contenders, policies, kept };
    // Reviews take far longer than the run, so each such replication is a batch of its own.
    let is_reviewed = contenders.iter().any(Contender::is_reviewed);
    // Batches do not depend on the rivals, so neither does the rounding of anyone's figures.
    let operations = if is_reviewed { usize::MAX } else { shop.ops().len() };
    let mut total = comparison.blank();
    let reps = effort.replicate(
        operations,
        || Simulator::new(&floor, &sampler),
        |simulator, reps| {
            let batch = comparison.run(simulator, reps);
            let was_cut_short = is_reviewed && effort.stop.requested();
            (!was_cut_short).then_some(batch)
        },
        |batch| total.merge(batch),
    );
    if reps == 0 {
        return Err(Halt::Stopped);
    }
    total.finish(shop, reps)
}

/// Each job's risk under IP2 and the shop's own variability, in about a second at most.
pub fn job_risks(shop: &Shop, plan: &Plan, seed: u64, stop: Stop) -> Result<Risk, Halt> {
    let circumstances = Circumstances { shop, times: Times::Shop, seed, method: Method::default() };
    let contenders = [Contender::new("", shop, plan, Procedure::Ip2)];
    risk(circumstances, &contenders, &Effort { stop, ..Effort::new(usual_reps(shop, &contenders)) })
}

/// Thousands of replications; fewer of a large shop, or with reviews, each of which is a solve.
/// The operations that it allows for are a judgement.
pub fn usual_reps(shop: &Shop, contenders: &[Contender]) -> u64 {
    let operations = if contenders.iter().any(Contender::is_reviewed) { 10_000 } else { 5_000_000 };
    let affordable = (operations / shop.ops().len().max(1)) as u64;
    [2000, 1000, 500, 200, 100, 50].into_iter().find(|&reps| reps <= affordable).unwrap_or(20)
}

/// The measures that a narrow table has room for, the shop's objective first.
pub fn shown_measures(shop: &Shop) -> [Objective; 3] {
    let mut shown = [Objective::MaxTardiness, Objective::TotalTardiness, Objective::TardyJobs];
    let place = shown.iter().position(|&measure| measure == shop.objective).unwrap_or(2);
    shown[..=place].rotate_right(1);
    shown[0] = shop.objective;
    shown
}

/// "3 new jobs every 50", if the shop has a stream of them.
pub fn describe_arrivals(shop: &Shop) -> Option<String> {
    let Arrivals { jobs, period } = shop.variability().arrivals?;
    let plural = if jobs == 1.0 { "" } else { "s" };
    Some(format!("{jobs} new job{plural} every {}", shop.length(period)))
}

struct Comparison<'a> {
    circumstances: Circumstances<'a>,
    planner: Planner<'a>,
    contenders: &'a [Contender],
    /// One for each contender.
    policies: Vec<Policy>,
    /// Replications before this one keep their completions.
    kept: u64,
}

impl Comparison<'_> {
    fn blank(&self) -> RiskSums {
        let contenders = self.contenders.len();
        RiskSums {
            scores: vec![ScoreSums::new(contenders); contenders],
            on_time: ti_vec![0; self.circumstances.shop.jobs().len()],
            ..RiskSums::default()
        }
    }

    fn run(&self, simulator: &mut Simulator, reps: Range<u64>) -> RiskSums {
        let mut sums = self.blank();
        let mut results = vec![[0.0; MEASURES]; self.contenders.len()];
        for rep in reps {
            simulator.draw(self.circumstances.seed, rep);
            for (place, result) in results.iter_mut().enumerate() {
                let Some(values) = self.run_one(simulator, place, &mut sums.scores[place]) else {
                    continue;
                };
                *result = values;
                if place == 0 {
                    let tardiness = Time::nearest(values[Objective::MaxTardiness as usize]);
                    self.note_jobs(simulator, Maximum { tardiness, rep }, &mut sums);
                }
            }
            for (score, &own) in sums.scores.iter_mut().zip(&results) {
                score.compare(own, &results);
            }
        }
        sums
    }

    /// Runs the contender at this place, and returns its measures unless it halts.
    fn run_one(
        &self,
        simulator: &mut Simulator,
        place: usize,
        score: &mut ScoreSums,
    ) -> Option<[f64; MEASURES]> {
        let shop = self.circumstances.shop;
        let review = &self.contenders[place].review;
        let run = simulator.run_reviewed(shop, &self.policies[place], review, self.planner, |_| {
            score.reviews += 1;
            Ok(())
        });
        if let Err(halt) = run {
            score.halt.get_or_insert(halt);
            return None;
        }
        let values = measures(shop, simulator);
        score.add(values, simulator.held());
        Some(values)
    }

    fn note_jobs(&self, simulator: &Simulator, maximum: Maximum, sums: &mut RiskSums) {
        let jobs = self.circumstances.shop.jobs().iter().zip(simulator.completions());
        for (count, (job, completion)) in sums.on_time.iter_mut().zip(jobs) {
            *count += u64::from(job.tardiness(completion) == Time::ZERO);
        }
        sums.worst = sums.worst.max(maximum);
        if maximum.rep < self.kept {
            sums.completions.extend(simulator.completions());
            sums.maxima.push(maximum);
        }
    }
}

/// One replication's maximum tardiness.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Maximum {
    tardiness: Time,
    rep: u64,
}

/// What a [`Risk`] is made from, over the replications so far.
#[derive(Default)]
struct RiskSums {
    scores: Vec<ScoreSums>,
    /// For each job, how often it was on time.
    on_time: PerJob<u64>,
    /// For each kept replication, every job's completion.
    completions: Vec<Time>,
    /// One for each kept replication.
    maxima: Vec<Maximum>,
    worst: Maximum,
}

impl RiskSums {
    fn merge(&mut self, other: Self) {
        for (own, other) in self.scores.iter_mut().zip(other.scores) {
            own.merge(other);
        }
        for (own, other) in self.on_time.iter_mut().zip(other.on_time) {
            *own += other;
        }
        self.completions.extend(other.completions);
        self.maxima.extend(other.maxima);
        self.worst = self.worst.max(other.worst);
    }

    fn finish(mut self, shop: &Shop, reps: u64) -> Result<Risk, Halt> {
        if let Some(halt) = self.scores.first().and_then(|first| first.halt.clone()) {
            return Err(halt);
        }
        let mut jobs: Vec<_> = self.on_time.keys().map(|job| self.job_risk(job, reps)).collect();
        let margin = |risk: &JobRisk| shop.job(risk.job).due.unwrap_or(Time::NEVER) - risk.p90;
        jobs.sort_by(|a, b| a.on_time.total_cmp(&b.on_time).then(margin(a).cmp(&margin(b))));
        let median = quantile(&mut self.maxima, 50).rep;
        let mut maxima: Vec<_> = self.maxima.iter().map(|maximum| maximum.tardiness).collect();
        maxima.sort_unstable();
        let scores = self.scores.into_iter().map(|sums| sums.score(reps)).collect();
        Ok(Risk { reps, jobs, scores, worst: self.worst.rep, median, maxima })
    }

    fn job_risk(&self, job: JobId, reps: u64) -> JobRisk {
        let own = self.completions.iter().skip(job.index()).step_by(self.on_time.len());
        let mut own: Vec<Time> = own.copied().collect();
        let [p10, p50, p90] = [10, 50, 90].map(|percent| quantile(&mut own, percent));
        JobRisk { job, on_time: self.on_time[job] as f64 / reps as f64, p10, p50, p90 }
    }
}

/// The least value that this share of the values does not exceed.
fn quantile<T: Copy + Default + Ord>(values: &mut [T], percent: usize) -> T {
    match (values.len() * percent).div_ceil(100).checked_sub(1) {
        Some(rank) => *values.select_nth_unstable(rank).1,
        None => T::default(),
    }
}
