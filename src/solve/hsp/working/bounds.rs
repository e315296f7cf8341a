//! Where an operation's six bounds come from.

use super::{Column, Working};
use crate::shop::{IdRange, TaskId, Time};
use crate::solve::hsp::{Contender, Side};

/// One bound, worked out.
pub struct Derivation {
    pub column: Column,
    /// As a figure of the table.
    pub value: Time,
    /// Whether the job's own route, release and due date give it, and nothing else has a part.
    pub is_plain: bool,
    pub sentence: String,
}

/// The value that a rule gives, and the rule with its figures.
type Reckoning = Option<(Time, String)>;

impl Working<'_> {
    /// In the order of [`Column::BOUNDS`].
    pub fn derivations(&self, place: usize) -> Vec<Derivation> {
        let row = &self.table.rows[place];
        let derive = |column: Column| {
            let value = self.worked(column.bound(row)?);
            let plain =
                self.reckoning(row, column).filter(|(time, _)| time.exact() == value.exact());
            let is_plain = plain.is_some();
            let how = plain.map_or_else(|| self.in_general(row, column), |(_, how)| how);
            let sentence = format!("{} {}: {how}.", column.title(), value.exact());
            Some(Derivation { column, value, is_plain, sentence })
        };
        Column::BOUNDS.into_iter().filter_map(derive).collect()
    }

    fn reckoning(&self, row: &Contender, column: Column) -> Reckoning {
        match column {
            Column::Epst => self.epst(row.task),
            Column::Lpst => self.lpst(row.task),
            Column::Est => self.soft(row, Side::Earliest),
            Column::Lst => self.soft(row, Side::Latest),
            Column::EpstP => {
                Some((self.worked(row.bounds.firm.from), "the EPST, as no push stands".into()))
            }
            _ => Some((self.worked(row.bounds.firm.to), "the LPST, as no pull stands".into())),
        }
    }

    fn work(&self, tasks: IdRange<TaskId>) -> Time {
        tasks.map(|task| self.run.problem().duration(task)).sum()
    }

    fn epst(&self, task: TaskId) -> Reckoning {
        let job = self.run.problem().job_of(task);
        let release = self.worked(self.run.shop().job(job.id).arrival());
        let earlier = self.work(IdRange { start: job.tasks.start, end: task });
        Some((release + earlier, format!("the release, {release}, plus {earlier} of earlier work")))
    }

    fn lpst(&self, task: TaskId) -> Reckoning {
        let problem = self.run.problem();
        let Some(due) = self.run.relaxed_due(problem.tasks[task].job) else {
            return Some((Time::NEVER, "the job has no date to keep".to_owned()));
        };
        let due = self.worked(due);
        let left = self.work(IdRange { start: task, end: problem.job_of(task).tasks.end });
        Some((
            due - left,
            format!("the relaxed due date, {due}, less {left} of this and later work"),
        ))
    }

    fn soft(&self, row: &Contender, side: Side) -> Reckoning {
        let problem = self.run.problem();
        let trial = &self.run.hsp().trial;
        let [epst, lpst] = Side::BOTH.map(|side| self.worked(row.bounds.firm.end(side)));
        let on_route = match side {
            Side::Earliest => problem.previous(row.task),
            Side::Latest => problem.next(row.task),
        };
        let Some((neighbour, _)) = trial.neighbour(problem, row.task, side) else {
            return Some(match side {
                Side::Earliest => {
                    (epst, "the EPST, as no step on another machine comes just before".into())
                }
                Side::Latest => {
                    (lpst, "the LPST, as no step on another machine comes just after".into())
                }
            });
        };
        if Some(neighbour) != on_route {
            return None;
        }
        let name = self.name(neighbour);
        let start = self.worked(trial.starts()[neighbour]);
        let (asked, how) = match side {
            Side::Earliest => {
                let time = problem.duration(neighbour);
                (start + time, format!("{name} ends at {start} + {time} = {}", start + time))
            }
            Side::Latest => {
                let time = row.duration;
                (
                    start - time,
                    format!("{name} starts at {start}, and {start} − {time} = {}", start - time),
                )
            }
        };
        let kept = asked.min(lpst).max(epst);
        if kept == asked {
            return Some((asked, how));
        }
        let firm = format!("{epst} to {}", lpst.exact());
        Some((kept, format!("{how}, but a soft bound is kept inside the firm window, {firm}")))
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
                Some((neighbour, _)) => format!("what {} allows, {others}", self.name(neighbour)),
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
