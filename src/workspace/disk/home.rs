//! Where a scenario came from, and saving it there or elsewhere.

use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::{fs, io};

use serde::{Deserialize, Serialize};

use crate::files::{self, Opened, OpenedFrom, Stamp, is_same_file, scenario};
use crate::plan::Scenario;
use crate::shop::Shop;
use crate::words::printable;

/// Where a scenario belongs on disk. The default is for a new shop, which has no file yet.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Home {
    file: Option<OwnFile>,
    built_in: Option<String>,
    inputs: Vec<PathBuf>,
}

/// The scenario's file, as it was last read or written.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct OwnFile {
    path: PathBuf,
    stamp: Stamp,
}

/// Whether the user has agreed to lose what a save would replace.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Consent {
    Ask,
    Given,
}

/// Nothing was written, and the file is as it was.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum SaveError {
    #[error("the file needs a name")]
    NeedsName,
    #[error("{} has been changed outside isp, and saving would replace those changes", .0.display())]
    ChangedOutside(PathBuf),
    #[error("{} has comments, and saving would drop them", .0.display())]
    WouldLoseComments(PathBuf),
    #[error("{} already exists, and saving would replace it", .0.display())]
    FileExists(PathBuf),
    #[error("{0}")]
    Refused(String),
}

impl SaveError {
    /// Whether the same save would go ahead with [`Consent::Given`].
    pub fn is_question(&self) -> bool {
        !matches!(self, Self::NeedsName | Self::Refused(_))
    }

    fn refused(path: &Path, why: impl Display) -> Self {
        Self::Refused(printable(&format!("cannot save {}: {why}", path.display())))
    }
}

impl Home {
    pub fn of(opened: &Opened) -> Self {
        let mut home = Self { inputs: opened.inputs.clone(), ..Self::default() };
        match &opened.origin {
            OpenedFrom::BuiltIn(name) => home.built_in = Some(name.clone()),
            OpenedFrom::Saved(path) => {
                home.file = opened.stamp.map(|stamp| OwnFile { path: path.clone(), stamp });
            }
            OpenedFrom::Imported(_) => {}
        }
        home
    }

    /// The scenario's own file.
    pub fn path(&self) -> Option<&Path> {
        self.file.as_ref().map(|file| file.path.as_path())
    }

    /// Other people's files that were read, which no save or export may replace.
    pub fn inputs(&self) -> &[PathBuf] {
        &self.inputs
    }

    /// Adds to the inputs.
    pub fn protect(&mut self, path: impl Into<PathBuf>) {
        self.inputs.push(path.into());
    }

    /// What to offer when asking for a name: beside the imported file, if there was one.
    pub fn suggested_path(&self, shop: &Shop) -> PathBuf {
        let from_name = || {
            let name = shop.name.trim().replace(|c| "/\\:*?\"<>|".contains(c), "-");
            format!("{}.ron", if name.is_empty() { "shop" } else { &name }).into()
        };
        let beside_input = || self.inputs.first().map(|input| input.with_extension("ron"));
        self.path().map(Path::to_owned).or_else(beside_input).unwrap_or_else(from_name)
    }

    /// Saves to the scenario's own file, or to another that then becomes its own. Returns the path,
    /// which gets `.ron` if it has no extension.
    pub fn save_as(
        &mut self,
        path: impl AsRef<Path>,
        scenario: &Scenario,
        consent: Consent,
    ) -> Result<PathBuf, SaveError> {
        let path = self.path_to_save(path.as_ref())?;
        self.write(path, scenario, consent)
    }

    fn path_to_save(&self, typed: &Path) -> Result<PathBuf, SaveError> {
        if typed.as_os_str().is_empty() {
            return Err(SaveError::NeedsName);
        }
        if typed.is_dir() {
            return Err(SaveError::refused(typed, "it is a folder"));
        }
        let is_own_file = self.stamp_of(typed).is_some();
        if is_own_file || typed.extension().is_some_and(|it| it.eq_ignore_ascii_case("ron")) {
            return Ok(typed.to_owned());
        }
        if typed.extension().is_some() {
            return Err(SaveError::refused(typed, "a scenario's name ends in .ron"));
        }
        Ok(typed.with_extension("ron"))
    }

    fn write(
        &mut self,
        path: PathBuf,
        scenario: &Scenario,
        consent: Consent,
    ) -> Result<PathBuf, SaveError> {
        if self.inputs.iter().any(|input| is_same_file(input, &path)) {
            return Err(SaveError::refused(&path, "the shop was imported from it"));
        }
        if consent == Consent::Ask {
            self.check_nothing_is_lost(&path)?;
        }
        let text = scenario::write(scenario);
        files::write_atomically(&path, text.as_bytes())
            .map_err(|why| SaveError::refused(&path, why))?;
        self.file = Some(OwnFile { path: path.clone(), stamp: Stamp::of(text.as_bytes()) });
        Ok(path)
    }

    fn check_nothing_is_lost(&self, path: &Path) -> Result<(), SaveError> {
        let Some(stamp) = self.stamp_of(path) else {
            return if path.exists() { Err(SaveError::FileExists(path.into())) } else { Ok(()) };
        };
        match fs::read(path) {
            Ok(old) if Stamp::of(&old) != stamp => Err(SaveError::ChangedOutside(path.into())),
            Ok(old) if scenario::has_comments(&old) => {
                Err(SaveError::WouldLoseComments(path.into()))
            }
            Err(why) if why.kind() != io::ErrorKind::NotFound => Err(SaveError::refused(path, why)),
            _ => Ok(()),
        }
    }

    /// Only the scenario's own file has one.
    fn stamp_of(&self, path: &Path) -> Option<Stamp> {
        self.file.as_ref().filter(|own| is_same_file(&own.path, path)).map(|own| own.stamp)
    }

    /// The same home as seen from any working folder.
    pub(super) fn absolute(&self) -> io::Result<Self> {
        let mut home = self.clone();
        for path in home.file.iter_mut().map(|file| &mut file.path).chain(&mut home.inputs) {
            *path = std::path::absolute(&*path)?;
        }
        Ok(home)
    }

    /// Whether both were opened from, or saved to, the same place.
    pub(super) fn is_same(&self, other: &Self) -> bool {
        match (self.main_file(), other.main_file()) {
            (Some(here), Some(there)) => is_same_file(here, there),
            (None, None) => self.built_in == other.built_in,
            _ => false,
        }
    }

    /// The scenario's own file, or else the one that it was imported from.
    fn main_file(&self) -> Option<&Path> {
        // The inputs of a built-in scenario were only merged into it.
        if self.built_in.is_some() {
            return self.path();
        }
        self.path().or(self.inputs.first().map(PathBuf::as_path))
    }
}
