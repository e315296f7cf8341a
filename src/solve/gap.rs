//! Closing the gap between a plan that has been made and its bound.

use std::time::{Duration, Instant};

use super::incumbent::Incumbent;
use super::proof::Lagrangian;
use super::proving::Proving;
use super::rank::Ranker;
use super::{Options, Solution, problem_of};
use crate::plan::{Plan, Sequences};
use crate::shop::{Shop, Value};
use crate::stop::Stop;

/// The Lagrangian bound's work between two reports: about a tenth of a second, which is a
/// judgement of how often the bound should be seen to rise.
const CELLS_A_TURN: u64 = 40_000_000;

/// What [`prove`] has found.
#[derive(Clone, Debug)]
pub enum ProofNews {
    /// No plan has a lower value.
    Bound(Value),
    /// It has a lower value than any plan before, and may have nothing else in common with them.
    Plan(Solution),
}

/// Goes on proving, on the caller's thread, about a plan that fits the shop and any bound that is
/// known to hold. It ends when the two meet, when nothing is left to try, at the time limit or,
/// within milliseconds, when stopped.
pub fn prove(
    shop: &Shop,
    plan: &Plan,
    known: Option<Value>,
    time_limit: Duration,
    stop: &Stop,
    on_news: &mut dyn FnMut(ProofNews),
) {
    let began = Instant::now();
    let is_over = || stop.requested() || began.elapsed() >= time_limit;
    let problem = problem_of(shop);
    let Ok(schedule) = Sequences::of(&problem, plan).and_then(|it| it.schedule(&problem)) else {
        return;
    };
    let mut lagrangian = Lagrangian::new(&problem, &schedule);
    let mut proving = Proving::new(&problem);
    let options = Options::default();
    let ranker = Ranker::new(shop, &problem, &options);
    let mut ignore = |_: &Solution| ();
    let mut incumbent = Incumbent::new(&ranker, &options, began, &mut ignore);
    incumbent.prove(known.unwrap_or_default());
    incumbent.offer(schedule, None);

    let mut told_value = plan.value(shop);
    let mut told_bound = known;
    loop {
        proving.take_if(|proving| !proving.exchange(&mut incumbent));
        lagrangian.take_if(|lagrangian| lagrangian.is_finished());
        if let Some(solution) = incumbent.solution().filter(|it| it.value < told_value) {
            told_value = solution.value;
            on_news(ProofNews::Plan(solution.clone()));
        }
        if Some(incumbent.bound()) > told_bound {
            told_bound = Some(incumbent.bound());
            on_news(ProofNews::Bound(incumbent.bound()));
        }
        if incumbent.is_final() || is_over() || (proving.is_none() && lagrangian.is_none()) {
            return;
        }
        if let Some(proving) = &mut proving {
            proving.take_timed_turn(time_limit.saturating_sub(began.elapsed()), &is_over);
        }
        if let Some(lagrangian) = &mut lagrangian {
            incumbent.prove(lagrangian.advance(CELLS_A_TURN, &is_over));
        }
    }
}
