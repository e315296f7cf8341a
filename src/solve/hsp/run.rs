//! A run of HSP that somebody watches: it goes forward and back, a slice of time at a go.
//!
//! HSP is deterministic, so going back is a replay from the last checkpoint.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::assigned::Assigned;
use super::engine::Hsp;
use super::sentence::Narrator;
use super::settings::Intervention;
use super::snapshot::{Checkpoints, SHORT_REPLAY, Snapshot};
use super::step::Step;
use super::tightening::relaxed_due;
use crate::plan::{Cycle, Plan};
use crate::shop::{Invalid, MachineId, OpenJobId, PerTask, Problem, Shop, Time};

/// How far one stride goes. The end of a larger one is the end of each smaller one too.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stride {
    Step,
    Machine,
    Pass,
    Iteration,
}

/// Where going forward stops, if the run does not end first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Until {
    EndOf(Stride),
    Backtrack,
    ModeChange,
    Force,
    End,
}

/// Where a run is on its way to.
#[derive(Clone, Debug)]
enum Destination {
    Forward(Until),
    /// The replay takes the place of the present once it reaches this step.
    Back {
        number: usize,
        replay: Box<Snapshot>,
    },
}

#[derive(Clone, Debug)]
pub struct Run {
    shop: Shop,
    problem: Arc<Assigned>,
    now: Snapshot,
    checkpoints: Checkpoints,
    /// By the number of the step that each follows.
    changes: BTreeMap<usize, Intervention>,
    destination: Option<Destination>,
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
        Ok(Self::starting_at(Snapshot::first(hsp), shop, Arc::new(problem)))
    }

    fn starting_at(now: Snapshot, shop: &Shop, problem: Arc<Assigned>) -> Self {
        Self {
            shop: shop.clone(),
            checkpoints: Checkpoints::new(now.clone(), &problem),
            problem,
            now,
            changes: BTreeMap::new(),
            destination: None,
        }
    }

    /// Sets the first iteration's target, before any step.
    pub fn aim_first_at(&mut self, target: Time) {
        for snapshot in self.checkpoints.all_mut().iter_mut().chain([&mut self.now]) {
            snapshot.hsp.tightening.asked = Some(target);
        }
    }

    /// A run that goes on from this step, and cannot go back before it.
    pub fn fork(&self) -> Self {
        Self::starting_at(self.now.clone(), &self.shop, Arc::clone(&self.problem))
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
        self.checkpoints.all().first().unwrap_or(&self.now).hsp.trial.starts()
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
        self.halt();
        if !self.hsp().is_finished() {
            self.destination = Some(Destination::Forward(until));
        }
    }

    /// Sets out back to where the last stride of this size ended.
    pub fn back(&mut self, size: Stride) {
        self.back_to(self.now.stride_end(size));
    }

    /// Sets out back to a step, or on to one. Changes made after it are forgotten on arrival.
    pub fn back_to(&mut self, number: usize) {
        let from = self.checkpoints.all().iter().rfind(|snapshot| snapshot.number <= number);
        self.destination =
            from.map(|from| Destination::Back { number, replay: Box::new(from.clone()) });
    }

    pub fn is_busy(&self) -> bool {
        self.destination.is_some()
    }

    /// Takes one step forward at once.
    pub fn advance(&mut self) {
        self.forward(Until::EndOf(Stride::Step));
        self.work(&|| false);
    }

    /// Stays at the step that is showing.
    pub fn halt(&mut self) {
        self.destination = None;
    }

    /// Goes on until it arrives or `pause` says so, by one step at least.
    pub fn work(&mut self, pause: &dyn Fn() -> bool) {
        while let Some(destination) = self.destination.take() {
            match destination {
                Destination::Forward(until) => self.step_forward(until),
                Destination::Back { number, replay } => self.step_replay(number, replay),
            }
            if pause() {
                break;
            }
        }
    }

    fn step_forward(&mut self, until: Until) {
        self.now.advance(&self.problem);
        self.checkpoints.offer(&self.now);
        if !self.now.reaches(until) {
            self.destination = Some(Destination::Forward(until));
        }
    }

    fn step_replay(&mut self, number: usize, mut replay: Box<Snapshot>) {
        if replay.number < number {
            match self.changes.get(&replay.number) {
                // It was accepted in this same state before.
                Some(&change) => _ = replay.intervene(&self.problem, change),
                None => replay.advance(&self.problem),
            }
            // One step back is usually followed by more, so a state just short of it is kept too.
            if replay.number + SHORT_REPLAY == number {
                self.checkpoints.keep(&replay);
            }
            self.checkpoints.offer(&replay);
        }
        if replay.number < number {
            self.destination = Some(Destination::Back { number, replay });
            return;
        }
        self.checkpoints.forget_after(number);
        self.changes.retain(|&after, _| after < number);
        self.now = *replay;
    }

    /// Steps in. The change counts as a step, so going back undoes it.
    pub fn intervene(&mut self, change: Intervention) -> Result<(), Invalid> {
        self.halt();
        let after = self.now.number;
        self.now.intervene(&self.problem, change)?;
        self.changes.insert(after, change);
        Ok(())
    }

    /// How often a person has stepped in.
    pub fn changes(&self) -> usize {
        self.changes.len()
    }

    #[cfg(test)]
    pub(super) fn checkpoints(&self) -> usize {
        self.checkpoints.all().len()
    }
}
