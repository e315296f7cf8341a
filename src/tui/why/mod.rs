//! The Why view: why the plan or a job is late, what would help, and what date can be promised.

mod actions;
mod chart;
mod draw;
mod study;
mod tables;
#[cfg(test)]
mod tests;

use crossterm::event::MouseEvent;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::app::App;
use super::chart::{Layout, Viewport};
use super::commands::Command;
use super::pane::Pane;
use crate::study::explain::Proposal;
use study::{Inquiry, Study};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Tab {
    #[default]
    Remedies,
    Causes,
    Chain,
    Load,
    Quote,
}

impl Tab {
    const ALL: [Self; 5] = [Self::Remedies, Self::Causes, Self::Chain, Self::Load, Self::Quote];
}

#[derive(Default)]
pub struct WhyView {
    /// The name of the job that is asked about; without one, the whole plan is.
    job: Option<String>,
    inquiry: Option<Inquiry>,
    study: Option<Study>,
    tab: Tab,
    /// The row of the tab. Among remedies and quotes, having one is a preview.
    cursor: Option<usize>,
    viewport: Viewport,
}

impl WhyView {
    /// The proposal under the cursor.
    fn previewed(&self) -> Option<&Proposal> {
        let (study, row) = (self.study.as_ref()?, self.cursor?);
        match self.tab {
            Tab::Remedies => study.remedies.get(row),
            Tab::Quote => study.offer(row).map(|offer| &offer.proposal),
            _ => None,
        }
    }
}

#[rustfmt::skip]
const COMMANDS: &[Command] = &[
    Command::new("why-apply", "enter", "Apply the remedy or quote with exactly its plan", actions::apply)
        .hint("apply").when(|app| app.why.previewed().is_some()),
    Command::new("why-up", "up k", "The row above", |app| actions::step(app, -1)).hint("choose"),
    Command::new("why-down", "down j", "The row below; a remedy or a quote is previewed", |app| actions::step(app, 1)).hint("choose"),
    Command::new("why-earlier", "left h", "Walk back along the critical chain", |app| actions::walk(app, -1)).hint("chain"),
    Command::new("why-later", "right l", "Walk on along the critical chain", |app| actions::walk(app, 1)).hint("chain"),
    Command::new("why-next-panel", "tab", "The next panel: remedies, causes, chain, load, quote", |app| actions::turn(app, 1)).hint("panel"),
    Command::new("why-previous-panel", "backtab", "The panel before", |app| actions::turn(app, -1)),
    Command::new("why-job", "space", "Explain the selected job", actions::explain_selected)
        .hint("job").when(|app| !actions::is_on_selected(app)),
    Command::new("why-plan", "space", "Explain the whole plan again", |app| actions::explain(app, None))
        .hint("all").when(actions::is_on_selected),
    Command::new("why-quote", "d", "Quote a date for the selected job or a rush job", actions::ask_for_quote).hint("quote"),
    Command::new("why-next-late", "n", "Explain the next late job", |app| actions::next_late(app, 1)).hint("next late"),
    Command::new("why-previous-late", "N", "Explain the late job before", |app| actions::next_late(app, -1)),
    Command::new("why-page-up", "pageup", "A page up", |app| actions::page(app, -1)),
    Command::new("why-page-down", "pagedown", "A page down", |app| actions::page(app, 1)),
    Command::new("why-first", "home", "The first row", |app| actions::step(app, isize::MIN)),
    Command::new("why-last", "end", "The last row", |app| actions::step(app, isize::MAX)),
    Command::new("why-back", "esc", "End the preview, or go back to the Plan view", actions::back)
        .hint("back").when(|app| !app.planner.is_searching()),
];

pub struct WhyPane;

impl Pane for WhyPane {
    fn title(&self) -> &'static str {
        "Why"
    }

    fn commands(&self) -> &'static [Command] {
        COMMANDS
    }

    fn draw(&self, app: &App, area: Rect, buffer: &mut Buffer) {
        draw::view(app, area, buffer);
    }

    fn refresh(&self, app: &mut App) {
        study::refresh(app);
    }

    /// The next visit starts on the whole plan. Only a finished study of that is worth keeping.
    fn leave(&self, app: &mut App) {
        let view = &mut app.why;
        let is_finished = view.study.as_ref().is_some_and(|study| !study.is_working());
        if view.job.take().is_some() || !is_finished {
            (view.inquiry, view.study) = (None, None);
        }
        view.cursor = None;
    }

    fn chart(&self, app: &App) -> Option<Layout> {
        app.why.study.is_some().then(|| chart::on_screen(app))
    }

    fn viewport<'a>(&self, app: &'a mut App) -> Option<&'a mut Viewport> {
        Some(&mut app.why.viewport)
    }

    fn mouse(&self, app: &mut App, event: MouseEvent) {
        actions::mouse(app, event);
    }
}
