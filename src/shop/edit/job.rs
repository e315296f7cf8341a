//! Reading the job of an `add` line.

use super::Edit;
use super::changeover::family;
use super::parse::from_now;
use super::words::{Word, Words};
use crate::shop::{Clock, Invalid, JobId, JobSpec, OptionSpec, Shop, StepSpec};

pub(super) fn add_line(words: &mut Words) -> Result<Edit, Invalid> {
    let spec = JobSpec { name: words.word("the job's name")?.text, ..JobSpec::default() };
    rest_of_job(words, spec, None)
}

/// `model` is the earlier order whose routing the job takes, if that has been read.
pub(super) fn rest_of_job(
    words: &mut Words,
    mut spec: JobSpec,
    mut model: Option<JobId>,
) -> Result<Edit, Invalid> {
    let now = Some(words.shop.now());
    while words.left() > 0 {
        if words.keyword("due") {
            spec.due = Some(words.moment(Clock::closing, now)?);
        } else if words.keyword("release") {
            spec.release = from_now(words)?;
        } else if words.keyword("known") {
            spec.known = from_now(words)?;
        } else if words.keyword("weight") {
            spec.weight = words.word("the weight")?.text.parse()?;
        } else if words.keyword("quantity") {
            spec.quantity = Some(words.word("the quantity")?.text.parse()?);
        } else if model.is_none() && words.keyword("part") {
            model = Some(words.shop.model_for(&words.word("the part")?.text)?);
        } else if model.is_none() && words.keyword("like") {
            model = Some(words.job()?);
        } else {
            let is_another_option = !spec.route.is_empty() && words.keyword("or");
            let step = step(words, &spec.route)?;
            match spec.route.last_mut() {
                Some(last) if is_another_option => {
                    last.options.extend(step.options);
                    last.actual = step.actual.or(last.actual);
                    last.family = step.family.or(last.family.take());
                    last.wait = step.wait.max(last.wait);
                }
                _ => spec.route.push(step),
            }
        }
    }
    match model {
        Some(model) => repeat(words.shop, model, spec),
        None if spec.route.is_empty() => Err(words.misuse("the job has no steps")),
        None => Ok(Edit::Add(spec)),
    }
}

fn repeat(shop: &Shop, model: JobId, spec: JobSpec) -> Result<Edit, Invalid> {
    if !spec.route.is_empty() {
        return Err(Invalid::new(
            "a job that takes an earlier order's routing has no steps of its own",
        ));
    }
    let missing = || Invalid::new("the quantity is missing; add it like \"quantity 60\"");
    let JobSpec { route, details, .. } = shop.repeat(model, spec.quantity.ok_or_else(missing)?)?;
    Ok(Edit::Repeat(model, JobSpec { route, details, ..spec }))
}

/// Machines and a time, and then any of `setup 1`, `family red` and `wait 4`.
fn step(words: &mut Words, earlier: &[StepSpec]) -> Result<StepSpec, Invalid> {
    let mut step = machines_and_time(words, earlier)?;
    loop {
        if words.keyword("setup") {
            let setup = words.length()?;
            step.options.iter_mut().for_each(|option| option.setup = setup);
        } else if words.keyword("family") {
            step.family = Some(family(words)?);
        } else if words.keyword("wait") {
            step.wait = words.length()?;
        } else {
            return Ok(step);
        }
    }
}

/// `Mill:3`, `A|B:3`, or with a recorded actual time `Mill:3/4`.
fn machines_and_time(words: &mut Words, earlier: &[StepSpec]) -> Result<StepSpec, Invalid> {
    let shop = words.shop;
    let Word { text, quoted } = words.word("a step")?;
    let (names, times) = text.split_at(quoted.or(text.find(':')).unwrap_or(text.len()));
    let times = times.strip_prefix(':');
    let times = times.ok_or_else(|| words.misuse(&format!("\"{text}\" is not MACHINE:AMOUNT")))?;
    if times.contains('|') {
        return Err(Invalid::new("write options that differ in time like A:2 or B:3"));
    }
    let is_one_name = quoted.is_some() || shop.try_resource(names).is_some();
    let names = if is_one_name { vec![names] } else { names.split('|').collect() };
    let machines = names.into_iter().map(|name| {
        resolve(shop, name, earlier)
            .map_err(|why| Invalid::new(format!("{why} (+{name}:{times} adds it)")))
    });
    let machines = machines.collect::<Result<Vec<_>, _>>()?;
    let (expected, actual) = times.split_once('/').map_or((times, None), |(e, a)| (e, Some(a)));
    let expected = expected.parse()?;
    Ok(StepSpec {
        options: machines.into_iter().map(|machine| OptionSpec::new(machine, expected)).collect(),
        actual: actual.map(str::parse).transpose()?,
        ..StepSpec::default()
    })
}

/// A mistyped name must not become a machine, so after the first job a new one needs a plus.
fn resolve(shop: &Shop, name: &str, earlier: &[StepSpec]) -> Result<String, Invalid> {
    if let Some(resource) = shop.try_resource(name) {
        return Ok(shop.resource_name(resource).to_string());
    }
    if let Some(new) = name.strip_prefix('+') {
        return Ok(new.to_owned());
    }
    let is_added =
        earlier.iter().flat_map(|step| &step.options).any(|option| option.machine == name);
    if shop.jobs().is_empty() || is_added {
        return Ok(name.to_owned());
    }
    shop.find_resource(name).map(|resource| shop.resource_name(resource).to_string())
}
