//! What can be practised, and the rule behind each.

use std::str::FromStr;

use crate::shop::Invalid;
use crate::words;

/// In the order of the method, so that a topic's figures never give away a later one's answers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Topic {
    Bounds,
    Mode,
    Class,
    Operation,
    Timing,
    Force,
    Ip2,
}

const WINDOWS: &str = "The window for a start has four levels. Free: EST to LST. Push: EST to the \
    later of LST and LPST-P. Pull: the earlier of EST and EPST-P, to the same. Override: EPST to LPST.";
const FIT: &str = "Operations fit their windows unless some span of time must hold more work than \
    it has room for. An operation lies between the first start of its window and the last start \
    plus its time.";

impl Topic {
    pub const ALL: [Self; 7] = [
        Self::Bounds,
        Self::Mode,
        Self::Class,
        Self::Operation,
        Self::Timing,
        Self::Force,
        Self::Ip2,
    ];

    /// As in `--topic`.
    pub fn name(self) -> &'static str {
        ["bounds", "mode", "class", "operation", "timing", "force", "ip2"][self as usize]
    }

    pub fn title(self) -> &'static str {
        match self {
            Self::Bounds => "Bounds",
            Self::Mode => "Which mode",
            Self::Class => "What class",
            Self::Operation => "Which operation",
            Self::Timing => "Timing",
            Self::Force => "Forces",
            Self::Ip2 => "IP2",
        }
    }

    /// The kinds of question that a learner should meet, most of them named by their answer.
    pub(super) fn varieties(self) -> &'static [&'static str] {
        match self {
            Self::Bounds => &["as asked", "kept inside"],
            Self::Mode | Self::Class => &["free", "push", "pull", "override", "none"],
            Self::Operation => &["by class", "by priority"],
            Self::Timing => &["earlier", "at the EST", "later"],
            Self::Force => &["push", "pull"],
            Self::Ip2 => &["1", "1(i)", "1(ii)", "2", "idle"],
        }
    }

    /// All that is needed to answer its questions, in paragraphs.
    pub fn rules(self) -> &'static [&'static str] {
        match self {
            Self::Bounds => &[
                "Firm bounds: the EPST is the release plus the job's earlier work. The LPST is the \
                 relaxed due date less this and the later work.",
                "Soft bounds: the EST is the end of the job's previous step, and the LST is the start \
                 of its next step less this one's time. Each is kept between the EPST and the LPST.",
            ],
            Self::Mode => &[
                WINDOWS,
                FIT,
                "The first mode to begin is the lowest level at which all the operations fit.",
            ],
            Self::Class => &[
                WINDOWS,
                FIT,
                "An operation's class is the lowest level, up to the mode, at which it can go next: \
                 it starts as early as the machine and its window allow, that start is in its \
                 window, and after its end the rest still fit their windows of that level.",
            ],
            Self::Operation => &[
                "The next place goes to the lowest class: free, then push, pull and override. Within \
                 a class the least priority wins, which is EST + LST + time. An operation whose \
                 class is \"none\", \"tried\" or \"waits\" cannot go next.",
            ],
            Self::Timing => &[
                WINDOWS,
                "In a finished sequence each operation starts at its EST: earlier only if it or a \
                 later one would otherwise leave the window of its class, and later only if the \
                 machine is busy.",
            ],
            Self::Force => {
                &["A start after the LST pushes the job's next step, whose EPST-P becomes this \
                 operation's end. A start before the EST pulls the previous step, whose LPST-P \
                 becomes this start less that step's own time."]
            }
            Self::Ip2 => &[
                "S_p is the slack of the head of the priority list, S_N the least slack of a new \
                 job, and the gap is the head's t_e less the time now.",
                "IP2 case 2: if S_N < S_p, or the list is done, the new job with the least slack \
                 starts. Otherwise case 1: the head starts if it is here. Otherwise case 1(i): the \
                 longest waiting operation that fits the gap starts. Otherwise case 1(ii): the \
                 shortest new job starts. Otherwise the machine is idle. Ties go to the least slack.",
            ],
        }
    }
}

impl FromStr for Topic {
    type Err = Invalid;

    fn from_str(name: &str) -> Result<Self, Invalid> {
        let found = Self::ALL.into_iter().find(|topic| topic.name().eq_ignore_ascii_case(name));
        found.ok_or_else(|| {
            let names = words::list(Self::ALL.map(Self::name), usize::MAX);
            Invalid::new(format!("\"{name}\" is not a topic; they are {names}"))
        })
    }
}
