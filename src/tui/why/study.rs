//! What has been found out about the plan on show, and the background work that finds it.

use std::sync::Arc;
use std::time::Duration;

use super::{Tab, WhyView, chart};
use crate::plan::Plan;
use crate::shop::{Invalid, JobId, Resource, Shop, Value};
use crate::study::explain::{
    self, Customer, Diagnosis, Finding, Offer, Proposal, Quote, WhatIfSolver,
};
use crate::tui::action::Action;
use crate::tui::desk::{Change, Desk};
use crate::tui::worker::Worker;

/// The search for remedies on a very large shop ends after this long.
const PATIENCE: Duration = Duration::from_secs(30);

/// A question, and the worker that answers it.
pub struct Inquiry {
    question: Question,
    /// The highest bound that the answer takes account of.
    bound: Value,
    _worker: Worker,
}

#[derive(Clone, Copy, PartialEq)]
struct Question {
    revision: u64,
    job: Option<JobId>,
    /// Remedies wait until the plan has stopped changing.
    wants_remedies: bool,
}

pub struct Study {
    pub shop: Arc<Shop>,
    pub plan: Arc<Plan>,
    pub diagnosis: Diagnosis,
    /// [`Diagnosis::resources_by_load`].
    pub resources: Vec<Resource>,
    pub remedies: Vec<Proposal>,
    pub is_searching: bool,
    pub quote: Quoting,
}

pub enum Quoting {
    NotAsked,
    Working { _worker: Worker },
    Done(Result<Box<Quote>, Invalid>),
}

impl Study {
    fn new(shop: Arc<Shop>, plan: Arc<Plan>, diagnosis: Diagnosis) -> Self {
        Self {
            resources: diagnosis.resources_by_load(&shop),
            shop,
            plan,
            diagnosis,
            remedies: Vec::new(),
            is_searching: true,
            quote: Quoting::NotAsked,
        }
    }

    pub fn is_working(&self) -> bool {
        self.is_searching || matches!(self.quote, Quoting::Working { .. })
    }

    pub fn offer(&self, row: usize) -> Option<&Offer> {
        match &self.quote {
            Quoting::Done(Ok(quote)) => quote.offers().nth(row),
            _ => None,
        }
    }

    /// Whose routing a quote by part rests on, and how it was scaled.
    pub fn basis(&self) -> Option<&str> {
        match &self.quote {
            Quoting::Done(Ok(quote)) => quote.basis.as_deref(),
            _ => None,
        }
    }

    pub fn rows(&self, tab: Tab) -> usize {
        match (tab, &self.quote) {
            (Tab::Remedies, _) => self.remedies.len(),
            (Tab::Causes, _) => self.diagnosis.causes.len(),
            (Tab::Chain, _) => self.diagnosis.chain.len(),
            (Tab::Load, _) => self.resources.len(),
            (Tab::Quote, Quoting::Done(Ok(quote))) => quote.offers().count(),
            (Tab::Quote, _) => 0,
        }
    }
}

/// Starts again whenever the plan, the job or what is proved has changed.
pub fn refresh(view: &mut WhyView, desk: &Desk) {
    let shop = desk.shop().clone();
    let job = view.job.as_ref().and_then(|name| shop.job_named(name));
    let job = job.filter(|&job| shop.is_known(job));
    let wants_remedies = !desk.is_searching();
    let question = Question { revision: desk.workspace.revision(), job, wants_remedies };
    let bound = desk.workspace.bound().unwrap_or_default();
    if job.is_none() {
        view.job = None;
    }
    // A bound that is still rising would start the remedies again and again.
    let is_settled = job.is_none() && !desk.prover.is_working();
    let has_news = |asked: &Inquiry| is_settled && bound > asked.bound;
    let is_asked = |asked: &Inquiry| asked.question == question && !has_news(asked);
    if view.inquiry.as_ref().is_some_and(is_asked) {
        return;
    }

    // While the plan improves, the last answer stays up, so that the view does not flicker.
    view.study.take_if(|study| !Arc::ptr_eq(&study.shop, &shop));
    if let Some(study) = &mut view.study {
        study.remedies = Vec::new();
        study.is_searching = true;
        study.quote = Quoting::NotAsked;
    }
    view.inquiry = None;
    view.cursor = None;
    let Some(plan) = desk.workspace.good_plan().cloned() else {
        view.study = None;
        return;
    };
    let worker = investigate(desk, plan, question, bound);
    view.inquiry = Some(Inquiry { question, bound, _worker: worker });
}

/// Sends the diagnosis, and then each remedy as it is found.
fn investigate(desk: &Desk, plan: Arc<Plan>, question: Question, bound: Value) -> Worker {
    let Question { job, wants_remedies, .. } = question;
    let shop = desk.shop().clone();
    let seed = desk.settings.seed;
    desk.workers.spawn(move |link| {
        let diagnosis = match job {
            Some(job) => Diagnosis::of_job(&shop, &plan, job).ok(),
            None => Some(Diagnosis::of_plan(&shop, &plan, bound)),
        };
        let Some(diagnosis) = diagnosis else { return };
        let study = Study::new(shop.clone(), plan.clone(), diagnosis);
        link.update(move |view, desk| begin(view, desk, study));
        if wants_remedies {
            let solver = WhatIfSolver::new(seed, Some(PATIENCE), &link.stop);
            let mut report = |finding| link.set(move |view| take(view, finding));
            explain::investigate(&shop, &plan, job, &solver, &mut report);
            link.set(|view: &mut WhyView| {
                if let Some(study) = &mut view.study {
                    study.is_searching = false;
                }
            });
        }
    })
}

fn begin(view: &mut WhyView, desk: &Desk, study: Study) -> Action {
    let Study { shop, diagnosis, .. } = &study;
    let mut proof = Action::None;
    if Arc::ptr_eq(shop, desk.shop()) && view.job.is_none() {
        proof = Change::Prove(diagnosis.bound).into();
        if let Some(asked) = &mut view.inquiry {
            asked.bound = diagnosis.bound;
        }
    }
    // The shop may have been edited since, and its centres renumbered.
    let is_first_look = view.study.is_none() && Arc::ptr_eq(shop, desk.shop());
    if is_first_look && let Some(bottleneck) = diagnosis.bottleneck {
        chart::reveal_resource(view, desk, bottleneck);
    }
    let has_remedies = diagnosis.verdict.is_late() || diagnosis.bound > Value::ZERO;
    if matches!(view.tab, Tab::Remedies | Tab::Causes | Tab::Quote) {
        view.tab = if has_remedies { Tab::Remedies } else { Tab::Causes };
    }
    view.cursor = None;
    view.study = Some(study);
    proof
}

/// A new remedy never moves the cursor off the one that is being looked at.
fn take(view: &mut WhyView, finding: Finding) {
    let row = view.row_in(Tab::Remedies);
    let Some(study) = &mut view.study else { return };
    let looked_at = row.and_then(|row| study.remedies.get(row)).map(|remedy| remedy.lines.clone());
    match finding {
        Finding::Quoted(quote, on_time) => {
            study.diagnosis.weigh(&study.shop, &study.plan, &quote, on_time.as_deref());
            if matches!(study.quote, Quoting::NotAsked) {
                study.quote = Quoting::Done(Ok(quote));
            }
        }
        Finding::Unfrozen(unfrozen) => study.diagnosis.blame_freeze(&study.shop, &unfrozen),
        Finding::Remedy(remedy) => explain::rank(&mut study.remedies, *remedy),
    }
    if let Some(lines) = looked_at {
        view.cursor = study.remedies.iter().position(|remedy| remedy.lines == lines);
    }
}

pub fn quote(view: &mut WhyView, desk: &Desk, customer: Customer) -> Action {
    let (Some(study), Some(_)) = (&mut view.study, desk.settled_plan()) else {
        return Action::refuse("a quote needs a finished plan");
    };
    let shop = study.shop.clone();
    let plan = study.plan.clone();
    let seed = desk.settings.seed;
    let worker = desk.workers.spawn(move |link| {
        let solver = WhatIfSolver::new(seed, Some(PATIENCE), &link.stop);
        let quote = explain::quote(&shop, &plan, &customer, &solver).map(Box::new);
        link.set(move |view: &mut WhyView| {
            if view.tab == Tab::Quote {
                view.cursor = quote.is_ok().then_some(0);
            }
            if let Some(study) = &mut view.study {
                study.quote = Quoting::Done(quote);
            }
        });
    });
    study.quote = Quoting::Working { _worker: worker };
    view.tab = Tab::Quote;
    view.cursor = None;
    Action::None
}
