//! What a reader went on without, or took in one of several ways, though it could change the plan.

use std::fmt::{self, Display};

use super::question::{Choice, flags};
use crate::words::printable;

/// Prints as one line, which ends with the flags that would settle it.
#[derive(Clone, Debug, PartialEq)]
pub struct Warning {
    /// The file, and the sheet, row or column in it.
    pub place: String,
    pub why: String,
    /// A short question that its choices answer, for a list of such.
    pub prompt: Option<String>,
    /// The likeliest first. None where only a change to the file would settle it.
    pub choices: Vec<Choice>,
    /// The answer among them that says to go on as the reader did.
    pub as_read: Option<usize>,
}

impl Warning {
    pub(super) fn new(place: impl Display, why: impl Display) -> Self {
        let place = printable(&place.to_string());
        let why = printable(&why.to_string());
        Self { place, why, prompt: None, choices: Vec::new(), as_read: None }
    }

    pub(super) fn asking(self, prompt: impl Display) -> Self {
        Self { prompt: Some(printable(&prompt.to_string())), ..self }
    }

    /// Offers another way to read the file.
    pub(super) fn offering(mut self, choices: impl IntoIterator<Item = Choice>) -> Self {
        self.choices.extend(choices);
        self
    }

    /// Offers to go on as the reader did, without the warning.
    pub(super) fn or_as_read(mut self, choice: Choice) -> Self {
        self.as_read = Some(self.choices.len());
        self.offering([choice])
    }
}

impl Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}: {}", self.place, self.why)?;
        if !self.choices.is_empty() {
            write!(f, "; add {}", printable(&flags(&self.choices)))?;
        }
        Ok(())
    }
}
