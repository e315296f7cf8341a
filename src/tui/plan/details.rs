//! The Plan view's sentences on the selected operation.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use super::facts::{self, Fact, Rank};
use super::machines;
use crate::plan::{Entry, Slot};
use crate::shop::{self, OpId, Time};
use crate::tui::app::App;
use crate::tui::dialog::Notice;
use crate::tui::{phrases, widgets};
use crate::words::capitalised;

pub fn draw(app: &App, area: Rect, buffer: &mut Buffer) {
    let Some(op) = app.selected else { return };
    let mut facts = facts_of(app, op);
    facts.extend(details_line(app, op).map(|line| Rank::Useful.fact(line)));
    let content = widgets::panel_content(area);
    if facts::height(&facts, content.width) > content.height.into() {
        facts::fit(&mut facts, content);
        draw_rule_offering_more(app, op, area, buffer);
    } else {
        widgets::panel(buffer, area, app.theme(), &title(app, op), false);
    }
    let lines = facts.into_iter().map(|fact| fact.line).chain(footnotes(app, op));
    widgets::paragraph(buffer, content, lines.collect::<Vec<_>>());
}

fn draw_rule_offering_more(app: &App, op: OpId, area: Rect, buffer: &mut Buffer) {
    let theme = app.theme();
    let key = Span::styled(app.key_of("details"), theme.accent());
    let more = Line::from(vec![key, Span::styled(" more ", theme.muted())]);
    let left = Rect { width: area.width.saturating_sub(widgets::cells(more.width() + 1)), ..area };
    let title = format!("{} on {}", app.shop().op_name(op), place_of(app, op));
    widgets::panel(buffer, left, theme, &title, false);
    widgets::line(buffer, area, 0, more.right_aligned());
}

/// All that the panel has to say, whatever room it has.
pub fn open(app: &mut App) {
    let Some(op) = app.selected else { return };
    let lines = facts_of(app, op).into_iter().map(|fact| fact.line).chain(footnotes(app, op));
    let notice = Notice::new(&title(app, op));
    let mut notice = lines.fold(notice, |notice, line| notice.text(&line.to_string()));
    if details_of(app, op).next().is_some() {
        notice = notice.heading("From the export");
    }
    let notice = details_of(app, op).fold(notice, |all, (header, text)| all.entry(header, text));
    app.ask(notice);
}

fn title(app: &App, op: OpId) -> String {
    let shop = app.shop();
    format!("Job {}, step {} on {}", shop.job_of(op).name, shop.step(op), place_of(app, op))
}

fn facts_of(app: &App, op: OpId) -> Vec<Fact> {
    let (shop, plan) = (app.shop(), app.workspace.plan());
    let sentence = |rank: Rank, phrase: Option<String>| Some(rank.fact(capitalised(&phrase?)));
    let mut facts = vec![Rank::Essential.fact(when(app, op))];
    facts.extend(lateness(app, op).map(|line| Rank::Essential.fact(line)));
    facts.extend(machines::options_line(app, op).map(|line| Rank::Spare.fact(line)));
    facts.extend(sentence(Rank::Essential, phrases::preparation(shop, plan, op)));
    facts.extend(standing(app, op));
    facts.extend(sentence(Rank::Useful, phrases::needs(shop, plan, op)));
    facts.extend(sentence(Rank::Useful, phrases::wait(shop, plan, op)));
    facts.extend(sentence(Rank::Spare, phrases::needed_by(shop, op)));
    facts
}

/// What the export says of the job and of the step: each header with its text.
fn details_of(app: &App, op: OpId) -> impl Iterator<Item = (&str, &str)> {
    app.shop().job_of(op).details.iter().chain(app.shop().op(op).details.iter())
}

fn details_line(app: &App, op: OpId) -> Option<Line<'static>> {
    let muted = app.theme().muted();
    let mut spans = Vec::new();
    for (header, text) in details_of(app, op) {
        let separator = if spans.is_empty() { "" } else { " · " };
        spans.push(Span::styled(format!("{separator}{header} "), muted));
        spans.push(Span::raw(text.to_owned()));
    }
    (!spans.is_empty()).then(|| spans.into())
}

/// What the chart and the other panels show too, so that it may run off the foot.
fn footnotes(app: &App, op: OpId) -> Vec<Line<'static>> {
    let (shop, theme) = (app.shop(), app.theme());
    let job = shop.op(op).job;
    let imposed =
        shop.constraints().iter().filter(|c| c.ops().any(|o| o == op) || c.job() == Some(job));
    let mut lines: Vec<_> = imposed
        .map(|constraint| Line::styled(constraint.describe(shop), theme.warning()))
        .collect();
    lines.push(route(app, op));
    lines.extend(
        shop.job(job)
            .quantity
            .map(|pieces| Line::styled(format!("Quantity {pieces}"), theme.muted())),
    );
    lines
}

fn lateness(app: &App, op: OpId) -> Option<Line<'static>> {
    let shop = app.shop();
    let late = app.workspace.plan().tardiness(shop, shop.op(op).job);
    let text = format!("Job ends {} late; {} says why", shop.length(late), app.key_of("show-why"));
    (late > Time::ZERO).then(|| Line::styled(text, app.theme().bad()))
}

/// The operation's planned machine or, while it has none, those that could do it.
fn place_of(app: &App, op: OpId) -> String {
    match app.workspace.plan().slot(op) {
        Some(slot) => app.shop().machine(slot.machine).name.to_string(),
        None => app.shop().options_name(op),
    }
}

fn when(app: &App, op: OpId) -> String {
    let (shop, plan) = (app.shop(), app.workspace.plan());
    let Some(slot) = plan.slot(op) else {
        if shop.is_known(shop.op(op).job) {
            return "Not planned yet".to_owned();
        }
        return format!("Unknown to the plan until {}", shop.moment(shop.job_of(op).known));
    };
    let (from, to) = (shop.moment(slot.start), shop.moment(slot.end));
    // Within one day, the end needs only its hour.
    let day = from.rfind(' ').map_or("", |space| &from[..=space]);
    let to = to.strip_prefix(day).unwrap_or(&to);
    format!("{from} to {to}, expected {}", shop.length(plan.expected(shop, op)))
}

/// Why it starts when it does, and whether it must.
fn standing(app: &App, op: OpId) -> Vec<Fact> {
    let (shop, workspace) = (app.shop(), &app.workspace);
    let Some(slot) = workspace.plan().slot(op) else {
        if shop.is_known(shop.op(op).job) {
            return Vec::new();
        }
        let advice = format!("It arrives in a replay ({})", app.key_of("show-replay"));
        return vec![Rank::Useful.fact(advice)];
    };
    if let Some(record) = shop.progress().get(&op) {
        return vec![Rank::Essential.fact(if record.end.is_some() {
            "Finished"
        } else {
            "Running now"
        })];
    }
    let list = &workspace.lists().0[slot.machine];
    let Some(place) = list.iter().position(|entry| entry.op == op) else { return Vec::new() };
    let mut facts = vec![Rank::Useful.fact(readiness(app, list[place]))];
    if !shop.machine(slot.machine).is_unlimited {
        let queueing = queueing(app, slot, list[place], &list[place + 1..]);
        facts.extend(queueing.map(|text| Rank::Spare.fact(text)));
    }
    if shop.is_frozen(op) {
        facts.push(Rank::Essential.fact(format!("Frozen; {} thaws it", app.key_of("unimpose"))));
    }
    facts.push(Rank::Essential.fact(slipping(app, op, slot)));
    facts
}

/// When the job is there for the operation, and what it is that comes last.
fn readiness(app: &App, Entry { op, expected_arrival }: Entry) -> String {
    let (shop, plan) = (app.shop(), app.workspace.plan());
    let ready = shop.moment(expected_arrival);
    let is_last = |&needed: &OpId| phrases::done(shop, plan, needed) == Some(expected_arrival);
    if let Some(needed) = shop.needed_by(op).find(is_last) {
        return format!("Ready at {ready}, after {}", phrases::needed_name(shop, needed));
    }
    let Some(previous) = shop.previous(op) else { return format!("Released at {ready}") };
    let wait = if shop.op(previous).wait > Time::ZERO { " and a wait" } else { "" };
    format!("Ready at {ready}, from {}{wait}", place_of(app, previous))
}

/// What the operation waits behind, or that those `behind` it on the list wait for it.
fn queueing(app: &App, slot: Slot, entry: Entry, behind: &[Entry]) -> Option<String> {
    let (shop, workspace) = (app.shop(), &app.workspace);
    let Entry { op, expected_arrival: ready } = entry;
    let ahead =
        workspace.by_machine()[slot.machine].iter().take_while(|&&other| other != op).last();
    let ahead = ahead.and_then(|&ahead| Some((ahead, workspace.plan().slot(ahead)?)));
    let free = ahead.map_or(shop.now(), |(_, slot)| slot.end.max(shop.now()));
    let calendar = shop.calendar(slot.machine);
    let changed_over = calendar.earliest_end(free, workspace.changeover(op));
    let is_idle = calendar.working_between(changed_over, slot.start) > Time::ZERO;
    let others_wait = behind.iter().any(|entry| entry.expected_arrival < slot.start);
    let waits = shop.length(changed_over - ready);
    match ahead {
        Some((ahead, Slot { end, .. })) if end > ready.max(shop.now()) => {
            let changeover = if changed_over > free { " and the changeover" } else { "" };
            Some(format!("Waits {waits} behind {}{changeover}", shop.op_name(ahead)))
        }
        _ if is_idle && others_wait => {
            let machine = &shop.machine(slot.machine).name;
            Some(format!("{machine} is held idle for it from {}", shop.moment(free)))
        }
        _ if changed_over > free.max(ready) => Some(format!("Waits {waits} for the changeover")),
        _ => None,
    }
}

/// How much later the operation could start, or why it cannot.
fn slipping(app: &App, op: OpId, slot: Slot) -> String {
    let float = app.workspace.float(op);
    if float.is_never() {
        return "No due date depends on it".to_owned();
    }
    if float > Time::ZERO {
        return format!("Can slip {} at no cost", app.shop().length(float));
    }
    let own_reason = app.shop().constraints().iter().find_map(|constraint| match *constraint {
        shop::Constraint::Pin(named, _) if named == op => Some("it is pinned"),
        shop::Constraint::By(named, latest) if named == op && latest <= slot.start => {
            Some("this is its latest start")
        }
        _ => None,
    });
    let reason = own_reason.unwrap_or_else(|| match app.workspace.float_to_due_dates(op) {
        Time::ZERO => "a job would be late, or later",
        _ => "a pin or a latest start would be missed",
    });
    format!("Cannot slip: {reason}")
}

/// The job's machines in order, with the selected step standing out.
fn route(app: &App, selected: OpId) -> Line<'static> {
    const MOST_STEPS: usize = 30;
    let (shop, theme) = (app.shop(), app.theme());
    let steps =
        shop.job_of(selected).ops.clone().skip(shop.step(selected).saturating_sub(MOST_STEPS / 2));
    let steps = steps.take(MOST_STEPS).map(|op| {
        let style = if op == selected { theme.accent() } else { theme.muted() };
        Span::styled(
            format!(" {}:{}", place_of(app, op), app.workspace.plan().expected(shop, op).short()),
            style,
        )
    });
    [Span::styled("Route", theme.muted())].into_iter().chain(steps).collect()
}
