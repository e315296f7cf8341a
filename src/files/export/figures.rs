//! The experiment on paper: its cells as a table, and the four charts of the paper's Figures 2 to 5.

use std::path::{Path, PathBuf};

use super::palette::{self, BLUE, GREEN, ORANGE, PURPLE, SKY_BLUE, VERMILION};
use super::render::Rendered;
use super::svg::{Paper, Svg};
use super::{Cell, Content, ContentKind, ExportError, Format, Table, check_target, json};
use crate::figures::round_step;
use crate::files::markup::document;
use crate::shop::Time;
use crate::study::chance::{Experiment, Statistic};

/// One for each procedure: grey, the palette's, and then darker ones.
const COLOURS: [u32; 12] = [
    0x99_99_99, ORANGE, BLUE, GREEN, PURPLE, VERMILION, SKY_BLUE, 0xb8_a8_00, 0x33_22_88,
    0x88_22_55, 0x22_22_22, 0x66_44_00,
];
const STYLE: &str = include_str!("figures.css");
/// Sizes are in pixels.
const BAR: f64 = 18.0;
/// The room between groups of bars, and between the panels of a chart.
const GAP: f64 = 20.0;
const PLOT_HEIGHT: f64 = 150.0;
const CHART_HEIGHT: f64 = 255.0;
const LEFT: f64 = 70.0;
const TOP: f64 = 112.0;
const KEY_WIDTH: f64 = 95.0;

pub fn format_of(path: &Path) -> Result<Format, ExportError> {
    Format::of(path, &[ContentKind::Table.formats(), &[Format::Json, Format::Svg]].concat())
}

/// Writes a file, unless it is one of the `inputs`, and says what it holds.
pub fn export(
    path: &Path,
    title: &str,
    result: &Experiment,
    inputs: &[PathBuf],
) -> Result<&'static str, ExportError> {
    let rendered = match format_of(path)? {
        Format::Svg => Rendered::new("the charts", svg(title, result)),
        Format::Json => {
            Rendered::new("the answer", json(result).map_err(|why| ExportError::new(path, why))?)
        }
        _ => return super::export(path, Content::Table(&table(result)), inputs),
    };
    check_target(path, inputs)?;
    rendered.write(path)
}

/// One row a cell: each statistic's mean, and then half the width of each 95% interval.
fn table(result: &Experiment) -> Table {
    let levels = ["new_jobs", "distribution", "procedure"].into_iter();
    let means = levels.chain(Statistic::ALL.map(Statistic::name)).map(String::from);
    let intervals = Statistic::ALL.map(|statistic| format!("{}_ci95", statistic.name()));
    let mut table = Table::new("Experiment", means.chain(intervals));
    for cell in &result.cells {
        let levels: [Cell; 3] = [
            f64::from(cell.new_jobs).into(),
            cell.distribution.to_string().into(),
            cell.procedure.name().into(),
        ];
        let means = Statistic::ALL.map(|statistic| cell.get(statistic).mean.into());
        let intervals = Statistic::ALL.map(|statistic| cell.get(statistic).ci95.into());
        table.row(levels.into_iter().chain(means).chain(intervals));
    }
    table
}

/// A chart for each statistic, with a panel for each distribution and whiskers for the intervals.
fn svg(title: &str, result: &Experiment) -> String {
    let design = &result.design;
    let group = BAR * design.procedures.len() as f64 + GAP;
    let panel = (group * design.new_jobs.len() as f64).max(120.0);
    let mut sheet = ChartSheet { result, group, panel, svg: Svg::default() };
    sheet.svg.text("title", LEFT, 28.0, title);
    for (line, sentence) in result.verdict().unwrap_or_default().split_inclusive(". ").enumerate() {
        sheet.svg.text("", LEFT, 68.0 + 16.0 * line as f64, sentence);
    }
    let mut style = STYLE.to_owned();
    for (place, (procedure, colour)) in design.procedures.iter().zip(COLOURS).enumerate() {
        style += &format!(".figures .p{place} {{ fill: {} }}\n", palette::css(colour));
        let x = LEFT + KEY_WIDTH * place as f64;
        sheet.svg.rect(&format!("p{place}"), x..x + 12.0, 39.0..51.0);
        sheet.svg.text("", x + 17.0, 49.0, &procedure.to_string());
    }
    for (place, statistic) in Statistic::ALL.into_iter().enumerate() {
        sheet.chart(statistic, TOP + CHART_HEIGHT * place as f64);
    }
    let panels = (panel + GAP) * design.distributions.len() as f64;
    let width = LEFT + panels.max(KEY_WIDTH * design.procedures.len() as f64).max(700.0);
    let height = TOP + CHART_HEIGHT * Statistic::ALL.len() as f64 - GAP;
    document(sheet.svg.on(Paper { class: "figures", label: title, width, height, style: &style }))
}

struct ChartSheet<'a> {
    result: &'a Experiment,
    /// The widths of one group of bars and of one panel.
    group: f64,
    panel: f64,
    svg: Svg,
}

impl ChartSheet<'_> {
    fn chart(&mut self, statistic: Statistic, top: f64) {
        let design = &self.result.design;
        let step = round_step(self.result.highest(statistic) / 6.0);
        let steps = (self.result.highest(statistic) / step).ceil().max(1.0);
        let base = top + 35.0 + PLOT_HEIGHT;
        let y = |value: f64| base - PLOT_HEIGHT * value.max(0.0) / (step * steps);
        let marks = (0..=steps as u32).map(|mark| f64::from(mark) * step);

        self.svg.text("heading", LEFT, top, &statistic.heading());
        self.svg.text("right", LEFT - 8.0, base + 17.0, "new jobs");
        for mark in marks.clone() {
            let label = Time::nearest(mark).short();
            self.svg.text("right", LEFT - 8.0, y(mark) + 4.0, &label);
        }
        for (column, distribution) in design.distributions.iter().enumerate() {
            let left = LEFT + (self.panel + GAP) * column as f64;
            let middle = left + self.panel / 2.0;
            self.svg.text("centred", middle, top + 24.0, &distribution.to_string());
            for mark in marks.clone() {
                self.svg.path("grid", &format!("M{left} {:.1}h{}", y(mark), self.panel));
            }
            let spare = self.panel - self.group * design.new_jobs.len() as f64;
            for (level, jobs) in design.new_jobs.iter().enumerate() {
                let left = left + spare / 2.0 + self.group * level as f64;
                self.svg.text("centred", left + self.group / 2.0, base + 17.0, &jobs.to_string());
                self.bars(level, column, statistic, left + GAP / 2.0, y);
            }
        }
    }

    /// A group of bars: each procedure at one `level` of new jobs, in the panel at `column`.
    fn bars(
        &mut self,
        level: usize,
        column: usize,
        statistic: Statistic,
        left: f64,
        y: impl Fn(f64) -> f64,
    ) {
        for place in 0..self.result.design.procedures.len().min(COLOURS.len()) {
            let cell = self.result.cell(level, column, place);
            let estimate = cell.get(statistic);
            let x = left + BAR * place as f64;
            let tooltip = format!("{}: {estimate}", cell.procedure);
            self.svg.group(&format!("p{place}"), Some(&tooltip), |svg| {
                svg.rect("", x + 1.0..x + BAR - 1.0, y(estimate.mean)..y(0.0));
            });
            if let Some(half_width) = estimate.ci95 {
                let high = y(estimate.high());
                let low = y(estimate.mean - half_width);
                let start = x + BAR / 2.0 - 3.0;
                self.svg.path("whisker", &format!("M{start} {high:.1}h6m-3 0V{low:.1}m-3 0h6"));
            }
        }
    }
}
