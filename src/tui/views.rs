//! The state of every view.

use super::changes::ChangesView;
use super::compare::CompareView;
use super::hsp::HspView;
use super::load::LoadView;
use super::pane::Pane;
use super::plan::PlanView;
use super::replay::ReplayView;
use super::risk::RiskView;
use super::view::View;
use super::why::WhyView;

#[derive(Default)]
pub struct Views {
    pub plan: PlanView,
    pub hsp: HspView,
    pub replay: ReplayView,
    pub risk: RiskView,
    pub compare: CompareView,
    pub changes: ChangesView,
    pub load: LoadView,
    pub why: WhyView,
}

impl Views {
    /// In the order of [`View::ALL`].
    pub fn all_mut(&mut self) -> [&mut dyn Pane; View::ALL.len()] {
        let Self { plan, hsp, replay, risk, compare, changes, load, why } = self;
        [plan, hsp, replay, risk, compare, changes, load, why]
    }

    pub fn get(&self, view: View) -> &dyn Pane {
        let Self { plan, hsp, replay, risk, compare, changes, load, why } = self;
        let all: [&dyn Pane; _] = [plan, hsp, replay, risk, compare, changes, load, why];
        all[view as usize]
    }

    pub fn get_mut(&mut self, view: View) -> &mut dyn Pane {
        self.all_mut()[view as usize]
    }
}
