//! The readers' tests. A shop is compared as the `add` lines that would build it.

mod benchmarks;
mod centres;
mod choices;
mod lists;
mod merging;
mod mutations;
mod round_trips;
mod samples;
mod tables;
mod values;
mod workbooks;

use std::path::{Path, PathBuf};

use clap::Parser;

use super::{ImportError, Imported, Options, read};
use crate::shop::{Edit, Members, Progress, Shop};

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
        let members = match super::options::members_of(shop, resource)? {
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
