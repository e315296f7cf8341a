//! Starting the workbench. Whatever is wrong with the request is said before the screen is taken.

use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;
use std::sync::mpsc;
use std::time::Duration;

use anyhow::{Context, bail};
use ratatui::layout::Rect;

use super::app::App;
use super::config::Config;
use super::desk::Settings;
use super::file::Request;
use super::terminal::Mouse;
use super::theme::{Theme, ThemeName};
use super::{file, lessons, terminal};
use crate::files::{OpenError, import};
use crate::study::practice::Practice;
use crate::workspace::disk::recovery_folder;

/// Long enough to prove a shop of 15 jobs on 15 machines.
const PROOF_TIME: Duration = Duration::from_secs(30);

pub struct Launch {
    /// A file or a built-in scenario; the paper's example if none is named.
    pub shop: Option<String>,
    pub import: import::Options,
    pub edits: Vec<String>,
    pub merge: Option<PathBuf>,
    pub seed: u64,
    pub threads: usize,
    pub theme: Option<ThemeName>,
    pub ascii: bool,
    pub no_mouse: bool,
    /// For `isp learn`: the lesson, or none to choose from the list.
    pub learn: Option<Option<String>>,
    /// Whether that lesson is only to be tried, without the screen.
    pub is_check: bool,
    pub practice: Option<Practice>,
}

pub fn run(launch: Launch) -> anyhow::Result<()> {
    let wanted = launch.learn.as_ref().and_then(Option::as_deref);
    if launch.is_check
        && let Some(path) = wanted
    {
        return print(&lessons::answer_key(path).map_err(anyhow::Error::msg)?);
    }
    let lesson = wanted.map(lessons::find).transpose().map_err(anyhow::Error::msg)?;
    let name = launch.shop.clone().unwrap_or_else(|| "paper".to_owned());
    let Launch { import: options, merge, edits, .. } = launch;
    let request = Request { name: name.clone(), options, merge, edits };
    let has_terminal = io::stdin().is_terminal() && io::stdout().is_terminal();
    let outcome = match request.read() {
        // The mapping screen may settle it.
        Err(OpenError::Import(error)) if has_terminal => Err(error.into()),
        outcome => Ok(outcome?),
    };
    if !has_terminal && launch.learn.is_some() {
        bail!("the lessons need a terminal; they are:\n{}", lessons::list()?);
    } else if !has_terminal && launch.practice.is_some() {
        bail!("practice needs a terminal; for a sheet without one, add: -o sheet.html");
    } else if !has_terminal {
        bail!("the workbench needs a terminal; for a plan without one, run: isp solve {name}");
    }
    let config = Config::load()?;
    let settings = Settings {
        theme: Theme::choose(launch.theme.unwrap_or(config.theme), |name| std::env::var(name).ok()),
        ascii: launch.ascii || config.ascii,
        keymap: config.keymap,
        seed: launch.seed,
        threads: launch.threads,
        proof_time: PROOF_TIME,
    };
    let (sender, messages) = mpsc::channel();
    let (width, height) = crossterm::terminal::size().context("the terminal has no size")?;
    let mut app = App::new(settings, Rect::new(0, 0, width, height), sender.clone());
    if let Some(folder) = recovery_folder() {
        app.file.keep_in(folder);
    }
    let is_mouse_free = launch.no_mouse || config.mouse == Some(false);
    let mouse = if is_mouse_free { Mouse::Free } else { Mouse::Captured };
    if let Some(practice) = launch.practice {
        app.practice.begin_alone(practice);
        terminal::run(&mut app, mouse, sender, &messages)?;
        return app.practice.summary().map_or(Ok(()), |score| print(&(score + "\n")));
    }
    app.attempt(file::open(request, outcome)).map_err(anyhow::Error::msg)?;
    if launch.shop.is_none() && launch.learn.is_none() {
        app.perform(app.file.offer_newest_work());
    }
    if launch.learn.is_some() {
        // Unsaved work waits for a start on its own shop.
        app.dialogs.clear();
        app.attempt(lessons::start(lesson)).map_err(anyhow::Error::msg)?;
    } else if app.desk.status.is_none() {
        let [lessons, open] = ["lessons", "open"].map(|name| app.desk.key_of(name));
        app.desk
            .say(format!("New here? {lessons} starts the lessons · {open} opens your own orders"));
    }
    terminal::run(&mut app, mouse, sender, &messages)
}

fn print(text: &str) -> anyhow::Result<()> {
    match io::stdout().write_all(text.as_bytes()) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        written => written.context("cannot write to standard output"),
    }
}
