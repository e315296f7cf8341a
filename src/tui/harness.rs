//! Drives the real app with real events, for tests.

use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use crossterm::event::{Event, KeyCode, KeyModifiers, MouseEvent, MouseEventKind};
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use unicode_width::UnicodeWidthStr;

use super::app::App;
use super::chart::Layout;
use super::commands;
use super::desk::Settings;
use super::keys::Key;
use super::theme::{Depth, Theme};
use super::worker::Message;
use crate::files::{self, Opened, OpenedFrom};
use crate::plan::Scenario;
use crate::shop::Shop;

pub struct Harness {
    pub app: App,
    messages: Receiver<Message>,
}

impl Harness {
    /// An empty shop at 80 × 24, in true colour.
    pub fn empty() -> Self {
        let theme = Theme { depth: Depth::True, is_light: false };
        let proof_time = Duration::from_secs(2);
        let settings = Settings {
            theme,
            ascii: false,
            keymap: commands::keymap(),
            seed: 0,
            threads: 1,
            proof_time,
        };
        let (sender, messages) = mpsc::channel();
        Self { app: App::new(settings, Rect::new(0, 0, 80, 24), sender), messages }
    }

    /// A built-in scenario or a file, opened and planned.
    pub fn open(name: &str) -> Self {
        Self::opened(files::open(name, &Default::default()).unwrap())
    }

    /// The built-in shop of 70 orders on its saved plan, with no time spent on proving.
    pub fn machine_shop() -> Self {
        let mut harness = Self::empty();
        harness.app.desk.settings.proof_time = Duration::ZERO;
        harness.show(files::open("machine-shop", &Default::default()).unwrap())
    }

    pub fn of_shop(shop: Shop) -> Self {
        Self::of_scenario(shop.into())
    }

    pub fn of_scenario(scenario: Scenario) -> Self {
        let origin = OpenedFrom::BuiltIn(scenario.shop.name.clone());
        Self::opened(Opened::new(scenario, origin))
    }

    fn opened(opened: Opened) -> Self {
        Self::empty().show(opened)
    }

    fn show(mut self, opened: Opened) -> Self {
        let action = self.app.file.show(opened);
        self.app.perform(action);
        self.settle();
        self
    }

    /// Waits for all background work, and for whatever work that starts.
    pub fn settle(&mut self) -> &mut Self {
        loop {
            self.app.refresh();
            let was_idle = self.app.desk.workers.are_idle();
            let patience = Duration::from_millis(if was_idle { 0 } else { 1 });
            match self.messages.recv_timeout(patience) {
                Ok(message) => self.app.receive(message),
                Err(_) if was_idle => return self,
                Err(_) => {}
            }
        }
    }

    pub fn event(&mut self, event: Event) -> &mut Self {
        self.app.handle(event);
        self.settle()
    }

    /// Presses keys named as in the command table, such as `"d 3 0 enter"`.
    pub fn keys(&mut self, keys: &str) -> &mut Self {
        for key in keys.split_whitespace() {
            self.event(Event::Key(key.parse::<Key>().unwrap().into()));
        }
        self
    }

    /// Types a text and presses Enter, as in `line(":due 6 30")`.
    pub fn line(&mut self, text: &str) -> &mut Self {
        text.chars().for_each(|c| self.app.handle(Event::Key(KeyCode::Char(c).into())));
        self.keys("enter")
    }

    pub fn mouse(&mut self, kind: MouseEventKind, column: u16, row: u16) -> &mut Self {
        self.event(Event::Mouse(MouseEvent { kind, column, row, modifiers: KeyModifiers::NONE }))
    }

    pub fn resize(&mut self, width: u16, height: u16) -> &mut Self {
        self.event(Event::Resize(width, height))
    }

    /// Lets this much time pass for whatever is playing.
    pub fn wait(&mut self, time: Duration) -> &mut Self {
        const FRAME: Duration = Duration::from_millis(50);
        for _ in 0..time.div_duration_f64(FRAME) as usize {
            if self.app.next_frame().is_some() {
                self.app.animate(FRAME);
                self.settle();
            }
        }
        self
    }

    /// The layout of the chart on show.
    pub fn chart(&self) -> Layout {
        self.app.views.get(self.app.desk.view).chart(&self.app.desk).unwrap()
    }

    pub fn buffer(&self) -> Buffer {
        let mut buffer = Buffer::empty(self.app.desk.screen);
        self.app.draw(&mut buffer);
        buffer
    }

    /// The screen as text. A coloured blank shows as `░`, so that bars can be seen.
    pub fn screen(&self) -> String {
        let buffer = self.buffer();
        let lines = buffer.content.chunks(usize::from(buffer.area.width).max(1)).map(|cells| {
            let mut line = String::new();
            let mut covered = 0;
            for cell in cells {
                if covered > 0 {
                    covered -= 1;
                    continue;
                }
                let is_bar = cell.symbol() == " " && cell.bg != ratatui::style::Color::Reset;
                line += if is_bar { "░" } else { cell.symbol() };
                covered = cell.symbol().width().saturating_sub(1);
            }
            line.trim_end().to_owned()
        });
        lines.collect::<Vec<_>>().join("\n")
    }

    #[track_caller]
    pub fn shows(&mut self, text: &str) -> &mut Self {
        let screen = self.screen();
        assert!(screen.contains(text), "\"{text}\" is not on the screen:\n{screen}");
        self
    }
}
