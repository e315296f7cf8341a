//! When the prover works, and for how long.
//!
//! It always has a small share of the effort, which raises the bound and shows how fast that rises.
//! It gets more only while that, or the shop's size, puts a proof in sight.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use rayon::ThreadPool;

use super::budget::Budget;
use super::incumbent::Incumbent;
use super::parameters::PARAMETERS;
use super::proof::{self, Aim, Prover};
use crate::plan::Schedule;
use crate::shop::Problem;

// These are judgements, of which no tuning is on record.
/// The conflicts between two looks at the forecast: at least so many, or this part of those so far.
/// A timed turn is the same part of the time so far.
const FEWEST_CONFLICTS: u64 = 100;
const PART_OF_EFFORT: u64 = 4;
/// For [`Proving::finish`]: a fraction of a second.
const LAST_CONFLICTS: u64 = 2000;
/// The first turns are this short, so that a small shop's proof is not kept waiting.
const SHORTEST_TURN: Duration = Duration::from_millis(2);

pub struct Proving<'a> {
    prover: Prover<'a>,
    /// Whether shops of its size are often proved in seconds.
    is_of_provable_size: bool,
    /// What its timed turns have taken.
    time: Duration,
}

impl<'a> Proving<'a> {
    /// `None` if the problem is too large to gain by it.
    pub fn new(problem: &'a Problem) -> Option<Self> {
        if problem.tasks.len() > PARAMETERS.proof_tasks {
            return None;
        }
        let provable_pairs = if problem.objective.is_max() {
            PARAMETERS.provable_pairs
        } else {
            PARAMETERS.provable_pairs_of_sum
        };
        let tasks: Vec<_> = problem.tasks.keys().collect();
        let is_of_provable_size = proof::pairs(problem, &tasks) <= provable_pairs;
        Some(Self { prover: Prover::new(problem), is_of_provable_size, time: Duration::ZERO })
    }

    /// Tells each of the other's plan and bound, and says whether there is more to prove.
    pub fn exchange(&mut self, incumbent: &mut Incumbent) -> bool {
        if let Some(leader) = incumbent.leader() {
            self.prover.beat(&leader.schedule);
        }
        self.prover.raise(incumbent.bound());
        incumbent.learn(self.prover.result(), incumbent.value());
        !self.prover.is_over() && !incumbent.is_final()
    }

    /// Once no plan at the data's resolution is better, the search is over. Where a finer one could
    /// be, this gives the bound a last stretch in which to rule those out.
    pub fn finish(&mut self, incumbent: &mut Incumbent, stop: &dyn Fn() -> bool) {
        self.exchange(incumbent);
        let has_gap = incumbent.value() > Some(incumbent.bound());
        if incumbent.is_final() && has_gap && !self.prover.is_over() {
            self.prover.advance(Aim::Optimum, LAST_CONFLICTS, stop);
            self.exchange(incumbent);
        }
    }

    /// The best plan, if the prover found it.
    pub fn schedule(&self) -> Option<Schedule> {
        self.prover.result().schedule
    }

    fn is_in_sight(&self, affordable_conflicts: f64) -> bool {
        self.prover.forecast() <= affordable_conflicts * PARAMETERS.optimism
    }

    /// Whether a proof is in sight, at the speed so far, if it has so much more time. The forecast is
    /// too gloomy where the effort leaps at one value and then grows slowly, so size has a say too.
    fn is_in_sight_within(&self, time: Duration) -> bool {
        let speed = (self.prover.effort() + 1) as f64 / self.time.as_secs_f64();
        self.is_of_provable_size || self.is_in_sight(speed * time.as_secs_f64())
    }

    /// The aim while a proof is in sight. Some climbing goes on, to check the forecast.
    fn aim_in_sight(&self) -> Aim {
        let fair = self.prover.effort() as f64 * PARAMETERS.climbing_share;
        if self.prover.climbing_effort() as f64 <= fair { Aim::Bound } else { Aim::Optimum }
    }

    /// A turn that is counted in conflicts, and so does the same on any machine.
    pub fn take_counted_turn(&mut self, incumbent: &mut Incumbent, budget: &Budget) {
        let allowance = budget.proof_allowance(incumbent.problem().options.len());
        let stop = || budget.is_search_over();
        while self.exchange(incumbent) && !stop() {
            let effort = self.prover.effort();
            let affordable = allowance.in_sight.saturating_sub(effort);
            let is_in_sight = self.is_in_sight(affordable as f64);
            let aim = if is_in_sight { self.aim_in_sight() } else { Aim::Bound };
            let left =
                if is_in_sight { affordable } else { allowance.in_any_case.saturating_sub(effort) };
            if left == 0 {
                return;
            }
            let stretch = FEWEST_CONFLICTS.max(effort / PART_OF_EFFORT);
            self.prover.advance(aim, stretch.min(left), &stop);
        }
    }

    /// A turn on the clock, out of the time that it could still have. Turns start short, and grow.
    pub fn take_timed_turn(&mut self, affordable: Duration, stop: &dyn Fn() -> bool) {
        let aim =
            if self.is_in_sight_within(affordable) { self.aim_in_sight() } else { Aim::Bound };
        let length = (self.time / PART_OF_EFFORT as u32).clamp(SHORTEST_TURN, PARAMETERS.turn);
        let began = Instant::now();
        self.prover.advance(aim, u64::MAX, &|| stop() || began.elapsed() >= length);
        self.time += began.elapsed();
    }

    /// Whether it has had less than its share of the time.
    fn is_owed_time(&self, budget: &Budget) -> bool {
        let share = if self.is_in_sight_within(budget.proof_time_left()) {
            budget.largest_proof_share()
        } else {
            budget.least_proof_share()
        };
        self.time <= budget.began().elapsed().mul_f64(share)
    }

    /// Runs a search, which calls the function that it is given between its slices. That starts a
    /// turn when one is owed, on one of the search's threads; the others take over its walkers.
    pub fn beside<T>(
        &mut self,
        budget: &Budget,
        threads: Option<&ThreadPool>,
        search: impl FnOnce(&dyn Fn(&mut Incumbent)) -> T,
    ) -> T {
        let proving = Mutex::new(self);
        let is_owed_a_turn = |incumbent: &mut Incumbent| {
            let mut proving = lock(&proving);
            proving.exchange(incumbent) && proving.is_owed_time(budget)
        };
        let Some(threads) = threads else {
            return search(&|incumbent| {
                if is_owed_a_turn(incumbent) {
                    let mut proving = lock(&proving);
                    proving.take_timed_turn(budget.proof_time_left(), &|| budget.is_search_over());
                    proving.exchange(incumbent);
                }
            });
        };
        let has_turn = AtomicBool::new(false);
        let is_search_done = AtomicBool::new(false);
        threads.in_place_scope(|scope| {
            let outcome = search(&|incumbent| {
                if !has_turn.load(Ordering::Acquire) && is_owed_a_turn(incumbent) {
                    has_turn.store(true, Ordering::Release);
                    scope.spawn(|_| {
                        let stop = || is_search_done.load(Ordering::Relaxed);
                        lock(&proving).take_timed_turn(budget.proof_time_left(), &stop);
                        has_turn.store(false, Ordering::Release);
                    });
                }
            });
            is_search_done.store(true, Ordering::Relaxed);
            outcome
        })
    }
}

/// A panic on another thread is passed on by its scope.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
