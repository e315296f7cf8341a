//! The flags that a scenario remembers, so that tomorrow's export is read as today's was.

use std::path::{self, Path, PathBuf};

use clap::Parser;

use super::options::{Mapping, Merging, Options, value_name};
use super::text;
use super::vocabulary::Role;
use crate::plan::Scenario;
use crate::shop::{Clock, Invalid, Members};

#[derive(Parser)]
#[command(no_binary_name = true, disable_help_flag = true)]
struct SavedFlags {
    #[command(flatten)]
    options: Options,
}

/// Refuses what is not a flag for input, a space and a value for it.
pub fn check_flag(flag: &str) -> Result<(), Invalid> {
    parse(&[flag]).map(drop)
}

fn parse(flags: &[impl AsRef<str>]) -> Result<Options, Invalid> {
    let arguments = flags.iter().map(|flag| flag.as_ref().replacen(' ', "=", 1));
    let parsed = SavedFlags::try_parse_from(arguments).map_err(|why| {
        let why = why.to_string();
        Invalid::new(why.lines().next().unwrap_or_default().trim_start_matches("error: "))
    })?;
    Ok(parsed.options)
}

impl Options {
    /// `--unit minutes`, with no quotes. `--start` is left out, as it speaks of one day.
    pub(super) fn to_flags(&self) -> Vec<String> {
        // Every field is named, so that a new one cannot be forgotten.
        let Self {
            due_factor,
            routings,
            changeovers,
            machines,
            columns,
            sheets,
            skipped_sheets,
            words,
            due_dates,
            repeated_rows,
            machine_columns,
            faulty_jobs,
            instance,
            start: _,
            shifts,
            date_order,
            decimal,
            unit,
            priority,
            encoding,
            merging: _,
        } = self;
        let single = [
            ("due-factor", due_factor.map(|factor| factor.to_string())),
            ("routings", routings.as_deref().map(full_path)),
            ("changeovers", changeovers.as_deref().map(full_path)),
            ("machines", machines.as_deref().map(full_path)),
            ("due-dates", due_dates.as_ref().map(value_name)),
            ("repeated-rows", repeated_rows.as_ref().map(value_name)),
            ("machine-columns", machine_columns.as_ref().map(value_name)),
            ("faulty-jobs", faulty_jobs.as_ref().map(value_name)),
            ("instance", instance.clone()),
            ("shifts", shifts.as_ref().map(ToString::to_string)),
            ("date-order", date_order.as_ref().map(value_name)),
            ("decimal", decimal.as_ref().map(value_name)),
            ("unit", unit.as_ref().map(value_name)),
            ("priority", priority.as_ref().map(value_name)),
            ("encoding", encoding.map(|encoding| encoding.name().to_owned())),
        ];
        let role = |column: &Mapping| column.role.map_or("ignore", Role::name);
        let mut flags = Vec::new();
        flags.extend(columns.iter().map(|it| format!("--column {}={}", role(it), it.header)));
        flags.extend(words.iter().map(|it| format!("--word {}={}", it.word, it.sense.name())));
        flags.extend(sheets.iter().map(|name| format!("--sheet {name}")));
        flags.extend(skipped_sheets.iter().map(|name| format!("--skip-sheet {name}")));
        flags.extend(single.into_iter().filter_map(|(flag, it)| Some(format!("--{flag} {}", it?))));
        flags
    }

    /// For reading an export that is to be merged. It is read as the last one was, its dates count
    /// from the shop's start, and what it takes for one machine may have become a centre.
    pub fn for_merging_into(self, scenario: &Scenario, export: &Path) -> Result<Self, Invalid> {
        let shop = &scenario.shop;
        let flags = scenario.last_export.as_ref().map_or(&[][..], |last| &last.flags);
        let centre = |it| {
            let name = shop.resource_name(it);
            Some((text::key(name), as_known(name, shop.membership(it)?, scenario)))
        };
        let merging = Merging {
            centres: shop.resources().filter_map(centre).collect(),
            has_hours: shop.machines().keys().any(|machine| shop.shifts_of(machine).is_some()),
            remembers_sheets: self.sheets.is_empty(),
        };
        Ok(Self {
            start: self.start.or(shop.clock().map(Clock::start)),
            merging: Some(merging),
            ..self.with_saved(flags, export)?
        })
    }

    /// Adds those of the saved `flags` that these options do not override.
    fn with_saved(self, flags: &[String], export: &Path) -> Result<Self, Invalid> {
        let mut saved = parse(flags)?;
        saved.columns.retain(|old| !self.columns.iter().any(|new| overrides(new, old)));
        for column in &mut saved.columns {
            column.is_remembered = true;
        }
        saved.words.retain(|old| !self.words.iter().any(|new| is_same(&new.word, &old.word)));
        let named = [&self.sheets[..], &self.skipped_sheets].concat();
        let is_unnamed = |old: &String| !named.iter().any(|new| is_same(new, old));
        saved.sheets.retain(is_unnamed);
        saved.skipped_sheets.retain(is_unnamed);
        let found = |file: Option<PathBuf>| find_second_file(file?, export);
        Ok(Self {
            due_factor: self.due_factor.or(saved.due_factor),
            routings: self.routings.or(found(saved.routings)),
            changeovers: self.changeovers.or(found(saved.changeovers)),
            machines: self.machines.or(found(saved.machines)),
            columns: [saved.columns, self.columns].concat(),
            sheets: if self.sheets.is_empty() { saved.sheets } else { self.sheets },
            skipped_sheets: [saved.skipped_sheets, self.skipped_sheets].concat(),
            words: [saved.words, self.words].concat(),
            due_dates: self.due_dates.or(saved.due_dates),
            repeated_rows: self.repeated_rows.or(saved.repeated_rows),
            machine_columns: self.machine_columns.or(saved.machine_columns),
            faulty_jobs: self.faulty_jobs.or(saved.faulty_jobs),
            instance: self.instance.or(saved.instance),
            shifts: self.shifts.or(saved.shifts),
            date_order: self.date_order.or(saved.date_order),
            decimal: self.decimal.or(saved.decimal),
            unit: self.unit.or(saved.unit),
            priority: self.priority.or(saved.priority),
            encoding: self.encoding.or(saved.encoding),
            ..self
        })
    }
}

/// A centre that is still as an export counted it is known only by that count, which may change.
fn as_known(centre: &str, members: Members, scenario: &Scenario) -> Members {
    let exported = scenario.last_export.as_ref().and_then(|last| last.plant.centres.get(centre));
    match &members {
        Members::Named(names)
            if exported == Some(&members)
                && exported == Members::numbered(centre, names.len()).ok().as_ref() =>
        {
            Members::Count(names.len())
        }
        _ => members,
    }
}

/// Tomorrow's command may be run from another folder.
fn full_path(file: &Path) -> String {
    path::absolute(file).unwrap_or_else(|_| file.to_owned()).to_string_lossy().into_owned()
}

/// The file of that name beside the new export, or else the very file that was read before.
fn find_second_file(file: PathBuf, export: &Path) -> Option<PathBuf> {
    let beside = export.with_file_name(file.file_name()?);
    [beside, file].into_iter().find(|file| file.is_file())
}

fn is_same(one: &str, other: &str) -> bool {
    text::key(one) == text::key(other)
}

/// A column has one role, and most roles have one column in a sheet.
fn overrides(new: &Mapping, old: &Mapping) -> bool {
    let sheet = |it: &Mapping| it.header.split_once('!').map(|(sheet, _)| text::key(sheet));
    let takes_its_role = new.role == old.role && new.role.is_some_and(|role| !role.is_repeatable());
    let may_share_a_sheet = sheet(new).zip(sheet(old)).is_none_or(|(new, old)| new == old);
    is_same(&new.header, &old.header) || takes_its_role && may_share_a_sheet
}
