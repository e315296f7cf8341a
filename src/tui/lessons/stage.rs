//! Sets a page's scene in the real views.

use anyhow::{Context, Result};

use super::script::Scene;
use crate::files;
use crate::floor::Times;
use crate::solve::hsp::Run;
use crate::solve::{self, Method, Options};
use crate::stop::Stop;
use crate::tui::action::Action;
use crate::tui::hsp;
use crate::tui::replay::ReplayView;
use crate::tui::view::View;
use crate::workspace::{Step, Workspace};

pub fn set(shop: &str, scene: &Scene) -> Result<Action> {
    let (method, edits) = match scene {
        Scene::Plan { method: Some(method), edits, .. } => (method.parse()?, &edits[..]),
        Scene::Plan { edits, .. } => (Method::Hsp, &edits[..]),
        Scene::Hsp { .. } => (Method::Rule(crate::floor::Rule::Slack), &[][..]),
        Scene::Replay { .. } => (Method::Hsp, &[][..]),
    };
    let workspace = planned(shop, edits, method)?;
    let selected = match scene {
        Scene::Plan { select: Some(op), .. } | Scene::Hsp { select: Some(op), .. } => {
            Some(workspace.shop().find_op(op)?)
        }
        _ => None,
    };
    let show = show(&workspace, scene)?;
    Ok(Action::Lend(Box::new(workspace)).then(Action::Select(selected)).then(show))
}

fn planned(shop: &str, edits: &[String], method: Method) -> Result<Workspace> {
    let mut scenario =
        files::builtin(shop).with_context(|| format!("there is no scenario {shop}"))?;
    edits.iter().try_for_each(|line| scenario.shop.edit(line))?;
    let options = Options { method, ..Options::default() };
    let solution = solve::solve(&scenario.shop, &options, &Stop::default(), &mut |_| {})?;
    let mut workspace = Workspace::new(scenario);
    workspace.accept(solution, Step::Opening);
    Ok(workspace)
}

fn show(workspace: &Workspace, scene: &Scene) -> Result<Action> {
    Ok(match scene {
        Scene::Plan { .. } => Action::Show(View::Plan),
        Scene::Hsp { aim, after, .. } => {
            let mut run = Run::new(workspace.shop()).ok().context("HSP cannot start")?;
            if let Some(target) = aim {
                run.aim_first_at(target.parse()?);
            }
            after.split_whitespace().try_for_each(|kind| run_to(&mut run, kind))?;
            Action::Show(View::Hsp).then(hsp::show(run))
        }
        Scene::Replay { procedure, plan, made } => {
            let procedure = procedure.parse()?;
            let times = Times::usual(workspace.shop());
            let plan = plan.clone();
            let decision = made.checked_sub(1);
            Action::Show(View::Replay).then(Action::set(move |replay: &mut ReplayView| {
                replay.show(procedure, times, plan.as_deref());
                if let Some(decision) = decision {
                    replay.seek(decision);
                }
            }))
        }
    })
}

fn run_to(run: &mut Run, kind: &str) -> Result<()> {
    while !run.hsp().is_finished() {
        run.advance();
        if run.step().kind() == kind {
            return Ok(());
        }
    }
    anyhow::bail!("HSP ends without a further step of kind {kind}")
}
