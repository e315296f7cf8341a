//! Like machines: those that could trade all their work without any time changing.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap};

use typed_index_collections::ti_vec;

use crate::shop::{MachineId, PerMachine, Problem};

/// For each machine, the first one that is like it.
#[derive(Clone, Debug)]
pub struct Symmetry(PerMachine<MachineId>);

impl Symmetry {
    /// Like machines have the same hours and changeovers, and every task is the same on each or can use neither.
    pub fn of(problem: &Problem) -> Self {
        let mut firsts: PerMachine<_> = problem.calendars.keys().collect();
        if !problem.has_choice() {
            return Self(firsts);
        }
        let mut offers = ti_vec![Vec::new(); problem.machines()];
        for option in &problem.options {
            offers[option.machine].push((
                option.task,
                option.duration,
                option.setup,
                option.earliest,
                option.latest,
            ));
        }
        let mut kinds: HashMap<_, Vec<MachineId>> = HashMap::new();
        for (machine, offers) in offers.iter_enumerated().filter(|(_, offers)| !offers.is_empty()) {
            let alike = kinds.entry((offers, problem.is_unlimited[machine])).or_default();
            match alike.iter().find(|&&first| work_alike(problem, first, machine)) {
                Some(&first) => firsts[machine] = first,
                None => alike.push(machine),
            }
        }
        Self(firsts)
    }

    pub fn are_alike(&self, one: MachineId, other: MachineId) -> bool {
        self.0[one] == self.0[other]
    }

    pub fn has_like_machines(&self) -> bool {
        self.0.iter_enumerated().any(|(machine, &first)| machine != first)
    }

    /// Given where each task is and where it is wanted: a like machine to take over each
    /// machine's work, so that more tasks are where they are wanted. `None` if none is found.
    pub fn relabelling(
        &self,
        tasks: impl Iterator<Item = (MachineId, MachineId)>,
    ) -> Option<PerMachine<MachineId>> {
        if !self.has_like_machines() {
            return None;
        }
        let mut votes: BTreeMap<_, usize> = BTreeMap::new();
        for pair in tasks.filter(|&(at, wanted)| self.are_alike(at, wanted)) {
            *votes.entry(pair).or_default() += 1;
        }
        let mut pairs: Vec<_> = votes.keys().copied().collect();
        pairs.sort_by_key(|pair| (Reverse(votes[pair]), pair.0 != pair.1));

        // Each step swaps two labels, so the result is always a permutation.
        let mut labels: PerMachine<_> = self.0.keys().collect();
        let mut is_settled = ti_vec![false; labels.len()];
        for (at, wanted) in pairs {
            let holder = labels.position(|&label| label == wanted)?;
            if !is_settled[at] && !is_settled[holder] {
                labels.swap(at, holder);
                is_settled[at] = true;
            }
        }
        let satisfied = |is_met: &dyn Fn(MachineId, MachineId) -> bool| -> usize {
            votes
                .iter()
                .filter(|&(&(at, wanted), _)| is_met(at, wanted))
                .map(|(_, count)| count)
                .sum()
        };
        let gains =
            satisfied(&|at, wanted| labels[at] == wanted) > satisfied(&|at, wanted| at == wanted);
        gains.then_some(labels)
    }
}

fn work_alike(problem: &Problem, one: MachineId, other: MachineId) -> bool {
    let changes_over =
        |machine| problem.tooling(machine).map(|tooling| (tooling, problem.free_from[machine]));
    problem.calendars[one] == problem.calendars[other] && changes_over(one) == changes_over(other)
}
