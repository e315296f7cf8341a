//! Where a plan came from.

use std::fmt;
use std::sync::Arc;

use super::Method;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Origin {
    Method(Method),
    /// A person arranged it.
    #[default]
    Hand,
    Remedy,
    Quote,
    /// A rung of the ladder of changes.
    Ladder,
    /// Made to stand up to uncertain times.
    Hardened,
    /// A word of a file's author, which is saved again as it was.
    Other(Arc<str>),
}

impl Origin {
    /// Reads what [`Self::name`] writes.
    pub fn named(name: &str) -> Self {
        let others = [Self::Hand, Self::Remedy, Self::Quote, Self::Ladder, Self::Hardened];
        let mut known = Method::all().map(Self::Method).chain(others);
        known.find(|origin| origin.name() == name).unwrap_or_else(|| Self::Other(name.into()))
    }

    /// As in a saved plan's `method`, and in JSON.
    pub fn name(&self) -> &str {
        match self {
            Self::Method(method) => method.name(),
            Self::Hand => "hand",
            Self::Remedy => "remedy",
            Self::Quote => "quote",
            Self::Ladder => "ladder",
            Self::Hardened => "hardened",
            Self::Other(name) => name,
        }
    }
}

impl fmt::Display for Origin {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(self.name())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_is_saved_as_it_was_read() {
        assert_eq!(Origin::named("hsp"), Origin::Method(Method::Hsp));
        assert_eq!(Origin::named("ladder"), Origin::Ladder);
        for name in ["cr", "hand", "HSP", "the foreman"] {
            assert_eq!(Origin::named(name).name(), name);
        }
    }
}
