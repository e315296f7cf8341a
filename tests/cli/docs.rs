//! The commands that the manual and the help show must work.
//!
//! Each line that starts with `isp` in a page's `sh` blocks is run, in order, in a folder that holds
//! a copy of `scenarios/`. It must exit with 0, or as its comment says: `# exits 3`. A line that
//! would open the screen is only parsed. Each line of an `output` block must be in what the commands
//! have printed, or written to a text file.

use std::fs;
use std::path::{Path, PathBuf};

use crate::{Desk, split};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");
const HEADLESS: [&str; 10] = [
    "solve",
    "replay",
    "risk",
    "experiment",
    "explain",
    "load",
    "convert",
    "examples",
    "completions",
    "man",
];

fn files_in(folder: &str) -> Vec<PathBuf> {
    let entries = fs::read_dir(Path::new(ROOT).join(folder)).unwrap();
    entries.map(|entry| entry.unwrap().path()).filter(|path| path.is_file()).collect()
}

/// The arguments of a line that runs `isp`.
fn arguments(line: &str) -> Option<&str> {
    let rest = line.trim().trim_start_matches("$ ").strip_prefix("isp")?;
    (rest.is_empty() || rest.starts_with(' ')).then_some(rest)
}

/// clap reads arguments in order, so it has accepted them all by the time it prints the help.
fn parse(desk: &Desk, line: &str) {
    let output = desk.command(line).arg("--help").output().unwrap();
    assert!(output.status.success(), "isp{line}: {}", String::from_utf8_lossy(&output.stderr));
}

fn lines_of_blocks<'a>(page: &'a str, opening: &'a str) -> impl Iterator<Item = &'a str> {
    let blocks = page.split(opening).skip(1).filter_map(|rest| rest.split("```").next());
    blocks.flat_map(str::lines)
}

/// Returns how many commands the page has.
fn run_page(page: &Path) -> usize {
    let desk = Desk::default();
    fs::create_dir(desk.path("scenarios")).unwrap();
    for file in files_in("scenarios") {
        let name = file.file_name().unwrap();
        fs::copy(&file, desk.path(name)).unwrap();
        fs::copy(&file, desk.path("scenarios").join(name)).unwrap();
    }
    let text = fs::read_to_string(page).unwrap().replace("\r\n", "\n").replace("\\\n", " ");
    let lines: Vec<_> = lines_of_blocks(&text, "```sh\n").filter_map(arguments).collect();
    let mut output = String::new();
    for line in &lines {
        if split(line).first().is_some_and(|word| HEADLESS.contains(&word.as_str())) {
            let code = line.split_once("# exits ").map_or(0, |(_, n)| n[..1].parse().unwrap());
            let run = desk.run(line);
            assert_eq!(run.code, Some(code), "{}: isp{line}\n{}", page.display(), run.stderr);
            output.extend([run.stdout, run.stderr]);
            let texts = split(line).into_iter().filter(|word| word.ends_with(".txt"));
            output.extend(texts.filter_map(|name| fs::read_to_string(desk.path(name)).ok()));
        } else {
            parse(&desk, line);
        }
    }
    for line in lines_of_blocks(&text, "```output\n") {
        assert!(output.contains(line), "{}: no command gave \"{line}\"\n{output}", page.display());
    }
    lines.len()
}

#[test]
fn the_manuals_commands_run() {
    let pages = files_in("docs").into_iter().chain([Path::new(ROOT).join("README.md")]);
    let pages = pages.filter(|page| page.extension().is_some_and(|end| end == "md"));
    assert!(pages.map(|page| run_page(&page)).sum::<usize>() > 10);
}

#[test]
fn every_help_has_examples_that_parse() {
    let desk = Desk::default();
    for command in HEADLESS.iter().chain(&["learn", "practice", ""]) {
        let help = desk.ok(&format!("{command} --help"));
        let (_, examples) = help.split_once("Examples:").unwrap();
        let lines: Vec<_> = examples.lines().filter_map(arguments).collect();
        assert!(!lines.is_empty(), "isp {command} --help shows no example");
        // Two spaces part an example from what is said of it.
        for line in &lines {
            parse(&desk, line.split("  ").next().unwrap());
        }
    }
}

#[test]
fn every_flag_is_in_the_manual() {
    let desk = Desk::default();
    let pages: String =
        files_in("docs").iter().filter_map(|page| fs::read_to_string(page).ok()).collect();
    for command in HEADLESS.iter().chain(&["learn", "practice", ""]) {
        let help = desk.ok(&format!("{command} --help"));
        let words = help.split(|c: char| !c.is_ascii_lowercase() && c != '-');
        for flag in words.filter(|word| word.starts_with("--")) {
            assert!(pages.contains(flag), "no page of docs/ mentions isp {command} {flag}");
        }
    }
}
