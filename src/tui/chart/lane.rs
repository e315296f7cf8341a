//! One row of bars. Bars that are too narrow to draw, or folded away, show as a column by how busy
//! the machines are.

use std::collections::BTreeMap;
use std::ops::Range;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use unicode_width::UnicodeWidthStr;

use super::layout::{stacking_order, tracks};
use super::{Bar, Chart, FROZEN, Kind, Look, MOVED, Row, SETUP};
use crate::shop::{Calendar, MachineId, Shop, Time};
use crate::tui::widgets::{cells, clip};

const LOAD: [char; 7] = ['▁', '▂', '▃', '▄', '▅', '▆', '▇'];
/// A bar of fewer columns than this is narrow.
const NARROW: f64 = 0.6;
/// A shop this small is always drawn as bars.
const FEW_BARS: usize = 60;
/// From this width a bar shows the start of a name that is too long for it.
const CUT_NAME: usize = 6;
/// From this width a bar gives a column to a setup that is too short for one.
const SPARES_A_COLUMN: u16 = 5;

#[derive(Clone, Copy, Default)]
struct Cell<'a> {
    bar: Option<&'a Bar>,
    solid: Work,
    ghosts: Work,
    has_late_work: bool,
}

/// The bars in one column. Ghosts are counted apart, as they repeat the others' work.
#[derive(Clone, Copy, Default)]
struct Work {
    /// How many run at once.
    depth: usize,
    /// The share of the column taken by those that are not drawn.
    load: f64,
}

impl Cell<'_> {
    fn work_like(&mut self, bar: &Bar) -> &mut Work {
        if bar.look == Look::Ghost { &mut self.ghosts } else { &mut self.solid }
    }

    fn load(&self) -> f64 {
        if self.solid.load > 0.0 { self.solid.load } else { self.ghosts.load }
    }
}

/// When the machines of one row work.
struct Hours {
    calendars: BTreeMap<MachineId, Calendar>,
    /// For each column, whether all of them are closed.
    closed: Vec<bool>,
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
        Self { calendars, closed }
    }
}

pub(super) struct Painter<'a> {
    chart: &'a Chart<'a>,
    /// The bytes at the start of every job's name, such as `WO-`, which a short bar leaves out.
    common_prefix: usize,
    /// Most bars on show are narrow. It holds for all rows, so that they can be compared.
    is_crowded: bool,
}

impl<'a> Painter<'a> {
    pub fn new(chart: &'a Chart<'a>) -> Self {
        let scale = &chart.layout.scale;
        let spans =
            chart.bars.iter().map(|bar| [bar.begins, bar.slot.end].map(|t| scale.position(t)));
        let spans = spans.filter(|&[from, to]| to >= 0.0 && from <= scale.width.into());
        let (shown, narrow) = spans.fold((0, 0), |(shown, narrow), [from, to]| {
            (shown + 1, narrow + usize::from(to - from < NARROW))
        });
        let is_crowded = shown > FEW_BARS && 2 * narrow > shown;
        Self { chart, is_crowded, common_prefix: common_prefix(chart.shop) }
    }

    /// `lanes` has the bars of each of the row's lanes.
    pub fn draw(&self, row: &Row, area: Rect, lanes: Vec<Vec<&Bar>>, buffer: &mut Buffer) {
        let hours = Hours::of(self.chart, row);
        for (lane, mut bars) in (0..).zip(lanes) {
            let lane = self.chart.layout.lane_in(area, lane);
            if row.is_shared() {
                bars.sort_by_key(|bar| stacking_order(bar.op, bar.slot));
            }
            if row.kind != Kind::Unlimited {
                self.draw_lane(row, lane, &bars, &hours, buffer);
                continue;
            }
            // Work that overlaps is spread over the lines of a tall lane.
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
        let lane = self.share_out(row, bars, hours);
        let full_load = match row.kind {
            Kind::Unlimited => lane.iter().map(Cell::load).fold(1.0, f64::max),
            _ => row.machines.len() as f64,
        };
        // Without colour, a lit bar and a full load are the same block, so a gap parts them.
        let needs_gaps = row.kind == Kind::Folded && !theme.has_colour();
        let has_bar = |column: usize| lane.get(column).is_some_and(|cell| cell.bar.is_some());
        let mut column = 0;
        for run in lane.chunk_by(|a, b| a.bar.zip(b.bar).is_some_and(|(a, b)| std::ptr::eq(a, b))) {
            let place = Rect { x: area.x + cells(column), width: cells(run.len()), ..area };
            let cell = run[0];
            if let Some(bar) = cell.bar {
                self.draw_bar(bar, place, run, buffer);
            } else if hours.closed[column] {
                fill(buffer, place, '░', theme.faint());
            } else if needs_gaps && (has_bar(column.saturating_sub(1)) || has_bar(column + 1)) {
                fill(buffer, place, ' ', Style::new());
            } else if cell.load() > 0.0 {
                let is_ghostly = row.is_shared() && cell.solid.load == 0.0;
                let style = match (is_ghostly, cell.has_late_work) {
                    (true, _) => theme.faint(),
                    (false, true) => theme.warning(),
                    (false, false) => theme.muted(),
                };
                draw_load(cell.load() / full_load, place, style, buffer);
            }
            column += run.len();
        }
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
            placed.filter(|&(_, from, to)| to >= 0.0 && from <= width).collect();
        // A few narrow bars each take a column from a wide one.
        placed.sort_by_key(|&(bar, from, to)| {
            (bar.look >= Look::Lit && to - from < 3.0, to - from < 3.0, bar.look)
        });

        let mut lane = vec![Cell::default(); hours.closed.len()];
        for (bar, from, to) in placed {
            let is_squeezed = row.kind == Kind::Folded || self.is_crowded && to - from < 3.0;
            if is_squeezed && bar.look < Look::Lit {
                for column in columns(from.floor(), to.ceil(), width) {
                    let cell = &mut lane[column];
                    cell.work_like(bar).load +=
                        to.min(column as f64 + 1.0) - from.max(column as f64);
                    // A folded bar can be long, and is late only from its due date.
                    let end = match row.kind {
                        Kind::Folded => bar.slot.end.min(scale.time_of(column as f64 + 1.0)),
                        _ => bar.slot.end,
                    };
                    cell.has_late_work |= bar.hatched_from.is_some_and(|due| end > due);
                }
                continue;
            }
            let overlaps = row.kind == Kind::Unlimited && from.round() < to.round();
            for column in columns(from.round(), to.round(), width) {
                if bar.look >= Look::Lit || !hours.closed[column] {
                    lane[column].bar = Some(bar);
                    lane[column].work_like(bar).depth += usize::from(overlaps);
                }
            }
        }
        lane
    }

    /// Draws a stretch of a bar that nothing interrupts.
    fn draw_bar(&self, bar: &Bar, place: Rect, stretch: &[Cell], buffer: &mut Buffer) {
        let width = self.setup_width(bar, place);
        self.draw_setup(bar, Rect { width, ..place }, buffer);
        if width < place.width {
            let rest = Rect { x: place.x + width, width: place.width - width, ..place };
            self.draw_run(bar, rest, &stretch[width.into()..], buffer);
        }
    }

    /// How many of a stretch's columns are setup. The run keeps at least one.
    fn setup_width(&self, bar: &Bar, place: Rect) -> u16 {
        if bar.begins >= bar.runs_from {
            return 0;
        }
        let scale = &self.chart.layout.scale;
        let offset = |time| scale.position(time).round() - f64::from(place.x - scale.x);
        let holds_start = offset(bar.begins) >= 0.0;
        let holds_end = offset(bar.slot.end) <= place.width.into();
        let least = u16::from(holds_start && place.width >= SPARES_A_COLUMN);
        let most = place.width - u16::from(holds_end);
        (offset(bar.runs_from) as u16).clamp(least, most)
    }

    /// A low step up to the run.
    fn draw_setup(&self, bar: &Bar, place: Rect, buffer: &mut Buffer) {
        let theme = self.chart.theme;
        let colour = theme.job(self.chart.shop.op(bar.op).job);
        let solid = solid_part(place);
        let style = match bar.look {
            Look::Ghost => return fill(buffer, text_line(solid), '▁', colour),
            Look::Dim => theme.faint(),
            Look::Selected => theme.strong(),
            _ => colour,
        };
        fill(buffer, solid, ' ', Style::new());
        fill(buffer, Rect { y: solid.bottom() - 1, height: 1, ..solid }, SETUP, style);
        if place.height > 1 && theme.has_colour() {
            fill(buffer, Rect { y: solid.bottom(), height: 1, ..place }, '▀', style);
        }
    }

    fn draw_run(&self, bar: &Bar, place: Rect, run: &[Cell], buffer: &mut Buffer) {
        let (theme, job) = (self.chart.theme, self.chart.shop.op(bar.op).job);
        let (style, body) = match (bar.look, theme.has_colour(), theme.can_fade()) {
            (Look::Selected, ..) => (theme.cursor(), if theme.has_colour() { ' ' } else { '━' }),
            (Look::Ghost, ..) => (theme.job(job), '─'),
            (Look::Lit, true, _) => (theme.bar(job, 0.0).bold(), '━'),
            (Look::Lit, false, _) => (Style::new().reversed(), ' '),
            (Look::Linked, true, _) => (theme.bar(job, 0.0).bold(), '─'),
            (Look::Linked, false, _) => (Style::new().reversed(), '─'),
            (Look::Dim, _, false) => (theme.muted(), '·'),
            (Look::Dim, ..) => (theme.bar(job, 0.8), ' '),
            (Look::Muted, true, _) => (theme.bar(job, 0.3), ' '),
            (Look::Solid, true, _) => (theme.bar(job, 0.0), ' '),
            (Look::Muted | Look::Solid, false, _) => (Style::new(), '▒'),
        };
        let solid = solid_part(place);
        let text = text_line(solid);
        let mut style = Style::reset().patch(style);
        if bar.mark == Some(FROZEN) && place.height == 1 {
            style = style.underlined();
        }
        if bar.look != Look::Ghost {
            fill(buffer, solid, if matches!(body, '━' | '─') { ' ' } else { body }, style);
            let edge = Style { fg: style.bg, ..Style::new() };
            if place.height > 1 && body != '·' && body != '▒' {
                fill(buffer, Rect { y: solid.bottom(), height: 1, ..place }, '▀', edge);
            }
        }
        fill(buffer, text, body, style);

        let scale = &self.chart.layout.scale;
        let due = bar.hatched_from.filter(|&due| bar.slot.end > due && bar.look != Look::Ghost);
        // A part before a pause may lie wholly before the due date.
        let due = due.map(|due| (f64::from(scale.x) + scale.position(due).round()) as u16);
        let hatched =
            due.filter(|&x| x <= solid.right()).map(|x| x.clamp(solid.x, solid.right() - 1));
        if let Some(x) = hatched {
            fill(buffer, Rect { x, width: solid.right() - x, ..solid }, '╱', style);
        }
        for (cell, column) in run.iter().zip(text.columns()) {
            let depth = if bar.look == Look::Ghost { cell.ghosts.depth } else { cell.solid.depth };
            // Where work both overlaps and is late, the two signs take turns.
            let keeps_hatching = hatched.is_some_and(|x| column.x >= x) && column.x % 2 == 0;
            if depth > 1 && !keeps_hatching {
                fill(buffer, column, if depth == 2 { '═' } else { '≡' }, style);
            }
        }
        let is_hatched = hatched.is_some();
        let label = self.label(bar, usize::from(place.width), is_hatched);
        buffer.set_stringn(text.x, text.y, label, text.width.into(), style);
    }

    /// The longest form of the name that fits, or its start, or else a bare edge.
    fn label(&self, bar: &Bar, width: usize, is_hatched: bool) -> String {
        let name = &self.chart.shop.job_of(bar.op).name;
        let mark = bar.mark.map(String::from).unwrap_or_default();
        let short = &name[self.common_prefix..];
        let bare = if !mark.is_empty() {
            &mark
        } else if is_hatched {
            ""
        } else {
            "▏"
        };
        let step = if bar.look >= Look::Lit {
            format!(".{}", self.chart.shop.step(bar.op))
        } else {
            String::new()
        };
        // What was imposed matters more than the name; a mark that many bars have matters less.
        let is_rare = bar.mark.is_some_and(|mark| mark != MOVED && mark != FROZEN);
        let least = if is_rare { &mark } else { short };
        let named =
            [format!("{name}{step}{mark}"), format!("{name}{mark}"), format!("{short}{mark}")];
        let labels = [&*named[0], &named[1], &named[2], least];
        // A cell left over shows the hatching, or parts the name from the next bar's.
        let spare = usize::from(is_hatched || mark.is_empty());
        let within =
            |room| labels.into_iter().find(move |label| (1..=room).contains(&label.width()));
        match within(width - spare).or(within(width)) {
            Some(label) => label.to_owned(),
            None if width >= CUT_NAME => clip(short, width - 1),
            None => bare.to_owned(),
        }
    }
}

/// A tall lane ends in a half row, which keeps it apart from the lane below.
pub(super) fn solid_part(lane: Rect) -> Rect {
    Rect { height: (lane.height - 1).max(1), ..lane }
}

pub(super) fn text_line(solid: Rect) -> Rect {
    Rect { y: solid.y + (solid.height - 1) / 2, height: 1, ..solid }
}

/// The stretches of a bar's time in which its machine works.
fn worked_parts(bar: &Bar, calendar: &Calendar) -> impl Iterator<Item = Range<Time>> {
    let (mut from, end) = (bar.begins, bar.slot.end);
    let pauses = calendar.closures(from..end).chain(std::iter::once(end..end));
    pauses.map(move |pause| std::mem::replace(&mut from, pause.end)..pause.start)
}

/// Cutting into a number or a word is safe only where all names are equally long.
fn common_prefix(shop: &Shop) -> usize {
    const LEAST_LEFT: usize = 2;
    let names = shop.jobs().iter().map(|job| &*job.name);
    let first = names.clone().next().unwrap_or_default();
    let common = names.clone().fold(first, |common, name| {
        let same = common.chars().zip(name.chars()).take_while(|(a, b)| a == b);
        &common[..same.map(|(c, _)| c.len_utf8()).sum()]
    });
    if first.is_ascii() && names.clone().all(|name| name.len() == first.len()) {
        common.len().min(first.len().saturating_sub(LEAST_LEFT))
    } else {
        common.trim_end_matches(char::is_alphanumeric).len()
    }
}

/// A column that rises from the lane's foot, and when full stops just short of the lane above.
fn draw_load(load: f64, place: Rect, style: Style, buffer: &mut Buffer) {
    let most = 8 * usize::from(place.height) - 1;
    let eighths = ((load * most as f64).round() as usize).clamp(1, most);
    let symbols = std::iter::repeat_n('█', eighths / 8)
        .chain((eighths % 8).checked_sub(1).map(|rest| LOAD[rest]));
    for (row, symbol) in place.rows().rev().zip(symbols) {
        fill(buffer, row, symbol, style);
    }
}

/// At least one column, within the width.
fn columns(from: f64, to: f64, width: f64) -> Range<usize> {
    let from = from.clamp(0.0, width - 1.0);
    from as usize..to.clamp(from + 1.0, width) as usize
}

fn fill(buffer: &mut Buffer, area: Rect, symbol: char, style: Style) {
    for position in area.positions() {
        buffer[position].reset();
        buffer[position].set_char(symbol).set_style(style);
    }
}
