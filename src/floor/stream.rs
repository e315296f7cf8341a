//! New jobs, generated as in the paper's Appendix C.

use rand::RngExt;
use rand_distr::Exp1;

use super::random::RandomKey;
use super::sampler::Law;
use crate::shop::{Arrivals, Distribution, MachineId, PerMachine, Shop, Time};

/// A new job has from 1 to this many steps.
pub(super) const MOST_STEPS: usize = 6;
/// Each takes a whole time from 1 to this.
pub(super) const LONGEST_STEP: usize = 10;
/// It is due this many times its work after it arrives.
pub(super) const DUE_FACTOR: i64 = 2;
/// Generated jobs are named N1, N2 and so on.
const PREFIX: char = 'N';

#[derive(Clone, Debug)]
pub(super) struct Stream {
    mean_gap: f64,
    /// Jobs that arrive later only keep the shop loaded.
    counted_until: Time,
    /// The stream ends after so many jobs, or an overloaded shop might starve one for ever. The
    /// margin is a judgement.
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
        if jobs <= 0.0 || shop.machines().is_empty() {
            return None;
        }
        let numbers = shop.jobs().iter().filter_map(|job| job.name.strip_prefix(PREFIX));
        let last_number = numbers.filter_map(|number| number.parse::<u32>().ok()).max();
        let laws_on = |machine| {
            let law = |index| Law::new(distribution(machine), Time::units(index as i64 + 1));
            std::array::from_fn(law)
        };
        Some(Self {
            mean_gap: period.to_f64() / jobs,
            counted_until: shop.now() + period,
            most: 100 + 10 * (jobs as usize + shop.jobs().len()),
            first_number: last_number.unwrap_or_default() as usize + 1,
            resources: shop.resources().map(|resource| shop.members(resource).collect()).collect(),
            laws: shop.machines().keys().map(laws_on).collect(),
        })
    }

    /// Whether a job that arrives then counts in the measures.
    pub fn counts(&self, arrival: Time) -> bool {
        arrival <= self.counted_until
    }

    /// Whether it lasts long enough to have a job at this place.
    pub fn reaches(&self, place: usize) -> bool {
        place < self.most
    }

    /// Draws the time from one arrival to the next.
    pub fn gap(&self, dice: &mut RandomKey) -> Time {
        let gap = Time::nearest(self.mean_gap * dice.sample::<f64, _>(Exp1));
        gap.clamp(Time::TICK, Time::LIMIT)
    }

    pub fn machines_of(&self, resource: usize) -> &[MachineId] {
        &self.resources[resource]
    }

    /// That of a step which is expected to take so many units on a machine.
    pub fn law(&self, machine: MachineId, units: usize) -> &Law {
        &self.laws[machine][units - 1]
    }

    pub fn name(&self, place: usize) -> String {
        format!("{PREFIX}{}", self.first_number + place)
    }

    /// The key of [`Stream::name`], so that a job keeps its draws when it is added to a shop.
    pub fn key(&self, place: usize) -> RandomKey {
        let number = self.first_number + place;
        let digits = (0..=number.ilog10()).rev().map(|power| number / 10_usize.pow(power) % 10);
        let prefix = RandomKey::default().with(PREFIX.into());
        digits.fold(prefix, |key, digit| key.with(u64::from(b'0') + digit as u64))
    }

    /// Draws the index of any resource but the one before, if the shop has another.
    pub fn resource(&self, dice: &mut RandomKey, before: Option<usize>) -> usize {
        let count = self.resources.len();
        match before {
            Some(before) if count > 1 => (before + dice.random_range(1..count)) % count,
            _ => dice.random_range(0..count),
        }
    }
}
