//! What one replication meets: its actual times, and the new jobs that are generated for it.

use rand::RngExt;

use super::model::{Floor, TaskFacts};
use super::random::RandomKey;
use super::sampler::Sampler;
use super::stream::{DUE_FACTOR, LONGEST_STEP, MOST_STEPS, Stream};
use crate::shop::{
    FamilyId, IdRange, MachineId, MachineOption, OptionId, PerOption, PerTask, Precedence, Reason,
    TaskId, Time,
};

/// One replication's work: the shop's, then the new jobs that have been generated so far.
#[derive(Clone, Debug)]
pub(super) struct Replication {
    key: RandomKey,
    pub tasks: PerTask<TaskFacts>,
    pub options: PerOption<MachineOption>,
    /// By their earlier task.
    pub arcs: Vec<Precedence>,
    /// The machine time that each option would really need.
    pub worked: PerOption<Time>,
    /// In order of arrival.
    pub new_jobs: Vec<IdRange<TaskId>>,
    /// How many of them arrive within the stream's period.
    pub counted: usize,
}

impl Replication {
    pub fn new(floor: &Floor) -> Self {
        Self {
            key: RandomKey::default(),
            tasks: floor.tasks.clone(),
            options: floor.problem.options.clone(),
            arcs: floor.problem.precedences.all().to_vec(),
            worked: PerOption::new(),
            new_jobs: Vec::new(),
            counted: 0,
        }
    }

    /// The task's option on a machine or, should it have none there, its first.
    pub fn option_on(&self, task: TaskId, machine: MachineId) -> OptionId {
        let options = &self.tasks[task].options;
        let found = options.clone().find(|&option| self.options[option].machine == machine);
        found.unwrap_or(options.start)
    }

    pub fn draw(&mut self, floor: &Floor, sampler: &Sampler, key: RandomKey) {
        self.key = key;
        self.tasks.truncate(floor.tasks.len());
        self.options.truncate(floor.problem.options.len());
        self.arcs.truncate(floor.problem.precedences.all().len());
        self.new_jobs.clear();
        self.worked.clear();
        self.worked.extend(sampler.times(key));
        self.counted = 0;
        if let Some(stream) = &sampler.stream {
            let is_counted = |arrival| stream.counts(arrival);
            while self.arrival(floor, stream, self.counted).is_some_and(is_counted) {
                self.counted += 1;
            }
        }
    }

    /// When the new job at this place arrives, if the stream lasts so long.
    pub fn arrival(&mut self, floor: &Floor, stream: &Stream, place: usize) -> Option<Time> {
        if place == self.new_jobs.len() && stream.reaches(place) {
            self.generate(floor, stream);
        }
        self.new_jobs.get(place).map(|job| self.tasks[job.start].not_before)
    }

    fn generate(&mut self, floor: &Floor, stream: &Stream) {
        let name = stream.key(self.new_jobs.len());
        let mut dice = self.key.and(name);
        let latest = self.new_jobs.last().map_or(floor.now, |job| self.tasks[job.start].not_before);
        let arrival = latest + stream.gap(&mut dice);
        let length = dice.random_range(1..=MOST_STEPS);
        let tasks = IdRange::new(self.tasks.len()..self.tasks.len() + length);
        let mut before = None;
        for (step, task) in (1..).zip(tasks.clone()) {
            let resource = stream.resource(&mut dice, before);
            let units = dice.random_range(1..=LONGEST_STEP);
            let first_option = self.options.len();
            for &machine in stream.machines_of(resource) {
                let mut key = self.key.and(name.with(step));
                self.worked.push(stream.law(machine, units).sample(&mut key));
                self.options.push(MachineOption {
                    task,
                    machine,
                    duration: Time::units(units as i64),
                    family: FamilyId::NONE,
                    setup: Time::ZERO,
                    earliest: arrival,
                    latest: Time::NEVER,
                });
            }
            self.add_step(&tasks, IdRange::new(first_option..self.options.len()), arrival);
            before = Some(resource);
        }
        self.set_due_date(floor, &tasks);
        self.new_jobs.push(tasks);
    }

    /// Adds the next step of a route, as yet with no due date.
    fn add_step(&mut self, route: &IdRange<TaskId>, options: IdRange<OptionId>, arrival: Time) {
        let task = self.tasks.next_key();
        let first_arc = self.arcs.len();
        if let Some(after) = route.after(task) {
            self.arcs.push(Precedence {
                before: task,
                after,
                lag: Time::ZERO,
                reason: Reason::Route,
            });
        }
        let previous = route.before(task);
        self.tasks.push(TaskFacts {
            options,
            not_before: arrival,
            goal: Time::NEVER,
            lpst: Time::NEVER,
            remaining: Time::ZERO,
            weight: 1.0,
            previous,
            awaits: previous.is_some().into(),
            arcs: first_arc..self.arcs.len(),
        });
    }

    /// Gives a new job its goal, and each step its LPST and the work left from there.
    fn set_due_date(&mut self, floor: &Floor, route: &IdRange<TaskId>) {
        let expected = |step: &TaskFacts| self.options[step.options.start].duration;
        let steps = &mut self.tasks[route.span()].raw;
        let goal = steps[0].not_before + steps.iter().map(expected).sum::<Time>() * DUE_FACTOR;
        let mut end = goal;
        let mut remaining = Time::ZERO;
        for step in steps.iter_mut().rev() {
            let options = self.options[step.options.span()].iter();
            let starts = options.map(|option| floor.problem.latest_start(option, end));
            end = starts.max().unwrap_or(end);
            remaining += expected(step);
            step.goal = goal;
            step.lpst = end;
            step.remaining = remaining;
        }
    }
}
