//! The plans as they stand against one state of the shop, and how two of them differ.

use std::sync::Arc;

use crate::plan::{Changes, Measures, NamedPlan, Plan, Usage, check};
use crate::shop::Shop;

/// Two rows. 0 is the current plan, and the kept ones follow.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Pair {
    /// Under the cursor.
    pub chosen: usize,
    /// What that is overlaid with.
    pub base: usize,
}

pub struct Comparison {
    pub shop: Arc<Shop>,
    pub rows: Vec<Arc<ComparedPlan>>,
    overlay: Option<Overlay>,
}

struct Overlay {
    pair: Pair,
    /// What takes the base to the chosen plan.
    changes: String,
}

impl Comparison {
    /// While a search streams plans in, only the first row changes: `earlier` has the others.
    pub fn new(shop: Arc<Shop>, plans: Vec<NamedPlan>, earlier: &[Arc<ComparedPlan>]) -> Self {
        let row = |kept: NamedPlan| {
            let is_same = |row: &&Arc<ComparedPlan>| {
                Arc::ptr_eq(&row.kept.jobs, &kept.jobs) && row.kept.name == kept.name
            };
            match earlier.iter().find(is_same) {
                Some(same) => same.clone(),
                None => Arc::new(ComparedPlan::new(&shop, kept)),
            }
        };
        let rows = plans.into_iter().map(row).collect();
        Self { shop, rows, overlay: None }
    }

    /// Lays the chosen plan over the base, if they are two plans that it has.
    pub fn overlay(&mut self, pair: Pair) {
        if self.overlay.as_ref().is_some_and(|overlay| overlay.pair == pair) {
            return;
        }
        self.overlay = None;
        if pair.chosen != pair.base
            && let Some(chosen) = self.rows.get(pair.chosen)
            && let Some(base) = self.rows.get(pair.base)
        {
            let changes = Changes::between(&self.shop, &base.plan, &self.shop, &chosen.plan);
            self.overlay = Some(Overlay { pair, changes: changes.summary });
        }
    }

    /// The plan that lies under the chosen one.
    pub fn base(&self) -> Option<&ComparedPlan> {
        Some(&self.rows[self.overlay.as_ref()?.pair.base])
    }

    pub fn changes(&self) -> Option<&str> {
        Some(&self.overlay.as_ref()?.changes)
    }
}

/// A plan as it stands against today's shop. The first row is the current plan.
pub struct ComparedPlan {
    pub kept: NamedPlan,
    pub plan: Plan,
    pub measures: Measures,
    /// Over all machines that have a queue, in percent.
    pub utilisation: Option<f64>,
    /// Why it no longer fits.
    pub fault: Option<String>,
}

impl ComparedPlan {
    fn new(shop: &Shop, kept: NamedPlan) -> Self {
        let plan = kept.plan(shop);
        let fault = || check(shop, &plan).err().map(|fault| fault.why);
        Self {
            measures: Measures::of(shop, &plan),
            utilisation: Usage::overall_utilisation(&Usage::of(shop, &plan)),
            fault: lost_machine(shop, &kept).or_else(fault),
            plan,
            kept,
        }
    }
}

/// Work on a machine that is gone or unable drops out of a kept plan, and the check would only
/// call it unplanned.
fn lost_machine(shop: &Shop, kept: &NamedPlan) -> Option<String> {
    kept.jobs.iter().find_map(|planned| {
        let ops = shop.job(shop.job_named(&planned.name)?).ops.clone();
        let mut steps = ops.zip(&planned.steps);
        let (op, step) = steps.find(|(op, step)| shop.machine_for(*op, &step.machine).is_none())?;
        let why = match shop.resource_named(&step.machine) {
            Some(_) => "can no longer do it",
            None => "is gone",
        };
        Some(format!("it has {} on {}, which {why}", shop.op_name(op), step.machine))
    })
}
