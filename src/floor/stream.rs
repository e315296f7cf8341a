//! New jobs, generated as in the paper's Appendix C.

use rand::RngExt;
use rand_distr::Exp1;

use super::model::{Floor, Step};
use super::random::Key;
use super::sampler::{Law, Sampler};
use crate::shop::{
    Arrivals, Distribution, FamilyId, IdRange, MachineId, MachineOption, OptionId, PerMachine,
    PerOption, PerTask, Precedence, Reason, Shop, TaskId, Time,
};

const MOST_STEPS: usize = 6;
const LONGEST_STEP: usize = 10;
/// A new job is due this many times its work after it arrives.
const DUE_FACTOR: i64 = 2;
/// Generated jobs are named N1, N2 and so on.
const PREFIX: char = 'N';

#[derive(Clone, Debug)]
pub(super) struct Stream {
    mean_gap: f64,
    /// Jobs that arrive later only keep the shop loaded.
    counted_until: Time,
    /// The stream ends here, or an overloaded shop might starve a job for ever.
    most: usize,
    /// The number in the first job's name, beyond any that the shop has.
    first_number: usize,
    /// What a new step can name: the machines of each centre, and each machine that is in none.
    resources: Vec<Vec<MachineId>>,
    /// For each machine, by expected time.
    laws: PerMachine<[Law; LONGEST_STEP]>,
}

impl Stream {
    pub fn new(
        shop: &Shop,
        Arrivals { jobs, period }: Arrivals,
        distribution: impl Fn(MachineId) -> Distribution,
    ) -> Option<Self> {
        let numbers = shop.jobs().iter().filter_map(|job| job.name.strip_prefix(PREFIX));
        let last_number = numbers.filter_map(|number| number.parse::<u32>().ok()).max();
        let law =
            |machine, below: usize| Law::new(distribution(machine), Time::units(below as i64 + 1));
        let machines = shop.machines().keys();
        (jobs > 0.0 && !shop.machines().is_empty()).then(|| Self {
            mean_gap: period.to_f64() / jobs,
            counted_until: shop.now() + period,
            most: 100 + 10 * (jobs as usize + shop.jobs().len()),
            first_number: last_number.unwrap_or_default() as usize + 1,
            resources: shop.resources().map(|resource| shop.members(resource).collect()).collect(),
            laws: machines.map(|m| std::array::from_fn(|below| law(m, below))).collect(),
        })
    }

    pub fn name(&self, place: usize) -> String {
        format!("{PREFIX}{}", self.first_number + place)
    }

    /// The key of [`Stream::name`], so that a job keeps its draws when it is added to a shop.
    fn key(&self, place: usize) -> Key {
        let number = self.first_number + place;
        let digits = (0..=number.ilog10()).rev().map(|power| number / 10_usize.pow(power) % 10);
        let prefix = Key::default().with(PREFIX.into());
        digits.fold(prefix, |key, digit| key.with(u64::from(b'0') + digit as u64))
    }

    /// The index of any resource but the one before, if the shop has another.
    fn resource(&self, dice: &mut Key, before: Option<usize>) -> usize {
        let count = self.resources.len();
        match before {
            Some(before) if count > 1 => (before + dice.random_range(1..count)) % count,
            _ => dice.random_range(0..count),
        }
    }
}

/// One replication's work: the shop's, then the new jobs that have been generated so far.
#[derive(Clone, Debug)]
pub(super) struct Replication {
    key: Key,
    pub steps: PerTask<Step>,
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
            key: Key::default(),
            steps: floor.steps.clone(),
            options: floor.problem.options.clone(),
            arcs: floor.problem.precedences.all().to_vec(),
            worked: PerOption::new(),
            new_jobs: Vec::new(),
            counted: 0,
        }
    }

    /// The task's option on a machine or, should it have none there, its first.
    pub fn option_on(&self, task: TaskId, machine: MachineId) -> OptionId {
        let options = &self.steps[task].options;
        let found = options.clone().find(|&option| self.options[option].machine == machine);
        found.unwrap_or(options.start)
    }

    pub fn draw(&mut self, floor: &Floor, sampler: &Sampler, key: Key) {
        self.key = key;
        self.steps.truncate(floor.steps.len());
        self.options.truncate(floor.problem.options.len());
        self.arcs.truncate(floor.problem.precedences.all().len());
        self.new_jobs.clear();
        self.worked.clear();
        self.worked.extend(sampler.times(key));
        self.counted = 0;
        if let Some(stream) = &sampler.stream {
            let is_counted = |arrival: Time| arrival <= stream.counted_until;
            while self.arrival(floor, stream, self.counted).is_some_and(is_counted) {
                self.counted += 1;
            }
        }
    }

    /// When the new job at this place arrives, if the stream lasts so long.
    pub fn arrival(&mut self, floor: &Floor, stream: &Stream, place: usize) -> Option<Time> {
        if place == self.new_jobs.len() && place < stream.most {
            self.generate(floor, stream);
        }
        self.new_jobs.get(place).map(|job| self.steps[job.start].not_before)
    }

    fn generate(&mut self, floor: &Floor, stream: &Stream) {
        let name = stream.key(self.new_jobs.len());
        let mut dice = self.key.and(name);
        let latest = self.new_jobs.last().map_or(floor.now, |job| self.steps[job.start].not_before);
        let gap = Time::nearest(stream.mean_gap * dice.sample::<f64, _>(Exp1));
        let arrival = latest + gap.clamp(Time::TICK, Time::LIMIT);
        let length = dice.random_range(1..=MOST_STEPS);
        let tasks = IdRange::new(self.steps.len()..self.steps.len() + length);
        let mut before = None;
        for (step, task) in (1..).zip(tasks.clone()) {
            let resource = stream.resource(&mut dice, before);
            let units = dice.random_range(1..=LONGEST_STEP);
            let first_option = self.options.len();
            for &machine in &stream.resources[resource] {
                let mut key = self.key.and(name.with(step));
                self.worked.push(stream.laws[machine][units - 1].sample(&mut key));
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
        let task = self.steps.next_key();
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
        self.steps.push(Step {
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

    /// Gives a new job its goal, and each step what it owes to the steps after it.
    fn set_due_date(&mut self, floor: &Floor, route: &IdRange<TaskId>) {
        let expected = |step: &Step| self.options[step.options.start].duration;
        let steps = &mut self.steps[route.span()].raw;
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
