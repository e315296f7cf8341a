//! Unsaved work, kept on disk as it is done and offered back after a crash.
//!
//! Each running program has a journal of its own and holds a lock on a file beside it. The system
//! drops the lock however the program ends, so a journal whose lock can be taken is abandoned.

use std::cmp::Reverse;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use anyhow::{Context, Result};

use super::Home;
use super::journal::{self, LastState, StateSummary};
use crate::files::{self, scenario};
use crate::plan::Scenario;

const JOURNAL: &str = "journal";
const LOCK: &str = "lock";
/// A journal starts afresh once it has grown by this many times its first line, and by at least
/// `LEAST_ROOM` bytes. Both are judgements, not measured.
const GROWTH: usize = 8;
const LEAST_ROOM: usize = 1 << 20;

/// `$ISP_STATE_DIR/recovery`, or else the system's place for such data.
pub fn recovery_folder() -> Option<PathBuf> {
    let usual = || {
        let folders = directories::ProjectDirs::from("", "", "isp")?;
        Some(folders.state_dir().unwrap_or(folders.data_local_dir()).to_owned())
    };
    let chosen = std::env::var_os("ISP_STATE_DIR").filter(|folder| !folder.is_empty());
    Some(chosen.map(PathBuf::from).or_else(usual)?.join("recovery"))
}

/// One program's unsaved work. Dropping it, as a panic does, leaves the work on disk.
#[derive(Debug)]
pub struct Recovery {
    folder: PathBuf,
    locked: Option<LockedJournal>,
    /// The state at the journal's end. Without it, the next record starts the journal afresh.
    last: Option<Scenario>,
    /// The bytes that may still be appended.
    room: usize,
}

impl Recovery {
    /// Touches nothing until the first record.
    pub fn new(folder: impl Into<PathBuf>) -> Self {
        Self { folder: folder.into(), locked: None, last: None, room: 0 }
    }

    /// Records the state after a change, which `what` names. Once this returns, the state outlives
    /// the process. After a failure, the next record makes up for it.
    pub fn record(&mut self, scenario: &Scenario, home: &Home, what: &str) -> io::Result<()> {
        if self.locked.as_ref().is_some_and(|locked| !locked.path.exists()) {
            self.locked = None;
            self.last = None;
        }
        if self.room == 0 {
            self.last = None;
        }
        let before = self.last.take();
        let name = scenario.shop.name.clone();
        let last = what.to_owned();
        let summary = StateSummary { name, home: home.absolute()?, last };
        let line = journal::line(summary, before.as_ref(), scenario)?;
        let locked = match &mut self.locked {
            Some(locked) => locked,
            None => self.locked.insert(LockedJournal::new(&self.folder)?),
        };
        if before.is_some() {
            // Not synced: that would stall every key, and only a power cut could undo the write.
            File::options().append(true).open(&locked.path)?.write_all(&line)?;
            self.room = self.room.saturating_sub(line.len());
        } else {
            files::write_atomically(&locked.path, &line)?;
            self.room = (line.len() * GROWTH).max(LEAST_ROOM);
        }
        self.last = Some(scenario.clone());
        Ok(())
    }

    /// Forgets the work, because it has been saved or given up.
    pub fn clear(&mut self) {
        self.last = None;
        if let Some(locked) = self.locked.take() {
            locked.remove();
        }
    }
}

/// A journal that no other program will touch.
#[derive(Debug)]
struct LockedJournal {
    path: PathBuf,
    lock: File,
}

impl LockedJournal {
    /// The lock comes first, so that nobody sees the journal without it.
    fn new(folder: &Path) -> io::Result<Self> {
        fs::create_dir_all(folder)?;
        let suffix = format!(".{LOCK}");
        let mut name = tempfile::Builder::new();
        name.prefix("").rand_bytes(12).suffix(&suffix);
        let (lock, path) = name.tempfile_in(folder)?.keep()?;
        lock.try_lock()?;
        let journal = path.with_extension(JOURNAL);
        // The lock was made private to its owner, as the journal should be.
        File::create_new(&journal)?.set_permissions(lock.metadata()?.permissions())?;
        Ok(Self { path: journal, lock })
    }

    fn take_over(journal: &Path) -> Option<Self> {
        let lock =
            File::options().append(true).create(true).open(journal.with_extension(LOCK)).ok()?;
        lock.try_lock().ok()?;
        let locked = Self { path: journal.to_owned(), lock };
        if journal.exists() {
            return Some(locked);
        }
        locked.remove();
        None
    }

    fn remove(self) {
        let lock = self.path.with_extension(LOCK);
        _ = fs::remove_file(&self.path);
        drop(self);
        _ = fs::remove_file(lock);
    }
}

impl Drop for LockedJournal {
    /// A child process may still share the open file, and with it the lock.
    fn drop(&mut self) {
        _ = self.lock.unlock();
    }
}

/// Work that a program left unsaved when it was killed.
#[derive(Clone, Debug)]
pub struct Abandoned {
    /// The shop's name.
    pub name: String,
    /// The last change.
    pub last: String,
    home: Home,
    written: SystemTime,
    journal: PathBuf,
}

/// Newest first. The work of programs that are still running is left alone.
pub fn abandoned(folder: &Path) -> Vec<Abandoned> {
    let paths = fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
    let journals = paths.filter(|path| path.extension().is_some_and(|end| end == JOURNAL));
    let mut found: Vec<_> = journals.filter_map(Abandoned::read).collect();
    found.sort_by_key(|work| Reverse(work.written));
    found
}

impl Abandoned {
    fn read(journal: PathBuf) -> Option<Self> {
        let locked = LockedJournal::take_over(&journal)?;
        let bytes = fs::read(&journal).ok()?;
        if bytes.is_empty() {
            locked.remove();
            return None;
        }
        let StateSummary { name, home, last } = journal::last_state(&bytes)?.summary;
        let written = fs::metadata(&journal).and_then(|file| file.modified()).ok()?;
        Some(Self { name, last, home, written, journal })
    }

    /// How long ago the last change was made.
    pub fn age(&self) -> Duration {
        self.written.elapsed().unwrap_or_default()
    }

    /// Whether this is work on the file or the built-in scenario that `home` stands for.
    pub fn belongs_to(&self, home: &Home) -> bool {
        self.home.is_same(home)
    }

    /// Hands the work back. Its journal goes on as `recovery`'s, in place of whatever that held.
    pub fn restore(&self, recovery: &mut Recovery) -> Result<(Scenario, Home)> {
        let locked =
            LockedJournal::take_over(&self.journal).context("another isp has taken this work")?;
        let damaged = || format!("cannot recover {}", self.journal.display());
        let bytes = fs::read(&self.journal).with_context(damaged)?;
        let LastState { summary, text } = journal::last_state(&bytes).with_context(damaged)?;
        let scenario = scenario::read(&text, &summary.name, None).with_context(damaged)?;
        recovery.clear();
        recovery.locked = Some(locked);
        Ok((scenario, summary.home))
    }

    /// Deletes the work, unless another program has taken it.
    pub fn discard(&self) {
        if let Some(locked) = LockedJournal::take_over(&self.journal) {
            locked.remove();
        }
    }
}
