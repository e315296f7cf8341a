//! Tests of the built program, run as a user or a script runs it.

#![allow(clippy::unwrap_used, reason = "clippy does not count a test's helpers as tests")]

mod calm;
mod centres;
mod commands;
mod docs;
mod explain;
mod files;
mod floor;
mod import;
mod limits;
mod practice;
mod questions;
mod routings;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use tempfile::TempDir;

/// An empty working folder.
struct Desk(TempDir);

/// What a command printed.
#[derive(Debug)]
struct Run {
    code: Option<i32>,
    stdout: String,
    stderr: String,
}

impl Default for Desk {
    fn default() -> Self {
        Self(tempfile::tempdir().unwrap())
    }
}

impl Desk {
    /// A file in the folder.
    fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    /// Puts a file in the folder.
    fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.path(name), content).unwrap();
    }

    /// The text of a file in the folder.
    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// `isp` with the arguments of a line, which may quote them as a shell does.
    fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_isp"));
        command.args(split(line)).current_dir(&self.0).env("ISP_STATE_DIR", self.path("state"));
        command
    }

    /// Runs `isp`, whatever comes of it.
    fn run(&self, line: &str) -> Run {
        let output = self.command(line).output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Run { code: output.status.code(), stdout: text(output.stdout), stderr: text(output.stderr) }
    }

    /// The standard output of a command that must succeed.
    #[track_caller]
    fn ok(&self, line: &str) -> String {
        let run = self.run(line);
        assert_eq!(run.code, Some(0), "isp {line}: {}", run.stderr);
        run.stdout
    }

    /// The same with `--json`, parsed.
    #[track_caller]
    fn json(&self, line: &str) -> serde_json::Value {
        serde_json::from_str(&self.ok(&format!("{line} --json"))).unwrap()
    }

    /// Checks that a command fails with this code and these words, and prints no result.
    #[track_caller]
    fn fails(&self, line: &str, code: i32, words: &str) {
        let run = self.run(line);
        assert_eq!((run.code, &*run.stdout), (Some(code), ""), "isp {line}: {}", run.stderr);
        assert!(run.stderr.contains(words), "isp {line}: {}", run.stderr);
    }
}

/// The words of a line, up to any comment, pipe or redirection.
fn split(line: &str) -> Vec<String> {
    let mut words = Vec::new();
    let mut word = None::<String>;
    let mut quote = None;
    for c in line.chars() {
        match (quote, c) {
            (None, '#' | '|' | '>') if word.is_none() => break,
            (None, ' ') => words.extend(word.take()),
            (None, '\'' | '"') => {
                quote = Some(c);
                word.get_or_insert_default();
            }
            (Some(open), _) if open == c => quote = None,
            _ => word.get_or_insert_default().push(c),
        }
    }
    words.extend(word);
    words
}
