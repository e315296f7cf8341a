//! The last line: what can be pressed.

use ratatui::text::{Line, Span};

use crate::tui::desk::Desk;
use crate::tui::keys::Binding;
use crate::tui::theme::has_more_jobs_than_colours;
use crate::tui::view::View;

/// The commands for finding one's way in a plan, as the footer names them.
const LOOKING: [(&str, &str); 10] = [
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
];

/// As many hints as fit, and always those for help and quitting.
pub fn line(desk: &Desk, available: &[&Binding], width: u16) -> Line<'static> {
    let keymap = &desk.settings.keymap;
    let mut hints: Vec<(String, &str)> = Vec::new();
    for (command, hint) in hinted(desk, available) {
        let Some(&key) = keymap.keys(command.name).first() else { continue };
        if keymap.find(available, key).is_some_and(|won| won.name != command.name) {
            continue;
        }
        match hints.last_mut() {
            Some((keys, last)) if *last == hint => {
                let is_word = |keys: &str| {
                    keys.len() > 1
                        && keys.chars().all(|c| c.is_ascii_lowercase() || c == '/' || c == '-')
                };
                let key = key.to_string();
                *keys += if is_word(keys) || is_word(&key) { "/" } else { "" };
                *keys += &key;
            }
            _ => hints.push((key.to_string(), hint)),
        }
    }
    hints.extend(
        [("undo", "undo"), ("command", "command")].map(|(name, hint)| (desk.key_of(name), hint)),
    );
    let entry = |(keys, hint): (String, &str)| {
        [Span::styled(format!(" {keys} "), desk.theme().accent()), Span::raw(format!("{hint} "))]
    };
    let always = ["help", "quit"].map(|name| entry((desk.key_of(name), name)));
    let mut used: usize = always.iter().flatten().map(Span::width).sum();
    let fitting = hints.into_iter().map(entry).take_while(|entry| {
        used += entry.iter().map(Span::width).sum::<usize>();
        used <= usize::from(width) + 1
    });
    fitting.chain(always).flatten().collect()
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
