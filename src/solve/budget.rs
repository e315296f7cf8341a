//! How long a solve may take, and how that is shared out.

use std::time::{Duration, Instant};

use super::Options;
use super::parameters::PARAMETERS;
use super::search::Epoch;
use crate::stop::Stop;

/// Kept back from a time limit for each operation, to check the last plan and hand it over.
const HANDOVER: Duration = Duration::from_micros(2);

/// How the time of one kind of solve is shared out.
#[derive(Clone, Copy)]
struct Timetable {
    /// Ends a solve without limits on a machine too slow for the usual work.
    usual: Duration,
    /// The share of the time by which the search for a better value ends.
    search_ends: f64,
}

const FRESH: Timetable = Timetable { usual: Duration::from_millis(4500), search_ends: 0.86 };
/// A limit is asked for to get a better value.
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
    pub began: Instant,
    options: &'a Options,
    pub stop: &'a Stop,
    timetable: Timetable,
    threads: usize,
    size: u64,
    spent: u64,
    /// The time that the spent iterations took.
    searched: Duration,
    /// The iterations of the latest epoch.
    pub last_epoch: u64,
    /// Whether a search without limits goes on after an epoch that finds nothing.
    persists: bool,
}

impl<'a> Budget<'a> {
    pub fn new(options: &'a Options, operations: usize, stop: &'a Stop) -> Self {
        let timetable = match options.time_limit {
            _ if options.is_replan() => REPLAN,
            Some(_) => FRESH_WITH_LIMIT,
            None => FRESH,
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
        let usual = self.options.iterations.is_none().then_some(self.timetable.usual);
        let limit = self.options.time_limit.or(usual)?.mul_f64(share);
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
        let (least, most) = match self.options.iterations {
            Some(_) => (PARAMETERS.least_proof_work, searched.saturating_mul(2)),
            None => (PARAMETERS.usual_least_proof_work, PARAMETERS.usual_proof_work),
        };
        let share = (searched as f64 * self.bound_share()) as u64;
        ProofAllowance {
            in_any_case: (least + share) / work_a_conflict,
            in_sight: (least + share).saturating_add(most) / work_a_conflict,
        }
    }

    pub fn first_epoch(&mut self) -> Option<Epoch> {
        self.next_epoch(true)
    }

    /// The next stretch of search, given whether the last one found a better value.
    pub fn next_epoch(&mut self, has_improved: bool) -> Option<Epoch> {
        if self.is_search_over() {
            return None;
        }
        let is_timed = self.is_timed();
        let wanted = match self.last_epoch {
            0 => (self.size * PARAMETERS.first_epoch).min(PARAMETERS.usual_work / 50 / self.size),
            last => last.saturating_mul(PARAMETERS.growth),
        };
        let left = match self.options.iterations {
            Some(iterations) => iterations.saturating_sub(self.spent),
            None if is_timed => self.affordable().unwrap_or(wanted * PARAMETERS.growth).max(1),
            None if !has_improved && !self.persists && self.last_epoch >= self.patience() => 0,
            None => (PARAMETERS.usual_work / self.size).saturating_sub(self.spent),
        };
        // Works back from the end, so that the last epoch is a whole one.
        let mut iterations = left;
        while iterations / PARAMETERS.growth >= wanted.div_ceil(2) {
            iterations /= PARAMETERS.growth;
        }
        self.last_epoch = iterations;
        let walkers = is_timed.then(|| self.threads());
        let is_open_ended = is_timed && iterations == left;
        (left > 0).then_some(Epoch { iterations, walkers, stays_near: false, is_open_ended })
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

    /// An epoch this long that finds nothing ends a search without limits.
    fn patience(&self) -> u64 {
        (10 * self.size * self.size).min(PARAMETERS.usual_work / 100 / self.size * 2)
    }

    /// The trials of each of a re-plan's two lines of search for few changes.
    pub fn calm_trials(&self) -> u64 {
        let enough = self.size * (100 + 10 * self.size);
        match (self.options.iterations, self.options.time_limit) {
            (Some(iterations), _) => iterations.min(enough),
            (None, Some(_)) => enough,
            (None, None) => enough.min(PARAMETERS.calm_work / self.size),
        }
    }

    /// The stretch of search that breaks ties.
    pub fn polish_epoch(&self) -> Epoch {
        let wanted = (self.size * 100).max(self.spent / 16).min(PARAMETERS.polish_work / self.size);
        let iterations = self.options.iterations.map_or(wanted, |given| wanted.min(given / 4));
        Epoch { iterations, walkers: None, stays_near: true, is_open_ended: false }
    }
}
