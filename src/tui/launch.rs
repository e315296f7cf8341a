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
use crate::study::Activity;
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
    pub activity: Activity,
}

pub fn run(launch: Launch) -> anyhow::Result<()> {
    let lesson = match &launch.activity {
        Activity::CheckLesson(path) => {
            return print(&lessons::answer_key(path).map_err(anyhow::Error::msg)?);
        }
        Activity::Learn(Some(wanted)) => Some(lessons::find(wanted).map_err(anyhow::Error::msg)?),
        _ => None,
    };
    let request = launch.request();
    let has_terminal = io::stdin().is_terminal() && io::stdout().is_terminal();
    let outcome = match request.read() {
        // The mapping screen may settle it.
        Err(OpenError::Import(error)) if has_terminal => Err(error.into()),
        outcome => Ok(outcome?),
    };
    if !has_terminal {
        return refuse_without_terminal(&launch.activity, &request.name);
    }

    let config = Config::load()?;
    let is_mouse_free = launch.no_mouse || config.mouse == Some(false);
    let mouse = if is_mouse_free { Mouse::Free } else { Mouse::Captured };
    let (sender, messages) = mpsc::channel();
    let (width, height) = crossterm::terminal::size().context("the terminal has no size")?;
    let mut app = App::new(launch.settings(config), Rect::new(0, 0, width, height), sender.clone());
    if let Some(folder) = recovery_folder() {
        app.file.keep_in(folder);
    }
    if let Activity::Practise(practice) = launch.activity {
        app.practice.begin_alone(*practice);
        terminal::run(&mut app, mouse, sender, &messages)?;
        return app.practice.summary().map_or(Ok(()), |score| print(&(score + "\n")));
    }
    app.attempt(file::open(request, outcome)).map_err(anyhow::Error::msg)?;
    if let Activity::Learn(_) = launch.activity {
        // Unsaved work waits for a start on its own shop.
        app.dialogs.clear();
        app.attempt(lessons::start(lesson)).map_err(anyhow::Error::msg)?;
    } else {
        launch.greet(&mut app);
    }
    terminal::run(&mut app, mouse, sender, &messages)
}

impl Launch {
    fn request(&self) -> Request {
        Request {
            name: self.shop.clone().unwrap_or_else(|| "paper".to_owned()),
            options: self.import.clone(),
            merge: self.merge.clone(),
            edits: self.edits.clone(),
        }
    }

    fn settings(&self, config: Config) -> Settings {
        Settings {
            theme: Theme::choose(self.theme.unwrap_or(config.theme), |name| {
                std::env::var(name).ok()
            }),
            ascii: self.ascii || config.ascii,
            keymap: config.keymap,
            seed: self.seed,
            threads: self.threads,
            proof_time: PROOF_TIME,
        }
    }

    fn greet(&self, app: &mut App) {
        if self.shop.is_none() {
            app.perform(app.file.offer_newest_work());
        }
        if app.desk.status.is_none() {
            let [lessons, open] = ["lessons", "open"].map(|name| app.desk.key_of(name));
            let welcome =
                format!("New here? {lessons} starts the lessons · {open} opens your own orders");
            app.desk.say(welcome);
        }
    }
}

fn refuse_without_terminal(activity: &Activity, shop: &str) -> anyhow::Result<()> {
    match activity {
        Activity::Learn(_) => bail!("the lessons need a terminal; they are:\n{}", lessons::list()?),
        Activity::Practise(_) => {
            bail!("practice needs a terminal; for a sheet without one, add: -o sheet.html")
        }
        _ => bail!("the workbench needs a terminal; for a plan without one, run: isp solve {shop}"),
    }
}

fn print(text: &str) -> anyhow::Result<()> {
    match io::stdout().write_all(text.as_bytes()) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        written => written.context("cannot write to standard output"),
    }
}
