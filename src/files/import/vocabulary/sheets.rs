//! Words in the names of sheets.

use super::pattern::WordPattern::{self, Has, Is};

pub const TIME_MATRIX: &[WordPattern] =
    &[Has("time"), Has("duration"), Has("processing"), Has("zeit"), Has("dauer")];
pub const MACHINE_MATRIX: &[WordPattern] =
    &[Has("machine"), Has("sequence"), Has("rout"), Has("maschine"), Has("folge"), Has("plan")];

pub const CHANGEOVERS: &[WordPattern] = &[
    Has("setup"),
    Has("set-up"),
    Has("set up"),
    Has("changeover"),
    Has("change-over"),
    Has("rüst"),
    Has("omstel"),
    Has("réglage"),
    Has("attrezzaggi"),
];

/// What is read only in other forms, and the sheets that hold it. The first that fits counts.
pub const UNSUPPORTED: &[(&str, &[WordPattern])] = &[
    ("setups on a sheet of their own", CHANGEOVERS),
    (
        "bills of materials",
        &[Is("bom"), Has("bill of material"), Has("assembl"), Has("stückliste")],
    ),
    ("alternative machines on a sheet of their own", &[Has("alternat")]),
];
