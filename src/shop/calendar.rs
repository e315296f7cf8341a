//! When a machine can work. Work pauses over a closure and resumes after it.

use std::collections::BTreeSet;
use std::ops::Range;

use jiff::civil::Date;

use super::imposed::Key;
use super::{Clock, Constraint, MachineId, PerMachine, Shop, Time, Week};

type Span = Range<Time>;

/// One machine's open hours, as a map between the clock and its own working time.
///
/// An operation of zero length needs no open time, so closures never move it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Calendar {
    /// The open spans from 0 to `regular_from`. Before 0 a machine counts as open.
    irregular: Spans,
    regular_from: Time,
    /// The week that repeats from `regular_from`; without one the machine stays open.
    week: Option<Spans>,
}

impl Calendar {
    /// Downtime overrides an extra shift, which overrides a holiday, which overrides the week.
    pub(super) fn of(shop: &Shop, machine: MachineId) -> Self {
        let mut down = Vec::new();
        let mut extra = Vec::new();
        for constraint in shop.imposed.on(Key::Machine(machine)) {
            match constraint {
                Constraint::Down(_, from, to) => down.push(from..to),
                Constraint::Shift(_, from, to) => extra.push(from..to),
                _ => {}
            }
        }
        Self::new(shop.clock(), shop.holidays(), shop.shifts_of(machine), extra, down)
    }

    /// A week's hours and the shop's holidays, with no downtime and no extra shifts.
    pub(super) fn regular(
        clock: Option<Clock>,
        holidays: &BTreeSet<Date>,
        week: Option<&Week>,
    ) -> Self {
        Self::new(clock, holidays, week, Vec::new(), Vec::new())
    }

    fn new(
        clock: Option<Clock>,
        closed_days: &BTreeSet<Date>,
        week: Option<&Week>,
        extra: Vec<Span>,
        down: Vec<Span>,
    ) -> Self {
        let mut holidays = Vec::new();
        if let Some(clock) = clock {
            let midnights = closed_days.iter().map(|&date| clock.midnight(date));
            holidays.extend(midnights.map(|midnight| midnight..midnight + Time::DAY));
        }
        let ends = down.iter().chain(&extra).chain(&holidays).map(|span| span.end);
        let regular_from = ends.fold(Time::ZERO, Time::max);
        let week = clock.zip(week);
        let regular = |within: Span| match week {
            Some((clock, week)) => repeat(week.shifts(), clock.week_start(), within),
            None => vec![within],
        };

        let mut open = without(regular(Time::ZERO..regular_from), holidays);
        open.extend(extra);
        let week = week.map(|_| {
            let spans = regular(regular_from..regular_from + Time::WEEK).into_iter();
            Spans::new(spans.map(|s| s.start - regular_from..s.end - regular_from).collect())
        });
        Self {
            irregular: Spans::new(without(open, down)),
            regular_from,
            week: week.filter(|week| week.total < Time::WEEK),
        }
    }

    /// Open whenever one of the calendars is, up to `end`, and always after that.
    pub fn any_open(calendars: &PerMachine<Self>, end: Time) -> Self {
        if calendars.iter().any(Self::is_always_open) {
            return Self::default();
        }
        let within = Time::ZERO..end;
        let open = |c: &Self| without(vec![within.clone()], c.closures(within.clone()).collect());
        let irregular = Spans::new(calendars.iter().flat_map(open).collect());
        Self { irregular, regular_from: end, week: None }
    }

    pub fn is_always_open(&self) -> bool {
        self.week.is_none() && self.irregular.total == self.regular_from
    }

    /// The working time from 0 to `time`.
    pub fn worked(&self, time: Time) -> Time {
        if time < Time::ZERO || time.is_never() {
            return time;
        }
        if time < self.regular_from {
            return self.irregular.worked(time);
        }
        let since = time - self.regular_from;
        self.irregular.total
            + self.week.as_ref().map_or(since, |week| {
                let weeks = since.ticks() / Time::WEEK.ticks();
                week.total * weeks + week.worked(since - Time::WEEK * weeks)
            })
    }

    /// The open moment at which work goes on, once `worked` has been done.
    pub fn resumes_at(&self, worked: Time) -> Time {
        if worked < Time::ZERO || worked.is_never() {
            return worked;
        }
        if worked < self.irregular.total {
            return self.irregular.resumes_at(worked);
        }
        let rest = worked - self.irregular.total;
        self.regular_from
            + self.week.as_ref().map_or(rest, |week| {
                let weeks = rest.ticks() / week.total.ticks();
                Time::WEEK * weeks + week.resumes_at(rest - week.total * weeks)
            })
    }

    /// The first moment by which `worked` has been done.
    pub fn reaches_at(&self, worked: Time) -> Time {
        self.resumes_at(worked - Time::TICK) + Time::TICK
    }

    pub fn is_open(&self, time: Time) -> bool {
        self.next_open(time) == time
    }

    pub fn next_open(&self, time: Time) -> Time {
        self.resumes_at(self.worked(time))
    }

    pub fn working_between(&self, from: Time, to: Time) -> Time {
        self.worked(to) - self.worked(from)
    }

    /// The first moment from `ready` at which work of this length can start.
    pub fn earliest_start(&self, ready: Time, duration: Time) -> Time {
        if duration == Time::ZERO { ready } else { self.next_open(ready) }
    }

    /// When work that starts as soon as it can from `start` ends.
    pub fn earliest_end(&self, start: Time, duration: Time) -> Time {
        if duration == Time::ZERO { start } else { self.reaches_at(self.worked(start) + duration) }
    }

    /// The last moment at which work can start and still be done by `end`.
    pub fn latest_start(&self, end: Time, duration: Time) -> Time {
        if duration == Time::ZERO { end } else { self.resumes_at(self.worked(end) - duration) }
    }

    /// The closed periods within a span, cut to it, in order.
    pub fn closures(&self, within: Span) -> impl Iterator<Item = Span> {
        let mut at = within.start.max(Time::ZERO);
        std::iter::from_fn(move || {
            while at < within.end {
                let from = at;
                let open = self.next_open(at);
                at = self.open_until(open);
                if open > from {
                    return Some(from..open.min(within.end));
                }
            }
            None
        })
    }

    /// The end of the stored span that holds an open moment. The next span may touch it.
    fn open_until(&self, time: Time) -> Time {
        if time < self.regular_from {
            return self.irregular.end_of(time);
        }
        self.week.as_ref().map_or(Time::NEVER, |week| {
            let into = Time::from_ticks((time - self.regular_from).ticks() % Time::WEEK.ticks());
            time - into + week.end_of(into)
        })
    }

    /// Times of which every opening and closing is a whole combination.
    pub(super) fn edges(&self) -> impl Iterator<Item = Time> {
        let spans = self.week.iter().chain([&self.irregular]).flat_map(|spans| &spans.open);
        let period = self.week.as_ref().map(|_| Time::WEEK);
        spans.flat_map(|(span, _)| [span.start, span.end]).chain([self.regular_from]).chain(period)
    }
}

/// Sorted, disjoint open spans, each with the working time before it.
#[derive(Clone, Debug, Default, PartialEq)]
struct Spans {
    open: Vec<(Span, Time)>,
    total: Time,
}

impl Spans {
    fn new(spans: Vec<Span>) -> Self {
        let mut this = Self::default();
        for span in merged(spans) {
            let length = span.end - span.start;
            this.open.push((span, this.total));
            this.total += length;
        }
        this
    }

    fn last_begun(&self, time: Time) -> Option<&(Span, Time)> {
        self.open[..self.open.partition_point(|(span, _)| span.start <= time)].last()
    }

    fn worked(&self, time: Time) -> Time {
        self.last_begun(time)
            .map_or(Time::ZERO, |(span, before)| *before + time.min(span.end) - span.start)
    }

    fn end_of(&self, time: Time) -> Time {
        self.last_begun(time).map_or(Time::NEVER, |(span, _)| span.end)
    }

    /// `worked` is at least 0 and less than the total.
    fn resumes_at(&self, worked: Time) -> Time {
        let (span, before) = &self.open[self.open.partition_point(|(_, w)| *w <= worked) - 1];
        span.start + worked - *before
    }
}

pub(super) fn merged(mut spans: Vec<Span>) -> Vec<Span> {
    spans.retain(|span| !span.is_empty());
    spans.sort_by_key(|span| span.start);
    spans.dedup_by(|next, kept| {
        let touches = next.start <= kept.end;
        if touches {
            kept.end = kept.end.max(next.end);
        }
        touches
    });
    spans
}

fn without(spans: Vec<Span>, cuts: Vec<Span>) -> Vec<Span> {
    let cuts = merged(cuts);
    let mut left = Vec::new();
    for mut span in merged(spans) {
        let first = cuts.partition_point(|cut| cut.end <= span.start);
        for cut in cuts[first..].iter().take_while(|cut| cut.start < span.end) {
            left.push(span.start..cut.start);
            span.start = cut.end;
        }
        left.push(span);
    }
    left
}

/// A week's shifts laid over a span.
fn repeat(shifts: &[Span], week_start: Time, within: Span) -> Vec<Span> {
    let week_of = |time: Time| (time - week_start).ticks().div_euclid(Time::WEEK.ticks());
    // One week earlier too, for Sunday's night shift.
    let weeks = week_of(within.start) - 1..=week_of(within.end);
    let mondays = weeks.map(|week| week_start + Time::WEEK * week);
    mondays
        .flat_map(|monday| shifts.iter().map(move |shift| (monday, shift)))
        .map(|(monday, s)| (monday + s.start).max(within.start)..(monday + s.end).min(within.end))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::shop::MachineId;
    use crate::testing::{dated_shop, shop, t};

    #[test]
    fn work_pauses_over_downtime() {
        let calendar = shop(&["add 1 E:5", "down E 10 20"]).calendar(MachineId::new(0));
        assert_eq!(calendar.earliest_end(t(8), t(5)), t(23));
        assert_eq!(calendar.earliest_end(t(5), t(5)), t(10));
        assert_eq!(calendar.earliest_start(t(10), t(5)), t(20));
        assert_eq!(calendar.latest_start(t(23), t(5)), t(8));
        assert_eq!(calendar.latest_start(t(25), t(5)), t(20));
        assert_eq!(calendar.latest_start(t(15), t(5)), t(5));
        assert_eq!(calendar.closures(t(0)..t(99)).collect::<Vec<_>>(), [t(10)..t(20)]);
    }

    #[test]
    fn shifts_holidays_extra_shifts_and_downtime_stack() {
        let shop = dated_shop(&[
            "add 1 Mill:1",
            "shifts all mon-fri 08:00-16:00",
            "holiday 2027-01-05",
            "shift Mill 2027-01-05 10:00 2027-01-05 14:00",
            "down Mill 2027-01-05 13:00 2027-01-06 09:00",
        ]);
        let end =
            |hours| shop.moment(shop.calendar(MachineId::new(0)).earliest_end(t(0), t(hours)));
        assert_eq!(end(8), "Mon 4 Jan 16:00");
        assert_eq!(end(11), "Tue 5 Jan 13:00");
        assert_eq!(end(12), "Wed 6 Jan 10:00");
        assert_eq!(end(35), "Mon 11 Jan 09:00");
        assert_eq!(end(35 + 400), "Mon 22 Mar 09:00");
    }

    #[test]
    fn closures_and_working_time_add_up() {
        let shop = dated_shop(&["add 1 M:1", "shifts M sun-thu 22:00-06:00", "down M 40 45"]);
        let calendar = shop.calendar(MachineId::new(0));
        for end in (0..600).map(t) {
            let closed: Time = calendar.closures(t(0)..end).map(|c| c.end - c.start).sum();
            assert_eq!(calendar.worked(end) + closed, end);
        }
    }
}
