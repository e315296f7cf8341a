//! Words in cells.

/// What people and programs put in a cell to say that it is empty.
pub const BLANKS: &[&str] =
    &["-", "–", "—", "--", "n/a", "null", "none", "00.00.0000", "0000-00-00"];

/// What a row of totals begins with.
#[rustfmt::skip]
pub const TOTALS: &[&str] = &[
    "total", "totals", "subtotal", "grand total", "sum", "summe", "gesamt", "gesamtsumme",
    "zwischensumme", "sous-total", "totale", "subtotale", "totaal", "subtotaal", "eindtotaal",
];

/// What stands in a cell until somebody has chosen the machine.
pub const UNDECIDED: &[&str] = &["tbd", "tba", "tbc", "?", "??", "???"];
/// Between machines, these always offer a choice.
pub const EITHER: &[&str] = &["|", " or ", " OR ", " Or ", " oder ", " ou "];
/// These may also be part of a name.
pub const LIST_MARKS: &[&str] = &[";", ","];
pub const BETWEEN_MEMBERS: &[&str] = &[";", ",", " / "];
/// Between machines that are needed at once.
pub const BOTH: &[&str] = &["+", "&"];
/// In place of a work centre's count of machines.
#[rustfmt::skip]
pub const UNLIMITED: &[&str] = &[
    "unlimited", "infinite", "infinity", "inf", "∞", "no limit", "unbounded", "unconstrained",
    "unbegrenzt", "unendlich", "illimité", "ilimitado", "illimitato", "onbeperkt",
];
/// In a machine's column, in place of a time.
pub const CANNOT: &[&str] = &["x", "×", "no", "nein", "na", "nan", "inf", "∞", "-1", "/"];
/// In a machine's column, where the time has a column of its own.
#[rustfmt::skip]
pub const YES: &[&str] = &[
    "x", "×", "1", "1.0", "y", "yes", "true", "✓", "✔", "ja", "wahr", "oui", "vrai", "si", "sí", "sì",
    "verdadero", "vero", "sim", "verdadeiro", "waar",
];
#[rustfmt::skip]
pub const NO: &[&str] = &[
    "0", "0.0", "n", "no", "false", "nein", "falsch", "non", "faux", "falso", "não", "nao", "nee",
    "onwaar",
];
/// In place of the machine of a changeover.
pub const ALL_MACHINES: &[&str] = &["all", "*", "any", "alle", "toutes", "todas", "tutte"];
/// Between the names in a cell of links, the surest first.
pub const BETWEEN_LINKS: &[char] = &['|', ';', ',', ' '];
/// Between a job and its step.
pub const BEFORE_STEP: &[char] = &['.', '/', '-', ':'];
/// What a first step has for a predecessor, and a last one for a successor.
pub const NO_LINK: &[&str] = &["0", "-1"];

/// Units of time that are nothing else, in whatever column they stand.
#[rustfmt::skip]
pub const PLAIN_UNITS: &[&str] = &[
    "min", "mins", "minutes", "minuten", "minutos", "minuti", "hr", "hrs", "hours", "stunden",
    "heures", "horas", "uren", "sec", "seconds",
];
/// Codes for what a time is, and the same as a header would say it.
pub const TIME_BASES: &[(&[&str], &str)] = &[
    (&["hp"], "hours per piece"),
    (&["mp"], "minutes per piece"),
    (&["ph"], "pieces per hour"),
    (&["pm"], "pieces per minute"),
    (&["hr", "fixed", "fixedhrs", "fixed hrs", "fixed hours"], "hours"),
];
/// In a title, before the time at which a report was made.
#[rustfmt::skip]
pub const PRINTED: &[&str] = &[
    "printed on", "printed", "print date", "run date", "as of", "exported on", "exported",
    "generated on", "generated", "gedruckt am", "gedruckt", "stand", "imprimé le", "édité le",
    "impreso el", "stampato il", "impresso em", "afgedrukt op",
];

pub fn is_among(words: &[&str], text: &str) -> bool {
    words.iter().any(|word| word.eq_ignore_ascii_case(text))
}
