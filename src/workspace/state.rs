//! One moment of the document.

use std::collections::HashMap;
use std::sync::Arc;

use crate::plan::{LastExport, NamedPlan, Origin, Plan, check};
use crate::shop::{Constraint, Shop, Value};
use crate::solve::NoPlan;

/// Why the plan on show is not a plan for the shop as it now is.
#[derive(Clone, Debug, PartialEq)]
pub enum Trouble {
    /// No solver has answered for this shop yet.
    Outdated(String),
    /// A solver found nothing, which proves nothing.
    NotFound(String),
    /// Proved: these constraints admit no plan.
    Conflict(Vec<Constraint>, String),
}

impl Trouble {
    pub fn headline(&self) -> &'static str {
        match self {
            Self::Outdated(_) => "the plan no longer fits",
            Self::NotFound(_) => "no plan found",
            Self::Conflict(..) => "no plan exists",
        }
    }

    pub fn why(&self) -> &str {
        match self {
            Self::Outdated(why) | Self::NotFound(why) | Self::Conflict(_, why) => why,
        }
    }
}

impl From<NoPlan> for Trouble {
    fn from(no_plan: NoPlan) -> Self {
        match no_plan {
            NoPlan::Conflict(conflict) => Self::Conflict(conflict.constraints, conflict.why),
            NoPlan::NotFound(why) => Self::NotFound(why),
        }
    }
}

/// What undo restores.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct DocumentState {
    pub shop: Arc<Shop>,
    /// In this shop's numbers. It is the last good plan where there is trouble.
    pub plan: Arc<Plan>,
    pub origin: Origin,
    /// Proved for this shop, whichever plan is on show.
    pub bound: Option<Value>,
    pub trouble: Option<Trouble>,
    pub plans: Vec<NamedPlan>,
    pub last_export: Option<Arc<LastExport>>,
    /// What led here, as undo names it.
    pub label: String,
    /// Tells states apart without comparing them.
    pub serial: u64,
}

impl DocumentState {
    pub fn has_plan(&self) -> bool {
        self.plan.slots().next().is_some()
    }

    pub fn current(&self) -> NamedPlan {
        NamedPlan::new("current", self.origin.clone(), &self.shop, &self.plan)
    }

    pub fn set_shop(&mut self, shop: Shop) {
        let plan = self.plan.carried(&self.shop, &shop);
        self.follow_merged_machines(&shop);
        self.shop = Arc::new(shop);
        self.bound = None;
        self.set_plan(plan);
    }

    /// When a centre becomes unlimited, kept plans give its name in place of its machines'.
    fn follow_merged_machines(&mut self, shop: &Shop) {
        let mut names = HashMap::new();
        for centre in self.shop.centres() {
            if shop.machine_named(&centre.name).is_some() {
                let members = centre.members.iter().map(|&member| &self.shop.machine(member).name);
                let gone = members.filter(|name| shop.machine_named(name).is_none());
                names.extend(gone.map(|name| (name, &centre.name)));
            }
        }
        if names.is_empty() {
            return;
        }
        let jobs = self.plans.iter_mut().flat_map(|kept| Arc::make_mut(&mut kept.jobs));
        for step in jobs.flat_map(|job| &mut job.steps) {
            if let Some(&name) = names.get(&step.machine) {
                step.machine = name.clone();
            }
        }
    }

    pub fn set_plan(&mut self, plan: Plan) {
        self.trouble = check(&self.shop, &plan).err().map(|fault| Trouble::Outdated(fault.why));
        if *self.plan != plan {
            self.plan = Arc::new(plan);
        }
    }
}
