//! Words for working hours.

/// From Monday. A day is also known by its first two letters or more.
pub const WEEKDAYS: [&[&str]; 7] = [
    &["monday", "montag"],
    &["tuesday", "dienstag"],
    &["wednesday", "mittwoch"],
    &["thursday", "donnerstag"],
    &["friday", "freitag"],
    &["saturday", "samstag"],
    &["sunday", "sonntag"],
];
/// Words for several days, with the first and the last of them.
pub const RUNS_OF_DAYS: &[(&[&str], usize, usize)] = &[
    (&["weekdays", "workdays", "mf", "werktags"], 0, 4),
    (&["daily", "everyday", "all", "alldays", "taglich"], 0, 6),
    (&["weekend", "weekends", "wochenende"], 5, 6),
];
/// Between the two ends of a run of days or of hours.
pub const THROUGH: &[&str] = &[" to ", " through ", " thru ", " bis ", "..", "~"];
/// Between days, spans of hours, or the names of shifts.
pub const AND: &[&str] = &[";", ",", "+", "&", "|", "/", " and ", " und "];
/// In place of a day's hours.
pub const CLOSED: &[&str] = &["closed", "off", "frei", "geschlossen"];

/// Headers on a sheet of shifts.
pub const SHIFT: &[&str] =
    &["shift", "shiftname", "shiftid", "shiftcode", "shiftno", "shifts", "calendar", "schicht"];
pub const SHIFT_NAME: &[&str] = &["name", "code", "id"];
pub const DAYS: &[&str] = &[
    "days",
    "day",
    "weekday",
    "weekdays",
    "dayofweek",
    "workdays",
    "workingdays",
    "shiftdays",
    "tage",
    "tag",
    "wochentag",
    "wochentage",
    "arbeitstage",
];
#[rustfmt::skip]
pub const OPENS: &[&str] = &[
    "start", "starts", "starttime", "startingtime", "shiftstart", "from", "fromtime", "workfrom",
    "begin", "open", "opens", "von", "beginn", "anfang", "schichtbeginn", "hours", "time", "times",
];
#[rustfmt::skip]
pub const CLOSES: &[&str] = &[
    "end", "ends", "endtime", "endingtime", "shiftend", "to", "totime", "workto", "until",
    "finish", "stop", "close", "closes", "bis", "ende", "schichtende",
];
