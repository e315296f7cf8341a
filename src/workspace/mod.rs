//! The open document: edits, undo, named plans, saving and recovery. No terminal types.

mod derived;
pub mod disk;
mod document;
mod history;
mod reorder;
mod replaced;
mod state;
#[cfg(test)]
mod tests;

pub use derived::Derived;
pub use document::{Snapshot, UndoStep, Workspace};
pub use state::Trouble;
