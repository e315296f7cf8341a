//! The hours in which the time before and after a due date is counted.

use std::collections::HashMap;
use std::ops::Range;

use super::slack::{Reckoning, Slack};
use super::{Calendar, Clock, Job, JobId, MachineId, Shop, Time};

/// The shop's week and holidays or, if it has no week, that of the last machine of the job's route
/// that has one. Downtime and extra shifts move neither a goal nor a promise, so they do not count.
pub struct WorkingHours<'a> {
    shop: &'a Shop,
    hours: HashMap<Option<MachineId>, JobHours>,
}

/// Those of the jobs that go by one week.
struct JobHours {
    calendar: Calendar,
    shifts: Option<ShiftCalendars>,
}

/// An order can be overdue at the shop's start, before which a calendar counts all time as open. So
/// these count from an earlier `origin`.
struct ShiftCalendars {
    origin: Time,
    hours: Calendar,
    /// Open from midnight to midnight on each working day.
    days: Calendar,
    usual_day: Time,
}

impl<'a> WorkingHours<'a> {
    /// Builds calendars: keep it across a loop.
    pub fn of(shop: &'a Shop) -> Self {
        let dues = shop.jobs().iter().filter_map(|job| job.due);
        Self::of_jobs(shop, shop.jobs().iter(), dues.fold(Time::ZERO, Time::min))
    }

    fn of_jobs(shop: &'a Shop, jobs: impl IntoIterator<Item = &'a Job>, origin: Time) -> Self {
        let mut hours = HashMap::new();
        for job in jobs {
            let machine = machine_that_counts(shop, job);
            hours.entry(machine).or_insert_with(|| JobHours::of(shop, machine, origin));
        }
        Self { shop, hours }
    }

    pub fn for_job(&self, job: &Job) -> &Calendar {
        &self.hours_of(job).calendar
    }

    /// The room or the lateness of a job that is complete then. `None` without a due date.
    pub fn slack(&self, job: JobId, completion: Time) -> Option<Slack> {
        let job = self.shop.job(job);
        Some(self.slack_against(job, job.due?, completion))
    }

    fn slack_against(&self, job: &Job, due: Time, completion: Time) -> Slack {
        let shop = self.shop;
        let hours = self.hours_of(job);
        let between = |from, to| match &hours.shifts {
            Some(shifts) => shifts.hours_between(from, to),
            None => to - from,
        };
        let reckoning = match (&hours.shifts, shop.clock()) {
            (Some(shifts), Some(clock)) => {
                let due_day = clock.at(due - Time::TICK).date();
                let days_late = shifts.days_begun(clock.midnight(due_day) + Time::DAY, completion);
                Reckoning::Shifts { day: shifts.usual_day, days_late }
            }
            (None, Some(_)) => Reckoning::Hours,
            (_, None) => Reckoning::Units,
        };
        let is_finished = shop.is_finished(job.last_op());
        let time_left = between(shop.now().max(job.arrival()), due);
        Slack {
            by_the_clock: due - completion,
            working: between(completion, due),
            time_left: (!is_finished).then_some(time_left),
            reckoning,
        }
    }

    fn hours_of(&self, job: &Job) -> &JobHours {
        &self.hours[&machine_that_counts(self.shop, job)]
    }
}

impl Shop {
    /// From now on, the days with time left in which a machine with a queue is open, each from
    /// midnight to midnight. `None` without dates.
    pub fn working_days(&self) -> Option<impl Iterator<Item = Range<Time>> + use<>> {
        let clock = self.clock()?;
        let with_queue =
            self.machines().keys().filter(|&machine| !self.machine(machine).is_unlimited);
        let calendars: Vec<_> = with_queue.map(|machine| self.calendar(machine)).collect();
        let day_from = move |time: Time| {
            let opening = calendars.iter().map(|calendar| calendar.next_open(time)).min();
            let midnight = clock.midnight(clock.at(opening.unwrap_or(time)).date());
            midnight..midnight + Time::DAY
        };
        let first = day_from(self.now());
        Some(std::iter::successors(Some(first), move |day| Some(day_from(day.end))))
    }

    /// [`WorkingHours::slack`] for one job alone.
    pub fn slack(&self, job: JobId, completion: Time) -> Option<Slack> {
        Some(self.slack_against(job, self.job(job).due?, completion))
    }

    /// The same against another time than its due date, such as a goal or an earlier promise.
    pub fn slack_against(&self, job: JobId, due: Time, completion: Time) -> Slack {
        let job = self.job(job);
        WorkingHours::of_jobs(self, [job], due.min(Time::ZERO)).slack_against(job, due, completion)
    }
}

impl JobHours {
    fn of(shop: &Shop, machine: Option<MachineId>, origin: Time) -> Self {
        let week = machine.map_or(shop.shifts(), |machine| shop.shifts_of(machine));
        let shifts = week.zip(shop.clock()).map(|(week, clock)| {
            let earlier = Some(Clock::new(clock.at(origin)));
            ShiftCalendars {
                origin,
                hours: Calendar::regular(earlier, shop.holidays(), Some(week)),
                days: Calendar::regular(earlier, shop.holidays(), Some(&week.whole_days())),
                usual_day: week.usual_day(),
            }
        });
        Self { calendar: Calendar::regular(shop.clock(), shop.holidays(), week), shifts }
    }
}

impl ShiftCalendars {
    fn hours_between(&self, from: Time, to: Time) -> Time {
        self.hours.working_between(from - self.origin, to - self.origin)
    }

    fn days_begun(&self, midnight: Time, end: Time) -> u64 {
        let time = self.days.working_between(midnight - self.origin, end - self.origin);
        time.max(Time::ZERO).ticks().unsigned_abs().div_ceil(Time::DAY.ticks().unsigned_abs())
    }
}

fn machine_that_counts(shop: &Shop, job: &Job) -> Option<MachineId> {
    if shop.clock().is_none() || shop.shifts().is_some() {
        return None;
    }
    let mut machines = job.ops.clone().rev().map(|op| shop.first_machine(op));
    machines.find(|&machine| shop.machine(machine).shifts.is_some())
}
