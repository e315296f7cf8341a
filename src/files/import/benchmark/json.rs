//! job_shop_lib's JSON: one instance, a schedule that holds one, or a bundle of them by name.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde::de::IgnoredAny;

use super::bundle::choose;
use super::numbered::Numbered;
use crate::files::import::error::ImportError;
use crate::files::import::report::Report;
use crate::files::import::source::Source;
use crate::shop::{Constraint, Edit, Invalid, JobId, MAX_OPERATIONS, Shop, Time};
use crate::words::{count, printable};

/// Release dates and deadlines of single operations. Each is checked against all the others.
const MOST_CONSTRAINTS: usize = 10_000;

/// A row for each job, with an entry for each of its operations.
type Matrix<T> = Vec<Vec<T>>;

#[derive(Deserialize)]
struct Instance {
    name: Option<String>,
    duration_matrix: Matrix<f64>,
    machines_matrix: Matrix<Machines>,
    release_dates_matrix: Option<Matrix<Option<f64>>>,
    due_dates_matrix: Option<Matrix<Option<f64>>>,
    deadlines_matrix: Option<Matrix<Option<f64>>>,
    #[serde(flatten)]
    others: BTreeMap<String, IgnoredAny>,
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "a machine's number, counted from 0")]
enum Machines {
    One(u32),
    Any(Vec<u32>),
}

#[derive(Deserialize)]
struct Schedule {
    instance: Instance,
}

impl Machines {
    fn only(&self) -> Result<usize, Invalid> {
        match self {
            Self::One(machine) => Ok(*machine as usize),
            Self::Any(machines) if machines.len() == 1 => Ok(machines[0] as usize),
            Self::Any(_) => Err(Invalid::new(
                "an operation needs exactly one machine; alternative machines are not supported",
            )),
        }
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
        serde_json::from_str::<Schedule>(text).map_err(fault)?.instance
    } else {
        let bundle: BTreeMap<String, Instance> = serde_json::from_str(text).map_err(fault)?;
        let about = |instance: &Instance| count(instance.duration_matrix.len(), "job");
        let chosen = choose(source, bundle.iter().map(|(name, i)| (&**name, about(i))))?;
        bundle.into_values().collect::<Vec<_>>().swap_remove(chosen)
    };
    instance.shop(source, report)
}

impl Instance {
    fn shop(&self, source: Source, report: &mut Report) -> Result<Shop, ImportError> {
        let operations = self.check().map_err(|why| source.fault(why))?;
        let used = self.machines_matrix.iter().flatten().filter_map(|m| m.only().ok());
        let machines = 0..used.max().unwrap_or(0) + 1;
        let mut numbered =
            Numbered::new(source, machines, operations).map_err(|e| source.fault(e))?;
        let of_job = |job: usize, why| source.fault(format!("job {}: {why}", job + 1));
        for (job, (machines, times)) in
            self.machines_matrix.iter().zip(&self.duration_matrix).enumerate()
        {
            let steps =
                machines.iter().zip(times).map(|(m, &t)| Ok((m.only()?, Time::from_f64(t)?)));
            let route = steps.collect::<Result<Vec<_>, Invalid>>().map_err(|why| of_job(job, why));
            report.keep(
                route.and_then(|route| numbered.add(job, &route).map_err(|e| source.fault(e))),
            );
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

    /// Counts the operations.
    fn check(&self) -> Result<usize, String> {
        fn shape<T>(matrix: &Matrix<T>) -> Vec<usize> {
            matrix.iter().map(Vec::len).collect()
        }
        if let Some(key) =
            self.others.keys().find(|k| k.ends_with("_matrix") || k.contains("setup"))
        {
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
        match durations.iter().sum() {
            0 => Err("there are no operations".into()),
            operations @ ..=MAX_OPERATIONS => Ok(operations),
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
            let by = deadline.map(|end| Constraint::By(op, end - shop.op(op).expected()));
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
