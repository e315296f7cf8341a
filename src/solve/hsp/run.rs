//! A run of HSP that somebody watches: it goes forward and back, a slice of time at a go.
//!
//! HSP is deterministic, so going back is a replay from the last checkpoint.

use std::sync::Arc;

use super::assigned::Assigned;
use super::engine::Hsp;
use super::sentence::Narrator;
use super::settings::Intervention;
use super::step::Step;
use super::tightening::relaxed_due;
use crate::plan::{Cycle, Plan};
use crate::shop::{Invalid, MachineId, OpenJobId, PerTask, Problem, Shop, Time};

/// The checkpoints together hold about this many tasks' worth of state.
const CHECKPOINT_TASKS: usize = 500_000;
/// Steps that replay in a moment on any shop.
const SHORT_REPLAY: usize = 64;

/// How far one stride goes. The end of a larger one is the end of each smaller one too.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Size {
    Step,
    Machine,
    Pass,
    Iteration,
}

/// Where going forward stops, if the run does not end first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Until {
    EndOf(Size),
    Backtrack,
    ModeChange,
    Force,
    End,
}

/// The run as it is after one step.
#[derive(Clone, Debug)]
struct Frame {
    hsp: Hsp,
    step: Step,
    number: usize,
    /// For each size, the number of the last earlier step that ended a stride.
    stride_ends: [usize; 4],
}

impl Frame {
    /// The largest stride that this step ends.
    fn ends(&self) -> Size {
        match self.step {
            Step::Began { .. } | Step::Met { .. } | Step::GaveUp(_) | Step::Finished(_) => {
                Size::Iteration
            }
            // Going back must not skip a person's own change, as that would undo it unseen.
            Step::Changed(_) | Step::Placed { by_hand: true, .. } => Size::Iteration,
            Step::Passed { .. } => Size::Pass,
            _ if self.hsp.has_done_machine() => Size::Machine,
            _ => Size::Step,
        }
    }

    fn reaches(&self, until: Until) -> bool {
        self.hsp.is_finished()
            || match until {
                Until::EndOf(size) => self.ends() >= size,
                Until::Backtrack => matches!(self.step, Step::Backtracked { .. }),
                Until::ModeChange => matches!(self.step, Step::Failed { .. }),
                Until::Force => matches!(self.step, Step::Forced(_)),
                Until::End => false,
            }
    }

    fn advance(&mut self, problem: &Assigned, change: Option<Intervention>) -> Result<(), Invalid> {
        let ended = self.ends();
        self.step = match change {
            Some(change) => self.hsp.intervene(problem, &self.step, change)?,
            None => self.hsp.step(problem),
        };
        self.stride_ends[..=ended as usize].fill(self.number);
        self.number += 1;
        Ok(())
    }
}

#[derive(Clone, Debug)]
enum Errand {
    Forward(Until),
    /// The replay takes the place of the present once it reaches this step.
    Back(usize, Box<Frame>),
}

#[derive(Clone, Debug)]
pub struct Run {
    shop: Shop,
    problem: Arc<Assigned>,
    now: Frame,
    /// By number, from step 0. They thin out with distance.
    checkpoints: Vec<Frame>,
    /// Each with the number of the step that it follows.
    changes: Vec<(usize, Intervention)>,
    errand: Option<Errand>,
}

impl Run {
    pub fn new(shop: &Shop) -> Result<Self, Cycle> {
        Self::on_machines_of(shop, &Plan::default())
    }

    /// Work stays on the machine that the plan gives it, where that may still do it.
    pub fn on_machines_of(shop: &Shop, plan: &Plan) -> Result<Self, Cycle> {
        let whole = Problem::new(shop);
        let confined = whole.confined(|task| Some(plan.slot(whole.tasks[task].op)?.machine));
        let (mut problem, hsp) = Hsp::new(&confined)?;
        problem.had_choice = whole.has_choice();
        let step = Step::Began { value: hsp.tightening.slack };
        let now = Frame { hsp, step, number: 0, stride_ends: [0; 4] };
        Ok(Self {
            shop: shop.clone(),
            problem: Arc::new(problem),
            checkpoints: vec![now.clone()],
            now,
            changes: Vec::new(),
            errand: None,
        })
    }

    /// Sets the first iteration's target, before any step.
    pub fn aim_first_at(&mut self, target: Time) {
        for frame in self.checkpoints.iter_mut().chain([&mut self.now]) {
            frame.hsp.tightening.asked = Some(target);
        }
    }

    /// A run that goes on from this step, and cannot go back before it.
    pub fn fork(&self) -> Self {
        Self {
            shop: self.shop.clone(),
            problem: Arc::clone(&self.problem),
            now: self.now.clone(),
            checkpoints: vec![self.now.clone()],
            changes: Vec::new(),
            errand: None,
        }
    }

    pub fn shop(&self) -> &Shop {
        &self.shop
    }

    pub fn problem(&self) -> &Assigned {
        &self.problem
    }

    pub fn hsp(&self) -> &Hsp {
        &self.now.hsp
    }

    /// The report of the latest step.
    pub fn step(&self) -> &Step {
        &self.now.step
    }

    /// The machine in hand, or the one just passed over.
    pub fn machine(&self) -> Option<MachineId> {
        match *self.step() {
            Step::Skipped { machine } => Some(machine),
            _ => self.hsp().visit.as_ref().map(|visit| visit.machine),
        }
    }

    /// How many steps have been taken.
    pub fn number(&self) -> usize {
        self.now.number
    }

    /// The latest step in one plain sentence.
    pub fn sentence(&self) -> String {
        self.narrator().sentence(self.step())
    }

    /// What is surprising in the figures of the latest step, and why it is right.
    pub fn remark(&self) -> Option<String> {
        self.narrator().remark(self.step())
    }

    /// The due date that the job's firm windows come from.
    pub fn relaxed_due(&self, job: OpenJobId) -> Option<Time> {
        let tightening = &self.hsp().tightening;
        let has_ended = matches!(self.step(), Step::Finished(_));
        let aim = if has_ended { None } else { tightening.target() };
        let due = relaxed_due(&self.problem, &self.problem.jobs[job], aim.or(tightening.value())?);
        (!due.is_never()).then_some(due)
    }

    /// What the violations left by the last missed target are worth, naming up to `most`.
    pub fn near_miss(&self, most: usize) -> Option<String> {
        self.narrator().near_miss(most)
    }

    fn narrator(&self) -> Narrator<'_> {
        Narrator { shop: &self.shop, problem: &self.problem, hsp: self.hsp() }
    }

    /// The starts of the SLACK plan.
    pub fn first_starts(&self) -> &PerTask<Time> {
        self.checkpoints.first().unwrap_or(&self.now).hsp.trial.starts()
    }

    /// The best plan so far.
    pub fn best(&self) -> Option<Plan> {
        let schedule = self.hsp().tightening.best(&self.problem)?;
        Some(Plan::of_schedule(&self.shop, &self.problem, &schedule))
    }

    /// The plan in which HSP's tasks start at these times.
    pub fn plan_of(&self, starts: &PerTask<Time>) -> Plan {
        Plan::of_schedule(&self.shop, &self.problem, &self.problem.schedule(starts))
    }

    /// Sets out forward. [`Run::work`] does the going.
    pub fn forward(&mut self, until: Until) {
        self.errand = (!self.hsp().is_finished()).then_some(Errand::Forward(until));
    }

    /// Sets out back to where the last stride of this size ended.
    pub fn back(&mut self, size: Size) {
        self.back_to(self.now.stride_ends[size as usize]);
    }

    /// Sets out back to a step, or on to one. Changes made after it are forgotten on arrival.
    pub fn back_to(&mut self, number: usize) {
        let from = self.checkpoints.iter().rfind(|frame| frame.number <= number);
        self.errand = from.map(|from| Errand::Back(number, Box::new(from.clone())));
    }

    pub fn is_busy(&self) -> bool {
        self.errand.is_some()
    }

    /// Takes one step forward at once.
    pub fn advance(&mut self) {
        self.forward(Until::EndOf(Size::Step));
        self.work(&|| false);
    }

    /// Stays at the step that is showing.
    pub fn halt(&mut self) {
        self.errand = None;
    }

    /// Goes on until it arrives or `pause` says so, by one step at least.
    pub fn work(&mut self, pause: &dyn Fn() -> bool) {
        while let Some(errand) = self.errand.take() {
            self.errand = match errand {
                Errand::Forward(until) => {
                    _ = self.now.advance(&self.problem, None);
                    remember(&mut self.checkpoints, &self.now, &self.problem);
                    (!self.now.reaches(until)).then_some(Errand::Forward(until))
                }
                Errand::Back(number, replay) => self.replay(number, replay),
            };
            if pause() {
                break;
            }
        }
    }

    fn replay(&mut self, number: usize, mut replay: Box<Frame>) -> Option<Errand> {
        if replay.number < number {
            let change = self.changes.iter().find(|(after, _)| *after == replay.number);
            // It was accepted in this same state before.
            _ = replay.advance(&self.problem, change.map(|&(_, change)| change));
            // One step back is usually followed by more, so a frame just short of it is kept too.
            if replay.number + SHORT_REPLAY == number {
                keep(&mut self.checkpoints, &replay, &self.problem);
            }
            remember(&mut self.checkpoints, &replay, &self.problem);
        }
        if replay.number < number {
            return Some(Errand::Back(number, replay));
        }
        self.checkpoints.retain(|frame| frame.number <= number);
        self.changes.retain(|&(after, _)| after < number);
        self.now = *replay;
        None
    }

    /// Steps in. The change counts as a step, so going back undoes it.
    pub fn intervene(&mut self, change: Intervention) -> Result<(), Invalid> {
        self.halt();
        let after = self.now.number;
        self.now.advance(&self.problem, Some(change))?;
        self.changes.push((after, change));
        Ok(())
    }

    /// How often a person has stepped in.
    pub fn changes(&self) -> usize {
        self.changes.len()
    }

    #[cfg(test)]
    pub(super) fn checkpoints(&self) -> usize {
        self.checkpoints.len()
    }
}

/// Keeps a frame now and then: seldom enough that copying costs less than stepping.
fn remember(checkpoints: &mut Vec<Frame>, frame: &Frame, problem: &Assigned) {
    if frame.number.is_multiple_of((problem.tasks.len() / 64).max(SHORT_REPLAY)) {
        keep(checkpoints, frame, problem);
    }
}

/// Once there are too many, drops the checkpoint whose loss leaves the smallest gap for its
/// distance from this frame.
fn keep(checkpoints: &mut Vec<Frame>, frame: &Frame, problem: &Assigned) {
    let Err(place) = checkpoints.binary_search_by_key(&frame.number, |kept| kept.number) else {
        return;
    };
    checkpoints.insert(place, frame.clone());
    if checkpoints.len() > (CHECKPOINT_TASKS / problem.tasks.len().max(1)).clamp(8, 48) {
        let loss = |place: &usize| {
            let [before, this, after] =
                [place - 1, *place, place + 1].map(|p| checkpoints[p].number);
            (after - before) as f64 / (this.abs_diff(frame.number) + 1) as f64
        };
        let least = (1..checkpoints.len() - 1).min_by(|a, b| loss(a).total_cmp(&loss(b)));
        checkpoints.remove(least.unwrap_or(place));
    }
}
