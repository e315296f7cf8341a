//! Reading and writing: scenarios, tables, benchmark formats and reports.

mod builtin;
pub mod import;
mod open;
pub mod scenario;

pub use builtin::{builtin, builtin_names};
pub use open::{OpenError, Opened, Origin, Stamp, open, read_bytes};
