//! From a line to an edit.

use super::changeover::{changeover_line, family, family_line};
use super::freeze::{freeze_line, frozen_line, thaw_line};
use super::job::add_line;
use super::progress::{finished, started};
use super::words::{Part, Word, Words};
use super::{Edit, SYNTAX, Subject};
use crate::shop::{
    Arrivals, Clock, Constraint, Frozen, Invalid, MachineId, Members, Naming, Need, OpId, Scope,
    Shop, Time, Weight,
};
use crate::words::suggestion;

/// What lines ask of the current plan.
#[derive(Clone, Copy)]
pub struct Planned<'a> {
    /// Where it has an operation, for a `started` line that does not say.
    pub machine: &'a dyn Fn(OpId) -> Option<MachineId>,
    /// What it starts before a time, for `freeze`. `None` if there is no plan.
    pub work_before: &'a dyn Fn(Time) -> Option<Vec<Frozen>>,
}

impl Planned<'_> {
    pub const NOTHING: Self = Self { machine: &|_| None, work_before: &|_| None };
}

impl Edit {
    pub fn parse(line: &str, shop: &Shop) -> Result<Self, Invalid> {
        Self::parse_planned(line, shop, Planned::NOTHING)
    }

    /// The same where there is a plan.
    pub fn parse_planned(line: &str, shop: &Shop, planned: Planned) -> Result<Self, Invalid> {
        Self::read(Words::new(line, shop)?, planned)
    }

    /// The same for a line that a person has just typed, in which `24117` may stand for WO-24117.
    pub fn parse_typed(line: &str, shop: &Shop, planned: Planned) -> Result<Self, Invalid> {
        let mut words = Words::new(line, shop)?;
        words.naming = Naming::Typed;
        Self::read(words, planned)
    }

    fn read<'a>(mut words: Words<'a>, planned: Planned<'a>) -> Result<Self, Invalid> {
        words.planned = planned;
        let edit = edit(&mut words)?;
        words.finish()?;
        Ok(match words.centre {
            Some(centre) => Self::OnCentre(centre, Box::new(edit)),
            None => edit,
        })
    }
}

fn verb(words: &mut Words) -> Result<&'static str, Invalid> {
    let typed = words.word("the edit")?.text.to_lowercase();
    let typed = if typed == "center" { "centre".to_owned() } else { typed };
    let syntax = SYNTAX.iter().find(|syntax| syntax.verb() == typed).ok_or_else(|| {
        let hint = suggestion(&typed, SYNTAX.iter().map(|syntax| syntax.verb()));
        Invalid::new(format!("\"{typed}\" is not an edit{hint}"))
    })?;
    words.usage = syntax.usage;
    words.is_of_the_past = matches!(syntax.verb(), "started" | "finished");
    Ok(syntax.verb())
}

/// Reads a value unless the line says `none`.
pub(super) fn optional<T>(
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
            let times = shop.op(op).options.iter().map(|option| option.expected);
            Edit::Time(op, new_time(words, times)?)
        }
        "option" => {
            let op = words.op()?;
            let resource = words.resource()?;
            let is_meant = |machine| shop.members(resource).any(|member| member == machine);
            let meant = shop.given_options(op).filter(|&(machine, _)| is_meant(machine));
            let times = meant.map(|(_, option)| option.expected);
            Edit::Option(op, resource, optional(words, |words| new_time(words, times))?)
        }
        "setup" => {
            let op = words.op()?;
            let setups = shop.op(op).options.iter().map(|option| option.setup);
            Edit::Setup(op, optional(words, |words| new_time(words, setups))?.unwrap_or_default())
        }
        "family" => family_line(words)?,
        "changeover" => changeover_line(words)?,
        "mounted" => Edit::Mounted(words.machines()?, optional(words, family)?),
        "wait" => {
            let op = words.op()?;
            let present = std::iter::once(shop.op(op).wait);
            Edit::Wait(op, optional(words, |words| new_time(words, present))?.unwrap_or_default())
        }
        "needs" => {
            let op = words.op()?;
            optional(words, needed)?
                .map_or(Edit::DropNeed(op, None), |needed| Edit::Need(Need { op, needed }))
        }
        "quantity" => Edit::Quantity(
            words.job()?,
            optional(words, |words| words.word("the quantity")?.text.parse())?,
        ),
        "split" => Edit::Split(
            words.job()?,
            words.rest("the quantity or the share")?.replace(" %", "%").parse()?,
        ),
        "centre" => centre(words)?,
        "add" => add_line(words)?,
        "remove" => Edit::Remove(words.job()?),
        "machine" => Edit::Machine(words.word("the name")?.text),
        "objective" => Edit::Objective(words.word("the objective")?.text.parse()?),
        "free" => Edit::Free(subject(words, true)?),
        "lift" => match verb(words)? {
            "needs" => Edit::DropNeed(words.op()?, Some(needed(words)?)),
            verb => Edit::Lift(constraint(verb, words)?),
        },
        "freeze" => freeze_line(words)?,
        "frozen" => frozen_line(words)?,
        "thaw" => thaw_line(words)?,
        "now" => Edit::Now(from_now(words)?),
        "started" => started(words.op()?, words)?,
        "finished" => finished(words.op()?, words)?,
        "shifts" => {
            let machine = if words.keyword("all") { None } else { Some(words.machines()?) };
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
        "assign" => Constraint::Assign(words.op()?, words.resource()?),
        "forbid" => Constraint::Forbid(words.op()?, words.resource()?),
        "force" => match words.op()? {
            op if words.keyword("after") => Constraint::ForceAfter(op, from_now(words)?),
            op if words.keyword("by") => Constraint::ForceBy(op, no_later(words)?),
            _ => return Err(words.misuse("a force is either after or by a time")),
        },
        "overtime" => Constraint::Overtime(words.op()?, words.length()?),
        "overlap" => Constraint::Overlap(words.op()?, words.length()?),
        "down" | "shift" => {
            let machine = words.machines()?;
            let from = from_now(words)?;
            let to = words.moment(Clock::closing, Some(from))?;
            (if verb == "down" { Constraint::Down } else { Constraint::Shift })(machine, from, to)
        }
        "relax" if words.keyword("all") => Constraint::RelaxAll(words.length()?),
        "relax" => Constraint::Relax(words.job()?, words.length()?),
        "buffer" if words.keyword("all") => Constraint::BufferAll(words.length()?),
        "buffer" => Constraint::Buffer(words.job()?, words.length()?),
        "freeze" => Constraint::Freeze(from_now(words)?),
        "frozen" if words.keyword("before") => Constraint::Freeze(from_now(words)?),
        "firm" => Constraint::Firm(words.job()?),
        _ => return Err(Invalid::new(format!("\"{verb}\" imposes nothing that could be lifted"))),
    })
}

fn needed(words: &mut Words) -> Result<OpId, Invalid> {
    Ok(match words.op_or_job()? {
        Part::Op(op) => op,
        Part::Job(job) => words.shop.job(job).last_op(),
    })
}

/// A moment at which something begins; a signed amount counts from now.
pub(super) fn from_now(words: &mut Words) -> Result<Time, Invalid> {
    words.moment(Clock::opening, Some(words.shop.now()))
}

fn number(words: &mut Words, what: &str) -> Result<f64, Invalid> {
    let text = words.word(what)?.text;
    text.parse().map_err(|_| Invalid::new(format!("\"{text}\" is not a number")))
}

/// An expected time. A signed one counts from the present `times`, which must then be one.
fn new_time(words: &mut Words, times: impl Iterator<Item = Time> + Clone) -> Result<Time, Invalid> {
    if !words.is_relative() {
        return words.length();
    }
    match (times.clone().min(), times.max()) {
        (Some(least), Some(most)) if least == most => Ok(least + words.length()?),
        (Some(_), _) => Err(Invalid::new(
            "its options differ in time, so + and - have nothing to count from; give an amount without a sign",
        )),
        (None, _) => Err(words.misuse("there is no time to count + or - from")),
    }
}

fn centre(words: &mut Words) -> Result<Edit, Invalid> {
    let shop = words.shop;
    let spelt = |word: Word| match shop.try_resource(&word.text) {
        Some(resource) => shop.resource_name(resource).to_string(),
        None => word.text,
    };
    let name = spelt(words.word("the name")?);
    if words.keyword("unlimited") {
        return Ok(Edit::Centre(name, Members::Unlimited));
    }
    let first = words.word("its count or its machines")?;
    if first.quoted.is_none()
        && words.left() == 0
        && let Ok(count) = first.text.parse::<f64>()
    {
        let is_whole = count.fract() == 0.0;
        return Ok(Edit::Centre(name, Members::Count(if is_whole { count as usize } else { 0 })));
    }
    let mut members = vec![spelt(first)];
    while words.left() > 0 {
        members.push(spelt(words.word("a machine")?));
    }
    Ok(Edit::Centre(name, Members::Named(members)))
}

/// `job 3` and `machine 3` settle a name that both have.
fn subject(words: &mut Words, jobs_too: bool) -> Result<Subject, Invalid> {
    let shop = words.shop;
    if words.keyword("all") {
        return Ok(Subject::All);
    } else if words.left() > 1 && words.keyword("job") {
        return words.job().map(Subject::Job);
    } else if words.left() > 1 && (words.keyword("machine") || words.keyword("centre")) {
        return words.machines().map(Subject::Machine);
    }
    let word = words.word("the name")?;
    let Word { text, quoted } = &word;
    if let Some(op) = shop.try_op(text)
        && *quoted != Some(text.len())
    {
        return Ok(Subject::Op(op));
    }
    let is_part_of_a_name = || text.contains('.') || !shop.jobs_with_part(text).is_empty();
    match (shop.try_job(text), shop.try_resource(text)) {
        (Some(_), Some(_)) if jobs_too => Err(Invalid::new(format!(
            "{text} is both a job and a machine; write \"job {text}\" or \"machine {text}\""
        ))),
        (_, Some(resource)) => Ok(Subject::Machine(words.first_member(resource))),
        (Some(job), _) => Ok(Subject::Job(job)),
        _ if words.naming == Naming::Typed && is_part_of_a_name() => {
            Ok(match words.part(&word, Naming::Typed)? {
                Part::Op(op) => Subject::Op(op),
                Part::Job(job) => Subject::Job(job),
            })
        }
        _ if text.contains('.') => shop.find_op(text).map(Subject::Op),
        _ => {
            let names = shop.jobs().iter().map(|job| &*job.name);
            let hint = suggestion(text, names.chain(shop.resource_names()));
            Err(Invalid::new(format!("there is no job or machine {text}{hint}")))
        }
    }
}
