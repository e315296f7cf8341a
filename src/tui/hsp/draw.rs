//! The HSP view's frame: the heading, the trial plan with its violations, and the sentence.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::{Color, Style};
use ratatui::text::{Line, Span};
use ratatui::widgets::{Paragraph, Widget};
use unicode_width::UnicodeWidthStr;

use super::scene::{Commentary, Scene};
use super::{SPEEDS, jobs, side, table, windows};
use crate::shop::{MachineId, PerMachine, Time};
use crate::solve::hsp::{Bounds, Column, Defeat, Failure, Force, Hsp, Side, Step, Violation};
use crate::tui::chart::{Bar, Chart, Look, Marker, SETUP, WAIT};
use crate::tui::{phrases, widgets};
use crate::words;
use crate::words::capitalised;

pub fn all(scene: &Scene, buffer: &mut Buffer) {
    let violations = &scene.cache.trial.violations;
    side::draw(scene, buffer);
    heading(scene, buffer);
    chart(scene, violations, buffer);
    widgets::line(buffer, scene.areas.violations, 0, violation_line(scene, violations));
    table::draw(scene, buffer);
    windows::draw(scene, buffer);
    jobs::draw(scene, buffer);
    Paragraph::new(numbers(scene)).render(scene.areas.numbers, buffer);
    if !scene.areas.routing.is_empty() {
        widgets::line(buffer, scene.areas.routing, 0, routing(scene));
    }
    let Commentary { sentence, remark } = &scene.commentary;
    let aside = if scene.run.number() == 0 { scene.theme.muted() } else { scene.theme.warning() };
    let lines = sentence.iter().map(|line| (line, scene.theme.strong()));
    for (offset, (line, style)) in lines.chain(remark.iter().map(|line| (line, aside))).enumerate()
    {
        widgets::line(buffer, scene.areas.text, offset, Line::styled(format!(" {line}"), style));
    }
}

/// Restyles an area, and fills it with a symbol if one is given.
pub fn paint(buffer: &mut Buffer, area: Rect, symbol: Option<char>, style: Style) {
    for position in area.intersection(buffer.area).positions() {
        buffer[position].set_style(style);
        if let Some(symbol) = symbol {
            buffer[position].set_char(symbol);
        }
    }
}

fn heading(scene: &Scene, buffer: &mut Buffer) {
    let Scene { theme, run, .. } = scene;
    let left = Line::from(vec![
        Span::styled(format!(" {}", stage(scene.hsp)), theme.strong()),
        Span::styled(format!(" · step {}", run.number()), theme.muted()),
    ]);
    let right = activity(scene);
    let fits = left.width() + right.width() < usize::from(scene.areas.heading.width);
    left.render(scene.areas.heading, buffer);
    if fits || run.is_busy() {
        right.right_aligned().render(scene.areas.heading, buffer);
    }
}

/// "Iteration 2 · target 4 · pass 1".
fn stage(hsp: &Hsp) -> String {
    if hsp.is_finished() {
        return "Done".to_owned();
    }
    let Some(target) = hsp.tightening.target() else { return "SLACK".to_owned() };
    let mut text = format!("Iteration {}", hsp.tightening.iterations.len());
    if !target.is_never() {
        text += &format!(" · target {}", target.short());
    }
    if hsp.pass > 0 {
        text += &format!(" · pass {}", hsp.pass);
    }
    text
}

/// What the run is doing, or what the user has done to it.
fn activity(scene: &Scene) -> Line<'static> {
    let Scene { view, desk, theme, run, .. } = scene;
    let warning = |text: String| Span::styled(text, theme.warning()).into();
    if run.is_busy() {
        warning(" working… ".to_owned())
    } else if view.playing.is_some() {
        warning(format!("▸ {}/s ", SPEEDS[view.speed]))
    } else if run.changes() > 0 {
        warning(words::count(run.changes(), "change") + " ")
    } else {
        let key = Span::styled(desk.key_of("hsp-step-in"), theme.accent());
        Line::from(vec![key, Span::raw(" step in ")])
    }
}

/// A bar of the trial plan as this step shows it.
fn restyled(scene: &Scene, bar: Bar) -> Bar {
    let Scene { problem, hsp, run, .. } = scene;
    let Some(task) = problem.task_of(bar.op) else { return Bar { look: Look::Dim, ..bar } };
    let job = problem.tasks[task].job;
    let lit = scene.focus.map(|focus| problem.tasks[focus].job);
    let look = if scene.focus == Some(task) {
        Look::Lit
    } else if lit.is_some_and(|lit| lit != job) {
        Look::Muted
    } else {
        Look::Solid
    };
    let mut forces = hsp.trial.forces_on(task);
    let force = forces.find(|force| hsp.trial.violation(problem, force.later()).is_some());
    let mark = force.map(|force| if force.side == Side::Earliest { '»' } else { '«' });
    let is_in_iteration = run.number() > 0 && !hsp.is_finished();
    let hatched_from = if is_in_iteration { run.relaxed_due(job) } else { bar.hatched_from };
    Bar { look, mark, hatched_from, shows_wait: lit == Some(job), ..bar }
}

fn chart(scene: &Scene, violations: &[Violation], buffer: &mut Buffer) {
    let Scene { shop, layout, theme, .. } = scene;
    let is_shown: PerMachine<bool> =
        shop.machines().keys().map(|machine| !layout.lane_showing(machine, 0).is_empty()).collect();
    let shown = scene.cache.trial.bars.iter().filter(|bar| is_shown[bar.slot.machine]);
    let bars: Vec<Bar> = shown.map(|&bar| restyled(scene, bar)).collect();
    let machine = scene.run.machine();
    Chart { shop, theme: *theme, layout, bars: &bars, markers: &markers(scene), machine }
        .draw(buffer);

    for &Violation { task, before, amount, .. } in violations {
        let slot = scene.slot(task);
        let lane = solid_rows(scene, slot.machine);
        mark_violation(scene, lane, slot.start, slot.end.min(slot.start + amount), buffer);
        let previous = scene.slot(before);
        let from = previous.start.max(previous.end - amount);
        cross_out(scene.cells_of(solid_rows(scene, previous.machine), from, previous.end), buffer);
    }
}

/// A machine's lane without the half row that ends a tall one.
fn solid_rows(scene: &Scene, machine: MachineId) -> Rect {
    let lane = scene.layout.lane_showing(machine, 0);
    Rect { height: lane.height.saturating_sub(1).max(1), ..lane }.intersection(lane)
}

/// Marks work that starts too soon.
pub fn mark_violation(scene: &Scene, row: Rect, from: Time, to: Time, buffer: &mut Buffer) {
    let area = scene.cells_of(row, from, to);
    cross_out(area, buffer);
    paint(buffer, area, None, scene.theme.bad().bg(Color::Reset).reversed());
}

/// Leaves names and marks standing.
fn cross_out(area: Rect, buffer: &mut Buffer) {
    let mut covered = 0;
    for position in area.intersection(buffer.area).positions() {
        let cell = &mut buffer[position];
        let is_body = " ━╱▒▏·".contains(cell.symbol()) || cell.symbol().contains([SETUP, WAIT]);
        if covered == 0 && is_body {
            cell.set_char('×');
        }
        covered = cell.symbol().width().saturating_sub(1);
    }
}

/// The span of an overload, the time of a force, or else the due dates of the job in focus.
fn markers(scene: &Scene) -> Vec<Marker> {
    let Scene { shop, problem, theme, .. } = scene;
    if let Step::Failed { why: Failure::Overload(span), .. }
    | Step::GaveUp(Defeat::Overloaded(_, span)) = scene.run.step()
    {
        let marker = |time| Marker { time, label: shop.moment(time), style: theme.bad() };
        return vec![marker(span.from), marker(span.to)];
    }
    if let Step::Forced(Force { by, side, .. }) = *scene.run.step() {
        let slot = scene.slot(by);
        let (verb, time) =
            if side == Side::Earliest { ("ends", slot.end) } else { ("starts", slot.start) };
        let at =
            if shop.clock().is_some() { String::new() } else { format!(" at {}", time.short()) };
        let label = format!("{} {verb}{at}", scene.name(by));
        return vec![Marker { time, label, style: theme.bad() }];
    }
    let Some(job) = scene.focus.map(|task| problem.tasks[task].job) else { return Vec::new() };
    let record = shop.job(problem.jobs[job].id);
    let relaxed = scene.run.relaxed_due(job).filter(|&relaxed| Some(relaxed) != record.due);
    let label = |due| match relaxed {
        Some(relaxed) => format!(
            "job {} due {}, relaxed {}",
            record.name,
            shop.due_moment(due),
            shop.due_moment(relaxed)
        ),
        None => format!("job {} due {}", record.name, shop.due_moment(due)),
    };
    let due = record.due.map(|time| Marker { time, label: label(time), style: theme.muted() });
    let relaxed = relaxed.map(|time| Marker { time, label: String::new(), style: theme.warning() });
    due.into_iter().chain(relaxed).collect()
}

/// Who forces whom: the violations of the operation in focus first, and as many as fit.
fn violation_line(scene: &Scene, violations: &[Violation]) -> Line<'static> {
    if violations.is_empty() {
        return Line::styled(" No precedence is violated", scene.theme.muted());
    }
    let clause = |&Violation { task, before, amount, .. }: &Violation| {
        let first = scene.name(before);
        let second = scene.name(task);
        let by = scene.shop.length(amount);
        let is_forced = |on, by| scene.hsp.trial.forces_on(on).any(|force| force.by == by);
        match (is_forced(task, before), is_forced(before, task)) {
            (true, _) => format!("{first} pushes {second} by {by}"),
            (_, true) => format!("{second} pulls {first} by {by}"),
            _ => format!("{second} starts {by} too soon for {first}"),
        }
    };
    let is_near =
        |v: &&Violation| scene.focus.is_some_and(|task| v.task == task || v.before == task);
    let ordered =
        violations.iter().filter(is_near).chain(violations.iter().filter(|v| !is_near(v)));
    let mut line = Line::styled(
        format!(" × {}:", words::count(violations.len(), "violation")),
        scene.theme.bad(),
    );
    let room = usize::from(scene.areas.violations.width).saturating_sub(3);
    let plain = Style::reset();
    for (place, violation) in ordered.enumerate() {
        let span = Span::styled(
            format!("{} {}", if place > 0 { "," } else { "" }, clause(violation)),
            plain,
        );
        if place > 0 && line.width() + span.width() > room {
            line.push_span(Span::styled(", …", plain));
            break;
        }
        line.push_span(span);
    }
    line
}

/// What holds the operation in focus beyond its own route, as the trial plan stands.
fn routing(scene: &Scene) -> Line<'static> {
    let Some(task) = scene.focus else { return Line::default() };
    let shop = scene.shop;
    let plan = &scene.cache.trial.plan;
    let op = scene.problem.tasks[task].op;
    let all = [
        phrases::needs(shop, plan, op),
        phrases::needed_by(shop, op),
        phrases::preparation(shop, plan, op),
        phrases::wait(shop, plan, op),
    ];
    let text = all.into_iter().flatten().collect::<Vec<_>>().join(" · ");
    widgets::clip(&format!(" {}", capitalised(&text)), scene.areas.routing.width.into()).into()
}

/// The six bounds of the operation in focus: on one line as they nest, or the earliest over the latest.
fn numbers(scene: &Scene) -> Vec<Line<'static>> {
    let theme = scene.theme;
    let shop = scene.shop;
    let area = scene.areas.numbers;
    let Some(task) = scene.focus else {
        let keys = ["hsp-up", "hsp-down"].map(|name| scene.desk.key_of(name)).concat();
        let hint = format!(" {keys} selects an operation, to show its six bounds");
        return vec![Line::styled(hint, theme.muted())];
    };
    let row = scene.rows().iter().find(|row| row.task == task);
    let Bounds { firm, pseudo, soft } =
        row.map_or_else(|| scene.hsp.trial.bounds(scene.problem, task), |row| row.bounds);
    let is_split = area.height > 1;
    let bound = |name: &str, time: Time, other: Time, style: Style| {
        let moment = |time| {
            if is_split && area.width < 100 { shop.brief_moment(time) } else { shop.moment(time) }
        };
        let width = if is_split { moment(other).width() } else { 0 };
        // A lesson conceals all six or none.
        let figure = scene.unless_concealed(task, Column::Est, moment(time));
        [
            Span::styled(format!("  {name} "), style),
            Span::styled(format!("{figure:width$}"), theme.strong()),
        ]
    };
    let levels = [
        ("PST", firm, theme.muted()),
        ("PST-P", pseudo, theme.warning()),
        ("ST", soft, theme.good()),
    ];
    let earliest = levels.map(|(name, w, style)| bound(&format!("E{name}"), w.from, w.to, style));
    let latest = levels.map(|(name, w, style)| bound(&format!("L{name}"), w.to, w.from, style));
    let name = Span::styled(format!(" {}", widgets::clip(&scene.name(task), 16)), theme.accent());
    let indent = Span::raw(" ".repeat(name.width()));
    let mut first: Line = [name].into_iter().chain(earliest.into_iter().flatten()).collect();
    if is_split {
        return vec![first, [indent].into_iter().chain(latest.into_iter().flatten()).collect()];
    }
    first.extend(latest.into_iter().rev().flatten());
    let takes = format!("  takes {}", shop.length(scene.problem.duration(task)));
    if first.width() + takes.width() <= area.width.into() {
        first.push_span(Span::styled(takes, theme.muted()));
    }
    vec![first]
}
