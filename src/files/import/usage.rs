//! How each column of a file was taken.

use super::vocabulary::Role;

#[derive(Clone, Debug, PartialEq)]
pub struct ColumnUse {
    /// The sheet's name, or else the file's.
    pub table: String,
    /// As the file has it, or `#3` for a third column with none.
    pub header: String,
    /// As `--column` must name it.
    pub flag_name: String,
    /// Its first different values.
    pub samples: Vec<String>,
    pub taken: Taken,
    /// The roles that its contents fit, the likeliest first.
    pub fitting: Vec<Role>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Taken {
    /// A detail is a role too.
    Role(Role),
    /// Read together with another column, as in "the unit of time".
    Aid(&'static str),
    /// Not read, though it could change the plan. It has a warning, unless the file was refused.
    InDoubt,
    Ignored,
}
