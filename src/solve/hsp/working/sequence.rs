//! The arithmetic of sequencing a machine: modes, classes, priorities, timing and forces.

use super::Working;
use crate::shop::Time;
use crate::solve::hsp::step::OverloadedSpan;
use crate::solve::hsp::visit::Tryout;
use crate::solve::hsp::{Candidacy, Contender, Force, Level, Priority, Side, Window};
use crate::words::{self, capitalised};

/// More operations than this are only counted.
const MOST_NAMED: usize = 8;

impl Working<'_> {
    /// The test of fit at each level, up to the first that passes it.
    pub fn modes(&self) -> Vec<String> {
        let mut lines = Vec::new();
        for level in Level::ALL {
            let Some(overload) = self.table.visit.overload_at(self.run.problem(), level) else {
                lines.push(format!("{}: no span holds more work than time.", level.heading()));
                break;
            };
            lines.push(format!("{}: {}.", level.heading(), self.crowding(&overload)));
        }
        lines
    }

    /// The span that is too short at a level, if there is one.
    pub fn crowded_span(&self, level: Level) -> Option<Window> {
        let overload = self.table.visit.overload_at(self.run.problem(), level)?;
        Some(Window { from: overload.from, to: overload.to })
    }

    fn crowding(&self, overload: &OverloadedSpan) -> String {
        let OverloadedSpan { tasks, from, to, room, work } = overload;
        let names = words::list(tasks.iter().map(|&task| self.name(task)), MOST_NAMED);
        if let [_] = tasks[..] {
            return format!(
                "{names} cannot start before {from}, but must start by {}",
                *to - *work
            );
        }
        let times = tasks.iter().map(|&task| self.run.problem().duration(task));
        let sum = if tasks.len() > MOST_NAMED { work.exact() } else { sum(times) };
        format!("{names} need {sum} between {from} and {to}, which has room for {room}")
    }

    /// A contender tried at each level of the mode, up to the first at which it can go next.
    pub fn classes(&self, place: usize) -> Vec<String> {
        let row = &self.table.rows[place];
        let name = self.name(row.task);
        match row.candidacy {
            Candidacy::Waits => {
                return vec![format!("{name} must follow an operation that has no place yet.")];
            }
            Candidacy::Tried => return vec![format!("{name} had this place, and met a dead end.")],
            Candidacy::Unranked => return Vec::new(),
            _ => {}
        }
        let mut lines = Vec::new();
        for level in self.table.visit.classes() {
            let Some(tryout) = self.table.visit.tryout(self.run.problem(), row.task, level) else {
                break;
            };
            lines.push(format!("{}: {}.", level.heading(), self.outcome(row, &tryout)));
            if tryout.start <= tryout.window.to && tryout.overload.is_none() {
                break;
            }
        }
        lines
    }

    fn outcome(&self, row: &Contender, tryout: &Tryout) -> String {
        let Tryout { window, start, overload } = tryout;
        let name = self.name(row.task);
        if *start > window.to {
            return format!("{name} cannot start before {start}, but must start by {}", window.to);
        }
        let runs = format!("{name} runs from {start} to {}", *start + row.duration);
        match overload {
            Some(overload) => format!("{runs}; then {}", self.crowding(overload)),
            None => format!("{runs}, and the rest still fit"),
        }
    }

    /// "3.2: 9 + 19 + 3 = 31".
    pub fn priority(&self, place: usize) -> String {
        let row = &self.table.rows[place];
        let Window { from, to } = row.bounds.soft;
        let is_a_sum = self.run.hsp().settings.priority == Priority::Middle;
        // A priority goes by the clock, and not by the table's working hours.
        if is_a_sum && !self.has_closures() {
            return format!("{}: {}", self.name(row.task), sum([from, to, row.duration]));
        }
        format!("{}: {}", self.name(row.task), row.priority.exact())
    }

    /// The rows that share the lowest class in the contest, best first.
    pub fn front_runners(&self) -> Vec<usize> {
        let rows = &self.table.rows;
        let contenders = self.table.contested()..rows.len();
        let lowest = contenders.clone().filter_map(|place| rows[place].candidacy.class()).min();
        let is_lowest =
            |&place: &usize| lowest.is_some() && rows[place].candidacy.class() == lowest;
        let mut places: Vec<usize> = contenders.filter(is_lowest).collect();
        places.sort_by_key(|&place| (rows[place].priority, rows[place].task));
        places
    }

    /// How the contest for the place is won.
    pub fn contest(&self) -> Vec<String> {
        let places = self.front_runners();
        let Some(winner) = places.first().map(|&place| &self.table.rows[place]) else {
            return vec!["No operation has a class, so this is a dead end.".to_owned()];
        };
        let name = self.name(winner.task);
        let class = winner.candidacy.name();
        let Some(&second) = places.get(1) else {
            return vec![format!(
                "Only {name} has the lowest class, {class}, so priorities do not count."
            )];
        };
        let formula = self.run.hsp().settings.priority.formula();
        let mut lines =
            vec![format!("The lowest class is {class}. Within it, the least {formula} wins.")];
        lines.extend(places.iter().take(MOST_NAMED).map(|&place| self.priority(place)));
        if self.table.rows[second].priority == winner.priority {
            lines.push(format!("The tie goes to {name}, whose job stands first in the shop."));
        }
        lines
    }

    /// A timed row's start, from the rows below it and the end of the one above. `None` where
    /// the table's figures do not give HSP's start.
    pub fn timing(&self, place: usize) -> Option<Vec<String>> {
        let rows = &self.table.rows;
        let row = &rows[place];
        let name = self.name(row.task);
        let mut deadlines = Vec::new();
        let mut by = Time::NEVER;
        for later in (place..rows.len()).rev() {
            let own = self.window(&rows[later], rows[later].candidacy.class()?).to;
            if later + 1 < rows.len() && !by.is_never() {
                by -= rows[later].duration + self.changeover(later + 1);
            }
            by = by.min(own);
            deadlines.push(format!("{} by {}", self.name(rows[later].task), by.exact()));
        }
        let est = self.worked(row.bounds.soft.from);
        let ready = self.free_for(place)? + self.changeover(place);
        let start = est.min(by).max(ready);
        if start != self.worked(row.start?) {
            return None;
        }
        let nearest = &deadlines[deadlines.len().saturating_sub(MOST_NAMED)..];
        let verdict = if start > est {
            format!(
                "{name} would start at its EST, {est}, but the machine is not ready until {start}."
            )
        } else if start < est {
            format!("{name} would start at its EST, {est}, but must start by {start}.")
        } else {
            format!("The machine is ready by {ready}, so {name} starts at its EST, {est}.")
        };
        let backwards = format!(
            "From the end, for each to stay in the window of its class, they must start: {}.",
            nearest.join(", ")
        );
        Some(vec![backwards, verdict])
    }

    /// When the row above ends or, for the first, when the machine can take work.
    pub fn free_for(&self, place: usize) -> Option<Time> {
        let Some(above) = place.checked_sub(1).map(|above| &self.table.rows[above]) else {
            return Some(self.worked(self.run.problem().free_from[self.table.machine]));
        };
        Some(self.worked(above.start?) + above.duration)
    }

    /// The ends of its soft window that a timed row lies beyond, each as the side of the pseudo
    /// constraint that this sets.
    pub fn overruns(&self, place: usize) -> Vec<Side> {
        let row = &self.table.rows[place];
        let Some(start) = row.start else { return Vec::new() };
        let mut sides = Vec::new();
        if start > row.bounds.soft.to {
            sides.push(Side::Earliest);
        }
        if start < row.bounds.soft.from {
            sides.push(Side::Latest);
        }
        sides
    }

    /// Why there is a force, and its value. `None` where the table's figures do not give it.
    pub fn forcing(&self, force: Force) -> Option<[String; 2]> {
        let Force { by, on, side, time } = force;
        let row = &self.table.rows[self.table.place_of(by)?];
        let start = self.worked(row.start?);
        let Window { from: est, to: lst } = self.window(row, Level::Free);
        let [name, other] = [by, on].map(|task| self.name(task));
        let other_time = self.run.problem().duration(on);
        let value = match side {
            Side::Earliest => start + row.duration,
            Side::Latest => start - other_time,
        };
        if value != self.worked(time) {
            return None;
        }
        Some(match side {
            Side::Earliest => [
                format!("{name} starts at {start}, after its LST of {lst}, so it pushes {other}."),
                format!(
                    "The EPST-P of {other} is the end of {name}: {}.",
                    sum([start, row.duration])
                ),
            ],
            Side::Latest => [
                format!("{name} starts at {start}, before its EST of {est}, so it pulls {other}."),
                format!(
                    "The LPST-P of {other} is that start less its own time: \
                     {start} − {other_time} = {value}."
                ),
            ],
        })
    }
}

impl Level {
    fn heading(self) -> String {
        capitalised(self.name())
    }
}

/// "5 + 7 + 8 = 20".
fn sum(times: impl IntoIterator<Item = Time>) -> String {
    let times: Vec<Time> = times.into_iter().collect();
    let terms: Vec<String> = times.iter().map(|time| time.exact()).collect();
    let total = times.into_iter().fold(Time::ZERO, |total, time| (total + time).min(Time::NEVER));
    format!("{} = {}", terms.join(" + "), total.exact())
}
