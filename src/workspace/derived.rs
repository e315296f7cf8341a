//! What follows from a shop and its plan. Each part is worked out when it is first asked for, and
//! only for the present state, so that history stays small.

use std::cell::OnceCell;
use std::sync::Arc;

use crate::plan::{Lists, Measures, Plan, Usage, float};
use crate::shop::{
    Constraint, OpId, PerJob, PerMachine, PerOp, Resource, Shop, Slack, Time, Value,
};

#[derive(Default)]
pub struct Derived {
    shop: Arc<Shop>,
    plan: Arc<Plan>,
    measures: OnceCell<Measures>,
    end: OnceCell<Time>,
    value: OnceCell<Value>,
    slacks: OnceCell<PerJob<Option<Slack>>>,
    by_machine: OnceCell<PerMachine<Vec<OpId>>>,
    lists: OnceCell<Lists>,
    holdup: OnceCell<Option<Resource>>,
    changeovers: OnceCell<PerOp<Time>>,
    usage: OnceCell<PerMachine<Usage>>,
    float: OnceCell<PerOp<Time>>,
    float_to_due_dates: OnceCell<PerOp<Time>>,
    has_choice: OnceCell<bool>,
}

impl Derived {
    pub(super) fn new(shop: Arc<Shop>, plan: Arc<Plan>) -> Self {
        Self { shop, plan, ..Self::default() }
    }

    /// With all that a first look needs worked out, for a thread that has the time.
    pub fn in_advance(shop: Arc<Shop>, plan: Arc<Plan>) -> Self {
        let derived = Self::new(shop, plan);
        derived.measures();
        derived.value();
        derived.slacks();
        derived.by_machine();
        derived.holdup();
        derived.changeovers();
        derived.usage();
        derived.float();
        derived.float_to_due_dates();
        derived
    }

    /// Whether float, which takes longest, has been worked out.
    pub fn has_float(&self) -> bool {
        self.float.get().is_some()
    }

    pub(super) fn is_of(&self, shop: &Arc<Shop>, plan: &Plan) -> bool {
        Arc::ptr_eq(&self.shop, shop) && *self.plan == *plan
    }

    pub fn value(&self) -> Value {
        *self.value.get_or_init(|| self.plan.value(&self.shop))
    }

    /// When the plan's last job is complete.
    pub fn end(&self) -> Time {
        *self.end.get_or_init(|| self.plan.last_completion(&self.shop))
    }

    pub fn measures(&self) -> &Measures {
        self.measures.get_or_init(|| Measures::of(&self.shop, &self.plan))
    }

    pub fn slacks(&self) -> &PerJob<Option<Slack>> {
        self.slacks.get_or_init(|| self.plan.slacks(&self.shop))
    }

    /// The planned operations of each machine by start, those that have started included.
    pub fn by_machine(&self) -> &PerMachine<Vec<OpId>> {
        self.by_machine.get_or_init(|| self.plan.by_machine(&self.shop))
    }

    pub fn lists(&self) -> &Lists {
        self.lists.get_or_init(|| Lists::of(&self.shop, &self.plan))
    }

    /// [`Lists::holdup`].
    pub fn holdup(&self) -> Option<Resource> {
        *self.holdup.get_or_init(|| self.lists().holdup(&self.shop, &self.plan))
    }

    /// The changeover before each operation that has not started.
    pub fn changeovers(&self) -> &PerOp<Time> {
        self.changeovers.get_or_init(|| self.plan.changeovers(&self.shop))
    }

    pub fn usage(&self) -> &PerMachine<Usage> {
        self.usage.get_or_init(|| Usage::of(&self.shop, &self.plan))
    }

    pub fn float(&self) -> &PerOp<Time> {
        self.float.get_or_init(|| float(&self.shop, &self.plan))
    }

    /// The float that there would be without pins and latest starts.
    pub fn float_to_due_dates(&self) -> &PerOp<Time> {
        let is_deadline = |it: &Constraint| matches!(it, Constraint::Pin(..) | Constraint::By(..));
        if !self.shop.constraints().iter().any(is_deadline) {
            return self.float();
        }
        self.float_to_due_dates.get_or_init(|| {
            let mut shop = Shop::clone(&self.shop);
            shop.lift(|constraint| is_deadline(&constraint));
            float(&shop, &self.plan)
        })
    }

    pub fn has_families(&self) -> bool {
        self.measures().changeover.is_some()
    }

    /// Whether any operation has more than one machine.
    pub fn has_choice(&self) -> bool {
        *self.has_choice.get_or_init(|| self.shop.has_choice())
    }
}
