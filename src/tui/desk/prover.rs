//! Proving quietly once the plan has settled, so that the gap to the bound closes on screen.

use std::sync::Arc;

use super::Desk;
use crate::plan::Plan;
use crate::solve::{self, ProofNews, Solution};
use crate::tui::worker::Worker;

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
    pub(super) fn pause(&mut self) {
        self.worker = None;
    }
}

impl Desk {
    /// A plan that is better than the one on show.
    pub fn better_plan(&self) -> Option<&Solution> {
        self.workspace.good_plan()?;
        self.prover.found.as_ref().filter(|found| found.value < self.workspace.value())
    }

    /// Does nothing if the plan does not fit, or is known to be optimal.
    pub(super) fn start_proving(&mut self) {
        self.drop_outdated_proof();
        let Some(plan) = self.workspace.good_plan() else { return };
        let plan: Arc<Plan> = plan.clone();
        let bound = self.workspace.bound();
        if bound >= Some(self.workspace.value()) {
            return;
        }
        let shop = self.shop().clone();
        let time = self.settings.proof_time;
        self.prover.worker = Some(self.workers.spawn(move |link| {
            let mut tell = |news| link.change_desk(move |desk| desk.take_news(news));
            solve::prove(&shop, &plan, bound, time, &link.stop, &mut tell);
            link.change_desk(|desk| desk.prover.worker = None);
        }));
    }

    /// What was found of another shop says nothing of this one.
    pub(super) fn drop_outdated_proof(&mut self) {
        let shop_revision = self.workspace.shop_revision();
        if self.prover.shop_revision != shop_revision {
            self.prover = Prover { shop_revision, ..Prover::default() };
        }
    }

    fn take_news(&mut self, news: ProofNews) {
        if self.prover.shop_revision != self.workspace.shop_revision() {
            return;
        }
        match news {
            ProofNews::Bound(bound) => self.workspace.prove(bound),
            ProofNews::Plan(solution) => self.prover.found = Some(solution),
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::files;
    use crate::plan::{NamedPlan, Origin, Scenario};
    use crate::testing::{edited, in_job_order, t};
    use crate::tui::harness::Harness;

    /// The paper's shop, opened on a poor plan.
    fn opened_in_job_order() -> Harness {
        let shop = edited(files::builtin("paper").unwrap().shop, &["due 6 30"]);
        let current = Some(NamedPlan::new("current", Origin::Hand, &shop, &in_job_order(&shop)));
        Harness::of_scenario(Scenario { current, ..shop.into() })
    }

    #[test]
    fn a_better_plan_is_offered_and_not_imposed() {
        let mut screen = opened_in_job_order();
        assert_eq!(screen.app.desk.workspace.bound(), Some(t(6).into()));
        assert!(
            screen.app.desk.workspace.value() > t(6).into()
                && !screen.app.desk.workspace.is_modified()
        );
        screen.shows("A plan of 6 exists: r goes to it").keys("r");
        assert_eq!(screen.app.desk.workspace.value(), t(6).into());
    }

    #[test]
    fn what_was_found_goes_with_its_shop() {
        let mut screen = opened_in_job_order();
        screen.keys("A").line(":due 6 60");
        assert!(screen.app.desk.better_plan().is_none());
        assert_eq!(screen.app.desk.workspace.bound(), None);
    }
}
