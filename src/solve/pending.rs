use crate::shop::Constraint;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rule {
    Slack,
}

impl Rule {
    pub const ALL: [Self; 1] = [Self::Slack];

    pub fn name(self) -> &'static str {
        "slack"
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Conflict {
    pub constraints: Vec<Constraint>,
    pub why: String,
}
