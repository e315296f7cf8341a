//! The second stage: a sheet as headers and rows, whose cells know where they are.

mod aside;
mod headers;
mod names;
mod rows;
mod table;

pub use headers::{find, unit_in};
pub use names::letters;
pub use rows::{Cell, Row, values};
pub use table::Table;
