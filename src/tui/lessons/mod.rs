//! Lessons and the glossary. A lesson borrows the live views, and checks the learner against them.

mod draw;
mod shelf;
mod stage;
#[cfg(test)]
mod tests;

use std::collections::BTreeSet;

use crossterm::event::KeyCode;
pub use shelf::{answer_key, find, list};

use self::shelf::Chosen;
use super::action::Action;
use super::command::{Command, HasCommands};
use super::desk::Desk;
use super::dialog::{Menu, Notice, Prompt};
use super::hsp::HspView;
use super::keys::Key;
use super::replay::ReplayView;
use super::view::View;
use super::{practice, widgets};
use crate::files;
use crate::study::lesson::{Lesson, Page, Stage, Task, Witness};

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
    /// `None` for one from a file.
    number: Option<usize>,
    lesson: Lesson,
    page: usize,
    page_state: PageState,
}

enum PageState {
    Open,
    /// The question has had this wrong answer, and is open for another.
    Hinted(String),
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
        matches!(self.page_state, PageState::Done { .. })
    }

    fn is_asking(&self) -> bool {
        !self.is_done() && matches!(self.page().task, Task::Ask(..))
    }

    fn turn_to(&mut self, page: usize) -> Action {
        self.page = page;
        self.page_state = PageState::Open;
        let page = self.page();
        let asked = if let Task::Ask(_, fact) = &page.task { Some(fact) } else { None };
        self.lesson.stage(page, &page.scene).map_or_else(abandon, |stage| stage::show(stage, asked))
    }

    fn answer(&mut self, typed: &str) -> Action {
        let page = self.page();
        let Task::Ask(_, fact) = &page.task else { return Action::None };
        let stage = match self.lesson.stage(page, page.last_scene()) {
            Ok(stage) => stage,
            Err(why) => return abandon(why),
        };
        let Some(answer) = fact.read(stage.witness()) else { return abandon("it has no answer") };
        let is_right = fact.agrees(typed, &answer);
        let quoted = widgets::clip(typed, QUOTED);
        let has_a_try_left = page.hint.is_some() && matches!(self.page_state, PageState::Open);
        let verdict = if is_right {
            format!("✓ Yes, {answer}.")
        } else if typed.is_empty() {
            format!("It is {answer}.")
        } else if has_a_try_left {
            self.page_state = PageState::Hinted(quoted);
            return Action::None;
        } else {
            format!("✗ It is {answer}, not {quoted}.")
        };
        self.page_state = PageState::Done { verdict, is_right };
        reveal(stage)
    }
}

fn reveal(stage: Stage) -> Action {
    stage::show(stage, None)
}

fn abandon(why: impl std::fmt::Display) -> Action {
    leave().then(Action::refuse(format!("This lesson cannot go on: {why}")))
}

impl HasCommands for Lessons {
    const COMMANDS: &'static [Command<Self>] = COMMANDS;
}

/// These win over every view's keys, so each needs a `when`. At a question, letters begin the
/// answer, which leaves the last of each command's keys.
#[rustfmt::skip]
const COMMANDS: &[Command<Lessons>] = &[
    Command::new("lesson-answer", "enter", "Answer the lesson's question; typing a letter or a digit does too", ask).hint("answer")
        .when(|lessons, _| lessons.course.as_ref().is_some_and(Course::is_asking)),
    Command::new("lesson-next", "n enter", "On to the lesson's next page", next).hint("next")
        .when(|lessons, _| lessons.course.as_ref().is_some_and(Course::is_done)),
    Command::new("lesson-skip", "n ctrl-n", "Skip the page's task", next).hint("skip").when(is_running),
    Command::new("lesson-back", "N ctrl-p", "Start this page again, or go to the page before", back).hint("previous").when(is_running),
    Command::new("lesson-leave", "Q ctrl-x", "Leave the lessons, and go back to your own shop", |_, _| leave()).hint("leave").when(is_running),
];

/// Offers the list of lessons.
pub fn choose(lessons: &mut Lessons, _: &Desk) -> Action {
    offer(
        lessons,
        "Each takes a few minutes, on the real program. Your own shop is kept meanwhile.",
    )
}

fn offer(Lessons { course, finished }: &Lessons, text: &str) -> Action {
    let lessons = match files::lesson::built_in() {
        Ok(lessons) => lessons,
        Err(why) => return Action::refuse(why),
    };
    let next = finished.last().copied().unwrap_or_default();
    let mut menu = Menu::new("Lessons").text(text).cursor(next);
    for ((lesson, number), key) in lessons.into_iter().zip(1..).zip('1'..) {
        let label =
            format!("{}{}", lesson.title, if finished.contains(&number) { " ✓" } else { "" });
        menu = menu.item(key, &label, begin(Chosen { number: Some(number), lesson }));
    }
    let practice = leave().then(practice::on_drawn_shops());
    let way_out = if course.is_some() { "Leave the lessons" } else { "Not now" };
    Action::ask(menu.item('p', "Practice: predict the next step", practice).item(
        'q',
        way_out,
        leave(),
    ))
}

/// `isp learn`: that lesson, or else the list.
pub fn start(chosen: Option<Chosen>) -> Action {
    chosen.map_or_else(|| Action::update(choose), begin)
}

fn begin(Chosen { number, lesson }: Chosen) -> Action {
    Action::update(move |lessons: &mut Lessons, _| {
        let course = Course { number, lesson, page: 0, page_state: PageState::Open };
        lessons.course.insert(course).turn_to(0)
    })
}

fn next(lessons: &mut Lessons, _: &Desk) -> Action {
    let Some(course) = &mut lessons.course else { return Action::None };
    if course.page + 1 < course.lesson.pages.len() {
        return course.turn_to(course.page + 1);
    }
    let Some(number) = course.number else { return offer(lessons, "That was the last page.") };
    lessons.finished.insert(number);
    offer(lessons, &format!("That was lesson {number}."))
}

fn back(lessons: &mut Lessons, _: &Desk) -> Action {
    let Some(course) = &mut lessons.course else { return Action::None };
    course.turn_to(course.page.saturating_sub(usize::from(!course.is_done())))
}

pub fn ask(lessons: &mut Lessons, desk: &Desk) -> Action {
    let Some(course) = &lessons.course else { return Action::None };
    let prompt = Prompt::new("Your answer, or just enter to be told: ", |_, typed| {
        let typed = typed.trim().to_owned();
        Ok(Action::update(move |lessons: &mut Lessons, _| {
            lessons.course.as_mut().map_or(Action::None, |course| course.answer(&typed))
        }))
    });
    Action::ask(prompt.hint(&draw::with_keys(desk, course.page().task.text()).replace('*', "")))
}

/// Ends any lesson, and brings the user's own workspace back.
pub fn leave() -> Action {
    Action::set(|lessons: &mut Lessons| lessons.course = None).then(Action::EndLoan)
}

fn is_running(lessons: &Lessons, _: &Desk) -> bool {
    lessons.course.is_some()
}

pub fn glossary() -> Action {
    let sections = match files::lesson::glossary() {
        Ok(sections) => sections,
        Err(why) => return Action::refuse(why),
    };
    Action::ask(sections.iter().fold(Notice::new("Glossary"), |notice, (heading, terms)| {
        terms
            .iter()
            .fold(notice.heading(heading), |notice, (term, meaning)| notice.entry(term, meaning))
    }))
}

impl Lessons {
    /// Asked for a word or a number, people just type it. That must not run as commands.
    pub fn begins_answer(&self, key: Key) -> bool {
        let is_text =
            matches!(key.code, KeyCode::Char(c) if c.is_alphanumeric() || "-−.(".contains(c));
        is_text && key.modifiers.is_empty() && self.course.as_ref().is_some_and(Course::is_asking)
    }

    /// Runs after every change, once the view has refreshed.
    pub fn refresh(&mut self, desk: &Desk, hsp: &HspView, replay: &ReplayView) -> Action {
        let Some(course) = &mut self.course else { return Action::None };
        if course.is_done() || !course.page().task.is_done(witness(desk, hsp, replay)) {
            return Action::None;
        }
        course.page_state = PageState::Done { verdict: "✓".to_owned(), is_right: true };
        let page = course.page();
        match &page.reveal {
            Some(scene) => course.lesson.stage(page, scene).map_or_else(abandon, reveal),
            None => Action::None,
        }
    }
}

/// The workbench as the learner has left it. A view that is not on show may be out of date.
fn witness<'a>(desk: &'a Desk, hsp: &'a HspView, replay: &'a ReplayView) -> Witness<'a> {
    let mut witness = Witness { selected: desk.selected, ..Witness::of(desk.shop()) };
    if !desk.is_searching() {
        witness.plan = desk.workspace.good_plan().map(|plan| &**plan);
    }
    match desk.view {
        View::Hsp => witness.run = hsp.run(),
        View::Replay => {
            witness.replay = replay.replay();
            witness.decision = replay.decision();
        }
        _ => {}
    }
    witness
}
