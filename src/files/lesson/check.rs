//! Trying each page of a lesson, so that its author meets a fault before a learner does.

use ron::value::RawValue;

use super::{Checked, IsCommand, LessonPlaces, LessonText, OpenShop, PagePlaces};
use crate::files::scenario::ScenarioError;
use crate::study::lesson::{Fault, Lesson, Page, Scene, Stage, Task};

/// With its task and hint, a longer text would leave the view no room on a screen of 24 lines.
const LONGEST_TEXT: usize = 400;
const LONGEST_TASK: usize = 150;

impl LessonText<'_> {
    pub(super) fn checked(
        self,
        open_shop: OpenShop,
        is_command: IsCommand,
    ) -> Result<Checked, ScenarioError> {
        let lesson = self.lesson(open_shop)?;
        let places: LessonPlaces = self.parse()?;
        let mut answers = Vec::new();
        for (page, places) in lesson.pages.iter().zip(&places.pages) {
            self.check_texts(page, places, is_command)?;
            answers.push(self.try_page(&lesson, page, places)?);
        }
        Ok(Checked { lesson, answers })
    }

    fn check_texts(
        self,
        page: &Page,
        places: &PagePlaces,
        is_command: IsCommand,
    ) -> Result<(), ScenarioError> {
        let check = |text: &str, place: &RawValue, longest| {
            check_text(text, longest, is_command).map_err(|fault| self.fault(place, fault))
        };
        check(&page.text, places.text, LONGEST_TEXT)?;
        check(page.task.text(), places.task, LONGEST_TASK)?;
        if let Some((hint, place)) = page.hint.as_deref().zip(places.hint) {
            check(hint, place, LONGEST_TASK)?;
        }
        if let Some(place) = places.then {
            check(&page.then, place, LONGEST_TEXT)?;
        }
        Ok(())
    }

    /// Returns the answer, if the page asks a question.
    fn try_page(
        self,
        lesson: &Lesson,
        page: &Page,
        places: &PagePlaces,
    ) -> Result<Option<String>, ScenarioError> {
        let stage = |scene: &Scene, place: &RawValue| {
            lesson.stage(page, scene).map_err(|fault| match places.edits {
                Some(edits) if page.edits.contains(&fault.culprit) => self.fault(edits, fault),
                _ => self.fault(place, fault),
            })
        };
        let first = stage(&page.scene, places.scene)?;
        let revealed = page.reveal.as_ref().zip(places.reveal);
        let last = revealed.map(|(scene, place)| stage(scene, place)).transpose()?;
        try_task(&page.task, &first, last.as_ref().unwrap_or(&first))
            .map_err(|fault| self.fault(places.task, fault))
    }
}

fn try_task(task: &Task, first: &Stage, last: &Stage) -> Result<Option<String>, Fault> {
    match task {
        Task::Ask(_, fact) => {
            fact.check(&last.scenario.shop)?;
            let why = format!("{fact:?} has no value in the scene that should answer the question");
            fact.read(last.witness()).map(Some).ok_or_else(|| Fault::at("", why))
        }
        Task::Do(_, goals) => {
            goals.iter().try_for_each(|(fact, _)| fact.check(&first.scenario.shop))?;
            if task.is_done(first.witness()) {
                return Err(Fault::at("", "the scene already meets every goal of this task"));
            }
            Ok(None)
        }
    }
}

fn check_text(text: &str, longest: usize, is_command: IsCommand) -> Result<(), Fault> {
    let length = text.chars().count();
    if length > longest {
        let why =
            format!("this text has {length} characters, and {longest} fit; begin another page");
        return Err(Fault::at("", why));
    }
    if !text.matches('*').count().is_multiple_of(2) {
        return Err(Fault::at("*", "a * marks a term and needs its pair; write × for times"));
    }
    let mut rest = text;
    while let Some(at) = rest.find(['{', '}']) {
        let Some((name, after)) = rest[at..].strip_prefix('{').and_then(|it| it.split_once('}'))
        else {
            let word = rest[..=at].rsplit(' ').next().unwrap_or_default();
            return Err(Fault::at(word, "braces hold the name of a command, and need their pair"));
        };
        if !is_command(name) {
            let why =
                format!("there is no command \"{name}\"; the keys page of the manual names them");
            return Err(Fault::at(&format!("{{{name}}}"), why));
        }
        rest = after;
    }
    Ok(())
}
