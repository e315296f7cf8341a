//! Typing a file's name.

use std::fs;
use std::path::{MAIN_SEPARATOR, PathBuf, is_separator};

use super::desk::Desk;

const MOST_COMPLETIONS: usize = 500;

/// No shell stands between a prompt and us, so `~` and the quotes of a dropped file are ours.
pub fn expand(typed: &str) -> PathBuf {
    let typed = typed.trim().trim_matches(['"', '\'']);
    match typed.strip_prefix("~/").zip(std::env::home_dir()) {
        Some((rest, home)) => home.join(rest),
        None => typed.into(),
    }
}

pub fn complete(_: &Desk, typed: &str) -> (usize, Vec<String>) {
    let at = typed.rfind(is_separator).map_or(0, |separator| separator + 1);
    let (folder, stem) = typed.split_at(at);
    let entries =
        fs::read_dir(expand(if at == 0 { "." } else { folder })).into_iter().flatten().flatten();
    let names = entries.filter_map(|entry| {
        let name = entry.file_name().into_string().ok().filter(|name| name.starts_with(stem))?;
        let is_hidden = name.starts_with('.') && stem.is_empty();
        (!is_hidden)
            .then(|| if entry.path().is_dir() { format!("{name}{MAIN_SEPARATOR}") } else { name })
    });
    let mut names: Vec<_> = names.take(MOST_COMPLETIONS).collect();
    names.sort();
    (at, names)
}
