//! The first stage: a grid of cells, from delimited text or from a workbook.

mod decode;
mod delimited;
mod ods;
mod sheet;
mod workbook;

use std::path::Path;

pub use decode::decode;
pub use delimited::of_text;
pub use sheet::{Line, Sheet};
pub use workbook::{is_workbook, of_workbook};

use crate::files::import::error::ImportError;
use crate::files::import::options::Options;
use crate::files::import::report::Report;
use crate::files::import::source::Source;

/// Every sheet of a file that can only be a table.
pub fn of_file(
    source: Source,
    bytes: &[u8],
    report: &mut Report,
) -> Result<Vec<Sheet>, ImportError> {
    if is_workbook(bytes) {
        return of_workbook(source, bytes, report);
    }
    Ok(vec![of_text(source, &decode(source, bytes, report)?)?])
}

/// The sheets of the file that a flag such as `--routings` names, if it names one.
pub fn of_second_file(
    source: Source,
    path: Option<&Path>,
    report: &mut Report,
) -> Result<Vec<Sheet>, ImportError> {
    let Some(path) = path else { return Ok(Vec::new()) };
    // `--sheet` speaks of the first file alone.
    let options =
        &Options { sheets: Vec::new(), skipped_sheets: Vec::new(), ..source.options.clone() };
    let source = Source { path, options };
    of_file(source, &source.load()?, report)
}
