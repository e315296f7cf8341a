//! Which writer makes each kind of content in each format.

use std::path::Path;

use anyhow::{Context, Result, bail};

use super::details::{self, Marked};
use super::dispatch::Dispatch;
use super::gantt::Gantt;
use super::{
    Content, ExportError, Format, Made, ScheduleExport, ScheduleJson, ShownLoad, Table,
    asks_for_lists, change_list, json, page, plain, printout, tables, workbook,
};
use crate::files::{markup, scenario, write_atomically};
use crate::plan::{ChangeList, NamedPlan, Scenario};
use crate::shop::Shop;

/// A file that is ready to be written.
pub struct Rendered {
    /// What it holds: "the Gantt chart".
    what: &'static str,
    bytes: Vec<u8>,
}

impl Rendered {
    pub fn new(what: &'static str, bytes: impl Into<Vec<u8>>) -> Self {
        Self { what, bytes: bytes.into() }
    }

    /// Says what the file holds.
    pub fn write(self, path: &Path) -> Result<&'static str, ExportError> {
        write_atomically(path, &self.bytes).map_err(|why| ExportError::new(path, why))?;
        Ok(self.what)
    }
}

/// The format is one that the content offers.
pub fn render(content: Content, format: Format, path: &Path) -> Result<Rendered> {
    match content {
        Content::Shop(whole) => render_shop(whole, format),
        Content::ChangeList(shop, list) => render_change_list(shop, list, format),
        Content::Load(load) => render_load(load, format),
        Content::Table(table) => {
            Ok(Rendered::new("the table", for_people(vec![table.clone()], format)?))
        }
        Content::Schedule(schedule) => {
            schedule.check().context("the plan does not fit the shop")?;
            if asks_for_lists(path) {
                render_lists(schedule, format)
            } else {
                render_schedule(schedule, format)
            }
        }
    }
}

fn render_shop(whole: &Scenario, format: Format) -> Result<Rendered> {
    if format == Format::Ron {
        return Ok(Rendered::new("the scenario", scenario::write(whole)));
    }
    let tables = plain::tables(&whole.shop, format);
    Ok(Rendered::new("the shop", tabulate(tables, Marked::All, format)?))
}

fn render_schedule(schedule: ScheduleExport, format: Format) -> Result<Rendered> {
    const WHAT: &str = "the schedule";
    let ScheduleExport { scenario, plan, made, .. } = schedule;
    let shop = &scenario.shop;
    match format {
        Format::Svg => {
            let chart = Gantt::titled(schedule).markup();
            Ok(Rendered::new("the Gantt chart", markup::document(chart)))
        }
        Format::Html => Ok(Rendered::new("the report", page::report(schedule))),
        Format::Json => Ok(Rendered::new(WHAT, json(&ScheduleJson::of_shown(&schedule.shown()))?)),
        Format::Ron => {
            let Made::Planned(origin) = made else {
                bail!("a replay is not a plan that a scenario can keep")
            };
            let current = Some(NamedPlan::new("current", origin.clone(), shop, plan));
            render_shop(&Scenario { current, ..scenario.clone() }, format)
        }
        _ => {
            let shown = schedule.shown();
            let mut sheets = vec![tables::operations(&shown)];
            if format == Format::Xlsx {
                sheets.extend([tables::jobs(&shown), tables::measures(shop, plan)]);
                if schedule.is_plan() {
                    sheets.push(ShownLoad::overview(&shown).grid());
                }
            }
            Ok(Rendered::new(WHAT, for_people(sheets, format)?))
        }
    }
}

fn render_lists(schedule: ScheduleExport, format: Format) -> Result<Rendered> {
    if !schedule.is_plan() {
        bail!("dispatch lists come from a plan, not a replay");
    }
    let shown = &schedule.shown();
    let bytes = match format {
        Format::Txt => printout::lists(shown).into(),
        Format::Html => page::lists(shown).into(),
        Format::Xlsx => {
            let sheets = Dispatch::of(shown).handouts().map(|(_, list)| list).collect();
            for_people(sheets, format)?
        }
        _ => for_people(vec![Dispatch::of(shown).all_in_one()], format)?,
    };
    Ok(Rendered { what: "the dispatch lists", bytes })
}

fn render_change_list(shop: &Shop, list: &ChangeList, format: Format) -> Result<Rendered> {
    let bytes = match format {
        Format::Txt => change_list::text(shop, list).into(),
        Format::Html => page::changes(shop, list).into(),
        _ => for_people(vec![change_list::table(shop, list)], format)?,
    };
    Ok(Rendered { what: "the change list", bytes })
}

fn render_load(load: &ShownLoad, format: Format) -> Result<Rendered> {
    let bytes = match format {
        Format::Html => page::load(load).into(),
        Format::Xlsx => for_people(vec![load.grid(), load.periods()], format)?,
        _ => for_people(vec![load.periods()], format)?,
    };
    Ok(Rendered { what: "the load table", bytes })
}

fn for_people(tables: Vec<Table>, format: Format) -> Result<Vec<u8>> {
    tabulate(tables, Marked::Misleading, format)
}

/// A workbook holds all the tables, and a text file the first.
fn tabulate(tables: Vec<Table>, marked: Marked, format: Format) -> Result<Vec<u8>> {
    let laid_out = |table: Table| {
        let table = if format == Format::Xlsx { table.title_cased() } else { table };
        details::spread(table, marked)
    };
    let tables: Vec<_> = tables.into_iter().map(laid_out).collect();
    Ok(match format {
        Format::Xlsx => workbook::workbook(&tables)?,
        Format::Tsv => tables[0].delimited(b'\t')?,
        _ => tables[0].delimited(b',')?,
    })
}
