//! The paper's example: Table 1, Appendix B, and every decision behind them.

use super::*;
use crate::files::builtin;
use crate::shop::Objective;
use crate::testing::t;

fn figure_1(procedure: Procedure) -> Replay {
    let scenario = builtin("paper").unwrap();
    recorded(&scenario.shop, procedure, &scenario.plans[0].plan(&scenario.shop))
}

#[test]
fn the_slack_plan_of_the_first_seven_jobs_has_a_maximum_tardiness_of_10() {
    let shop = builtin("paper").unwrap().shop;
    assert_eq!(by_slack(&shop).unwrap().value(&shop), t(10).into());
}

#[test]
fn table_1_is_reproduced() {
    let table = Procedure::PAPER.map(|procedure| {
        let measures = figure_1(procedure).measures();
        [Objective::TardyJobs, Objective::TotalTardiness, Objective::MaxTardiness]
            .map(|objective| measures.get(objective).to_f64())
    });
    assert_eq!(table, [[4.0, 28.0, 12.0], [4.0, 44.0, 18.0], [0.0, 0.0, 0.0]]);
}

#[test]
fn every_start_end_and_case_is_reproduced() {
    let mut rows = Vec::new();
    for run @ Replay { procedure, shop, .. } in &Procedure::PAPER.map(figure_1) {
        for decision in run.decisions.iter().filter(|decision| decision.case != Case::Idle) {
            let op = decision.chosen.op;
            let name = procedure.name();
            let job = &shop.job_of(op).name;
            let machine = shop.options_name(op);
            let step = shop.step(op);
            let end = run.outcome.slot(op).unwrap().end;
            let case = if *procedure == Procedure::Ip2 { decision.case.name() } else { "" };
            rows.push(format!("{name},{job},{step},{machine},{},{end},{case}", decision.time));
        }
    }
    let mut expected: Vec<_> =
        include_str!("../../../tests/data/paper-replays.csv").lines().skip(1).collect();
    expected.sort_unstable();
    rows.sort_unstable();
    assert_eq!(rows, expected);
}

#[test]
fn ip2_holds_machine_e_for_job_3_at_time_6() {
    let Replay { shop, decisions, .. } = figure_1(Procedure::Ip2);
    let at_6 = |d: &&Decision| d.time == t(6) && Some(d.machine) == shop.machine_named("E");
    let decision = decisions.iter().find(at_6).unwrap();
    assert_eq!(decision.headline(&shop, Procedure::Ip2), "IP2 case 1: hold idle");
    assert_eq!(
        decision.reason(&shop, Procedure::Ip2),
        "Job 3 heads the list and is expected at 7. Job 6 is waiting, but its 22 does not fit the \
         gap, t_e − t = 1."
    );
}

#[test]
fn each_half_of_ip2_has_only_its_own_cases() {
    let has = |procedure, case| {
        figure_1(procedure).decisions.iter().any(|d| d.case == case && d.head.is_some())
    };
    assert!(has(Procedure::Ip2Idle, Case::Idle) && !has(Procedure::Ip2Idle, Case::Urgent));
    assert!(has(Procedure::Ip2Merge, Case::Urgent) && !has(Procedure::Ip2Merge, Case::Idle));
    let strict = figure_1(Procedure::Strict).decisions;
    assert!(strict.iter().all(|d| d.head.is_none_or(|head| head == d.chosen)));
}
