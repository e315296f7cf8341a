//! The state machine. Every run, watched or not, is a series of calls to [`Hsp::step`].

mod intervene;

use std::collections::VecDeque;

use super::assigned::{Assigned, starts_of};
use super::bounds::{Level, Window};
use super::settings::Settings;
use super::step::{Defeat, Ending, Failure, Step};
use super::tightening::{Tightening, windows_for, worst};
use super::trial::{Force, Trial, Violation, Wishes};
use super::visit::{Move, Visit};
use crate::floor::Rule;
use crate::plan::{Circle, Schedule, Sequences};
use crate::shop::{Constraint, MachineId, PerTask, Problem, TaskId, Time};
use crate::solve::best::dispatch;

/// What the next step does.
#[derive(Clone, Debug, PartialEq, Eq)]
enum Phase {
    Aim,
    NextMachine,
    NextMode,
    Place,
    /// The forces of the machine just timed that are still to be applied, last first.
    Force(Vec<Force>),
    Succeed,
    GiveUp(Defeat),
    Finished(Ending),
}

/// The trial plan that came nearest to a target that was missed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct NearMiss {
    pub target: Time,
    pub starts: PerTask<Time>,
    pub violations: Vec<Violation>,
}

impl NearMiss {
    /// The overlaps that would make it a plan, if overlaps can.
    pub fn overlaps(&self, problem: &Assigned) -> Option<Vec<Constraint>> {
        let overlap =
            |v: &Violation| Some(Constraint::Overlap(problem.tasks[v.task].op, v.overlap?));
        self.violations.iter().map(overlap).collect()
    }
}

/// A run of HSP on one problem, which every call must be given again.
#[derive(Clone, Debug)]
pub struct Hsp {
    pub settings: Settings,
    pub tightening: Tightening,
    pub trial: Trial,
    /// The machine in hand, until the next one is looked at.
    pub visit: Option<Visit>,
    /// The pass that the last step belongs to, from 1; 0 before an iteration's first.
    pub pass: usize,
    /// The total violation after each pass of this iteration.
    pub violations: Vec<Time>,
    pub near_miss: Option<NearMiss>,
    phase: Phase,
    wishes: Wishes,
    /// The machines that this pass has yet to look at.
    unvisited: VecDeque<MachineId>,
    /// The machine that a person chose to go next.
    chosen: Option<MachineId>,
    /// The trial plan after this iteration's best pass.
    nearest: Option<Trial>,
}

impl Hsp {
    /// Makes the SLACK plan that the run starts from, and whose machines it keeps.
    pub fn new(problem: &Problem) -> Result<(Assigned, Self), Circle> {
        let slack = dispatch(problem, Rule::Slack)?;
        let assigned = Assigned::like(problem, &slack);
        let hsp = Self::starting_at(&assigned, &slack)?;
        Ok((assigned, hsp))
    }

    fn starting_at(problem: &Assigned, schedule: &Schedule) -> Result<Self, Circle> {
        let starts = starts_of(schedule);
        let sequences = Sequences::of_schedule(problem, schedule)?;
        let wishes = wishes_of(problem);
        let mut tightening = Tightening::new(problem);
        if keeps_latest_starts(problem, &starts) {
            tightening.keep(problem, starts.clone(), sequences.clone());
            tightening.slack = tightening.value();
            // SLACK does not hear wishes, so HSP first seeks an equal plan that does.
            if wishes.iter().any(|(&task, wish)| !wish.contains(starts[task])) {
                tightening.asked = tightening.slack;
            }
        }
        let firm = windows_for(problem, tightening.slack.unwrap_or(Time::NEVER));
        Ok(Self {
            settings: Settings::new(problem),
            tightening,
            trial: Trial::new(starts, sequences, firm),
            visit: None,
            pass: 0,
            violations: Vec::new(),
            near_miss: None,
            phase: Phase::Aim,
            wishes,
            unvisited: VecDeque::new(),
            chosen: None,
            nearest: None,
        })
    }

    pub fn is_finished(&self) -> bool {
        matches!(self.phase, Phase::Finished(_))
    }

    /// Whether the machine in hand has yet to get its new sequence.
    pub fn is_sequencing(&self) -> bool {
        matches!(self.phase, Phase::NextMode | Phase::Place)
    }

    /// Whether the machine in hand has its new times, and all its forces have been applied.
    pub fn has_done_machine(&self) -> bool {
        matches!(&self.phase, Phase::Force(forces) if forces.is_empty())
    }

    pub fn step(&mut self, problem: &Assigned) -> Step {
        match &mut self.phase {
            Phase::Aim => self.aim(problem),
            Phase::NextMachine => self.next_machine(problem),
            Phase::NextMode | Phase::Place => self.sequence(problem),
            Phase::Force(forces) => match forces.pop() {
                Some(force) => {
                    self.trial.apply(force);
                    Step::Forced(force)
                }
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

    fn aim(&mut self, problem: &Assigned) -> Step {
        let aim = self.tightening.aim();
        self.restart_from_best(problem, aim.ok().or(self.tightening.value()));
        match aim {
            Ok(target) => {
                (self.pass, self.violations) = (0, Vec::new());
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

    fn restart_from_best(&mut self, problem: &Assigned, target: Option<Time>) {
        let (starts, sequences) = match &self.tightening.tightest {
            Some(found) => (&found.starts, &found.sequences),
            None => (&self.trial.starts, &self.trial.sequences),
        };
        let firm = windows_for(problem, target.unwrap_or(Time::NEVER));
        self.trial = Trial::new(starts.clone(), sequences.clone(), firm);
        for &task in self.wishes.keys() {
            self.trial.wish(problem, problem.tasks[task].job, &self.wishes);
        }
        (self.visit, self.nearest) = (None, None);
    }

    fn begin_pass(&mut self, problem: &Assigned) {
        let has_work = |&machine: &MachineId| !self.trial.sequence(machine).is_empty();
        self.unvisited = problem.calendars.keys().filter(has_work).collect();
        // A fixed round would repeat its mistakes, so each begins one machine further on. Of two
        // machines, that would be the one just done.
        let passes = if self.unvisited.len() > 2 { self.violations.len() } else { 0 };
        let turn = self.tightening.iterations.len().saturating_sub(1) + passes;
        self.unvisited.rotate_left(turn % self.unvisited.len().max(1));
        self.phase = Phase::NextMachine;
    }

    fn next_machine(&mut self, problem: &Assigned) -> Step {
        (self.visit, self.phase) = (None, Phase::NextMachine);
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

    fn open(&mut self, problem: &Assigned, machine: MachineId) {
        let mut visit = Visit::new(problem, &self.trial, machine, self.settings.priority);
        self.phase = Phase::NextMode;
        if problem.is_unlimited[machine] {
            visit.place_all();
            self.phase = Phase::Place;
        }
        self.visit = Some(visit);
    }

    fn sequence(&mut self, problem: &Assigned) -> Step {
        let Some(visit) = &mut self.visit else { return self.next_machine(problem) };
        let moved = if self.phase == Phase::NextMode {
            self.phase = Phase::Place;
            match visit.enter_next_mode(problem) {
                Ok(()) => return Step::Entered { mode: visit.mode },
                Err(failure) => Move::Failed(failure),
            }
        } else if visit.is_complete() {
            let (machine, timed) = (visit.machine, visit.timed(problem));
            return self.reschedule(problem, machine, &timed);
        } else {
            visit.advance(problem, self.settings.backtracks)
        };
        match moved {
            Move::Placed { task, class, start } => {
                Step::Placed { task, class, start, by_hand: false }
            }
            Move::Backtracked(task) => Step::Backtracked { task },
            Move::Failed(why) => {
                let (machine, mode) = (visit.machine, visit.mode);
                visit.failures.push((why.clone(), visit.backtracks));
                self.phase = match &why {
                    _ if mode < self.settings.cap => Phase::NextMode,
                    Failure::Overload(overload) if mode == Level::Override => {
                        Phase::GiveUp(Defeat::Overloaded(machine, overload.clone()))
                    }
                    _ => Phase::GiveUp(Defeat::Stuck(machine, mode)),
                };
                Step::Failed { mode, why }
            }
        }
    }

    fn reschedule(
        &mut self,
        problem: &Assigned,
        machine: MachineId,
        timed: &[(TaskId, Time, Window)],
    ) -> Step {
        let moved = timed.iter().filter(|&&(task, start, _)| self.trial.starts[task] != start);
        let moved = moved.count();
        for (place, &(task, start, _)) in timed.iter().enumerate() {
            self.trial.sequences.0[machine][place] = task;
            self.trial.reschedule(problem, task, start);
        }
        let trial = &self.trial;
        let forces =
            timed.iter().rev().flat_map(|&(task, _, soft)| trial.forces_by(problem, task, soft));
        let forces: Vec<Force> = forces.collect();
        let step = Step::Timed { machine, moved, forces: forces.len() };
        self.phase = Phase::Force(forces);
        step
    }

    /// The sequences, shifted left, may make a good plan even while violations remain.
    fn end_pass(&mut self, problem: &Assigned) -> Step {
        let violation = self.trial.total_violation(problem);
        if self.violations.iter().all(|&earlier| violation < earlier) {
            self.nearest = Some(self.trial.clone());
        }
        self.violations.push(violation);
        // Operations that take no time can stand in a circle without violating anything.
        if violation == Time::ZERO
            && let Ok(sequences) = sequences_of(problem, &self.trial)
        {
            self.trial.sequences = sequences;
        }
        let target = self.tightening.target().unwrap_or(Time::NEVER);
        let plan = self.shifted_plan(problem).map(|starts| (worst(problem, &starts), starts));
        let is_met = plan.as_ref().is_some_and(|(value, _)| *value <= target);
        let is_better = |value| self.tightening.value().is_none_or(|best| value < best);
        let shifted =
            plan.filter(|(value, _)| is_met || is_better(*value)).map(|(value, starts)| {
                self.tightening.keep(problem, starts, self.trial.sequences.clone());
                value
            });
        if is_met {
            self.phase = Phase::Succeed;
        } else if self.violations.len() >= self.settings.passes {
            self.phase = Phase::GiveUp(Defeat::OutOfPasses);
        } else {
            self.begin_pass(problem);
        }
        Step::Passed { violation, shifted }
    }

    fn shifted_plan(&self, problem: &Assigned) -> Option<PerTask<Time>> {
        self.trial.shifted_left(problem).filter(|starts| {
            keeps_latest_starts(problem, starts) && self.trial.grants_wishes(starts, &self.wishes)
        })
    }

    fn succeed(&mut self, problem: &Assigned) -> Step {
        if let Some(starts) = self.trial.shifted_left(problem) {
            self.trial.starts = starts;
        }
        self.tightening.conclude(problem, self.violations.len(), None);
        (self.near_miss, self.phase) = (None, Phase::Aim);
        Step::Met { value: worst(problem, &self.trial.starts) }
    }

    fn give_up(&mut self, problem: &Assigned, defeat: Defeat) -> Step {
        if let Some((nearest, target)) = self.nearest.take().zip(self.tightening.target()) {
            let violations: Vec<_> = nearest.violations(problem).collect();
            let miss = NearMiss { target, starts: nearest.starts.clone(), violations };
            self.near_miss = (!miss.violations.is_empty()).then_some(miss);
            (self.trial, self.visit) = (nearest, None);
        }
        self.tightening.conclude(problem, self.violations.len(), Some(&defeat));
        self.phase = Phase::Aim;
        Step::GaveUp(defeat)
    }
}

fn wishes_of(problem: &Assigned) -> Wishes {
    let wishes = problem.tasks.iter().map(|task| Window {
        from: task.force_after.unwrap_or(Window::OPEN.from),
        to: task.force_by.unwrap_or(Window::OPEN.to),
    });
    problem.tasks.keys().zip(wishes).filter(|&(_, wish)| wish != Window::OPEN).collect()
}

fn sequences_of(problem: &Assigned, trial: &Trial) -> Result<Sequences, Circle> {
    let order = trial.sequences.0.iter().flatten().copied();
    Sequences::of_schedule(problem, &problem.schedule(&trial.starts).in_turn(problem, order))
}

fn keeps_latest_starts(problem: &Assigned, starts: &PerTask<Time>) -> bool {
    problem.schedule(starts).keeps_latest_starts(problem)
}
