//! Drawing the Replay view: actual bars under planned ones, and the queues.

use ratatui::buffer::Buffer;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout as Split, Margin, Rect};
use ratatui::style::Style;
use ratatui::text::{Line, Span};

use super::ReplayView;
use super::playback::{Moment, Playback};
use super::queues::{Queue, Queues};
use super::setup::summary;
use crate::floor::Review;
use crate::plan::Slot;
use crate::shop::{OpId, Shop};
use crate::study::chance::describe_arrivals;
use crate::tui::chart::{Bar, Chart, Layout, Look, Marker, RowKind, WAIT};
use crate::tui::desk::Desk;
use crate::tui::theme::{Theme, has_more_jobs_than_colours};
use crate::tui::widgets::{self, cells};

/// More of a queue than this is only counted.
pub const MOST_SHOWN: usize = 12;

/// The least rows under the chart: the lists with three operations each, the key figures and four tests.
const WORKING_ROWS: u16 = 10;

struct Areas {
    top: Rect,
    chart: Rect,
    queues: Rect,
    below: Rect,
    lanes: u16,
}

impl Areas {
    /// They are the same for every procedure, so that switching leaves the chart in place.
    fn of(view: &ReplayView, playback: &Playback, area: Rect) -> Self {
        let scores = cells(playback.scores.len() + 2);
        // Somebody who asks for two lanes wants the chart more than the working.
        let working = if view.has_two_lanes == Some(true) {
            0
        } else {
            WORKING_ROWS.max(area.height / 5 * 2)
        };
        let least = working.min(area.height / 2).max(scores + 1);
        let room = area.height.saturating_sub(1 + least);
        let rows = view.viewport.rows(&playback.replay.shop);
        let fits = rows.lines(2) + 2 <= usize::from(room);
        let lanes = if view.has_two_lanes.unwrap_or(fits) { 2 } else { 1 };
        let heights = [Length(1), Length(Layout::height_for(&rows, lanes, room)), Fill(1)];
        let [top, middle, below] = Split::vertical(heights).areas(area);
        let queues = cells(11 + 3 * playback.widest_name).min(area.width / 4);
        let [chart, queues] = Split::horizontal([Fill(1), Length(queues)]).areas(middle);
        Self { top, chart, queues: queues.inner(Margin::new(1, 0)), below, lanes }
    }

    fn layout(&self, view: &ReplayView, playback: &Playback) -> Layout {
        Layout::new(&playback.replay.shop, self.chart, &view.viewport, playback.end, self.lanes)
    }
}

pub fn layout(view: &ReplayView, desk: &Desk) -> Option<Layout> {
    let playback = view.playback.as_ref()?;
    Some(Areas::of(view, playback, desk.body).layout(view, playback))
}

pub fn view(view: &ReplayView, desk: &Desk, area: Rect, buffer: &mut Buffer) {
    let Some(playback) = &view.playback else {
        return widgets::paragraph(buffer, area.inner(Margin::new(1, 1)), &*view.why_not);
    };
    let areas = Areas::of(view, playback, area);
    let layout = areas.layout(view, playback);
    let scene = Scene::of(view, playback, desk);
    scene.top(areas.top, buffer);
    scene.chart(&layout, buffer);
    scene.queues(&layout, areas.queues, buffer);
    scene.below(areas.below, buffer);
}

pub struct Scene<'a> {
    pub view: &'a ReplayView,
    pub desk: &'a Desk,
    pub theme: Theme,
    pub playback: &'a Playback,
    pub shop: &'a Shop,
    pub moment: Moment,
}

impl<'a> Scene<'a> {
    pub fn of(view: &'a ReplayView, playback: &'a Playback, desk: &'a Desk) -> Self {
        let shop = &playback.replay.shop;
        Self { view, desk, theme: desk.theme(), playback, shop, moment: view.moment }
    }
}

impl Scene<'_> {
    fn top(&self, area: Rect, buffer: &mut Buffer) {
        let view = self.view;
        let procedure = self.playback.replay.procedure;
        let times = view.times(self.desk);
        let mut details = vec![times.describe(self.shop)];
        details.extend(describe_arrivals(self.shop));
        if times.is_random() || details.len() > 1 {
            details.push(format!("draw {}", view.replication));
        }
        if view.setup.review != Review::Never {
            details.push(view.setup.review.describe(self.shop));
        }
        let title = format!("{procedure} on {}", self.playback.plan_name);
        let title = if procedure.uses_lists() { title } else { procedure.to_string() };
        widgets::line(buffer, area, 0, summary(self.theme, title, details));

        let speed = match view.doublings {
            doublings @ 0.. => format!("{}×", 1 << doublings),
            doublings => format!("1/{}×", 1 << -doublings),
        };
        let state = match view.worker {
            Some(_) => Span::styled(" running… ", self.theme.warning()),
            None if view.is_playing => Span::styled(format!(" ▶ {speed} "), self.theme.accent()),
            None if view.doublings != 0 => Span::styled(format!(" {speed} "), self.theme.muted()),
            None => Span::raw(" "),
        };
        let count = format!("{}/{} ", self.moment.made, self.playback.replay.decisions.len());
        let right = Line::from(vec![state, Span::styled(count, self.theme.muted())]);
        widgets::line(buffer, area, 0, right.right_aligned());
    }

    fn chart(&self, layout: &Layout, buffer: &mut Buffer) {
        let Self { shop, theme, playback, moment: Moment { clock, .. }, .. } = *self;
        let marker = |time, label: &str, style| Marker { time, label: label.to_owned(), style };
        let mut markers = vec![marker(clock, &shop.moment(clock), theme.accent())];
        let reviews = playback.replay.reviews.iter().map(|review| review.time);
        let shown = reviews.filter(|&time| layout.scale.column(time).is_some());
        let style = |time| if time <= clock { theme.warning() } else { theme.muted() };
        let most = usize::from(layout.scale.width);
        markers.extend(shown.take(most).map(|time| marker(time, "review", style(time))));

        let bars = self.bars(layout.lanes);
        let machine = Some(self.view.machine);
        Chart { shop, theme, layout, bars: &bars, markers: &markers, machine }.draw(buffer);
        self.holds(layout, buffer);
    }

    /// Running work reaches to its expected end: nobody on the floor knows more.
    fn bars(&self, lanes: u16) -> Vec<Bar> {
        let Self { shop, playback, moment, .. } = *self;
        let planned = playback.planned_bars(moment.clock).iter();
        let planned = planned.filter(|bar| lanes > 1 || !playback.has_started(bar.op, moment));
        let planned = planned.map(|&bar| Bar { look: Look::Ghost, hatched_from: None, ..bar });
        let is_paused = !self.view.is_playing && !self.view.is_over() && !moment.is_ahead;
        let chosen = if is_paused { self.view.decision().map(|made| made.chosen.op) } else { None };
        let started =
            playback.bars.iter().copied().filter(|bar| playback.has_started(bar.op, moment));
        let actual = started.map(|bar| {
            let Bar { op, slot, .. } = bar;
            let is_running = slot.end > moment.clock;
            let expected = || playback.expected_end(op, slot.start).max(moment.clock);
            let slot = Slot { end: if is_running { expected() } else { slot.end }, ..slot };
            let look = if chosen == Some(op) {
                Look::Selected
            } else if self.desk.selected_job() == Some(shop.op(op).job) {
                Look::Lit
            } else if is_running {
                Look::Muted
            } else {
                Look::Solid
            };
            let has_waited = look == Look::Lit && !is_running;
            let shows_wait = has_waited || playback.is_waiting_after(op, moment);
            Bar { slot, look, shows_wait, lane: lanes - 1, ..bar }
        });
        planned.chain(actual).collect()
    }

    /// Enforced idle time, less the hours in which the machine is closed anyway.
    fn holds(&self, layout: &Layout, buffer: &mut Buffer) {
        let holds = self.playback.holds.iter().take_while(|hold| hold.decision < self.moment.made);
        for hold in holds {
            let lane = layout.lane(hold.machine, layout.lanes - 1);
            if lane.is_empty() {
                continue;
            }
            let [from, to] = [hold.span.start, hold.span.end.min(self.moment.clock)]
                .map(|time| layout.scale.position(time).round());
            let to = if hold.span.end > self.moment.clock { to.max(from + 1.0) } else { to };
            let [from, to] = [from, to].map(|column| column.clamp(0.0, lane.width.into()) as u16);
            let calendar = &self.playback.calendars[hold.machine];
            for x in lane.x + from..lane.x + to {
                if to == from + 1 || calendar.is_open(layout.scale.time_at(x)) {
                    let cross = Line::styled("×", Style::reset().patch(self.theme.warning()));
                    widgets::line(buffer, Rect { x, width: 1, ..lane }, 0, cross);
                }
            }
        }
    }

    fn queues(&self, layout: &Layout, area: Rect, buffer: &mut Buffer) {
        let has_lists = self.playback.replay.procedure.uses_lists();
        let muted = |text| Line::styled(text, self.theme.muted());
        widgets::line(buffer, area, 0, muted(if has_lists { "queue +new" } else { "queue" }));
        let queues = Queues::at(self.playback, self.moment, &layout.rows);
        for (index, (row, cells)) in (layout.first_row()..).zip(layout.on_show()) {
            let top = usize::from(cells.y - area.y);
            let is_split = layout.lanes > 1 && row.kind != RowKind::Heading;
            let Queue { awaited, listed, new, changing_to, waiting_after } = &queues.by_row[index];
            let waiting =
                |&op: &OpId| self.name(op, if queues.is_in_several[op] { "?" } else { "" });
            let changes = changing_to.iter().map(|&op| self.changing_to(op));
            let names = changes
                .chain(awaited.iter().map(|&op| self.awaited(op)))
                .chain(listed.iter().map(waiting));
            let count = changing_to.len() + awaited.len() + listed.len();
            let waits = waiting_after.iter().map(|&op| self.waiting_after(op));
            let others = new.iter().map(|&op| self.name(op, "+")).chain(waits);
            let other_count = new.len() + waiting_after.len();
            let width = usize::from(area.width);
            if is_split {
                let lower = top + usize::from(cells.height / 2);
                widgets::line(buffer, area, top, self.names(names, count, width));
                widgets::line(buffer, area, lower, self.names(others, other_count, width));
            } else {
                let both = self.names(names.chain(others), count + other_count, width);
                widgets::line(buffer, area, top, both);
            }
        }
        let last = usize::from(area.height).saturating_sub(1).max(1);
        if has_lists {
            widgets::line(buffer, area, last, muted("(awaited)"));
        } else if queues.is_in_several.contains(&true) {
            widgets::line(buffer, area, last, muted("?in several"));
        }
    }

    /// A waiting operation goes by its job's name, in the job's colour if its bars have that.
    fn name(&self, op: OpId, sign: &str) -> Span<'static> {
        let job = self.shop.op(op).job;
        let style =
            if has_more_jobs_than_colours(self.shop) { Style::new() } else { self.theme.job(job) };
        Span::styled(format!("{sign}{}", self.shop.job(job).name), style)
    }

    fn awaited(&self, op: OpId) -> Span<'static> {
        Span::styled(format!("({})", self.shop.job_of(op).name), self.theme.muted())
    }

    fn changing_to(&self, op: OpId) -> Span<'static> {
        let family = self.shop.op(op).family.as_deref().unwrap_or_default();
        Span::styled(format!("→{family}"), self.theme.warning())
    }

    fn waiting_after(&self, op: OpId) -> Span<'static> {
        Span::styled(format!("{WAIT}{}", self.shop.job_of(op).name), self.theme.muted())
    }

    /// As many of so many names as fit, and then how many more there are.
    fn names<'a>(
        &self,
        names: impl Iterator<Item = Span<'a>>,
        count: usize,
        width: usize,
    ) -> Line<'a> {
        let mut line = Line::default();
        let mut left = count;
        for name in names.take(MOST_SHOWN) {
            let rest = if left > 1 { format!(" …{}", left - 1).chars().count() } else { 0 };
            if line.width() + name.width() + rest > width {
                break;
            }
            line.extend([name, " ".into()]);
            left -= 1;
        }
        if left > 0 {
            line.push_span(Span::styled(format!("…{left}"), self.theme.muted()));
        }
        line
    }
}
