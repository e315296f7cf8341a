//! Colours and emphasis. The terminal's own foreground and background are never replaced.

use ratatui::style::{Color, Style};

use crate::files::export::palette::JOB_COLOURS;
use crate::shop::{JobId, Shop, Standing};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Depth {
    /// Every colour stays `Reset`: under `NO_COLOR`, crossterm turns any other into a full reset.
    None,
    Ansi16,
    Ansi256,
    True,
}

impl Depth {
    fn of_terminal(variable: impl Fn(&str) -> String) -> Self {
        let term = variable("TERM");
        let says_true = matches!(&*variable("COLORTERM"), "truecolor" | "24bit");
        let is_windows_terminal = !variable("WT_SESSION").is_empty();
        if says_true || term.ends_with("direct") || is_windows_terminal {
            Self::True
        } else if term.contains("256") {
            Self::Ansi256
        } else {
            Self::Ansi16
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum ThemeName {
    #[default]
    Auto,
    Dark,
    Light,
    Mono,
}

type Rgb = [u8; 3];

/// What stands in for each of the [`JOB_COLOURS`] among 16 colours.
const ANSI_JOB_COLOURS: [Color; COLOURS] = [
    Color::Yellow,
    Color::LightCyan,
    Color::Green,
    Color::LightYellow,
    Color::Blue,
    Color::LightRed,
    Color::LightMagenta,
    Color::Magenta,
];

/// How many jobs, or values of a detail, colour can tell apart.
pub const COLOURS: usize = JOB_COLOURS.len();

/// Whether a colour for each job would repeat, and so mean nothing.
pub fn has_more_jobs_than_colours(shop: &Shop) -> bool {
    shop.jobs().keys().filter(|&job| shop.is_known(job)).nth(COLOURS).is_some()
}

/// What a bar's colour says. The first has the most claim to a column that several share.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Tint {
    Late,
    Tight,
    /// One of the [`COLOURS`], for a value that many jobs have.
    Series(usize),
    Job(JobId),
    Calm,
    Plain,
}

impl Tint {
    /// Red, amber and blue differ in lightness too, for readers who cannot tell the hues apart.
    fn colours(self) -> (Rgb, Color) {
        match self {
            Self::Late => ([225, 60, 50], Color::Red),
            Self::Tight => ([240, 185, 60], Color::Yellow),
            Self::Series(index) => series(index),
            Self::Job(job) => series(job.index()),
            Self::Calm => ([95, 150, 205], Color::Blue),
            Self::Plain => ([150, 150, 150], Color::Gray),
        }
    }
}

fn series(index: usize) -> (Rgb, Color) {
    let [_, rgb @ ..] = JOB_COLOURS[index % COLOURS].to_be_bytes();
    (rgb, ANSI_JOB_COLOURS[index % COLOURS])
}

impl From<Standing> for Tint {
    fn from(standing: Standing) -> Self {
        match standing {
            Standing::Late => Self::Late,
            Standing::Tight => Self::Tight,
            Standing::Comfortable => Self::Calm,
            Standing::NoDueDate => Self::Plain,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Theme {
    pub depth: Depth,
    pub is_light: bool,
}

impl Theme {
    /// A named theme overrides `NO_COLOR`.
    pub fn choose(name: ThemeName, variable: impl Fn(&str) -> Option<String>) -> Self {
        let variable = |name: &str| variable(name).unwrap_or_default();
        let wants_no_colour = !variable("NO_COLOR").is_empty() || variable("TERM") == "dumb";
        let depth = match name {
            ThemeName::Mono => Depth::None,
            ThemeName::Auto if wants_no_colour => Depth::None,
            _ => Depth::of_terminal(variable),
        };
        let says_light = matches!(variable("COLORFGBG").rsplit(';').next(), Some("7" | "15"));
        Self { depth, is_light: name == ThemeName::Light || name == ThemeName::Auto && says_light }
    }

    pub fn has_colour(self) -> bool {
        self.depth != Depth::None
    }

    /// Whether there are colours enough to fade one.
    pub fn can_fade(self) -> bool {
        matches!(self.depth, Depth::Ansi256 | Depth::True)
    }

    fn colour(self, [r, g, b]: Rgb, ansi: Color) -> Color {
        match self.depth {
            Depth::None => Color::Reset,
            Depth::Ansi16 => ansi,
            Depth::Ansi256 => Color::Indexed(nearest_of_256([r, g, b])),
            Depth::True => Color::Rgb(r, g, b),
        }
    }

    fn ink(self, on_dark: Rgb, on_light: Rgb, ansi: Color) -> Style {
        Style::new().fg(self.colour(if self.is_light { on_light } else { on_dark }, ansi))
    }

    pub fn strong(self) -> Style {
        Style::new().bold()
    }

    /// Labels and units.
    pub fn muted(self) -> Style {
        self.ink([138, 138, 138], [108, 108, 108], Color::Reset)
    }

    /// Rules, grid lines and shading.
    pub fn faint(self) -> Style {
        self.ink([88, 88, 88], [188, 188, 188], Color::DarkGray)
    }

    /// Keys, titles, and whatever has the focus.
    pub fn accent(self) -> Style {
        self.ink([70, 160, 220], [0, 95, 175], Color::Cyan).bold()
    }

    /// The tab on show, or the title of the panel that has the keys.
    pub fn active(self) -> Style {
        self.accent().reversed()
    }

    pub fn good(self) -> Style {
        self.ink([30, 175, 135], [0, 120, 90], Color::Green)
    }

    pub fn warning(self) -> Style {
        self.ink([215, 150, 20], [160, 95, 0], Color::Yellow)
    }

    /// Lateness and errors. Always say it in words or with a sign too.
    pub fn bad(self) -> Style {
        self.ink([240, 95, 75], [190, 30, 20], Color::Red).bold()
    }

    /// The row or bar under the cursor.
    pub fn cursor(self) -> Style {
        Style::new().reversed().bold()
    }

    /// Shapes in the job's colour. Also serves to tell the series of a chart apart.
    pub fn job(self, job: JobId) -> Style {
        self.shape(Tint::Job(job), 0.0)
    }

    /// Text on the job's colour.
    pub fn bar(self, job: JobId, fade: f32) -> Style {
        self.fill(Tint::Job(job), fade)
    }

    /// The colour of [`Theme::fill`] as ink.
    pub fn shape(self, tint: Tint, fade: f32) -> Style {
        Style { fg: self.fill(tint, fade).bg, ..Style::new() }
    }

    /// Text on a colour, which `fade` moves towards the background, up to 1, or below 0 away from it.
    pub fn fill(self, tint: Tint, fade: f32) -> Style {
        let (rgb, ansi) = tint.colours();
        let towards = if self.is_light == (fade > 0.0) { 245.0 } else { 40.0 };
        let share = if self.can_fade() { fade.abs() } else { 0.0 };
        let [r, g, b] = rgb.map(|part| f32::from(part) * (1.0 - share) + towards * share);
        let is_dark = 0.299 * r + 0.587 * g + 0.114 * b < 110.0;
        let (text, ansi_text) = if is_dark { (255, Color::White) } else { (0, Color::Black) };
        let ansi_text = match ansi {
            Color::Green => Color::Black,
            Color::Blue | Color::Red => Color::White,
            _ => ansi_text,
        };
        let fill = self.colour([r, g, b].map(|part| part as u8), ansi);
        Style::new().fg(self.colour([text; 3], ansi_text)).bg(fill)
    }
}

/// The 256 colours hold a 6 × 6 × 6 cube and a ramp of 24 greys.
fn nearest_of_256(rgb: Rgb) -> u8 {
    let [r, g, b] = rgb.map(|part| match part {
        0..48 => 0,
        48..115 => 1,
        _ => (part - 35) / 40,
    });
    if rgb[0] == rgb[1] && rgb[1] == rgb[2] && (8..=238).contains(&rgb[0]) {
        232 + (rgb[0] - 3) / 10
    } else {
        16 + 36 * r + 6 * g + b
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    fn chosen(name: ThemeName, variables: &[(&str, &str)]) -> Theme {
        Theme::choose(name, |wanted| variables.iter().find(|v| v.0 == wanted).map(|v| v.1.into()))
    }

    #[test]
    fn the_terminal_decides_unless_a_theme_is_named() {
        assert_eq!(chosen(ThemeName::Auto, &[("TERM", "xterm")]).depth, Depth::Ansi16);
        assert_eq!(chosen(ThemeName::Auto, &[("TERM", "tmux-256color")]).depth, Depth::Ansi256);
        let plain = [("COLORTERM", "truecolor"), ("NO_COLOR", "1")];
        assert_eq!(chosen(ThemeName::Auto, &plain).depth, Depth::None);
        assert_eq!(chosen(ThemeName::Dark, &plain).depth, Depth::True);
        assert!(chosen(ThemeName::Auto, &[("COLORFGBG", "0;15")]).is_light);
    }

    #[test]
    fn jobs_keep_distinct_colours_at_every_depth() {
        for depth in [Depth::Ansi16, Depth::Ansi256, Depth::True] {
            for (is_light, fade) in [(false, 0.0), (false, 0.3), (true, 0.3)] {
                let fills =
                    (0..COLOURS).map(|job| Theme { depth, is_light }.bar(job.into(), fade).bg);
                assert_eq!(fills.collect::<HashSet<_>>().len(), COLOURS, "{depth:?} {fade}");
            }
        }
    }
}
