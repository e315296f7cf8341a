//! Like machines: those that could trade all their work without any time changing.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap};

use typed_index_collections::ti_vec;

use crate::shop::{MachineId, MachineOption, PerMachine, Problem};

/// For each machine, the first one that is like it.
#[derive(Clone, Debug)]
pub struct Symmetry(PerMachine<MachineId>);

impl Symmetry {
    /// Like machines have the same hours and changeovers, and every task is the same on each or can
    /// use neither.
    pub fn of(problem: &Problem) -> Self {
        let mut firsts: PerMachine<_> = problem.calendars.keys().collect();
        if !problem.has_choice() {
            return Self(firsts);
        }
        let mut offers = ti_vec![Vec::new(); problem.machines()];
        for &MachineOption { task, machine, duration, setup, earliest, latest, .. } in
            &problem.options
        {
            offers[machine].push((task, [duration, setup, earliest, latest]));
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
        let mut votes = Votes::new();
        for pair in tasks.filter(|&(at, wanted)| self.are_alike(at, wanted)) {
            *votes.entry(pair).or_default() += 1;
        }
        let unchanged: PerMachine<_> = self.0.keys().collect();
        let labels = by_most_votes(&votes, unchanged.clone());
        let satisfied = |labels: &PerMachine<MachineId>| -> usize {
            let met = votes.iter().filter(|&(&(at, wanted), _)| labels[at] == wanted);
            met.map(|(_, count)| count).sum()
        };
        (satisfied(&labels) > satisfied(&unchanged)).then_some(labels)
    }
}

/// How many tasks are on the first machine and wanted on the second.
type Votes = BTreeMap<(MachineId, MachineId), usize>;

/// Grants the most voted wishes first. `labels` begins with each machine as its own, and each step
/// swaps two, so the result is always a permutation.
fn by_most_votes(votes: &Votes, mut labels: PerMachine<MachineId>) -> PerMachine<MachineId> {
    let mut wishes: Vec<_> = votes.keys().copied().collect();
    wishes.sort_by_key(|&(at, wanted)| (Reverse(votes[&(at, wanted)]), at != wanted));
    let mut holders = labels.clone();
    let mut is_settled = ti_vec![false; labels.len()];
    for (at, wanted) in wishes {
        let holder = holders[wanted];
        if !is_settled[at] && !is_settled[holder] {
            holders.swap(labels[at], wanted);
            labels.swap(at, holder);
            is_settled[at] = true;
        }
    }
    labels
}

/// Whether two machines have the same hours and, if there are changeovers, start them alike.
fn work_alike(problem: &Problem, one: MachineId, other: MachineId) -> bool {
    let changes_over =
        |machine| problem.tooling(machine).map(|tooling| (tooling, problem.free_from[machine]));
    problem.calendars[one] == problem.calendars[other] && changes_over(one) == changes_over(other)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::shop;

    #[test]
    fn like_machines_trade_their_work_to_put_more_where_it_is_wanted() {
        let symmetry = Symmetry::of(&Problem::new(&shop(&["add 1 M:1", "centre M 3"])));
        let [a, b, c] = [0, 1, 2].map(MachineId::new);
        let relabelled = |tasks: &[_]| symmetry.relabelling(tasks.iter().copied()).map(|it| it.raw);
        assert_eq!(relabelled(&[(a, b), (b, c), (c, a)]), Some(vec![b, c, a]));
        assert_eq!(relabelled(&[(a, c), (a, c), (b, c), (c, b)]), Some(vec![c, a, b]));
        assert_eq!(relabelled(&[(a, a), (a, b)]), None);
    }
}
