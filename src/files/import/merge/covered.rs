//! What an export speaks of. A column that it lacks changes nothing; an empty cell does.

use std::collections::HashSet;

use super::export::Export;
use crate::files::import::vocabulary::Role;
use crate::shop::{Detail, Details, Job, Operation, Shop, Time, Weight};
use crate::words::list;

/// A field for which an export may have no column.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum OptionalField {
    Release,
    Due,
    Weight,
    Known,
    Quantity,
    Setup,
    Family,
    Wait,
    Needs,
    Actual,
    Holidays,
    Changeovers,
}

impl OptionalField {
    /// Those that a planner may miss in an export, so that a note names them.
    const OF_JOBS: [Self; 8] = [
        Self::Release,
        Self::Due,
        Self::Weight,
        Self::Setup,
        Self::Family,
        Self::Wait,
        Self::Quantity,
        Self::Needs,
    ];
    const OTHERS: [Self; 4] = [Self::Known, Self::Actual, Self::Holidays, Self::Changeovers];

    pub fn name(self) -> &'static str {
        match self {
            Self::Release => "release",
            Self::Due => "due",
            Self::Weight => "weight",
            Self::Known => "known",
            Self::Quantity => "quantity",
            Self::Setup => "setup",
            Self::Family => "family",
            Self::Wait => "wait",
            Self::Needs => "need",
            Self::Actual => "actual time",
            Self::Holidays => "holiday",
            Self::Changeovers => "changeover",
        }
    }

    pub fn plural(self) -> String {
        match self {
            Self::Due => "due dates".to_owned(),
            Self::Quantity => "quantities".to_owned(),
            Self::Family => "families".to_owned(),
            _ => format!("{}s", self.name()),
        }
    }

    fn roles(self) -> &'static [Role] {
        match self {
            Self::Release => &[Role::Release],
            Self::Due => &[Role::Due],
            Self::Weight => &[Role::Weight, Role::Priority],
            Self::Known => &[Role::Known],
            Self::Quantity => &[Role::Quantity],
            Self::Setup => &[Role::Setup],
            Self::Family => &[Role::Family],
            Self::Wait => &[Role::Wait],
            Self::Needs => &[Role::Needs, Role::Parent, Role::Predecessor, Role::Successor],
            Self::Actual => &[Role::Actual],
            Self::Holidays => &[Role::Holidays],
            Self::Changeovers => &[Role::Changeover],
        }
    }

    /// Whether anything in the shop has a value for it.
    fn is_in(self, shop: &Shop) -> bool {
        let any_job = |test: fn(&Job) -> bool| shop.jobs().iter().any(test);
        let any_op = |test: fn(&Operation) -> bool| shop.ops().iter().any(test);
        match self {
            Self::Release => any_job(|job| job.release != Time::ZERO),
            Self::Due => any_job(|job| job.due.is_some()),
            Self::Weight => any_job(|job| job.weight != Weight::ONE),
            Self::Known => any_job(|job| job.known != Time::ZERO),
            Self::Quantity => any_job(|job| job.quantity.is_some()),
            Self::Setup => any_op(|op| op.options.iter().any(|it| it.setup != Time::ZERO)),
            Self::Family => shop.has_families(),
            Self::Wait => any_op(|op| op.wait != Time::ZERO),
            Self::Needs => !shop.needs().is_empty(),
            Self::Actual => any_op(|op| op.actual.is_some()),
            Self::Holidays => !shop.holidays().is_empty(),
            Self::Changeovers => !shop.changeover_rules().is_empty(),
        }
    }
}

/// The optional fields and the details that an export has.
pub struct CoveredFields<'a> {
    fields: HashSet<OptionalField>,
    /// The headers of its details.
    headers: HashSet<&'a str>,
}

impl<'a> CoveredFields<'a> {
    /// A value may come from a flag or a format without columns, so that counts too.
    pub fn of(export: Export<'a>) -> Self {
        let shop = export.shop;
        let all = OptionalField::OF_JOBS.into_iter().chain(OptionalField::OTHERS);
        let has_column =
            |field: OptionalField| field.roles().iter().any(|&role| export.has_column(role));
        let of_jobs = shop.jobs().iter().map(|job| &job.details);
        let details = of_jobs.chain(shop.ops().iter().map(|op| &op.details));
        Self {
            fields: all.filter(|&field| has_column(field) || field.is_in(shop)).collect(),
            headers: details.flat_map(Details::iter).map(|(header, _)| header).collect(),
        }
    }

    pub fn has(&self, field: OptionalField) -> bool {
        self.fields.contains(&field)
    }

    /// The export's, and after them the scenario's under any other header.
    pub fn details(&self, own: &Details, new: &Details) -> Details {
        let kept = own.iter().filter(|(header, _)| !self.headers.contains(header));
        if kept.clone().next().is_none() {
            return new.clone();
        }
        new.iter()
            .chain(kept)
            .map(|(header, text)| Detail::new(header.into(), text.into()))
            .collect()
    }

    pub fn note_on_what_it_lacks(&self, scenario: &Shop) -> Option<String> {
        let is_kept = |field: &OptionalField| !self.has(*field) && field.is_in(scenario);
        let kept: Vec<_> =
            OptionalField::OF_JOBS.into_iter().filter(is_kept).map(OptionalField::plural).collect();
        if kept.is_empty() {
            return None;
        }
        Some(format!("Kept, as the export has none: {}.", list(kept, usize::MAX)))
    }
}
