//! Results to standard output and to files; everything else to standard error.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use serde::Serialize;

use super::exit::{ClosedPipe, Usage};
use super::input::Loaded;
use crate::files;
use crate::files::export::{
    self, Content, ContentKind, ExportError, Format, Made, ScheduleExport, Shown,
};
use crate::plan::{NamedPlan, Scenario, issue};
use crate::words::printable;

#[derive(Clone, Debug, Default, clap::Args)]
#[command(about = None, long_about = None)]
pub struct Output {
    /// Print the answer as JSON
    #[arg(long)]
    pub json: bool,
    /// Also write the answer to a file, in the format of its extension (repeatable)
    #[arg(short = 'o', long = "output", value_name = "FILE")]
    pub files: Vec<PathBuf>,
}

impl Output {
    /// Refuses a file that could not be written. Call it before the work, not after.
    pub fn check(&self, loaded: &Loaded, subject: ContentKind) -> Result<()> {
        for path in &self.files {
            format_of(path, subject)?;
            export::check_target(path, &loaded.inputs)?;
        }
        Ok(())
    }

    /// The formats of the files, as far as they are known.
    pub fn formats(&self) -> impl Iterator<Item = Format> {
        self.files.iter().filter_map(|path| format_of(path, ContentKind::Schedule).ok())
    }

    /// Whether a schedule comes out with each machine's work: as text, as lists or in a report.
    pub fn has_lists(&self) -> bool {
        let is_text = self.files.is_empty() && !self.json;
        is_text || self.writes_lists() || self.writes(Format::Html)
    }

    pub fn writes(&self, format: Format) -> bool {
        self.formats().any(|written| written == format)
    }

    fn writes_lists(&self) -> bool {
        self.files.iter().any(|path| export::asks_for_lists(path))
    }

    /// Writes each file, `.json` from `answer` and the others from `content`. Then prints
    /// `answer` or `text`.
    pub fn deliver(
        &self,
        loaded: &Loaded,
        answer: &impl Serialize,
        content: Content,
        text: impl FnOnce() -> String,
    ) -> Result<()> {
        let issued = self.with_lists_issued(content);
        let content = match (content, &issued) {
            (Content::Schedule(schedule), Some(scenario)) => {
                Content::Schedule(ScheduleExport { scenario, ..schedule })
            }
            _ => content,
        };
        for path in &self.files {
            let what = if format_of(path, content.subject())? == Format::Json {
                write_json(path, loaded, answer)?
            } else {
                files::export(path, content, &loaded.inputs)?
            };
            note_written(what, path);
        }
        if self.json { print(&json(loaded, answer)?) } else { print(&text()) }
    }

    /// A scenario that is written together with dispatch lists has their plan as issued.
    fn with_lists_issued(&self, content: Content) -> Option<Scenario> {
        let Content::Schedule(ScheduleExport { scenario, plan, made, excerpt, .. }) = content
        else {
            return None;
        };
        let Made::Planned(origin) = made else { return None };
        if !self.writes_lists() {
            return None;
        }
        if !excerpt.issues_lists() {
            if self.writes(Format::Ron) {
                note("These lists leave out jobs or machines, so they are not saved as issued.");
            }
            return None;
        }
        let plan = NamedPlan::new("current", origin.clone(), &scenario.shop, plan);
        let mut scenario = scenario.clone();
        for kept in issue(&scenario.plans, &plan) {
            kept.keep_in(&mut scenario.plans);
        }
        Some(scenario)
    }
}

/// A command's answer, with the warnings that its input gave.
pub fn json(loaded: &Loaded, answer: &impl Serialize) -> Result<String> {
    Ok(export::json(&loaded.warnings.added_to(answer))?)
}

/// Returns what the file holds, for [`note_written`].
pub fn write_json(path: &Path, loaded: &Loaded, answer: &impl Serialize) -> Result<&'static str> {
    export::check_target(path, &loaded.inputs)?;
    files::write_atomically(path, json(loaded, answer)?.as_bytes())
        .map_err(|why| ExportError::new(path, why))?;
    Ok("the answer")
}

fn format_of(path: &Path, subject: ContentKind) -> Result<Format, Usage> {
    let mut offered = subject.formats().to_vec();
    if !offered.contains(&Format::Json) {
        offered.push(Format::Json);
    }
    Format::of(path, &offered).map_err(Usage::new)
}

/// Writes to standard output as it stands. Unlike `print!`, it does not panic on a closed pipe.
pub fn print(text: &str) -> Result<()> {
    let mut out = io::stdout().lock();
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Err(ClosedPipe.into()),
        written => written.context("cannot write to standard output"),
    }
}

/// Writes lines to standard error.
pub fn note(text: &str) {
    let mut errors = io::stderr().lock();
    for line in text.lines() {
        _ = writeln!(errors, "{}", printable(line));
    }
}

pub fn note_written(what: &str, path: &Path) {
    note(&format!("Wrote {what} to {}", path.display()));
}

/// Says how many jobs a filter has left, if there is one.
pub fn note_filter(shown: &Shown) {
    note(&shown.filter_note().unwrap_or_default());
}

/// Writes a file that is not JSON, and says so.
pub fn export(path: &Path, loaded: &Loaded, content: Content) -> Result<()> {
    note_written(files::export(path, content, &loaded.inputs)?, path);
    Ok(())
}
