//! From an edit to the line that parses back to it.

use std::fmt::Display;

use super::{Edit, Subject};
use crate::shop::{Constraint, JobSpec, OpId, Progress, Scope, Shop, Time, Weight};

/// A name as one word of a line.
pub fn quote(name: &str) -> String {
    let is_keyword = ["all", "job", "machine"].iter().any(|word| name.eq_ignore_ascii_case(word));
    if is_keyword || name.contains(|c: char| c.is_whitespace() || "\"'.:".contains(c)) {
        format!("\"{}\"", name.replace('"', "\"\""))
    } else {
        name.to_owned()
    }
}

/// An operation as one word of a line.
pub fn op_word(shop: &Shop, op: OpId) -> String {
    format!("{}.{}", quote(&shop.job_of(op).name), shop.step(op))
}

/// A moment as a line has it: a number, or a date in a dated shop.
pub fn exact_moment(shop: &Shop, time: Time) -> String {
    shop.clock().map_or_else(|| time.to_string(), |clock| clock.exact(time))
}

fn or_none(value: Option<impl Display>) -> String {
    value.map_or_else(|| "none".to_owned(), |value| value.to_string())
}

impl Edit {
    /// `shop` is the shop before the edit.
    pub fn line(&self, shop: &Shop) -> String {
        let (op, at) = (|op| op_word(shop, op), |time| exact_moment(shop, time));
        let (job, machine) = (|j| quote(&shop.job(j).name), |m| quote(&shop.machine(m).name));
        match *self {
            Self::Due(j, due) => format!("due {} {}", job(j), or_none(due.map(at))),
            Self::Release(j, time) => format!("release {} {}", job(j), at(time)),
            Self::Weight(j, weight) => format!("weight {} {weight}", job(j)),
            Self::Time(o, time) => format!("time {} {time}", op(o)),
            Self::Add(ref spec) => add_line(spec, shop),
            Self::Remove(j) => format!("remove {}", job(j)),
            Self::Machine(ref name) => format!("machine {}", quote(name)),
            Self::Objective(objective) => format!("objective {}", objective.name()),
            Self::Impose(constraint) => constraint_line(constraint, shop),
            Self::Lift(constraint) => format!("lift {}", constraint_line(constraint, shop)),
            Self::Free(subject) => format!("free {}", subject_words(subject, shop)),
            Self::Now(time) => format!("now {}", at(time)),
            Self::Progress(o, Some(Progress { start, end: Some(end) })) => {
                format!("finished {} {} {}", op(o), at(start), at(end))
            }
            Self::Progress(o, record) => {
                format!("started {} {}", op(o), or_none(record.map(|record| at(record.start))))
            }
            Self::Shifts(m, ref week) => {
                format!("shifts {} {}", m.map_or("all".into(), machine), or_none(week.as_ref()))
            }
            Self::Holiday(date) => format!("holiday {date}"),
            Self::Workday(date) => format!("workday {date}"),
            Self::Vary(Scope::All, law) => format!("vary all {}", or_none(law)),
            Self::Vary(Scope::Machine(m), law) => format!("vary {} {}", machine(m), or_none(law)),
            Self::Vary(Scope::Op(o), law) => format!("vary {} {}", op(o), or_none(law)),
            Self::Arrivals(stream) => {
                format!("arrivals {}", or_none(stream.map(|s| format!("{} {}", s.jobs, s.period))))
            }
        }
    }
}

fn constraint_line(constraint: Constraint, shop: &Shop) -> String {
    let (op, at) = (|op| op_word(shop, op), |time| exact_moment(shop, time));
    let (job, machine) = (|j| quote(&shop.job(j).name), |m| quote(&shop.machine(m).name));
    match constraint {
        Constraint::Pin(o, time) => format!("pin {} {}", op(o), at(time)),
        Constraint::After(o, time) => format!("after {} {}", op(o), at(time)),
        Constraint::By(o, time) => format!("by {} {}", op(o), at(time)),
        Constraint::Order(first, second) => format!("order {} {}", op(first), op(second)),
        Constraint::ForceAfter(o, time) => format!("force {} after {}", op(o), at(time)),
        Constraint::ForceBy(o, time) => format!("force {} by {}", op(o), at(time)),
        Constraint::Overtime(o, time) => format!("overtime {} {time}", op(o)),
        Constraint::Overlap(o, time) => format!("overlap {} {time}", op(o)),
        Constraint::Down(m, from, to) => format!("down {} {} {}", machine(m), at(from), at(to)),
        Constraint::Shift(m, from, to) => format!("shift {} {} {}", machine(m), at(from), at(to)),
        Constraint::Relax(j, time) => format!("relax {} {time}", job(j)),
        Constraint::RelaxAll(time) => format!("relax all {time}"),
        Constraint::Firm(j) => format!("firm {}", job(j)),
    }
}

fn subject_words(subject: Subject, shop: &Shop) -> String {
    let (kind, name) = match subject {
        Subject::All => return "all".into(),
        Subject::Op(op) => return op_word(shop, op),
        Subject::Job(job) => ("job", &shop.job(job).name),
        Subject::Machine(machine) => ("machine", &shop.machine(machine).name),
    };
    let is_both = shop.find_job(name).is_ok() && shop.find_machine(name).is_ok();
    if is_both { format!("{kind} {}", quote(name)) } else { quote(name) }
}

fn add_line(spec: &JobSpec, shop: &Shop) -> String {
    let mut words = vec!["add".to_owned(), quote(&spec.name)];
    for step in &spec.route {
        let plus = if shop.machine_named(&step.machine).is_some() { "" } else { "+" };
        let actual = step.actual.map_or(String::new(), |actual| format!("/{actual}"));
        let machine = quote(&format!("{plus}{}", step.machine));
        words.push(format!("{machine}:{}{actual}", step.expected));
    }
    let unless_zero = |time| Some(time).filter(|&time| time != Time::ZERO);
    let times = [
        ("due", spec.due),
        ("release", unless_zero(spec.release)),
        ("known", unless_zero(spec.known)),
    ];
    for (keyword, time) in times {
        words.extend(time.map(|time| format!("{keyword} {}", exact_moment(shop, time))));
    }
    if spec.weight != Weight::ONE {
        words.push(format!("weight {}", spec.weight));
    }
    words.join(" ")
}
