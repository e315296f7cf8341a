//! Wording what the RON parser refuses.

use ron::error::SpannedError;

use super::ScenarioError;
use crate::files::scenario::text::skip_blank;
use crate::words::{self, printable, suggestion};

pub fn syntax_error(text: &str, error: &SpannedError) -> ScenarioError {
    let why = if skip_blank(text).is_empty() {
        "the file is empty".to_owned()
    } else {
        reworded(text, error)
    };
    ScenarioError::Invalid { line: error.span.end.line, why: printable(&why) }
}

fn reworded(text: &str, error: &SpannedError) -> String {
    match &error.code {
        ron::Error::NoSuchStructField { expected, found, outer } => {
            let mut hint = suggestion(found, expected.iter().copied());
            if hint.is_empty() {
                hint = format!("; its fields are {}", words::list(*expected, usize::MAX));
            }
            format!("{} has no field \"{found}\"{hint}", owner(outer.as_deref()))
        }
        ron::Error::MissingStructField { field, outer } => {
            format!("{} needs the field \"{field}\"", owner(outer.as_deref()))
        }
        ron::Error::DuplicateStructField { field, outer } => {
            format!("{} has the field \"{field}\" twice", owner(outer.as_deref()))
        }
        ron::Error::Eof => "the file ends too soon".to_owned(),
        ron::Error::ExceededRecursionLimit => {
            "brackets are nested too deeply; look for some that are not closed".to_owned()
        }
        other => {
            let mut why = other.to_string();
            why.get_mut(..1).map(str::make_ascii_lowercase);
            let line = text.lines().nth(error.span.end.line.saturating_sub(1)).unwrap_or_default();
            format!(
                "{why} at column {}{}",
                error.span.end.col,
                stray_character(line).unwrap_or_default()
            )
        }
    }
}

/// What a message calls the structure that a field belongs to.
fn owner(structure: Option<&str>) -> &'static str {
    match structure {
        Some("Centre") => "a centre",
        Some("Changeover") => "a changeover",
        Some("Job") => "a job",
        Some("LastExport") => "the last export",
        Some("Lesson") => "a lesson",
        Some("Page") => "a page",
        Some("Hsp" | "Replay") => "a scene",
        Some("Step") => "a step",
        Some("Plan") => "a plan",
        Some("PlannedJob") => "a job in a plan",
        _ => "a scenario",
    }
}

/// Points out what a word processor or a paste left in a line, since the eye will not find it.
fn stray_character(line: &str) -> Option<String> {
    let is_curly = |c: char| matches!(c, '“' | '”' | '„');
    let is_invisible = |c: char| (c.is_control() || c.is_whitespace()) && !c.is_ascii_whitespace();
    let found = line.chars().find(|&c| is_curly(c) || is_invisible(c))?;
    if is_curly(found) {
        return Some("; the line has curly quotes in place of \"".to_owned());
    }
    Some(format!("; the line has the invisible character U+{:04X}", u32::from(found)))
}
