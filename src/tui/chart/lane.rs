//! One row of bars. Bars that are too narrow to draw, or folded away, show as a column by how busy
//! the machines are.

use std::collections::BTreeMap;
use std::ops::Range;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;

use super::brush::{Brush, fill, solid_part, text_line};
use super::labels::Labels;
use super::layout::{stacking_order, tracks};
use super::{Bar, CLOSED, Chart, DOWN, Look, Row, RowKind};
use crate::shop::{Calendar, Constraint, MachineId, Time};
use crate::tui::theme::Tint;
use crate::tui::widgets::cells;

const LOAD: [char; 7] = ['▁', '▂', '▃', '▄', '▅', '▆', '▇'];
/// A bar of fewer columns than this is narrow.
const NARROW: f64 = 0.6;
/// Where most bars are narrow, one needs this many columns to be drawn.
const WIDE: f64 = 3.0;
/// A shop this small is always drawn as bars.
const FEW_BARS: usize = 60;
/// Downtime should be seen, and not outshine the work.
const DOWN_FADE: f32 = 0.7;

#[derive(Clone, Copy, Default)]
struct Cell<'a> {
    bar: Option<&'a Bar>,
    solid: Occupancy,
    ghosts: Occupancy,
    /// The look and the colour of the undrawn bar with the most claim to the column.
    foremost: Option<(Look, Tint)>,
}

/// The bars in one column. Ghosts are counted apart, as they repeat the others' work.
#[derive(Clone, Copy, Default)]
struct Occupancy {
    /// How many run at once.
    depth: usize,
    /// The share of the column taken by those that are not drawn.
    load: f64,
}

impl Cell<'_> {
    fn occupancy_for(&mut self, bar: &Bar) -> &mut Occupancy {
        if bar.look == Look::Ghost { &mut self.ghosts } else { &mut self.solid }
    }

    fn load(&self) -> f64 {
        if self.solid.load > 0.0 { self.solid.load } else { self.ghosts.load }
    }

    fn add_load(&mut self, bar: &Bar, share: f64, tint: Tint) {
        self.occupancy_for(bar).load += share;
        let claims = |(look, other)| bar.look > look || bar.look == look && tint < other;
        if self.foremost.is_none_or(claims) {
            self.foremost = Some((bar.look, tint));
        }
    }
}

/// When the machines of one row work.
struct Hours {
    calendars: BTreeMap<MachineId, Calendar>,
    /// For each column, whether all of them are closed.
    closed: Vec<bool>,
    downtime: Vec<Range<Time>>,
}

impl Hours {
    fn of(chart: &Chart, row: &Row) -> Self {
        let scale = &chart.layout.scale;
        let calendars: BTreeMap<_, _> =
            row.machines.iter().map(|&machine| (machine, chart.shop.calendar(machine))).collect();
        let mut closed = vec![true; scale.width.into()];
        for calendar in calendars.values() {
            closed.iter_mut().zip(scale.closed_cells(calendar)).for_each(|(all, one)| *all &= one);
        }
        let downtime = chart.shop.constraints().iter().filter_map(|constraint| match *constraint {
            Constraint::Down(machine, from, to) if calendars.contains_key(&machine) => {
                Some(from..to)
            }
            _ => None,
        });
        Self { downtime: downtime.collect(), calendars, closed }
    }

    fn is_down(&self, time: Time) -> bool {
        self.downtime.iter().any(|span| span.contains(&time))
    }
}

pub(super) struct Painter<'a> {
    chart: &'a Chart<'a>,
    labels: Labels<'a>,
    /// The columns that a bar needs to be drawn. It holds for all rows, so that they can be compared.
    least_width: f64,
}

impl<'a> Painter<'a> {
    pub fn new(chart: &'a Chart<'a>) -> Self {
        let scale = &chart.layout.scale;
        let mut shown = 0;
        let mut narrow = 0;
        for bar in chart.bars {
            let from = scale.position(bar.begins);
            let to = scale.position(bar.slot.end);
            if to >= 0.0 && from <= scale.width.into() {
                shown += 1;
                narrow += usize::from(to - from < NARROW);
            }
        }
        let least_width = if shown <= FEW_BARS {
            0.0
        } else if 2 * narrow > shown {
            WIDE
        } else {
            1.0
        };
        Self { chart, least_width, labels: Labels::new(chart.shop) }
    }

    /// `lanes` has the bars of each of the row's lanes.
    pub fn draw(&self, row: &Row, area: Rect, lanes: Vec<Vec<&Bar>>, buffer: &mut Buffer) {
        let hours = Hours::of(self.chart, row);
        for (lane, mut bars) in (0..).zip(lanes) {
            let lane = self.chart.layout.lane_in(area, lane);
            if row.is_shared() {
                bars.sort_by_key(|bar| stacking_order(bar.op, bar.slot));
            }
            if row.kind != RowKind::Unlimited {
                self.draw_lane(row, lane, &bars, &hours, buffer);
                continue;
            }
            // Occupancy that overlaps is spread over the lines of a tall lane.
            let mut lines = vec![Vec::new(); lane.height.into()];
            for (&bar, track) in bars.iter().zip(tracks(bars.iter().map(|b| b.slot), lane.height)) {
                lines[track].push(bar);
            }
            for (line, bars) in lane.rows().zip(lines) {
                self.draw_lane(row, line, &bars, &hours, buffer);
            }
        }
    }

    fn draw_lane(&self, row: &Row, area: Rect, bars: &[&Bar], hours: &Hours, buffer: &mut Buffer) {
        let theme = self.chart.theme;
        let scale = &self.chart.layout.scale;
        let lane = self.share_out(row, bars, hours);
        let full_load = match row.kind {
            RowKind::Unlimited => lane.iter().map(Cell::load).fold(1.0, f64::max),
            _ => row.machines.len() as f64,
        };
        // Without colour, a lit bar and a full load are the same block, so a gap parts them.
        let needs_gaps = row.kind == RowKind::Folded && !theme.has_colour();
        let has_bar = |column: usize| lane.get(column).is_some_and(|cell| cell.bar.is_some());
        let mut brush = Brush::new(theme, scale);
        brush.shows_every_setup = self.least_width == 0.0;
        let closure = |place| text_line(solid_part(place));
        let mut column = 0;
        for run in lane.chunk_by(|a, b| a.bar.zip(b.bar).is_some_and(|(a, b)| std::ptr::eq(a, b))) {
            let place = Rect { x: area.x + cells(column), width: cells(run.len()), ..area };
            let cell = run[0];
            if let Some(bar) = cell.bar {
                let depth = |x: u16| {
                    let cell = run[usize::from(x - place.x)];
                    if bar.look == Look::Ghost { cell.ghosts.depth } else { cell.solid.depth }
                };
                brush.paint(bar, place, depth, |width| self.labels.of(bar, width), buffer);
            } else if hours.closed[column] && hours.is_down(scale.time_at(place.x)) {
                fill(buffer, closure(place), DOWN, theme.shape(Tint::Late, DOWN_FADE));
            } else if hours.closed[column] {
                fill(buffer, closure(place), CLOSED, theme.faint());
            } else if needs_gaps && (has_bar(column.saturating_sub(1)) || has_bar(column + 1)) {
                fill(buffer, place, ' ', Style::new());
            } else if let Some((look, tint)) = cell.foremost
                && cell.load() > 0.0
            {
                let ink =
                    if look == Look::Ghost { theme.faint() } else { Brush::ink(theme, tint, look) };
                draw_load(cell.load() / full_load, place, ink, buffer);
            }
            column += run.len();
        }
    }

    /// The columns that a bar which is not lit needs in this row.
    fn least_width_in(&self, row: &Row) -> f64 {
        let is_heaped = row.kind == RowKind::Unlimited && self.least_width > 0.0;
        if row.kind == RowKind::Folded || is_heaped { f64::INFINITY } else { self.least_width }
    }

    /// Decides which bar each column shows.
    fn share_out<'b>(&self, row: &Row, bars: &[&'b Bar], hours: &Hours) -> Vec<Cell<'b>> {
        let scale = &self.chart.layout.scale;
        let width = f64::from(scale.width);
        let parts = bars.iter().flat_map(|&bar| {
            worked_parts(bar, &hours.calendars[&bar.slot.machine]).map(move |part| (bar, part))
        });
        let placed =
            parts.map(|(bar, part)| (bar, scale.position(part.start), scale.position(part.end)));
        let mut placed: Vec<_> =
            placed.filter(|&(_, from, to)| to >= 0.0 && from < width).collect();
        // A few narrow bars each take a column from a wide one.
        placed.sort_by_key(|&(bar, from, to)| {
            let is_narrow = to - from < WIDE;
            (bar.look >= Look::Lit && is_narrow, is_narrow, bar.look)
        });

        let least_width = self.least_width_in(row);
        let mut lane = vec![Cell::default(); hours.closed.len()];
        for (bar, from, to) in placed {
            if to - from < least_width && bar.look < Look::Lit {
                for column in columns(from.floor(), to.ceil(), width) {
                    let share = to.min(column as f64 + 1.0) - from.max(column as f64);
                    lane[column].add_load(bar, share, self.tint_as_load(bar, column));
                }
                continue;
            }
            let overlaps = row.kind == RowKind::Unlimited && from.round() < to.round();
            for column in columns(from.round(), to.round(), width) {
                if bar.look >= Look::Lit || !hours.closed[column] {
                    lane[column].bar = Some(bar);
                    lane[column].occupancy_for(bar).depth += usize::from(overlaps);
                }
            }
        }
        lane
    }

    /// Jobs' colours would be confetti, so a column only says whether its work is past due.
    fn tint_as_load(&self, bar: &Bar, column: usize) -> Tint {
        let Tint::Job(_) = bar.tint else { return bar.tint };
        let end = bar.slot.end.min(self.chart.layout.scale.time_of(column as f64 + 1.0));
        if bar.hatched_from.is_some_and(|due| end > due) { Tint::Late } else { Tint::Plain }
    }
}

/// The stretches of a bar's time in which its machine works.
fn worked_parts(bar: &Bar, calendar: &Calendar) -> impl Iterator<Item = Range<Time>> {
    let mut from = bar.begins;
    let end = bar.slot.end;
    let pauses = calendar.closures(from..end).chain(std::iter::once(end..end));
    pauses.map(move |pause| std::mem::replace(&mut from, pause.end)..pause.start)
}

/// A column that rises from the lane's foot, and when full stops just short of the lane above.
fn draw_load(load: f64, lane: Rect, style: Style, buffer: &mut Buffer) {
    let place = solid_part(lane);
    let has_foot = lane.height > place.height;
    let foot = if has_foot { 4 } else { 0 };
    let most = 8 * usize::from(place.height) - usize::from(!has_foot);
    let eighths = ((load * (most + foot) as f64).round() as usize).saturating_sub(foot).min(most);
    let eighths = eighths.max(usize::from(!has_foot));
    if has_foot {
        fill(buffer, Rect { y: place.bottom(), height: 1, ..lane }, '▀', style);
    }
    let symbols = std::iter::repeat_n('█', eighths / 8)
        .chain((eighths % 8).checked_sub(1).map(|rest| LOAD[rest]));
    for (row, symbol) in place.rows().rev().zip(symbols) {
        fill(buffer, row, symbol, style);
    }
}

/// At least one column, within the width.
pub(super) fn columns(from: f64, to: f64, width: f64) -> Range<usize> {
    let from = from.clamp(0.0, width - 1.0);
    from as usize..to.clamp(from + 1.0, width) as usize
}
