//! Seeded tests of fit, each at the 0.1% level.

use std::f64::consts::TAU;

use super::*;
use crate::floor::random::RandomKey;
use crate::floor::replication::Replication;
use crate::shop::{Distribution, JobId, Time};
use crate::testing::{shop, t};

const DRAWS: u64 = 5000;

fn replications(shop: &Shop, times: Times) -> impl Iterator<Item = Replication> + use<> {
    let floor = Floor::new(shop);
    let sampler = Sampler::new(shop, &floor, times, shop.variability().arrivals);
    (0..DRAWS).map(move |rep| {
        let mut replication = Replication::new(&floor);
        replication.draw(&floor, &sampler, RandomKey::default().with(rep));
        replication
    })
}

fn draws(shop: &Shop, times: Times, op: usize) -> Vec<f64> {
    replications(shop, times).map(|replication| replication.worked.raw[op].to_f64()).collect()
}

fn draws_from(distribution: Distribution, expected: &str) -> Vec<f64> {
    draws(&shop(&[&format!("add 1 A:{expected}")]), Times::From(distribution), 0)
}

#[track_caller]
fn assert_kolmogorov_smirnov(mut values: Vec<f64>, cdf: impl Fn(f64) -> f64) {
    values.sort_by(f64::total_cmp);
    let n = values.len() as f64;
    let gaps = values.iter().enumerate().map(|(i, &x)| (cdf(x) - (i as f64 + 0.5) / n).abs());
    let statistic = (gaps.fold(0.0, f64::max) + 0.5 / n) * n.sqrt();
    assert!(statistic < 1.95, "√n D = {statistic}");
}

/// `chances` are those of 0, 1, 2 and so on. Values too rare for the test are pooled.
#[track_caller]
fn assert_chi_squared(values: impl IntoIterator<Item = usize>, chances: &[f64]) {
    let mut counts = vec![0.0; chances.len()];
    values.into_iter().for_each(|value| counts[value] += 1.0);
    let n: f64 = counts.iter().sum();
    let cells = counts.into_iter().zip(chances).map(|(count, chance)| (count, chance * n));
    let (mut cells, rare): (Vec<_>, Vec<_>) = cells.partition(|&(_, expected)| expected >= 5.0);
    cells.extend(rare.into_iter().reduce(|a, b| (a.0 + b.0, a.1 + b.1)));
    let statistic: f64 = cells.iter().map(|(count, e)| (count - e).powi(2) / e).sum();
    // Wilson and Hilferty's approximation to the critical value.
    let freedom = (cells.len() - 1) as f64;
    let critical =
        freedom * (1.0 - 2.0 / (9.0 * freedom) + 3.09 * (2.0 / (9.0 * freedom)).sqrt()).powi(3);
    assert!(statistic < critical, "χ² = {statistic} with {freedom} degrees of freedom");
}

fn binomial(n: i32, p: f64) -> Vec<f64> {
    let choose = |k| (0..k).map(|i| f64::from(n - i) / f64::from(i + 1)).product::<f64>();
    (0..=n).map(|k| choose(k) * p.powi(k) * (1.0 - p).powi(n - k)).collect()
}

fn normal_cdf(z: f64) -> f64 {
    let density = |step: i32| (-(z * (f64::from(step) + 0.5) / 100.0).powi(2) / 2.0).exp();
    0.5 + (0..100).map(density).sum::<f64>() * z / 100.0 / TAU.sqrt()
}

#[test]
fn uniform_times_run_from_80_to_120_per_cent() {
    assert_kolmogorov_smirnov(draws_from(Distribution::Uniform, "10"), |x| (x - 8.0) / 4.0);
}

#[test]
fn the_binomials_have_the_papers_parameters() {
    for expected in [1, 7, 32, 40] {
        let whole = |law| draws_from(law, &expected.to_string()).into_iter().map(|x| x as usize);
        assert_chi_squared(whole(Distribution::Binomial), &binomial(2 * expected, 0.5));
        assert_chi_squared(whole(Distribution::Skewed), &binomial(10 * expected, 0.1));
    }
}

#[test]
fn a_binomial_keeps_a_fractional_mean() {
    // 2.6 trials become 3, and a success is worth 1.3 / 1.5.
    let successes = draws_from(Distribution::Binomial, "1.3").into_iter().map(|x| x * 1.5 / 1.3);
    assert_chi_squared(successes.map(|x| x.round() as usize), &binomial(3, 0.5));
}

#[test]
fn lognormal_times_have_the_stated_mean_and_variation() {
    let variance = (1.0_f64 + 0.5 * 0.5).ln();
    let cdf = |x: f64| normal_cdf(((x / 10.0).ln() + variance / 2.0) / variance.sqrt());
    assert_kolmogorov_smirnov(draws_from(Distribution::Lognormal(0.5), "10"), cdf);
}

#[test]
fn the_narrowest_override_wins() {
    let lines = ["add 1 A:10 B:10 B:10", "vary all skewed", "vary B expected", "vary 1.3 uniform"];
    let draws = |op| draws(&shop(&lines), Times::Shop, op);
    assert_chi_squared(draws(0).into_iter().map(|x| x as usize), &binomial(100, 0.1));
    assert!(draws(1).iter().all(|&x| x == 10.0));
    assert_kolmogorov_smirnov(draws(2), |x| (x - 8.0) / 4.0);
}

#[test]
fn running_work_is_drawn_given_how_long_it_has_run() {
    let shop = shop(&["add 1 A:10", "started 1.1 0", "now 11"]);
    assert_kolmogorov_smirnov(draws(&shop, Times::From(Distribution::Uniform), 0), |x| x - 11.0);
}

#[test]
fn draws_of_neighbouring_operations_and_replications_are_independent() {
    let shop = shop(&["add 1 A:10 A:10", "add 2 A:10"]);
    let quarters = |op| {
        let draws = draws(&shop, Times::From(Distribution::Uniform), op).into_iter();
        draws.map(|x| (x - 8.0) as usize).collect::<Vec<_>>()
    };
    let first = quarters(0);
    for other in [&quarters(1), &quarters(2), &first[1..]] {
        assert_chi_squared(first.iter().zip(other).map(|(a, b)| 4 * a + b), &[1.0 / 16.0; 16]);
    }
}

#[test]
fn new_jobs_follow_appendix_c() {
    let shop = shop(&["add 1 A:1 B:1 C:1 D:1 E:1 F:1", "arrivals 3 50"]);
    let all: Vec<_> = replications(&shop, Times::EXPECTED).collect();
    let poisson = |k: i32| (1..=k).map(|i| 3.0 / f64::from(i)).product::<f64>() * (-3.0_f64).exp();
    assert_chi_squared(all.iter().map(|r| r.counted), &(0..30).map(poisson).collect::<Vec<_>>());

    let firsts: Vec<_> = all.iter().map(|r| &r.tasks[r.new_jobs[0].span()].raw).collect();
    let options = all
        .iter()
        .zip(&firsts)
        .map(|(r, route)| &r.options[route[0].options.start..].raw[..route.len()]);
    let options: Vec<_> = options.collect();
    let arrivals = firsts.iter().map(|route| route[0].not_before.to_f64()).collect();
    assert_kolmogorov_smirnov(arrivals, |x| 1.0 - (-x * 3.0 / 50.0).exp());
    assert_chi_squared(firsts.iter().map(|route| route.len() - 1), &[1.0 / 6.0; 6]);
    assert_chi_squared(options.iter().map(|route| route[0].machine.index()), &[1.0 / 6.0; 6]);
    let steps = options.iter().copied().flatten();
    assert_chi_squared(steps.map(|step| step.duration.to_f64() as usize - 1), &[0.1; 10]);
    // A step on the machine before it would have no place here.
    let moves = options.iter().flat_map(|route| route.array_windows());
    assert_chi_squared(
        moves.map(|[a, b]| (b.machine.index() + 5 - a.machine.index()) % 6),
        &[0.2; 5],
    );
    for (route, options) in firsts.into_iter().zip(options) {
        let work: Time = options.iter().map(|step| step.duration).sum();
        assert_eq!(route[0].goal, route[0].not_before + work * 2);
    }
}

#[test]
fn a_generated_job_keeps_its_draws_when_it_joins_the_shop() {
    let shop = shop(&["add N9 A:30 B:30", "arrivals 12 50"]);
    let conditions = Conditions::new(Times::Shop);
    let run = checked(&shop, Procedure::SLACK, &Plan::empty(&shop), &conditions);
    let made = run.decisions.partition_point(|decision| decision.time <= t(20));
    let state = run.state(1, t(20), made).unwrap();
    assert_eq!(&*state.job(JobId::new(1)).name, "N10");
    let resumed = checked(&state, Procedure::SLACK, &Plan::empty(&state), &conditions);
    assert_eq!(resumed.worked[..state.ops().next_key()], run.worked[..state.ops().next_key()]);
}
