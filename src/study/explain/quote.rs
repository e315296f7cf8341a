//! The dates that can be promised for a job.

use super::expediting::{Expedited, Expediting};
use super::proposal::BaseCase;
use super::verdict::unplanned;
use super::{Proposal, ProposalKind, WhatIfSolver};
use crate::plan::Plan;
use crate::shop::{
    Constraint, Edit, Invalid, JobId, JobSpec, Naming, Problem, Quantity, Shop, Time,
};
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
            Some(Edit::Add(spec)) => return Ok(Self::Rush(spec)),
            Some(Edit::Repeat(model, spec)) => return Ok(Self::Repeat(model, spec)),
            _ => {}
        }
        if !shop.orders_of(text).is_empty() {
            let why = format!("{text} is a part; add a quantity, as in \"{text} 50\"");
            return Err(Invalid::new(why));
        }
        let ends_in_a_quantity =
            text.rsplit_once(' ').is_some_and(|(_, last)| last.parse::<Quantity>().is_ok());
        match shop.pick_job(text, Naming::Typed) {
            Ok(job) => Ok(Self::Job(job)),
            Err(why) if ends_in_a_quantity => Err(Invalid::new(format!(
                "{why}; for a new order, give a part's number and not its description"
            ))),
            Err(why) => Err(why),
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
        let is_sooner = |offer: &&Offer| offer.completion < self.harmless.completion;
        std::iter::once(&self.harmless).chain(Some(&self.at_any_cost).filter(is_sooner))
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
    solver: &WhatIfSolver,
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
    let quoting = Quoting { base: BaseCase { shop, plan }, shop: &with_job, job, customer, solver };
    quoting
        .quote(alone)
        .ok_or_else(|| Invalid::new(format!("no plan was found with job {name} in it")))
}

struct Quoting<'a> {
    base: BaseCase<'a>,
    /// With the rush job, if it is one.
    shop: &'a Shop,
    job: JobId,
    customer: &'a Customer,
    solver: &'a WhatIfSolver<'a>,
}

impl Quoting<'_> {
    /// `alone` is the job's completion with the shop to itself, which no plan can beat.
    fn quote(&self, alone: Time) -> Option<Quote> {
        let mut harmless = self.harmless(alone)?;
        let mut at_any_cost = self.at_any_cost(alone, &harmless)?;
        let is_sooner = at_any_cost.completion < harmless.completion;
        if !is_sooner || at_any_cost.proposal.worse_off.is_empty() {
            // The earliest date harms nobody, so both offers are one.
            let Offer { proved, terms, proposal, .. } = at_any_cost;
            let plan = if is_sooner { proposal.plan } else { harmless.proposal.plan };
            harmless = Offer {
                terms,
                ..self.offer(ProposalKind::Promises, Expedited { plan, is_optimal: proved })?
            };
            at_any_cost = harmless.clone();
        }
        let job = self.shop.job(self.job).name.to_string();
        Some(Quote { job, basis: self.basis(), harmless, at_any_cost })
    }

    fn basis(&self) -> Option<String> {
        let Customer::Repeat(model, spec) = self.customer else { return None };
        Some(self.base.shop.basis_of_repeat(*model, spec.quantity))
    }

    fn harmless(&self, alone: Time) -> Option<Offer> {
        let Self { base, shop, job, solver, .. } = *self;
        let allowances = base.allowances(shop);
        let expediting = Expediting::new(shop, &[job], alone, |other| allowances[other])?;
        self.offer(
            ProposalKind::Promises,
            expediting.solve(&base.plan.carried(base.shop, shop), solver)?,
        )
    }

    fn at_any_cost(&self, alone: Time, harmless: &Offer) -> Option<Offer> {
        let Self { shop, job, solver, .. } = *self;
        let expediting = Expediting::new(shop, &[job], alone, |_| None)?;
        let offer =
            self.offer(ProposalKind::Trade, expediting.solve(&harmless.proposal.plan, solver)?)?;
        // With the date now firm, a search gives the others back what it does not need.
        if offer.completion < harmless.completion
            && let Some(gentler) = solver.improve(&offer.proposal.shop, &offer.proposal.plan)
        {
            return self.offer(
                ProposalKind::Trade,
                Expedited { plan: gentler.plan, is_optimal: offer.proved },
            );
        }
        Some(offer)
    }

    /// A date that others pay for is made firm, or the next re-plan would take it back.
    fn offer(
        &self,
        kind: ProposalKind,
        Expedited { plan, is_optimal: proved }: Expedited,
    ) -> Option<Offer> {
        let completion = plan.completion(self.shop, self.job)?;
        let due = Some(completion);
        let mut edits = vec![match self.customer {
            Customer::Job(job) => Edit::Due(*job, due),
            Customer::Rush(spec) => Edit::Add(JobSpec { due, ..spec.clone() }),
            Customer::Repeat(model, spec) => Edit::Repeat(*model, JobSpec { due, ..spec.clone() }),
        }];
        if kind == ProposalKind::Trade {
            edits.push(Edit::Impose(Constraint::Firm(self.job)));
        }
        let name = &self.shop.job(self.job).name;
        let date = self.shop.due_moment(completion);
        let action = format!("Promise job {name} by {date}");
        let proposal = Proposal { action, ..self.base.propose(kind, edits, plan)? };
        let sure = if proved { "possible" } else { "found" };
        let terms =
            if kind == ProposalKind::Trade { "at any cost" } else { "at no cost to others" };
        Some(Offer { completion, proved, terms: format!("the earliest {sure} {terms}"), proposal })
    }
}
