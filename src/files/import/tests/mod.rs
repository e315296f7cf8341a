//! The readers' tests. A shop is compared as the `add` lines that would build it.

mod benchmarks;
mod centres;
mod changeovers;
mod choices;
mod dialects;
mod doubts;
mod hours;
mod links;
mod lists;
mod merging;
mod mutations;
mod progress;
mod round_trips;
mod samples;
mod tables;
mod times;
mod values;
mod workbooks;

use std::path::{Path, PathBuf};

use clap::Parser;

use super::{ImportError, Imported, Options, read};
use crate::shop::{Edit, Members, Progress, Shop, Time};

const START: [&str; 2] = ["--start", "2027-01-04 08:00"];

fn options(flags: &[&str]) -> Options {
    #[derive(Parser)]
    struct Flags {
        #[command(flatten)]
        options: Options,
    }
    Flags::try_parse_from(["isp"].iter().chain(flags)).unwrap().options
}

fn sample(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data/import").join(name)
}

fn attempt(bytes: impl AsRef<[u8]>, flags: &[&str]) -> Result<Imported, ImportError> {
    read(Path::new("in"), bytes.as_ref(), &options(flags))
}

#[track_caller]
fn imported(bytes: impl AsRef<[u8]>, flags: &[&str]) -> Imported {
    match attempt(bytes, flags) {
        Ok(imported) => imported,
        Err(why) => panic!("{why}"),
    }
}

fn lines(shop: &Shop) -> Vec<String> {
    let line = |job| Edit::Add(shop.spec(job)).line(shop).replacen("add ", "", 1);
    shop.jobs().keys().map(line).collect()
}

/// `Mill: Mill-1 Mill-2`, or `Oven: unlimited`.
fn centres(shop: &Shop) -> Vec<String> {
    let line = |resource| {
        let members = match shop.membership(resource)? {
            Members::Named(names) => names.join(" "),
            _ => "unlimited".to_owned(),
        };
        Some(format!("{}: {members}", shop.resource_name(resource)))
    };
    shop.resources().filter_map(line).collect()
}

/// Each operation that has started, and where.
fn started(shop: &Shop) -> Vec<String> {
    let line = |(&op, record): (_, &Progress)| {
        format!("{} {}", shop.op_name(op), shop.machine(record.machine).name)
    };
    shop.progress().iter().map(line).collect()
}

/// `A.1 Saw:0.5+2 red wait 4`: each option's setup and run time, the family and the wait.
fn routings(shop: &Shop) -> Vec<String> {
    let mut lines = Vec::new();
    for (id, op) in shop.ops().iter_enumerated() {
        let mut words = vec![shop.op_name(id)];
        for option in op.options.iter() {
            let machine = shop.resource_name(option.resource);
            words.push(format!("{machine}:{}+{}", option.setup, option.expected));
        }
        words.extend(op.family.as_deref().map(str::to_owned));
        if op.wait > Time::ZERO {
            words.push(format!("wait {}", op.wait));
        }
        lines.push(words.join(" "));
    }
    lines
}

fn needs(shop: &Shop) -> Vec<String> {
    shop.needs().iter().map(|need| need.describe(shop)).collect()
}

/// `Booth red white 2`.
fn rules(shop: &Shop) -> Vec<String> {
    let mut lines = Vec::new();
    for (place, rules) in shop.changeover_rules() {
        let place = place.map_or("all", |place| shop.resource_name(place));
        for (from, to, time) in rules.iter() {
            lines.push(format!("{place} {} {} {time}", from.word(), to.word()));
        }
    }
    lines
}

/// The machines of which it was said what is mounted.
fn mounted(shop: &Shop) -> Vec<String> {
    let stated = shop.machines().iter().filter_map(|it| Some((&it.name, it.mounted.as_ref()?)));
    stated.map(|(name, family)| format!("{name} {}", family.as_deref().unwrap_or("none"))).collect()
}

#[track_caller]
fn reads(bytes: impl AsRef<[u8]>, flags: &[&str], jobs: &[&str]) {
    assert_eq!(lines(&imported(bytes, flags).shop), jobs);
}

#[track_caller]
fn notes(bytes: impl AsRef<[u8]>, flags: &[&str], part: &str) {
    let notes = imported(bytes, flags).notes.join("\n");
    assert!(notes.contains(part), "no \"{part}\" in:\n{notes}");
}

#[track_caller]
fn refuses(bytes: impl AsRef<[u8]>, flags: &[&str], parts: &[&str]) {
    let why = match attempt(bytes, flags) {
        Ok(imported) => panic!("read {:?}", lines(&imported.shop)),
        Err(why) => why.to_string(),
    };
    for part in parts {
        assert!(why.contains(part), "no \"{part}\" in:\n{why}");
    }
}

fn warnings(bytes: impl AsRef<[u8]>, flags: &[&str]) -> Vec<String> {
    imported(bytes, flags).warnings.iter().map(ToString::to_string).collect()
}

/// The file gives one warning, which has all these parts.
#[track_caller]
fn warns(bytes: impl AsRef<[u8]>, flags: &[&str], parts: &[&str]) {
    let warnings = warnings(bytes, flags);
    let [warning] = &warnings[..] else { panic!("not one warning: {warnings:#?}") };
    for part in parts {
        assert!(warning.contains(part), "no \"{part}\" in:\n{warning}");
    }
}

/// The file gives these routings, and no warning.
#[track_caller]
fn plans(bytes: impl AsRef<[u8]>, flags: &[&str], steps: &[&str]) {
    let imported = imported(bytes, flags);
    assert_eq!(routings(&imported.shop), steps);
    assert_eq!(imported.warnings, []);
}
