//! Getting the shop that a command works on.

use std::collections::HashSet;
use std::path::PathBuf;
use std::sync::Arc;

use anyhow::{Context, Result, bail};

use super::output;
use super::warnings::Warnings;
use crate::files::export::Format;
use crate::files::{self, Opened, OpenedFrom, import};
use crate::plan::{NamedPlan, Reference, Scenario, issued};
use crate::shop::{Invalid, Naming, Removals, Shop};
use crate::words;

/// Flatten it last, since it sets the heading of whatever follows it in the help.
#[derive(Clone, Debug, Default, clap::Args)]
#[command(about = None, long_about = None, next_help_heading = "Input")]
pub struct Input {
    /// Change the shop first, as in 'due 3 30' or 'down E 10 15' (repeatable)
    #[arg(long = "edit", value_name = "LINE")]
    pub edits: Vec<String>,
    /// Merge a newer export into the shop, keeping its pins, goals and plans
    #[arg(long, value_name = "FILE")]
    pub merge: Option<PathBuf>,
    #[command(flatten)]
    pub import: import::Options,
}

/// A scenario with the command line's edits made.
pub struct Loaded {
    pub scenario: Scenario,
    /// The shop before those edits.
    unedited: Shop,
    /// The files that were read and that `-o` must not replace.
    pub inputs: Vec<PathBuf>,
    /// The jobs that `--merge` and `--edit` took away.
    pub removed: HashSet<Arc<str>>,
    pub warnings: Warnings,
}

impl Input {
    /// Opens `shop`, a file or a built-in scenario, and tells standard error how it was read. Edits
    /// such as `freeze` go by the plan of that name, or else by the current one.
    pub fn load(&self, shop: &str, plan: Option<&str>) -> Result<Loaded> {
        let open = if self.merge.is_some() { files::open_for_merging } else { files::open };
        let opened = open(shop, &self.import)?;
        let Opened { mut scenario, origin, notes, mut inputs, .. } = opened;
        output::note(&notes.join("\n"));
        let warnings = Warnings::default();
        warnings.give(&opened.warnings);
        let names: Vec<_> = scenario.shop.jobs().iter().map(|job| job.name.clone()).collect();
        if let Some(export) = &self.merge {
            let merged = files::merge_file(&scenario, export, &self.import)?;
            output::note(&merged.notes.join("\n"));
            warnings.give(&merged.warnings);
            scenario = merged.scenario;
            inputs.extend(merged.inputs);
        }
        let unedited = scenario.shop.clone();
        scenario.shop = self.edited(&scenario, plan)?;
        // Only a scenario may replace a scenario, and `-o` goes by the extension.
        if let OpenedFrom::Saved(path) = origin
            && Format::of(&path, &[Format::Ron]).is_err()
        {
            inputs.push(path);
        }
        let removed = names.into_iter().filter(|job| scenario.shop.job_named(job).is_none());
        Ok(Loaded { removed: removed.collect(), scenario, unedited, inputs, warnings })
    }

    fn edited(&self, scenario: &Scenario, plan: Option<&str>) -> Result<Shop> {
        let current = find_plan(scenario, plan)?.cloned();
        let mut scenario = Scenario { current, ..scenario.shop.clone().into() };
        let mut removals = Removals::default();
        for line in &self.edits {
            if !removals.take(line, &mut scenario.shop) {
                edit(&mut scenario, line).with_context(|| format!("--edit '{line}'"))?;
            }
        }
        removals.carry_out(&mut scenario.shop);
        Ok(scenario.shop)
    }
}

impl Loaded {
    pub fn shop(&self) -> &Shop {
        &self.scenario.shop
    }

    /// The lists that changes are counted against: those of the plan of that name, or else the
    /// issued ones, or else the current plan's.
    pub fn reference(&self, name: Option<&str>) -> Result<Option<Reference>> {
        let of =
            |plan| Reference::of_kept(&self.unedited, plan).carried(&self.unedited, self.shop());
        let replaced = self.plan(name)?.map(of);
        let Some(issued) = self.issued(name).map(of) else { return Ok(replaced) };
        Ok(Some(issued.with_promises_of(&replaced.unwrap_or_default())))
    }

    /// The issued plan, unless another is asked for by name.
    pub fn issued(&self, name: Option<&str>) -> Option<&NamedPlan> {
        if name.is_some() { None } else { issued(&self.scenario.plans) }
    }

    /// The plan of that name; without a name, the current plan if there is one. After edits it may
    /// no longer fit the shop.
    pub fn plan(&self, name: Option<&str>) -> Result<Option<&NamedPlan>> {
        find_plan(&self.scenario, name)
    }
}

fn find_plan<'a>(scenario: &'a Scenario, name: Option<&str>) -> Result<Option<&'a NamedPlan>> {
    let Scenario { shop, current, plans, .. } = scenario;
    let Some(name) = name else { return Ok(current.as_ref()) };
    let all = plans.iter().chain(current);
    if let Some(plan) = all.clone().find(|plan| plan.name == name) {
        return Ok(Some(plan));
    }
    match words::list(all.map(|plan| &plan.name), 10).as_str() {
        "" => bail!("{} has no plan {name}, nor any other", shop.name),
        names => bail!("{} has no plan {name}; it has {names}", shop.name),
    }
}

/// Says what was understood, where the line does not spell that out.
fn edit(scenario: &mut Scenario, line: &str) -> Result<(), Invalid> {
    let edit = match scenario.parse(line, Naming::Whole) {
        Ok(edit) => edit,
        Err(_) => {
            let edit = scenario.parse(line, Naming::Typed)?;
            output::note(&format!("Read as: {}", edit.line(&scenario.shop)));
            edit
        }
    };
    if let Some(basis) = edit.basis(&scenario.shop) {
        output::note(&basis);
    }
    scenario.shop.apply(&edit)
}
