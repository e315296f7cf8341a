//! The Plan view's chart: the plan's bars, with everything that is imposed marked on them.

use std::collections::HashSet;

use ratatui::buffer::Buffer;

use super::Areas;
use super::PlanView;
use super::mouse::{Drag, Target};
use crate::shop::{Constraint, MachineId, OpId, Resource, Time};
use crate::tui::chart::{Bar, Chart, FROZEN, Layout, Look, MOVED, Marker, Rows};
use crate::tui::desk::Desk;

pub const LEGEND: &[(&str, &str)] = &[
    ("━━━", "The selected job; the selected operation is in reverse"),
    ("───", "What the selected job needs of other jobs, and what needs it"),
    ("┄┄┄", "A wait of the lit work: it cools, dries or travels, on no machine"),
    ("▂▂▂", "A setup, or a changeover from one family to another"),
    ("╱╱╱", "Work after its job's due date"),
    ("░░░", "The machine is closed"),
    ("▁▃▅▇", "How busy the machine is, where bars are narrow or folded; amber with late work"),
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

pub fn layout(view: &PlanView, desk: &Desk) -> Layout {
    let end = desk.workspace.end().max(desk.shop().now());
    Layout::new(desk.shop(), Areas::of(view, desk).chart, &view.viewport, end, 1)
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

pub fn draw(view: &PlanView, desk: &Desk, buffer: &mut Buffer) {
    let (shop, plan, layout) = (desk.shop(), desk.workspace.plan(), layout(view, desk));
    let mut bars = Bar::of_plan(shop, plan, desk.selected);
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
    if view.rows.is_late_only {
        bars.retain(|bar| bar.look >= Look::Lit || plan.is_late(shop, shop.op(bar.op).job));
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
    let machine = desk.selected_machine();
    let (theme, markers) = (desk.theme(), markers(view, desk));
    Chart { shop, theme, layout: &layout, bars: &bars, markers: &markers, machine }.draw(buffer);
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
    let (shop, theme) = (desk.shop(), desk.theme());
    let marker = |what: &str, time, style| Marker {
        time,
        label: format!("{what} {}", shop.moment(time)),
        style,
    };
    let mut markers = Vec::from_iter(drag_marker(view, desk));
    if let Some(id) = desk.selected_job() {
        let job = shop.job(id);
        let style =
            if desk.workspace.plan().is_late(shop, id) { theme.bad() } else { theme.good() };
        let label = |due| format!("job {} due {}", job.name, shop.due_moment(due));
        markers.extend(job.due.map(|time| Marker { time, label: label(time), style }));
        markers
            .push(Marker { label: "release".to_owned(), ..marker("", job.release, theme.muted()) });
        // A last wait hides the completion, which is elsewhere the end of the last bar.
        if shop.op(job.last_op()).wait > Time::ZERO {
            let style = if job.due.is_some() { style } else { theme.muted() };
            let done = desk.workspace.plan().completion(shop, id);
            markers.extend(done.map(|time| marker("done", time, style)));
        }
    }
    if shop.now() > Time::ZERO {
        markers.insert(markers.len().min(1), marker("now", shop.now(), theme.accent()));
    }
    if let Some(time) = shop.frozen_until() {
        let label = "freeze ends".to_owned();
        markers.insert(markers.len().min(1), Marker { time, label, style: theme.accent() });
    }
    markers.extend(changed_hours(desk));
    markers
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
