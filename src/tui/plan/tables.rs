//! The Plan view's left table: the jobs, or the machines.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthStr;

use super::rows::{Field, TableRow, usage_of};
use super::selection::first_open_step;
use super::{Focus, PlanView};
use crate::plan::Whereabouts;
use crate::shop::{JobId, Resource};
use crate::tui::desk::Desk;
use crate::tui::phrases;
use crate::tui::widgets::{Column, Table};

pub fn table(view: &PlanView, desk: &Desk) -> Table {
    let rows = &view.rows;
    let op = desk.selected;
    let id = op.map(|op| {
        if rows.shows_machines {
            TableRow::Resource(Resource::Machine(desk.workspace.plan().machine(desk.shop(), op)))
        } else {
            TableRow::Job(desk.shop().op(op).job)
        }
    });
    Table { length: rows.ids.len(), cursor: rows.ids.iter().position(|&row| Some(row) == id) }
}

pub fn draw(view: &PlanView, desk: &Desk, area: Rect, buffer: &mut Buffer) {
    let theme = desk.theme();
    let title = title(view, desk, area.width);
    let content = view.panel(Focus::Table, &title, theme, area, buffer);
    let fields = view.rows.fields(&desk.workspace);
    let column = |&field: &Field| {
        let arrow = if view.rows.order() == Some(field) { "▾" } else { "" };
        let title = format!("{}{arrow}", field.title());
        match field {
            Field::Job | Field::Machine => Column::left(title),
            Field::Now | Field::Next => Column::left(title).spare(),
            Field::Due | Field::Done | Field::Operations | Field::Work => {
                Column::right(title).spare()
            }
            Field::Slack | Field::Busy | Field::Changeover => Column::right(title),
        }
    };
    let row = |index: usize| match view.rows.ids[index] {
        TableRow::Job(job) => {
            fields.iter().map(|&field| job_cell(view, desk, job, field)).collect()
        }
        TableRow::Resource(resource) => resource_row(desk, resource),
    };
    let columns: Vec<_> = fields.iter().map(column).collect();
    table(view, desk).draw(buffer, content, theme, &columns, row);
}

fn title(view: &PlanView, desk: &Desk, width: u16) -> String {
    let rows = &view.rows;
    let measures = desk.workspace.measures();
    if rows.shows_machines {
        return format!("Machines: {}", desk.shop().machines().len());
    }
    if !rows.is_filtered() {
        return format!("Jobs: {} of {} late", measures.late, measures.jobs);
    }
    let is_late = |&&job: &&JobId| desk.workspace.plan().is_late(desk.shop(), job);
    let late = rows.jobs.iter().filter(is_late).count();
    let found =
        format!("\"{}\": {} of {} jobs", rows.filter.text(), rows.jobs.len(), measures.jobs);
    let full = format!("{found}, {late} late · {} shows all", desk.key_of("clear-filter"));
    if full.width() + 2 <= width.into() { full } else { found }
}

fn job_cell<'a>(view: &PlanView, desk: &'a Desk, id: JobId, field: Field) -> Line<'a> {
    let shop = desk.shop();
    let plan = desk.workspace.plan();
    let theme = desk.theme();
    let job = shop.job(id);
    let done = plan.completion(shop, id);
    let style = if done.is_some() { Style::new() } else { theme.muted() };
    let text = match field {
        Field::Job => {
            let tint = view.colouring.tints[first_open_step(shop, id)];
            let swatch = if theme.has_colour() { "■ " } else { "" };
            let swatch = Span::styled(swatch, theme.shape(tint, 0.0));
            return Line::from(vec![swatch, Span::styled(&*job.name, style)]);
        }
        Field::Slack if !shop.is_known(id) => return Line::styled("new", theme.muted()),
        Field::Slack => return phrases::slack_cell(theme, desk.derived().slacks()[id]),
        Field::Now => Some(Whereabouts::of(shop, plan, id).place.text(shop)),
        Field::Next => Whereabouts::of(shop, plan, id).next_text(shop),
        Field::Due => job.due.map(|due| phrases::due_day(shop, due)),
        _ => done.map(|done| shop.brief_moment(done)),
    };
    Line::styled(text.unwrap_or_else(|| "–".to_owned()), style)
}

/// "WO-7 is waiting for Saw · next Saw, 5 Jan 08:00 · done Thu 7 Jan 11:00, 6 working h of room".
pub fn whereabouts(desk: &Desk, job: JobId) -> String {
    let shop = desk.shop();
    let whereabouts = Whereabouts::of(shop, desk.workspace.plan(), job);
    let mut parts = vec![format!("{} is {}", shop.job(job).name, whereabouts.place.text(shop))];
    parts.extend(whereabouts.next_text(shop).map(|next| format!("next {next}")));
    parts.extend(whereabouts.completion.map(|done| format!("done {}", shop.moment(done))));
    parts.extend(desk.derived().slacks()[job].map(|slack| slack.to_string()));
    parts.join(" · ")
}

fn resource_row(desk: &Desk, resource: Resource) -> Vec<Line<'_>> {
    let shop = desk.shop();
    let usage = usage_of(&desk.workspace, resource);
    let is_member =
        resource.machine().is_some_and(|machine| shop.machine(machine).centre.is_some());
    let name = format!("{}{}", if is_member { " " } else { "" }, shop.resource_name(resource));
    let busy = usage.utilisation().map_or_else(|| "–".to_owned(), |busy| format!("{busy:.0}%"));
    let changeover = desk.derived().has_families().then(|| usage.changeover.short());
    let texts = [name, usage.operations.to_string(), usage.worked.short(), busy];
    texts.into_iter().chain(changeover).map(Line::from).collect()
}
