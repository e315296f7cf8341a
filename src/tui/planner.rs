//! Planning in the background.

use std::sync::Arc;

use super::app::App;
use super::worker::Worker;
use crate::plan::Plan;
use crate::shop::OpId;
use crate::solve::{self, Method, NoPlan, Options, Solution};
use crate::workspace::{Step, Trouble};

pub struct Planner {
    /// Whether each edit is followed by a re-plan.
    pub is_automatic: bool,
    /// What re-plans use.
    pub method: Method,
    search: Option<Search>,
    /// The operations that the last step moved, and the revision that this is true of.
    moved: (Vec<OpId>, u64),
}

struct Search {
    worker: Worker,
    /// Where its next plan goes. Without a step, only its bound is wanted.
    step: Option<Step>,
    /// A result for any other shop is outdated.
    shop_revision: u64,
    /// So is one for a plan that something else has replaced since.
    plan: Arc<Plan>,
    has_changed_plan: bool,
}

impl Default for Planner {
    fn default() -> Self {
        Self { is_automatic: true, method: Method::Best, search: None, moved: Default::default() }
    }
}

impl Planner {
    /// Whether the plan may still change.
    pub fn is_searching(&self) -> bool {
        self.search.as_ref().is_some_and(|search| search.step.is_some())
    }

    pub fn cancel(&mut self) {
        self.search = None;
    }
}

/// The operations to mark as moved, in order.
pub fn moved(app: &App) -> &[OpId] {
    let (ops, revision) = &app.planner.moved;
    if *revision == app.workspace.revision() { ops } else { &[] }
}

/// Plans a shop that has just been opened. A saved plan that fits is left exactly as it is. One
/// that does not is re-planned as a step of its own, which is reported and can be undone.
pub fn open(app: &mut App, method: Method) {
    if app.workspace.good_plan().is_some() {
        start(app, Method::Best, None);
    } else if app.workspace.has_plan() {
        let why = app.workspace.trouble().map(Trouble::why).unwrap_or_default();
        app.say(format!("The last plan no longer fits: {why}"));
        replan(app, Method::Best);
    } else {
        start(app, method, Some(Step::Opening));
    }
}

/// Once the shop is saved, a better plan is one that its file lacks.
pub fn after_save(app: &mut App) {
    if let Some(Search { step: Some(step @ Step::Opening), .. }) = &mut app.planner.search {
        *step = Step::Same;
    }
}

/// Follows an edit: re-plans, or says what the edit did to the plan.
pub fn after_edit(app: &mut App) {
    if app.workspace.is_undisturbed() && !app.planner.is_searching() {
        start(app, Method::Best, None);
        report(app);
    } else if app.planner.is_automatic {
        start(app, app.planner.method, Some(Step::Same));
    } else {
        app.planner.cancel();
        report(app);
    }
}

pub fn replan(app: &mut App, method: Method) {
    start(app, method, Some(Step::New));
}

pub fn finish(app: &mut App) {
    if let Some(search) = &app.planner.search {
        search.worker.finish();
    }
}

fn start(app: &mut App, method: Method, step: Option<Step>) {
    let (shop, plan) = (app.shop().clone(), app.workspace.plan().clone());
    // Asked for by name, HSP or a rule shows its own plan, even if that is worse.
    let is_fresh = step == Some(Step::New) && !matches!(method, Method::Best | Method::Tabu);
    let options = Options {
        method,
        // Asking again searches elsewhere.
        seed: app.settings.seed.wrapping_add(app.workspace.steps() as u64),
        threads: app.settings.threads,
        start: (app.workspace.has_plan() && !is_fresh).then(|| Plan::clone(&plan)),
        ..Options::default()
    };
    let worker = app.workers.spawn(move |link| {
        let outcome = solve::solve(&shop, &options, &link.stop, &mut |better| {
            let better = better.clone();
            link.send(move |app| take(app, better));
        });
        link.send(move |app| conclude(app, outcome));
    });
    let shop_revision = app.workspace.shop_revision();
    app.planner.search =
        Some(Search { worker, step, shop_revision, plan, has_changed_plan: false });
}

/// Ends a search that the workspace has moved on from.
pub fn drop_outdated(app: &mut App) {
    let workspace = &app.workspace;
    app.planner.search.take_if(|search| {
        search.shop_revision != workspace.shop_revision()
            || !Arc::ptr_eq(&search.plan, workspace.plan())
    });
}

fn take(app: &mut App, solution: Solution) {
    drop_outdated(app);
    let Some(search) = &mut app.planner.search else { return };
    match search.step {
        None => app.workspace.prove(solution.bound),
        Some(step) => {
            let is_first = !search.has_changed_plan;
            let step = if step == Step::New && !is_first { Step::Same } else { step };
            search.has_changed_plan |= app.workspace.accept(solution, step);
            search.plan = app.workspace.plan().clone();
        }
    }
}

fn conclude(app: &mut App, outcome: Result<Solution, NoPlan>) {
    drop_outdated(app);
    let failure = outcome.map(|solution| take(app, solution)).err();
    let Some(Search { step: Some(step), has_changed_plan, .. }) = app.planner.search.take() else {
        return;
    };
    match (failure, step) {
        (Some(no_plan), _) if app.workspace.good_plan().is_some() => app.complain(no_plan),
        (Some(no_plan), _) => app.workspace.fail(no_plan),
        (None, Step::Opening) => {}
        (None, Step::New) if !has_changed_plan => app.say("Re-planned: nothing moved"),
        (None, _) => report(app),
    }
}

/// Says what the last step changed, and marks the bars that it moved.
pub fn report(app: &mut App) {
    if let Some(changes) = app.workspace.changes() {
        app.planner.moved = (changes.moved, app.workspace.revision());
        app.say(changes.summary);
    }
}
