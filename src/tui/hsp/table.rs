//! One machine's operations as figures: all that HSP's next step follows from.

use ratatui::buffer::Buffer;
use ratatui::style::Style;
use ratatui::text::{Line, Span};

use super::scene::Scene;
use super::windows::{class, contested_place, rule};
use crate::solve::hsp::{Bounds, Candidacy, Column, Contender, Side};
use crate::study::lesson::Panel;
use crate::tui::widgets;

/// Those after the operation's name.
pub fn columns(scene: &Scene) -> Vec<Column> {
    let mut columns = vec![Column::Place, Column::Start, Column::Time];
    if scene.problem.has_changeovers() {
        columns.push(Column::Changeover);
    }
    [columns, Column::BOUNDS.into(), vec![Column::Class, Column::Priority]].concat()
}

pub fn draw(scene: &Scene, buffer: &mut Buffer) {
    if scene.area_of(Panel::Table).is_empty() {
        return;
    }
    if scene.rows_area(Panel::Table) != scene.area_of(Panel::Table) {
        draw_rule(scene, buffer);
    }
    let columns = [vec![Column::Operation], columns(scene)].concat();
    let titles = columns.iter().map(|&column| match column {
        Column::Operation => widgets::Column::left(column.title()),
        Column::Place | Column::Changeover => widgets::Column::right(column.title()).spare(),
        _ => widgets::Column::right(column.title()),
    });
    let titles: Vec<_> = titles.collect();
    let page = scene.page(Panel::Table);
    let cursor = scene.table(Panel::Table).cursor.and_then(|place| place.checked_sub(page.start));
    let cells = |row| columns.iter().map(|&column| cell(scene, page.start + row, column)).collect();
    let shown = widgets::Table { length: page.len(), cursor };
    shown.draw(buffer, scene.rows_area(Panel::Table), scene.theme, &titles, cells);
}

fn draw_rule(scene: &Scene, buffer: &mut Buffer) {
    let theme = scene.theme;
    let working = scene.working();
    let mut notes = Vec::from_iter(contested_place(scene).map(|place| format!("class {place}")));
    if working.table.is_provisional && scene.rows().iter().any(|row| row.start.is_some()) {
        notes.push("≥ provisional".to_owned());
    }
    notes.extend(working.scale());
    let name = format!(" On {} ", widgets::clip(working.machine_name(), 16));
    let notes = if notes.is_empty() { String::new() } else { notes.join(" · ") + " " };
    let titles = vec![Span::styled(name, theme.accent()), Span::styled(notes, theme.muted())];
    let keys = [("hsp-working", "working"), ("hsp-practice", "practice")];
    let keys = widgets::hints(theme, keys.map(|(name, hint)| (scene.desk.key_of(name), hint)));
    rule(scene, Panel::Table, titles, keys.spans, buffer);
}

fn cell(scene: &Scene, place: usize, column: Column) -> Line<'static> {
    let row = &scene.rows()[place];
    let theme = scene.theme;
    let (text, style) = match column {
        Column::Class => {
            let (name, style) = class(scene, row);
            (name.to_owned(), style)
        }
        _ => (scene.working().cell(place, column), style(scene, row, column)),
    };
    let text = scene.unless_concealed(row.task, column, text);
    let style = if text == "?" { theme.accent() } else { style };
    Span::styled(text, style).into()
}

/// Bounds have the colours of their windows, and what does not count at this step is muted.
fn style(scene: &Scene, row: &Contender, column: Column) -> Style {
    let theme = scene.theme;
    let Bounds { firm, pseudo, soft } = row.bounds;
    let is_forced = |side| pseudo.end(side) != firm.end(side);
    let is_outside = row.start.is_some_and(|start| !soft.contains(start));
    match column {
        Column::Start if scene.working().table.is_provisional => Style::new().italic(),
        Column::Start if is_outside => theme.bad(),
        Column::Est | Column::Lst if soft.is_empty() => theme.bad(),
        Column::Est | Column::Lst => theme.good(),
        Column::EpstP if is_forced(Side::Earliest) => theme.warning().bold(),
        Column::LpstP if is_forced(Side::Latest) => theme.warning().bold(),
        Column::EpstP | Column::LpstP | Column::Place => theme.muted(),
        Column::Priority if !matches!(row.candidacy, Candidacy::Candidate(_)) => theme.muted(),
        _ => Style::new(),
    }
}
