//! The three-way rule for one value.

pub struct Sides<T> {
    /// The last export's. Without one, nothing tells an edit from a change, and the export stands.
    pub last: Option<T>,
    /// The scenario's.
    pub own: T,
    pub new: T,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Resolution {
    /// The export has not changed it, or has come to agree.
    Kept,
    /// Only the export has changed it.
    Taken,
    /// Both have, and the export stands.
    Overruled,
}

impl<T> Sides<T> {
    pub fn resolution_by(&self, are_same: impl Fn(&T, &T) -> bool) -> Resolution {
        if are_same(&self.own, &self.new) {
            return Resolution::Kept;
        }
        match &self.last {
            Some(last) if are_same(last, &self.new) => Resolution::Kept,
            Some(last) if !are_same(last, &self.own) => Resolution::Overruled,
            _ => Resolution::Taken,
        }
    }

    pub fn resolution(&self) -> Resolution
    where
        T: PartialEq,
    {
        self.resolution_by(T::eq)
    }

    pub fn outcome(self, resolution: Resolution) -> T {
        if resolution == Resolution::Kept { self.own } else { self.new }
    }

    /// One field of each side.
    pub fn map<U>(&self, field: impl Fn(&T) -> U) -> Sides<U> {
        Sides { last: self.last.as_ref().map(&field), own: field(&self.own), new: field(&self.new) }
    }
}
