//! Assemblies: steps that need other jobs' work.

use std::collections::{BTreeSet, HashSet};
use std::sync::Arc;

use super::indexed::Indexed;
use super::{Invalid, OpId, Shop};

pub const MOST_NEEDS: usize = 1_000_000;
/// A longer cycle is cut short in the message.
const MOST_NAMED: usize = 12;

/// `op` starts only after `needed` has ended and waited. To need a job is to need its last step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Need {
    pub op: OpId,
    pub needed: OpId,
}

/// The index holds each need the other way round: the needed operation first.
pub(super) type Needs = Indexed<BTreeSet<Need>, BTreeSet<(OpId, OpId)>>;

impl Need {
    /// "3.2 needs job 7", "3.2 needs 7.1".
    pub fn describe(self, shop: &Shop) -> String {
        format!("{} needs {}", shop.op_name(self.op), shop.awaited_name(self.needed))
    }
}

impl Shop {
    /// With the routes, they make no cycle.
    pub fn needs(&self) -> &BTreeSet<Need> {
        &self.needs
    }

    /// The operations that this one needs.
    pub fn needed_by(&self, op: OpId) -> impl Iterator<Item = OpId> + Clone {
        let own = self.needs.range(Need { op, needed: OpId::new(0) }..);
        own.take_while(move |need| need.op == op).map(|need| need.needed)
    }

    /// The operations that need this one.
    pub(super) fn needing(&self, needed: OpId) -> impl Iterator<Item = OpId> {
        let index = self.needs.index(|needs| needs.iter().map(|it| (it.needed, it.op)).collect());
        let later = index.range((needed, OpId::new(0))..);
        later.take_while(move |&&(first, _)| first == needed).map(|&(_, op)| op)
    }

    /// How a file names a needed operation: `7.1`, or `7` for a last step if that is unambiguous.
    pub fn needed_name(&self, needed: OpId) -> String {
        let job = &self.job_of(needed).name;
        if self.next(needed).is_none() && self.op_named(job).is_none() {
            return job.to_string();
        }
        self.op_name(needed)
    }

    /// Reads such a name.
    pub fn find_needed(&self, name: &str) -> Result<OpId, Invalid> {
        if let Some(op) = self.op_named(name) {
            return Ok(op);
        }
        if name.contains('.') && self.try_job(name).is_none() {
            return self.find_op(name);
        }
        self.find_job(name).map(|job| self.job(job).last_op())
    }

    fn op_named(&self, name: &str) -> Option<OpId> {
        let (job, step) = name.rsplit_once('.')?;
        self.op_at(self.job_named(job)?, step.parse().ok()?)
    }

    /// Takes time for the new needs and all that lies before them. A refusal names the need at
    /// fault and changes nothing.
    pub fn add_needs(&mut self, needs: &[Need]) -> Result<(), (Need, Invalid)> {
        needs.iter().try_for_each(|&need| self.check_need(need).map_err(|why| (need, why)))?;
        let added: Vec<_> = needs.iter().copied().filter(|&need| self.insert_need(need)).collect();
        let verdict = self.check_added(&added);
        if verdict.is_err() {
            for need in added {
                self.remove_need(need);
            }
        }
        verdict
    }

    /// Checks nothing. Says whether the need is new.
    pub(super) fn insert_need(&mut self, need: Need) -> bool {
        let (needs, index) = Arc::make_mut(&mut self.needs).parts_mut();
        if let Some(index) = index {
            index.insert((need.needed, need.op));
        }
        needs.insert(need)
    }

    pub(super) fn remove_need(&mut self, need: Need) {
        let (needs, index) = Arc::make_mut(&mut self.needs).parts_mut();
        if let Some(index) = index {
            index.remove(&(need.needed, need.op));
        }
        needs.remove(&need);
    }

    /// Drops the needs that match, and counts them.
    pub fn drop_needs(&mut self, matches: impl Fn(Need) -> bool) -> usize {
        let gone: Vec<_> = self.needs.iter().copied().filter(|&need| matches(need)).collect();
        for &need in &gone {
            self.remove_need(need);
        }
        gone.len()
    }

    /// A plan covers the known jobs, so it must cover all that they need.
    fn check_need(&self, need: Need) -> Result<(), Invalid> {
        let needed = self.job_of(need.needed);
        if needed.known <= self.job_of(need.op).known {
            return Ok(());
        }
        let known = self.moment(needed.known);
        Err(Invalid::new(format!("{}, which is not known until {known}", need.describe(self))))
    }

    fn check_added(&self, added: &[Need]) -> Result<(), (Need, Invalid)> {
        let Some(&last) = added.last() else { return Ok(()) };
        check_need_count(self.needs.len()).map_err(|why| (last, why))?;
        if added.len() == 1 && !self.closes_cycle(last) {
            return Ok(());
        }
        let Some(cycle) = self.cycle_before(added.iter().map(|need| need.op)) else {
            return Ok(());
        };
        let links: BTreeSet<_> =
            cycle.array_windows().map(|&[needed, op]| Need { op, needed }).collect();
        let culprit = added.iter().copied().rfind(|need| links.contains(need)).unwrap_or(last);
        let mut names: Vec<_> = cycle.iter().take(MOST_NAMED).map(|&op| self.op_name(op)).collect();
        if cycle.len() > MOST_NAMED {
            names.push("…".to_owned());
        }
        let why = format!("{}, which makes a cycle: {}", culprit.describe(self), names.join(" → "));
        Err((culprit, Invalid::new(why)))
    }

    /// Searches from both ends in turn and stops with the shorter search, so that a long chain is
    /// quick to make from either end.
    fn closes_cycle(&self, Need { op, needed }: Need) -> bool {
        let later = reached(op, |op| self.next(op).into_iter().chain(self.needing(op)));
        let earlier = reached(needed, |op| self.predecessors(op));
        later.zip(earlier).any(|(later, earlier)| later == needed || earlier == op)
    }

    /// What must end before the operation starts: the step before it, and what it needs.
    fn predecessors(&self, op: OpId) -> impl Iterator<Item = OpId> {
        self.previous(op).into_iter().chain(self.needed_by(op))
    }

    /// A cycle among all that these operations wait for, in order of work and ending as it starts.
    /// The search is depth first.
    fn cycle_before(&self, ops: impl Iterator<Item = OpId>) -> Option<Vec<OpId>> {
        let mut seen = HashSet::new();
        let mut on_path = HashSet::new();
        for root in ops {
            if !seen.insert(root) {
                continue;
            }
            on_path.insert(root);
            let mut path = vec![(root, self.predecessors(root))];
            while let Some((op, untried)) = path.last_mut() {
                let Some(earlier) = untried.next() else {
                    on_path.remove(op);
                    path.pop();
                    continue;
                };
                if on_path.contains(&earlier) {
                    let later =
                        path.iter().rev().map(|(op, _)| *op).take_while(|&op| op != earlier);
                    return Some([earlier].into_iter().chain(later).chain([earlier]).collect());
                }
                if seen.insert(earlier) {
                    on_path.insert(earlier);
                    path.push((earlier, self.predecessors(earlier)));
                }
            }
        }
        None
    }
}

/// The operation and all that its neighbours lead to, each once.
fn reached<I: Iterator<Item = OpId>>(
    from: OpId,
    neighbours: impl Fn(OpId) -> I,
) -> impl Iterator<Item = OpId> {
    let mut seen = HashSet::from([from]);
    // For each operation on the path from the first, its neighbours that are still to be tried.
    let mut path = vec![neighbours(from)];
    let others = std::iter::from_fn(move || {
        while let Some(untried) = path.last_mut() {
            if let Some(op) = untried.find(|&op| seen.insert(op)) {
                path.push(neighbours(op));
                return Some(op);
            }
            path.pop();
        }
        None
    });
    std::iter::once(from).chain(others)
}

pub(super) fn check_need_count(needs: usize) -> Result<(), Invalid> {
    if needs > MOST_NEEDS {
        return Err(Invalid::new(format!("a shop holds at most {MOST_NEEDS} needs")));
    }
    Ok(())
}
