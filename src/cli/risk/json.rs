//! The answer of `isp risk` as JSON.

use std::collections::BTreeMap;

use serde::Serialize;

use super::{BINS, Focus, RiskStudy};
use crate::files::export::iso;
use crate::floor::{Halt, Procedure};
use crate::shop::{Objective, Shop, Time};
use crate::study::chance::chart::Bin;
use crate::study::chance::{Advice, Contender, Effect, Estimate, Hardened, JobRisk, Rival, Score};

#[derive(Serialize)]
pub struct RiskJson<'a> {
    procedure: Procedure,
    reps: u64,
    times: String,
    seed: u64,
    jobs: Vec<JobJson<'a>>,
    worst_replication: u64,
    median_replication: u64,
    histogram: Vec<Bin>,
    contenders: Vec<ContenderJson<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    hardened: Option<HardenedJson>,
    #[serde(skip_serializing_if = "Option::is_none")]
    advice: Option<AdviceJson<'a>>,
}

#[derive(Serialize)]
struct AdviceJson<'a> {
    objective: &'static str,
    procedure: Procedure,
    measure: Estimate,
    clear: bool,
    rivals: &'a [Rival],
    effects: &'a [Effect],
    verdict: String,
    reasons: Vec<String>,
}

#[derive(Serialize)]
struct JobJson<'a> {
    job: &'a str,
    due: Option<Time>,
    on_time: f64,
    p50: Time,
    p90: Time,
    #[serde(skip_serializing_if = "Option::is_none")]
    due_at: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    p50_at: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    p90_at: Option<String>,
}

#[derive(Serialize)]
struct ContenderJson<'a> {
    plan: Option<&'a str>,
    procedure: Procedure,
    review: String,
    #[serde(flatten)]
    score: ScoreJson,
}

#[derive(Serialize)]
#[serde(untagged)]
enum ScoreJson {
    Finished { all_on_time: f64, reviews: f64, measures: ByMeasure, differences: ByMeasure },
    Halted { halt: String },
}

type ByMeasure = BTreeMap<&'static str, Estimate>;

#[derive(Serialize)]
struct HardenedJson {
    tried: usize,
    search_reps: u64,
    change: Estimate,
    better: bool,
}

impl<'a> RiskJson<'a> {
    pub fn new(RiskStudy { circumstances, contenders, risk, focus, .. }: &'a RiskStudy) -> Self {
        let shop = circumstances.shop;
        let contender = |(contender, score)| ContenderJson::new(contender, score);
        Self {
            procedure: contenders[0].procedure,
            reps: risk.reps,
            times: circumstances.times.to_string(),
            seed: circumstances.seed,
            jobs: risk.jobs.iter().map(|job| JobJson::new(shop, job)).collect(),
            worst_replication: risk.worst,
            median_replication: risk.median,
            histogram: risk.histogram(BINS),
            contenders: contenders.iter().zip(&risk.scores).map(contender).collect(),
            hardened: match focus {
                Focus::Hardening(hardened) => Some(HardenedJson::new(hardened)),
                _ => None,
            },
            advice: match focus {
                Focus::Procedures(Some(advice)) => Some(AdviceJson::new(shop, advice)),
                _ => None,
            },
        }
    }
}

impl<'a> AdviceJson<'a> {
    fn new(shop: &Shop, advice: &'a Advice) -> Self {
        Self {
            objective: advice.objective.name(),
            procedure: advice.best,
            measure: advice.measure,
            clear: advice.is_clear(),
            rivals: &advice.rivals,
            effects: &advice.effects,
            verdict: advice.verdict(),
            reasons: advice.reasons(shop),
        }
    }
}

impl<'a> JobJson<'a> {
    fn new(shop: &'a Shop, &JobRisk { job, on_time, p50, p90, .. }: &JobRisk) -> Self {
        let job = shop.job(job);
        Self {
            job: &job.name,
            due: job.due,
            on_time,
            p50,
            p90,
            due_at: job.due.and_then(|due| iso(shop, due)),
            p50_at: iso(shop, p50),
            p90_at: iso(shop, p90),
        }
    }
}

impl<'a> ContenderJson<'a> {
    fn new(contender: &'a Contender, score: &Result<Score, Halt>) -> Self {
        let Contender { plan, procedure, review, .. } = contender;
        Self {
            plan: if procedure.uses_lists() { Some(plan) } else { None },
            procedure: *procedure,
            review: review.text(),
            score: ScoreJson::new(score),
        }
    }
}

impl HardenedJson {
    fn new(hardened: &Hardened) -> Self {
        let Hardened { tried, search_reps, change, .. } = *hardened;
        Self { tried, search_reps, change, better: hardened.is_better() }
    }
}

impl ScoreJson {
    fn new(score: &Result<Score, Halt>) -> Self {
        match score {
            Ok(score) => Self::Finished {
                all_on_time: score.all_on_time,
                reviews: score.reviews,
                measures: Objective::ALL.map(|o| (o.name(), score.measure(o))).into(),
                differences: Objective::ALL.map(|o| (o.name(), score.difference(o))).into(),
            },
            Err(halt) => Self::Halted { halt: halt.to_string() },
        }
    }
}
