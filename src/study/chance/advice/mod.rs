//! Which procedure suits a shop and its plan, and why.
//!
//! From SLACK to IP2, each procedure adds one habit to the one before. So the paired difference of
//! two neighbours is what that habit is worth here, and the reasons are measured like the choice.

#[cfg(test)]
mod tests;
mod wording;

use serde::Serialize;

use super::estimate::Estimate;
use super::risk::{Contender, Risk, shown_measures};
use super::score::Score;
use crate::floor::{Held, Procedure};
use crate::plan::{Lists, Rule};
use crate::shop::{Objective, Shop, Time};

#[derive(Clone, Debug, PartialEq)]
pub struct Advice {
    pub objective: Objective,
    /// The procedure with the lowest mean, and that mean.
    pub best: Procedure,
    pub measure: Estimate,
    /// The others, best first. There is at least one.
    pub rivals: Vec<Rival>,
    /// The clear ones first, and of those the largest.
    pub effects: Vec<Effect>,
    /// The other measures on which a procedure clearly beats the best.
    exceptions: Vec<Exception>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
struct Exception {
    measure: Objective,
    rival: Rival,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Rival {
    pub procedure: Procedure,
    pub measure: Estimate,
    /// Its measure less the best procedure's, paired by replication.
    pub difference: Estimate,
}

/// What sets a procedure apart from a simpler one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Habit {
    Lists,
    Merging,
    Waiting,
    /// IP2 against IP1, where new jobs come and no procedure between the two was run.
    WaitingAndMerging,
    Changeovers,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Effect {
    pub of: Habit,
    pub with: Procedure,
    pub without: Procedure,
    /// The objective with the habit, less that without it.
    pub change: Estimate,
    /// Only for a habit that holds machines.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub held: Option<Held>,
}

/// The procedures to run for advice on these lists.
pub fn candidates(shop: &Shop, lists: &Lists) -> Vec<Procedure> {
    let mut procedures = Procedure::usual(shop);
    if meets_new_jobs(shop, lists) {
        procedures.push(Procedure::Ip2Merge);
    }
    procedures
}

fn meets_new_jobs(shop: &Shop, Lists(lists): &Lists) -> bool {
    let listed: usize = lists.iter().map(Vec::len).sum();
    shop.variability().arrivals.is_some() || listed + shop.progress().len() < shop.ops().len()
}

impl Advice {
    /// From the procedures that ran on the first contender's plan, if there were several.
    pub fn of(shop: &Shop, contenders: &[Contender], risk: &Risk) -> Option<Self> {
        let objective = shop.objective;
        let mut finishers = finishers(contenders, risk);
        finishers.sort_by(|a, b| a.mean(objective).total_cmp(&b.mean(objective)));
        let (best, others) = finishers.split_first()?;
        if others.is_empty() {
            return None;
        }
        let exception = |measure: Objective| {
            let rivals = others.iter().map(|other| other.against(best, measure));
            let better = rivals.filter(|rival| rival.difference.is_clearly_negative());
            let rival = better.min_by(|a, b| a.measure.mean.total_cmp(&b.measure.mean))?;
            Some(Exception { measure, rival })
        };
        Some(Self {
            objective,
            best: best.procedure,
            measure: best.score.measure(objective),
            rivals: others.iter().map(|other| other.against(best, objective)).collect(),
            effects: effects(shop, &contenders[0].lists, &finishers),
            exceptions: shown_measures(shop).into_iter().filter_map(exception).collect(),
        })
    }

    /// Whether the best beats every rival by more than noise.
    pub fn is_clear(&self) -> bool {
        self.rivals.iter().all(|rival| rival.difference.is_clear())
    }
}

/// A procedure that ran to the end, and its place among the contenders.
struct Finisher<'a> {
    procedure: Procedure,
    place: usize,
    score: &'a Score,
}

impl Finisher<'_> {
    fn mean(&self, objective: Objective) -> f64 {
        self.score.measure(objective).mean
    }

    fn against(&self, other: &Self, objective: Objective) -> Rival {
        Rival {
            procedure: self.procedure,
            measure: self.score.measure(objective),
            difference: self.score.difference_from(other.place, objective),
        }
    }
}

fn finishers<'a>(contenders: &[Contender], risk: &'a Risk) -> Vec<Finisher<'a>> {
    let mut finishers: Vec<Finisher> = Vec::new();
    for (place, (contender, score)) in contenders.iter().zip(&risk.scores).enumerate() {
        let procedure = contender.procedure;
        let is_repeated = finishers.iter().any(|finisher| finisher.procedure == procedure);
        if let Ok(score) = score
            && contender.plan == contenders[0].plan
            && !is_repeated
        {
            finishers.push(Finisher { procedure, place, score });
        }
    }
    finishers
}

fn effects(shop: &Shop, lists: &Lists, finishers: &[Finisher]) -> Vec<Effect> {
    let finisher = |procedure| finishers.iter().find(|it| it.procedure == procedure);
    let effect = |of, with, without| {
        let own = finisher(with)?;
        let change = own.against(finisher(without)?, shop.objective).difference;
        let held = Some(own.score.held).filter(|held| held.total > Time::ZERO);
        Some(Effect { of, with, without, change, held })
    };
    let mut effects = Vec::new();
    effects.extend(effect(Habit::Lists, Procedure::Ip1, Procedure::SLACK));
    if !meets_new_jobs(shop, lists) {
        effects.extend(effect(Habit::Waiting, Procedure::Ip2, Procedure::Ip1));
    } else if finisher(Procedure::Ip2Merge).is_some() {
        effects.extend(effect(Habit::Merging, Procedure::Ip2Merge, Procedure::Ip1));
        effects.extend(effect(Habit::Waiting, Procedure::Ip2, Procedure::Ip2Merge));
    } else {
        effects.extend(effect(Habit::WaitingAndMerging, Procedure::Ip2, Procedure::Ip1));
    }
    if shop.has_families() {
        effects.extend(effect(Habit::Changeovers, Procedure::Rule(Rule::Atcs), Procedure::SLACK));
    }
    effects.sort_by(|a, b| b.change.size().mean.total_cmp(&a.change.size().mean));
    effects.sort_by_key(|effect| !effect.change.is_clear());
    effects
}
