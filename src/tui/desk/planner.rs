//! RunningSearch in the background.

use std::sync::Arc;

use super::Desk;
use crate::plan::{Method, Plan, Reference};
use crate::shop::{OpId, Shop, Value};
use crate::solve::{self, NoPlan, Options, Solution};
use crate::stop::Stop;
use crate::tui::view::View;
use crate::tui::worker::{self, Worker};
use crate::workspace::{Derived, Trouble, UndoStep};

/// From this many changes, the report of a re-plan points to calmer ones.
const MANY_CHANGES: usize = 4;

pub struct Planner {
    /// Whether each edit is followed by a re-plan.
    pub is_automatic: bool,
    /// What re-plans use.
    pub method: Method,
    search: Option<RunningSearch>,
    moved: Moved,
    pub(super) remarks: Remarks,
}

/// The operations that the last step moved.
#[derive(Default)]
struct Moved {
    ops: Vec<OpId>,
    /// The only one that this is true of.
    revision: u64,
}

/// What the next report adds on how an edit was understood.
#[derive(Default)]
pub(super) struct Remarks {
    pub texts: Vec<String>,
    /// The one that the edit made.
    pub shop_revision: u64,
}

struct RunningSearch {
    worker: Worker,
    /// Where its next plan goes.
    step: UndoStep,
    /// A result for any other shop is outdated.
    shop_revision: u64,
    /// So is one for a plan that something else has replaced since.
    plan: Arc<Plan>,
    has_changed_plan: bool,
    /// Whoever stops a search wants the machine to rest.
    was_stopped: bool,
}

impl Default for Planner {
    fn default() -> Self {
        Self {
            is_automatic: true,
            method: Method::Best,
            search: None,
            moved: Default::default(),
            remarks: Default::default(),
        }
    }
}

impl Planner {
    pub(super) fn cancel(&mut self) {
        self.search = None;
    }

    /// Ends the search with the best plan that it has.
    pub(super) fn finish(&mut self) {
        if let Some(search) = &mut self.search {
            search.was_stopped = true;
            search.worker.finish();
        }
    }

    /// Once the shop is saved, a better plan is one that its file lacks.
    pub(super) fn after_save(&mut self) {
        if let Some(RunningSearch { step: step @ UndoStep::Opening, .. }) = &mut self.search {
            *step = UndoStep::Same;
        }
    }
}

impl Desk {
    /// Whether the plan may still change.
    pub fn is_searching(&self) -> bool {
        self.planner.search.is_some()
    }

    /// The plan, if it fits and no search is at work on it.
    pub fn settled_plan(&self) -> Option<&Arc<Plan>> {
        if self.is_searching() { None } else { self.workspace.good_plan() }
    }

    /// The operations to mark as moved, in order.
    pub fn moved(&self) -> &[OpId] {
        let Moved { ops, revision } = &self.planner.moved;
        if *revision == self.workspace.revision() { ops } else { &[] }
    }

    /// Plans a shop that has just been opened. A saved plan that fits is left exactly as it is. One
    /// that does not is re-planned as a step of its own, which is reported and can be undone.
    pub(super) fn plan_opened(&mut self, method: Method) {
        if self.workspace.good_plan().is_some() {
            self.start_proving();
        } else if self.workspace.has_plan() {
            let why = self.workspace.trouble().map(Trouble::why).unwrap_or_default();
            self.say(format!("The last plan no longer fits: {why}"));
            self.replan(Method::Best);
        } else {
            let options = self.afresh(method);
            self.start_search(UndoStep::Opening, options, None);
        }
    }

    /// Follows an edit: re-plans, or says what the edit did to the plan.
    pub(super) fn after_edit(&mut self) {
        if self.workspace.is_undisturbed() && !self.is_searching() {
            self.start_proving();
            self.report();
        } else if self.planner.is_automatic {
            let options =
                self.keeping(self.planner.method, self.workspace.lists_to_keep_after_edit());
            let is_settled = !self.is_searching();
            let enough =
                if is_settled { self.workspace.value_before_harmless_edit() } else { None };
            self.start_search(UndoStep::Same, options, enough);
        } else {
            self.planner.cancel();
            self.report();
        }
    }

    pub(super) fn replan(&mut self, method: Method) {
        let options = match method {
            Method::Best | Method::Tabu => {
                let options = self.keeping(method, self.workspace.lists_to_keep());
                let better = self.better_plan().map(|better| better.plan.clone());
                Options { start: better.or(options.start), ..options }
            }
            // Asked for by name, HSP or a rule shows its own plan, even if that is worse.
            Method::Hsp | Method::Rule(_) => self.afresh(method),
        };
        self.start_search(UndoStep::New, options, None);
    }

    /// Re-plans, and also changes lists for less total tardiness, more margin or fewer changeovers.
    pub(super) fn tidy(&mut self) {
        let options = self.keeping(Method::Best, self.workspace.lists_to_keep());
        self.start_search(UndoStep::New, Options { tidy: true, ..options }, None);
    }

    fn afresh(&self, method: Method) -> Options {
        Options {
            method,
            // Asking again searches elsewhere.
            seed: self.settings.seed.wrapping_add(self.workspace.steps() as u64),
            threads: self.settings.threads,
            ..Options::default()
        }
    }

    /// For a search that starts from the plan on show, if there is one.
    pub fn keeping(&self, method: Method, lists: Reference) -> Options {
        let mut options = self.afresh(method);
        if self.workspace.has_plan() {
            options.start = Some(Plan::clone(self.workspace.plan()));
            options.reference = Some(lists);
        }
        options
    }

    /// With `enough`, there is no search if retiming alone reaches that value.
    fn start_search(&mut self, step: UndoStep, options: Options, enough: Option<Value>) {
        self.prover.pause();
        let shop = self.shop().clone();
        let plan = self.workspace.plan().clone();
        let worker = self.workers.spawn(move |link| {
            let send = |solution: Solution| {
                let derived = Derived::in_advance(shop.clone(), Arc::new(solution.plan.clone()));
                link.change_desk(move |desk| desk.take_solution(solution, derived));
            };
            let retimed =
                enough.and_then(|enough| merely_retimed(&shop, &options, enough, &link.stop));
            let outcome = match retimed {
                Some(solution) => Ok(solution),
                None => worker::with_newest(send, |pass_on| {
                    solve::solve(&shop, &options, &link.stop, &mut |better| pass_on(better.clone()))
                }),
            };
            let failure = outcome.map(send).err();
            link.change_desk(move |desk| desk.conclude(failure));
        });
        let shop_revision = self.workspace.shop_revision();
        self.planner.search = Some(RunningSearch {
            worker,
            step,
            shop_revision,
            plan,
            has_changed_plan: false,
            was_stopped: false,
        });
    }

    /// Ends a search that the workspace has moved on from.
    pub(super) fn drop_outdated_search(&mut self) {
        let workspace = &self.workspace;
        self.planner.search.take_if(|search| {
            search.shop_revision != workspace.shop_revision()
                || !Arc::ptr_eq(&search.plan, workspace.plan())
        });
    }

    fn take_solution(&mut self, solution: Solution, derived: Derived) {
        self.drop_outdated_search();
        let Some(search) = &mut self.planner.search else { return };
        // Only the first plan of a search makes a step.
        let is_later = search.step == UndoStep::New && search.has_changed_plan;
        let step = if is_later { UndoStep::Same } else { search.step };
        search.has_changed_plan |= self.workspace.accept(solution, step);
        self.workspace.adopt(derived);
        search.plan = self.workspace.plan().clone();
    }

    fn conclude(&mut self, failure: Option<NoPlan>) {
        self.drop_outdated_search();
        let Some(RunningSearch { step, has_changed_plan, was_stopped, .. }) =
            self.planner.search.take()
        else {
            return;
        };
        match (failure, step) {
            (Some(no_plan), _) if self.workspace.good_plan().is_some() => self.complain(no_plan),
            (Some(no_plan), _) => self.workspace.fail(no_plan),
            (None, UndoStep::Opening) => {}
            (None, UndoStep::New) if !has_changed_plan => self.say("Re-planned: nothing moved"),
            (None, _) => self.report(),
        }
        if !was_stopped {
            self.start_proving();
        }
    }

    /// Says what the last step changed, and marks the bars that it moved.
    pub(super) fn report(&mut self) {
        let Some(changes) = self.workspace.changes() else { return };
        let mut text = changes.summary;
        let mut changed = changes.counts.changed;
        if let Some(since_issue) = self.workspace.changes_since_issue() {
            changed = since_issue.changed;
            text += &format!("; {changed} since issue");
        }
        if changed >= MANY_CHANGES && self.view != View::Changes {
            text += &format!(" · {} looks for fewer", self.key_of("show-changes"));
        }
        let Remarks { texts, shop_revision } = std::mem::take(&mut self.planner.remarks);
        if shop_revision == self.workspace.shop_revision() {
            text.extend(texts.iter().map(|remark| format!(" · {remark}")));
        }
        self.planner.moved = Moved { ops: changes.moved, revision: self.workspace.revision() };
        self.say(text);
    }
}

/// The lists on show at new times, if that is worth `enough` and makes no job late.
fn merely_retimed(shop: &Shop, options: &Options, enough: Value, stop: &Stop) -> Option<Solution> {
    let on_show = Reference::of(shop, options.start.as_ref()?);
    let reference = on_show.with_promises_of(options.reference.as_ref()?);
    let no_search = Options {
        iterations: Some(0),
        max_changes: Some(0),
        reference: Some(reference.clone()),
        ..options.clone()
    };
    let solution = solve::solve(shop, &no_search, stop, &mut |_| {}).ok()?;
    let is_free = solution.value <= enough && reference.newly_late(shop, &solution.plan) == 0;
    // Its bound holds only for plans without changes.
    is_free.then_some(Solution { bound: Value::ZERO, optimal: false, ..solution })
}
