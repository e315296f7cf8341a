//! Units of time, and the words for them.

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Unit {
    #[value(alias = "s")]
    Seconds,
    #[value(alias = "min")]
    Minutes,
    #[value(alias = "h")]
    Hours,
    #[value(alias = "d")]
    Days,
}

const WORDS: &[(Unit, &[&str])] = &[
    (Unit::Seconds, &["s", "sec", "secs", "second", "seconds", "sek", "sekunden"]),
    (Unit::Minutes, &["m", "min", "mins", "minute", "minutes", "minuten"]),
    (Unit::Hours, &["h", "hr", "hrs", "hour", "hours", "std", "stunde", "stunden"]),
    (Unit::Days, &["d", "day", "days", "tag", "tage", "tagen"]),
];

impl Unit {
    /// `word` is in lower case.
    pub(in crate::files::import) fn named(word: &str) -> Option<Self> {
        WORDS.iter().find(|(_, words)| words.contains(&word)).map(|&(unit, _)| unit)
    }

    pub(in crate::files::import) fn name(self) -> &'static str {
        ["seconds", "minutes", "hours", "days"][self as usize]
    }

    pub(in crate::files::import) fn seconds(self) -> f64 {
        [1.0, 60.0, 3600.0, 86_400.0][self as usize]
    }
}
