//! A person stepping in between two steps.

use super::{Hsp, Phase};
use crate::shop::{Invalid, TaskId};
use crate::solve::hsp::Assigned;
use crate::solve::hsp::{Intervention, Side, Step, Visit, Window};

impl Hsp {
    /// Steps in, after `last`. A refusal changes nothing.
    pub fn intervene(
        &mut self,
        problem: &Assigned,
        last: &Step,
        mut change: Intervention,
    ) -> Result<Step, Invalid> {
        match &mut change {
            Intervention::Choose(task) => return self.choose(problem, last, *task),
            Intervention::Force(task, side, time) => {
                *time = match side {
                    Side::Earliest => problem.round_up(*time),
                    Side::Latest => problem.round_down(*time),
                };
                self.wishes.entry(*task).or_insert(Window::OPEN).set(*side, *time);
                self.trial.lift(*task, *side);
                self.rewish(problem, *task);
            }
            Intervention::Lift(task) => {
                let had_wish = self.wishes.remove(task).is_some();
                if !had_wish && self.trial.forces_on(*task).next().is_none() {
                    return Err(Invalid::new("this operation has no pseudo constraint to lift"));
                }
                Side::BOTH.into_iter().for_each(|side| self.trial.lift(*task, side));
                self.rewish(problem, *task);
            }
            Intervention::Visit(machine) if self.trial.sequence(*machine).is_empty() => {
                return Err(Invalid::new("that machine has no work to schedule"));
            }
            Intervention::Visit(machine) => self.chosen = Some(*machine),
            Intervention::Cap(cap) => {
                self.settings.cap = *cap;
                let is_over = |visit: &Visit| {
                    visit.mode > *cap
                        || (visit.mode == *cap && visit.failures.len() > *cap as usize)
                };
                if self.visit.as_ref().is_some_and(is_over) {
                    self.reopen(problem);
                }
            }
            Intervention::Backtracks(limit) => self.settings.backtracks = *limit,
            Intervention::Priority(rule) => {
                self.settings.priority = *rule;
                self.visit.iter_mut().for_each(|visit| visit.set_priority(*rule));
            }
            Intervention::Target(target) => {
                *target = problem.round_down(*target);
                self.tightening.asked = Some(*target);
            }
        }
        if self.is_finished() {
            self.tightening.resume(problem);
            self.phase = Phase::Aim;
        }
        Ok(Step::Changed(change))
    }

    fn choose(&mut self, problem: &Assigned, last: &Step, task: TaskId) -> Result<Step, Invalid> {
        let mut visit =
            self.contest(last).filter(|_| self.phase == Phase::Place).ok_or_else(|| {
                Invalid::new("no place is being filled; step on until a mode has begun")
            })?;
        let Some(candidate) = visit.candidate(problem, task) else {
            return Err(Invalid::new("that operation is not a candidate for this place"));
        };
        let (task, start) = visit.place(problem, candidate);
        self.visit = Some(visit);
        Ok(Step::Placed { task, class: candidate.class, start, by_hand: true })
    }

    /// The machine in hand, at the contest that `last` decided or else at the one to come.
    pub fn contest(&self, last: &Step) -> Option<Visit> {
        let visit = self.visit.as_ref()?;
        let is_decided = matches!(last, Step::Placed { .. });
        Some(if is_decided { visit.before_last_placement() } else { visit.clone() })
    }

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
        if let Some(visit) = self.visit.as_ref().filter(|_| self.is_sequencing()) {
            self.open(problem, visit.machine);
        }
    }
}
