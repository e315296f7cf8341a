//! Opening a shop, starting a new one, and saying what the open one is.

use std::path::PathBuf;

use super::{File, UNTITLED, merge, recover};
use crate::files::import::Options;
use crate::files::{self, OpenError, Opened, OpenedFrom};
use crate::plan::Method;
use crate::shop::{Clock, Shop, Time, dates};
use crate::tui::action::Action;
use crate::tui::desk::Desk;
use crate::tui::dialog::{Menu, Notice, Prompt};
use crate::tui::import::{self, Import, Purpose, Reading, Source};
use crate::tui::view::View;
use crate::tui::{lessons, paths};
use crate::words::{count, list};
use crate::workspace::Workspace;
use crate::workspace::disk::Home;

/// A shop to open, and what the command line asked to be done to it.
#[derive(Clone, Default)]
pub struct Request {
    pub name: String,
    pub options: Options,
    pub merge: Option<PathBuf>,
    pub edits: Vec<String>,
}

impl Request {
    pub fn read(&self) -> Result<Opened, OpenError> {
        let open = if self.merge.is_some() { files::open_for_merging } else { files::open };
        open(&self.name, &self.options)
    }
}

pub fn choose() -> Action {
    let prompt = Prompt::new("Open ", |_, typed| {
        let name = paths::expand(typed).to_string_lossy().into_owned();
        Ok(import::begin(source(Request { name, ..Request::default() })))
    });
    let complete = |desk: &Desk, typed: &str| {
        let (at, mut names) = paths::complete(desk, typed);
        names.extend(
            files::builtin_names().filter(|name| name.starts_with(typed)).map(String::from),
        );
        (at, names)
    };
    let hint = "A spreadsheet, a saved shop, or an example such as paper or week · tab completes";
    Action::ask(prompt.hint(hint).completer(complete))
}

/// Shows a shop that has been read, or the mapping screen for it.
pub fn open(request: Request, outcome: Result<Opened, OpenError>) -> Action {
    let options = request.options.clone();
    let outcome = outcome.map(|opened| reading(request.clone(), opened));
    import::receive(source(request), options, outcome)
}

fn source(request: Request) -> Source {
    let path = PathBuf::from(&request.name);
    Source::new(Purpose::Open, &path, move |options| {
        let request = Request { options: options.clone(), ..request.clone() };
        let opened = request.read()?;
        Ok(reading(request, opened))
    })
}

fn reading(request: Request, opened: Opened) -> Reading {
    Reading {
        shop: opened.scenario.shop.clone(),
        notes: opened.notes.clone(),
        warnings: opened.warnings.clone(),
        columns: opened.columns.clone(),
        adopt: Box::new(move || adopt(request, opened)),
    }
}

fn adopt(request: Request, opened: Opened) -> Action {
    let summary = opened.notes.first().cloned();
    let follow_up = match request.merge {
        Some(path) => merge::merge(path, request.options, request.edits),
        None => merge::apply_edits(request.edits),
    };
    lessons::leave()
        .then(Action::update(|file: &mut File, _| file.show(opened)))
        .then(summary.map_or(Action::None, say_how_it_was_read))
        .then(follow_up)
        .then(Action::update(|file: &mut File, _| file.offer_work_on_this_shop()))
}

fn say_how_it_was_read(summary: String) -> Action {
    Action::update(move |import: &mut Import, desk| {
        let more = match import.warnings(desk) {
            [] => format!("{} shows how it was read", desk.key_of("about")),
            _ => format!("{} shows the warnings", desk.key_of("warnings")),
        };
        Action::say(format!("{} · {more}", summary.trim_end_matches('.')))
    })
}

impl File {
    /// Makes a shop the open document, and plans it.
    pub fn show(&mut self, opened: Opened) -> Action {
        self.home = Home::of(&opened);
        self.notes = opened.notes;
        // The paper's example is there to show the paper's method.
        let is_paper = opened.origin == OpenedFrom::BuiltIn("paper".to_owned());
        let method = if is_paper { Method::Hsp } else { Method::Best };
        Action::Open(Box::new(Workspace::new(opened.scenario)), method)
            .then(Action::update(recover::forget))
            .then(Action::Show(View::Plan))
    }
}

pub fn new() -> Action {
    let menu = Menu::new("New shop").item('p', "Plain times: 0, 1, 2…", begin(None)).item(
        'd',
        "Dates and shifts",
        ask_start(),
    );
    Action::ask(menu)
}

fn ask_start() -> Action {
    let prompt = Prompt::new("The shop starts on ", |desk, typed| {
        let start = dates::flag(typed.trim()).map_err(|why| why.to_string())?;
        let key = desk.key_of("command");
        let advice = format!("Working hours are an edit: {key}shifts all mon-fri 08:00-16:30");
        Ok(begin(Some(Clock::new(start))).then(Action::Say(advice)))
    });
    Action::ask(prompt.hint("A date and a time, like 2027-01-04 08:00"))
}

fn begin(clock: Option<Clock>) -> Action {
    let workspace = Workspace::new(Shop::new(UNTITLED, clock).into());
    let leave_home = |file: &mut File| {
        file.home = Home::default();
        file.notes.clear();
    };
    Action::set(leave_home)
        .then(Action::set(Import::forget))
        .then(Action::Open(Box::new(workspace), Method::Best))
        .then(Action::update(recover::forget))
        .then(Action::Show(View::Plan))
}

pub fn about(file: &mut File, desk: &Desk) -> Action {
    let shop = desk.shop();
    let sizes = [
        (shop.jobs().len(), "job"),
        (shop.ops().len(), "operation"),
        (shop.machines().len(), "machine"),
    ];
    let mut entries = vec![("Size", sizes.map(|(n, noun)| count(n, noun)).join(", "))];
    for centre in shop.centres() {
        let members = centre.members.iter().map(|&member| &shop.machine(member).name);
        entries.push((&centre.name, format!("A centre of {}", list(members, 12))));
    }
    let unlimited = shop.machines().iter().filter(|machine| machine.is_unlimited);
    entries.extend(unlimited.map(|machine| (&*machine.name, "An unlimited centre".to_owned())));
    entries.extend(file.home.path().map(|path| ("File", path.display().to_string())));
    entries.extend(shop.clock().map(|clock| ("Start", clock.exact(Time::ZERO))));
    entries.extend(shop.shifts().map(|week| ("Shifts", week.to_string())));
    let own_hours =
        shop.machines().iter().filter_map(|m| Some((&*m.name, m.shifts.as_ref()?.to_string())));
    entries.extend(own_hours);
    if !shop.holidays().is_empty() {
        entries.push(("Holidays", list(shop.holidays(), 50)));
    }

    let notice = Notice::new(&shop.name).text(desk.workspace.about());
    let mut notice = entries.iter().fold(notice, |notice, (term, text)| notice.entry(term, text));
    if !file.notes.is_empty() {
        notice = notice.heading("How it was read").text(&file.notes.join("\n"));
    }
    Action::ask(notice)
}
