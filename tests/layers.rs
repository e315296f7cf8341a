//! The modules depend one way, as docs/architecture.md says.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::{fs, io};

/// A module may use those of earlier layers.
const LAYERS: [&[&str]; 9] = [
    &["words", "figures", "stop"],
    &["shop"],
    &["plan"],
    &["floor"],
    &["solve"],
    &["study"],
    &["files"],
    &["workspace"],
    &["tui", "cli", "api"],
];

/// A part of the importer may use those before it.
const IMPORT_PARTS: &[&str] = &[
    "vocabulary",
    "text",
    "numeral",
    "chains",
    "phrase",
    "claim",
    "header",
    "hours",
    "options",
    "glossary",
    "saved",
    "question",
    "usage",
    "warning",
    "error",
    "report",
    "source",
    "cells",
    "tables",
    "roles",
    "notation",
    "records",
    "bookings",
    "coverage",
    "build",
    "benchmark",
    "lists",
    "merge",
];

fn sources(path: PathBuf) -> io::Result<Vec<PathBuf>> {
    if !path.is_dir() {
        return Ok(vec![path.with_extension("rs")]);
    }
    let mut found = Vec::new();
    for entry in fs::read_dir(path)? {
        let path = entry?.path();
        // Tests may open a built-in scenario, whatever they test.
        if path.file_stem().is_some_and(|stem| stem != "tests" && stem != "snapshots") {
            found.extend(sources(path)?);
        }
    }
    Ok(found)
}

/// The word after each `prefix`, or the first of each path in the braces after it.
fn words_after<'a>(prefix: &str, code: &'a str) -> Vec<&'a str> {
    let mut paths = Vec::new();
    for rest in code.split(prefix).skip(1) {
        match rest.strip_prefix('{').and_then(|group| group.split(';').next()) {
            Some(group) => paths.extend(group.split(',')),
            None => paths.push(rest),
        }
    }
    let is_word = |c: char| c.is_alphanumeric() || c == '_';
    paths.into_iter().filter_map(|path| path.trim_start().split(|c| !is_word(c)).next()).collect()
}

fn code_without_tests(path: &Path) -> io::Result<String> {
    let text = fs::read_to_string(path)?.replace("\r\n", "\n");
    Ok(text.split("#[cfg(test)]\nmod tests {").next().unwrap_or_default().to_owned())
}

fn stem(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

#[test]
fn no_module_uses_a_later_one_or_a_fellow_front_end() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let mut uses = 0;
    for (layer, modules) in LAYERS.iter().enumerate() {
        for module in *modules {
            for path in sources(root.join(module)).unwrap() {
                let code = code_without_tests(&path).unwrap();
                for used in words_after("crate::", &code) {
                    let is_barred = used != *module && LAYERS[layer..].concat().contains(&used);
                    assert!(!is_barred, "{} uses {used}", path.display());
                    uses += 1;
                }
            }
        }
    }
    assert!(uses > 100, "the sources were not found");
}

#[test]
fn the_importer_flows_one_way() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src/files/import");
    let mut files = 0;
    for (place, part) in IMPORT_PARTS.iter().enumerate() {
        let mut siblings_used = BTreeMap::new();
        for path in sources(root.join(part)).unwrap() {
            let code = code_without_tests(&path).unwrap();
            let mut parts_used = words_after("crate::files::import::", &code);
            let above = words_after("super::", &code);
            if path.parent() == Some(&root) || stem(&path) == "mod" {
                parts_used.extend(above);
            } else {
                siblings_used.insert(stem(&path), above.into_iter().map(str::to_owned).collect());
            }
            for used in parts_used {
                assert!(IMPORT_PARTS[..place].contains(&used), "{} uses {used}", path.display());
            }
            files += 1;
        }
        let tangled = tangled(siblings_used);
        assert!(tangled.is_empty(), "in {part}, {tangled:?} use each other or their mod.rs");
    }
    let all_but_the_root = sources(root).unwrap().len() - 1;
    assert_eq!(files, all_but_the_root, "a part of the importer is not in the list");
}

/// The files that cannot be put after all that they use.
fn tangled(mut uses: BTreeMap<String, Vec<String>>) -> Vec<String> {
    let mut placed = Vec::new();
    while let Some((file, _)) =
        uses.iter().find(|(_, used)| used.iter().all(|it| placed.contains(it)))
    {
        let file = file.clone();
        uses.remove(&file);
        placed.push(file);
    }
    uses.into_keys().collect()
}

#[test]
fn only_the_main_loop_knows_the_whole_workbench() -> io::Result<()> {
    let main_loop = ["app.rs", "launch.rs", "terminal.rs", "harness.rs"];
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("src/tui");
    for path in sources(folder.clone())? {
        let is_allowed = main_loop.iter().any(|name| path == folder.join(name));
        let text = fs::read_to_string(&path)?;
        let uses_app = text.lines().any(|line| line.starts_with("use ") && line.contains("app::"));
        assert!(is_allowed || !uses_app, "{}", path.display());
    }
    Ok(())
}
