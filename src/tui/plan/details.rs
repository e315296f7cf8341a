//! The Plan view's sentences: on the selected operation, on trouble, and on an empty shop.

use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Rect};
use ratatui::text::{Line, Span};

use super::machines;
use crate::plan::{Entry, Slot};
use crate::shop::{self, OpId, Time};
use crate::tui::app::App;
use crate::tui::widgets;
use crate::workspace::Trouble;

/// Not behind a dialog, which takes these keys and may be about to bring the jobs.
pub fn draw_welcome(app: &App, area: Rect, buffer: &mut Buffer) {
    if !app.dialogs.is_empty() {
        return;
    }
    let offers = [
        ("add-job", "add a job, such as: Saw:2 Mill:3 due 8"),
        ("open", "open a spreadsheet, a saved shop or an example"),
        ("lessons", "take the lessons"),
    ];
    let offers = offers.map(|(name, what)| {
        let key = Span::styled(format!("{:>8}  ", app.key_of(name)), app.theme().accent());
        Line::from(vec![key, what.into()])
    });
    let mut lines =
        vec![Line::styled("This shop has no jobs yet.", app.theme().strong()), Line::default()];
    lines.extend(offers);
    widgets::paragraph(buffer, area.centered(Constraint::Length(58), Constraint::Length(6)), lines);
}

/// Why the chart is not a plan for the shop as it now is, and what to do. Nothing if it is.
pub fn banner(app: &App) -> Vec<Line<'static>> {
    let Some(trouble) = app.workspace.trouble().filter(|_| !app.planner.is_searching()) else {
        return Vec::new();
    };
    let (undo, replan, imposed) = (app.key_of("undo"), app.key_of("replan"), app.key_of("imposed"));
    let advice = match trouble {
        Trouble::Outdated(_) => format!("{replan} re-plans."),
        Trouble::NotFound(_) => format!("One may exist: {replan} searches again, {undo} undoes."),
        Trouble::Conflict(..) => {
            format!("{undo} undoes; {imposed} goes to the constraints, to lift one.")
        }
    };
    let shown = if app.workspace.has_plan() { "This is the last good plan. " } else { "" };
    let (width, theme) = (app.screen.width.saturating_sub(2), app.theme());
    let headline = trouble.headline();
    let why = format!("{}{}: {}.", headline[..1].to_uppercase(), &headline[1..], trouble.why());
    let why = widgets::wrap(&why, width).into_iter().map(|line| Line::styled(line, theme.bad()));
    why.chain(widgets::wrap(&format!("{shown}{advice}"), width).into_iter().map(Line::from))
        .collect()
}

pub fn draw(app: &App, area: Rect, buffer: &mut Buffer) {
    let (shop, theme) = (app.shop(), app.theme());
    let Some(op) = app.selected else { return };
    let (job, id) = (shop.job_of(op), shop.op(op).job);
    let title = format!("Job {}, step {} on {}", job.name, shop.step(op), place_of(app, op));
    let content = widgets::panel(buffer, area, theme, &title, false);

    let late = app.workspace.plan().tardiness(shop, id);
    let mut lines: Vec<Line> = match app.workspace.plan().slot(op) {
        Some(slot) => sentences(app, op, slot).into_iter().map(Line::from).collect(),
        None if shop.is_known(id) => vec!["Not planned yet".into()],
        None => vec![
            format!("Unknown to the plan until {}", shop.moment(job.known)).into(),
            format!("It arrives in a replay ({})", app.key_of("show-replay")).into(),
        ],
    };
    if let Some(options) = machines::options_line(app, op) {
        lines.insert(1, options);
    }
    if late > Time::ZERO {
        let text =
            format!("Job ends {} late; {} says why", shop.length(late), app.key_of("show-why"));
        lines.insert(1, Line::styled(text, theme.bad()));
    }
    let imposed =
        shop.constraints().iter().filter(|c| c.ops().any(|o| o == op) || c.job() == Some(id));
    lines
        .extend(imposed.map(|constraint| Line::styled(constraint.describe(shop), theme.warning())));
    lines.push(route(app, op));
    widgets::paragraph(buffer, content, lines);
}

/// The operation's planned machine or, while it has none, those that could do it.
fn place_of(app: &App, op: OpId) -> String {
    match app.workspace.plan().slot(op) {
        Some(slot) => app.shop().machine(slot.machine).name.to_string(),
        None => app.shop().options_name(op),
    }
}

fn sentences(app: &App, op: OpId, slot: Slot) -> Vec<String> {
    let (shop, workspace) = (app.shop(), &app.workspace);
    let (from, to) = (shop.moment(slot.start), shop.moment(slot.end));
    let takes = shop.length(workspace.plan().expected(shop, op));
    // Within one day, the end needs only its hour.
    let day = from.rfind(' ').map_or("", |space| &from[..=space]);
    let to = to.strip_prefix(day).unwrap_or(&to);
    let mut sentences = vec![format!("{from} to {to}, expected {takes}")];
    if let Some(record) = shop.progress().get(&op) {
        sentences.push(if record.end.is_some() { "Finished" } else { "Running now" }.to_owned());
        return sentences;
    }
    let list = &workspace.lists().0[slot.machine];
    let Some(place) = list.iter().position(|entry| entry.op == op) else { return sentences };
    let ready = list[place].expected_arrival;
    sentences.push(match shop.previous(op) {
        Some(previous) => {
            format!("Ready at {}, from {}", shop.moment(ready), place_of(app, previous))
        }
        None => format!("Released at {}", shop.moment(ready)),
    });
    if !shop.machine(slot.machine).is_unlimited {
        sentences.extend(queueing(app, slot, list[place], &list[place + 1..]));
    }
    sentences.push(slipping(app, op, slot));
    sentences
}

/// What the operation waits behind, or that those `behind` it on the list wait for it.
fn queueing(app: &App, slot: Slot, entry: Entry, behind: &[Entry]) -> Option<String> {
    let (shop, workspace) = (app.shop(), &app.workspace);
    let Entry { op, expected_arrival: ready } = entry;
    let ahead =
        workspace.by_machine()[slot.machine].iter().take_while(|&&other| other != op).last();
    let ahead = ahead.and_then(|&ahead| Some((ahead, workspace.plan().slot(ahead)?)));
    let free = ahead.map_or(shop.now(), |(_, slot)| slot.end.max(shop.now()));
    let is_idle = shop.calendar(slot.machine).working_between(free, slot.start) > Time::ZERO;
    let others_wait = behind.iter().any(|entry| entry.expected_arrival < slot.start);
    match ahead {
        Some((ahead, Slot { end, .. })) if end > ready.max(shop.now()) => {
            Some(format!("Waits {} behind {}", shop.length(free - ready), shop.op_name(ahead)))
        }
        _ if is_idle && others_wait => {
            let machine = &shop.machine(slot.machine).name;
            Some(format!("{machine} is held idle for it from {}", shop.moment(free)))
        }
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
