//! Lessons and the glossary. A lesson borrows the live views, and checks the learner against them.

mod draw;
mod fact;
mod script;
mod stage;
#[cfg(test)]
mod tests;

use std::collections::BTreeSet;

use crossterm::event::KeyCode;
pub use draw::{draw, height};
use script::{Lesson, Page, Scene, Task};

use super::app::App;
use super::commands::Command;
use super::dialog::{Menu, Notice, Prompt};
use super::keys::Key;
use super::pane::View;
use super::{planner, widgets};
use crate::words;
use crate::workspace::Workspace;

/// The most of a wrong answer that is quoted back.
const QUOTED: usize = 12;

#[derive(Default)]
pub struct Lessons {
    course: Option<Course>,
    /// What the user had open before the lessons.
    own: Option<(Workspace, View)>,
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

/// These win over every view's keys, so each needs a `when`.
#[rustfmt::skip]
pub const COMMANDS: &[Command] = &[
    Command::new("lesson-answer", "n", "Answer the lesson's question", ask).hint("answer")
        .when(|app| app.lessons.course.as_ref().is_some_and(Course::is_asking)),
    Command::new("lesson-next", "n", "On to the lesson's next page", next).hint("next")
        .when(|app| app.lessons.course.as_ref().is_some_and(Course::is_done)),
    Command::new("lesson-skip", "n", "Skip the page's task", next).hint("skip").when(is_running),
    Command::new("lesson-back", "N", "Start this page again, or go to the page before", back).hint("previous").when(is_running),
    Command::new("lesson-leave", "Q", "Leave the lessons, and go back to your own shop", leave).hint("leave").when(is_running),
];

/// Offers the list of lessons.
pub fn choose(app: &mut App) {
    offer(app, "Each takes a few minutes, on the real program. Your own shop is kept meanwhile.");
}

fn offer(app: &mut App, text: &str) {
    let lessons = match script::lessons() {
        Ok(lessons) => lessons,
        Err(why) => return app.complain(why),
    };
    let finished = &app.lessons.finished;
    let first_new = (1..=lessons.len()).position(|number| !finished.contains(&number));
    let next = finished.last().copied().filter(|&last| last < lessons.len()).or(first_new);
    let mut menu = Menu::new("Lessons").text(text).cursor(next.unwrap_or(lessons.len()));
    for ((lesson, number), key) in lessons.into_iter().zip(1..).zip('1'..) {
        let label =
            format!("{}{}", lesson.title, if finished.contains(&number) { " ✓" } else { "" });
        menu = menu.item(key, &label, move |app| begin(app, number, lesson));
    }
    app.ask(menu.item('q', if is_running(app) { "Leave the lessons" } else { "Not now" }, leave));
}

/// `isp learn`: the lesson of that number or name, or else the list.
pub fn start(app: &mut App, wanted: Option<&str>) -> Result<(), String> {
    let Some(wanted) = wanted else {
        choose(app);
        return Ok(());
    };
    let (number, lesson) = find(wanted)?;
    begin(app, number, lesson);
    Ok(())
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

fn begin(app: &mut App, number: usize, lesson: Lesson) {
    app.lessons.course = Some(Course { number, lesson, page: 0, progress: Progress::Open });
    turn_to(app, 0);
}

fn turn_to(app: &mut App, page: usize) {
    let Some(course) = &mut app.lessons.course else { return };
    (course.page, course.progress) = (page, Progress::Open);
    let scene = course.page().scene.clone();
    set_scene(app, &scene);
}

fn set_scene(app: &mut App, scene: &Scene) {
    let Some(course) = &app.lessons.course else { return };
    let (shop, view) =
        (course.page().shop.as_ref().unwrap_or(&course.lesson.shop).clone(), app.view);
    app.status = None;
    match stage::set(app, &shop, scene) {
        Ok(before) => _ = app.lessons.own.get_or_insert((before, view)),
        Err(why) => {
            leave(app);
            app.complain(format!("This lesson cannot go on: {why}"));
        }
    }
}

fn next(app: &mut App) {
    let Some(&Course { number, ref lesson, page, .. }) = app.lessons.course.as_ref() else {
        return;
    };
    if page + 1 < lesson.pages.len() {
        return turn_to(app, page + 1);
    }
    app.lessons.finished.insert(number);
    offer(app, &format!("That was lesson {number}."));
}

fn back(app: &mut App) {
    if let Some(course) = &app.lessons.course {
        turn_to(app, course.page.saturating_sub(usize::from(!course.is_done())));
    }
}

/// Asked for a number, people just type it. That must not switch the view instead.
pub fn begins_answer(app: &App, key: Key) -> bool {
    let is_digit = matches!(key.code, KeyCode::Char('0'..='9')) && key.modifiers.is_empty();
    is_digit && app.lessons.course.as_ref().is_some_and(Course::is_asking)
}

pub fn ask(app: &mut App) {
    let Some(page) = app.lessons.course.as_ref().map(|course| course.page().clone()) else {
        return;
    };
    let Task::Ask(question, _) = &page.task else { return };
    let question = draw::with_keys(app, question);
    let prompt = Prompt::new("Your answer, or just enter to be told: ", move |app, typed| {
        set_scene(app, page.reveal.as_ref().unwrap_or(&page.scene));
        if let Some(course) = &mut app.lessons.course {
            course.progress = Progress::Answered(typed.trim().to_owned());
        }
        Ok(())
    });
    app.ask(prompt.hint(&question));
}

/// Ends any lesson, and brings the user's own workspace back.
pub fn leave(app: &mut App) {
    app.lessons.course = None;
    if let Some((workspace, view)) = app.lessons.own.take() {
        app.swap_workspace(workspace);
        app.show(view);
        // The lessons may have begun before the shop had its plan.
        if app.workspace.good_plan().is_none() {
            planner::open(app, app.planner.method);
        }
    }
}

/// Whether the workspace on show is a lesson's.
pub fn is_running(app: &App) -> bool {
    app.lessons.course.is_some()
}

pub fn glossary(app: &mut App) {
    let sections = match script::glossary() {
        Ok(sections) => sections,
        Err(why) => return app.complain(why),
    };
    app.ask(sections.iter().fold(Notice::new("Glossary"), |notice, (heading, terms)| {
        terms
            .iter()
            .fold(notice.heading(heading), |notice, (term, meaning)| notice.entry(term, meaning))
    }));
}

/// Runs after every change, once the view has refreshed.
pub fn refresh(app: &mut App) {
    let outcome = app.lessons.course.as_ref().and_then(|course| outcome(app, course));
    let Some((course, (verdict, is_right))) = app.lessons.course.as_mut().zip(outcome) else {
        return;
    };
    let is_revealed = matches!(course.progress, Progress::Answered(_));
    course.progress = Progress::Done { verdict, is_right };
    if let Some(scene) = course.page().reveal.clone().filter(|_| !is_revealed) {
        set_scene(app, &scene);
    }
}

/// The verdict on a task that has just been done, and whether it was done rightly.
fn outcome(app: &App, course: &Course) -> Option<(String, bool)> {
    match (&course.page().task, &course.progress) {
        (Task::Do(_, goals), Progress::Open) => {
            let is_met = goals.iter().all(|(fact, goal)| fact.read(app).as_ref() == Some(goal));
            is_met.then(|| ("✓".to_owned(), true))
        }
        (Task::Ask(_, fact), Progress::Answered(typed)) => Some(match fact.read(app)? {
            answer if fact::agrees(typed, &answer) => (format!("✓ Yes, {answer}."), true),
            answer if typed.is_empty() => (format!("It is {answer}."), false),
            answer => (format!("✗ It is {answer}, not {}.", widgets::clip(typed, QUOTED)), false),
        }),
        _ => None,
    }
}
