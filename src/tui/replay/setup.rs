//! What the Replay and Risk views both let the user choose, and the keys that choose it.

use std::sync::Arc;

use ratatui::text::{Line, Span};

use crate::floor::{Procedure, Review};
use crate::plan::{NamedPlan, Plan};
use crate::shop::Shop;
use crate::tui::action::Action;
use crate::tui::desk::Desk;
use crate::tui::dialog::{Menu, Prompt};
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
pub enum ChosenPlan {
    Current(Arc<Plan>),
    Kept(NamedPlan),
}

impl ChosenPlan {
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
    pub fn seed(&self, desk: &Desk) -> u64 {
        desk.settings.seed.wrapping_add(self.reseeds)
    }

    /// The chosen plan, or why there is none to run. A kept plan that has gone gives way to the
    /// current one.
    pub fn source(&self, desk: &Desk) -> Result<ChosenPlan, String> {
        let workspace = &desk.workspace;
        let kept = workspace.plans().iter().find(|kept| Some(&kept.name) == self.plan.as_ref());
        if desk.shop().jobs().is_empty() {
            return Err("The shop has no jobs yet.".to_owned());
        }
        if let Some(kept) = kept {
            return Ok(ChosenPlan::Kept(kept.clone()));
        }
        if desk.is_searching() {
            return Err("Waiting for the plan…".to_owned());
        }
        match workspace.trouble() {
            Some(trouble) => Err(format!("There is no plan to run: {}", trouble.why())),
            None => Ok(ChosenPlan::Current(workspace.plan().clone())),
        }
    }
}

/// A title in bold, and then details between dots.
pub fn summary(theme: Theme, title: String, details: Vec<String>) -> Line<'static> {
    let details =
        details.into_iter().flat_map(|it| [Span::styled(" · ", theme.faint()), it.into()]);
    [Span::styled(format!(" {title}"), theme.strong())].into_iter().chain(details).collect()
}

/// A view that runs the floor.
pub trait HasSetup: 'static {
    fn setup(&mut self) -> &mut Setup;
}

pub fn next_procedure(view: &mut impl HasSetup, _: &Desk) -> Action {
    let procedure = &mut view.setup().procedure;
    let place = Procedure::PAPER.iter().position(|paper| paper == procedure);
    *procedure = Procedure::PAPER[place.map_or(0, |place| place + 1) % Procedure::PAPER.len()];
    Action::None
}

pub fn choose_procedure<V: HasSetup>(view: &mut V, _: &Desk) -> Action {
    let chosen = Procedure::all().position(|other| other == view.setup().procedure);
    let menu = Procedure::all().fold(Menu::new("Procedure"), |menu, procedure| {
        let label = format!("{procedure:<10} {}", procedure.meaning());
        menu.item(None, &label, Action::set(move |view: &mut V| view.setup().procedure = procedure))
    });
    Action::ask(menu.cursor(chosen.unwrap_or_default()))
}

/// The current plan, then each kept one.
pub fn next_plan(view: &mut impl HasSetup, desk: &Desk) -> Action {
    let chosen = &mut view.setup().plan;
    let kept = desk.workspace.plans();
    if kept.is_empty() && chosen.is_none() {
        return Action::say("There is only the current plan. Keep others in the Compare view.");
    }
    let place = kept.iter().position(|kept| Some(&kept.name) == chosen.as_ref());
    *chosen = kept.get(place.map_or(0, |place| place + 1)).map(|next| next.name.clone());
    Action::None
}

pub fn ask_review<V: HasSetup>(view: &mut V, _: &Desk) -> Action {
    let submit = |desk: &Desk, text: &str| {
        let review = Review::parse(text, desk.shop()).map_err(|why| why.to_string())?;
        Ok(Action::set(|view: &mut V| view.setup().review = review))
    };
    let prompt = Prompt::new("Review ", submit).value(&view.setup().review.text());
    Action::ask(
        prompt.hint("When to make new lists: never, arrival, a period such as 10, or 10,25"),
    )
}
