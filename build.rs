//! Lists `scenarios/*.ron`, so that a file put there becomes a built-in scenario.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=scenarios");
    let mut names = Vec::new();
    for entry in fs::read_dir("scenarios")? {
        let file = entry?.file_name();
        names.extend(file.to_string_lossy().strip_suffix(".ron").map(str::to_owned));
    }
    names.sort();
    let entry = |name: &String| {
        let path = format!("/scenarios/{name}.ron");
        format!("({name:?}, include_str!(concat!(env!(\"CARGO_MANIFEST_DIR\"), {path:?}))),")
    };
    let entries: String = names.iter().map(entry).collect();
    let out: PathBuf = env::var_os("OUT_DIR").ok_or(io::ErrorKind::NotFound)?.into();
    fs::write(Path::new(&out).join("scenarios.rs"), format!("&[{entries}]"))
}
