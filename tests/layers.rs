//! The modules depend one way, as docs/architecture.md says.

use std::path::{Path, PathBuf};
use std::{fs, io};

/// A module may use those of earlier layers.
const LAYERS: [&[&str]; 9] = [
    &["words", "stop"],
    &["shop"],
    &["plan"],
    &["floor"],
    &["solve"],
    &["study"],
    &["files"],
    &["workspace"],
    &["tui", "cli", "api"],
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

/// The first word of each path that starts at the crate's root, also within braces.
fn modules_used(code: &str) -> Vec<&str> {
    let is_word = |c: char| c.is_alphanumeric() || c == '_';
    let paths = code.split("crate::").skip(1).flat_map(|rest| match rest.strip_prefix('{') {
        Some(group) => group.split(';').take(1).flat_map(|group| group.split(',')).collect(),
        None => vec![rest],
    });
    paths.filter_map(|path| path.trim_start().split(|c| !is_word(c)).next()).collect()
}

#[test]
fn no_module_uses_a_later_one_or_a_fellow_front_end() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let mut uses = 0;
    for (layer, modules) in LAYERS.iter().enumerate() {
        for module in *modules {
            for path in sources(root.join(module)).unwrap() {
                let text = fs::read_to_string(&path).unwrap().replace("\r\n", "\n");
                let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
                for used in modules_used(code) {
                    let is_barred = used != *module && LAYERS[layer..].concat().contains(&used);
                    assert!(!is_barred, "{} uses {used}", path.display());
                    uses += 1;
                }
            }
        }
    }
    assert!(uses > 100, "the sources were not found");
}
