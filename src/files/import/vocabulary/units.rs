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

#[rustfmt::skip]
const WORDS: &[(Unit, &[&str])] = &[
    (Unit::Seconds, &[
        "s", "sec", "secs", "second", "seconds", "sek", "sekunden", "secondes", "seg", "segundos",
        "secondi", "seconden",
    ]),
    (Unit::Minutes, &["m", "min", "mins", "minute", "minutes", "minuten", "mn", "minutos", "minuti", "minuut"]),
    (Unit::Hours, &[
        "h", "hr", "hrs", "hour", "hours", "std", "stunde", "stunden", "heure", "heures", "hora",
        "horas", "ora", "ore", "u", "uur", "uren",
    ]),
    (Unit::Days, &[
        "d", "day", "days", "tag", "tage", "tagen", "j", "jour", "jours", "dia", "dias", "día",
        "días", "gg", "giorno", "giorni", "dag", "dagen",
    ]),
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
