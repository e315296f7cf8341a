//! The question that a decision of IP2 answers.

use super::answer::RightAnswer;
use super::question::MOST_ROWS;
use super::{AnsweredBy, Question, QuestionPart, Topic};
use crate::figures::Figures;
use crate::floor::{Case, Procedure, Replay, Test, Working, WorkingRow};
use crate::shop::{Shop, Time};
use crate::words::capitalised;

/// `None` if there is nothing to think about, or if the figures leave a tie.
pub(super) fn question(replay: &Replay, index: usize) -> Option<Question> {
    let decision = replay.decisions.get(index)?;
    let is_forced =
        decision.waiting == 1 && (decision.case == Case::Head || decision.head.is_none());
    if replay.procedure != Procedure::Ip2 || is_forced || decision.waiting >= MOST_ROWS {
        return None;
    }
    let working = Working::of(replay, index)?;
    let shop = &replay.shop;
    let variety = match decision.case {
        Case::Fill => "1(i)",
        Case::Shortest => "1(ii)",
        case => case.name(),
    };
    let tests = working.tests(shop, Time::exact);
    let mut arithmetic = vec![working.key_figures(shop, Time::exact).join(", ") + "."];
    let (settling, earlier) = tests.split_last()?;
    arithmetic.extend(earlier.iter().map(Test::sentence));
    // The last test's figures name the operation, which the next part asks for.
    let has_a_choice = decision.waiting > 1;
    arithmetic.push(if has_a_choice { settling.outcome() + "." } else { settling.sentence() });
    let mut parts = vec![QuestionPart {
        ask: "Which case of IP2 settles it: 1, 1(i), 1(ii), 2 or idle?".to_owned(),
        answer: RightAnswer::among(variety, Topic::Ip2.varieties()),
        hint: "Take the tests in turn. Is S_N < S_p? Is the head here? Does waiting work fit the gap? Is a new job waiting?".to_owned(),
        arithmetic,
    }];
    if has_a_choice {
        parts.push(which_operation(shop, &working, settling)?);
    }
    let given = given(shop, &working);
    let figures = figures(shop, &working);
    Some(Question {
        topic: Topic::Ip2,
        variety,
        answered_by: AnsweredBy::Decision(index),
        given,
        figures,
        parts,
    })
}

fn which_operation(shop: &Shop, working: &Working, settling: &Test) -> Option<QuestionPart> {
    let decision = working.decision;
    let chosen = working.waiting().find(|row| row.op == decision.chosen.op);
    let is_tied = |chosen: &WorkingRow| {
        working.waiting().any(|row| row.op != chosen.op && row.slack == chosen.slack)
    };
    if decision.case != Case::Head && chosen.is_some_and(is_tied) {
        return None;
    }
    let answer = decision.starts().map_or("none".to_owned(), |op| shop.op_name(op));
    let hint = match decision.case {
        Case::Urgent => "Compare the slacks of the new jobs.",
        Case::Head => "Case 1 keeps to the list.",
        Case::Fill => "Case 1(i) fills as much of the gap as one operation can, listed or new.",
        Case::Shortest => "Case 1(ii) delays the head as little as a new job can.",
        _ => "What does an idle machine start?",
    };
    let names =
        working.list.iter().take(1).filter(|head| !head.is_waiting).chain(working.waiting());
    let names = names.map(|row| shop.op_name(row.op)).chain(["none".to_owned()]);
    Some(QuestionPart {
        ask: "Which operation starts now, or none?".to_owned(),
        answer: RightAnswer::among(answer, names),
        hint: hint.to_owned(),
        arithmetic: vec![capitalised(&settling.because) + "."],
    })
}

/// The situation in words.
fn given(shop: &Shop, working: &Working) -> String {
    let decision = working.decision;
    let now =
        if shop.clock().is_some() { shop.moment(decision.time) } else { decision.time.exact() };
    let mut given =
        format!("Machine {} is free at t = {now}.", shop.machine(decision.machine).name);
    if working.list.len() > MOST_ROWS {
        given += " Of its priority list, these are the head and what is here.";
    } else if working.list.is_empty() {
        given += " Nothing is left on its priority list.";
    }
    if working.new.is_empty() {
        given += " No new job waits.";
    }
    if !working.list.is_empty() && !working.has_plain_gap(shop) {
        given += &format!(" In working time, t_e − t = {}.", decision.gap.exact());
    }
    if working.has_changeovers() {
        given +=
            " \"Change\" is the changeovers to it and on to the head, which must fit the gap too.";
    }
    given
}

/// The priority list and the new jobs.
fn figures(shop: &Shop, working: &Working) -> Vec<Figures> {
    let mut list = working.list.clone();
    if list.len() > MOST_ROWS {
        list.retain(|row| row.is_waiting || row.op == working.list[0].op);
    }
    // In order of slack, the first new job would be half the answer.
    let mut new = working.new.clone();
    new.sort_by_key(|row| row.op);
    Working { decision: working.decision, list, new }.tables(shop, Time::exact, MOST_ROWS)
}
