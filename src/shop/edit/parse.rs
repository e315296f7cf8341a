//! From a line to an edit.

use super::words::{Word, Words};
use super::{Edit, SYNTAX, Subject};
use crate::shop::{
    Arrivals, Clock, Constraint, Invalid, JobSpec, OpId, Progress, Scope, Shop, StepSpec, Time,
    Weight,
};
use crate::words::suggestion;

impl Edit {
    pub fn parse(line: &str, shop: &Shop) -> Result<Self, Invalid> {
        let mut words = Words::new(line, shop)?;
        let edit = edit(&mut words)?;
        words.finish().map(|()| edit)
    }
}

fn verb(words: &mut Words) -> Result<&'static str, Invalid> {
    let typed = words.word("the edit")?.text.to_lowercase();
    let syntax = SYNTAX.iter().find(|syntax| syntax.verb() == typed).ok_or_else(|| {
        let hint = suggestion(&typed, SYNTAX.iter().map(|syntax| syntax.verb()));
        Invalid::new(format!("\"{typed}\" is not an edit{hint}"))
    })?;
    words.usage = syntax.usage;
    words.is_of_the_past = matches!(syntax.verb(), "started" | "finished");
    Ok(syntax.verb())
}

/// Reads a value unless the line says `none`.
fn optional<T>(
    words: &mut Words,
    read: impl FnOnce(&mut Words) -> Result<T, Invalid>,
) -> Result<Option<T>, Invalid> {
    if words.keyword("none") { Ok(None) } else { read(words).map(Some) }
}

fn edit(words: &mut Words) -> Result<Edit, Invalid> {
    let shop = words.shop;
    Ok(match verb(words)? {
        "due" => {
            let job = words.job()?;
            Edit::Due(job, optional(words, |w| w.moment(Clock::closing, shop.job(job).due))?)
        }
        "release" => {
            let job = words.job()?;
            Edit::Release(job, words.moment(Clock::opening, Some(shop.job(job).release))?)
        }
        "weight" => {
            let job = words.job()?;
            let base = if words.is_relative() { shop.job(job).weight.to_f64() } else { 0.0 };
            Edit::Weight(job, Weight::from_f64(base + number(words, "the weight")?)?)
        }
        "time" => {
            let op = words.op()?;
            let base = if words.is_relative() { shop.op(op).expected } else { Time::ZERO };
            Edit::Time(op, base + words.length()?)
        }
        "add" => Edit::Add(job_spec(words)?),
        "remove" => Edit::Remove(words.job()?),
        "machine" => Edit::Machine(words.word("the name")?.text),
        "objective" => Edit::Objective(words.word("the objective")?.text.parse()?),
        "free" => Edit::Free(subject(words, true)?),
        "lift" => Edit::Lift(constraint(verb(words)?, words)?),
        "now" => Edit::Now(from_now(words)?),
        "started" => {
            let op = words.op()?;
            Edit::Progress(
                op,
                optional(words, from_now)?.map(|start| Progress { start, end: None }),
            )
        }
        "finished" => finished(words.op()?, words)?,
        "shifts" => {
            let machine = if words.keyword("all") { None } else { Some(words.machine()?) };
            Edit::Shifts(machine, optional(words, |w| w.rest("the hours")?.parse())?)
        }
        "holiday" => Edit::Holiday(words.date()?),
        "workday" => Edit::Workday(words.date()?),
        "vary" => {
            let scope = match subject(words, false)? {
                Subject::All => Scope::All,
                Subject::Op(op) => Scope::Op(op),
                Subject::Machine(machine) => Scope::Machine(machine),
                Subject::Job(_) => return Err(words.misuse("a job has no distribution of its own")),
            };
            Edit::Vary(scope, optional(words, |w| w.rest("the distribution")?.parse())?)
        }
        "arrivals" => Edit::Arrivals(optional(words, |w| {
            Ok(Arrivals { jobs: number(w, "the number of jobs")?, period: w.length()? })
        })?),
        verb => Edit::Impose(constraint(verb, words)?),
    })
}

fn constraint(verb: &str, words: &mut Words) -> Result<Constraint, Invalid> {
    let no_later = |words: &mut Words| words.moment(Clock::closing, Some(words.shop.now()));
    Ok(match verb {
        "pin" => Constraint::Pin(words.op()?, from_now(words)?),
        "after" => Constraint::After(words.op()?, from_now(words)?),
        "by" => Constraint::By(words.op()?, no_later(words)?),
        "order" => Constraint::Order(words.op()?, words.op()?),
        "force" => match words.op()? {
            op if words.keyword("after") => Constraint::ForceAfter(op, from_now(words)?),
            op if words.keyword("by") => Constraint::ForceBy(op, no_later(words)?),
            _ => return Err(words.misuse("a force is either after or by a time")),
        },
        "overtime" => Constraint::Overtime(words.op()?, words.length()?),
        "overlap" => Constraint::Overlap(words.op()?, words.length()?),
        "down" | "shift" => {
            let (machine, from) = (words.machine()?, from_now(words)?);
            let to = words.moment(Clock::closing, Some(from))?;
            (if verb == "down" { Constraint::Down } else { Constraint::Shift })(machine, from, to)
        }
        "relax" if words.keyword("all") => Constraint::RelaxAll(words.length()?),
        "relax" => Constraint::Relax(words.job()?, words.length()?),
        "firm" => Constraint::Firm(words.job()?),
        _ => return Err(Invalid::new(format!("\"{verb}\" imposes nothing that could be lifted"))),
    })
}

/// A moment at which something begins; a signed amount counts from now.
fn from_now(words: &mut Words) -> Result<Time, Invalid> {
    words.moment(Clock::opening, Some(words.shop.now()))
}

fn number(words: &mut Words, what: &str) -> Result<f64, Invalid> {
    let text = words.word(what)?.text;
    text.parse().map_err(|_| Invalid::new(format!("\"{text}\" is not a number")))
}

/// The start can be left out when it is on record.
fn finished(op: OpId, words: &mut Words) -> Result<Edit, Invalid> {
    let first = from_now(words)?;
    let (start, end) = match words.shop.progress().get(&op) {
        Some(record) if words.left() == 0 => (record.start, first),
        _ => (first, words.moment(Clock::closing, Some(first))?),
    };
    Ok(Edit::Progress(op, Some(Progress { start, end: Some(end) })))
}

/// `job 3` and `machine 3` settle a name that both have.
fn subject(words: &mut Words, jobs_too: bool) -> Result<Subject, Invalid> {
    let shop = words.shop;
    if words.keyword("all") {
        return Ok(Subject::All);
    } else if words.left() > 1 && words.keyword("job") {
        return words.job().map(Subject::Job);
    } else if words.left() > 1 && words.keyword("machine") {
        return words.machine().map(Subject::Machine);
    }
    let Word { text, quoted } = words.word("the name")?;
    let op = shop.find_op(&text).map(Subject::Op);
    match (shop.find_job(&text), shop.find_machine(&text)) {
        _ if op.is_ok() && quoted != Some(text.len()) => op,
        (Ok(_), Ok(_)) if jobs_too => Err(Invalid::new(format!(
            "{text} is both a job and a machine; write \"job {text}\" or \"machine {text}\""
        ))),
        (_, Ok(machine)) => Ok(Subject::Machine(machine)),
        (Ok(job), _) => Ok(Subject::Job(job)),
        _ if text.contains('.') => op,
        _ => {
            let names = shop.jobs().iter().map(|job| &*job.name);
            let hint = suggestion(&text, names.chain(shop.machines().iter().map(|m| &*m.name)));
            Err(Invalid::new(format!("there is no job or machine {text}{hint}")))
        }
    }
}

fn job_spec(words: &mut Words) -> Result<JobSpec, Invalid> {
    let mut spec = JobSpec { name: words.word("the job's name")?.text, ..JobSpec::default() };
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
        } else {
            spec.route.push(step(words, &spec.route)?);
        }
    }
    if spec.route.is_empty() {
        return Err(words.misuse("the job has no steps"));
    }
    Ok(spec)
}

/// `Mill:3`, or with a recorded actual time `Mill:3/4`.
fn step(words: &mut Words, earlier: &[StepSpec]) -> Result<StepSpec, Invalid> {
    let shop = words.shop;
    let Word { text, quoted } = words.word("a step")?;
    let (name, times) = text.split_at(quoted.or(text.find(':')).unwrap_or(text.len()));
    let times = times.strip_prefix(':');
    let times = times.ok_or_else(|| words.misuse(&format!("\"{text}\" is not MACHINE:AMOUNT")))?;
    // A mistyped name must not become a machine, so after the first job a new one needs a plus.
    let machine = match (shop.find_machine(name), name.strip_prefix('+')) {
        (Ok(machine), _) => &shop.machine(machine).name,
        (_, Some(new)) => new,
        _ if shop.jobs().is_empty() || earlier.iter().any(|step| step.machine == name) => name,
        (Err(why), _) => return Err(Invalid::new(format!("{why} (+{name}:{times} adds it)"))),
    };
    let (expected, actual) = times.split_once('/').map_or((times, None), |(e, a)| (e, Some(a)));
    Ok(StepSpec {
        machine: machine.to_owned(),
        expected: expected.parse()?,
        actual: actual.map(str::parse).transpose()?,
    })
}
