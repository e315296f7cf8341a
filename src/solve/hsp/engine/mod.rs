//! What HSP keeps from one step to the next. The method itself is in `steps`.

mod intervene;
mod steps;

use std::collections::VecDeque;

use super::assigned::{Assigned, starts_of};
use super::bounds::Window;
use super::settings::Settings;
use super::step::{Defeat, Ending};
use super::tightening::{Tightening, windows_for};
use super::trial::{Force, TrialPlan, Violation, Wishes};
use super::visit::Visit;
use crate::plan::{Cycle, Rule, Schedule, Sequences};
use crate::shop::{Constraint, MachineId, PerTask, Problem, Time};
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
    pub trial: TrialPlan,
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
    nearest: Option<TrialPlan>,
}

impl Hsp {
    /// Makes the SLACK plan that the run starts from, and whose machines it keeps.
    pub fn new(problem: &Problem) -> Result<(Assigned, Self), Cycle> {
        let slack = dispatch(problem, Rule::Slack)?;
        let assigned = Assigned::like(problem, &slack);
        let hsp = Self::starting_at(&assigned, &slack)?;
        Ok((assigned, hsp))
    }

    fn starting_at(problem: &Assigned, schedule: &Schedule) -> Result<Self, Cycle> {
        let starts = starts_of(schedule);
        let sequences = Sequences::of_schedule(problem, schedule)?;
        let wishes = wishes_of(problem);
        let mut tightening = Tightening::new(problem);
        if keeps_latest_starts(problem, &starts) {
            tightening.keep(problem, starts.clone(), sequences.clone());
            tightening.slack = tightening.value();
            // SLACK ignores wishes, so HSP first seeks an equal plan that keeps them.
            if wishes.iter().any(|(&task, wish)| !wish.contains(starts[task])) {
                tightening.asked = tightening.slack;
            }
        }
        let firm = windows_for(problem, tightening.slack.unwrap_or(Time::NEVER));
        Ok(Self {
            settings: Settings::new(problem),
            tightening,
            trial: TrialPlan::new(starts, sequences, firm),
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

    fn restart_from_best(&mut self, problem: &Assigned, target: Option<Time>) {
        let firm = windows_for(problem, target.unwrap_or(Time::NEVER));
        self.trial = match &self.tightening.tightest {
            Some(found) => TrialPlan::new(found.starts.clone(), found.sequences.clone(), firm),
            None => TrialPlan::new(self.trial.starts.clone(), self.trial.sequences.clone(), firm),
        };
        for &task in self.wishes.keys() {
            self.trial.wish(problem, problem.tasks[task].job, &self.wishes);
        }
        self.visit = None;
        self.nearest = None;
    }

    /// The trial plan shifted left, if that keeps the constraints and the wishes.
    fn shifted_plan(&self, problem: &Assigned) -> Option<PerTask<Time>> {
        self.trial.shifted_left(problem).filter(|starts| {
            keeps_latest_starts(problem, starts) && self.trial.grants_wishes(starts, &self.wishes)
        })
    }

    /// Keeps the trial plan if it is this iteration's nearest to a real one.
    fn record_pass(&mut self, problem: &Assigned, violation: Time) {
        if self.violations.iter().all(|&earlier| violation < earlier) {
            self.nearest = Some(self.trial.clone());
        }
        self.violations.push(violation);
        // Operations that take no time can stand in a cycle without violating anything.
        if violation == Time::ZERO
            && let Ok(sequences) = sequences_of(problem, &self.trial)
        {
            self.trial.sequences = sequences;
        }
    }

    /// Goes back to the trial plan that came nearest to the target.
    fn return_to_nearest(&mut self, problem: &Assigned) {
        let Some(nearest) = self.nearest.take() else { return };
        let Some(target) = self.tightening.target() else { return };
        let violations: Vec<_> = nearest.violations(problem).collect();
        let miss = NearMiss { target, starts: nearest.starts.clone(), violations };
        self.near_miss = if miss.violations.is_empty() { None } else { Some(miss) };
        self.trial = nearest;
        self.visit = None;
    }
}

fn wishes_of(problem: &Assigned) -> Wishes {
    let wishes = problem.tasks.iter().map(|task| Window {
        from: task.force_after.unwrap_or(Window::OPEN.from),
        to: task.force_by.unwrap_or(Window::OPEN.to),
    });
    problem.tasks.keys().zip(wishes).filter(|&(_, wish)| wish != Window::OPEN).collect()
}

fn sequences_of(problem: &Assigned, trial: &TrialPlan) -> Result<Sequences, Cycle> {
    let order = trial.sequences.0.iter().flatten().copied();
    Sequences::of_schedule(problem, &problem.schedule(&trial.starts).in_turn(problem, order))
}

fn keeps_latest_starts(problem: &Assigned, starts: &PerTask<Time>) -> bool {
    problem.schedule(starts).keeps_latest_starts(problem)
}
