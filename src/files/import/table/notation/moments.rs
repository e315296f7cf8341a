//! Dates in cells, and the clock that they call for.

use jiff::civil::{Date, DateTime, date};
use jiff::{SignedDuration, ToSpan};

use super::{Notation, cells};
use crate::files::import::question::doubt;
use crate::files::import::table::{Cell, Role, Table};
use crate::files::import::{Answer, ImportError, Question, Report, Source, text};
use crate::shop::dates::{DateOrder, Spelling, Written};
use crate::shop::{Clock, Time};

/// Excel counts days from here. A count is taken as a date within ten years of the start.
const EXCEL_EPOCH: Date = date(1899, 12, 30);
const EXCEL_REACH: f64 = 3660.0;

impl Notation {
    pub(super) fn survey_dates(&mut self, tables: &[&Table], report: &mut Report) {
        let (mut witness, mut last) = (None::<Cell>, "");
        for cell in cells(tables, &Role::MOMENTS).chain(cells(tables, &[Role::Holidays])) {
            if std::mem::replace(&mut last, cell.text) == cell.text {
                continue;
            }
            let text = text::plain(cell.text);
            let Some(spelling) = Spelling::of(&text) else { continue };
            self.has_dates = true;
            if spelling.is_zoned() {
                report.note("Time zones were left out: each time is the shop's clock, as written.");
            }
            if !spelling.has_open_order() || self.order_for(cell).is_some() {
                continue;
            }
            let Ok(readings) = spelling.readings(None, Date::ZERO) else { continue };
            let mut left = self.orders.clone();
            left.retain(|order| readings.iter().any(|reading| reading.0 == *order));
            match witness {
                Some(other) if left.is_empty() => {
                    let there = other.row.seen_from(cell.row);
                    let why = "puts day and month the other way round from";
                    report.fault(cell.fault(format!(
                        "{} {why} {} on {there}",
                        cell.shown(),
                        other.shown()
                    )));
                }
                _ if left.len() < self.orders.len() => (self.orders, witness) = (left, Some(cell)),
                _ => {}
            }
        }
        if let (Some(cell), [order]) = (witness, &*self.orders) {
            let first = ["day", "month", "year"][*order as usize];
            report.note(format!("Dates have the {first} first, as {} shows.", cell.shown()));
        }
    }

    fn order_for(&self, cell: Cell) -> Option<DateOrder> {
        self.stated_order.or(cell.header().and_then(|header| header.date_order))
    }

    pub(super) fn set_clock(
        &mut self,
        source: Source,
        tables: &[&Table],
        report: &mut Report,
    ) -> Result<(), ImportError> {
        self.clock = source.options.start.map(Clock::new);
        let mut earliest = |this: &Self, roles| {
            let written = |cell| match this.written(cell, cell.text) {
                Err(fault) if fault.question().is_some() => report.keep(Err(fault)),
                // Its fault is reported when the cell is read. So is a year that only the start gives.
                written => written.ok().flatten().filter(|written| written.date.year() > 1900),
            };
            cells(tables, roles).filter_map(written).map(Written::moment).min()
        };
        let stated = source.options.start.or_else(|| earliest(self, &[Role::ShopStart]));
        self.clock = stated.map(Clock::new);
        let first_work = earliest(self, &[Role::ActualStart]);
        let Some(start) = stated.into_iter().chain(first_work).min() else {
            let first = self.has_dates.then(|| earliest(self, &[Role::Release, Role::Due]));
            return first.map_or(Ok(()), |first| self.ask_for_start(source, first, report));
        };
        let clock = Clock::new(start);
        (self.clock, self.begins) = (Some(clock), clock.time_of(stated.unwrap_or(start)));
        if stated != Some(start) {
            report.note("The shop's clock starts with the first actual start.");
        }
        Ok(())
    }

    /// Goes on with a likely start, if there is one, to find the file's other faults as well.
    fn ask_for_start(
        &mut self,
        source: Source,
        first: Option<DateTime>,
        report: &mut Report,
    ) -> Result<(), ImportError> {
        let monday =
            |at: DateTime| at.date().saturating_sub(at.weekday().to_monday_zero_offset().days());
        let likely = first.map(|first| monday(first).at(8, 0, 0, 0));
        let example = Answer::Start(likely.unwrap_or(date(2027, 1, 4).at(8, 0, 0, 0)));
        let why = format!("it has dates, so say when the plan starts, as in {example}");
        report.fault(source.fault(why).asking(Question::Start(likely)));
        self.clock = likely.map(Clock::new);
        if likely.is_none() { report.check() } else { Ok(()) }
    }

    /// A moment. A date alone is the start of that day or, for a due date, its end.
    pub fn moment(&self, cell: Cell, role: Role) -> Result<Time, ImportError> {
        let refuse = |why: &str| Err(cell.fault(format!("{} {why}", cell.shown())));
        if let Some(clock) = self.clock {
            let line = cell.row.line;
            let beside = cell.row.table.clock_columns.iter().find(|pair| pair.0 == cell.column);
            let text = format!("{} {}", cell.text, beside.map_or("", |pair| line.text(pair.1)));
            if let Some(written) = self.written(cell, text.trim())? {
                let time =
                    if role == Role::Due { clock.closing(written) } else { clock.opening(written) };
                // What came before the start is simply there at the start.
                let is_past = matches!(role, Role::Release | Role::Known) && time < Time::ZERO;
                return Ok(if is_past { Time::ZERO } else { time });
            }
            let is_at_once = cell.text == "0" && matches!(role, Role::Release | Role::Known);
            if (self.has_dates && !is_at_once) || cell.text.contains(':') {
                return refuse("is not a date; write it like 2027-01-05 16:30");
            }
        }
        match self.amount(cell, true)? {
            Some(units) => Time::from_f64(units).map_err(|why| cell.fault(why)),
            None => refuse("is not a number or a date"),
        }
    }

    /// `None` means that the text, which is the cell's or a part of it, is not shaped like a date.
    pub fn written(&self, cell: Cell, text: &str) -> Result<Option<Written>, ImportError> {
        let text = text::plain(text);
        let Some(spelling) = Spelling::of(&text) else { return self.counted(cell, &text) };
        let today = self.clock.map_or(Date::ZERO, |clock| clock.start().date());
        let mut readings =
            spelling.readings(self.order_for(cell), today).map_err(|why| cell.fault(why))?;
        if spelling.has_open_order() && readings.iter().any(|r| self.orders.contains(&r.0)) {
            readings.retain(|reading| self.orders.contains(&reading.0));
        }
        if readings.iter().all(|reading| reading.1 == readings[0].1) {
            return Ok(Some(readings[0].1));
        }
        let choice = |&(order, written): &(_, Written)| {
            Answer::DateOrder(order).meaning(written.date.strftime("%-d %B %Y"))
        };
        let why = format!("{} is ambiguous, and no other date settles it", cell.shown());
        Err(doubt(cell.place(), why, "Which date is meant?", readings.iter().map(choice).collect()))
    }

    /// A date that has lost its format: `20270105`, or Excel's `46392.6875`.
    fn counted(&self, cell: Cell, text: &str) -> Result<Option<Written>, ImportError> {
        let Some(clock) = self.clock else { return Ok(None) };
        if text.len() == 8
            && text.starts_with("20")
            && let Ok(date) = text.parse()
        {
            return Ok(Some(Written { date, time: None }));
        }
        let start = clock.start().date().duration_since(EXCEL_EPOCH).as_hours() as f64 / 24.0;
        let is_bare = cell.header().is_none_or(|header| header.unit.is_none());
        let days =
            self.figure(cell, text)?.filter(|days| is_bare && (days - start).abs() < EXCEL_REACH);
        Ok(days.map(|days| {
            let minutes = SignedDuration::from_mins((days * 1440.0).round() as i64);
            let at = DateTime::from(EXCEL_EPOCH).saturating_add(minutes);
            Written { date: at.date(), time: (days.fract() != 0.0).then(|| at.time()) }
        }))
    }
}
