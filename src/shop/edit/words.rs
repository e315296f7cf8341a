//! Splitting an edit line into words, and reading names and times from them.

use jiff::ToSpan;
use jiff::civil::Date;

use super::Planned;
use crate::shop::dates::{self, Written};
use crate::shop::{CentreId, Clock, Invalid, JobId, MachineId, OpId, Resource, Shop, Time};
use crate::words::{count, list, suggestion};

/// The most words that a date and a time of day can take: `Tue 5 Jan 2027 4:30 pm`.
const DATE_WORDS: usize = 6;

#[derive(Clone, Debug)]
pub struct Word {
    /// Without its quotes.
    pub text: String,
    /// How many bytes at its start were in quotes.
    pub quoted: Option<usize>,
}

impl Word {
    /// A quoted word is a name, never a keyword.
    pub fn is(&self, keyword: &str) -> bool {
        self.quoted.is_none() && self.text.eq_ignore_ascii_case(keyword)
    }
}

/// Inside quotes, a doubled quote stands for itself.
fn split(line: &str) -> Result<Vec<Word>, Invalid> {
    let mut words = Vec::new();
    let mut chars = line.chars().peekable();
    loop {
        while chars.next_if(|c| c.is_whitespace()).is_some() {}
        if chars.peek().is_none() {
            return Ok(words);
        }
        let mut word = Word { text: String::new(), quoted: None };
        if let Some(quote) = chars.next_if(|&c| c == '"' || c == '\'') {
            loop {
                let c = chars.next().ok_or_else(|| Invalid::new("a quote is not closed"))?;
                if c == quote && chars.next_if_eq(&quote).is_none() {
                    break;
                }
                word.text.push(c);
            }
            word.quoted = Some(word.text.len());
        }
        word.text.extend(std::iter::from_fn(|| chars.next_if(|c| !c.is_whitespace())));
        words.push(word);
    }
}

/// How a date without a time of day is taken: [`Clock::opening`] or [`Clock::closing`].
pub type Edge = fn(Clock, Written) -> Time;

/// What `3.2` or `3` names.
pub enum Part {
    Op(OpId),
    Job(JobId),
}

/// The words of a line that are still to be read.
pub struct Words<'a> {
    pub shop: &'a Shop,
    words: Vec<Word>,
    at: usize,
    /// Shown when a word is missing or left over.
    pub usage: &'static str,
    /// Whether the line tells what has happened, so that `Mon` is the last Monday, not the next.
    pub is_of_the_past: bool,
    /// The centre that the line named in place of a machine.
    pub centre: Option<CentreId>,
    pub planned: Planned<'a>,
}

impl<'a> Words<'a> {
    pub fn new(line: &str, shop: &'a Shop) -> Result<Self, Invalid> {
        Ok(Self {
            shop,
            words: split(line)?,
            at: 0,
            usage: "",
            is_of_the_past: false,
            centre: None,
            planned: Planned::NOTHING,
        })
    }

    pub fn peek(&self) -> Option<&Word> {
        self.words.get(self.at)
    }

    pub fn left(&self) -> usize {
        self.words.len() - self.at
    }

    pub fn word(&mut self, what: &str) -> Result<Word, Invalid> {
        let word =
            self.peek().cloned().ok_or_else(|| self.misuse(&format!("{what} is missing")))?;
        self.at += 1;
        Ok(word)
    }

    /// Takes the next word if it is this keyword.
    pub fn keyword(&mut self, keyword: &str) -> bool {
        let found = self.peek().is_some_and(|word| word.is(keyword));
        self.at += usize::from(found);
        found
    }

    pub fn rest(&mut self, what: &str) -> Result<String, Invalid> {
        let mut text = self.word(what)?.text;
        while let Ok(word) = self.word(what) {
            text = format!("{text} {}", word.text);
        }
        Ok(text)
    }

    pub fn finish(&self) -> Result<(), Invalid> {
        self.peek().map_or(Ok(()), |w| Err(self.misuse(&format!("\"{}\" is left over", w.text))))
    }

    pub fn misuse(&self, fault: &str) -> Invalid {
        Invalid::new(if self.usage.is_empty() {
            fault.to_owned()
        } else {
            format!("{fault}; write {}", self.usage)
        })
    }

    pub fn job(&mut self) -> Result<JobId, Invalid> {
        self.shop.find_job(&self.word("the job")?.text)
    }

    pub fn resource(&mut self) -> Result<Resource, Invalid> {
        self.shop.find_resource(&self.word("the machine")?.text)
    }

    /// A machine, or a centre that stands for all its own.
    pub fn machines(&mut self) -> Result<MachineId, Invalid> {
        self.resource().map(|resource| self.first_member(resource))
    }

    /// Notes a centre, so that the edit reaches its other machines too.
    pub fn first_member(&mut self, resource: Resource) -> MachineId {
        match resource {
            Resource::Machine(machine) => machine,
            Resource::Centre(centre) => {
                self.centre = Some(centre);
                self.shop.centre(centre).members[0]
            }
        }
    }

    pub fn op(&mut self) -> Result<OpId, Invalid> {
        self.shop.find_op(&self.word("the operation")?.text)
    }

    /// A job whose name looks like an operation's is written in quotes.
    pub fn op_or_job(&mut self) -> Result<Part, Invalid> {
        let Word { text, quoted } = self.word("the operation or the job")?;
        let is_whole_name = quoted == Some(text.len());
        if !is_whole_name && let Ok(op) = self.shop.find_op(&text) {
            return Ok(Part::Op(op));
        }
        match self.shop.find_job(&text) {
            Err(_) if text.contains('.') => self.shop.find_op(&text).map(Part::Op),
            job => job.map(Part::Job),
        }
    }

    pub fn length(&mut self) -> Result<Time, Invalid> {
        self.word("the amount")?.text.parse()
    }

    /// Whether the next word starts with a sign, and so counts from a current value.
    pub fn is_relative(&self) -> bool {
        self.peek().is_some_and(|word| word.text.starts_with(['+', '-']))
    }

    /// A number, a date, or a signed amount from `base`.
    pub fn moment(&mut self, edge: Edge, base: Option<Time>) -> Result<Time, Invalid> {
        if self.is_relative() {
            let base = base.ok_or_else(|| self.misuse("there is no time to count + or - from"))?;
            return Ok(base + self.length()?);
        }
        if let Some(written) = self.written() {
            return Ok(edge(self.shop.require_clock("dates")?, written?));
        }
        let text = self.word("the time")?.text;
        match (self.shop.clock(), text.parse()) {
            (None, time) => time,
            (Some(_), Ok(hours)) if !text.contains(':') => Ok(hours),
            (Some(clock), _) => Err(Invalid::new(format!(
                "\"{text}\" is not a date; write one like {}, or hours from the start",
                clock.exact(self.shop.now())
            ))),
        }
    }

    pub fn date(&mut self) -> Result<Date, Invalid> {
        let written = self.written().ok_or_else(|| self.misuse("a date is missing"))??;
        match written.time {
            None => Ok(written.date),
            Some(_) => Err(self.misuse("only whole days are meant here")),
        }
    }

    /// Takes the longest run of words that is shaped like a date.
    fn written(&mut self) -> Option<Result<Written, Invalid>> {
        let today = self.shop.clock().map_or(Date::ZERO, |clock| clock.at(self.shop.now()).date());
        (1..=DATE_WORDS.min(self.left())).rev().find_map(|n| {
            let texts: Vec<_> = self.words[self.at..][..n].iter().map(|w| &*w.text).collect();
            let text = texts.join(" ");
            let written = dates::typed(&text, today)?;
            self.at += n;
            let looks_back = self.is_of_the_past && dates::is_bare_weekday(&text);
            Some(written.map(|w| if looks_back { self.last_such_day(w, today) } else { w }))
        })
    }

    /// The same weekday on or before today, unless the shop had not started by then.
    fn last_such_day(&self, coming: Written, today: Date) -> Written {
        let date = coming.date.saturating_sub(1.week());
        let had_started = self.shop.clock().is_some_and(|clock| clock.start().date() <= date);
        if coming.date > today && had_started { Written { date, ..coming } } else { coming }
    }
}

/// Names as people type them: letter case matters only where it tells two apart.
impl Shop {
    pub fn find_job(&self, name: &str) -> Result<JobId, Invalid> {
        let names = self.jobs().iter().map(|job| &*job.name);
        self.job_named(name).map_or_else(|| find("job", name, names), Ok)
    }

    pub fn find_machine(&self, name: &str) -> Result<MachineId, Invalid> {
        let resource = self.find_resource(name)?;
        resource.machine().ok_or_else(|| {
            let members = list(self.members(resource).map(|member| &self.machine(member).name), 6);
            Invalid::new(format!("{name} is a centre; name one of its machines: {members}"))
        })
    }

    /// A machine or a centre.
    pub fn find_resource(&self, name: &str) -> Result<Resource, Invalid> {
        if let Some(resource) = self.resource_named(name) {
            return Ok(resource);
        }
        let index: usize = find("machine", name, self.resource_names())?;
        Ok(match index.checked_sub(self.machines().len()) {
            Some(centre) => Resource::Centre(centre.into()),
            None => Resource::Machine(index.into()),
        })
    }

    /// Those of the machines, and then those of the centres.
    pub fn resource_names(&self) -> impl Iterator<Item = &str> + Clone {
        let machines = self.machines().iter().map(|machine| &*machine.name);
        machines.chain(self.centres().iter().map(|centre| &*centre.name))
    }

    /// Reads `JOB.STEP`.
    pub fn find_op(&self, name: &str) -> Result<OpId, Invalid> {
        let parts = name.rsplit_once('.').and_then(|(job, step)| Some((job, step.parse().ok()?)));
        let (job, step) = parts.ok_or_else(|| {
            Invalid::new(format!("\"{name}\" is not an operation; write JOB.STEP, like 6.1"))
        })?;
        let job = self.find_job(job)?;
        self.op_at(job, step).ok_or_else(|| {
            let (name, steps) = (&self.job(job).name, count(self.job(job).ops.len(), "step"));
            Invalid::new(format!("job {name} has {steps}, counted from 1; there is no step {step}"))
        })
    }

    /// Reads a moment as edit lines do: a number, a date, or a signed amount from now.
    pub fn parse_moment(&self, text: &str) -> Result<Time, Invalid> {
        let mut words = Words::new(text, self)?;
        let time = words.moment(Clock::opening, Some(self.now()))?;
        words.finish().map(|()| time)
    }
}

fn find<'a, I: From<usize>>(
    kind: &str,
    name: &str,
    names: impl Iterator<Item = &'a str> + Clone,
) -> Result<I, Invalid> {
    let lower = name.to_lowercase();
    let mut alike = names.clone().enumerate().filter(|(_, known)| known.to_lowercase() == lower);
    match (alike.next(), alike.next()) {
        (Some((id, _)), None) => Ok(id.into()),
        _ => Err(Invalid::new(format!("there is no {kind} {name}{}", suggestion(name, names)))),
    }
}
