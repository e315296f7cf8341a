//! Starting the workbench. Whatever is wrong with the request is said before the screen is taken.

use std::io::{self, IsTerminal};
use std::path::PathBuf;
use std::sync::mpsc;

use anyhow::{Context, bail};
use ratatui::layout::Rect;

use super::app::{App, Settings};
use super::config::Config;
use super::theme::{Theme, ThemeName};
use super::{editing, lessons, terminal};
use crate::files::{self, import};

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
}

pub fn run(launch: Launch) -> anyhow::Result<()> {
    let name = launch.shop.as_deref().unwrap_or("paper");
    let opened = files::open(name, &launch.import)?;
    if !io::stdin().is_terminal() || !io::stdout().is_terminal() {
        bail!("the workbench needs a terminal; for a plan without one, run: isp solve {name}");
    }
    let config = Config::load()?;
    let settings = Settings {
        theme: Theme::choose(launch.theme.unwrap_or(config.theme), |name| std::env::var(name).ok()),
        ascii: launch.ascii || config.ascii,
        keymap: config.keymap,
        seed: launch.seed,
        threads: launch.threads,
    };
    let (sender, messages) = mpsc::channel();
    let mut app = App::new(settings, Rect::default(), sender.clone());
    app.open(opened);
    for line in &launch.edits {
        editing::apply(&mut app, line).with_context(|| format!("--edit \"{line}\""))?;
    }
    if let Some(lesson) = &launch.learn {
        lessons::start(&mut app, lesson.as_deref()).map_err(anyhow::Error::msg)?;
    }
    let has_mouse = !launch.no_mouse && config.mouse != Some(false);
    terminal::run(&mut app, has_mouse, sender, &messages)
}
