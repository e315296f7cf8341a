//! The `?` window, made from the command table and the table of edit lines.

use super::app::App;
use super::commands::{self, Command};
use super::dialog::Notice;
use super::keys::Keymap;
use super::lessons;
use super::pane::View;
use super::plan::LEGEND;
use crate::shop::edit::SYNTAX;

pub fn keys_of(keymap: &Keymap, command: &Command) -> Vec<String> {
    let keys: Vec<_> = keymap.keys(command).iter().map(ToString::to_string).collect();
    if keys.is_empty() { vec![format!(":{}", command.name)] } else { keys }
}

pub fn open(app: &mut App) {
    let mut notice = Notice::new("Help");
    let lesson = if lessons::is_running(app) { "Lessons" } else { "" };
    for wanted in [lesson, app.view.pane().title(), "Charts", "Everywhere", "Files"] {
        for (title, commands) in commands::sections().filter(|(title, _)| *title == wanted) {
            notice = commands.iter().fold(notice.heading(title), |notice, command| {
                notice.entry(&keys_of(&app.settings.keymap, command).join(" "), command.help)
            });
        }
    }
    if app.view == View::Plan {
        let legend = notice.heading("On the chart");
        notice = LEGEND.iter().fold(legend, |notice, (mark, meaning)| notice.entry(mark, meaning));
    }
    let lines = notice.heading(&format!("Edit lines, after {}", app.key_of("command")));
    app.ask(
        SYNTAX.iter().fold(lines, |notice, syntax| notice.entry(syntax.example, syntax.meaning)),
    );
}
