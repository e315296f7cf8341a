//! Lessons and the glossary. A lesson borrows the live views, and checks the learner against them.

mod draw;
mod fact;
mod script;
mod stage;
#[cfg(test)]
mod tests;

use std::collections::BTreeSet;

use crossterm::event::KeyCode;
use fact::Workbench;
use script::{Lesson, Page, Scene, Task};

use super::action::Action;
use super::command::{Command, HasCommands};
use super::desk::Desk;
use super::dialog::{Menu, Notice, Prompt};
use super::hsp::HspView;
use super::keys::Key;
use super::replay::ReplayView;
use super::widgets;
use crate::words;

/// The most of a wrong answer that is quoted back.
const QUOTED: usize = 12;

#[derive(Default)]
pub struct Lessons {
    course: Option<Course>,
    /// The numbers of the lessons taken to their end.
    finished: BTreeSet<usize>,
}

/// The lesson that is running.
struct Course {
    number: usize,
    lesson: Lesson,
    page: usize,
    progress: Progress,
}

enum Progress {
    Open,
    /// The scene that holds the answer has been set, but may still be in the making.
    Answered(String),
    Done {
        verdict: String,
        is_right: bool,
    },
}

impl Course {
    fn page(&self) -> &Page {
        &self.lesson.pages[self.page]
    }

    fn is_done(&self) -> bool {
        matches!(self.progress, Progress::Done { .. })
    }

    fn is_asking(&self) -> bool {
        matches!((&self.progress, &self.page().task), (Progress::Open, Task::Ask(..)))
    }
}

impl HasCommands for Lessons {
    const COMMANDS: &'static [Command<Self>] = COMMANDS;
}

/// These win over every view's keys, so each needs a `when`.
#[rustfmt::skip]
const COMMANDS: &[Command<Lessons>] = &[
    Command::new("lesson-answer", "n", "Answer the lesson's question", ask).hint("answer")
        .when(|lessons, _| lessons.course.as_ref().is_some_and(Course::is_asking)),
    Command::new("lesson-next", "n", "On to the lesson's next page", next).hint("next")
        .when(|lessons, _| lessons.course.as_ref().is_some_and(Course::is_done)),
    Command::new("lesson-skip", "n", "Skip the page's task", next).hint("skip").when(is_running),
    Command::new("lesson-back", "N", "Start this page again, or go to the page before", back).hint("previous").when(is_running),
    Command::new("lesson-leave", "Q", "Leave the lessons, and go back to your own shop", |_, _| leave()).hint("leave").when(is_running),
];

/// Offers the list of lessons.
pub fn choose(lessons: &mut Lessons, _: &Desk) -> Action {
    offer(
        lessons,
        "Each takes a few minutes, on the real program. Your own shop is kept meanwhile.",
    )
}

fn offer(Lessons { course, finished }: &Lessons, text: &str) -> Action {
    let lessons = match script::lessons() {
        Ok(lessons) => lessons,
        Err(why) => return Action::Refuse(why),
    };
    let first_new = (1..=lessons.len()).position(|number| !finished.contains(&number));
    let next = finished.last().copied().filter(|&last| last < lessons.len()).or(first_new);
    let mut menu = Menu::new("Lessons").text(text).cursor(next.unwrap_or(lessons.len()));
    for ((lesson, number), key) in lessons.into_iter().zip(1..).zip('1'..) {
        let label =
            format!("{}{}", lesson.title, if finished.contains(&number) { " ✓" } else { "" });
        menu = menu.item(key, &label, begin(number, lesson));
    }
    let way_out = if course.is_some() { "Leave the lessons" } else { "Not now" };
    Action::ask(menu.item('q', way_out, leave()))
}

/// `isp learn`: the lesson of that number or name, or else the list.
pub fn start(wanted: Option<&str>) -> Action {
    match wanted.map(find) {
        None => Action::update(choose),
        Some(Ok((number, lesson))) => begin(number, lesson),
        Some(Err(why)) => Action::Refuse(why),
    }
}

fn find(wanted: &str) -> Result<(usize, Lesson), String> {
    let lessons = script::lessons()?;
    let names = lessons.iter().zip(1..).map(|(lesson, number)| format!("{number} {}", lesson.name));
    let unknown =
        format!("there is no lesson \"{wanted}\"; they are {}", words::list(names, usize::MAX));
    let is_wanted = |(number, lesson): &(usize, Lesson)| {
        wanted.parse() == Ok(*number) || lesson.name.eq_ignore_ascii_case(wanted)
    };
    (1..).zip(lessons).find(is_wanted).ok_or(unknown)
}

/// The lessons as `isp learn` lists them where there is no terminal, once `wanted` is found to
/// be one of them.
pub fn list(wanted: Option<&str>) -> Result<String, String> {
    wanted.map(find).transpose()?;
    let line = |(lesson, number): (Lesson, usize)| {
        format!("{number}  {:12}{}\n", lesson.name, lesson.title)
    };
    Ok(script::lessons()?.into_iter().zip(1..).map(line).collect())
}

fn begin(number: usize, lesson: Lesson) -> Action {
    Action::update(move |lessons: &mut Lessons, _| {
        let course = Course { number, lesson, page: 0, progress: Progress::Open };
        lessons.course.insert(course).turn_to(0)
    })
}

impl Course {
    fn turn_to(&mut self, page: usize) -> Action {
        self.page = page;
        self.progress = Progress::Open;
        self.set_scene(&self.page().scene)
    }

    fn set_scene(&self, scene: &Scene) -> Action {
        let shop = self.page().shop.as_ref().unwrap_or(&self.lesson.shop);
        match stage::set(shop, scene) {
            Ok(staging) => Action::ClearStatus.then(staging),
            Err(why) => leave().then(Action::refuse(format!("This lesson cannot go on: {why}"))),
        }
    }
}

fn next(lessons: &mut Lessons, _: &Desk) -> Action {
    let Some(course) = &mut lessons.course else { return Action::None };
    if course.page + 1 < course.lesson.pages.len() {
        return course.turn_to(course.page + 1);
    }
    let number = course.number;
    lessons.finished.insert(number);
    offer(lessons, &format!("That was lesson {number}."))
}

fn back(lessons: &mut Lessons, _: &Desk) -> Action {
    let Some(course) = &mut lessons.course else { return Action::None };
    course.turn_to(course.page.saturating_sub(usize::from(!course.is_done())))
}

pub fn ask(lessons: &mut Lessons, desk: &Desk) -> Action {
    let Some(course) = &lessons.course else { return Action::None };
    let Task::Ask(question, _) = &course.page().task else { return Action::None };
    let prompt = Prompt::new("Your answer, or just enter to be told: ", |_, typed| {
        let typed = typed.trim().to_owned();
        Ok(Action::update(|lessons, _| answer(lessons, typed)))
    });
    Action::ask(prompt.hint(&draw::with_keys(desk, question)))
}

fn answer(lessons: &mut Lessons, typed: String) -> Action {
    let Some(course) = &mut lessons.course else { return Action::None };
    course.progress = Progress::Answered(typed);
    let page = course.page();
    course.set_scene(page.reveal.as_ref().unwrap_or(&page.scene))
}

/// Ends any lesson, and brings the user's own workspace back.
pub fn leave() -> Action {
    Action::set(|lessons: &mut Lessons| lessons.course = None).then(Action::EndLoan)
}

fn is_running(lessons: &Lessons, _: &Desk) -> bool {
    lessons.course.is_some()
}

pub fn glossary() -> Action {
    let sections = match script::glossary() {
        Ok(sections) => sections,
        Err(why) => return Action::Refuse(why),
    };
    Action::ask(sections.iter().fold(Notice::new("Glossary"), |notice, (heading, terms)| {
        terms
            .iter()
            .fold(notice.heading(heading), |notice, (term, meaning)| notice.entry(term, meaning))
    }))
}

impl Lessons {
    /// Asked for a number, people just type it. That must not switch the view instead.
    pub fn begins_answer(&self, key: Key) -> bool {
        let is_digit = matches!(key.code, KeyCode::Char('0'..='9')) && key.modifiers.is_empty();
        is_digit && self.course.as_ref().is_some_and(Course::is_asking)
    }

    /// Runs after every change, once the view has refreshed.
    pub fn refresh(&mut self, desk: &Desk, hsp: &HspView, replay: &ReplayView) -> Action {
        let Some(course) = &mut self.course else { return Action::None };
        let Some((verdict, is_right)) = outcome(&Workbench { desk, hsp, replay }, course) else {
            return Action::None;
        };
        let is_revealed = matches!(course.progress, Progress::Answered(_));
        course.progress = Progress::Done { verdict, is_right };
        match &course.page().reveal {
            Some(scene) if !is_revealed => course.set_scene(scene),
            _ => Action::None,
        }
    }
}

/// The verdict on a task that has just been done, and whether it was done rightly.
fn outcome(workbench: &Workbench, course: &Course) -> Option<(String, bool)> {
    match (&course.page().task, &course.progress) {
        (Task::Do(_, goals), Progress::Open) => {
            let is_met =
                goals.iter().all(|(fact, goal)| fact.read(workbench).as_ref() == Some(goal));
            is_met.then(|| ("✓".to_owned(), true))
        }
        (Task::Ask(_, fact), Progress::Answered(typed)) => Some(match fact.read(workbench)? {
            answer if fact::agrees(typed, &answer) => (format!("✓ Yes, {answer}."), true),
            answer if typed.is_empty() => (format!("It is {answer}."), false),
            answer => (format!("✗ It is {answer}, not {}.", widgets::clip(typed, QUOTED)), false),
        }),
        _ => None,
    }
}
