//! What a user can tell the readers. Each field is also a flag.

use std::path::PathBuf;

use jiff::civil::DateTime;

use crate::shop::Week;

#[derive(Clone, Debug, Default, PartialEq, clap::Args)]
#[group(id = "import")]
pub struct Options {
    /// Make each job due at its release plus F times its work, rounded down
    #[arg(long, value_name = "F")]
    pub due_factor: Option<f64>,
    /// A table of routings, joined to the orders by part
    #[arg(long, value_name = "FILE")]
    pub routings: Option<PathBuf>,
    /// Say what a column holds, as in due="Ship by" (repeatable)
    #[arg(long = "column", value_name = "ROLE=HEADER")]
    pub columns: Vec<String>,
    /// The instance to take from a bundle of benchmarks
    #[arg(long, value_name = "NAME")]
    pub instance: Option<String>,
    /// When a dated shop starts, as in "2027-01-04 08:00"
    #[arg(long, value_name = "DATETIME")]
    pub start: Option<DateTime>,
    /// Weekly hours, as in "mon-fri 08:00-12:00,12:30-16:30"
    #[arg(long, value_name = "SPEC")]
    pub shifts: Option<Week>,
}
