//! What each tab of the Why view lists.

use ratatui::buffer::Buffer;
use ratatui::layout::{Margin, Position, Rect};
use ratatui::style::Style;
use ratatui::text::{Line, Span};

use super::study::{Quoting, Study};
use super::{Tab, WhyView};
use crate::shop::edit::quote;
use crate::shop::{Shop, Time, Value};
use crate::study::explain::{Cause, Proposal, ProposalKind, amount};
use crate::tui::desk::Desk;
use crate::tui::theme::Theme;
use crate::tui::widgets::{self, Column, Table};
use crate::words;

/// From this width the tables have room for all their columns.
const WIDE: u16 = 110;

fn table(view: &WhyView, study: &Study) -> Table {
    Table { length: study.rows(view.tab), cursor: view.cursor }
}

/// Causes take several lines each, and are only read.
pub fn row_at(view: &WhyView, area: Rect, position: Position) -> Option<usize> {
    if view.tab == Tab::Causes {
        return None;
    }
    table(view, view.study.as_ref()?).row_at(area, position)
}

pub fn draw(view: &WhyView, desk: &Desk, study: &Study, area: Rect, buffer: &mut Buffer) {
    if study.rows(view.tab) == 0 {
        let text = when_empty(view, desk, study);
        return widgets::paragraph(buffer, area.inner(Margin::new(1, 0)), text);
    }
    match view.tab {
        Tab::Remedies => remedies(view, desk, study, area, buffer),
        Tab::Causes => causes(desk, &study.diagnosis.causes, view.cursor, area, buffer),
        Tab::Chain => chain(view, desk, study, area, buffer),
        Tab::Load => load(view, desk, study, area, buffer),
        Tab::Quote => offers(view, desk, study, area, buffer),
    }
}

fn when_empty(view: &WhyView, desk: &Desk, study: &Study) -> Line<'static> {
    let text = match (view.tab, &study.quote) {
        (Tab::Remedies, _) if desk.is_searching() => {
            format!(
                "Remedies follow once the plan is made; {} takes it as it is.",
                desk.key_of("stop")
            )
        }
        (Tab::Remedies, _) if study.is_searching => "Trying changes…".to_owned(),
        (Tab::Remedies, _) if study.diagnosis.verdict.is_late() => {
            "No change was found that helps.".to_owned()
        }
        (Tab::Remedies, _) => "Nothing needs a remedy.".to_owned(),
        (Tab::Quote, Quoting::Working { .. }) => "Finding a date…".to_owned(),
        (Tab::Quote, Quoting::Done(Err(why))) => {
            return Line::styled(format!("No quote: {why}."), desk.theme().bad());
        }
        (Tab::Quote, _) => format!(
            "Press {} for the earliest date of a job, or of a rush job like {}.",
            desk.key_of("why-quote"),
            rush_example(&study.shop)
        ),
        _ => "There is no work to explain.".to_owned(),
    };
    Line::styled(text, desk.theme().muted())
}

/// On the shop's own centres and machines.
pub fn rush_example(shop: &Shop) -> String {
    let step = |(resource, time)| format!(" {}:{time}", quote(shop.resource_name(resource)));
    let steps = shop.resources().zip([3, 2]).map(step);
    format!("rush{}", steps.collect::<String>())
}

/// How many jobs pay, by name where there is only one.
fn payers(proposal: &Proposal, theme: Theme) -> Line<'static> {
    match &proposal.worse_off[..] {
        [] => Line::styled("nobody", theme.muted()),
        [loss] => Line::styled(format!("job {}", loss.job), theme.warning()),
        losses => Line::styled(words::count(losses.len(), "job"), theme.warning()),
    }
}

/// How late a remedy leaves the job that was asked about, in working time where there are shifts.
fn lateness(view: &WhyView, remedy: &Proposal) -> Option<String> {
    let job = remedy.shop.job_named(view.job.as_ref()?)?;
    let slack = remedy.plan.slack(&remedy.shop, job)?;
    (slack.is_late() && slack.is_in_shifts()).then(|| slack.length())
}

fn remedies(view: &WhyView, desk: &Desk, study: &Study, area: Rect, buffer: &mut Buffer) {
    let theme = desk.theme();
    let shop = &*study.shop;
    let is_wide = area.width >= WIDE;
    let measure = match view.job {
        Some(_) => "late by".to_owned(),
        None if is_wide => shop.objective.label(),
        None => "value".to_owned(),
    };
    let mut columns =
        vec![Column::right(measure), Column::left("kind"), Column::left("what to do")];
    columns.extend([Column::left("worse off"), Column::right("changes")]);
    if is_wide {
        columns.push(Column::left("cost"));
    }
    table(view, study).draw(buffer, area, theme, &columns, |row| {
        let remedy = &study.remedies[row];
        let (outcome, clears) = match remedy.job_late_by {
            Some(late) => (lateness(view, remedy).unwrap_or(shop.length(late)), late == Time::ZERO),
            None => (amount(shop, remedy.value), remedy.value == Value::ZERO),
        };
        let changes_shop = remedy.kind <= ProposalKind::Resources;
        vec![
            Line::styled(outcome, if clears { theme.good() } else { Style::new() }),
            Line::styled(
                remedy.kind.name(),
                if changes_shop { theme.good() } else { theme.warning() },
            ),
            remedy.action.as_str().into(),
            payers(remedy, theme),
            remedy.changes.changed.to_string().into(),
            Line::styled(&remedy.cost, theme.muted()),
        ]
    });
}

/// Starts from the first cause that leaves the cursor's in view.
pub fn causes(
    desk: &Desk,
    causes: &[Cause],
    cursor: Option<usize>,
    area: Rect,
    buffer: &mut Buffer,
) {
    let theme = desk.theme();
    let height = usize::from(area.height);
    let mut lines = Vec::new();
    let mut first = 0;
    for (place, cause) in causes.iter().enumerate() {
        let is_cursor = cursor == Some(place);
        let (sign, style) =
            if is_cursor { ("▸ ", theme.strong()) } else { ("· ", Style::new()) };
        let top = lines.len();
        let wrapped = widgets::wrap(&cause.text, area.width.saturating_sub(3));
        let signs = std::iter::once(sign).chain(std::iter::repeat("  "));
        lines.extend(wrapped.into_iter().zip(signs).map(|(text, sign)| {
            Line::from(vec![Span::styled(sign, theme.accent()), Span::styled(text, style)])
        }));
        if is_cursor {
            first = lines.len().saturating_sub(height).min(top);
        }
    }
    let has_more = lines.len() > first + height;
    for (offset, line) in lines.into_iter().skip(first).take(height).enumerate() {
        widgets::line(buffer, area, offset, line);
    }
    if has_more {
        let more = Line::styled("↓", theme.muted()).right_aligned();
        widgets::line(buffer, area, height.saturating_sub(1), more);
    }
}

fn chain(view: &WhyView, desk: &Desk, study: &Study, area: Rect, buffer: &mut Buffer) {
    let theme = desk.theme();
    let shop = &*study.shop;
    // Two dates leave a narrow table no room for the reason.
    let has_ends = shop.clock().is_none() || area.width >= WIDE;
    let mut columns =
        vec![Column::left("operation"), Column::left("machine"), Column::right("start")];
    if has_ends {
        columns.push(Column::right("end"));
    }
    columns.push(Column::left("why not sooner"));
    table(view, study).draw(buffer, area, theme, &columns, |row| {
        let link = &study.diagnosis.chain[row];
        let name = Line::from(shop.op_name(link.op));
        let mut cells = vec![
            name,
            (*shop.machine(link.machine).name).into(),
            shop.brief_moment(link.start).into(),
        ];
        if has_ends {
            cells.push(shop.brief_moment(link.end).into());
        }
        cells.push(link.reason(shop, &study.plan).into());
        cells
    });
}

fn load(view: &WhyView, desk: &Desk, study: &Study, area: Rect, buffer: &mut Buffer) {
    let theme = desk.theme();
    let shop = &*study.shop;
    let diagnosis = &study.diagnosis;
    let [busy, load, capacity] = ["busy", "load", "capacity"].map(Column::right);
    let columns = [Column::left("machine"), busy, load, capacity, Column::left("")];
    table(view, study).draw(buffer, area, theme, &columns, |row| {
        let resource = study.resources[row];
        let whole = diagnosis.loads.whole(resource);
        let style = if diagnosis.overload(shop, resource).is_some() {
            theme.bad()
        } else if diagnosis.bottleneck == Some(resource) {
            theme.warning()
        } else {
            theme.muted()
        };
        vec![
            (**shop.resource_name(resource)).into(),
            whole.percent().into(),
            shop.length(whole.load).into(),
            whole.capacity.map_or_else(|| "unlimited".to_owned(), |open| shop.length(open)).into(),
            Line::styled(diagnosis.load_note(shop, resource), style),
        ]
    });
}

fn offers(view: &WhyView, desk: &Desk, study: &Study, area: Rect, buffer: &mut Buffer) {
    let Quoting::Done(Ok(quote)) = &study.quote else { return };
    let theme = desk.theme();
    let offers = quote.offers().collect::<Vec<_>>();
    let columns = [
        Column::right(format!("job {}", quote.job)),
        Column::left("terms"),
        Column::left("worse off"),
        Column::right("changes"),
    ];
    if let Some(basis) = &quote.basis {
        let taken = widgets::cells(offers.len() + 1).min(area.height);
        let below = Rect { y: area.y + taken, height: area.height - taken, ..area };
        widgets::paragraph(
            buffer,
            below.inner(Margin::new(1, 0)),
            Line::styled(basis, theme.muted()),
        );
    }
    table(view, study).draw(buffer, area, theme, &columns, |row| {
        let offer = offers[row];
        let date = Line::styled(study.shop.due_moment(offer.completion), theme.accent());
        let changes = offer.proposal.changes.changed.to_string();
        vec![date, offer.terms.as_str().into(), payers(&offer.proposal, theme), changes.into()]
    });
}
