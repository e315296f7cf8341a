//! Pieces of a text file that know their line, so that a fault can name it.

/// A line without its comment, or one word of it.
#[derive(Clone, Copy)]
pub struct Fragment<'a> {
    /// From 1.
    pub line: usize,
    pub text: &'a str,
}

impl Fragment<'_> {
    pub fn words(self) -> impl Iterator<Item = Self> + Clone {
        self.text.split_whitespace().map(move |text| Self { text, ..self })
    }

    pub fn word_count(self) -> usize {
        self.words().count()
    }
}
