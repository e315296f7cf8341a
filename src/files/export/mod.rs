//! Writing a shop, a schedule or a table in the format that a file's name asks for.

mod axis;
mod change_list;
mod details;
mod dispatch;
mod excerpt;
pub mod figures;
mod format;
mod gantt;
mod json;
mod load;
mod markup;
mod page;
pub mod plain;
mod printout;
mod rows;
mod svg;
mod table;
pub mod tables;
#[cfg(test)]
mod tests;
mod wording;
mod workbook;

use std::path::{Path, PathBuf};
use std::sync::LazyLock;
use std::time::Instant;

use anyhow::{Context, bail};
use details::Marked;
use dispatch::Dispatch;
pub use excerpt::{Excerpt, Shown};
pub use format::{Format, Subject, asks_for_lists};
pub use json::{ScheduleJson, iso, json};
pub use load::Load;
pub use table::{Cell, Table};

use super::{is_same_file, read_bytes, scenario, write_atomically};
use crate::floor::Procedure;
use crate::plan::Origin;
use crate::plan::{self, ChangeList, Fault, Measures, NamedPlan, Plan, Scenario};
use crate::shop::{PerOp, Shop, Time, Value};
use crate::study::chance::Risk;
use crate::words::{count, printable};

#[derive(Clone, Copy)]
pub enum Content<'a> {
    Shop(&'a Scenario),
    Schedule(Schedule<'a>),
    ChangeList(&'a Shop, &'a ChangeList),
    Load(&'a Load<'a>),
    Table(&'a Table),
}

/// A plan, or what happened in a replay.
#[derive(Clone, Copy)]
pub struct Schedule<'a> {
    pub scenario: &'a Scenario,
    pub plan: &'a Plan,
    pub made: Made<'a>,
    /// No plan has a lower value.
    pub bound: Option<Value>,
    /// For the report's simulation of risk.
    pub seed: u64,
    /// When that simulation must end, however few runs it has made.
    pub deadline: Option<Instant>,
    /// A study of risk and its conditions, for the report to show in place of its own.
    pub risk: Option<(&'a Risk, &'a str)>,
    /// A scenario is written whole, whatever this says.
    pub excerpt: &'a Excerpt,
}

#[derive(Clone, Copy)]
pub enum Made<'a> {
    Planned(&'a Origin),
    Replayed {
        procedure: Procedure,
        /// The machine time that each operation turned out to need.
        worked: &'a PerOp<Time>,
    },
}

impl<'a> Schedule<'a> {
    pub fn new(scenario: &'a Scenario, plan: &'a Plan, made: Made<'a>) -> Self {
        static WHOLE: LazyLock<Excerpt> = LazyLock::new(Excerpt::default);
        Self {
            scenario,
            plan,
            made,
            bound: None,
            seed: 0,
            deadline: None,
            risk: None,
            excerpt: &WHOLE,
        }
    }

    pub fn is_plan(&self) -> bool {
        matches!(self.made, Made::Planned(_))
    }

    pub fn shown(&self) -> Shown<'a> {
        self.excerpt.of(&self.scenario.shop, self.plan)
    }

    /// "Planned by hsp: max tardiness 4, optimal; 2 of 7 jobs late."
    pub fn summary(&self) -> String {
        let shop = &self.scenario.shop;
        let measures = Measures::of(&self.scenario.shop, self.plan);
        let (how, value) = match self.made {
            Made::Replayed { procedure, .. } => {
                (format!("Replayed under {}", procedure.name()), measures.get(shop.objective))
            }
            Made::Planned(origin) => (format!("Planned by {origin}"), self.plan.value(shop)),
        };
        let goals =
            if value == measures.get(shop.objective) { "" } else { " against relaxed goals" };
        let proof = match self.bound {
            Some(bound) if bound < value => format!(", lower bound {bound}"),
            Some(_) => ", optimal".to_owned(),
            None => String::new(),
        };
        let objective = shop.objective.label();
        let late = measures.late;
        let jobs = count(measures.jobs, "job");
        let worst = self
            .plan
            .worst_delay(shop)
            .map_or_else(String::new, |it| format!(", by up to {}", it.length()));
        format!("{how}: {objective} {value}{goals}{proof}; {late} of {jobs} late{worst}.")
    }

    fn check(&self) -> Result<(), Fault> {
        match self.made {
            Made::Replayed { worked, .. } => {
                plan::check_replay(&self.scenario.shop, self.plan, worked)
            }
            Made::Planned(_) => plan::check(&self.scenario.shop, self.plan),
        }
    }
}

impl Content<'_> {
    pub fn subject(&self) -> Subject {
        match self {
            Self::Shop(_) => Subject::Shop,
            Self::Schedule(_) => Subject::Schedule,
            Self::ChangeList(..) => Subject::ChangeList,
            Self::Load(_) => Subject::Load,
            Self::Table(_) => Subject::Table,
        }
    }
}

/// Names the file and the cause.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct ExportError(String);

impl ExportError {
    pub fn new(path: &Path, why: impl std::fmt::Display) -> Self {
        Self(printable(&format!("cannot write {}: {why}", path.display())))
    }
}

/// Writes a file, unless it is one of the `inputs`, and says what it holds: "the Gantt chart".
pub fn export(
    path: &Path,
    content: Content,
    inputs: &[PathBuf],
) -> Result<&'static str, ExportError> {
    let format = Format::of(path, content.subject().formats())?;
    check_target(path, inputs)?;
    let (what, bytes) =
        render(content, format, path).map_err(|why| ExportError::new(path, format!("{why:#}")))?;
    write_atomically(path, &bytes).map_err(|why| ExportError::new(path, why))?;
    Ok(what)
}

/// Refuses what is sure to fail, so that it can be known before long work.
pub fn check_target(path: &Path, inputs: &[PathBuf]) -> Result<(), ExportError> {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
    if inputs.iter().any(|input| is_same_file(input, path)) {
        Err(ExportError::new(path, "the shop was read from it; choose another name"))
    } else if let Some(folder) = folder.filter(|folder| !folder.is_dir()) {
        Err(ExportError::new(path, format!("there is no folder {}", folder.display())))
    } else if Format::of(path, &[Format::Ron]).is_ok()
        && path.is_file()
        && read_bytes(path).is_ok_and(|old| scenario::has_comments(&old))
    {
        Err(ExportError::new(path, "its comments would be lost; choose another name"))
    } else {
        Ok(())
    }
}

/// What a file holds, and its bytes.
type Rendered = anyhow::Result<(&'static str, Vec<u8>)>;

fn render(content: Content, format: Format, path: &Path) -> Rendered {
    match content {
        Content::Shop(whole) if format == Format::Ron => render_scenario(whole),
        Content::Shop(whole) => {
            tabulate("the shop", plain::tables(&whole.shop, format), Marked::All, format)
        }
        Content::ChangeList(shop, list) => render_change_list(shop, list, format),
        Content::Load(load) => render_load(load, format),
        Content::Table(table) => {
            tabulate("the table", vec![table.clone()], Marked::Misleading, format)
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

fn render_scenario(whole: &Scenario) -> Rendered {
    Ok(("the scenario", scenario::write(whole).into()))
}

fn render_schedule(schedule: Schedule, format: Format) -> Rendered {
    let Schedule { scenario, plan, made, .. } = schedule;
    let shop = &scenario.shop;
    let shown = schedule.shown();
    match format {
        Format::Svg => Ok((
            "the Gantt chart",
            markup::document(gantt::Gantt::titled(schedule).markup()).into(),
        )),
        Format::Html => Ok(("the report", page::report(schedule).into())),
        Format::Json => Ok(("the schedule", json(&ScheduleJson::of_shown(&shown))?.into())),
        Format::Ron => {
            let Made::Planned(origin) = made else {
                bail!("a replay is not a plan that a scenario can keep")
            };
            let current = Some(NamedPlan::new("current", origin.clone(), shop, plan));
            render_scenario(&Scenario { current, ..scenario.clone() })
        }
        _ => {
            let mut sheets = vec![tables::operations(&shown)];
            if format == Format::Xlsx {
                sheets.extend([tables::jobs(&shown), tables::measures(shop, plan)]);
                if schedule.is_plan() {
                    sheets.push(Load::overview(&shown).grid());
                }
            }
            tabulate("the schedule", sheets, Marked::Misleading, format)
        }
    }
}

fn render_lists(schedule: Schedule, format: Format) -> Rendered {
    const WHAT: &str = "the dispatch lists";
    let shown = &schedule.shown();
    match format {
        _ if !schedule.is_plan() => bail!("dispatch lists come from a plan, not a replay"),
        Format::Txt => Ok((WHAT, printout::lists(shown).into())),
        Format::Html => Ok((WHAT, page::lists(shown).into())),
        Format::Xlsx => {
            let sheets = Dispatch::of(shown).handouts().map(|(_, list)| list).collect();
            tabulate(WHAT, sheets, Marked::Misleading, format)
        }
        _ => tabulate(WHAT, vec![Dispatch::of(shown).all_in_one()], Marked::Misleading, format),
    }
}

fn render_change_list(shop: &Shop, list: &ChangeList, format: Format) -> Rendered {
    const WHAT: &str = "the change list";
    match format {
        Format::Txt => Ok((WHAT, change_list::text(shop, list).into())),
        Format::Html => Ok((WHAT, page::changes(shop, list).into())),
        _ => tabulate(WHAT, vec![change_list::table(shop, list)], Marked::Misleading, format),
    }
}

fn render_load(load: &Load, format: Format) -> Rendered {
    const WHAT: &str = "the load table";
    match format {
        Format::Html => Ok((WHAT, page::load(load).into())),
        Format::Xlsx => {
            tabulate(WHAT, vec![load.grid(), load.periods()], Marked::Misleading, format)
        }
        _ => tabulate(WHAT, vec![load.periods()], Marked::Misleading, format),
    }
}

/// A workbook holds all the tables, and a text file the first.
fn tabulate(what: &'static str, tables: Vec<Table>, marked: Marked, format: Format) -> Rendered {
    let laid_out = |table: Table| {
        let table = if format == Format::Xlsx { table.title_cased() } else { table };
        details::spread(table, marked)
    };
    let tables: Vec<_> = tables.into_iter().map(laid_out).collect();
    let bytes = match format {
        Format::Xlsx => workbook::workbook(&tables)?,
        Format::Tsv => tables[0].delimited(b'\t')?,
        _ => tables[0].delimited(b',')?,
    };
    Ok((what, bytes))
}
