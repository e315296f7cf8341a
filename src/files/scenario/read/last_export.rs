//! Reading the last export. Whatever the file leaves out of it is as the shop has it.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::sync::Arc;

use super::changeovers::family_of;
use super::values::text_of;
use super::{Result, ScenarioReader};
use crate::files::import::check_flag;
use crate::files::scenario::layout::{Raw, RawCentre, RawChangeover, RawLastExport};
use crate::plan::{LastExport, NamedNeed, NamedRule, Plant, StepName};
use crate::shop::{Clock, Invalid, JobSpec, Members, Pattern, Shop};
use crate::words::printable;

const PLACE: &str = "last_export";

impl ScenarioReader<'_> {
    /// `shop` is what the file's fields give, and `edited` what its edit lines make of that.
    pub fn last_export(
        &self,
        written: &RawLastExport,
        shop: &Shop,
        edited: &Shop,
    ) -> Result<LastExport> {
        let flag = |flag: &str| check_flag(flag).map(|()| flag.to_owned());
        let flags = written.flags.iter().map(|&raw| self.take(&"last_export, flags", raw, flag));
        let now = |text: &str| self.moment(text, Clock::opening);
        let jobs = self.exported_jobs(written, shop)?;
        // A machine's own hours have no field, so every file gives them as edit lines.
        let own = Plant { hours: Plant::hours_of(edited), ..Plant::of(shop) };
        Ok(LastExport {
            flags: flags.collect::<Result<_>>()?,
            now: self.optional(&"last_export, now", written.now, now)?.unwrap_or_default(),
            needs: self.exported_needs(written, &jobs, shop)?,
            plant: self.exported_plant(written, own)?,
            jobs,
        })
    }

    /// A job that was deleted from the file by hand is forgotten.
    fn exported_jobs(&self, written: &RawLastExport, shop: &Shop) -> Result<Vec<JobSpec>> {
        let own = |name: &str| Some(LastExport::job_like(shop, shop.job_named(name)?));
        let mut differing = HashMap::new();
        for job in &written.differing {
            let route = job.route.as_deref().unwrap_or_default();
            let mut spec = LastExport::bare(self.exported_job(job, route, shop)?);
            if spec.route.is_empty() {
                let Some(own) = own(&spec.name) else { continue };
                spec.route = own.route;
            }
            differing.insert(spec.name.clone(), spec);
        }
        let mut seen = HashSet::new();
        let mut jobs = Vec::new();
        for &raw in &written.jobs {
            let name = self.take(&"last_export, jobs", raw, text_of)?;
            jobs.extend(differing.remove(&name).or_else(|| own(&name)));
            if let Some(name) = seen.replace(name) {
                return Err(self.error(raw, format!("{PLACE}: job {name} is listed twice")));
            }
        }
        Ok(jobs)
    }

    fn exported_needs(
        &self,
        written: &RawLastExport,
        jobs: &[JobSpec],
        shop: &Shop,
    ) -> Result<BTreeSet<NamedNeed>> {
        let Some(pairs) = &written.needs else {
            let names: HashSet<_> = jobs.iter().map(|job| &*job.name).collect();
            return Ok(NamedNeed::among(shop, |job| names.contains(job)));
        };
        let step = |raw| self.take(&"last_export, needs", raw, step_name);
        pairs
            .iter()
            .map(|&(op, needed)| Ok(NamedNeed { op: step(op)?, needed: step(needed)? }))
            .collect()
    }

    fn exported_name(&self, raw: Raw) -> Result<Arc<str>> {
        self.take(&PLACE, raw, |name| Ok(printable(name).into()))
    }

    /// Its name and its machines, which a count stands for.
    fn exported_centre(&self, centre: &RawCentre) -> Result<(Arc<str>, Members)> {
        let name = self.exported_name(centre.name)?;
        let mut members = self.members(&name, centre)?;
        if let Members::Count(count) = members {
            members = self.take(&PLACE, centre.name, |_| Members::numbered(&name, count))?;
        }
        Ok((name, members))
    }

    fn exported_plant(&self, written: &RawLastExport, own: Plant) -> Result<Plant> {
        let name = |raw: Raw| self.exported_name(raw);
        let pattern = |raw: Raw| self.take(&PLACE, raw, |word| Ok(Pattern::parse(word)));
        let date =
            |text: &str| text.parse().map_err(|_| Invalid::new("write a date like 2027-01-06"));
        let centre = |centre| self.exported_centre(centre);
        let rule = |rule: &RawChangeover| {
            let place = rule.machine.map(name).transpose()?;
            let named = NamedRule { place, from: pattern(rule.from)?, to: pattern(rule.to)? };
            Ok((named, self.take(&PLACE, rule.time, str::parse)?))
        };
        let hours = |&(machine, week): &(Raw, Raw)| {
            Ok((name(machine)?, self.take(&PLACE, week, str::parse)?))
        };
        let mounted = |&(machine, family): &(Raw, Raw)| {
            Ok((name(machine)?, self.take(&PLACE, family, family_of)?))
        };
        Ok(Plant {
            centres: or_own(&written.centres, centre, own.centres)?,
            shifts: self.optional(&"last_export, shifts", written.shifts, str::parse)?,
            hours: or_own(&written.hours, hours, own.hours)?,
            holidays: or_own(&written.holidays, |&raw| self.take(&PLACE, raw, date), own.holidays)?,
            changeovers: or_own(&written.changeovers, rule, own.changeovers)?,
            mounted: or_own(&written.mounted, mounted, own.mounted)?,
        })
    }
}

/// The file's list, or the shop's `own` if the file has none.
fn or_own<'a, Written, Item, All: FromIterator<Item>>(
    written: &'a Option<Vec<Written>>,
    read: impl Fn(&'a Written) -> Result<Item>,
    own: All,
) -> Result<All> {
    written.as_ref().map_or(Ok(own), |items| items.iter().map(read).collect())
}

fn step_name(text: &str) -> Result<StepName, Invalid> {
    match text.rsplit_once('.').map(|(job, step)| (job, step.parse())) {
        Some((job, Ok(step @ 1..))) => Ok(StepName { job: job.into(), step }),
        _ => Err(Invalid::new(format!("\"{text}\" is not JOB.STEP"))),
    }
}
