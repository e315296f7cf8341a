//! The one writer of SVG: the few shapes that charts are made of, styled by class.

use std::fmt::{self, Display};
use std::ops::Range;

use maud::{Markup, PreEscaped, html};

/// Shapes in the order in which they are painted.
#[derive(Default)]
pub struct Svg(String);

/// What a chart is drawn on.
pub struct Paper<'a> {
    /// Its `style` applies under this class, so that it can stand in a page.
    pub class: &'a str,
    pub label: &'a str,
    pub width: f64,
    pub height: f64,
    pub style: &'a str,
}

impl Svg {
    pub fn on(self, paper: Paper) -> Markup {
        let Paper { class, label, width, height, style } = paper;
        html! {
            svg xmlns="http://www.w3.org/2000/svg" class=(class) role="img" aria-label=(label)
                width=(width) height=(height) viewBox={ "0 0 " (width) " " (height) } {
                style { (PreEscaped(style)) }
                rect width=(width) height=(height) fill="#fff" {}
                (PreEscaped(self.0))
            }
            "\n"
        }
    }

    /// Shapes that share a class, and a tooltip if there is one.
    pub fn group(&mut self, class: &str, tooltip: Option<&str>, draw: impl FnOnce(&mut Self)) {
        let mut members = Self::default();
        draw(&mut members);
        self.add(html! {
            g class=(class) {
                @if let Some(tooltip) = tooltip { title { (tooltip) } }
                (PreEscaped(members.0))
            }
            "\n"
        });
    }

    pub fn rect(&mut self, class: &str, x: Range<f64>, y: Range<f64>) {
        self.add(html! {
            rect class=[named(class)] x=(pixels(x.start)) y=(pixels(y.start))
                width=(pixels(x.end - x.start)) height=(pixels(y.end - y.start)) {}
        });
    }

    pub fn path(&mut self, class: &str, steps: &str) {
        self.add(html! { path class=(class) d=(steps) {} "\n" });
    }

    /// An upright one.
    pub fn line(&mut self, class: &str, x: f64, y: Range<f64>) {
        self.path(class, &format!("M{x:.1} {:.1}V{:.1}", y.start, y.end));
    }

    pub fn diamond(&mut self, x: f64, y: f64) {
        self.path("diamond", &format!("M{x:.1} {:.1}l6 7-6 7-6-7z", y - 7.0));
    }

    pub fn text(&mut self, class: &str, x: f64, y: f64, words: &str) {
        self.add(html! { text class=[named(class)] x=(pixels(x)) y=(pixels(y)) { (words) } });
    }

    /// Text that reads upwards.
    pub fn upright_text(&mut self, class: &str, x: f64, y: f64, words: &str) {
        let turn = format!("translate({x:.1} {y:.1})rotate(-90)");
        self.add(html! { text class=(class) transform=(turn) { (words) } });
    }

    fn add(&mut self, shape: Markup) {
        self.0 += &shape.into_string();
    }
}

fn named(class: &str) -> Option<&str> {
    (!class.is_empty()).then_some(class)
}

fn pixels(number: f64) -> impl Display {
    fmt::from_fn(move |f| write!(f, "{number:.1}"))
}
