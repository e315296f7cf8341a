//! What is done to a shop whatever its format.

use crate::files::import::options::{self, Options};
use crate::files::import::report::Report;
use crate::shop::{Centre, Edit, Invalid, Objective, Shop, Time};
use crate::words::{count, list};

/// Applies the options that mean the same for every format.
pub fn finish(shop: &mut Shop, options: &Options, report: &mut Report) -> Result<(), Invalid> {
    let has_due_dates = |shop: &Shop| shop.jobs().iter().any(|job| job.due.is_some());
    if let Some(factor) = options.due_factor {
        let verb = if has_due_dates(shop) { "replace the file's: each is" } else { "are each" };
        report.note(format!("Due dates {verb} the release plus {factor} times the job's work."));
        for job in shop.jobs().keys() {
            let due = shop.job(job).release + allowance(shop.work(job), factor)?;
            shop.apply(&Edit::Due(job, Some(due)))?;
        }
    }
    if !shop.centres().is_empty() {
        let centre = |centre: &Centre| {
            let members = centre.members.iter().map(|&member| &shop.machine(member).name);
            format!("{} ({})", centre.name, list(members, 4))
        };
        report.note(format!("Work centres: {}.", list(shop.centres().iter().map(centre), 12)));
    }
    if options.shifts.is_some() {
        shop.apply(&Edit::Shifts(None, options.shifts.clone()))?;
    }
    let gets_hours_by_merging = options.merging.as_ref().is_some_and(|it| it.has_hours);
    if shop.clock().is_some() && !gets_hours_by_merging {
        remark_on_hours(shop, report);
    }
    if !has_due_dates(shop) {
        shop.objective = Objective::Makespan;
        report.note("With no due dates, the objective is makespan.");
    }
    Ok(())
}

fn remark_on_hours(shop: &Shop, report: &mut Report) {
    let own = shop.machines().iter_enumerated().filter(|(_, machine)| !machine.is_unlimited);
    let (with_hours, without): (Vec<_>, Vec<_>) =
        own.partition(|&(id, _)| shop.shifts_of(id).is_some());
    if with_hours.is_empty() {
        report.note("Machines work round the clock; --shifts gives them hours.");
    } else if !without.is_empty() {
        let names = list(without.iter().map(|(_, machine)| &machine.name), 6);
        report.note(format!("With no hours, so open round the clock: {names}."));
    }
}

/// floor(factor × work), in integers: in floating point, 1.15 × 100 falls short of 115.
fn allowance(work: Time, factor: f64) -> Result<Time, Invalid> {
    const SCALE: i128 = 1_000_000_000;
    let factor = (options::check_factor(factor)? * SCALE as f64).round() as i128;
    Time::from_f64((factor * i128::from(work.ticks()) / (SCALE * i128::from(Time::TICKS))) as f64)
}

pub fn summary(shop: &Shop) -> String {
    let start = shop.clock().map(|clock| clock.start().strftime(", from %a %-d %b %Y %H:%M"));
    format!(
        "Read {} with {} on {}{}{}.",
        count(shop.jobs().len(), "job"),
        count(shop.ops().len(), "operation"),
        machines(shop),
        start.map(|start| start.to_string()).unwrap_or_default(),
        if shop.objective == Objective::Makespan { ", but no due dates" } else { "" },
    )
}

fn machines(shop: &Shop) -> String {
    let unlimited = shop.machines().iter().filter(|machine| machine.is_unlimited).count();
    let machines = count(shop.machines().len() - unlimited, "machine");
    match unlimited {
        0 => machines,
        _ => format!("{machines} and {}", count(unlimited, "unlimited centre")),
    }
}
