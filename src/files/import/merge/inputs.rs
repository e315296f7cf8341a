//! What each stage of a merge reads.

use super::covered::CoveredFields;
use crate::plan::{LastExport, Plan};
use crate::shop::Shop;

#[derive(Clone, Copy)]
pub struct MergeInputs<'a> {
    /// The scenario's shop, once its centres are merged.
    pub old: &'a Shop,
    /// The scenario's current plan, in the numbers of `old`.
    pub plan: &'a Plan,
    pub last: Option<&'a LastExport>,
    /// What the new export has columns for.
    pub covered: &'a CoveredFields<'a>,
}
