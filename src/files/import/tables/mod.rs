//! The second stage: a sheet as headers and rows, whose cells know where they are.

mod aside;
mod companions;
mod headers;
mod names;
mod rows;
mod table;
mod titles;

pub use companions::Companions;
pub use headers::{find, unit_in};
pub use names::letters;
pub use rows::{Cell, Row, values};
pub use table::{Rival, StepColumns, Table};
