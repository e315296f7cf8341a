//! HSP, step by step, in the order of `docs/method.md`. Every run, watched or not, is a series of
//! calls to [`Hsp::step`].
//!
//! ```text
//! for each iteration: aim at a target, which fixes the firm windows
//!     for each pass, for each machine with an operation outside its soft window:
//!         for each mode, until one has a sequence: place the best candidate, or backtrack
//!         time the sequence, and force the neighbours that it disturbs
//!     shift left; the iteration ends once that meets the target, or HSP gives up
//! ```

use super::{Hsp, Phase};
use crate::shop::{MachineId, Time};
use crate::solve::hsp::tightening::worst;
use crate::solve::hsp::visit::{FailedMode, Placement, TimedTask};
use crate::solve::hsp::{Assigned, Defeat, Failure, Force, Level, Step, Visit};

impl Hsp {
    pub fn step(&mut self, problem: &Assigned) -> Step {
        match &mut self.phase {
            Phase::Aim => self.aim(problem),
            Phase::NextMachine => self.next_machine(problem),
            Phase::NextMode => self.next_mode(problem),
            Phase::Place => self.next_place(problem),
            Phase::Force(forces) => match forces.pop() {
                Some(force) => self.force(force),
                None => self.next_machine(problem),
            },
            Phase::Succeed => self.succeed(problem),
            Phase::GiveUp(defeat) => {
                let defeat = defeat.clone();
                self.give_up(problem, defeat)
            }
            Phase::Finished(ending) => Step::Finished(*ending),
        }
    }
}

/// One machine.
impl Hsp {
    /// A machine whose operations all lie in their soft windows is left alone.
    fn next_machine(&mut self, problem: &Assigned) -> Step {
        self.visit = None;
        self.phase = Phase::NextMachine;
        self.pass = self.violations.len() + 1;
        let chosen = self.chosen.take();
        self.unvisited.retain(|&machine| Some(machine) != chosen);
        let Some(machine) = chosen.or_else(|| self.unvisited.pop_front()) else {
            return self.end_pass(problem);
        };
        let misplaced = self.trial.misplaced(problem, machine).next();
        if misplaced.is_none() && chosen.is_none() {
            return Step::Skipped { machine };
        }
        self.open(problem, machine);
        Step::Opened { machine, misplaced }
    }

    pub(super) fn open(&mut self, problem: &Assigned, machine: MachineId) {
        let mut visit = Visit::new(problem, &self.trial, machine, self.settings.priority);
        self.phase = Phase::NextMode;
        if problem.is_unlimited[machine] {
            visit.place_all();
            self.phase = Phase::Place;
        }
        self.visit = Some(visit);
    }

    /// A mode fails at once if the operations could not fit its windows even with interruptions.
    fn next_mode(&mut self, problem: &Assigned) -> Step {
        let Some(visit) = &mut self.visit else { return self.next_machine(problem) };
        self.phase = Phase::Place;
        match visit.enter_next_mode(problem) {
            Ok(()) => Step::Entered { mode: visit.mode },
            Err(overload) => self.fail_mode(problem, Failure::Overload(overload)),
        }
    }

    /// The lowest class wins; then the least priority; then the job that stands first.
    fn next_place(&mut self, problem: &Assigned) -> Step {
        let Some(visit) = &mut self.visit else { return self.next_machine(problem) };
        if visit.is_complete() {
            return self.time(problem);
        }
        let rank = |candidate: &Placement| visit.rank(candidate);
        let best_in = |class| visit.candidates(problem, class).min_by_key(rank);
        let Some(winner) = visit.classes().find_map(best_in) else {
            return self.backtrack(problem);
        };
        visit.place(winner);
        let start = visit.clock_start(problem, winner);
        Step::Placed { task: visit.task(winner), class: winner.class, start, by_hand: false }
    }

    /// With no candidate, the last placement is taken back.
    fn backtrack(&mut self, problem: &Assigned) -> Step {
        let Some(visit) = &mut self.visit else { return self.next_machine(problem) };
        if visit.placed() > 0 && visit.backtracks >= self.settings.backtracks {
            return self.fail_mode(problem, Failure::OutOfBacktracks);
        }
        match visit.backtrack() {
            Some(task) => Step::Backtracked { task },
            None => self.fail_mode(problem, Failure::NoSequence),
        }
    }

    /// The next mode follows. After the last, only an overload of the firm windows is a proof.
    fn fail_mode(&mut self, problem: &Assigned, why: Failure) -> Step {
        let Some(visit) = &mut self.visit else { return self.next_machine(problem) };
        let mode = visit.mode;
        visit.failures.push(FailedMode { why: why.clone(), backtracks: visit.backtracks });
        self.phase = if mode < self.settings.cap {
            Phase::NextMode
        } else if mode == Level::Override
            && let Failure::Overload(overload) = &why
        {
            Phase::GiveUp(Defeat::Overloaded(visit.machine, overload.clone()))
        } else {
            Phase::GiveUp(Defeat::Stuck(visit.machine, mode))
        };
        Step::Failed { mode, why }
    }

    /// The sequence gets its times, and each start outside its soft window makes a force.
    fn time(&mut self, problem: &Assigned) -> Step {
        let Some(visit) = &self.visit else { return self.next_machine(problem) };
        let machine = visit.machine;
        let timed = visit.timed(problem);
        let mut moved = 0;
        for (place, &TimedTask { task, start, .. }) in timed.iter().enumerate() {
            moved += usize::from(self.trial.starts[task] != start);
            self.trial.sequences.0[machine][place] = task;
            self.trial.reschedule(problem, task, start);
        }
        let forces_by = |timed: &TimedTask| self.trial.forces_by(problem, timed.task, timed.soft);
        let forces: Vec<Force> = timed.iter().rev().flat_map(forces_by).collect();
        let step = Step::Timed { machine, moved, forces: forces.len() };
        self.phase = Phase::Force(forces);
        step
    }

    /// A force gives the job's neighbour a pseudo constraint.
    fn force(&mut self, force: Force) -> Step {
        self.trial.apply(force);
        Step::Forced(force)
    }
}

/// Passes and tightening.
impl Hsp {
    /// An iteration relaxes every goal by a target, and starts from the best plan so far.
    fn aim(&mut self, problem: &Assigned) -> Step {
        let aim = self.tightening.aim();
        self.restart_from_best(problem, aim.ok().or(self.tightening.value()));
        match aim {
            Ok(target) => {
                self.pass = 0;
                self.violations = Vec::new();
                self.begin_pass(problem);
                if let Some(task) = self.trial.without_room() {
                    self.phase = Phase::GiveUp(Defeat::NoRoom(task));
                }
                Step::Aimed { target }
            }
            Err(ending) => {
                self.phase = Phase::Finished(ending);
                Step::Finished(ending)
            }
        }
    }

    /// A pass looks at each machine once.
    pub(super) fn begin_pass(&mut self, problem: &Assigned) {
        let has_work = |&machine: &MachineId| !self.trial.sequence(machine).is_empty();
        self.unvisited = problem.calendars.keys().filter(has_work).collect();
        // A fixed round would repeat its mistakes, so each begins one machine further on. Of two
        // machines, that would be the one just done.
        let passes = if self.unvisited.len() > 2 { self.violations.len() } else { 0 };
        let turn = self.tightening.iterations.len().saturating_sub(1) + passes;
        self.unvisited.rotate_left(turn % self.unvisited.len().max(1));
        self.phase = Phase::NextMachine;
    }

    /// The sequences, shifted left, may make a good plan even while violations remain.
    fn end_pass(&mut self, problem: &Assigned) -> Step {
        let violation = self.trial.total_violation(problem);
        self.record_pass(problem, violation);
        let target = self.tightening.target().unwrap_or(Time::NEVER);
        let mut shifted = None;
        if let Some(starts) = self.shifted_plan(problem) {
            let value = worst(problem, &starts);
            if value <= target || self.tightening.value().is_none_or(|best| value < best) {
                self.tightening.keep(problem, starts, self.trial.sequences.clone());
                shifted = Some(value);
            }
        }
        if shifted.is_some_and(|value| value <= target) {
            self.phase = Phase::Succeed;
        } else if self.violations.len() >= self.settings.passes {
            self.phase = Phase::GiveUp(Defeat::OutOfPasses);
        } else {
            self.begin_pass(problem);
        }
        Step::Passed { violation, shifted }
    }

    fn succeed(&mut self, problem: &Assigned) -> Step {
        if let Some(starts) = self.trial.shifted_left(problem) {
            self.trial.starts = starts;
        }
        self.tightening.conclude(problem, self.violations.len(), None);
        self.near_miss = None;
        self.phase = Phase::Aim;
        Step::Met { value: worst(problem, &self.trial.starts) }
    }

    fn give_up(&mut self, problem: &Assigned, defeat: Defeat) -> Step {
        self.return_to_nearest(problem);
        self.tightening.conclude(problem, self.violations.len(), Some(&defeat));
        self.phase = Phase::Aim;
        Step::GaveUp(defeat)
    }
}
