//! The dates that can be promised for a job.

use super::insertion::Hurry;
use super::proposal::Present;
use super::verdict::unplanned;
use super::{Kind, Proposal, Solver};
use crate::plan::Plan;
use crate::shop::{Constraint, Edit, Invalid, JobId, JobSpec, Naming, Problem, Shop, Time};
use crate::solve::proof;

/// Whom a quote is for.
#[derive(Clone, Debug, PartialEq)]
pub enum Customer {
    Job(JobId),
    /// A job that is not in the shop yet.
    Rush(JobSpec),
    /// The same with the routing of an earlier order.
    Repeat(JobId, JobSpec),
}

impl Customer {
    /// Reads a job's name, a part and a quantity, or a rush job as an `add` line has it:
    /// `rush A:3 E:2`.
    pub fn parse(text: &str, shop: &Shop) -> Result<Self, Invalid> {
        let text = text.trim();
        if let Ok(job) = shop.find_job(text) {
            return Ok(Self::Job(job));
        }
        match Edit::parse_enquiry(text, shop).transpose()? {
            Some(Edit::Add(spec)) => Ok(Self::Rush(spec)),
            Some(Edit::Repeat(model, spec)) => Ok(Self::Repeat(model, spec)),
            _ if shop.orders_of(text).is_empty() => {
                shop.pick_job(text, Naming::Typed).map(Self::Job)
            }
            _ => {
                Err(Invalid::new(format!("{text} is a part; add a quantity, as in \"{text} 50\"")))
            }
        }
    }
}

/// A completion, with a plan that meets it and the edits that promise it.
#[derive(Clone, Debug)]
pub struct Offer {
    pub completion: Time,
    /// Whether no plan on the same terms is earlier.
    pub proved: bool,
    /// What it is the earliest of: "the earliest possible at any cost".
    pub terms: String,
    pub proposal: Proposal,
}

#[derive(Clone, Debug)]
pub struct Quote {
    pub job: String,
    /// For a repeat order, how its times came about.
    pub basis: Option<String>,
    /// No other job ends after both its due date and its present completion.
    pub harmless: Offer,
    /// Only the shop's constraints are kept.
    pub at_any_cost: Offer,
}

impl Quote {
    /// The harmless offer, and the other if it is sooner.
    pub fn offers(&self) -> impl Iterator<Item = &Offer> {
        let sooner = self.at_any_cost.completion < self.harmless.completion;
        std::iter::once(&self.harmless).chain(sooner.then_some(&self.at_any_cost))
    }
}

impl Offer {
    /// The date, how sure it is, and who pays.
    pub fn summary(&self) -> String {
        format!("{}, {}. {}", self.proposal.action, self.terms, self.proposal.side_effects())
    }
}

/// The plan must fit the shop.
pub fn quote(
    shop: &Shop,
    plan: &Plan,
    customer: &Customer,
    solver: &Solver,
) -> Result<Quote, Invalid> {
    let mut with_job = shop.clone();
    let job = match customer {
        Customer::Job(job) => *job,
        Customer::Rush(spec) | Customer::Repeat(_, spec) => with_job.add_job(spec)?,
    };
    let name = with_job.job(job).name.to_string();
    if !with_job.is_known(job) {
        return Err(unplanned(&with_job, job));
    }
    let problem = Problem::new(&with_job);
    let alone = proof::earliest_completions(&problem).unwrap_or_default();
    let Some((_, &alone)) = problem.jobs.iter().zip(&alone).find(|(open, _)| open.id == job) else {
        return Err(Invalid::new(format!(
            "job {name} has no work left to start, so there is nothing to quote"
        )));
    };
    let basis = match customer {
        Customer::Repeat(model, spec) => Some(shop.basis_of_repeat(*model, spec.quantity)),
        _ => None,
    };
    let quoting =
        Quoting { present: Present { shop, plan }, shop: &with_job, job, customer, solver };
    quoting
        .offers(alone)
        .map(|(harmless, at_any_cost)| Quote { job: name.clone(), basis, harmless, at_any_cost })
        .ok_or_else(|| Invalid::new(format!("no plan was found with job {name} in it")))
}

struct Quoting<'a> {
    present: Present<'a>,
    /// With the rush job, if it is one.
    shop: &'a Shop,
    job: JobId,
    customer: &'a Customer,
    solver: &'a Solver<'a>,
}

impl Quoting<'_> {
    fn offers(&self, alone: Time) -> Option<(Offer, Offer)> {
        let Self { present, shop, job, solver, .. } = *self;
        let allowances = present.allowances(shop);
        let careful = Hurry::new(shop, &[job], alone, |other| allowances[other])?;
        let (plan, proved) = careful.solve(&present.plan.carried(present.shop, shop), solver)?;
        let harmless = self.offer(Kind::Promises, plan, proved)?;

        let reckless = Hurry::new(shop, &[job], alone, |_| None)?;
        let (plan, proved) = reckless.solve(&harmless.proposal.plan, solver)?;
        let mut soonest = self.offer(Kind::Trade, plan, proved)?;
        // Having won the date, win back for the others what it does not need.
        if soonest.completion < harmless.completion
            && let Some(gentler) = solver.improve(&soonest.proposal.shop, &soonest.proposal.plan)
        {
            soonest = self.offer(Kind::Trade, gentler.plan, proved)?;
        }
        let both = |plan| {
            let offer = self.offer(Kind::Promises, plan, proved)?;
            let offer = Offer { terms: soonest.terms.clone(), ..offer };
            Some((offer.clone(), offer))
        };
        if soonest.completion >= harmless.completion {
            both(harmless.proposal.plan)
        } else if soonest.proposal.worse_off.is_empty() {
            both(soonest.proposal.plan.clone())
        } else {
            Some((harmless, soonest))
        }
    }

    /// A date that others pay for is made firm, or the next re-plan would take it back.
    fn offer(&self, kind: Kind, plan: Plan, proved: bool) -> Option<Offer> {
        let completion = plan.completion(self.shop, self.job)?;
        let due = Some(completion);
        let mut edits = vec![match self.customer {
            Customer::Job(job) => Edit::Due(*job, due),
            Customer::Rush(spec) => Edit::Add(JobSpec { due, ..spec.clone() }),
            Customer::Repeat(model, spec) => Edit::Repeat(*model, JobSpec { due, ..spec.clone() }),
        }];
        edits.extend((kind == Kind::Trade).then_some(Edit::Impose(Constraint::Firm(self.job))));
        let name = &self.shop.job(self.job).name;
        let date = self.shop.due_moment(completion);
        let action = format!("Promise job {name} by {date}");
        let proposal = Proposal { action, ..self.present.propose(kind, edits, plan)? };
        let sure = if proved { "possible" } else { "found" };
        let terms = if kind == Kind::Trade { "at any cost" } else { "at no cost to others" };
        Some(Offer { completion, proved, terms: format!("the earliest {sure} {terms}"), proposal })
    }
}
