//! The Risk view: the chance that each promise is kept, the review sweep, and the experiment.

mod advice;
mod experiment;
mod jobs;
mod keys;
mod simulation;
mod sweep;
#[cfg(test)]
mod tests;

use std::sync::Arc;
use std::time::Duration;

use crossterm::event::MouseEvent;
use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Margin, Rect};
use ratatui::text::{Line, Span};
use simulation::{Running, Simulation};

use super::action::Action;
use super::command::{Command, HasCommands};
use super::desk::Desk;
use super::pane::{FRAME, Pane};
use super::replay::setup::{ChosenPlan, HasSetup, Setup};
use super::widgets;
use crate::floor::{Halt, Procedure, Times};
use crate::plan::Method;
use crate::shop::{Shop, Time};
use crate::study::chance::{
    self, Advice, Circumstances, Contender, Design, Effort, Hardened, Risk,
};
use crate::words;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum Page {
    #[default]
    Jobs,
    Sweep,
    Experiment,
}

impl Page {
    const ALL: [Self; 3] = [Self::Jobs, Self::Sweep, Self::Experiment];

    fn title(self) -> &'static str {
        match self {
            Self::Jobs => "Jobs",
            Self::Sweep => "Review period",
            Self::Experiment => "Experiment",
        }
    }
}

#[derive(Default)]
pub struct RiskView {
    setup: Setup,
    page: Page,
    /// Whether the user has moved through the jobs since coming to the view.
    has_moved: bool,
    /// For each page, its replications if they have been chosen.
    reps: [Option<u64>; 3],
    /// Whether every procedure runs beside the chosen one, and not only the usual few.
    has_all_rivals: bool,
    /// The sweep's periods, if they have been chosen.
    periods: Vec<Time>,
    design: Option<Design>,
    /// The place of the experiment's first statistic on show.
    statistic: usize,
    jobs: Simulation<(Question, bool), Findings>,
    sweep: Simulation<(Question, Vec<Time>), Findings>,
    experiment: Simulation<(Question, Design), experiment::Outcome>,
    hardening: Simulation<Question, Hardened>,
}

/// What every study here depends on.
#[derive(Clone, PartialEq)]
struct Question {
    revision: u64,
    setup: Setup,
    reps: Option<u64>,
}

/// All that a worker needs to answer a question.
struct Inputs {
    question: Question,
    shop: Arc<Shop>,
    source: ChosenPlan,
    seed: u64,
    method: Method,
}

/// Contenders and how they did.
struct Findings {
    shop: Arc<Shop>,
    setup: Setup,
    contenders: Vec<Contender>,
    risk: Risk,
    advice: Option<Advice>,
}

impl Inputs {
    fn new(view: &RiskView, desk: &Desk) -> Result<Self, String> {
        let setup = view.setup.clone();
        let reps = view.reps[view.page as usize];
        Ok(Self {
            shop: desk.shop().clone(),
            source: setup.source(desk)?,
            seed: setup.seed(desk),
            method: desk.planner.method,
            question: Question { revision: desk.workspace.revision(), setup, reps },
        })
    }

    fn contender(&self, source: &ChosenPlan) -> Contender {
        let Setup { procedure, ref review, .. } = self.question.setup;
        let contender =
            Contender::new(source.name(), &self.shop, &source.plan(&self.shop), procedure);
        Contender { review: review.clone(), ..contender }
    }

    /// Runs a study of these contenders on the shop's own variability.
    fn run<T>(
        &self,
        contenders: &[Contender],
        effort: Effort,
        study: impl FnOnce(Circumstances, &Effort) -> T,
    ) -> T {
        let trial = Circumstances {
            shop: &self.shop,
            times: Times::Shop,
            seed: self.seed,
            method: self.method,
        };
        let reps = self.question.reps.unwrap_or_else(|| chance::usual_reps(&self.shop, contenders));
        study(trial, &Effort { reps, ..effort })
    }

    fn compare(self, contenders: Vec<Contender>, effort: Effort) -> Result<Findings, Halt> {
        let risk = self.run(&contenders, effort, |trial, e| chance::risk(trial, &contenders, e))?;
        let advice = Advice::of(&self.shop, &contenders, &risk);
        Ok(Findings { shop: self.shop, setup: self.question.setup, contenders, risk, advice })
    }
}

impl Findings {
    /// What all the contenders met.
    fn conditions(&self) -> Vec<String> {
        let times = [Times::Shop.describe(&self.shop)].into_iter();
        let runs = words::count(self.risk.reps as usize, "run");
        times.chain(chance::describe_arrivals(&self.shop)).chain([runs]).collect()
    }
}

impl RiskView {
    fn studies(&mut self) -> [&mut dyn Running; 4] {
        [&mut self.jobs, &mut self.sweep, &mut self.experiment, &mut self.hardening]
    }

    /// What is being worked out for the page on show, and the share of it that is done.
    fn progress(&self) -> Option<(&'static str, f64)> {
        let own = match self.page {
            Page::Jobs => self.jobs.progress(),
            Page::Sweep => self.sweep.progress(),
            Page::Experiment => self.experiment.progress(),
        };
        let hardening = self.hardening.progress().map(|share| ("hardening", share));
        hardening.or(own.map(|share| ("simulating", share)))
    }
}

/// The line of pages, the line of settings, and the page.
fn areas(area: Rect) -> [Rect; 3] {
    Layout::vertical([Constraint::Length(1), Constraint::Length(1), Constraint::Fill(1)])
        .areas(area)
}

fn draw_why_not(why_not: &str, area: Rect, buffer: &mut Buffer) {
    widgets::paragraph(buffer, area.inner(Margin::new(1, 0)), why_not);
}

impl HasSetup for RiskView {
    fn setup(&mut self) -> &mut Setup {
        &mut self.setup
    }
}

impl HasCommands for RiskView {
    const COMMANDS: &'static [Command<Self>] = keys::COMMANDS;
}

impl Pane for RiskView {
    fn draw(&self, desk: &Desk, buffer: &mut Buffer) {
        let [top, settings, page] = areas(desk.body);
        let theme = desk.theme();
        let tabs = Page::ALL.map(|page| {
            let style = if page == self.page { theme.accent().underlined() } else { theme.muted() };
            [Span::raw(" "), Span::styled(page.title(), style), Span::raw(" ")]
        });
        widgets::line(buffer, top, 0, Line::from_iter(tabs.into_iter().flatten()));
        if let Some((doing, share)) = self.progress() {
            let bar = chance::chart::bar(share, 1.0, 10);
            let text = format!("{doing} ▕{bar}▏ {} stops ", desk.key_of("risk-stop"));
            widgets::line(buffer, top, 0, Line::styled(text, theme.warning()).right_aligned());
        }
        match self.page {
            Page::Jobs => jobs::draw(self, desk, [settings, page], buffer),
            Page::Sweep => sweep::draw(self, desk, [settings, page], buffer),
            Page::Experiment => experiment::draw(self, desk, [settings, page], buffer),
        }
    }

    fn refresh(&mut self, desk: &Desk) -> Action {
        let page = self.page;
        match (Inputs::new(self, desk), page) {
            (Err(why_not), _) => self.studies()[page as usize].refuse(why_not),
            (Ok(inputs), Page::Jobs) => ask_jobs(self, desk, inputs),
            (Ok(inputs), Page::Sweep) => sweep::ask(self, desk, inputs),
            (Ok(inputs), Page::Experiment) => experiment::ask(self, desk, inputs),
        }
        keys::offer_hardened(self, desk)
    }

    fn leave(&mut self, _: &Desk) -> Action {
        self.has_moved = false;
        self.studies().into_iter().for_each(Running::abandon);
        Action::None
    }

    fn next_frame(&self) -> Option<Duration> {
        self.progress().and(Some(FRAME))
    }

    fn mouse(&mut self, desk: &Desk, event: MouseEvent) -> Action {
        if self.page != Page::Jobs {
            return Action::None;
        }
        jobs::mouse(self, desk, areas(desk.body)[2], event)
    }
}

/// The chosen plan and procedure, then the other procedures on that plan, then the other plans.
fn ask_jobs(view: &mut RiskView, desk: &Desk, inputs: Inputs) {
    let has_all = view.has_all_rivals;
    let current = desk.settled_plan();
    let kept = desk.workspace.plans().iter().cloned().map(ChosenPlan::Kept);
    let mut others: Vec<_> =
        current.cloned().map(ChosenPlan::Current).into_iter().chain(kept).collect();
    others.retain(|other| other.name() != inputs.source.name());
    let question = (inputs.question.clone(), has_all);
    let work = move |effort| {
        let first = inputs.contender(&inputs.source);
        let usual = chance::candidates(&inputs.shop, &first.lists);
        let is_rival = |p: &Procedure| *p != first.procedure && (has_all || usual.contains(p));
        let rivals = Procedure::all().filter(is_rival);
        let mut contenders = vec![first.clone()];
        contenders.extend(rivals.map(|procedure| Contender { procedure, ..first.clone() }));
        if first.procedure.uses_lists() {
            contenders.extend(others.iter().map(|other| inputs.contender(other)));
        }
        inputs.compare(contenders, effort)
    };
    Simulation::ask(view, desk, |view| &mut view.jobs, question, work);
}
