//! The plain table: one row an operation, in route order.

use crate::shop::{Invalid, JobSpec, Shop, StepSpec, Time};

pub fn read(text: &str, shop: &mut Shop) -> Result<(), String> {
    let mut reader = csv::Reader::from_reader(text.as_bytes());
    let headers = reader.headers().map_err(|why| why.to_string())?.clone();
    let mut jobs: Vec<JobSpec> = Vec::new();
    for (line, row) in (2..).zip(reader.records()) {
        let row = row.map_err(|why| why.to_string())?;
        let cell = |name| headers.iter().zip(&row).find(|c| c.0 == name && !c.1.is_empty());
        add(&mut jobs, |name| cell(name).map(|c| c.1))
            .map_err(|why| format!("line {line}: {why}"))?;
    }
    jobs.iter().try_for_each(|job| shop.add_job(job).map(drop)).map_err(|why| why.to_string())
}

fn add<'a>(
    jobs: &mut Vec<JobSpec>,
    cell: impl Fn(&'static str) -> Option<&'a str>,
) -> Result<(), Invalid> {
    let needed = |name| cell(name).ok_or_else(|| Invalid::new(format!("the {name} is missing")));
    let time = |name| cell(name).map(str::parse::<Time>).transpose();
    let step = StepSpec {
        machine: needed("machine")?.into(),
        expected: needed("duration")?.parse()?,
        actual: time("actual")?,
    };
    let name = needed("job")?;
    match jobs.last_mut().filter(|job| job.name == name) {
        Some(job) => job.route.push(step),
        None => jobs.push(JobSpec {
            name: name.into(),
            release: time("release")?.unwrap_or_default(),
            due: time("due")?,
            weight: cell("weight").map(str::parse).transpose()?.unwrap_or_default(),
            known: time("known")?.unwrap_or_default(),
            route: vec![step],
        }),
    }
    Ok(())
}
