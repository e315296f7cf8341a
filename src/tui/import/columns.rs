//! A table's columns, each with its first values and a role to choose.

use crossterm::event::{Event, KeyCode, MouseButton, MouseEventKind};
use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Position, Rect};
use ratatui::text::Line;

use super::Reply;
use crate::files::import::{Answer, Mapping, Preview, Role};
use crate::tui::app::App;
use crate::tui::dialog::{Dialog, Flow, Prompt, is_cancel, movement, window, window_content};

use crate::tui::file::paths;
use crate::tui::widgets::{self, Column, Table, clip, stepped};
use crate::words::{list, printable};

const WIDTH: usize = 96;
const HEADER_WIDTH: usize = 24;
/// Fits the longest role between its arrows, so that nothing moves while one is chosen.
const ROLE_WIDTH: usize = 18;

pub struct Columns {
    preview: Preview,
    roles: Vec<Option<Role>>,
    cursor: usize,
    /// Enter was pressed too soon.
    is_refused: bool,
    reply: Reply,
}

impl Columns {
    pub fn new(preview: Preview, reply: Reply) -> Self {
        let roles: Vec<_> = preview.columns.iter().map(|column| column.role).collect();
        let cursor = roles.iter().position(Option::is_none).unwrap_or(0);
        Self { preview, roles, cursor, is_refused: false, reply }
    }

    fn missing(&self) -> Vec<&'static str> {
        let has = |role| self.roles.contains(&Some(role));
        let is_met = |role| match role {
            Role::Duration => has(role) || has(Role::PieceTime) || has(Role::MachineTime),
            Role::Machine => has(role) || has(Role::MachineTime),
            _ => has(role),
        };
        self.preview.needed.iter().filter(|&&role| !is_met(role)).map(|role| role.name()).collect()
    }

    /// Goes on to the next role that this column can have. Those still needed come first.
    fn turn(&mut self, by: isize) {
        let own = self.roles[self.cursor];
        let mut free: Vec<_> = Role::offered().map(Some).collect();
        let is_repeatable = |role: &Option<Role>| role.is_some_and(Role::is_repeatable);
        free.retain(|role| *role == own || is_repeatable(role) || !self.roles.contains(role));
        free.sort_by_key(|role| !role.is_some_and(|role| self.preview.needed.contains(&role)));
        free.insert(0, None);
        let at = free.iter().position(|role| *role == own).unwrap_or(0);
        self.roles[self.cursor] = free[(at + free.len()).wrapping_add_signed(by) % free.len()];
    }

    fn answers(&self) -> impl Iterator<Item = Answer> {
        let columns = self.preview.columns.iter().zip(&self.roles);
        let changed = columns.filter(|(column, role)| column.role != **role);
        changed.map(|(column, &role)| Answer::Column(Mapping::new(role, &column.header)))
    }

    fn size(&self) -> (usize, usize) {
        (WIDTH, self.roles.len() + 6)
    }

    /// The file's name, the table, and the two lines under it.
    fn areas(content: Rect) -> [Rect; 3] {
        let heights = [Constraint::Length(2), Constraint::Fill(1), Constraint::Length(3)];
        Layout::vertical(heights).areas(content)
    }

    fn table(&self) -> Table {
        Table { length: self.roles.len(), cursor: Some(self.cursor) }
    }

    fn row(&self, app: &App, index: usize) -> Vec<Line<'static>> {
        let (column, theme) = (&self.preview.columns[index], app.theme());
        let name = self.roles[index].map_or("ignored", Role::name);
        let (text, style) = match self.roles[index] {
            _ if index == self.cursor => (format!("◂ {name} ▸"), theme.accent()),
            Some(_) => (format!("  {name}"), theme.good()),
            None => (format!("  {name}"), theme.muted()),
        };
        let values: Vec<_> = column.cells.iter().filter(|cell| !cell.is_empty()).cloned().collect();
        vec![
            clip(&printable(&column.header), HEADER_WIDTH).into(),
            Line::styled(format!("{text:ROLE_WIDTH$}"), style),
            Line::styled(printable(&values.join(" · ")), theme.muted()),
        ]
    }

    fn progress(&self, app: &App) -> Line<'static> {
        let (missing, theme) = (self.missing(), app.theme());
        if missing.is_empty() {
            let flags: Vec<_> = self.answers().map(|answer| answer.to_string()).collect();
            return Line::styled(printable(&format!("Ready: {}", flags.join(" "))), theme.good());
        }
        let mut text = format!("Still needed: {}.", list(missing, 3));
        if self.preview.may_be_orders {
            text += " For orders, r adds routings.";
        }
        Line::styled(text, if self.is_refused { theme.bad() } else { theme.warning() })
    }

    fn routings(&self) -> Prompt {
        let (answers, reply): (Vec<_>, _) = (self.answers().collect(), self.reply.clone());
        let prompt = Prompt::new("Routings file ", move |app, typed| {
            let path = paths::expand(typed);
            if !path.is_file() {
                return Err(format!("there is no file {}", path.display()));
            }
            reply.send(app, answers.iter().cloned().chain([Answer::Routings(path)]));
            Ok(())
        });
        prompt.hint("A row for each step of each part · tab completes").completer(paths::complete)
    }
}

impl Dialog for Columns {
    fn handle(&mut self, app: &mut App, event: &Event) -> Flow {
        let (width, height) = self.size();
        let [_, area, _] = Self::areas(window_content(app, width, height));
        let click =
            event.as_mouse_event().filter(|m| m.kind == MouseEventKind::Down(MouseButton::Left));
        let clicked = click.and_then(|m| self.table().row_at(area, Position::new(m.column, m.row)));
        let code = event.as_key_event().map(|key| key.code);
        self.is_refused = code == Some(KeyCode::Enter);
        match code {
            _ if is_cancel(event) => return Flow::Close,
            Some(KeyCode::Enter) if self.missing().is_empty() => {
                self.reply.send(app, self.answers());
                return Flow::Close;
            }
            Some(KeyCode::Char('r')) if self.preview.may_be_orders => {
                app.ask(self.routings());
                return Flow::Close;
            }
            Some(KeyCode::Left | KeyCode::Char('h')) => self.turn(-1),
            Some(KeyCode::Right | KeyCode::Char('l' | ' ')) => self.turn(1),
            Some(KeyCode::Backspace | KeyCode::Delete) => self.roles[self.cursor] = None,
            _ if clicked == Some(self.cursor) => self.turn(1),
            _ => {
                let by = movement(event, self.table().page(area).len()).unwrap_or(0);
                self.cursor = clicked.unwrap_or(stepped(self.cursor, by, self.roles.len()));
            }
        }
        Flow::Stay
    }

    fn draw(&self, app: &App, buffer: &mut Buffer) -> Option<Position> {
        let keys = "↑↓ column · ←→ role · enter read · esc cancel";
        let content = window(app, buffer, "What does each column hold?", keys, self.size());
        let [top, area, foot] = Self::areas(content);
        let width = usize::from(content.width);
        widgets::line(buffer, top, 0, clip(&printable(&self.preview.place), width));
        let columns =
            [Column::left("Column"), Column::left("  Role"), Column::left("First values")];
        self.table().draw(buffer, area, app.theme(), &columns, |index| self.row(app, index));
        let about =
            self.roles[self.cursor].map(|role| format!("{}: {}", role.name(), role.about()));
        widgets::line(buffer, foot, 1, about.unwrap_or_else(|| "This column is not read.".into()));
        widgets::line(buffer, foot, 2, self.progress(app));
        None
    }
}
