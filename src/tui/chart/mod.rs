//! The Gantt chart that every view draws: a row for each machine, a colour for each job.

mod axis;
mod lane;
pub mod navigation;
mod viewport;

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::style::Style;
use ratatui::text::Span;
use ratatui::widgets::Widget;
use unicode_width::UnicodeWidthStr;
pub use viewport::{Scale, Viewport};

use super::theme::Theme;
use super::widgets::{self, cells};
use crate::plan::{Plan, Slot};
use crate::shop::{IdRange, MachineId, OpId, Shop, Time};

/// The mark of a bar that the last change moved.
pub const MOVED: char = '*';
/// The axis above the rows and the line of markers below them.
const FRAME_ROWS: u16 = 2;
const TALLEST_LANE: u16 = 4;

/// Where bars cover each other, a later kind is on top.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Look {
    /// A thin line in the job's colour: planned against actual, or another plan.
    Ghost,
    /// Well in the background: the past, or what is filtered out.
    Dim,
    /// Slightly in the background, so that lit bars stand out.
    Muted,
    #[default]
    Solid,
    /// The selected job, or a chain.
    Lit,
    Selected,
}

#[derive(Clone, Copy, Debug)]
pub struct Bar {
    /// Gives the bar its name and its colour.
    pub op: OpId,
    pub slot: Slot,
    /// Which of the machine's [`Layout::lanes`] it is in.
    pub lane: u16,
    pub look: Look,
    /// Shown after the name.
    pub mark: Option<char>,
    /// The part after this is hatched: work past its due date, or some other fault.
    pub hatched_from: Option<Time>,
}

impl Bar {
    /// A solid bar in the first lane, hatched from its job's due date.
    pub fn new(shop: &Shop, op: OpId, slot: Slot) -> Self {
        Self { op, slot, lane: 0, look: Look::Solid, mark: None, hatched_from: shop.job_of(op).due }
    }

    /// A plan's bars, with the selected operation's job lit and finished work dimmed.
    pub fn of_plan(shop: &Shop, plan: &Plan, selected: Option<OpId>) -> Vec<Self> {
        let lit = selected.map(|op| shop.op(op).job);
        let look = |op: OpId| match lit {
            _ if selected == Some(op) => Look::Selected,
            Some(job) if shop.op(op).job == job => Look::Lit,
            _ if shop.progress().get(&op).is_some_and(|record| record.end.is_some()) => Look::Dim,
            Some(_) => Look::Muted,
            None => Look::Solid,
        };
        plan.slots()
            .map(|(op, slot)| Self { look: look(op), ..Self::new(shop, op, slot) })
            .collect()
    }
}

/// A line down the chart, behind the bars, with a label under it. Earlier markers' labels win.
pub struct Marker {
    pub time: Time,
    pub label: String,
    pub style: Style,
}

/// Where everything on a chart is. Drawing and the mouse work from the same one.
pub struct Layout {
    pub area: Rect,
    pub scale: Scale,
    /// The machines on show.
    pub machines: IdRange<MachineId>,
    pub lanes: u16,
    lane_height: u16,
}

impl Layout {
    /// `end` is the last time that a fitted viewport shows.
    pub fn new(shop: &Shop, area: Rect, viewport: &Viewport, end: Time, lanes: u16) -> Self {
        let all = shop.machines().len();
        let names = shop.machines().iter().map(|machine| machine.name.width()).max().unwrap_or(0);
        let gutter = cells(names + 3).min(area.width / 5 + 2).min(area.width);
        let rows = area.height.saturating_sub(FRAME_ROWS);
        let lane_height = (rows / cells(all * usize::from(lanes)).max(1)).clamp(1, TALLEST_LANE);
        let shown = usize::from(rows / (lanes * lane_height)).min(all);
        let first = viewport.first_machine.min(all - shown);
        let width = (area.width - gutter).saturating_sub(1);
        let scale = viewport.scale(shop, area.x + gutter, width, end);
        Self { area, scale, machines: IdRange::new(first..first + shown), lanes, lane_height }
    }

    /// The height, at most `room`, that leaves no row unused.
    pub fn height_within(shop: &Shop, lanes: u16, room: u16) -> u16 {
        let all = cells(shop.machines().len() * usize::from(lanes)).max(1);
        let lane_height = (room.saturating_sub(FRAME_ROWS) / all).clamp(1, TALLEST_LANE);
        (all * lane_height).saturating_add(FRAME_ROWS).min(room)
    }

    /// The cells of a machine's lane, right of the names; empty if the machine is not on show.
    pub fn lane(&self, machine: MachineId, lane: u16) -> Rect {
        if !self.machines.contains(&machine) {
            return Rect::ZERO;
        }
        let above = (cells(machine.index() - self.machines.start.index()) * self.lanes + lane)
            * self.lane_height;
        Rect::new(self.scale.x, self.area.y + 1 + above, self.scale.width, self.lane_height)
    }

    fn rows(&self) -> Rect {
        let height = cells(self.machines.len()) * self.lanes * self.lane_height;
        Rect::new(self.scale.x, self.area.y + 1, self.scale.width, height)
    }

    pub fn machine_at(&self, position: Position) -> Option<MachineId> {
        let offset =
            position.y.checked_sub(self.area.y + 1).filter(|_| self.area.contains(position))?;
        self.machines.clone().nth((offset / (self.lanes * self.lane_height)).into())
    }

    /// The operation of a plan that is under a position, or nearest to it on that machine.
    pub fn op_near(&self, plan: &Plan, position: Position) -> Option<OpId> {
        let machine = self.machine_at(position)?;
        op_near(plan, machine, self.scale.time_at(position.x))
    }
}

/// The operation on a machine that runs at a time, or nearest to it.
pub fn op_near(plan: &Plan, machine: MachineId, time: Time) -> Option<OpId> {
    let on_machine = plan.slots().filter(|(_, slot)| slot.machine == machine);
    on_machine.min_by_key(|(_, slot)| (slot.start - time).max(time - slot.end)).map(|(op, _)| op)
}

pub struct Chart<'a> {
    pub shop: &'a Shop,
    pub theme: Theme,
    pub layout: &'a Layout,
    pub bars: &'a [Bar],
    pub markers: &'a [Marker],
    /// The machine whose name stands out.
    pub machine: Option<MachineId>,
}

impl Chart<'_> {
    pub fn draw(&self, buffer: &mut Buffer) {
        let layout = self.layout;
        if layout.scale.width == 0 || layout.machines.start == layout.machines.end {
            return;
        }
        axis::draw(self, buffer);
        self.draw_markers(buffer);
        let mut lanes = vec![Vec::new(); layout.machines.len() * usize::from(layout.lanes)];
        let place = |machine: MachineId, lane| {
            (machine.index() - layout.machines.start.index()) * usize::from(layout.lanes)
                + usize::from(lane)
        };
        for bar in self.bars.iter().filter(|bar| layout.machines.contains(&bar.slot.machine)) {
            lanes[place(bar.slot.machine, bar.lane)].push(bar);
        }
        let painter = lane::Painter::new(self);
        for machine in layout.machines.clone() {
            self.draw_name(machine, buffer);
            let calendar = self.shop.calendar(machine);
            for lane in 0..layout.lanes {
                painter.draw(
                    layout.lane(machine, lane),
                    &lanes[place(machine, lane)],
                    &calendar,
                    buffer,
                );
            }
        }
    }

    fn draw_name(&self, machine: MachineId, buffer: &mut Buffer) {
        let Layout { area, scale, machines, .. } = self.layout;
        let gutter = Rect { x: area.x, width: scale.x - area.x, ..self.layout.lane(machine, 0) };
        let more = match machine {
            _ if machine == machines.start && machine > MachineId::new(0) => "↑",
            _ if machine == machines.last_id()
                && machines.end < self.shop.machines().next_key() =>
            {
                "↓"
            }
            _ => " ",
        };
        let name =
            widgets::clip(&self.shop.machine(machine).name, gutter.width.saturating_sub(2).into());
        let style = if self.machine == Some(machine) { self.theme.accent() } else { Style::new() };
        widgets::line(
            buffer,
            gutter,
            0,
            vec![Span::styled(more, self.theme.muted()), Span::styled(name, style)],
        );
    }

    /// A marker outside the window keeps its label, at the edge, with an arrow.
    fn draw_markers(&self, buffer: &mut Buffer) {
        let (rows, scale) = (self.layout.rows(), &self.layout.scale);
        let line =
            Rect { y: rows.bottom(), height: 1, ..self.layout.area }.intersection(self.layout.area);
        let mut taken: Vec<Rect> = Vec::new();
        for Marker { time, label, style } in self.markers {
            let column = scale.column(*time);
            let x = column.unwrap_or(if scale.position(*time) < 0.0 {
                rows.x
            } else {
                rows.right() - 1
            });
            let sign = column.map_or(if x == rows.x { "◂" } else { "▸" }, |_| "▲");
            for y in (rows.y..rows.bottom()).filter(|_| column.is_some()) {
                buffer[(x, y)].set_char('┊').set_style(*style);
            }
            let width = cells(label.width() + 2);
            let right = (Rect { x, width, ..line }, format!("{sign} {label}"));
            let left = (x + 1)
                .checked_sub(width)
                .map(|x| (Rect { x, width, ..line }, format!("{label} {sign}")));
            let bare = (Rect { x, width: 1, ..line }, sign.to_owned());
            let is_free = |(place, _): &(Rect, String)| {
                place.intersection(line) == *place && !taken.iter().any(|t| t.intersects(*place))
            };
            if let Some((place, text)) = [right].into_iter().chain(left).chain([bare]).find(is_free)
            {
                Span::styled(text, *style).render(place, buffer);
                taken.push(Rect { x: place.x.saturating_sub(1), width: place.width + 2, ..place });
            }
        }
    }
}
