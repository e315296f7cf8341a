//! The format of a recovery journal: one line of JSON for each state of the scenario.
//!
//! A line holds only the parts of the scenario file that changed, and points into the state before
//! it for the rest. So an edit, an undo and a new plan are all recorded alike, and recovery needs no
//! solver: it puts the last state's text together and reads it as any scenario.

use std::collections::HashMap;
use std::rc::Rc;

use serde::{Deserialize, Serialize};

use super::Home;
use crate::files::scenario::{FilePart, parts};
use crate::plan::Scenario;

/// What is said of a state when it is offered back.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct StateSummary {
    /// The shop's.
    pub name: String,
    pub home: Home,
    /// The last change.
    pub last: String,
}

#[derive(Serialize, Deserialize)]
struct JournalLine {
    summary: StateSummary,
    pieces: Vec<Piece>,
}

#[derive(Serialize, Deserialize)]
enum Piece {
    /// The previous state's parts from one place up to another.
    Kept(usize, usize),
    New(String),
}

/// The line that takes a journal from `before`, or from nothing, to `after`.
pub fn line(
    summary: StateSummary,
    before: Option<&Scenario>,
    after: &Scenario,
) -> serde_json::Result<Vec<u8>> {
    let old = before.map(parts).unwrap_or_default();
    let new = parts(after);
    let places: HashMap<_, _> = old.iter().map(FilePart::key).zip(0..).collect();
    let mut pieces = Vec::new();
    for part in &new {
        let place = places.get(&part.key()).copied().filter(|&place: &usize| old[place] == *part);
        match (place, pieces.last_mut()) {
            (Some(place), Some(Piece::Kept(_, end))) if *end == place => *end += 1,
            (Some(place), _) => pieces.push(Piece::Kept(place, place + 1)),
            (None, _) => pieces.push(Piece::New(part.to_string())),
        }
    }
    let mut line = serde_json::to_vec(&JournalLine { summary, pieces })?;
    line.push(b'\n');
    Ok(line)
}

pub struct LastState {
    pub summary: StateSummary,
    /// As a scenario file would hold it.
    pub text: String,
}

/// The last one that is whole. A crash may have cut the final line short.
pub fn last_state(journal: &[u8]) -> Option<LastState> {
    let mut summary = None;
    let mut parts = Vec::new();
    for line in journal.split(|&byte| byte == b'\n') {
        let Ok(line) = serde_json::from_slice::<JournalLine>(line) else { break };
        let Some(next) = follow(&parts, line.pieces) else { break };
        summary = Some(line.summary);
        parts = next;
    }
    Some(LastState { summary: summary?, text: parts.iter().map(|part| &**part).collect() })
}

fn follow(old: &[Rc<str>], pieces: Vec<Piece>) -> Option<Vec<Rc<str>>> {
    let mut new = Vec::with_capacity(old.len());
    for piece in pieces {
        match piece {
            Piece::Kept(from, to) => new.extend_from_slice(old.get(from..to)?),
            Piece::New(text) => new.push(text.into()),
        }
    }
    Some(new)
}
