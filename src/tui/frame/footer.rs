//! The last line: what can be pressed.

use ratatui::text::Line;

use crate::tui::desk::Desk;
use crate::tui::keys::Binding;
use crate::tui::theme::has_more_jobs_than_colours;
use crate::tui::view::View;
use crate::tui::widgets;

/// The commands for finding one's way in a plan, as the footer names them.
const LOOKING: [(&str, &str); 11] = [
    ("next-hit", "hits"),
    ("previous-hit", "hits"),
    ("find", "filter"),
    ("job-chart", "jobs"),
    ("colour", "colour"),
    ("show-load", "load"),
    ("today", "day/week/all"),
    ("this-week", "day/week/all"),
    ("fit", "day/week/all"),
    ("next-panel", "panel"),
    ("edit-down", "down"),
];

/// As many hints as fit, and always those for help and quitting.
pub fn line(desk: &Desk, available: &[&Binding], width: u16) -> Line<'static> {
    let named = |names: [&'static str; 2]| names.map(|name| (desk.key_of(name), name));
    let always = widgets::hints(desk.theme(), named(["help", "quit"]));
    let mut line = Line::default();
    for hint in grouped(desk, available).into_iter().chain(named(["undo", "command"])) {
        let entry = widgets::hints(desk.theme(), [hint]);
        // The last hint's closing space may fall off the edge.
        if line.width() + entry.width() + always.width() > usize::from(width) + 1 {
            break;
        }
        line.extend(entry.spans);
    }
    line.extend(always.spans);
    line
}

/// Keys, and the word for them. Neighbours with the same word share one entry.
fn grouped(desk: &Desk, available: &[&Binding]) -> Vec<(String, &'static str)> {
    let keymap = &desk.settings.keymap;
    let winners = keymap.winners(available);
    let mut hints: Vec<(String, &str)> = Vec::new();
    for (command, hint) in hinted(desk, available) {
        let Some(key) = keymap.keys(command.name).first() else { continue };
        if winners[key].name != command.name {
            continue;
        }
        let key = key.to_string();
        match hints.last_mut() {
            Some((keys, last)) if *last == hint => {
                if is_spelt_out(keys) || is_spelt_out(&key) {
                    keys.push('/');
                }
                *keys += &key;
            }
            _ => hints.push((key, hint)),
        }
    }
    hints
}

/// Like `tab` or `ctrl-s`, which would run into its neighbour.
fn is_spelt_out(keys: &str) -> bool {
    keys.len() > 1 && keys.chars().all(|c| c.is_ascii_lowercase() || c == '/' || c == '-')
}

/// The commands for the footer, each with its word. In a plan of many jobs, looking comes first.
fn hinted<'a>(desk: &Desk, available: &[&'a Binding]) -> Vec<(&'a Binding, &'static str)> {
    let mut hinted: Vec<_> = available.iter().map(|&binding| (binding, binding.hint)).collect();
    if desk.view == View::Plan && !desk.is_lent() && has_more_jobs_than_colours(desk.shop()) {
        let rank = |binding: &Binding| LOOKING.iter().position(|(name, _)| *name == binding.name);
        for (binding, hint) in &mut hinted {
            *hint = rank(binding).map_or(*hint, |rank| LOOKING[rank].1);
        }
        hinted.sort_by_key(|(binding, _)| rank(binding).unwrap_or(LOOKING.len()));
    }
    hinted.retain(|(_, hint)| !hint.is_empty());
    hinted
}
