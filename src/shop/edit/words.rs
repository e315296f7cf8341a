//! Splitting an edit line into words, and reading names and times from them.

use std::iter::Peekable;
use std::str::Chars;

use jiff::ToSpan;
use jiff::civil::Date;

use super::Planned;
use crate::shop::dates::{self, Written};
use crate::shop::job::number;
use crate::shop::{CentreId, Clock, Invalid, JobId, MachineId, Naming, OpId, Resource, Shop, Time};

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

    /// `"7.1"` is a job's name, but `"7".1` is an operation's.
    pub fn is_wholly_quoted(&self) -> bool {
        self.quoted == Some(self.text.len())
    }
}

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
            word.text = up_to_closing(quote, &mut chars)?;
            word.quoted = Some(word.text.len());
        }
        word.text.extend(std::iter::from_fn(|| chars.next_if(|c| !c.is_whitespace())));
        words.push(word);
    }
}

/// Inside quotes, a doubled quote stands for itself.
fn up_to_closing(quote: char, chars: &mut Peekable<Chars>) -> Result<String, Invalid> {
    let mut text = String::new();
    while let Some(c) = chars.next() {
        if c == quote && chars.next_if_eq(&quote).is_none() {
            return Ok(text);
        }
        text.push(c);
    }
    Err(Invalid::new("a quote is not closed"))
}

/// How a date without a time of day is taken: [`Clock::opening`] or [`Clock::closing`].
pub type Edge = fn(Clock, Written) -> Time;

/// What `3.2` or `3` names.
pub enum OpOrJob {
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
    pub naming: Naming,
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
            naming: Naming::Whole,
        })
    }

    pub fn peek(&self) -> Option<&Word> {
        self.words.get(self.at)
    }

    pub fn ahead(&self) -> &[Word] {
        &self.words[self.at..]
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
        if found {
            self.at += 1;
        }
        found
    }

    pub fn rest(&mut self, what: &str) -> Result<String, Invalid> {
        let mut text = self.word(what)?.text;
        while let Ok(word) = self.word(what) {
            text.push(' ');
            text += &word.text;
        }
        Ok(text)
    }

    pub fn finish(&self) -> Result<(), Invalid> {
        match self.peek() {
            Some(word) => Err(self.misuse(&format!("\"{}\" is left over", word.text))),
            None => Ok(()),
        }
    }

    pub fn misuse(&self, fault: &str) -> Invalid {
        if self.usage.is_empty() {
            return Invalid::new(fault);
        }
        Invalid::new(format!("{fault}; write {}", self.usage))
    }

    pub fn job(&mut self) -> Result<JobId, Invalid> {
        self.shop.pick_job(&self.word("the job")?.text, self.naming)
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
        self.shop.pick_op(&self.word("the operation")?.text, self.naming)
    }

    /// A job whose name looks like an operation's is written in quotes.
    pub fn op_or_job(&mut self) -> Result<OpOrJob, Invalid> {
        let word = self.word("the operation or the job")?;
        match self.try_op_or_job(&word) {
            Some(named) => Ok(named),
            None => self.pick_op_or_job(&word),
        }
    }

    /// By its whole name.
    fn try_op_or_job(&self, word: &Word) -> Option<OpOrJob> {
        let op = self.shop.try_op(&word.text).map(OpOrJob::Op);
        let job = self.shop.try_job(&word.text).map(OpOrJob::Job);
        if word.is_wholly_quoted() { job.or(op) } else { op.or(job) }
    }

    /// As the line's [`Naming`] allows, or else why there is none.
    pub fn pick_op_or_job(&self, word: &Word) -> Result<OpOrJob, Invalid> {
        let name = &word.text;
        let op = self.shop.pick_op(name, self.naming).map(OpOrJob::Op);
        if op.is_ok() && !word.is_wholly_quoted() {
            return op;
        }
        let may_be_op = name.contains('.');
        if may_be_op && self.shop.jobs_with_part(name).is_empty() {
            return op;
        }
        match self.shop.pick_job(name, self.naming) {
            Err(_) if may_be_op => op,
            job => job.map(OpOrJob::Job),
        }
    }

    pub fn number(&mut self, what: &str) -> Result<f64, Invalid> {
        number(&self.word(what)?.text)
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
        for count in (1..=DATE_WORDS.min(self.left())).rev() {
            let texts: Vec<_> = self.ahead()[..count].iter().map(|word| &*word.text).collect();
            let text = texts.join(" ");
            let Some(written) = dates::typed(&text, today) else { continue };
            self.at += count;
            if self.is_of_the_past && dates::is_bare_weekday(&text) {
                return Some(written.map(|coming| self.last_such_day(coming, today)));
            }
            return Some(written);
        }
        None
    }

    /// The same weekday on or before today, unless the shop had not started by then.
    fn last_such_day(&self, coming: Written, today: Date) -> Written {
        let date = coming.date.saturating_sub(1.week());
        let had_started = self.shop.clock().is_some_and(|clock| clock.start().date() <= date);
        if coming.date > today && had_started { Written { date, ..coming } } else { coming }
    }
}

impl Shop {
    /// Reads a moment as edit lines do: a number, a date, or a signed amount from now.
    pub fn parse_moment(&self, text: &str) -> Result<Time, Invalid> {
        let mut words = Words::new(text, self)?;
        let time = words.moment(Clock::opening, Some(self.now()))?;
        words.finish().map(|()| time)
    }
}
