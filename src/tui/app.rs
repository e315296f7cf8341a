//! The main loop's state: where each event goes, and how each action is carried out.

use std::any::Any;
use std::sync::mpsc::Sender;
use std::time::Duration;

use crossterm::event::{Event, KeyEvent, KeyEventKind, MouseEvent};
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};

use super::action::{Action, Update};
use super::command::{self, Commanded};
use super::commands::Everywhere;
use super::desk::{Change, Desk, Settings};
use super::dialog::{Dialog, Flow};
use super::file::File;
use super::frame::{self, Frame};
use super::import::{self, Import};
use super::keys::{Binding, Key};
use super::lessons::{self, Lessons};
use super::practice::PracticeScreen;
use super::view::View;
use super::views::Views;
use super::worker::Message;
use super::{ascii, edit_line, navigation};
use crate::tui::widgets;

pub struct App {
    pub desk: Desk,
    pub views: Views,
    pub file: File,
    pub import: Import,
    pub lessons: Lessons,
    pub practice: PracticeScreen,
    /// The last is on top and gets the keys.
    pub dialogs: Vec<Box<dyn Dialog>>,
    /// Lines typed after `:`, oldest first.
    history: Vec<String>,
    pub wants_suspend: bool,
    pub is_done: bool,
}

impl App {
    /// Starts on an empty shop.
    pub fn new(settings: Settings, screen: Rect, messages: Sender<Message>) -> Self {
        Self {
            desk: Desk::new(settings, screen, messages),
            views: Views::default(),
            file: File::default(),
            import: Import::default(),
            lessons: Lessons::default(),
            practice: PracticeScreen::default(),
            dialogs: Vec::new(),
            history: Vec::new(),
            wants_suspend: false,
            is_done: false,
        }
    }

    pub fn receive(&mut self, message: Message) {
        match message {
            Message::Events(events) => {
                for event in events {
                    if !self.is_done {
                        self.handle(event);
                    }
                }
            }
            Message::Finding(take_up) => {
                let action = take_up(&mut self.desk);
                self.perform(action);
            }
            Message::Quit => self.is_done = true,
        }
    }

    pub fn handle(&mut self, event: Event) {
        match event {
            Event::Resize(width, height) => self.desk.screen = Rect::new(0, 0, width, height),
            // Windows reports releases too.
            Event::Key(key) if key.kind == KeyEventKind::Release => {}
            Event::Key(key) => self.handle_key(key),
            other if self.is_asking() => self.pass_to_dialog(&other),
            Event::Mouse(mouse) => {
                let action = self.point(mouse);
                self.perform(action);
            }
            _ => {}
        }
        self.refresh();
    }

    fn handle_key(&mut self, event: KeyEvent) {
        let key = Key::from(event);
        if !self.is_asking() && self.lessons.begins_answer(key) {
            self.perform(Action::update(lessons::ask));
        }
        if self.is_asking() {
            return self.pass_to_dialog(&Event::Key(key.into()));
        }
        self.desk.status = None;
        if let Some(binding) = self.desk.settings.keymap.winners(&self.available()).get(&key) {
            let action = self.run_command(binding.name);
            self.perform(action);
        }
    }

    fn point(&mut self, mouse: MouseEvent) -> Action {
        let position = widgets::pointed_at(mouse);
        let is_click = widgets::is_click(mouse);
        if is_click && let Some(view) = self.frame().tab_at(position) {
            return Action::Show(view);
        }
        if is_click && self.frame().are_warnings_at(position) {
            return Action::update(import::review);
        }
        let pane = self.views.get_mut(self.desk.view);
        if is_click && let Some(folded) = navigation::click_centre(pane, &self.desk, position) {
            return folded;
        }
        pane.mouse(&self.desk, mouse)
    }

    /// Whether a dialog, the mapping screen or practice has the keys.
    pub fn is_asking(&self) -> bool {
        !self.dialogs.is_empty() || self.import.screen.is_some() || self.practice.is_open()
    }

    /// Any dialog that this one opens goes on top of it. The mapping screen and practice lie under them.
    fn pass_to_dialog(&mut self, event: &Event) {
        let Some(mut dialog) = self.dialogs.pop() else {
            let action = if self.practice.is_open() {
                self.practice.handle(&self.desk, event)
            } else {
                import::handle(&mut self.import, &self.desk, event)
            };
            return self.perform(action);
        };
        match dialog.handle(&self.desk, event) {
            Flow::Stay => self.dialogs.push(dialog),
            Flow::Close(action) => self.perform(action),
            Flow::Submit(action) => {
                if let Err(why) = self.attempt(action) {
                    dialog.refused(why);
                    self.dialogs.push(dialog);
                }
            }
        }
    }

    /// The commands that apply now, those that win a key first.
    pub fn available(&self) -> Vec<&'static Binding> {
        let desk = &self.desk;
        let pane = self.views.get(desk.view);
        let mut bindings = self.lessons.available(desk);
        bindings.extend(pane.available(desk));
        if pane.chart(desk).is_some() {
            bindings.extend(command::available(navigation::COMMANDS, pane, desk));
        }
        bindings.extend(Everywhere.available(desk));
        bindings.extend(self.file.available(desk));
        bindings
    }

    fn run_command(&mut self, name: &str) -> Action {
        let desk = &self.desk;
        let pane = self.views.get_mut(desk.view);
        pane.run_command(name, desk)
            .or_else(|| command::run(navigation::COMMANDS, name, pane, desk))
            .or_else(|| self.lessons.run_command(name, desk))
            .or_else(|| self.file.run_command(name, desk))
            .or_else(|| Everywhere.run_command(name, desk))
            .unwrap_or_default()
    }

    fn run_line(&mut self, line: String) -> Action {
        let name = match &*line {
            "" => return Action::None,
            "q" => "quit",
            "w" => "save",
            name => name,
        };
        self.history.retain(|earlier| *earlier != line);
        self.history.push(line.clone());
        match self.available().into_iter().find(|binding| binding.name == name) {
            Some(binding) => self.run_command(binding.name),
            None => Change::Edit(line).into(),
        }
    }

    /// Carries an action out, and shows a refusal on the status line.
    pub fn perform(&mut self, action: Action) {
        if let Err(why) = self.attempt(action) {
            self.desk.complain(why);
        }
    }

    pub fn attempt(&mut self, action: Action) -> Result<(), String> {
        match action {
            Action::None => {}
            Action::Say(text) => self.desk.say(text),
            Action::ClearStatus => self.desk.status = None,
            Action::Refuse(why) => return Err(why),
            Action::Select(op) => self.desk.selected = op,
            Action::Show(view) => self.show(view),
            Action::Ask(dialog) => self.dialogs.push(dialog),
            Action::Offer(dialog) => self.offer(dialog),
            Action::Change(change) => self.desk.apply(change).map_err(|why| why.to_string())?,
            Action::Open(workspace, method) => {
                self.views = Views::default();
                self.desk.open(*workspace, method);
            }
            Action::Lend(workspace) => {
                self.views = Views::default();
                self.desk.lend(*workspace);
            }
            Action::EndLoan => self.end_loan(),
            Action::AskForLine => self.ask_for_line(),
            Action::RunLine(line) => {
                let action = self.run_line(line);
                self.attempt(action)?;
            }
            Action::Update(update) => {
                let action = self.update(update);
                self.attempt(action)?;
            }
            Action::InTurn(actions) => {
                actions.into_iter().try_for_each(|action| self.attempt(action))?;
            }
            Action::OrElse(action, recover) => {
                self.attempt(*action).or_else(|why| self.attempt(recover(why)))?;
            }
            Action::Suspend => self.wants_suspend = true,
            Action::Quit => self.is_done = true,
        }
        Ok(())
    }

    fn offer(&mut self, dialog: Box<dyn Dialog>) {
        if !self.is_asking() && !self.desk.is_lent() {
            self.dialogs.push(dialog);
        }
    }

    fn end_loan(&mut self) {
        if let Some(view) = self.desk.end_loan() {
            self.views = Views::default();
            self.show(view);
        }
    }

    fn ask_for_line(&mut self) {
        let commands = self.available().iter().map(|binding| binding.name).collect();
        let prompt = edit_line::command_line(self.history.clone(), commands);
        self.dialogs.push(Box::new(prompt));
    }

    fn show(&mut self, view: View) {
        if view != self.desk.view {
            let parting = self.views.get_mut(self.desk.view).leave(&self.desk);
            self.perform(parting);
            self.desk.view = view;
        }
    }

    fn update(&mut self, Update { owner, change }: Update) -> Action {
        let is_owner = |state: &&mut dyn Any| (**state).type_id() == owner;
        let panes = self.views.all_mut().map(|pane| pane as &mut dyn Any);
        let others: [&mut dyn Any; _] =
            [&mut self.file, &mut self.import, &mut self.lessons, &mut self.practice];
        let state = panes.into_iter().chain(others).find(is_owner);
        debug_assert!(state.is_some(), "an update is for something that the workbench has");
        state.map_or(Action::None, |state| change(state, &self.desk))
    }

    /// How soon the screen changes without any event, if it does.
    pub fn next_frame(&self) -> Option<Duration> {
        if self.is_asking() {
            return None;
        }
        self.views.get(self.desk.view).next_frame()
    }

    pub fn animate(&mut self, elapsed: Duration) {
        let action = self.views.get_mut(self.desk.view).animate(&self.desk, elapsed);
        self.perform(action);
    }

    /// Brings everything that follows from the workspace up to date.
    pub fn refresh(&mut self) {
        self.desk.catch_up();
        self.desk.body = self.areas().body;
        let before = self.on_show();
        let action = self.views.get_mut(self.desk.view).refresh(&self.desk);
        self.perform(action);
        let action = self.lessons.refresh(&self.desk, &self.views.hsp, &self.views.replay);
        self.perform(action);
        self.file.safeguard(&self.desk);
        if self.on_show() != before {
            self.refresh();
        }
    }

    /// What a view has to refresh itself for.
    fn on_show(&self) -> impl PartialEq + use<> {
        (self.desk.view, self.desk.workspace.revision(), self.desk.selected, self.areas().body)
    }

    fn areas(&self) -> frame::Areas {
        frame::Areas::new(self.desk.screen, self.lessons.height(&self.desk))
    }

    fn frame(&self) -> Frame<'_> {
        let desk = &self.desk;
        let headline = self.views.get(desk.view).headline(desk);
        Frame { desk, warnings: self.import.warnings(desk).len(), headline }
    }

    /// Returns where the text cursor goes, if anywhere.
    pub fn draw(&self, buffer: &mut Buffer) -> Option<Position> {
        let desk = &self.desk;
        let mut cursor = None;
        match &self.import.screen {
            Some(mapping) => import::draw(mapping, desk.theme(), desk.screen, buffer),
            None if self.practice.is_open() => cursor = self.practice.draw(desk, buffer),
            None => self.draw_workbench(buffer),
        }
        if let Some(dialog) = self.dialogs.last() {
            cursor = dialog.draw(desk, buffer);
        }
        if desk.settings.ascii {
            ascii::restrict(buffer);
        }
        cursor
    }

    fn draw_workbench(&self, buffer: &mut Buffer) {
        let desk = &self.desk;
        let areas = self.areas();
        // An empty shop's welcome names keys that a dialog has taken.
        if self.dialogs.is_empty() || !desk.shop().jobs().is_empty() {
            self.views.get(desk.view).draw(desk, buffer);
        }
        self.frame().draw(&areas, &self.available(), buffer);
        self.lessons.draw(desk, areas.lesson, buffer);
    }
}
