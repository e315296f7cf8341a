//! A group of machines has only so much time for slower options than the quickest.
//!
//! The queues imply this, but only by trying every way to share out the work.

use aries_solver::prelude::{IntCst, LinSum, VarCst};
use typed_index_collections::ti_vec;

use super::clock::Grain;
use super::spans::{Spans, Visit};
use crate::shop::{PerMachine, Problem};
use crate::solve::proof::engine::Engine;
use crate::solve::proof::machine_set::MachineSet;

/// Only the most loaded groups are worth the time that each takes at every step.
const MOST_GROUPS: usize = 3;

pub struct Workload {
    /// For each machine, the visits of the tasks that are confined to the group.
    visits: PerMachine<Vec<Visit>>,
    /// The work of those tasks on their quickest options.
    least: IntCst,
    /// At least what the chosen options add to that.
    extra: VarCst,
}

impl Workload {
    pub fn encode(engine: &mut Engine, problem: &Problem, spans: &Spans) -> Vec<Self> {
        let groups = MachineSet::groups(problem).into_iter().take(MOST_GROUPS);
        groups.filter_map(|group| Self::of(engine, problem, spans, &group)).collect()
    }

    fn of(
        engine: &mut Engine,
        problem: &Problem,
        spans: &Spans,
        group: &MachineSet,
    ) -> Option<Self> {
        let grain = Grain(problem.grain);
        let mut visits: PerMachine<_> = ti_vec![Vec::new(); problem.machines()];
        let mut least = 0;
        let mut most_extra = 0;
        let mut extra = LinSum::zero();
        for &task in group.tasks.iter().filter(|&&task| spans.of_task(task).is_some()) {
            let quickest = grain.count(problem.quickest(task).duration);
            least += quickest;
            let mut slowest = quickest;
            for visit in spans.visits_of(problem, task) {
                let option = &problem.options[visit.option];
                let duration = grain.count(option.duration);
                visits[option.machine].push(visit);
                slowest = slowest.max(duration);
                if duration > quickest {
                    extra += visit.is_chosen.variable() * (duration - quickest);
                }
            }
            most_extra += slowest - quickest;
        }
        (most_extra > 0).then(|| Self { visits, least, extra: engine.at_least(extra, most_extra) })
    }

    /// Limits the extra work to what the tasks' windows have come to allow. The engine is settled.
    pub fn tighten(&self, engine: &mut Engine) {
        let room_of = |visits: &Vec<Visit>| {
            let possible = visits.iter().filter(|visit| !engine.holds(!visit.is_chosen));
            let from = possible.clone().map(|visit| engine.least(visit.worked.start)).min()?;
            Some(possible.map(|visit| engine.most(visit.worked.end)).max()? - from)
        };
        let room = self.visits.iter().filter_map(room_of).fold(0, IntCst::saturating_add);
        if room - self.least < engine.most(self.extra) {
            engine.clause([self.extra.le_lit(room - self.least)]);
        }
    }
}
