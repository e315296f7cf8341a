//! Random keys, clicks and resizes.

use std::process::Command;
use std::{env, fs, thread};

use crossterm::event::{Event, MouseButton, MouseEventKind};

use crate::files;
use crate::plan::check;
use crate::shop::Shop;
use crate::testing::{Dice, Features};
use crate::tui::harness::Harness;

/// Ctrl keys save and export to the working folder, which all tests share. So the test that calls
/// this is run again, in a process and a folder of its own. There it returns false.
fn ran_in_scratch_folder() -> bool {
    const MARK: &str = "ISP_IN_SCRATCH_FOLDER";
    if env::var_os(MARK).is_some() {
        return false;
    }
    let folder = tempfile::tempdir().unwrap();
    let mut test = Command::new(env::current_exe().unwrap());
    test.args(["--exact", thread::current().name().unwrap()]);
    let output = test.env(MARK, "1").current_dir(folder.path()).output().unwrap();
    let report = String::from_utf8_lossy(&output.stdout);
    assert!(report.contains("ok. 1 passed"), "{report}");
    assert!(fs::read_dir(folder.path()).unwrap().next().is_some(), "no key wrote a file");
    true
}

const KEYS_IN_DIALOGS: [&str; 9] =
    ["enter", "enter", "enter", "esc", "3", "tab", "down", "ctrl-c", "ctrl-w"];

fn random_event(screen: &mut Harness, dice: &mut Dice) {
    let column = dice.below(90) as u16;
    let row = dice.below(26) as u16;
    let kinds = [
        MouseEventKind::Down(MouseButton::Left),
        MouseEventKind::Drag(MouseButton::Left),
        MouseEventKind::Up(MouseButton::Left),
        MouseEventKind::ScrollUp,
        MouseEventKind::ScrollDown,
    ];
    // Thousands of replays with reviews take minutes in a debug build.
    let is_quick =
        |name: &str| !name.ends_with("-review") && !matches!(name, "risk-page" | "risk-page-back");
    let quick = screen.app.available().into_iter().filter(|command| is_quick(command.name));
    let keys = quick.flat_map(|command| command.keys.split_whitespace());
    let keys: Vec<_> = keys.collect();
    let is_asking = !screen.app.dialogs.is_empty();
    match dice.below(20) {
        0 => screen.resize(dice.below(130) as u16, dice.below(45) as u16),
        1 => screen.resize(80, 24).wait(std::time::Duration::from_millis(100)),
        2..5 => screen.mouse(dice.pick(&kinds), column, row),
        5 => screen.event(Event::Paste(dice.pick(&["3", "注\u{1b}[2J\n文", ""]).into())),
        6.. if is_asking => screen.keys(dice.pick(&KEYS_IN_DIALOGS)),
        6 | 7 => {
            let line = dice.edit(screen.app.desk.shop()).line(screen.app.desk.shop());
            screen.line(&format!(":{line}"))
        }
        _ => screen.keys(dice.pick(&keys)),
    };
}

#[test]
fn random_keys_clicks_and_resizes_never_panic_or_pass_off_a_bad_plan() {
    if ran_in_scratch_folder() {
        return;
    }
    for seed in 0..fuzz_seeds() {
        let mut dice = Dice::new(seed);
        let shop = if seed % 2 == 0 {
            dice.shop(5, 3, Features::All)
        } else {
            dice.awkwardly_named_shop()
        };
        fuzz(shop, &mut dice, seed);
    }
}

#[test]
fn random_keys_do_no_harm_to_a_shop_with_everything() {
    if ran_in_scratch_folder() {
        return;
    }
    for seed in 0..fuzz_seeds() {
        let mut dice = Dice::with_everything(seed);
        let mut shop = dice.shop(5, 3, Features::All);
        for line in ["centre Mills 3", "centre Oven unlimited", "add both Mills:3 Oven:4 due 9"] {
            shop.edit(line).unwrap();
        }
        fuzz(shop, &mut dice, seed);
    }
}

fn fuzz_seeds() -> u64 {
    std::env::var("ISP_FUZZ_SEEDS").map_or(6, |seeds| seeds.parse().unwrap())
}

fn fuzz(shop: Shop, dice: &mut Dice, seed: u64) {
    let mut screen = Harness::of_shop(shop);
    for _ in 0..150 {
        random_event(&mut screen, dice);
        assert!(!screen.screen().contains('\u{1b}'), "seed {seed}");
        if let Some(plan) = screen.app.desk.workspace.good_plan() {
            assert_eq!(check(screen.app.desk.shop(), plan), Ok(()), "seed {seed}");
        }
    }
    for file in fs::read_dir(".").unwrap() {
        let path = file.unwrap().path();
        if path.extension().is_some_and(|extension| extension == "ron") {
            files::open(path.to_str().unwrap(), &Default::default()).unwrap();
        }
    }
}
