//! A scene made real: the shop planned, and HSP or the floor run as far as the page says.

use std::fmt::Display;
use std::str::FromStr;

use super::{Panel, Scene, Witness};
use crate::floor::{self, Conditions, Procedure, Replay, Times};
use crate::plan::{Lists, Method, Plan, Rule, Scenario};
use crate::shop::{OpId, Shop};
use crate::solve::hsp::{Run, Step};
use crate::solve::{self, Options, Solution};
use crate::stop::Stop;
use crate::study::SearchFor;
use crate::words;

/// Why a page cannot be shown.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{why}")]
pub struct Fault {
    /// What the file says at the place of the fault, or nothing.
    pub culprit: String,
    pub why: String,
}

impl Fault {
    pub fn at(culprit: &str, why: impl Display) -> Self {
        Self { culprit: culprit.to_owned(), why: why.to_string() }
    }
}

/// A scene that is ready to show.
pub struct Stage {
    pub scenario: Scenario,
    pub solution: Solution,
    pub selected: Option<OpId>,
    pub shown: StagedView,
}

pub enum StagedView {
    Plan,
    Hsp { run: Box<Run>, panel: Option<Panel> },
    Replay { replay: Box<Replay>, plan: Option<String>, made: usize, is_ahead: bool },
}

impl Stage {
    pub(super) fn of(mut scenario: Scenario, scene: &Scene) -> Result<Self, Fault> {
        let method = match scene {
            Scene::Plan { method, edits, .. } => {
                edit(&mut scenario, edits)?;
                method.as_deref().map_or(Ok(Method::Hsp), parse)?
            }
            Scene::Hsp { .. } => Method::Rule(Rule::Slack),
            Scene::Replay { .. } => Method::Hsp,
        };
        let shop = &scenario.shop;
        let options = Options { method, ..SearchFor::Lesson.options(shop) };
        let solution = solve::solve(shop, &options, &Stop::default(), &mut |_| {})
            .map_err(|why| Fault::at("", why))?;
        let selected = match scene {
            Scene::Plan { select: Some(op), .. } | Scene::Hsp { select: Some(op), .. } => {
                Some(shop.find_op(op).map_err(|why| Fault::at(op, why))?)
            }
            _ => None,
        };
        let shown = match scene {
            Scene::Plan { .. } => StagedView::Plan,
            Scene::Hsp { aim, after, panel, .. } => StagedView::Hsp {
                run: Box::new(hsp_run(shop, aim.as_deref(), after)?),
                panel: *panel,
            },
            &Scene::Replay { ref procedure, ref plan, made, ahead } => {
                let followed = match plan {
                    Some(name) => kept_plan(&scenario, name)?,
                    None => solution.plan.clone(),
                };
                let replay = replay(shop, parse(procedure)?, &followed)?;
                require_decisions(&replay, made.saturating_add(ahead.into()))?;
                StagedView::Replay {
                    replay: Box::new(replay),
                    plan: plan.clone(),
                    made,
                    is_ahead: ahead,
                }
            }
        };
        Ok(Self { scenario, solution, selected, shown })
    }

    pub fn witness(&self) -> Witness<'_> {
        let mut witness = Witness::of(&self.scenario.shop);
        witness.plan = Some(&self.solution.plan);
        witness.selected = self.selected;
        match &self.shown {
            StagedView::Plan => {}
            StagedView::Hsp { run, .. } => witness.run = Some(run),
            StagedView::Replay { replay, made, is_ahead, .. } => {
                let index = if *is_ahead { Some(*made) } else { made.checked_sub(1) };
                witness.replay = Some(replay);
                witness.decision = index.and_then(|index| replay.decisions.get(index));
            }
        }
        witness
    }
}

pub(super) fn edit(scenario: &mut Scenario, lines: &[String]) -> Result<(), Fault> {
    for line in lines {
        scenario.edit(line).map_err(|why| Fault::at(line, format!("edit \"{line}\": {why}")))?;
    }
    Ok(())
}

fn parse<T: FromStr<Err: Display>>(text: &str) -> Result<T, Fault> {
    text.parse().map_err(|why| Fault::at(text, why))
}

fn hsp_run(shop: &Shop, aim: Option<&str>, after: &str) -> Result<Run, Fault> {
    let mut run = Run::new(shop).map_err(|cycle| {
        let cycle = cycle.describe(shop);
        Fault::at("", format!("HSP cannot start, as the orders make a cycle: {cycle}"))
    })?;
    if let Some(target) = aim {
        run.aim_first_at(parse(target)?);
    }
    for kind in after.split_whitespace() {
        if !Step::KINDS.contains(&kind) {
            let kinds = words::list(Step::KINDS, usize::MAX);
            let why = format!("\"{kind}\" is not a kind of step; they are {kinds}");
            return Err(Fault::at(kind, why));
        }
        if !advance_to(&mut run, kind) {
            return Err(Fault::at(after, format!("HSP ends before a further \"{kind}\" step")));
        }
    }
    Ok(run)
}

/// Goes on to the next step of a kind, and says whether there was one.
fn advance_to(run: &mut Run, kind: &str) -> bool {
    while !run.hsp().is_finished() {
        run.advance();
        if run.step().kind() == kind {
            return true;
        }
    }
    false
}

fn require_decisions(replay: &Replay, wanted: usize) -> Result<(), Fault> {
    let decisions = replay.decisions.len();
    if wanted > decisions {
        return Err(Fault::at("made", format!("this run has only {decisions} decisions")));
    }
    Ok(())
}

fn kept_plan(scenario: &Scenario, name: &str) -> Result<Plan, Fault> {
    let kept = scenario.plans.iter().find(|kept| kept.name == name);
    let kept = kept.ok_or_else(|| Fault::at(name, format!("the shop keeps no plan \"{name}\"")))?;
    Ok(kept.plan(&scenario.shop))
}

fn replay(shop: &Shop, procedure: Procedure, plan: &Plan) -> Result<Replay, Fault> {
    let conditions = Conditions::new(Times::usual(shop));
    floor::replay(shop, procedure, &Lists::of(shop, plan), &conditions, 0, &|_| None)
        .map_err(|halt| Fault::at("", halt))
}
