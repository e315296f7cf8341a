//! What the readers were unsure of: said at once on standard error, and again in the JSON.

use std::cell::RefCell;

use serde::Serialize;

use super::output;
use crate::files::import::Warning;

/// Those given so far. Lists are read while the shop is in use, so it grows behind a shared borrow.
#[derive(Default)]
pub struct Warnings(RefCell<Vec<String>>);

#[derive(Serialize)]
struct Warned<'a, T> {
    #[serde(flatten)]
    answer: &'a T,
    warnings: Vec<String>,
}

impl Warnings {
    pub fn give(&self, warnings: &[Warning]) {
        for warning in warnings {
            output::note(&format!("warning: {warning}"));
            self.0.borrow_mut().push(warning.to_string());
        }
    }

    /// A command's answer with the field `warnings`.
    pub fn added_to(&self, answer: &impl Serialize) -> impl Serialize {
        Warned { answer, warnings: self.0.borrow().clone() }
    }
}
