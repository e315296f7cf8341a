//! Reading and writing: scenarios, tables, benchmark formats and reports.

mod atomic;
mod builtin;
pub mod export;
pub mod import;
pub mod lesson;
mod markup;
mod open;
mod paths;
pub mod scenario;
mod sheet;

pub use atomic::write_atomically;
pub use builtin::{builtin, builtin_names};
pub use export::export;
pub use open::{
    OpenError, Opened, OpenedFrom, Stamp, merge_file, open, open_for_merging, read_bytes,
};
pub use paths::is_same_file;
pub use sheet::ExerciseSheet;
