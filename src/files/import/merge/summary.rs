//! What a merge tells of itself.

use std::fmt::{self, Display};

use crate::plan::Scenario;
use crate::shop::{Constraint, Edit, Shop};
use crate::words::{count, list};

const MOST_NAMED: usize = 12;

#[derive(Default)]
pub struct MergeSummary {
    pub new: Vec<String>,
    /// Each job, with what has changed.
    pub changed: Vec<String>,
    pub vanished: Vec<String>,
    pub closed: Vec<String>,
    /// Of the centres, hours, rules and needs.
    pub other_changes: Vec<String>,

    /// How many operations the merge has finished, and how many it has set running.
    pub finished: usize,
    pub started: usize,
    /// Steps with no record, though a later one has started.
    pub unbooked: Vec<String>,
    pub interrupted: Vec<String>,

    /// Jobs in which an edit or a split stands.
    pub edited: Vec<String>,
    pub added: Vec<String>,
    pub still_removed: Vec<String>,
    pub brought_back: Vec<String>,
    /// Jobs whose rows could not be read.
    pub unread: Vec<String>,
    /// Where the two differ and the scenario stands.
    pub disputed: Vec<String>,

    pub overruled: Vec<Overruled>,
    pub lifted: Vec<String>,
    pub lapsed: Vec<String>,
}

/// An edit over which the export's value stands.
pub struct Overruled {
    pub subject: String,
    pub new: String,
    pub own: String,
}

impl Display for Overruled {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{} is {} (you had {})", self.subject, self.new, self.own)
    }
}

impl MergeSummary {
    pub fn overrule(&mut self, subject: String, new: String, own: String) {
        self.overruled.push(Overruled { subject, new, own });
    }

    /// For a constraint of `old` that names what is gone.
    pub fn lift(&mut self, old: &Shop, constraint: Constraint) {
        self.lifted.push(Edit::Impose(constraint).line(old));
    }

    /// For one that the past has overtaken.
    pub fn lapse(&mut self, old: &Shop, constraint: Constraint) {
        self.lapsed.push(Edit::Impose(constraint).line(old));
    }

    pub fn notes(&self, today: &Scenario, merged: &Shop) -> Vec<String> {
        let mut notes = vec![format!(
            "Merged {}: {} new, {} changed and {} vanished.",
            count(merged.jobs().len(), "job"),
            self.new.len(),
            self.changed.len(),
            self.vanished.len() + self.closed.len()
        )];
        let machines = merged.machines().iter().map(|machine| machine.name.to_string());
        let machines: Vec<_> =
            machines.filter(|it| today.shop.machine_named(it).is_none()).collect();
        let vanished = match today.last_export {
            Some(_) => "Vanished, and removed",
            None => "Vanished, and removed, as no last export tells whether you had added them",
        };
        let of_the_export = [
            ("New", &self.new[..]),
            ("Changed", &self.changed),
            (vanished, &self.vanished),
            ("Complete or cancelled, and removed", &self.closed),
            ("New machines", &machines),
            ("Also changed", &self.other_changes),
            ("Progress", &self.progress()),
            ("Taken as done, since a later step has started", &self.unbooked),
            ("To be planned again, since other work has taken the machine", &self.interrupted),
            ("Your edits and splits stay in", &self.edited),
            ("Jobs that you added stay", &self.added),
            ("Jobs that you removed stay out", &self.still_removed),
            ("Kept as they were, since their rows could not be read", &self.unread),
            ("Kept, though the export has them otherwise", &self.disputed),
        ];
        notes.extend(lines(&of_the_export, MOST_NAMED));
        let overruled: Vec<_> = self.overruled.iter().map(Overruled::to_string).collect();
        // What the planner has lost is listed in full.
        let losses = [
            ("You had removed these, but the export has changed them", &self.brought_back[..]),
            ("The export stands over your edits", &overruled),
            ("Lifted, as they no longer apply", &self.lifted),
            ("Lapsed, as events have overtaken them", &self.lapsed),
        ];
        notes.extend(lines(&losses, usize::MAX));
        notes
    }

    fn progress(&self) -> Vec<String> {
        let counts = [(self.finished, "finished"), (self.started, "started")];
        let counts = counts.into_iter().filter(|&(number, _)| number > 0);
        counts.map(|(number, verb)| format!("{} {verb}", count(number, "operation"))).collect()
    }
}

fn lines(groups: &[(&str, &[String])], most: usize) -> impl Iterator<Item = String> {
    let groups = groups.iter().filter(|(_, items)| !items.is_empty());
    groups.map(move |(title, items)| format!("{title}: {}.", list(*items, most)))
}
