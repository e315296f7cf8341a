//! From a line to an edit.

use super::changeover::{changeover_line, family, family_line};
use super::freeze::{freeze_line, frozen_line, thaw_line};
use super::job::{add_line, due_line, quantity, release_line, split_line, weight_line};
use super::progress::{finished, started};
use super::step::{needed, needs_line, option_line, setup_line, time_line, wait_line};
use super::words::{OpOrJob, Word, Words};
use super::{Edit, SYNTAX, Subject};
use crate::shop::{
    Arrivals, Clock, Constraint, Frozen, Invalid, MachineId, Members, Naming, OpId, Scope, Shop,
    Time,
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
    Ok(match verb(words)? {
        "due" => due_line(words)?,
        "release" => release_line(words)?,
        "weight" => weight_line(words)?,
        "quantity" => Edit::Quantity(words.job()?, optional(words, quantity)?),
        "split" => split_line(words)?,
        "add" => add_line(words)?,
        "remove" => Edit::Remove(words.job()?),
        "time" => time_line(words)?,
        "option" => option_line(words)?,
        "setup" => setup_line(words)?,
        "wait" => wait_line(words)?,
        "needs" => needs_line(words)?,
        "family" => family_line(words)?,
        "changeover" => changeover_line(words)?,
        "mounted" => Edit::Mounted(words.machines()?, optional(words, family)?),
        "centre" => centre_line(words)?,
        "machine" => Edit::Machine(words.word("the name")?.text),
        "objective" => Edit::Objective(words.word("the objective")?.text.parse()?),
        "free" => Edit::Free(subject(words, Ambiguity::Refuse)?),
        "lift" => lift_line(words)?,
        "freeze" => freeze_line(words)?,
        "frozen" => frozen_line(words)?,
        "thaw" => thaw_line(words)?,
        "now" => Edit::Now(from_now(words)?),
        "started" => started(words.op()?, words)?,
        "finished" => finished(words.op()?, words)?,
        "shifts" => shifts_line(words)?,
        "holiday" => Edit::Holiday(words.date()?),
        "workday" => Edit::Workday(words.date()?),
        "vary" => vary_line(words)?,
        "arrivals" => Edit::Arrivals(optional(words, arrivals)?),
        verb => Edit::Impose(constraint(verb, words)?),
    })
}

fn lift_line(words: &mut Words) -> Result<Edit, Invalid> {
    Ok(match verb(words)? {
        "needs" => Edit::DropNeed(words.op()?, Some(needed(words)?)),
        verb => Edit::Lift(constraint(verb, words)?),
    })
}

fn shifts_line(words: &mut Words) -> Result<Edit, Invalid> {
    let machine = if words.keyword("all") { None } else { Some(words.machines()?) };
    let week = optional(words, |words| words.rest("the hours")?.parse())?;
    Ok(Edit::Shifts(machine, week))
}

fn vary_line(words: &mut Words) -> Result<Edit, Invalid> {
    let scope = match subject(words, Ambiguity::TakeMachine)? {
        Subject::All => Scope::All,
        Subject::Op(op) => Scope::Op(op),
        Subject::Machine(machine) => Scope::Machine(machine),
        Subject::Job(_) => return Err(words.misuse("a job has no distribution of its own")),
    };
    let distribution = optional(words, |words| words.rest("the distribution")?.parse())?;
    Ok(Edit::Vary(scope, distribution))
}

fn arrivals(words: &mut Words) -> Result<Arrivals, Invalid> {
    Ok(Arrivals { jobs: words.number("the number of jobs")?, period: words.length()? })
}

fn constraint(verb: &str, words: &mut Words) -> Result<Constraint, Invalid> {
    Ok(match verb {
        "pin" => Constraint::Pin(words.op()?, from_now(words)?),
        "after" => Constraint::After(words.op()?, from_now(words)?),
        "by" => Constraint::By(words.op()?, deadline(words)?),
        "order" => Constraint::Order(words.op()?, words.op()?),
        "assign" => Constraint::Assign(words.op()?, words.resource()?),
        "forbid" => Constraint::Forbid(words.op()?, words.resource()?),
        "force" => force(words)?,
        "overtime" => Constraint::Overtime(words.op()?, words.length()?),
        "overlap" => Constraint::Overlap(words.op()?, words.length()?),
        "down" | "shift" => {
            let machine = words.machines()?;
            let from = from_now(words)?;
            let to = words.moment(Clock::closing, Some(from))?;
            let kind = if verb == "down" { Constraint::Down } else { Constraint::Shift };
            kind(machine, from, to)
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

fn force(words: &mut Words) -> Result<Constraint, Invalid> {
    let op = words.op()?;
    if words.keyword("after") {
        return Ok(Constraint::ForceAfter(op, from_now(words)?));
    }
    if words.keyword("by") {
        return Ok(Constraint::ForceBy(op, deadline(words)?));
    }
    Err(words.misuse("a force is either after or by a time"))
}

/// A moment by which something is to happen, so that a date alone is the end of that day.
pub(super) fn deadline(words: &mut Words) -> Result<Time, Invalid> {
    words.moment(Clock::closing, Some(words.shop.now()))
}

/// A moment at which something begins; a signed amount counts from now.
pub(super) fn from_now(words: &mut Words) -> Result<Time, Invalid> {
    words.moment(Clock::opening, Some(words.shop.now()))
}

fn centre_line(words: &mut Words) -> Result<Edit, Invalid> {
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
        // The shop refuses a count of 0, and says what a count may be.
        let count = if count.fract() == 0.0 { count as usize } else { 0 };
        return Ok(Edit::Centre(name, Members::Count(count)));
    }
    let mut members = vec![spelt(first)];
    while words.left() > 0 {
        members.push(spelt(words.word("a machine")?));
    }
    Ok(Edit::Centre(name, Members::Named(members)))
}

/// What becomes of a name that both a job and a machine have.
#[derive(Clone, Copy, PartialEq)]
enum Ambiguity {
    Refuse,
    TakeMachine,
}

/// `job 3` and `machine 3` settle a name that both have.
fn subject(words: &mut Words, ambiguity: Ambiguity) -> Result<Subject, Invalid> {
    let shop = words.shop;
    if words.keyword("all") {
        return Ok(Subject::All);
    }
    if words.left() > 1 && words.keyword("job") {
        return words.job().map(Subject::Job);
    }
    if words.left() > 1 && (words.keyword("machine") || words.keyword("centre")) {
        return words.machines().map(Subject::Machine);
    }
    let word = words.word("the name")?;
    let name = &word.text;
    if let Some(op) = shop.try_op(name)
        && !word.is_wholly_quoted()
    {
        return Ok(Subject::Op(op));
    }
    match (shop.try_job(name), shop.try_resource(name)) {
        (Some(_), Some(_)) if ambiguity == Ambiguity::Refuse => Err(Invalid::new(format!(
            "{name} is both a job and a machine; write \"job {name}\" or \"machine {name}\""
        ))),
        (_, Some(resource)) => Ok(Subject::Machine(words.first_member(resource))),
        (Some(job), None) => Ok(Subject::Job(job)),
        (None, None) => subject_by_short_name(words, &word),
    }
}

/// For a word that is nothing's whole name.
fn subject_by_short_name(words: &Words, word: &Word) -> Result<Subject, Invalid> {
    let shop = words.shop;
    let name = &word.text;
    let may_be_op = name.contains('.');
    if words.naming == Naming::Typed && (may_be_op || !shop.jobs_with_part(name).is_empty()) {
        return Ok(match words.pick_op_or_job(word)? {
            OpOrJob::Op(op) => Subject::Op(op),
            OpOrJob::Job(job) => Subject::Job(job),
        });
    }
    if may_be_op {
        return shop.find_op(name).map(Subject::Op);
    }
    let jobs = shop.jobs().iter().map(|job| &*job.name);
    let hint = shop.suggest_job(name, jobs.chain(shop.resource_names()));
    Err(Invalid::new(format!("there is no job or machine {name}{hint}")))
}
