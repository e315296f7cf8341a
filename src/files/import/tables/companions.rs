//! Columns that are read together with another, as a column of units is with one of times.

/// For each of some columns, the column that completes it.
#[derive(Default)]
pub struct Companions(Vec<Companion>);

struct Companion {
    main: usize,
    companion: usize,
}

impl Companions {
    pub fn add(&mut self, main: usize, companion: usize) {
        self.0.push(Companion { main, companion });
    }

    /// The first companion that the column was given.
    pub fn of(&self, main: usize) -> Option<usize> {
        self.0.iter().find(|it| it.main == main).map(|it| it.companion)
    }

    /// The companions themselves.
    pub fn columns(&self) -> impl Iterator<Item = usize> {
        self.0.iter().map(|it| it.companion)
    }

    pub fn includes(&self, column: usize) -> bool {
        self.columns().any(|companion| companion == column)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}
