//! The answer of `isp replay` as JSON.

use serde::Serialize;

use super::Replayed;
use crate::files::export::{ScheduleJson, iso};
use crate::floor::{Decision, Procedure};
use crate::shop::Time;

#[derive(Serialize)]
pub struct ReplayJson<'a> {
    procedure: Procedure,
    times: String,
    seed: u64,
    #[serde(flatten)]
    schedule: ScheduleJson<'a>,
    decisions: Vec<DecisionJson<'a>>,
    reviews: &'a [Time],
}

#[derive(Serialize)]
struct DecisionJson<'a> {
    time: Time,
    machine: &'a str,
    job: &'a str,
    step: usize,
    case: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    time_at: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    why: Option<String>,
}

impl<'a> ReplayJson<'a> {
    pub fn new(replayed: &'a Replayed) -> Self {
        let Replayed { run, conditions, shown, .. } = replayed;
        Self {
            procedure: run.procedure,
            times: conditions.times.to_string(),
            seed: conditions.seed,
            schedule: ScheduleJson::of_replay(run, shown),
            decisions: replayed.decisions().map(|made| DecisionJson::new(replayed, made)).collect(),
            reviews: &run.review_times,
        }
    }
}

impl<'a> DecisionJson<'a> {
    fn new(replayed: &'a Replayed, decision: &Decision) -> Self {
        let shop = &replayed.run.shop;
        let op = decision.chosen.op;
        Self {
            time: decision.time,
            machine: &shop.machine(decision.machine).name,
            job: &shop.job_of(op).name,
            step: shop.step(op),
            case: decision.case.name(),
            time_at: iso(shop, decision.time),
            why: replayed.reason(decision),
        }
    }
}
