//! Words in headers, beside each role's own in `roles`.

use super::pattern::Pattern::{self, Ends, Has, Starts};
use super::roles::Role;

/// `Job no` and `Planned duration` say no more than `Job` and `Duration`.
pub const ID_ENDINGS: &[&str] = &["id", "no", "nr", "num", "number", "nummer", "code", "index"];
pub const NAME_ENDINGS: &[&str] = &["name"];
#[rustfmt::skip]
pub const BEGINNINGS: &[&str] = &[
    "job", "order", "task", "operation", "op", "planned", "expected", "estimated", "est",
    "standard", "std", "total", "soll",
];

/// These give a header its role whatever else it says. The first that fits counts.
#[rustfmt::skip]
pub const TELLTALES: &[(Role, &[Pattern])] = &[
    (Role::Setup, &[
        Has("setup"), Has("changeover"), Has("rustzeit"), Has("rusten"), Has("rustdauer"),
    ]),
    (Role::Alternative, &[
        Has("alternat"), Has("altmach"), Has("altwork"), Has("altres"), Has("eligible"),
        Has("ausweich"),
    ]),
];

/// As in `Minutes per piece`.
pub const PER: &[&str] = &["per", "pro", "je"];
pub const PIECES: &[&str] =
    &["piece", "pc", "pcs", "unit", "part", "item", "each", "ea", "stuck", "stk"];
/// As in `Time in hours`.
pub const BEFORE_UNIT: &[&str] = &["in"];
/// `Weight (kg)` is not what lateness costs.
pub const MASSES: &[&str] = &["kg", "g", "t", "lb", "lbs", "oz", "tonnes"];

/// The parts of a pattern such as `dd/mm/yyyy hh:mm`, in which a slash is read as `per`.
pub const DAY_PARTS: &[&str] = &["dd", "tt"];
pub const YEAR_PARTS: &[&str] = &["yy", "yyyy", "jj", "jjjj"];
pub const OTHER_DATE_PARTS: &[&str] = &["mm", "hh", "ss", "per"];

/// Replaced in this order, so that `Fälligkeit` and `Faelligkeit` are one word.
#[rustfmt::skip]
pub const RESPELLINGS: &[(&str, &str)] = &[
    ("ä", "a"), ("ö", "o"), ("ü", "u"), ("ß", "ss"),
    ("aell", "all"), ("aet", "at"), ("aenger", "anger"), ("ueck", "uck"), ("uest", "ust"),
    ("ueh", "uh"),
];

/// Close enough to a due date to be asked about.
pub const LIKE_DUE: &[Pattern] =
    &[Has("deadline"), Has("fallig"), Has("shipby"), Starts("due"), Ends("due"), Ends("termin")];
/// A column with each row's unit.
pub const UNIT_COLUMN: &[Pattern] =
    &[Ends("unit"), Ends("uom"), Ends("unitofmeasure"), Ends("einheit")];

/// On a sheet of holidays.
pub const HOLIDAY_DATE: &[&str] = &["date", "datum"];
/// On a sheet of machines.
pub const MACHINE_NAME: &[&str] = &["name", "description", "bezeichnung"];
/// Just after a column of dates.
pub const TIME_OF_DAY: &[&str] = &["time", "uhrzeit", "zeit"];
/// Beside a column of jobs, if it changes within a job.
pub const ORDER_IN_JOB: &[&str] = &["order"];
