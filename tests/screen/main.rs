//! The built binary in a pseudo-terminal.

#![allow(clippy::unwrap_used, reason = "the helpers here are test code too")]

use std::io::{Read, Write};
use std::num::NonZero;
use std::path::Path;
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::Duration;

use portable_pty::{Child, CommandBuilder, MasterPty, PtySize, native_pty_system};
use tempfile::tempdir;
use vt100::{Color, MouseProtocolMode};

/// Only a program that hangs waits this long.
const PATIENCE: Duration = Duration::from_secs(60);

fn cells(count: u16) -> NonZero<u16> {
    NonZero::new(count).unwrap()
}

struct Terminal {
    child: Box<dyn Child + Send + Sync>,
    master: Box<dyn MasterPty + Send>,
    keyboard: Box<dyn Write + Send>,
    output: Receiver<Vec<u8>>,
    parser: vt100::Parser,
}

impl Terminal {
    /// Runs `isp` with everything that it reads and writes kept in one folder.
    fn start(folder: &Path, arguments: &[&str], variables: &[(&str, &str)]) -> Self {
        let pty = native_pty_system().openpty(PtySize::default()).unwrap();
        let config = folder.join("config.toml");
        std::fs::File::options().append(true).create(true).open(&config).unwrap();
        let mut command = CommandBuilder::new(env!("CARGO_BIN_EXE_isp"));
        command.args(arguments);
        command.cwd(folder);
        command.env("ISP_STATE_DIR", folder);
        command.env("ISP_CONFIG", config);
        command.env("TERM", "xterm-256color");
        command.env_remove("NO_COLOR");
        for (name, value) in variables {
            command.env(name, value);
        }

        let child = pty.slave.spawn_command(command).unwrap();
        let mut reader = pty.master.try_clone_reader().unwrap();
        let (sender, output) = mpsc::channel();
        thread::spawn(move || {
            let mut bytes = [0; 4096];
            while let Ok(length @ 1..) = reader.read(&mut bytes) {
                _ = sender.send(bytes[..length].to_vec());
            }
        });
        let keyboard = pty.master.take_writer().unwrap();
        Self {
            child,
            master: pty.master,
            keyboard,
            output,
            parser: vt100::Parser::new(cells(24), cells(80), 0),
        }
    }

    #[track_caller]
    fn shows(&mut self, text: &str) -> &mut Self {
        while !self.parser.screen().contents().contains(text) {
            match self.output.recv_timeout(PATIENCE) {
                Ok(bytes) => self.parser.process(&bytes),
                Err(_) => panic!("\"{text}\" never came:\n{}", self.parser.screen().contents()),
            }
        }
        self
    }

    fn types(&mut self, keys: &str) -> &mut Self {
        self.keyboard.write_all(keys.as_bytes()).unwrap();
        self
    }

    /// The journal is written beside the drawing, so the screen may be a moment ahead of it.
    #[track_caller]
    fn kill_once_journal_has(&mut self, folder: &Path, text: &str) {
        let has_text = || {
            let files = std::fs::read_dir(folder.join("recovery")).into_iter().flatten().flatten();
            let mut journals =
                files.filter(|it| it.path().extension().is_some_and(|end| end == "journal"));
            journals.any(|it| {
                std::fs::read_to_string(it.path())
                    .is_ok_and(|it| it.contains(text) && it.ends_with('\n'))
            })
        };
        let began = std::time::Instant::now();
        while !has_text() {
            assert!(began.elapsed() < PATIENCE, "\"{text}\" never reached the journal");
            std::thread::sleep(Duration::from_millis(5));
        }
        self.child.kill().unwrap();
        self.child.wait().unwrap();
    }

    /// Waits for the program's end, and checks that it left the terminal as it found it.
    #[track_caller]
    fn exit_code(&mut self) -> u32 {
        while let Ok(bytes) = self.output.recv_timeout(PATIENCE) {
            self.parser.process(&bytes);
        }
        let screen = self.parser.screen();
        assert!(!screen.alternate_screen() && !screen.hide_cursor() && !screen.bracketed_paste());
        assert_eq!(screen.mouse_protocol_mode(), MouseProtocolMode::None);
        self.child.wait().unwrap().exit_code()
    }

    fn cells(&self) -> impl Iterator<Item = &vt100::Cell> {
        (0..24).flat_map(move |row| {
            (0..80).filter_map(move |column| self.parser.screen().cell(row, column))
        })
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        _ = self.child.kill();
    }
}

#[test]
fn it_opens_on_the_example_follows_a_resize_and_gives_the_terminal_back() {
    let folder = tempdir().unwrap();
    let mut terminal = Terminal::start(folder.path(), &[], &[]);
    terminal.shows("max tardiness 0").shows("lessons");
    assert!(terminal.cells().any(|cell| cell.bgcolor() != Color::Default));
    terminal.parser.screen_mut().set_size(cells(40), cells(140));
    terminal.master.resize(PtySize { rows: 40, cols: 140, ..PtySize::default() }).unwrap();
    assert_eq!(terminal.shows("optimal · 0 of 7 late").types("q").exit_code(), 0);
}

#[test]
fn edits_outlive_a_kill() {
    let folder = tempdir().unwrap();
    let mut terminal = Terminal::start(folder.path(), &[], &[]);
    terminal.shows("max tardiness 0").types(":\x1b[200~due 6 30\x1b[201~\r").shows("0 → 6");
    terminal
        .types(":relax 6 10\r")
        .shows("6 → 4")
        .types("y\r")
        .kill_once_journal_has(folder.path(), "keep plan-1");

    let mut terminal = Terminal::start(folder.path(), &[], &[]);
    terminal.shows("Unsaved work was found").types("r").shows("Recovered").shows("max tardiness 4");
    assert_eq!(
        terminal.types("q").shows("not saved").types("s").shows("Save as").types("\r").exit_code(),
        0
    );
    assert!(
        std::fs::read_to_string(folder.path().join("paper.ron")).unwrap().contains("relax 6 10")
    );
}

#[test]
fn unsaved_work_is_not_offered_over_a_lesson_and_is_kept_for_later() {
    let folder = tempdir().unwrap();
    let mut terminal = Terminal::start(folder.path(), &[], &[]);
    terminal
        .shows("max tardiness 0")
        .types(":due 6 30\r")
        .kill_once_journal_has(folder.path(), "due 6 30");

    let mut terminal = Terminal::start(folder.path(), &["learn", "2"], &[]);
    terminal.shows("Lesson 2").types("3\r").shows("Yes, 3.");
    assert_eq!(terminal.types("q").exit_code(), 0);
    Terminal::start(folder.path(), &[], &[]).shows("Unsaved work was found");
}

#[test]
fn practice_ends_with_the_score() {
    let folder = tempdir().unwrap();
    let mut terminal = Terminal::start(folder.path(), &["practice", "--topic", "mode"], &[]);
    terminal.shows("Question 1").types("\r").shows("Hint").types("\r").shows("mode 0/1");
    assert_eq!(terminal.types("\x03").exit_code(), 0);
    terminal.shows("0 of 1 right at the first try");
}

/// Saves a shop with a plan, too large and too tight for a search to end soon.
fn save_a_hard_shop(folder: &Path) {
    let mut table = String::from("job,machine,duration,due\n");
    for job in 0..40 {
        let stride = 1 + job % 16;
        for step in 0..17 {
            let machine = (job * 5 + step * stride) % 17;
            let duration = 1 + (job * 31 + step * step * 17 + job * step * 7) % 97;
            table += &format!("J{job},M{machine},{duration},{}\n", 900 + job * 10);
        }
    }
    std::fs::write(folder.join("shop.csv"), table).unwrap();
    let mut solve = std::process::Command::new(env!("CARGO_BIN_EXE_isp"));
    solve.args(["solve", "shop.csv", "--method", "fifo", "-o", "shop.ron"]).current_dir(folder);
    assert!(solve.output().unwrap().status.success());
}

#[test]
fn a_kill_during_a_search_keeps_the_edit_and_the_last_plan() {
    let folder = tempdir().unwrap();
    save_a_hard_shop(folder.path());
    let saved = || std::fs::read_to_string(folder.path().join("shop.ron")).unwrap();
    let planned_times = |text: &str| text[text.find("(job: ").unwrap()..].to_owned();
    let plan = planned_times(&saved());
    let start = || Terminal::start(folder.path(), &["shop.ron", "--threads", "1"], &[]);

    let mut terminal = start();
    terminal
        .shows("max tardiness")
        .types(":down M0 0 500\r")
        .kill_once_journal_has(folder.path(), "down M0 0 500");

    let mut terminal = start();
    terminal.shows("down M0 0 500").types("r").shows("Recovered");
    terminal.types("\x1b").shows("shifted").types("u").shows("This is the last good plan");
    assert_eq!(terminal.types("\x13").shows("Saved").types("q").exit_code(), 0);
    assert!(saved().contains("down M0 0 500"));
    assert_eq!(planned_times(&saved()), plan);
}

#[test]
fn without_colour_the_selection_still_stands_out() {
    let folder = tempdir().unwrap();
    let mut terminal = Terminal::start(folder.path(), &["--ascii"], &[("NO_COLOR", "1")]);
    terminal.shows("Route").shows("0 of 7 late").shows("q quit");
    assert!(terminal.cells().all(|cell| [cell.fgcolor(), cell.bgcolor()] == [Color::Default; 2]));
    assert!(terminal.cells().skip(80).any(|cell| cell.inverse()));
    assert!(terminal.parser.screen().contents().is_ascii());
}

#[test]
fn a_bad_edit_or_config_is_told_before_the_screen_is_taken() {
    let folder = tempdir().unwrap();
    let mut terminal = Terminal::start(folder.path(), &["--edit", "due 99 1"], &[]);
    assert_eq!(terminal.shows("there is no job 99").exit_code(), 1);
    std::fs::write(folder.path().join("config.toml"), "\ntheme = 3").unwrap();
    assert_eq!(Terminal::start(folder.path(), &[], &[]).shows("line 2").exit_code(), 1);
}

#[test]
fn without_a_terminal_it_points_to_solve() {
    let output = std::process::Command::new(env!("CARGO_BIN_EXE_isp")).output().unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert!(String::from_utf8_lossy(&output.stderr).contains("isp solve paper"));
}
