//! What the Replay and Risk views both let the user choose, and the keys that choose it.

use std::sync::Arc;

use ratatui::text::{Line, Span};

use crate::floor::{Procedure, Review};
use crate::plan::{NamedPlan, Plan};
use crate::shop::Shop;
use crate::tui::app::App;
use crate::tui::dialog::{Menu, Prompt};
use crate::tui::pane::View;
use crate::tui::theme::Theme;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Setup {
    pub procedure: Procedure,
    /// The name of a kept plan, in place of the current one.
    pub plan: Option<String>,
    pub review: Review,
    /// How often new draws have been asked for.
    pub reseeds: u64,
}

/// A plan in a form that a worker can take.
#[derive(Clone)]
pub enum Source {
    Current(Arc<Plan>),
    Kept(NamedPlan),
}

impl Source {
    pub fn name(&self) -> &str {
        match self {
            Self::Current(_) => "the current plan",
            Self::Kept(kept) => &kept.name,
        }
    }

    pub fn plan(&self, shop: &Shop) -> Arc<Plan> {
        match self {
            Self::Current(plan) => plan.clone(),
            Self::Kept(kept) => Arc::new(kept.plan(shop)),
        }
    }
}

impl Setup {
    pub fn seed(&self, app: &App) -> u64 {
        app.settings.seed.wrapping_add(self.reseeds)
    }

    /// The chosen plan, or why there is none to run. A kept plan that has gone gives way to the
    /// current one.
    pub fn source(&self, app: &App) -> Result<Source, String> {
        let workspace = &app.workspace;
        let kept = workspace.plans().iter().find(|kept| Some(&kept.name) == self.plan.as_ref());
        match (kept, workspace.trouble()) {
            _ if app.shop().jobs().is_empty() => Err("The shop has no jobs yet.".to_owned()),
            (Some(kept), _) => Ok(Source::Kept(kept.clone())),
            (None, _) if app.planner.is_searching() => Err("Waiting for the plan…".to_owned()),
            (None, Some(trouble)) => Err(format!("There is no plan to run: {}", trouble.why())),
            (None, None) => Ok(Source::Current(workspace.plan().clone())),
        }
    }
}

/// A title in bold, and then details between dots.
pub fn summary(theme: Theme, title: String, details: Vec<String>) -> Line<'static> {
    let details =
        details.into_iter().flat_map(|it| [Span::styled(" · ", theme.faint()), it.into()]);
    [Span::styled(format!(" {title}"), theme.strong())].into_iter().chain(details).collect()
}

fn on_show(app: &mut App) -> &mut Setup {
    if app.view == View::Risk { &mut app.risk.setup } else { &mut app.replay.setup }
}

pub fn next_procedure(app: &mut App) {
    let procedure = &mut on_show(app).procedure;
    let place = Procedure::PAPER.iter().position(|paper| paper == procedure);
    *procedure = Procedure::PAPER[place.map_or(0, |place| place + 1) % Procedure::PAPER.len()];
}

pub fn choose_procedure(app: &mut App) {
    let chosen = on_show(app).procedure;
    let menu = Procedure::all().fold(Menu::new("Procedure"), |menu, procedure| {
        let label = format!("{procedure:<10} {}", procedure.meaning());
        menu.item(None, &label, move |app| on_show(app).procedure = procedure)
    });
    app.ask(menu.cursor(Procedure::all().position(|other| other == chosen).unwrap_or_default()));
}

/// The current plan, then each kept one.
pub fn next_plan(app: &mut App) {
    let chosen = on_show(app).plan.clone();
    let names = app.workspace.plans().iter().map(|kept| &kept.name);
    let place = names.clone().position(|name| Some(name) == chosen.as_ref());
    let next = names.clone().nth(place.map_or(0, |place| place + 1)).cloned();
    if next.is_none() && chosen.is_none() {
        app.say("There is only the current plan. Keep others in the Compare view.");
    }
    on_show(app).plan = next;
}

pub fn ask_review(app: &mut App) {
    let submit = |app: &mut App, text: &str| {
        on_show(app).review = Review::parse(text, app.shop()).map_err(|why| why.to_string())?;
        Ok(())
    };
    let prompt = Prompt::new("Review ", submit).value(&on_show(app).review.text());
    app.ask(prompt.hint("When to make new lists: never, arrival, a period such as 10, or 10,25"));
}
