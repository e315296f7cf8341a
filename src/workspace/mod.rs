//! The open document.

pub mod disk;
