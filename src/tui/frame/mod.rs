//! The whole screen: how good the plan is on top, the view, and what can be pressed at the foot.

mod footer;
mod verdict;

use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Position, Rect};
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use ratatui::widgets::{Clear, Paragraph, Widget};
use verdict::Detail;

use super::desk::Desk;
use super::keys::Binding;
use super::pane::Headline;
use super::theme::has_more_jobs_than_colours;
use super::view::View;
use super::widgets::{self, cells};
use crate::words::count;

const MOST_STATUS_LINES: usize = 4;
/// Below this width the Changes and Load views have tabs only while they are on show.
const ROOM_FOR_ALL_TABS: u16 = 120;

pub struct Areas {
    top: Rect,
    pub body: Rect,
    pub lesson: Rect,
    status: Rect,
    footer: Rect,
}

impl Areas {
    /// A lesson's text takes the place of the status line until there is something to say.
    pub fn new(screen: Rect, lesson: u16) -> Self {
        let lesson = lesson.min(screen.height / 2);
        let heights = [1, lesson.max(1), 1].map(Constraint::Length);
        let rows = [heights[0], Constraint::Fill(1), heights[1], heights[2]];
        let [top, body, below, footer] = Layout::vertical(rows).areas(screen);
        let status = Rect { y: below.y.saturating_sub(lesson.min(1)), ..widgets::row(below, 0) };
        Self {
            top,
            body,
            lesson: Rect { height: lesson.min(below.height), ..below },
            status,
            footer,
        }
    }
}

/// How the views that are not on show appear.
#[derive(Clone, Copy, PartialEq)]
enum Tabs {
    Named,
    Numbered,
}

struct TopLine {
    /// The shop's name, and then a span for each tab.
    left: Line<'static>,
    verdict: Line<'static>,
    detail: Detail,
}

/// All that stands around the view.
pub struct Frame<'a> {
    pub desk: &'a Desk,
    /// How many the last table left open.
    pub warnings: usize,
    pub headline: Option<Headline>,
}

impl Frame<'_> {
    pub fn draw(&self, areas: &Areas, available: &[&Binding], buffer: &mut Buffer) {
        let TopLine { left, verdict, detail } = self.top_line();
        left.render(areas.top, buffer);
        verdict.right_aligned().render(areas.top, buffer);
        self.draw_status(detail, areas.status, buffer);
        footer::line(self.desk, available, areas.footer.width).render(areas.footer, buffer);
    }

    /// The shop's name, a tab for each view, and the verdict: each as full as the width allows.
    fn top_line(&self) -> TopLine {
        let width = usize::from(self.desk.screen.width);
        let modified = if self.desk.workspace.is_modified() { "*" } else { "" };
        let name = widgets::clip(&self.desk.shop().name, (width / 8).max(8));
        let name = Span::styled(format!(" {name}{modified} "), self.desk.theme().strong());
        for (tabs, detail) in self.top_line_forms() {
            let mut left = Line::from(name.clone());
            left.extend(views_with_tabs(self.desk).map(|view| self.tab(view, tabs)));
            let verdict = self.warned_verdict(detail);
            if left.width() + verdict.width() <= width {
                return TopLine { left, verdict, detail };
            }
        }
        let detail = Detail::Value;
        TopLine { left: Line::default(), verdict: self.warned_verdict(detail), detail }
    }

    /// The most wanted first.
    fn top_line_forms(&self) -> Vec<(Tabs, Detail)> {
        let mut choices = vec![
            (Tabs::Named, Detail::Changeovers),
            (Tabs::Named, Detail::LateJobs),
            (Tabs::Named, Detail::Bound),
        ];
        let has_many_jobs = has_more_jobs_than_colours(self.desk.shop());
        // While a small shop's gap closes, the bound matters more than the names of the views.
        if self.desk.prover.is_working() && !has_many_jobs {
            choices.push((Tabs::Numbered, Detail::Bound));
        }
        choices.push((Tabs::Named, Detail::Value));
        // The status line then has the value.
        if has_many_jobs {
            choices.push((Tabs::Named, Detail::CountOnly));
        }
        choices.extend([(Tabs::Numbered, Detail::Bound), (Tabs::Numbered, Detail::Value)]);
        choices
    }

    fn tab(&self, view: View, tabs: Tabs) -> Span<'static> {
        let theme = self.desk.theme();
        let key = self.desk.key_of(&view.command());
        let named = format!(" {key} {} ", view.title());
        if view == self.desk.view {
            return Span::styled(named, theme.active());
        }
        Span::styled(if tabs == Tabs::Named { named } else { format!(" {key} ") }, theme.muted())
    }

    pub fn tab_at(&self, position: Position) -> Option<View> {
        if position.y != self.desk.screen.y {
            return None;
        }
        let mut right = 0;
        let place = self.top_line().left.iter().position(|span| {
            right += span.width();
            usize::from(position.x) < right
        });
        views_with_tabs(self.desk).nth(place?.checked_sub(1)?)
    }

    pub fn are_warnings_at(&self, position: Position) -> bool {
        let Some(warnings) = self.warnings() else { return false };
        let left =
            usize::from(self.desk.screen.width).saturating_sub(self.top_line().verdict.width());
        position.y == self.desk.screen.y
            && (left..left + warnings.width()).contains(&position.x.into())
    }

    fn warnings(&self) -> Option<Span<'static>> {
        let open = self.warnings;
        let style = self.desk.theme().warning().reversed();
        (open > 0).then(|| Span::styled(format!(" {} ", count(open, "warning")), style))
    }

    /// A plan is only as good as the reading of its shop, so open warnings stand before the verdict.
    fn warned_verdict(&self, detail: Detail) -> Line<'static> {
        let verdict = match &self.headline {
            Some(headline) => verdict::of_view(self.desk, headline, detail),
            None => verdict::brief(self.desk, detail),
        };
        let Some(warnings) = self.warnings() else { return verdict };
        let spans = verdict.spans.into_iter().map(|span| {
            let style = verdict.style.patch(span.style);
            span.style(style)
        });
        [warnings, " ".into()].into_iter().chain(spans).collect()
    }

    /// A long message grows upwards over the view.
    fn draw_status(&self, on_top: Detail, row: Rect, buffer: &mut Buffer) {
        let Some(status) = &self.desk.status else {
            if !self.desk.is_lent() {
                Line::styled(verdict::standing(self, on_top), self.desk.theme().muted())
                    .render(row, buffer);
            }
            return;
        };
        let style = if status.is_error { self.desk.theme().bad() } else { Style::new() };
        let lines = widgets::wrap(&status.text, row.width.saturating_sub(2));
        let lines: Vec<_> =
            lines.iter().map(|line| Line::styled(format!(" {line}"), style)).collect();
        let height = cells(lines.len().min(MOST_STATUS_LINES)).min(row.bottom());
        let area = Rect { y: row.bottom() - height, height, ..row }.intersection(self.desk.screen);
        Clear.render(area, buffer);
        Paragraph::new(lines).render(area, buffer);
    }
}

fn views_with_tabs(desk: &Desk) -> impl Iterator<Item = View> {
    let has_all = desk.screen.width >= ROOM_FOR_ALL_TABS;
    let has_tab = move |view: &View| {
        has_all || *view == desk.view || !matches!(view, View::Changes | View::Load)
    };
    View::ALL.into_iter().filter(has_tab)
}
