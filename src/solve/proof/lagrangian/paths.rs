//! Each tree's cheapest way through the shop at given prices, by dynamic programming.

use super::forest::{Forest, Stage};
use super::grid::Grid;
use super::tariff::Tariff;
use super::units::IMPOSSIBLE;

/// The cells that are filled between two looks at the stop, which may read the clock. A judgement.
const CELLS_BETWEEN_LOOKS: usize = 50_000;

/// Room to work in, kept from round to round.
#[derive(Default)]
pub struct Paths {
    /// At each place of one tree's rows, the least cost of the task and all that feeds it, if it
    /// runs in that mode and starts in that cell or sooner.
    least: Vec<i64>,
    /// For each cell of one track, the least cost of all that feeds the task.
    fed: Vec<i64>,
    /// The same for one feeder.
    fed_by_one: Vec<i64>,
    /// Choices whose feeders are still to be followed.
    open: Vec<TablePlace>,
}

/// A place in the row of one of a stage's modes.
#[derive(Clone, Copy)]
struct TablePlace {
    stage: usize,
    mode: usize,
    place: usize,
}

impl Paths {
    /// Books every tree's cheapest path, and returns the sum of their costs. `None` if it is stopped.
    pub fn take_cheapest(
        &mut self,
        forest: &Forest,
        grid: &Grid,
        tariffs: &mut [Tariff],
        stop: &dyn Fn() -> bool,
    ) -> Option<i128> {
        self.least.resize(grid.places, 0);
        let mut total = 0;
        let mut since_look = CELLS_BETWEEN_LOOKS;
        for tree in &forest.trees {
            for stage in &forest.stages[tree.clone()] {
                if since_look >= CELLS_BETWEEN_LOOKS {
                    if stop() {
                        return None;
                    }
                    since_look = 0;
                }
                since_look += self.fill(forest, grid, tariffs, stage);
            }
            let root = tree.end - 1;
            let modes = forest.stages[root].modes.clone();
            let last_place = |mode: usize| grid.rows[mode].place_within(usize::MAX);
            let ends = modes.map(|mode| TablePlace { stage: root, mode, place: last_place(mode) });
            let cheapest = self.cheapest(ends)?;
            total += i128::from(self.least[cheapest.place]);
            self.book(forest, grid, tariffs, cheapest);
        }
        Some(total)
    }

    /// Fills the rows of a stage whose feeders' are filled, and returns how many cells that was.
    fn fill(&mut self, forest: &Forest, grid: &Grid, tariffs: &[Tariff], stage: &Stage) -> usize {
        let mut filled = 0;
        for index in stage.tracks.clone() {
            self.feed(forest, grid, stage, index);
            let track = &forest.tracks[index];
            let modes = forest.modes[track.modes.clone()].iter();
            for (mode, row) in modes.zip(&grid.rows[track.modes.clone()]) {
                self.least[row.before] = IMPOSSIBLE;
                let costs = &mut self.least[row.places()];
                costs.copy_from_slice(&self.fed[row.cells.clone()]);
                if let Some(pool) = mode.pool {
                    let from = track.first_start(row.cells.start, grid.width) - mode.changeover;
                    // The last cell has no end, so it has starts that are free of charge.
                    let charged = costs.len().min(self.fed.len() - 1 - row.cells.start);
                    let length = mode.changeover + mode.duration;
                    tariffs[pool].charge(from, length, &mut costs[..charged]);
                }
                for (cost, lateness) in costs.iter_mut().zip(grid.lateness(row)) {
                    *cost += lateness;
                }
                let mut least = IMPOSSIBLE;
                for cost in costs {
                    least = least.min(*cost);
                    *cost = least;
                }
                filled += row.cells.len();
            }
        }
        filled
    }

    /// Sets `fed` for one of the stage's tracks.
    fn feed(&mut self, forest: &Forest, grid: &Grid, stage: &Stage, track: usize) {
        let modes_of = |feeder: usize| forest.stages[feeder].modes.len();
        let Some((first, others)) = stage.feeders.split_first() else {
            self.fed.clear();
            self.fed.resize(forest.tracks[track].cells(grid.width), 0);
            return;
        };
        let mut links = grid.links(forest, track);
        gather(&self.least, links.by_ref().take(modes_of(first.stage)), &mut self.fed);
        for other in others {
            gather(&self.least, links.by_ref().take(modes_of(other.stage)), &mut self.fed_by_one);
            for (fed, more) in self.fed.iter_mut().zip(&self.fed_by_one) {
                *fed = IMPOSSIBLE.min(*fed + more);
            }
        }
    }

    fn cheapest(&self, choices: impl Iterator<Item = TablePlace>) -> Option<TablePlace> {
        choices.min_by_key(|choice| self.least[choice.place])
    }

    /// Follows a path back from its root, using the machine time on the way.
    fn book(&mut self, forest: &Forest, grid: &Grid, tariffs: &mut [Tariff], root: TablePlace) {
        self.open.push(root);
        while let Some(choice) = self.open.pop() {
            let cost = self.least[choice.place];
            if cost == IMPOSSIBLE {
                continue;
            }
            let mode = &forest.modes[choice.mode];
            let row = &grid.rows[choice.mode];
            let dearer = self.least[row.places()].partition_point(|&least| least > cost);
            let cell = row.cells.start + dearer;
            if let Some(pool) = mode.pool {
                let start = forest.tracks[mode.track].first_start(cell, grid.width);
                tariffs[pool].book(start - mode.changeover, mode.changeover + mode.duration);
            }
            let mut places = grid.links(forest, mode.track).map(|links| links[cell] as usize);
            for feeder in &forest.stages[choice.stage].feeders {
                let stage = feeder.stage;
                let modes = forest.stages[stage].modes.clone().zip(&mut places);
                self.open.extend(self.cheapest(modes.map(|(mode, place)| TablePlace {
                    stage,
                    mode,
                    place,
                })));
            }
        }
    }
}

/// For each cell, the least cost at the places that its links lead to.
fn gather<'a>(least: &[i64], mut links: impl Iterator<Item = &'a [u32]>, costs: &mut Vec<i64>) {
    costs.clear();
    costs.extend(links.next().unwrap_or_default().iter().map(|&place| least[place as usize]));
    for links in links {
        for (cost, &place) in costs.iter_mut().zip(links) {
            *cost = least[place as usize].min(*cost);
        }
    }
}
