//! What must hold of every view at once.

mod centres;
mod pointing;
mod random;
mod real_shop;
mod routings;

use std::collections::HashSet;
use std::fmt::Write;

use ratatui::style::Color;

use super::commands;
use super::harness::Harness;
use super::keys::Key;
use super::theme::Depth;
use crate::shop::edit::SYNTAX;

const SIZES: [(u16, u16); 12] = [
    (1, 1),
    (2, 2),
    (3, 40),
    (5, 3),
    (9, 5),
    (17, 7),
    (30, 10),
    (41, 13),
    (60, 4),
    (79, 23),
    (200, 2),
    (200, 50),
];

/// Keys that lead to each view and each kind of dialog.
const SCREENS: [&str; 20] = [
    "1",
    "2 space space m",
    "3 right right",
    "4",
    "5 a",
    "w",
    "?",
    "G",
    "L",
    "L enter",
    "d",
    ": tab",
    "ctrl-e",
    "q",
    "I",
    "c",
    "M",
    "7",
    "space",
    "! V",
];

const SCREENS_WITH_CENTRES: [&str; 8] = ["1", "Z", "C", "2 m Z", "3 p end", "3 Z", "5 Z", "w Z"];

const SCREENS_WITH_ROUTINGS: [&str; 8] =
    ["1", "M", "R", "i", "|", "2 m m", "3 right right right right", "5 a"];

fn each_screen(mut look: impl FnMut(&str, &mut Harness)) {
    for keys in SCREENS {
        let mut screen = Harness::open("paper");
        look(keys, screen.line(":due 6 30").line(":down E 3 5").keys(keys));
    }
    for keys in SCREENS_WITH_CENTRES {
        let mut screen = Harness::open("paper");
        screen.line(":centre E 2").line(":centre B unlimited").line(":forbid 3.3 E-1");
        look(keys, screen.line("/3.3").keys(keys));
    }
    for keys in ["1", "space", "V 1", "!", "7", "5"] {
        look(keys, Harness::machine_shop().keys(keys));
    }
    for keys in SCREENS_WITH_ROUTINGS {
        look(keys, routings::paint_line().line("/box.2").keys(keys));
    }
}

/// One test, since getting to the screens takes most of the time.
#[test]
fn every_screen_draws_at_every_size_and_on_a_plain_terminal() {
    each_screen(|keys, screen| {
        draws_at_every_size(keys, screen);
        needs_no_colour_and_no_symbol_that_has_no_stand_in(keys, screen);
    });
}

fn draws_at_every_size(keys: &str, screen: &mut Harness) {
    let before = screen.screen();
    for (width, height) in SIZES {
        assert_eq!(screen.resize(width, height).buffer().area.width, width);
    }
    assert_eq!(screen.resize(80, 24).screen(), before, "after {keys}");
}

fn needs_no_colour_and_no_symbol_that_has_no_stand_in(keys: &str, screen: &mut Harness) {
    screen.app.desk.settings.theme.depth = Depth::None;
    let with_symbols = screen.buffer();
    screen.app.desk.settings.ascii = true;
    for (cell, original) in screen.buffer().content.iter().zip(&with_symbols.content) {
        assert_eq!((cell.fg, cell.bg), (Color::Reset, Color::Reset), "after {keys}");
        let is_lost = cell.symbol() == "*" && original.symbol() != "*";
        assert!(cell.symbol().is_ascii() && !is_lost, "{} after {keys}", original.symbol());
    }
}

#[test]
fn command_names_are_unique_and_their_keys_parse() {
    let mut names: HashSet<_> = SYNTAX.iter().map(|syntax| syntax.verb()).collect();
    for command in commands::all() {
        assert!(names.insert(command.name), "{} is taken", command.name);
        command.keys.split_whitespace().for_each(|key| _ = key.parse::<Key>().unwrap());
    }
}

fn generated_manual() -> String {
    let cell = |text: &str| text.replace('|', "\\|");
    let mut page = String::from("\n## Edit lines\n\n| Line | Example | Meaning |\n|---|---|---|\n");
    for line in SYNTAX {
        writeln!(page, "| `{}` | `{}` | {} |", cell(line.usage), line.example, line.meaning)
            .unwrap();
    }
    for commands::Section { title, bindings } in commands::sections() {
        writeln!(page, "\n## Keys: {title}\n\n| Key | Command | Does |\n|---|---|---|").unwrap();
        for command in bindings {
            let keys = commands::keymap().key_names(command.name).join("` `");
            writeln!(page, "| `{}` | {} | {} |", cell(&keys), command.name, command.help).unwrap();
        }
    }
    page
}

#[test]
fn the_manual_lists_the_keys_and_edit_lines_as_they_are() {
    const MARK: &str =
        "<!-- The rest is generated: ISP_UPDATE_DOCS=1 cargo test the_manual_lists -->\n";
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/keys.md");
    let page = std::fs::read_to_string(path).unwrap().replace("\r\n", "\n");
    let (written, generated) = page.split_once(MARK).unwrap();
    if std::env::var_os("ISP_UPDATE_DOCS").is_some() {
        return std::fs::write(path, format!("{written}{MARK}{}", generated_manual())).unwrap();
    }
    assert!(generated == generated_manual(), "docs/keys.md is out of date; see the comment in it");
}
