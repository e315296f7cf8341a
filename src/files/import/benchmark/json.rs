//! job_shop_lib's JSON: one instance, a schedule that holds one, or a bundle of them by name.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde::de::IgnoredAny;

use super::bundle::{BundledInstance, choose};
use super::numbered::{NumberedOption, NumberedShop, NumberedStep};
use crate::files::import::error::ImportError;
use crate::files::import::report::Report;
use crate::files::import::source::Source;
use crate::shop::{Constraint, Edit, Invalid, JobId, MAX_OPERATIONS, OpId, Shop, Time};
use crate::words::{count, printable};

/// Release dates and deadlines of single operations. Each is checked against all the others.
const MOST_CONSTRAINTS: usize = 10_000;

/// A row for each job, with an entry for each of its operations.
type Matrix<T> = Vec<Vec<T>>;

#[derive(Deserialize)]
struct Instance {
    name: Option<String>,
    duration_matrix: Matrix<Durations>,
    machines_matrix: Matrix<MachineChoice>,
    release_dates_matrix: Option<Matrix<Option<f64>>>,
    due_dates_matrix: Option<Matrix<Option<f64>>>,
    deadlines_matrix: Option<Matrix<Option<f64>>>,
    #[serde(flatten)]
    others: BTreeMap<String, IgnoredAny>,
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "a machine's number, counted from 0")]
enum MachineChoice {
    One(u32),
    Any(Vec<u32>),
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "a duration, or one for each of the operation's machines")]
enum Durations {
    One(f64),
    Each(Vec<f64>),
}

#[derive(Deserialize)]
struct SolvedInstance {
    instance: Instance,
}

impl MachineChoice {
    fn all(&self) -> &[u32] {
        match self {
            Self::One(machine) => std::slice::from_ref(machine),
            Self::Any(machines) => machines,
        }
    }

    fn step(&self, durations: &Durations) -> Result<NumberedStep, Invalid> {
        let machines = self.all();
        let times = match durations {
            Durations::One(time) => &vec![*time; machines.len()],
            Durations::Each(times) => times,
        };
        if times.len() != machines.len() {
            let machines = count(machines.len(), "machine");
            let times = count(times.len(), "duration");
            return Err(Invalid::new(format!("an operation has {machines}, but {times}")));
        }
        let option = |(&machine, &time)| {
            Ok(NumberedOption { machine: machine as usize, duration: Time::from_f64(time)? })
        };
        machines.iter().zip(times).map(option).collect()
    }
}

pub fn recognises(text: &str) -> bool {
    text.trim_start()
        .strip_prefix('{')
        .is_some_and(|rest| rest.trim_start().starts_with(['"', '}']))
}

pub fn read(source: Source, text: &str, report: &mut Report) -> Result<Shop, ImportError> {
    let fault = |why: serde_json::Error| source.fault(why);
    let keys: BTreeMap<String, IgnoredAny> = serde_json::from_str(text).map_err(fault)?;
    if !text.contains("\"duration_matrix\"") {
        return Err(source.fault("JSON is read in job_shop_lib's form, with a duration_matrix"));
    }
    let instance = if keys.contains_key("duration_matrix") {
        serde_json::from_str(text).map_err(fault)?
    } else if keys.contains_key("instance") {
        report.note("Only the instance was read, and not its schedule.");
        serde_json::from_str::<SolvedInstance>(text).map_err(fault)?.instance
    } else {
        let bundle: BTreeMap<String, Instance> = serde_json::from_str(text).map_err(fault)?;
        let offer = |(name, instance): (&String, &Instance)| BundledInstance {
            name: name.clone(),
            about: count(instance.duration_matrix.len(), "job"),
        };
        let chosen = choose(source, &bundle.iter().map(offer).collect::<Vec<_>>())?;
        bundle.into_values().collect::<Vec<_>>().swap_remove(chosen)
    };
    instance.shop(source, report)
}

impl Instance {
    fn shop(&self, source: Source, report: &mut Report) -> Result<Shop, ImportError> {
        self.check().map_err(|why| source.fault(why))?;
        let used = self.machines_matrix.iter().flatten().flat_map(MachineChoice::all);
        let options = used.clone().count();
        let machines = 0..used.max().map_or(0, |&last| last as usize) + 1;
        let fault = |why: Invalid| source.fault(why);
        let mut numbered = NumberedShop::new(source, machines, options).map_err(fault)?;
        let of_job = |job: usize, why| source.fault(format!("job {}: {why}", job + 1));
        for (job, machines) in self.machines_matrix.iter().enumerate() {
            let times = &self.duration_matrix[job];
            let steps = machines.iter().zip(times).map(|(machines, times)| machines.step(times));
            let route = steps.collect::<Result<Vec<_>, Invalid>>().map_err(|why| of_job(job, why));
            report.keep(route.and_then(|route| numbered.add(job, &route).map_err(fault)));
        }
        let mut shop = numbered.finish(source, report)?;
        for job in shop.jobs().keys() {
            report.keep(self.add_dates(job, &mut shop).map_err(|why| of_job(job.index(), why)));
        }
        if let Some(name) = &self.name {
            shop.name = printable(name);
        }
        report.check().map(|()| shop)
    }

    fn check(&self) -> Result<(), String> {
        fn shape<T>(matrix: &Matrix<T>) -> Vec<usize> {
            matrix.iter().map(Vec::len).collect()
        }
        let affects_the_shop = |key: &&String| key.ends_with("_matrix") || key.contains("setup");
        if let Some(key) = self.others.keys().find(affects_the_shop) {
            return Err(format!("{key} is not supported"));
        }
        let durations = shape(&self.duration_matrix);
        let shapes = [
            ("machines_matrix", Some(shape(&self.machines_matrix))),
            ("release_dates_matrix", self.release_dates_matrix.as_ref().map(shape)),
            ("due_dates_matrix", self.due_dates_matrix.as_ref().map(shape)),
            ("deadlines_matrix", self.deadlines_matrix.as_ref().map(shape)),
        ];
        for (name, shape) in shapes {
            let Some(shape) = shape.filter(|shape| *shape != durations) else { continue };
            let job = shape.iter().zip(&durations).take_while(|(a, b)| a == b).count() + 1;
            return Err(format!("job {job}: {name} and duration_matrix differ in length"));
        }
        match durations.iter().sum::<usize>() {
            0 => Err("there are no operations".into()),
            1..=MAX_OPERATIONS => Ok(()),
            _ => Err(format!("a shop holds at most {MAX_OPERATIONS} operations")),
        }
    }

    /// The library dates each operation. A later step's release and any deadline are constraints.
    fn add_dates(&self, job: JobId, shop: &mut Shop) -> Result<(), Invalid> {
        let ops = shop.job(job).ops.clone();
        let row = |matrix: &Option<Matrix<Option<f64>>>| -> Result<Vec<_>, Invalid> {
            let at = |step: usize| matrix.as_ref().and_then(|matrix| matrix[job.index()][step]);
            (0..ops.len()).map(|step| at(step).map(Time::from_f64).transpose()).collect()
        };
        let releases = row(&self.release_dates_matrix)?;
        let dues = row(&self.due_dates_matrix)?;
        let deadlines = row(&self.deadlines_matrix)?;
        let release = releases[0].unwrap_or_default();
        let last = ops.len() - 1;
        if dues.iter().any(|due| due.is_some() && *due != dues[last]) {
            return Err(Invalid::new("due dates for single operations are not supported"));
        }
        shop.apply(&Edit::Release(job, release))?;
        if let Some(due) = dues[last].or(deadlines[last]) {
            shop.apply(&Edit::Due(job, Some(due)))?;
        }
        for ((op, ready), deadline) in ops.zip(releases).zip(deadlines) {
            let after = ready.filter(|&ready| ready > release).map(|t| Constraint::After(op, t));
            let by = deadline.map(|end| latest_start(shop, op, end)).transpose()?;
            for constraint in after.into_iter().chain(by) {
                if shop.constraints().len() >= MOST_CONSTRAINTS {
                    let why =
                        format!("at most {MOST_CONSTRAINTS} operations can have their own dates");
                    return Err(Invalid::new(why));
                }
                shop.impose(constraint)?;
            }
        }
        Ok(())
    }
}

/// A deadline is on the end, and `by` on the start.
fn latest_start(shop: &Shop, op: OpId, end: Time) -> Result<Constraint, Invalid> {
    let expected = shop.op(op).expected();
    if shop.options(op).any(|(_, time)| time != expected) {
        return Err(Invalid::new(
            "a deadline is not supported where the time depends on the machine",
        ));
    }
    Ok(Constraint::By(op, end - expected))
}
