//! The Plan view's chart: the plan's bars, with everything that is imposed marked on them.

use std::collections::HashSet;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::Span;
use unicode_width::UnicodeWidthStr;

use super::mouse::{Drag, Target};
use super::{Areas, ChartOf, PlanView};
use crate::shop::{Constraint, MachineId, OpId, Resource, Time};
use crate::tui::chart::{Bar, Chart, FROZEN, JobChart, Layout, Look, MOVED, Marker, RowKind, Rows};
use crate::tui::desk::Desk;
use crate::tui::theme::has_more_jobs_than_colours;
use crate::tui::widgets;

pub const LEGEND: &[(&str, &str)] = &[
    ("━━━ ━━◆", "The selected job; the selected operation"),
    ("───", "What the selected job needs of other jobs, and what needs it"),
    ("┄┄┄", "A wait of the lit work: it cools, dries or travels, on no machine"),
    ("▂▂▂", "A setup, or a changeover from one family to another"),
    ("╱╱╱", "Work after its job's due date"),
    ("··· ▚▚▚", "The machine is closed; it is down"),
    ("━━┼──", "Above the chart: its window in the whole plan, and the due dates that are missed"),
    ("┃", "On the chart of jobs: the due date"),
    ("▁▃▅▇", "How busy the machine is, where bars are narrow or folded; red with late work"),
    ("▾ ▸ ∞", "A centre above its machines; a folded one; an unlimited one"),
    ("═══ ≡≡≡", "Two operations at once in an unlimited centre; more than two"),
    ("*", "Moved by the last change"),
    ("#", "Frozen: it keeps its machine and its order"),
    ("@ > <", "Pinned; starts no earlier than a time; no later"),
    ("= ≠", "Assigned to its machine; kept off another"),
    ("& ^", "In an order; has a force set by hand"),
    ("+ %", "Has overtime; may overlap the step before it"),
    ("! ~", "Ends a firm job; ends one that is relaxed or has a buffer"),
];

pub fn rows(view: &PlanView, desk: &Desk) -> Rows {
    view.viewport.rows(desk.shop())
}

/// The last time that the whole chart shows. A due date far beyond the plan would squeeze it.
pub fn end(view: &PlanView, desk: &Desk) -> Time {
    let shop = desk.shop();
    let end = desk.derived().end().max(shop.now());
    if view.chart == ChartOf::Machines {
        return end;
    }
    let dues = view.rows.jobs.iter().filter_map(|&job| shop.job(job).due);
    dues.filter(|&due| due <= end * 2).fold(end, Time::max)
}

/// The chart of jobs uses only its area and its scale.
pub fn layout(view: &PlanView, desk: &Desk) -> Layout {
    let shop = desk.shop();
    let area = Areas::of(view, desk).chart;
    let end = end(view, desk);
    if view.chart == ChartOf::Machines {
        return Layout::new(shop, area, &view.viewport, end, 1);
    }
    let names = shop.jobs().iter().map(|job| job.name.width()).max().unwrap_or(0);
    Layout::with_labels(shop, area, &view.jobs_viewport, end, 1, names)
}

pub fn job_chart<'a>(view: &'a PlanView, desk: &'a Desk, layout: &'a Layout) -> JobChart<'a> {
    JobChart {
        shop: desk.shop(),
        plan: desk.workspace.plan(),
        theme: desk.theme(),
        scale: &layout.scale,
        area: layout.area,
        jobs: &view.rows.jobs,
        selected: desk.selected_job(),
    }
}

fn mark(constraint: Constraint) -> Option<char> {
    Some(match constraint {
        Constraint::Assign(..) => '=',
        Constraint::Forbid(..) => '≠',
        Constraint::Pin(..) => '@',
        Constraint::After(..) => '>',
        Constraint::By(..) => '<',
        Constraint::Order(..) => '&',
        Constraint::ForceAfter(..) | Constraint::ForceBy(..) => '^',
        Constraint::Overtime(..) => '+',
        Constraint::Overlap(..) => '%',
        Constraint::Firm(_) => '!',
        Constraint::Relax(..) | Constraint::Buffer(..) => '~',
        Constraint::BufferAll(_) | Constraint::Freeze(_) => return None,
        Constraint::Down(..) | Constraint::Shift(..) | Constraint::RelaxAll(_) => return None,
    })
}

pub fn draw(view: &PlanView, desk: &Desk, layout: &Layout, buffer: &mut Buffer) {
    let bars = bars(view, desk);
    if view.chart == ChartOf::Jobs {
        let markers: Vec<_> = now_marker(desk).into_iter().chain(due_marker(desk)).collect();
        return job_chart(view, desk, layout).draw(&bars, &markers, buffer);
    }
    let markers = markers(view, desk);
    let shop = desk.shop();
    let machine = desk.selected_machine();
    Chart { shop, theme: desk.theme(), layout, bars: &bars, markers: &markers, machine }
        .draw(buffer);
    mark_holdup(desk, layout, buffer);
}

/// Late work need not be on show in the row that holds it up: it may still be queuing.
fn mark_holdup(desk: &Desk, layout: &Layout, buffer: &mut Buffer) {
    if !has_more_jobs_than_colours(desk.shop()) || !desk.is_derived() {
        return;
    }
    let holdup = desk.derived().holdup();
    let Some((row, cells)) = layout.on_show().find(|(row, _)| Some(row.resource) == holdup) else {
        return;
    };
    let style = desk.theme().bad();
    let name = Rect { x: layout.area.x, width: cells.x - layout.area.x, height: 1, ..cells };
    buffer.set_style(name, style);
    if row.kind == RowKind::Heading {
        widgets::line(buffer, cells, 0, Span::styled("◂ the late jobs queue longest here ", style));
    }
}

fn bars(view: &PlanView, desk: &Desk) -> Vec<Bar> {
    let shop = desk.shop();
    let mut bars = Bar::of_plan(shop, desk.workspace.plan(), desk.selected);
    for bar in &mut bars {
        bar.tint = view.colouring.tints[bar.op];
        if view.rows.is_filtered() && bar.look == Look::Muted {
            let is_hit = view.rows.matches.contains(shop.op(bar.op).job);
            bar.look = if is_hit { Look::Solid } else { Look::Dim };
        }
    }
    let mut set_mark = |op: OpId, mark| {
        if let Ok(place) = bars.binary_search_by_key(&op, |bar| bar.op) {
            bars[place].mark = mark;
        }
    };
    desk.moved().iter().for_each(|&op| set_mark(op, Some(MOVED)));
    shop.frozen().for_each(|frozen| set_mark(frozen.op, Some(FROZEN)));
    for &constraint in shop.constraints() {
        let ops = constraint.ops().chain(constraint.job().map(|job| shop.job(job).last_op()));
        ops.for_each(|op| set_mark(op, mark(constraint)));
    }
    if let Some(Drag { op, target }) = view.drag
        && let Some(bar) = bars.iter_mut().find(|bar| bar.op == op)
    {
        match target {
            Target::Start(start) => bar.move_to(start),
            Target::Row(resource) => {
                bar.slot.machine = able_member(desk, op, resource).unwrap_or(bar.slot.machine);
            }
        }
    }
    bars
}

fn able_member(desk: &Desk, op: OpId, resource: Resource) -> Option<MachineId> {
    desk.shop().members(resource).find(|&machine| desk.shop().expected_on(op, machine).is_some())
}

/// What letting go would do.
fn drag_marker(view: &PlanView, desk: &Desk) -> Option<Marker> {
    let Drag { op, target } = view.drag?;
    let shop = desk.shop();
    let style = desk.theme().accent();
    Some(match target {
        Target::Start(time) => Marker { time, label: format!("to {}", shop.moment(time)), style },
        Target::Row(resource) => {
            let time = desk.workspace.plan().slot(op)?.start;
            let name = shop.resource_name(resource);
            match able_member(desk, op, resource) {
                Some(_) => Marker { time, label: format!("to {name}"), style },
                None => Marker { time, label: format!("not on {name}"), style: desk.theme().bad() },
            }
        }
    })
}

fn markers(view: &PlanView, desk: &Desk) -> Vec<Marker> {
    let shop = desk.shop();
    let theme = desk.theme();
    let mut markers = Vec::from_iter(drag_marker(view, desk));
    markers.extend(due_marker(desk));
    markers.extend(shop.frozen_until().map(|time| Marker {
        time,
        label: "freeze ends".to_owned(),
        style: theme.accent(),
    }));
    markers.extend(now_marker(desk));
    if let Some(id) = desk.selected_job() {
        let job = shop.job(id);
        if job.release > shop.now() || shop.clock().is_none() {
            let label = "release".to_owned();
            markers.push(Marker { time: job.release, label, style: theme.muted() });
        }
        // A last wait hides the completion, which is elsewhere the end of the last bar.
        if shop.op(job.last_op()).wait > Time::ZERO
            && let Some(time) = desk.workspace.plan().completion(shop, id)
        {
            let style = due_marker(desk).map_or(theme.muted(), |due| due.style);
            markers.push(Marker { time, label: format!("done {}", shop.moment(time)), style });
        }
    }
    markers.extend(changed_hours(desk));
    markers
}

fn due_marker(desk: &Desk) -> Option<Marker> {
    Marker::due(desk.shop(), desk.workspace.plan(), desk.selected_job()?, desk.theme())
}

fn now_marker(desk: &Desk) -> Option<Marker> {
    let time = desk.shop().now();
    if time <= Time::ZERO {
        return None;
    }
    let label = format!("now {}", desk.shop().moment(time));
    Some(Marker { time, label, style: desk.theme().accent() })
}

/// Downtime and extra shifts. What all of a centre's machines have is marked as the centre's.
fn changed_hours(desk: &Desk) -> Vec<Marker> {
    let shop = desk.shop();
    let imposed: HashSet<_> = shop.constraints().iter().collect();
    let mut markers = Vec::new();
    for constraint in shop.constraints() {
        let (what, machine, time) = match *constraint {
            Constraint::Down(machine, from, _) => ("down", machine, from),
            Constraint::Shift(machine, from, _) => ("extra shift", machine, from),
            _ => continue,
        };
        let centre = shop.resource_of(machine);
        let is_shared = shop.members(centre).all(|m| imposed.contains(&constraint.on_machine(m)));
        if is_shared && shop.members(centre).next() != Some(machine) {
            continue;
        }
        let name = shop.resource_name(if is_shared { centre } else { Resource::Machine(machine) });
        markers.push(Marker {
            time,
            label: format!("{name} {what}"),
            style: desk.theme().warning(),
        });
    }
    markers
}
