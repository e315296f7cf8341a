//! Bookkeeping that lets one edit take no longer in a large shop than in a small one.

use std::collections::BTreeMap;
use std::fmt;
use std::ops::Deref;
use std::sync::OnceLock;

/// Data with an index that is built on first use. It compares and prints as the data alone.
#[derive(Clone, Default)]
pub(super) struct Indexed<T, I> {
    data: T,
    index: OnceLock<I>,
}

impl<T, I> Indexed<T, I> {
    pub fn new(data: T) -> Self {
        Self { data, index: OnceLock::new() }
    }

    pub fn index(&self, build: impl FnOnce(&T) -> I) -> &I {
        self.index.get_or_init(|| build(&self.data))
    }

    /// If the index has been built, the caller keeps it in step with the data.
    pub fn parts_mut(&mut self) -> (&mut T, Option<&mut I>) {
        (&mut self.data, self.index.get_mut())
    }

    /// Drops the index.
    pub fn data_mut(&mut self) -> &mut T {
        self.index.take();
        &mut self.data
    }
}

impl<T, I> Deref for Indexed<T, I> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.data
    }
}

impl<T: PartialEq, I> PartialEq for Indexed<T, I> {
    fn eq(&self, other: &Self) -> bool {
        self.data == other.data
    }
}

impl<T: fmt::Debug, I> fmt::Debug for Indexed<T, I> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.data.fmt(f)
    }
}

/// How often each value is in use.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Tally<T>(BTreeMap<T, usize>);

impl<T> Default for Tally<T> {
    fn default() -> Self {
        Self(BTreeMap::new())
    }
}

impl<T: Ord> Tally<T> {
    pub fn add(&mut self, value: T) {
        *self.0.entry(value).or_default() += 1;
    }

    pub fn remove(&mut self, value: &T) {
        match self.0.get_mut(value) {
            Some(count) if *count > 1 => *count -= 1,
            _ => _ = self.0.remove(value),
        }
    }

    pub fn contains(&self, value: &T) -> bool {
        self.0.contains_key(value)
    }

    /// Each once, in rising order.
    pub fn values(&self) -> impl ExactSizeIterator<Item = &T> + DoubleEndedIterator + Clone {
        self.0.keys()
    }

    pub fn values_from(&self, least: T) -> impl Iterator<Item = &T> + Clone {
        self.0.range(least..).map(|(value, _)| value)
    }
}
