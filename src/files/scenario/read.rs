//! From the text of a scenario file to a scenario.

use std::collections::{BTreeMap, HashSet};
use std::fmt::Display;
use std::sync::Arc;

use jiff::civil::{Date, DateTime};
use ron::error::SpannedError;
use ron::extensions::Extensions;

use super::VERSION;
use super::layout::{self, File, Raw, Versioned};
use super::text::skip_blank;
use crate::plan::{NamedPlan, PlannedJob, PlannedStep, Scenario};
use crate::shop::dates::{self, Written};
use crate::shop::{
    Clock, Edit, Invalid, JobSpec, OptionSpec, PerOp, Progress, Shop, StepSpec, Time,
};
use crate::words::{self, printable, suggestion};

/// Plans run past the limit on any one time, since their operations add up.
const LATEST_PLANNED: f64 = 1e12;

/// Why a scenario was refused. The caller adds the file's name.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum ScenarioError {
    #[error("line {line}: {why}")]
    Invalid { line: usize, why: String },
    #[error("it has format version {0}, and this isp reads up to version {VERSION}; upgrade isp")]
    Newer(u32),
}

type Result<T, E = ScenarioError> = std::result::Result<T, E>;

/// Reads a scenario. It is called `name` unless it names itself, and `start` dates one that has no
/// start of its own.
pub fn read(text: &str, name: &str, start: Option<DateTime>) -> Result<Scenario> {
    let ron = ron::Options::default().with_default_extension(Extensions::IMPLICIT_SOME);
    let file: File = ron.from_str(text).map_err(|error| match ron.from_str(text) {
        // A newer format may fail in any way, and its version is the real reason.
        Ok(Versioned { version }) if version > VERSION => ScenarioError::Newer(version),
        _ => syntax_error(text, &error),
    })?;
    if file.version > VERSION {
        return Err(ScenarioError::Newer(file.version));
    } else if file.version == 0 {
        let line = text.lines().position(|line| line.contains("version")).unwrap_or_default() + 1;
        return Err(ScenarioError::Invalid { line, why: "versions count from 1".into() });
    }
    let mut reader = Reader { text, clock: None };
    reader.clock = reader.optional(&"start", file.start, start_of)?.or(start).map(Clock::new);
    Ok(Scenario {
        shop: reader.shop(&file, name)?,
        about: file.about.lines().map(printable).collect::<Vec<_>>().join("\n"),
        current: file.current.as_ref().map(|plan| reader.plan(plan)).transpose()?,
        plans: reader.plans(&file.plans)?,
    })
}

fn syntax_error(text: &str, error: &SpannedError) -> ScenarioError {
    let owner = |outer: &Option<String>| match outer.as_deref() {
        Some("Job") => "a job",
        Some("Step") => "a step",
        Some("Plan") => "a plan",
        Some("PlannedJob") => "a job in a plan",
        _ => "a scenario",
    };
    let why = match &error.code {
        ron::Error::NoSuchStructField { expected, found, outer } => {
            let mut hint = suggestion(found, expected.iter().copied());
            if hint.is_empty() {
                hint = format!("; its fields are {}", words::list(*expected, usize::MAX));
            }
            format!("{} has no field \"{found}\"{hint}", owner(outer))
        }
        ron::Error::MissingStructField { field, outer } => {
            format!("{} needs the field \"{field}\"", owner(outer))
        }
        ron::Error::DuplicateStructField { field, outer } => {
            format!("{} has the field \"{field}\" twice", owner(outer))
        }
        _ if skip_blank(text).is_empty() => "the file is empty".to_owned(),
        ron::Error::Eof => "the file ends too soon".to_owned(),
        other => {
            let mut why = other.to_string();
            why.get_mut(..1).map(str::make_ascii_lowercase);
            let line = text.lines().nth(error.span.end.line.saturating_sub(1)).unwrap_or_default();
            format!("{why} at column {}{}", error.span.end.col, impostor(line).unwrap_or_default())
        }
    };
    ScenarioError::Invalid { line: error.span.end.line, why: printable(&why) }
}

/// Points out what a word processor or a paste left in a line, since the eye will not find it.
fn impostor(line: &str) -> Option<String> {
    line.chars().find_map(|c| match c {
        '“' | '”' | '„' => Some("; the line has curly quotes in place of \"".to_owned()),
        _ if (c.is_control() || c.is_whitespace()) && !c.is_ascii_whitespace() => {
            Some(format!("; the line has the invisible character U+{:04X}", u32::from(c)))
        }
        _ => None,
    })
}

/// A string's content, or a number as it was written.
fn scalar(raw: Raw) -> Result<String, Invalid> {
    let text = raw.get_ron().trim();
    let plain = text.strip_prefix('"').and_then(|text| text.strip_suffix('"'));
    if let Some(plain) = plain.filter(|plain| !plain.contains(['"', '\\'])) {
        return Ok(plain.to_owned());
    }
    let is_number =
        |text: &str| text.starts_with(|c: char| c.is_ascii_digit() || "+-.".contains(c));
    let text = if text.contains('/') { raw.trim().get_ron().trim() } else { text };
    if is_number(text) {
        return Ok(text.replace('_', ""));
    }
    raw.into_rust().map_err(|_| Invalid::new("expected a number, or text in double quotes"))
}

fn date_of(text: &str, near: Date) -> Option<Result<Written, Invalid>> {
    match text.parse::<DateTime>() {
        Ok(at) if text.contains(':') => {
            Some(Ok(Written { date: at.date(), time: Some(at.time()) }))
        }
        _ => dates::typed(text, near),
    }
}

fn not_a_date(text: &str) -> Invalid {
    Invalid::new(format!("\"{text}\" is not a date; write one like \"2027-01-04 08:00\""))
}

/// The start sets the year of every other date, so it must be in full.
fn start_of(text: &str) -> Result<DateTime, Invalid> {
    text.parse().map_err(|_| not_a_date(text))
}

fn planned_time(text: &str) -> Result<Time, Invalid> {
    match text.parse::<f64>() {
        Ok(units) if (0.0..=LATEST_PLANNED).contains(&units) => Ok(Time::nearest(units)),
        _ => match text.parse()? {
            time if time < Time::ZERO => Err(Invalid::new(format!("{time} is negative"))),
            time => Ok(time),
        },
    }
}

fn text_of(text: &str) -> Result<String, Invalid> {
    Ok(text.to_owned())
}

fn label_of(text: &str) -> Result<Arc<str>, Invalid> {
    Ok(printable(text).into())
}

struct Reader<'a> {
    text: &'a str,
    clock: Option<Clock>,
}

impl Reader<'_> {
    fn error(&self, at: Raw, why: impl Display) -> ScenarioError {
        let offset =
            skip_blank(at.get_ron()).as_ptr().addr().wrapping_sub(self.text.as_ptr().addr());
        let line = self.text.bytes().take(offset).filter(|&byte| byte == b'\n').count() + 1;
        ScenarioError::Invalid { line, why: printable(&why.to_string()) }
    }

    /// Takes one value, and names its line and its place in the scenario if that fails.
    fn take<T>(
        &self,
        place: &dyn Display,
        raw: Raw,
        take: impl FnOnce(&str) -> Result<T, Invalid>,
    ) -> Result<T> {
        let taken = scalar(raw).and_then(|text| take(&text));
        taken.map_err(|why| self.error(raw, format_args!("{place}: {why}")))
    }

    fn optional<T>(
        &self,
        place: &dyn Display,
        raw: Option<Raw>,
        take: impl FnOnce(&str) -> Result<T, Invalid>,
    ) -> Result<Option<T>> {
        raw.map(|raw| self.take(place, raw, take)).transpose()
    }

    /// A number, or a date taken at one `edge` of its day if it has no time of day.
    fn moment(&self, text: &str, edge: fn(Clock, Written) -> Time) -> Result<Time, Invalid> {
        match self.clock {
            _ if text.parse::<f64>().is_ok() => text.parse(),
            Some(clock) => {
                let written =
                    date_of(text, clock.start().date()).ok_or_else(|| not_a_date(text))?;
                Ok(edge(clock, written?))
            }
            None if text.parse::<DateTime>().is_ok() => {
                Err(Invalid::new("dates need a scenario with a start"))
            }
            None => text.parse(),
        }
    }

    fn shop(&self, file: &File, name: &str) -> Result<Shop> {
        let mut shop = Shop::new(file.name.as_deref().unwrap_or(name), self.clock);
        shop.objective =
            self.optional(&"objective", file.objective, str::parse)?.unwrap_or_default();
        self.optional(&"shifts", file.shifts, |week| {
            shop.apply(&Edit::Shifts(None, Some(week.parse()?)))
        })?;
        for &date in &file.holidays {
            self.take(&"holidays", date, |date| shop.edit(&format!("holiday {date}")))?;
        }
        for &machine in file.machines.iter().flatten() {
            self.take(&"machines", machine, |name| match shop.machine_named(name) {
                Some(_) => Err(Invalid::new(format!("{name} is listed twice"))),
                None => shop.add_machine(name),
            })?;
        }
        for job in &file.jobs {
            let spec = self.job(job, &shop, file.machines.is_some())?;
            shop.add_job(&spec).map_err(|why| self.error(job.name, why))?;
        }
        self.progress(file, &mut shop)?;
        self.optional(&"now", file.now, |now| shop.set_now(self.moment(now, Clock::opening)?))?;
        for &line in &file.edits {
            self.take(&"edits", line, |line| {
                shop.edit(line).map_err(|why| Invalid::new(format!("\"{line}\": {why}")))
            })?;
        }
        Ok(shop)
    }

    /// Where the machines are listed, a route may name no other: that would be a typing mistake.
    fn job(&self, job: &layout::Job, shop: &Shop, machines_are_listed: bool) -> Result<JobSpec> {
        let name = self.take(&"a job's name", job.name, text_of)?;
        let checked = |time| shop.check_time("it", time).map(|()| time);
        let opening = |text: &str| checked(self.moment(text, Clock::opening)?);
        let length = |text: &str| checked(text.parse()?);
        let machine = |machine: &str| {
            if machines_are_listed && shop.machine_named(machine).is_none() {
                let hint = suggestion(machine, shop.machines().iter().map(|m| &*m.name));
                return Err(Invalid::new(format!("{machine} is not among the machines{hint}")));
            }
            text_of(machine)
        };
        let route = job.route.iter().zip(1..).map(|(step, n)| {
            let place = format_args!("job {name}, step {n}");
            let machine = self.take(&place, step.machine, machine)?;
            let expected = self.take(&format_args!("{place}, duration"), step.duration, length)?;
            Ok(StepSpec {
                options: vec![OptionSpec { machine, expected }],
                actual: self.optional(&format_args!("{place}, actual"), step.actual, length)?,
            })
        });
        let place = |field| format!("job {name}, {field}");
        Ok(JobSpec {
            release: self.optional(&place("release"), job.release, opening)?.unwrap_or_default(),
            due: self.optional(&place("due"), job.due, |due| self.moment(due, Clock::closing))?,
            weight: self.optional(&place("weight"), job.weight, str::parse)?.unwrap_or_default(),
            known: self.optional(&place("known"), job.known, opening)?.unwrap_or_default(),
            route: route.collect::<Result<_>>()?,
            name,
        })
    }

    fn progress(&self, file: &File, shop: &mut Shop) -> Result<()> {
        let steps: PerOp<_> = file.jobs.iter().flat_map(|job| &job.route).collect();
        let mut all = BTreeMap::new();
        for (op, step) in steps.iter_enumerated() {
            let place = format_args!("job {}, step {}", shop.job_of(op).name, shop.step(op));
            let moment = |field, raw, edge| {
                self.optional(&format_args!("{place}, {field}"), raw, |t| self.moment(t, edge))
            };
            let end = moment("finished", step.finished, Clock::closing as fn(_, _) -> _)?;
            if let Some(start) = moment("started", step.started, Clock::opening)? {
                all.insert(op, Progress { machine: shop.first_machine(op), start, end });
            } else if let Some(finished) = step.finished {
                return Err(
                    self.error(finished, format!("{place}: \"finished\" needs \"started\""))
                );
            }
        }
        shop.set_progress(all).map_err(|(op, why)| self.error(steps[op].machine, why))
    }

    fn plans(&self, plans: &[layout::Plan]) -> Result<Vec<NamedPlan>> {
        let mut names = HashSet::new();
        let read = |written| match self.plan(written)? {
            plan if names.insert(plan.name.clone()) => Ok(plan),
            plan => Err(self.error(written.name, format!("there is already a plan {}", plan.name))),
        };
        plans.iter().map(read).collect()
    }

    /// A plan may predate edits to the shop, so it is not held against the shop here.
    fn plan(&self, plan: &layout::Plan) -> Result<NamedPlan> {
        let name = self.take(&"a plan's name", plan.name, label_of)?;
        let place = format!("plan {name}");
        let mut seen = HashSet::new();
        let jobs = plan.jobs.iter().map(|job| {
            let name = self.take(&place, job.job, label_of)?;
            let place = format!("{place}, job {name}");
            if !seen.insert(name.clone()) {
                return Err(self.error(job.job, format!("{place}: it is in the plan twice")));
            }
            let steps = job.steps.iter().map(|&(machine, start, end)| {
                Ok(PlannedStep {
                    machine: self.take(&place, machine, label_of)?,
                    start: self.take(&place, start, planned_time)?,
                    end: self.take(&place, end, planned_time)?,
                })
            });
            Ok(PlannedJob { name, steps: steps.collect::<Result<_>>()? })
        });
        Ok(NamedPlan {
            name: name.to_string(),
            method: self
                .optional(&place, plan.method, label_of)?
                .as_deref()
                .unwrap_or("hand")
                .into(),
            overtime: self.optional(&place, plan.overtime, planned_time)?.unwrap_or_default(),
            overlap: self.optional(&place, plan.overlap, planned_time)?.unwrap_or_default(),
            jobs: jobs.collect::<Result<_>>()?,
        })
    }
}
