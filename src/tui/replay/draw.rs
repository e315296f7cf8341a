//! Drawing the Replay view: actual bars under planned ones, queues, the decision and the scores.

use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout as Split, Margin, Rect};
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthStr;

use super::ReplayView;
use super::film::{Film, Moment};
use super::queues::{Queue, Queues};
use super::setup::summary;
use crate::floor::{Decision, Procedure, Review};
use crate::plan::{Measures, Slot};
use crate::shop::{Objective, OpId, Shop};
use crate::study::chance::describe_arrivals;
use crate::tui::chart::{Bar, Chart, Kind, Layout, Look, Marker, WAIT};
use crate::tui::desk::Desk;
use crate::tui::theme::Theme;
use crate::tui::widgets::{self, Column, Table, cells};
use crate::words;

/// More of a queue than this is only counted.
const MOST_SHOWN: usize = 12;

struct Areas {
    top: Rect,
    chart: Rect,
    queues: Rect,
    decision: Rect,
    scores: Rect,
    lanes: u16,
}

impl Areas {
    fn of(view: &ReplayView, film: &Film, area: Rect) -> Self {
        let shop = &film.replay.shop;
        let least = cells(film.scores.len() + 2).max(if area.height > 20 { 6 } else { 5 });
        let room = area.height.saturating_sub(1 + least);
        let rows = view.viewport.rows(shop);
        let fits = rows.lines(2) + 2 <= usize::from(room);
        let lanes = if view.has_two_lanes.unwrap_or(fits) { 2 } else { 1 };
        let heights = [1, Layout::height_for(&rows, lanes, room)].map(Constraint::Length);
        let [top, middle, below] =
            Split::vertical([heights[0], heights[1], Constraint::Fill(1)]).areas(area);
        let beside = |area, width| {
            Split::horizontal([Constraint::Fill(1), Constraint::Length(width)]).areas(area)
        };
        let longest = shop.jobs().iter().map(|job| job.name.width()).max().unwrap_or(0);
        let [chart, queues] = beside(middle, cells(11 + 3 * longest).min(area.width / 4));
        let [decision, scores] = beside(below, (area.width * 3 / 8).min(36));
        let queues = queues.inner(Margin::new(1, 0));
        Self { top, chart, queues, decision, scores, lanes }
    }

    fn layout(&self, view: &ReplayView, film: &Film) -> Layout {
        Layout::new(&film.replay.shop, self.chart, &view.viewport, film.end, self.lanes)
    }
}

pub fn layout(view: &ReplayView, desk: &Desk) -> Option<Layout> {
    let film = view.film.as_ref()?;
    Some(Areas::of(view, film, desk.body).layout(view, film))
}

pub fn view(view: &ReplayView, desk: &Desk, area: Rect, buffer: &mut Buffer) {
    let Some(film) = &view.film else {
        return widgets::paragraph(buffer, area.inner(Margin::new(1, 1)), &*view.excuse);
    };
    let areas = Areas::of(view, film, area);
    let (layout, moment) = (areas.layout(view, film), view.moment);
    let scene = Scene { view, desk, theme: desk.theme(), film, shop: &film.replay.shop, moment };
    scene.top(areas.top, buffer);
    scene.chart(&layout, buffer);
    scene.queues(&layout, areas.queues, buffer);
    scene.decision(areas.decision, buffer);
    scene.scores(areas.scores, buffer);
}

/// Wraps a sentence without breaking `t_e − t = 1` and its like.
fn wrap_formulas(text: &str, width: u16) -> Vec<String> {
    const GLUE: &str = "\u{a0}";
    let glue = |text: String, sign: &str| text.replace(sign, &sign.replace(' ', GLUE));
    let glued = [" − ", " = "].into_iter().fold(text.to_owned(), glue);
    widgets::wrap(&glued, width).iter().map(|line| line.replace(GLUE, " ")).collect()
}

struct Scene<'a> {
    view: &'a ReplayView,
    desk: &'a Desk,
    theme: Theme,
    film: &'a Film,
    shop: &'a Shop,
    moment: Moment,
}

impl Scene<'_> {
    fn top(&self, area: Rect, buffer: &mut Buffer) {
        let (view, procedure) = (self.view, self.film.replay.procedure);
        let times = view.times(self.desk);
        let mut details = vec![times.describe(self.shop)];
        details.extend(describe_arrivals(self.shop));
        if times.is_random() || details.len() > 1 {
            details.push(format!("draw {}", view.replication));
        }
        if view.setup.review != Review::Never {
            details.push(view.setup.review.describe(self.shop));
        }
        let title = format!("{procedure} on {}", self.film.plan_name);
        let title = if procedure.uses_lists() { title } else { procedure.to_string() };
        widgets::line(buffer, area, 0, summary(self.theme, title, details));

        let speed = match view.gear {
            gear @ 0.. => format!("{}×", 1 << gear),
            gear => format!("1/{}×", 1 << -gear),
        };
        let state = match view.worker {
            Some(_) => Span::styled(" running… ", self.theme.warning()),
            None if view.is_playing => Span::styled(format!(" ▶ {speed} "), self.theme.accent()),
            None if view.gear != 0 => Span::styled(format!(" {speed} "), self.theme.muted()),
            None => Span::raw(" "),
        };
        let count = format!("{}/{} ", self.moment.made, self.film.replay.decisions.len());
        let right = Line::from(vec![state, Span::styled(count, self.theme.muted())]);
        widgets::line(buffer, area, 0, right.right_aligned());
    }

    fn chart(&self, layout: &Layout, buffer: &mut Buffer) {
        let Self { shop, theme, film, moment: Moment { clock, .. }, .. } = *self;
        let marker = |time, label: &str, style| Marker { time, label: label.to_owned(), style };
        let mut markers = vec![marker(clock, &shop.moment(clock), theme.accent())];
        let reviews = film.replay.reviews.iter().map(|review| review.time);
        let shown = reviews.filter(|&time| layout.scale.column(time).is_some());
        let style = |time| if time <= clock { theme.warning() } else { theme.muted() };
        let most = usize::from(layout.scale.width);
        markers.extend(shown.take(most).map(|time| marker(time, "review", style(time))));

        let (bars, machine) = (self.bars(layout.lanes), Some(self.view.machine));
        Chart { shop, theme, layout, bars: &bars, markers: &markers, machine }.draw(buffer);
        self.holds(layout, buffer);
    }

    /// Running work reaches to its expected end: nobody on the floor knows more.
    fn bars(&self, lanes: u16) -> Vec<Bar> {
        let Self { shop, film, moment, .. } = *self;
        let (plan, _) = film.in_force(moment.clock);
        let planned =
            Bar::all(shop, plan).filter(|bar| lanes > 1 || !film.has_started(bar.op, moment));
        let planned = planned.map(|bar| Bar { look: Look::Ghost, hatched_from: None, ..bar });
        let is_paused = !self.view.is_playing && !self.view.is_over();
        let chosen = self.view.decision().filter(|_| is_paused).map(|made| made.chosen.op);
        let started =
            Bar::all(shop, &film.replay.outcome).filter(|bar| film.has_started(bar.op, moment));
        let actual = started.map(|bar| {
            let Bar { op, slot, .. } = bar;
            let is_running = slot.end > moment.clock;
            let expected = || film.expected_end(op, slot.start).max(moment.clock);
            let slot = Slot { end: if is_running { expected() } else { slot.end }, ..slot };
            let look = match is_running {
                _ if chosen == Some(op) => Look::Selected,
                _ if self.desk.selected_job() == Some(shop.op(op).job) => Look::Lit,
                true => Look::Muted,
                false => Look::Solid,
            };
            let has_waited = look == Look::Lit && !is_running;
            let shows_wait = has_waited || film.is_waiting_after(op, moment);
            Bar { slot, look, shows_wait, lane: lanes - 1, ..bar }
        });
        planned.chain(actual).collect()
    }

    /// Enforced idle time, less the hours in which the machine is closed anyway.
    fn holds(&self, layout: &Layout, buffer: &mut Buffer) {
        let holds = self.film.holds.iter().take_while(|hold| hold.decision < self.moment.made);
        for hold in holds {
            let lane = layout.lane(hold.machine, layout.lanes - 1);
            if lane.is_empty() {
                continue;
            }
            let [from, to] = [hold.span.start, hold.span.end.min(self.moment.clock)]
                .map(|time| layout.scale.position(time).round());
            let to = if hold.span.end > self.moment.clock { to.max(from + 1.0) } else { to };
            let [from, to] = [from, to].map(|column| column.clamp(0.0, lane.width.into()) as u16);
            let calendar = &self.film.calendars[hold.machine];
            for x in lane.x + from..lane.x + to {
                if to == from + 1 || calendar.is_open(layout.scale.time_at(x)) {
                    let cross = Line::styled("×", Style::reset().patch(self.theme.warning()));
                    widgets::line(buffer, Rect { x, width: 1, ..lane }, 0, cross);
                }
            }
        }
    }

    fn queues(&self, layout: &Layout, area: Rect, buffer: &mut Buffer) {
        let has_lists = self.film.replay.procedure.uses_lists();
        let muted = |text| Line::styled(text, self.theme.muted());
        widgets::line(buffer, area, 0, muted(if has_lists { "queue +new" } else { "queue" }));
        let queues = Queues::at(self.film, self.moment, &layout.rows);
        for (index, (row, cells)) in (layout.first_row()..).zip(layout.on_show()) {
            let top = usize::from(cells.y - area.y);
            let is_split = layout.lanes > 1 && row.kind != Kind::Heading;
            let Queue { awaited, listed, new, changing_to, waiting_after } = &queues.by_row[index];
            let waiting =
                |&op: &OpId| self.name(op, if queues.is_in_several[op] { "?" } else { "" });
            let changes = changing_to.iter().map(|&op| self.changing_to(op));
            let names = changes
                .chain(awaited.iter().map(|&op| self.awaited(op)))
                .chain(listed.iter().map(waiting));
            let first = (changing_to.len() + awaited.len() + listed.len(), names);
            let waits = waiting_after.iter().map(|&op| self.waiting_after(op));
            let others = new.iter().map(|&op| self.name(op, "+")).chain(waits);
            let second = (new.len() + waiting_after.len(), others);
            let width = usize::from(area.width);
            if is_split {
                let lower = top + usize::from(cells.height / 2);
                widgets::line(buffer, area, top, self.names(first, width));
                widgets::line(buffer, area, lower, self.names(second, width));
            } else {
                let both = (first.0 + second.0, first.1.chain(second.1));
                widgets::line(buffer, area, top, self.names(both, width));
            }
        }
        let last = usize::from(area.height).saturating_sub(1).max(1);
        if has_lists {
            widgets::line(buffer, area, last, muted("(awaited)"));
        } else if queues.is_in_several.contains(&true) {
            widgets::line(buffer, area, last, muted("?in several"));
        }
    }

    /// A waiting operation goes by its job's name.
    fn name(&self, op: OpId, sign: &str) -> Span<'static> {
        let job = self.shop.op(op).job;
        Span::styled(format!("{sign}{}", self.shop.job(job).name), self.theme.job(job))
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
        (count, names): (usize, impl Iterator<Item = Span<'a>>),
        width: usize,
    ) -> Line<'a> {
        let (mut line, mut left) = (Line::default(), count);
        for name in names.take(MOST_SHOWN) {
            let rest = if left > 1 { format!(" …{}", left - 1).chars().count() } else { 0 };
            if line.width() + name.width() + rest > width {
                break;
            }
            line.extend([name, " ".into()]);
            left -= 1;
        }
        line.extend((left > 0).then(|| Span::styled(format!("…{left}"), self.theme.muted())));
        line
    }

    fn decision(&self, area: Rect, buffer: &mut Buffer) {
        let Self { view, desk, shop, .. } = *self;
        let procedure = self.film.replay.procedure;
        let (title, text) = match view.decision() {
            _ if view.is_over() => ("The end".to_owned(), self.ending()),
            Some(decision) => (self.headline(decision), decision.reason(shop, procedure)),
            None => {
                let [play, next] = ["replay-play", "replay-next"].map(|name| desk.key_of(name));
                let text = format!(
                    "Press {play} to play, or {next} for one decision. Thin lines are the plan, \
                     bars what happens, and × a machine held idle while work waits."
                );
                (format!("{procedure}: {}", procedure.meaning()), text)
            }
        };
        let inside = widgets::panel(buffer, area, self.theme, &title, false);
        let lines = wrap_formulas(&text, inside.width.saturating_sub(1));
        let earlier =
            self.earlier().take(usize::from(inside.height).saturating_sub(lines.len() + 1));
        let width = usize::from(inside.width);
        let earlier =
            earlier.map(|text| Line::styled(widgets::clip(&text, width), self.theme.muted()));
        let meanwhile = Line::styled(widgets::clip(&self.meanwhile(), width), self.theme.warning());
        let lines =
            lines.iter().map(String::as_str).map(Line::from).chain([meanwhile]).chain(earlier);
        lines.enumerate().for_each(|(row, line)| widgets::line(buffer, inside, row, line));
    }

    /// "Booth changes to white until 5 · job 3 waits until 9", or nothing.
    fn meanwhile(&self) -> String {
        let Self { shop, film, moment, .. } = *self;
        let slots = film.replay.outcome.slots();
        let changing = slots.clone().filter(|&(op, _)| film.is_changing_to(op, moment));
        let changes = changing.filter_map(|(op, slot)| {
            let machine = &shop.machine(slot.machine).name;
            let family = shop.op(op).family.as_ref()?;
            Some(format!("{machine} changes to {family} until {}", shop.brief_moment(slot.start)))
        });
        let waits = slots.filter(|&(op, _)| film.is_waiting_after(op, moment)).map(|(op, slot)| {
            let until = shop.brief_moment(slot.end + shop.op(op).wait);
            format!("job {} waits until {until}", shop.job_of(op).name)
        });
        changes.chain(waits).take(MOST_SHOWN).collect::<Vec<_>>().join(" · ")
    }

    /// The decisions before the one in hand, latest first.
    fn earlier(&self) -> impl Iterator<Item = String> {
        let made = &self.film.replay.decisions[..self.moment.made];
        made.iter().rev().skip(1).map(|decision| self.headline(decision))
    }

    /// "t = 6 · E · IP2 case 1: hold idle".
    fn headline(&self, decision: &Decision) -> String {
        let (shop, procedure) = (self.shop, self.film.replay.procedure);
        let (time, machine) = (shop.brief_moment(decision.time), shop.machine(decision.machine));
        let sign = if shop.clock().is_some() { "" } else { "t = " };
        format!("{sign}{time} · {} · {}", machine.name, decision.headline(shop, procedure))
    }

    fn ending(&self) -> String {
        let (shop, replay) = (self.shop, &self.film.replay);
        let late = shop
            .jobs()
            .keys()
            .take(replay.counted)
            .map(|job| (replay.outcome.tardiness(shop, job), job));
        let late = late.filter(|(tardiness, _)| tardiness.ticks() > 0);
        let mut text = match late.clone().max() {
            None => "Every job is on time.".to_owned(),
            Some((most, worst)) => format!(
                "Late: {}. Job {} is the latest, by {}.",
                words::named("job", late.map(|(_, job)| &shop.job(job).name), 6),
                shop.job(worst).name,
                shop.length(most)
            ),
        };
        if !self.film.holds.is_empty() {
            text +=
                &format!(" Machines were held idle for {} in all.", shop.length(self.film.held()));
        }
        text
    }

    fn scores(&self, area: Rect, buffer: &mut Buffer) {
        let scores = &self.film.scores;
        let inside = widgets::panel(buffer, area, self.theme, "Tardiness, same times", false);
        let mut columns = vec![
            Column::left(""),
            Column::right("late"),
            Column::right("total").spare(),
            Column::right("max"),
        ];
        if scores.iter().any(|(_, measures)| measures.is_some_and(|m| m.changeover.is_some())) {
            columns.push(Column::right("change"));
        }
        let cursor =
            scores.iter().position(|&(procedure, _)| procedure == self.film.replay.procedure);
        let table = Table { length: scores.len(), cursor };
        table.draw(buffer, inside, self.theme, &columns, |row| self.score(scores[row]));
    }

    fn score(&self, (procedure, measures): (Procedure, Option<Measures>)) -> Vec<Line<'static>> {
        let Some(measures) = measures else {
            return vec![procedure.to_string().into(), Line::styled("halts", self.theme.bad())];
        };
        let style = if measures.late == 0 { self.theme.good() } else { Style::new() };
        let figure = |value: f64| match value {
            100.0.. => format!("{value:.0}"),
            _ => format!("{value:.1}").trim_end_matches(".0").to_owned(),
        };
        let tardiness = [Objective::TotalTardiness, Objective::MaxTardiness];
        let mut texts = vec![procedure.to_string(), format!("{}/{}", measures.late, measures.jobs)];
        texts.extend(tardiness.map(|objective| figure(measures.get(objective).to_f64())));
        texts.extend(measures.changeover.map(|total| figure(total.to_f64())));
        texts.into_iter().map(|text| Line::styled(text, style)).collect()
    }
}
