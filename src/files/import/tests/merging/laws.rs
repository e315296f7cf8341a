//! What holds for any scenario and any export.

use std::collections::BTreeMap;

use proptest::prelude::*;

use super::*;
use crate::plan::LastExport;
use crate::shop::{JobSpec, Problem, StepSpec};
use crate::solve::proof::conflict;
use crate::testing::{Dice, Features, seeded};

/// A shop as a reader would give it, and what the reader would know of it.
#[derive(Clone)]
struct Day {
    shop: Shop,
    coverage: Coverage,
}

impl Day {
    /// Its steps may be numbered.
    fn first(dice: &mut Dice) -> Self {
        let random = dice.shop(6, 4, Features::Feasible);
        let has_numbers = dice.one_in(2);
        let shop = rebuilt(&random, |job| {
            job.quantity = "60".parse().ok();
            for (step, place) in job.route.iter_mut().zip(1..) {
                step.number = has_numbers.then(|| format!("{place}0").into());
            }
        });
        Self { shop, coverage: Coverage::default() }
    }

    fn next(&self, dice: &mut Dice) -> Self {
        let mut shop = rebuilt(&self.shop, |job| reroute(job, dice));
        for _ in 0..dice.below(8) {
            let edit = dice.edit(&shop);
            if !matches!(edit, Edit::Impose(_) | Edit::Split(..) | Edit::Centre(..)) {
                _ = shop.apply(&edit);
            }
        }
        shop.set_now(shop.now().max(self.shop.now()) + dice.time(12)).unwrap();
        let mut day = Self { shop, coverage: Coverage::default() };
        for job in day.shop.jobs().keys() {
            day.report_on(job, dice);
        }
        day
    }

    /// Untimed progress on its first steps.
    fn report_on(&mut self, job: JobId, dice: &mut Dice) {
        let now = self.shop.now();
        for op in self.shop.job(job).ops.clone() {
            if dice.one_in(2) || self.shop.progress().contains_key(&op) {
                return;
            }
            let end = (!dice.one_in(3)).then_some(now);
            let record = Progress { machine: self.shop.first_machine(op), start: now, end };
            if self.shop.apply(&Edit::Progress(op, Some(record))).is_ok() {
                self.coverage.untimed.insert(op);
            }
            if end.is_none() {
                self.coverage.done.insert(op, dice.pick(&[0.1, 0.5, 2.0 / 3.0]));
                self.shop.apply(&Edit::Setup(op, Time::ZERO)).unwrap();
                return;
            }
        }
    }

    fn scenario(&self) -> Scenario {
        let last_export = Some(LastExport::of(&self.shop, Vec::new()).into());
        with_plan(Scenario { last_export, ..self.shop.clone().into() })
    }

    fn merged_into(&self, today: &Scenario) -> Scenario {
        let Self { shop, coverage } = self;
        let export = Export { path: Path::new("in"), shop, coverage, flags: &[] };
        merge::merge(today, export).unwrap().scenario
    }
}

/// The same machines and jobs, with no constraints and no progress.
fn rebuilt(shop: &Shop, mut change: impl FnMut(&mut JobSpec)) -> Shop {
    let mut rebuilt = shop.clone();
    rebuilt.lift(|_| true);
    rebuilt.set_progress(BTreeMap::new()).unwrap();
    rebuilt.set_now(Time::ZERO).unwrap();
    for job in shop.jobs().keys() {
        let mut spec = shop.spec(job);
        change(&mut spec);
        rebuilt.apply(&Edit::Remove(JobId::new(0))).unwrap();
        rebuilt.add_job(&spec).unwrap();
    }
    if rebuilt.ops().len() == shop.ops().len() {
        for &need in shop.needs() {
            _ = rebuilt.add_needs(&[need]);
        }
    }
    rebuilt
}

fn reroute(job: &mut JobSpec, dice: &mut Dice) {
    let place = dice.below(job.route.len());
    match dice.below(10) {
        0 if job.route.len() > 1 => _ = job.route.remove(place),
        1 => {
            let number = job.route[place].number.as_ref().map(|it| format!("{it}a").into());
            job.route.insert(place + 1, StepSpec { number, ..StepSpec::on("Wash", t(2)) });
        }
        2 => job.route[place].options = StepSpec::on("Renamed", t(3)).options,
        _ => {}
    }
}

fn edit_at_random(scenario: &mut Scenario, dice: &mut Dice) {
    for _ in 0..dice.below(25) {
        _ = scenario.shop.apply(&dice.edit(&scenario.shop));
    }
}

/// Each finished step's job.
fn finished(shop: &Shop) -> Vec<String> {
    let records = shop.progress().iter().filter(|(_, record)| record.end.is_some());
    records.map(|(&op, _)| shop.job_of(op).name.to_string()).collect()
}

/// The first lines in which their files differ.
fn differences(one: &Scenario, other: &Scenario) -> String {
    let [one, other] = [one, other].map(scenario::write);
    let differing = one.lines().zip(other.lines()).filter(|(one, other)| one != other);
    differing.take(3).map(|(one, other)| format!("{one} ≠ {other}")).collect()
}

fn has_conflict(shop: &Shop) -> bool {
    conflict(shop, &|| false).is_some()
}

proptest! {
    #![proptest_config(seeded(300))]
    #[test]
    fn a_shop_with_no_last_export_is_unchanged_by_itself(seed: u64) {
        for mut dice in [Dice::new(seed), Dice::with_everything(seed)] {
            let today = planned(dice.shop(6, 4, Features::Feasible));
            let after = merge(&today, &today.shop).unwrap().scenario;
            prop_assert_eq!(Scenario { last_export: None, ..after }, today);
        }
    }

    #[test]
    fn an_unchanged_export_keeps_every_edit(seed: u64) {
        let mut dice = Dice::with_everything(seed);
        let monday = Day::first(&mut dice);
        let mut today = monday.scenario();
        edit_at_random(&mut today, &mut dice);
        if has_conflict(&today.shop) {
            today.shop.lift(|_| true);
        }
        // An idle machine that a `centre` line has removed comes back, to no effect.
        prop_assume!(monday.shop.resource_names().all(|it| today.shop.resource_named(it).is_some()));
        prop_assert_eq!(differences(&monday.merged_into(&today).shop.into(), &today.shop.into()), "");
    }

    #[test]
    fn with_no_edits_the_jobs_are_the_exports(seed: u64) {
        let mut dice = Dice::with_everything(seed);
        let monday = Day::first(&mut dice);
        let mut tuesday = monday.next(&mut dice);
        tuesday.coverage.roles = Some(crate::files::import::Role::offered().collect());
        let after = monday.scenario();
        let after = tuesday.merged_into(&after).shop;
        let sorted = |shop| routings(shop).iter().map(|line| sorted_words(line)).collect::<Vec<_>>();
        prop_assert_eq!(sorted(&after), sorted(&tuesday.shop));
        prop_assert_eq!(needs(&after), needs(&tuesday.shop));
    }

    #[test]
    fn day_after_day(seed: u64) {
        let mut dice = Dice::with_everything(seed);
        let mut day = Day::first(&mut dice);
        let mut today = day.scenario();
        for _ in 0..3 {
            edit_at_random(&mut today, &mut dice);
            if has_conflict(&today.shop) {
                today.shop.lift(|_| true);
            }
            day = day.next(&mut dice);
            let after = day.merged_into(&today);
            let text = scenario::write(&after);
            prop_assert_eq!(differences(&day.merged_into(&after), &after), "", "a second merge changes it");
            prop_assert_eq!(scenario::read(&text, "", None), Ok(after.clone()));
            prop_assert!(!has_conflict(&after.shop));
            let now_finished = finished(&after.shop);
            for job in finished(&today.shop).iter().filter(|job| after.shop.job_named(job).is_some()) {
                let count = |jobs: &[String]| jobs.iter().filter(|&it| it == job).count();
                prop_assert!(count(&now_finished) >= count(&finished(&today.shop)), "{}", job);
            }
            let mut free = after.shop.clone();
            free.lift(|_| true);
            let problem = Problem::new(&free);
            let plan = dice.sequences(&problem).plan(&free, &problem).unwrap();
            prop_assert_eq!(crate::plan::check(&free, &plan), Ok(()));
            today = after;
        }
    }
}

/// The order of a step's options means nothing.
fn sorted_words(line: &str) -> Vec<String> {
    let mut words: Vec<_> = line.split(' ').map(str::to_owned).collect();
    words.sort();
    words
}
