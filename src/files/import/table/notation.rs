//! How a file writes its values. Some cells settle what others leave open, so all are surveyed
//! before any is read.

use jiff::civil::{Date, DateTime, date};
use jiff::{SignedDuration, ToSpan};

use super::numbers::{Figure, amounts};
use super::{Cell, Decimal, Role, Table, Unit};
use crate::files::import::question::doubt;
use crate::files::import::{Answer, ImportError, Options, Question, Report, Source, text};
use crate::shop::dates::{DateOrder, Spelling, Written};
use crate::shop::{Clock, Shop, Time};

/// Excel counts days from here. A count is taken as a date within ten years of the start.
const EXCEL_EPOCH: Date = date(1899, 12, 30);
const EXCEL_REACH: f64 = 3660.0;

pub struct Notation {
    decimal: Option<Decimal>,
    /// The orders that every date so far allows.
    orders: Vec<DateOrder>,
    stated_order: Option<DateOrder>,
    has_dates: bool,
    clock: Option<Clock>,
    /// When planning begins, which is after the clock's start if work started before it.
    pub(super) begins: Time,
    /// The unit of a number that has none, and of the shop.
    bare_unit: Unit,
    shop_unit: Unit,
    /// Whether a column without a unit has borrowed that of the durations.
    borrows_unit: bool,
}

fn cells<'a>(tables: &[&'a Table], roles: &'a [Role]) -> impl Iterator<Item = Cell<'a>> {
    tables
        .iter()
        .flat_map(move |table| {
            let columns: Vec<usize> = roles.iter().filter_map(|&role| table.column(role)).collect();
            columns.into_iter().flat_map(|column| table.rows().map(move |row| row.at(column)))
        })
        .filter(|cell| !cell.is_blank())
}

/// The columns of durations. In a matrix of times, that is all of them.
fn time_columns(table: &Table) -> Vec<usize> {
    let single = [Role::Duration, Role::PieceTime].map(|role| table.column(role));
    let paired = table.pairs.iter().map(|pair| pair.1);
    single.into_iter().flatten().chain(paired).chain(table.matrix_times.iter().copied()).collect()
}

impl Notation {
    /// For a table that speaks of a shop which exists already.
    pub fn in_shop(shop: &Shop, tables: &[&Table], report: &mut Report) -> Self {
        let mut this = Self::of_numbers_and_dates(&Options::default(), tables, report);
        this.clock = shop.clock();
        this
    }

    pub(super) fn survey(
        source: Source,
        tables: &[&Table],
        report: &mut Report,
    ) -> Result<Self, ImportError> {
        let mut this = Self::of_numbers_and_dates(source.options, tables, report);
        this.set_clock(source, tables, report)?;
        this.set_units(source.options, tables, report);
        Ok(this)
    }

    fn of_numbers_and_dates(options: &Options, tables: &[&Table], report: &mut Report) -> Self {
        let mut this = Self {
            decimal: options.decimal.or_else(|| decimal_mark(tables)),
            orders: vec![DateOrder::Dmy, DateOrder::Mdy, DateOrder::Ymd],
            stated_order: options.date_order,
            has_dates: false,
            clock: None,
            begins: Time::ZERO,
            bare_unit: Unit::Hours,
            shop_unit: Unit::Hours,
            borrows_unit: false,
        };
        this.survey_dates(tables, report);
        this
    }

    pub(super) fn clock(&self) -> Option<Clock> {
        self.clock
    }

    fn survey_dates(&mut self, tables: &[&Table], report: &mut Report) {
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

    fn set_clock(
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

    fn set_units(&mut self, options: &Options, tables: &[&Table], report: &mut Report) {
        let unit = |table: &Table, column: usize| table.headers[column].unit;
        let of_durations =
            tables.iter().find_map(|t| time_columns(t).iter().find_map(|&c| unit(t, c)));
        let roles =
            Role::LENGTHS.iter().chain(if self.has_dates { &[][..] } else { &Role::MOMENTS });
        let others = tables
            .iter()
            .flat_map(|&t| roles.clone().filter_map(move |&r| Some((t, t.column(r)?))));
        let odd = others
            .clone()
            .find_map(|(t, c)| Some((t, c, unit(t, c).filter(|&u| u != Unit::Hours)?)));
        if let (None, None, Some((table, column, odd))) = (options.unit, of_durations, odd) {
            let why = format!(
                "{} is in {}, but the durations have no unit",
                table.label(column),
                odd.name()
            );
            report.fault(which_unit(table.header_place(), why, odd, "the durations"));
        }
        let bare = options.unit.or(of_durations).unwrap_or(Unit::Hours);
        let agree = others.clone().all(|(t, c)| unit(t, c).is_none_or(|unit| unit == bare));
        let is_kept = self.clock.is_none() && (agree || options.unit.is_some());
        (self.bare_unit, self.shop_unit) = (bare, if is_kept { bare } else { Unit::Hours });
        let has_bare = others.clone().any(|(t, c)| unit(t, c).is_none());
        self.borrows_unit = options.unit.is_none() && bare != Unit::Hours && has_bare;

        let has_units = self.clock.is_some() || of_durations.is_some() || options.unit.is_some();
        let in_cells =
            || cells(tables, &Role::LENGTHS).any(|c| c.text.ends_with(char::is_alphabetic));
        if has_bare && options.unit.is_none() && (has_units || in_cells()) {
            report.note(format!(
                "Numbers without a unit were taken as {}; --unit changes that.",
                bare.name()
            ));
        } else if has_units {
            report.note(format!("Times are shown in {}.", self.shop_unit.name()));
        }
    }

    /// Where no job could ever be on time, the due dates cannot be in the unit of the durations.
    pub(super) fn check_units(&self, source: Source, shop: &Shop) -> Result<(), ImportError> {
        let mut dues =
            shop.jobs().iter().enumerate().filter_map(|(id, job)| Some((id, job.due?))).peekable();
        if self.borrows_unit
            && !self.has_dates
            && dues.peek().is_some()
            && dues.all(|(job, due)| due < shop.work(job))
        {
            let why = format!(
                "the durations are in {}, but the due dates seem not to be",
                self.bare_unit.name()
            );
            return Err(which_unit(source.path.display(), why, self.bare_unit, "the due dates"));
        }
        Ok(())
    }

    /// A plain number, such as a weight.
    pub fn number(&self, cell: Cell) -> Result<f64, ImportError> {
        let number = self.figure(cell, &text::plain(cell.text))?;
        number.ok_or_else(|| cell.fault(format!("{} is not a finite number", cell.shown())))
    }

    fn figure(&self, cell: Cell, text: &str) -> Result<Option<f64>, ImportError> {
        let (point, comma) = match Figure::of(text) {
            None => return Ok(None),
            Some(Figure::Clear(number, _)) => return Ok(Some(number)),
            Some(Figure::Either { point, comma }) => (point, comma),
        };
        // A point is a decimal point unless something suggests otherwise, as semicolons do.
        let is_usual = text.contains('.') && cell.row.table.sheet.separator != Some(b';');
        match self.decimal {
            _ if cell.row.line.is_number(cell.column) => Ok(Some(point)),
            Some(Decimal::Comma) => Ok(Some(comma)),
            Some(Decimal::Point) => Ok(Some(point)),
            None if is_usual => Ok(Some(point)),
            None => Err(doubt(
                cell.place(),
                format!("{} can be read in two ways, and no other number settles it", cell.shown()),
                "Which is the decimal mark?",
                vec![
                    Answer::Decimal(Decimal::Point).meaning(point),
                    Answer::Decimal(Decimal::Comma).meaning(comma),
                ],
            )),
        }
    }

    /// A length of time in the shop's unit, not yet rounded.
    pub(super) fn length(&self, cell: Cell) -> Result<f64, ImportError> {
        self.amount(cell, false)?.ok_or_else(|| {
            cell.fault(format!("{} is not a time; write it like 1.5, 1:30 or 90 min", cell.shown()))
        })
    }

    fn amount(&self, cell: Cell, is_moment: bool) -> Result<Option<f64>, ImportError> {
        let column_unit = cell.header().and_then(|header| header.unit).unwrap_or(self.bare_unit);
        let convert = |number: f64, unit: Unit| match unit {
            _ if unit == self.shop_unit => Ok(number),
            _ if !is_moment && [unit, self.shop_unit].contains(&Unit::Days) => {
                Err(cell.fault("a day of work may be 8 hours or 24; give this time in hours"))
            }
            _ => Ok(number * unit.seconds() / self.shop_unit.seconds()),
        };
        let text = text::plain(cell.text);
        if let Some(number) = self.figure(cell, &text)? {
            return convert(number, column_unit).map(Some);
        }
        let lower = text.to_lowercase();
        if let Ok(hours) = lower.trim_end_matches([' ', 'h']).parse::<Time>()
            && lower.contains(':')
        {
            if column_unit.seconds() < 3600.0
                && lower.matches(':').count() == 1
                && !lower.ends_with('h')
            {
                return Err(cell
                    .fault(format!("{} may be h:mm or mm:ss; write it as h:mm:ss", cell.shown())));
            }
            return convert(hours.to_f64(), Unit::Hours).map(Some);
        }
        let Some(parts) = amounts(&lower) else { return Ok(None) };
        let part = |(text, unit)| self.figure(cell, text)?.map(|n| convert(n, unit)).transpose();
        parts.into_iter().map(part).sum()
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
    pub(super) fn written(&self, cell: Cell, text: &str) -> Result<Option<Written>, ImportError> {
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

/// The mark that the file's numbers prove, unless they prove both.
fn decimal_mark(tables: &[&Table]) -> Option<Decimal> {
    let mut proved = [false; 2];
    for table in tables {
        let roles =
            Role::MOMENTS.iter().chain(&[Role::Setup, Role::Actual, Role::Weight, Role::Quantity]);
        let mut columns = time_columns(table);
        columns.extend(roles.filter_map(|&role| table.column(role)));
        columns.sort_unstable();
        for row in table.rows() {
            let typed = row.line.cells().filter(|&(column, text)| {
                text.contains(['.', ','])
                    && columns.binary_search(&column).is_ok()
                    && !row.line.is_number(column)
            });
            for (_, text) in typed {
                let figure = text.trim_end_matches(|c: char| c.is_alphabetic() || c == ' ');
                if let Some(Figure::Clear(_, Some(mark))) = Figure::of(figure) {
                    proved[mark as usize] = true;
                }
            }
        }
    }
    match proved {
        [true, false] => Some(Decimal::Point),
        [false, true] => Some(Decimal::Comma),
        _ => None,
    }
}

fn which_unit(place: impl std::fmt::Display, why: String, other: Unit, what: &str) -> ImportError {
    let choice = |unit: Unit| Answer::Unit(unit).meaning(format!("{what} are in {}", unit.name()));
    doubt(place, why, format!("What unit are {what} in?"), vec![choice(Unit::Hours), choice(other)])
}
