//! What stands under the Replay view's chart: the decision with its working, and the scores.

use ratatui::buffer::Buffer;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout as Split, Margin, Rect};
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use ratatui::widgets::{Paragraph, Widget};

use super::ReplayView;
use super::draw::{MOST_SHOWN, Scene};
use crate::figures::Figures;
use crate::floor::{Decision, Procedure, Test, Working};
use crate::plan::Measures;
use crate::shop::{Objective, Time};
use crate::tui::action::Action;
use crate::tui::desk::Desk;
use crate::tui::dialog::Notice;
use crate::tui::phrases::figure;
use crate::tui::widgets::{self, Column, Table, cells};
use crate::words;

/// The rule, and the titles of the lists.
const HEADER_ROWS: usize = 2;
/// The key figures, and IP2's four tests.
const TEST_ROWS: usize = 5;

/// The decision on show, with whatever the view had to cut.
pub fn in_full(view: &mut ReplayView, desk: &Desk) -> Action {
    let (Some(playback), Some(decision)) = (&view.playback, view.decision()) else {
        return Action::say(format!("{} goes to the first decision", desk.key_of("replay-next")));
    };
    let scene = Scene::of(view, playback, desk);
    let mut notice = Notice::new(&scene.title(decision));
    if !scene.moment.is_ahead {
        notice = notice.text(&decision.reason(scene.shop, playback.replay.procedure));
    }
    notice = notice.text(&scene.meanwhile());
    let Some(working) = scene.working() else { return Action::ask(notice) };
    if playback.replay.procedure == Procedure::Ip2 {
        notice = notice.text(&scene.key_figures(&working));
    }
    for test in scene.tests(&working) {
        notice = notice.text(&test.sentence());
    }
    for table in working.tables(scene.shop, Time::short, usize::MAX) {
        notice = notice.text("").figures(table);
    }
    Action::ask(notice)
}

/// Wraps a sentence without breaking `t_e − t = 1` and its like.
fn wrap_formulas(text: &str, width: u16) -> Vec<String> {
    const GLUE: &str = "\u{a0}";
    let glue = |text: String, sign: &str| text.replace(sign, &sign.replace(' ', GLUE));
    let glued = [" − ", " = "].into_iter().fold(text.to_owned(), glue);
    widgets::wrap(&glued, width).iter().map(|line| line.replace(GLUE, " ")).collect()
}

fn beside_scores(area: Rect) -> [Rect; 2] {
    Split::horizontal([Fill(1), Length((area.width * 3 / 8).min(36))]).areas(area)
}

impl Scene<'_> {
    pub fn below(&self, area: Rect, buffer: &mut Buffer) {
        let decision = if self.view.is_over() { None } else { self.view.decision() };
        if let Some(decision) = decision
            && let Some(working) = self.working()
        {
            return self.draw_working(decision, &working, area, buffer);
        }
        let (title, text) = match decision {
            Some(decision) => (self.title(decision), self.reason(decision)),
            None if self.view.is_over() => ("The end".to_owned(), self.ending()),
            None => self.opening(),
        };
        let [left, right] = beside_scores(area);
        let inside = widgets::panel(buffer, left, self.theme, &title);
        let lines = wrap_formulas(&text, inside.width.saturating_sub(1));
        self.draw_lines(lines.into_iter().map(Line::from).collect(), inside, buffer);
        self.scores(right, buffer);
    }

    fn working(&self) -> Option<Working> {
        Working::of(&self.playback.replay, self.moment.decision()?)
    }

    /// The lists as they stood before the decision, and under them what was made of them.
    fn draw_working(
        &self,
        decision: &Decision,
        working: &Working,
        area: Rect,
        buffer: &mut Buffer,
    ) {
        let longest = working.list.len().max(working.new.len());
        let most = usize::from(area.height).saturating_sub(TEST_ROWS + HEADER_ROWS);
        let rows = longest.min(most).max(self.playback.scores.len());
        let [upper, lower] =
            Split::vertical([Length(cells(HEADER_ROWS + rows)), Fill(1)]).areas(area);
        let tables = working.tables(self.shop, Time::short, rows);
        let is_whole = self.draw_lists(decision, &tables, upper, buffer) && longest <= rows;

        let lower = lower.inner(Margin::new(1, 0));
        let verdict = self.verdict(decision, working, lower);
        let room = usize::from(lower.width).saturating_sub(verdict[0].width());
        self.draw_lines(verdict, lower, buffer);
        let key = self.desk.key_of("replay-working");
        let hints = if is_whole { ["working", ""] } else { ["shows the rest", "more"] };
        let lines = hints.map(|hint| widgets::hints(self.theme, [(key.clone(), hint)]));
        if let Some(hint) = lines.into_iter().find(|line| line.width() <= room) {
            widgets::line(buffer, lower, 0, hint.right_aligned());
        }
    }

    /// The scores give way to lists that need the width. Returns whether all of them fitted.
    fn draw_lists(
        &self,
        decision: &Decision,
        tables: &[Figures],
        area: Rect,
        buffer: &mut Buffer,
    ) -> bool {
        let fitted =
            |area: Rect| widgets::abreast(tables, area.width.saturating_sub(2), self.theme);
        let [mut place, scores] = beside_scores(area);
        if fitted(place).is_some() {
            self.scores(scores, buffer);
        } else {
            place = area;
        }
        let inside = widgets::panel(buffer, place, self.theme, &self.title(decision));
        let lines = fitted(place).unwrap_or_else(|| {
            tables
                .iter()
                .flat_map(|table| widgets::figures(table, inside.width, self.theme))
                .collect()
        });
        let is_whole = lines.len() <= inside.height.into();
        Paragraph::new(lines).render(inside, buffer);
        is_whole
    }

    /// The key figures, and then the tests or the reason. Where room is short, the test that
    /// settles it is the last to go.
    fn verdict(&self, decision: &Decision, working: &Working, area: Rect) -> Vec<Line<'static>> {
        let width = area.width;
        let mut lines = vec![Line::styled(self.key_figures(working), self.theme.strong())];
        let tests = self.tests(working);
        let Some((settling, earlier)) = tests.split_last() else {
            lines.extend(wrap_formulas(&self.reason(decision), width).into_iter().map(Line::from));
            return lines;
        };
        let last = widgets::wrap(&settling.sentence(), width);
        let room = usize::from(area.height).saturating_sub(1 + last.len());
        let earlier = earlier[earlier.len().saturating_sub(room)..].iter();
        lines.extend(earlier.map(|test| Line::from(widgets::clip(&test.sentence(), width.into()))));
        lines.extend(last.into_iter().map(|line| Line::styled(line, self.theme.accent())));
        lines
    }

    /// Then what is going on meanwhile, and earlier decisions, as far as there is room.
    fn draw_lines(&self, lines: Vec<Line>, area: Rect, buffer: &mut Buffer) {
        let clipped = |text: &str, style| {
            Line::from(Span::styled(widgets::clip(text, area.width.into()), style))
        };
        let meanwhile = clipped(&self.meanwhile(), self.theme.warning());
        let made = &self.playback.replay.decisions[..self.moment.decision().unwrap_or_default()];
        let earlier =
            made.iter().rev().map(|decision| clipped(&self.headline(decision), self.theme.muted()));
        let all = lines.into_iter().chain([meanwhile]).chain(earlier);
        for (offset, line) in all.take(area.height.into()).enumerate() {
            widgets::line(buffer, area, offset, line);
        }
    }

    /// What the procedure compares, which under IP1 is nothing.
    fn key_figures(&self, working: &Working) -> String {
        match self.playback.replay.procedure {
            Procedure::Ip1 | Procedure::Strict => String::new(),
            _ => working.key_figures(self.shop, Time::short).join(" · "),
        }
    }

    fn tests(&self, working: &Working) -> Vec<Test> {
        if self.playback.replay.procedure != Procedure::Ip2 || self.moment.is_ahead {
            return Vec::new();
        }
        working.tests(self.shop, Time::short)
    }

    fn reason(&self, decision: &Decision) -> String {
        let procedure = self.playback.replay.procedure;
        if self.moment.is_ahead {
            return format!(
                "What will {procedure} do? {} makes the decision.",
                self.desk.key_of("replay-next")
            );
        }
        decision.reason(self.shop, procedure)
    }

    fn opening(&self) -> (String, String) {
        let procedure = self.playback.replay.procedure;
        let [play, next, practice] =
            ["replay-play", "replay-next", "replay-practice"].map(|name| self.desk.key_of(name));
        let text = format!(
            "Press {play} to play, {next} for one decision, or {practice} to predict them. Thin lines \
             are the plan, bars what happens, and × a machine held idle while work waits."
        );
        (format!("{procedure}: {}", procedure.meaning()), text)
    }

    /// That of the decision on show.
    fn title(&self, decision: &Decision) -> String {
        if self.moment.is_ahead {
            return format!("{} · about to decide", decision.occasion(self.shop));
        }
        self.headline(decision)
    }

    /// "t = 6 · E · IP2 case 1: hold idle".
    fn headline(&self, decision: &Decision) -> String {
        let procedure = self.playback.replay.procedure;
        format!("{} · {}", decision.occasion(self.shop), decision.headline(self.shop, procedure))
    }

    /// "Booth changes to white until 5 · job 3 waits until 9", or nothing.
    fn meanwhile(&self) -> String {
        let Self { shop, playback, moment, .. } = *self;
        if !playback.has_routing {
            return String::new();
        }
        let slots = playback.replay.outcome.slots();
        let changing = slots.clone().filter(|&(op, _)| playback.is_changing_to(op, moment));
        let changes = changing.filter_map(|(op, slot)| {
            let machine = &shop.machine(slot.machine).name;
            let family = shop.op(op).family.as_ref()?;
            Some(format!("{machine} changes to {family} until {}", shop.brief_moment(slot.start)))
        });
        let waits =
            slots.filter(|&(op, _)| playback.is_waiting_after(op, moment)).map(|(op, slot)| {
                let until = shop.brief_moment(slot.end + shop.op(op).wait);
                format!("job {} waits until {until}", shop.job_of(op).name)
            });
        changes.chain(waits).take(MOST_SHOWN).collect::<Vec<_>>().join(" · ")
    }

    fn ending(&self) -> String {
        let shop = self.shop;
        let replay = &self.playback.replay;
        let late = shop
            .jobs()
            .keys()
            .take(replay.counted)
            .map(|job| (replay.outcome.tardiness(shop, job), job));
        let late = late.filter(|(tardiness, _)| tardiness.ticks() > 0);
        let mut text = match late.clone().max() {
            None => "Every job is on time.".to_owned(),
            Some((most, worst)) => format!(
                "Late: {}. Job {} is the latest, by {}.",
                words::named("job", late.map(|(_, job)| &shop.job(job).name), 6),
                shop.job(worst).name,
                shop.length(most)
            ),
        };
        if !self.playback.holds.is_empty() {
            text += &format!(
                " Machines were held idle for {} in all.",
                shop.length(self.playback.held())
            );
        }
        text
    }

    fn scores(&self, area: Rect, buffer: &mut Buffer) {
        let scores = &self.playback.scores;
        let inside = widgets::panel(buffer, area, self.theme, "Tardiness, same times");
        let mut columns = vec![
            Column::left(""),
            Column::right("late"),
            Column::right("total").spare(),
            Column::right("max"),
        ];
        if scores.iter().any(|(_, measures)| measures.is_some_and(|m| m.changeover.is_some())) {
            columns.push(Column::right("change"));
        }
        let cursor =
            scores.iter().position(|&(procedure, _)| procedure == self.playback.replay.procedure);
        let table = Table { length: scores.len(), cursor };
        table.draw(buffer, inside, self.theme, &columns, |row| self.score(scores[row]));
    }

    fn score(&self, (procedure, measures): (Procedure, Option<Measures>)) -> Vec<Line<'static>> {
        let Some(measures) = measures else {
            return vec![procedure.to_string().into(), Line::styled("halts", self.theme.bad())];
        };
        let style = if measures.late == 0 { self.theme.good() } else { Style::new() };
        let tardiness = [Objective::TotalTardiness, Objective::MaxTardiness];
        let mut texts = vec![procedure.to_string(), format!("{}/{}", measures.late, measures.jobs)];
        texts.extend(tardiness.map(|objective| figure(measures.get(objective).to_f64())));
        texts.extend(measures.changeover.map(|total| figure(total.to_f64())));
        texts.into_iter().map(|text| Line::styled(text, style)).collect()
    }
}
