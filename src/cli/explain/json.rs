//! The answer of `isp explain --json`.

use serde::Serialize;

use super::Explanation;
use crate::cli::quality::Quality;
use crate::files::export::{ScheduleJson, iso};
use crate::plan::{ChangeCounts, Plan};
use crate::shop::{Resource, Shop, Time, Value};
use crate::study::explain::{
    Cause, ChainLink, Loads, Loss, Offer, Period, Proposal, Quote, Verdict,
};
use crate::study::load::is_zero;

/// How many equal periods the load is given in.
const PERIODS: usize = 20;

#[derive(Serialize)]
pub struct ExplainJson<'a> {
    #[serde(flatten)]
    quality: Quality,
    verdict: Verdict,
    summary: &'a str,
    bottleneck: Option<&'a str>,
    causes: &'a [Cause],
    chain: Vec<LinkJson<'a>>,
    load: Vec<MachineLoad<'a>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    centre_load: Vec<CentreLoad<'a>>,
    remedies: Vec<RemedyJson<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    quote: Option<QuoteJson<'a>>,
    complete: bool,
    found_after: &'a [f64],
    #[serde(flatten)]
    schedule: ScheduleJson<'a>,
}

#[derive(Serialize)]
struct LinkJson<'a> {
    job: &'a str,
    step: usize,
    machine: &'a str,
    start: Time,
    end: Time,
    held_by: &'a str,
    #[serde(skip_serializing_if = "is_zero")]
    changeover: Time,
    #[serde(skip_serializing_if = "is_zero")]
    wait: Time,
    #[serde(skip_serializing_if = "is_zero")]
    last_wait: Time,
    text: String,
}

#[derive(Serialize)]
struct MachineLoad<'a> {
    machine: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    centre: Option<&'a str>,
    #[serde(flatten)]
    load: LoadJson,
}

#[derive(Serialize)]
struct CentreLoad<'a> {
    centre: &'a str,
    machines: Vec<&'a str>,
    #[serde(flatten)]
    load: LoadJson,
}

#[derive(Serialize)]
struct LoadJson {
    #[serde(flatten)]
    whole: Period,
    periods: Vec<Period>,
}

#[derive(Serialize)]
struct RemedyJson<'a> {
    kind: &'a str,
    cost: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    value_by_lot: Option<Value>,
    summary: String,
    #[serde(flatten)]
    proposal: ProposalJson<'a>,
}

#[derive(Serialize)]
struct QuoteJson<'a> {
    job: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    basis: Option<&'a str>,
    harmless: OfferJson<'a>,
    at_any_cost: OfferJson<'a>,
}

#[derive(Serialize)]
struct OfferJson<'a> {
    completion: Time,
    #[serde(skip_serializing_if = "Option::is_none")]
    completion_at: Option<String>,
    proved: bool,
    summary: String,
    #[serde(flatten)]
    proposal: ProposalJson<'a>,
}

#[derive(Serialize)]
struct ProposalJson<'a> {
    edits: &'a [String],
    value: Value,
    worse_off: &'a [Loss],
    changes: ChangeCounts,
    #[serde(flatten)]
    schedule: ScheduleJson<'a>,
}

impl<'a> From<&'a Proposal> for ProposalJson<'a> {
    fn from(proposal: &'a Proposal) -> Self {
        let Proposal { lines, value, worse_off, shop, plan, .. } = proposal;
        Self {
            edits: lines,
            value: *value,
            worse_off,
            changes: proposal.changes,
            schedule: ScheduleJson::new(shop, plan),
        }
    }
}

impl<'a> From<&'a Offer> for OfferJson<'a> {
    fn from(offer: &'a Offer) -> Self {
        Self {
            completion: offer.completion,
            completion_at: iso(&offer.proposal.shop, offer.completion),
            proved: offer.proved,
            summary: offer.summary(),
            proposal: (&offer.proposal).into(),
        }
    }
}

impl LoadJson {
    fn of(loads: &Loads, resource: Resource) -> Self {
        Self { whole: loads.whole(resource), periods: loads.periods(resource, PERIODS).collect() }
    }
}

/// Unlimited centres have no capacity, so they stand with the centres.
fn machine_loads<'a>(shop: &'a Shop, loads: &Loads) -> Vec<MachineLoad<'a>> {
    let machines = shop.machines().iter_enumerated().filter(|(_, machine)| !machine.is_unlimited);
    let loads = machines.map(|(id, machine)| MachineLoad {
        machine: &machine.name,
        centre: machine.centre.map(|centre| &*shop.centre(centre).name),
        load: LoadJson::of(loads, Resource::Machine(id)),
    });
    loads.collect()
}

fn centre_loads<'a>(shop: &'a Shop, loads: &Loads) -> Vec<CentreLoad<'a>> {
    let is_centre = |resource: &Resource| {
        resource.machine().is_none_or(|machine| shop.machine(machine).is_unlimited)
    };
    let loads = shop.resources().filter(is_centre).map(|centre| CentreLoad {
        centre: shop.resource_name(centre),
        machines: shop.members(centre).map(|machine| &*shop.machine(machine).name).collect(),
        load: LoadJson::of(loads, centre),
    });
    loads.collect()
}

impl<'a> LinkJson<'a> {
    fn new(shop: &'a Shop, plan: &Plan, link: &ChainLink) -> Self {
        Self {
            job: &shop.job_of(link.op).name,
            step: shop.step(link.op),
            machine: &shop.machine(link.machine).name,
            start: link.start,
            end: link.end,
            held_by: link.hold.name(),
            changeover: link.changeover,
            wait: link.wait,
            last_wait: link.last_wait,
            text: link.sentence(shop, plan),
        }
    }
}

impl<'a> RemedyJson<'a> {
    fn new(shop: &Shop, plan: &Plan, remedy: &'a Proposal) -> Self {
        Self {
            kind: remedy.kind.name(),
            cost: &remedy.cost,
            value_by_lot: remedy.value_by_lot,
            summary: remedy.summary(shop, plan),
            proposal: remedy.into(),
        }
    }
}

impl<'a> From<&'a Quote> for QuoteJson<'a> {
    fn from(quote: &'a Quote) -> Self {
        Self {
            job: &quote.job,
            basis: quote.basis.as_deref(),
            harmless: (&quote.harmless).into(),
            at_any_cost: (&quote.at_any_cost).into(),
        }
    }
}

impl<'a> ExplainJson<'a> {
    pub fn new(found: &'a Explanation) -> Self {
        let Explanation { shop, solution, diagnosis, .. } = found;
        let plan = &solution.plan;
        let bound = solution.bound.max(diagnosis.bound);
        Self {
            quality: Quality::new(shop.objective, solution.value, bound),
            verdict: diagnosis.verdict,
            summary: &diagnosis.summary,
            bottleneck: diagnosis.bottleneck.map(|resource| &**shop.resource_name(resource)),
            causes: &diagnosis.causes,
            chain: diagnosis.chain.iter().map(|link| LinkJson::new(shop, plan, link)).collect(),
            load: machine_loads(shop, &diagnosis.loads),
            centre_load: centre_loads(shop, &diagnosis.loads),
            remedies: found.remedies.iter().map(|it| RemedyJson::new(shop, plan, it)).collect(),
            quote: found.quote.as_ref().map(QuoteJson::from),
            complete: found.complete,
            found_after: &found.found_after,
            schedule: ScheduleJson::new(shop, plan),
        }
    }
}
