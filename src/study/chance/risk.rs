//! The chance that each promise is kept, and contenders side by side on the same draws.

use std::ops::Range;

use typed_index_collections::ti_vec;

use super::effort::Effort;
use super::planner::planner;
use super::score::{Account, MEASURES, Score};
use crate::floor::{Floor, Halt, Planner, Policy, Procedure, Review, Sampler, Simulator, Times};
use crate::plan::Method;
use crate::plan::{Lists, Plan};
use crate::shop::{Arrivals, JobId, Objective, PerJob, Shop, Time};
use crate::stop::Stop;

/// Quantiles come from the first replications: at most so many, and so many values in all.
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
        match self.procedure.uses_lists() {
            true => format!("{} on {}", self.procedure, self.plan),
            false => self.procedure.to_string(),
        }
    }

    pub fn is_reviewed(&self) -> bool {
        self.review != Review::Never && self.procedure.uses_lists()
    }
}

/// What the contenders meet.
#[derive(Clone, Copy)]
pub struct Trial<'a> {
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

/// All but the scores is about the first contender.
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
pub fn risk(trial: Trial, contenders: &[Contender], effort: &Effort) -> Result<Risk, Halt> {
    let shop = trial.shop;
    let floor = Floor::new(trial.shop);
    let sampler = Sampler::new(shop, &floor, trial.times, shop.variability().arrivals);
    let entries = contenders.iter().map(|c| (c, Policy::new(&floor, c.procedure, &c.lists)));
    let kept = (KEPT_VALUES / shop.jobs().len().max(1)).clamp(100, KEPT_REPS) as u64;
    let planner = planner(trial.method, effort.stop.clone());
    let race = Race { trial, planner: &planner, entries: entries.collect(), kept };
    // Reviews take far longer than the run, so each such replication is a batch of its own.
    let is_reviewed = contenders.iter().any(Contender::is_reviewed);
    // Batches do not depend on the rivals, so neither does the rounding of anyone's figures.
    let operations = if is_reviewed { usize::MAX } else { shop.ops().len() };
    let mut total = race.blank();
    let reps = effort.replicate(
        operations,
        || Simulator::new(&floor, &sampler),
        |simulator, reps| {
            let batch = race.run(simulator, reps);
            let was_cut_short = is_reviewed && effort.stop.requested();
            (!was_cut_short).then_some(batch)
        },
        |batch| total.merge(batch),
    );
    if reps == 0 { Err(Halt::Stopped) } else { total.finish(shop, reps) }
}

/// Each job's risk under IP2 and the shop's own variability, in about a second at most.
pub fn job_risks(shop: &Shop, plan: &Plan, seed: u64, stop: Stop) -> Result<Risk, Halt> {
    let trial = Trial { shop, times: Times::Shop, seed, method: Method::default() };
    let contenders = [Contender::new("", shop, plan, Procedure::Ip2)];
    risk(trial, &contenders, &Effort { stop, ..Effort::new(usual_reps(shop, &contenders)) })
}

/// Thousands of replications; fewer of a large shop, or with reviews, each of which is a solve.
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

/// The five measures of the run that has just ended, in the order of [`Objective::ALL`].
pub(super) fn measures(shop: &Shop, simulator: &Simulator) -> [f64; MEASURES] {
    let mut most = Time::ZERO;
    let mut total = 0.0;
    let mut end = Time::ZERO;
    let mut weighted = 0.0;
    let mut late = 0.0;
    let mut count = |completion: Time, tardiness: Time, weight: f64| {
        end = end.max(completion);
        if tardiness > Time::ZERO {
            most = most.max(tardiness);
            total += tardiness.to_f64();
            weighted += tardiness.to_f64() * weight;
            late += 1.0;
        }
    };
    for (job, completion) in shop.jobs().iter().zip(simulator.completions()) {
        count(completion, job.tardiness(completion), job.weight.to_f64());
    }
    simulator.new_completions().for_each(|job| count(job.done, job.done - job.due, 1.0));
    [most.to_f64(), total, weighted, late, end.to_f64()]
}

struct Race<'a> {
    trial: Trial<'a>,
    planner: Planner<'a>,
    entries: Vec<(&'a Contender, Policy)>,
    /// Replications before this one keep their completions.
    kept: u64,
}

impl Race<'_> {
    fn blank(&self) -> Tally {
        Tally {
            accounts: vec![Account::new(self.entries.len()); self.entries.len()],
            on_time: ti_vec![0; self.trial.shop.jobs().len()],
            ..Tally::default()
        }
    }

    fn run(&self, simulator: &mut Simulator, reps: Range<u64>) -> Tally {
        let Trial { shop, seed, .. } = self.trial;
        let mut tally = self.blank();
        let mut results = vec![[0.0; MEASURES]; self.entries.len()];
        for rep in reps {
            simulator.draw(seed, rep);
            for (place, (contender, policy)) in self.entries.iter().enumerate() {
                let account = &mut tally.accounts[place];
                let review = &contender.review;
                let run = simulator.run_reviewed(shop, policy, review, self.planner, |_| {
                    account.reviews += 1;
                    Ok(())
                });
                if let Err(halt) = run {
                    account.halt.get_or_insert(halt);
                    continue;
                }
                let values = measures(shop, simulator);
                results[place] = values;
                account.add(values, simulator.held());
                if place == 0 {
                    let most = Time::nearest(values[Objective::MaxTardiness as usize]);
                    tally.note_jobs(shop, simulator, (most, rep), rep < self.kept);
                }
            }
            for (account, &own) in tally.accounts.iter_mut().zip(&results) {
                account.compare(own, &results);
            }
        }
        tally
    }
}

#[derive(Default)]
struct Tally {
    accounts: Vec<Account>,
    /// For each job, how often it was on time.
    on_time: PerJob<u64>,
    /// For each kept replication, every job's completion.
    completions: Vec<Time>,
    /// For each kept replication, its maximum tardiness and its number.
    maxima: Vec<(Time, u64)>,
    worst: (Time, u64),
}

impl Tally {
    fn note_jobs(&mut self, shop: &Shop, simulator: &Simulator, most: (Time, u64), is_kept: bool) {
        let jobs = shop.jobs().iter().zip(simulator.completions());
        for (count, (job, completion)) in self.on_time.iter_mut().zip(jobs) {
            *count += u64::from(job.tardiness(completion) == Time::ZERO);
        }
        self.worst = self.worst.max(most);
        if is_kept {
            self.completions.extend(simulator.completions());
            self.maxima.push(most);
        }
    }

    fn merge(&mut self, other: Self) {
        self.accounts.iter_mut().zip(other.accounts).for_each(|(own, other)| own.merge(other));
        self.on_time.iter_mut().zip(other.on_time).for_each(|(own, other)| *own += other);
        self.completions.extend(other.completions);
        self.maxima.extend(other.maxima);
        self.worst = self.worst.max(other.worst);
    }

    fn finish(mut self, shop: &Shop, reps: u64) -> Result<Risk, Halt> {
        if let Some(halt) = self.accounts.first().and_then(|first| first.halt.clone()) {
            return Err(halt);
        }
        let job_risk = |(job, &on_time): (JobId, &u64)| {
            let own = self.completions.iter().skip(job.index()).step_by(shop.jobs().len());
            let mut own: Vec<Time> = own.copied().collect();
            let [p10, p50, p90] = [10, 50, 90].map(|percent| quantile(&mut own, percent));
            JobRisk { job, on_time: on_time as f64 / reps as f64, p10, p50, p90 }
        };
        let mut jobs: Vec<JobRisk> = self.on_time.iter_enumerated().map(job_risk).collect();
        let margin = |risk: &JobRisk| shop.job(risk.job).due.unwrap_or(Time::NEVER) - risk.p90;
        jobs.sort_by(|a, b| a.on_time.total_cmp(&b.on_time).then(margin(a).cmp(&margin(b))));
        let (_, median) = quantile(&mut self.maxima, 50);
        let mut maxima: Vec<Time> = self.maxima.iter().map(|&(most, _)| most).collect();
        maxima.sort_unstable();
        let scores = self.accounts.into_iter().map(|account| account.score(reps)).collect();
        Ok(Risk { reps, jobs, scores, worst: self.worst.1, median, maxima })
    }
}

/// The least value that this share of the values does not exceed.
fn quantile<T: Copy + Default + Ord>(values: &mut [T], percent: usize) -> T {
    match (values.len() * percent).div_ceil(100).checked_sub(1) {
        Some(rank) => *values.select_nth_unstable(rank).1,
        None => T::default(),
    }
}
