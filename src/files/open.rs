//! Opening a shop by name: a file of any format that we read, or a built-in scenario.

use std::fs::{self, File};
use std::hash::{DefaultHasher, Hasher};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use super::import::{self, ColumnUse, ImportError, MAX_BYTES, Merged, Warning};
use super::paths::{folder_of, named_folder};
use super::{builtin, builtin_names, scenario};
use crate::plan::Scenario;
use crate::shop::{Edit, Time};
use crate::words::{printable, suggestion};

#[derive(Clone, Debug)]
pub struct Opened {
    pub scenario: Scenario,
    pub origin: OpenedFrom,
    /// What was read and how it was taken, a line each.
    pub notes: Vec<String>,
    pub warnings: Vec<Warning>,
    /// Empty unless it was read from a table.
    pub columns: Vec<ColumnUse>,
    /// The file as it was read, if it is a saved scenario.
    pub stamp: Option<Stamp>,
    /// Other people's files that were read, which nothing may replace.
    pub inputs: Vec<PathBuf>,
}

impl Opened {
    /// With nothing to say of how it was read.
    pub fn new(scenario: Scenario, origin: OpenedFrom) -> Self {
        Self {
            scenario,
            origin,
            notes: Vec::new(),
            warnings: Vec::new(),
            columns: Vec::new(),
            stamp: None,
            inputs: Vec::new(),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum OpenedFrom {
    BuiltIn(String),
    /// A scenario file, which a save replaces.
    Saved(PathBuf),
    /// Somebody else's file, which is never written to.
    Imported(PathBuf),
}

/// Tells whether a file's content has changed. Modification times are too coarse for that.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct Stamp(u64);

impl Stamp {
    pub fn of(bytes: &[u8]) -> Self {
        let mut hasher = DefaultHasher::new();
        hasher.write(bytes);
        Self(hasher.finish())
    }
}

#[derive(Clone, Debug, thiserror::Error)]
pub enum OpenError {
    /// Kept whole, since the workbench can ask the question that it raises.
    #[error(transparent)]
    Import(#[from] ImportError),
    /// The message names the file, and the line where there is one.
    #[error("{0}")]
    Refused(String),
}

pub(super) fn refused(path: &Path, why: impl ToString) -> OpenError {
    OpenError::Refused(printable(&format!("{}: {}", path.display(), why.to_string())))
}

/// A file wins over a built-in scenario of the same name.
pub fn open(name: &str, options: &import::Options) -> Result<Opened, OpenError> {
    open_with(name, options, options)
}

/// Opens a shop that an export is to be merged into. A scenario leaves the options to the export.
pub fn open_for_merging(name: &str, options: &import::Options) -> Result<Opened, OpenError> {
    open_with(name, options, &import::Options::default())
}

/// Reads a newer export of a scenario's orders and merges it in. The notes tell of both.
pub fn merge_file(
    into: &Scenario,
    path: &Path,
    options: &import::Options,
) -> Result<Merged, OpenError> {
    let options = options.clone().for_merging_into(into, path).map_err(|why| refused(path, why))?;
    let export = import::read(path, &read_bytes(path)?, &options)?;
    let merged = export.merge_into(into, path, &options).map_err(|why| refused(path, why))?;
    Ok(Merged {
        scenario: merged.scenario,
        notes: [merged.notes, export.notes].concat(),
        warnings: [export.warnings, merged.warnings].concat(),
        columns: export.columns,
        inputs: inputs(path, &options),
    })
}

/// `options` are for a file that is imported, and `for_scenario` for one that is not.
fn open_with(
    name: &str,
    options: &import::Options,
    for_scenario: &import::Options,
) -> Result<Opened, OpenError> {
    let path = Path::new(name);
    if !path.is_file()
        && let Some(built_in) = builtin::find(name)
    {
        let scenario = read_scenario(path, built_in.text, for_scenario)?;
        return Ok(Opened::new(scenario, OpenedFrom::BuiltIn(built_in.name.into())));
    }
    if !path.exists() {
        let hint = nearest(path, builtin_names());
        return Err(refused(path, format!("there is no such file or built-in scenario{hint}")));
    }
    let bytes = read_bytes(path)?;
    if !scenario::is_scenario(&bytes) {
        match import::read(path, &bytes, options) {
            Ok(imported) => return open_imported(imported, path, options),
            // It was meant as a scenario, so its faults are best told as a scenario's.
            Err(_) if path.extension().is_some_and(|end| end.eq_ignore_ascii_case("ron")) => {}
            Err(error) => return Err(error.into()),
        }
    }
    let text = scenario::decode(&bytes).map_err(|why| refused(path, why))?;
    let opened =
        Opened::new(read_scenario(path, &text, for_scenario)?, OpenedFrom::Saved(path.into()));
    Ok(Opened { stamp: Some(Stamp::of(&bytes)), ..opened })
}

fn open_imported(
    imported: import::Imported,
    path: &Path,
    options: &import::Options,
) -> Result<Opened, OpenError> {
    Ok(Opened {
        scenario: imported.scenario(path, options).map_err(|why| refused(path, why))?,
        origin: OpenedFrom::Imported(path.into()),
        notes: imported.notes,
        warnings: imported.warnings,
        columns: imported.columns,
        stamp: None,
        inputs: inputs(path, options),
    })
}

/// An imported file, and those that its options name.
fn inputs(path: &Path, options: &import::Options) -> Vec<PathBuf> {
    [path.into()].into_iter().chain(options.files()).collect()
}

/// A whole file, unless it is over the limit on input.
pub fn read_bytes(path: &Path) -> Result<Vec<u8>, OpenError> {
    let unreadable = |error| unreadable(path, &error);
    let too_large = || refused(path, format!("it is over the limit of {} MB", MAX_BYTES >> 20));
    let file = File::open(path).map_err(unreadable)?;
    if file.metadata().map_err(unreadable)?.len() > MAX_BYTES {
        return Err(too_large());
    }
    // A pipe has no length to ask for.
    let mut bytes = Vec::new();
    file.take(MAX_BYTES + 1).read_to_end(&mut bytes).map_err(unreadable)?;
    if bytes.len() as u64 > MAX_BYTES { Err(too_large()) } else { Ok(bytes) }
}

fn unreadable(path: &Path, error: &io::Error) -> OpenError {
    if error.kind() == io::ErrorKind::NotFound {
        refused(path, format!("there is no such file{}", nearest(path, [])))
    } else if path.is_dir() {
        refused(path, "this is a folder, not a file")
    } else {
        refused(path, format!("cannot read it: {error}"))
    }
}

/// A suggestion from among the files beside a missing one, and for a bare name from the `others`.
fn nearest(missing: &Path, others: impl IntoIterator<Item = &'static str>) -> String {
    const MOST_FILES: usize = 10_000;
    let entries = fs::read_dir(folder_of(missing)).into_iter().flatten().flatten();
    let files = entries.take(MOST_FILES).filter(|entry| entry.path().is_file());
    let mut names: Vec<String> = files.filter_map(|f| f.file_name().into_string().ok()).collect();
    if named_folder(missing).is_none() {
        names.extend(others.into_iter().map(str::to_owned));
    }
    names.sort();
    let typed = missing.file_name().unwrap_or_default().to_string_lossy();
    suggestion(&typed, names.iter().map(String::as_str))
}

/// `--start` and `--shifts` date a scenario. The other options have nothing to act on in one.
fn read_scenario(
    path: &Path,
    text: &str,
    options: &import::Options,
) -> Result<Scenario, OpenError> {
    let others = import::Options { start: None, shifts: None, ..options.clone() };
    if others != import::Options::default() {
        let why = "this is a scenario, so of the options for input only --start and --shifts apply";
        return Err(refused(path, why));
    }
    let name = path.file_stem().unwrap_or_default().to_string_lossy();
    let mut scenario = scenario::read(text, &name, options.start).map_err(|e| refused(path, e))?;
    if let Some((clock, start)) = scenario.shop.clock().zip(options.start)
        && clock.start() != start
    {
        let own = clock.exact(Time::ZERO);
        return Err(refused(path, format!("it has its own start, {own}; leave out --start")));
    }
    if options.shifts.is_some() {
        let shifts = Edit::Shifts(None, options.shifts.clone());
        scenario.shop.apply(&shifts).map_err(|why| refused(path, why))?;
    }
    Ok(scenario)
}
