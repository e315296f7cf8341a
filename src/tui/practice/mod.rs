//! Practice on the screen. It takes every key, so that an answer is never run as commands.

mod draw;
#[cfg(test)]
mod tests;

use crossterm::event::{Event, KeyCode};
use tui_input::backend::crossterm::to_input_request;
use tui_input::{Input, InputRequest};

use super::action::Action;
use super::desk::Desk;
use super::dialog::{Notice, is_cancel, movement};
use super::widgets::stepped;
use super::worker::Worker;
use crate::stop::Stop;
use crate::study::practice::{AnsweredBy, Attempt, Bank, Practice, Topic};

#[derive(Default)]
pub struct PracticeScreen {
    state: State,
}

#[derive(Default)]
enum State {
    #[default]
    Closed,
    Gathering {
        _worker: Worker,
    },
    Open(Box<Quiz>),
}

/// Where the learner goes on leaving.
#[derive(Clone, Copy)]
enum Exit {
    Quit,
    /// To the view that practice began in, which is told the last step that was answered.
    View(fn(AnsweredBy) -> Action),
}

struct Quiz {
    practice: Practice,
    /// `None` once the shop has no more questions.
    attempt: Option<Attempt>,
    /// From 1.
    number: usize,
    input: Input,
    /// Why what was typed could not be an answer.
    refusal: Option<String>,
    /// How many lines the conversation is scrolled back from its end.
    scrolled_back: usize,
    last_answered: Option<AnsweredBy>,
    exit: Exit,
}

/// Practice on the questions that `gather` finds in the background.
pub fn on_shop(
    gather: impl FnOnce(&Stop) -> Bank + Send + 'static,
    show: fn(AnsweredBy) -> Action,
) -> Action {
    Action::update(move |screen: &mut PracticeScreen, desk| {
        let worker = desk.workers.spawn(move |link| {
            let bank = gather(&link.stop);
            link.update(move |screen: &mut PracticeScreen, desk| {
                if bank.is_empty() {
                    screen.state = State::Closed;
                    return Action::say("No step after this one makes a question: each is too plain, or too large to work by hand");
                }
                screen.begin(Practice::on(&desk.shop().name, bank, desk.settings.seed), Exit::View(show));
                Action::None
            });
        });
        screen.state = State::Gathering { _worker: worker };
        Action::None
    })
}

/// Practice on small drawn shops.
pub fn on_drawn_shops() -> Action {
    Action::update(|screen: &mut PracticeScreen, desk| {
        screen
            .begin(Practice::drawn(&Topic::ALL, desk.settings.seed), Exit::View(|_| Action::None));
        Action::None
    })
}

impl PracticeScreen {
    /// `isp practice`: there is no workbench to go back to.
    pub fn begin_alone(&mut self, practice: Practice) {
        self.begin(practice, Exit::Quit);
    }

    fn begin(&mut self, mut practice: Practice, exit: Exit) {
        self.state = State::Open(Box::new(Quiz {
            attempt: practice.ask().map(Attempt::new),
            practice,
            number: 1,
            input: Input::default(),
            refusal: None,
            scrolled_back: 0,
            last_answered: None,
            exit,
        }));
    }

    pub fn is_open(&self) -> bool {
        !matches!(self.state, State::Closed)
    }

    /// The score so far.
    pub fn summary(&self) -> Option<String> {
        let State::Open(quiz) = &self.state else { return None };
        quiz.practice.score.summary()
    }

    pub fn handle(&mut self, desk: &Desk, event: &Event) -> Action {
        let code = event.as_key_event().map(|key| key.code);
        if is_cancel(event) {
            return self.leave();
        }
        match &mut self.state {
            State::Open(quiz) if quiz.attempt.is_some() => quiz.handle(desk, event),
            State::Open(_) if code == Some(KeyCode::Enter) => self.leave(),
            _ => Action::None,
        }
    }

    fn leave(&mut self) -> Action {
        let score = self.summary().map_or(Action::None, Action::Say);
        let going = match &self.state {
            State::Open(quiz) => match quiz.exit {
                Exit::Quit => return Action::Quit,
                Exit::View(show) => quiz.last_answered.map_or(Action::None, show),
            },
            _ => Action::None,
        };
        self.state = State::Closed;
        going.then(score)
    }
}

impl Quiz {
    fn is_asking(&self) -> bool {
        self.attempt.as_ref().is_some_and(|attempt| attempt.open_part().is_some())
    }

    fn handle(&mut self, desk: &Desk, event: &Event) -> Action {
        let code = event.as_key_event().map(|key| key.code);
        let is_a_letter = matches!(code, Some(KeyCode::Char(_)));
        if !is_a_letter && let Some(by) = movement(event, draw::PAGE) {
            self.scrolled_back =
                stepped(self.scrolled_back, by.saturating_neg(), self.hidden_lines(desk) + 1);
            return Action::None;
        }
        match code {
            Some(KeyCode::Char('?') | KeyCode::F(1)) => return self.show_rules(),
            Some(KeyCode::Enter) if self.is_asking() => self.submit(),
            Some(KeyCode::Enter | KeyCode::Tab) => self.next(),
            _ => self.type_in(event),
        }
        Action::None
    }

    fn type_in(&mut self, event: &Event) {
        if !self.is_asking() {
            return;
        }
        if let Event::Paste(text) = event {
            for letter in text.chars().filter(|letter| !letter.is_control()) {
                self.input.handle(InputRequest::InsertChar(letter));
            }
        } else if let Some(request) = to_input_request(event) {
            self.input.handle(request);
        }
    }

    fn submit(&mut self) {
        let Some(attempt) = &mut self.attempt else { return };
        self.refusal =
            attempt.answer(&self.input.value_and_reset()).err().map(|why| why.to_string());
        self.scrolled_back = 0;
        if let Some(mark) = attempt.mark() {
            self.practice.score.record(&attempt.question, mark);
            self.last_answered = Some(attempt.question.answered_by);
        }
    }

    fn next(&mut self) {
        self.attempt = self.practice.ask().map(Attempt::new);
        self.number += 1;
        self.input.reset();
        self.refusal = None;
        self.scrolled_back = 0;
    }

    fn show_rules(&self) -> Action {
        let Some(attempt) = &self.attempt else { return Action::None };
        let topic = attempt.question.topic;
        Action::ask(Notice::new(topic.title()).text(&topic.rules().join("\n\n")))
    }
}
