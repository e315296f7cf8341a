//! Proving quietly once the plan has settled, so that the gap to the bound closes on screen.

use std::sync::Arc;

use super::app::App;
use super::worker::Worker;
use crate::plan::Plan;
use crate::solve::{self, Progress, Solution};

#[derive(Default)]
pub struct Prover {
    /// The shop revision that it is, or was, about.
    shop_revision: u64,
    worker: Option<Worker>,
    /// The best plan that it came across. The plan on show never changes unasked.
    found: Option<Solution>,
}

impl Prover {
    pub fn is_working(&self) -> bool {
        self.worker.is_some()
    }

    /// A search needs the cores more.
    pub fn pause(&mut self) {
        self.worker = None;
    }
}

/// A plan that is better than the one on show.
pub fn better_plan(app: &App) -> Option<&Solution> {
    app.workspace.good_plan()?;
    app.prover.found.as_ref().filter(|found| found.value < app.workspace.value())
}

/// Does nothing if the plan does not fit, or is known to be optimal.
pub fn start(app: &mut App) {
    drop_outdated(app);
    let Some(plan) = app.workspace.good_plan() else { return };
    let plan: Arc<Plan> = plan.clone();
    let bound = app.workspace.bound();
    if bound >= Some(app.workspace.value()) {
        return;
    }
    let shop = app.shop().clone();
    let time = app.settings.proof_time;
    app.prover.worker = Some(app.workers.spawn(move |link| {
        let mut tell = |progress| link.send(move |app| take(app, progress));
        solve::prove(&shop, &plan, bound, time, &link.stop, &mut tell);
        link.send(|app| app.prover.worker = None);
    }));
}

/// What was found of another shop says nothing of this one.
pub fn drop_outdated(app: &mut App) {
    let shop_revision = app.workspace.shop_revision();
    if app.prover.shop_revision != shop_revision {
        app.prover = Prover { shop_revision, ..Prover::default() };
    }
}

fn take(app: &mut App, progress: Progress) {
    if app.prover.shop_revision != app.workspace.shop_revision() {
        return;
    }
    match progress {
        Progress::Bound(bound) => app.workspace.prove(bound),
        Progress::Plan(solution) => app.prover.found = Some(solution),
    }
}

#[cfg(test)]
mod tests {
    use crate::files;
    use crate::plan::{NamedPlan, Scenario};
    use crate::testing::{edited, in_job_order, t};
    use crate::tui::harness::Harness;

    /// The paper's shop, opened on a poor plan.
    fn opened_in_job_order() -> Harness {
        let shop = edited(files::builtin("paper").unwrap().shop, &["due 6 30"]);
        let current = Some(NamedPlan::new("current", "hand", &shop, &in_job_order(&shop)));
        Harness::of_scenario(Scenario { current, ..shop.into() })
    }

    #[test]
    fn a_better_plan_is_offered_and_not_imposed() {
        let mut screen = opened_in_job_order();
        assert_eq!(screen.app.workspace.bound(), Some(t(6).into()));
        assert!(screen.app.workspace.value() > t(6).into() && !screen.app.workspace.is_modified());
        screen.shows("A plan of 6 exists: r goes to it").keys("r");
        assert_eq!(screen.app.workspace.value(), t(6).into());
    }

    #[test]
    fn what_was_found_goes_with_its_shop() {
        let mut screen = opened_in_job_order();
        screen.keys("A").line(":due 6 60");
        assert!(super::better_plan(&screen.app).is_none());
        assert_eq!(screen.app.workspace.bound(), None);
    }
}
