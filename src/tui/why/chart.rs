//! The chart: the plan with its critical chain lit, a previewed plan, or the load.

use std::collections::HashSet;

use crossterm::event::MouseEvent;
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::text::{Line, Span};

use super::draw::Areas;
use super::study::{Quoting, Study};
use super::{Tab, WhyView};
use crate::plan::{Plan, Slot};
use crate::shop::{JobId, OpId, Resource, Shop, Time};
use crate::study::explain::{Period, Proposal};
use crate::tui::chart::{Bar, Chart, Layout, Look, Marker, RowKind, Scale};
use crate::tui::desk::Desk;
use crate::tui::widgets;

/// A preview keeps the plan's scale unless it needs more room, so that bars can be seen to move.
fn layout(view: &WhyView, desk: &Desk, area: Rect) -> Layout {
    let preview = view.previewed();
    let previewed_end =
        preview.map_or(Time::ZERO, |preview| preview.plan.last_completion(&preview.shop));
    let end = desk.workspace.plan().last_completion(desk.shop()).max(previewed_end);
    let shop = preview.map_or(&**desk.shop(), |preview| &preview.shop);
    Layout::new(shop, area, &view.viewport, end, 1)
}

pub fn on_screen(view: &WhyView, desk: &Desk) -> Layout {
    layout(view, desk, Areas::of(view, desk).chart)
}

pub fn draw(view: &WhyView, desk: &Desk, study: &Study, area: Rect, buffer: &mut Buffer) {
    let layout = layout(view, desk, area);
    let preview = view.previewed();
    let (shop, plan) = preview.map_or((&*study.shop, &*study.plan), |p| (&p.shop, &p.plan));
    let bars = match preview {
        Some(preview) => moved_bars(study, preview),
        None if view.tab == Tab::Load => Vec::new(),
        None => chain_bars(view, desk, study),
    };
    let job = match &study.quote {
        Quoting::Done(Ok(quote)) if view.tab == Tab::Quote => shop.job_named(&quote.job),
        _ => study.diagnosis.job.and_then(|job| shop.job_named(&study.shop.job(job).name)),
    };
    let markers = match view.tab {
        Tab::Load => overload_markers(view, desk, study),
        _ => markers(desk, shop, plan, job),
    };
    let machine = resource_in_hand(view, study).and_then(|held| study.shop.members(held).next());
    Chart { shop, theme: desk.theme(), layout: &layout, bars: &bars, markers: &markers, machine }
        .draw(buffer);
    if view.tab == Tab::Load {
        for (row, lane) in layout.on_show().filter(|(row, _)| row.kind != RowKind::Heading) {
            draw_load(desk, study, &layout.scale, row.resource, lane, buffer);
        }
    }
}

fn chain_bars(view: &WhyView, desk: &Desk, study: &Study) -> Vec<Bar> {
    let chain: HashSet<_> = study.diagnosis.chain.iter().map(|link| link.op).collect();
    let look = |op| {
        let is_link = chain.contains(&op);
        if desk.selected == Some(op) && (view.tab == Tab::Chain || !is_link) {
            Look::Selected
        } else if is_link {
            Look::Lit
        } else {
            Look::Dim
        }
    };
    let restyled =
        |bar: Bar| Bar { look: look(bar.op), shows_wait: chain.contains(&bar.op), ..bar };
    Bar::all(&study.shop, &study.plan).map(restyled).collect()
}

/// What the proposal moves is in full colour, and what it edits is lit.
fn moved_bars(study: &Study, Proposal { shop, plan, .. }: &Proposal) -> Vec<Bar> {
    let before = study.plan.carried(&study.shop, shop);
    let old = study.shop.constraints();
    let new = shop.constraints();
    let imposed = &new[old.len().min(new.len())..];
    let edited: HashSet<_> = imposed.iter().flat_map(|constraint| constraint.ops()).collect();
    let look = |op: OpId, slot: Slot| {
        let old = before.slot(op);
        if old.is_none() || edited.contains(&op) {
            Look::Lit
        } else if old == Some(slot) {
            Look::Dim
        } else {
            Look::Solid
        }
    };
    Bar::all(shop, plan).map(|bar| Bar { look: look(bar.op, bar.slot), ..bar }).collect()
}

fn markers(desk: &Desk, shop: &Shop, plan: &Plan, job: Option<JobId>) -> Vec<Marker> {
    let theme = desk.theme();
    let mut markers = Vec::from_iter(job.and_then(|job| Marker::due(shop, plan, job, theme)));
    if shop.now() > Time::ZERO {
        markers.push(Marker { time: shop.now(), label: "now".to_owned(), style: theme.accent() });
    }
    markers
}

/// What is under the cursor of the load table, or else the bottleneck.
fn resource_in_hand(view: &WhyView, study: &Study) -> Option<Resource> {
    let row = view.row_in(Tab::Load);
    row.and_then(|row| study.resources.get(row).copied()).or(study.diagnosis.bottleneck)
}

fn overload_markers(view: &WhyView, desk: &Desk, study: &Study) -> Vec<Marker> {
    let shop = &study.shop;
    let overload =
        resource_in_hand(view, study).and_then(|resource| study.diagnosis.overload(shop, resource));
    let marker = overload.map(|overload| {
        let work = shop.length(overload.work);
        let room = shop.length(overload.room);
        let label = match overload.resource(shop) {
            Some(_) => format!("{} needs {work} and has {room}", overload.place(shop)),
            None => format!("{} need {work} and have {room}", overload.place(shop)),
        };
        Marker { time: overload.to, label, style: desk.theme().bad() }
    });
    marker.into_iter().collect()
}

/// A full lane is a machine at capacity. Its overloaded period is red and underlined.
fn draw_load(
    desk: &Desk,
    study: &Study,
    scale: &Scale,
    resource: Resource,
    lane: Rect,
    buffer: &mut Buffer,
) {
    let theme = desk.theme();
    // The rows may be those of a shop that has been edited since the study.
    let whole = match resource {
        Resource::Machine(machine) => {
            study.shop.machines().get(machine).map(|_| study.shop.resource_of(machine))
        }
        Resource::Centre(centre) => study.shop.centres().get(centre).map(|_| resource),
    };
    if whole.is_none() {
        return;
    }
    let overload = study.diagnosis.overload(&study.shop, resource);
    let periods: Vec<_> = (lane.left()..lane.right())
        .map(|x| scale.span_at(x))
        .map(|span| study.diagnosis.loads.between(resource, span.start, span.end))
        .collect();
    let style = |period: &Period| {
        if overload.is_some_and(|it| it.from < period.to && period.from < it.to) {
            theme.bad().underlined()
        } else if study.diagnosis.bottleneck == whole {
            theme.warning()
        } else {
            theme.muted()
        }
    };
    let rows = usize::from(lane.height);
    for row in 0..rows {
        let cell = |period: &Period| {
            let style = if row == 0 { style(period) } else { style(period).not_underlined() };
            Span::styled(period.bar(row, rows).to_string(), style)
        };
        widgets::line(buffer, lane, rows - 1 - row, periods.iter().map(cell).collect::<Line>());
    }
}

pub fn reveal(view: &mut WhyView, desk: &Desk, op: OpId) {
    if let Some(slot) = desk.workspace.plan().slot(op) {
        let layout = on_screen(view, desk);
        view.viewport.reveal(&layout, slot);
    }
}

pub fn reveal_resource(view: &mut WhyView, desk: &Desk, resource: Resource) {
    let Some(machine) = desk.shop().members(resource).next() else { return };
    let layout = on_screen(view, desk);
    view.viewport.reveal(&layout, Slot::new(machine, Time::ZERO, Time::NEVER));
}

/// A previewed plan has numbers of its own, so nothing in it can be selected.
pub fn op_at(view: &WhyView, desk: &Desk, position: Position) -> Option<OpId> {
    if view.previewed().is_some() {
        return None;
    }
    on_screen(view, desk).op_at(desk.shop(), desk.workspace.plan(), position)
}

pub fn wheel(view: &mut WhyView, desk: &Desk, event: MouseEvent) {
    let layout = on_screen(view, desk);
    view.viewport.wheel(&layout, event);
}
