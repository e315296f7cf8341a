//! Planning in the background.

use std::sync::Arc;

use super::app::App;
use super::pane::View;
use super::prover;
use super::worker::Worker;
use crate::plan::{Plan, Reference};
use crate::shop::{OpId, Shop, Value};
use crate::solve::{self, Method, NoPlan, Options, Solution};
use crate::stop::Stop;
use crate::workspace::{Step, Trouble};

/// From this many changes, the report of a re-plan points to calmer ones.
const MANY_CHANGES: usize = 4;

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
    /// Where its next plan goes.
    step: Step,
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
        Self { is_automatic: true, method: Method::Best, search: None, moved: Default::default() }
    }
}

impl Planner {
    /// Whether the plan may still change.
    pub fn is_searching(&self) -> bool {
        self.search.is_some()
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
        prover::start(app);
    } else if app.workspace.has_plan() {
        let why = app.workspace.trouble().map(Trouble::why).unwrap_or_default();
        app.say(format!("The last plan no longer fits: {why}"));
        replan(app, Method::Best);
    } else {
        let options = afresh(app, method);
        start(app, Step::Opening, options, None);
    }
}

/// Once the shop is saved, a better plan is one that its file lacks.
pub fn after_save(app: &mut App) {
    if let Some(Search { step: step @ Step::Opening, .. }) = &mut app.planner.search {
        *step = Step::Same;
    }
}

/// Follows an edit: re-plans, or says what the edit did to the plan.
pub fn after_edit(app: &mut App) {
    if app.workspace.is_undisturbed() && !app.planner.is_searching() {
        prover::start(app);
        report(app);
    } else if app.planner.is_automatic {
        let options = keeping(app, app.planner.method, app.workspace.lists_to_keep_after_edit());
        let is_settled = !app.planner.is_searching();
        let enough = if is_settled { app.workspace.value_before_harmless_edit() } else { None };
        start(app, Step::Same, options, enough);
    } else {
        app.planner.cancel();
        report(app);
    }
}

pub fn replan(app: &mut App, method: Method) {
    let options = match method {
        Method::Best | Method::Tabu => {
            let options = keeping(app, method, app.workspace.lists_to_keep());
            let better = prover::better_plan(app).map(|better| better.plan.clone());
            Options { start: better.or(options.start), ..options }
        }
        // Asked for by name, HSP or a rule shows its own plan, even if that is worse.
        Method::Hsp | Method::Rule(_) => afresh(app, method),
    };
    start(app, Step::New, options, None);
}

/// Re-plans, and also changes lists for less total tardiness, more margin or fewer changeovers.
pub fn tidy(app: &mut App) {
    let options = keeping(app, Method::Best, app.workspace.lists_to_keep());
    start(app, Step::New, Options { tidy: true, ..options }, None);
}

pub fn finish(app: &mut App) {
    if let Some(search) = &mut app.planner.search {
        search.was_stopped = true;
        search.worker.finish();
    }
}

fn afresh(app: &App, method: Method) -> Options {
    Options {
        method,
        // Asking again searches elsewhere.
        seed: app.settings.seed.wrapping_add(app.workspace.steps() as u64),
        threads: app.settings.threads,
        ..Options::default()
    }
}

/// For a search that starts from the plan on show, if there is one.
pub fn keeping(app: &App, method: Method, lists: Reference) -> Options {
    let mut options = afresh(app, method);
    if app.workspace.has_plan() {
        options.start = Some(Plan::clone(app.workspace.plan()));
        options.reference = Some(lists);
    }
    options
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

/// With `enough`, there is no search if retiming alone reaches that value.
fn start(app: &mut App, step: Step, options: Options, enough: Option<Value>) {
    app.prover.pause();
    let shop = app.shop().clone();
    let plan = app.workspace.plan().clone();
    let worker = app.workers.spawn(move |link| {
        let retimed = enough.and_then(|enough| merely_retimed(&shop, &options, enough, &link.stop));
        if let Some(solution) = retimed {
            return link.send(move |app| conclude(app, Ok(solution)));
        }
        let outcome = solve::solve(&shop, &options, &link.stop, &mut |better| {
            let better = better.clone();
            link.send(move |app| take(app, better));
        });
        link.send(move |app| conclude(app, outcome));
    });
    let shop_revision = app.workspace.shop_revision();
    app.planner.search = Some(Search {
        worker,
        step,
        shop_revision,
        plan,
        has_changed_plan: false,
        was_stopped: false,
    });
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
    // Only the first plan of a search makes a step.
    let is_later = search.step == Step::New && search.has_changed_plan;
    let step = if is_later { Step::Same } else { search.step };
    search.has_changed_plan |= app.workspace.accept(solution, step);
    search.plan = app.workspace.plan().clone();
}

fn conclude(app: &mut App, outcome: Result<Solution, NoPlan>) {
    drop_outdated(app);
    let failure = outcome.map(|solution| take(app, solution)).err();
    let Some(Search { step, has_changed_plan, was_stopped, .. }) = app.planner.search.take() else {
        return;
    };
    match (failure, step) {
        (Some(no_plan), _) if app.workspace.good_plan().is_some() => app.complain(no_plan),
        (Some(no_plan), _) => app.workspace.fail(no_plan),
        (None, Step::Opening) => {}
        (None, Step::New) if !has_changed_plan => app.say("Re-planned: nothing moved"),
        (None, _) => report(app),
    }
    if !was_stopped {
        prover::start(app);
    }
}

/// Says what the last step changed, and marks the bars that it moved.
pub fn report(app: &mut App) {
    let Some(changes) = app.workspace.changes() else { return };
    let mut text = changes.summary;
    let mut changed = changes.counts.changed;
    if let Some(since_issue) = app.workspace.changes_since_issue() {
        changed = since_issue.changed;
        text += &format!("; {changed} since issue");
    }
    if changed >= MANY_CHANGES && app.view != View::Changes {
        text += &format!(" · {} looks for fewer", app.key_of("show-changes"));
    }
    app.planner.moved = (changes.moved, app.workspace.revision());
    app.say(text);
}
