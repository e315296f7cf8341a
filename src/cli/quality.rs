//! How good a plan is, as every command says it.

use std::fmt;

use serde::{Serialize, Serializer};

use crate::shop::{Objective, Value};
use crate::solve::Optimality;

#[derive(Clone, Copy, Serialize)]
pub struct Quality {
    #[serde(serialize_with = "by_name")]
    objective: Objective,
    value: Value,
    /// No plan has a lower value.
    bound: Value,
    optimal: bool,
}

impl Quality {
    pub fn new(objective: Objective, value: Value, bound: Value) -> Self {
        Self { objective, value, bound, optimal: Optimality { value, bound }.is_proved() }
    }
}

/// "max tardiness 6, bound 4", or "max tardiness 4, optimal".
impl fmt::Display for Quality {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Self { objective, value, bound, .. } = *self;
        write!(f, "{} {value}, {}", objective.label(), Optimality { value, bound }.brief())
    }
}

fn by_name<S: Serializer>(objective: &Objective, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(objective.name())
}
