//! Painting one stretch of a bar: its setup, its body, its hatching and its label.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use unicode_width::UnicodeWidthStr;

use super::{Bar, FROZEN, Look, SETUP, Scale};
use crate::tui::theme::{Theme, Tint};
use crate::tui::widgets::cells;

/// From this width a bar gives a column to a setup that is too short for one.
const SPARES_A_COLUMN: u16 = 5;
/// How far each look is faded, chosen by eye on dark and light backgrounds.
const SELECTED_FADE: f32 = -0.55;
const MUTED_FADE: f32 = 0.3;
const QUIET_FADE: f32 = 0.5;
const DIM_FADE: f32 = 0.82;
/// What every other bar adds, where neighbours often have one colour.
const ALTERNATE_FADE: f32 = 0.14;

/// Paints a line of bars from left to right, so that no label touches the one before.
pub struct Brush<'a> {
    theme: Theme,
    scale: &'a Scale,
    /// Among many short bars, a step for each setup would make the row ragged.
    pub shows_every_setup: bool,
    /// The column after the last label.
    label_end: Option<u16>,
    is_alternate: bool,
}

impl<'a> Brush<'a> {
    pub fn new(theme: Theme, scale: &'a Scale) -> Self {
        Self { theme, scale, shows_every_setup: true, label_end: None, is_alternate: false }
    }

    /// The colour of a bar of this look, as ink.
    pub fn ink(theme: Theme, tint: Tint, look: Look) -> Style {
        match look {
            Look::Dim if !theme.can_fade() => theme.faint(),
            _ => theme.shape(tint, fade(tint, look)),
        }
    }

    /// `depth` is how many bars run at once in a column, and `label` gives the text for a width.
    pub fn paint(
        &mut self,
        bar: &Bar,
        place: Rect,
        depth: impl Fn(u16) -> usize,
        label: impl Fn(usize) -> Option<String>,
        buffer: &mut Buffer,
    ) {
        self.is_alternate = !self.is_alternate;
        let width = self.setup_width(bar, place);
        if width > 0 {
            self.paint_setup(bar, Rect { width, ..place }, buffer);
        }
        if width == place.width {
            return;
        }
        let run = Rect { x: place.x + width, width: place.width - width, ..place };
        let style = self.paint_body(bar, run, buffer);
        let hatched = self.hatch(bar, solid_part(run), style, buffer);
        let text = text_line(solid_part(run));
        for column in text.columns() {
            // Where work both overlaps and is late, the two signs take turns.
            let keeps_hatching = hatched.is_some_and(|x| column.x >= x) && column.x % 2 == 0;
            if keeps_hatching {
                continue;
            }
            match depth(column.x) {
                0 | 1 => {}
                2 => fill(buffer, column, '═', style),
                _ => fill(buffer, column, '≡', style),
            }
        }
        if bar.look == Look::Selected {
            fill(buffer, Rect { x: text.right() - 1, width: 1, ..text }, '◆', style);
        }
        let gap = u16::from(self.label_end == Some(text.x));
        let label = label(usize::from(text.width - gap));
        let starts_bare = label.is_none() || gap > 0;
        if starts_bare && hatched != Some(text.x) {
            fill(buffer, Rect { width: 1, ..text }, edge(bar.look), self.edge_style(bar, style));
        }
        if let Some(label) = label {
            self.label_end = Some(text.x + gap + cells(label.width()));
            buffer.set_stringn(text.x + gap, text.y, label, (text.width - gap).into(), style);
        }
    }

    /// On a filled bar that is not lit, the edge has the background's colour, and so reads as a gap.
    fn edge_style(&self, bar: &Bar, body: Style) -> Style {
        let is_gap = bar.look < Look::Lit && bar.look != Look::Ghost && self.theme.can_fade();
        if is_gap { body.patch(self.theme.shape(bar.tint, 1.0)) } else { body }
    }

    /// How many of a stretch's columns are setup. The run keeps at least one.
    fn setup_width(&self, bar: &Bar, place: Rect) -> u16 {
        let has_room = self.shows_every_setup || place.width >= SPARES_A_COLUMN;
        if bar.begins >= bar.runs_from || !has_room {
            return 0;
        }
        let offset = |time| self.scale.position(time).round() - f64::from(place.x - self.scale.x);
        let holds_start = offset(bar.begins) >= 0.0;
        let holds_end = offset(bar.slot.end) <= place.width.into();
        let least = u16::from(holds_start && place.width >= SPARES_A_COLUMN);
        let most = place.width - u16::from(holds_end);
        (offset(bar.runs_from) as u16).clamp(least, most)
    }

    /// A low step up to the run.
    fn paint_setup(&self, bar: &Bar, place: Rect, buffer: &mut Buffer) {
        let style = Self::ink(self.theme, bar.tint, bar.look);
        let solid = solid_part(place);
        if bar.look == Look::Ghost {
            return fill(buffer, text_line(solid), '▁', style);
        }
        fill(buffer, solid, ' ', Style::new());
        fill(buffer, Rect { y: solid.bottom() - 1, height: 1, ..solid }, SETUP, style);
        if place.height > 1 && self.theme.has_colour() {
            fill(buffer, Rect { y: solid.bottom(), height: 1, ..place }, '▀', style);
        }
    }

    /// Returns the style of whatever is written on it.
    fn paint_body(&self, bar: &Bar, place: Rect, buffer: &mut Buffer) -> Style {
        let (style, body) = self.body(bar);
        let mut style = Style::reset().patch(style);
        if bar.mark == Some(FROZEN) && place.height == 1 {
            style = style.underlined();
        }
        let solid = solid_part(place);
        if bar.look != Look::Ghost {
            let is_line = matches!(body, '━' | '─');
            fill(buffer, solid, if is_line { ' ' } else { body }, style);
            if place.height > 1 && (is_line || body == ' ') {
                let foot = Rect { y: solid.bottom(), height: 1, ..place };
                fill(buffer, foot, '▀', Style { fg: style.bg, ..Style::new() });
            }
        }
        fill(buffer, text_line(solid), body, style);
        style
    }

    fn body(&self, bar: &Bar) -> (Style, char) {
        let theme = self.theme;
        let coloured = |more: f32| theme.fill(bar.tint, fade(bar.tint, bar.look) + more);
        let lit = if theme.has_colour() { coloured(0.0).bold() } else { theme.cursor() };
        match bar.look {
            Look::Selected | Look::Lit => (lit, '━'),
            Look::Linked => (lit, '─'),
            Look::Ghost => (Self::ink(theme, bar.tint, bar.look), '─'),
            Look::Dim if theme.can_fade() => (coloured(0.0).patch(theme.muted()), ' '),
            Look::Dim => (theme.muted(), '░'),
            Look::Muted | Look::Solid if theme.has_colour() => {
                let alternates = self.is_alternate && !matches!(bar.tint, Tint::Job(_));
                (coloured(if alternates { ALTERNATE_FADE } else { 0.0 }), ' ')
            }
            Look::Muted | Look::Solid if bar.tint == Tint::Late => (Style::new(), '▓'),
            Look::Muted | Look::Solid => (Style::new(), '▒'),
        }
    }

    /// Hatches the work after its due date, and returns the column where that begins.
    fn hatch(&self, bar: &Bar, solid: Rect, style: Style, buffer: &mut Buffer) -> Option<u16> {
        let due = bar.hatched_from?;
        let x = (f64::from(self.scale.x) + self.scale.position(due).round()) as u16;
        // A part before a pause may lie wholly before the due date.
        if bar.look == Look::Ghost || bar.slot.end <= due || x > solid.right() {
            return None;
        }
        let x = x.clamp(solid.x, solid.right() - 1);
        fill(buffer, Rect { x, width: solid.right() - x, ..solid }, '╱', style);
        Some(x)
    }
}

/// Trouble stays bright, whatever is selected.
fn fade(tint: Tint, look: Look) -> f32 {
    match (look, tint) {
        (Look::Selected, _) => SELECTED_FADE,
        (Look::Dim, _) => DIM_FADE,
        (Look::Muted | Look::Ghost, Tint::Calm | Tint::Plain) => QUIET_FADE,
        (Look::Muted, Tint::Late) => MUTED_FADE / 2.0,
        (Look::Muted, _) => MUTED_FADE,
        _ => 0.0,
    }
}

/// How a bar begins where no label does.
fn edge(look: Look) -> char {
    match look {
        Look::Selected => '◆',
        Look::Lit => '╺',
        _ => '▏',
    }
}

/// A tall lane ends in a half row, which keeps it apart from the lane below.
pub fn solid_part(lane: Rect) -> Rect {
    Rect { height: (lane.height - 1).max(1), ..lane }
}

pub fn text_line(solid: Rect) -> Rect {
    Rect { y: solid.y + (solid.height - 1) / 2, height: 1, ..solid }
}

pub fn fill(buffer: &mut Buffer, area: Rect, symbol: char, style: Style) {
    for position in area.positions() {
        buffer[position].reset();
        buffer[position].set_char(symbol).set_style(style);
    }
}
