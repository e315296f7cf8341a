//! LEKIN's `.job` file.

use super::lekin_centres::has_setups;
use super::lekin_lines::{KeyLine, key_lines, unknown};
use crate::files::import::report::Report;
use crate::files::import::source::Source;
use crate::shop::{Invalid, JobSpec, Shop, StepSpec};

/// A job's lines, as far as they have been read.
struct JobBlock {
    line: usize,
    spec: JobSpec,
    /// The keys that it has had, of those that may stand only once.
    given: Vec<String>,
}

/// The shop has the work centres, if a file gave any.
pub fn read(source: Source, text: &str, shop: &mut Shop, report: &mut Report) {
    let mut jobs = Vec::new();
    for field in key_lines(text) {
        let taken = take_field(&mut jobs, &field, shop);
        report.keep(taken.map_err(|why| source.fault_on(field.line, why)));
    }
    if jobs.is_empty() {
        report.fault(source.fault("there are no jobs"));
    }
    for job in jobs {
        report.keep(shop.add_job(&job.spec).map_err(|why| source.fault_on(job.line, why)));
    }
}

fn take_field(jobs: &mut Vec<JobBlock>, field: &KeyLine, shop: &Shop) -> Result<(), Invalid> {
    match &*field.key {
        "shop" | "rgb" | "comment" => Ok(()),
        "job" => {
            let spec = JobSpec { name: field.value.to_owned(), ..JobSpec::default() };
            jobs.push(JobBlock { line: field.line, spec, given: Vec::new() });
            Ok(())
        }
        key => {
            let job = jobs.last_mut().ok_or_else(|| unknown(key))?;
            let taken = job.take_field(key, field.value, shop);
            taken.map_err(|why| Invalid::new(format!("job {}: {why}", job.spec.name)))
        }
    }
}

impl JobBlock {
    fn take_field(&mut self, key: &str, value: &str, shop: &Shop) -> Result<(), Invalid> {
        if key == "oper" {
            self.spec.route.push(step(value, shop)?);
            return Ok(());
        }
        if self.given.iter().any(|earlier| earlier == key) {
            return Err(Invalid::new(format!("{key} is given twice")));
        }
        match key {
            "release" => self.spec.release = value.parse()?,
            "due" => self.spec.due = Some(value.parse()?),
            "weight" => self.spec.weight = value.parse()?,
            _ => return Err(unknown(key)),
        }
        self.given.push(key.to_owned());
        Ok(())
    }
}

/// `work centre;duration;status`. The status is its family, where there are setups.
fn step(value: &str, shop: &Shop) -> Result<StepSpec, Invalid> {
    let mut parts = value.split(';').map(str::trim);
    let (Some(name), Some(time)) = (parts.next(), parts.next()) else {
        return Err(Invalid::new("write an operation as work centre;duration;status"));
    };
    if shop.machines().is_empty() {
        return Ok(StepSpec::on(name, time.parse()?));
    }
    let resource = shop.find_resource(name)?;
    let status = parts.next().filter(|status| !status.is_empty());
    let family = if has_setups(resource, shop) { status.map(Into::into) } else { None };
    Ok(StepSpec { family, ..StepSpec::on(shop.resource_name(resource).to_string(), time.parse()?) })
}
