//! What is on show for the present step, and where. Drawing, keys and the mouse share it.

use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout as Split, Position, Rect};
use unicode_width::UnicodeWidthStr;

use super::HspView;
use super::{side, windows};
use crate::plan::{Plan, Slot};
use crate::shop::{MachineId, OpenJobId, Shop, TaskId, Time};
use crate::solve::hsp::{Assigned, Contender, Hsp, Run, Standing, Step, Visit, relaxed_due};
use crate::tui::chart::{Layout, Rows};
use crate::tui::desk::Desk;
use crate::tui::theme::Theme;
use crate::tui::widgets::{self, Table, cells};

const MOST_TEXT_ROWS: usize = 5;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Panel {
    /// One machine's operations in their windows.
    Machine,
    /// Each job's route against its real and relaxed due dates.
    Jobs,
}

impl Panel {
    pub fn suiting(run: &Run) -> Self {
        if run.machine().is_some() { Self::Machine } else { Self::Jobs }
    }
}

/// The labels of each panel are under the side column, and its bars under the chart's.
#[derive(Default)]
pub struct Areas {
    pub side: Rect,
    pub heading: Rect,
    pub chart: Rect,
    pub violations: Rect,
    /// Each with its rule on top. The one that is not on show is empty.
    pub machine: Rect,
    pub jobs: Rect,
    pub numbers: Rect,
    /// Empty in a shop with no changeover, wait or need.
    pub routing: Rect,
    pub text: Rect,
}

pub struct Scene<'a> {
    pub view: &'a HspView,
    pub desk: &'a Desk,
    pub theme: Theme,
    pub run: &'a Run,
    pub hsp: &'a Hsp,
    pub shop: &'a Shop,
    pub problem: &'a Assigned,
    pub areas: Areas,
    pub layout: Layout,
    /// The panel that the keys move in.
    pub panel: Panel,
    pub focus: Option<TaskId>,
    /// The machine whose windows are on show, and its operations.
    pub machine: MachineId,
    pub rows: Vec<Contender>,
    /// The lines of the step's sentence, and then those of a near miss.
    pub text: [Vec<String>; 2],
}

impl<'a> Scene<'a> {
    /// None until there is a run with work in it.
    pub fn of(view: &'a HspView, desk: &'a Desk, area: Rect) -> Option<Self> {
        let run = view.run().filter(|_| view.shop_revision == desk.workspace.shop_revision())?;
        let (shop, problem) = (run.shop(), run.problem());
        let first_used = problem.options.first()?.machine;
        let selected = desk.selected.and_then(|op| problem.task_of(op));
        let wanted = selected.filter(|_| view.has_picked).or(subject(run));
        let machine = match (wanted.filter(|_| view.has_picked), run.machine()) {
            (None, Some(in_hand)) => in_hand,
            _ => wanted.or(selected).map_or(first_used, |task| problem.machine(task)),
        };
        let rows = rows(run, machine);
        let focus = match run.machine() {
            Some(_) => wanted
                .or(selected.filter(|&task| problem.machine(task) == machine))
                .or(rows.first().map(|row| row.task)),
            None => wanted.or(selected),
        };
        let (panel, text) = (view.panel.unwrap_or(Panel::suiting(run)), text(desk, run, area));
        let areas = areas(run, area, panel, &text, view.horizon);
        let starts = run.hsp().trial.starts();
        let completions =
            problem.jobs.iter().map(|job| job.completion(|t| problem.end(t, starts[t])));
        let end = completions.fold(view.horizon, Time::max);
        let layout = Layout::new(shop, areas.chart, &view.viewport, end, 1);
        let (theme, hsp) = (desk.theme(), run.hsp());
        Some(Self {
            view,
            desk,
            theme,
            run,
            hsp,
            shop,
            problem,
            areas,
            layout,
            panel,
            focus,
            machine,
            rows,
            text,
        })
    }

    pub fn name(&self, task: TaskId) -> String {
        self.shop.op_name(self.problem.tasks[task].op)
    }

    /// Where the trial plan has a task.
    pub fn slot(&self, task: TaskId) -> Slot {
        self.problem.slot(task, self.hsp.trial.starts()[task])
    }

    /// The trial plan without the work that has started.
    fn open_work(&self) -> Plan {
        let mut plan = Plan::empty(self.shop);
        for (id, task) in self.problem.tasks.iter_enumerated() {
            plan.set(task.op, self.slot(id));
        }
        plan
    }

    pub fn trial_plan(&self) -> Plan {
        let mut plan = self.open_work();
        for &(op, slot) in &self.problem.started {
            plan.set(op, slot);
        }
        plan
    }

    /// The machine in hand, if its windows are the ones on show.
    pub fn visit(&self) -> Option<&'a Visit> {
        self.hsp.visit.as_ref().filter(|visit| visit.machine == self.machine)
    }

    /// The due date that the trial plan's firm windows come from.
    pub fn relaxed_due(&self, job: OpenJobId) -> Option<Time> {
        let tightening = &self.hsp.tightening;
        let target = tightening.target().filter(|_| !matches!(self.run.step(), Step::Finished(_)));
        let due =
            relaxed_due(self.problem, &self.problem.jobs[job], target.or(tightening.value())?);
        (!due.is_never()).then_some(due)
    }

    pub fn area_of(&self, panel: Panel) -> Rect {
        if panel == Panel::Jobs { self.areas.jobs } else { self.areas.machine }
    }

    /// The panel's rule stands where a table's header would.
    pub fn table(&self, panel: Panel) -> Table {
        match panel {
            Panel::Machine => {
                let cursor = self.rows.iter().position(|row| Some(row.task) == self.focus);
                let by =
                    if let Step::Forced(force) = self.run.step() { Some(force.by) } else { None };
                let cursor = cursor.or(self.rows.iter().position(|row| Some(row.task) == by));
                Table { length: self.rows.len(), cursor }
            }
            Panel::Jobs => {
                let cursor = self.focus.map(|task| self.problem.tasks[task].job.index());
                Table { length: self.problem.jobs.len(), cursor }
            }
        }
    }

    pub fn task_in_row(&self, panel: Panel, row: usize) -> Option<TaskId> {
        match panel {
            Panel::Machine => self.rows.get(row).map(|row| row.task),
            Panel::Jobs => self.problem.jobs.raw.get(row).map(|job| job.tasks.start),
        }
    }

    pub fn task_at(&self, position: Position) -> Option<TaskId> {
        if self.layout.row_at(position).is_some() {
            return self.problem.task_of(self.layout.op_at(
                self.shop,
                &self.open_work(),
                position,
            )?);
        }
        [Panel::Machine, Panel::Jobs].into_iter().find_map(|panel| {
            self.task_in_row(panel, self.table(panel).row_at(self.area_of(panel), position)?)
        })
    }

    /// The cells of a row that a span of time covers: at least one, if any of it is on show.
    pub fn cells_of(&self, row: Rect, from: Time, to: Time) -> Rect {
        let scale = &self.layout.scale;
        let width = f64::from(scale.width);
        let [left, right] = [from, to].map(|time| scale.position(time).round());
        if right < 0.0 || left > width || scale.width == 0 {
            return Rect::ZERO;
        }
        let left = left.clamp(0.0, width - 1.0);
        let cells = (right.min(width) - left).max(1.0) as u16;
        Rect { x: scale.x + left as u16, width: cells, ..row }.intersection(row)
    }
}

/// The task that the step is about, or the first that a near miss leaves in violation.
fn subject(run: &Run) -> Option<TaskId> {
    let violation = || run.hsp().trial.violations(run.problem()).next().map(|v| v.task);
    run.step().task().or_else(|| matches!(run.step(), Step::GaveUp(_)).then(violation).flatten())
}

/// A machine's operations: as they stood in the step's contest, or else as the trial has them.
fn rows(run: &Run, machine: MachineId) -> Vec<Contender> {
    let (hsp, problem) = (run.hsp(), run.problem());
    let contest = hsp.contest(run.step()).filter(|visit| visit.machine == machine);
    let idle = || Visit::new(problem, &hsp.trial, machine, hsp.settings.priority);
    let mut rows = contest.unwrap_or_else(idle).contenders(problem);
    let is_timed = !hsp.is_sequencing() || run.machine() != Some(machine);
    for row in &mut rows {
        match *run.step() {
            Step::Placed { task, class, .. } if task == row.task => {
                row.standing = Standing::Placed(class)
            }
            _ if is_timed => row.start = Some(hsp.trial.starts()[row.task]),
            _ if !matches!(row.standing, Standing::Placed(_)) => row.start = None,
            _ => {}
        }
    }
    // A candidate chosen by hand moves up to its place.
    let is_ranked = |row: &Contender| row.standing != Standing::Unranked;
    rows.sort_by_key(|row| {
        (row.start.is_none(), (!is_ranked(row)).then(|| hsp.trial.starts()[row.task]))
    });
    rows
}

fn text(desk: &Desk, run: &Run, area: Rect) -> [Vec<String>; 2] {
    let width = area.width.saturating_sub(2);
    let more = match run.step() {
        Step::Began { .. } if run.problem().had_choice => Some(format!(
            "HSP only sequences: it takes its machines from {} (press {}).",
            if desk.workspace.has_plan() { "the current plan" } else { "that plan" },
            desk.key_of("hsp-about")
        )),
        Step::Began { .. } => Some(format!(
            "The outline is the paper's and the details are our reconstruction (press {}).",
            desk.key_of("hsp-about")
        )),
        Step::GaveUp(_) | Step::Finished(_) => run.near_miss(usize::from(width / 36).max(1)),
        _ => None,
    };
    [
        widgets::wrap(&run.sentence(), width),
        more.map_or_else(Vec::new, |more| widgets::wrap(&more, width)),
    ]
}

/// The chart keeps one size through a run: the panel gives way to a long sentence.
fn areas(run: &Run, area: Rect, panel: Panel, text: &[Vec<String>; 2], horizon: Time) -> Areas {
    let (shop, problem) = (run.shop(), run.problem());
    let name = shop.jobs().iter().map(|job| job.name.width() + 3).max().unwrap_or(0);
    let numbers = 1 + u16::from(name + 6 * (7 + shop.moment(horizon).width()) > area.width.into());
    let loads = problem.calendars.keys().map(|machine| run.hsp().trial.sequence(machine).len());
    let [ops, jobs] = [loads.max().unwrap_or(0), problem.jobs.len()].map(|rows| cells(rows + 1));
    let has_waits = problem.tasks.iter().any(|task| task.wait > Time::ZERO);
    let routing = u16::from(problem.has_changeovers() || has_waits || !shop.needs().is_empty());
    let room = area.height.saturating_sub(numbers + routing + 3);
    let both = ops.saturating_add(jobs);
    let has_both =
        cells(Rows::unfolded(shop).lines(1) + 3).max(side::USUAL_ROWS).saturating_add(both) <= room;
    let most = room - if has_both { both } else { ops.max(jobs).min(room / 2) };
    let least = if has_both { side::MOST_ROWS } else { side::USUAL_ROWS };
    let top = (Layout::height_within(shop, 1, most.saturating_sub(1)) + 1).max(least).min(most);

    let text = cells((text[0].len() + text[1].len()).clamp(2, MOST_TEXT_ROWS));
    let [top, violations, panels, numbers, routing, text] = Split::vertical([
        Length(top),
        Length(1),
        Fill(1),
        Length(numbers),
        Length(routing),
        Length(text),
    ])
    .areas(area);
    let [side, right] =
        Split::horizontal([Length(side_width(shop, name, area.width)), Fill(1)]).areas(top);
    let [heading, chart] = Split::vertical([Length(1), Fill(1)]).areas(right);
    let [machine, jobs] = match panel {
        _ if has_both => Split::vertical([Fill(1), Length(jobs)]).areas(panels),
        Panel::Machine => [panels, Rect::ZERO],
        Panel::Jobs => [Rect::ZERO, panels],
    };
    Areas { side, heading, chart, violations, machine, jobs, numbers, routing, text }
}

/// The panels' labels stand under the side column and the machines' names, and need room for an
/// operation's `name`.
fn side_width(shop: &Shop, name: usize, width: u16) -> u16 {
    let machines = Rows::unfolded(shop).widest_label(shop);
    let labels = cells((name + windows::LABELS).saturating_sub(machines + 2));
    let usual = (width / if shop.clock().is_some() { 3 } else { 4 }).clamp(26, 48);
    usual.max(labels.min(width / 5 * 2)).min(width / 2)
}

/// Far enough for the SLACK plan, and for the due dates unless they are far beyond it.
pub fn horizon(run: &Run) -> Time {
    let (problem, starts) = (run.problem(), run.first_starts());
    let ends = starts
        .iter_enumerated()
        .map(|(task, &start)| problem.end(task, start) + problem.tasks[task].wait);
    let end = ends.max().unwrap_or_default();
    let late = run.hsp().tightening.slack.unwrap_or_default();
    let dues = problem.jobs.iter().map(|job| relaxed_due(problem, job, late));
    dues.filter(|&due| due * 2 <= end * 3).fold(end, Time::max)
}
