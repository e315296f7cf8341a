//! Merging a job's own fields, and those of one of its steps.

use std::collections::BTreeSet;

use super::columns::{Columns, Field};
use super::machines;
use super::sides::{Sides, Verdict};
use super::summary::Summary;
use super::times::Run;
use crate::shop::{Done, JobSpec, OptionSpec, Quantity, Share, Shop, StepSpec, Time};

/// A part's pieces are rounded at each split.
const QUANTITY_ROUNDING: f64 = 5e-4;

/// How much of the order a job is: of the last export's pieces, and of the new one's.
#[derive(Clone, Copy)]
pub struct Shares {
    pub before: f64,
    pub after: f64,
}

impl Shares {
    pub const WHOLE: Self = Self { before: 1.0, after: 1.0 };
}

/// Merges the fields of one order, and collects what became of them.
pub struct Fields<'a> {
    shop: &'a Shop,
    columns: &'a Columns<'a>,
    /// What the export has changed, each said once.
    pub changes: Vec<String>,
    /// Whether anything stays other than the export has it.
    pub has_edits: bool,
    /// Each with the export's value and the scenario's.
    overruled: Vec<[String; 3]>,
    /// `3`, or `3.2`.
    subject: String,
}

impl<'a> Fields<'a> {
    pub fn new(shop: &'a Shop, columns: &'a Columns) -> Self {
        let (changes, overruled, subject) = Default::default();
        Self { shop, columns, changes, has_edits: false, overruled, subject }
    }

    /// For fields of which nothing is to be told.
    pub fn unreported(&self) -> Self {
        Self::new(self.shop, self.columns)
    }

    pub fn report(self, order: &str, summary: &mut Summary) {
        if !self.changes.is_empty() {
            summary.changed.push(format!("{order} ({})", self.changes.join(", ")));
        }
        if self.has_edits {
            summary.edited.push(order.to_owned());
        }
        for [subject, new, own] in self.overruled {
            summary.overrule(&subject, &new, &own);
        }
    }

    pub fn note_change(&mut self, change: &str) {
        if !self.changes.iter().any(|noted| noted == change) {
            self.changes.push(change.to_owned());
        }
    }

    /// With an empty route.
    pub fn job(&mut self, job: Sides<&JobSpec>, shares: Shares) -> JobSpec {
        let shop = self.shop;
        self.subject.clone_from(&job.own.name);
        let due = |due: &Option<Time>| due.map_or("none".to_owned(), |due| shop.due_moment(due));
        let moment = |time: &Time| shop.moment(*time);
        let mut release = job.map(|it| it.release);
        // A hold is too costly to lose on the chance that an earlier export had set it.
        if release.last.is_none() && release.new == Time::ZERO {
            release.last = Some(Time::ZERO);
        }
        JobSpec {
            name: job.own.name.clone(),
            due: self.of_job(Field::Due, "due", job.map(|it| it.due), due),
            release: self.of_job(Field::Release, "release", release, moment),
            known: self.of_job(Field::Known, "known", job.map(|it| it.known), moment),
            weight: self.of_job(
                Field::Weight,
                "weight",
                job.map(|it| it.weight),
                ToString::to_string,
            ),
            quantity: self.quantity(job.map(|it| it.quantity), shares),
            lot: job.own.lot.clone(),
            details: self.columns.details(&job.own.details, &job.new.details),
            route: Vec::new(),
        }
    }

    /// A change is told with its new value.
    fn of_job<T: PartialEq>(
        &mut self,
        field: Field,
        name: &str,
        sides: Sides<T>,
        show: impl Fn(&T) -> String,
    ) -> T {
        let verdict = if self.columns.has(field) { sides.verdict() } else { Verdict::Kept };
        self.has_edits |= verdict == Verdict::Kept && self.is_edit(field, &sides);
        if verdict != Verdict::Kept {
            let change = format!("{name} {}", show(&sides.new));
            self.note(verdict, &change, name, &sides, show);
        }
        sides.outcome(verdict)
    }

    fn of_step<T: PartialEq>(
        &mut self,
        field: Field,
        names: [&str; 2],
        sides: Sides<T>,
        show: impl Fn(&T) -> String,
    ) -> T {
        let [name, plural] = names;
        let verdict = if self.columns.has(field) { sides.verdict() } else { Verdict::Kept };
        self.has_edits |= verdict == Verdict::Kept && self.is_edit(field, &sides);
        self.note(verdict, plural, name, &sides, show);
        sides.outcome(verdict)
    }

    fn is_edit<T: PartialEq>(&self, field: Field, sides: &Sides<T>) -> bool {
        let exported = if self.columns.has(field) { Some(&sides.new) } else { sides.last.as_ref() };
        exported.is_some_and(|exported| *exported != sides.own)
    }

    fn note<T>(
        &mut self,
        verdict: Verdict,
        change: &str,
        name: &str,
        sides: &Sides<T>,
        show: impl Fn(&T) -> String,
    ) {
        if verdict != Verdict::Kept {
            self.note_change(change);
        }
        if verdict == Verdict::Overruled {
            let subject = format!("{} {name}", self.subject);
            self.overruled.push([subject, show(&sides.new), show(&sides.own)]);
        }
    }

    fn quantity(&mut self, whole: Sides<Option<Quantity>>, shares: Shares) -> Option<Quantity> {
        if !self.columns.has(Field::Quantity) {
            return whole.own;
        }
        let part =
            |whole: Option<Quantity>, share| Quantity::from_f64(whole?.to_f64() * share).ok();
        let last = whole.last.map(|last| part(last, shares.before));
        let sides = Sides { last, own: whole.own, new: part(whole.new, shares.after) };
        let verdict = sides.verdict_by(|one, other| match (one, other) {
            (Some(one), Some(other)) => (one.to_f64() - other.to_f64()).abs() < QUANTITY_ROUNDING,
            _ => one == other,
        });
        // A job has not changed by learning its quantity.
        if sides.own.is_some() {
            let show = |it: &Option<Quantity>| it.map_or("none".to_owned(), |it| it.to_string());
            self.note(verdict, "quantity", "quantity", &sides, show);
        }
        sides.outcome(verdict)
    }

    /// `name` is the step's, and `done` the share of its pieces that it is to have behind it.
    pub fn step(
        &mut self,
        name: String,
        step: &Sides<&StepSpec>,
        shares: Shares,
        done: Share,
    ) -> StepSpec {
        let shop = self.shop;
        self.subject = name;
        let family = |it: &Option<_>| Option::as_deref(it).unwrap_or("none").to_owned();
        let length = |time: &Time| shop.length(*time);
        let options =
            self.machines(step).iter().map(|option| self.option(option, step, shares, done));
        let options: Vec<_> = options.collect();
        let setup = setup_done(step, &options);
        StepSpec {
            options,
            family: self.of_step(
                Field::Family,
                ["family", "families"],
                step.map(|it| it.family.clone()),
                family,
            ),
            wait: self.of_step(Field::Wait, ["wait", "waits"], step.map(|it| it.wait), length),
            done: Done { share: done, spent: Time::ZERO, setup },
            ..self.finished_step(step, shares)
        }
    }

    /// Only what an export records of it can still change.
    pub fn finished_step(&self, step: &Sides<&StepSpec>, shares: Shares) -> StepSpec {
        let part = |actual: Time| Time::nearest(actual.to_f64() * shares.after);
        let is_new =
            self.columns.has(Field::Actual) && step.map(|it| it.actual).verdict() != Verdict::Kept;
        StepSpec {
            actual: if is_new { step.new.actual.map(part) } else { step.own.actual },
            details: self.columns.details(&step.own.details, &step.new.details),
            ..step.own.clone()
        }
    }

    /// For a step that only the new export has.
    pub fn part_of(&self, step: &StepSpec, share: f64, done: Share) -> StepSpec {
        let part = |option: &OptionSpec| OptionSpec {
            expected: Run::of(self.shop, step, option, share, done).time,
            ..option.clone()
        };
        let done = Done { share: done, spent: Time::ZERO, ..step.done };
        StepSpec { options: step.options.iter().map(part).collect(), done, ..step.clone() }
    }

    /// The options of whichever side says where the step can run.
    fn machines<'s>(&mut self, step: &Sides<&'s StepSpec>) -> &'s [OptionSpec] {
        let names =
            step.map(|&it| it.options.iter().map(|it| &*it.machine).collect::<BTreeSet<_>>());
        let verdict = names.verdict();
        self.has_edits |= verdict == Verdict::Kept && names.own != names.new;
        self.note(verdict, "route", "machine", &names, |it| {
            Vec::from_iter(it.iter().copied()).join("|")
        });
        &step.map(|&it| it).outcome(verdict).options
    }

    fn option(
        &mut self,
        option: &OptionSpec,
        step: &Sides<&StepSpec>,
        shares: Shares,
        done: Share,
    ) -> OptionSpec {
        let shop = self.shop;
        let machine = &option.machine;
        let new = option_on(shop, step.new, machine);
        // An option that takes another's place has its past too.
        let earlier =
            |side| option_on(shop, side, machine).or_else(|| replaced(shop, side, step.new));
        let own = earlier(step.own);
        let run = |side, option, share| Run::of(shop, side, option, share, done);
        let expected = match (own, new) {
            (Some(own), Some(new)) => self.run(Sides {
                last: step.last.and_then(|last| Some(run(last, earlier(last)?, shares.before))),
                own: run(step.own, own, 1.0),
                new: run(step.new, new, shares.after),
            }),
            (_, None) => run(step.own, option, 1.0).time,
            (None, Some(new)) => run(step.new, new, shares.after).time,
        };
        let own_setup = own.or(step.own.options.first()).map_or(Time::ZERO, |own| own.setup);
        // An export gives no setup once pieces have been made.
        let is_set_up = |step: &StepSpec, it: &OptionSpec| {
            step.done.share > Share::NONE && it.setup == Time::ZERO
        };
        let is_behind = done > Share::NONE && step.new.done.share == Share::NONE;
        let setup = match new {
            Some(new) if is_set_up(step.new, new) && done > Share::NONE => Time::ZERO,
            Some(new) if !is_set_up(step.new, new) && !is_behind => {
                let last =
                    step.last.and_then(|last| earlier(last).filter(|it| !is_set_up(last, it)));
                let sides =
                    Sides { last: last.map(|last| last.setup), own: own_setup, new: new.setup };
                self.of_step(Field::Setup, ["setup", "setups"], sides, |time| shop.length(*time))
            }
            _ => own_setup,
        };
        OptionSpec { machine: machine.clone(), expected, setup }
    }

    fn run(&mut self, sides: Sides<Run>) -> Time {
        let shop = self.shop;
        let verdict = sides.verdict_by(Run::is_near);
        self.note(verdict, "times", "time", &sides, |run| shop.length(run.time));
        if verdict != Verdict::Kept {
            return sides.new.time;
        }
        self.has_edits |= !sides.own.is_near(&sides.new);
        sides.own.or_exacter(sides.new).time
    }
}

/// What the merged `options` no longer have of the step's setup.
fn setup_done(step: &Sides<&StepSpec>, options: &[OptionSpec]) -> Time {
    if options.iter().any(|option| option.setup > Time::ZERO) {
        return Time::ZERO;
    }
    let known = [step.new.done.setup, step.own.done.setup];
    known.into_iter().find(|&setup| setup > Time::ZERO).unwrap_or_default()
}

/// The step's option of that name, or else one with a machine in common.
fn option_on<'a>(shop: &Shop, step: &'a StepSpec, name: &str) -> Option<&'a OptionSpec> {
    let same = step.options.iter().find(|option| option.machine == name);
    same.or_else(|| step.options.iter().find(|it| machines::overlap(shop, &it.machine, name)))
}

/// The first of the step's options that the new export lacks.
fn replaced<'a>(shop: &Shop, step: &'a StepSpec, new: &StepSpec) -> Option<&'a OptionSpec> {
    step.options.iter().find(|option| option_on(shop, new, &option.machine).is_none())
}
