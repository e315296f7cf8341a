//! The numbers of jobs, operations, machines and tasks. Each kind indexes only its own vectors.

use std::fmt;
use std::ops::Range;

use typed_index_collections::TiVec;

macro_rules! id {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(u32);

        impl $name {
            /// The shop's limits keep every index within 32 bits.
            pub const fn new(index: usize) -> Self {
                Self(index as u32)
            }

            pub const fn index(self) -> usize {
                self.0 as usize
            }
        }

        impl From<usize> for $name {
            fn from(index: usize) -> Self {
                Self::new(index)
            }
        }

        impl From<$name> for usize {
            fn from(id: $name) -> Self {
                id.index()
            }
        }

        impl fmt::Debug for $name {
            fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
                write!(f, "{}({})", stringify!($name), self.0)
            }
        }
    };
}

id! {
    /// An index into [`Shop::jobs`](super::Shop::jobs).
    JobId
}
id! {
    /// An index into [`Shop::ops`](super::Shop::ops), where each job's route is one run.
    OpId
}
id! {
    /// An index into [`Shop::machines`](super::Shop::machines).
    MachineId
}
id! {
    /// An index into [`Shop::centres`](super::Shop::centres).
    CentreId
}
id! {
    /// An index into [`Problem::jobs`](super::Problem::jobs), which holds only those with work
    /// left.
    OpenJobId
}
id! {
    /// An index into [`Problem::tasks`](super::Problem::tasks), where each route is one run.
    TaskId
}
id! {
    /// An index into [`Problem::options`](super::Problem::options), where each task's are one run.
    OptionId
}
id! {
    /// A family in a [`Problem`](super::Problem).
    FamilyId
}

impl FamilyId {
    /// That of a step without a family, and of a machine that is set up for none.
    pub const NONE: Self = Self(0);
}

pub type PerJob<T> = TiVec<JobId, T>;
pub type PerOp<T> = TiVec<OpId, T>;
pub type PerMachine<T> = TiVec<MachineId, T>;
pub type PerCentre<T> = TiVec<CentreId, T>;
pub type PerOpenJob<T> = TiVec<OpenJobId, T>;
pub type PerTask<T> = TiVec<TaskId, T>;
pub type PerOption<T> = TiVec<OptionId, T>;

/// Consecutive ids, such as a job's operations. The standard range cannot step through them.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct IdRange<I> {
    pub start: I,
    /// One past the last.
    pub end: I,
}

impl<I: Copy + Ord + From<usize> + Into<usize>> IdRange<I> {
    pub fn new(indices: Range<usize>) -> Self {
        Self { start: indices.start.into(), end: indices.end.into() }
    }

    pub fn contains(&self, id: &I) -> bool {
        self.span().contains(id)
    }

    /// For slicing a typed vector.
    pub fn span(&self) -> Range<I> {
        self.start..self.end
    }

    /// The last id. The range is not empty.
    pub fn last_id(&self) -> I {
        (self.end.into() - 1).into()
    }

    /// The id before one of the range's own, if that is in the range too.
    pub fn before(&self, id: I) -> Option<I> {
        (id > self.start).then(|| (id.into() - 1).into())
    }

    /// The id after one of the range's own, if that is in the range too.
    pub fn after(&self, id: I) -> Option<I> {
        let next = I::from(id.into() + 1);
        (next < self.end).then_some(next)
    }

    fn indices(&self) -> Range<usize> {
        self.start.into()..self.end.into()
    }

    /// Takes an id out as the standard range would take an index.
    fn take_out(&mut self, take: impl FnOnce(&mut Range<usize>) -> Option<usize>) -> Option<I> {
        let mut indices = self.indices();
        let taken = take(&mut indices);
        *self = Self::new(indices);
        taken.map(I::from)
    }
}

impl<I: Copy + Ord + From<usize> + Into<usize>> Iterator for IdRange<I> {
    type Item = I;

    fn next(&mut self) -> Option<I> {
        self.take_out(Range::next)
    }

    fn nth(&mut self, n: usize) -> Option<I> {
        self.take_out(|indices| indices.nth(n))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.indices().size_hint()
    }
}

impl<I: Copy + Ord + From<usize> + Into<usize>> DoubleEndedIterator for IdRange<I> {
    fn next_back(&mut self) -> Option<I> {
        self.take_out(Range::next_back)
    }
}

impl<I: Copy + Ord + From<usize> + Into<usize>> ExactSizeIterator for IdRange<I> {}
