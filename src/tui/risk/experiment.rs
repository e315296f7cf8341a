//! The paper's experiment: its four charts, its factors, and writing it to a file.

use std::sync::Arc;

use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Margin, Rect};
use ratatui::text::{Line, Span};

use super::keys::{joined, levels};
use super::simulation::Simulation;
use super::{Inputs, RiskView, draw_why_not};
use crate::plan::Lists;
use crate::study::chance::chart::bar;
use crate::study::chance::{self, Design, Effort, Experiment, Statistic};
use crate::tui::action::Action;
use crate::tui::desk::Desk;
use crate::tui::dialog::{Menu, Prompt};
use crate::tui::file;
use crate::tui::theme::Theme;
use crate::tui::widgets::{self, cells};

/// The cells left of the first panel, for the number of new jobs and the procedure.
const GUTTER: u16 = 14;
/// The least width of a panel: a figure with its interval, and a bar.
const PANEL: u16 = 21;

pub struct Outcome {
    title: String,
    result: Arc<Experiment>,
}

fn design(view: &RiskView, desk: &Desk) -> Design {
    view.design.clone().unwrap_or_else(|| Design::new(desk.shop()))
}

pub fn ask(view: &mut RiskView, desk: &Desk, inputs: Inputs) {
    let design = design(view, desk);
    let question = (inputs.question.clone(), design.clone());
    let work = move |effort| {
        let Inputs { shop, source, seed, question, .. } = inputs;
        let effort = Effort { reps: question.reps.unwrap_or(Design::REPS), ..effort };
        let lists = Lists::of(&shop, &source.plan(&shop));
        let result = chance::experiment(&shop, &lists, design, seed, &effort)?;
        Ok(Outcome { title: result.title(&shop, source.name()), result: Arc::new(result) })
    };
    Simulation::ask(view, desk, |view| &mut view.experiment, question, work);
}

/// Reads one factor's levels into a design.
type Setter = fn(&mut Design, &str) -> Result<(), String>;

fn set<T>(factor: &mut T, read: Result<T, impl ToString>) -> Result<(), String> {
    *factor = read.map_err(|why| why.to_string())?;
    Ok(())
}

pub fn choose_factor(view: &mut RiskView, desk: &Desk) -> Action {
    let Design { new_jobs, distributions, procedures, period } = design(view, desk);
    let procedures: Vec<_> = procedures.iter().map(|procedure| procedure.name()).collect();
    let factors: [(char, &str, String, Setter); 4] = [
        ('n', "New jobs", joined(&new_jobs), |design, text| {
            set(&mut design.new_jobs, levels(text))
        }),
        ('d', "Distributions", joined(&distributions), |design, text| {
            set(&mut design.distributions, levels(text))
        }),
        ('p', "Procedures", joined(&procedures), |design, text| {
            set(&mut design.procedures, levels(text))
        }),
        ('t', "Period", period.to_string(), |design, text| {
            set(&mut design.period, text.trim().parse())
        }),
    ];
    let menu =
        factors.into_iter().fold(Menu::new("Factors"), |menu, (key, name, value, setter)| {
            let present = design(view, desk);
            let submit = move |desk: &Desk, text: &str| {
                let mut design = present.clone();
                setter(&mut design, text)?;
                design.check(desk.shop()).map_err(|why| why.to_string())?;
                Ok(Action::set(|view: &mut RiskView| view.design = Some(design)))
            };
            let prompt = Prompt::new(&format!("{name} "), submit).value(&value);
            menu.item(key, &format!("{name:<14} {value}"), Action::ask(prompt))
        });
    let reset = Action::set(|view: &mut RiskView| view.design = None);
    Action::ask(menu.item('r', "Back to the paper's levels", reset))
}

pub fn export(view: &mut RiskView, _: &Desk) -> Action {
    let Some(Outcome { title, result }) = &view.experiment.answer else { return Action::None };
    file::export_experiment(title.clone(), result.clone())
}

pub fn draw(view: &RiskView, desk: &Desk, [settings, area]: [Rect; 2], buffer: &mut Buffer) {
    let Some(Outcome { title, result }) = &view.experiment.answer else {
        return draw_why_not(&view.experiment.why_not, area, buffer);
    };
    let theme = desk.theme();
    let design = &result.design;
    widgets::line(buffer, settings, 0, Line::styled(format!(" {title}"), theme.strong()));
    let [charts, verdict] =
        Layout::vertical([Constraint::Fill(1), Constraint::Length(2)]).areas(area);
    widgets::paragraph(
        buffer,
        verdict.inner(Margin::new(1, 0)),
        result.verdict().unwrap_or_default(),
    );

    let width = GUTTER.saturating_add(cells(design.distributions.len()).saturating_mul(PANEL));
    let height = cells(design.new_jobs.len() * design.procedures.len() + 2);
    let across = (charts.width / width).clamp(1, 2);
    let down = (charts.height / height).clamp(1, 4 / across);
    let shares = |count: u16| vec![Constraint::Fill(1); count.into()];
    let rows = Layout::vertical(shares(down)).split(charts);
    let places =
        rows.iter().flat_map(|&row| Layout::horizontal(shares(across)).split(row).to_vec());
    let statistics = Statistic::ALL.into_iter().cycle().skip(view.statistic);
    for (statistic, place) in statistics.zip(places) {
        chart(result, statistic, theme, place, buffer);
    }
}

/// A panel for each distribution, and a group of bars for each number of new jobs.
fn chart(result: &Experiment, statistic: Statistic, theme: Theme, area: Rect, buffer: &mut Buffer) {
    let inside = widgets::panel(buffer, area, theme, &statistic.heading());
    let Design { new_jobs, distributions, procedures, .. } = &result.design;
    // Equal widths, so that all the bars are on one scale.
    let panel = inside.width.saturating_sub(GUTTER) / cells(distributions.len());
    let panels = vec![Constraint::Length(panel); distributions.len()];
    let columns =
        Layout::horizontal([vec![Constraint::Length(GUTTER)], panels].concat()).split(inside);
    let has_gaps = new_jobs.len() * (procedures.len() + 1) <= usize::from(inside.height);
    let row = |level, place| 1 + level * (procedures.len() + usize::from(has_gaps)) + place;
    let figures = result.cells.iter().map(|cell| cell.get(statistic).to_string().chars().count());
    let figures = figures.max().unwrap_or(0);
    let highest = result.highest(statistic);

    let headers =
        ["new".to_owned()].into_iter().chain(distributions.iter().map(ToString::to_string));
    for (header, &column) in headers.zip(columns.iter()) {
        widgets::line(buffer, column, 0, Line::styled(header, theme.muted()));
    }
    for (level, jobs) in new_jobs.iter().enumerate() {
        for (place, procedure) in procedures.iter().enumerate() {
            let jobs = if place == 0 { jobs.to_string() } else { String::new() };
            widgets::line(buffer, columns[0], row(level, place), format!("{jobs:>3} {procedure}"));
            for (distribution, &column) in columns[1..].iter().enumerate() {
                let estimate = result.cell(level, distribution, place).get(statistic);
                let width = usize::from(column.width).saturating_sub(figures + 2);
                let bar = Span::styled(bar(estimate.mean, highest, width), theme.job(place.into()));
                let figure = format!("{:>figures$} ", estimate.to_string());
                widgets::line(buffer, column, row(level, place), vec![figure.into(), bar]);
            }
        }
    }
}
