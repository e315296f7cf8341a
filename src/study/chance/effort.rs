//! Running many replications on many threads, with the same result as on one.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use rayon::prelude::*;

use crate::shop::Invalid;
use crate::stop::Stop;

/// A batch holds about this many simulated operations: a few milliseconds between looks at the
/// stop flag. This and the size of a wave are judgements.
const BATCH_OPERATIONS: usize = 10_000;
/// Batches are merged this many at a time, which bounds the memory.
const WAVE: u64 = 128;

/// How much a study may do, and how it is followed and stopped.
#[derive(Clone, Debug, Default)]
pub struct Effort {
    pub reps: u64,
    /// 0 is one for each core.
    pub threads: usize,
    /// A stopped study reports on the replications that it finished.
    pub stop: Stop,
    pub meter: Meter,
}

/// How far a study has come. Clones share the count.
#[derive(Clone, Debug, Default)]
pub struct Meter {
    done: Arc<AtomicU64>,
    total: Arc<AtomicU64>,
}

impl Meter {
    /// The steps done, of the stage in hand.
    pub fn done(&self) -> u64 {
        self.done.load(Ordering::Relaxed)
    }

    /// The steps that it has in all.
    pub fn total(&self) -> u64 {
        self.total.load(Ordering::Relaxed)
    }

    pub(super) fn begin(&self, steps: u64) {
        self.done.store(0, Ordering::Relaxed);
        self.total.store(steps, Ordering::Relaxed);
    }

    pub(super) fn advance(&self, steps: u64) {
        self.done.fetch_add(steps, Ordering::Relaxed);
    }
}

impl Effort {
    pub fn new(reps: u64) -> Self {
        Self { reps, ..Self::default() }
    }

    pub fn parse_reps(text: &str) -> Result<u64, Invalid> {
        const MOST: u64 = 1_000_000_000;
        let reps = text.parse().ok().filter(|reps| (1..=MOST).contains(reps));
        reps.ok_or_else(|| Invalid::new(format!("give a whole number from 1 to {MOST}")))
    }

    /// Runs the replications in batches, hands their results to `merge` in order, and returns how
    /// many were run. Batches do not depend on the threads, so neither does any rounding.
    ///
    /// `operations` is the size of one replication, and `tools` makes what a thread reuses. `run`
    /// returns `None` for a batch that a stop has cut short.
    pub(super) fn replicate<Tools, Batch: Send>(
        &self,
        operations: usize,
        tools: impl Fn() -> Tools + Sync,
        run: impl Fn(&mut Tools, Range<u64>) -> Option<Batch> + Sync,
        mut merge: impl FnMut(Batch),
    ) -> u64 {
        let size = (BATCH_OPERATIONS / operations.max(1)).max(1) as u64;
        let batches = self.reps.div_ceil(size);
        let reps_of = |batch: u64| batch * size..self.reps.min((batch + 1) * size);
        // The first batch runs even after a stop, so that there is something to report.
        let run_batch = |tools: &mut Tools, batch: u64| {
            if batch > 0 && self.stop.requested() {
                return None;
            }
            let reps = reps_of(batch);
            let result = run(tools, reps.clone())?;
            self.meter.advance(reps.end - reps.start);
            Some(result)
        };
        let workers = self.workers();
        let mut done = 0;
        self.meter.begin(self.reps);
        for first in (0..batches).step_by(WAVE as usize) {
            let count = (batches - first).min(WAVE) as usize;
            let wave = workers.map(count, &tools, |tools, n| run_batch(tools, first + n as u64));
            // Whatever a stop leaves is an unbroken run of replications from the first.
            for (batch, result) in (first..).zip(wave) {
                let Some(result) = result else { return done };
                merge(result);
                done = reps_of(batch).end;
            }
        }
        done
    }

    pub(super) fn workers(&self) -> Workers {
        if self.threads == 1 {
            return Workers(None);
        }
        Workers(rayon::ThreadPoolBuilder::new().num_threads(self.threads).build().ok())
    }
}

/// Threads to work on. Without any, the caller's own does the work.
pub(super) struct Workers(Option<rayon::ThreadPool>);

impl Workers {
    /// Works on each place below `count`, lowest first, and returns the results in order.
    pub fn map<Tools, R: Send>(
        &self,
        count: usize,
        tools: impl Fn() -> Tools + Sync,
        work: impl Fn(&mut Tools, usize) -> R + Sync,
    ) -> Vec<R> {
        let Some(pool) = &self.0 else {
            let mut tools = tools();
            return (0..count).map(|place| work(&mut tools, place)).collect();
        };
        let placed = |tools: &mut Tools, place| (place, work(tools, place));
        let mut results: Vec<_> =
            pool.install(|| (0..count).par_bridge().map_init(&tools, placed).collect());
        results.sort_unstable_by_key(|&(place, _)| place);
        results.into_iter().map(|(_, result)| result).collect()
    }
}
