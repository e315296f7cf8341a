//! A problem as the search reads it.
//!
//! Each task's times are counted on its own clock: the working time of its machine. An arc between
//! tasks that share a clock is then a plain addition, and a shop whose machines all keep the same
//! hours is searched as fast as one that never closes.

use super::attributes::{Attributes, attributes};
use crate::plan::Symmetry;
use crate::shop::{
    Calendar, FamilyId, MachineId, MachineOption, OptionId, PerMachine, PerOption, PerTask,
    Precedence, Problem, Reason, Slot, TaskId, Time, Value,
};
use crate::solve::clocks::{Clocks, WALL};

/// Ticks on some task's clock.
pub type Ticks = i64;

pub const NEVER: Ticks = Time::NEVER.ticks();

/// The side of a task that comes before it, from which its head is found.
pub const BEFORE: usize = 0;
/// The side that comes after it, from which its tail is found. Time is negated on this side, so
/// that the same code serves both.
pub const AFTER: usize = 1;

/// For a hot loop that is compiled twice: once for a model that [`is_plain`](Model::is_plain), and
/// once for any.
pub const PLAIN: bool = true;
pub const GENERAL: bool = false;

/// An arc, as seen from one of its two tasks.
#[derive(Clone, Copy)]
pub struct ArcTo {
    pub other: TaskId,
    pub lag: Time,
}

/// How good a schedule is. Lower is better.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Score {
    /// The most by which a latest start is missed.
    pub violation: Ticks,
    pub value: Value,
    /// The total, against goals.
    pub tardiness: Ticks,
}

impl Score {
    /// Whether it keeps every constraint and no schedule could have a lower value.
    pub fn meets(self, bound: Value) -> bool {
        self.violation == 0 && self.value <= bound
    }
}

/// An option, with its times on its own clock.
#[derive(Clone, Copy)]
pub struct Clocked {
    pub clock: usize,
    pub duration: Ticks,
    pub earliest_start: Ticks,
    /// [`NEVER`] if it has no latest start.
    pub latest_end: Ticks,
    /// Its earliest start as the first on its machine, where a changeover sets that.
    pub opening: Ticks,
}

impl Clocked {
    fn new(problem: &Problem, option: &MachineOption, clock: usize, calendar: &Calendar) -> Self {
        let duration = option.duration.ticks();
        let mounted = problem.mounted(option.machine);
        let opening = match problem.changeover(mounted, option) {
            Time::ZERO => -Time::NEVER,
            _ => problem.changed_over(problem.free_from[option.machine], mounted, option),
        };
        Self {
            clock,
            duration,
            earliest_start: calendar.worked(option.earliest).ticks(),
            latest_end: last_end(calendar, option.latest, duration),
            opening: calendar.worked(opening).ticks(),
        }
    }
}

/// It does not change once it is made.
pub struct Model<'a> {
    pub problem: &'a Problem,
    pub options: PerOption<Clocked>,
    /// The tasks that have a latest start.
    pub limited: Vec<TaskId>,
    /// Whether every arc is a plain addition of its lag.
    pub is_additive: bool,
    /// Whether, besides, the only arcs are routes with no lag.
    pub is_plain: bool,
    /// Whether any arc but a route has to be followed.
    pub has_cross_arcs: bool,
    pub symmetry: Symmetry,
    pub attributes: PerTask<Option<Attributes>>,
    calendars: Vec<Calendar>,
    machine_clocks: PerMachine<usize>,
    /// The orders that one machine's sequence keeps by itself, if no other arc crosses. Sorted.
    orders: Vec<[TaskId; 2]>,
}

impl<'a> Model<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        let Clocks { calendars, of_machine: machine_clocks } = Clocks::of(problem);
        let clocked = |option: &MachineOption| {
            let has_work = option.duration > Time::ZERO;
            let clock = if has_work { machine_clocks[option.machine] } else { WALL };
            Clocked::new(problem, option, clock, &calendars[clock])
        };
        let options: PerOption<Clocked> = problem.options.iter().map(clocked).collect();

        let usual = options.first().map_or(WALL, |option| option.clock);
        let has_one_clock = options.iter().zip(&problem.options).all(|(clocked, option)| {
            clocked.clock == usual && machine_clocks[option.machine] == usual
        });
        let arcs = problem.precedences.all();
        let adds =
            |arc: &Precedence| arc.lag == Time::ZERO || arc.lag > Time::ZERO && usual == WALL;
        let is_additive = has_one_clock && arcs.iter().all(adds);
        let others = arcs.iter().filter(|arc| arc.reason != Reason::Route);
        let has_cross_arcs = !others.clone().all(|arc| is_kept_by_sequence(problem, arc));
        let mut orders = Vec::new();
        if !has_cross_arcs {
            orders.extend(others.map(|arc| [arc.before, arc.after]));
            orders.sort_unstable();
        }
        let has_lags = arcs.iter().any(|arc| arc.lag != Time::ZERO);
        Self {
            problem,
            options,
            limited: problem.tasks.keys().filter(|&t| !problem.latest(t).is_never()).collect(),
            is_additive,
            is_plain: is_additive && !has_cross_arcs && !has_lags,
            has_cross_arcs,
            symmetry: Symmetry::of(problem),
            attributes: attributes(problem),
            calendars,
            machine_clocks,
            orders,
        }
    }

    pub fn tasks(&self) -> usize {
        self.problem.tasks.len()
    }

    /// The neighbour of a task that has none.
    pub fn none(&self) -> TaskId {
        self.problem.tasks.next_key()
    }

    pub fn task(&self, option: OptionId) -> TaskId {
        self.problem.options[option].task
    }

    pub fn machine(&self, option: OptionId) -> MachineId {
        self.problem.options[option].machine
    }

    /// The arcs on one side of a task that the graph follows.
    #[inline]
    pub fn arcs<const SIDE: usize>(&self, task: TaskId) -> impl Iterator<Item = ArcTo> {
        let precedences = &self.problem.precedences;
        let arcs = if SIDE == BEFORE { precedences.to(task) } else { precedences.from(task) };
        let followed = arcs.iter().filter(|arc| self.has_cross_arcs || arc.reason == Reason::Route);
        followed.map(|arc| ArcTo {
            other: if SIDE == BEFORE { arc.before } else { arc.after },
            lag: arc.lag,
        })
    }

    /// Whether a task that had the machine to itself would gain nothing by one option over another.
    pub fn is_no_better(&self, option: OptionId, than: OptionId) -> bool {
        let option = &self.options[option];
        let than = &self.options[than];
        option.clock == than.clock
            && option.duration >= than.duration
            && option.earliest_start >= than.earliest_start
    }

    pub fn has_orders(&self) -> bool {
        !self.orders.is_empty() || self.problem.has_open_orders()
    }

    /// Whether the first must precede the second, on the machine where both are.
    pub fn is_ordered(&self, first: TaskId, second: TaskId, machine: MachineId) -> bool {
        self.orders.binary_search(&[first, second]).is_ok()
            || self.problem.frozen_ahead(second, machine) == Some(first)
    }

    fn calendar(&self, option: OptionId) -> &Calendar {
        &self.calendars[self.options[option].clock]
    }

    /// What the option's clock reads at a moment.
    #[inline]
    pub fn reading(&self, option: OptionId, moment: Time) -> Ticks {
        if self.problem.has_closures {
            return self.calendar(option).worked(moment).ticks();
        }
        moment.ticks()
    }

    /// The moment at which an option starts, if it ends at this reading.
    #[inline]
    pub fn start_moment(&self, option: OptionId, end: Ticks) -> Time {
        let start = Time::from_ticks(end - self.options[option].duration);
        if self.problem.has_closures { self.calendar(option).resumes_at(start) } else { start }
    }

    #[inline]
    pub fn end_moment(&self, option: OptionId, end: Ticks) -> Time {
        let end = Time::from_ticks(end);
        if self.problem.has_closures { self.calendar(option).reaches_at(end) } else { end }
    }

    /// What a neighbour's path length on one side, over an arc with this lag, means on the clock of
    /// `to`.
    #[inline]
    pub fn carry<const SIDE: usize>(
        &self,
        from: OptionId,
        to: OptionId,
        lag: Time,
        path_length: Ticks,
    ) -> Ticks {
        if self.is_additive {
            return path_length + lag.ticks();
        }
        if lag == Time::ZERO || path_length < -NEVER / 2 {
            let from = self.options[from].clock;
            return self.convert::<SIDE>(from, self.options[to].clock, path_length);
        }
        let end =
            if SIDE == BEFORE { path_length } else { self.options[from].duration - path_length };
        let slot =
            Slot::new(self.machine(from), self.start_moment(from, end), self.end_moment(from, end));
        if SIDE == BEFORE {
            let ready = self.problem.ready_after(slot, lag, &self.problem.options[to]);
            return self.reading(to, ready);
        }
        let by_start = last_end(self.calendar(to), slot.start, self.options[to].duration);
        -self.reading(to, slot.latest_end_before(lag)).min(by_start)
    }

    /// The same between neighbours on a machine, with this changeover between them.
    #[inline]
    pub fn carry_on_machine<const SIDE: usize>(
        &self,
        from: OptionId,
        to: OptionId,
        changeover: Ticks,
        path_length: Ticks,
    ) -> Ticks {
        if self.is_additive {
            return path_length + changeover;
        }
        if changeover == 0 {
            return self.carry::<SIDE>(from, to, Time::ZERO, path_length);
        }
        self.off_machine::<SIDE>(to, self.on_machine::<SIDE>(from, path_length) + changeover)
    }

    /// A path length on the option's clock, put on its machine's. They differ if it takes no time.
    #[inline]
    pub fn on_machine<const SIDE: usize>(&self, option: OptionId, path_length: Ticks) -> Ticks {
        if self.is_additive {
            return path_length;
        }
        let machine_clock = self.machine_clocks[self.machine(option)];
        self.convert::<SIDE>(self.options[option].clock, machine_clock, path_length)
    }

    /// The reverse of [`Model::on_machine`].
    pub fn off_machine<const SIDE: usize>(&self, option: OptionId, path_length: Ticks) -> Ticks {
        let machine_clock = self.machine_clocks[self.machine(option)];
        self.convert::<SIDE>(machine_clock, self.options[option].clock, path_length)
    }

    /// When a machine can begin its first changeover, on its clock.
    pub fn free_from(&self, machine: MachineId) -> Ticks {
        self.problem.calendars[machine].worked(self.problem.free_from[machine]).ticks()
    }

    pub fn family(&self, option: OptionId) -> FamilyId {
        self.problem.options[option].family
    }

    /// On the machine's clock.
    #[inline]
    pub fn changeover(&self, from: FamilyId, to: OptionId) -> Ticks {
        self.problem.changeover(from, &self.problem.options[to]).ticks()
    }

    fn convert<const SIDE: usize>(&self, from: usize, to: usize, path_length: Ticks) -> Ticks {
        if from == to {
            return path_length;
        }
        let from = &self.calendars[from];
        let to = &self.calendars[to];
        if SIDE == BEFORE {
            to.worked(from.reaches_at(Time::from_ticks(path_length))).ticks()
        } else {
            -to.worked(from.resumes_at(Time::from_ticks(-path_length))).ticks()
        }
    }
}

/// The last reading at which work can end, if it is to start by a moment.
fn last_end(calendar: &Calendar, start_by: Time, duration: Ticks) -> Ticks {
    if start_by.is_never() {
        return NEVER;
    }
    calendar.worked(start_by + Time::TICK).ticks() - 1 + duration
}

/// Whether both ends of an arc are sure to queue at one machine, with nothing between them.
fn is_kept_by_sequence(problem: &Problem, arc: &Precedence) -> bool {
    match (problem.options_of(arc.before), problem.options_of(arc.after)) {
        ([first], [second]) => {
            first.machine == second.machine
                && !problem.is_unlimited[first.machine]
                && arc.lag == Time::ZERO
        }
        _ => false,
    }
}
