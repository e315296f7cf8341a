//! The Plan view's tables: jobs or machines, one machine's priority list, and what is imposed.

use std::cmp::Reverse;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthStr;

use super::Focus;
use super::PlanView;
use crate::plan::{Entry, Usage};
use crate::shop::{Edit, JobId, Machine, OpId, Resource, Time};
use crate::tui::chart::FROZEN;
use crate::tui::desk::Desk;
use crate::tui::widgets::{self, Column, Table};
use crate::workspace::{Trouble, Workspace};

const JOB_COLUMNS: [&str; 4] = ["job", "due", "done", "slack"];
const MACHINE_COLUMNS: [&str; 4] = ["machine", "ops", "work", "busy"];
/// The table of machines and the priority list have it where there are families.
pub const CHANGEOVER_COLUMN: &str = "change";

/// What one row of the left table is about.
#[derive(Clone, Copy, PartialEq)]
pub enum Row {
    Job(JobId),
    /// A machine, or the total of a centre.
    Resource(Resource),
}

/// The rows of the left table, sorted and filtered.
#[derive(Default)]
pub struct Rows {
    pub shows_machines: bool,
    pub is_late_only: bool,
    /// The column to sort by; without one, the shop's own order.
    pub sort: Option<usize>,
    pub ids: Vec<Row>,
    made_for: Option<(u64, bool, bool, Option<usize>)>,
}

impl Rows {
    fn columns(&self, workspace: &Workspace) -> Vec<&'static str> {
        if !self.shows_machines {
            return JOB_COLUMNS.into();
        }
        MACHINE_COLUMNS
            .into_iter()
            .chain(workspace.has_families().then_some(CHANGEOVER_COLUMN))
            .collect()
    }

    pub fn sort_by_next(&mut self, workspace: &Workspace) {
        let next = self.sort.map_or(0, |column| column + 1);
        self.sort = (next < self.columns(workspace).len()).then_some(next);
    }

    pub fn toggle_machines(&mut self) {
        self.shows_machines ^= true;
        // The busiest first: that is what one comes to the machines for.
        self.sort = self.shows_machines.then_some(MACHINE_COLUMNS.len() - 1);
    }

    pub fn refresh(&mut self, workspace: &Workspace) {
        let wanted =
            Some((workspace.revision(), self.shows_machines, self.is_late_only, self.sort));
        if self.made_for != wanted {
            self.ids = if self.shows_machines {
                self.resources(workspace).into_iter().map(Row::Resource).collect()
            } else {
                self.jobs(workspace).into_iter().map(Row::Job).collect()
            };
            self.made_for = wanted;
        }
    }

    fn jobs(&self, workspace: &Workspace) -> Vec<JobId> {
        let (shop, plan) = (workspace.shop(), workspace.plan());
        let jobs = shop.jobs().keys().filter(|&job| !self.is_late_only || plan.is_late(shop, job));
        let mut jobs: Vec<_> = jobs.collect();
        let (due, done) = (|job| shop.job(job).due, |job| plan.completion(shop, job));
        let last = |time: Option<Time>| time.unwrap_or(Time::NEVER);
        match self.sort {
            None => {}
            Some(0) => jobs.sort_by_key(|&job| by_name(&shop.job(job).name)),
            Some(1) => jobs.sort_by_key(|&job| last(due(job))),
            Some(2) => jobs.sort_by_key(|&job| last(done(job))),
            Some(_) => jobs.sort_by_key(|&job| last(due(job).zip(done(job)).map(|(a, b)| a - b))),
        }
        jobs
    }

    /// A centre's machines stay under it, whatever the order.
    fn resources(&self, workspace: &Workspace) -> Vec<Resource> {
        let shop = workspace.shop();
        let mut rows = Vec::new();
        for resource in self.sorted(workspace, shop.resources()) {
            rows.push(resource);
            if matches!(resource, Resource::Centre(_)) {
                rows.extend(self.sorted(workspace, shop.members(resource).map(Resource::Machine)));
            }
        }
        rows
    }

    fn sorted(
        &self,
        workspace: &Workspace,
        resources: impl Iterator<Item = Resource>,
    ) -> Vec<Resource> {
        let mut rows: Vec<_> =
            resources.map(|resource| (resource, usage_of(workspace, resource))).collect();
        let busy = |usage: Usage| usage.utilisation().unwrap_or(-1.0);
        match self.sort {
            None => {}
            Some(0) => {
                rows.sort_by_key(|&(resource, _)| by_name(workspace.shop().resource_name(resource)))
            }
            Some(1) => rows.sort_by_key(|(_, usage)| Reverse(usage.operations)),
            Some(2) => rows.sort_by_key(|(_, usage)| Reverse(usage.worked)),
            Some(3) => rows.sort_by(|a, b| busy(b.1).total_cmp(&busy(a.1))),
            Some(_) => rows.sort_by_key(|(_, usage)| Reverse(usage.changeover)),
        }
        rows.into_iter().map(|(resource, _)| resource).collect()
    }
}

fn usage_of(workspace: &Workspace, resource: Resource) -> Usage {
    Usage::total(workspace.shop().members(resource).map(|machine| workspace.usage()[machine]))
}

/// Puts `M2` before `M10`.
fn by_name(name: &str) -> (&str, usize, &str) {
    (name.trim_end_matches(|c: char| c.is_ascii_digit()), name.len(), name)
}

pub fn table(view: &PlanView, desk: &Desk) -> Table {
    let rows = &view.rows;
    let op = desk.selected;
    let id = op.map(|op| {
        if rows.shows_machines {
            Row::Resource(Resource::Machine(desk.workspace.plan().machine(desk.shop(), op)))
        } else {
            Row::Job(desk.shop().op(op).job)
        }
    });
    Table { length: rows.ids.len(), cursor: rows.ids.iter().position(|&row| Some(row) == id) }
}

pub fn draw_table(view: &PlanView, desk: &Desk, area: Rect, buffer: &mut Buffer) {
    let (rows, theme, measures) = (&view.rows, desk.theme(), desk.workspace.measures());
    let title = match (rows.shows_machines, rows.is_late_only) {
        (true, _) => format!("Machines: {}", desk.shop().machines().len()),
        (false, true) => format!("Late jobs only: {} of {}", measures.late, measures.jobs),
        (false, false) => format!("Jobs: {} of {} late", measures.late, measures.jobs),
    };
    let content = widgets::panel(buffer, area, theme, &title, view.focus == Focus::Table);
    let columns = rows.columns(&desk.workspace).into_iter().enumerate().map(|(place, title)| {
        let title = format!("{title}{}", if rows.sort == Some(place) { "▾" } else { "" });
        match place {
            0 => Column::left(title),
            2 => Column::right(title).spare(),
            _ => Column::right(title),
        }
    });
    let row = |index: usize| match rows.ids[index] {
        Row::Job(job) => job_row(desk, job),
        Row::Resource(resource) => resource_row(desk, resource),
    };
    table(view, desk).draw(buffer, content, theme, &columns.collect::<Vec<_>>(), row);
}

fn job_row(desk: &Desk, id: JobId) -> Vec<Line<'_>> {
    let (shop, theme) = (desk.shop(), desk.theme());
    let (job, done) = (shop.job(id), desk.workspace.plan().completion(shop, id));
    let or_dash = |text: Option<String>| text.unwrap_or_else(|| "–".to_owned());
    let due = or_dash(job.due.map(|due| shop.brief_due_moment(due)));
    let completion = or_dash(done.map(|done| shop.brief_moment(done)));
    let slack = match job.due.zip(done).map(|(due, done)| due - done) {
        Some(slack) if slack < Time::ZERO => {
            Line::styled(format!("{} late", (-slack).short()), theme.bad())
        }
        Some(slack) => slack.short().into(),
        None if shop.is_known(id) => "–".into(),
        None => Line::styled("new", theme.muted()),
    };
    let style = if done.is_some() { Style::new() } else { theme.muted() };
    let swatch = Span::styled(if theme.has_colour() { "■ " } else { "" }, theme.job(id));
    let name = Line::from(vec![swatch, Span::styled(&*job.name, style)]);
    vec![name, Line::styled(due, style), Line::styled(completion, style), slack]
}

fn resource_row(desk: &Desk, resource: Resource) -> Vec<Line<'_>> {
    let shop = desk.shop();
    let usage = usage_of(&desk.workspace, resource);
    let is_member =
        resource.machine().is_some_and(|machine| shop.machine(machine).centre.is_some());
    let name = format!("{}{}", if is_member { " " } else { "" }, shop.resource_name(resource));
    let busy = usage.utilisation().map_or_else(|| "–".to_owned(), |busy| format!("{busy:.0}%"));
    let changeover = desk.workspace.has_families().then(|| usage.changeover.short());
    let texts = [name, usage.operations.to_string(), usage.worked.short(), busy];
    texts.into_iter().chain(changeover).map(Line::from).collect()
}

/// The priority list of the selected operation's machine.
pub fn list(desk: &Desk) -> (&[Entry], Table) {
    let entries =
        desk.selected_machine().map_or(&[][..], |machine| &desk.workspace.lists().0[machine]);
    let cursor = entries.iter().position(|entry| Some(entry.op) == desk.selected);
    (entries, Table { length: entries.len(), cursor })
}

pub fn draw_list(view: &PlanView, desk: &Desk, area: Rect, buffer: &mut Buffer) {
    let (shop, theme) = (desk.shop(), desk.theme());
    if area.is_empty() {
        return;
    }
    let Some(machine) = desk.selected_machine() else { return };
    let machine = shop.machine(machine);
    let title = list_title(machine, area.width);
    let content = widgets::panel(buffer, area, theme, &title, view.focus == Focus::List);
    let (entries, table) = list(desk);
    let mut columns = vec![Column::right("#"), Column::left("op")];
    let (arrival, start) = (Column::right("t_e"), Column::right("start"));
    if entries.iter().any(|entry| shop.op(entry.op).family.is_some()) {
        let family = Column::left("family").spare();
        columns.extend([arrival.spare(), start, Column::right(CHANGEOVER_COLUMN), family]);
    } else {
        columns.extend([arrival, start]);
    }
    // Where there is no order there are no ranks.
    let skipped = usize::from(machine.is_unlimited);
    table.draw(buffer, content, theme, &columns[skipped..], |place| {
        let Entry { op, expected_arrival } = entries[place];
        let start = desk.workspace.plan().slot(op).map(|slot| shop.brief_moment(slot.start));
        let arrival = shop.brief_moment(expected_arrival);
        let mut name = shop.op_name(op);
        name.extend(shop.is_frozen(op).then_some(FROZEN));
        [(place + 1).to_string(), name, arrival, start.unwrap_or_default()]
            .into_iter()
            .chain(changeover_cells(desk, op))
            .skip(skipped)
            .map(Line::from)
            .collect()
    });
}

fn changeover_cells(desk: &Desk, op: OpId) -> [String; 2] {
    let time = desk.workspace.changeover(op);
    let family = desk.shop().op(op).family.as_deref().unwrap_or_default();
    [if time > Time::ZERO { time.short() } else { String::new() }, family.to_owned()]
}

fn list_title(machine: &Machine, width: u16) -> String {
    let name = &machine.name;
    if machine.is_unlimited {
        return format!("No queue: {name}");
    }
    // A centre's machines differ at the ends of their names, which must not be cut off.
    let full = format!("Priority list: {name}");
    let is_cut = full.width() + 2 > width.into();
    if is_cut && machine.centre.is_some() { format!("List: {name}") } else { full }
}

/// The constraints have no header, so the table's header row lies on the panel's rule.
pub fn imposed(view: &PlanView, desk: &Desk, area: Rect) -> (Table, Rect) {
    let cursor = (view.focus == Focus::Imposed).then_some(view.imposed);
    let content = Rect { y: area.y, height: area.height, ..widgets::panel_content(area) };
    (Table { length: desk.shop().constraints().len(), cursor }, content)
}

pub fn draw_imposed(view: &PlanView, desk: &Desk, area: Rect, buffer: &mut Buffer) {
    let (shop, theme) = (desk.shop(), desk.theme());
    let conflicting = match desk.workspace.trouble() {
        Some(Trouble::Conflict(constraints, _)) => &constraints[..],
        _ => &[],
    };
    let (table, content) = imposed(view, desk, area);
    table.draw(buffer, content, theme, &[Column::left("")], |place| {
        let constraint = shop.constraints()[place];
        let line = Edit::Impose(constraint).line(shop);
        let conflicts = conflicting.contains(&constraint);
        vec![if conflicts { Line::styled(format!("✗ {line}"), theme.bad()) } else { line.into() }]
    });
    let is_focused = view.focus == Focus::Imposed;
    let (key, verb) = if is_focused { ("unimpose", "lifts") } else { ("imposed", "to lift") };
    let title = format!("Imposed: {} · {} {verb}", table.length, desk.key_of(key));
    widgets::panel(buffer, area, theme, &title, is_focused);
}
