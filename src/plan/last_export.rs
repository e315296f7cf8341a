//! What a scenario remembers of the export that it was last brought up to date with.
//!
//! A merge tells the planner's edits from the export's changes by comparing both with this. It
//! holds names, not numbers, so it outlives edits to the shop.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use jiff::civil::Date;

use crate::shop::{
    Details, Family, JobId, JobSpec, Members, Need, OpId, Pattern, Shop, Time, Week,
};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct LastExport {
    /// Those that read it, such as `--unit minutes`.
    pub flags: Vec<String>,
    /// The shop's now, once it was read or merged.
    pub now: Time,
    /// Whole, and without the details, which no edit changes.
    pub jobs: Vec<JobSpec>,
    pub needs: BTreeSet<NamedNeed>,
    pub plant: Plant,
}

impl LastExport {
    /// For a shop that has just been read.
    pub fn of(shop: &Shop, flags: Vec<String>) -> Self {
        Self {
            flags,
            now: shop.now(),
            jobs: shop.jobs().keys().map(|job| Self::job_like(shop, job)).collect(),
            needs: NamedNeed::among(shop, |_| true),
            plant: Plant::of(shop),
        }
    }

    /// The job as this would hold it, if an export had it just as the shop does.
    pub fn job_like(shop: &Shop, job: JobId) -> JobSpec {
        Self::bare(shop.spec(job))
    }

    /// What this holds of a job.
    pub fn bare(mut job: JobSpec) -> JobSpec {
        job.lot = None;
        job.details = Details::default();
        for step in &mut job.route {
            step.details = Details::default();
        }
        job
    }
}

/// `3.2`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct StepName {
    pub job: Arc<str>,
    /// Counted from 1.
    pub step: usize,
}

impl StepName {
    pub fn of(shop: &Shop, op: OpId) -> Self {
        Self { job: shop.job_of(op).name.clone(), step: shop.step(op) }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct NamedNeed {
    pub op: StepName,
    pub needed: StepName,
}

impl NamedNeed {
    /// The shop's needs between jobs whose names count.
    pub fn among(shop: &Shop, counts: impl Fn(&str) -> bool) -> BTreeSet<Self> {
        let named = |need: &Need| Self {
            op: StepName::of(shop, need.op),
            needed: StepName::of(shop, need.needed),
        };
        let needs = shop.needs().iter().map(named);
        needs.filter(|need| counts(&need.op.job) && counts(&need.needed.job)).collect()
    }
}

/// What an export can say of a shop beside its jobs.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Plant {
    /// None has a count in place of its machines' names.
    pub centres: BTreeMap<Arc<str>, Members>,
    pub shifts: Option<Week>,
    /// Of the machines that have their own.
    pub hours: BTreeMap<Arc<str>, Week>,
    pub holidays: BTreeSet<Date>,
    pub changeovers: BTreeMap<NamedRule, Time>,
    pub mounted: BTreeMap<Arc<str>, Option<Family>>,
}

/// The changeovers that a rule is about.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct NamedRule {
    /// `None` is all machines.
    pub place: Option<Arc<str>>,
    pub from: Pattern,
    pub to: Pattern,
}

impl Plant {
    pub fn of(shop: &Shop) -> Self {
        let centre = |it| Some((shop.resource_name(it).clone(), shop.membership(it)?));
        let machines = shop.machines().iter();
        let mut changeovers = BTreeMap::new();
        for (place, rules) in shop.changeover_rules() {
            for (from, to, time) in rules.iter() {
                let place = place.map(|place| shop.resource_name(place).clone());
                changeovers.insert(NamedRule { place, from: from.clone(), to: to.clone() }, time);
            }
        }
        Self {
            centres: shop.resources().filter_map(centre).collect(),
            shifts: shop.shifts().cloned(),
            hours: Self::hours_of(shop),
            holidays: shop.holidays().clone(),
            changeovers,
            mounted: machines
                .filter_map(|it| Some((it.name.clone(), it.mounted.clone()?)))
                .collect(),
        }
    }

    pub fn hours_of(shop: &Shop) -> BTreeMap<Arc<str>, Week> {
        let machines = shop.machines().iter();
        machines.filter_map(|it| Some((it.name.clone(), it.shifts.clone()?))).collect()
    }
}
