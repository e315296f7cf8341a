//! The moves on a critical block where there are changeovers.
//!
//! The order inside a block now changes its length, so a task may go anywhere in it, and so may a
//! run of one family. A move that leaves both ends of the block alone must save changeover time.

use super::estimate::{CriticalTask, Stretch};
use crate::shop::{FamilyId, OptionId, TaskId};
use crate::solve::search::graph::{Graph, Move, RunMove};
use crate::solve::search::model::{AFTER, BEFORE, GENERAL, NEVER, Ticks};

// These are judgements, of which no tuning is on record.
/// The most tasks that a move passes, which keeps the work on a long block linear.
const FURTHEST: usize = 24;
/// The tasks beyond each end of the block that may trade places with it. One of them may be the
/// family that the block needs, or a quick way from one family to another.
const MARGIN: usize = 2;

/// A task in or beside the block, or the bare end of a machine.
#[derive(Clone, Copy)]
struct BlockTask {
    times: CriticalTask,
    option: Option<OptionId>,
    family: FamilyId,
    /// The changeover between it and its neighbour on each side.
    changeovers: [Ticks; 2],
    is_in_block: bool,
}

impl BlockTask {
    fn new(graph: &Graph, times: CriticalTask) -> Self {
        let task = times.task;
        Self {
            times,
            option: Some(graph.option(task)),
            family: graph.family(task),
            changeovers: [0; 2],
            is_in_block: false,
        }
    }

    /// What lies before a machine's first task and after its last.
    fn bare(graph: &Graph, neighbour: TaskId) -> Self {
        let machine = graph.machine(neighbour);
        let limits = [graph.model.free_from(machine), -NEVER];
        let times = CriticalTask {
            task: graph.model.none(),
            duration: 0,
            route: limits,
            job: limits,
            machine: limits,
        };
        Self {
            times,
            option: None,
            family: graph.model.problem.mounted(machine),
            changeovers: [0; 2],
            is_in_block: false,
        }
    }
}

/// Tasks that move together.
struct Group {
    run: Stretch,
    /// The most that their routes demand of them from the side that they move to.
    by_routes: Ticks,
    touches_block: bool,
}

/// A block with its margins, first task first. The member at each end stays where it is.
#[derive(Default)]
pub struct PaddedBlock(Vec<BlockTask>);

impl PaddedBlock {
    /// Offers each move on a block, which is given last task first, with its estimate.
    pub fn moves(
        &mut self,
        graph: &Graph,
        block: &[CriticalTask],
        offer: &mut impl FnMut(RunMove, Ticks),
    ) {
        self.read(graph, block);
        for first in 1..self.0.len() - 2 {
            self.moves_from::<BEFORE>(graph, first, offer);
            self.moves_from::<AFTER>(graph, first, offer);
        }
    }

    fn read(&mut self, graph: &Graph, block: &[CriticalTask]) {
        self.0.clear();
        self.0.extend(
            block
                .iter()
                .map(|&times| BlockTask { is_in_block: true, ..BlockTask::new(graph, times) }),
        );
        self.add_margin(graph, BEFORE);
        self.0.reverse();
        self.add_margin(graph, AFTER);
        for index in 1..self.0.len() {
            let changeover = changeover::<BEFORE>(graph, &self.0[index - 1], &self.0[index]);
            self.0[index - 1].changeovers[AFTER] = changeover;
            self.0[index].changeovers[BEFORE] = changeover;
        }
    }

    fn add_margin(&mut self, graph: &Graph, side: usize) {
        let mut task = self.0[self.0.len() - 1].times.task;
        for _ in 0..=MARGIN {
            let next = graph.links(side, task).machine;
            if next == graph.model.none() {
                return self.0.push(BlockTask::bare(graph, task));
            }
            self.0.push(BlockTask::new(graph, CriticalTask::new::<GENERAL>(graph, next)));
            task = next;
        }
    }

    /// Counted from one end.
    #[inline]
    fn nth<const NEAR: usize>(&self, n: usize) -> &BlockTask {
        &self.0[if NEAR == BEFORE { n } else { self.0.len() - 1 - n }]
    }

    /// The moves away from one end, of a task alone and of the run of its family that it begins.
    fn moves_from<const NEAR: usize>(
        &self,
        graph: &Graph,
        first: usize,
        offer: &mut impl FnMut(RunMove, Ticks),
    ) {
        self.slide::<NEAR>(graph, first, 1, offer);
        let family = self.nth::<NEAR>(first).family;
        if first == 1 || self.nth::<NEAR>(first - 1).family != family {
            let length = (first..self.0.len() - 1)
                .take_while(|&n| self.nth::<NEAR>(n).family == family)
                .count();
            if length > 1 {
                self.slide::<NEAR>(graph, first, length, offer);
            }
        }
    }

    #[inline(always)]
    fn group<const NEAR: usize>(&self, first: usize, length: usize) -> Group {
        let mut group = Group { run: Stretch::EMPTY, by_routes: -NEVER, touches_block: false };
        for n in first..first + length {
            let member = self.nth::<NEAR>(n);
            let changeover = if n == first { 0 } else { member.changeovers[NEAR] };
            group.run = group.run.with::<NEAR>(changeover, &member.times);
            group.by_routes = group.by_routes.max(member.times.route[1 - NEAR]);
            group.touches_block |= member.is_in_block;
        }
        group
    }

    /// Takes some tasks past one more neighbour after another, and those close up behind them.
    #[inline]
    fn slide<const NEAR: usize>(
        &self,
        graph: &Graph,
        first: usize,
        length: usize,
        offer: &mut impl FnMut(RunMove, Ticks),
    ) {
        let far = 1 - NEAR;
        let nth = |n: usize| self.nth::<NEAR>(n);
        let outer = nth(first - 1);
        let trailer = nth(first);
        let leader = nth(first + length - 1);
        let Group { run, by_routes, mut touches_block } = self.group::<NEAR>(first, length);
        let closing = changeover::<NEAR>(graph, outer, nth(first + length));
        let saved = trailer.changeovers[NEAR] + leader.changeovers[far] - closing;

        let mut free = outer.times.path_length(NEAR) + closing;
        let mut longest = -NEVER;
        for n in (first + length..self.0.len() - 1).take(FURTHEST) {
            let passed = nth(n);
            let beyond = nth(n + 1);
            let is_swap = n == first + 1;
            let is_critical_swap = is_swap && leader.is_in_block && passed.is_in_block;
            let may_close_a_cycle = passed.times.path_length(far) <= by_routes;
            let is_of_one_job = || graph.links(far, leader.times.task).route == passed.times.task;
            if may_close_a_cycle && (!is_critical_swap || is_of_one_job()) {
                return;
            }
            let done = free.max(passed.times.job[NEAR]) + passed.times.duration;
            longest = longest.max(done + passed.times.job[far]);
            free = done + passed.changeovers[far];
            touches_block |= passed.is_in_block;
            // The slide from the other end offers the same swap.
            if !touches_block || is_swap && NEAR == AFTER {
                continue;
            }
            let into = changeover::<NEAR>(graph, passed, trailer);
            let out_of = changeover::<NEAR>(graph, leader, beyond);
            let is_inside = outer.is_in_block && beyond.is_in_block;
            if !is_inside || into + out_of - passed.changeovers[far] < saved {
                let estimate =
                    longest.max(run.longest(done + into, out_of + beyond.times.path_length(far)));
                let step = Move { task: leader.times.task, past: passed.times.task, side: far };
                offer(RunMove { step, length }, estimate);
            }
        }
    }
}

/// Between two neighbours, of which the first is nearer to one end.
#[inline]
fn changeover<const NEAR: usize>(graph: &Graph, nearer: &BlockTask, further: &BlockTask) -> Ticks {
    let from = if NEAR == BEFORE { nearer } else { further };
    let to = if NEAR == BEFORE { further } else { nearer };
    to.option.map_or(0, |option| graph.model.changeover(from.family, option))
}
