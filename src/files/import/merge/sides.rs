//! The three-way rule for one value.

pub struct Sides<T> {
    /// The last export's. Without one, nothing tells an edit from a change, and the export stands.
    pub last: Option<T>,
    /// The scenario's.
    pub own: T,
    pub new: T,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// The export has not changed it, or has come to agree.
    Kept,
    /// Only the export has changed it.
    Taken,
    /// Both have, and the export stands.
    Overruled,
}

impl<T> Sides<T> {
    pub fn verdict_by(&self, are_same: impl Fn(&T, &T) -> bool) -> Verdict {
        if are_same(&self.own, &self.new) {
            return Verdict::Kept;
        }
        match &self.last {
            Some(last) if are_same(last, &self.new) => Verdict::Kept,
            Some(last) if !are_same(last, &self.own) => Verdict::Overruled,
            _ => Verdict::Taken,
        }
    }

    pub fn verdict(&self) -> Verdict
    where
        T: PartialEq,
    {
        self.verdict_by(T::eq)
    }

    pub fn outcome(self, verdict: Verdict) -> T {
        if verdict == Verdict::Kept { self.own } else { self.new }
    }

    /// One field of each side.
    pub fn map<U>(&self, field: impl Fn(&T) -> U) -> Sides<U> {
        Sides { last: self.last.as_ref().map(&field), own: field(&self.own), new: field(&self.new) }
    }
}
