//! `isp [SHOP]` and `isp learn`: what the workbench is asked to open.

use std::path::PathBuf;

use super::flags::RunFlags;
use super::input::Input;
use crate::files::import;
use crate::study::Activity;

#[derive(Clone, Debug, Default)]
pub struct Workbench {
    /// A file or a built-in scenario, if one was named.
    pub shop: Option<String>,
    pub import: import::Options,
    pub edits: Vec<String>,
    pub merge: Option<PathBuf>,
    pub seed: u64,
    pub threads: usize,
    /// If given, it wins over the config file.
    pub theme: Option<Theme>,
    pub ascii: bool,
    pub no_mouse: bool,
    pub activity: Activity,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Theme {
    Auto,
    Dark,
    Light,
    Mono,
}

#[derive(clap::Args)]
#[command(about = None, long_about = None)]
pub struct OpenArgs {
    /// A file, or the name of a built-in scenario [default: paper]
    #[arg(value_hint = clap::ValueHint::FilePath)]
    shop: Option<String>,
    #[command(flatten)]
    screen: Screen,
    #[command(flatten)]
    run: RunFlags,
    #[command(flatten)]
    input: Input,
}

/// Take a lesson in the workbench
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  isp learn\n  isp learn 2\n  isp learn my-lesson.ron --check")]
pub struct LearnArgs {
    /// Its number or name, or a lesson file [default: choose from the list]
    #[arg(value_hint = clap::ValueHint::FilePath)]
    lesson: Option<String>,
    /// Try every page of a lesson file and print its answers, without the screen
    #[arg(long, requires = "lesson")]
    check: bool,
    #[command(flatten)]
    screen: Screen,
}

#[derive(clap::Args)]
#[command(about = None, long_about = None)]
pub struct Screen {
    /// The colours to draw in
    #[arg(long, ignore_case = true)]
    theme: Option<Theme>,
    /// Draw with ASCII characters only
    #[arg(long)]
    ascii: bool,
    /// Leave the mouse to the terminal, for selecting text
    #[arg(long)]
    no_mouse: bool,
}

impl From<Screen> for Workbench {
    fn from(Screen { theme, ascii, no_mouse }: Screen) -> Self {
        Self { theme, ascii, no_mouse, ..Self::default() }
    }
}

impl From<OpenArgs> for Workbench {
    fn from(OpenArgs { shop, screen, run, input }: OpenArgs) -> Self {
        let RunFlags { seed, threads } = run;
        let Input { edits, merge, import } = input;
        Self { shop, import, edits, merge, seed, threads, ..screen.into() }
    }
}

impl From<LearnArgs> for Workbench {
    fn from(LearnArgs { lesson, check, screen }: LearnArgs) -> Self {
        let activity = match lesson {
            Some(file) if check => Activity::CheckLesson(file),
            lesson => Activity::Learn(lesson),
        };
        Self { activity, ..screen.into() }
    }
}
