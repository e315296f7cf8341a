//! Advice in words.

use super::{Advice, Effect, Exception, Habit, Rival};
use crate::floor::{Held, Procedure};
use crate::shop::{Shop, Time};
use crate::study::chance::Estimate;
use crate::words::list;

const MOST_NAMES: usize = 4;

impl Advice {
    /// The choice, or that there is none to make.
    pub fn verdict(&self) -> String {
        let Self { best, rivals, .. } = self;
        let measure = self.objective.label();
        if self.is_clear() {
            let Rival { procedure: next, difference, .. } = rivals[0];
            return format!(
                "{best} suits this shop and plan: its mean {measure} is {difference} below that of \
                 {next}, the next best."
            );
        }
        let (worse, close): (Vec<&Rival>, Vec<&Rival>) =
            rivals.iter().partition(|rival| rival.difference.is_clear());
        let names = [*best].into_iter().chain(close.iter().map(|rival| rival.procedure));
        let names = list(names, MOST_NAMES);
        let tie = if close.iter().all(|rival| is_nothing(rival.difference)) {
            format!("{names} had the same {measure} in every run")
        } else {
            format!("{names} are within noise on {measure}")
        };
        if worse.is_empty() {
            return format!("No procedure stands out: {tie}.");
        }
        let beaten = list(worse.iter().map(|rival| rival.procedure), MOST_NAMES);
        format!("No single best: {tie}, ahead of {beaten}.")
    }

    /// What each habit is worth, and then where another measure would choose otherwise.
    pub fn reasons(&self, shop: &Shop) -> Vec<String> {
        let exceptions = self.exceptions.iter().map(|Exception { measure, rival }| {
            let by = rival.difference.size();
            format!("On {}, {} beats {} by {by}.", measure.label(), rival.procedure, self.best)
        });
        self.effects.iter().map(|effect| effect.describe(shop)).chain(exceptions).collect()
    }
}

impl Effect {
    fn describe(&self, shop: &Shop) -> String {
        let Self { with, without, change, .. } = *self;
        let habit = match self.of {
            Habit::Lists => "Following the lists without waiting",
            Habit::Merging => "Letting urgent new jobs go first",
            Habit::Waiting => "Waiting for the head of the list",
            Habit::WaitingAndMerging => "Waiting for the head, with urgent new jobs going first,",
            Habit::Changeovers => "Weighing priorities and changeovers",
        };
        let worth = if is_nothing(change) {
            "changes nothing".to_owned()
        } else if !change.is_clear() {
            format!("is within noise, at {change:+}")
        } else if change.mean < 0.0 {
            format!("saves {}", change.size())
        } else {
            format!("costs {change}")
        };
        let held = self.held.map(|held| describe_holding(shop, with, held)).unwrap_or_default();
        format!("{habit} {worth} ({with} against {without}).{held}")
    }
}

fn describe_holding(shop: &Shop, procedure: Procedure, Held { total, overdue }: Held) -> String {
    let idle =
        format!(" {procedure} idles machines for {} a run while work waits", shop.length(total));
    if overdue == Time::ZERO {
        return idle + ".";
    }
    format!("{idle}, {} of that for a head that is overdue.", shop.length(overdue))
}

fn is_nothing(difference: Estimate) -> bool {
    difference == Estimate { mean: 0.0, ci95: Some(0.0) }
}
