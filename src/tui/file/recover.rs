//! Keeping unsaved work on the disk, and offering it back after a crash.

use std::path::PathBuf;
use std::time::Duration;

use super::File;
use super::journal::{JournalEntry, JournalWriter, Record};
use crate::plan::Method;
use crate::tui::action::Action;
use crate::tui::desk::Desk;
use crate::tui::dialog::Menu;
use crate::tui::lessons;
use crate::words::count;
use crate::workspace::Workspace;
use crate::workspace::disk::{Abandoned, abandoned};

/// The state that the journal last heard of.
#[derive(Clone, Copy, Default)]
pub struct Recorded {
    revision: u64,
    steps: usize,
}

impl Recorded {
    fn of(workspace: &Workspace) -> Self {
        Self { revision: workspace.revision(), steps: workspace.steps() }
    }
}

impl File {
    pub fn keep_in(&mut self, folder: PathBuf) {
        self.journal = Some(JournalWriter::new(folder));
    }

    /// Records each step as it is taken. A search's passing plans are left out until it ends, so
    /// after a kill it starts again from the same plan.
    pub fn safeguard(&mut self, desk: &Desk) {
        let workspace = &desk.workspace;
        let Recorded { revision, steps } = self.recorded;
        let is_passing = steps == workspace.steps() && desk.is_searching();
        if revision == workspace.revision() || is_passing || desk.is_lent() {
            return;
        }
        self.recorded = Recorded::of(workspace);
        let Some(journal) = &self.journal else { return };
        let entry = if workspace.is_modified() {
            let label = workspace.label().to_owned();
            JournalEntry::Record(Box::new(Record {
                snapshot: workspace.snapshot(),
                home: self.home.clone(),
                label,
            }))
        } else {
            JournalEntry::Clear
        };
        journal.write(entry, &desk.workers);
    }

    pub fn offer_work_on_this_shop(&self) -> Action {
        self.offer(|work| work.belongs_to(&self.home))
    }

    pub fn offer_newest_work(&self) -> Action {
        self.offer(|_| true)
    }

    fn offer(&self, is_wanted: impl Fn(&Abandoned) -> bool) -> Action {
        let Some(JournalWriter { folder, .. }) = &self.journal else { return Action::None };
        let Some(work) = abandoned(folder).into_iter().find(is_wanted) else { return Action::None };
        let text = format!(
            "isp ended {} ago with unsaved work on {}. The last change was: {}.",
            age(work.age()),
            work.name,
            work.last
        );
        let delete = confirm_delete(work.clone());
        let recover = Action::update(move |file, desk| restore(file, desk, &work));
        let menu = Menu::new("Unsaved work was found")
            .text(&text)
            .item('r', "Recover it", lessons::leave().then(recover))
            .item('l', "Leave it for later", Action::None)
            .item('d', "Delete it", delete);
        Action::Offer(Box::new(menu))
    }
}

pub(super) fn forget(file: &mut File, desk: &Desk) -> Action {
    file.recorded = Recorded::of(&desk.workspace);
    if let Some(journal) = &file.journal {
        journal.write(JournalEntry::Clear, &desk.workers);
    }
    Action::None
}

/// The offer comes unasked, so a key meant for something else must not destroy the work.
fn confirm_delete(work: Abandoned) -> Action {
    let menu = Menu::new("Delete the unsaved work?")
        .text("It cannot be brought back.")
        .item('n', "No, leave it for later", Action::None)
        .item('y', "Yes, delete it", Action::set(move |_: &mut File| work.discard()));
    Action::ask(menu)
}

fn restore(file: &mut File, desk: &Desk, work: &Abandoned) -> Action {
    let Some(journal) = &file.journal else { return Action::None };
    let (scenario, home) = match work.restore(&mut journal.recovery()) {
        Ok(restored) => restored,
        Err(error) => return Action::refuse(format!("{error:#}")),
    };
    let mut workspace = Workspace::new(scenario);
    workspace.mark_modified();
    file.home = home;
    file.recorded = Recorded::of(&workspace);
    Action::Open(Box::new(workspace), Method::Best)
        .then(Action::say(format!("Recovered; {} saves it", desk.key_of("save"))))
}

fn age(age: Duration) -> String {
    match age.as_secs() as usize / 60 {
        0 => "a moment".to_owned(),
        minutes @ ..120 => count(minutes, "minute"),
        minutes @ ..2880 => count(minutes / 60, "hour"),
        minutes => count(minutes / 1440, "day"),
    }
}
