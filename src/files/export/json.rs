//! A schedule as the JSON fields that every command shares.

use serde::{Serialize, Serializer};

use super::Shown;
use crate::floor::Replay;
use crate::plan::{Measures, Place, Plan, Preparation, Whereabouts};
use crate::shop::{Details, JobId, PerOp, Shop, Standing, Time};

/// `measures`, `jobs` and `operations`. A command's own answer holds it under `#[serde(flatten)]`.
#[derive(Serialize)]
pub struct ScheduleJson<'a> {
    measures: Measures,
    jobs: Vec<PlannedJobJson<'a>>,
    operations: Vec<OperationJson<'a>>,
}

#[derive(Serialize)]
struct PlannedJobJson<'a> {
    job: &'a str,
    due: Option<Time>,
    completion: Time,
    tardiness: Time,
    #[serde(skip_serializing_if = "Option::is_none")]
    due_at: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    completion_at: Option<String>,
    #[serde(flatten)]
    whereabouts: Option<WhereaboutsJson<'a>>,
    #[serde(skip_serializing_if = "Details::is_empty", serialize_with = "by_header")]
    details: &'a Details,
}

/// Of a job that a filter has picked out.
#[derive(Serialize)]
struct WhereaboutsJson<'a> {
    state: &'static str,
    now: String,
    next: Option<NextJson<'a>>,
    standing: Standing,
}

#[derive(Serialize)]
struct NextJson<'a> {
    step: usize,
    machine: &'a str,
    start: Time,
    #[serde(skip_serializing_if = "Option::is_none")]
    start_at: Option<String>,
}

impl<'a> WhereaboutsJson<'a> {
    fn of(shop: &'a Shop, plan: &Plan, job: JobId, standing: Standing) -> Self {
        let Whereabouts { place, next, .. } = Whereabouts::of(shop, plan, job);
        let state = match place {
            Place::NotReleased => "not-released",
            Place::Waiting(_) | Place::Needing(_) => "waiting",
            Place::Running(_) => "running",
            Place::Resting(_) => "resting",
            Place::Done => "done",
        };
        let next = next.map(|(op, slot)| NextJson {
            step: shop.step(op),
            machine: &shop.machine(slot.machine).name,
            start: slot.start,
            start_at: iso(shop, slot.start),
        });
        Self { state, now: place.text(shop), next, standing }
    }
}

#[derive(Serialize)]
struct OperationJson<'a> {
    job: &'a str,
    step: usize,
    machine: &'a str,
    start: Time,
    end: Time,
    #[serde(skip_serializing_if = "is_zero")]
    setup: Time,
    #[serde(skip_serializing_if = "is_zero")]
    changeover: Time,
    #[serde(skip_serializing_if = "Option::is_none")]
    family: Option<&'a str>,
    #[serde(skip_serializing_if = "is_zero")]
    wait: Time,
    #[serde(skip_serializing_if = "Option::is_none")]
    start_at: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    end_at: Option<String>,
    #[serde(skip_serializing_if = "Details::is_empty", serialize_with = "by_header")]
    details: &'a Details,
}

fn by_header<S: Serializer>(details: &Details, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(details.iter())
}

fn is_zero(time: &Time) -> bool {
    *time == Time::ZERO
}

/// A moment in ISO 8601, if the shop is dated.
pub fn iso(shop: &Shop, time: Time) -> Option<String> {
    Some(shop.clock()?.at(time).to_string())
}

impl<'a> ScheduleJson<'a> {
    pub fn new(shop: &'a Shop, plan: &Plan) -> Self {
        let whole = Shown::all(shop, plan);
        Self::build(shop, &whole, &plan.preparations(shop), Measures::of(shop, plan))
    }

    /// The measures are still those of the whole plan.
    pub fn of_shown(shown: &Shown<'a>) -> Self {
        let Shown { shop, plan, .. } = *shown;
        Self::build(shop, shown, &plan.preparations(shop), Measures::of(shop, plan))
    }

    /// The counted jobs, with the changeovers that the others caused too.
    pub fn of_replay(run: &'a Replay, counted: &Shown) -> Self {
        let preparations = run.outcome.preparations(&run.shop);
        Self::build(&run.shop, counted, &preparations, run.measures())
    }

    fn build(
        shop: &'a Shop,
        shown: &Shown,
        preparations: &PerOp<Preparation>,
        measures: Measures,
    ) -> Self {
        // Only the jobs that a filter has picked out say where they are.
        let slacks = if shown.is_filtered() { Some(shown.plan.slacks(shop)) } else { None };
        let jobs = shown.completions().map(|(id, completion)| {
            let job = shop.job(id);
            let standing = slacks.as_ref().map(|slacks| Standing::of(slacks[id]));
            PlannedJobJson {
                job: &job.name,
                due: job.due,
                completion,
                tardiness: job.tardiness(completion),
                due_at: job.due.and_then(|due| iso(shop, due)),
                completion_at: iso(shop, completion),
                whereabouts: standing.map(|it| WhereaboutsJson::of(shop, shown.plan, id, it)),
                details: &job.details,
            }
        });
        let operations = shown.slots().map(|(op, slot)| OperationJson {
            job: &shop.job_of(op).name,
            step: shop.step(op),
            machine: &shop.machine(slot.machine).name,
            start: slot.start,
            end: slot.end,
            setup: preparations[op].setup,
            changeover: preparations[op].changeover,
            family: shop.op(op).family.as_deref(),
            wait: shop.op(op).wait,
            start_at: iso(shop, slot.start),
            end_at: iso(shop, slot.end),
            details: &shop.op(op).details,
        });
        Self { measures, jobs: jobs.collect(), operations: operations.collect() }
    }
}

/// Indented, with a final newline.
pub fn json(answer: &impl Serialize) -> serde_json::Result<String> {
    serde_json::to_string_pretty(answer).map(|text| text + "\n")
}
