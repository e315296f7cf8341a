//! The second stage: a sheet as headers and rows, whose cells know where they are.

mod aside;
mod headers;
mod table;

pub use headers::{find, unit_in};
pub use table::{Cell, Row, Table, letters, values};
