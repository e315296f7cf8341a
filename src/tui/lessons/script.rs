//! The lessons as they are written in `assets/lessons`.

use ron::extensions::Extensions;
use serde::Deserialize;
use serde::de::DeserializeOwned;

use super::fact::Fact;

const LESSONS: [&str; 7] = [
    include_str!("../../../assets/lessons/1-slack.ron"),
    include_str!("../../../assets/lessons/2-windows.ron"),
    include_str!("../../../assets/lessons/3-forces.ron"),
    include_str!("../../../assets/lessons/4-modes.ron"),
    include_str!("../../../assets/lessons/5-tightening.ron"),
    include_str!("../../../assets/lessons/6-floor.ron"),
    include_str!("../../../assets/lessons/7-rescue.ron"),
];
const GLOSSARY: &str = include_str!("../../../assets/glossary.ron");

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Lesson {
    /// As in `isp learn NAME`.
    pub name: String,
    pub title: String,
    /// A built-in scenario.
    pub shop: String,
    pub pages: Vec<Page>,
}

/// In every text, `{name}` stands for the key of that command.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Page {
    /// In place of the lesson's.
    pub shop: Option<String>,
    pub scene: Scene,
    pub text: String,
    pub task: Task,
    /// Set once the task is done. A question's answer is read there, or else in `scene`.
    pub reveal: Option<Scene>,
    /// Shown once the task is done.
    pub then: String,
}

/// Each page sets its scene afresh, so nothing that the learner tries can spoil the next.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub enum Scene {
    Plan {
        /// HSP, unless one is named.
        method: Option<String>,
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
    },
    Replay {
        procedure: String,
        /// A plan that the scenario keeps, or else HSP's.
        plan: Option<String>,
        /// How many decisions have been made.
        #[serde(default)]
        made: usize,
    },
}

#[derive(Clone, Debug, Deserialize)]
pub enum Task {
    /// A question, and the fact that answers it.
    Ask(String, Fact),
    /// An instruction, and the values that show it to be done.
    Do(String, Vec<(Fact, String)>),
}

/// Headings, each with its terms and their meanings.
pub type Glossary = Vec<(String, Vec<(String, String)>)>;

fn read<T: DeserializeOwned>(text: &str) -> Result<T, String> {
    let options = ron::Options::default().with_default_extension(Extensions::IMPLICIT_SOME);
    options.from_str(text).map_err(|why| format!("a built-in lesson is damaged: {why}"))
}

pub fn lessons() -> Result<Vec<Lesson>, String> {
    LESSONS.into_iter().map(read).collect()
}

pub fn glossary() -> Result<Glossary, String> {
    read(GLOSSARY)
}
