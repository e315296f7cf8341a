//! Merging a job's own fields, and those of one of its steps.

use std::collections::BTreeSet;

use super::covered::{CoveredFields, OptionalField};
use super::machines;
use super::sides::{Resolution, Sides};
use super::summary::{MergeSummary, Overruled};
use super::times::RunTime;
use crate::shop::{Done, JobSpec, OptionSpec, Quantity, Share, Shop, StepSpec, Time};

/// Quantities closer than this are the same, since a part's pieces are rounded at each split. The
/// size is a judgement.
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
pub struct FieldMerger<'a> {
    shop: &'a Shop,
    covered: &'a CoveredFields<'a>,
    /// What the export has changed, each said once.
    changes: Vec<String>,
    /// Whether anything stays other than the export has it.
    has_edits: bool,
    overruled: Vec<Overruled>,
    /// The job or step that is being merged: `3`, or `3.2`.
    subject: String,
}

impl<'a> FieldMerger<'a> {
    pub fn new(shop: &'a Shop, covered: &'a CoveredFields) -> Self {
        Self {
            shop,
            covered,
            changes: Vec::new(),
            has_edits: false,
            overruled: Vec::new(),
            subject: String::new(),
        }
    }

    /// A merger whose notes are thrown away.
    pub fn unreported(&self) -> Self {
        Self::new(self.shop, self.covered)
    }

    pub fn report(self, order: &str, summary: &mut MergeSummary) {
        if !self.changes.is_empty() {
            summary.changed.push(format!("{order} ({})", self.changes.join(", ")));
        }
        if self.has_edits {
            summary.edited.push(order.to_owned());
        }
        summary.overruled.extend(self.overruled);
    }

    pub fn changes(&self) -> &[String] {
        &self.changes
    }

    /// Notes that an edit or a split of the planner's stays.
    pub fn note_edit(&mut self) {
        self.has_edits = true;
    }

    pub fn note_change(&mut self, change: &str) {
        if !self.changes.iter().any(|noted| noted == change) {
            self.changes.push(change.to_owned());
        }
    }

    /// The job's own fields. Its route is left empty.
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
            due: self.of_job(OptionalField::Due, job.map(|it| it.due), due),
            release: self.of_job(OptionalField::Release, release, moment),
            known: self.of_job(OptionalField::Known, job.map(|it| it.known), moment),
            weight: self.of_job(
                OptionalField::Weight,
                job.map(|it| it.weight),
                ToString::to_string,
            ),
            quantity: self.quantity(job.map(|it| it.quantity), shares),
            lot: job.own.lot.clone(),
            details: self.covered.details(&job.own.details, &job.new.details),
            route: Vec::new(),
        }
    }

    /// A change is told with its new value.
    fn of_job<T: PartialEq>(
        &mut self,
        field: OptionalField,
        sides: Sides<T>,
        show: impl Fn(&T) -> String,
    ) -> T {
        let resolution = self.resolve(field, &sides);
        if resolution != Resolution::Kept {
            let change = format!("{} {}", field.name(), show(&sides.new));
            self.note(resolution, &change, field.name(), &sides, show);
        }
        sides.outcome(resolution)
    }

    /// A change is told by the field's name alone, once for all the job's steps.
    fn of_step<T: PartialEq>(
        &mut self,
        field: OptionalField,
        sides: Sides<T>,
        show: impl Fn(&T) -> String,
    ) -> T {
        let resolution = self.resolve(field, &sides);
        if resolution != Resolution::Kept {
            self.note(resolution, &field.plural(), field.name(), &sides, show);
        }
        sides.outcome(resolution)
    }

    /// Also notes whether an edit stays.
    fn resolve<T: PartialEq>(&mut self, field: OptionalField, sides: &Sides<T>) -> Resolution {
        if !self.covered.has(field) {
            self.has_edits |= sides.last.as_ref().is_some_and(|last| *last != sides.own);
            return Resolution::Kept;
        }
        let resolution = sides.resolution();
        self.has_edits |= resolution == Resolution::Kept && sides.new != sides.own;
        resolution
    }

    /// Lists the `change` unless the value was kept, and both values if an edit was overruled.
    fn note<T>(
        &mut self,
        resolution: Resolution,
        change: &str,
        name: &str,
        sides: &Sides<T>,
        show: impl Fn(&T) -> String,
    ) {
        if resolution != Resolution::Kept {
            self.note_change(change);
        }
        if resolution == Resolution::Overruled {
            let subject = format!("{} {name}", self.subject);
            self.overruled.push(Overruled {
                subject,
                new: show(&sides.new),
                own: show(&sides.own),
            });
        }
    }

    fn quantity(&mut self, whole: Sides<Option<Quantity>>, shares: Shares) -> Option<Quantity> {
        if !self.covered.has(OptionalField::Quantity) {
            return whole.own;
        }
        let part =
            |whole: Option<Quantity>, share| Quantity::from_f64(whole?.to_f64() * share).ok();
        let last = whole.last.map(|last| part(last, shares.before));
        let sides = Sides { last, own: whole.own, new: part(whole.new, shares.after) };
        let resolution = sides.resolution_by(|one, other| match (one, other) {
            (Some(one), Some(other)) => (one.to_f64() - other.to_f64()).abs() < QUANTITY_ROUNDING,
            _ => one == other,
        });
        // A job has not changed by learning its quantity.
        if sides.own.is_some() {
            let show = |it: &Option<Quantity>| it.map_or("none".to_owned(), |it| it.to_string());
            self.note(resolution, "quantity", "quantity", &sides, show);
        }
        sides.outcome(resolution)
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
        let mut options = Vec::new();
        for option in self.machines(step) {
            options.push(OptionSpec {
                machine: option.machine.clone(),
                expected: self.expected(option, step, shares, done),
                setup: self.setup(&option.machine, step, done),
            });
        }
        let setup = setup_done(step, &options);
        StepSpec {
            options,
            family: self.of_step(OptionalField::Family, step.map(|it| it.family.clone()), family),
            wait: self.of_step(OptionalField::Wait, step.map(|it| it.wait), length),
            done: Done { share: done, spent: Time::ZERO, setup },
            ..self.finished_step(step, shares)
        }
    }

    /// Only what an export records of it can still change.
    pub fn finished_step(&self, step: &Sides<&StepSpec>, shares: Shares) -> StepSpec {
        let part = |actual: Time| Time::nearest(actual.to_f64() * shares.after);
        let is_new = self.covered.has(OptionalField::Actual)
            && step.map(|it| it.actual).resolution() != Resolution::Kept;
        StepSpec {
            actual: if is_new { step.new.actual.map(part) } else { step.own.actual },
            details: self.covered.details(&step.own.details, &step.new.details),
            ..step.own.clone()
        }
    }

    /// For a step that only the new export has.
    pub fn part_of(&self, step: &StepSpec, share: f64, done: Share) -> StepSpec {
        let part = |option: &OptionSpec| OptionSpec {
            expected: RunTime::of(self.shop, step, option, share, done).time,
            ..option.clone()
        };
        let done = Done { share: done, spent: Time::ZERO, ..step.done };
        StepSpec { options: step.options.iter().map(part).collect(), done, ..step.clone() }
    }

    /// The options of whichever side says where the step can run.
    fn machines<'s>(&mut self, step: &Sides<&'s StepSpec>) -> &'s [OptionSpec] {
        let names =
            step.map(|&it| it.options.iter().map(|it| &*it.machine).collect::<BTreeSet<_>>());
        let resolution = names.resolution();
        self.has_edits |= resolution == Resolution::Kept && names.own != names.new;
        let show = |names: &BTreeSet<&str>| Vec::from_iter(names.iter().copied()).join("|");
        self.note(resolution, "route", "machine", &names, show);
        &step.map(|&it| it).outcome(resolution).options
    }

    /// The run time on one of the merged step's options.
    fn expected(
        &mut self,
        option: &OptionSpec,
        step: &Sides<&StepSpec>,
        shares: Shares,
        done: Share,
    ) -> Time {
        let shop = self.shop;
        let run = |side, option, share| RunTime::of(shop, side, option, share, done);
        let earlier = |side| earlier_option(shop, side, step.new, &option.machine);
        let Some(new) = option_on(shop, step.new, &option.machine) else {
            return run(step.own, option, 1.0).time;
        };
        let new = run(step.new, new, shares.after);
        let Some(own) = earlier(step.own) else { return new.time };
        let last = step.last.and_then(|last| Some(run(last, earlier(last)?, shares.before)));
        self.run(Sides { last, own: run(step.own, own, 1.0), new })
    }

    fn setup(&mut self, machine: &str, step: &Sides<&StepSpec>, done: Share) -> Time {
        let shop = self.shop;
        let earlier = |side| earlier_option(shop, side, step.new, machine);
        let own = earlier(step.own).or(step.own.options.first());
        let own = own.map_or(Time::ZERO, |own| own.setup);
        let Some(new) = option_on(shop, step.new, machine) else { return own };
        let has_pieces_done = done > Share::NONE;
        if is_past_setup(step.new, new) {
            return if has_pieces_done { Time::ZERO } else { own };
        }
        let is_export_stale = has_pieces_done && step.new.done.share == Share::NONE;
        if is_export_stale {
            return own;
        }
        let last = step.last.and_then(|last| earlier(last).filter(|it| !is_past_setup(last, it)));
        let sides = Sides { last: last.map(|last| last.setup), own, new: new.setup };
        self.of_step(OptionalField::Setup, sides, |time| shop.length(*time))
    }

    fn run(&mut self, sides: Sides<RunTime>) -> Time {
        let shop = self.shop;
        let resolution = sides.resolution_by(RunTime::is_near);
        self.note(resolution, "times", "time", &sides, |run| shop.length(run.time));
        if resolution != Resolution::Kept {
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

/// What an earlier side had for the option of that name. An option that takes the place of one
/// which the `new` step lacks inherits that one's past.
fn earlier_option<'a>(
    shop: &Shop,
    earlier: &'a StepSpec,
    new: &StepSpec,
    name: &str,
) -> Option<&'a OptionSpec> {
    let is_replaced = |option: &&OptionSpec| option_on(shop, new, &option.machine).is_none();
    option_on(shop, earlier, name).or_else(|| earlier.options.iter().find(is_replaced))
}

/// An export gives no setup once pieces have been made.
fn is_past_setup(step: &StepSpec, option: &OptionSpec) -> bool {
    step.done.share > Share::NONE && option.setup == Time::ZERO
}
