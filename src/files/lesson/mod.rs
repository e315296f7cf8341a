//! Lesson files, and the lessons and the glossary that ship inside the program.

mod check;
#[cfg(test)]
mod tests;

use std::path::Path;

use ron::value::RawValue;
use serde::Deserialize;

use super::open::refused;
use super::scenario::{self, ScenarioError};
use super::{OpenError, builtin, import, open, read_bytes};
use crate::plan::Scenario;
use crate::study::lesson::{Fault, Lesson, Page, Task};
use crate::words::printable;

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
/// Every page plans its shop anew, which must not keep the learner waiting. A judgement.
const MOST_OPERATIONS: usize = 300;

/// Headings, each with its terms and their meanings.
pub type Glossary = Vec<(String, Vec<(String, String)>)>;

/// Whether a name in braces is a command's. Only the workbench knows.
pub type IsCommand<'a> = &'a dyn Fn(&str) -> bool;

/// A lesson whose every page has been tried.
#[derive(Clone, Debug)]
pub struct Checked {
    pub lesson: Lesson,
    /// For each page that asks a question.
    pub answers: Vec<Option<String>>,
}

/// Where the parts of a lesson stand in its text.
#[derive(Deserialize)]
#[serde(rename = "Lesson", bound(deserialize = "'de: 'a"))]
struct LessonPlaces<'a> {
    shop: &'a RawValue,
    pages: Vec<PagePlaces<'a>>,
}

#[derive(Deserialize)]
#[serde(rename = "Page", bound(deserialize = "'de: 'a"))]
struct PagePlaces<'a> {
    shop: Option<&'a RawValue>,
    edits: Option<&'a RawValue>,
    scene: &'a RawValue,
    text: &'a RawValue,
    task: &'a RawValue,
    hint: Option<&'a RawValue>,
    reveal: Option<&'a RawValue>,
    then: Option<&'a RawValue>,
}

/// The text of a lesson file.
#[derive(Clone, Copy)]
struct LessonText<'a>(&'a str);

pub fn built_in() -> Result<Vec<Lesson>, ScenarioError> {
    let shop = |name: &str| builtin(name).ok_or_else(|| format!("there is no scenario {name}"));
    LESSONS.into_iter().map(|text| LessonText(text).lesson(&shop)).collect()
}

pub fn glossary() -> Result<Glossary, ScenarioError> {
    LessonText(GLOSSARY).parse()
}

/// Reads a lesson file, and tries each of its pages. A fault names the file and the line.
pub fn read(path: &Path, is_command: IsCommand) -> Result<Checked, OpenError> {
    let fault = |why: ScenarioError| refused(path, why);
    let bytes = read_bytes(path)?;
    let text = scenario::decode(&bytes).map_err(fault)?;
    let folder = path.parent().unwrap_or(Path::new(""));
    LessonText(&text).checked(&|name| shop_beside(folder, name), is_command).map_err(fault)
}

/// A file wins over a built-in scenario of the same name.
fn shop_beside(folder: &Path, name: &str) -> Result<Scenario, String> {
    let path = folder.join(name);
    if !path.is_file()
        && let Some(scenario) = builtin(name)
    {
        return Ok(scenario);
    }
    let opened = open(&path.to_string_lossy(), &import::Options::default());
    let scenario = opened.map_err(|why| why.to_string())?.scenario;
    let count = scenario.shop.ops().len();
    if count > MOST_OPERATIONS {
        return Err(format!(
            "{name} has {count} operations, and a lesson's shop may have {MOST_OPERATIONS}"
        ));
    }
    Ok(scenario)
}

type OpenShop<'a> = &'a dyn Fn(&str) -> Result<Scenario, String>;

impl<'a> LessonText<'a> {
    fn parse<T: Deserialize<'a>>(self) -> Result<T, ScenarioError> {
        scenario::ron().from_str(self.0).map_err(|error| scenario::syntax_error(self.0, &error))
    }

    /// Names the line of the fault's culprit within a value, or else the value's first.
    fn fault(self, value: &RawValue, fault: Fault) -> ScenarioError {
        let value = value.get_ron().trim_start();
        let within =
            value.find(&format!("\"{}\"", fault.culprit)).or_else(|| value.find(&fault.culprit));
        let offset = value.as_ptr().addr() - self.0.as_ptr().addr() + within.unwrap_or_default();
        ScenarioError::Invalid { line: scenario::line_at(self.0, offset), why: fault.why }
    }

    fn lesson(self, open_shop: OpenShop) -> Result<Lesson, ScenarioError> {
        let mut lesson: Lesson = self.parse()?;
        let places: LessonPlaces = self.parse()?;
        let pages = lesson.pages.iter().zip(&places.pages);
        let of_pages = pages.filter_map(|(page, at)| page.shop.as_ref().zip(at.shop));
        for (name, place) in [(&lesson.shop, places.shop)].into_iter().chain(of_pages) {
            if !lesson.scenarios.contains_key(name) {
                let scenario =
                    open_shop(name).map_err(|why| self.fault(place, Fault::at(name, why)))?;
                lesson.scenarios.insert(name.clone(), scenario);
            }
        }
        if lesson.pages.is_empty() {
            let line = scenario::first_line_with(self.0, "pages");
            return Err(ScenarioError::Invalid { line, why: "a lesson needs a page".to_owned() });
        }
        tidy(&mut lesson.title);
        lesson.pages.iter_mut().flat_map(texts).for_each(tidy);
        Ok(lesson)
    }
}

fn texts(page: &mut Page) -> impl Iterator<Item = &mut String> {
    let (Task::Ask(task, _) | Task::Do(task, _)) = &mut page.task;
    [&mut page.text, task, &mut page.then].into_iter().chain(&mut page.hint)
}

/// A text may run over several lines of the file, and is wrapped anew on the screen.
fn tidy(text: &mut String) {
    *text = printable(&text.split_whitespace().collect::<Vec<_>>().join(" "));
}
