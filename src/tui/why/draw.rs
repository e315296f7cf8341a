//! The Why view's layout: the verdict on top, then the chart, then a panel of tabs.

use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Margin, Position, Rect};
use ratatui::style::Style;
use ratatui::text::{Line, Span};

use super::study::{Quoting, Study};
use super::{Tab, WhyView, chart, tables};
use crate::study::explain::Verdict;
use crate::tui::action::Action;
use crate::tui::desk::Desk;
use crate::tui::dialog::Notice;
use crate::tui::widgets::{self, cells};

/// From this width the causes stand beside the tabs.
const WIDE: u16 = 140;
/// The least that the tabs get: their rule, a header and five rows.
const PANEL_ROWS: u16 = 7;

pub struct Areas {
    headline: Rect,
    pub chart: Rect,
    /// The rule that holds the tabs' names, and the room under it.
    pub tabs: Rect,
    pub table: Rect,
    /// Empty on a narrow screen.
    side: Rect,
}

impl Areas {
    pub fn of(view: &WhyView, desk: &Desk) -> Self {
        let area = desk.body;
        let headline = if area.height >= 28 && area.width < WIDE { 4 } else { 3 };
        let below = area.height.saturating_sub(headline);
        let room = below.saturating_sub(PANEL_ROWS.max(below * 2 / 5));
        // A remedy may add a machine.
        let shop = view.previewed().map_or(&**desk.shop(), |preview| &preview.shop);
        let chart = crate::tui::chart::Layout::height_within(shop, 1, room);
        let rows = [Constraint::Length(headline), Constraint::Length(chart), Constraint::Fill(1)];
        let [headline, chart, panels] = Layout::vertical(rows).areas(area);
        let has_side = area.width >= WIDE && view.tab != Tab::Causes;
        let side = Constraint::Percentage(if has_side { 36 } else { 0 });
        let columns = Layout::horizontal([Constraint::Fill(1), side]).spacing(u16::from(has_side));
        let [panel, side] = columns.areas(panels);
        let [tabs, table] =
            Layout::vertical([Constraint::Length(1), Constraint::Fill(1)]).areas(panel);
        Self { headline: headline.inner(Margin::new(1, 0)), chart, tabs, table, side }
    }
}

pub fn view(view: &WhyView, desk: &Desk, area: Rect, buffer: &mut Buffer) {
    let areas = Areas::of(view, desk);
    let theme = desk.theme();
    let Some(study) = &view.study else {
        let text = match desk.workspace.trouble() {
            Some(trouble) if !desk.is_searching() => {
                Line::styled(format!("{}: {}", trouble.headline(), trouble.why()), theme.bad())
            }
            _ => Line::styled("Looking at the plan…", theme.muted()),
        };
        return widgets::paragraph(buffer, area.inner(Margin::new(1, 0)), text);
    };
    let more = format!("{} more", desk.key_of("why-details"));
    draw_sentences(buffer, areas.headline, &headline(view, desk, study), &more);
    chart::draw(view, desk, study, areas.chart, buffer);
    widgets::line(
        buffer,
        areas.tabs,
        0,
        Line::styled("─".repeat(areas.tabs.width.into()), theme.faint()),
    );
    widgets::line(buffer, areas.tabs, 0, tab_names(view, desk, study));
    tables::draw(view, desk, study, areas.table, buffer);
    if !areas.side.is_empty() {
        let content = widgets::panel(buffer, areas.side, theme, "More causes");
        tables::causes(
            desk,
            study.diagnosis.causes.get(1..).unwrap_or_default(),
            None,
            content,
            buffer,
        );
    }
}

/// The verdict with its first reason or, in a preview, what the proposal does.
fn headline(view: &WhyView, desk: &Desk, study: &Study) -> Vec<(String, Style)> {
    let theme = desk.theme();
    let diagnosis = &study.diagnosis;
    if let Some(proposal) = view.previewed() {
        let effect = proposal.effect(&study.shop, &study.plan);
        let outcome = (format!("{effect} {}", proposal.side_effects()), Style::new());
        let action = (format!("Preview: {}.", proposal.action), theme.accent());
        let edits = (proposal.lines.join("; "), theme.muted());
        return vec![action, outcome, edits];
    }
    let style = match diagnosis.verdict {
        Verdict::OnTime | Verdict::Accepted => theme.good().bold(),
        _ => theme.strong(),
    };
    let cause = if view.tab == Tab::Causes { None } else { diagnosis.causes.first() };
    let cause = cause.map(|cause| (cause.text.clone(), Style::new()));
    [(diagnosis.summary.clone(), style)].into_iter().chain(cause).collect()
}

/// Each starts a line. The first leaves a row for the second, and what is cut ends in an ellipsis.
fn draw_sentences(buffer: &mut Buffer, area: Rect, sentences: &[(String, Style)], more: &str) {
    let mut used = 0;
    for (place, (text, style)) in sentences.iter().enumerate() {
        let spared = usize::from(place == 0 && sentences.len() > 1);
        let rows = usize::from(area.height).saturating_sub(used + spared);
        for line in widgets::wrap_within(text, area.width, rows, more) {
            widgets::line(buffer, area, used, Line::styled(line, *style));
            used += 1;
        }
    }
}

/// The headline and the cursor's row, with nothing left out for want of room.
pub fn in_full(view: &mut WhyView, desk: &Desk) -> Action {
    let Some(study) = &view.study else { return Action::None };
    let mut notice = Notice::new("In full");
    for (sentence, _) in headline(view, desk, study) {
        notice = notice.text(&sentence);
    }
    if let Some(proposal) = view.previewed() {
        notice = notice.text("").entry("Cost", &proposal.cost);
    }
    if let Some(link) = view.row_in(Tab::Chain).and_then(|row| study.diagnosis.chain.get(row)) {
        let reason = link.reason(&study.shop, &study.plan);
        notice = notice.text("").entry(&study.shop.op_name(link.op), &reason);
    }
    if let Some(&resource) = view.row_in(Tab::Load).and_then(|row| study.resources.get(row)) {
        let note = study.diagnosis.load_note(&study.shop, resource);
        notice = notice.text("").entry(study.shop.resource_name(resource), &note);
    }
    if let Some(offer) = view.row_in(Tab::Quote).and_then(|row| study.offer(row)) {
        notice = notice.entry(&study.shop.due_moment(offer.completion), &offer.terms);
    }
    if view.tab == Tab::Quote
        && let Some(basis) = study.basis()
    {
        notice = notice.text("").text(basis);
    }
    Action::ask(notice)
}

/// One span for each of [`Tab::ALL`].
fn tab_names(view: &WhyView, desk: &Desk, study: &Study) -> Vec<Span<'static>> {
    let name = |tab: Tab| {
        let name = match (tab, study.rows(tab)) {
            (Tab::Remedies, rows) if study.is_searching => format!("Remedies {rows}…"),
            (Tab::Remedies, rows) => format!("Remedies {rows}"),
            (Tab::Causes, _) => "Causes".to_owned(),
            (Tab::Chain, rows) => format!("Chain {rows}"),
            (Tab::Load, _) => "Load".to_owned(),
            (Tab::Quote, _) if matches!(study.quote, Quoting::Working { .. }) => {
                "Quote…".to_owned()
            }
            (Tab::Quote, _) => "Quote".to_owned(),
        };
        let theme = desk.theme();
        let style = if tab == view.tab { theme.active() } else { theme.muted() };
        Span::styled(format!(" {name} "), style)
    };
    Tab::ALL.map(name).into()
}

pub fn tab_at(view: &WhyView, desk: &Desk, rule: Rect, position: Position) -> Option<Tab> {
    if !rule.contains(position) {
        return None;
    }
    let study = view.study.as_ref()?;
    let mut right = rule.x;
    let place = tab_names(view, desk, study).iter().position(|name| {
        right += cells(name.width());
        position.x < right
    });
    Some(Tab::ALL[place?])
}
