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
use study::{Inquiry, Study};

use super::action::Action;
use super::chart::{Layout, Viewport};
use super::command::{Command, HasCommands};
use super::desk::Desk;
use super::pane::Pane;
use crate::study::explain::Proposal;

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
    /// The cursor's row, if this tab is on show.
    fn row_in(&self, tab: Tab) -> Option<usize> {
        if self.tab == tab { self.cursor } else { None }
    }

    /// The proposal under the cursor.
    fn previewed(&self) -> Option<&Proposal> {
        let study = self.study.as_ref()?;
        let row = self.cursor?;
        match self.tab {
            Tab::Remedies => study.remedies.get(row),
            Tab::Quote => study.offer(row).map(|offer| &offer.proposal),
            _ => None,
        }
    }
}

#[rustfmt::skip]
const COMMANDS: &[Command<WhyView>] = &[
    Command::new("why-apply", "enter", "Apply the remedy or quote with exactly its plan", actions::apply)
        .hint("apply").when(|view, _| view.previewed().is_some()),
    Command::new("why-up", "up k", "The row above", |view, desk| actions::step(view, desk, -1)).hint("choose"),
    Command::new("why-down", "down j", "The row below; a remedy or a quote is previewed", |view, desk| actions::step(view, desk, 1)).hint("choose"),
    Command::new("why-earlier", "left h", "Walk back along the critical chain", |view, desk| actions::walk(view, desk, -1)).hint("chain"),
    Command::new("why-later", "right l", "Walk on along the critical chain", |view, desk| actions::walk(view, desk, 1)).hint("chain"),
    Command::new("why-next-panel", "tab", "The next panel: remedies, causes, chain, load, quote", |view, _| actions::turn(view, 1)).hint("panel"),
    Command::new("why-previous-panel", "backtab", "The panel before", |view, _| actions::turn(view, -1)),
    Command::new("why-job", "space", "Explain the selected job", actions::explain_selected)
        .hint("job").when(|view, desk| !actions::is_on_selected(view, desk)),
    Command::new("why-plan", "space", "Explain the whole plan again", |view, desk| actions::explain(view, desk, None))
        .hint("all").when(actions::is_on_selected),
    Command::new("why-quote", "d", "Quote a date for the selected job, a part and a quantity, or a rush job", actions::ask_for_quote).hint("quote"),
    Command::new("why-details", "i", "Show the verdict and the chosen row in full", draw::in_full).hint("in full"),
    Command::new("why-next-late", "n", "Explain the next late job", |view, desk| actions::next_late(view, desk, 1)).hint("next late"),
    Command::new("why-previous-late", "N", "Explain the late job before", |view, desk| actions::next_late(view, desk, -1)),
    Command::new("why-page-up", "pageup", "A page up", |view, desk| actions::page(view, desk, -1)),
    Command::new("why-page-down", "pagedown", "A page down", |view, desk| actions::page(view, desk, 1)),
    Command::new("why-first", "home", "The first row", |view, desk| actions::step(view, desk, isize::MIN)),
    Command::new("why-last", "end", "The last row", |view, desk| actions::step(view, desk, isize::MAX)),
    Command::new("why-back", "esc", "End the preview, or go back to the Plan view", actions::back)
        .hint("back").when(|_, desk| !desk.is_searching()),
];

impl HasCommands for WhyView {
    const COMMANDS: &'static [Command<Self>] = COMMANDS;
}

impl Pane for WhyView {
    fn draw(&self, desk: &Desk, buffer: &mut Buffer) {
        draw::view(self, desk, desk.body, buffer);
    }

    fn refresh(&mut self, desk: &Desk) -> Action {
        study::refresh(self, desk);
        Action::None
    }

    /// The next visit starts on the whole plan. Only a finished study of that is worth keeping.
    fn leave(&mut self, _: &Desk) -> Action {
        let is_finished = self.study.as_ref().is_some_and(|study| !study.is_working());
        if self.job.take().is_some() || !is_finished {
            self.inquiry = None;
            self.study = None;
        }
        self.cursor = None;
        Action::None
    }

    fn chart(&self, desk: &Desk) -> Option<Layout> {
        self.study.is_some().then(|| chart::on_screen(self, desk))
    }

    fn viewport(&mut self) -> Option<&mut Viewport> {
        Some(&mut self.viewport)
    }

    fn mouse(&mut self, desk: &Desk, event: MouseEvent) -> Action {
        actions::mouse(self, desk, event)
    }
}
