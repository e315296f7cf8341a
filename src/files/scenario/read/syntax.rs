//! Wording what the RON parser refuses.

use ron::error::SpannedError;

use super::ScenarioError;
use crate::files::scenario::text::skip_blank;
use crate::words::{self, printable, suggestion};

pub fn syntax_error(text: &str, error: &SpannedError) -> ScenarioError {
    let owner = |outer: &Option<String>| match outer.as_deref() {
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
    };
    let why = match &error.code {
        ron::Error::NoSuchStructField { expected, found, outer } => {
            let mut hint = suggestion(found, expected.iter().copied());
            if hint.is_empty() {
                hint = format!("; its fields are {}", words::list(*expected, usize::MAX));
            }
            format!("{} has no field \"{found}\"{hint}", owner(outer))
        }
        ron::Error::MissingStructField { field, outer } => {
            format!("{} needs the field \"{field}\"", owner(outer))
        }
        ron::Error::DuplicateStructField { field, outer } => {
            format!("{} has the field \"{field}\" twice", owner(outer))
        }
        _ if skip_blank(text).is_empty() => "the file is empty".to_owned(),
        ron::Error::Eof => "the file ends too soon".to_owned(),
        ron::Error::ExceededRecursionLimit => {
            "brackets are nested too deeply; look for some that are not closed".to_owned()
        }
        other => {
            let mut why = other.to_string();
            why.get_mut(..1).map(str::make_ascii_lowercase);
            let line = text.lines().nth(error.span.end.line.saturating_sub(1)).unwrap_or_default();
            format!("{why} at column {}{}", error.span.end.col, impostor(line).unwrap_or_default())
        }
    };
    ScenarioError::Invalid { line: error.span.end.line, why: printable(&why) }
}

/// Points out what a word processor or a paste left in a line, since the eye will not find it.
fn impostor(line: &str) -> Option<String> {
    line.chars().find_map(|c| match c {
        '“' | '”' | '„' => Some("; the line has curly quotes in place of \"".to_owned()),
        _ if (c.is_control() || c.is_whitespace()) && !c.is_ascii_whitespace() => {
            Some(format!("; the line has the invisible character U+{:04X}", u32::from(c)))
        }
        _ => None,
    })
}
