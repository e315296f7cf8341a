//! The part of `isp solve` that is about changes to an earlier plan.

use std::path::PathBuf;

use anyhow::Result;
use serde::Serialize;

use super::exit::Usage;
use super::input::Loaded;
use super::{output, progress};
use crate::files::export::{self, Cell, Content, ContentKind, Format, ScheduleJson, Table};
use crate::plan::{ChangeCounts, ChangeList, Measures, Method, Plan, Reference};
use crate::shop::{Shop, Value};
use crate::solve::Options;
use crate::stop::Stop;
use crate::study::{self, Ladder, Rung};
use crate::words::{capitalised, count};

#[derive(clap::Args)]
#[command(about = None, long_about = None)]
pub struct ChangeFlags {
    /// Change at most this many operations of the plan started from; 0 only retimes its lists
    #[arg(long, value_name = "N", conflicts_with = "fresh")]
    max_changes: Option<usize>,
    /// Show what a few changes to that plan would gain, and what more would
    #[arg(long, conflicts_with_all = ["fresh", "tidy", "trace"])]
    ladder: bool,
    /// Also change that plan for less total tardiness, more margin or fewer changeovers
    #[arg(long)]
    tidy: bool,
    /// Write what each machine must be told (.txt, .html, .csv, .tsv, .xlsx; repeatable)
    #[arg(long, value_name = "FILE")]
    change_list: Vec<PathBuf>,
}

impl ChangeFlags {
    pub fn apply(&self, options: &mut Options) -> Result<(), Usage> {
        options.max_changes = self.max_changes;
        options.tidy = self.tidy;
        if self.max_changes.is_none() && !self.ladder {
            return Ok(());
        }
        let flag = if self.max_changes.is_some() { "--max-changes" } else { "--ladder" };
        if !options.is_replan() {
            return Err(nothing_to_change(flag));
        }
        match options.method {
            Method::Best | Method::Tabu => Ok(()),
            method => Err(Usage::new(format!(
                "{method} does not count changes, so {flag} needs --method best or tabu"
            ))),
        }
    }

    /// Refuses a change list that could not be written. Call it before the work, not after.
    pub fn check(&self, loaded: &Loaded, reference: Option<&Reference>) -> Result<()> {
        for path in &self.change_list {
            reference.ok_or_else(|| nothing_to_change("--change-list"))?;
            Format::of(path, ContentKind::ChangeList.formats()).map_err(Usage::new)?;
            export::check_target(path, &loaded.inputs)?;
        }
        Ok(())
    }

    pub fn write_change_lists(
        &self,
        loaded: &Loaded,
        reference: &Reference,
        plan: &Plan,
    ) -> Result<()> {
        let shop = loaded.shop();
        for path in &self.change_list {
            let list = ChangeList::of(shop, reference, plan);
            output::export(path, loaded, Content::ChangeList(shop, &list))?;
        }
        Ok(())
    }

    /// The ladder, if one is asked for.
    pub fn ladder(&self, shop: &Shop, options: &Options, stop: &Stop) -> Result<Option<Ladder>> {
        if !self.ladder {
            return Ok(None);
        }
        let Some(reference) = &options.reference else { return Ok(None) };
        let spinner = progress::spinner("Pricing changes");
        let ladder = study::ladder(shop, reference, options, stop, &mut |rungs| {
            let step =
                |rung: &Rung| format!("{}: {}", count(rung.changes.changed, "change"), rung.value);
            spinner.set_message(rungs.iter().map(step).collect::<Vec<_>>().join(" · "));
        })?;
        Ok(Some(ladder))
    }
}

fn nothing_to_change(flag: &str) -> Usage {
    Usage::new(format!(
        "{flag} counts changes to a saved plan, and this shop has no current one; \
         name one with --plan, or save one with -o FILE.ron"
    ))
}

#[derive(Serialize)]
pub struct RungJson<'a> {
    changes: ChangeCounts,
    value: Value,
    #[serde(flatten)]
    schedule: ScheduleJson<'a>,
}

impl<'a> RungJson<'a> {
    pub fn new(shop: &'a Shop, rung: &Rung) -> Self {
        let schedule = ScheduleJson::new(shop, &rung.plan);
        Self { changes: rung.changes, value: rung.value, schedule }
    }
}

pub fn ladder_text(shop: &Shop, rungs: &[Rung]) -> String {
    let objective = capitalised(&shop.objective.label());
    let mut table = Table::new("Ladder", ["Changes", "Of machine", &objective, "Late jobs"]);
    for Rung { changes, value, plan } in rungs {
        let late = Measures::of(shop, plan).late;
        table.row([
            Cell::from(changes.changed),
            changes.reassigned.into(),
            (*value).into(),
            late.into(),
        ]);
    }
    format!("{}\n--max-changes N makes the plan for a number of changes.\n", table.text())
}
