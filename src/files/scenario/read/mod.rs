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
pub use syntax::syntax_error;
use values::ScenarioReader;

use super::VERSION;
use super::layout::{RawScenario, Versioned};
use super::text::{first_line_with, ron};
use crate::plan::Scenario;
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
    let file = parse(text)?;
    let reader = ScenarioReader::new(text, file.start, start)?;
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

/// The fields of a file whose version this program reads.
fn parse(text: &str) -> Result<RawScenario<'_>> {
    let file: RawScenario = ron().from_str(text).map_err(|error| match ron().from_str(text) {
        // A newer format may fail in any way, and its version is the real reason.
        Ok(Versioned { version }) if version > VERSION => ScenarioError::Newer(version),
        _ => syntax_error(text, &error),
    })?;
    match file.version {
        0 => {
            let line = first_line_with(text, "version");
            Err(ScenarioError::Invalid { line, why: "versions count from 1".into() })
        }
        1..=VERSION => Ok(file),
        newer => Err(ScenarioError::Newer(newer)),
    }
}
