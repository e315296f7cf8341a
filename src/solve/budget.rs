//! How long a solve may take, and how that is shared out.

use std::time::{Duration, Instant};

use super::Options;
use super::parameters::PARAMETERS;
use super::search::Epoch;
use crate::stop::Stop;

// These are judgements, of which no tuning is on record.
/// Kept back from a time limit for each operation, to check the last plan and hand it over.
const HANDOVER: Duration = Duration::from_micros(2);

/// A longer limit is taken as this, which never comes either, so that shares of it cannot overflow.
const LONGEST_LIMIT: Duration = Duration::from_secs(1 << 32);

/// How the time of one kind of solve is shared out.
#[derive(Clone, Copy)]
struct Timetable {
    /// Ends a solve without limits on a machine too slow for the usual work.
    usual: Duration,
    /// The share of the time by which the search for a better value ends.
    search_ends: f64,
}

const FRESH: Timetable = Timetable { usual: Duration::from_millis(4500), search_ends: 0.86 };
/// Whoever sets a limit wants a better value, so less is kept for breaking ties.
const FRESH_WITH_LIMIT: Timetable = Timetable { search_ends: 0.97, ..FRESH };
const REPLAN: Timetable = Timetable { usual: Duration::from_secs(6), search_ends: 0.65 };
const TRADE_OFFS: Timetable = Timetable { usual: Duration::from_millis(2600), search_ends: 0.6 };

/// In conflicts, since the solve began.
pub struct ProofAllowance {
    pub in_any_case: u64,
    /// While a proof is in sight.
    pub in_sight: u64,
}

pub struct Budget<'a> {
    began: Instant,
    options: &'a Options,
    stop: &'a Stop,
    timetable: Timetable,
    threads: usize,
    /// The shop's operations.
    size: u64,
    /// The iterations of the search so far.
    spent: u64,
    /// The time that the spent iterations took.
    searched: Duration,
    last_epoch: u64,
    /// Whether a search without limits goes on after an epoch that finds nothing.
    persists: bool,
}

impl<'a> Budget<'a> {
    pub fn new(options: &'a Options, operations: usize, stop: &'a Stop) -> Self {
        let timetable = if options.is_replan() {
            REPLAN
        } else if options.time_limit.is_some() {
            FRESH_WITH_LIMIT
        } else {
            FRESH
        };
        let threads = match options.threads {
            0 => std::thread::available_parallelism().map_or(1, usize::from),
            threads => threads,
        };
        Self {
            began: Instant::now(),
            options,
            stop,
            timetable,
            threads,
            size: operations.max(1) as u64,
            spent: 0,
            searched: Duration::ZERO,
            last_epoch: 0,
            persists: false,
        }
    }

    pub fn for_trade_offs(options: &'a Options, operations: usize, stop: &'a Stop) -> Self {
        Self { timetable: TRADE_OFFS, ..Self::new(options, operations, stop) }
    }

    pub fn began(&self) -> Instant {
        self.began
    }

    /// The iterations of the latest epoch.
    pub fn last_epoch(&self) -> u64 {
        self.last_epoch
    }

    pub fn threads(&self) -> usize {
        self.threads
    }

    /// Whether the caller's stop or time limit has come.
    pub fn is_cut_short(&self) -> bool {
        self.stop.requested()
            || self.options.time_limit.is_some_and(|limit| self.began.elapsed() >= limit)
    }

    /// Whether the search for a better value must end.
    pub fn is_search_over(&self) -> bool {
        self.is_polish_over(0.0)
    }

    /// Whether the time for breaking ties has gone too.
    pub fn is_over(&self) -> bool {
        self.is_polish_over(1.0)
    }

    /// Whether this share of the time for breaking ties has gone.
    pub fn is_polish_over(&self, share: f64) -> bool {
        let search_ends = self.timetable.search_ends;
        self.is_past(search_ends + share * (1.0 - search_ends))
    }

    fn is_past(&self, share: f64) -> bool {
        self.stop.requested() || self.time_left(share) == Some(Duration::ZERO)
    }

    /// The time until this share of the whole has gone, unless only iterations count.
    pub fn time_left(&self, share: f64) -> Option<Duration> {
        let whole = match (self.options.time_limit, self.options.iterations) {
            (Some(limit), _) => limit.min(LONGEST_LIMIT),
            (None, Some(_)) => return None,
            (None, None) => self.timetable.usual,
        };
        let limit = whole.mul_f64(share);
        let handover = (HANDOVER * self.size as u32).min(limit / 4);
        Some(limit.saturating_sub(self.began.elapsed() + handover))
    }

    pub fn spend(&mut self, iterations: u64, time: Duration) {
        self.spent += iterations;
        self.searched += time;
    }

    /// Whether the clock alone limits the search.
    pub fn is_timed(&self) -> bool {
        self.options.iterations.is_none() && self.options.time_limit.is_some()
    }

    /// The most of the time that the prover works: on one thread, or on half of the only one.
    pub fn largest_proof_share(&self) -> f64 {
        if self.threads > 1 { 1.0 } else { 0.5 }
    }

    /// The share of the time that the prover works while no proof is in sight.
    pub fn least_proof_share(&self) -> f64 {
        (PARAMETERS.bound_share * self.threads as f64).min(self.largest_proof_share())
    }

    /// The prover's effort between epochs while no proof is in sight, as a share of the search's.
    fn bound_share(&self) -> f64 {
        let smallness = (PARAMETERS.small_shop as f64 / self.size as f64).min(1.0);
        PARAMETERS.bound_share.max(smallness.powi(3) / 2.0)
    }

    /// The most time that the prover can still have under a time limit.
    pub fn proof_time_left(&self) -> Duration {
        let left = self.time_left(self.timetable.search_ends).unwrap_or_default();
        left.mul_f64(self.largest_proof_share())
    }

    /// What the prover may have spent by now on a problem with so many options, unless it is timed.
    pub fn proof_allowance(&self, options: usize) -> ProofAllowance {
        let work_a_conflict = PARAMETERS.iterations_a_conflict * options.max(1) as u64;
        let searched = self.spent.saturating_mul(self.size);
        let share = (searched as f64 * self.bound_share()) as u64;
        let allowance = |least: u64, more_in_sight: u64| ProofAllowance {
            in_any_case: (least + share) / work_a_conflict,
            in_sight: (least + share).saturating_add(more_in_sight) / work_a_conflict,
        };
        match self.options.iterations {
            Some(_) => allowance(PARAMETERS.least_proof_work, searched.saturating_mul(2)),
            None => allowance(PARAMETERS.usual_least_proof_work, PARAMETERS.usual_proof_work),
        }
    }

    /// The next stretch of search, unless the budget is spent.
    pub fn next_epoch(&mut self) -> Option<Epoch> {
        if self.is_search_over() {
            return None;
        }
        let wanted = match self.last_epoch {
            0 => (self.size * PARAMETERS.first_epoch).min(PARAMETERS.short_work / self.size),
            last => last.saturating_mul(PARAMETERS.growth),
        };
        let left = self.iterations_left(wanted);
        // Works back from the end, so that the last epoch is a whole one.
        let mut iterations = left;
        while iterations / PARAMETERS.growth >= wanted.div_ceil(2) {
            iterations /= PARAMETERS.growth;
        }
        self.last_epoch = iterations;
        if left == 0 {
            return None;
        }
        Some(Epoch {
            iterations,
            walkers: self.is_timed().then_some(self.threads),
            stays_near: false,
            is_open_ended: self.is_timed() && iterations == left,
        })
    }

    /// Before its speed is known, a timed search counts on one more epoch after the one it wants.
    fn iterations_left(&self, wanted: u64) -> u64 {
        if self.is_timed() {
            return self.affordable().unwrap_or(wanted * PARAMETERS.growth).max(1);
        }
        let all = self.options.iterations.unwrap_or(PARAMETERS.usual_work / self.size);
        all.saturating_sub(self.spent)
    }

    /// The iterations that fit in the time left, at the speed so far.
    fn affordable(&self) -> Option<u64> {
        if self.spent == 0 {
            return None;
        }
        let left = self.time_left(self.timetable.search_ends)?;
        Some((self.spent as f64 * left.div_duration_f64(self.searched)) as u64)
    }

    /// For when other means have just taken the easy gains. Short epochs then find nothing, which in a
    /// large shop says little about the long ones.
    pub fn persist(&mut self) {
        self.persists = self.size >= PARAMETERS.persistent_shop;
    }

    /// Whether the search should end if its latest epoch found nothing. One with a limit never does.
    pub fn is_out_of_patience(&self) -> bool {
        let has_limit = self.options.iterations.is_some() || self.options.time_limit.is_some();
        let by_size = PARAMETERS.patience * self.size * self.size;
        let by_work = PARAMETERS.short_work / self.size;
        !has_limit && !self.persists && self.last_epoch >= by_size.min(by_work)
    }

    /// The trials of each of a re-plan's two lines of search for few changes. What is enough for a
    /// size is a judgement.
    pub fn calm_trials(&self) -> u64 {
        let enough = self.size * (100 + 10 * self.size);
        match (self.options.iterations, self.options.time_limit) {
            (Some(iterations), _) => iterations.min(enough),
            (None, Some(_)) => enough,
            (None, None) => enough.min(PARAMETERS.calm_work / self.size),
        }
    }

    /// The stretch of search that breaks ties. Its shares of the whole are judgements.
    pub fn polish_epoch(&self) -> Epoch {
        let wanted = (self.size * 100).max(self.spent / 16).min(PARAMETERS.polish_work / self.size);
        let iterations = self.options.iterations.map_or(wanted, |given| wanted.min(given / 4));
        Epoch { iterations, walkers: None, stays_near: true, is_open_ended: false }
    }
}
