mod choice;
mod freeze;
mod lots;
mod routings;

use proptest::prelude::*;

use super::*;
use crate::plan::{Plan, check};
use crate::shop::{
    Constraint, Edit, JobId, MachineId, Objective, OpId, Problem, Resource, Shop, Time, Value,
};
use crate::solve::proof::oracle::{optimum, tiny_shop};
use crate::solve::{self, Options, Solution};
use crate::stop::Stop;
use crate::testing::{Dice, Features, dated_shop, edited, in_job_order, seeded, shop, t};

fn paper(lines: &[&str]) -> Shop {
    edited(crate::files::builtin("paper").unwrap().shop, lines)
}

fn solved(shop: &Shop) -> Option<Solution> {
    let options = Options { threads: 1, iterations: Some(500), ..Options::default() };
    solve::solve(shop, &options, &Stop::default(), &mut |_| ()).ok()
}

struct Explained {
    plan: Plan,
    diagnosis: Diagnosis,
    remedies: Vec<Proposal>,
}

fn explained(shop: &Shop, job: Option<&str>) -> Explained {
    let Solution { plan, bound, .. } = solved(shop).unwrap();
    explained_plan(shop, plan, bound, job)
}

fn explained_plan(shop: &Shop, plan: Plan, bound: Value, job: Option<&str>) -> Explained {
    let job = job.map(|name| shop.job_named(name).unwrap());
    let mut diagnosis = match job {
        Some(job) => Diagnosis::of_job(shop, &plan, job).unwrap(),
        None => Diagnosis::of_plan(shop, &plan, bound),
    };
    let mut remedies = Vec::new();
    let mut report = |finding| match finding {
        Finding::Quoted(quote, on_time) => diagnosis.weigh(shop, &plan, &quote, on_time.as_deref()),
        Finding::Unfrozen(unfrozen) => diagnosis.blame_freeze(shop, &unfrozen),
        Finding::Remedy(remedy) => rank(&mut remedies, *remedy),
    };
    investigate(shop, &plan, job, &WhatIfSolver::new(0, None, &Stop::default()), &mut report);
    Explained { plan, diagnosis, remedies }
}

fn chain_of(shop: &Shop, job: &str) -> Vec<String> {
    let plan = in_job_order(shop);
    let diagnosis = Diagnosis::of_job(shop, &plan, shop.job_named(job).unwrap()).unwrap();
    let told = |link: &ChainLink| link.sentence(shop, &plan);
    diagnosis.chain.iter().map(told).collect()
}

impl Explained {
    fn remedy(&self, line: &str) -> &Proposal {
        let found = self.remedies.iter().find(|remedy| remedy.lines == [line]);
        found.unwrap_or_else(|| panic!("{line} is not in {:?}", self.lines()))
    }

    fn lines(&self) -> Vec<&str> {
        self.remedies.iter().flat_map(|remedy| &remedy.lines).map(String::as_str).collect()
    }

    fn clearing(&self) -> Vec<String> {
        let clearing = self.remedies.iter().filter(|remedy| remedy.value == Value::ZERO);
        clearing.map(|remedy| remedy.lines.join("; ")).collect()
    }

    fn says(&self, sentence: &str) -> bool {
        self.diagnosis.causes.iter().any(|cause| cause.text.contains(sentence))
    }
}

fn quoted(shop: &Shop, plan: &Plan, customer: &str) -> Result<Quote, String> {
    let stop = Stop::default();
    Customer::parse(customer, shop)
        .and_then(|customer| quote(shop, plan, &customer, &WhatIfSolver::new(0, None, &stop)))
        .map_err(|why| why.to_string())
}

/// A tiny shop with a plan, and due dates tight enough for something to be late.
fn tight_shop(seed: u64) -> (Shop, Solution) {
    let mut dice = Dice::with_everything(seed);
    loop {
        let mut shop = tiny_shop(&mut dice, Features::All);
        for job in shop.jobs().keys() {
            if !dice.one_in(3) {
                shop.edit(&format!("due {} {}", shop.job(job).name, shop.work(job) + dice.time(4)))
                    .unwrap();
            }
        }
        if let Some(solution) = solved(&shop) {
            return (shop, solution);
        }
    }
}

/// The shop after the proposal's lines, once they are found to admit its plan and value.
fn admitted(shop: &Shop, proposal: &Proposal) -> Shop {
    let lines: Vec<_> = proposal.lines.iter().map(String::as_str).collect();
    let after = edited(shop.clone(), &lines);
    assert_eq!(check(&after, &proposal.plan), Ok(()), "{lines:?}");
    assert_eq!(proposal.plan.value(&after), proposal.value, "{lines:?}");
    after
}

/// The jobs that end after both their due date and their present completion.
fn harmed(shop: &Shop, plan: &Plan, proposal: &Proposal) -> Vec<String> {
    let harmed = plan.completions(shop).filter(|&(job, now)| {
        let job = shop.job(job);
        let after = &proposal.shop;
        let part = format!("{}-2", job.name);
        let parts = [&*job.name, &part].into_iter().filter_map(|name| after.job_named(name));
        let then = parts.filter_map(|part| proposal.plan.completion(after, part)).max();
        then > Some(now.max(job.due.unwrap_or(now)))
    });
    harmed.map(|(job, _)| shop.job(job).name.to_string()).collect()
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn each_remedy_admits_its_plan_and_names_who_is_worse_off(seed: u64, for_job: bool) {
        let (shop, Solution { plan, value, .. }) = tight_shop(seed);
        let job = for_job.then_some("J0");
        let Explained { plan, remedies, .. } = explained_plan(&shop, plan, Value::ZERO, job);
        for remedy in &remedies {
            admitted(&shop, remedy);
            prop_assert!(for_job || remedy.value < value);
            let mut named: Vec<_> = remedy.worse_off.iter().map(|l| l.job.to_string()).collect();
            named.sort();
            prop_assert_eq!(named, harmed(&shop, &plan, remedy));
        }
        if !for_job && value > Value::ZERO && shop.objective != Objective::Makespan {
            prop_assert_eq!(remedies[0].value, Value::ZERO, "something clears the lateness");
        }
    }

    #[test]
    fn no_smaller_amount_gives_a_remedys_gain(seed: u64) {
        let (shop, _) = tight_shop(seed);
        for remedy in explained(&shop, None).remedies {
            let less = match remedy.edits[..] {
                [Edit::Impose(Constraint::Overtime(op, amount))] => Edit::Impose(Constraint::Overtime(op, amount - t(1))),
                [Edit::Impose(Constraint::Overlap(op, amount))] => Edit::Impose(Constraint::Overlap(op, amount - t(1))),
                [Edit::Wait(op, wait)] => Edit::Wait(op, wait + t(1)),
                [Edit::Due(job, Some(due))] => Edit::Due(job, Some(due - t(1))),
                [Edit::Release(job, release)] => Edit::Release(job, release + t(1)),
                _ => continue,
            };
            let less = less.line(&shop);
            let value = optimum(&edited(shop.clone(), &[&less]));
            prop_assert!(value.is_none_or(|value| value > remedy.value), "{less}");
        }
    }

    #[test]
    fn a_quoted_date_is_met_by_a_checked_plan_and_cannot_be_beaten(seed: u64, is_rush: bool) {
        let (shop, Solution { plan, .. }) = tight_shop(seed);
        let first = shop.resource_name(shop.resource_of(MachineId::new(0)));
        let rush = format!("rush {}:2 setup 1 family red wait 3", crate::shop::edit::quote(first));
        let Ok(quote) = quoted(&shop, &plan, if is_rush { &rush } else { "J0" }) else {
            prop_assert!(!is_rush && shop.progress().contains_key(&shop.job(JobId::new(0)).last_op()));
            return Ok(());
        };
        for offer in [&quote.harmless, &quote.at_any_cost] {
            let after = admitted(&shop, &offer.proposal);
            let job = after.job_named(&quote.job).unwrap();
            prop_assert_eq!(offer.proposal.plan.completion(&after, job), Some(offer.completion));
            prop_assert_eq!(after.job(job).due, Some(offer.completion));
        }
        prop_assert!(harmed(&shop, &plan, &quote.harmless.proposal).is_empty());
        let Offer { completion, proved, proposal, .. } = &quote.at_any_cost;
        prop_assert!(*proved && *completion <= quote.harmless.completion);
        if *completion > Time::ZERO {
            let sooner = [format!("due {} {}", quote.job, *completion - t(1)), format!("firm {}", quote.job)];
            prop_assert_eq!(optimum(&edited(proposal.shop.clone(), &[&sooner[0], &sooner[1]])), None);
        }
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn each_stated_overload_is_true_by_plain_arithmetic(seed: u64) {
        let mut shop = Dice::new(seed).shop(8, 3, Features::Plain);
        shop.edit(&format!("down {} 5 9", shop.machine(MachineId::new(0)).name)).unwrap();
        let diagnosis = Diagnosis::of_plan(&shop, &in_job_order(&shop), Value::ZERO);
        let problem = Problem::new(&shop);
        let calendars = shop.calendars();
        let after = |ready, op: OpId| calendars[shop.sole_machine(op).unwrap()].earliest_end(ready, shop.op(op).expected());
        for overload in &diagnosis.overloads {
            let [machine] = overload.machines[..] else { panic!("this shop has no choice") };
            let ops = overload.tasks.iter().map(|&task| problem.tasks[task].op);
            let open = calendars[machine].working_between(overload.from, overload.to);
            prop_assert_eq!(overload.work, ops.clone().map(|op| shop.op(op).expected()).sum());
            prop_assert!(overload.room == open && open < overload.work);
            for op in ops {
                let job = shop.job_of(op);
                let ready = job.ops.clone().take_while(|&step| step < op).fold(job.release, after);
                prop_assert!(calendars[machine].next_open(ready) >= overload.from);
                // One tick more on the machine, and the job ends later than it may.
                let overrun = calendars[machine].earliest_end(overload.to, Time::TICK);
                let may_end = job.ops.clone().fold(job.release, after).max(job.due.unwrap());
                prop_assert!(job.ops.clone().filter(|&step| step > op).fold(overrun, after) > may_end);
            }
        }
    }

    #[test]
    fn a_jobs_time_adds_up_and_its_chain_has_no_gap(seed: u64) {
        let shop = Dice::with_everything(seed).shop(6, 3, Features::Feasible);
        let plan = in_job_order(&shop);
        let job = shop.jobs().last_key().unwrap();
        let spent = spent::Ledger::new(&shop, &shop.calendars(), &plan).of(job);
        let from = shop.job(job).release.min(plan.slot(shop.job(job).ops.start).unwrap().start);
        let done = plan.completion(&shop, job).unwrap();
        let times = [spent.work, spent.route_waits, spent.for_needs, spent.waiting, spent.closed];
        prop_assert!(times.iter().all(|&time| time >= Time::ZERO));
        prop_assert_eq!(from + times.into_iter().sum(), done);
        for queue in &spent.queues {
            prop_assert!(queue.changeovers + queue.behind.values().copied().sum() <= queue.time);
        }
        let Diagnosis { chain, loads, .. } = Diagnosis::of_job(&shop, &plan, job).unwrap();
        prop_assert_eq!(chain.last().map(|link| link.end + link.last_wait), Some(done));
        prop_assert!(chain.iter().all(|link| link.hold != HeldBy::Nothing));
        for [before, link] in chain.array_windows() {
            prop_assert!(link.hold.awaited() == Some(before.op) && link.ready <= before.end + link.wait);
            prop_assert!(link.wait <= shop.op(before.op).wait);
            prop_assert_eq!(shop.calendar(link.machine).working_between(link.ready, link.start), link.changeover);
            let is_queued = matches!(link.hold, HeldBy::Machine(_));
            prop_assert!(!is_queued || link.machine == before.machine && !shop.machine(link.machine).is_unlimited);
        }
        let durations = plan.durations(&shop);
        let changeovers = plan.changeovers(&shop);
        let ops = plan.by_machine(&shop);
        for resource in shop.resources().chain(ops.keys().map(Resource::Machine)) {
            let whole = loads.whole(resource);
            prop_assert_eq!(whole.load, loads.periods(resource, 7).map(|p| p.load).sum());
            prop_assert!(whole.capacity.is_none_or(|capacity| whole.load <= capacity));
            let work: Time = shop.members(resource).flat_map(|m| &ops[m]).map(|&op| durations[op] + changeovers[op]).sum();
            prop_assert!(whole.load == work || !shop.progress().is_empty());
        }
    }
}

proptest! {
    #![proptest_config(seeded(3))]

    #[test]
    fn the_lines_of_remedies_work_on_shifts_and_awkward_names(seed: u64) {
        let mut dice = Dice::new(seed);
        let mut shop = dice.awkwardly_named_shop();
        if dice.one_in(2) {
            shop.edit("centre \"Fräse 2\" 2").unwrap();
        }
        _ = shop.edit("shifts all mon-fri 08:00-12:00,12:30-16:30");
        shop.edit("due \"it's\" 1").unwrap();
        for remedy in explained(&shop, None).remedies {
            prop_assert_eq!(admitted(&shop, &remedy), remedy.shop);
        }
    }
}

#[test]
fn a_search_out_of_time_still_offers_the_dates_that_the_plan_keeps() {
    let shop = shop(&["add 1 A:6 due 4", "add 2 +B:7 due 5"]);
    let stop = Stop::default();
    let mut lines = Vec::new();
    let solver = WhatIfSolver::new(0, Some(std::time::Duration::ZERO), &stop);
    investigate(&shop, &in_job_order(&shop), None, &solver, &mut |finding| {
        if let Finding::Remedy(remedy) = finding {
            lines.push(remedy.lines);
        }
    });
    assert_eq!(lines, [["due 1 6", "due 2 7"]]);
}

#[test]
fn the_papers_example_with_an_early_due_date() {
    let shop = paper(&["due 6 30"]);
    let found = explained(&shop, None);
    assert_eq!(found.diagnosis.verdict, Verdict::Unavoidable);
    assert!(found.diagnosis.summary.contains("Max tardiness 6 is optimal"));
    assert_eq!(found.diagnosis.bottleneck, shop.resource_named("E"));
    assert!(found.says("jobs 1, 3, 5, 6 and 7 need 40 on E between 0 and 34"));
    for kind in [ProposalKind::Resources, ProposalKind::Promises] {
        assert!(found.remedies.iter().any(|r| r.kind == kind && r.value == Value::ZERO));
    }
}

#[test]
fn a_pin_that_costs_more_than_the_overload_is_proved_to_and_can_be_lifted() {
    let found = explained(&paper(&["pin 6.1 0"]), None);
    assert!(found.says("For any less than 10 of tardiness") && found.says("6.1 is pinned at 0"));
    assert_eq!((&*found.remedies[0].action, found.remedies[0].value), ("Unpin 6.1", Value::ZERO));
}

#[test]
fn a_shop_with_nothing_late_names_the_jobs_with_least_room() {
    let found = explained(&shop(&["add 1 A:4 due 9", "add 2 +B:4 due 5"]), None);
    assert_eq!(
        (found.diagnosis.verdict, &*found.diagnosis.summary),
        (Verdict::OnTime, "Nothing is late.")
    );
    assert!(found.says("jobs 2 (1) and 1 (5)"));
    assert!(found.remedies.is_empty());
    assert_eq!(explained(&shop(&[]), None).diagnosis.summary, "Nothing is late.");
}

#[test]
fn a_jobs_lateness_is_unavoidable_a_trade_or_avoidable() {
    let verdict = |lines: &[&str]| {
        let shop = shop(lines);
        explained_plan(&shop, in_job_order(&shop), Value::ZERO, Some("2"))
    };
    let long = verdict(&["add 1 A:4 due 4", "add 2 A:5 due 3"]);
    assert_eq!(long.diagnosis.verdict, Verdict::Unavoidable);
    assert!(long.says("Job 2 needs 5"));
    let trade = verdict(&["add 1 A:4 due 4", "add 2 A:5 due 6"]);
    assert_eq!(trade.diagnosis.verdict, Verdict::Trade);
    assert!(
        trade.says("Worse off: job 1 (+5)") && trade.says("It waits 4 for A, behind job 1 (4)")
    );
    let free = verdict(&["add 1 A:4 due 9", "add 2 A:5 due 6"]);
    assert_eq!(free.diagnosis.verdict, Verdict::Avoidable);
    assert_eq!(
        free.remedies.iter().map(|remedy| remedy.kind).collect::<Vec<_>>(),
        [ProposalKind::Plan]
    );
    let pinned = verdict(&["add 1 A:4", "add 2 A:5 due 6", "pin 1.1 0"]);
    assert_eq!(pinned.diagnosis.verdict, Verdict::Unavoidable);
    assert!(pinned.says("1.1 is pinned at 0"));
}

#[test]
fn every_sort_of_remedy_is_found() {
    let late = ["add 1 A:4 B:4 due 11 release 1"];
    for (lines, remedy) in [
        (&["due 1 8"][..], "release 1 0"),
        (&["due 1 7"], "overlap 1.2 2"),
        (&["due 1 6"], "overtime 1.1 3"),
        (&["due 1 6"], "due 1 9"),
        (&["pin 1.2 9"], "lift pin 1.2 9"),
        (&["down B 5 10"], "lift down B 5 10; down B 5 7"),
        (&["add 2 A:5", "order 2.1 1.1"], "lift order 2.1 1.1"),
        (&["add 2 A:9 due 9"], "remove 2"),
    ] {
        let clearing = explained(&shop(&[&late, lines].concat()), None).clearing();
        assert!(clearing.iter().any(|lines| lines == remedy), "{remedy} is not in {clearing:?}");
    }
}

#[test]
fn an_extra_shift_is_as_short_as_it_can_be() {
    let shop =
        dated_shop(&["add 1 Mill:43 due 2027-01-10 12:00", "shifts all mon-fri 08:00-16:00"]);
    let clearing = explained(&shop, None).clearing();
    for shift in ["2027-01-09 08:00 2027-01-09 11:00", "2027-01-04 16:00 2027-01-04 19:00"] {
        assert!(clearing.contains(&format!("shift Mill {shift}")), "{clearing:?}");
    }
}

#[test]
fn changes_are_combined_where_no_single_one_clears_the_lateness() {
    let found = explained(&shop(&["add 1 A:6 due 4", "add 2 +B:7 due 5"]), None);
    let mut clearing: Vec<_> = found.remedies.iter().map(|remedy| remedy.lines.clone()).collect();
    for lines in &mut clearing {
        lines.sort();
    }
    assert_eq!(clearing, [["overtime 1.1 2", "overtime 2.1 2"], ["due 1 6", "due 2 7"]]);
}

#[test]
fn a_poor_plan_is_not_mistaken_for_a_need_of_overtime() {
    let shop = shop(&["add 1 A:9 due 20", "add 2 A:2 due 2"]);
    let found = explained_plan(&shop, in_job_order(&shop), Value::ZERO, None);
    assert_eq!(found.diagnosis.verdict, Verdict::BestFound);
    assert_eq!(found.clearing(), [""]);
}

#[test]
fn a_rush_job_gets_two_dates_and_the_payers_are_named() {
    let shop = shop(&["add 1 A:4 due 5", "add 2 A:4 due 20"]);
    let Explained { plan, .. } = explained(&shop, None);
    let quote = quoted(&shop, &plan, "rush A:3").unwrap();
    assert_eq!(quote.harmless.proposal.lines, ["add rush A:3 due 7"]);
    assert_eq!(quote.at_any_cost.proposal.lines, ["add rush A:3 due 3", "firm rush"]);
    assert_eq!(quote.at_any_cost.proposal.who_pays(), "Worse off: job 1 (+2).");
    assert!(quoted(&shop, &plan, "1 A:3").unwrap_err().contains("already a job 1"));
}
