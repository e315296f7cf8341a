//! The limits that the manual states.

use crate::shop::needs::check_need_count;
use crate::testing::shop;

fn refusal(lines: &[String], last: &str) -> String {
    let mut shop = shop(&Vec::from_iter(lines.iter().map(String::as_str)));
    let before = shop.clone();
    let why = shop.edit(last).unwrap_err().to_string();
    assert_eq!(shop, before);
    why
}

#[test]
fn a_step_has_200_options() {
    let machines = Vec::from_iter((0..200).map(|number| format!("M{number}"))).join("|");
    let full = [format!("add 1 {machines}:1"), "machine Spare".to_owned()];
    assert_eq!(refusal(&full, "option 1.1 Spare 1"), "a step has from 1 to 200 options, not 201");
    assert!(refusal(&full, &format!("add 2 {machines}|Spare:1")).ends_with("options, not 201"));
}

#[test]
fn a_centre_has_100_machines() {
    let full = ["add 1 A:1".to_owned(), "centre A 100".to_owned()];
    for line in ["centre A 101", "centre B 1000000000000"] {
        assert_eq!(refusal(&full, line), "a centre has from 1 to 100 machines, or is unlimited");
    }
}

#[test]
fn the_rules_of_one_place_name_1000_families() {
    let full =
        Vec::from_iter((0..500).map(|number| format!("changeover all F{number} G{number} 1")));
    let why = refusal(&full, "changeover all F1 H 1");
    assert_eq!(why, "the changeovers of one place name at most 1000 families");
}

#[test]
fn a_shop_has_a_million_needs() {
    assert_eq!(check_need_count(1_000_000), Ok(()));
    let why = check_need_count(1_000_001).unwrap_err().to_string();
    assert_eq!(why, "a shop holds at most 1000000 needs");
}
