//! The table of edit lines, from which usage messages, completion and the manual come.

use std::collections::BTreeSet;
use std::iter::{empty, once};

use super::{op_word, quote};
use crate::shop::{Distribution, Objective, Shop, Topic};

pub struct Syntax {
    /// Words in capitals stand for values; completion knows JOB, OP, MACHINE and a few more.
    pub usage: &'static str,
    /// Valid on the paper's example or, where it has a date, on a dated copy of it.
    pub example: &'static str,
    pub meaning: &'static str,
}

impl Syntax {
    pub fn verb(&self) -> &'static str {
        self.usage.split(' ').next().unwrap_or_default()
    }
}

const fn line(usage: &'static str, example: &'static str, meaning: &'static str) -> Syntax {
    Syntax { usage, example, meaning }
}

#[rustfmt::skip]
pub const SYNTAX: &[Syntax] = &[
    line("due JOB TIME|none", "due 3 30", "Change a due date; +2 and -2 are relative"),
    line("release JOB TIME", "release 3 +2", "Change when a job can start"),
    line("weight JOB NUMBER", "weight 3 4", "Change what a job's lateness costs"),
    line("time OP AMOUNT", "time 3.2 5", "Change an expected time, on every machine"),
    line("option OP MACHINE AMOUNT|none", "option 3.2 E 5",
        "Add or change a machine that can do a step, or remove one"),
    line("setup OP AMOUNT", "setup 3.2 0.5", "Change a step's own setup"),
    line("family OP|JOB FAMILY|none", "family 3.2 red", "Say what the machine must be set up for"),
    line("changeover MACHINE|all FROM TO AMOUNT|none", "changeover E red white 2",
        "Set the time between two families; * is any, and FROM may be none"),
    line("mounted MACHINE FAMILY|none", "mounted E red", "Say what a machine is set up for now"),
    line("wait OP AMOUNT", "wait 3.2 4", "The job cools, dries or travels this long after the step"),
    line("needs OP JOB|OP|none", "needs 3.2 7", "Start only after another job, or a step of one, is done"),
    line("quantity JOB NUMBER|none", "quantity 3 100", "Say how many pieces the lot has; times stay as they are"),
    line("split JOB QUANTITY|SHARE%", "split 3 25%", "Make a new job of part of the lot; each part has the whole setups"),
    line("add NAME MACHINE:AMOUNT... [due TIME] [release TIME] [weight NUMBER] [known TIME]",
        "add rush A:3 E:2 due 20", "Add a job; +Drill:2 also adds the machine; A|B:2 and A:2 or B:3 give options; setup, family and wait may follow a step; part PART or like JOB, with quantity NUMBER, takes an earlier order's steps"),
    line("remove JOB", "remove 3", "Cancel a job"),
    line("machine NAME", "machine Drill", "Add a machine"),
    line("centre MACHINE COUNT|unlimited|MACHINE...", "centre E 2",
        "Make a work centre: of like machines, with no queue, or of the machines named"),
    line("relax JOB|all AMOUNT", "relax 6 5", "Goal: this much lateness is acceptable"),
    line("buffer JOB|all AMOUNT", "buffer 6 4", "Goal: be done this many working hours before the due date"),
    line("firm JOB", "firm 3", "Goal: the job must be on time, whatever that costs"),
    line("objective OBJECTIVE", "objective total-tardiness", "Goal: what to minimise"),
    line("pin OP TIME", "pin 6.1 0", "Start exactly then"),
    line("after OP TIME", "after 6.1 10", "Start no earlier"),
    line("by OP TIME", "by 6.1 20", "Start no later"),
    line("order OP OP", "order 6.1 7.1", "The second starts after the first ends"),
    line("assign OP MACHINE", "assign 3.3 E", "Run it there"),
    line("forbid OP MACHINE", "forbid 3.3 E", "Run it anywhere but there"),
    line("force OP after|by TIME", "force 6.1 after 10",
        "Set EPST-P or LPST-P: a wish that HSP's mode 3 may override"),
    line("down MACHINE FROM TO", "down E 10 15", "Close a machine or a centre; work pauses and resumes"),
    line("shift MACHINE FROM TO", "shift E 2027-01-09 08:00 +4", "Open a machine for an extra shift"),
    line("overtime OP AMOUNT", "overtime 6.1 4", "Do this much outside regular time"),
    line("overlap OP AMOUNT", "overlap 7.2 2", "May start this long before the previous step ends"),
    line("freeze TIME|none", "freeze 10",
        "What the plan starts before then keeps its machine and its order, ahead of all other work"),
    line("thaw OP|from [TIME]", "thaw 6.1", "Let one frozen operation go, or all that were planned from then on"),
    line("frozen OP|before [MACHINE] TIME", "frozen before 10", "What a freeze holds, as a saved file lists it"),
    line("free OP|JOB|MACHINE|all", "free 6.1", "Lift everything imposed on it"),
    line("lift LINE", "lift pin 6.1 0", "Lift one constraint"),
    line("now TIME", "now 12", "Move the present; nothing new starts before it"),
    line("started OP TIME|none [on MACHINE]", "started 2.1 8", "Record a start, or take the record back"),
    line("finished OP [START] END [on MACHINE]", "finished 3.1 0 3", "Record a finished operation"),
    line("shifts MACHINE|all HOURS|none", "shifts all mon-fri 08:00-16:30", "Set weekly hours"),
    line("holiday DATE", "holiday 2027-01-06", "Close the shop for a day"),
    line("workday DATE", "workday 2027-01-06", "Take a holiday back"),
    line("vary OP|MACHINE|all DISTRIBUTION|none", "vary E lognormal:0.4",
        "Set how actual times vary in simulation"),
    line("arrivals JOBS|none [PERIOD]", "arrivals 3 50", "Simulate this many new jobs in a period"),
];

/// What the word being typed at the end of a line could be.
#[derive(Debug, PartialEq, Eq)]
pub struct Completions {
    /// The byte of the line at which that word starts.
    pub start: usize,
    pub words: Vec<String>,
}

pub fn completions(line: &str, shop: &Shop, most: usize) -> Completions {
    let starts = word_starts(line);
    let index = starts.len() - 1;
    let (before, typed) = line.split_at(starts[index]);
    let typed = typed.trim_start_matches('"').to_lowercase();
    let kinds = kinds_of_word(before, index).trim_end_matches("...").split('|');
    let found = kinds
        .flat_map(|kind| candidates(kind, shop))
        .filter(|word| word.trim_start_matches('"').to_lowercase().starts_with(&typed));
    Completions { start: before.len(), words: found.take(most).collect() }
}

/// The byte at which each word starts. The last word may be empty.
fn word_starts(line: &str) -> Vec<usize> {
    let mut starts = vec![0];
    let mut in_quotes = false;
    for (at, c) in line.char_indices() {
        in_quotes ^= c == '"';
        if c == ' ' && !in_quotes {
            starts.pop_if(|start| *start == at);
            starts.push(at + 1);
        }
    }
    starts
}

/// What may follow the first `index` words of a line, as a usage would say it.
fn kinds_of_word(before: &str, index: usize) -> &'static str {
    let verb = before.split_whitespace().next().unwrap_or_default();
    match (verb, index) {
        (_, 0) => "VERB",
        (_, 3..) if before.ends_with(" on ") => "MACHINE",
        ("centre", 3..) => "MACHINE",
        ("started" | "finished", 3..) => "on",
        ("changeover", 2 | 3) => "FAMILY",
        ("add", 3..) if before.ends_with(" like ") => "JOB",
        ("add", 3..) if before.ends_with(" part ") => "PART",
        ("add", 2..) => "STEP|due|release|weight|setup|family|wait|part|like|quantity",
        _ => {
            let syntax = SYNTAX.iter().find(|syntax| syntax.verb() == verb);
            syntax.and_then(|syntax| syntax.usage.split(' ').nth(index)).unwrap_or_default()
        }
    }
}

fn candidates<'a>(kind: &'a str, shop: &'a Shop) -> Box<dyn Iterator<Item = String> + 'a> {
    let machines = shop.resource_names().map(quote);
    match kind {
        "VERB" => Box::new(SYNTAX.iter().map(|syntax| syntax.verb().to_owned())),
        "JOB" => Box::new(shop.jobs().iter().map(|job| quote(&job.name))),
        "PART" => {
            let parts = shop.jobs().iter().filter_map(|job| job.details.about(Topic::Part));
            Box::new(BTreeSet::from_iter(parts).into_iter().map(quote))
        }
        "OP" => Box::new(shop.ops().keys().map(|op| op_word(shop, op))),
        "MACHINE" => Box::new(machines),
        "STEP" => Box::new(machines.map(|machine| machine + ":")),
        "FAMILY" => Box::new(shop.families().into_iter().map(|family| quote(family))),
        "OBJECTIVE" => Box::new(Objective::ALL.into_iter().map(|o| o.name().to_owned())),
        "DISTRIBUTION" => Box::new(Distribution::NAMES.into_iter().map(str::to_owned)),
        "LINE" => Box::new(shop.constraints().iter().map(|&c| super::Edit::Impose(c).line(shop))),
        keyword if keyword.starts_with(char::is_lowercase) => Box::new(once(keyword.to_owned())),
        _ => Box::new(empty()),
    }
}
