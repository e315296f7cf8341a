//! Small shops drawn at random, until one gives the question that is wanted.

use rand::RngExt;
use rand::seq::{IndexedRandom, SliceRandom};
use rand_chacha::ChaCha8Rng;

use super::{Bank, Question, Topic};
use crate::floor::{self, Conditions, Procedure, Times};
use crate::plan::{Lists, Plan, Rule};
use crate::shop::{JobSpec, Problem, Shop, StepSpec, Time};
use crate::solve::hsp::Run;
use crate::stop::Stop;

const MACHINES: [&str; 3] = ["A", "B", "C"];
/// The rarest variety, a place won by class against priority, came in 7 of 500 shops. At that
/// rate, this many shops all lack it about once in a million times.
const MOST_SHOPS: usize = 1_000;
/// By then HSP has ended, or goes round in cycles.
const MOST_STEPS: usize = 250;

/// A question of that variety, from a shop of its own.
pub(super) fn question(topic: Topic, variety: &str, random: &mut ChaCha8Rng) -> Option<Question> {
    (0..MOST_SHOPS).find_map(|_| {
        let mut questions = bank(topic, random)?.questions;
        questions.retain(|question| question.variety == variety);
        questions.choose(random).cloned()
    })
}

fn bank(topic: Topic, random: &mut ChaCha8Rng) -> Option<Bank> {
    let mut shop = Shop::new("drawn", None);
    for _ in 0..random.random_range(4..=5_u32) {
        shop.add_job(&planned_job(shop.jobs().len(), random)).ok()?;
    }
    if topic != Topic::Ip2 {
        let mut bank = Bank::default();
        bank.add_steps(&mut Run::new(&shop).ok()?, &[topic], MOST_STEPS, &Stop::default());
        return Some(bank);
    }
    for _ in 0..random.random_range(2..=4_u32) {
        shop.add_job(&new_job(shop.jobs().len(), random)).ok()?;
    }
    let problem = Problem::new(&shop);
    let plan = Plan::of_schedule(&shop, &problem, &floor::dispatch(&problem, Rule::Slack).ok()?);
    let lists = Lists::of(&shop, &plan);
    let conditions = Conditions::new(Times::Recorded);
    let replay = floor::replay(&shop, Procedure::Ip2, &lists, &conditions, 0, &|_| None).ok()?;
    Some(Bank::of_replay(&replay, 0))
}

/// It visits two or three machines, and is due soon enough for machines to matter.
fn planned_job(index: usize, random: &mut ChaCha8Rng) -> JobSpec {
    let mut machines = MACHINES;
    machines.shuffle(random);
    let steps = random.random_range(2..=3_u32) as usize;
    let route: Vec<StepSpec> =
        machines[..steps].iter().map(|machine| step(machine, random)).collect();
    let work: Time = route.iter().map(|step| step.options[0].expected).sum();
    let due = work + Time::units(random.random_range(0..=14));
    JobSpec { name: (index + 1).to_string(), due: Some(due), route, ..JobSpec::default() }
}

/// One that the plan has not seen.
fn new_job(index: usize, random: &mut ChaCha8Rng) -> JobSpec {
    let job = planned_job(index, random);
    let arrival = Time::units(random.random_range(1..=12));
    JobSpec { release: arrival, known: arrival, due: job.due.map(|due| due + arrival), ..job }
}

/// Its actual time is a little off, so that heads of lists come early and late.
fn step(machine: &str, random: &mut ChaCha8Rng) -> StepSpec {
    let expected = random.random_range(1..=8);
    let actual = (expected + random.random_range(-2..=2_i64)).max(1);
    StepSpec { actual: Some(Time::units(actual)), ..StepSpec::on(machine, Time::units(expected)) }
}
