//! The relaxed problem. Each task keeps only the first of its arcs to a later one, so that routes
//! and assemblies become trees, which a dynamic programme can solve. The other arcs count only in
//! the earliest starts.
//!
//! Positions are in grains of a calendar's working time, in which work never pauses.

use std::collections::HashMap;
use std::ops::Range;

use typed_index_collections::ti_vec;

use crate::plan::Schedule;
use crate::shop::{
    Calendar, MachineId, OptionId, PerMachine, PerTask, Precedence, Problem, TaskId, Time,
};
use crate::solve::clocks::{Clocks, WALL};
use crate::solve::proof::changeovers::LeastChangeovers;

pub struct Forest {
    /// Runs of `stages`.
    pub trees: Vec<Range<usize>>,
    /// Each comes after those that feed it, so a tree's root is its last.
    pub stages: Vec<Stage>,
    pub tracks: Vec<Track>,
    pub modes: Vec<Mode>,
    pub pools: Vec<MachinePool>,
    /// No two are equal.
    pub calendars: Vec<Calendar>,
    grain: Time,
}

/// A task in its tree.
pub struct Stage {
    pub task: TaskId,
    /// Its end if nothing queues.
    pub earliest_end: Time,
    pub feeders: Vec<Feeder>,
    pub tracks: Range<usize>,
    /// Those of all its tracks.
    pub modes: Range<usize>,
}

/// An arc from an earlier stage.
pub struct Feeder {
    pub stage: usize,
    pub lag: Time,
}

/// The ways of doing a task that go by one calendar.
pub struct Track {
    pub calendar: usize,
    /// The earliest start.
    pub from: i64,
    /// Starts from here on need not be told apart.
    pub until: i64,
    pub modes: Range<usize>,
}

/// A task's options on the machines of one pool.
pub struct Mode {
    pub track: usize,
    /// None if it keeps no other work waiting.
    pub pool: Option<usize>,
    pub duration: i64,
    /// The machine time that it takes before its start, whatever it follows.
    pub changeover: i64,
    pub earliest: i64,
    pub latest: i64,
}

/// Machines with the same hours that can do the same work. The best prices are the same on all of
/// them, so they share one tariff.
pub struct MachinePool {
    /// When each falls free.
    pub free_from: Vec<i64>,
    /// The time that has a price. No track looks at any before it.
    pub priced: Range<i64>,
}

impl Forest {
    /// `heads` has each task as early as it can be, and `beyond` as early as it can be if all work
    /// waits for the horizon.
    pub fn new(problem: &Problem, heads: &Schedule, beyond: &Schedule, horizon: Time) -> Self {
        let clocks = Clocks::of(problem);
        let mut forest = Self {
            trees: Vec::new(),
            stages: Vec::new(),
            tracks: Vec::new(),
            modes: Vec::new(),
            pools: Vec::new(),
            calendars: clocks.calendars,
            grain: problem.grain,
        };
        let calendars = clocks.of_machine;
        let pools = forest.add_pools(problem, &calendars, horizon);
        let changeovers = LeastChangeovers::new(problem);
        let inputs = ForestInputs { problem, heads, beyond, calendars, pools, changeovers };

        let mut stage_of: PerTask<usize> = ti_vec![0; problem.tasks.len()];
        for root in problem.tasks.keys().filter(|&task| problem.precedences.from(task).is_empty()) {
            let first = forest.stages.len();
            for task in tree_of(problem, root) {
                stage_of[task] = forest.stages.len();
                let feeder =
                    |arc: &Precedence| Feeder { stage: stage_of[arc.before], lag: arc.lag };
                forest.add_stage(&inputs, task, feeders(problem, task).map(feeder).collect());
            }
            forest.trees.push(first..forest.stages.len());
        }
        forest
    }

    /// The most time that has a price on any machine.
    pub fn longest_pool(&self) -> i64 {
        self.pools.iter().map(|pool| pool.priced.end - pool.priced.start).max().unwrap_or_default()
    }

    /// The position of a moment, rounded down.
    pub fn position(&self, calendar: usize, time: Time) -> i64 {
        self.grains(self.calendars[calendar].worked(time))
    }

    /// When work that starts at a position starts.
    pub fn start(&self, calendar: usize, position: i64) -> Time {
        self.calendars[calendar].resumes_at(self.grain * position)
    }

    /// When work that ends at a position ends.
    pub fn end(&self, calendar: usize, position: i64) -> Time {
        self.calendars[calendar].reaches_at(self.grain * position)
    }

    fn grains(&self, time: Time) -> i64 {
        time.ticks().div_euclid(self.grain.ticks())
    }

    /// Returns the pool of each machine that has a queue and may have work.
    fn add_pools(
        &mut self,
        problem: &Problem,
        calendars: &PerMachine<usize>,
        horizon: Time,
    ) -> PerMachine<Option<usize>> {
        let mut work: PerMachine<Vec<(TaskId, Time)>> = ti_vec![Vec::new(); problem.machines()];
        for option in problem.options.iter().filter(|it| !problem.is_unlimited[it.machine]) {
            work[option.machine].push((option.task, option.duration));
        }
        let mut known = HashMap::new();
        let join_pool = |(machine, work): (MachineId, Vec<_>)| {
            if work.is_empty() {
                return None;
            }
            let calendar = calendars[machine];
            let pool = *known.entry((calendar, work)).or_insert(self.pools.len());
            if pool == self.pools.len() {
                let end = self.position(calendar, horizon);
                self.pools.push(MachinePool { free_from: Vec::new(), priced: end..end });
            }
            let free_from = self.position(calendar, problem.free_from[machine]);
            self.pools[pool].free_from.push(free_from);
            Some(pool)
        };
        work.into_iter_enumerated().map(join_pool).collect()
    }

    fn add_stage(&mut self, inputs: &ForestInputs, task: TaskId, feeders: Vec<Feeder>) {
        let first_track = self.tracks.len();
        let first_mode = self.modes.len();
        let mut options = self.options_as_modes(inputs, task);
        options.sort_by_key(|option| (option.calendar, option.mode.pool));
        for LooseMode { calendar, mode } in options {
            if self.tracks[first_track..].last().is_none_or(|track| track.calendar != calendar) {
                self.tracks.push(Track {
                    calendar,
                    from: self.position(calendar, inputs.heads[task].start),
                    until: self.position(calendar, inputs.beyond[task].start),
                    modes: self.modes.len()..self.modes.len(),
                });
            }
            self.add_to_last_track(mode);
        }
        self.stages.push(Stage {
            task,
            earliest_end: inputs.heads[task].end,
            feeders,
            tracks: first_track..self.tracks.len(),
            modes: first_mode..self.modes.len(),
        });
    }

    fn options_as_modes(&self, inputs: &ForestInputs, task: TaskId) -> Vec<LooseMode> {
        let problem = inputs.problem;
        let as_mode = |id: OptionId| {
            let option = &problem.options[id];
            let takes_time = option.duration > Time::ZERO;
            let calendar = if takes_time { inputs.calendars[option.machine] } else { WALL };
            let changeover = inputs.changeovers.before(id);
            let free_from = problem.free_from[option.machine];
            let ready = problem.calendars[option.machine].earliest_end(free_from, changeover);
            let earliest = ready.max(option.earliest).max(inputs.heads[task].start);
            let mode = Mode {
                track: 0,
                pool: if takes_time { inputs.pools[option.machine] } else { None },
                duration: self.grains(option.duration),
                changeover: self.grains(changeover),
                earliest: self.position(calendar, earliest),
                latest: self.position(calendar, option.latest),
            };
            LooseMode { calendar, mode }
        };
        problem.tasks[task].options.clone().map(as_mode).collect()
    }

    fn add_to_last_track(&mut self, mode: Mode) {
        let index = self.tracks.len() - 1;
        let track = &mut self.tracks[index];
        if let Some(pool) = mode.pool {
            let priced = &mut self.pools[pool].priced;
            priced.start = priced.start.min(track.from - mode.changeover);
        }
        match self.modes[track.modes.clone()].last_mut() {
            Some(like) if like.pool.is_some() && like.pool == mode.pool => {
                like.changeover = like.changeover.min(mode.changeover);
                like.earliest = like.earliest.min(mode.earliest);
                like.latest = like.latest.max(mode.latest);
            }
            _ => {
                self.modes.push(Mode { track: index, ..mode });
                track.modes.end += 1;
            }
        }
    }
}

/// A mode that is on no track yet.
struct LooseMode {
    calendar: usize,
    mode: Mode,
}

/// What a forest is made from.
struct ForestInputs<'a> {
    problem: &'a Problem,
    heads: &'a Schedule,
    beyond: &'a Schedule,
    calendars: PerMachine<usize>,
    pools: PerMachine<Option<usize>>,
    changeovers: LeastChangeovers,
}

/// The arcs to this task that are the first from their own, each once.
fn feeders(problem: &Problem, task: TaskId) -> impl Iterator<Item = &Precedence> {
    let is_kept = |arc: &&Precedence| problem.precedences.from(arc.before).first() == Some(*arc);
    let mut kept: Vec<_> = problem.precedences.to(task).iter().filter(is_kept).collect();
    kept.sort_unstable_by_key(|arc| arc.before);
    kept.dedup();
    kept.into_iter()
}

/// All that leads to the root, each task after its feeders.
fn tree_of(problem: &Problem, root: TaskId) -> Vec<TaskId> {
    let mut tasks = Vec::new();
    let mut waiting = vec![root];
    while let Some(task) = waiting.pop() {
        tasks.push(task);
        waiting.extend(feeders(problem, task).map(|arc| arc.before));
    }
    tasks.reverse();
    tasks
}
