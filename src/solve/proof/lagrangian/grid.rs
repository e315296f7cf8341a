//! Each task's possible starts, cut into cells as wide as a bucket.
//!
//! A cell stands for all its starts at once: it has the least price and the least lateness of any of
//! them, and may follow whatever any of them may follow. A task's cells are counted from its own
//! earliest start, so along a route they line up, and the rounding does not add up from step to step.

use std::ops::Range;

use super::forest::{Feeder, Forest, Mode, Stage, Track};
use super::units::CostUnits;
use crate::shop::{Problem, Slot, Time};

/// What a mode and a bucket take in each round, in cells. With these, a cell of effort takes 2 to 3 ns
/// on shops from 100 operations to 100,000.
const EFFORT_OF_MODE: u64 = 40;
const EFFORT_OF_BUCKET: u64 = 8;
/// An allowance for laying out a grid, in rounds on it. A judgement.
const ROUNDS_FOR_LAYOUT: u64 = 12;

pub struct Grid {
    /// In grains.
    pub width: i64,
    /// For each mode.
    pub rows: Vec<ModeRow>,
    /// For each track, where its links begin.
    first_links: Vec<usize>,
    /// For each track, each mode of each feeder, and each cell: the last place in the feeder's row
    /// that the cell may follow.
    links: Vec<u32>,
    lateness: Vec<i64>,
    /// The places that the largest tree's rows take.
    pub places: usize,
    /// Of one round, in cells.
    pub effort: u64,
}

/// A mode's cells in its tree's table.
pub struct ModeRow {
    /// The cells of its track that its window allows.
    pub cells: Range<usize>,
    /// The place that stands for none of them. Theirs follow it.
    pub before: usize,
    /// Empty unless the mode ends a job with a goal.
    lateness: Range<usize>,
}

impl ModeRow {
    /// The place of the last of its cells among so many of its track's.
    pub fn place_within(&self, cells: usize) -> usize {
        self.before + cells.clamp(self.cells.start, self.cells.end) - self.cells.start
    }

    pub fn places(&self) -> Range<usize> {
        self.before + 1..self.before + 1 + self.cells.len()
    }
}

impl Track {
    /// The last one has no end.
    pub fn cells(&self, width: i64) -> usize {
        ((self.until - self.from + width - 1) / width) as usize + 1
    }

    pub fn first_start(&self, cell: usize, width: i64) -> i64 {
        self.from + cell as i64 * width
    }

    /// How many cells begin no later than a position.
    fn cells_by(&self, position: i64, width: i64) -> usize {
        let begun = (position - self.from).div_euclid(width) + 1;
        (begun.max(0) as usize).min(self.cells(width))
    }
}

impl Grid {
    /// The cells, links and buckets that a grid would have.
    pub fn size(forest: &Forest, width: i64) -> u64 {
        let of_stage = |stage: &Stage| {
            let links: usize =
                stage.feeders.iter().map(|it| forest.stages[it.stage].modes.len()).sum();
            let tracks = forest.tracks[stage.tracks.clone()].iter();
            tracks.map(|track| track.cells(width) * track.modes.len().max(links)).sum::<usize>()
        };
        let cells: usize = forest.stages.iter().map(of_stage).sum();
        let buckets = forest.pools.iter().map(|pool| (pool.priced.end - pool.priced.start) / width);
        cells as u64 + buckets.sum::<i64>() as u64 * EFFORT_OF_BUCKET
    }

    /// `None` if it is stopped.
    pub fn new(
        problem: &Problem,
        forest: &Forest,
        units: &CostUnits,
        width: i64,
        stop: &dyn Fn() -> bool,
    ) -> Option<Self> {
        let mut grid = Self {
            width,
            rows: Vec::with_capacity(forest.modes.len()),
            first_links: Vec::with_capacity(forest.tracks.len()),
            links: Vec::new(),
            lateness: Vec::new(),
            places: 0,
            effort: Self::size(forest, width) + forest.modes.len() as u64 * EFFORT_OF_MODE,
        };
        for tree in &forest.trees {
            let mut place = 0;
            for stage in &forest.stages[tree.clone()] {
                if stop() {
                    return None;
                }
                for track in &forest.tracks[stage.tracks.clone()] {
                    grid.add_links(forest, track, &stage.feeders);
                }
                for mode in &forest.modes[stage.modes.clone()] {
                    let cells = grid.cells_of(forest, mode);
                    let first = grid.lateness.len();
                    grid.add_lateness(problem, forest, units, stage, mode);
                    let row =
                        ModeRow { cells, before: place, lateness: first..grid.lateness.len() };
                    place = row.places().end;
                    grid.rows.push(row);
                }
            }
            grid.places = grid.places.max(place);
        }
        Some(grid)
    }

    pub fn effort_of_layout(&self) -> u64 {
        self.effort * ROUNDS_FOR_LAYOUT
    }

    /// A track's links: a run with one for each of its cells, for each mode of each feeder in turn.
    pub fn links(&self, forest: &Forest, track: usize) -> impl Iterator<Item = &[u32]> {
        self.links[self.first_links[track]..].chunks(forest.tracks[track].cells(self.width))
    }

    /// What each of the row's cells adds to its job's cost.
    pub fn lateness(&self, row: &ModeRow) -> &[i64] {
        &self.lateness[row.lateness.clone()]
    }

    fn cells_of(&self, forest: &Forest, mode: &Mode) -> Range<usize> {
        let track = &forest.tracks[mode.track];
        let first = track.cells_by(mode.earliest, self.width) - 1;
        first..track.cells_by(mode.latest, self.width).max(first)
    }

    fn add_links(&mut self, forest: &Forest, track: &Track, feeders: &[Feeder]) {
        self.first_links.push(self.links.len());
        if feeders.is_empty() {
            return;
        }
        let width = self.width;
        let durations = forest.modes[track.modes.clone()].iter().map(|mode| mode.duration);
        let longest = durations.max().unwrap_or_default();
        let last_slot = |cell: usize| {
            let position = track.first_start(cell + 1, width) - 1;
            let start = forest.start(track.calendar, position);
            Slot { start, end: forest.end(track.calendar, position + longest), ..Slot::default() }
        };
        let slots: Vec<_> = (0..track.cells(width) - 1).map(last_slot).collect();

        for feeder in feeders {
            for index in forest.stages[feeder.stage].modes.clone() {
                let row = &self.rows[index];
                let mode = &forest.modes[index];
                let link = |slot: &Slot| {
                    row.place_within(cells_before(forest, mode, feeder.lag, *slot, width))
                };
                let places = slots.iter().map(link).chain([row.place_within(usize::MAX)]);
                self.links.extend(places.map(|place| place as u32));
            }
        }
    }

    fn add_lateness(
        &mut self,
        problem: &Problem,
        forest: &Forest,
        units: &CostUnits,
        stage: &Stage,
        mode: &Mode,
    ) {
        let job = problem.job_of(stage.task);
        if stage.task != job.last() || job.goal.is_none() {
            return;
        }
        let cost = |end| problem.objective.cost(job.completion(|_| end), job.goal, job.weight);
        let alone = cost(stage.earliest_end);
        let track = &forest.tracks[mode.track];
        for cell in self.cells_of(forest, mode) {
            let start = track.first_start(cell, self.width).max(mode.earliest);
            let end = forest.end(track.calendar, start + mode.duration);
            self.lateness.push(units.cost(cost(end) - alone));
        }
    }
}

/// How many of a mode's cells have a start from which an arc with this lag can reach the slot.
fn cells_before(forest: &Forest, mode: &Mode, lag: Time, after: Slot, width: i64) -> usize {
    let track = &forest.tracks[mode.track];
    let mut latest = forest.position(track.calendar, after.latest_end_before(lag)) - mode.duration;
    if lag < Time::ZERO {
        latest = latest.min(forest.position(track.calendar, after.start));
    }
    if latest < mode.earliest { 0 } else { track.cells_by(latest, width) }
}
