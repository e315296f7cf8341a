//! LEKIN's pair of files: `.job` for the jobs, and `.mch` for the work centres.

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};

use super::lekin_lines::key_lines;
use super::{lekin_centres, lekin_jobs};
use crate::files::import::cells::decode;
use crate::files::import::error::ImportError;
use crate::files::import::question::Answer;
use crate::files::import::report::Report;
use crate::files::import::source::Source;
use crate::files::import::warning::Warning;
use crate::files::paths::folder_of;
use crate::shop::Shop;

fn values_of<'a>(text: &'a str, key: &str) -> impl Iterator<Item = &'a str> {
    key_lines(text).filter(move |line| line.key == key).map(|line| line.value)
}

fn has_key_near_top(text: &str, key: &str) -> bool {
    const TOP_LINES: usize = 12;
    key_lines(text).take(TOP_LINES).any(|line| line.key == key && !line.value.is_empty())
}

pub fn recognises(text: &str) -> bool {
    let Some(first) = key_lines(text).next() else { return false };
    match &*first.key {
        "shop" | "job" => has_key_near_top(text, "oper"),
        "ordinary" | "flexible" | "single" | "workcenter" => has_key_near_top(text, "workcenter"),
        _ => false,
    }
}

/// Either file leads to the other. The jobs are enough on their own.
pub fn read(source: Source, text: &str, report: &mut Report) -> Result<Shop, ImportError> {
    let mut shop = source.empty_shop(source.options.start);
    if has_key_near_top(text, "oper") {
        read_machines_for(source, text, &mut shop, report)?;
        report.check()?;
        lekin_jobs::read(source, text, &mut shop, report);
    } else {
        let Some(path) = &beside(source.path, "job") else {
            return Err(source.fault("this lists machines, and no .job file is beside it"));
        };
        let job_file = Source { path, ..source };
        let jobs = text_of(job_file, report)?;
        lekin_centres::read(source, text, &mut shop, report);
        report.check()?;
        lekin_jobs::read(job_file, &jobs, &mut shop, report);
    }
    report.check()?;
    Ok(shop)
}

/// From the file that `--machines` names, or else the one beside the file of `jobs`.
fn read_machines_for(
    source: Source,
    jobs: &str,
    shop: &mut Shop,
    report: &mut Report,
) -> Result<(), ImportError> {
    let named = source.options.machines.clone();
    let Some(path) = &named.or_else(|| beside(source.path, "mch")) else {
        ask_for_machines(source, jobs, report);
        return Ok(());
    };
    let machine_file = Source { path, ..source };
    let text = text_of(machine_file, report)?;
    lekin_centres::read(machine_file, &text, shop, report);
    Ok(())
}

fn text_of(source: Source, report: &mut Report) -> Result<String, ImportError> {
    decode(source, &source.load()?, report)
}

/// Offers the `.mch` files in the same folder that have all the jobs' work centres.
fn ask_for_machines(source: Source, jobs: &str, report: &mut Report) {
    const MOST_TRIED: usize = 50;
    const MOST_OFFERED: usize = 3;
    let centres = values_of(jobs, "oper").filter_map(|operation| operation.split(';').next());
    let needed: HashSet<_> = centres.map(str::trim).collect();
    let fits = |path: &PathBuf| {
        let text = text_of(Source { path, ..source }, &mut Report::default()).unwrap_or_default();
        needed.is_subset(&values_of(&text, "workcenter").collect())
    };
    let tried = machine_files_beside(source.path).into_iter().take(MOST_TRIED);
    let fitting = tried.filter(fits).take(MOST_OFFERED);
    let choices = fitting.map(|path| Answer::Machines(path).meaning("it has these work centres"));
    let why = "no .mch file of this name is beside it, so each work centre is one machine";
    report.warn(Warning::new(source.path.display(), why).offering(choices));
}

/// In alphabetical order.
fn machine_files_beside(path: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder_of(path)).into_iter().flatten().flatten();
    let mut paths: Vec<_> = entries.map(|entry| path.with_file_name(entry.file_name())).collect();
    paths.retain(|path| {
        path.extension().is_some_and(|it| it.eq_ignore_ascii_case("mch")) && path.is_file()
    });
    paths.sort();
    paths
}

/// The file of the same name with another extension, if there is one.
fn beside(path: &Path, extension: &str) -> Option<PathBuf> {
    let spellings = [path.with_extension(extension), path.with_extension(extension.to_uppercase())];
    spellings.into_iter().find(|other| other != path && other.is_file())
}
