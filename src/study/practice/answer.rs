//! A right answer, and the ways in which a person may type it.

use std::fmt;

use crate::shop::{Invalid, Time};
use crate::words;

/// Two decimals are close enough: half a hundredth.
const TOLERANCE: Time = Time::from_ticks(Time::TICKS / 200);

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum RightAnswer {
    Time(Time),
    OneOf { right: String, among: Vec<String> },
}

impl RightAnswer {
    pub(super) fn among<T: ToString>(
        right: impl ToString,
        all: impl IntoIterator<Item = T>,
    ) -> Self {
        let among = all.into_iter().map(|choice| choice.to_string()).collect();
        Self::OneOf { right: right.to_string(), among }
    }

    /// Whether what was typed means this. Text that is no possible answer is refused, and costs no try.
    pub fn is(&self, typed: &str) -> Result<bool, Invalid> {
        let typed = typed.trim().trim_end_matches('.');
        match self {
            Self::Time(right) => {
                let time: Time = typed.replace('−', "-").replace(',', ".").parse()?;
                Ok((time - *right).abs() <= TOLERANCE)
            }
            Self::OneOf { right, among } => Ok(chosen(typed, among)? == right),
        }
    }
}

impl fmt::Display for RightAnswer {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Time(time) => f.pad(&time.exact()),
            Self::OneOf { right, .. } => f.pad(right),
        }
    }
}

/// `1i` is `1(i)`, `over` is `override`, and `job 3` is `3.2` if no other step of job 3 is offered.
fn chosen<'a>(typed: &str, among: &'a [String]) -> Result<&'a String, Invalid> {
    let ways: [fn(&str, &str) -> bool; 4] = [
        |typed, choice| typed == choice,
        |typed, choice| bare(typed) == bare(choice),
        |typed, choice| choice.rsplit_once('.').is_some_and(|(job, _)| bare(job) == bare(typed)),
        |typed, choice| choice.chars().all(char::is_alphabetic) && choice.starts_with(&bare(typed)),
    ];
    for means in ways {
        let meant: Vec<&String> = among.iter().filter(|choice| means(typed, choice)).collect();
        if let [only] = meant[..] {
            return Ok(only);
        }
    }
    let choices = words::list(among, usize::MAX);
    Err(Invalid::new(format!("\"{typed}\" is not one of {choices}")))
}

/// Without capitals, spaces, brackets, or a word such as "case" in front.
fn bare(text: &str) -> String {
    let text = text.to_lowercase();
    let labels = ["case ", "class ", "mode ", "job ", "operation ", "op "];
    let text = labels.iter().find_map(|label| text.strip_prefix(label)).unwrap_or(&text);
    text.replace([' ', '(', ')'], "")
}
