//! Reading jobs and their steps.

use std::collections::HashSet;
use std::fmt::Display;

use super::changeovers::family_of;
use super::machines::check_is_listed;
use super::values::text_of;
use super::{Result, ScenarioReader};
use crate::files::scenario::layout::{Raw, RawDetail, RawJob, RawOption, RawScenario, RawStep};
use crate::shop::{
    Clock, Detail, Details, Done, Invalid, JobSpec, Lot, OptionSpec, Shop, StepSpec, Time,
};

/// Reads one job for a shop.
struct JobSpecReader<'a, Route> {
    reader: &'a ScenarioReader<'a>,
    shop: &'a Shop,
    job: &'a RawJob<'a, Route>,
    /// If they are, a route may name no other.
    machines_are_listed: bool,
}

impl ScenarioReader<'_> {
    pub fn jobs(&self, file: &RawScenario, shop: &mut Shop) -> Result<()> {
        let machines_are_listed = file.machines.is_some();
        for job in &file.jobs {
            let reader = JobSpecReader { reader: self, shop, job, machines_are_listed };
            let spec = reader.spec(&job.route)?;
            shop.add_job(&spec).map_err(|why| self.error(job.name, why))?;
        }
        Ok(())
    }

    /// One of the last export's, which may name machines that the shop no longer has.
    pub fn exported_job<Route>(
        &self,
        job: &RawJob<Route>,
        route: &[RawStep],
        shop: &Shop,
    ) -> Result<JobSpec> {
        JobSpecReader { reader: self, shop, job, machines_are_listed: false }.spec(route)
    }
}

impl<Route> JobSpecReader<'_, Route> {
    fn spec(&self, route: &[RawStep]) -> Result<JobSpec> {
        let Self { reader, job, .. } = *self;
        let name = reader.take(&"a job's name", job.name, text_of)?;
        let place = |field| format!("job {name}, {field}");
        let opening = |text: &str| self.checked(reader.moment(text, Clock::opening)?);
        let closing = |text: &str| reader.moment(text, Clock::closing);
        let step = |(step, number)| self.step(&format_args!("job {name}, step {number}"), step);
        Ok(JobSpec {
            release: reader.optional(&place("release"), job.release, opening)?.unwrap_or_default(),
            due: reader.optional(&place("due"), job.due, closing)?,
            weight: reader.optional(&place("weight"), job.weight, str::parse)?.unwrap_or_default(),
            known: reader.optional(&place("known"), job.known, opening)?.unwrap_or_default(),
            route: route.iter().zip(1..).map(step).collect::<Result<_>>()?,
            quantity: reader.optional(&place("quantity"), job.quantity, str::parse)?,
            lot: job.lot.map(|lot| self.lot(&place("lot"), lot)).transpose()?,
            details: self.details(&place("details"), &job.details)?,
            name,
        })
    }

    fn lot(&self, place: &dyn Display, (name, share): (Raw, Raw)) -> Result<Lot> {
        Ok(Lot {
            name: self.reader.take(place, name, text_of)?.into(),
            share: self.reader.take(place, share, str::parse)?,
        })
    }

    fn step(&self, place: &dyn Display, step: &RawStep) -> Result<StepSpec> {
        let reader = self.reader;
        let length = |text: &str| self.checked(text.parse()?);
        let setup = reader.optional(&format_args!("{place}, setup"), step.setup, length)?;
        let family = reader.optional(&format_args!("{place}, family"), step.family, family_of)?;
        let wait = reader.optional(&format_args!("{place}, wait"), step.wait, length)?;
        let number = reader.optional(&format_args!("{place}, number"), step.number, text_of)?;
        let share = reader.optional(&format_args!("{place}, done"), step.done, str::parse)?;
        let spent = reader.optional(&format_args!("{place}, spent"), step.spent, length)?;
        let setup_done =
            reader.optional(&format_args!("{place}, setup_done"), step.setup_done, length)?;
        Ok(StepSpec {
            options: self.options(place, step, setup.unwrap_or_default())?,
            actual: reader.optional(&format_args!("{place}, actual"), step.actual, length)?,
            family: family.flatten(),
            wait: wait.unwrap_or_default(),
            number: number.map(Into::into),
            done: Done {
                share: share.unwrap_or_default(),
                spent: spent.unwrap_or_default(),
                setup: setup_done.unwrap_or_default(),
            },
            details: self.details(&format_args!("{place}, details"), &step.details)?,
        })
    }

    fn details(&self, place: &dyn Display, written: &[RawDetail]) -> Result<Details> {
        let mut headers = HashSet::new();
        let detail = |&(raw_header, text): &RawDetail| {
            let header = self.reader.take(place, raw_header, text_of)?;
            if !headers.insert(header.clone()) {
                let why = format!("{place}: {header} stands twice");
                return Err(self.reader.error(raw_header, why));
            }
            Ok(Detail::new(header.into(), self.reader.take(place, text, text_of)?.into()))
        };
        written.iter().map(detail).collect()
    }

    fn options(&self, place: &dyn Display, step: &RawStep, setup: Time) -> Result<Vec<OptionSpec>> {
        let why = match (step.machine, step.duration, step.options.as_deref()) {
            (Some(machine), Some(duration), None) => {
                let only = RawOption(machine, duration, None);
                return Ok(vec![self.option(place, &only, setup)?]);
            }
            (None, None, Some(options @ [_, ..])) => {
                return options.iter().map(|option| self.option(place, option, setup)).collect();
            }
            (None, None, Some([])) => "its list of options is empty",
            (.., Some(_)) => {
                "a step with \"options\" has no \"machine\" or \"duration\" of its own"
            }
            (Some(_), None, None) => "a step needs the field \"duration\"",
            (None, _, None) => "a step needs the field \"machine\", or else \"options\"",
        };
        Err(self.reader.error(step.anchor().unwrap_or(self.job.name), format!("{place}: {why}")))
    }

    fn option(
        &self,
        place: &dyn Display,
        option: &RawOption,
        step_setup: Time,
    ) -> Result<OptionSpec> {
        let &RawOption(machine, duration, setup) = option;
        let machine = self.reader.take(place, machine, |name| {
            if self.machines_are_listed {
                check_is_listed(self.shop, name)?;
            }
            text_of(name)
        })?;
        let length = |text: &str| self.checked(text.parse()?);
        let expected = self.reader.take(&format_args!("{place}, duration"), duration, length)?;
        let setup = self.reader.optional(&format_args!("{place}, setup"), setup, length)?;
        Ok(OptionSpec { machine, expected, setup: setup.unwrap_or(step_setup) })
    }

    fn checked(&self, time: Time) -> Result<Time, Invalid> {
        self.shop.check_time("it", time).map(|()| time)
    }
}
