//! The causes that are read off one plan, and need not hold of any other.

use super::cause::{Cause, Evidence, machine_names, names};
use super::spent::{Queueing, Shortfall, Spent};
use super::{ChainLink, Loads};
use crate::shop::{Constraint, Edit, JobId, Resource, Shop, Time};
use crate::words;

impl Cause {
    pub(super) fn constraint(shop: &Shop, constraint: Constraint) -> Self {
        let evidence = Evidence::Constraint { edit: Edit::Impose(constraint).line(shop) };
        Self { evidence, text: format!("On the critical chain, {}.", constraint.describe(shop)) }
    }

    pub(super) fn time(shop: &Shop, job: JobId, spent: &Spent) -> Self {
        let job = shop.job(job).name.clone();
        let Spent { work, route_waits, for_needs, waiting, closed, .. } = *spent;
        let has_more = route_waits + for_needs > Time::ZERO;
        let part = |time, how: &str| format!("{} {how}", shop.length(time));
        let mut parts = vec![part(work, "in work")];
        parts.push(part(waiting, if has_more { "in queues" } else { "waiting" }));
        for (time, how) in [
            (route_waits, "in the waits of its route"),
            (for_needs, "waiting for what it needs"),
            (closed, "at closed machines"),
        ] {
            if time > Time::ZERO {
                parts.push(part(time, how));
            }
        }
        let subject = if has_more { "In this plan job" } else { "Job" };
        let text = format!("{subject} {job} spends {}.", words::list(parts, usize::MAX));
        Self {
            evidence: Evidence::Time { job, work, waiting, closed, route_waits, for_needs },
            text,
        }
    }

    /// `supplier` is where the time of the needed job goes.
    pub(super) fn need(shop: &Shop, shortfall: Shortfall, supplier: &Spent) -> Self {
        let Shortfall { need, time, until } = shortfall;
        let mut text = format!(
            "In this plan {} waits {} for {}, which is ready at {}",
            shop.op_name(need.op),
            shop.length(time),
            shop.awaited_name(need.needed),
            shop.moment(until)
        );
        // If only an early step is needed, the longest delay may come after it.
        if shop.next(need.needed).is_none()
            && let Some(Delay { time, what }) = longest_delay(shop, supplier)
        {
            text += &format!(" after waiting {} for {what}", shop.length(time));
        }
        let evidence = Evidence::Need {
            job: shop.job_of(need.op).name.clone(),
            step: shop.step(need.op),
            needs: shop.job_of(need.needed).name.clone(),
            operation: shop.op_name(need.needed),
            time,
            until,
        };
        Self { evidence, text: text + "." }
    }

    /// Nothing where the plan has no changeovers.
    pub(super) fn changeovers(
        shop: &Shop,
        resource: Resource,
        loads: &Loads,
        chain: &[ChainLink],
    ) -> Option<Self> {
        let whole = loads.whole(resource);
        let time = whole.changeovers;
        if time == Time::ZERO {
            return None;
        }
        let machine = shop.resource_name(resource).clone();
        let there = chain.iter().filter(|link| shop.resource_of(link.machine) == resource);
        let on_chain = there.map(|link| link.changeover).sum();
        let mut text = format!(
            "In this plan {machine} loses {} to changeovers, {:.0}% of its load",
            shop.length(time),
            100.0 * time.to_f64() / whole.load.to_f64()
        );
        if on_chain == time {
            text += ", all of it on the critical chain";
        } else if on_chain > Time::ZERO {
            text += &format!("; {} of that is on the critical chain", shop.length(on_chain));
        }
        let evidence = Evidence::Changeovers { machine, time, load: whole.load, on_chain };
        Some(Self { evidence, text: text + "." })
    }

    pub(super) fn queueing(shop: &Shop, job: JobId, queue: &Queueing) -> Self {
        let mut behind: Vec<_> = queue.behind.iter().map(|(&job, &time)| (job, time)).collect();
        behind.sort_by_key(|&(_, time)| -time);
        let evidence = Evidence::Wait {
            job: shop.job(job).name.clone(),
            machine: shop.resource_name(queue.resource).clone(),
            machines: machine_names(shop, &queue.machines),
            time: queue.time,
            behind: names(shop, behind.iter().map(|&(job, _)| job)),
            changeovers: queue.changeovers,
        };
        Self { evidence, text: queueing_text(shop, job, queue, &behind) }
    }
}

/// A job's waiting for one thing.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Delay {
    time: Time,
    what: String,
}

fn longest_delay(shop: &Shop, spent: &Spent) -> Option<Delay> {
    let in_queue = spent.queues.first().map(|queue| Delay {
        time: queue.time,
        what: shop.resource_name(queue.resource).to_string(),
    });
    let for_need = spent.shortfalls.first().map(|shortfall| Delay {
        time: shortfall.time,
        what: shop.awaited_name(shortfall.need.needed),
    });
    in_queue.max(for_need)
}

/// A centre's other machines may be busy or idle meanwhile, so only the job's own are spoken of.
fn queueing_text(shop: &Shop, job: JobId, queue: &Queueing, behind: &[(JobId, Time)]) -> String {
    let subject = if !shop.needs().is_empty() || shop.has_families() {
        // The sentence before may be about another job, or a machine.
        format!("In this plan job {}", shop.job(job).name)
    } else if queue.had_choice {
        "In this plan it".to_owned()
    } else {
        "It".to_owned()
    };
    let place = shop.resource_name(queue.resource);
    let mut text = format!("{subject} waits {} for {place}", shop.length(queue.time));
    let machines = machine_names(shop, &queue.machines);
    let own = match &machines[..] {
        [only] => &**only,
        _ => "its machine",
    };
    let is_centre = queue.resource.machine().is_none();
    let idle = queue.time - queue.changeovers - behind.iter().map(|&(_, time)| time).sum();
    if idle == queue.time {
        let which = if is_centre { format!("where {own}") } else { "which".to_owned() };
        return format!("{text}, {which} stands idle meanwhile.");
    }
    if !behind.is_empty() {
        let with_time = |&(job, time): &(JobId, Time)| {
            format!("{} ({})", shop.job(job).name, shop.length(time))
        };
        text += &format!(", behind {}", words::named("job", behind.iter().map(with_time), 3));
        if is_centre {
            text += &format!(" on {}", words::list(&machines, 3));
        }
    }
    if queue.changeovers > Time::ZERO {
        text += &format!("; changeovers take {} of that", shop.length(queue.changeovers));
    }
    if idle > Time::ZERO {
        text += &format!("; {own} is idle for {} of that", shop.length(idle));
    }
    text + "."
}
