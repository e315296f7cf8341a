//! Dates in cells, and the clock that they call for.

use jiff::civil::{Date, DateTime, date};
use jiff::{SignedDuration, ToSpan};

use super::numbers::Numbers;
use crate::files::import::error::{ImportError, ambiguity};
use crate::files::import::options::Options;
use crate::files::import::question::{Answer, Question};
use crate::files::import::report::Report;
use crate::files::import::source::Source;
use crate::files::import::tables::{Cell, Table, values};
use crate::files::import::text;
use crate::files::import::vocabulary::Role;
use crate::shop::dates::{DateOrder, Spelling, Written};
use crate::shop::{Clock, Time};

/// Excel counts days from one of these.
const EXCEL_EPOCH: Date = date(1899, 12, 30);
const EPOCH_1904: Date = date(1904, 1, 1);
/// A bare number is such a count if it is within so many days of the start. A judgement: ten years.
const EXCEL_REACH: f64 = 3660.0;

pub struct Dates {
    numbers: Numbers,
    /// The orders that every date so far allows.
    orders: Vec<DateOrder>,
    stated_order: Option<DateOrder>,
    /// Whether any cell spells a date.
    are_present: bool,
    clock: Option<Clock>,
    planning_begins: Time,
}

impl Dates {
    /// Leaves the clock unset.
    pub fn survey(
        options: &Options,
        numbers: Numbers,
        tables: &[&Table],
        report: &mut Report,
    ) -> Self {
        let mut dates = Self {
            numbers,
            orders: vec![DateOrder::Dmy, DateOrder::Mdy, DateOrder::Ymd],
            stated_order: options.date_order,
            are_present: false,
            clock: None,
            planning_begins: Time::ZERO,
        };
        dates.narrow_orders(tables, report);
        dates
    }

    pub fn are_present(&self) -> bool {
        self.are_present
    }

    pub fn clock(&self) -> Option<Clock> {
        self.clock
    }

    pub fn planning_begins(&self) -> Time {
        self.planning_begins
    }

    pub fn with_clock(self, clock: Option<Clock>) -> Self {
        Self { clock, ..self }
    }

    /// Rules out each order of day, month and year that some date in the file does not fit.
    fn narrow_orders(&mut self, tables: &[&Table], report: &mut Report) {
        // The last date that ruled out an order.
        let mut witness = None::<Cell>;
        let mut last = "";
        for cell in values(tables, &Role::MOMENTS).chain(values(tables, &[Role::Holidays])) {
            if cell.text == last {
                continue;
            }
            last = cell.text;
            let text = text::plain(cell.text);
            let Some(spelling) = Spelling::of(&text) else { continue };
            self.are_present = true;
            if spelling.is_zoned() {
                report.note("Time zones were left out: each time is the shop's clock, as written.");
            }
            if !spelling.has_open_order() || self.order_for(cell).is_some() {
                continue;
            }
            let Ok(readings) = spelling.readings(None, Date::ZERO) else { continue };
            let mut left = self.orders.clone();
            left.retain(|order| readings.iter().any(|(fitting, _)| fitting == order));
            if left.is_empty()
                && let Some(other) = witness
            {
                report.fault(opposite_orders(cell, other));
            } else if left.len() < self.orders.len() {
                self.orders = left;
                witness = Some(cell);
            }
        }
        if let Some(cell) = witness
            && let Some(order) = self.proved_order()
        {
            let first = match order {
                DateOrder::Dmy => "day",
                DateOrder::Mdy => "month",
                DateOrder::Ymd => "year",
            };
            report.note(format!("Dates have the {first} first, as {} shows.", cell.shown()));
        }
    }

    /// The one order that the file's dates allow.
    pub fn proved_order(&self) -> Option<DateOrder> {
        if let [order] = self.orders[..] { Some(order) } else { None }
    }

    pub fn printed(&self, table: &Table) -> Option<DateTime> {
        table.print_dates().find_map(|text| self.nearest(&text))
    }

    /// Of the dates that a text outside the table may mean, the one nearest to the start.
    fn nearest(&self, text: &str) -> Option<DateTime> {
        let start = self.clock?.start();
        let order = self.stated_order.or(self.proved_order());
        let readings = Spelling::of(text)?.readings(order, start.date()).ok()?;
        let moments = readings.into_iter().map(|(_, written)| written.moment());
        moments.min_by_key(|moment| moment.duration_since(start).abs())
    }

    fn order_for(&self, cell: Cell) -> Option<DateOrder> {
        self.stated_order.or(cell.header().and_then(|header| header.date_order))
    }

    /// The clock starts at `--start` or the file's own start, or at its first work if that is
    /// earlier.
    pub fn set_clock(
        &mut self,
        source: Source,
        tables: &[&Table],
        report: &mut Report,
    ) -> Result<(), ImportError> {
        // The clock is set as soon as anything is known, since it gives a date without a year its
        // year.
        self.clock = source.options.start.map(Clock::new);
        let stated =
            source.options.start.or_else(|| self.earliest(tables, &[Role::ShopStart], report));
        self.clock = stated.map(Clock::new);
        let first_work = self.earliest(tables, &[Role::ActualStart, Role::ActualEnd], report);
        let Some(start) = stated.into_iter().chain(first_work).min() else {
            if !self.are_present {
                return Ok(());
            }
            let likely = self.likely_start(tables, report);
            return self.ask_for_start(source, likely, report);
        };
        let clock = Clock::new(start);
        self.clock = Some(clock);
        self.planning_begins = clock.time_of(stated.unwrap_or(start));
        if stated != Some(start) {
            report.note("The shop's clock starts with the first actual start.");
        }
        Ok(())
    }

    fn earliest(&self, tables: &[&Table], roles: &[Role], report: &mut Report) -> Option<DateTime> {
        let mut moments = Vec::new();
        for cell in values(tables, roles) {
            match self.written(cell, cell.text) {
                // Before the clock is set, a date without a year falls in the year 0.
                Ok(Some(written)) if written.date.year() > 1900 => moments.push(written.moment()),
                Err(fault) if fault.question().is_some() => report.fault(fault),
                // Any other fault is reported when the cell is read.
                _ => {}
            }
        }
        moments.into_iter().min()
    }

    /// When the report was printed, or else the Monday morning before its first date.
    fn likely_start(&mut self, tables: &[&Table], report: &mut Report) -> Option<DateTime> {
        let first = self.earliest(tables, &[Role::Release, Role::Due], report)?;
        let monday = first.date().saturating_sub(first.weekday().to_monday_zero_offset().days());
        let morning = monday.at(8, 0, 0, 0);
        // A title's date may have two readings, or no year.
        self.clock = Some(Clock::new(morning));
        tables.iter().find_map(|table| self.printed(table)).or(Some(morning))
    }

    /// Goes on with a likely start, if there is one, to find the file's other faults as well.
    fn ask_for_start(
        &mut self,
        source: Source,
        likely: Option<DateTime>,
        report: &mut Report,
    ) -> Result<(), ImportError> {
        let example = Answer::Start(likely.unwrap_or(date(2027, 1, 4).at(8, 0, 0, 0)));
        let why = format!("it has dates, so say when the plan starts, as in {example}");
        report.fault(source.fault(why).asking(Question::Start(likely)));
        self.clock = likely.map(Clock::new);
        if likely.is_none() { report.check() } else { Ok(()) }
    }

    pub fn written(&self, cell: Cell, text: &str) -> Result<Option<Written>, ImportError> {
        let text = text::plain(text);
        let Some(spelling) = Spelling::of(&text) else { return self.unformatted(cell, &text) };
        let today = self.clock.map_or(Date::ZERO, |clock| clock.start().date());
        let mut readings =
            spelling.readings(self.order_for(cell), today).map_err(|why| cell.fault(why))?;
        let is_allowed = |(order, _): &(DateOrder, Written)| self.orders.contains(order);
        if spelling.has_open_order() && readings.iter().any(is_allowed) {
            readings.retain(is_allowed);
        }
        let (_, first) = readings[0];
        if readings.iter().all(|&(_, written)| written == first) {
            return Ok(Some(first));
        }
        let choice = |&(order, written): &(_, Written)| {
            Answer::DateOrder(order).meaning(written.date.strftime("%-d %B %Y"))
        };
        let why = format!("{} is ambiguous, and no other date settles it", cell.shown());
        Err(ambiguity(
            cell.place(),
            why,
            "Which date is meant?",
            readings.iter().map(choice).collect(),
        ))
    }

    /// A date that has lost its format: `20270105`, or Excel's `46392.6875`.
    fn unformatted(&self, cell: Cell, text: &str) -> Result<Option<Written>, ImportError> {
        let Some(clock) = self.clock else { return Ok(None) };
        if text.len() == 8
            && text.starts_with("20")
            && let Ok(date) = text.parse()
        {
            return Ok(Some(Written { date, time: None }));
        }
        let epoch = if cell.row.table.sheet.is_from_1904 { EPOCH_1904 } else { EXCEL_EPOCH };
        let start = clock.start().date().duration_since(epoch).as_hours() as f64 / 24.0;
        let is_bare = cell.header().is_none_or(|header| header.unit.is_none());
        let Some(days) = self.numbers.parse(cell, text)? else { return Ok(None) };
        if !is_bare || (days - start).abs() >= EXCEL_REACH {
            return Ok(None);
        }
        let minutes = SignedDuration::from_mins((days * 1440.0).round() as i64);
        let at = DateTime::from(epoch).saturating_add(minutes);
        let time = if days.fract() == 0.0 { None } else { Some(at.time()) };
        Ok(Some(Written { date: at.date(), time }))
    }
}

fn opposite_orders(cell: Cell, other: Cell) -> ImportError {
    let there = other.row.seen_from(cell.row);
    let why = "puts day and month the other way round from";
    cell.fault(format!("{} {why} {} on {there}", cell.shown(), other.shown()))
}
