//! The Plan view's sentences on the selected operation.

use std::ops::Range;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use super::colouring::details;
use super::facts::{self, Fact, Importance};
use super::{machines, tables};
use crate::plan::{Entry, Slot};
use crate::shop::{self, MachineId, OpId, Shop, Time};
use crate::tui::action::Action;
use crate::tui::chart::days;
use crate::tui::desk::Desk;
use crate::tui::dialog::Notice;
use crate::tui::{phrases, widgets};
use crate::words::capitalised;

pub fn draw(desk: &Desk, area: Rect, buffer: &mut Buffer) {
    let Some(op) = desk.selected else { return };
    let mut facts = facts_of(desk, op);
    facts.extend(details_line(desk, op).map(|line| Importance::Useful.fact(line)));
    let content = widgets::panel_content(area);
    if facts::height(&facts, content.width) > content.height.into() {
        facts::fit(&mut facts, content);
        draw_rule_offering_more(desk, op, area, buffer);
    } else {
        widgets::panel(buffer, area, desk.theme(), &title(desk, op));
    }
    let lines = facts.into_iter().map(|fact| fact.line).chain(footnotes(desk, op));
    widgets::paragraph(buffer, content, lines.collect::<Vec<_>>());
}

fn draw_rule_offering_more(desk: &Desk, op: OpId, area: Rect, buffer: &mut Buffer) {
    let theme = desk.theme();
    let key = Span::styled(desk.key_of("details"), theme.accent());
    let more = Line::from(vec![key, Span::styled(" more ", theme.muted())]);
    let left = Rect { width: area.width.saturating_sub(widgets::cells(more.width() + 1)), ..area };
    let title = format!("{} on {}", desk.shop().op_name(op), place_of(desk, op));
    widgets::panel(buffer, left, theme, &title);
    widgets::line(buffer, area, 0, more.right_aligned());
}

/// All that the panel has to say, whatever room it has.
pub fn open(desk: &Desk) -> Action {
    let Some(op) = desk.selected else { return Action::None };
    let lines = facts_of(desk, op).into_iter().map(|fact| fact.line).chain(footnotes(desk, op));
    let notice = Notice::new(&title(desk, op));
    let mut notice = lines.fold(notice, |notice, line| notice.text(&line.to_string()));
    let job = desk.shop().op(op).job;
    notice = notice.heading("The job").text(&tables::whereabouts(desk, job));
    if let Some(due) = desk.shop().job(job).due {
        notice = notice.text(&format!("Due {}", desk.shop().due_moment(due)));
    }
    if details(desk.shop(), op).next().is_some() {
        notice = notice.heading("From the export");
    }
    let notice =
        details(desk.shop(), op).fold(notice, |all, (header, text)| all.entry(header, text));
    Action::ask(notice)
}

fn title(desk: &Desk, op: OpId) -> String {
    let shop = desk.shop();
    format!("Job {}, step {} on {}", shop.job_of(op).name, shop.step(op), place_of(desk, op))
}

fn facts_of(desk: &Desk, op: OpId) -> Vec<Fact> {
    let shop = desk.shop();
    let plan = desk.workspace.plan();
    let sentence = |importance: Importance, phrase: Option<String>| {
        Some(importance.fact(capitalised(&phrase?)))
    };
    let mut facts = vec![Importance::Essential.fact(when(desk, op))];
    facts.extend(lateness(desk, op));
    facts.extend(machines::options_line(desk, op).map(|line| Importance::Spare.fact(line)));
    facts.extend(sentence(Importance::Essential, phrases::preparation(shop, plan, op)));
    facts.extend(standing(desk, op));
    facts.extend(sentence(Importance::Useful, phrases::needs(shop, plan, op)));
    facts.extend(sentence(Importance::Useful, phrases::wait(shop, plan, op)));
    facts.extend(sentence(Importance::Spare, phrases::needed_by(shop, op)));
    facts
}

fn details_line(desk: &Desk, op: OpId) -> Option<Line<'static>> {
    let muted = desk.theme().muted();
    let mut spans = Vec::new();
    for (header, text) in details(desk.shop(), op) {
        let separator = if spans.is_empty() { "" } else { " · " };
        spans.push(Span::styled(format!("{separator}{header} "), muted));
        spans.push(Span::raw(text.to_owned()));
    }
    (!spans.is_empty()).then(|| spans.into())
}

/// What the chart and the other panels show too, so that it may run off the foot.
fn footnotes(desk: &Desk, op: OpId) -> Vec<Line<'static>> {
    let shop = desk.shop();
    let theme = desk.theme();
    let job = shop.op(op).job;
    let imposed =
        shop.constraints().iter().filter(|c| c.ops().any(|o| o == op) || c.job() == Some(job));
    let mut lines: Vec<_> = imposed
        .map(|constraint| Line::styled(constraint.describe(shop), theme.warning()))
        .collect();
    lines.push(route(desk, op));
    lines.extend(
        shop.job(job)
            .quantity
            .map(|pieces| Line::styled(format!("Quantity {pieces}"), theme.muted())),
    );
    lines
}

fn lateness(desk: &Desk, op: OpId) -> Option<Fact> {
    let slack = desk.derived().slacks()[desk.shop().op(op).job]?;
    if slack.is_late() {
        let [why, this_job] = ["show-why", "why-job"].map(|name| desk.key_of(name));
        let text = format!("{}; {why} then {this_job} says why", capitalised(&slack.to_string()));
        return Some(Importance::Essential.fact(Line::styled(text, desk.theme().bad())));
    }
    slack.is_in_shifts().then(|| Importance::Useful.fact(format!("Job has {slack}")))
}

/// The working time of a machine within a span: "2.5 working h", or without shifts "2.5 h".
fn working_time(shop: &Shop, machine: MachineId, span: Range<Time>) -> String {
    if !days::has_shifts(shop) {
        return shop.length(span.end - span.start);
    }
    format!("{} working h", shop.calendar(machine).working_between(span.start, span.end).short())
}

/// The operation's planned machine or, while it has none, those that could do it.
fn place_of(desk: &Desk, op: OpId) -> String {
    match desk.workspace.plan().slot(op) {
        Some(slot) => desk.shop().machine(slot.machine).name.to_string(),
        None => desk.shop().options_name(op),
    }
}

fn when(desk: &Desk, op: OpId) -> String {
    let shop = desk.shop();
    let plan = desk.workspace.plan();
    let Some(slot) = plan.slot(op) else {
        if shop.is_known(shop.op(op).job) {
            return "Not planned yet".to_owned();
        }
        return format!("Unknown to the plan until {}", shop.moment(shop.job_of(op).known));
    };
    let from = shop.moment(slot.start);
    let to = shop.moment(slot.end);
    // Within one day, the end needs only its hour.
    let day = from.rfind(' ').map_or("", |space| &from[..=space]);
    let to = to.strip_prefix(day).unwrap_or(&to);
    format!("{from} to {to}, expected {}", shop.length(plan.expected(shop, op)))
}

/// Why it starts when it does, and whether it must.
fn standing(desk: &Desk, op: OpId) -> Vec<Fact> {
    let shop = desk.shop();
    let workspace = &desk.workspace;
    let Some(slot) = workspace.plan().slot(op) else {
        if shop.is_known(shop.op(op).job) {
            return Vec::new();
        }
        let advice = format!("It arrives in a replay ({})", desk.key_of("show-replay"));
        return vec![Importance::Useful.fact(advice)];
    };
    if let Some(record) = shop.progress().get(&op) {
        return vec![Importance::Essential.fact(if record.end.is_some() {
            "Finished"
        } else {
            "Running now"
        })];
    }
    if !desk.is_derived() {
        return Vec::new();
    }
    let list = &workspace.derived().lists().0[slot.machine];
    let Some(place) = list.iter().position(|entry| entry.op == op) else { return Vec::new() };
    let mut facts = vec![Importance::Useful.fact(readiness(desk, list[place]))];
    if !shop.machine(slot.machine).is_unlimited {
        let queueing = queueing(desk, slot, list[place], &list[place + 1..]);
        facts.extend(queueing.map(|text| Importance::Spare.fact(text)));
    }
    if shop.is_frozen(op) {
        facts.push(
            Importance::Essential.fact(format!("Frozen; {} thaws it", desk.key_of("unimpose"))),
        );
    }
    facts.push(Importance::Essential.fact(slipping(desk, op, slot)));
    facts
}

/// When the job is there for the operation, and what it is that comes last.
fn readiness(desk: &Desk, Entry { op, expected_arrival }: Entry) -> String {
    let shop = desk.shop();
    let plan = desk.workspace.plan();
    let ready = shop.moment(expected_arrival);
    let is_last = |&needed: &OpId| phrases::done(shop, plan, needed) == Some(expected_arrival);
    if let Some(needed) = shop.needed_by(op).find(is_last) {
        return format!("Ready at {ready}, after {}", phrases::needed_name(shop, needed));
    }
    let Some(previous) = shop.previous(op) else { return format!("Released at {ready}") };
    let wait = if shop.op(previous).wait > Time::ZERO { " and a wait" } else { "" };
    format!("Ready at {ready}, from {}{wait}", place_of(desk, previous))
}

/// What the operation waits behind, or that those `behind` it on the list wait for it.
fn queueing(desk: &Desk, slot: Slot, entry: Entry, behind: &[Entry]) -> Option<String> {
    let shop = desk.shop();
    let workspace = &desk.workspace;
    let Entry { op, expected_arrival: ready } = entry;
    let ahead = workspace.derived().by_machine()[slot.machine]
        .iter()
        .take_while(|&&other| other != op)
        .last();
    let ahead = ahead.and_then(|&ahead| Some((ahead, workspace.plan().slot(ahead)?)));
    let free = ahead.map_or(shop.now(), |(_, slot)| slot.end.max(shop.now()));
    let calendar = shop.calendar(slot.machine);
    let changed_over = calendar.earliest_end(free, workspace.derived().changeovers()[op]);
    let is_idle = calendar.working_between(changed_over, slot.start) > Time::ZERO;
    let others_wait = behind.iter().any(|entry| entry.expected_arrival < slot.start);
    let waits = working_time(shop, slot.machine, ready..changed_over.max(ready));
    if let Some((ahead, Slot { end, .. })) = ahead
        && end > ready.max(shop.now())
    {
        let changeover = if changed_over > free { " and the changeover" } else { "" };
        return Some(format!("Waits {waits} behind {}{changeover}", shop.op_name(ahead)));
    }
    if is_idle && others_wait {
        let machine = &shop.machine(slot.machine).name;
        return Some(format!("{machine} is held idle for it from {}", shop.moment(free)));
    }
    if changed_over > free.max(ready) {
        return Some(format!("Waits {waits} for the changeover"));
    }
    None
}

/// How much later the operation could start, or why it cannot.
fn slipping(desk: &Desk, op: OpId, slot: Slot) -> String {
    let float = desk.derived().float()[op];
    if float.is_never() {
        return "No due date depends on it".to_owned();
    }
    if float > Time::ZERO {
        let room = working_time(desk.shop(), slot.machine, slot.start..slot.start + float);
        return format!("Can slip {room} at no cost");
    }
    let own_reason = desk.shop().constraints().iter().find_map(|constraint| match *constraint {
        shop::Constraint::Pin(named, _) if named == op => Some("it is pinned"),
        shop::Constraint::By(named, latest) if named == op && latest <= slot.start => {
            Some("this is its latest start")
        }
        _ => None,
    });
    let reason = own_reason.unwrap_or_else(|| match desk.derived().float_to_due_dates()[op] {
        Time::ZERO => "a job would be late, or later",
        _ => "a pin or a latest start would be missed",
    });
    format!("Cannot slip: {reason}")
}

/// The job's machines in order, with the selected step standing out.
fn route(desk: &Desk, selected: OpId) -> Line<'static> {
    const MOST_STEPS: usize = 30;
    let shop = desk.shop();
    let theme = desk.theme();
    let steps =
        shop.job_of(selected).ops.clone().skip(shop.step(selected).saturating_sub(MOST_STEPS / 2));
    let steps = steps.take(MOST_STEPS).map(|op| {
        let style = if op == selected { theme.accent() } else { theme.muted() };
        Span::styled(
            format!(" {}:{}", place_of(desk, op), desk.workspace.plan().expected(shop, op).short()),
            style,
        )
    });
    [Span::styled("Route", theme.muted())].into_iter().chain(steps).collect()
}
