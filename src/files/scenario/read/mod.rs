//! From the text of a scenario file to a scenario.

mod changeovers;
mod jobs;
mod last_export;
mod machines;
mod needs;
mod plans;
mod progress;
mod shop;
mod syntax;
mod values;

use std::sync::Arc;

use jiff::civil::DateTime;
use ron::extensions::Extensions;
pub use syntax::syntax_error;
use values::{Reader, start_of};

use super::VERSION;
use super::layout::{File, Versioned};
use crate::plan::Scenario;
use crate::shop::Clock;
use crate::words::printable;

/// Why a scenario was refused. The caller adds the file's name.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum ScenarioError {
    #[error("line {line}: {why}")]
    Invalid { line: usize, why: String },
    #[error("it has format version {0}, and this isp reads up to version {VERSION}; upgrade isp")]
    Newer(u32),
}

type Result<T, E = ScenarioError> = std::result::Result<T, E>;

/// Reads a scenario. It is called `name` unless it names itself, and `start` dates one that has no
/// start of its own.
pub fn read(text: &str, name: &str, start: Option<DateTime>) -> Result<Scenario> {
    let ron = ron::Options::default().with_default_extension(Extensions::IMPLICIT_SOME);
    let file: File = ron.from_str(text).map_err(|error| match ron.from_str(text) {
        // A newer format may fail in any way, and its version is the real reason.
        Ok(Versioned { version }) if version > VERSION => ScenarioError::Newer(version),
        _ => syntax_error(text, &error),
    })?;
    if file.version > VERSION {
        return Err(ScenarioError::Newer(file.version));
    } else if file.version == 0 {
        let line = text.lines().position(|line| line.contains("version")).unwrap_or_default() + 1;
        return Err(ScenarioError::Invalid { line, why: "versions count from 1".into() });
    }
    let mut reader = Reader { text, clock: None };
    reader.clock = reader.optional(&"start", file.start, start_of)?.or(start).map(Clock::new);
    let shop = reader.shop(&file, name)?;
    let mut scenario = Scenario {
        shop: shop.clone(),
        about: file.about.lines().map(printable).collect::<Vec<_>>().join("\n"),
        current: file.current.as_ref().map(|plan| reader.plan(plan)).transpose()?,
        plans: reader.plans(&file.plans)?,
        last_export: None,
    };
    reader.edits(&file.edits, &mut scenario)?;
    if let Some(written) = &file.last_export {
        scenario.last_export =
            Some(Arc::new(reader.last_export(written, &shop, &scenario.shop)?));
    }
    Ok(scenario)
}
