//! Where actual times come from.

use std::fmt;
use std::str::FromStr;

use rand::RngExt;
use rand_distr::{Binomial, StandardNormal};

use super::model::Floor;
use super::random::RandomKey;
use super::stream::Stream;
use crate::shop::{
    Arrivals, Distribution, Invalid, MachineId, MachineOption, OpId, PerOption, Progress, Shop,
    Time,
};

/// Running work is drawn again, up to this often, until it outlasts what it has had already.
/// Failing that, it ends now. The number is a judgement.
const REDRAWS: usize = 64;

/// The source of actual times.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Times {
    /// The shop's recorded times, and expected ones where it has none.
    Recorded,
    /// Drawn as the shop's own variability says.
    Shop,
    /// Drawn from one distribution everywhere.
    From(Distribution),
}

impl Times {
    pub const EXPECTED: Self = Self::From(Distribution::Expected);

    /// Whether replications can differ in their times.
    pub fn is_random(self) -> bool {
        self != Self::Recorded && self != Self::EXPECTED
    }

    /// For a single replay: recorded times if the shop has any, and otherwise expected ones.
    pub fn usual(shop: &Shop) -> Self {
        let has_records = shop.ops().iter().any(|op| op.actual.is_some());
        if has_records { Self::Recorded } else { Self::EXPECTED }
    }

    /// "binomial times".
    pub fn describe(self, shop: &Shop) -> String {
        if self != Self::Shop {
            return format!("{self} times");
        }
        let usual = shop.variability().usual();
        if shop.variability().distributions.values().all(|&it| it == usual) {
            format!("{usual} times")
        } else {
            format!("{usual} times with overrides")
        }
    }
}

impl fmt::Display for Times {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Recorded => f.pad("recorded"),
            Self::Shop => f.pad("shop"),
            Self::From(distribution) => distribution.fmt(f),
        }
    }
}

impl FromStr for Times {
    type Err = Invalid;

    fn from_str(text: &str) -> Result<Self, Invalid> {
        match text.to_lowercase().as_str() {
            "recorded" => Ok(Self::Recorded),
            "shop" => Ok(Self::Shop),
            // Its own refusal says what is wrong with the coefficient.
            other if other.starts_with("lognormal") => other.parse().map(Self::From),
            other => other.parse().map(Self::From).map_err(|_| {
                Invalid::new(format!(
                    "\"{text}\" is not a source of times; they are recorded, shop, expected, \
                     uniform, binomial, skewed and lognormal:CV"
                ))
            }),
        }
    }
}

/// A distribution made ready for one expected time. Numbers are in ticks.
#[derive(Clone, Copy, Debug)]
pub(super) enum Law {
    Fixed(Time),
    Uniform {
        from: f64,
        width: f64,
    },
    Binomial {
        successes: Binomial,
        each: f64,
    },
    /// A binomial with p = 0.5 and few trials: each bit of the mask is a toss of a coin.
    Coins {
        mask: u64,
        each: f64,
    },
    Lognormal {
        median: f64,
        sigma: f64,
    },
}

impl Law {
    pub fn new(distribution: Distribution, expected: Time) -> Self {
        let mean = expected.ticks() as f64;
        match distribution {
            Distribution::Expected => Self::Fixed(expected),
            Distribution::Uniform => Self::Uniform { from: 0.8 * mean, width: 0.4 * mean },
            Distribution::Binomial => Self::binomial(expected, 2.0),
            Distribution::Skewed => Self::binomial(expected, 10.0),
            Distribution::Lognormal(cv) => {
                let spread = 1.0 + cv * cv;
                Self::Lognormal { median: mean / spread.sqrt(), sigma: spread.ln().sqrt() }
            }
        }
    }

    /// Where the number of trials is not whole it is rounded, and a success is worth whatever
    /// keeps the mean.
    fn binomial(expected: Time, trials_a_unit: f64) -> Self {
        let trials = (expected.to_f64() * trials_a_unit).round().max(1.0);
        let each = expected.ticks() as f64 * trials_a_unit / trials;
        if trials_a_unit == 2.0 && trials <= 64.0 {
            return Self::Coins { mask: u64::MAX >> (64 - trials as u32), each };
        }
        Binomial::new(trials as u64, 1.0 / trials_a_unit)
            .map_or(Self::Fixed(expected), |successes| Self::Binomial { successes, each })
    }

    pub fn sample(&self, key: &mut RandomKey) -> Time {
        let ticks = match *self {
            Self::Fixed(time) => return time,
            Self::Uniform { from, width } => from + width * key.random::<f64>(),
            Self::Binomial { successes, each } => each * key.sample(successes) as f64,
            Self::Coins { mask, each } => {
                each * f64::from((key.random::<u64>() & mask).count_ones())
            }
            Self::Lognormal { median, sigma } => {
                median * (sigma * key.sample::<f64, _>(StandardNormal)).exp()
            }
        };
        Time::from_ticks((ticks + 0.5) as i64)
    }
}

/// What the actual time of one option is drawn from.
#[derive(Clone, Copy, Debug)]
struct TimeSource {
    law: Law,
    /// The job's name and the step.
    key: RandomKey,
    overtime: Time,
    /// The machine time that running work has had.
    elapsed: Option<Time>,
}

/// Draws each replication's actual times and new jobs.
#[derive(Clone, Debug)]
pub struct Sampler {
    /// The options of one task share a key, so a slow day is slow on any machine.
    sources: PerOption<TimeSource>,
    pub(super) stream: Option<Stream>,
}

impl Sampler {
    pub fn new(shop: &Shop, floor: &Floor, times: Times, arrivals: Option<Arrivals>) -> Self {
        let variability = shop.variability();
        let distribution = |op: Option<OpId>, machine: MachineId| match (times, op) {
            (Times::Recorded, _) => Distribution::Expected,
            (Times::From(distribution), _) => distribution,
            (Times::Shop, Some(op)) => variability.of(op, machine),
            (Times::Shop, None) => variability.on_machine(machine),
        };
        let source = |option: &MachineOption| {
            let op = floor.problem.tasks[option.task].op;
            let expected = shop.expected_on(op, option.machine).unwrap_or(option.duration);
            let running = shop.progress().get(&op).filter(|record| record.end.is_none());
            let elapsed =
                |run: &Progress| floor.working_between(option.machine, run.start, floor.now);
            let law = match (times, shop.op(op).actual) {
                (Times::Recorded, Some(actual)) => Law::Fixed(actual),
                _ => Law::new(distribution(Some(op), option.machine), expected),
            };
            TimeSource {
                law,
                key: RandomKey::of_name(&shop.job_of(op).name).with(shop.step(op) as u64),
                overtime: expected - option.duration,
                elapsed: running.map(elapsed),
            }
        };
        let sources = floor.problem.options.iter().map(source);
        let of_new_jobs = |machine| distribution(None, machine);
        let stream = arrivals.and_then(|arrivals| Stream::new(shop, arrivals, of_new_jobs));
        Self { sources: sources.collect(), stream }
    }

    pub(super) fn expected(floor: &Floor) -> Self {
        let fixed = |law| TimeSource {
            law,
            key: RandomKey::default(),
            overtime: Time::ZERO,
            elapsed: None,
        };
        let sources = floor.problem.options.iter().map(|option| fixed(Law::Fixed(option.duration)));
        Self { sources: sources.collect(), stream: None }
    }

    /// The machine time that each of the floor's options would need in a replication.
    pub(super) fn times(&self, replication: RandomKey) -> impl Iterator<Item = Time> {
        self.sources.iter().map(move |source| {
            let mut key = replication.and(source.key);
            let mut draw = || (source.law.sample(&mut key) - source.overtime).max(Time::ZERO);
            match source.elapsed {
                None => draw(),
                Some(had) => (0..REDRAWS).map(|_| draw()).find(|&time| time >= had).unwrap_or(had),
            }
        })
    }
}
