//! What the words for a status or a priority mean.

/// How far a step or an order has come. The later wins where two columns differ.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    #[default]
    Open,
    InProcess,
    Complete,
    Cancelled,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Urgency {
    Urgent,
    High,
    #[default]
    Normal,
    Low,
}

impl Urgency {
    pub fn weight(self) -> f64 {
        [8.0, 4.0, 2.0, 1.0][self as usize]
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sense {
    Status(Status),
    Urgency(Urgency),
}

/// In lower case, without spaces or accents. `--word` calls each sense by its name.
#[rustfmt::skip]
const WORDS: &[(Sense, &str, &str)] = &[
    (Sense::Status(Status::Open), "open",
        "open active new planned firm firmed firmplanned released scheduled notstarted unstarted \
         ready waiting pending queued inqueue todo created confirmed draft submitted approved \
         proposed outstanding late overdue waitingforcomponents waitingforanotherwo rel crtd \
         offen geplant freigegeben frei eroffnet erof angelegt"),
    (Sense::Status(Status::InProcess), "in-process",
        "inprocess inprogress progress workinprogress wip started running inwork ongoing \
         underway partial partiallycomplete partiallyconfirmed pcnf inproduction \
         inarbeit inbearbeitung begonnen gestartet lauft laufend teilruckgemeldet truc"),
    (Sense::Status(Status::Complete), "complete",
        "complete completed done finished closed ended shipped delivered toclose cnf teco clsd dlv \
         fertig erledigt abgeschlossen beendet ruckgemeldet ruck tabg abgs"),
    (Sense::Status(Status::Cancelled), "cancelled",
        "cancelled canceled cancel void voided deleted scrapped rejected obsolete skipped dlfl dlt \
         storniert geloscht abgebrochen"),
    (Sense::Urgency(Urgency::Urgent), "urgent",
        "urgent rush critical hot expedite expedited emergency asap highest veryhigh top \
         dringend eilig eilauftrag sehrhoch"),
    (Sense::Urgency(Urgency::High), "high", "high important hoch wichtig"),
    (Sense::Urgency(Urgency::Normal), "normal",
        "normal medium med standard std regular routine noturgent mittel"),
    (Sense::Urgency(Urgency::Low), "low", "low lowest verylow stock filler niedrig gering"),
];

/// A column with no other letters than these gives statuses by them.
pub const STATUS_LETTERS: &[(&str, Status)] =
    &[("o", Status::Open), ("s", Status::InProcess), ("c", Status::Complete)];

impl Sense {
    pub fn all() -> impl Iterator<Item = Self> {
        WORDS.iter().map(|&(sense, ..)| sense)
    }

    pub fn name(self) -> &'static str {
        WORDS.iter().find(|(sense, ..)| *sense == self).map_or("", |&(_, name, _)| name)
    }

    /// What it does to the plan.
    pub fn about(self) -> String {
        match self {
            Self::Status(Status::Open) => "still to do".into(),
            Self::Status(Status::InProcess) => "on its machine now".into(),
            Self::Status(Status::Complete) => "done".into(),
            Self::Status(Status::Cancelled) => "not to be planned".into(),
            Self::Urgency(urgency) => format!("weight {}", urgency.weight()),
        }
    }

    /// `key` is a cell's words run together.
    pub(in crate::files::import) fn of(key: &str) -> Option<Self> {
        let has_it = |words: &str| words.split_whitespace().any(|word| word == key);
        WORDS.iter().find(|(.., words)| has_it(words)).map(|&(sense, ..)| sense)
    }
}
