//! What an export says of a job or a step beside what is planned: a customer, a part, a description.

use std::sync::Arc;

use crate::words::printable;

/// Texts under their headers, in the order of the export's columns. No plan depends on them.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Details(Arc<[Detail]>);

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Detail {
    header: Arc<str>,
    text: Arc<str>,
}

impl Detail {
    pub fn new(header: Arc<str>, text: Arc<str>) -> Self {
        Self { header: harmless(header), text: harmless(text) }
    }
}

/// Details reach terminals, so none may hold an escape sequence.
fn harmless(text: Arc<str>) -> Arc<str> {
    if text.contains(char::is_control) { printable(&text).into() } else { text }
}

impl Details {
    /// Each header with its text.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &str)> + Clone {
        self.0.iter().map(|detail| (&*detail.header, &*detail.text))
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

/// The headers must differ.
impl FromIterator<Detail> for Details {
    fn from_iter<I: IntoIterator<Item = Detail>>(details: I) -> Self {
        let details: Vec<_> = details.into_iter().collect();
        // The empty default takes no memory of its own.
        if details.is_empty() { Self::default() } else { Self(details.into()) }
    }
}
