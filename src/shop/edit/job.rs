//! Reading the lines that add or change a job.

use super::Edit;
use super::changeover::family;
use super::parse::{deadline, from_now, optional};
use super::words::{Word, Words};
use crate::shop::{Clock, Invalid, JobId, JobSpec, OptionSpec, Quantity, Shop, StepSpec, Weight};

pub(super) fn due_line(words: &mut Words) -> Result<Edit, Invalid> {
    let job = words.job()?;
    let present = words.shop.job(job).due;
    Ok(Edit::Due(job, optional(words, |words| words.moment(Clock::closing, present))?))
}

pub(super) fn release_line(words: &mut Words) -> Result<Edit, Invalid> {
    let job = words.job()?;
    let present = words.shop.job(job).release;
    Ok(Edit::Release(job, words.moment(Clock::opening, Some(present))?))
}

pub(super) fn weight_line(words: &mut Words) -> Result<Edit, Invalid> {
    let job = words.job()?;
    let base = if words.is_relative() { words.shop.job(job).weight.to_f64() } else { 0.0 };
    Ok(Edit::Weight(job, Weight::from_f64(base + words.number("the weight")?)?))
}

pub(super) fn split_line(words: &mut Words) -> Result<Edit, Invalid> {
    let job = words.job()?;
    let portion = words.rest("the quantity or the share")?.replace(" %", "%");
    Ok(Edit::Split(job, portion.parse()?))
}

pub(super) fn quantity(words: &mut Words) -> Result<Quantity, Invalid> {
    words.word("the quantity")?.text.parse()
}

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
    while words.left() > 0 {
        if words.keyword("due") {
            spec.due = Some(deadline(words)?);
        } else if words.keyword("release") {
            spec.release = from_now(words)?;
        } else if words.keyword("known") {
            spec.known = from_now(words)?;
        } else if words.keyword("weight") {
            spec.weight = words.word("the weight")?.text.parse()?;
        } else if words.keyword("quantity") {
            spec.quantity = Some(quantity(words)?);
        } else if model.is_none() && words.keyword("part") {
            model = Some(words.shop.model_for(&words.word("the part")?.text)?);
        } else if model.is_none() && words.keyword("like") {
            model = Some(words.job()?);
        } else {
            extend_route(words, &mut spec.route)?;
        }
    }
    if let Some(model) = model {
        return repeat(words.shop, model, spec);
    }
    if spec.route.is_empty() {
        return Err(words.misuse("the job has no steps"));
    }
    Ok(Edit::Add(spec))
}

/// Reads one more step or, after `or`, more options for the last.
fn extend_route(words: &mut Words, route: &mut Vec<StepSpec>) -> Result<(), Invalid> {
    let is_another_option = !route.is_empty() && words.keyword("or");
    let step = step(words, route)?;
    match route.last_mut() {
        Some(last) if is_another_option => {
            last.options.extend(step.options);
            last.actual = step.actual.or(last.actual);
            last.family = step.family.or(last.family.take());
            last.wait = step.wait.max(last.wait);
        }
        _ => route.push(step),
    }
    Ok(())
}

fn repeat(shop: &Shop, model: JobId, spec: JobSpec) -> Result<Edit, Invalid> {
    if !spec.route.is_empty() {
        return Err(Invalid::new(
            "a job that takes an earlier order's routing has no steps of its own",
        ));
    }
    let missing = || Invalid::new("the quantity is missing; add it like \"quantity 60\"");
    let JobSpec { route, details, .. } = shop.repeat(model, spec.quantity.ok_or_else(missing)?)?;
    Ok(Edit::Repeat(model, JobSpec { details, route, ..spec }))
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
    let mut times = times.splitn(2, '/');
    let expected = times.next().unwrap_or_default().parse()?;
    let actual = times.next().map(str::parse).transpose()?;
    Ok(StepSpec {
        options: machines.into_iter().map(|machine| OptionSpec::new(machine, expected)).collect(),
        actual,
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
