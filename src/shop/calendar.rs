//! When a machine can work. Work pauses over a closure and resumes after it.

use std::collections::BTreeSet;
use std::ops::Range;

use jiff::civil::Date;

use super::imposed::ConstraintKey;
use super::{Clock, Constraint, MachineId, PerMachine, Shop, Time, Week};

type Span = Range<Time>;

/// One machine's open hours, as a map between the clock and its own working time.
///
/// An operation of zero length needs no open time, so closures never move it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Calendar {
    /// The open spans from 0 to `regular_from`. Before 0 a machine counts as open.
    irregular: Spans,
    regular_from: Time,
    /// The week that repeats from `regular_from`; without one the machine stays open.
    week: Option<Spans>,
}

/// A machine's extra shifts and its downtime.
#[derive(Default)]
struct Exceptions {
    extra: Vec<Span>,
    down: Vec<Span>,
}

impl Calendar {
    /// Downtime overrides an extra shift, which overrides a holiday, which overrides the week.
    pub(super) fn of(shop: &Shop, machine: MachineId) -> Self {
        let mut exceptions = Exceptions::default();
        for constraint in shop.imposed.on(ConstraintKey::Machine(machine)) {
            match constraint {
                Constraint::Down(_, from, to) => exceptions.down.push(from..to),
                Constraint::Shift(_, from, to) => exceptions.extra.push(from..to),
                _ => {}
            }
        }
        Self::new(shop.clock(), shop.holidays(), shop.shifts_of(machine), exceptions)
    }

    /// A week's hours and the shop's holidays, with no downtime and no extra shifts.
    pub(super) fn regular(
        clock: Option<Clock>,
        holidays: &BTreeSet<Date>,
        week: Option<&Week>,
    ) -> Self {
        Self::new(clock, holidays, week, Exceptions::default())
    }

    fn new(
        clock: Option<Clock>,
        closed_days: &BTreeSet<Date>,
        week: Option<&Week>,
        Exceptions { extra, down }: Exceptions,
    ) -> Self {
        let mut holidays = Vec::new();
        if let Some(clock) = clock {
            let midnights = closed_days.iter().map(|&date| clock.midnight(date));
            holidays.extend(midnights.map(|midnight| midnight..midnight + Time::DAY));
        }
        let ends = down.iter().chain(&extra).chain(&holidays).map(|span| span.end);
        let regular_from = ends.fold(Time::ZERO, Time::max);
        let regular = |within: Span| match (clock, week) {
            (Some(clock), Some(week)) => repeat(week.shifts(), clock.week_start(), within),
            _ => vec![within],
        };

        let mut open = without(regular(Time::ZERO..regular_from), holidays);
        open.extend(extra);
        let first_week = regular(regular_from..regular_from + Time::WEEK).into_iter();
        let from_its_start = |span: Span| span.start - regular_from..span.end - regular_from;
        let first_week = Spans::new(first_week.map(from_its_start).collect());
        Self {
            irregular: Spans::new(without(open, down)),
            regular_from,
            week: (first_week.total < Time::WEEK).then_some(first_week),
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
        let Some(week) = &self.week else { return self.irregular.total + since };
        let weeks = since.ticks() / Time::WEEK.ticks();
        self.irregular.total + week.total * weeks + week.worked(since - Time::WEEK * weeks)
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
        let Some(week) = &self.week else { return self.regular_from + rest };
        let weeks = rest.ticks() / week.total.ticks();
        self.regular_from + Time::WEEK * weeks + week.resumes_at(rest - week.total * weeks)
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
        let Some(week) = &self.week else { return Time::NEVER };
        let into_week = Time::from_ticks((time - self.regular_from).ticks() % Time::WEEK.ticks());
        time - into_week + week.end_of(into_week)
    }

    /// Every opening and closing is a sum of whole multiples of these times.
    pub(super) fn edges(&self) -> impl Iterator<Item = Time> {
        let spans = self.week.iter().chain([&self.irregular]).flat_map(|spans| &spans.open);
        let period = self.week.is_some().then_some(Time::WEEK);
        spans.flat_map(|span| [span.start, span.end]).chain([self.regular_from]).chain(period)
    }
}

/// Sorted and disjoint.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
struct Spans {
    open: Vec<OpenSpan>,
    total: Time,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct OpenSpan {
    start: Time,
    end: Time,
    /// The length of the spans before it.
    worked_before: Time,
}

impl Spans {
    fn new(spans: Vec<Span>) -> Self {
        let mut open = Vec::new();
        let mut total = Time::ZERO;
        for Span { start, end } in merged(spans) {
            open.push(OpenSpan { start, end, worked_before: total });
            total += end - start;
        }
        Self { open, total }
    }

    fn last_begun(&self, time: Time) -> Option<&OpenSpan> {
        self.open[..self.open.partition_point(|span| span.start <= time)].last()
    }

    fn worked(&self, time: Time) -> Time {
        let Some(span) = self.last_begun(time) else { return Time::ZERO };
        span.worked_before + time.min(span.end) - span.start
    }

    fn end_of(&self, time: Time) -> Time {
        self.last_begun(time).map_or(Time::NEVER, |span| span.end)
    }

    /// `worked` is at least 0 and less than the total.
    fn resumes_at(&self, worked: Time) -> Time {
        let span = self.open[self.open.partition_point(|span| span.worked_before <= worked) - 1];
        span.start + worked - span.worked_before
    }
}

/// Sorted, with those that touch or overlap made one.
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

/// What is left of the spans after the cuts. Some of it may be empty.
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
    let mut spans = Vec::new();
    // One week earlier too, for Sunday's night shift.
    for week in week_of(within.start) - 1..=week_of(within.end) {
        let monday = week_start + Time::WEEK * week;
        for shift in shifts {
            let start = (monday + shift.start).max(within.start);
            let end = (monday + shift.end).min(within.end);
            spans.push(start..end);
        }
    }
    spans
}

#[cfg(test)]
mod tests {
    use super::*;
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
