//! Words for working hours.

use std::ops::RangeInclusive;

/// In each language, from Monday. A day is also known by its first two letters or more.
pub const WEEKDAYS: &[[&str; 7]] = &[
    ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"],
    ["montag", "dienstag", "mittwoch", "donnerstag", "freitag", "samstag", "sonntag"],
    ["lundi", "mardi", "mercredi", "jeudi", "vendredi", "samedi", "dimanche"],
    ["lunes", "martes", "miercoles", "jueves", "viernes", "sabado", "domingo"],
    ["lunedi", "martedi", "mercoledi", "giovedi", "venerdi", "sabato", "domenica"],
    ["segunda", "terca", "quarta", "quinta", "sexta", "sabado", "domingo"],
    ["maandag", "dinsdag", "woensdag", "donderdag", "vrijdag", "zaterdag", "zondag"],
];
/// Portuguese may put this after a day.
pub const AFTER_DAY: &str = "-feira";
/// Words for several days, and those days. Monday is 0.
#[rustfmt::skip]
pub const RUNS_OF_DAYS: &[(&[&str], RangeInclusive<usize>)] = &[
    (&["weekdays", "workdays", "mf", "werktags", "lv", "laborables", "feriali", "werkdagen"], 0..=4),
    (&["daily", "everyday", "all", "alldays", "taglich", "touslesjours", "diario", "dagelijks"], 0..=6),
    (&["weekend", "weekends", "wochenende"], 5..=6),
];
/// Between the two ends of a run of days or of hours.
#[rustfmt::skip]
pub const THROUGH: &[&str] = &[
    " to ", " through ", " thru ", " bis ", " à ", " au ", " a ", " al ", " às ", " até ", " t/m ",
    " tot ", "..", "~",
];
/// Between days, spans of hours, or the names of shifts.
pub const AND: &[&str] =
    &[";", ",", "+", "&", "|", "/", " and ", " und ", " et ", " y ", " e ", " en "];
/// In place of a day's hours.
pub const CLOSED: &[&str] =
    &["closed", "off", "frei", "geschlossen", "fermé", "cerrado", "chiuso", "fechado", "gesloten"];

/// Headers on a sheet of shifts.
pub const SHIFT: &[&str] =
    &["shift", "shiftname", "shiftid", "shiftcode", "shiftno", "shifts", "calendar", "schicht"];
pub const SHIFT_NAME: &[&str] = &["name", "code", "id"];
#[rustfmt::skip]
pub const DAYS: &[&str] = &[
    "days", "day", "weekday", "weekdays", "dayofweek", "workdays", "workingdays", "shiftdays",
    "tage", "tag", "wochentag", "wochentage", "arbeitstage", "jours", "jour", "jourdelasemaine",
    "dias", "dia", "diadelasemana", "diadasemana", "giorni", "giorno", "dagen", "dag", "werkdagen",
];
#[rustfmt::skip]
pub const OPENS: &[&str] = &[
    "start", "starts", "starttime", "startingtime", "shiftstart", "from", "fromtime", "workfrom",
    "begin", "open", "opens", "von", "beginn", "anfang", "schichtbeginn", "hours", "time", "times",
    "de", "desde", "dalle", "van",
];
#[rustfmt::skip]
pub const CLOSES: &[&str] = &[
    "end", "ends", "endtime", "endingtime", "shiftend", "to", "totime", "workto", "until",
    "finish", "stop", "close", "closes", "bis", "ende", "schichtende", "a", "hasta", "alle", "ate",
    "tot",
];
