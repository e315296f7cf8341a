//! What an export says of a job or a step beside what is planned: a customer, a part, a
//! description.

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

    /// The first text on a topic.
    pub fn about(&self, topic: Topic) -> Option<&str> {
        self.iter().find(|&(header, _)| Topic::of(header) == topic).map(|(_, text)| text)
    }

    /// Those that another order of the same part would have too.
    pub(super) fn of_the_part(&self) -> Self {
        self.0.iter().filter(|detail| Topic::of(&detail.header) != Topic::Other).cloned().collect()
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

/// What a detail is about, as far as its header says.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Topic {
    Part,
    Description,
    Other,
}

/// How the words of headers begin, in the languages that tables are read in.
const PART_STEMS: [&str; 15] = [
    "part",
    "item",
    "product",
    "produkt",
    "produit",
    "artic",
    "artículo",
    "artikel",
    "artigo",
    "teil",
    "sku",
    "sachnummer",
    "matnr",
    "onderdeel",
    "material",
];
const DESCRIPTION_STEMS: [&str; 8] = [
    "desc",
    "bezeichnung",
    "beschreibung",
    "kurztext",
    "omschrijving",
    "désignation",
    "designation",
    "libell",
];
/// These begin like a part.
const NOT_PARTS: [&str; 3] = ["partner", "partial", "production"];

impl Topic {
    pub fn of(header: &str) -> Self {
        let header = header.to_lowercase();
        let begins = |word: &str, stems: &[&str]| stems.iter().any(|stem| word.starts_with(stem));
        let mut words = header.split(|c: char| !c.is_alphabetic());
        let is_of_part = words.any(|word| begins(word, &PART_STEMS) && !begins(word, &NOT_PARTS));
        let is_description = DESCRIPTION_STEMS.iter().any(|stem| header.contains(stem));
        if is_description || is_of_part && header.ends_with("name") {
            Self::Description
        } else if is_of_part {
            Self::Part
        } else {
            Self::Other
        }
    }
}
