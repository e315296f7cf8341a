//! Narrowing the windows on one machine: edge finding and detectable precedences, each in
//! O(n log n) on Vilím's Θ-Λ tree.

use super::windows::Demand;
use crate::shop::Time;

/// Keeps its buffers between calls.
#[derive(Default)]
pub struct EdgeFinder {
    tree: Tree,
    /// Each demand's leaf: its rank by earliest start.
    leaves: Vec<usize>,
    by_start: Vec<usize>,
    order: Vec<usize>,
    by_latest_start: Vec<usize>,
    starts: Vec<Time>,
}

impl EdgeFinder {
    /// Narrows the demands from both sides, or gives the place of one that cannot fit.
    pub fn narrow(&mut self, demands: &mut [Demand]) -> Result<(), usize> {
        for _side in 0..2 {
            self.rank(demands);
            self.find_edges(demands)?;
            self.detect_precedences(demands);
            // Time runs backwards for the second side, and forwards again after it.
            for (demand, &start) in demands.iter_mut().zip(&self.starts) {
                (demand.from, demand.to) = (-demand.to, -start);
            }
        }
        Ok(())
    }

    fn rank(&mut self, demands: &[Demand]) {
        sort_places(&mut self.by_start, demands, |demand| demand.from);
        self.leaves.resize(demands.len(), 0);
        for (leaf, &place) in self.by_start.iter().enumerate() {
            self.leaves[place] = leaf;
        }
        self.starts.clear();
        self.starts.extend(demands.iter().map(|demand| demand.from));
    }

    /// A demand that cannot be done with a set by that set's deadline follows the whole set.
    fn find_edges(&mut self, demands: &[Demand]) -> Result<(), usize> {
        self.tree.fill(self.by_start.iter().map(|&place| Node::member(demands[place])));
        sort_places(&mut self.order, demands, |demand| -demand.to);
        for &last in &self.order {
            let deadline = demands[last].to;
            if self.tree.root().end > deadline {
                return Err(last);
            }
            while self.tree.root().end_with_one > deadline {
                let leaf = self.tree.latest_candidate();
                let start = &mut self.starts[self.by_start[leaf]];
                *start = self.tree.root().end.max(*start);
                self.tree.set(leaf, Node::EMPTY);
            }
            self.tree.set(self.leaves[last], Node::candidate(demands[last]));
        }
        Ok(())
    }

    /// A demand follows all those that must start before it can end.
    fn detect_precedences(&mut self, demands: &[Demand]) {
        let latest_start = |demand: &Demand| demand.to - demand.work;
        self.tree.fill(demands.iter().map(|_| Node::EMPTY));
        sort_places(&mut self.order, demands, |demand| demand.from + demand.work);
        sort_places(&mut self.by_latest_start, demands, latest_start);
        let mut waiting = self.by_latest_start.iter().peekable();
        for &place in &self.order {
            let end = demands[place].from + demands[place].work;
            while let Some(&other) = waiting.next_if(|&&o| latest_start(&demands[o]) < end) {
                self.tree.set(self.leaves[other], Node::member(demands[other]));
            }
            if self.tree.root().end <= self.starts[place] {
                continue;
            }
            let own = self.tree.set(self.leaves[place], Node::EMPTY);
            self.starts[place] = self.tree.root().end.max(self.starts[place]);
            self.tree.set(self.leaves[place], own);
        }
    }
}

fn sort_places(places: &mut Vec<usize>, demands: &[Demand], key: impl Fn(&Demand) -> Time) {
    places.clear();
    places.extend(0..demands.len());
    places.sort_unstable_by_key(|&place| key(&demands[place]));
}

/// The work and earliest end of the members below a node, alone and with the worst one candidate.
#[derive(Clone, Copy)]
struct Node {
    work: Time,
    end: Time,
    work_with_one: Time,
    end_with_one: Time,
}

impl Node {
    /// Earlier than the mirror image of [`Time::NEVER`].
    const LONG_AGO: Time = Time::from_ticks(i64::MIN / 2);
    const EMPTY: Self = Self {
        work: Time::ZERO,
        end: Self::LONG_AGO,
        work_with_one: Time::ZERO,
        end_with_one: Self::LONG_AGO,
    };

    fn member(Demand { from, work, .. }: Demand) -> Self {
        Self { work, end: from + work, work_with_one: work, end_with_one: from + work }
    }

    fn candidate(Demand { from, work, .. }: Demand) -> Self {
        Self { work_with_one: work, end_with_one: from + work, ..Self::EMPTY }
    }

    fn join(left: Self, right: Self) -> Self {
        Self {
            work: left.work + right.work,
            end: right.end.max(left.end + right.work),
            work_with_one: (left.work_with_one + right.work).max(left.work + right.work_with_one),
            end_with_one: (left.end + right.work_with_one)
                .max(left.end_with_one + right.work)
                .max(right.end_with_one),
        }
    }
}

/// A complete binary tree in an array, with its root at 1.
#[derive(Default)]
struct Tree {
    nodes: Vec<Node>,
    first_leaf: usize,
}

impl Tree {
    fn fill(&mut self, leaves: impl ExactSizeIterator<Item = Node>) {
        self.first_leaf = leaves.len().next_power_of_two();
        self.nodes.clear();
        self.nodes.resize(self.first_leaf, Node::EMPTY);
        self.nodes.extend(leaves);
        self.nodes.resize(2 * self.first_leaf, Node::EMPTY);
        (1..self.first_leaf).rev().for_each(|at| self.refresh(at));
    }

    fn refresh(&mut self, at: usize) {
        self.nodes[at] = Node::join(self.nodes[2 * at], self.nodes[2 * at + 1]);
    }

    fn root(&self) -> Node {
        self.nodes[1]
    }

    /// Returns what the leaf held.
    fn set(&mut self, leaf: usize, node: Node) -> Node {
        let mut at = self.first_leaf + leaf;
        let old = std::mem::replace(&mut self.nodes[at], node);
        while at > 1 {
            at /= 2;
            self.refresh(at);
        }
        old
    }

    /// The leaf of the candidate behind the root's `end_with_one`, which must exceed its `end`.
    fn latest_candidate(&self) -> usize {
        let (mut at, mut adds_work) = (1, false);
        while at < self.first_leaf {
            let (node, left, right) = (self.nodes[at], self.nodes[2 * at], self.nodes[2 * at + 1]);
            let is_right = if adds_work {
                node.work_with_one == left.work + right.work_with_one
            } else if node.end_with_one == right.end_with_one {
                true
            } else {
                adds_work = node.end_with_one == left.end + right.work_with_one;
                adds_work
            };
            at = 2 * at + usize::from(is_right);
        }
        at - self.first_leaf
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::t;

    fn narrowed(demands: [(i64, i64, i64); 3]) -> Result<[(Time, Time); 3], usize> {
        let mut demands =
            demands.map(|(from, to, work)| Demand { from: t(from), to: t(to), work: t(work) });
        EdgeFinder::default().narrow(&mut demands)?;
        Ok(demands.map(|demand| (demand.from, demand.to)))
    }

    #[test]
    fn a_task_goes_after_a_pair_that_neither_alone_would_push() {
        assert_eq!(narrowed([(0, 30, 4), (1, 10, 4), (1, 10, 3)]).unwrap()[0], (t(8), t(30)));
        assert_eq!(narrowed([(0, 30, 4), (20, 29, 4), (20, 29, 3)]).unwrap()[0], (t(0), t(22)));
    }

    #[test]
    fn too_much_work_is_refused() {
        assert!(narrowed([(0, 10, 4), (1, 10, 4), (1, 10, 3)]).is_err());
    }
}
