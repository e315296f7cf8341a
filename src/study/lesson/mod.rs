//! A lesson: pages that each set a scene in a live view, and then ask a question or set a task.
//!
//! A page names the [`Fact`] that answers it, so its answer is the engine's. `docs/teaching.md`
//! describes the format.

mod fact;
mod stage;

use std::collections::BTreeMap;

pub use fact::{Fact, Witness};
use serde::Deserialize;
pub use stage::{Fault, Stage, StagedView};

use crate::plan::Scenario;

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Lesson {
    /// A built-in lesson's, as in `isp learn NAME`.
    #[serde(default)]
    pub name: String,
    pub title: String,
    /// A built-in scenario, or a file beside the lesson's.
    pub shop: String,
    pub pages: Vec<Page>,
    /// Each shop that it names, once the reader has opened it.
    #[serde(skip)]
    pub scenarios: BTreeMap<String, Scenario>,
}

/// In every text, `{name}` stands for the key of that command, and `*term*` is being defined.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Page {
    /// In place of the lesson's.
    pub shop: Option<String>,
    /// Made to the shop in both of the page's scenes.
    #[serde(default)]
    pub edits: Vec<String>,
    pub scene: Scene,
    pub text: String,
    pub task: Task,
    /// Given after a wrong answer, with another try.
    pub hint: Option<String>,
    /// Set once the task is done. A question's answer is read there, or else in `scene`.
    pub reveal: Option<Scene>,
    /// Shown once the task is done.
    #[serde(default)]
    pub then: String,
}

/// Each page sets its scene afresh, so nothing that the learner tries can spoil the next.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub enum Scene {
    Plan {
        /// HSP, unless one is named.
        method: Option<String>,
        /// Made after the page's own.
        #[serde(default)]
        edits: Vec<String>,
        select: Option<String>,
    },
    Hsp {
        /// The first iteration's target.
        aim: Option<String>,
        /// Kinds of step, as in a trace. The run goes on to the next of each in turn.
        #[serde(default)]
        after: String,
        select: Option<String>,
        panel: Option<Panel>,
    },
    Replay {
        procedure: String,
        /// A plan that the scenario keeps, or else HSP's.
        plan: Option<String>,
        /// How many decisions have been made.
        #[serde(default)]
        made: usize,
        /// Whether the clock has gone on to the next decision, which is still to be made.
        #[serde(default)]
        ahead: bool,
    },
}

/// What the HSP view shows under its chart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
pub enum Panel {
    /// One machine's figures.
    Table,
    /// The same operations, drawn in their windows.
    Windows,
    /// Each job's route against its real and relaxed due dates.
    Jobs,
}

#[derive(Clone, Debug, Deserialize)]
pub enum Task {
    /// A question, and the fact that answers it.
    Ask(String, Fact),
    /// An instruction, and the values that show it to be done.
    Do(String, Vec<(Fact, String)>),
}

impl Task {
    pub fn text(&self) -> &str {
        let (Self::Ask(text, _) | Self::Do(text, _)) = self;
        text
    }

    /// Whether an instruction has been carried out. Only the learner can end a question.
    pub fn is_done(&self, witness: Witness) -> bool {
        let is_met = |(fact, goal): &(Fact, String)| {
            fact.read(witness).is_some_and(|value| fact.agrees(goal, &value))
        };
        matches!(self, Self::Do(_, goals) if goals.iter().all(is_met))
    }
}

impl Page {
    /// The scene in which a question's answer is read.
    pub fn last_scene(&self) -> &Scene {
        self.reveal.as_ref().unwrap_or(&self.scene)
    }
}

impl Lesson {
    pub fn shop_of<'a>(&'a self, page: &'a Page) -> &'a str {
        page.shop.as_ref().unwrap_or(&self.shop)
    }

    /// Makes one of a page's scenes ready to show.
    pub fn stage(&self, page: &Page, scene: &Scene) -> Result<Stage, Fault> {
        let shop = self.shop_of(page);
        let scenario = self.scenarios.get(shop);
        let mut scenario =
            scenario.ok_or_else(|| Fault::at(shop, "this shop is not open"))?.clone();
        stage::edit(&mut scenario, &page.edits)?;
        Stage::of(scenario, scene)
    }
}
