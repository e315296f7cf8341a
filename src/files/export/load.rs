//! A load table as text, as rows for a program, and as a grid for a workbook.

use serde::Serialize;
use unicode_width::UnicodeWidthStr;

use super::wording::as_of;
use super::{Cell, Shown, Table, iso};
use crate::shop::{Shop, Time};
use crate::study::load::{Bucket, Grain, LoadCell, LoadRows, LoadTable, Period};
use crate::words::{printable, wrap};

const TEXT_WIDTH: usize = 100;
/// A report and a schedule's workbook go by weeks once the plan has more days than a page can hold.
const MOST_DAYS: i64 = 28;
/// Grids are for reading, so they end here. The rows for programs go on.
const MOST_COLUMNS: usize = 104;

/// How full a row is, in the steps that every format shades by.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shade {
    Idle,
    Light,
    Medium,
    Heavy,
    Full,
}

impl Shade {
    pub const KEY: [(Self, &str); 4] = [
        (Self::Light, "under 50%"),
        (Self::Medium, "from 50%"),
        (Self::Heavy, "from 80%"),
        (Self::Full, "from 95%"),
    ];

    pub fn of(share: Option<f64>) -> Self {
        let Some(share) = share.filter(|&share| share > 0.0) else { return Self::Idle };
        // As the percentage beside it is rounded.
        match (share * 100.0).round() {
            95.0.. => Self::Full,
            80.0.. => Self::Heavy,
            50.0.. => Self::Medium,
            _ => Self::Light,
        }
    }

    /// Each is darker than the one before, so that they differ in grey too. Black can be read on all.
    pub fn colour(self) -> u32 {
        match self {
            Self::Idle => 0xff_ff_ff,
            Self::Light => 0xef_f6_fc,
            Self::Medium => 0xc9_e0_f3,
            Self::Heavy => 0xf7_cf_72,
            Self::Full => 0xee_8f_6e,
        }
    }

    fn glyph(self) -> char {
        match self {
            Self::Idle => ' ',
            Self::Light => '░',
            Self::Medium => '▒',
            Self::Heavy => '▓',
            Self::Full => '█',
        }
    }
}

/// The rows and columns of a load table that are shown.
pub struct ShownLoad<'a> {
    pub(super) shop: &'a Shop,
    pub(super) table: LoadTable,
    pub(super) rows: Vec<usize>,
    columns: Vec<usize>,
    kind: LoadRows,
    grain: Grain,
    filter_note: Option<String>,
}

#[derive(Serialize)]
pub struct LoadTableJson<'a> {
    by: Grain,
    rows: LoadRows,
    load: Vec<RowJson<'a>>,
}

#[derive(Serialize)]
struct RowJson<'a> {
    name: &'a str,
    periods: Vec<CellJson>,
}

#[derive(Serialize)]
struct CellJson {
    label: String,
    #[serde(flatten)]
    period: Period,
    #[serde(skip_serializing_if = "Option::is_none")]
    from_at: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    to_at: Option<String>,
    due: Time,
    due_jobs: usize,
}

impl<'a> ShownLoad<'a> {
    pub fn new(shown: &Shown<'a>, kind: LoadRows, grain: Grain) -> Self {
        let shop = shown.shop;
        let table = LoadTable::of_jobs(shop, shown.plan, kind, grain, |job| shown.has_job(job));
        let has_row = |&row: &usize| shop.members(table.rows[row]).any(|it| shown.has_machine(it));
        let has_column =
            |&column: &usize| shown.until.is_none_or(|it| table.columns[column].from < it);
        Self {
            shop,
            rows: (0..table.rows.len()).filter(has_row).collect(),
            columns: (0..table.columns.len()).filter(has_column).collect(),
            table,
            kind,
            grain,
            filter_note: shown.filter_note(),
        }
    }

    /// By centre, and by day unless the plan is long. It is of all the work, whatever else is shown.
    pub(super) fn overview(shown: &Shown<'a>) -> Self {
        let Shown { shop, plan, .. } = *shown;
        let is_long = shop.clock().is_some() && plan.end() - shop.now() > Time::DAY * MOST_DAYS;
        let grain = if is_long { Grain::Week } else { Grain::Day };
        Self::new(&Shown::all(shop, plan), LoadRows::Centre, grain)
    }

    pub(super) fn name(&self, row: usize) -> &'a str {
        self.shop.resource_name(self.table.rows[row])
    }

    pub(super) fn row_header(&self) -> &'static str {
        if self.kind == LoadRows::Centre && !self.shop.centres().is_empty() {
            "centre"
        } else {
            "machine"
        }
    }

    /// A grid leaves out the days on which all is closed and nothing is due.
    pub(super) fn grid_columns(&self) -> Vec<usize> {
        let columns = self.columns.iter().copied();
        columns.filter(|&column| !self.is_day_off(column)).take(MOST_COLUMNS).collect()
    }

    fn is_day_off(&self, column: usize) -> bool {
        let mut cells = self.rows.iter().map(|&row| self.table.cell(row, column));
        // A centre with no queue has no capacity, and no say.
        let mut capacities = cells.clone().filter_map(|cell| cell.period.capacity).peekable();
        let is_closed = capacities.peek().is_some() && capacities.all(|open| open == Time::ZERO);
        is_closed && cells.all(|cell| cell.due_jobs == 0)
    }

    /// What the figures are, and where a grid of these columns ends if it is cut short.
    pub(super) fn caption(&self, columns: &[usize]) -> String {
        let unit = if self.shop.clock().is_some() { "Hours" } else { "Time" };
        let mut caption = format!(
            "{unit} planned against {} open{}. Due is the work that is left for the jobs that are due then, or overdue, with their number in brackets.",
            unit.to_lowercase(),
            as_of(self.shop)
        );
        if columns.len() == MOST_COLUMNS {
            caption += &format!(" Only the first {MOST_COLUMNS} periods are shown.");
        }
        if let Some(note) = &self.filter_note {
            caption += &format!(" {note}");
        }
        caption
    }

    /// In blocks of as many columns as a terminal holds.
    pub fn text(&self) -> String {
        let columns = self.grid_columns();
        let key = Shade::KEY.map(|(shade, label)| format!("{} {label}", shade.glyph())).join("  ");
        let caption = wrap(&printable(&self.caption(&columns)), TEXT_WIDTH);
        let mut parts = vec![format!("{}\n{key}\n", caption.join("\n"))];
        let whole = self.text_grid(&columns).aligned(Cell::shown);
        let widths: Vec<_> = whole[0].iter().map(|header| header.width() + 2).collect();
        let widest = widths[1..].iter().copied().max().unwrap_or(1);
        let across = (TEXT_WIDTH.saturating_sub(widths[0]) / widest).max(1);
        parts.extend(columns.chunks(across).map(|block| self.text_grid(block).text()));
        parts.join("\n")
    }

    fn text_grid(&self, columns: &[usize]) -> Table {
        let mut table =
            Table::new("", [self.row_header().to_owned()].into_iter().chain(self.labels(columns)));
        let planned = |LoadCell { period, .. }| {
            let glyph = Shade::of(period.share()).glyph();
            Cell::Figure(match period.capacity {
                Some(Time::ZERO) => "closed  ".to_owned(),
                Some(open) => format!("{}/{} {glyph}", tenths(period.load), tenths(open)),
                None => format!("{}  ", tenths(period.load)),
            })
        };
        let due = |cell: LoadCell| {
            if cell.due_jobs == 0 {
                return Cell::Empty;
            }
            Cell::Figure(format!("{} ({})  ", tenths(cell.due), cell.due_jobs))
        };
        for &row in &self.rows {
            let cells = columns.iter().map(|&column| self.table.cell(row, column));
            table.row([self.name(row).into()].into_iter().chain(cells.clone().map(planned)));
            if cells.clone().any(|cell| cell.due_jobs > 0) {
                table.row(["  due (jobs)".into()].into_iter().chain(cells.map(due)));
            }
        }
        table
    }

    fn labels(&self, columns: &[usize]) -> impl Iterator<Item = String> {
        columns.iter().map(|&column| self.table.columns[column].label())
    }

    /// Lines of numbers for each row, so that a spreadsheet can add them up.
    pub(super) fn grid(&self) -> Table {
        type CellOf = fn(LoadCell) -> Cell;
        const LINES: [(&str, CellOf); 4] = [
            ("planned", |cell| planned(cell.period)),
            ("open", |cell| cell.period.capacity.into()),
            ("due", |cell| (cell.due_jobs > 0).then_some(cell.due).into()),
            ("jobs due", |cell| (cell.due_jobs > 0).then_some(cell.due_jobs).into()),
        ];
        let columns = self.grid_columns();
        let own = [self.row_header(), "figure"].map(str::to_owned);
        let mut table = Table::new("Load", own.into_iter().chain(self.labels(&columns)));
        for &row in &self.rows {
            for (label, figure) in LINES {
                let cells = columns.iter().map(|&column| figure(self.table.cell(row, column)));
                table.row([self.name(row).into(), label.into()].into_iter().chain(cells));
            }
        }
        table
    }

    /// One row for each cell.
    pub(super) fn periods(&self) -> Table {
        let headers = [
            "name",
            "period",
            "from",
            "to",
            "planned",
            "changeovers",
            "open",
            "percent",
            "due",
            "due_jobs",
        ];
        let mut table = Table::new("Periods", headers);
        for &row in &self.rows {
            for (bucket, LoadCell { period, due, due_jobs }) in self.cells(row) {
                table.row([
                    self.name(row).into(),
                    bucket.label().into(),
                    Cell::moment(self.shop, period.from),
                    Cell::moment(self.shop, period.to),
                    planned(period),
                    period.changeovers.into(),
                    period.capacity.into(),
                    period.share().map(|share| (share * 100.0).round()).into(),
                    due.into(),
                    due_jobs.into(),
                ]);
            }
        }
        table
    }

    fn cells(&self, row: usize) -> impl Iterator<Item = (Bucket, LoadCell)> {
        self.columns
            .iter()
            .map(move |&column| (self.table.columns[column], self.table.cell(row, column)))
    }

    pub fn json(&self) -> LoadTableJson<'a> {
        let cell = |(bucket, LoadCell { period, due, due_jobs }): (Bucket, _)| CellJson {
            label: bucket.label(),
            period,
            from_at: iso(self.shop, period.from),
            to_at: iso(self.shop, period.to),
            due,
            due_jobs,
        };
        let row = |&row: &usize| RowJson {
            name: self.name(row),
            periods: self.cells(row).map(cell).collect(),
        };
        LoadTableJson { by: self.grain, rows: self.kind, load: self.rows.iter().map(row).collect() }
    }
}

fn planned(period: Period) -> Cell {
    Cell::Load { time: period.load.to_f64(), share: period.share() }
}

/// To one decimal, unless that would hide most of it.
pub(super) fn tenths(time: Time) -> String {
    if time < Time::units(1) {
        time.short()
    } else {
        Time::nearest((time.to_f64() * 10.0).round() / 10.0).short()
    }
}
