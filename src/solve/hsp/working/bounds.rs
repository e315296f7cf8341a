//! Where an operation's six bounds come from.

use super::{Column, Working};
use crate::shop::{IdRange, TaskId, Time};
use crate::solve::hsp::{Contender, Level, Side};

/// One bound, worked out.
pub struct Derivation {
    pub column: Column,
    /// As a figure of the table.
    pub value: Time,
    /// Whether the job's own route, release and due date give it, and nothing else has a part.
    pub is_plain: bool,
    pub sentence: String,
}

/// What the plain rule for a bound gives.
struct ByRule {
    value: Time,
    /// The rule, with its figures.
    how: String,
}

impl ByRule {
    fn new(value: Time, how: impl Into<String>) -> Self {
        Self { value, how: how.into() }
    }
}

impl Working<'_> {
    /// In the order of [`Column::BOUNDS`].
    pub fn derivations(&self, place: usize) -> Vec<Derivation> {
        let row = &self.table.rows[place];
        Column::BOUNDS.into_iter().filter_map(|column| self.derivation(row, column)).collect()
    }

    fn derivation(&self, row: &Contender, column: Column) -> Option<Derivation> {
        let value = self.worked(column.bound(row)?);
        let plain = self.by_rule(row, column).filter(|plain| plain.value.exact() == value.exact());
        let is_plain = plain.is_some();
        let how = plain.map_or_else(|| self.in_general(row, column), |plain| plain.how);
        let sentence = format!("{} {}: {how}.", column.title(), value.exact());
        Some(Derivation { column, value, is_plain, sentence })
    }

    fn by_rule(&self, row: &Contender, column: Column) -> Option<ByRule> {
        let firm = self.window(row, Level::Override);
        match column {
            Column::Epst => Some(self.epst(row.task)),
            Column::Lpst => Some(self.lpst(row.task)),
            Column::Est => self.soft(row, Side::Earliest),
            Column::Lst => self.soft(row, Side::Latest),
            Column::EpstP => Some(ByRule::new(firm.from, "the EPST, as no push stands")),
            _ => Some(ByRule::new(firm.to, "the LPST, as no pull stands")),
        }
    }

    fn work(&self, tasks: IdRange<TaskId>) -> Time {
        tasks.map(|task| self.run.problem().duration(task)).sum()
    }

    fn epst(&self, task: TaskId) -> ByRule {
        let job = self.run.problem().job_of(task);
        let release = self.worked(self.run.shop().job(job.id).arrival());
        let earlier = self.work(IdRange { start: job.tasks.start, end: task });
        let how = format!("the release, {release}, plus {earlier} of earlier work");
        ByRule::new(release + earlier, how)
    }

    fn lpst(&self, task: TaskId) -> ByRule {
        let problem = self.run.problem();
        let Some(due) = self.run.relaxed_due(problem.tasks[task].job) else {
            return ByRule::new(Time::NEVER, "the job has no date to keep");
        };
        let due = self.worked(due);
        let left = self.work(IdRange { start: task, end: problem.job_of(task).tasks.end });
        let how = format!("the relaxed due date, {due}, less {left} of this and later work");
        ByRule::new(due - left, how)
    }

    /// `None` if an operation of another job, or another step of this one, sets it.
    fn soft(&self, row: &Contender, side: Side) -> Option<ByRule> {
        let problem = self.run.problem();
        let firm = self.window(row, Level::Override);
        let Some(neighbour) = self.run.hsp().trial.neighbour(problem, row.task, side) else {
            let how = match side {
                Side::Earliest => "the EPST, as no step on another machine comes just before",
                Side::Latest => "the LPST, as no step on another machine comes just after",
            };
            return Some(ByRule::new(firm.end(side), how));
        };
        let on_route = match side {
            Side::Earliest => problem.previous(row.task),
            Side::Latest => problem.next(row.task),
        };
        if Some(neighbour.task) != on_route {
            return None;
        }
        let asked = self.asked_by(neighbour.task, row, side);
        let kept = firm.nearest(asked.value);
        if kept == asked.value {
            return Some(asked);
        }
        let firm = format!("{} to {}", firm.from, firm.to.exact());
        let how = format!("{}, but a soft bound is kept inside the firm window, {firm}", asked.how);
        Some(ByRule::new(kept, how))
    }

    /// The start that the neighbour on one side of the route asks of a row.
    fn asked_by(&self, neighbour: TaskId, row: &Contender, side: Side) -> ByRule {
        let name = self.name(neighbour);
        let start = self.worked(self.run.hsp().trial.starts()[neighbour]);
        match side {
            Side::Earliest => {
                let time = self.run.problem().duration(neighbour);
                let end = start + time;
                ByRule::new(end, format!("{name} ends at {start} + {time} = {end}"))
            }
            Side::Latest => {
                let time = row.duration;
                let by = start - time;
                ByRule::new(by, format!("{name} starts at {start}, and {start} − {time} = {by}"))
            }
        }
    }

    /// For a bound that more than the job's own route has a part in.
    fn in_general(&self, row: &Contender, column: Column) -> String {
        let problem = self.run.problem();
        let trial = &self.run.hsp().trial;
        let others = "with waits, needs, constraints and closed hours";
        let side = match column {
            Column::Epst => return format!("the release plus the earlier work, {others}"),
            Column::Lpst => return format!("the relaxed due date less the work left, {others}"),
            Column::EpstP | Column::Est => Side::Earliest,
            _ => Side::Latest,
        };
        if matches!(column, Column::Est | Column::Lst) {
            return match trial.neighbour(problem, row.task, side) {
                Some(neighbour) => format!("what {} allows, {others}", self.name(neighbour.task)),
                None => "what the firm window and any force by hand allow".to_owned(),
            };
        }
        let force = trial.forces_on(row.task).find(|force| force.side == side);
        let by = force.map_or_else(|| "a force".to_owned(), |force| self.name(force.by));
        match side {
            Side::Earliest => format!("set by {by}; a push lasts until this machine is timed"),
            Side::Latest => format!("set by {by}; a pull lasts until a start breaks it"),
        }
    }
}
