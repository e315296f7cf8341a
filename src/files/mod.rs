//! Reading and writing.

pub mod import;
