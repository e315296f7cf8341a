//! The Plan view's chart: the plan's bars, with everything that is imposed marked on them.

use ratatui::buffer::Buffer;

use super::Areas;
use crate::shop::{Constraint, OpId, Time};
use crate::tui::app::App;
use crate::tui::chart::{Bar, Chart, Layout, Look, MOVED, Marker};
use crate::tui::planner;

pub const LEGEND: &[(&str, &str)] = &[
    ("━━━", "The selected job; the selected operation is in reverse"),
    ("╱╱╱", "Work after its job's due date"),
    ("░░░", "The machine is closed"),
    ("▁▃▅▇", "How busy the machine is, where bars are too narrow; amber with late work"),
    ("*", "Moved by the last change"),
    ("@ > <", "Pinned; starts no earlier than a time; no later"),
    ("& ^", "In an order; has a force set by hand"),
    ("+ %", "Has overtime; may overlap the step before it"),
    ("! ~", "Ends a firm job; ends a relaxed one"),
];

pub fn layout(app: &App) -> Layout {
    let end = app.workspace.end().max(app.shop().now());
    Layout::new(app.shop(), Areas::of(app).chart, &app.plan.viewport, end, 1)
}

fn mark(constraint: Constraint) -> Option<char> {
    Some(match constraint {
        Constraint::Assign(..) | Constraint::Forbid(..) => '=',
        Constraint::Pin(..) => '@',
        Constraint::After(..) => '>',
        Constraint::By(..) => '<',
        Constraint::Order(..) => '&',
        Constraint::ForceAfter(..) | Constraint::ForceBy(..) => '^',
        Constraint::Overtime(..) => '+',
        Constraint::Overlap(..) => '%',
        Constraint::Firm(_) => '!',
        Constraint::Relax(..) => '~',
        Constraint::Down(..) | Constraint::Shift(..) | Constraint::RelaxAll(_) => return None,
    })
}

pub fn draw(app: &App, buffer: &mut Buffer) {
    let (shop, plan, layout) = (app.shop(), app.workspace.plan(), layout(app));
    let mut bars = Bar::of_plan(shop, plan, app.selected);
    let mut set_mark = |op: OpId, mark| {
        if let Ok(place) = bars.binary_search_by_key(&op, |bar| bar.op) {
            bars[place].mark = mark;
        }
    };
    planner::moved(app).iter().for_each(|&op| set_mark(op, Some(MOVED)));
    for &constraint in shop.constraints() {
        let ops = constraint.ops().chain(constraint.job().map(|job| shop.job(job).last_op()));
        ops.for_each(|op| set_mark(op, mark(constraint)));
    }
    if app.plan.rows.is_late_only {
        bars.retain(|bar| bar.look >= Look::Lit || plan.is_late(shop, shop.op(bar.op).job));
    }
    if let Some(drag) = app.plan.drag
        && let Some(bar) = bars.iter_mut().find(|bar| bar.op == drag.op)
    {
        (bar.slot.start, bar.slot.end) = (drag.start, drag.start + bar.slot.end - bar.slot.start);
    }
    let machine = app.selected.map(|op| shop.first_machine(op));
    let (theme, markers) = (app.theme(), markers(app));
    Chart { shop, theme, layout: &layout, bars: &bars, markers: &markers, machine }.draw(buffer);
}

fn markers(app: &App) -> Vec<Marker> {
    let (shop, theme) = (app.shop(), app.theme());
    let marker = |what: &str, time, style| Marker {
        time,
        label: format!("{what} {}", shop.moment(time)),
        style,
    };
    let mut markers =
        Vec::from_iter(app.plan.drag.map(|drag| marker("to", drag.start, theme.accent())));
    if let Some(id) = app.selected_job() {
        let job = shop.job(id);
        let style = if app.workspace.plan().is_late(shop, id) { theme.bad() } else { theme.good() };
        let label = |due| format!("job {} due {}", job.name, shop.due_moment(due));
        markers.extend(job.due.map(|time| Marker { time, label: label(time), style }));
        markers
            .push(Marker { label: "release".to_owned(), ..marker("", job.release, theme.muted()) });
    }
    if shop.now() > Time::ZERO {
        markers.insert(markers.len().min(1), marker("now", shop.now(), theme.accent()));
    }
    for constraint in shop.constraints() {
        let (what, machine, time) = match *constraint {
            Constraint::Down(machine, from, _) => ("down", machine, from),
            Constraint::Shift(machine, from, _) => ("extra shift", machine, from),
            _ => continue,
        };
        let label = format!("{} {what}", shop.machine(machine).name);
        markers.push(Marker { time, label, style: theme.warning() });
    }
    markers
}
