//! LEKIN's pair of files: `.job` for the jobs, and `.mch` for the work centres.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use crate::files::import::cells::decode;
use crate::files::import::error::ImportError;
use crate::files::import::question::Answer;
use crate::files::import::report::Report;
use crate::files::import::source::Source;
use crate::files::import::warning::Warning;
use crate::shop::{
    Changeover, Constraint, Invalid, JobSpec, Members, Pattern, Resource, Shop, StepSpec, Time,
};

/// Each line's number, its key in lower case, and its value.
fn fields(text: &str) -> impl Iterator<Item = (usize, String, &str)> {
    let lines = (1..).zip(text.lines().map(str::trim));
    lines.filter(|(_, line)| !line.is_empty() && !line.starts_with(['#', '`'])).map(|(n, line)| {
        let (key, value) = line.split_once(':').unwrap_or((line, ""));
        (n, key.trim().to_lowercase(), value.trim())
    })
}

fn has_key(text: &str, wanted: &str) -> bool {
    fields(text).take(12).any(|(_, key, value)| key == wanted && !value.is_empty())
}

pub fn recognises(text: &str) -> bool {
    let first = fields(text).next().map(|(_, key, _)| key).unwrap_or_default();
    match &*first {
        "shop" | "job" => has_key(text, "oper"),
        "ordinary" | "flexible" | "single" | "workcenter" => has_key(text, "workcenter"),
        _ => false,
    }
}

/// Either file leads to the other. The jobs are enough on their own.
pub fn read(source: Source, text: &str, report: &mut Report) -> Result<Shop, ImportError> {
    let has_jobs = has_key(text, "oper");
    let path = match &source.options.machines {
        Some(named) if has_jobs => Some(named.clone()),
        _ => beside(source.path, if has_jobs { "mch" } else { "job" }),
    };
    let other = path.as_deref().map(|path| Source { path, ..source });
    let other_text = other.map(|other| decode(other, &other.load()?, report)).transpose()?;
    let this = (source, text);
    let other = other.zip(other_text.as_deref());
    let (job_file, machine_file) = if has_jobs {
        (this, other)
    } else {
        let lone = || source.fault("this lists machines, and no .job file is beside it");
        (other.ok_or_else(lone)?, Some(this))
    };
    let mut shop = source.empty_shop(source.options.start);
    match machine_file {
        Some((source, text)) => work_centres(source, text, &mut shop, report),
        None => ask_for_machines(source, text, report),
    }
    report.check()?;
    jobs(job_file.0, job_file.1, &mut shop, report);
    report.check().map(|()| shop)
}

/// Offers the `.mch` files in the same folder that have all the jobs' work centres.
fn ask_for_machines(source: Source, jobs: &str, report: &mut Report) {
    const MOST_TRIED: usize = 50;
    let operations = fields(jobs).filter(|(_, key, _)| key == "oper");
    let needed: HashSet<_> = operations.filter_map(|(.., value)| value.split(';').next()).collect();
    let fits = |path: &PathBuf| {
        let other = Source { path, ..source };
        let text = other.load().and_then(|bytes| decode(other, &bytes, &mut Report::default()));
        let text = text.unwrap_or_default();
        let centres = fields(&text).filter(|(_, key, _)| key == "workcenter");
        needed.is_subset(&centres.map(|(.., name)| name).collect())
    };
    let folder = source.path.parent().filter(|folder| !folder.as_os_str().is_empty());
    let entries =
        std::fs::read_dir(folder.unwrap_or(Path::new("."))).into_iter().flatten().flatten();
    let mut paths: Vec<_> =
        entries.map(|entry| source.path.with_file_name(entry.file_name())).collect();
    paths.retain(|path| {
        path.extension().is_some_and(|it| it.eq_ignore_ascii_case("mch")) && path.is_file()
    });
    paths.sort();
    let fitting = paths.into_iter().take(MOST_TRIED).filter(fits).take(3);
    let choices = fitting.map(|path| Answer::Machines(path).meaning("it has these work centres"));
    let why = "no .mch file of this name is beside it, so each work centre is one machine";
    report.warn(Warning::new(source.path.display(), why).offering(choices));
}

fn beside(path: &Path, extension: &str) -> Option<PathBuf> {
    let spellings = [extension.to_owned(), extension.to_uppercase()];
    spellings.map(|e| path.with_extension(e)).into_iter().find(|p| p != path && p.is_file())
}

fn unknown(key: &str) -> Invalid {
    Invalid::new(format!("\"{key}\" is not a field of LEKIN's here"))
}

/// A work centre or one of its machines.
struct Station<'a> {
    line: usize,
    name: &'a str,
    release: Time,
    /// The family that it is set up for at first.
    status: Option<&'a str>,
    /// A work centre's: from, to and the time, each with its line.
    setups: Vec<(usize, &'a str)>,
    machines: Vec<Self>,
}

fn work_centres(source: Source, text: &str, shop: &mut Shop, report: &mut Report) {
    let mut centres: Vec<Station> = Vec::new();
    for (line, key, value) in fields(text) {
        let refuse = |why: &str| Err(Invalid::new(why));
        let station = Station {
            line,
            name: value,
            release: Time::ZERO,
            status: None,
            setups: Vec::new(),
            machines: Vec::new(),
        };
        let result = match (&*key, centres.last_mut()) {
            ("ordinary" | "flexible" | "single" | "rgb" | "comment", _) => Ok(()),
            ("workcenter", _) => {
                centres.push(station);
                Ok(())
            }
            ("machine", Some(centre)) => {
                centre.machines.push(station);
                Ok(())
            }
            ("release", Some(centre)) => {
                value.parse().map(|free| match centre.machines.last_mut() {
                    Some(machine) => machine.release = free,
                    None => centre.release = free,
                })
            }
            ("speed", Some(_)) if value.parse() == Ok(1.0) => Ok(()),
            ("speed", Some(_)) => refuse("machine speeds are not supported"),
            ("status", Some(centre)) => {
                let status = (!value.is_empty()).then_some(value);
                match centre.machines.last_mut() {
                    Some(machine) => machine.status = status,
                    None => centre.status = status,
                }
                Ok(())
            }
            ("setup", Some(centre)) => {
                centre.setups.extend(value.split_whitespace().map(|setup| (line, setup)));
                Ok(())
            }
            _ => Err(unknown(&key)),
        };
        report.keep(result.map_err(|why| source.fault_on(line, why)));
    }
    for centre in &centres {
        let added = add_centre(centre, shop).map_err(|why| source.fault_on(centre.line, why));
        if let Some(resource) = report.keep(added) {
            report.keep(
                add_setups(centre, resource, shop)
                    .map_err(|(line, why)| source.fault_on(line, why)),
            );
        }
    }
}

/// A work centre of one machine is that machine. Until its release, a machine is down.
fn add_centre(centre: &Station, shop: &mut Shop) -> Result<Resource, Invalid> {
    let resource = if centre.machines.len() > 1 {
        // A machine's name need only be unique within its work centre.
        let name = |machine: &Station| {
            let is_taken =
                machine.name == centre.name || shop.resource_named(machine.name).is_some();
            if is_taken { format!("{}-{}", centre.name, machine.name) } else { machine.name.into() }
        };
        let members = Members::Named(centre.machines.iter().map(name).collect());
        shop.add_centre(centre.name, &members)?
    } else {
        Resource::Machine(shop.add_machine(centre.name)?)
    };
    let members: Vec<_> = shop.members(resource).collect();
    for (place, member) in members.into_iter().enumerate() {
        let own = centre.machines.get(place).map_or(Time::ZERO, |machine| machine.release);
        for release in [own, centre.release] {
            shop.check_time("the release", release)?;
        }
        let free = own.max(centre.release);
        if free > Time::ZERO {
            shop.impose(Constraint::Down(member, Time::ZERO, free))?;
        }
    }
    Ok(resource)
}

/// A status matters only where some setup takes time. A refusal comes with its line.
fn add_setups(
    centre: &Station,
    resource: Resource,
    shop: &mut Shop,
) -> Result<(), (usize, Invalid)> {
    let mut times = HashMap::new();
    for &(line, text) in &centre.setups {
        let (rule, time) = setup(text, resource).map_err(|why| (line, why))?;
        if times.insert((rule.from.clone(), rule.to.clone()), time).is_some_and(|it| it != time) {
            return Err((line, Invalid::new(format!("the setup {text} was given another time"))));
        }
        if time != Time::ZERO {
            shop.set_changeover(&rule, Some(time)).map_err(|why| (line, why))?;
        }
    }
    if !has_setups(resource, shop) {
        return Ok(());
    }
    let members: Vec<_> = shop.members(resource).collect();
    for (place, member) in members.into_iter().enumerate() {
        let own = centre.machines.get(place).and_then(|machine| machine.status);
        if let Some(status) = own.or(centre.status) {
            shop.mount(member, Some(status.into())).map_err(|why| (centre.line, why))?;
        }
    }
    Ok(())
}

fn setup(text: &str, place: Resource) -> Result<(Changeover, Time), Invalid> {
    let [from, to, time] = text.split(';').collect::<Vec<_>>()[..] else {
        return Err(Invalid::new(format!("write a setup as from;to;time, not \"{text}\"")));
    };
    let rule =
        Changeover { place: Some(place), from: Pattern::parse(from), to: Pattern::parse(to) };
    Ok((rule, time.parse()?))
}

fn has_setups(resource: Resource, shop: &Shop) -> bool {
    shop.changeover_rules().contains_key(&Some(resource))
}

fn jobs(source: Source, text: &str, shop: &mut Shop, report: &mut Report) {
    let mut jobs: Vec<(usize, JobSpec)> = Vec::new();
    let mut given = Vec::new();
    for (line, key, value) in fields(text) {
        let result = match (&*key, jobs.last_mut()) {
            ("shop" | "rgb" | "comment", _) => Ok(()),
            ("job", _) => {
                jobs.push((line, JobSpec { name: value.to_owned(), ..JobSpec::default() }));
                given.clear();
                Ok(())
            }
            (_, Some((_, job))) => job_field(job, &key, value, &mut given, shop)
                .map_err(|why| Invalid::new(format!("job {}: {why}", job.name))),
            (_, None) => Err(unknown(&key)),
        };
        report.keep(result.map_err(|why| source.fault_on(line, why)));
    }
    if jobs.is_empty() {
        report.fault(source.fault("there are no jobs"));
    }
    for (line, job) in jobs {
        report.keep(shop.add_job(&job).map_err(|why| source.fault_on(line, why)));
    }
}

fn job_field(
    job: &mut JobSpec,
    key: &str,
    value: &str,
    given: &mut Vec<String>,
    shop: &Shop,
) -> Result<(), Invalid> {
    if key == "oper" {
        job.route.push(step(value, shop)?);
        return Ok(());
    }
    if given.iter().any(|earlier| earlier == key) {
        return Err(Invalid::new(format!("{key} is given twice")));
    }
    match key {
        "release" => job.release = value.parse()?,
        "due" => job.due = Some(value.parse()?),
        "weight" => job.weight = value.parse()?,
        _ => return Err(unknown(key)),
    }
    given.push(key.to_owned());
    Ok(())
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
