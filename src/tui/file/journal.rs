//! Writing the recovery journal off the drawing thread.

use std::io;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::File;
use crate::tui::action::Action;
use crate::tui::worker::Workers;
use crate::workspace::Snapshot;
use crate::workspace::disk::{Home, Recovery};

pub enum JournalEntry {
    Record(Box<Record>),
    Clear,
}

pub struct Record {
    pub snapshot: Snapshot,
    pub home: Home,
    /// The change that led to this state.
    pub label: String,
}

pub struct JournalWriter {
    pub folder: PathBuf,
    shared: Arc<Shared>,
}

struct Shared {
    recovery: Mutex<Recovery>,
    /// Only the last state is ever recovered, so a newer entry takes the place of one that waits.
    waiting: Mutex<Option<JournalEntry>>,
}

impl JournalWriter {
    pub fn new(folder: PathBuf) -> Self {
        let recovery = Mutex::new(Recovery::new(&folder));
        Self { folder, shared: Arc::new(Shared { recovery, waiting: Mutex::default() }) }
    }

    pub fn write(&self, entry: JournalEntry, workers: &Workers) {
        *lock(&self.shared.waiting) = Some(entry);
        let shared = self.shared.clone();
        workers.detach(move |link| {
            if let Err(error) = shared.catch_up() {
                let why = format!("Cannot keep a copy for recovery: {error}. Save your work");
                link.update(|_: &mut File, _| Action::Refuse(why));
            }
        });
    }

    /// The journal, once nothing waits to be written.
    pub fn recovery(&self) -> MutexGuard<'_, Recovery> {
        _ = self.shared.catch_up();
        lock(&self.shared.recovery)
    }
}

impl Drop for JournalWriter {
    /// The program may be about to end.
    fn drop(&mut self) {
        _ = self.shared.catch_up();
    }
}

impl Shared {
    fn catch_up(&self) -> io::Result<()> {
        let mut recovery = lock(&self.recovery);
        let entry = lock(&self.waiting).take();
        match entry {
            Some(JournalEntry::Record(record)) => {
                let Record { snapshot, home, label } = *record;
                recovery.record(&snapshot.scenario(), &home, &label)?;
            }
            Some(JournalEntry::Clear) => recovery.clear(),
            None => {}
        }
        Ok(())
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
