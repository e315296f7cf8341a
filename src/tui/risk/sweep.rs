//! Tardiness against the review period.

use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Rect};
use ratatui::text::Line;

use super::jobs::difference;
use super::keys::{joined, levels};
use super::simulation::{Running, Simulation};
use super::{Findings, Inputs, RiskView, draw_why_not};
use crate::shop::{JobId, Objective, Time};
use crate::study::chance::chart::bar;
use crate::study::chance::{self, shown_measures};
use crate::tui::action::Action;
use crate::tui::desk::Desk;
use crate::tui::dialog::Prompt;
use crate::tui::replay::setup::summary;
use crate::tui::theme::Theme;
use crate::tui::widgets::{self, Column, Table, cells};

/// The cells that the figures take, left of the bars.
const FIGURES: usize = 62;

pub fn ask(view: &mut RiskView, desk: &Desk, inputs: Inputs) {
    let procedure = inputs.question.setup.procedure;
    let periods = view.periods.clone();
    if !procedure.uses_lists() {
        let key = desk.key_of("risk-procedure");
        let why_not =
            format!("{procedure} follows no lists, so it has no reviews. {key} switches.");
        return view.sweep.refuse(why_not);
    }
    let question = (inputs.question.clone(), periods.clone());
    let work = move |effort| {
        let contenders = chance::sweep(&inputs.shop, &inputs.contender(&inputs.source), &periods);
        inputs.compare(contenders, effort)
    };
    Simulation::ask(view, desk, |view| &mut view.sweep, question, work);
}

pub fn ask_periods(view: &mut RiskView, _: &Desk) -> Action {
    let submit = |_: &Desk, text: &str| {
        let periods: Vec<Time> = levels(text)?;
        if periods.iter().any(|&period| period <= Time::ZERO) {
            return Err("a review period must be more than 0".to_owned());
        }
        Ok(Action::set(|view: &mut RiskView| view.periods = periods))
    };
    let prompt = Prompt::new("Periods ", submit).value(&joined(&view.periods));
    Action::ask(prompt.hint("Review periods to compare, such as 5,10,20; none for round ones"))
}

pub fn draw(view: &RiskView, desk: &Desk, [settings, area]: [Rect; 2], buffer: &mut Buffer) {
    let Some(findings) = &view.sweep.answer else {
        return draw_why_not(&view.sweep.why_not, area, buffer);
    };
    let title = findings.contenders[0].label();
    widgets::line(buffer, settings, 0, summary(desk.theme(), title, findings.conditions()));
    let height = cells(findings.contenders.len() + 3);
    let measures = shown_measures(&findings.shop);
    let shown = usize::from((area.height + 1) / height).clamp(1, measures.len());
    let places = Layout::vertical(vec![Constraint::Length(height); shown]).split(area);
    for (&measure, &place) in measures.iter().zip(places.iter()) {
        chart(findings, measure, desk.theme(), place, buffer);
    }
}

fn chart(findings: &Findings, measure: Objective, theme: Theme, area: Rect, buffer: &mut Buffer) {
    let title = format!("Mean {}, with 95% intervals", measure.label());
    let inside = widgets::panel(buffer, area, theme, &title);
    let scores = &findings.risk.scores;
    let highest =
        scores.iter().flatten().map(|score| score.measure(measure).mean).fold(0.0, f64::max);
    let width = usize::from(inside.width).saturating_sub(FIGURES);
    let [reviews, mean, paired] = ["reviews", "mean", "difference"].map(Column::right);
    let columns = [Column::left(""), reviews, mean, paired, Column::left("")];
    Table { length: scores.len(), cursor: None }.draw(buffer, inside, theme, &columns, |row| {
        let name = findings.contenders[row].review.describe(&findings.shop).into();
        let Ok(score) = &scores[row] else { return vec![name, Line::styled("halts", theme.bad())] };
        let estimate = score.measure(measure);
        vec![
            name,
            format!("{:.1}", score.reviews).into(),
            estimate.to_string().into(),
            if row > 0 { difference(theme, score.difference(measure)) } else { Line::default() },
            Line::styled(bar(estimate.mean, highest, width), theme.job(JobId::new(1))),
        ]
    });
}
