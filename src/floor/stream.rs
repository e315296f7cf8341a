//! New jobs, generated as in the paper's Appendix C.

use std::ops::Range;

use rand::RngExt;
use rand_distr::Exp1;

use super::model::{Floor, Step, look_ahead};
use super::random::Key;
use super::sampler::{Law, Sampler};
use crate::shop::{Arrivals, Distribution, MachineId, PerMachine, Shop, TaskId, Time};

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

    /// Any machine but the one before, if the shop has another.
    fn machine(&self, dice: &mut Key, before: Option<MachineId>) -> MachineId {
        let machines = self.laws.len();
        MachineId::new(match before {
            Some(before) if machines > 1 => {
                (before.index() + dice.random_range(1..machines)) % machines
            }
            _ => dice.random_range(0..machines),
        })
    }
}

/// One replication's work: the shop's, then the new jobs that have been generated so far.
#[derive(Clone, Debug)]
pub(super) struct Replication {
    key: Key,
    pub steps: Vec<Step>,
    /// The machine time that each step really needs.
    pub worked: Vec<Time>,
    /// In order of arrival.
    pub new_jobs: Vec<Range<TaskId>>,
    /// How many of them arrive within the stream's period.
    pub counted: usize,
}

impl Replication {
    pub fn new(floor: &Floor) -> Self {
        let steps = floor.steps.clone();
        Self { key: Key::default(), steps, worked: Vec::new(), new_jobs: Vec::new(), counted: 0 }
    }

    pub fn draw(&mut self, floor: &Floor, sampler: &Sampler, key: Key) {
        self.key = key;
        self.steps.truncate(floor.steps.len());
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
        let (first, length) = (self.steps.len(), dice.random_range(1..=MOST_STEPS));
        let (mut before, mut goal) = (None, arrival);
        for step in 1..=length {
            let machine = stream.machine(&mut dice, before);
            let units = dice.random_range(1..=LONGEST_STEP);
            let expected = Time::units(units as i64);
            let mut key = self.key.and(name.with(step as u64));
            self.worked.push(stream.laws[machine][units - 1].sample(&mut key));
            self.steps.push(Step {
                machine,
                expected,
                not_before: arrival,
                goal: Time::NEVER,
                lpst: Time::NEVER,
                remaining: Time::ZERO,
                weight: 1.0,
                is_first: step == 1,
                is_last: step == length,
                overlaps: false,
            });
            (before, goal) = (Some(machine), goal + expected * DUE_FACTOR);
        }
        let (route, problem) = (&mut self.steps[first..], &floor.problem);
        route.iter_mut().for_each(|step| step.goal = goal);
        look_ahead(route, &problem.calendars, problem.has_closures);
        self.new_jobs.push(first..self.steps.len());
    }
}
