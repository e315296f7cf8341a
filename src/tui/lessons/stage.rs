//! Sets a page's scene in the real views.

use anyhow::{Context, Result};

use super::script::Scene;
use crate::files;
use crate::floor::Times;
use crate::solve::hsp::Run;
use crate::solve::{self, Method, Options};
use crate::stop::Stop;
use crate::tui::app::App;
use crate::tui::hsp;
use crate::tui::pane::View;
use crate::workspace::{Step, Workspace};

/// Returns the workspace that was on show before.
pub fn set(app: &mut App, shop: &str, scene: &Scene) -> Result<Workspace> {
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
    // Whatever can fail comes first, so that the user's workspace is never lost to an error.
    let view = Stage::of(&workspace, scene)?;
    let before = app.swap_workspace(workspace);
    app.selected = selected;
    view.show(app);
    Ok(before)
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

/// A scene that is ready to show.
enum Stage<'a> {
    Plan,
    Hsp(Box<Run>),
    Replay { procedure: crate::floor::Procedure, plan: Option<&'a str>, made: usize },
}

impl<'a> Stage<'a> {
    fn of(workspace: &Workspace, scene: &'a Scene) -> Result<Self> {
        Ok(match scene {
            Scene::Plan { .. } => Self::Plan,
            Scene::Hsp { aim, after, .. } => {
                let mut run = Run::new(workspace.shop()).ok().context("HSP cannot start")?;
                if let Some(target) = aim {
                    run.aim_first_at(target.parse()?);
                }
                after.split_whitespace().try_for_each(|kind| run_to(&mut run, kind))?;
                Self::Hsp(Box::new(run))
            }
            Scene::Replay { procedure, plan, made } => {
                Self::Replay { procedure: procedure.parse()?, plan: plan.as_deref(), made: *made }
            }
        })
    }

    fn show(self, app: &mut App) {
        match self {
            Self::Plan => app.show(View::Plan),
            Self::Hsp(run) => {
                app.show(View::Hsp);
                hsp::show(app, *run);
            }
            Self::Replay { procedure, plan, made } => {
                app.show(View::Replay);
                let times = Times::usual(app.shop());
                app.replay.show(procedure, times, plan);
                if let Some(decision) = made.checked_sub(1) {
                    app.replay.seek(decision);
                }
            }
        }
    }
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
