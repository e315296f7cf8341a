//! What is still to be looked at.

use std::collections::VecDeque;

use typed_index_collections::{TiVec, ti_vec};

/// First in, first out, holding each id at most once.
pub struct Worklist<I> {
    items: VecDeque<I>,
    holds: TiVec<I, bool>,
}

impl<I: Copy> Worklist<I>
where
    usize: From<I>,
{
    pub fn new(size: usize) -> Self {
        Self { items: VecDeque::new(), holds: ti_vec![false; size] }
    }

    pub fn push(&mut self, item: I) {
        if !std::mem::replace(&mut self.holds[item], true) {
            self.items.push_back(item);
        }
    }

    pub fn pop(&mut self) -> Option<I> {
        self.items.pop_front().inspect(|&item| self.holds[item] = false)
    }

    pub fn clear(&mut self) {
        while self.pop().is_some() {}
    }
}
