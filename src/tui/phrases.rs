//! The words that every view uses for how a job stands, and for what holds an operation.

use ratatui::text::Line;

use super::theme::Theme;
use crate::plan::Plan;
use crate::shop::{OpId, Shop, Slack, Standing, Time};

/// Needs beyond these are only counted.
const MOST_NAMED: usize = 8;

/// For a table. A promise for the end of a day is just that day.
pub fn due_day(shop: &Shop, due: Time) -> String {
    shop.brief_due_moment(due).trim_end_matches(" 24:00").to_owned()
}

/// For a narrow cell: to a tenth, or from 100 up to a whole number.
pub fn figure(value: f64) -> String {
    if value >= 100.0 {
        return format!("{value:.0}");
    }
    format!("{value:.1}").trim_end_matches(".0").to_owned()
}

pub fn slack_cell(theme: Theme, slack: Option<Slack>) -> Line<'static> {
    let Some(slack) = slack else { return "–".into() };
    match slack.standing() {
        Standing::Late if slack.is_in_shifts() => Line::styled(slack.short(), theme.bad()),
        Standing::Late => {
            Line::styled(format!("{} late", (-slack.by_the_clock).short()), theme.bad())
        }
        Standing::Tight => Line::styled(slack.short(), theme.warning()),
        _ => slack.short().into(),
    }
}

/// "change from red to white, 40 min", "starts with a setup of 10 min" or "family red".
pub fn preparation(shop: &Shop, plan: &Plan, op: OpId) -> Option<String> {
    let machine = plan.machine(shop, op);
    let Some(family) = &shop.op(op).family else {
        let setup = shop.setup_on(op, machine);
        return (setup > Time::ZERO)
            .then(|| format!("starts with a setup of {}", shop.short_length(setup)));
    };
    if plan.slot(op).is_none() || shop.progress().contains_key(&op) {
        return Some(format!("family {family}"));
    }
    let from = plan.family_before(shop, op);
    let time = shop.changeover(machine, from.as_ref(), op);
    if time == Time::ZERO {
        return Some(format!("family {family}, no changeover"));
    }
    let takes = shop.short_length(time);
    Some(match from {
        Some(from) => format!("change from {from} to {family}, {takes}"),
        None => format!("change to {family}, {takes}"),
    })
}

/// "then waits 4, until 16".
pub fn wait(shop: &Shop, plan: &Plan, op: OpId) -> Option<String> {
    let wait = shop.op(op).wait;
    if wait == Time::ZERO {
        return None;
    }
    let until = done(shop, plan, op).map(|done| format!(", until {}", shop.brief_moment(done)));
    Some(format!("then waits {}{}", shop.short_length(wait), until.unwrap_or_default()))
}

/// "needs job 7 (done 12), 8.1 (done 9)": the last to be done comes first.
pub fn needs(shop: &Shop, plan: &Plan, op: OpId) -> Option<String> {
    let mut needed: Vec<_> = shop.needed_by(op).map(|op| (done(shop, plan, op), op)).collect();
    needed.sort_by_key(|&(done, _)| -done.unwrap_or(Time::NEVER));
    let name = |(done, op)| match done {
        Some(done) => format!("{} (done {})", needed_name(shop, op), shop.brief_moment(done)),
        None => needed_name(shop, op),
    };
    Some(format!("needs {}", listed(needed.into_iter().map(name))?))
}

/// "needed by 9.1, 10.2".
pub fn needed_by(shop: &Shop, op: OpId) -> Option<String> {
    let needing: Vec<_> = shop.needs().iter().filter(|need| need.needed == op).collect();
    Some(format!("needed by {}", listed(needing.into_iter().map(|need| shop.op_name(need.op)))?))
}

/// To need a last step is to need the job.
pub fn needed_name(shop: &Shop, needed: OpId) -> String {
    match shop.next(needed) {
        Some(_) => shop.op_name(needed),
        None => format!("job {}", shop.job_of(needed).name),
    }
}

/// When an operation has ended and waited.
pub fn done(shop: &Shop, plan: &Plan, op: OpId) -> Option<Time> {
    Some(plan.slot(op)?.end + shop.op(op).wait)
}

fn listed(names: impl ExactSizeIterator<Item = String>) -> Option<String> {
    let all = names.len();
    let named = names.take(MOST_NAMED).collect::<Vec<_>>().join(", ");
    match all {
        0 => None,
        1..=MOST_NAMED => Some(named),
        _ => Some(format!("{named} and {} more", all - MOST_NAMED)),
    }
}
