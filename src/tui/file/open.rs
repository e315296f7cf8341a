//! Opening a shop, starting a new one, and merging a newer export into the open one.

use std::path::PathBuf;

use super::{UNTITLED, merge, paths, recover};
use crate::files::import::Options;
use crate::files::{self, OpenError, Opened};
use crate::shop::{Clock, Shop, Time, dates};
use crate::tui::app::App;
use crate::tui::dialog::{Menu, Notice, Prompt};
use crate::tui::import::{self, Purpose, Reading, Source};
use crate::tui::lessons;
use crate::tui::pane::View;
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

pub fn choose(app: &mut App) {
    let prompt = Prompt::new("Open ", |app, typed| {
        let name = paths::expand(typed).to_string_lossy().into_owned();
        import::begin(app, source(Request { name, ..Request::default() }));
        Ok(())
    });
    let complete = |app: &App, typed: &str| {
        let (at, mut names) = paths::complete(app, typed);
        names.extend(
            files::builtin_names().filter(|name| name.starts_with(typed)).map(String::from),
        );
        (at, names)
    };
    let hint = "A spreadsheet, a saved shop, or an example such as paper or week · tab completes";
    app.ask(prompt.hint(hint).completer(complete));
}

/// Shows a shop that has been read, or the mapping screen for it.
pub fn open(
    app: &mut App,
    request: Request,
    outcome: Result<Opened, OpenError>,
) -> anyhow::Result<()> {
    let options = request.options.clone();
    let outcome = outcome.map(|opened| reading(request.clone(), opened));
    import::receive(app, source(request), options, outcome)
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
        adopt: Box::new(move |app| adopt(app, request, opened)),
    }
}

fn adopt(app: &mut App, request: Request, opened: Opened) -> anyhow::Result<()> {
    lessons::leave(app);
    app.file.notes.clone_from(&opened.notes);
    app.open(opened);
    recover::forget(app);
    app.show(View::Plan);
    if let Some(summary) = app.file.notes.first() {
        let summary = summary.trim_end_matches('.');
        let more = match import::warnings(app) {
            [] => format!("{} shows how it was read", app.key_of("about")),
            _ => format!("{} shows the warnings", app.key_of("warnings")),
        };
        app.say(format!("{summary} · {more}"));
    }
    match request.merge {
        Some(path) => merge::merge(app, path, request.options, request.edits)?,
        None => merge::apply_edits(app, &request.edits)?,
    }
    recover::offer(app, false);
    Ok(())
}

pub fn new(app: &mut App) {
    let menu = Menu::new("New shop")
        .item('p', "Plain times: 0, 1, 2…", |app| begin(app, None))
        .item('d', "Dates and shifts", ask_start);
    app.ask(menu);
}

fn ask_start(app: &mut App) {
    let prompt = Prompt::new("The shop starts on ", |app, typed| {
        begin(app, Some(Clock::new(dates::flag(typed.trim()).map_err(|why| why.to_string())?)));
        app.say(format!(
            "Working hours are an edit: {}shifts all mon-fri 08:00-16:30",
            app.key_of("command")
        ));
        Ok(())
    });
    app.ask(prompt.hint("A date and a time, like 2027-01-04 08:00"));
}

fn begin(app: &mut App, clock: Option<Clock>) {
    (app.file.home, app.file.notes) = (Home::default(), Vec::new());
    app.import.forget();
    app.swap_workspace(Workspace::new(Shop::new(UNTITLED, clock).into()));
    recover::forget(app);
    app.show(View::Plan);
}

pub fn about(app: &mut App) {
    let shop = app.shop();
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
    entries.extend(app.file.home.path().map(|path| ("File", path.display().to_string())));
    entries.extend(shop.clock().map(|clock| ("Start", clock.exact(Time::ZERO))));
    entries.extend(shop.shifts().map(|week| ("Shifts", week.to_string())));
    let own_hours =
        shop.machines().iter().filter_map(|m| Some((&*m.name, m.shifts.as_ref()?.to_string())));
    entries.extend(own_hours);
    entries.extend((!shop.holidays().is_empty()).then(|| ("Holidays", list(shop.holidays(), 50))));

    let notice = Notice::new(&shop.name).text(app.workspace.about());
    let mut notice = entries.iter().fold(notice, |notice, (term, text)| notice.entry(term, text));
    if !app.file.notes.is_empty() {
        notice = notice.heading("How it was read").text(&app.file.notes.join("\n"));
    }
    app.ask(notice);
}
