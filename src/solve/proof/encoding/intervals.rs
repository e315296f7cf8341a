//! The variables that say where and when each task runs, and the arcs between them.
//!
//! Each option has a start in its machine's working time, which exists only if the option is chosen.
//! There work has a fixed length, so a queue needs no rule for closures. Arcs are on the clock.

use aries_solver::prelude::{IntCst, LinTerm, Lit, VarCst, eq_max, eq_min};
use typed_index_collections::ti_vec;

use super::clock::{Conversion, Grain, GrainCalendar, Map};
use crate::shop::{
    MachineOption, OptionId, PerMachine, PerOption, PerTask, Precedence, Problem, TaskId, Time,
};
use crate::solve::proof::engine::Engine;

#[derive(Clone, Copy)]
pub struct Interval {
    pub start: VarCst,
    pub end: VarCst,
}

impl Interval {
    /// It has one if its end is its start and a constant.
    fn fixed_length(self) -> Option<IntCst> {
        (self.start.var == self.end.var).then_some(self.end.shift - self.start.shift)
    }
}

/// A task on one of its options.
#[derive(Clone, Copy)]
pub struct OptionalVisit {
    pub option: OptionId,
    pub is_chosen: Lit,
    /// In the machine's working time.
    pub worked: Interval,
    /// That it starts by its option's latest start. Nothing here enforces it.
    pub is_in_time: Lit,
}

/// A task that is left out has neither an interval nor visits.
pub struct Intervals {
    on_clock: PerTask<Option<Interval>>,
    /// In working time, where all of a task's options have the same hours and some closures.
    in_hours: PerTask<Option<Interval>>,
    visits: PerOption<Option<OptionalVisit>>,
    pub hours: PerMachine<GrainCalendar>,
    grain: Grain,
    horizon: IntCst,
}

impl Intervals {
    /// With each task, `tasks` has all that its arcs make it wait for.
    pub fn encode(engine: &mut Engine, problem: &Problem, tasks: &[TaskId], horizon: Time) -> Self {
        let grain = Grain(problem.grain);
        let mut intervals = Self {
            on_clock: ti_vec![None; problem.tasks.len()],
            in_hours: ti_vec![None; problem.tasks.len()],
            visits: ti_vec![None; problem.options.len()],
            hours: problem
                .calendars
                .iter()
                .map(|calendar| GrainCalendar::new(calendar, grain))
                .collect(),
            grain,
            horizon: grain.count(horizon),
        };
        for &task in tasks {
            intervals.add_task(engine, problem, task);
        }
        for arc in tasks.iter().flat_map(|&task| problem.precedences.to(task)) {
            intervals.add_arc(engine, problem, arc);
        }
        intervals
    }

    /// On the clock.
    pub fn of_task(&self, task: TaskId) -> Option<Interval> {
        self.on_clock[task]
    }

    pub fn visit(&self, option: OptionId) -> Option<OptionalVisit> {
        self.visits[option]
    }

    pub fn visits(&self) -> impl Iterator<Item = OptionalVisit> {
        self.visits.iter().flatten().copied()
    }

    pub fn visits_of(
        &self,
        problem: &Problem,
        task: TaskId,
    ) -> impl Iterator<Item = OptionalVisit> {
        problem.tasks[task].options.clone().filter_map(|option| self.visits[option])
    }

    fn add_task(&mut self, engine: &mut Engine, problem: &Problem, task: TaskId) {
        let options = problem.options_of(task);
        let choices = exactly_one(engine, options.len());
        let first = &options[0];
        let shares_hours = options.iter().all(|option| {
            option.duration > Time::ZERO
                && problem.calendars[option.machine] == problem.calendars[first.machine]
        });
        let mut alternatives = Vec::new();
        for (id, is_chosen) in problem.tasks[task].options.clone().zip(choices) {
            let option = &problem.options[id];
            if option.duration == Time::ZERO {
                alternatives.push(self.add_instant(engine, id, option, is_chosen));
                continue;
            }
            let worked = self.add_work(engine, id, option, is_chosen);
            if shares_hours {
                alternatives.push(worked);
            } else {
                alternatives.push(self.on_clock(engine, option, worked, is_chosen));
            }
        }
        let interval = self.one_of(engine, options, &alternatives);
        if shares_hours && !self.hours[first.machine].is_always_open() {
            self.in_hours[task] = Some(interval);
            self.on_clock[task] = Some(self.on_clock(engine, first, interval, Lit::TRUE));
        } else {
            self.on_clock[task] = Some(interval);
        }
    }

    /// Returns its interval in working time.
    fn add_work(
        &mut self,
        engine: &mut Engine,
        id: OptionId,
        option: &MachineOption,
        is_chosen: Lit,
    ) -> Interval {
        let hours = &self.hours[option.machine];
        let duration = self.grain.count(option.duration);
        let earliest = hours.worked(self.grain.count(option.earliest));
        let start = engine.integer(earliest, hours.worked(self.horizon) - duration, is_chosen);
        let worked = Interval { start, end: start + duration };
        let is_in_time = match self.latest(option) {
            Some(latest) => start.lt_lit(hours.worked(latest + 1)),
            None => Lit::TRUE,
        };
        self.visits[id] = Some(OptionalVisit { option: id, is_chosen, worked, is_in_time });
        worked
    }

    /// Work that takes no time can be done in a closure. Returns its interval on the clock.
    fn add_instant(
        &mut self,
        engine: &mut Engine,
        id: OptionId,
        option: &MachineOption,
        is_chosen: Lit,
    ) -> Interval {
        let moment = engine.integer(self.grain.count(option.earliest), self.horizon, is_chosen);
        let worked = self.converted(engine, option, Map::Worked, moment, is_chosen);
        let worked = Interval { start: worked, end: worked };
        let is_in_time = self.latest(option).map_or(Lit::TRUE, |latest| moment.le_lit(latest));
        self.visits[id] = Some(OptionalVisit { option: id, is_chosen, worked, is_in_time });
        Interval { start: moment, end: moment }
    }

    fn latest(&self, option: &MachineOption) -> Option<IntCst> {
        let latest = option.latest.max(-option.duration - self.grain.0);
        (latest < self.grain.time(self.horizon)).then(|| self.grain.count(latest))
    }

    fn on_clock(
        &self,
        engine: &mut Engine,
        option: &MachineOption,
        worked: Interval,
        presence: Lit,
    ) -> Interval {
        Interval {
            start: self.converted(engine, option, Map::Start, worked.start, presence),
            end: self.converted(engine, option, Map::End, worked.end, presence),
        }
    }

    fn converted(
        &self,
        engine: &mut Engine,
        option: &MachineOption,
        map: Map,
        source: VarCst,
        presence: Lit,
    ) -> VarCst {
        let hours = self.hours[option.machine].clone();
        if hours.is_always_open() {
            return source;
        }
        let image = engine.integer(0, self.horizon, presence);
        engine.model().enforce_user_propagator(Conversion { hours, map, source, image });
        image
    }

    /// The interval that is whichever of these exists.
    fn one_of(
        &self,
        engine: &mut Engine,
        options: &[MachineOption],
        intervals: &[Interval],
    ) -> Interval {
        if let [only] = intervals {
            return *only;
        }
        let mut whichever = |alternatives: Vec<VarCst>| {
            let chosen = engine.integer(0, self.horizon, Lit::TRUE);
            engine.model().enforce(eq_max(chosen, alternatives.iter().copied().map(LinTerm::from)));
            engine.model().enforce(eq_min(chosen, alternatives.iter().copied().map(LinTerm::from)));
            chosen
        };
        let start = whichever(intervals.iter().map(|interval| interval.start).collect());
        if let Some(common) = intervals[0].fixed_length()
            && intervals.iter().all(|interval| interval.fixed_length() == Some(common))
        {
            return Interval { start, end: start + common };
        }
        let end = whichever(intervals.iter().map(|interval| interval.end).collect());
        let quickest = options.iter().map(|option| option.duration).min().unwrap_or_default();
        engine.order(start + self.grain.count(quickest), end);
        Interval { start, end }
    }

    fn add_arc(&self, engine: &mut Engine, problem: &Problem, arc: &Precedence) {
        let Some(before) = self.on_clock[arc.before] else { return };
        let Some(after) = self.on_clock[arc.after] else { return };
        engine.order(before.end + self.grain.count(arc.lag), after.start);
        if arc.is_overlap() {
            engine.order(before.start, after.start);
            engine.order(before.end, after.end);
            return;
        }
        // This follows from the arc on the clock, but spares the way there and back.
        let calendar = |task| &problem.calendars[problem.options_of(task)[0].machine];
        if let Some(before) = self.in_hours[arc.before]
            && let Some(after) = self.in_hours[arc.after]
            && calendar(arc.before) == calendar(arc.after)
        {
            engine.order(before.end, after.start);
        }
    }
}

fn exactly_one(engine: &mut Engine, count: usize) -> Vec<Lit> {
    if count == 1 {
        return vec![Lit::TRUE];
    }
    let new = |_| engine.model().new_presence_variable(Lit::TRUE, "").true_lit();
    let choices: Vec<_> = (0..count).map(new).collect();
    engine.clause(choices.iter().copied());
    for (index, &one) in choices.iter().enumerate() {
        choices[..index].iter().for_each(|&other| engine.clause([!one, !other]));
    }
    choices
}
