//! The one command table. Key dispatch, the footer, help, completion and the manual come from it.

use super::action::Action;
use super::command::{Command, HasCommands};
use super::desk::{Change, Desk};
use super::dialog::Notice;
use super::keys::{Binding, Keymap};
use super::view::View;
use super::{changes, compare, file, hsp, lessons, load, navigation, plan, replay, risk, why};
use crate::shop::edit::SYNTAX;

/// The owner of the commands that belong to no view.
pub struct Everywhere;

impl HasCommands for Everywhere {
    const COMMANDS: &'static [Command<Self>] = GLOBAL;
}

#[rustfmt::skip]
const GLOBAL: &[Command<Everywhere>] = &[
    Command::new("show-plan", "1", "The Plan view", |_, _| Action::Show(View::Plan)),
    Command::new("show-hsp", "2", "The HSP view: step through the algorithm", |_, _| Action::Show(View::Hsp)),
    Command::new("show-replay", "3", "The Replay view: run the plan on the floor", |_, _| Action::Show(View::Replay)),
    Command::new("show-risk", "4", "The Risk view: the chance that each promise is kept", |_, _| Action::Show(View::Risk)),
    Command::new("show-compare", "5", "The Compare view: plans side by side", |_, _| Action::Show(View::Compare)),
    Command::new("show-changes", "6", "The Changes view: what each machine must be told, and calmer plans", |_, _| Action::Show(View::Changes)),
    Command::new("show-load", "7", "The Load view: how full each centre is, by day or week", |_, _| Action::Show(View::Load)),
    Command::new("show-why", "w", "Why is it late, and what would help?", |_, _| Action::Show(View::Why)),
    Command::new("stop", "esc", "Stop the search and keep its best plan", |_, _| Change::StopSearch.into())
        .when(|_, desk| desk.is_searching()),
    Command::new("undo", "u", "Undo", |_, _| Change::Undo.into()),
    Command::new("redo", "U ctrl-r", "Redo", |_, _| Change::Redo.into()),
    Command::new("command", ":", "Type an edit line or a command's name", |_, _| Action::AskForLine),
    Command::new("lessons", "L", "Lessons", |_, _| Action::update(lessons::choose)),
    Command::new("glossary", "G", "Glossary", |_, _| lessons::glossary()),
    Command::new("help", "? f1", "Help", |_, desk| Action::ask(help(desk))),
    Command::new("suspend", "ctrl-z", "Back to the shell until fg", |_, _| Action::Suspend)
        .when(|_, _| cfg!(unix)),
    Command::new("quit", "q ctrl-c", "Quit", |_, _| file::quit()),
];

pub struct Section {
    pub title: &'static str,
    pub bindings: Vec<&'static Binding>,
}

impl Section {
    fn new<Owner: ?Sized>(title: &'static str, table: &'static [Command<Owner>]) -> Self {
        Self { title, bindings: table.iter().map(|command| &command.binding).collect() }
    }
}

/// The whole table.
pub fn sections() -> Vec<Section> {
    vec![
        Section::new("Everywhere", GLOBAL),
        Section::new("Files", file::File::COMMANDS),
        Section::new("Charts", navigation::COMMANDS),
        Section::new(View::Plan.title(), plan::PlanView::COMMANDS),
        Section::new(View::Hsp.title(), hsp::HspView::COMMANDS),
        Section::new(View::Replay.title(), replay::ReplayView::COMMANDS),
        Section::new(View::Risk.title(), risk::RiskView::COMMANDS),
        Section::new(View::Compare.title(), compare::CompareView::COMMANDS),
        Section::new(View::Changes.title(), changes::ChangesView::COMMANDS),
        Section::new(View::Load.title(), load::LoadView::COMMANDS),
        Section::new(View::Why.title(), why::WhyView::COMMANDS),
        Section::new("Lessons", lessons::Lessons::COMMANDS),
    ]
}

pub fn all() -> impl Iterator<Item = &'static Binding> {
    sections().into_iter().flat_map(|section| section.bindings)
}

/// Every command on its usual keys.
pub fn keymap() -> Keymap {
    Keymap::new(all())
}

/// The `?` window: the commands that the view has, its legend, and the edit lines.
fn help(desk: &Desk) -> Notice {
    let mut notice = Notice::new("Help");
    let lesson = if desk.is_lent() { "Lessons" } else { "" };
    let sections = sections();
    for wanted in [lesson, desk.view.title(), "Charts", "Everywhere", "Files"] {
        let Some(section) = sections.iter().find(|it| it.title == wanted) else { continue };
        notice = notice.heading(section.title);
        for binding in &section.bindings {
            let keys = desk.settings.keymap.key_names(binding.name);
            notice = notice.entry(&keys.join(" "), binding.help);
        }
    }
    if desk.view == View::Plan {
        notice = notice.heading("On the chart");
        for (mark, meaning) in plan::LEGEND {
            notice = notice.entry(mark, meaning);
        }
    }
    notice = notice.heading(&format!("Edit lines, after {}", desk.key_of("command")));
    SYNTAX.iter().fold(notice, |notice, syntax| notice.entry(syntax.example, syntax.meaning))
}
