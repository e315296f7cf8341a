//! A person stepping in between two steps.

use super::{Hsp, Phase};
use crate::shop::{Invalid, TaskId};
use crate::solve::hsp::{Assigned, Intervention, Level, Side, Step, Visit, Window};

impl Hsp {
    /// Steps in, after `last`. A refusal changes nothing.
    pub fn intervene(
        &mut self,
        problem: &Assigned,
        last: &Step,
        change: Intervention,
    ) -> Result<Step, Invalid> {
        let change = rounded(problem, change);
        match change {
            Intervention::Choose(task) => return self.choose(problem, last, task),
            Intervention::Force(task, side, time) => {
                self.wishes.entry(task).or_insert(Window::OPEN).set(side, time);
                self.trial.lift(task, side);
                self.rewish(problem, task);
            }
            Intervention::Lift(task) => self.lift(problem, task)?,
            Intervention::Visit(machine) => {
                if self.trial.sequence(machine).is_empty() {
                    return Err(Invalid::new("that machine has no work to schedule"));
                }
                self.chosen = Some(machine);
            }
            Intervention::Cap(cap) => self.cap_modes(problem, cap),
            Intervention::Backtracks(limit) => self.settings.backtracks = limit,
            Intervention::Priority(rule) => {
                self.settings.priority = rule;
                if let Some(visit) = &mut self.visit {
                    visit.set_priority(rule);
                }
            }
            Intervention::Target(target) => self.tightening.asked = Some(target),
        }
        if self.is_finished() {
            self.tightening.resume(problem);
            self.phase = Phase::Aim;
        }
        Ok(Step::Changed(change))
    }

    fn lift(&mut self, problem: &Assigned, task: TaskId) -> Result<(), Invalid> {
        let had_wish = self.wishes.remove(&task).is_some();
        if !had_wish && self.trial.forces_on(task).next().is_none() {
            return Err(Invalid::new("this operation has no pseudo constraint to lift"));
        }
        for side in Side::BOTH {
            self.trial.lift(task, side);
        }
        self.rewish(problem, task);
        Ok(())
    }

    /// The machine in hand starts again if it has gone past the cap.
    fn cap_modes(&mut self, problem: &Assigned, cap: Level) {
        self.settings.cap = cap;
        let Some(visit) = &self.visit else { return };
        let has_failed_at_cap = visit.mode == cap && visit.failures.len() > cap as usize;
        if visit.mode > cap || has_failed_at_cap {
            self.reopen(problem);
        }
    }

    fn choose(&mut self, problem: &Assigned, last: &Step, task: TaskId) -> Result<Step, Invalid> {
        let contest = if self.phase == Phase::Place { self.contest(last) } else { None };
        let Some(mut visit) = contest else {
            return Err(Invalid::new("no place is being filled; step on until a mode has begun"));
        };
        let Some(candidate) = visit.candidate(problem, task) else {
            return Err(Invalid::new("that operation is not a candidate for this place"));
        };
        let start = visit.clock_start(problem, candidate);
        visit.place(candidate);
        self.visit = Some(visit);
        Ok(Step::Placed { task, class: candidate.class, start, by_hand: true })
    }

    /// The machine in hand, at the contest that `last` decided or else at the one to come.
    pub fn contest(&self, last: &Step) -> Option<Visit> {
        let visit = self.visit.as_ref()?;
        let is_decided = matches!(last, Step::Placed { .. });
        Some(if is_decided { visit.before_last_placement() } else { visit.clone() })
    }

    /// Follows a change to the wishes for a task's job.
    fn rewish(&mut self, problem: &Assigned, task: TaskId) {
        self.trial.wish(problem, problem.tasks[task].job, &self.wishes);
        self.reopen(problem);
        if self.phase == Phase::Succeed {
            self.begin_pass(problem);
        } else if matches!(self.phase, Phase::Aim | Phase::Finished(_)) {
            self.tightening.asked = self.tightening.asked.or(self.tightening.value());
        }
    }

    /// Starts the machine in hand again, because what it was sequenced under has changed.
    fn reopen(&mut self, problem: &Assigned) {
        if self.is_sequencing()
            && let Some(visit) = &self.visit
        {
            self.open(problem, visit.machine);
        }
    }
}

/// With its time at the data's resolution, and no looser than it was asked to be.
fn rounded(problem: &Assigned, change: Intervention) -> Intervention {
    match change {
        Intervention::Force(task, Side::Earliest, time) => {
            Intervention::Force(task, Side::Earliest, problem.round_up(time))
        }
        Intervention::Force(task, Side::Latest, time) => {
            Intervention::Force(task, Side::Latest, problem.round_down(time))
        }
        Intervention::Target(target) => Intervention::Target(problem.round_down(target)),
        other => other,
    }
}
