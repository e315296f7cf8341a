//! Commands on a shop with setups, changeovers, waits and needs.

use crate::Desk;

const SOLVE: &str = "solve assembly --iterations 3000";

#[test]
fn the_cabinets_are_late_until_a_lot_is_split_or_dries_sooner() {
    let desk = Desk::default();
    let stuck = desk.json(SOLVE);
    assert!(stuck["bound"].as_f64().unwrap() > 0.0);
    for remedy in ["split body 20", "wait body.4 2"] {
        let mended = desk.json(&format!("{SOLVE} --edit '{remedy}'"));
        assert_eq!(mended["value"].as_f64(), Some(0.0), "{remedy}");
    }
}

#[test]
fn lists_with_changeovers_read_back() {
    const FILES: [&str; 5] = ["lists.txt", "lists.csv", "lists.xlsx", "plan.csv", "plan.xlsx"];
    let desk = Desk::default();
    let planned = desk.json(&format!("{SOLVE} -o {}", FILES.join(" -o ")));
    assert!(desk.read("lists.txt").contains("change to white, "));
    for file in FILES {
        let replayed = desk.json(&format!("replay assembly --lists {file} --procedure strict"));
        assert_eq!(replayed["measures"], planned["measures"], "{file}");
    }
}

#[test]
fn the_experiments_chart_has_a_bar_for_every_procedure() {
    const ALL: &str = "slack,ip1,ip2,ip2-idle,ip2-merge,strict,fifo,spt,edd,cr,atc,atcs";
    let desk = Desk::default();
    desk.ok(&format!("experiment assembly --reps 2 --new-jobs 0 --procedures {ALL} -o a.svg"));
    assert!(desk.read("a.svg").to_lowercase().contains("<title>atcs: "));
}

#[test]
fn changeover_time_is_shown_only_where_there_are_families() {
    let desk = Desk::default();
    for (command, flag) in [("solve", "--method"), ("replay", "--procedure")] {
        let text = |shop| desk.ok(&format!("{command} {shop} {flag} atcs"));
        assert!(text("assembly").contains("changeover time"), "{command}");
        assert!(!text("paper").contains("changeover"), "{command}");
        assert!(desk.ok(&format!("{command} --help")).contains("atcs"), "{command}");
    }
}
